//! From the counts of a run to its report.

use super::Source;
use super::report::{FORMAT, Plan, Report};
use super::tally::{Origin, Tally};
use super::work::{Subject, Work};
use crate::definition::Extension;
use crate::laws::{Breach, Law, Violation, check_beside};
use crate::sampling::{added_rules, fingerprint};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The time that shrinking gets once the run's own is up, or a signal has come.
const GRACE: Duration = Duration::from_millis(800);

fn violation<C: Calculus>(work: &Work<C>, name: &str, origin: &Origin) -> Option<Violation> {
    let is_compiled = |law: &Law| {
        !work.is_generic(origin) && (law.is_guard() || !work.options.dropped.contains(*law))
    };
    let Some(law) = name.parse().ok().filter(is_compiled) else {
        return work.generic_violation(name, origin);
    };
    let arena = Arena::new();
    let Subject { node: subject, beside, options } = work.subject(&arena, origin).ok()?;
    let verdict = check_beside(&work.cx(&arena), subject, beside, &options);
    let again = verdict.breaches.iter().find(|breach| breach.law == law).copied();
    Some(Violation::new(
        work.calculus,
        again.unwrap_or(Breach { law, subject, within: law }),
        &options,
    ))
}

pub(super) fn report<C: Calculus>(tally: Tally, work: &Work<C>) -> Report {
    let (campaign, calculus) = (work.campaign, work.calculus.as_variant());
    let (ended, since) = (Arc::clone(&work.interrupt), OnceLock::new());
    let is_late: interrupt::Request =
        Arc::new(move || ended() && since.get_or_init(Instant::now).elapsed() > GRACE);
    let first = tally.broken.values().map(|(origin, _)| origin.place).min();
    let shown = tally
        .broken
        .par_iter()
        .filter(|(_, (origin, _))| !campaign.fail_fast || Some(origin.place) == first);
    let violations = shown.filter_map(|(law, (origin, count))| {
        let violation = interrupt::during(&is_late, || violation(work, law, origin))?;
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
    let is_generic = work.extended.is_some_and(|extended| extended.is_generic);
    let lemmas = Extension::of(calculus).map_or(&[][..], |extension| &extension.lemmas);
    let lemmas = BTreeMap::from_iter(
        work.lemmas.iter().map(|n| (lemmas[*n].name.to_owned(), lemmas[*n].in_words())),
    );
    let checked = |law: &&Law| {
        let is_idle = **law == Law::WellTyped && (is_generic || !calculus.is_paper());
        (work.options.laws.contains(**law) && !is_idle)
            || at(&tally.checks, **law as usize) > 0
            || tally.broken.contains_key(law.name())
    };
    let mut laws = BTreeMap::from_iter(
        Law::ALL
            .iter()
            .filter(checked)
            .map(|law| (law.to_string(), at(&tally.checks, *law as usize))),
    );
    laws.extend(lemmas.keys().map(|name| (name.clone(), 0)));
    let beside =
        Law::ALL.iter().map(|law| (law.to_string(), at(&tally.checks_beside, *law as usize)));
    let mut laws_beside = BTreeMap::from_iter(beside.filter(|(_, checks)| *checks > 0));
    for (totals, checks) in [&mut laws, &mut laws_beside].into_iter().zip(&tally.generic_checks) {
        checks.iter().for_each(|(law, n)| *totals.entry(law.to_string()).or_default() += n);
    }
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
    let is_short = share.as_ref().map(|share| tally.drawn < share.end - share.start);
    let out_of_time = is_short == Some(true) && work.is_out_of_time() && !work.monitor.is_stopped();
    let mut added: Vec<String> =
        added_rules(calculus).iter().map(|(_, rule)| rule.name.into()).collect();
    added.sort();
    added.dedup();
    let mut report = Report {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        fingerprint: Some(fingerprint(calculus, &work.sampler.settings)),
        seed: campaign.seed,
        plan: Plan {
            source: source.into(),
            total: total.filter(|_| campaign.source != Source::ENDLESS),
            size: match campaign.source {
                Source::Random { .. } => Some(campaign.generator.size),
                Source::Exhaustive { size } => Some(size),
                Source::Corpus(_) => None,
            },
            fuel: total.map(|_| work.options.fuel).or(campaign.fuel),
            laws: [campaign.laws.to_string()]
                .iter()
                .chain(&campaign.lemmas)
                .cloned()
                .collect::<Vec<_>>()
                .join(","),
            lemmas,
            calculus: calculus.name().into(),
            added_rules: added,
            time: campaign.time.map(|time| time.as_secs_f64()),
        },
        shard: campaign.shard,
        partial: is_short.unwrap_or_else(|| work.is_over())
            && !out_of_time
            && !work.has_failed_fast(),
        failed_fast: work.has_failed_fast(),
        verdict: String::new(),
        out_of_time,
        skipped: tally.skipped,
        neighbours: tally.neighbours.counts().map(|(kind, count)| (kind.into(), count)).collect(),
        drawn: tally.drawn,
        samples: tally.samples,
        steps: tally.steps,
        outcomes: tally.outcomes.iter().map(|(tag, count)| (tag.to_string(), *count)).collect(),
        laws,
        laws_beside,
        dropped_answers: tally.dropped_answers,
        rechecks_given_up: tally.rechecks_given_up,
        rules: by_rule(&tally.firings),
        samples_by_rule: by_rule(&tally.samples_by_rule),
        programs_by_size: work.enumeration.iter().flat_map(|all| all.counts()).collect(),
        violations: violations.collect(),
        size_histogram: tally.by_size,
        step_histogram: tally.by_steps,
        cut_off: tally.cut_off.into_iter().map(placed).collect(),
        bad_lines: tally.bad_lines,
        errors: tally.errors.into_iter().map(placed).collect(),
        threads: 0,
        seconds: 0.0,
        check_seconds: tally.checking.as_secs_f64(),
    };
    report.sort_violations();
    report.count_beside(u64::saturating_add);
    report
}
