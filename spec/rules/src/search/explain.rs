//! Why a goal holds, or does not.

use super::language::{Atom, Builtin, Clause, Language, Pattern};
use super::machine::Machine;
use super::store::{Id, Parts, Tag};
use super::unify::Instance;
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
            let (mark, at) = (self.mark(), &mut Instance::of(clause));
            // The most premises that can be met, found by trying ever fewer.
            let most = if self.enters(at, &parts) { clause.body.len() + 1 } else { 0 };
            for met in (0..most).rev() {
                let is_met = !self.meet(at, &clause.body[..met], &mut |this, at| {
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
        }
        attempts.sort_by_key(|attempt| (!attempt.fired, std::cmp::Reverse(attempt.premises.len())));
        attempts
    }

    /// What a goal that holds needs of one part of its subject: a goal about that part, and the place
    /// of the part in it. The first goal holds with any term there for which the second does, since
    /// the rule that derives it mentions the part nowhere else.
    pub fn needs_of_part(&mut self, (tag, parts, subject): Needs, part: usize) -> Option<Needs> {
        let (language, mut found) = (self.language, None);
        for clause in self.candidates(tag, &parts).iter().map(|index| &language.clauses[*index]) {
            let Some((premise, place)) = only_use(language, clause, subject, part) else {
                continue;
            };
            let (mark, at) = (self.mark(), &mut Instance::of(clause));
            if self.enters(at, &parts) {
                self.meet(at, &clause.body, &mut |this, at| {
                    let goal = this.goal_of(at, premise).map(|part| this.resolve(part));
                    let is_known = goal.iter().all(|part| this.store.is_ground(*part));
                    found = is_known.then_some((premise.tag, goal, place));
                    !is_known
                });
            }
            self.undo(mark);
            if found.is_some() {
                break;
            }
        }
        found
    }
}

/// A judgment, the parts of a goal of it, and which of them is its subject.
pub type Needs = (Tag, Parts, usize);

/// The one premise that mentions a part of a conclusion's subject, and where it does.
fn only_use<'c>(
    language: &Language,
    clause: &'c Clause,
    subject: usize,
    part: usize,
) -> Option<(&'c Atom, usize)> {
    let Pattern::Form(_, parts) = &clause.head.parts[subject] else { return None };
    let &Pattern::Slot(slot, false) = parts.get(part)? else { return None };
    let atoms = || clause.body.iter().chain([&clause.head]);
    let uses: usize = atoms().flat_map(|atom| &atom.parts).map(|it| it.count(slot)).sum();
    // A fresh name depends on every metavariable.
    let is_fresh = |atom: &Atom| {
        matches!(language.relations[usize::from(atom.tag)].builtin, Some(Builtin::Fresh))
    };
    let place = |atom: &Atom| {
        atom.parts.iter().position(|it| matches!(it, Pattern::Slot(own, _) if *own == slot))
    };
    let mut premises = clause.body.iter().filter(|atom| !atom.negated);
    premises
        .find_map(|atom| Some((atom, place(atom)?)))
        .filter(|_| uses == 2 && !atoms().any(is_fresh))
}
