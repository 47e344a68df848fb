//! Rules and derivations on the page, as text, LaTeX or HTML, from the source that runs.

pub(crate) mod ascii;
mod derivation;
pub(crate) mod forms;
mod latex;
mod listing;
mod notation;
#[cfg(feature = "cli")]
pub(crate) mod page;
mod proof_tree;
mod rule;
mod trace;

pub(crate) use derivation::{ask_type, derivation};
pub(crate) use listing::{rules_as_latex, rules_as_text};
pub(crate) use notation::premise;
pub(crate) use proof_tree::ProofTrees;
pub(crate) use rule::{Rule, is_restated};
pub(crate) use trace::{TraceWriter, WIDTH};
