//! Where metaevaluation gives code, evaluating with no types or casts gives the same code.

use super::explain::block;
use super::{Evaluated, Law, Trial};
use crate::machine::{Options, execute};
use crate::spec::{Calculus, Cx};
use crate::wire::Outcome;

pub(super) fn check<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, typed: &Evaluated<'a>) {
    let (fuel, limits) = (trial.options.fuel, &trial.options.limits);
    let options = Options { fuel, limits, typed: false, seek_loop: false };
    if trial.wants(Law::Erasure)
        && matches!(typed.outcome, Outcome::Code(_))
        && let Ok(run) = execute(cx.arena(), typed.program, options)
    {
        let erased = run.end.outcome();
        trial.check(Law::Erasure, erased.agrees_with(typed.outcome), || {
            format!("it gives{}but with no types or casts{}", block(typed.outcome), block(erased))
        });
    }
}
