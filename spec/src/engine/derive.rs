//! Answering a goal: from a table, from the memo, or by trying every rule.
//!
//! A lookup is inlined into the premise that asks. Deriving and storing an answer is one call.
//! A debug build inlines nothing, since it would give every rule its own part of a huge frame.

use super::added::with_added;
use super::memo::Remembered;
use super::recursion::deeper;
use super::remember::{Goal, remembered};
use super::{Answers, Calculus, Cx, Judgment, Show};

pub(super) type Of<'a, J> = Answers<'a, <J as Judgment>::Answer<'a>>;

/// A judgment whose answers the memo has a place for.
pub(crate) trait Memoized: Judgment + Sized {
    fn remembered<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        goal: Goal<'_, 'a, Self::Answer<'a>>,
    ) -> Of<'a, Self>;
}

impl<J: Judgment> Memoized for J
where
    for<'a> J::Answer<'a>: Remembered<'a>,
{
    fn remembered<'a, C: Calculus>(cx: &Cx<'a, C>, goal: Goal<'_, 'a, J::Answer<'a>>) -> Of<'a, J> {
        remembered(cx, goal)
    }
}

/// How the engine answers a judgment. It changes the speed, and never the answers.
pub(crate) trait Table: Memoized {
    /// Whether the paper's rules for it are so small that they are inlined into their callers.
    const SMALL: bool = false;

    /// Whether its goals may be remembered, and whether its answers may hold unknowns.
    const IS_REMEMBERED: bool = true;
    const GUESSES: bool = false;

    /// The answers, if they are known already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(_: &Cx<'a, C>, _: Self::Inputs<'a>) -> Option<Of<'a, Self>> {
        None
    }

    /// Tries every rule, and keeps what is worth keeping.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Of<'a, Self> {
        solve::<Self, C>(cx, inputs)
    }

    /// Hands each answer to the next premise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stream<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        inputs: Self::Inputs<'a>,
        mut emit: impl FnMut(Self::Answer<'a>),
    ) {
        for answer in ask::<Self, C>(cx, inputs) {
            emit(answer);
        }
    }
}

/// The answers of a judgment.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ask<'a, J: Table, C: Calculus>(cx: &Cx<'a, C>, inputs: J::Inputs<'a>) -> Of<'a, J> {
    match J::recall(cx, inputs) {
        Some(known) => known,
        None if const { J::SMALL } && cx.is_unchanged::<J>() => by_the_paper::<J, C>(cx, inputs),
        None => J::derive(cx, inputs),
    }
}

/// The body of [`Judgment::derive`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn derive<'a, J: Table, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Of<'a, J> {
    if !cx.memo.spend() {
        return remembering::<J, C>(cx, inputs);
    } else if !cx.depth.enter() {
        return deeper::<J, C>(cx, inputs);
    }
    let answers = J::learn(cx, inputs);
    cx.depth.leave();
    answers
}

/// Tries every rule of a judgment, the calculus's own included.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn solve<'a, J: Judgment, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    cx.record(move |recorder| recorder.enter(J::INFO.notation, inputs));
    let answers = with_added::<J, C>(cx, inputs, by_the_paper::<J, C>(cx, inputs));
    let holds = answers.holds();
    cx.record(move |recorder| recorder.leave(holds));
    answers
}

/// The answers of those of the paper's rules that run.
#[cfg_attr(not(debug_assertions), inline(always))]
fn by_the_paper<'a, J: Judgment, C: Calculus>(cx: &Cx<'a, C>, inputs: J::Inputs<'a>) -> Of<'a, J> {
    let mut answers = Answers::NONE;
    J::rules(
        cx,
        inputs,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |answer| answers.insert(cx.arena(), answer),
    );
    answers
}

/// Derives a goal for which `Memo::spend` had nothing left.
#[cold]
#[inline(never)]
fn remembering<'a, J: Table, C: Calculus>(cx: &Cx<'a, C>, inputs: J::Inputs<'a>) -> Of<'a, J> {
    let mut parts = Vec::new();
    inputs.show(&mut parts);
    let judgment = J::IS_REMEMBERED.then_some(J::FIRST_RULE);
    J::remembered(
        cx,
        Goal { judgment, parts: &parts, guesses: J::GUESSES, derive: &|| J::derive(cx, inputs) },
    )
}
