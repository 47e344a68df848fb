//! The bookkeeping of one subject's checks.

use super::{Breach, Law, Neighbours, Options, Verdict};
use crate::generator::{Settings, bytes};
use crate::spec::definition3_2::Run;
use crate::spec::{Answers, CcTerm, Env, MetaTerm, Node, Type};
use crate::text::excerpt;
use crate::wire::Outcome;
use std::fmt::Display;
use std::hash::BuildHasher;

pub(super) type Compilations<'a> = Answers<'a, (&'a Type<'a>, &'a CcTerm<'a>)>;

/// A well-typed program, and how its run ended.
pub(super) struct Evaluated<'a> {
    pub(super) program: &'a MetaTerm<'a>,
    pub(super) ty: &'a Type<'a>,
    pub(super) run: Run<'a>,
    pub(super) outcome: Outcome<'a>,
}

pub(super) struct Trial<'a, 'o> {
    pub(super) options: &'o Options,
    pub(super) subject: Node<'a>,
    /// A term that was aimed at a changed rule.
    pub(super) beside: Option<&'a CcTerm<'a>>,
    /// While this is set, each of the paper's laws is checked under its name.
    pub(super) under: Option<Law>,
    /// Whether to say why a law fails, which is slow.
    pub(super) explaining: bool,
    /// A law whose breach is all that is asked, so that a run may stop there.
    pub(super) sought: Option<Law>,
    /// The steps of the subject's own run; `None` until it starts.
    pub(super) steps: Option<u64>,
    /// Whether checks are added to the verdict's counts.
    pub(super) counting: bool,
    pub(super) verdict: Verdict<'a>,
    pub(super) first_subject: Node<'a>,
    /// If `explaining`, the reason for each breach.
    pub(super) explanations: Vec<String>,
    hash: Option<(Node<'a>, u64)>,
}

impl<'a, 'o> Trial<'a, 'o> {
    pub(super) fn new(subject: Node<'a>, options: &'o Options) -> Self {
        let verdict = Verdict {
            outcome: None,
            steps: 0,
            breaches: Vec::new(),
            checks: [0; Law::ALL.len()],
            dropped_answers: false,
            checks_beside: [0; Law::ALL.len()],
            recheck_gave_up: false,
            neighbours: Neighbours::default(),
            skipped: false,
        };
        Trial {
            options,
            subject,
            beside: None,
            under: None,
            explaining: false,
            sought: None,
            steps: None,
            counting: true,
            verdict,
            first_subject: subject,
            explanations: Vec::new(),
            hash: None,
        }
    }

    pub(super) fn is_first_subject(&self) -> bool {
        self.subject.is(self.first_subject)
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

    /// Counts one check of a law whose hypothesis holds.
    #[inline(always)]
    pub(super) fn check(&mut self, law: Law, holds: bool, why: impl FnOnce() -> String) {
        if self.wants(law) {
            let Verdict { checks, checks_beside, .. } = &mut self.verdict;
            let counts = if self.counting { checks } else { checks_beside };
            counts[self.under.unwrap_or(law) as usize] += 1;
            if !holds {
                let mut why = Some(why);
                self.breach(law, &mut || why.take().map_or_else(String::new, |why| why()));
            }
        }
    }

    /// Counts one check that the engine has made.
    #[inline(always)]
    pub(super) fn count(&mut self, law: Law) {
        self.check(law, true, String::new);
    }

    #[cold]
    fn breach(&mut self, law: Law, why: &mut dyn FnMut() -> String) {
        let charged = self.under.unwrap_or(law);
        if !self.verdict.breaks(charged) {
            self.verdict.breaches.push(Breach { law: charged, subject: self.subject, within: law });
            if self.explaining {
                let within = if charged == law { String::new() } else { format!("{law}: ") };
                self.explanations.push(within + &why());
            }
        }
    }

    /// Checks a part of the subject, and says in each explanation which part that is.
    pub(super) fn in_context(
        &mut self,
        env: Env,
        part: impl Display,
        check: impl FnOnce(&mut Self),
    ) {
        let before = self.explanations.len();
        check(self);
        for explanation in &mut self.explanations[before..] {
            *explanation = format!(
                "{}\nthis is of its subterm {}, in the context {env}",
                explanation.trim_end(),
                excerpt(&part, 300)
            );
        }
    }

    /// Random bytes that depend only on the subject and on `purpose`, enough for a term of `size`.
    pub(super) fn bytes(&mut self, purpose: u64, size: usize) -> Vec<u8> {
        let known = self.hash.filter(|(subject, _)| subject.is(self.subject));
        let (_, hash) =
            *self.hash.insert(known.unwrap_or_else(|| {
                (self.subject, rustc_hash::FxBuildHasher.hash_one(self.subject))
            }));
        bytes(hash, purpose, &Settings::default().with_size(size))
    }
}
