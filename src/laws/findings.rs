//! What checking one sample found.

use super::Law;
use crate::notation::Subject;
use crate::semantics::{Ending, Syntax};
use crate::spec::Limit;

/// A law, or a lemma of a rule file. The laws come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    Law(Law),
    Lemma(&'static str),
}

impl Claim {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Claim::Law(law) => law.name(),
            Claim::Lemma(name) => name,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Failure<'a> {
    pub(crate) claim: Claim,
    /// The law that failed, where the claim checks several on other terms.
    pub(crate) within: Option<Law>,
    pub(crate) subject: Subject<'a>,
    /// Empty unless the options ask for it.
    pub(crate) explanation: String,
    /// Likewise: a request for the program that the law compared the subject with.
    pub(crate) second_request: Option<String>,
}

impl<'a> Failure<'a> {
    pub(crate) fn unexplained(claim: Claim, within: Option<Law>, subject: Subject<'a>) -> Self {
        Failure { claim, within, subject, explanation: String::new(), second_request: None }
    }
}

/// What became of a sample's own subject.
#[derive(Clone, Copy)]
pub(crate) enum Fate<T> {
    Ended(Ending<T>),
    /// It is an instance of a lemma.
    Instance,
    CutOff(Limit),
    Panic,
}

impl<'a, T: Syntax<'a>> Fate<T> {
    /// What a report counts it under.
    pub(crate) fn tag(self) -> &'static str {
        match self {
            Fate::Ended(ending) => ending.tag(),
            Fate::Instance => "lemma",
            Fate::CutOff(_) => "cut-off",
            Fate::Panic => "panic",
        }
    }
}

#[derive(Default)]
pub(crate) struct Findings<'a> {
    /// The steps of the subject's own run; `None` until it starts.
    pub(crate) steps: Option<u64>,
    /// The first failure of each claim that failed.
    pub(crate) failures: Vec<Failure<'a>>,
    /// How often each law was checked on the subject, and on the terms beside it.
    pub(crate) checks: [u64; Law::ALL.len()],
    pub(crate) checks_beside: [u64; Law::ALL.len()],
    pub(crate) instances: Vec<Instance>,
    /// The firings of each rule in those.
    pub(crate) firings_in_instances: Vec<u64>,
    /// Why a term beside the subject could not be checked to its end.
    pub(crate) undecided_beside: Option<Limit>,
    /// Whether a goal had more answers than are kept, so that some went unchecked.
    pub(crate) dropped_answers: bool,
    /// Whether it could not be checked again with nothing cached.
    pub(crate) recheck_gave_up: bool,
    pub(crate) neighbours: Neighbours,
    /// Whether the calculus rejects a subject that the paper types.
    pub(crate) skipped: bool,
}

/// One instance of a lemma that was tried.
pub(crate) struct Instance {
    pub(crate) lemma: &'static str,
    /// Whether its hypotheses held, and its conclusion was decided.
    pub(crate) is_checked: bool,
    pub(crate) undecided: Option<Limit>,
}

impl<'a> Findings<'a> {
    pub(crate) fn failure_of(&self, claim: Claim) -> Option<&Failure<'a>> {
        self.failures.iter().find(|failure| failure.claim == claim)
    }
}

/// How many terms of each kind were tried beside a program.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbours {
    pub(crate) near_misses: u64,
    pub(crate) typed_unlike_the_paper: u64,
    pub(crate) opened: u64,
    pub(crate) cc_terms: u64,
}

impl Neighbours {
    pub(crate) fn add(&mut self, other: Neighbours) {
        self.near_misses += other.near_misses;
        self.typed_unlike_the_paper += other.typed_unlike_the_paper;
        self.opened += other.opened;
        self.cc_terms += other.cc_terms;
    }
}
