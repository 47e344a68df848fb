//! The abstract machine and the spec give a program the same type and the same result, down to
//! the polarity of blame.

use super::explain::block;
use super::{Law, Trial};
use crate::machine::evaluate;
use crate::notation::Phrase;
use crate::semantics::{Ending, Semantics, Syntax};
use std::fmt::Display;

/// The machine knows only the paper's forms.
pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    program: S::Term,
    ty: Option<S::Term>,
    ending: Ending<S::Term>,
) {
    // The machine's fuel goes further, so after a timeout only the types can be compared.
    let timeout = ending == Ending::Timeout;
    let fuel = if timeout { 0 } else { trial.options.fuel };
    if trial.wants(Law::Machine)
        && let Some(program) = program.paper().and_then(Phrase::get)
        && let Ok(reply) = evaluate(s.arena(), program, fuel, &trial.options.limits)
    {
        let agrees =
            timeout || ending.outcome().is_some_and(|outcome| reply.result.agrees_with(outcome));
        trial.check(s, Law::Machine, agrees && reply.ty.map(|ty| s.adopt(ty)) == ty, || {
            format!(
                "the rules{} give{}but the machine{} gives{}",
                at(ty),
                block(ending),
                at(reply.ty),
                block(reply.result)
            )
        });
    }
}

fn at(ty: Option<impl Display>) -> String {
    ty.map_or(String::new(), |ty| format!(", at type {ty},"))
}
