//! `base NAME` and `constant NAME : A`.

use super::items::Items;
use super::values::Value;
use super::vocabulary::Vocabulary;
use crate::spec::Type;
use crate::spec::grammar::{BASE, CONSTANT, TYPE};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted, warning};
use crate::text::source::Span;
use metagtlc_rules::read::{self, Problem, lex};
use metagtlc_rules::{Term, forever};

pub(super) fn vocabulary<'a>(
    items: &Items<'a>,
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, Vocabulary> {
    let (mut vocabulary, mut bases) = (Vocabulary::of_the_paper(), Vec::new());
    for &name in &items.bases {
        bases.push((name, vocabulary.add_base(new_word(name, &vocabulary)?)));
    }
    for &(name, ty) in &items.constants {
        let word = new_word(name, &vocabulary)?;
        let read = read::term(&vocabulary.grammar, ty.file.text, ty.ends(), TYPE);
        let ty = read
            .and_then(|ty| closed_type(&ty, &vocabulary))
            .map_err(|it| Diagnostic::of(ty.file, it))?;
        vocabulary.add_constant(word, ty);
    }
    for (name, base) in bases {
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
    Ok(vocabulary)
}

/// Whether a constant of a type gives a value of a base type, or code for one, once it is applied.
fn gives(ty: &Type, base: &Type) -> bool {
    match ty {
        Type::Fun(_, result) | Type::Code(result) => gives(result, base),
        _ => ty == base,
    }
}

fn new_word<'a>(name: Span<'a>, vocabulary: &Vocabulary) -> Result<'a, &'a str> {
    let word = name.text();
    let (grammar, text) = (&*vocabulary.grammar, name.file.text);
    let has_meaning =
        [BASE, CONSTANT].iter().any(|sort| read::term(grammar, text, name.ends(), sort).is_ok());
    let fault = match &lex::tokens(grammar, word)[..] {
        [token] if !grammar.sorts_of(&token.text).is_empty() => "is a metavariable",
        [_] if has_meaning => "has a meaning already",
        [token] if grammar.is_reserved(&token.text) => "is part of the notation",
        [token] if token.text == word && word.starts_with(char::is_alphabetic) => return Ok(word),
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
