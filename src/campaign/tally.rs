//! What a thread has counted so far.

use super::Source;
use super::report::{FORMAT, Plan, Report, add_up};
use super::work::{Origin, Work};
use crate::laws::{Law, Verdict, Violation, check};
use crate::spec::{Arena, Calculus, Limit};
use crate::wire::Outcome;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::time::Duration;

/// How many unreadable or cut-off lines a report names.
pub(super) const MOST_NOTES: usize = 20;

#[derive(Default)]
pub(super) struct Tally {
    pub(super) drawn: u64,
    pub(super) checking: Duration,
    samples: u64,
    steps: u64,
    outcomes: BTreeMap<&'static str, u64>,
    checks: Vec<u64>,
    firings: Vec<u64>,
    samples_by_rule: Vec<u64>,
    by_size: Vec<u64>,
    by_steps: Vec<u64>,
    /// For each broken law, the first sample that broke it, and how many did.
    broken: BTreeMap<Law, (Origin, u64)>,
    bad_lines: u64,
    errors: BTreeMap<u64, String>,
    cut_off: BTreeMap<u64, String>,
}

/// Counts a number in the bucket for its number of bits.
fn bucket(histogram: &mut Vec<u64>, n: u64) {
    let bits = (u64::BITS - n.leading_zeros()) as usize;
    histogram.resize(histogram.len().max(bits + 1), 0);
    histogram[bits] += 1;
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
            bucket(&mut self.by_size, size as u64);
            bucket(&mut self.by_steps, verdict.steps);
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

    pub(super) fn report<C: Calculus>(self, work: &Work<C>) -> Report {
        let (campaign, calculus) = (work.campaign, work.calculus.as_variant());
        let violations = self.broken.par_iter().filter_map(|(law, (origin, count))| {
            let arena = Arena::new();
            let (subject, options) = work.subject(&arena, origin).ok()?;
            let verdict = check(&work.cx(&arena), subject, &options);
            let again = verdict.breaches.iter().find(|breach| breach.law == *law).copied();
            let breach = again.unwrap_or(crate::laws::Breach { law: *law, subject });
            let violation = Violation::new(work.calculus, breach, &options);
            Some(Violation { sample: origin.number, count: *count, ..violation })
        });
        let at = |counts: &[u64], index: usize| counts.get(index).copied().unwrap_or(0);
        let by_rule = |counts: &[u64]| {
            let mut by_name = BTreeMap::new();
            calculus.rules().for_each(|(index, rule)| {
                *by_name.entry(rule.name.into()).or_default() += at(counts, index)
            });
            by_name
        };
        let checked =
            |law: &Law| campaign.laws.contains(*law) || at(&self.checks, *law as usize) > 0;
        let (source, place) = match &campaign.source {
            Source::Random { .. } => ("random", "sample "),
            Source::Exhaustive { .. } => ("exhaustive", "sample "),
            Source::Corpus(_) => ("corpus", "line "),
        };
        let placed = |(number, text)| match (number, &campaign.source) {
            (0, Source::Corpus(_)) => text,
            _ => format!("{place}{number}: {text}"),
        };
        let total = work.total();
        let share = total.map(|total| campaign.shard.map_or(0..total, |shard| shard.of(total)));
        Report {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            seed: campaign.seed,
            plan: Plan {
                source: source.into(),
                total,
                size: match campaign.source {
                    Source::Random { .. } => Some(campaign.generator.size),
                    Source::Exhaustive { size } => Some(size),
                    Source::Corpus(_) => None,
                },
                fuel: total.map(|_| work.options.fuel).or(campaign.fuel),
                laws: campaign.laws.to_string(),
                calculus: calculus.name().into(),
            },
            shard: campaign.shard,
            partial: share
                .map_or(work.monitor.is_stopped(), |share| self.drawn < share.end - share.start),
            drawn: self.drawn,
            samples: self.samples,
            steps: self.steps,
            outcomes: self.outcomes.iter().map(|(tag, count)| (tag.to_string(), *count)).collect(),
            laws: Law::ALL
                .iter()
                .copied()
                .filter(checked)
                .map(|law| (law.to_string(), at(&self.checks, law as usize)))
                .collect(),
            rules: by_rule(&self.firings),
            samples_by_rule: by_rule(&self.samples_by_rule),
            programs_by_size: work.enumeration.iter().flat_map(|all| all.counts()).collect(),
            violations: violations.collect(),
            size_histogram: self.by_size,
            step_histogram: self.by_steps,
            cut_off: self.cut_off.into_iter().map(placed).collect(),
            bad_lines: self.bad_lines,
            errors: self.errors.into_iter().map(placed).collect(),
            threads: 0,
            seconds: 0.0,
            check_seconds: self.checking.as_secs_f64(),
        }
    }
}
