//! Running a judgment forwards: every rule is tried, and its premises run in order.

use super::language::{Atom, Builtin, Clause};
use super::machine::{Halt, Machine};
use super::memo::State;
use super::store::{Id, MOST_PARTS, Parts, Tag, VARIABLE, WILD, padded};
use super::unify::{Instance, MOST_SLOTS};
use crate::stack::with_room;

const MOST_ANSWERS: usize = 16;
/// The goals that may be open at once.
const MOST_DEPTH: usize = 60_000;
/// The stack is looked at once in so many goals, which need at most so many bytes.
const STRIDE: usize = 16;
const STRIDE_BYTES: usize = 1 << 20;

/// Takes the parts of an answer, and says whether to look for more.
pub(super) type Then<'t, 'l> = &'t mut dyn FnMut(&mut Machine<'l>, &Parts) -> bool;

/// Takes an instance of a rule whose premises are met, and says whether to look for more.
type Met<'t, 'l> = &'t mut dyn FnMut(&mut Machine<'l>, &mut Instance) -> bool;

impl<'l> Machine<'l> {
    /// Each instance of a goal that holds. An output that is `WILD` is asked for.
    pub fn ask(&mut self, tag: Tag, parts: &[Id]) -> Vec<Id> {
        let mut answers = Vec::new();
        self.each(tag, parts, &mut |this, found| {
            let answer = this.store.make(tag, &found[..parts.len()]);
            let answer = this.resolve(answer);
            answers.extend((!answers.contains(&answer)).then_some(answer));
            true
        });
        answers
    }

    pub fn holds(&mut self, tag: Tag, parts: &[Id]) -> bool {
        !self.each(tag, parts, &mut |_, _| false) && self.halt.is_none()
    }

    /// The answer of a goal that has exactly one derivation, with the rule at its root. The goal must
    /// have no variable, and be of a judgment that recurses.
    pub fn only(&mut self, tag: Tag, parts: &[Id]) -> Option<(Parts, &'l Clause)> {
        self.language.relations[usize::from(tag)].is_remembered.then_some(())?;
        let index = self.recall(tag, &padded(parts))?;
        let entry = self.memo.entries[index];
        let rule = entry.rule.filter(|_| !entry.has_variables && self.halt.is_none())?;
        Some((self.memo.answers[entry.start as usize], rule))
    }

    pub(super) fn each(&mut self, tag: Tag, parts: &[Id], then: Then<'_, 'l>) -> bool {
        self.call(tag, padded(parts), then)
    }

    /// Hands each answer to `then`. It is false if that said to stop, or the search gave up.
    #[inline(always)]
    fn call(
        &mut self,
        tag: Tag,
        mut parts: Parts,
        mut then: impl FnMut(&mut Self, &Parts) -> bool,
    ) -> bool {
        let relation = &self.language.relations[usize::from(tag)];
        if self.work == 0 || self.halt.is_some() {
            self.halt.get_or_insert(Halt::Work);
            return false;
        }
        self.work -= 1;
        // A bit for each part that has a variable.
        let (mut key, mut open) = (parts, 0);
        for n in 0..relation.arity.min(MOST_PARTS) {
            if !self.store.is_ground(parts[n]) {
                parts[n] = self.resolve(parts[n]);
                let is_ground = self.store.is_ground(parts[n]);
                key[n] = if is_ground { parts[n] } else { WILD };
                open |= u32::from(!is_ground) << n;
            }
        }
        if let Some(builtin) = relation.builtin {
            return self.builtin(builtin, parts, &mut then);
        } else if !relation.is_remembered || open & !relation.outputs != 0 {
            return self.derive(tag, &parts, &mut then);
        }
        let Some(index) = self.recall(tag, &key) else { return false };
        let entry = &self.memo.entries[index];
        let (answers, has_variables) =
            (entry.start..entry.start + entry.count, entry.has_variables);
        for index in answers {
            let (mark, mut found) = (self.mark(), self.memo.answers[index as usize]);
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
        self.halt.is_none()
    }

    #[cold]
    fn endless(&mut self, tag: Tag, parts: &Parts) {
        let goal =
            self.store.make_padded(tag, self.language.relations[usize::from(tag)].arity, parts);
        let rule = self.innermost.map_or("", |clause| clause.rule.name);
        self.halt.get_or_insert(Halt::Endless(rule, goal));
    }

    /// The entry of a goal with no variable, unless the goal has led back to itself.
    #[inline(always)]
    fn recall(&mut self, tag: Tag, goal: &Parts) -> Option<usize> {
        let index = self.memo.find(tag, goal);
        match self.memo.entries[index].state {
            State::Known => {}
            State::Unknown => self.remember(index, tag, goal),
            State::Open => {
                self.endless(tag, goal);
                return None;
            }
        }
        Some(index)
    }

    #[inline(never)]
    fn remember(&mut self, index: usize, tag: Tag, goal: &Parts) {
        let arity = self.language.relations[usize::from(tag)].arity;
        let (first, mut has_variables) = (self.collected.len(), false);
        let (mut rule, mut derivations) = (None, 0_usize);
        self.memo.entries[index].state = State::Open;
        self.derive(tag, goal, &mut |this, found| {
            (rule, derivations) = (this.innermost, derivations + 1);
            let mut answer = *found;
            for (part, _) in answer.iter_mut().zip(goal).take(arity).filter(|(_, it)| **it == WILD)
            {
                *part = this.resolve(*part);
                has_variables |= !this.store.is_ground(*part);
            }
            let is_it = |known: &Parts| (0..arity).all(|n| this.is_variant(known[n], answer[n]));
            if this.collected.len() - first == MOST_ANSWERS {
                this.dropped_answers = true;
            } else if !this.collected[first..].iter().any(is_it) {
                this.collected.push(answer);
            }
            // With nothing to find out, one derivation is enough.
            answer != *goal
        });
        let entry = &mut self.memo.entries[index];
        entry.state =
            if self.remembers && self.halt.is_none() { State::Known } else { State::Unknown };
        (entry.has_variables, entry.rule) = (has_variables, rule.filter(|_| derivations == 1));
        (entry.start, entry.count) =
            (self.memo.answers.len() as u32, (self.collected.len() - first) as u32);
        for answer in first..self.collected.len() {
            self.memo.answers.push(self.collected[answer]);
        }
        self.collected.truncate(first);
    }

    /// Whether two answers differ only in their variables.
    fn is_variant(&self, one: Id, other: Id) -> bool {
        let (parts, others) = (self.store.parts(one), self.store.parts(other));
        let are_open = !self.store.is_ground(one) && !self.store.is_ground(other);
        one == other
            || (are_open
                && self.store.tag(one) == self.store.tag(other)
                && parts.iter().zip(others).all(|(one, other)| self.is_variant(*one, *other)))
    }

    /// The clauses that a goal's outermost form does not rule out.
    #[inline]
    pub(super) fn candidates(&self, tag: Tag, parts: &Parts) -> &'l [usize] {
        let relation = &self.language.relations[usize::from(tag)];
        let form = self.store.tag(self.walk(parts[relation.key]));
        relation.by_key.get(usize::from(form)).unwrap_or(&relation.clauses)
    }

    #[inline(always)]
    fn derive(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        let outer = self.innermost;
        self.depth += 1;
        let goes_on = if self.depth.is_multiple_of(STRIDE) {
            if self.depth > MOST_DEPTH {
                self.endless(tag, parts);
            }
            with_room(STRIDE_BYTES, || self.try_each(tag, parts, then))
        } else {
            self.try_each(tag, parts, then)
        };
        (self.depth, self.innermost) = (self.depth - 1, outer);
        goes_on
    }

    #[inline(never)]
    fn try_each(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        let (clauses, candidates) = (&self.language.clauses, self.candidates(tag, parts));
        let Some(first) = candidates.first() else { return true };
        let key = self.store.node(parts[self.language.relations[usize::from(tag)].key]);
        let forms =
            [0, 1].map(|n| Some(self.store.tag(key.parts[n])).filter(|form| *form < VARIABLE));
        let (mark, at) = (self.mark(), &mut Instance::of(&clauses[*first]));
        for clause in candidates.iter().map(|index| &clauses[*index]) {
            if (0..2)
                .any(|n| clause.guard[n].zip(forms[n]).is_some_and(|(one, other)| one != other))
            {
                continue;
            }
            (at.clause, at.set) = (clause, 0);
            let goes_on = !self.enters(at, parts) || {
                self.innermost = Some(clause);
                self.meet(at, &clause.body, &mut |this, at| {
                    let mut found = *parts;
                    for (part, pattern) in found.iter_mut().zip(&clause.head.parts) {
                        if *part == WILD {
                            *part = this.build(at, pattern, None);
                        }
                    }
                    clause.number.into_iter().for_each(|number| this.firings[number] += 1);
                    this.innermost = Some(clause);
                    then(this, &found)
                })
            };
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        true
    }

    /// Matches what a goal gives against a conclusion.
    #[inline(always)]
    pub(super) fn enters(&mut self, at: &mut Instance, parts: &Parts) -> bool {
        for (pattern, part) in at.clause.head.parts.iter().zip(parts) {
            if *part != WILD && !self.matches(at, pattern, *part) {
                return false;
            }
        }
        true
    }

    /// Calls `then` for each way in which the premises are all met.
    #[inline(always)]
    pub(super) fn meet(&mut self, at: &mut Instance, premises: &[Atom], then: Met<'_, 'l>) -> bool {
        match premises {
            [] => then(self, at),
            [premise, later @ ..] if premise.negated => self.deny(at, premise, later, then),
            [premise, later @ ..] => self.premise(at, premise, later, then),
        }
    }

    #[inline(never)]
    fn deny(
        &mut self,
        at: &mut Instance,
        premise: &Atom,
        later: &[Atom],
        then: Met<'_, 'l>,
    ) -> bool {
        let (mark, relation) = (self.mark(), &self.language.relations[usize::from(premise.tag)]);
        // A type of which nothing is known yet differs from any other.
        let is_equation = matches!(relation.builtin, Some(Builtin::Equal));
        let fails =
            self.premise(at, premise, &[], &mut |this, _| is_equation && this.mark() > mark);
        if fails { self.meet(at, later, then) } else { self.halt.is_none() }
    }

    /// The goal of a premise, with `WILD` for each part that is to be matched afterwards.
    #[inline(always)]
    pub(super) fn goal_of(&mut self, at: &mut Instance, premise: &Atom) -> Parts {
        let (relation, mut parts) =
            (&self.language.relations[usize::from(premise.tag)], [WILD; MOST_PARTS]);
        let is_two_way = matches!(relation.builtin, Some(Builtin::Equal | Builtin::Negate));
        let outputs = if is_two_way { u32::MAX } else { relation.outputs };
        for (n, (pattern, needs)) in premise.parts.iter().zip(&premise.needs).enumerate() {
            if outputs >> n & 1 == 0 || needs.is_some_and(|needs| needs & !at.set == 0) {
                parts[n % MOST_PARTS] = self.build(at, pattern, None);
            }
        }
        if is_two_way && parts[..2] == [WILD; 2] {
            parts[0] = self.build(at, &premise.parts[0], None);
        }
        parts
    }

    /// Meets one premise as if it were not denied, and then the later ones.
    #[inline(never)]
    fn premise(
        &mut self,
        at: &mut Instance,
        premise: &Atom,
        later: &[Atom],
        then: Met<'_, 'l>,
    ) -> bool {
        let (before, mut parts) = (at.set, self.goal_of(at, premise));
        if let Some(Builtin::Fresh) = self.language.relations[usize::from(premise.tag)].builtin {
            let known = Vec::from_iter((0..MOST_SLOTS).filter_map(|slot| at.get(slot)));
            let stem = self.store.name("z");
            parts[1] = self.fresh(stem, &known);
        }
        let goes_on = self.call(
            premise.tag,
            parts,
            #[inline(always)]
            |this, found| {
                let (mark, set, mut fits) = (this.mark(), at.set, true);
                for ((pattern, asked), found) in premise.parts.iter().zip(&parts).zip(found) {
                    fits = fits && (*asked != WILD || this.matches(at, pattern, *found));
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

    pub(super) fn is_variable(&self, id: Id) -> bool {
        self.store.tag(self.walk(id)) == VARIABLE
    }
}
