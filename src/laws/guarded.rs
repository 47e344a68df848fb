//! A sample from start to end, whatever the rules do on the way: they may panic, or never end.

use super::findings::Fate;
use super::{Law, Options, Trial, neighbours, subject};
use crate::notation::Subject;
use crate::sampling::Sample;
use crate::semantics::Semantics;
use crate::spec::Limit;
use crate::stack::catching;
use metagtlc_rules::stack::with_room_if_unoptimized;

pub(super) fn check<'a, 'o, S: Semantics<'a>>(
    s: &S,
    own: &Subject<'a>,
    sample: &Sample<'a>,
    options: &'o Options,
) -> (Fate<S::Term>, Trial<'a, 'o>) {
    let mut trial = Trial::new(own.clone(), options);
    let mut fate = Fate::Panic;
    let mut check_all = || {
        fate = subject::check(&mut trial, s);
        trial.findings.steps.get_or_insert(0);
        if !options.alone {
            neighbours::check(&mut trial, s, &sample.beside);
        }
    };
    let mut fault = catching(|| with_room_if_unoptimized(&mut check_all)).err();
    trial.under = None;
    trial.counting = true;
    trial.findings.dropped_answers = s.dropped_answers();
    let in_instances = trial.findings.instances.iter().filter_map(|instance| instance.undecided);
    let mut limits = s.within_limits().err().into_iter().chain(in_instances);
    if let Some(limit) = limits.find(|limit| matches!(limit, Limit::Endless { .. })) {
        fate = Fate::CutOff(limit);
        fault = Some(limit.to_string());
    }
    trial.record(Law::NoPanic, fault.is_none(), || fault.clone().unwrap_or_default());
    (fate, trial)
}
