//! Derivations that use a given rule. One is grown outwards from that rule: its conclusion becomes
//! a premise of another rule, and so on, until the conclusion is of a judgment that was asked for.

use super::generate::Goal;
use super::language::Clause;
use super::state::Search;
use super::store::{Id, Tag};
use crate::Choices;

/// The rules that may be put around one, to reach a judgment that was asked for.
const MOST_LAYERS: usize = 12;

pub struct Aim<'a> {
    pub target: &'a Clause,
    /// The judgments at which a derivation may end.
    pub roots: &'a [Tag],
    /// The rules to put around the target, beyond those that are needed.
    pub layers: usize,
    /// The depth of each premise that is left to solve.
    pub depth: i32,
}

impl Search<'_> {
    /// The conclusion of such a derivation, and the goals that are left. The target's come first.
    pub fn aim(&mut self, aim: &Aim, choices: &mut Choices) -> Option<(Id, Vec<Goal>)> {
        let language = self.language;
        let mut spare = aim.layers;
        let (mut conclusion, mut goals) = self.goals_of(aim.target, aim.depth);
        for _ in 0..MOST_LAYERS {
            let tag = self.store.tag(conclusion);
            if aim.roots.contains(&tag) {
                let Some(fewer) = spare.checked_sub(1) else { return Some((conclusion, goals)) };
                spare = fewer;
            }
            let mut options = Vec::new();
            for &(clause, n) in &language.relation(tag).askers {
                let clause = &language.clauses[clause];
                let outer = clause.head.tag;
                let weight = match aim.roots.iter().any(|root| language.reaches(*root, outer)) {
                    _ if aim.roots.contains(&outer) => 3,
                    true if outer == tag => 1,
                    true => 2,
                    false => continue,
                };
                let share = if clause.body[n].negated { 2 } else { 1 };
                options.push((weight * clause.weight.max(1) / share, (clause, n)));
            }
            for shortcut in &language.shortcuts {
                let asks = shortcut.body.first().is_some_and(|premise| premise.tag == tag);
                if asks && aim.roots.iter().any(|root| language.reaches(*root, shortcut.head.tag)) {
                    options.push((6 * shortcut.weight, (shortcut, 0)));
                }
            }
            conclusion = loop {
                let Some((clause, n)) = choices.take(&mut options) else {
                    return aim.roots.contains(&tag).then_some((conclusion, goals));
                };
                let mark = self.mark();
                let (outer, mut premises) = self.goals_of(clause, aim.depth - 1);
                if self.overlaps(premises.remove(n).statement, conclusion) {
                    goals.append(&mut premises);
                    break outer;
                }
                self.undo(mark);
            };
        }
        None
    }
}
