//! The paper's notation as a value: its sorts, forms, binders and judgments. Rules are read by it,
//! whether they are in Rust or in a file, and printed from it.

#![allow(missing_docs)]

mod sorts;
pub mod spelling;
mod statements;
mod terms;

pub use sorts::*;

use crate::engine::{JudgmentInfo, RuleInfo};
use metagtlc_rules::{Grammar, Head, Rule, rust};
use std::sync::LazyLock;

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let mut grammar = Grammar::default();
    for (letter, sorts) in letters() {
        grammar.add_letter(letter, sorts);
    }
    grammar.superscripts = superscripts();
    (grammar.spellings, grammar.words) = (spelling::spellings(), spelling::WORDS.into());
    terms::add(&mut grammar);
    statements::add(&mut grammar);
    grammar
});

/// The tree of a rule that is written in Rust.
pub(crate) fn read(of: &JudgmentInfo, rule: &RuleInfo) -> Rule {
    let RuleInfo { name, premises, inputs, answer, .. } = *rule;
    let source = rust::Source { name, premises, inputs, answer };
    with_code_marked(rust::rule(&GRAMMAR, GRAMMAR.statement(of.name), &source))
}

/// Frames and code frames look alike, so the metavariables of a code frame say which it is.
pub fn with_code_marked(mut rule: Rule) -> Rule {
    let is_marked =
        rule.terms().filter_map(|term| term.variable()).any(|x| x.contains(['ᵒ', 'ᶜ', 'ˢ']));
    if rule.conclusion.is("code_frame") && !is_marked {
        rule.rewrite(|term| match &mut term.head {
            Head::Variable(name) if term.sort == CC_CODE && name.starts_with(['L', 'M', 'N']) => {
                name.insert(1, 'ᵒ')
            }
            _ => {}
        });
    }
    rule
}
