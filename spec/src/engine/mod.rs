//! What makes the rules run: the macro, the seam for other calculi, tables and limits.
//! Nothing here knows a rule.

mod answers;
mod arena;
mod calculus;
mod column;
mod cx;
mod judgment;
pub(crate) mod limits;
mod macros;
mod record;
pub(crate) mod tables;
mod unify;

pub use answers::Answers;
pub use arena::Arena;
pub use calculus::{AddedRules, Calculus, Paper, Variant};
pub use cx::Cx;
#[doc(hidden)]
pub use judgment::{Holds, Operand, first_rule, solve, untabled};
pub use judgment::{Judgment, JudgmentInfo, RuleInfo, paper_rules};
pub use limits::{Limit, Limits};
#[doc(hidden)]
pub use record::Show;
pub use record::{Attempt, Goal, Shown};
pub use unify::{as_code, as_function, outermost, resolve, unify, unknown};
