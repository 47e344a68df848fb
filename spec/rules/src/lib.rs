//! Inference rules as data. This crate knows no paper: a [`Grammar`] is a value.
//!
//! It serves the other crates of `metagtlc`, and promises nothing from one release to the next.

// Items are `pub` for those crates, and documented where their names do not say enough.
#![allow(missing_docs)]

mod choices;
pub mod form;
pub mod grammar;
pub mod interrupt;
pub mod lemma;
pub mod nameless;
pub mod operations;
pub mod plan;
pub mod precedence;
mod print;
pub mod read;
pub mod rust;
pub mod search;
mod simplify;
pub mod stack;
pub mod tree;

pub use choices::Choices;
pub use form::{Form, Origin, Piece, Role, Sort, SortInfo};
pub use grammar::Grammar;
pub use lemma::Lemma;
pub use tree::{Head, Rule, Span, Statement, Term};

/// A grammar and its rules live as long as the process.
pub fn forever<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
