//! `base NAME` and `constant NAME : A`.

use super::items::Items;
use super::term::{Head, Term};
use super::values::Value;
use super::vocabulary::{Vocabulary, forever};
use super::{lex, misread, read};
use crate::diagnostic::{Diagnostic, Result, error, quoted, warning};
use crate::source::Span;
use crate::spec::Type;
use crate::typeset::forms::Sort;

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
        let ty = closed_type(&read::line(ty, Sort::Type, &vocabulary)?[0].1, &vocabulary)?;
        vocabulary.add_constant(word, ty);
    }
    for (name, base) in bases {
        if vocabulary.constants.iter().all(|k| k.ty() != base) {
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

fn new_word<'a>(name: Span<'a>, vocabulary: &Vocabulary) -> Result<'a, &'a str> {
    let word = name.text();
    let tokens = lex::tokens(word);
    let fault = match &tokens[..] {
        [token] if !lex::sorts(&token.text).is_empty() => "is a metavariable",
        [token] if misread::reserved().any(|known| known == token.text) => {
            "is part of the notation"
        }
        _ if !vocabulary.sorts(word).is_empty() => "has a meaning already",
        [token] if token.text == word && word.starts_with(char::is_alphabetic) => return Ok(word),
        _ => "is not one word that starts with a letter",
    };
    Err(error(name, format_args!("{} {fault}, so it cannot be declared", quoted(word))))
}

fn closed_type<'a>(term: &Term<'a>, vocabulary: &Vocabulary) -> Result<'a, &'static Type<'static>> {
    let part = |index: usize| closed_type(&term.parts[index], vocabulary);
    Ok(match &term.head {
        Head::Form("Star") => &Type::Star,
        Head::Form("CodeStar") => &Type::CodeStar,
        Head::Form("Code") => forever(Type::Code(part(0)?)),
        Head::Form("Fun") => forever(Type::Fun(part(0)?, part(1)?)),
        Head::Literal(word) if let Value::Type(base) = vocabulary.value(word, term.sort) => base,
        _ => {
            return Err(error(term.span, "a constant has one type, which is written out in full")
                .help(
                    "for a form that has many types, add typing rules that mention the constant",
                ));
        }
    })
}
