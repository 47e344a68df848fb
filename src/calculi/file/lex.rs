//! The tokens of a premise or a conclusion. Each symbol has one token, however it is spelled.

use super::items::is_blank;
use crate::typeset::ascii::{MARKS, SYMBOLS, WORDS, plain_digit};
use crate::typeset::forms::{LETTERS, SUPERSCRIPTS, Sort};
use std::ops::Range;

#[derive(Clone)]
pub(crate) struct Token {
    pub(crate) text: String,
    pub(crate) at: Range<usize>,
}

/// Other spellings, and tokens of several characters that are their own spelling.
#[rustfmt::skip]
const OTHERS: &[(&str, &str)] = &[
    (":=", ":="), ("code!", "code!"), ("code?", "code?"), ("()", "()"),
    ("(+)", "(+)"), ("(-)", "(-)"), ("(*)", "(*)"), ("(<)", "(<)"), ("(-)", "(−)"), ("(*)", "(×)"),
    ("Code⋆", "Code★"), ("⋆", "★"), ("⋆", "∗"), ("⟨", "〈"), ("⟩", "〉"), ("⇝", "↝"), ("⇒", "⟹"),
    ("⇐", "⟸"), ("□", "◻"), (":=", "≔"), ("≺", "«"), ("≻", "»"),
];

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start_matches(is_blank));
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (texts, length) = next(rest);
        tokens.extend(texts.into_iter().map(|text| Token { text, at: start..start + length }));
        rest = rest[length..].trim_start_matches(is_blank);
    }
    tokens
}

/// The tokens that start a text, and their length.
fn next(text: &str) -> (Vec<String>, usize) {
    let spellings = OTHERS
        .iter()
        .chain(SYMBOLS)
        .flat_map(|&(symbol, ascii)| [(symbol, symbol), (symbol, ascii)]);
    let fitting = spellings.filter(|(_, spelling)| text.starts_with(spelling));
    let is_negative =
        text.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let first = text.chars().next().unwrap_or(' ');
    match fitting.max_by_key(|(_, spelling)| spelling.len()) {
        // `>>>` may close a quote and then a cast, or the other way round, so a quote counts twice.
        Some(("≺", spelling)) => (vec!["⟨".into(); 2], spelling.len()),
        Some(("≻", spelling)) => (vec!["⟩".into(); 2], spelling.len()),
        Some((symbol, spelling)) if !is_negative => (vec![symbol.into()], spelling.len()),
        _ if first == 'ˡ' || first == 'ℓ' => label(text, first),
        _ if first.is_alphanumeric() || is_negative => {
            let length = word_length(text);
            (vec![word(&text[..length])], length)
        }
        _ => (vec![first.into()], first.len_utf8()),
    }
}

/// A label may be raised, and may have its bar before its number.
fn label(text: &str, first: char) -> (Vec<String>, usize) {
    let rest = &text[first.len_utf8()..];
    let after =
        rest.trim_start_matches(|c| plain_digit(c).is_ascii_digit() || "'′\u{304}".contains(c));
    let marks = &rest[..rest.len() - after.len()];
    let raised = (first == 'ˡ').then(|| "^".into());
    let name = word(&format!("ℓ{}", marks.replace('\u{304}', "")));
    let bars = marks.matches('\u{304}').map(String::from);
    (raised.into_iter().chain([name]).chain(bars).collect(), text.len() - after.len())
}

fn word_length(text: &str) -> usize {
    let goes_on = |&(at, c): &(usize, char)| match c {
        _ if at == 0 => true,
        'λ' | 'ˡ' => false,
        '-' => text[at + 1..].starts_with(char::is_alphabetic) && !text[at..].starts_with("-bar"),
        '^' => text[at + 1..].starts_with(['o', 'm', 'c', 's']),
        _ => c.is_alphanumeric() || "_'′’".contains(c),
    };
    text.char_indices().find(|next| !goes_on(next)).map_or(text.len(), |(at, _)| at)
}

/// A metavariable becomes its letter, its superscript, its digits and a `_` for each prime.
fn word(text: &str) -> String {
    let marked = MARKS
        .iter()
        .fold(text.replace('’', "'"), |text, (mark, ascii)| text.replace(ascii, mark));
    let marked: String = marked.chars().map(plain_digit).collect();
    let stem = marked.trim_end_matches(|c: char| c.is_ascii_digit() || "_′ᵒᵐᶜˢ".contains(c));
    let only = |wanted: fn(char) -> bool| marked[stem.len()..].chars().filter(move |c| wanted(*c));
    let letter = WORDS.iter().find(|(_, ascii)| *ascii == stem).map_or(stem, |(letter, _)| letter);
    let marks = only(char::is_alphabetic)
        .chain(only(char::is_numeric))
        .chain(only(|c| c == '′').map(|_| '_'));
    let variable: String = letter.chars().chain(marks).collect();
    if sorts(&variable).is_empty()
        && stem != marked
        && letter.chars().count() > 1
        && !marked.contains('ᵐ')
    {
        text.into()
    } else {
        variable
    }
}

/// The sorts that a token may have as a metavariable.
pub(crate) fn sorts(token: &str) -> Vec<Sort> {
    let mut letters = token.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_').chars();
    let first = letters.next();
    let by_letter =
        LETTERS.iter().filter(|(letters, _)| first.is_some_and(|letter| letters.contains(letter)));
    let allows = |sort: &Sort| {
        let mark = letters.as_str();
        mark.is_empty()
            || SUPERSCRIPTS.iter().any(|(known, sorts)| *known == mark && sorts.contains(sort))
    };
    by_letter.flat_map(|(_, sorts)| sorts.iter().copied()).filter(allows).collect()
}
