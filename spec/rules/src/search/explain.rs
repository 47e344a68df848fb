//! Why a goal holds, or does not.

use super::language::Clause;
use super::machine::Machine;
use super::store::Id;
use crate::tree::Statement;

/// One rule whose conclusion matches a goal.
pub struct Attempt<'l> {
    pub clause: &'l Clause,
    /// The goals of its premises. Unless it fired, the last of them is the one that failed.
    pub premises: Vec<Id>,
    pub fired: bool,
}

impl<'l> Attempt<'l> {
    /// The premise that failed, and what it asked.
    pub fn failure(&self) -> Option<(&'l Statement, Id)> {
        let last = self.premises.len().checked_sub(1).filter(|_| !self.fired)?;
        Some((&self.clause.rule.premises[last], self.premises[last]))
    }
}

impl<'l> Machine<'l> {
    /// Each rule that could conclude a goal, those that fire first and then those that get furthest.
    pub fn attempts(&mut self, goal: Id) -> Vec<Attempt<'l>> {
        let (language, parts, mut attempts) = (self.language, self.store.padded(goal), Vec::new());
        for clause in self
            .candidates(self.store.tag(goal), &parts)
            .iter()
            .map(|index| &language.clauses[*index])
        {
            let (mark, at) = (self.mark(), self.instantiate(clause));
            // The most premises that can be met, found by trying ever fewer.
            let most = if self.enters(at, &parts) { clause.body.len() + 1 } else { 0 };
            for met in (0..most).rev() {
                let is_met = !self.meet(at, &clause.body[..met], &mut |this| {
                    let goals = clause.body.iter().take(met + 1).map(|premise| {
                        let parts = this.goal_of(at, premise);
                        let goal = this.store.make(premise.tag, &parts[..premise.parts.len()]);
                        this.resolve(goal)
                    });
                    attempts.push(Attempt {
                        clause,
                        premises: goals.collect(),
                        fired: met == clause.body.len(),
                    });
                    false
                });
                if is_met {
                    break;
                }
            }
            self.undo(mark);
            self.slots.truncate(at.base);
        }
        attempts.sort_by_key(|attempt| (!attempt.fired, std::cmp::Reverse(attempt.premises.len())));
        attempts
    }
}
