//! The paper's symbols as they can be typed on any keyboard.

use crate::spec::grammar::spelling::{SYMBOLS, WORDS};
use metagtlc_rules::read::lex::MARKS;

/// A premise or a conclusion.
pub(crate) fn statement(text: &str) -> String {
    // A label is kept apart from the term that is spliced.
    let mut spelled = String::new();
    let mut in_label = false;
    for c in text.chars() {
        if in_label && !matches!(c, '₀'..='₉' | '′' | '\u{304}') {
            spelled.extend(c.is_alphanumeric().then_some(' '));
            in_label = false;
        }
        in_label |= c == 'ˡ';
        spelled.push(plain_digit(c));
    }
    let spellings = SYMBOLS.iter().chain(WORDS).chain(MARKS);
    spellings.fold(
        spelled
            .replace('ˡ', "^l")
            .replace('″', "′′")
            .replace('‴', "′′′")
            .replace(" ∨ ", r" \/ ")
            .replace("::= …", "::= ..."),
        |text, (symbol, ascii)| text.replace(symbol, ascii),
    )
}

/// The digit that a subscript stands for.
fn plain_digit(c: char) -> char {
    "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..='9').find(|(small, _)| *small == c).map_or(c, |(_, digit)| digit)
}

/// The name of a rule. Two names that have one spelling are one name.
pub(crate) fn name(name: &str) -> String {
    #[rustfmt::skip]
    const NAMES: &[(&str, &str)] = &[
        ("∼", "consistent"), ("⊢ᵒᶜ", "cc-code-type"), ("⊢ᵒ", "code-type"), ("⊢ᵐ", "meta-type"),
        ("⊢ᶜ", "cc-type"), ("⊢", "coercion-type"), ("⇝ᵒ", "compile-code"), ("⇝ᵐ", "compile-meta"),
        ("Fᵒ", "code-frame"), ("F-", "frame-"), ("ξᵒ", "xi-code"), ("ξ", "xi"), ("β", "beta"),
        ("*", "⋆"), ("-⋆", "-star"), ("⋆", "-star"),
    ];
    statement(
        &NAMES.iter().fold(name.into(), |name: String, (symbol, word)| name.replace(symbol, word)),
    )
}
