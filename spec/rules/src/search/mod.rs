//! Running any judgment in any direction: forwards to decide it, and at random to generate from it.
//!
//! Terms are generic, and may hold variables. Every search is bounded in depth and in work.

mod aim;
mod binders;
mod builtins;
mod choices;
mod explain;
mod fill;
mod forward;
mod generate;
mod language;
mod machine;
mod memo;
mod shrink;
mod store;
mod unify;

pub use aim::Aim;
pub use choices::Choices;
pub use explain::{Attempt, Needs};
pub use generate::Goal;
pub use language::{Builtin, Clause, Language};
pub use machine::{Halt, Machine};
pub use store::{Id, MOST_PARTS, Parts, Store, Tag, View, WILD, padded};
pub use unify::MOST_SLOTS;
