//! Running a rule from a file, with the bookkeeping that the macro does for a rule in Rust.

use super::pattern::{Ask, MOST_VARIABLES, Pattern, Slots, build_all, match_all};
use super::values::{Constructor, Value, Values};
use crate::spec::{Cx, Variant};

/// A rule whose premises are in an order that can be run.
pub(super) struct CompiledRule {
    /// The outermost constructor that each input must have, which turns most goals away.
    pub(super) guard: [Option<Constructor>; 3],
    pub(super) inputs: Vec<Pattern>,
    pub(super) premises: Vec<Premise>,
    pub(super) answers: Vec<Pattern>,
    pub(super) is_redex: bool,
}

pub(super) struct Premise {
    pub(super) ask: Ask,
    pub(super) inputs: Vec<Pattern>,
    pub(super) answers: Vec<Pattern>,
    pub(super) negated: bool,
}

/// The rules of one judgment.
pub(super) struct Interpreter(pub(super) Vec<CompiledRule>);

impl Interpreter {
    /// Gives `fire` each answer, with its rule's number and whether that reduces a redex.
    pub(super) fn conclude<'a>(
        &self,
        cx: &Cx<'a, Variant>,
        inputs: Values<'a>,
        first: usize,
        fire: &mut dyn FnMut(usize, bool, Values<'a>),
    ) {
        let found = inputs.map(Value::constructor);
        let mut slots = None;
        for (rule, compiled) in (first..).zip(&self.0) {
            if !cx.runs(rule)
                || compiled
                    .guard
                    .iter()
                    .zip(found)
                    .any(|(wanted, found)| wanted.is_some() && *wanted != found)
            {
                continue;
            }
            let slots = slots.get_or_insert([Value::Nothing; MOST_VARIABLES]);
            if match_all(cx, &compiled.inputs, &inputs, slots)
                && let Some(mark) = cx.attempt(rule)
            {
                let mut fired = false;
                meet(cx, &compiled.premises, slots, &mut |slots| {
                    fired = true;
                    fire(rule, compiled.is_redex, build_all(cx, &compiled.answers, slots));
                });
                cx.conclude(fired, mark);
            }
        }
    }
}

/// Calls `then` for each way in which the premises are all met.
fn meet<'a>(
    cx: &Cx<'a, Variant>,
    premises: &[Premise],
    slots: &mut Slots<'a>,
    then: &mut dyn FnMut(&Slots<'a>),
) {
    let Some((premise, later)) = premises.split_first() else { return then(slots) };
    cx.next_premise();
    let mut holds = false;
    (premise.ask)(cx, build_all(cx, &premise.inputs, slots), &mut |answers| {
        if match_all(cx, &premise.answers, &answers, slots) {
            holds = true;
            if !premise.negated {
                meet(cx, later, slots, then);
            }
        }
    });
    if premise.negated && !holds {
        meet(cx, later, slots, then);
    }
}
