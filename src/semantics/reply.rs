//! The reply that the rules give to a request.

use super::generic::Generic;
use super::stepping::start;
use super::syntax::alpha_eq;
use super::{Ending, Engine, Needs, Observer, Semantics, Setting, Start, Step, Syntax};
use crate::definition::dialect;
use crate::notation::Written;
use crate::spec::{Arena, Calculus, Cx, Limit, Limits, MetaTerm, Paper, Variant};
use crate::wire::{Outcome, Reply, Trees};
use metagtlc_rules::Term;
use metagtlc_rules::stack::with_room_if_unoptimized;
use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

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
    let calculus = Cx::calculus(cx).as_variant();
    if Generic::if_needed(calculus).is_none() {
        return reply(cx, cx.adopt(program), fuel, limits);
    }
    let reply = answer(calculus, Cx::arena(cx), &program.into(), fuel, limits)?;
    if reply.trees.result.is_some() || reply.trees.ty.is_some() {
        return Err(Limit::OwnSyntax);
    }
    Ok(Reply { trees: Trees::default(), ..reply })
}

/// The same for a program of any syntax, whose reply may have any.
pub(crate) fn answer<'a>(
    calculus: &'a Variant,
    arena: &'a Arena,
    program: &Written<'a>,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let Some(engine) = Generic::if_needed(calculus) else {
        let program = program.meta().ok_or(Limit::OwnSyntax)?;
        return if calculus.is_paper() {
            evaluate(&Cx::new(arena, &Paper), program, fuel, limits)
        } else {
            evaluate(&Cx::new(arena, calculus), program, fuel, limits)
        };
    };
    let memory = engine.memory();
    let session = engine.open(&memory, &Setting { limits: *limits, fuel, ..Setting::default() });
    let (_, program) = session.adopt_subject(&program.clone().into()).ok_or(Limit::OwnSyntax)?;
    Ok(reply(&session, program, fuel, limits)?.copy(arena))
}

fn reply<'a, S: Semantics<'a>>(
    s: &S,
    program: S::Term,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let started = start(s, s.empty(), program)?;
    let compiled = started.term.filter(|_| started.ty.is_some());
    let mut rules = Rules(Vec::new());
    let ending = match compiled {
        Some(term) => {
            with_room_if_unoptimized(|| s.run(Start::untyped(term, fuel, *limits), &mut rules))?
                .ending()
        }
        None if started.ty.is_some() => Ending::Stuck,
        None => Ending::IllTyped,
    };
    let tree = |part: S::Term| {
        part.measure(limits)?;
        match part.written() {
            Written::Tree(tree) => Ok(dialect(s.calculus()).with_json(Arc::unwrap_or_clone(tree))),
            Written::Paper(_) => Err(Limit::OwnSyntax),
        }
    };
    let mut reply = Reply::from(ending.outcome().unwrap_or(Outcome::Stuck));
    if let (None, Ending::Code(value) | Ending::Const(value)) = (ending.outcome(), ending) {
        reply = reply.with_result(tree(value)?);
    }
    reply.ty = started.ty.and_then(|ty| ty.paper()?.get());
    reply.trees.ty = started.ty.filter(|_| reply.ty.is_none()).map(tree).transpose()?;
    reply.compiled = compiled.and_then(|term| term.paper()?.get());
    reply.trees.compiled = compiled.filter(|_| reply.compiled.is_none()).map(tree).transpose()?;
    reply.rules = Some(rules.0).filter(|all| compiled.is_some() && all.len() <= MOST_RULES);
    Ok(reply)
}

/// Whether two trees are equal up to the names of bound variables.
pub(crate) fn trees_agree(calculus: &Variant, one: &Term, other: &Term) -> bool {
    let memory = Generic::of(calculus).memory();
    let session = &memory;
    session.adopt_tree(one).zip(session.adopt_tree(other)).is_some_and(|(m, n)| alpha_eq(m, n))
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
