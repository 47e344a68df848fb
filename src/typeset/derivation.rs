//! The derivation of a term's type, or as much of it as there is.

use super::notation;
use crate::spec::engine::{Goal, Shown};
use crate::spec::figure4::meta_type;
use crate::spec::figure6::cc_type;
use crate::spec::{Calculus, Cx, EMPTY, Node, Variant};
use crate::text::{abridged, excerpt};
use std::rc::Rc;

/// A term or a context is cut short past this many nodes, or characters, in one judgment.
pub(super) const LONGEST: usize = 200;
/// The text is indented no further than this.
const DEEPEST: usize = 40;

/// Asks for a program's type in Figure 4, or for a MetaCC term's in Figure 6.
pub(crate) fn ask_type<'a>(cx: &Cx<'a, Variant>, subject: Node<'a>) {
    match subject {
        Node::Meta(program) => _ = meta_type(cx, EMPTY, program),
        Node::CcTerm(term) => _ = cc_type(cx, EMPTY, term),
        _ => {}
    }
}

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
            let premise = attempt.rule.premises.get(attempt.reached.saturating_sub(1));
            let at = premise
                .map_or(String::new(), |source| format!(" at {}", notation::premise(source)));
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
