//! What a program should give, and the fuel that it is sent with.

use super::{Bounds, Conform};
use crate::definition::dialect;
use crate::machine;
use crate::notation::Written;
use crate::semantics::answer;
use crate::spec::{Arena, Limits, Node, Variant};
use crate::wire::{Dialect, Outcome, Reader, Reply};
use std::sync::Arc;

/// An ordinary program that takes more steps than this is sent as a loop would be, so that a slow
/// implementation is not taken for one that hangs.
const LONGEST_RUN: u64 = 300;
/// The fuel of a loop: enough to reach it, and little enough for a slow implementation.
const LOOP_FUEL: u64 = 100;
/// The most steps that the spec takes on a stretched program, before the machine takes over.
const LONGEST_STEPPED: u64 = 1500;
/// A step can cost the whole term, so this bounds the steps times the nodes.
const STEPPING_EFFORT: u64 = 400_000;
/// The machine counts only calls, so there is no telling how many steps Figure 7 would take.
const AMPLE_FUEL: u64 = 1_000_000_000;

/// How a program's fuel is chosen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fuel {
    /// Far more than it needs, so that it does not matter how steps are counted.
    Ample,
    /// Just what it needs.
    Exact,
    /// Ample, for a stretched program that may make so many calls.
    Long(u64),
    /// What a stored request says.
    Given(u64),
}

/// A request with no `id`.
pub(super) type Body = Arc<str>;

/// A program with its fuel and the right reply.
#[derive(Clone)]
pub(super) struct Question<'a> {
    pub(super) program: Written<'a>,
    pub(super) fuel: u64,
    pub(super) expected: Reply<'a>,
    dialect: Dialect<'a>,
}

impl Question<'_> {
    pub(super) fn is_ill_typed(&self) -> bool {
        self.expected.result == Outcome::IllTyped
    }

    pub(super) fn body(&self) -> Body {
        body(self.dialect, &self.program, self.fuel)
    }
}

pub(super) fn body(dialect: Dialect, program: &Written, fuel: u64) -> Body {
    dialect.fields(&program.clone().into(), fuel).into()
}

pub(super) fn request(id: usize, body: &str) -> String {
    format!(r#"{{"id":{id},{body}}}"#)
}

#[derive(Clone, Copy)]
pub(super) struct Oracle<'a> {
    pub(super) calculus: &'a Variant,
    pub(super) polarity: bool,
    bounds: Bounds,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(test: &'a Conform) -> Self {
        Oracle { calculus: &test.calculus, polarity: test.polarity, bounds: Bounds::of(test.deep) }
    }

    pub(super) fn reader(self, arena: &'a Arena) -> Reader<'a> {
        Reader::new(arena).with_dialect(dialect(self.calculus))
    }

    /// `None` if the program is past the bounds, or grows past them.
    pub(super) fn question(
        self,
        arena: &'a Arena,
        program: &Written<'a>,
        fuel: Fuel,
    ) -> Option<Question<'a>> {
        let mut limits = Limits::default();
        if !matches!(fuel, Fuel::Given(_)) {
            limits.size = if matches!(fuel, Fuel::Long(_)) { self.bounds.nodes } else { 20_000 };
            limits.depth = self.bounds.nesting;
            limits.bits = self.bounds.integer_bits;
        }
        let size = match program {
            Written::Paper(node) => limits.measure(*node).ok()?,
            Written::Tree(_) => program.size(),
        } as u64;
        let dialect = dialect(self.calculus);
        let question =
            |fuel, expected| Some(Question { program: program.clone(), fuel, expected, dialect });
        let most_steps = match fuel {
            Fuel::Given(fuel) => fuel,
            Fuel::Long(_) => (STEPPING_EFFORT / size).min(LONGEST_STEPPED),
            _ => LONGEST_RUN,
        };
        let stepped = most_steps.min(LONGEST_STEPPED);
        let mut expected = answer(self.calculus, arena, program, stepped, &limits).ok()?;
        let steps = expected.rules.as_ref().map_or(0, Vec::len) as u64;
        if expected.result != Outcome::Timeout {
            let fuel = match fuel {
                Fuel::Given(fuel) => fuel,
                Fuel::Exact => steps,
                _ => 1000 + 10 * steps,
            };
            return question(fuel, expected);
        }
        let calls = match fuel {
            Fuel::Long(calls) => calls,
            Fuel::Given(AMPLE_FUEL..) => AMPLE_FUEL / 10,
            Fuel::Given(fuel) => {
                let expected = answer(self.calculus, arena, program, fuel, &limits).ok()?;
                return question(fuel, expected);
            }
            _ => 0,
        };
        let end = self.further(arena, program, calls, &limits)?;
        match end.result {
            Outcome::Timeout => {
                let fuel = LOOP_FUEL.min(stepped);
                expected.rules.iter_mut().for_each(|rules| rules.truncate(fuel as usize));
                question(fuel, expected)
            }
            result => {
                expected.result = result;
                expected.trees.result = end.trees.result;
                expected.rules = None;
                question(AMPLE_FUEL, expected)
            }
        }
    }

    /// Where a long run ends, by the machine if that knows the calculus. `None` past a limit.
    pub(super) fn further(
        self,
        arena: &'a Arena,
        program: &Written<'a>,
        calls: u64,
        limits: &Limits,
    ) -> Option<Reply<'a>> {
        let is_known = self.calculus.is_paper() || self.calculus.name() == "pipeline";
        let reply = match program.meta().filter(|_| is_known) {
            Some(program) => machine::evaluate(arena, program, calls, limits),
            None => answer(self.calculus, arena, program, calls.min(20_000), limits),
        };
        reply.ok().filter(|reply| match reply.result {
            Outcome::Code(code) => limits.measure(Node::from(code)).is_ok(),
            _ => true,
        })
    }
}
