//! What makes the rules run: the macro, the seam for other calculi, tables and limits.
//! Nothing here knows a rule.

mod added;
mod answers;
mod arena;
mod caching;
mod calculus;
mod column;
mod cx;
mod depth;
pub(crate) mod derive;
mod derived;
mod dispatch;
pub(crate) mod growth;
mod info;
mod judgment;
mod limits;
mod locality;
mod macros;
mod memo;
mod outline;
mod path;
mod record;
mod recursion;
mod redex;
mod remember;
pub(crate) mod run;
mod tables;
mod unify;
mod unknowns;
pub(crate) mod watcher;

pub use answers::Answers;
pub use arena::Arena;
pub use calculus::{AddedRules, Calculus, Paper, Variant};
pub use cx::Cx;
pub(crate) use cx::given;
pub use info::{JudgmentInfo, RuleInfo, paper_rules};
pub use judgment::Judgment;
pub use limits::{Limit, Limits};
pub(crate) use macros::property;
pub use record::{Attempt, Goal, Shown};
pub use redex::Reduction;
pub(crate) use unify::forget_unknowns;
pub use unify::{as_code, as_function, outermost, resolve, unify, unknown};
#[doc(hidden)]
pub use {
    added::{Rules, Trees},
    dispatch::types_constant_in_code,
    info::first_rule,
    judgment::{Holds, Operand},
    locality::{LocalSteps, MAX_PATTERN_DEPTH, contracts, is_typing},
    metagtlc_rules::interrupt,
    record::Show,
    watcher::Needs,
};
