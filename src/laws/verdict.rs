//! Checking one of the paper's terms, from Rust.

use super::findings::{Claim, Fate, Findings};
use super::{Law, Options, tables};
use crate::notation::Subject;
use crate::semantics::generic::Generic;
use crate::semantics::{Engine, Syntax};
use crate::spec::{Arena, Calculus, Cx, Limit, Node};
use crate::wire::Outcome;

/// Checks the laws on a program, or on a closed MetaCC term.
///
/// It also tries a near miss of the program, and other terms near it. Those are drawn from its
/// hash, so the verdict depends on the program alone. If a rule file gives the result a form of its
/// own, the laws are checked all the same, and the outcome is [`Limit::OwnSyntax`].
pub fn check<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>, options: &Options) -> Verdict<'a> {
    let calculus = cx.calculus().as_variant();
    let options = &options.under(calculus);
    let sample = &Subject::closed(subject).into();
    let Some(engine) = Generic::if_needed(calculus) else {
        let (fate, findings) = tables::check_and_recheck(cx.calculus(), cx, sample, options);
        return Verdict::new(fate, findings);
    };
    let memory = engine.memory();
    let (fate, findings) = tables::check_and_recheck(
        engine,
        &engine.open(&memory, &options.setting()),
        sample,
        options,
    );
    Verdict::new(fate, findings).copy(cx.arena())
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
    /// Whether a goal had more answers than are kept, so that some went unchecked.
    pub dropped_answers: bool,
}

/// A law that failed. [`Violation::new`](super::Violation::new) shrinks and explains it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Breach<'a> {
    /// The law.
    pub law: Law,
    /// The subject that was checked, or a near miss or MetaCC term that was drawn beside it.
    pub subject: Node<'a>,
    /// The law that failed, where `law` checks several on other terms.
    pub(super) within: Option<Law>,
}

impl<'a> Verdict<'a> {
    fn new(fate: Fate<impl Syntax<'a>>, findings: Findings<'a>) -> Self {
        let mut breaches = Vec::new();
        for failure in findings.failures {
            if let (Claim::Law(law), Some(subject)) = (failure.claim, failure.subject.node()) {
                breaches.push(Breach { law, subject, within: failure.within });
            }
        }
        Verdict {
            outcome: match fate {
                Fate::Ended(ending) => Some(ending.outcome().ok_or(Limit::OwnSyntax)),
                Fate::CutOff(limit) => Some(Err(limit)),
                Fate::Instance | Fate::Panic => None,
            },
            steps: findings.steps.unwrap_or(0),
            breaches,
            checks: findings.checks,
            dropped_answers: findings.dropped_answers,
        }
    }

    fn copy<'b>(&self, arena: &'b Arena) -> Verdict<'b> {
        let breach = |it: &Breach| Breach {
            law: it.law,
            subject: it.subject.copy(arena),
            within: it.within,
        };
        Verdict {
            outcome: self.outcome.map(|outcome| outcome.map(|outcome| outcome.copy(arena))),
            steps: self.steps,
            breaches: self.breaches.iter().map(breach).collect(),
            checks: self.checks,
            dropped_answers: self.dropped_answers,
        }
    }

    /// How often the law's hypothesis held, so that its conclusion was really checked.
    pub fn checks(&self, law: Law) -> u64 {
        self.checks[law as usize]
    }

    /// Whether the law failed.
    pub fn breaks(&self, law: Law) -> bool {
        self.breaches.iter().any(|breach| breach.law == law)
    }
}
