//! What a thread has counted so far.

use super::report::add_up;
use crate::extended::Findings;
use crate::laws::{Law, Neighbours, Verdict};
use crate::spec::Limit;
use crate::wire::Outcome;
use std::collections::BTreeMap;
use std::time::Duration;

/// How many unreadable or cut-off lines a report names.
pub(super) const MOST_NOTES: usize = 20;

/// Enough to make a sample again.
#[derive(Clone)]
pub(super) struct Origin {
    /// The sample's number, or its line.
    pub(super) number: u64,
    /// How many samples came before it.
    pub(super) place: u64,
    pub(super) line: Option<String>,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) drawn: u64,
    pub(super) checking: Duration,
    pub(super) samples: u64,
    pub(super) steps: u64,
    pub(super) outcomes: BTreeMap<&'static str, u64>,
    pub(super) checks: Vec<u64>,
    pub(super) checks_beside: Vec<u64>,
    pub(super) dropped_answers: u64,
    pub(super) rechecks_given_up: u64,
    pub(super) firings: Vec<u64>,
    pub(super) samples_by_rule: Vec<u64>,
    pub(super) by_size: Vec<u64>,
    pub(super) by_steps: Vec<u64>,
    /// For each broken law, the first sample that broke it, and how many did.
    pub(super) broken: BTreeMap<&'static str, (Origin, u64)>,
    /// The checks on generic terms by the law's name, on the samples and beside them.
    pub(super) generic_checks: [BTreeMap<&'static str, u64>; 2],
    pub(super) bad_lines: u64,
    pub(super) errors: BTreeMap<u64, String>,
    pub(super) cut_off: BTreeMap<u64, String>,
    pub(super) skipped: u64,
    pub(super) neighbours: Neighbours,
}

/// The count of the bucket for a number's bits.
pub(crate) fn bucket(histogram: &mut Vec<u64>, n: u64) -> &mut u64 {
    let bits = (u64::BITS - n.leading_zeros()) as usize;
    histogram.resize(histogram.len().max(bits + 1), 0);
    &mut histogram[bits]
}

fn note(notes: &mut BTreeMap<u64, String>, number: u64, text: String) {
    notes.insert(number, text);
    if notes.len() > MOST_NOTES {
        notes.pop_last();
    }
}

impl Tally {
    pub(super) fn unreadable(&mut self, line: u64, cause: String) {
        self.bad_lines += 1;
        note(&mut self.errors, line, cause);
    }

    pub(super) fn add(&mut self, origin: &Origin, size: usize, verdict: &Verdict) {
        self.skipped += u64::from(verdict.skipped);
        self.dropped_answers += u64::from(verdict.dropped_answers);
        self.rechecks_given_up += u64::from(verdict.recheck_gave_up);
        add_up(&mut self.checks_beside, verdict.checks_beside.into_iter());
        self.neighbours.add(verdict.neighbours);
        let tag = match verdict.outcome {
            Some(Ok(outcome)) => outcome.tag(),
            Some(Err(limit)) => {
                note(&mut self.cut_off, origin.number, Limit::to_string(&limit));
                "cut-off"
            }
            None => "panic",
        };
        self.count(tag, size, verdict.steps);
        add_up(&mut self.checks, Law::ALL.iter().map(|law| verdict.checks(*law)));
        verdict.breaches.iter().for_each(|breach| self.broke(breach.law.name(), origin, 1));
    }

    fn count(&mut self, tag: &'static str, size: usize, steps: u64) {
        self.drawn += 1;
        *self.outcomes.entry(tag).or_default() += 1;
        if tag != Outcome::IllTyped.tag() {
            (self.samples, self.steps) = (self.samples + 1, self.steps + steps);
            *bucket(&mut self.by_size, size as u64) += 1;
            *bucket(&mut self.by_steps, steps) += 1;
        }
    }

    pub(super) fn add_firings(&mut self, firings: impl ExactSizeIterator<Item = u64> + Clone) {
        add_up(&mut self.samples_by_rule, firings.clone().map(|count| count.min(1)));
        add_up(&mut self.firings, firings);
    }

    /// Counts a sample that ran on generic terms.
    pub(super) fn add_outcome(&mut self, origin: &Origin, findings: &Findings) {
        let tag = findings.outcome.clone().unwrap_or(Ok("lemma")).unwrap_or_else(|limit| {
            note(&mut self.cut_off, origin.number, limit);
            "cut-off"
        });
        self.skipped += u64::from(tag == Outcome::IllTyped.tag() && origin.line.is_none());
        self.dropped_answers += u64::from(findings.dropped_answers);
        self.count(tag, findings.size, findings.steps);
    }

    pub(super) fn add_findings(&mut self, origin: &Origin, findings: &Findings) {
        for (totals, checks) in
            self.generic_checks.iter_mut().zip([&findings.checks, &findings.checks_beside])
        {
            checks.iter().for_each(|(law, n)| *totals.entry(law).or_default() += n);
        }
        findings.breaches.iter().for_each(|breach| self.broke(breach.law, origin, 1));
    }

    fn broke(&mut self, law: &'static str, origin: &Origin, count: u64) {
        let (first, total) = self.broken.entry(law).or_insert_with(|| (origin.clone(), 0));
        *total += count;
        if origin.number < first.number {
            *first = origin.clone();
        }
    }

    pub(super) fn merge(mut self, other: Tally) -> Tally {
        self.drawn += other.drawn;
        self.checking += other.checking;
        self.samples += other.samples;
        self.steps += other.steps;
        self.skipped += other.skipped;
        self.dropped_answers += other.dropped_answers;
        self.rechecks_given_up += other.rechecks_given_up;
        add_up(&mut self.checks_beside, other.checks_beside.into_iter());
        self.neighbours.add(other.neighbours);
        self.bad_lines += other.bad_lines;
        other.outcomes.iter().for_each(|(tag, n)| *self.outcomes.entry(tag).or_default() += n);
        add_up(&mut self.checks, other.checks.into_iter());
        add_up(&mut self.firings, other.firings.into_iter());
        add_up(&mut self.samples_by_rule, other.samples_by_rule.into_iter());
        add_up(&mut self.by_size, other.by_size.into_iter());
        add_up(&mut self.by_steps, other.by_steps.into_iter());
        other.broken.iter().for_each(|(law, (origin, count))| self.broke(law, origin, *count));
        for (totals, checks) in self.generic_checks.iter_mut().zip(other.generic_checks) {
            checks.into_iter().for_each(|(law, n)| *totals.entry(law).or_default() += n);
        }
        other.errors.into_iter().for_each(|(line, text)| note(&mut self.errors, line, text));
        other.cut_off.into_iter().for_each(|(number, text)| note(&mut self.cut_off, number, text));
        self
    }
}
