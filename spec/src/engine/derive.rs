//! Answering a goal: from a table, from the memo, or by trying every rule.
//!
//! A lookup is inlined into the premise that asks. Deriving and storing an answer is one call.
//! A debug build inlines nothing, since it would give every rule its own part of a huge frame.

use super::added::try_added;
use super::memo::{Entry, MOST_COST, MOST_REPEATS, MOST_UNCACHED, Remembered};
use super::recursion::deeper;
use super::{Answers, Calculus, Cx, Judgment, Limit, Show, Shown};
use std::ptr;

pub(super) type Of<'a, J> = Answers<'a, <J as Judgment>::Answer<'a>>;

/// A judgment whose answers the memo has a place for.
pub(crate) trait Memoized: Judgment + Sized {
    fn with_entry<'a, C: Calculus, T>(
        cx: &Cx<'a, C>,
        key: (usize, usize),
        inputs: &[Shown<'a>],
        action: impl FnOnce(&mut Entry<'a, Self::Answer<'a>>) -> T,
    ) -> T;
}

impl<J: Judgment> Memoized for J
where
    for<'a> J::Answer<'a>: Remembered<'a>,
{
    fn with_entry<'a, C: Calculus, T>(
        cx: &Cx<'a, C>,
        key: (usize, usize),
        inputs: &[Shown<'a>],
        action: impl FnOnce(&mut Entry<'a, J::Answer<'a>>) -> T,
    ) -> T {
        cx.memo.with_entry(key, inputs, action)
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
        None if const { J::SMALL && !C::VARIES } => solve::<J, C>(cx, inputs),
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
    let mut answers = Answers::NONE;
    cx.record(|recorder| recorder.enter(J::INFO.notation, inputs));
    J::rules(
        cx,
        inputs,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |answer| answers.insert(cx.arena(), answer),
    );
    try_added::<J, C>(cx, inputs, |answer| answers.insert(cx.arena(), answer));
    cx.record(|recorder| recorder.leave(answers.holds()));
    answers
}

/// The address of what a goal is about.
fn subject(inputs: &[Shown]) -> Option<usize> {
    inputs.iter().find_map(|part| match *part {
        Shown::Node(node) => Some(node.address()),
        Shown::Coercion(c) => Some(ptr::from_ref(c).addr()),
        Shown::Type(a) => Some(ptr::from_ref(a).addr()),
        _ => None,
    })
}

/// Derives a goal for which `Memo::spend` had nothing left.
#[cold]
#[inline(never)]
fn remembering<'a, J: Table, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    if !cx.memo.is_on {
        cx.depth.cut_off(Limit::Repeats(MOST_UNCACHED));
        return Answers::NONE;
    }
    let derive = || {
        cx.memo.left.set(1);
        J::derive(cx, inputs)
    };
    let mut parts = Vec::new();
    inputs.show(&mut parts);
    let Some(key) = subject(&parts).filter(|_| J::IS_REMEMBERED).map(|at| (J::FIRST_RULE, at))
    else {
        return derive();
    };
    let (known, repeats, cost) = J::with_entry(cx, key, &parts, |entry| {
        entry.repeats = entry.repeats.saturating_add(1);
        (entry.answers.clone(), entry.repeats, entry.cost)
    });
    let before = cx.memo.tally(u64::from(repeats == 1), cost);
    if let Some((answers, search)) = known {
        // It is no longer known how much of the context was read.
        cx.tables.untouched.set(-1);
        cx.arena().overlapped.set(true);
        cx.record(|recorder| recorder.again(search));
        return answers;
    } else if C::VARIES && repeats > MOST_REPEATS {
        cx.depth.cut_off(Limit::Repeats(MOST_REPEATS));
    }
    let answers = derive();
    if !J::GUESSES || !cx.unknowns.any() {
        let mut search = None;
        cx.record(|recorder| search = recorder.latest());
        let cost = cx.memo.tally(0, 0).saturating_sub(before);
        J::with_entry(cx, key, &parts, |entry| {
            entry.answers = Some((answers, search));
            entry.cost = cost.min(MOST_COST);
        });
    }
    answers
}
