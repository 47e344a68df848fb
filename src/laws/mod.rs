//! The laws, a file for each. Rayon, quickcheck and libFuzzer all call [`check`].
//!
//! ```
//! use metagtlc::laws::{Law, Options, check};
//! use metagtlc::spec::{Arena, Cx, Paper, Variant};
//! use metagtlc::wire::Request;
//!
//! let arena = Arena::new();
//! let line = r#"{"program":["app",1,["lam","x","Int",["var","x"]],["int",0]]}"#;
//! let (program, options) = (Request::read(&arena, line).unwrap().program, Options::default());
//! assert!(check(&Cx::new(&arena, &Paper), program.into(), &options).breaches.is_empty());
//!
//! let broken = Variant::new("no-beta").without("β");
//! assert!(check(&Cx::new(&arena, &broken), program.into(), &options).breaks(Law::Progress));
//! ```

mod blame_safety;
mod canonical_forms;
mod cast_insertion;
mod cc_terms;
mod coerce_consistency;
mod contexts;
mod culprits;
mod erasure;
mod explain;
mod gradual_guarantee;
mod guarded;
mod machine;
mod neighbours;
mod open_terms;
mod options;
mod preservation;
mod progress;
mod renaming;
mod stlc;
mod subject;
mod tables;
mod trial;
mod type_safety;
mod typing_agreement;
mod uniqueness;
mod verdict;
mod violation;
mod walk;
mod well_typed;

pub use crate::law::{Law, Laws};
pub(crate) use cc_terms::{closed_type, instance, open_type};
pub(crate) use contexts::typed_subterms;
pub(crate) use explain::{ask_type, why_untyped};
pub use options::Options;
pub(crate) use stlc::has_type as is_stlc;
pub(crate) use verdict::Neighbours;
pub use verdict::{Breach, Verdict};
pub use violation::Violation;
pub(crate) use violation::remarks;

use crate::spec::{Calculus, CcTerm, Cx, Node};
use trial::{Compilations, Evaluated, Trial};

/// Checks the laws on a program, or on a closed MetaCC term.
///
/// It also tries a near miss of the program, and other terms near it. Those are drawn from its
/// hash, so the verdict depends on the program alone.
pub fn check<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>, options: &Options) -> Verdict<'a> {
    check_beside(cx, subject, None, options)
}

/// Likewise, with one more MetaCC term among those near it.
pub(crate) fn check_beside<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    subject: Node<'a>,
    beside: Option<&'a CcTerm<'a>>,
    options: &Options,
) -> Verdict<'a> {
    let mut trial = Trial::new(subject, options);
    trial.beside = beside;
    tables::run_and_recheck(&mut trial, cx, true);
    trial.verdict
}
