//! Rules and derivations on the page, as text or as LaTeX, from the source that runs.

pub(crate) mod ascii;
mod derivation;
pub(crate) mod forms;
mod latex;
mod listing;
mod notation;
mod rule;

pub(crate) use derivation::derivation;
pub(crate) use listing::{rules_as_latex, rules_as_text};
pub(crate) use notation::premise;
pub(crate) use rule::{Rule, is_restated};
