//! The bookkeeping of one sample's checks.

use super::findings::{Claim, Failure, Findings};
use super::{Law, Options};
use crate::definition::dialect;
use crate::generator::{Settings, bytes};
use crate::notation::{Subject, Written};
use crate::semantics::{Ending, Run, Semantics, Syntax};
use crate::text::excerpt;
use std::fmt::Display;
use std::hash::BuildHasher;

/// A well-typed program, and how its run ended.
pub(super) struct Evaluated<T> {
    pub(super) program: T,
    pub(super) ty: T,
    pub(super) compiled: T,
    pub(super) run: Run<T>,
    pub(super) ending: Ending<T>,
}

/// What random bytes are drawn for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Neighbours,
    OpenTerms,
    CcTerms,
    Blurring,
    Recheck,
}

/// It holds no term of an engine, since a long run moves its terms.
pub(super) struct Trial<'a, 'o> {
    pub(super) options: &'o Options,
    /// What is being checked: the sample's own subject, or one beside it.
    pub(super) subject: Subject<'a>,
    pub(super) is_beside: bool,
    /// While this is set, each of the paper's laws is checked under its name.
    pub(super) under: Option<Law>,
    /// Whether checks are added to the counts of the sample itself.
    pub(super) counting: bool,
    pub(super) findings: Findings<'a>,
}

impl<'a, 'o> Trial<'a, 'o> {
    pub(super) fn new(subject: Subject<'a>, options: &'o Options) -> Self {
        Trial {
            options,
            subject,
            is_beside: false,
            under: None,
            counting: true,
            findings: Findings::default(),
        }
    }

    #[inline(always)]
    pub(super) fn wants(&self, law: Law) -> bool {
        match self.under {
            _ if law.is_guard() => true,
            None => self.options.laws.contains(law),
            Some(_) if let Some(only) = self.options.only_within => law == only,
            Some(_) if self.options.dropped.contains(law) => false,
            Some(under) => {
                law.source().is_some()
                    || self.options.laws.contains(law)
                    || self.options.laws.contains(under)
            }
        }
    }

    /// Whether any law needs each reduct typed.
    #[inline(always)]
    pub(super) fn needs_types(&self) -> bool {
        self.wants(Law::Preservation)
            || self.wants(Law::Progress)
            || self.wants(Law::CanonicalForms)
    }

    /// Counts one check of a law whose hypothesis holds, unless the engine may have missed the
    /// answer that decides it.
    #[inline(always)]
    pub(super) fn check<'b>(
        &mut self,
        s: &impl Semantics<'b>,
        law: Law,
        holds: bool,
        why: impl FnOnce() -> String,
    ) {
        let may_be_wrong = !holds && s.dropped_types() && !law.is_broken_by_an_answer();
        if s.within_limits().is_ok() && !may_be_wrong {
            self.record(law, holds, why);
        }
    }

    /// The same, for a check that rests on no question to the engine.
    #[inline(always)]
    pub(super) fn record(&mut self, law: Law, holds: bool, why: impl FnOnce() -> String) {
        if self.wants(law) {
            let Findings { checks, checks_beside, .. } = &mut self.findings;
            let counts = if self.counting { checks } else { checks_beside };
            counts[self.under.unwrap_or(law) as usize] += 1;
            if !holds {
                self.fail(
                    Claim::Law(self.under.unwrap_or(law)),
                    self.under.map(|_| law),
                    Box::new(why),
                );
            }
        }
    }

    /// Counts one check that the engine has made.
    #[inline(always)]
    pub(super) fn count(&mut self, law: Law) {
        self.record(law, true, String::new);
    }

    /// Notes the first failure of a claim.
    #[cold]
    pub(super) fn fail(
        &mut self,
        claim: Claim,
        within: Option<Law>,
        why: Box<dyn FnOnce() -> String + '_>,
    ) {
        if self.findings.failure_of(claim).is_none() {
            let mut failure = Failure::unexplained(claim, within, self.subject.clone());
            if self.options.explains {
                failure.explanation =
                    within.map_or(String::new(), |law| format!("{law}: ")) + &why();
            }
            self.findings.failures.push(failure);
        }
    }

    /// [`Trial::check`], for a law that compares the subject with a second program, which got so much fuel.
    pub(super) fn compare<'b, S: Semantics<'b>>(
        &mut self,
        s: &S,
        law: Law,
        second: S::Term,
        fuel: u64,
        holds: bool,
        why: impl FnOnce() -> String,
    ) {
        let before = self.findings.failures.len();
        self.check(s, law, holds, why);
        if let Some(failure) =
            self.findings.failures.get_mut(before).filter(|_| self.options.explains)
        {
            let fields = dialect(s.calculus()).fields(&second.written().into(), fuel);
            failure.second_request = Some(format!("{{{fields}}}"));
        }
    }

    /// Checks a part of the subject, and says in each explanation which part that is.
    pub(super) fn in_context(
        &mut self,
        env: impl Display,
        part: impl Display,
        check: impl FnOnce(&mut Self),
    ) {
        let before = self.findings.failures.len();
        check(self);
        for failure in self.findings.failures[before..].iter_mut().filter(|_| self.options.explains)
        {
            let why = failure.explanation.trim_end();
            failure.explanation = format!(
                "{why}\nthis is of its subterm {}, in the context {env}",
                excerpt(&part, 300)
            );
        }
    }

    /// Random bytes that depend only on the subject and on `purpose`, enough for a term of `size`.
    pub(super) fn bytes(&self, purpose: Purpose, size: usize) -> Vec<u8> {
        let hasher = rustc_hash::FxBuildHasher;
        let hash = match &self.subject {
            Subject::Term { term: Written::Paper(node), .. } => hasher.hash_one(node),
            Subject::Term { term: Written::Tree(tree), .. } => hasher.hash_one(tree.to_string()),
            Subject::Instance { .. } => 0,
        };
        bytes(hash, purpose as u64, &Settings::default().with_size(size))
    }
}
