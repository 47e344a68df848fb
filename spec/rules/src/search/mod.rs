//! Running any judgment in any direction: forwards to decide it, and at random to generate from it.
//!
//! Terms are generic, and may hold variables. Every search is bounded in depth and in work.

mod aim;
mod binders;
mod budget;
mod builtins;
mod direct;
mod explain;
mod fill;
mod forward;
mod generate;
mod instructions;
mod language;
mod memo;
mod nameless;
mod shrink;
mod state;
mod store;
mod unify;
mod waiting;

pub use aim::Aim;
pub use budget::{Halt, Limits};
pub use builtins::Builtin;
pub use explain::{Attempt, Need};
pub use forward::{Answers, Truth};
pub use generate::{Effort, Goal};
pub use language::{Clause, Language, Weight};
pub use shrink::Place;
pub use state::Search;
pub use store::{ASKED, Id, MOST_PARTS, Parts, Store, Tag, View, padded};
pub use unify::MOST_SLOTS;
