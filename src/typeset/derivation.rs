//! The derivation of a term's type, or as much of it as there is.

use crate::laws::ask_type;
use crate::spec::engine::{Goal, Shown};
use crate::spec::{Calculus, Cx, Node};
use crate::text::{abridged, excerpt};
use std::rc::Rc;

/// A term or a context is cut short past this many nodes, or characters, in one judgment.
pub(super) const LONGEST: usize = 200;
/// The text is indented no further than this.
const DEEPEST: usize = 40;

pub(super) fn typing<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>) -> Option<Goal<'a>> {
    cx.explain(|cx| ask_type(cx, subject)).into_iter().next()
}

/// What stands beside a goal's line, and what stands above it. Of a goal that fails, those are the
/// rule that came nearest, and its premises as far as the one that failed.
pub(super) fn inference<'g, 'a>(goal: &'g Goal<'a>) -> (String, &'g [Rc<Goal<'a>>]) {
    match (goal.derivation(), goal.nearest()) {
        (Some(attempt), _) => (attempt.rule.name.into(), &attempt.premises),
        _ if goal.holds => (String::new(), &[]),
        (_, Some(attempt)) => {
            let at =
                attempt.last_premise().map_or(String::new(), |premise| format!(" at {premise}"));
            (format!("{} fails{at}", attempt.rule.name), &attempt.premises)
        }
        _ => ("no rule gives this".into(), &[]),
    }
}

/// As an indented tree with the conclusion first.
pub(crate) fn derivation<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>) -> String {
    let goal = typing(cx, subject);
    let mut page = String::new();
    goal.iter().for_each(|goal| outline(goal, 0, &mut page));
    page.trim_end().to_owned()
}

fn outline(goal: &Goal, depth: usize, page: &mut String) {
    let (rule, premises) = inference(goal);
    let indent = 2 * depth.min(DEEPEST);
    let beside = if rule.is_empty() { rule } else { format!("    [{rule}]") };
    let mark = if goal.holds { "" } else { "✗ " };
    *page += &format!("{:indent$}{mark}{}{beside}\n", "", judgment(goal, usize::MAX));
    premises.iter().for_each(|premise| outline(premise, depth + 1, page));
}

/// Each part has at most so many characters.
pub(super) fn judgment(goal: &Goal, characters: usize) -> String {
    goal.fill(|part| match *part {
        Shown::Node(node) => excerpt(abridged(node, LONGEST), characters),
        _ => excerpt(part, LONGEST.min(characters)),
    })
}
