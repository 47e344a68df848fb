//! The engine's tables and shortcuts change no verdict.

use super::guarded::run_guarded;
use super::{Law, Options, Trial, Verdict};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus, CcTerm, Cx, Limit, Node};
use crate::text::{count, excerpt};
use metagtlc_rules::stack::with_room_if_unoptimized;

/// With nothing cached, each step costs the whole term. So a run gets so many nodes times steps.
const EFFORT: u64 = 1_000_000;

/// Outside a numbered run, one subject in so many is checked again.
const SHARE: u8 = 32;

/// Which caches a check uses.
#[derive(Clone, Copy)]
enum Caches {
    All,
    /// Only the two that keep a search from taking exponential time.
    Memos,
    None,
}

/// Runs a trial, and if its options say so, checks that it goes the same with nothing cached.
pub(super) fn run_and_recheck<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    with_neighbours: bool,
) {
    let by_hash = |trial: &mut Trial| {
        trial.options.laws.single_out_tables() || trial.bytes(4, 0)[0].is_multiple_of(SHARE)
    };
    let is_rechecked = trial.options.recheck.unwrap_or_else(|| by_hash(trial));
    with_room_if_unoptimized(|| run_guarded(trial, cx, with_neighbours));
    if !is_rechecked || trial.verdict.breaks(Law::NoPanic) {
        return;
    }
    let (first, beside, options) = (trial.first_subject, trial.beside, trial.options);
    let compare = |caches| {
        with_room_if_unoptimized(|| {
            difference(cx, (first, beside), options, with_neighbours, caches)
        })
    };
    // With the memos on a difference is still a violation, but agreement is no pass.
    match compare(Caches::None).or_else(|| compare(Caches::Memos).filter(Option::is_some)) {
        Some(found) => {
            let (subject, why) = found.unzip();
            trial.subject = subject.unwrap_or(first);
            trial.check(Law::Tables, why.is_none(), || why.unwrap_or_default());
        }
        None => trial.verdict.recheck_gave_up = true,
    }
}

/// How checking with all the caches differs from checking with fewer, if it does. `None` if either
/// check gave up.
fn difference<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (subject, beside): (Node<'a>, Option<&'a CcTerm<'a>>),
    options: &Options,
    with_neighbours: bool,
    fewer: Caches,
) -> Option<Option<(Node<'a>, String)>> {
    let fuel = options.fuel.min(EFFORT / subject.size() as u64 + 1);
    let options = Options { fuel, ..*options };
    // Each check has an arena of its own, since one with no caches leaves megabytes of garbage.
    let arenas = [(); 4].map(|()| Arena::new());
    let again = |on: bool, explaining: bool| {
        let arena = &arenas[usize::from(on) + 2 * usize::from(explaining)];
        let (mut trial, cx) = (Trial::new(subject, &options), Cx::new(arena, cx.calculus()));
        let cx = match if on { Caches::All } else { fewer } {
            Caches::All => cx,
            Caches::Memos => cx.with_tables(false),
            Caches::None => cx.uncached(),
        };
        (trial.explaining, trial.beside) = (explaining, beside);
        run_guarded(&mut trial, &cx, with_neighbours);
        trial
    };
    let ended = |on| {
        let verdict = again(on, false).verdict;
        let gave_up = matches!(verdict.outcome, Some(Err(Limit::Repeats(_))));
        (!gave_up && !interrupt::is_requested()).then_some(verdict)
    };
    let (without, with) = (ended(false)?, ended(true)?);
    if summary(&with) == summary(&without) {
        return Some(None);
    }
    let only = |these: &Verdict, others: &Verdict| {
        these.breaches.iter().position(|breach| !others.breaks(breach.law))
    };
    for (on, these, others) in [(false, &without, &with), (true, &with, &without)] {
        if let Some(at) = only(these, others) {
            let (breach, why) =
                (these.breaches[at], again(on, true).explanations.into_iter().nth(at)?);
            let tables = if on { "on" } else { "off" };
            let why = format!("it breaks {} only with the tables {tables}: {why}", breach.law);
            return Some(Some((breach.subject.copy(cx.arena()), why)));
        }
    }
    let why = format!("with the tables on {}, and with them off {}", told(&with), told(&without));
    Some(Some((subject, why)))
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
