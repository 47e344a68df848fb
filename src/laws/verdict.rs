//! What checking one subject found.

use super::Law;
use crate::spec::{Limit, Node};
use crate::wire::Outcome;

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
    pub(super) checks: [u64; Law::ALL.len()],
    /// Whether a goal had more answers than are kept, so that some went unchecked.
    pub dropped_answers: bool,
    /// The checks that were made on terms near the subject, and are not among `checks`.
    pub(crate) checks_beside: [u64; Law::ALL.len()],
    /// Whether it could not be checked again with nothing cached.
    pub(crate) recheck_gave_up: bool,
    pub(crate) neighbours: Neighbours,
    /// Whether the calculus rejects a subject that the paper types.
    pub(crate) skipped: bool,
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
    pub(crate) within: Law,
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

/// How many neighbours of each kind were tried.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Neighbours(pub(super) [u64; 4]);

impl Neighbours {
    const NAMES: [&str; 4] = ["near-misses", "typed-unlike-the-paper", "opened", "cc-terms"];

    pub(crate) fn add(&mut self, other: Neighbours) {
        self.0.iter_mut().zip(other.0).for_each(|(total, count)| *total += count);
    }

    pub(crate) fn counts(self) -> impl Iterator<Item = (&'static str, u64)> {
        Self::NAMES.into_iter().zip(self.0)
    }
}
