//! Whether a reply agrees with the right one.

use super::Kind;
use super::oracle::{Oracle, Question};
use crate::spec::{Arena, CcTerm, Coercion, Limits, Node, Shape};
use crate::wire::{Outcome, Reply};

pub(super) enum Comparison {
    Agrees,
    /// The first way in which the reply is wrong.
    Differs(Kind),
    /// The reply goes further than the model can follow.
    Unknown,
}

pub(super) fn compare<'a>(
    oracle: Oracle<'a>,
    arena: &'a Arena,
    question: &Question<'a>,
    actual: &Reply<'a>,
) -> Comparison {
    let (expected, polarity) = (&question.expected, oracle.polarity);
    let timed_out = expected.result == Outcome::Timeout;
    let mut result = expected.result;
    // It may have gone further on its fuel, so see where the program really ends.
    if timed_out && actual.result != Outcome::Timeout {
        match oracle.further(arena, question.program, 1_000_000, &Limits::default()) {
            Some(end) => result = end,
            None => return Comparison::Unknown,
        }
    }
    let same_result = match (result, actual.result) {
        (Outcome::Blame(l), Outcome::Blame(m)) if !polarity => l.positive() == m.positive(),
        (result, actual) => result.agrees_with(actual),
    };
    let signless =
        |term: &'a CcTerm<'a>| if polarity { term.into() } else { unsigned(arena, term.into()) };
    let compiled = expected.compiled.zip(actual.compiled);
    let same_rules = |(right, given): (&Vec<_>, &Vec<_>)| {
        if timed_out { given.starts_with(right) } else { given == right }
    };
    let checks = [
        (Kind::WrongResult, same_result),
        (Kind::WrongType, expected.ty.zip(actual.ty).is_none_or(|(a, b)| a == b)),
        (Kind::WrongCompiled, compiled.is_none_or(|(m, n)| signless(m).alpha_eq(signless(n)))),
        (
            Kind::WrongRules,
            expected.rules.as_ref().zip(actual.rules.as_ref()).is_none_or(same_rules),
        ),
    ];
    let failed = checks.into_iter().find(|(_, agrees)| !agrees);
    failed.map_or(Comparison::Agrees, |(kind, _)| Comparison::Differs(kind))
}

fn unsigned<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
    fn coercion<'a>(arena: &'a Arena, c: &'a Coercion<'a>) -> &'a Coercion<'a> {
        arena.alloc(match *c {
            Coercion::Proj(label, g) => Coercion::Proj(label.positive(), g),
            Coercion::CodeProj(label, t) => Coercion::CodeProj(label.positive(), t),
            Coercion::Arrow(c, d) => Coercion::Arrow(coercion(arena, c), coercion(arena, d)),
            Coercion::Seq(c, d) => Coercion::Seq(coercion(arena, c), coercion(arena, d)),
            _ => return c,
        })
    }
    node.with_shape(
        arena,
        match node.shape().map(|child| unsigned(arena, child)) {
            Shape::Cast(m, c) => Shape::Cast(m, coercion(arena, c)),
            shape => shape,
        },
    )
}
