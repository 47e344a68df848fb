//! `base NAME` and `constant NAME : A`.

use super::form_warnings;
use super::items::Items;
use super::syntax::{self, Forms};
use super::values::Value;
use super::vocabulary::Vocabulary;
use crate::spec::Type;
use crate::spec::grammar::{BASE, CONSTANT, TYPE};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted, warning};
use crate::text::source::Span;
use metagtlc_rules::read::{self, Problem, lex};
use metagtlc_rules::{Term, forever};
use std::collections::BTreeSet;

/// The search numbers its forms in 16 bits.
const MOST_WORDS: usize = 60_000;

pub(super) fn vocabulary<'a>(
    items: &Items<'a>,
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, (Vocabulary, Forms<'a>)> {
    let mut words = items.bases.iter().chain(items.constants.iter().map(|(name, _)| name));
    if let Some(&extra) = words.nth(MOST_WORDS) {
        let message = format!("a file declares at most {MOST_WORDS} base types and constants");
        return Err(error(extra, message));
    }
    let mut vocabulary = Vocabulary::of_the_paper();
    // Each word that is added slows the reading of the next, so all of a kind are checked first.
    let mut taken = BTreeSet::new();
    items.bases.iter().try_for_each(|name| check_word(*name, &vocabulary, &mut taken))?;
    let bases =
        Vec::from_iter(items.bases.iter().map(|name| (*name, vocabulary.add_base(name.text()))));
    let forms = match items.syntax.is_empty() {
        true => Vec::new(),
        false => syntax::declare(items, &mut vocabulary)?,
    };
    for (form, span) in &forms {
        warnings.extend(form_warnings::of_form(&vocabulary.grammar, form, *span));
    }
    let mut types = Vec::new();
    for &(name, ty) in &items.constants {
        check_word(name, &vocabulary, &mut taken)?;
        let read = vocabulary.source(ty.file).term(ty.ends(), TYPE);
        types.push(read.map_err(|it| Diagnostic::of(ty.file, it))?);
    }
    for (&(name, written), ty) in items.constants.iter().zip(types) {
        let word = name.text();
        let problem = |it| Diagnostic::of(written.file, it);
        let has_new_form =
            ty.all().any(|term| forms.iter().any(|(form, _)| term.form() == Some(form)));
        if has_new_form && ty.all().all(|term| term.form().is_some()) {
            vocabulary.add_generic_constant(word, ty);
        } else {
            vocabulary.add_constant(word, closed_type(&ty, &vocabulary).map_err(problem)?);
        }
    }
    // A file's own forms may build the values of a base type.
    for (name, base) in bases.into_iter().filter(|_| items.productions.iter().all(|it| !it.extends))
    {
        if vocabulary.constants.iter().all(|k| !gives(k.ty(), base)) {
            let constant = format!("some-{base}");
            let message = format!(
                "no constant has the type {}, so programs use one called {}",
                quoted(base),
                quoted(&constant)
            );
            warnings.push(
                warning(name, message)
                    .help(format_args!("declare your own with `constant NAME : {base}`")),
            );
            vocabulary.add_constant(&constant, base);
        }
    }
    Ok((vocabulary, forms))
}

/// Whether a constant of a type gives a value of a base type, or code for one, once it is applied.
fn gives(ty: &Type, base: &Type) -> bool {
    match ty {
        Type::Fun(_, result) | Type::Code(result) => gives(result, base),
        _ => ty == base,
    }
}

fn check_word<'a>(
    name: Span<'a>,
    vocabulary: &Vocabulary,
    taken: &mut BTreeSet<&'a str>,
) -> Result<'a, ()> {
    let word = name.text();
    let grammar = &*vocabulary.grammar;
    let has_meaning = !taken.insert(word)
        || [BASE, CONSTANT]
            .iter()
            .any(|sort| vocabulary.source(name.file).term(name.ends(), sort).is_ok());
    let fault = match &lex::tokens(grammar, word)[..] {
        [token] if !grammar.sorts_of(&token.text).is_empty() => "is a metavariable",
        [_] if has_meaning => "has a meaning already",
        // Files from before these two had a meaning may declare them.
        [token] if grammar.is_reserved(&token.text) && !["fresh", "int"].contains(&word) => {
            "is part of the notation"
        }
        [token] if token.text == word && word.starts_with(char::is_alphabetic) => return Ok(()),
        _ => "is not one word that starts with a letter",
    };
    Err(error(name, format_args!("{} {fault}, so it cannot be declared", quoted(word))))
}

fn closed_type(term: &Term, vocabulary: &Vocabulary) -> read::Result<&'static Type<'static>> {
    let part = |index: usize| closed_type(&term.parts[index], vocabulary);
    Ok(match (vocabulary.literal(term), term.form_name()) {
        (Some(Value::Type(ty)), _) => ty,
        (_, "Code") => forever(Type::Code(part(0)?)),
        (_, "Fun") => forever(Type::Fun(part(0)?, part(1)?)),
        _ => {
            return Err(Problem::new(
                term.span,
                "a constant has one type, which is written out in full",
            )
            .help("for a form that has many types, add typing rules that mention the constant"));
        }
    })
}
