//! What a thread has counted so far.

use super::report::add_up;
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
    pub(super) broken: BTreeMap<Law, (Origin, u64)>,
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

    pub(super) fn add(
        &mut self,
        origin: &Origin,
        size: usize,
        verdict: &Verdict,
        firings: impl ExactSizeIterator<Item = u64> + Clone,
    ) {
        self.drawn += 1;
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
        *self.outcomes.entry(tag).or_default() += 1;
        if verdict.outcome != Some(Ok(Outcome::IllTyped)) {
            (self.samples, self.steps) = (self.samples + 1, self.steps + verdict.steps);
            *bucket(&mut self.by_size, size as u64) += 1;
            *bucket(&mut self.by_steps, verdict.steps) += 1;
        }
        add_up(&mut self.checks, Law::ALL.iter().map(|law| verdict.checks(*law)));
        add_up(&mut self.samples_by_rule, firings.clone().map(|count| count.min(1)));
        add_up(&mut self.firings, firings);
        for breach in &verdict.breaches {
            self.broke(breach.law, origin, 1);
        }
    }

    fn broke(&mut self, law: Law, origin: &Origin, count: u64) {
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
        other.broken.iter().for_each(|(law, (origin, count))| self.broke(*law, origin, *count));
        other.errors.into_iter().for_each(|(line, text)| note(&mut self.errors, line, text));
        other.cut_off.into_iter().for_each(|(number, text)| note(&mut self.cut_off, number, text));
        self
    }
}
