//! An executable reference model of the paper *Gradual Metaprogramming*.
//!
//! | to | use |
//! | --- | --- |
//! | read or run the paper's rules | [`spec`], [`reference`](mod@reference) |
//! | check its theorems on many programs | [`campaign`], or [`laws`] for one |
//! | test your own implementation | [`conform`] |
//! | try a rule of your own | [`spec::Variant`], [`calculi`] |
//! | make, read or write programs | [`generator`], [`wire`], `pipeline` |
//! | write a property or a fuzz target | [`Program`] |
//!
//! | feature | default | adds |
//! | --- | --- | --- |
//! | `cli` | on | the command line, and `sql` |
//! | `sql` | on | the module `pipeline`: section 2's language, with SQLite |
//! | `quickcheck` | off | `quickcheck::Arbitrary` for [`Program`] |

// Rules use the paper's Γ.
#![allow(mixed_script_confusables)]
// Some helpers serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub use metagtlc_gen as generator;
pub use metagtlc_spec as spec;

pub mod calculi;
pub mod campaign;
pub mod conform;
pub mod laws;
pub mod machine;
#[cfg(feature = "sql")]
pub mod pipeline;
pub mod reference;
pub mod wire;

mod builtins;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod definition;
mod law;
mod notation;
mod program;
mod sampling;
mod semantics;
mod stack;
mod text;
mod typeset;

pub use program::Program;
pub use stack::on_large_stack;

/// The Rust in these pages is compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../docs/calculi.md")]
#[doc = include_str!("../docs/conform.md")]
struct Manual;

/// Why a job could not be done.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);
