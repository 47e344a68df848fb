//! A trial from start to end, whatever the rules do on the way: they may panic, or never end.

use super::{Law, Trial, neighbours, subject};
use crate::spec::{Calculus, Cx, Limit, Node};
use crate::stack::catching;

pub(super) fn run_guarded<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    with_neighbours: bool,
) {
    let ended = catching(|| {
        trial.verdict.outcome = Some(subject::check(trial, cx));
        trial.verdict.steps = trial.steps.unwrap_or(0);
        if let Node::Meta(program) = trial.subject
            && with_neighbours
        {
            trial.verdict.neighbours = neighbours::check(trial, cx, program);
        }
    });
    (trial.under, trial.counting) = (None, true);
    trial.verdict.dropped_answers = cx.dropped_answers();
    let mut fault = ended.err();
    // Once a derivation is cut off, every judgment fails, so what the laws saw means nothing.
    if let Err(limit @ (Limit::Endless { .. } | Limit::Repeats(_))) = cx.within_limits() {
        trial.verdict.outcome = Some(Err(limit));
        trial.verdict.breaches.clear();
        trial.explanations.clear();
        fault = matches!(limit, Limit::Endless { .. }).then(|| limit.to_string());
    }
    trial.check(Law::NoPanic, fault.is_none(), || fault.clone().unwrap_or_default());
}
