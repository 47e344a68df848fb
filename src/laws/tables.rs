//! The engine's tables and shortcuts change no verdict.

use super::conduct::conduct;
use super::{Law, Options, Trial, Verdict};
use crate::spec::{Calculus, Cx, Limit, Node};
use crate::stack::with_room_if_unoptimized;
use crate::text::{count, excerpt};

/// With nothing cached, each step costs the whole term. So a run gets so many nodes times steps.
const EFFORT: u64 = 1_000_000;

/// Conducts a trial, and if its options say so, checks that it goes the same with nothing cached.
pub(super) fn conduct_and_recheck<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    with_neighbours: bool,
) {
    with_room_if_unoptimized(|| conduct(trial, cx, with_neighbours));
    if trial.options.recheck && !trial.verdict.breaks(Law::NoPanic) {
        let (subject, why) =
            difference(cx, trial.first_subject, trial.options, with_neighbours).unzip();
        trial.subject = subject.unwrap_or(trial.first_subject);
        trial.check(Law::Tables, why.is_none(), || why.unwrap_or_default());
    }
}

/// How checking with the tables on differs from checking with them off, if it does.
fn difference<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    subject: Node<'a>,
    options: &Options,
    with_neighbours: bool,
) -> Option<(Node<'a>, String)> {
    let fuel = options.fuel.min(EFFORT / subject.size() as u64 + 1);
    let options = Options { fuel, ..*options };
    let again = |on, explaining| {
        let mut trial = Trial::new(subject, &options);
        trial.explaining = explaining;
        conduct(&mut trial, &Cx::new(cx.arena(), cx.calculus()).with_tables(on), with_neighbours);
        trial
    };
    let [with, without] = [true, false].map(|on| again(on, false).verdict);
    let gave_up = |verdict: &Verdict| matches!(verdict.outcome, Some(Err(Limit::Repeats(_))));
    if summary(&with) == summary(&without) || gave_up(&with) || gave_up(&without) {
        return None;
    }
    let only = |these: &Verdict<'a>, others: &Verdict<'a>| {
        these.breaches.iter().position(|breach| !others.breaks(breach.law))
    };
    for (on, these, others) in [(false, &without, &with), (true, &with, &without)] {
        if let Some(at) = only(these, others) {
            let (breach, why) = (these.breaches[at], again(on, true).explanations.swap_remove(at));
            let tables = if on { "on" } else { "off" };
            return Some((
                breach.subject,
                format!("it breaks {} only with the tables {tables}: {why}", breach.law),
            ));
        }
    }
    Some((
        subject,
        format!("with the tables on {}, and with them off {}", told(&with), told(&without)),
    ))
}

fn summary<'a>(verdict: &Verdict<'a>) -> impl PartialEq + use<'a> {
    let broken: Vec<_> = verdict.breaches.iter().map(|breach| breach.law).collect();
    (verdict.outcome, verdict.steps, verdict.checks, broken)
}

fn told(verdict: &Verdict) -> String {
    let outcome = match verdict.outcome {
        Some(Ok(outcome)) => excerpt(outcome, 200),
        Some(Err(limit)) => limit.to_string(),
        None => "a panic".into(),
    };
    let checks = Law::ALL.iter().map(|law| verdict.checks(*law)).sum();
    format!(
        "it gives {outcome} after {} and {}",
        count(verdict.steps, "step"),
        count(checks, "check")
    )
}
