//! What a thread has counted so far.

use super::report::{add_by_key, add_up};
use crate::laws::{Claim, Findings, Neighbours};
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

pub(super) struct Broken {
    /// The first sample that broke the claim.
    pub(super) first: Origin,
    /// What broke it there, in case no time is left to make the sample again.
    pub(super) request: String,
    pub(super) samples: u64,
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
    pub(super) broken: BTreeMap<Claim, Broken>,
    pub(super) lemma_checks: BTreeMap<&'static str, u64>,
    pub(super) undecided: BTreeMap<&'static str, u64>,
    pub(super) undecided_samples: u64,
    pub(super) undecided_instances: BTreeMap<&'static str, u64>,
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

/// What a report counts an undecided check under.
fn cause(limit: Limit) -> &'static str {
    match limit {
        Limit::Size(_) | Limit::Bits(_) | Limit::Grown { .. } => "size",
        Limit::Depth(_) => "depth",
        Limit::Memory(_) | Limit::Nodes(_) => "memory",
        Limit::Fuel => "fuel",
        Limit::Answers(_) => "answers",
        Limit::Unknown => "unknown",
        Limit::Interrupted => "time",
        _ => "work",
    }
}

impl Tally {
    pub(super) fn unreadable(&mut self, line: u64, cause: String) {
        self.bad_lines += 1;
        note(&mut self.errors, line, cause);
    }

    /// Counts what a sample left undecided. `cut_off` is the limit that its own subject met.
    pub(super) fn add_undecided(
        &mut self,
        number: u64,
        cut_off: Option<Limit>,
        findings: &Findings,
    ) {
        for instance in &findings.instances {
            if let Some(limit) = instance.undecided {
                *self.undecided.entry(cause(limit)).or_default() += 1;
                *self.undecided_instances.entry(instance.lemma).or_default() += 1;
                note(
                    &mut self.cut_off,
                    number,
                    format!("in the lemma {}, {limit}", instance.lemma),
                );
            }
        }
        if let Some(limit) = cut_off {
            note(&mut self.cut_off, number, limit.to_string());
        }
        let limit = cut_off.or(findings.undecided_beside);
        self.undecided_samples += u64::from(limit.is_some());
        let dropped = findings.dropped_answers.then_some("answers");
        if let Some(cause) = limit.map(cause).or(dropped) {
            *self.undecided.entry(cause).or_default() += 1;
        }
    }

    /// Counts a sample, whose fate has this tag.
    pub(super) fn add(&mut self, tag: &'static str, size: Option<usize>, findings: &Findings) {
        self.skipped += u64::from(findings.skipped);
        self.dropped_answers += u64::from(findings.dropped_answers);
        self.rechecks_given_up += u64::from(findings.recheck_gave_up);
        add_up(&mut self.checks, findings.checks.iter().copied());
        add_up(&mut self.checks_beside, findings.checks_beside.iter().copied());
        self.neighbours.add(findings.neighbours);
        for instance in &findings.instances {
            *self.lemma_checks.entry(instance.lemma).or_default() += u64::from(instance.is_checked);
        }
        self.drawn += 1;
        *self.outcomes.entry(tag).or_default() += 1;
        if tag != Outcome::IllTyped.tag() {
            let steps = findings.steps.unwrap_or(0);
            self.samples += 1;
            self.steps += steps;
            if let Some(size) = size {
                *bucket(&mut self.by_size, size as u64) += 1;
            }
            *bucket(&mut self.by_steps, steps) += 1;
        }
    }

    pub(super) fn add_firings(&mut self, firings: impl ExactSizeIterator<Item = u64> + Clone) {
        add_up(&mut self.samples_by_rule, firings.clone().map(|count| count.min(1)));
        add_up(&mut self.firings, firings);
    }

    pub(super) fn broke(
        &mut self,
        claim: Claim,
        origin: &Origin,
        samples: u64,
        request: impl FnOnce() -> String,
    ) {
        match self.broken.get_mut(&claim) {
            Some(known) if known.first.number <= origin.number => known.samples += samples,
            known => {
                let samples = samples + known.map_or(0, |known| known.samples);
                self.broken
                    .insert(claim, Broken { first: origin.clone(), request: request(), samples });
            }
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
        add_by_key(&mut self.outcomes, other.outcomes);
        add_up(&mut self.checks, other.checks.into_iter());
        add_up(&mut self.firings, other.firings.into_iter());
        add_up(&mut self.samples_by_rule, other.samples_by_rule.into_iter());
        add_up(&mut self.by_size, other.by_size.into_iter());
        add_up(&mut self.by_steps, other.by_steps.into_iter());
        for (claim, Broken { first, request, samples }) in other.broken {
            self.broke(claim, &first, samples, || request);
        }
        add_by_key(&mut self.lemma_checks, other.lemma_checks);
        add_by_key(&mut self.undecided, other.undecided);
        self.undecided_samples += other.undecided_samples;
        add_by_key(&mut self.undecided_instances, other.undecided_instances);
        other.errors.into_iter().for_each(|(line, text)| note(&mut self.errors, line, text));
        other.cut_off.into_iter().for_each(|(number, text)| note(&mut self.cut_off, number, text));
        self
    }
}
