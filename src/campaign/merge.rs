//! Adding up the reports of shards.

use super::report::{Report, Shard, add_by_key, add_up};
use crate::Error;
use std::collections::BTreeMap;

/// The report of the whole run, from those of all its shards, each with a name for messages.
///
/// It refuses a missing, repeated or cut-off shard, and one from another seed, setting, version,
/// generator or set of rules.
pub fn merge(mut parts: Vec<(String, Report)>) -> Result<Report, Error> {
    let shard = |report: &Report| report.shard.unwrap_or(Shard { index: 1, count: 1 });
    let Some((first_name, first)) = parts.first() else {
        return Err(Error("there is no report to merge".into()));
    };
    let mut seen = BTreeMap::new();
    for (name, report) in &parts {
        let differing = identity(report).into_iter().zip(identity(first)).find(|(this, that)| {
            // One rule file may have another path on each machine.
            let same_rules =
                report.fingerprint.is_some() && report.fingerprint == first.fingerprint;
            this != that && !(same_rules && this.0 == "calculus")
        });
        let own = shard(report);
        let share = report.plan.total.map(|total| shard(report).of(total));
        let cause = if let Some(((what, this), (_, that))) = differing {
            format!("has {what} {this}, but {first_name} has {that}")
        } else if own.count != shard(first).count {
            format!(
                "is shard {own}, but {first_name} is shard {}: the shard counts differ",
                shard(first)
            )
        } else if report.partial
            || share
                .filter(|_| !report.out_of_time && !report.failed_fast)
                .is_some_and(|share| report.drawn != share.end - share.start)
        {
            format!("is partial: shard {own} was cut off after {} samples", report.drawn)
        } else if let Some(other) = seen.insert(own.index, name) {
            format!("is shard {own}, and so is {other}: a shard is repeated")
        } else {
            continue;
        };
        return Err(Error(format!("{name} {cause}")));
    }
    let count = shard(first).count;
    let missing = (1..=count).filter(|index| !seen.contains_key(index));
    let missing: Vec<_> =
        missing.take(10).map(|index| Shard { index, count }.to_string()).collect();
    if !missing.is_empty() {
        let absent = count - seen.len() as u64;
        let more = if absent > 10 { ", …" } else { "" };
        return Err(Error(format!(
            "missing {absent} of {count} shards: {}{more}",
            missing.join(", ")
        )));
    }
    parts.sort_by_key(|(_, report)| shard(report).index);
    parts.iter_mut().for_each(|(_, report)| report.count_beside(u64::saturating_sub));
    let whole = parts.into_iter().map(|(_, report)| report).reduce(add);
    let mut whole = Report { shard: None, ..whole.expect("there is a first report") };
    whole.count_beside(u64::saturating_add);
    Ok(whole.concluded())
}

/// What must be the same in every shard.
fn identity(report: &Report) -> [(&'static str, String); 10] {
    let plan = &report.plan;
    let number = |n: Option<u64>| n.map_or("none".into(), |n| n.to_string());
    let digests = report.fingerprint.as_deref().and_then(|both| both.split_once('-'));
    let (generator, rules) = digests.unwrap_or(("unknown", "unknown"));
    [
        ("version", report.version.clone()),
        ("source", plan.source.clone()),
        ("seed", report.seed.to_string()),
        ("size", number(plan.size.map(|size| size as u64))),
        ("samples", number(plan.total)),
        ("fuel", number(plan.fuel)),
        ("laws", plan.laws.clone()),
        ("calculus", plan.calculus.clone()),
        ("the rules", rules.into()),
        ("the generator", generator.into()),
    ]
}

/// `later` is the next shard, so `whole` has the first sample of any law that both broke.
fn add(mut whole: Report, later: Report) -> Report {
    for (total, count) in [
        (&mut whole.drawn, later.drawn),
        (&mut whole.samples, later.samples),
        (&mut whole.steps, later.steps),
        (&mut whole.skipped, later.skipped),
        (&mut whole.undecided_samples, later.undecided_samples),
        (&mut whole.dropped_answers, later.dropped_answers),
        (&mut whole.rechecks_given_up, later.rechecks_given_up),
    ] {
        *total = total.saturating_add(count);
    }
    for (totals, counts) in [
        (&mut whole.outcomes, later.outcomes),
        (&mut whole.laws, later.laws),
        (&mut whole.laws_beside, later.laws_beside),
        (&mut whole.rules, later.rules),
        (&mut whole.samples_by_rule, later.samples_by_rule),
        (&mut whole.neighbours, later.neighbours),
        (&mut whole.undecided, later.undecided),
        (&mut whole.undecided_instances, later.undecided_instances),
    ] {
        add_by_key(totals, counts);
    }
    add_up(&mut whole.size_histogram, later.size_histogram.into_iter());
    add_up(&mut whole.step_histogram, later.step_histogram.into_iter());
    for violation in later.violations {
        match whole.violations.iter_mut().find(|known| known.law == violation.law) {
            Some(known) => known.count = known.count.saturating_add(violation.count),
            None => whole.violations.push(violation),
        }
    }
    whole.unmet.retain(|lemma, _| later.unmet.contains_key(lemma));
    whole.sort_violations();
    whole.cut_off.extend(later.cut_off);
    whole.cut_off.truncate(super::tally::MOST_NOTES);
    whole.out_of_time |= later.out_of_time;
    whole.failed_fast |= later.failed_fast;
    whole.threads = whole.threads.saturating_add(later.threads);
    whole.seconds = whole.seconds.max(later.seconds);
    whole.check_seconds += later.check_seconds;
    whole
}
