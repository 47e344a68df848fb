//! The derivation of a term's type, or as much of it as there is.

use crate::notation::is_term;
use crate::semantics::{Derivation, Question, Semantics, Syntax};
use crate::text::excerpt;
use std::rc::Rc;

/// A term or a context is cut short past this many nodes, or characters, in one judgment.
pub(super) const LONGEST: usize = 200;
/// The text is indented no further than this.
const DEEPEST: usize = 40;

pub(crate) fn typing<'a, S: Semantics<'a>>(
    s: &S,
    env: S::Term,
    term: S::Term,
) -> Option<Derivation<'a, S::Term>> {
    s.explain(Question::Type { env, term }).into_iter().next()
}

/// What stands beside a goal's line, and what stands above it. Of a goal that fails, those are the
/// rule that came nearest, and its premises as far as the one that failed.
pub(super) fn inference<'g, 'a, T: Syntax<'a>>(
    goal: &'g Derivation<'a, T>,
) -> (String, &'g [Rc<Derivation<'a, T>>]) {
    match (goal.fired().next(), goal.nearest()) {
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
pub(crate) fn outline<'a>(root: &Derivation<'a, impl Syntax<'a>>) -> String {
    let mut lines = Vec::new();
    let mut waiting = vec![(root, 0)];
    while let Some((goal, depth)) = waiting.pop() {
        let (rule, premises) = inference(goal);
        let indent = 2 * DEEPEST.min(depth);
        let beside = if rule.is_empty() { rule } else { format!("    [{rule}]") };
        let mark = if goal.holds { "" } else { "✗ " };
        lines.push(format!("{:indent$}{mark}{}{beside}", "", judgment(goal, usize::MAX)));
        waiting.extend(premises.iter().rev().map(|premise| (&**premise, depth + 1)));
    }
    lines.join("\n")
}

/// Each part has at most so many characters.
pub(super) fn judgment<'a>(goal: &Derivation<'a, impl Syntax<'a>>, characters: usize) -> String {
    goal.fill(|part| match is_term(part.sort()) {
        true => excerpt(part.abridged(LONGEST), characters),
        false => excerpt(part, LONGEST.min(characters)),
    })
}
