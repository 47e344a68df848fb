//! The tokens of a premise or a conclusion. Each symbol has one token, however it is spelled.

use crate::Grammar;
use crate::print::RAISED;
use crate::tree::subscript;
use std::ops::Range;

#[derive(Clone)]
pub struct Token {
    pub text: String,
    pub at: Range<usize>,
}

/// What may follow a letter, and how it is typed. A longer spelling comes first.
pub const MARKS: &[(&str, &str)] =
    &[("ᵒᶜ", "^oc"), ("ᵒ", "^o"), ("ᵐ", "^m"), ("ᶜ", "^c"), ("ˢ", "^s"), ("′", "'")];

/// What editors and PDF readers leave behind, and nobody sees.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}' | '\u{c}')
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// Whether a character may be in the name of a program's variable, without backticks.
pub fn is_in_name(c: char) -> bool {
    (c.is_alphanumeric() && !RAISED.contains(&c) && !"λ𝜆".contains(c)) || "_'′".contains(c)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_in_name)
}

/// A name as a program has it between backticks.
pub fn in_backticks(name: &str) -> String {
    format!("`{}`", name.escape_debug().to_string().replace('`', "\\`"))
}

pub fn tokens(grammar: &Grammar, text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_blank);
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (texts, length) = next(grammar, rest);
        tokens.extend(texts.into_iter().map(|text| Token { text, at: start..start + length }));
        rest = rest[length..].trim_start_matches(is_blank);
    }
    tokens
}

/// The tokens that start a text, and their length.
fn next(grammar: &Grammar, text: &str) -> (Vec<String>, usize) {
    let spellings =
        grammar.spellings.iter().flat_map(|&(symbol, typed)| [(symbol, symbol), (symbol, typed)]);
    let fitting = spellings.filter(|(_, typed)| text.starts_with(typed) && !typed.contains(' '));
    let is_negative =
        text.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let first = text.chars().next().unwrap_or(' ');
    match fitting.max_by_key(|(_, typed)| typed.len()) {
        Some((symbol, typed)) if !is_negative => {
            (symbol.split(' ').map(String::from).collect(), typed.len())
        }
        _ if first == 'ˡ' || first == 'ℓ' => label(grammar, text, first),
        _ if RAISED.contains(&first) => {
            let plain = |c| {
                RAISED.iter().position(|raised| *raised == c).map(|n| b"0123456789-"[n] as char)
            };
            let length = text.len() - text.trim_start_matches(RAISED).len();
            (vec!["^".into(), text.chars().map_while(plain).collect()], length)
        }
        _ if first.is_alphanumeric() || is_negative => {
            let length = word_length(text);
            (vec![word(grammar, &text[..length])], length)
        }
        _ => (vec![first.into()], first.len_utf8()),
    }
}

/// A label may be raised, and may have its bar before its number.
fn label(grammar: &Grammar, text: &str, first: char) -> (Vec<String>, usize) {
    let rest = &text[first.len_utf8()..];
    let after = rest.trim_start_matches(
        |c| matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '′' | '″' | '‴' | '\u{304}'),
    );
    let marks = &rest[..rest.len() - after.len()];
    let raised = (first == 'ˡ').then(|| "^".into());
    let name = word(grammar, &format!("ℓ{}", marks.replace('\u{304}', "")));
    let bars = marks.matches('\u{304}').map(String::from);
    (raised.into_iter().chain([name]).chain(bars).collect(), text.len() - after.len())
}

fn word_length(text: &str) -> usize {
    let goes_on = |&(at, c): &(usize, char)| match c {
        _ if at == 0 => true,
        'λ' | 'ˡ' => false,
        '-' => text[at + 1..].starts_with(char::is_alphabetic) && !text[at..].starts_with("-bar"),
        '^' => text[at + 1..].starts_with(['o', 'm', 'c', 's']),
        _ => (c.is_alphanumeric() && !RAISED.contains(&c)) || "_'′’″‴".contains(c),
    };
    text.char_indices().find(|next| !goes_on(next)).map_or(text.len(), |(at, _)| at)
}

/// A metavariable becomes its letter, its superscript, its digits and its primes.
fn word(grammar: &Grammar, text: &str) -> String {
    let typed = |text: String, (mark, ascii): &(&str, &str)| text.replace(ascii, mark);
    let marked = subscript(
        &MARKS.iter().fold(text.replace('’', "'").replace('″', "''").replace('‴', "'''"), typed),
    );
    let stem = marked.trim_end_matches(|c| matches!(c, '₀'..='₉') || "_′ᵒᵐᶜˢ".contains(c));
    let only = |wanted: fn(char) -> bool| marked[stem.len()..].chars().filter(move |c| wanted(*c));
    let letter =
        grammar.words.iter().find(|(_, word)| *word == stem).map_or(stem, |(letter, _)| letter);
    let marks = only(char::is_alphabetic).chain(only(char::is_numeric)).chain(only(|c| c == '′'));
    let variable: String = letter.chars().chain(marks).collect();
    let is_word = letter != stem && (stem == marked || !grammar.sorts_of(letter).is_empty());
    if is_word || marked.contains('ᵐ') || !grammar.sorts_of(&variable).is_empty() {
        variable
    } else {
        text.into()
    }
}
