//! How deep a derivation goes. The stack grows as it needs to, and a rule that recurses without
//! end is cut off and named.

use super::{Answers, Calculus, Cx, Goal, Judgment, Limit, Limits, Show, Shown};
use std::cell::{Cell, RefCell};
use std::fmt::Write;

/// The levels between two looks at the stack.
const STRIDE: isize = 32;
/// The stack that so many levels may need in a debug build, with what their premises call.
const RED_ZONE: usize = 1 << 20;
const SEGMENT: usize = 16 << 20;
/// From this many strides on, a goal is compared with the goals that asked for it.
const SUSPICIOUS: usize = 16;
/// From this many on, it is measured at each doubling, in case a rule makes it grow.
const MEASURED: usize = 128;
/// No term within the limits needs more strides.
const MOST: usize = 4000;

pub(super) struct Depth<'a> {
    /// The levels left until the next look. Once a derivation is cut off, none are ever left.
    room: Cell<isize>,
    /// The open goal at each stride: its judgment and its inputs.
    goals: RefCell<Vec<(usize, Vec<Shown<'a>>)>>,
    limit: Cell<Option<Limit>>,
}

impl<'a> Depth<'a> {
    pub(super) fn new() -> Self {
        Depth { room: Cell::new(STRIDE), goals: RefCell::default(), limit: Cell::new(None) }
    }

    #[inline(always)]
    pub(super) fn enter(&self) -> bool {
        let room = self.room.get();
        room > 0 && {
            self.room.set(room - 1);
            true
        }
    }

    #[inline(always)]
    pub(super) fn leave(&self) {
        self.room.set(self.room.get() + 1);
    }

    /// Fails once a derivation has been cut off.
    #[inline(always)]
    pub(super) fn ended(&self) -> Result<(), Limit> {
        if self.room.get() >= 0 { Ok(()) } else { self.limit.get().map_or(Ok(()), Err) }
    }

    pub(super) fn inherit(&self, other: &Depth) {
        other.limit.get().into_iter().for_each(|limit| self.cut_off(limit));
    }

    pub(super) fn cut_off(&self, limit: Limit) {
        self.limit.set(Some(limit));
        self.room.set(isize::MIN / 2);
    }

    /// Opens a goal, and answers whether the derivation may still end.
    fn open(&self, judgment: usize, inputs: impl Show<'a>) -> bool {
        let mut goals = self.goals.borrow_mut();
        let mut parts = Vec::new();
        if goals.len() >= SUSPICIOUS {
            inputs.show(&mut parts);
        }
        let repeats = |(other, earlier): &(usize, Vec<Shown<'a>>)| {
            *other == judgment && !earlier.is_empty() && earlier.iter().zip(&parts).all(is_same)
        };
        let is_outgrown = || !parts.iter().all(|part| Limits::default().admit(part));
        let endless = goals.len() >= MOST
            || (goals.len() >= MEASURED && goals.len().is_power_of_two() && is_outgrown())
            || goals.iter().rev().take(8).any(repeats);
        goals.push((judgment, parts));
        !endless
    }
}

fn is_same<'a>(pair: (&Shown<'a>, &Shown<'a>)) -> bool {
    match pair {
        (Shown::Node(a), Shown::Node(b)) => a.is(*b),
        (Shown::Type(a), Shown::Type(b)) => std::ptr::eq(*a, *b) || (a.is_ground() && a == b),
        (Shown::Env(a), Shown::Env(b)) => std::ptr::eq(*a, *b),
        (Shown::Coercion(a), Shown::Coercion(b)) => std::ptr::eq(*a, *b),
        _ => true,
    }
}

/// Derives a goal for which [`Depth::enter`] had no room.
#[cold]
#[inline(never)]
pub(super) fn deeper<'a, J: Judgment, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    let depth = &cx.depth;
    if depth.limit.get().is_some() {
        return Answers::NONE;
    }
    let mut answers = Answers::NONE;
    if depth.open(J::FIRST_RULE, inputs) {
        depth.room.set(STRIDE);
        answers = stacker::maybe_grow(RED_ZONE, SEGMENT, || J::derive(cx, inputs));
        depth.room.set(depth.room.get() - STRIDE);
        // What is left of a search that was cut off means nothing, and can grow at each level.
        if depth.limit.get().is_some() {
            answers = Answers::NONE;
        }
    } else {
        let recorded = cx.recorder.as_ref().map(|recorder| culprit(cx, &recorder.borrow().open));
        depth.cut_off(recorded.unwrap_or(Limit::Endless { rule: "", goal: "" }));
    }
    depth.goals.borrow_mut().pop();
    // Only a recorded search knows its rules, so the outermost goal is asked again.
    if depth.goals.borrow().is_empty()
        && matches!(depth.limit.get(), Some(Limit::Endless { .. }))
        && cx.recorder.is_none()
    {
        let recorder = cx.recording(|recording| {
            J::derive(recording, inputs);
            depth.inherit(&recording.depth);
        });
        // Dropping a search recurses as deep as it went.
        stacker::grow(4 * SEGMENT, || drop(recorder));
    }
    answers
}

/// Of the rules that are open at the innermost goals, one that the paper lacks if there is one,
/// with the first goal that it was tried on.
fn culprit<C: Calculus>(cx: &Cx<'_, C>, open: &[Goal]) -> Limit {
    let tried = || open.iter().filter_map(|goal| Some((goal, goal.attempts.last()?.rule)));
    let innermost = || tried().rev().take(STRIDE as usize).map(|(_, rule)| rule);
    let calculus = cx.calculus().as_variant();
    let is_added = |rule: &&_| calculus.added_rules().any(|(_, added)| std::ptr::eq(added, *rule));
    let rule = innermost().find(is_added).or(innermost().next()).map_or("", |rule| rule.name);
    let goal = tried().find(|(_, other)| other.name == rule).map(|(goal, _)| goal.fill(short));
    // A limit is `Copy`, and a run ends at its first endless rule.
    Limit::Endless { rule, goal: goal.unwrap_or_default().leak() }
}

/// What has doubled at each level could never be written out in full.
fn short(part: &Shown) -> String {
    struct Short(String);
    impl Write for Short {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            (self.0.len() < 150).then(|| self.0 += text).ok_or(std::fmt::Error)
        }
    }
    let mut text = Short(String::new());
    let is_huge = matches!(part, Shown::Node(_)) && !Limits::default().admit(part);
    if is_huge || write!(text, "{part}").is_err() { text.0 + "…" } else { text.0 }
}
