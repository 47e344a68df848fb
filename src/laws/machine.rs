//! The abstract machine and the spec give a program the same type and the same result, down to
//! the polarity of blame.

use super::explain::block;
use super::{Law, Trial};
use crate::machine::evaluate;
use crate::spec::{Calculus, Cx, MetaTerm, Type};
use crate::wire::Outcome;

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    ty: Option<&'a Type<'a>>,
    outcome: Outcome<'a>,
) {
    // The machine's fuel goes further, so after a timeout only the types can be compared.
    let timeout = outcome == Outcome::Timeout;
    let fuel = if timeout { 0 } else { trial.options.fuel };
    if trial.wants(Law::Machine)
        && let Ok(reply) = evaluate(cx.arena(), program, fuel, &trial.options.limits)
    {
        let holds = reply.ty == ty && (timeout || reply.result.agrees_with(outcome));
        trial.check(Law::Machine, holds, || {
            let at = |ty: Option<&Type>| ty.map_or(String::new(), |ty| format!(", at type {ty},"));
            let (spec, machine) = (block(outcome), block(reply.result));
            format!("the rules{} give{spec}but the machine{} gives{machine}", at(ty), at(reply.ty))
        });
    }
}
