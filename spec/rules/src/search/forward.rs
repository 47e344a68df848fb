//! Running a judgment forwards: every rule is tried, and its premises run in order.

use super::budget::{Halt, MOST_NESTING};
use super::builtins::Builtin;
use super::generate::Goal;
use super::language::{Atom, Clause};
use super::memo::{Answer, State};
use super::state::Search;
use super::store::{ASKED, Id, MOST_PARTS, NO_PARTS, Parts, Tag, VARIABLE, padded};
use super::unify::Valuation;
use rustc_hash::FxHashSet;

/// What became of a goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    Holds,
    Fails,
    Undecided(Halt),
}

/// The instances of a goal that hold. The one that was derived last comes first.
pub struct Answers {
    pub found: Vec<Parts>,
    /// Why there may be others, if there may be.
    pub missing: Option<Halt>,
}

/// Takes the parts of an answer, and says whether to look for more.
pub(super) type Then<'t, 'l> = &'t mut dyn FnMut(&mut Search<'l>, &Parts) -> bool;

/// Takes an instance of a rule whose premises are met, and says whether to look for more.
pub(super) type Met<'t, 'l> = &'t mut dyn FnMut(&mut Search<'l>, &mut Valuation) -> bool;

impl<'l> Search<'l> {
    /// An output that is [`ASKED`] is filled in. A variable in an answer may have any value.
    pub fn ask(&mut self, tag: Tag, parts: &[Id]) -> Answers {
        let mut found = Vec::new();
        let missing = self.each(tag, parts, &mut |this, answer| {
            found.push(answer.map(|part| this.resolve(part)));
            this.halt().is_none() || found.pop().is_none()
        });
        if found.len() > 1 {
            let mut seen = FxHashSet::default();
            found.retain(|answer| seen.insert(*answer));
        }
        Answers { found, missing }
    }

    /// The answers that hold for only some values of their variables. [`Search::ask`] has one
    /// instance of each.
    pub fn conditional_answers(&mut self, tag: Tag, parts: &[Id]) -> Vec<Parts> {
        let base = self.waiting.len();
        let mut found = Vec::new();
        self.call_with(tag, padded(parts), &mut |this, answer| {
            this.wake(base, &mut |this| {
                if this.waiting.len() > base {
                    found.push(answer.map(|part| this.resolve(part)));
                }
                true
            })
        });
        found
    }

    /// Whether any goal has had to wait for an unknown since the search was cleared.
    pub fn has_waited(&self) -> bool {
        self.has_waited
    }

    pub fn decide(&mut self, tag: Tag, parts: &[Id]) -> Truth {
        if let Some(holds) = self.decide_directly(tag, &padded(parts)) {
            return if holds { Truth::Holds } else { Truth::Fails };
        }
        let mut holds = false;
        let missing = self.each(tag, parts, &mut |_, _| {
            holds = true;
            false
        });
        match self.halt().or(missing.filter(|_| !holds)) {
            Some(why) => Truth::Undecided(why),
            None if holds => Truth::Holds,
            None => Truth::Fails,
        }
    }

    /// The answer of a goal that has exactly one derivation, with the rule at its root. The goal must
    /// have no variable, and be of a judgment that recurses.
    pub fn only(&mut self, tag: Tag, parts: &[Id]) -> Option<(Parts, &'l Clause)> {
        if !self.language.relation(tag).is_remembered {
            return None;
        }
        let place = self.recall(tag, &padded(parts))?;
        let entry = &self.memo.entries[place];
        let is_plain = !entry.has_variables && !entry.has_gap && self.halt().is_none();
        let rule = entry.rule.filter(|_| is_plain)?;
        Some((self.memo.answers[entry.answers.start as usize].parts, rule))
    }

    /// Hands each answer to `then`, and answers why there may be others.
    pub(super) fn each(&mut self, tag: Tag, parts: &[Id], then: Then<'_, 'l>) -> Option<Halt> {
        let outer = self.budget.gap.take();
        let base = self.waiting.len();
        self.call_with(tag, padded(parts), &mut |this, answer| {
            this.settle(base, &mut |this| then(this, answer))
        });
        let gap = std::mem::replace(&mut self.budget.gap, outer);
        self.halt().or(gap)
    }

    /// [`Search::call`], where it need not be inlined.
    pub(super) fn call_with(&mut self, tag: Tag, parts: Parts, then: Then<'_, 'l>) -> bool {
        self.call(tag, parts, then)
    }

    /// Hands each answer to `then`. It is false if that said to stop, or the search gave up.
    #[inline(always)]
    fn call(
        &mut self,
        tag: Tag,
        mut parts: Parts,
        mut then: impl FnMut(&mut Self, &Parts) -> bool,
    ) -> bool {
        if !self.spend() {
            return false;
        }
        let relation = self.language.relation(tag);
        let mut key = parts;
        // A bit for each part that has a variable.
        let mut open = 0;
        for n in 0..relation.arity.min(MOST_PARTS) {
            if !self.store.is_ground(parts[n]) {
                parts[n] = self.resolve(parts[n]);
                let is_ground = self.store.is_ground(parts[n]);
                key[n] = if is_ground { parts[n] } else { ASKED };
                open |= u32::from(!is_ground) << n;
            }
        }
        if open != 0 && self.must_wait(tag, &parts) {
            return self.postpone(tag, parts, &mut then);
        } else if let Some(builtin) = &relation.builtin {
            return self.builtin(tag, builtin, parts, &mut then);
        } else if !relation.is_remembered || open & !relation.outputs != 0 {
            return self.derive(tag, &parts, &mut then);
        }
        let Some(place) = self.recall(tag, &key) else { return false };
        let entry = &self.memo.entries[place];
        let has_variables = entry.has_variables;
        let answers = entry.answers.clone();
        if entry.has_gap {
            self.miss(self.memo.gaps[&place]);
        }
        let mut offer = |this: &mut Self, found: &Parts| {
            let fits = open == 0
                || (0..MOST_PARTS).all(|n| open >> n & 1 == 0 || this.unify(parts[n], found[n]));
            !fits || then(this, found)
        };
        for index in answers.rev() {
            let mark = self.mark();
            let answer = self.memo.answers[index as usize].clone();
            let goes_on = if has_variables {
                self.with_new_variables(&answer, &mut offer)
            } else {
                offer(self, &answer.parts)
            };
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        self.halt().is_none()
    }

    /// Hands on a copy of an answer from the memo, while the goals that it rests on wait again.
    fn with_new_variables(&mut self, answer: &Answer, then: Then<'_, 'l>) -> bool {
        let mut renewed = Vec::new();
        let parts = answer.parts.map(|part| self.renew(part, &mut renewed));
        let mut goals = self.memo.waiting_on(answer).to_vec();
        for goal in &mut goals {
            goal.statement = self.renew(goal.statement, &mut renewed);
        }
        self.supposing(&goals, &mut |this| then(this, &parts))
    }

    #[cold]
    fn endless(&mut self, tag: Tag, parts: &Parts) {
        let relation = self.language.relation(tag);
        let mut inputs = (0..relation.arity).filter(|n| relation.outputs >> n & 1 == 0);
        if inputs.any(|n| self.is_variable(parts[n])) {
            return self.stop(Halt::Unknown);
        }
        let goal = self.store.make_padded(tag, relation.arity, parts);
        self.stop(Halt::Endless { rule: self.asking, goal });
    }

    /// The place in the memo of a goal with no variable, unless the goal has led back to itself.
    #[inline(always)]
    pub(super) fn recall(&mut self, tag: Tag, goal: &Parts) -> Option<usize> {
        let place = self.memo.find(tag, goal);
        match self.memo.entries[place].state {
            State::Known => {}
            State::Unknown => self.remember(place, tag, goal),
            State::Open => {
                self.endless(tag, goal);
                return None;
            }
        }
        Some(place)
    }

    #[inline(never)]
    fn remember(&mut self, place: usize, tag: Tag, goal: &Parts) {
        self.memo.entries[place].state = State::Open;
        if !self.remembers || self.remember_directly(place, tag, goal).is_none() {
            self.remember_by_search(place, tag, goal);
        }
    }

    #[inline(never)]
    fn remember_by_search(&mut self, place: usize, tag: Tag, goal: &Parts) {
        let arity = self.language.relation(tag).arity;
        let first = self.collected.len();
        let outer_gap = self.budget.gap.take();
        let mut has_variables = false;
        let mut only_rule = None;
        let base = self.waiting.len();
        let mut keep = |this: &mut Self, parts: &Parts| {
            only_rule = this.innermost.filter(|_| this.collected.len() == first);
            let mut answer = *parts;
            for n in (0..arity).filter(|n| goal[*n] == ASKED) {
                answer[n] = this.resolve(answer[n]);
                has_variables |= !this.store.is_ground(answer[n]);
                if this.store.depth(answer[n]) > this.limits.depth {
                    this.stop(Halt::Nesting);
                }
            }
            this.collect(first, answer, base);
            // With nothing to find out, one derivation is enough.
            answer != *goal
        };
        self.derive(tag, goal, &mut |this, found| {
            if this.waiting.len() == base {
                keep(this, found)
            } else {
                this.conclude(base, found, &mut keep)
            }
        });
        let gap = std::mem::replace(&mut self.budget.gap, outer_gap);
        if let Some(why) = gap {
            self.memo.gaps.insert(place, why);
        }
        let is_kept = self.remembers && self.halt().is_none();
        let start = self.memo.answers.len() as u32;
        self.memo.answers.extend(self.collected.drain(first..));
        let entry = &mut self.memo.entries[place];
        entry.state = if is_kept { State::Known } else { State::Unknown };
        entry.has_variables = has_variables;
        entry.has_gap = gap.is_some();
        entry.rule = only_rule;
        entry.answers = start..self.memo.answers.len() as u32;
    }

    /// The goals from `base` on may go on waiting only if someone can still fix their unknowns.
    #[cold]
    fn conclude(&mut self, base: usize, found: &Parts, then: Then<'_, 'l>) -> bool {
        let rule = self.innermost;
        let mut give = |this: &mut Self| {
            this.innermost = rule;
            then(this, found)
        };
        self.wake(base, &mut |this| {
            if found.iter().any(|part| this.first_variable(*part).is_some()) {
                give(this)
            } else {
                this.settle(base, &mut give)
            }
        })
    }

    /// Adds an answer to those from `first` on, unless it is among them. The goals from `base` on
    /// wait with it.
    #[inline(always)]
    fn collect(&mut self, first: usize, parts: Parts, base: usize) {
        let start = self.memo.waiting.len() as u32;
        for index in base..self.waiting.len() {
            let goal = self.waiting[index];
            let statement = self.resolve(goal.statement);
            self.memo.waiting.push(Goal { statement, ..goal });
        }
        let answer = Answer { parts, waiting: start..self.memo.waiting.len() as u32 };
        if (first..self.collected.len()).any(|index| self.is_known(index, &answer)) {
            self.memo.waiting.truncate(start as usize);
        } else if self.collected.len() - first == self.limits.answers {
            self.miss(Halt::Answers);
        } else {
            self.collected.push(answer);
        }
    }

    /// Whether a collected answer says all that a new one does.
    fn is_known(&mut self, index: usize, new: &Answer) -> bool {
        let known = self.collected[index].clone();
        let pairs = &mut Vec::new();
        if !(0..MOST_PARTS).all(|n| self.is_variant(known.parts[n], new.parts[n], pairs)) {
            return false;
        }
        let known_goals = self.memo.waiting_on(&known).to_vec();
        let new_goals = self.memo.waiting_on(new).to_vec();
        known_goals.len() <= new_goals.len()
            && known_goals.iter().zip(new_goals).all(|(known, new)| {
                known.negated == new.negated
                    && self.is_variant(known.statement, new.statement, pairs)
            })
    }

    /// The clauses that a goal's outermost form does not rule out.
    #[inline]
    pub(super) fn candidates(&self, tag: Tag, parts: &Parts) -> &'l [usize] {
        let relation = self.language.relation(tag);
        let form = self.store.tag(self.walk(parts[relation.key]));
        relation.by_key.get(usize::from(form)).unwrap_or(&relation.clauses)
    }

    /// The forms of the first parts of a term, where those are known.
    #[inline(always)]
    pub(super) fn inner_forms(&self, term: Id) -> [Option<Tag>; 2] {
        let parts = &self.store.node(term).parts;
        let form = |part| Some(self.store.tag(part)).filter(|form| *form < VARIABLE);
        [form(parts[0]), form(parts[1])]
    }

    /// [`Search::derive`], where it need not be inlined.
    pub(super) fn derive_with(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        self.derive(tag, parts, then)
    }

    #[inline(always)]
    fn derive(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        let outer = self.innermost;
        // Well before the limit, which then names only terms that are too deep.
        if self.budget.nesting > MOST_NESTING / 2 {
            self.endless(tag, parts);
        }
        let goes_on = self.nested(|this| this.try_each(tag, parts, then));
        self.innermost = outer;
        goes_on == Some(true)
    }

    #[inline(never)]
    fn try_each(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        let clauses = &self.language.clauses;
        let candidates = self.candidates(tag, parts);
        let Some(first) = candidates.first() else { return true };
        let inner_forms = self.inner_forms(parts[self.language.relation(tag).key]);
        let mark = self.mark();
        let at = &mut Valuation::of(&clauses[*first]);
        for clause in candidates.iter().map(|index| &clauses[*index]) {
            if clause.is_ruled_out(inner_forms) {
                continue;
            }
            at.clause = clause;
            at.set = 0;
            let mut goes_on = true;
            if self.enters(at, parts) {
                self.innermost = Some(clause);
                goes_on = self.meet(at, &clause.body, &mut |this, at| {
                    let mut found = *parts;
                    for (part, pattern) in found.iter_mut().zip(&clause.head.parts) {
                        if *part == ASKED {
                            *part = this.build(at, pattern, None);
                        }
                    }
                    if let Some(number) = clause.number {
                        this.firings[number] += 1;
                    }
                    this.innermost = Some(clause);
                    then(this, &found)
                });
            }
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        true
    }

    /// Matches what a goal gives against a conclusion.
    #[inline(always)]
    pub(super) fn enters(&mut self, at: &mut Valuation, parts: &Parts) -> bool {
        for (pattern, part) in at.clause.head.parts.iter().zip(parts) {
            if *part != ASKED && !self.matches(at, pattern, *part) {
                return false;
            }
        }
        true
    }

    /// Calls `then` for each way in which the premises are all met.
    #[inline(always)]
    pub(super) fn meet(
        &mut self,
        at: &mut Valuation,
        premises: &[Atom],
        then: Met<'_, 'l>,
    ) -> bool {
        match premises {
            [] => then(self, at),
            [premise, later @ ..] if premise.negated => self.deny(at, premise, later, then),
            [premise, later @ ..] => self.premise(at, premise, later, then),
        }
    }

    #[inline(never)]
    fn deny(
        &mut self,
        at: &mut Valuation,
        premise: &Atom,
        later: &[Atom],
        then: Met<'_, 'l>,
    ) -> bool {
        if at.values(premise.slots).any(|value| !self.store.is_ground(value)) {
            let goal = self.atom(at, premise, 0);
            return match self.denial(goal) {
                Truth::Holds => self.meet(at, later, then),
                Truth::Fails => true,
                Truth::Undecided(_) => {
                    self.supposing(&[goal], &mut |this| this.meet(at, later, then))
                }
            };
        }
        let base = self.waiting.len();
        let outer_gap = self.budget.gap.take();
        let fails =
            self.premise(at, premise, &[], &mut |this, _| this.settle(base, &mut |_| false));
        match std::mem::replace(&mut self.budget.gap, outer_gap) {
            _ if !fails => self.halt().is_none(),
            // An answer that was missed might be the one that is denied.
            Some(why) => self.miss(why),
            None => self.meet(at, later, then),
        }
    }

    /// The goal of a premise, with [`ASKED`] for each part that is to be matched afterwards.
    #[inline(always)]
    pub(super) fn goal_of(&mut self, at: &mut Valuation, premise: &Atom) -> Parts {
        let relation = self.language.relation(premise.tag);
        let mut parts = NO_PARTS;
        let outputs = relation.may_give();
        for (n, (pattern, needs)) in premise.parts.iter().zip(&premise.needs).enumerate() {
            if outputs >> n & 1 == 0 || needs.is_some_and(|needs| needs & !at.set == 0) {
                parts[n % MOST_PARTS] = self.build(at, pattern, None);
            }
        }
        if outputs != relation.outputs && parts[..2] == [ASKED; 2] {
            parts[0] = self.build(at, &premise.parts[0], None);
        }
        parts
    }

    /// Meets one premise as if it were not denied, and then the later ones.
    #[inline(never)]
    fn premise(
        &mut self,
        at: &mut Valuation,
        premise: &Atom,
        later: &[Atom],
        then: Met<'_, 'l>,
    ) -> bool {
        let before = at.set;
        self.asking = at.clause.rule.name;
        let parts = self.goal_of(at, premise);
        if let Some(Builtin::Fresh(sort)) = self.language.relation(premise.tag).builtin {
            return self
                .with_fresh_name(sort, at, premise, &mut |this, at| this.meet(at, later, then));
        }
        let goes_on = self.call(
            premise.tag,
            parts,
            #[inline(always)]
            |this, found| {
                let mark = this.mark();
                let set = at.set;
                let mut fits = true;
                for ((pattern, asked), found) in premise.parts.iter().zip(&parts).zip(found) {
                    fits = fits && (*asked != ASKED || this.matches(at, pattern, *found));
                }
                let goes_on = !fits || this.meet(at, later, then);
                this.undo(mark);
                at.set = set;
                goes_on
            },
        );
        at.set = before;
        goes_on
    }
}
