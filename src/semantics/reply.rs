//! The reply that the rules give to a request.

use super::generic::Generic;
use super::stepping::start;
use super::{Ending, Engine, Needs, Observer, Semantics, Setting, Start, Step, Syntax};
use crate::spec::{Calculus, Cx, Limit, Limits, MetaTerm};
use crate::wire::Reply;
use metagtlc_rules::stack::with_room_if_unoptimized;
use std::ops::ControlFlow::{self, Continue};

/// A reply leaves `rules` out past this many steps, so that its line stays readable.
const MOST_RULES: usize = 1_000_000;

/// Types, compiles and runs a program by the rules of a calculus.
///
/// If a rule file gives the result or the type a form of its own, that is [`Limit::OwnSyntax`]. A
/// compiled term with such a form is left out.
pub fn evaluate<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let Some(engine) = Generic::if_needed(Cx::calculus(cx).as_variant()) else {
        return reply(cx, program, fuel, limits);
    };
    let memory = engine.memory();
    let session = engine.open(&memory, &Setting { limits: *limits, fuel, ..Setting::default() });
    Ok(reply(&session, program, fuel, limits)?.copy(Cx::arena(cx)))
}

fn reply<'a, S: Semantics<'a>>(
    s: &S,
    program: &'a MetaTerm<'a>,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let started = start(s, s.empty(), s.adopt(program))?;
    let ty = started
        .ty
        .map(|ty| ty.paper().and_then(|ty| ty.get()).ok_or(Limit::OwnSyntax))
        .transpose()?;
    let compiled = started.term.filter(|_| ty.is_some());
    let mut rules = Rules(Vec::new());
    let ending = match compiled {
        Some(term) => {
            with_room_if_unoptimized(|| s.run(Start::untyped(term, fuel, *limits), &mut rules))?
                .ending()
        }
        None if ty.is_some() => Ending::Stuck,
        None => Ending::IllTyped,
    };
    Ok(Reply {
        result: ending.outcome().ok_or(Limit::OwnSyntax)?,
        ty,
        compiled: compiled.and_then(|term| term.paper()?.get()),
        rules: Some(rules.0).filter(|all| compiled.is_some() && all.len() <= MOST_RULES),
    })
}

struct Rules(Vec<&'static str>);

impl Observer for Rules {
    fn needs(&self) -> Needs {
        Needs::OnlyThatItSteps
    }

    fn stepped_locally<'b>(&mut self, s: &impl Semantics<'b>, _: u64) {
        if self.0.len() <= MOST_RULES {
            self.0.extend(s.last_redex().map(|(rule, _)| rule.wire_name.unwrap_or(rule.name)));
        }
    }

    fn stepped<'b, S: Semantics<'b>>(&mut self, s: &S, step: Step<S::Term>) -> ControlFlow<()> {
        self.stepped_locally(s, step.number);
        Continue(())
    }
}
