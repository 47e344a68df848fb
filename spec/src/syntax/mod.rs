//! What the figures take for granted: names, labels, integers, contexts, and printing.

mod context;
mod copy;
mod free;
mod integer;
mod name;
mod node;
mod print;
mod variables;

pub use context::{Context, EMPTY, Env, extend, innermost, lookup};
pub(crate) use free::FreeVariables;
pub use integer::Integer;
pub use name::{Label, Name, Symbol};
pub use node::{Node, Shape, Sort};
pub use print::{RESERVED, superscript};
#[doc(hidden)]
pub use variables::is_free;
