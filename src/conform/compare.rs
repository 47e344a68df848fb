//! What the spec answers, and whether a reply agrees with it.

use super::Kind;
use crate::spec::{Arena, CcTerm, Coercion, Cx, Limits, MetaTerm, Node, Paper, Shape};
use crate::wire::{Outcome, Reply};
use crate::{machine, reference};

/// A program that takes more steps than this is sent as a loop would be, so that a slow
/// implementation is not taken for one that hangs.
const LONGEST_RUN: u64 = 300;
/// The fuel of a loop: enough to reach it, and little enough for a slow implementation.
const LOOP_FUEL: u64 = 100;

/// A program with its fuel and the right reply.
pub(super) struct Question<'a> {
    pub(super) program: &'a MetaTerm<'a>,
    pub(super) fuel: u64,
    pub(super) expected: Reply<'a>,
}

/// Programs stay within what any implementation can be asked to hold: Python, for one, neither
/// recurses 1,000 deep nor prints an integer of 15,000 bits.
fn modest_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.size, limits.depth, limits.bits) = (20_000, 150, 4096);
    limits
}

impl<'a> Question<'a> {
    /// `None` if the program runs away. The fuel is far more than a program that ends needs, so
    /// that it does not matter how steps are counted, unless it is to be `exact`.
    pub(super) fn new(arena: &'a Arena, program: &'a MetaTerm<'a>, exact: bool) -> Option<Self> {
        let (cx, limits) = (Cx::new(arena, &Paper), modest_limits());
        let mut expected = reference::evaluate(&cx, program, LONGEST_RUN, &limits).ok()?;
        let fuel = match (expected.result, &mut expected.rules) {
            (Outcome::Timeout, Some(rules)) => {
                rules.truncate(LOOP_FUEL as usize);
                LOOP_FUEL
            }
            (_, Some(rules)) if exact => rules.len() as u64,
            (_, rules) => 1000 + 10 * rules.as_ref().map_or(0, Vec::len) as u64,
        };
        Some(Question { program, fuel, expected })
    }

    /// The first way in which a reply is wrong.
    pub(super) fn fault(
        &self,
        arena: &'a Arena,
        actual: &Reply<'a>,
        polarity: bool,
    ) -> Option<Kind> {
        let expected = &self.expected;
        let timed_out = expected.result == Outcome::Timeout;
        let result = match actual.result {
            // It may have gone further on its fuel, so see where the program really ends.
            result if timed_out && result != Outcome::Timeout => {
                machine::evaluate(arena, self.program, 1_000_000, &Limits::default()).ok()?.result
            }
            _ => expected.result,
        };
        let same_result = match (result, actual.result) {
            (Outcome::Blame(l), Outcome::Blame(m)) if !polarity => l.positive() == m.positive(),
            (result, actual) => result.agrees_with(actual),
        };
        let signless = |term: &'a CcTerm<'a>| {
            if polarity { term.into() } else { unsigned(arena, term.into()) }
        };
        let rules = expected.rules.as_ref().zip(actual.rules.as_ref());
        let checks =
            [
                (Kind::WrongResult, same_result),
                (Kind::WrongType, expected.ty.zip(actual.ty).is_none_or(|(a, b)| a == b)),
                (
                    Kind::WrongCompiled,
                    expected
                        .compiled
                        .zip(actual.compiled)
                        .is_none_or(|(m, n)| signless(m).alpha_eq(signless(n))),
                ),
                (
                    Kind::WrongRules,
                    rules.is_none_or(|(right, given)| {
                        if timed_out { given.starts_with(right) } else { given == right }
                    }),
                ),
            ];
        checks.into_iter().find(|(_, agrees)| !agrees).map(|(kind, _)| kind)
    }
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
