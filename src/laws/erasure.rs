//! Where metaevaluation gives code, evaluating with no types or casts gives the same code.

use super::explain::block;
use super::{Evaluated, Law, Trial};
use crate::machine::{Options, execute};
use crate::notation::Phrase;
use crate::semantics::{Ending, Semantics, Syntax};

/// The machine knows only the paper's forms.
pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, typed: &Evaluated<S::Term>) {
    let options = Options {
        fuel: trial.options.fuel,
        limits: &trial.options.limits,
        typed: false,
        seek_loop: false,
    };
    if trial.wants(Law::Erasure)
        && let Ending::Code(_) = typed.ending
        && let Some(program) = typed.program.paper().and_then(Phrase::get)
        && let Ok(run) = execute(s.arena(), program, options)
    {
        let erased = run.end.outcome();
        let holds = typed.ending.outcome().is_some_and(|outcome| erased.agrees_with(outcome));
        trial.check(s, Law::Erasure, holds, || {
            format!("it gives{}but with no types or casts{}", block(typed.ending), block(erased))
        });
    }
}
