//! Rules and derivations on the page, as text, LaTeX or HTML, from the source that runs.

mod derivation;
mod figures;
mod latex;
mod lean;
mod listing;
#[cfg(feature = "cli")]
pub(crate) mod page;
mod proof_tree;
mod rule;
mod trace;

pub(crate) use derivation::{outline, typing};
pub(crate) use figures::rules_as_latex;
pub(crate) use latex::unset_symbols;
pub(crate) use lean::rules_as_lean;
pub(crate) use listing::{Scope, rules_as_text};
pub(crate) use listing::{grammar_as_text, lemmas_as_text};
pub(crate) use proof_tree::ProofTrees;
pub(crate) use trace::{TraceWriter, WIDTH};
