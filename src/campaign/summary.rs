//! From the counts of a run to its report.

use super::Source;
use super::report::{FORMAT, Plan, Report};
use super::tally::Tally;
use super::work::Work;
use crate::definition::Extension;
use crate::laws::{Claim, Law, Violation};
use crate::sampling::{added_rules, rules_digest};
use crate::semantics::Engine;
use crate::spec::Calculus;
use crate::spec::engine::interrupt;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The time that shrinking gets once the run's own is up, or a signal has come.
const GRACE: Duration = Duration::from_millis(800);

/// The first failure of each claim, shrunk.
fn violations(tally: &Tally, work: &Work<impl Engine, impl Calculus>) -> Vec<Violation> {
    let ended = Arc::clone(&work.interrupt);
    let since = OnceLock::new();
    let is_late: interrupt::Request =
        Arc::new(move || ended() && since.get_or_init(Instant::now).elapsed() > GRACE);
    let first = tally.broken.values().map(|broken| broken.first.place).min();
    let shown = tally
        .broken
        .par_iter()
        .filter(|(_, broken)| !work.campaign.fail_fast || Some(broken.first.place) == first);
    let violations = shown.filter_map(|(claim, broken)| {
        let violation = interrupt::during(&is_late, || work.violation(*claim, broken))?;
        Some(Violation { sample: broken.first.number, count: broken.samples, ..violation })
    });
    violations.collect()
}

fn owned(counts: &BTreeMap<&str, u64>) -> BTreeMap<String, u64> {
    counts.iter().map(|(name, count)| (name.to_string(), *count)).collect()
}

pub(super) fn report(
    tally: Tally,
    work: &Work<impl Engine, impl Calculus>,
    generator: Option<String>,
) -> Report {
    let campaign = work.campaign;
    let calculus = work.engine.calculus();
    let violations = violations(&tally, work);
    let at = |counts: &[u64], index: usize| counts.get(index).copied().unwrap_or(0);
    let by_rule = |counts: &[u64]| {
        let mut by_name = BTreeMap::new();
        for (index, rule) in calculus.rules() {
            *by_name.entry(rule.name.into()).or_default() += at(counts, index);
        }
        by_name
    };
    let lemmas = Extension::of(calculus).into_iter().flat_map(|extension| &extension.lemmas);
    let lemmas = lemmas.filter(|lemma| work.sampler.lemmas.contains(&lemma.name));
    let lemmas = BTreeMap::from_iter(lemmas.map(|lemma| (lemma.name.to_owned(), lemma.in_words())));
    let mut laws = BTreeMap::from_iter(lemmas.keys().map(|name| (name.clone(), 0)));
    let mut laws_beside = BTreeMap::new();
    for &law in Law::ALL {
        let checks = at(&tally.checks, law as usize);
        let is_idle = law == Law::WellTyped && !calculus.is_paper();
        let is_chosen = work.options.laws.contains(law) && !is_idle;
        if is_chosen || checks > 0 || tally.broken.contains_key(&Claim::Law(law)) {
            laws.insert(law.to_string(), checks);
        }
        if let checks @ 1.. = at(&tally.checks_beside, law as usize) {
            laws_beside.insert(law.to_string(), checks);
        }
    }
    laws.extend(owned(&tally.lemma_checks));
    let mut unmet = BTreeMap::new();
    for lemma in lemmas.keys().filter(|lemma| laws[*lemma] == 0 && work.total().is_some()) {
        let hypothesis =
            interrupt::during(&work.interrupt, || work.sampler.unmet_hypothesis(lemma));
        unmet.extend(hypothesis.map(|it| (lemma.clone(), it)));
    }
    let neighbours = [
        ("near-misses", tally.neighbours.near_misses),
        ("typed-unlike-the-paper", tally.neighbours.typed_unlike_the_paper),
        ("opened", tally.neighbours.opened),
        ("cc-terms", tally.neighbours.cc_terms),
    ];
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
        fingerprint: Some(format!(
            "{}-{}",
            generator.as_deref().unwrap_or("unknown"),
            rules_digest(calculus)
        )),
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
            named: campaign
                .laws
                .named()
                .map(|law| law.to_string())
                .chain(campaign.lemmas.clone())
                .collect(),
            lemmas,
            examples: work.sampler.examples().into_iter().map(String::from).collect(),
            undrawn_rules: work.sampler.undrawn_rules(work.options.laws.type_cc_terms()),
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
        neighbours: neighbours.map(|(kind, count)| (kind.into(), count)).into(),
        drawn: tally.drawn,
        samples: tally.samples,
        steps: tally.steps,
        outcomes: owned(&tally.outcomes),
        undecided: owned(&tally.undecided),
        undecided_samples: tally.undecided_samples,
        undecided_instances: owned(&tally.undecided_instances),
        laws,
        laws_beside,
        unmet,
        dropped_answers: tally.dropped_answers,
        rechecks_given_up: tally.rechecks_given_up,
        rules: by_rule(&tally.firings),
        samples_by_rule: by_rule(&tally.samples_by_rule),
        programs_by_size: work.enumeration.iter().flat_map(|all| all.counts()).collect(),
        violations,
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
