//! What makes the rules run: the macro, the seam for other calculi, tables and limits.
//! Nothing here knows a rule.

mod answers;
mod arena;
mod calculus;
mod column;
mod cx;
mod depth;
mod habits;
#[doc(hidden)]
pub mod interrupt;
mod judgment;
pub(crate) mod limits;
mod macros;
mod outline;
mod path;
mod phrase;
mod record;
mod redex;
mod repeats;
pub(crate) mod run;
pub(crate) mod tables;
mod unify;
pub(crate) mod watcher;

pub use answers::Answers;
pub use arena::Arena;
#[doc(hidden)]
pub use calculus::Rules;
pub use calculus::{AddedRules, Calculus, Paper, Variant};
pub use cx::Cx;
pub(crate) use cx::given;
#[doc(hidden)]
pub use judgment::{Holds, Operand, first_rule};
pub use judgment::{Judgment, JudgmentInfo, RuleInfo, paper_rules};
pub use limits::{Limit, Limits};
pub(crate) use macros::property;
#[doc(hidden)]
pub use phrase::Phrase;
#[doc(hidden)]
pub use record::Show;
pub use record::{Attempt, Goal, Shown};
pub use redex::Reduction;
pub(crate) use unify::forget_unknowns;
pub use unify::{as_code, as_function, outermost, resolve, unify, unknown};
#[doc(hidden)]
pub use watcher::Skim;
