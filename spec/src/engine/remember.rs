//! Answering a goal by way of the memo. It is compiled for each type of answer, not each judgment.

use super::memo::{MOST_COST, MOST_REPEATS, MOST_UNCACHED, Remembered};
use super::{Answers, Calculus, Cx, Limit, Shown};
use std::ptr;

pub(crate) struct Goal<'g, 'a, T> {
    /// The number of its judgment, if that may be remembered.
    pub(super) judgment: Option<usize>,
    pub(super) parts: &'g [Shown<'a>],
    /// Whether its answers may hold unknowns.
    pub(super) guesses: bool,
    pub(super) derive: &'g dyn Fn() -> Answers<'a, T>,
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

#[inline(never)]
pub(super) fn remembered<'a, T: Remembered<'a> + Copy + PartialEq, C: Calculus>(
    cx: &Cx<'a, C>,
    Goal { judgment, parts, guesses, derive }: Goal<'_, 'a, T>,
) -> Answers<'a, T> {
    if !cx.memo.is_on {
        cx.depth.cut_off(Limit::Repeats(MOST_UNCACHED));
        return Answers::NONE;
    }
    let derive = || {
        cx.memo.left.set(1);
        derive()
    };
    let Some(key) = judgment.zip(subject(parts)) else { return derive() };
    let (known, repeats, cost) = cx.memo.with_entry::<T, _>(key, parts, |entry| {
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
    if !guesses || !cx.unknowns.any() {
        let mut search = None;
        cx.record(|recorder| search = recorder.latest());
        let cost = cx.memo.tally(0, 0).saturating_sub(before);
        cx.memo.with_entry::<T, _>(key, parts, |entry| {
            entry.answers = Some((answers, search));
            entry.cost = cost.min(MOST_COST);
        });
    }
    answers
}
