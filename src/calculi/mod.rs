//! Other calculi: the paper's rules with some removed or added.
//!
//! The mutants are broken on purpose, to show that the laws notice. `docs/calculi.md` says how to
//! write a calculus of your own.

// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case)]

mod compilation;
mod hunt;
mod pipeline;
mod reduction;
mod substitution;
mod typing;

pub(crate) use hunt::first_breach;
pub use hunt::{Hunt, Kill, hunt};
pub use pipeline::pipeline;

use crate::spec::{Constant, JUDGMENTS, Variant};

/// A calculus that differs from the paper's in one small way.
#[derive(Clone)]
#[non_exhaustive]
pub struct Mutant {
    /// Its rules, under its name.
    pub calculus: Variant,
    /// What was changed, in a sentence.
    pub description: String,
}

/// `"name": "sentence" { judgment: rules } …`, where a rule replaces the paper's of the same name.
macro_rules! rewrites {
    ($($name:literal: $sentence:literal $({ $($rules:tt)* })+)*) => {
        vec![$($crate::calculi::Mutant {
            calculus: $crate::spec::Variant::new($name)$(.with($crate::spec::rules! { $($rules)* }))+,
            description: $sentence.into(),
        }),*]
    };
}
use rewrites;

/// Every mutant: each rule removed in turn, and then those that rewrite a rule.
pub fn mutants() -> Vec<Mutant> {
    // Figure 10 and Emptyᵐ state the theorems, and are not what the theorems are about.
    let judgments = JUDGMENTS.iter().filter(|j| !matches!(j.place, "Figure 10" | "Section 6"));
    let removals = judgments.flat_map(|judgment| {
        judgment.rules.iter().map(|rule| Mutant {
            calculus: Variant::new(format!("no-{}", ascii(rule.name))).without(rule.name),
            description: format!("The rule {} ({}) is removed.", rule.name, judgment.place),
        })
    });
    let rewritten = [typing::all(), compilation::all(), reduction::all(), substitution::all()];
    removals.chain(rewritten.into_iter().flatten()).collect()
}

/// Rewrites that change no answer, so that no law could kill them. Each description says why.
pub fn equivalent_mutants() -> Vec<Mutant> {
    compilation::equivalent()
}

/// The calculus that `--calculus` knows by this name.
pub fn named(name: &str) -> Option<Variant> {
    all().find(|calculus| calculus.name() == ascii(name))
}

/// The calculus that `--calculus` means by this text.
pub fn load(name: &str) -> Result<Variant, crate::Error> {
    named(name).ok_or_else(|| crate::Error(format!("there is no calculus {name}")))
}

pub(crate) fn all() -> impl Iterator<Item = Variant> {
    let mutants = mutants().into_iter().chain(equivalent_mutants()).map(|mutant| mutant.calculus);
    [Variant::new("paper"), pipeline()].into_iter().chain(mutants)
}

/// The constants that a named calculus adds, for the generator's [`Settings`](crate::generator::Settings).
pub fn constants(name: &str) -> &'static [Constant<'static>] {
    if name == "pipeline" { crate::builtins::CONSTANTS } else { &[] }
}

/// A rule's name as it can be typed on any keyboard.
fn ascii(name: &str) -> String {
    const SPELLINGS: &[(&str, &str)] = &[
        ("∼", "consistent"),
        ("⊢ᵒᶜ", "cc-code-type"),
        ("⊢ᵒ", "code-type"),
        ("⊢ᵐ", "meta-type"),
        ("⊢ᶜ", "cc-type"),
        ("⊢", "coercion-type"),
        ("⇝ᵒ", "compile-code"),
        ("⇝ᵐ", "compile-meta"),
        ("Fᵒ", "code-frame"),
        ("F-", "frame-"),
        ("ξᵒ", "xi-code"),
        ("ξ", "xi"),
        ("β", "beta"),
        ("δ", "delta"),
        ("-⋆", "-star"),
        ("⋆", "-star"),
    ];
    SPELLINGS.iter().fold(name.into(), |name, (symbol, word)| name.replace(symbol, word))
}
