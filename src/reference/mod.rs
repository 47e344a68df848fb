//! The reply that the paper's rules give to a request.

pub(crate) mod stepping;

use crate::spec::definition3_2::{End, Run, Step, Watcher, reduce};
use crate::spec::engine::Needs;
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::{Calculus, CcTerm, Cx, EMPTY, Limit, Limits, MetaTerm, Type};
use crate::wire::{Outcome, Reply};
use metagtlc_rules::stack::with_room_if_unoptimized;
use std::ops::ControlFlow::{self, Continue};

/// A reply leaves `rules` out past this many steps, so that its line stays readable.
const MOST_RULES: usize = 1_000_000;

/// Types, compiles and runs a program by the rules of the spec.
pub fn evaluate<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let ty = meta_type(cx, EMPTY, program).first();
    let compiled = ty.and_then(|_| compile(cx, EMPTY, program).first()).map(|(_, term)| term);
    cx.within_limits()?;
    let Some(term) = compiled else {
        let result = if ty.is_some() { Outcome::Stuck } else { Outcome::IllTyped };
        return Ok(Reply { ty, ..result.into() });
    };
    let mut rules = Rules(Vec::new());
    let result = outcome(&with_room_if_unoptimized(|| reduce(cx, term, fuel, limits, &mut rules))?);
    Ok(Reply { result, ty, compiled, rules: Some(rules.0).filter(|all| all.len() <= MOST_RULES) })
}

/// The result of a program and its number of steps; `None` past a limit.
pub(crate) fn run<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    fuel: u64,
    limits: &Limits,
) -> Option<(Outcome<'a>, u64)> {
    match compile(cx, EMPTY, program).first() {
        Some((_, term)) => {
            reduce(cx, term, fuel, limits, &mut ()).ok().map(|run| (outcome(&run), run.steps))
        }
        None => cx.within_limits().ok().map(|()| (Outcome::IllTyped, 0)),
    }
}

/// How the wire format classifies the end of a run.
pub(crate) fn outcome<'a>(run: &Run<'a>) -> Outcome<'a> {
    let mut term = run.term;
    while let CcTerm::Cast(inner, _) = term {
        term = inner;
    }
    match (run.end, term) {
        (End::Value, CcTerm::Quote(code)) => Outcome::Code(code),
        (End::Value, CcTerm::Const(k)) if matches!(k.ty(), Type::Base(_)) => Outcome::Const(k),
        (End::Value, _) => Outcome::Function,
        (End::Blame(label), _) => Outcome::Blame(label),
        (End::Timeout | End::Stopped, _) => Outcome::Timeout,
        (End::Stuck, _) => Outcome::Stuck,
    }
}

struct Rules(Vec<&'static str>);

impl<'a> Watcher<'a> for Rules {
    fn needs(&self) -> Needs<'a> {
        Needs::Untyped
    }

    fn stepped_locally<C: Calculus>(&mut self, cx: &Cx<'_, C>, _: u64) {
        if self.0.len() <= MOST_RULES {
            self.0.extend(cx.last_redex().map(|(rule, _)| rule.wire_name.unwrap_or(rule.name)));
        }
    }

    fn stepped<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, step: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        self.stepped_locally(cx, step.number);
        Continue(())
    }
}
