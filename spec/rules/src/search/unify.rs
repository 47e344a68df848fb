//! Variables with sorts: unifying terms, and matching and building the patterns of a rule.

use super::language::{Clause, Pattern};
use super::state::{Search, Variable};
use super::store::{ANYTHING, Id, NO_PARTS, VARIABLE, View};
use crate::form::{Literals, Sort, UNSORTED};

/// The metavariables that a rule may have, with one more for each use of a function.
pub const MOST_SLOTS: usize = 64;

/// One use of a clause: the values of its metavariables.
pub(super) struct Valuation<'c> {
    pub(super) clause: &'c Clause,
    /// A bit for each that has a value. Backtracking restores only this.
    pub(super) set: u64,
    slots: [Id; MOST_SLOTS],
}

impl<'c> Valuation<'c> {
    #[inline(always)]
    pub(super) fn of(clause: &'c Clause) -> Self {
        Valuation { clause, set: 0, slots: [ANYTHING; MOST_SLOTS] }
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: usize) -> Option<Id> {
        (self.set >> (slot % MOST_SLOTS) & 1 == 1).then_some(self.slots[slot % MOST_SLOTS])
    }

    /// The values of those that have a bit in `slots`.
    pub(super) fn values(&self, slots: u64) -> impl Iterator<Item = Id> {
        let mut left = slots & self.set;
        std::iter::from_fn(move || {
            let value = self.slots.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(*value)
        })
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, value: Id) {
        self.slots[slot % MOST_SLOTS] = value;
        self.set |= u64::from(value != ANYTHING) << (slot % MOST_SLOTS);
    }
}

impl Search<'_> {
    pub fn variable(&mut self, sort: Sort) -> Id {
        self.variables.push(Variable { sort, value: None });
        self.store.variable(self.variables.len() as u32 - 1)
    }

    /// The term, or what it stands for if it is a variable with a value.
    #[inline]
    pub fn walk(&self, mut id: Id) -> Id {
        while self.store.tag(id) == VARIABLE
            && let Some(value) = self.variables[self.store.node(id).datum as usize].value
        {
            id = value;
        }
        id
    }

    /// The term with the value of each variable in its place.
    #[inline]
    pub fn resolve(&mut self, id: Id) -> Id {
        if self.store.is_ground(id) {
            id
        } else {
            self.map_variables(id, &mut |_, variable| variable)
        }
    }

    pub(super) fn map_variables(
        &mut self,
        id: Id,
        change: &mut dyn FnMut(&mut Self, Id) -> Id,
    ) -> Id {
        let id = self.walk(id);
        if self.store.is_ground(id) {
            return id;
        } else if self.store.tag(id) == VARIABLE {
            return change(self, id);
        }
        let mapped = self.nested(|this| {
            let mut parts = this.store.padded(id);
            for part in &mut parts[..this.store.parts(id).len()] {
                *part = this.map_variables(*part, change);
            }
            this.store.with_parts(id, &parts)
        });
        mapped.unwrap_or(id)
    }

    /// The term with a new variable for each that it has. `renewed` has the pairs so far.
    pub(super) fn renew(&mut self, id: Id, renewed: &mut Vec<(Id, Id)>) -> Id {
        self.map_variables(id, &mut |this, old| {
            if let Some((_, new)) = renewed.iter().find(|(known, _)| *known == old) {
                return *new;
            }
            let new = this.variable(this.sort_of(old));
            renewed.push((old, new));
            new
        })
    }

    /// Whether two terms differ only in the names of their variables. `pairs` has those so far.
    pub(super) fn is_variant(&mut self, one: Id, other: Id, pairs: &mut Vec<(Id, Id)>) -> bool {
        if self.store.is_ground(one) || self.store.tag(one) != self.store.tag(other) {
            return one == other;
        } else if self.store.tag(one) != VARIABLE {
            let others = self.store.padded(other);
            return self.all_parts(one, |this, n, part| this.is_variant(part, others[n], pairs));
        }
        match pairs.iter().find(|pair| pair.0 == one || pair.1 == other) {
            Some(pair) => *pair == (one, other),
            None => {
                pairs.push((one, other));
                self.sort_of(one) == self.sort_of(other)
            }
        }
    }

    pub fn sort_of(&self, variable: Id) -> Sort {
        self.variables[self.store.node(variable).datum as usize].sort
    }

    /// The first variable of a term for which `wanted` holds.
    pub fn find_variable(&mut self, id: Id, wanted: &impl Fn(Id) -> bool) -> Option<Id> {
        let id = self.walk(id);
        let node = self.store.node(id);
        if node.is_ground {
            return None;
        } else if node.tag == VARIABLE {
            return wanted(id).then_some(id);
        }
        let parts = node.parts;
        self.nested(|this| parts.iter().find_map(|part| this.find_variable(*part, wanted)))?
    }

    pub fn first_variable(&mut self, id: Id) -> Option<Id> {
        self.find_variable(id, &|_| true)
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(index) = self.trail.pop()
        {
            self.variables[index as usize].value = None;
        }
    }

    fn bind(&mut self, variable: Id, value: Id) -> bool {
        let index = self.store.node(variable).datum;
        let sort = self.variables[index as usize].sort;
        if self.find_variable(value, &|other| other == variable).is_some()
            || !self.restrict(value, sort)
        {
            return false;
        }
        self.variables[index as usize].value = Some(value);
        self.trail.push(index);
        true
    }

    /// Makes a term one of a sort that is narrower than its place.
    pub(super) fn restrict(&mut self, id: Id, sort: Sort) -> bool {
        let id = self.walk(id);
        match self.store.view(id) {
            _ if sort.within.is_none() => true,
            View::Variable(_) if !self.sort_of(id).is_within(sort) => {
                let narrower = self.variable(sort);
                self.bind(id, narrower)
            }
            View::Form(tag, _) => {
                let Some(sorts) = self.language.form(tag).parts_at(sort) else { return false };
                self.all_parts(id, |this, n, part| this.restrict(part, sorts[n]))
            }
            _ => true,
        }
    }

    /// Whether a term is of a sort. A form of a narrower sort may be kept out of it.
    pub fn has_sort(&self, term: Id, sort: Sort) -> bool {
        let mut waiting = vec![(term, sort)];
        while let Some((term, sort)) = waiting.pop() {
            match self.store.view(term) {
                _ if sort.is_variable || sort == &UNSORTED => {}
                View::Form(tag, parts) => {
                    let Some(sorts) = self.language.form(tag).parts_at(sort) else { return false };
                    waiting.extend(parts.iter().copied().zip(sorts.iter().copied()));
                }
                View::Name(_) | View::Number(_) if sort.literals == Literals::None => return false,
                _ => {}
            }
        }
        true
    }

    /// Whether a test holds of each part of a term, which it is given with its place.
    #[inline(always)]
    pub(super) fn all_parts(
        &mut self,
        id: Id,
        mut test: impl FnMut(&mut Self, usize, Id) -> bool,
    ) -> bool {
        let arity = self.store.parts(id).len();
        let parts = self.store.padded(id);
        arity == 0 || self.nested(|this| (0..arity).all(|n| test(this, n, parts[n]))) == Some(true)
    }

    /// Whether two terms have one form, and a test holds of each pair of their parts.
    pub(super) fn all_pairs(
        &mut self,
        one: Id,
        other: Id,
        test: fn(&mut Self, Id, Id) -> bool,
    ) -> bool {
        let others = self.store.padded(other);
        self.store.tag(one) == self.store.tag(other)
            && !self.store.parts(one).is_empty()
            && self.all_parts(one, |this, n, part| test(this, part, others[n]))
    }

    /// What it has changed when it fails is for the caller to undo.
    #[inline]
    pub fn unify(&mut self, one: Id, other: Id) -> bool {
        one == other
            || (!(self.store.is_ground(one) && self.store.is_ground(other))
                && self.unify_open(one, other))
    }

    fn unify_open(&mut self, one: Id, other: Id) -> bool {
        let one = self.walk(one);
        let other = self.walk(other);
        match (self.store.tag(one), self.store.tag(other)) {
            _ if one == other => true,
            // The wider variable takes the narrower as its value.
            (VARIABLE, VARIABLE) if self.sort_of(one).is_within(self.sort_of(other)) => {
                self.bind(other, one)
            }
            (VARIABLE, _) => self.bind(one, other),
            (_, VARIABLE) => self.bind(other, one),
            _ => self.all_pairs(one, other, Self::unify),
        }
    }

    /// Like [`Search::unify`], where either may have `_` in it.
    pub(super) fn overlaps(&mut self, one: Id, other: Id) -> bool {
        let one = self.walk(one);
        let other = self.walk(other);
        if one == other || one == ANYTHING || other == ANYTHING {
            true
        } else if self.is_variable(one) || self.is_variable(other) {
            self.unify(one, other)
        } else {
            self.all_pairs(one, other, Self::overlaps)
        }
    }

    pub(super) fn is_variable(&self, id: Id) -> bool {
        self.store.tag(self.walk(id)) == VARIABLE
    }

    #[inline(always)]
    pub(super) fn matches(&mut self, at: &mut Valuation, pattern: &Pattern, id: Id) -> bool {
        match pattern {
            Pattern::Slot { slot, is_narrow } => match at.get(*slot) {
                None => {
                    at.put(*slot, id);
                    !is_narrow || self.restrict(id, at.clause.slots[*slot])
                }
                Some(known) => self.unify(known, id),
            },
            _ => self.matches_form(at, pattern, id),
        }
    }

    fn matches_form(&mut self, at: &mut Valuation, pattern: &Pattern, id: Id) -> bool {
        let id = self.walk(id);
        match (pattern, self.store.node(id)) {
            (Pattern::Anything, _) => true,
            (Pattern::Form(tag, patterns), node) if *tag == node.tag => {
                let parts = node.parts;
                for (pattern, part) in patterns.iter().zip(&parts) {
                    if !self.matches(at, pattern, *part) {
                        return false;
                    }
                }
                true
            }
            (Pattern::Form(..), node) if node.tag != VARIABLE => false,
            (_, node) => {
                let sort = (node.tag == VARIABLE).then(|| self.sort_of(id));
                let built = self.build(at, pattern, sort);
                self.unify(id, built)
            }
        }
    }

    /// A metavariable with no value becomes a variable. So does `_` if its sort is given.
    #[inline(always)]
    pub(super) fn build(
        &mut self,
        at: &mut Valuation,
        pattern: &Pattern,
        sort: Option<Sort>,
    ) -> Id {
        match pattern {
            Pattern::Slot { slot, .. } if let Some(value) = at.get(*slot) => value,
            _ => self.build_new(at, pattern, sort),
        }
    }

    fn build_new(&mut self, at: &mut Valuation, pattern: &Pattern, sort: Option<Sort>) -> Id {
        match pattern {
            Pattern::Anything => sort.map_or(ANYTHING, |sort| self.variable(sort)),
            Pattern::Slot { slot, .. } => {
                let variable = self.variable(at.clause.slots[*slot]);
                at.put(*slot, variable);
                variable
            }
            Pattern::Number(n) => self.store.number(n),
            Pattern::Form(tag, patterns) => {
                let sorts = sort.map(|sort| self.language.parts_at(*tag, sort));
                let mut parts = NO_PARTS;
                for (n, pattern) in patterns.iter().enumerate() {
                    parts[n] = self.build(at, pattern, sorts.map(|sorts| sorts[n]));
                }
                self.store.make_padded(*tag, patterns.len(), &parts)
            }
        }
    }
}
