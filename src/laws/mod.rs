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
mod culprits;
mod erasure;
mod explain;
mod findings;
mod gradual_guarantee;
mod guarded;
mod lemmas;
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
pub(crate) use explain::failed_premise;
pub(crate) use findings::{Claim, Failure, Fate, Findings, Neighbours};
pub use options::Options;
pub(crate) use tables::check_and_recheck;
pub use verdict::{Breach, Verdict, check};
pub use violation::Violation;

use trial::{Evaluated, Purpose, Trial};
