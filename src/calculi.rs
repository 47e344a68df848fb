//! Other calculi: the paper's rules with some removed or added.
//!
//! The mutants are broken on purpose, to show that the laws notice. `docs/calculi.md` says how to
//! write a calculus of your own.

pub use crate::campaign::hunt::{Hunt, Kill, hunt};
pub use crate::definition::{
    Loaded, Mutant, Systematic, constants, equivalent_mutants, load, mutants, named, pipeline,
    read, systematic,
};
