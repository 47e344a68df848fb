//! The generic side of the seam: a search runs the rules, on terms of any grammar.

mod conditions;
mod convert;
mod explain;
mod lemmas;
mod model;
mod path;
mod run;
mod session;
mod shrink;
mod term;
#[cfg(test)]
mod tests;
mod unknowns;

pub(crate) use lemmas::{CompiledLemma, Refutation, from_list};
pub(crate) use model::Model;
pub(crate) use session::{Generic, Workspace};
pub(crate) use shrink::shrink_trees;
