//! Why a goal holds, or does not.

use super::builtins::Builtin;
use super::forward::Met;
use super::language::{Atom, Clause, Language, Pattern};
use super::state::Search;
use super::store::{Id, Parts, Tag};
use super::unify::Valuation;

/// One rule whose conclusion matches a goal.
pub struct Attempt<'l> {
    /// With its premises as they were written.
    pub clause: &'l Clause,
    /// The goals of its premises. Unless it fired, the last of them is the one that failed.
    pub premises: Vec<Id>,
    pub fired: bool,
}

/// A goal about some term, which stands in it as the part `subject`.
#[derive(Clone, Copy)]
pub struct Need {
    pub judgment: Tag,
    pub parts: Parts,
    pub subject: usize,
}

impl Need {
    /// The same goal about another term.
    #[must_use]
    pub fn about(mut self, term: Id) -> Need {
        self.parts[self.subject] = term;
        self
    }
}

impl<'l> Search<'l> {
    /// Each rule that could conclude a goal, in the order of the rules, as far as it gets.
    pub fn attempts(&mut self, tag: Tag, parts: &Parts) -> Vec<Attempt<'l>> {
        let mut candidates = self.candidates(tag, parts).to_vec();
        candidates.sort_unstable();
        let mut attempts = Vec::new();
        for index in candidates {
            let clause = &self.language.clauses[index];
            let mark = self.mark();
            let at = &mut Valuation::of(clause.as_written.as_deref().unwrap_or(clause));
            if self.enters(at, parts) {
                let ends = [&at.clause.places[..], &[at.clause.body.len()]].concat();
                attempts.extend(ends.into_iter().rev().find_map(|met| self.attempt(at, met)));
            }
            self.undo(mark);
        }
        attempts
    }

    /// [`Search::meet`], with no goal left waiting.
    fn meet_for_sure(&mut self, at: &mut Valuation, premises: &[Atom], then: Met<'_, 'l>) {
        let base = self.waiting.len();
        self.meet(at, premises, &mut |this, at| this.settle(base, &mut |this| then(this, at)));
    }

    /// The attempt in which so many premises are met, if they can be.
    fn attempt(&mut self, at: &mut Valuation<'l>, met: usize) -> Option<Attempt<'l>> {
        let clause = at.clause;
        let mut attempt = None;
        self.meet_for_sure(at, &clause.body[..met], &mut |this, at| {
            let mut premises = Vec::new();
            for premise in clause.places.iter().filter(|it| **it <= met).map(|it| &clause.body[*it])
            {
                let parts = this.goal_of(at, premise);
                let goal = this.store.make(premise.tag, &parts[..premise.parts.len()]);
                premises.push(this.resolve(goal));
            }
            attempt = Some(Attempt { clause, premises, fired: met == clause.body.len() });
            false
        });
        attempt
    }

    /// What a goal that holds needs of one part of its subject. It holds with any term there that
    /// meets the need, since the rule that derives it mentions the part nowhere else.
    pub fn need_of_part(&mut self, whole: Need, part: usize) -> Option<Need> {
        let mut found = None;
        for index in self.candidates(whole.judgment, &whole.parts) {
            let clause = &self.language.clauses[*index];
            let Some((premise, subject)) = only_use(self.language, clause, whole.subject, part)
            else {
                continue;
            };
            let mark = self.mark();
            let at = &mut Valuation::of(clause);
            if self.enters(at, &whole.parts) {
                self.meet_for_sure(at, &clause.body, &mut |this, at| {
                    let parts = this.goal_of(at, premise).map(|part| this.resolve(part));
                    let is_known = parts.iter().all(|part| this.store.is_ground(*part));
                    found = is_known.then_some(Need { judgment: premise.tag, parts, subject });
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

/// The one premise that mentions a part of a conclusion's subject, and where it does.
fn only_use<'c>(
    language: &Language,
    clause: &'c Clause,
    subject: usize,
    part: usize,
) -> Option<(&'c Atom, usize)> {
    let Pattern::Form(_, parts) = &clause.head.parts[subject] else { return None };
    let &Pattern::Slot { slot, is_narrow: false } = parts.get(part)? else { return None };
    let atoms = || clause.body.iter().chain([&clause.head]);
    let uses: usize = atoms().flat_map(|atom| &atom.parts).map(|it| it.count(slot)).sum();
    // A fresh name depends on every metavariable.
    let is_fresh =
        |atom: &Atom| matches!(language.relation(atom.tag).builtin, Some(Builtin::Fresh(_)));
    if uses != 2 || atoms().any(is_fresh) {
        return None;
    }
    let is_it =
        |pattern: &Pattern| matches!(pattern, Pattern::Slot { slot: own, .. } if *own == slot);
    let mut premises = clause.body.iter().filter(|atom| !atom.negated);
    premises.find_map(|atom| Some((atom, atom.parts.iter().position(is_it)?)))
}
