//! Deep derivations. The stack grows as it needs to, and a rule that recurses without end is cut
//! off and named.

use super::depth::STRIDE;
use super::{Answers, Calculus, Cx, Goal, Judgment, Limit, Limits, Show, Shown, Variant};
use metagtlc_rules::stack::{NESTING, with_room};
use std::fmt::Write;

/// The stack that one stride may need in a debug build, with what its premises call.
const STRIDE_BYTES: usize = 1 << 20;

/// Derives a goal for which `Depth::enter` had no room.
#[cold]
#[inline(never)]
pub(super) fn deeper<'a, J: Judgment, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    let mut answers = Answers::NONE;
    let (show, again) =
        (|parts: &mut _| inputs.show(parts), |cx: &Cx<'a, Variant>| _ = J::derive(cx, inputs));
    descend(cx, J::FIRST_RULE, &show, &mut || answers = J::derive(cx, inputs), &again);
    // What is left of a search that was cut off means nothing, and can grow at each level.
    if cx.depth.limit.get().is_some() { Answers::NONE } else { answers }
}

/// The part of that which is the same for every judgment.
#[inline(never)]
fn descend<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    judgment: usize,
    show: &dyn Fn(&mut Vec<Shown<'a>>),
    derive: &mut dyn FnMut(),
    again: &dyn Fn(&Cx<'a, Variant>),
) {
    let depth = &cx.depth;
    if depth.limit.get().is_some() {
        return;
    } else if depth.open(judgment, show) {
        depth.room.set(STRIDE);
        with_room(STRIDE_BYTES, derive);
        depth.room.set(depth.room.get() - STRIDE);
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
            again(recording);
            depth.inherit(&recording.depth);
        });
        // Dropping a search recurses as deep as it went.
        with_room(4 * NESTING, || drop(recorder));
    }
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
