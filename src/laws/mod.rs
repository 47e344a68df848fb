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
mod erasure;
mod explain;
mod gradual_guarantee;
mod law;
mod machine;
mod neighbours;
mod open_terms;
mod preservation;
mod progress;
mod renaming;
mod stlc;
mod tables;
mod trial;
mod type_safety;
mod typing_agreement;
mod uniqueness;
mod violation;
mod walk;
mod well_typed;

pub(crate) use cc_terms::closed_type;
pub(crate) use explain::why_untyped;
pub use law::{Law, Laws};
pub(crate) use neighbours::Neighbours;
pub use violation::Violation;

use crate::generator::Settings;
use crate::reference::outcome;
use crate::spec::definition3_2::Run;
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::{Answers, Calculus, CcTerm, Cx, EMPTY, Limit, Limits, MetaTerm, Node, Type};
use crate::wire::Outcome;
use trial::Trial;

/// What to check, and how far.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The laws to check.
    pub laws: Laws,
    /// The steps that a run may take.
    pub fuel: u64,
    /// Where a run is cut off.
    pub limits: Limits,
    /// Whether the paper's laws are also checked on terms near the subject.
    pub(crate) neighbours: bool,
    /// Whether the subject was generated to be well typed.
    pub(crate) generated: bool,
    /// Whether to check everything again with the tables off.
    pub(crate) recheck: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            laws: Laws::PAPER,
            fuel: 1000,
            limits: Limits::default(),
            neighbours: true,
            generated: false,
            recheck: false,
        }
    }
}

impl Options {
    /// For generated programs: fuel and limits in proportion to their size, so that one that
    /// runs away is cut off early.
    pub fn for_generated(laws: Laws, settings: &Settings) -> Self {
        let (size, mut limits) = (settings.size.max(100), Limits::default());
        (limits.size, limits.bits) = (limits.size.min(500 * size), 1 << 16);
        Options { laws, fuel: 10 * size as u64, limits, ..Options::default() }
    }
}

/// What checking one subject found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict<'a> {
    /// What became of it; `None` if checking it panicked.
    pub outcome: Option<Result<Outcome<'a>, Limit>>,
    /// The steps of Figure 7 that it took.
    pub steps: u64,
    /// The first failure of each law that failed.
    pub breaches: Vec<Breach<'a>>,
    checks: [u64; Law::ALL.len()],
    pub(crate) neighbours: Neighbours,
    /// Whether the calculus rejects a subject that the paper types.
    pub(crate) skipped: bool,
}

/// A law that failed. [`Violation::new`] shrinks and explains it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Breach<'a> {
    /// The law.
    pub law: Law,
    /// The subject that was checked, or a near miss or MetaCC term that was drawn beside it.
    pub subject: Node<'a>,
}

impl Verdict<'_> {
    /// How often the law's hypothesis held, so that its conclusion was really checked.
    pub fn checks(&self, law: Law) -> u64 {
        self.checks[law as usize]
    }

    /// Whether the law failed.
    pub fn breaks(&self, law: Law) -> bool {
        self.breaches.iter().any(|breach| breach.law == law)
    }
}

/// Checks the laws on a program, or on a closed MetaCC term.
///
/// It also tries a near miss of the program, and other terms near it. Those are drawn from its
/// hash, so the verdict depends on the program alone.
pub fn check<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>, options: &Options) -> Verdict<'a> {
    Trial::new(subject, options).conduct(cx, true).0
}

type Compilations<'a> = Answers<'a, (&'a Type<'a>, &'a CcTerm<'a>)>;

/// A well-typed program, and how its run ended.
struct Evaluated<'a> {
    program: &'a MetaTerm<'a>,
    ty: &'a Type<'a>,
    run: Run<'a>,
    outcome: Outcome<'a>,
}

fn subject<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
) -> Result<Outcome<'a>, Limit> {
    match trial.subject {
        Node::Meta(closed) => program(trial, cx, closed),
        Node::CcTerm(term) => cc_terms::check(trial, cx, term),
        Node::Code(_) | Node::CcCode(_) => Ok(Outcome::IllTyped),
    }
}

fn program<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
) -> Result<Outcome<'a>, Limit> {
    let (types, compilations) = (meta_type(cx, EMPTY, program), compile(cx, EMPTY, program));
    cx.within_limits()?;
    uniqueness::of_program(trial, types, compilations);
    typing_agreement::check(trial, cx, program, types, compilations);
    coerce_consistency::check(trial, cx, program);
    well_typed::check(trial, cx, program, types.holds());
    let Some(ty) = types.first() else {
        renaming::check(trial, cx, program, None);
        machine::check(trial, cx, program, None, Outcome::IllTyped);
        return Ok(Outcome::IllTyped);
    };
    for other in types.skip(1) {
        cast_insertion::check(trial, cx, EMPTY, program, other, compilations);
    }
    let (term, typed) = cast_insertion::check(trial, cx, EMPTY, program, ty, compilations);
    let Some(term) = term else {
        machine::check(trial, cx, program, Some(ty), Outcome::Stuck);
        return Ok(Outcome::Stuck);
    };
    let run = walk::walk(trial, cx, EMPTY, term, ty, typed)?;
    type_safety::check(trial, cx, ty, &run);
    let evaluated = Evaluated { program, ty, run, outcome: outcome(&run) };
    if trial.options.laws.go_past_the_paper() {
        if trial.wants(Law::OpenTerms) {
            open_terms::check(trial, cx, program);
        }
        gradual_guarantee::check(trial, cx, &evaluated);
        blame_safety::check(trial, cx, &evaluated);
        erasure::check(trial, cx, &evaluated);
        renaming::check(trial, cx, program, Some(&evaluated));
        machine::check(trial, cx, program, Some(ty), evaluated.outcome);
    }
    Ok(evaluated.outcome)
}
