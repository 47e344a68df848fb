//! Reading rules in their grammar's notation.

pub mod declaration;
pub mod lex;
mod parse;
mod parse_errors;
mod problem;
mod rule;
mod work;

pub use problem::{Problem, Result, nearest, quoted};
pub(crate) use rule::statement as statement_of;
pub use rule::{Line, Source};
pub use work::Work;
