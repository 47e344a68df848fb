//! Generic terms and derivations in words.

use metagtlc_rules::search::{Id, Machine};
use metagtlc_rules::{Role, Sort};

/// The nodes of a term that a message shows, and the levels that a derivation is indented.
const MOST_NODES: usize = 400;
const DEEPEST: usize = 40;
/// A derivation is abridged past so many lines.
const MOST_LINES: usize = 100_000;

pub(crate) fn shown(machine: &mut Machine, term: Id, sort: Sort) -> String {
    machine.tree(term, sort, &mut { MOST_NODES }).to_string()
}

/// A term on lines of its own.
pub(super) fn block(machine: &mut Machine, term: Id, sort: Sort) -> String {
    format!("\n  {}\n", shown(machine, term, sort))
}

fn goal(machine: &mut Machine, goal: Id) -> String {
    machine.statement(goal, MOST_NODES / 4).to_string()
}

/// The innermost premise at which a goal fails, with its rule.
pub(crate) fn why_not(machine: &mut Machine, mut failed: Id) -> String {
    let mut words = format!("no rule concludes: {}", goal(machine, failed));
    for _ in 0..MOST_LINES {
        let attempts = machine.attempts(failed);
        // A rule for a frame fails on anything that does not step, and says the least.
        let is_telling = |at: &&metagtlc_rules::search::Attempt| {
            !at.clause.rule.premises.iter().any(|it| it.is("frame"))
        };
        let Some((attempt, (premise, inner))) =
            attempts.iter().find(is_telling).and_then(|it| Some((it, it.failure()?)))
        else {
            break;
        };
        let (outer, instance) = (goal(machine, failed), goal(machine, inner));
        if attempt.clause.number.is_some() {
            let instance = if premise.negated { format!("¬ {instance}") } else { instance };
            words = format!(
                "rule {} fails on {outer}\n  at premise    {premise}\n  where it is   {instance}",
                attempt.clause.rule.name
            );
        }
        if premise.negated || premise.form.role != Role::Judgment {
            break;
        }
        failed = inner;
    }
    words
}

/// The rule at the redex of a step that holds, and that redex.
pub(crate) fn redex(machine: &mut Machine, mut step: Id) -> (&'static str, Id) {
    loop {
        let from = machine.store.parts(step)[0];
        let Some(attempt) = machine.attempts(step).into_iter().find(|it| it.fired) else {
            return ("?", from);
        };
        let mut premises = attempt.clause.rule.premises.iter().zip(&attempt.premises);
        match premises.find(|(premise, _)| {
            !premise.negated && (premise.is("step") || premise.is("code_step"))
        }) {
            Some((_, inner)) => step = *inner,
            None => return (attempt.clause.rule.name, from),
        }
    }
}

/// An indented tree with the conclusion first, as far as it goes.
pub(crate) fn derivation(machine: &mut Machine, root: Id) -> String {
    let (mut lines, mut waiting) = (Vec::new(), vec![(root, 0, None)]);
    while let Some((id, depth, known)) = waiting.pop().filter(|_| lines.len() < MOST_LINES) {
        let attempt = machine.attempts(id).into_iter().next();
        let holds = known.unwrap_or(attempt.as_ref().is_some_and(|it| it.fired));
        let attempt = attempt.filter(|it| it.clause.number.is_some() && it.fired == holds);
        let beside = match attempt.as_ref().map(|it| (it.clause.rule.name, it.failure())) {
            Some((rule, None)) => format!("    [{rule}]"),
            Some((rule, Some((premise, _)))) => format!("    [{rule} fails at {premise}]"),
            None => String::new(),
        };
        let (indent, mark) = (2 * DEEPEST.min(depth), if holds { "" } else { "✗ " });
        lines.push(format!("{:indent$}{mark}{}{beside}", "", goal(machine, id)));
        if let Some(it) = attempt {
            let premises = it
                .premises
                .iter()
                .zip(&it.clause.rule.premises)
                .enumerate()
                .filter(|(_, (_, own))| !own.negated);
            waiting.extend(
                premises.rev().map(|(n, (id, _))| {
                    (*id, depth + 1, Some(it.fired || n + 1 < it.premises.len()))
                }),
            );
        }
    }
    lines.join("\n")
}
