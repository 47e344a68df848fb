//! Running a judgment forwards: every rule is tried, and its premises run in order.

use super::language::{Atom, Builtin, Clause, Pattern};
use super::machine::{Change, Halt, Machine};
use super::store::{Id, MOST_PARTS, Parts, Tag, VARIABLE, WILD};
use super::unify::Instance;
use crate::stack::with_room;

const MOST_ANSWERS: usize = 16;
/// The goals that may be open at once.
const MOST_DEPTH: usize = 60_000;
/// The stack is looked at once in so many goals, which need at most so many bytes.
const STRIDE: usize = 16;
const STRIDE_BYTES: usize = 1 << 20;
/// In the place of a goal's answers, while they are being derived.
const OPEN: u32 = u32::MAX;

/// Takes the parts of an answer, and says whether to look for more.
pub(super) type Then<'t, 'l> = &'t mut dyn FnMut(&mut Machine<'l>, &Parts) -> bool;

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

    pub(super) fn each(&mut self, tag: Tag, parts: &[Id], then: Then<'_, 'l>) -> bool {
        let mut padded = [WILD; MOST_PARTS];
        padded[..parts.len()].copy_from_slice(parts);
        self.call(tag, padded, then)
    }

    /// Hands each answer to `then`. It is false if that said to stop, or the search gave up.
    pub(super) fn call(&mut self, tag: Tag, mut parts: Parts, then: Then<'_, 'l>) -> bool {
        let (relation, arity) = (
            &self.language.relations[usize::from(tag)],
            self.language.sorts[usize::from(tag)].len(),
        );
        if self.work == 0 || self.halt.is_some() {
            self.halt.get_or_insert(Halt::Work);
            return false;
        }
        self.work -= 1;
        let mut is_ground = true;
        for part in &mut parts[..arity] {
            *part = self.resolve(*part);
        }
        let mut key = parts;
        for (n, part) in
            key[..arity].iter_mut().enumerate().filter(|(_, part)| !self.store.is_ground(**part))
        {
            is_ground &= relation.outputs >> n & 1 == 1;
            *part = WILD;
        }
        if let Some(builtin) = relation.builtin {
            return self.builtin(builtin, parts, then);
        } else if !(relation.is_recursive && is_ground) {
            return self.derive(tag, &parts, then);
        }
        let goal = self.store.make(tag, &key[..arity]);
        let start = match self.store.node(goal).datum {
            0 => self.remember(goal),
            OPEN => {
                self.endless(goal);
                return false;
            }
            start => start as usize,
        };
        for index in start..start + self.answers[start - 1].0 as usize {
            let answer = self.answers[index];
            let answer = if self.store.is_ground(answer) { answer } else { self.renew(answer) };
            let (mark, found) = (self.mark(), self.store.padded(answer));
            let fits = key == parts
                || (0..arity).all(|n| parts[n] == WILD || self.unify(parts[n], found[n]));
            let goes_on = !fits || then(self, &found);
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        self.halt.is_none()
    }

    fn endless(&mut self, goal: Id) {
        self.halt.get_or_insert(Halt::Endless(
            self.innermost.map_or("", |clause| clause.rule.name),
            goal,
        ));
    }

    /// Derives a goal whose inputs are ground, and answers where its answers start.
    fn remember(&mut self, goal: Id) -> usize {
        let (tag, parts, arity) =
            (self.store.tag(goal), self.store.padded(goal), self.store.parts(goal).len());
        let first = self.collected.len();
        self.store.nodes[goal.0 as usize].datum = OPEN;
        self.derive(tag, &parts, &mut |this, found| {
            let answer = if *found == parts { goal } else { this.store.make(tag, &found[..arity]) };
            let answer = this.resolve(answer);
            if this.collected.len() - first == MOST_ANSWERS {
                this.dropped_answers = true;
            } else if !this.collected[first..].iter().any(|known| this.is_variant(*known, answer)) {
                this.collected.push(answer);
            }
            // With nothing to find out, one derivation is enough.
            answer != goal
        });
        let start = self.answers.len() + 1;
        self.answers.push(Id((self.collected.len() - first) as u32));
        self.answers.extend(self.collected.drain(first..));
        self.store.nodes[goal.0 as usize].datum =
            if self.remembers && self.halt.is_none() { start as u32 } else { 0 };
        start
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

    fn derive(&mut self, tag: Tag, parts: &Parts, then: Then<'_, 'l>) -> bool {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            let goal = self.store.make(tag, &parts[..self.language.sorts[usize::from(tag)].len()]);
            self.endless(goal);
        }
        let is_due = self.depth.is_multiple_of(STRIDE);
        let (language, outer) = (self.language, self.innermost);
        let mut try_each = || {
            self.candidates(tag, parts)
                .iter()
                .all(|index| self.apply(&language.clauses[*index], parts, then))
        };
        let goes_on = if is_due { with_room(STRIDE_BYTES, try_each) } else { try_each() };
        (self.depth, self.innermost) = (self.depth - 1, outer);
        goes_on
    }

    /// Rules out most clauses by their forms alone, before anything is bound.
    #[inline]
    fn may_match(&self, pattern: &Pattern, id: Id) -> bool {
        let Pattern::Form(tag, patterns) = pattern else { return true };
        let node = self.store.node(id);
        match node.tag == *tag {
            true => patterns
                .iter()
                .zip(&node.parts)
                .all(|(pattern, part)| self.may_match(pattern, *part)),
            false => id == WILD || node.tag == VARIABLE,
        }
    }

    /// Matches what a goal gives against a conclusion.
    #[inline]
    pub(super) fn enters(&mut self, at: Instance, parts: &Parts) -> bool {
        at.clause
            .head
            .parts
            .iter()
            .zip(parts)
            .all(|(pattern, part)| *part == WILD || self.matches(at, pattern, *part))
    }

    #[inline]
    fn apply(&mut self, clause: &'l Clause, parts: &Parts, then: Then<'_, 'l>) -> bool {
        if !clause
            .head
            .parts
            .iter()
            .zip(parts)
            .all(|(pattern, part)| self.may_match(pattern, *part))
        {
            return true;
        }
        let (mark, at) = (self.mark(), self.instantiate(clause));
        let goes_on = !self.enters(at, parts) || {
            self.innermost = Some(clause);
            self.meet(at, &clause.body, &mut |this| {
                let mut found = *parts;
                for (part, pattern) in
                    found.iter_mut().zip(&clause.head.parts).filter(|(part, _)| **part == WILD)
                {
                    *part = this.build(at, pattern, None);
                }
                clause.number.into_iter().for_each(|number| this.firings[number] += 1);
                then(this, &found)
            })
        };
        self.undo(mark);
        self.slots.truncate(at.base);
        goes_on
    }

    /// Calls `then` for each way in which the premises are all met.
    pub(super) fn meet(
        &mut self,
        at: Instance,
        premises: &[Atom],
        then: &mut dyn FnMut(&mut Self) -> bool,
    ) -> bool {
        let Some((premise, later)) = premises.split_first() else { return then(self) };
        let mark = self.mark();
        let goes_on = if premise.negated {
            // A type of which nothing is known yet differs from any other.
            let is_forced = |this: &Self| {
                !this.trail[mark..].iter().any(|change| matches!(change, Change::Variable(_)))
            };
            let is_equation = matches!(
                self.language.relations[usize::from(premise.tag)].builtin,
                Some(Builtin::Equal)
            );
            let fails = self.premise(at, premise, &mut |this| is_equation && !is_forced(this));
            self.undo(mark);
            if fails { self.meet(at, later, then) } else { self.halt.is_none() }
        } else {
            self.premise(at, premise, &mut |this| this.meet(at, later, then))
        };
        self.undo(mark);
        goes_on
    }

    /// The goal of a premise, with `WILD` for each part that is to be matched afterwards.
    #[inline]
    pub(super) fn goal_of(&mut self, at: Instance, premise: &Atom) -> Parts {
        let (relation, mut parts) =
            (&self.language.relations[usize::from(premise.tag)], [WILD; MOST_PARTS]);
        let is_two_way = matches!(relation.builtin, Some(Builtin::Equal | Builtin::Negate));
        for (n, pattern) in premise.parts.iter().enumerate() {
            if !(is_two_way || relation.outputs >> n & 1 == 1) || self.is_set(at, pattern) {
                parts[n] = self.build(at, pattern, None);
            }
        }
        if is_two_way && parts[..2] == [WILD; 2] {
            parts[0] = self.build(at, &premise.parts[0], None);
        }
        parts
    }

    #[inline]
    fn premise(
        &mut self,
        at: Instance,
        premise: &Atom,
        then: &mut dyn FnMut(&mut Self) -> bool,
    ) -> bool {
        let mut parts = self.goal_of(at, premise);
        if let Some(Builtin::Fresh) = self.language.relations[usize::from(premise.tag)].builtin {
            let known = self.slots[at.base..at.base + at.clause.slots.len()].to_vec();
            let stem = self.store.name("z");
            parts[1] = self.fresh(stem, &known);
        }
        self.call(premise.tag, parts, &mut |this, found| {
            let mark = this.mark();
            let mut outputs = premise.parts.iter().enumerate().filter(|(n, _)| parts[*n] == WILD);
            let goes_on =
                !outputs.all(|(n, pattern)| this.matches(at, pattern, found[n])) || then(this);
            this.undo(mark);
            goes_on
        })
    }

    pub(super) fn is_variable(&self, id: Id) -> bool {
        self.store.tag(self.walk(id)) == VARIABLE
    }
}
