//! Running a judgment forwards: every rule is tried, and its premises run in order.

use super::budget::{Halt, MOST_NESTING};
use super::language::{Atom, Builtin, Clause};
use super::memo::State;
use super::state::Search;
use super::store::{ASKED, Id, MOST_PARTS, NO_PARTS, Parts, Tag, VARIABLE, padded};
use super::unify::{MOST_SLOTS, Valuation};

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
type Met<'t, 'l> = &'t mut dyn FnMut(&mut Search<'l>, &mut Valuation) -> bool;

impl<'l> Search<'l> {
    /// An output that is [`ASKED`] is filled in.
    pub fn ask(&mut self, tag: Tag, parts: &[Id]) -> Answers {
        let mut found = Vec::new();
        let missing = self.each(tag, parts, &mut |this, answer| {
            let answer = answer.map(|part| this.resolve(part));
            if !found.contains(&answer) && this.halt().is_none() {
                found.push(answer);
            }
            true
        });
        Answers { found, missing }
    }

    pub fn decide(&mut self, tag: Tag, parts: &[Id]) -> Truth {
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
        Some((self.memo.answers[entry.answers.start as usize], rule))
    }

    /// Hands each answer to `then`, and answers why there may be others.
    pub(super) fn each(&mut self, tag: Tag, parts: &[Id], then: Then<'_, 'l>) -> Option<Halt> {
        let outer = self.budget.gap.take();
        self.call(tag, padded(parts), then);
        let gap = std::mem::replace(&mut self.budget.gap, outer);
        self.halt().or(gap)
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
        if let Some(builtin) = &relation.builtin {
            return self.builtin(builtin, parts, &mut then);
        } else if !relation.is_remembered || open & !relation.outputs != 0 {
            return self.derive(tag, &parts, &mut then);
        }
        let Some(place) = self.recall(tag, &key) else { return false };
        let entry = &self.memo.entries[place];
        if entry.has_gap {
            self.budget.gap = self.memo.last_gap;
        }
        let has_variables = entry.has_variables;
        for index in entry.answers.clone().rev() {
            let mark = self.mark();
            let mut found = self.memo.answers[index as usize];
            if has_variables {
                let answer = self.store.make_padded(tag, relation.arity, &found);
                let answer = self.renew(answer);
                found = self.store.padded(answer);
            }
            let fits = open == 0
                || (0..MOST_PARTS).all(|n| open >> n & 1 == 0 || self.unify(parts[n], found[n]));
            let goes_on = !fits || then(self, &found);
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        self.halt().is_none()
    }

    #[cold]
    fn endless(&mut self, tag: Tag, parts: &Parts) {
        let goal = self.store.make_padded(tag, self.language.relation(tag).arity, parts);
        let rule = self.innermost.map_or("", |clause| clause.rule.name);
        self.stop(Halt::Endless { rule, goal });
    }

    /// The place in the memo of a goal with no variable, unless the goal has led back to itself.
    #[inline(always)]
    fn recall(&mut self, tag: Tag, goal: &Parts) -> Option<usize> {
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
        let arity = self.language.relation(tag).arity;
        let first = self.collected.len();
        let outer_gap = self.budget.gap.take();
        let mut has_variables = false;
        let mut only_rule = None;
        self.memo.entries[place].state = State::Open;
        self.derive(tag, goal, &mut |this, found| {
            only_rule = this.innermost.filter(|_| this.collected.len() == first);
            let mut answer = *found;
            for n in (0..arity).filter(|n| goal[*n] == ASKED) {
                answer[n] = this.resolve(answer[n]);
                has_variables |= !this.store.is_ground(answer[n]);
            }
            this.collect(first, answer);
            // With nothing to find out, one derivation is enough.
            answer != *goal
        });
        let gap = std::mem::replace(&mut self.budget.gap, outer_gap);
        self.memo.last_gap = gap.or(self.memo.last_gap);
        let is_kept = self.remembers && self.halt().is_none();
        let start = self.memo.answers.len() as u32;
        self.memo.answers.extend_from_slice(&self.collected[first..]);
        self.collected.truncate(first);
        let entry = &mut self.memo.entries[place];
        entry.state = if is_kept { State::Known } else { State::Unknown };
        entry.has_variables = has_variables;
        entry.has_gap = gap.is_some();
        entry.rule = only_rule;
        entry.answers = start..self.memo.answers.len() as u32;
    }

    /// Adds an answer to those from `first` on, unless it is among them.
    #[inline(always)]
    fn collect(&mut self, first: usize, answer: Parts) {
        for index in first..self.collected.len() {
            let known = self.collected[index];
            if (0..MOST_PARTS).all(|n| self.is_variant(known[n], answer[n])) {
                return;
            }
        }
        if self.collected.len() - first == self.limits.answers {
            self.budget.gap = Some(Halt::Answers);
        } else {
            self.collected.push(answer);
        }
    }

    /// Whether two answers differ only in their variables.
    fn is_variant(&mut self, one: Id, other: Id) -> bool {
        let are_open = !self.store.is_ground(one) && !self.store.is_ground(other);
        let are_variables = self.store.tag(one) == VARIABLE && self.store.tag(other) == VARIABLE;
        one == other || are_variables || (are_open && self.all_pairs(one, other, Self::is_variant))
    }

    /// The clauses that a goal's outermost form does not rule out.
    #[inline]
    pub(super) fn candidates(&self, tag: Tag, parts: &Parts) -> &'l [usize] {
        let relation = self.language.relation(tag);
        let form = self.store.tag(self.walk(parts[relation.key]));
        relation.by_key.get(usize::from(form)).unwrap_or(&relation.clauses)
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
        let key = self.store.node(parts[self.language.relation(tag).key]);
        let forms =
            [0, 1].map(|n| Some(self.store.tag(key.parts[n])).filter(|form| *form < VARIABLE));
        let mark = self.mark();
        let at = &mut Valuation::of(&clauses[*first]);
        for clause in candidates.iter().map(|index| &clauses[*index]) {
            let clashes = |n: usize| clause.guard[n].zip(forms[n]).is_some_and(|(a, b)| a != b);
            if clashes(0) || clashes(1) {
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
        let mark = self.mark();
        // A type of which nothing is known yet differs from any other.
        let is_equation = self.language.is_equation(premise.tag);
        let outer_gap = self.budget.gap.take();
        let fails =
            self.premise(at, premise, &[], &mut |this, _| is_equation && this.mark() > mark);
        // An answer that was missed might be the one that is denied.
        let gap = self.budget.gap.filter(|_| fails);
        self.budget.gap = gap.or(outer_gap);
        if fails && gap.is_none() { self.meet(at, later, then) } else { self.halt().is_none() }
    }

    /// The goal of a premise, with [`ASKED`] for each part that is to be matched afterwards.
    #[inline(always)]
    pub(super) fn goal_of(&mut self, at: &mut Valuation, premise: &Atom) -> Parts {
        let relation = self.language.relation(premise.tag);
        let mut parts = NO_PARTS;
        let is_two_way = matches!(relation.builtin, Some(Builtin::Equal | Builtin::Negate));
        let outputs = if is_two_way { u32::MAX } else { relation.outputs };
        for (n, (pattern, needs)) in premise.parts.iter().zip(&premise.needs).enumerate() {
            if outputs >> n & 1 == 0 || needs.is_some_and(|needs| needs & !at.set == 0) {
                parts[n % MOST_PARTS] = self.build(at, pattern, None);
            }
        }
        if is_two_way && parts[..2] == [ASKED; 2] {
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
        let mut parts = self.goal_of(at, premise);
        if let Some(Builtin::Fresh) = self.language.relation(premise.tag).builtin {
            let known = Vec::from_iter((0..MOST_SLOTS).filter_map(|slot| at.get(slot)));
            let stem = self.store.name("z");
            parts[1] = self.fresh(stem, &known);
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
