//! Variables with sorts: unifying terms, and matching and building the patterns of a rule.

use super::language::{Clause, Pattern};
use super::machine::Machine;
use super::store::{Id, MOST_PARTS, VARIABLE, View, WILD};
use crate::form::Sort;

/// The metavariables that a rule may have, with one more for each use of a function.
pub const MOST_SLOTS: usize = 64;

/// One use of a clause: the values of its metavariables.
pub(super) struct Instance<'c> {
    pub(super) clause: &'c Clause,
    /// A bit for each that has a value. Backtracking restores only this.
    pub(super) set: u64,
    slots: [Id; MOST_SLOTS],
}

impl<'c> Instance<'c> {
    #[inline(always)]
    pub(super) fn of(clause: &'c Clause) -> Self {
        Instance { clause, set: 0, slots: [WILD; MOST_SLOTS] }
    }

    #[inline(always)]
    pub(super) fn get(&self, slot: usize) -> Option<Id> {
        (self.set >> (slot % MOST_SLOTS) & 1 == 1).then_some(self.slots[slot % MOST_SLOTS])
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, value: Id) {
        self.slots[slot % MOST_SLOTS] = value;
        self.set |= u64::from(value != WILD) << (slot % MOST_SLOTS);
    }
}

impl Machine<'_> {
    pub fn variable(&mut self, sort: Sort) -> Id {
        self.variables.push((sort, WILD));
        self.store.variable(self.variables.len() as u32 - 1)
    }

    /// The term, or what it stands for if it is a variable with a value.
    #[inline]
    pub fn walk(&self, mut id: Id) -> Id {
        loop {
            let node = self.store.node(id);
            match (node.tag == VARIABLE).then(|| self.variables[node.datum as usize].1) {
                Some(value) if value != WILD => id = value,
                _ => return id,
            }
        }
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
        let mut parts = self.store.padded(id);
        for part in &mut parts[..self.store.parts(id).len()] {
            *part = self.map_variables(*part, change);
        }
        self.store.with_parts(id, &parts)
    }

    /// The term with a new variable for each that it has.
    pub(super) fn renew(&mut self, id: Id) -> Id {
        let mut renewed: Vec<(Id, Id)> = Vec::new();
        self.map_variables(id, &mut |this, old| {
            let known = renewed.iter().find(|(known, _)| *known == old).map(|(_, new)| *new);
            known.unwrap_or_else(|| {
                renewed.push((old, this.variable(this.sort_of(old))));
                renewed[renewed.len() - 1].1
            })
        })
    }

    pub(super) fn sort_of(&self, variable: Id) -> Sort {
        self.variables[self.store.node(variable).datum as usize].0
    }

    /// The first variable of a term for which `wanted` holds.
    pub fn find_variable(&self, id: Id, wanted: &impl Fn(Id) -> bool) -> Option<Id> {
        let id = self.walk(id);
        match self.store.node(id) {
            node if node.is_ground => None,
            node if node.tag == VARIABLE => wanted(id).then_some(id),
            _ => self.store.parts(id).iter().find_map(|part| self.find_variable(*part, wanted)),
        }
    }

    pub fn is_known(&self, id: Id) -> bool {
        self.find_variable(id, &|_| true).is_none()
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(index) = self.trail.pop()
        {
            self.variables[index as usize].1 = WILD;
        }
    }

    fn bind(&mut self, variable: Id, value: Id) -> bool {
        let index = self.store.node(variable).datum;
        let sort = self.variables[index as usize].0;
        if self.find_variable(value, &|other| other == variable).is_some()
            || !self.restrict(value, sort)
        {
            return false;
        }
        self.variables[index as usize].1 = value;
        self.trail.push(index);
        true
    }

    /// Makes a term one of a sort that is narrower than its place.
    fn restrict(&mut self, id: Id, sort: Sort) -> bool {
        let id = self.walk(id);
        match self.store.view(id) {
            _ if sort.within.is_none() => true,
            View::Variable(_) if !self.sort_of(id).is_within(sort) => {
                let narrower = self.variable(sort);
                self.bind(id, narrower)
            }
            View::Form(tag, _) => self.language.form(tag).parts_at(sort).is_some_and(|sorts| {
                self.store
                    .padded(id)
                    .into_iter()
                    .zip(sorts)
                    .all(|(part, sort)| self.restrict(part, sort))
            }),
            _ => true,
        }
    }

    /// What it has changed when it fails is for the caller to undo.
    #[inline]
    pub fn unify(&mut self, one: Id, other: Id) -> bool {
        one == other
            || (!(self.store.is_ground(one) && self.store.is_ground(other))
                && self.unify_open(one, other))
    }

    fn unify_open(&mut self, one: Id, other: Id) -> bool {
        let (one, other) = (self.walk(one), self.walk(other));
        match (self.store.tag(one), self.store.tag(other)) {
            _ if one == other => true,
            // The wider variable takes the narrower as its value.
            (VARIABLE, VARIABLE) if self.sort_of(one).is_within(self.sort_of(other)) => {
                self.bind(other, one)
            }
            (VARIABLE, _) => self.bind(one, other),
            (_, VARIABLE) => self.bind(other, one),
            (tag, same) => {
                let (parts, others, arity) =
                    (self.store.padded(one), self.store.padded(other), self.store.parts(one).len());
                tag == same && arity > 0 && (0..arity).all(|n| self.unify(parts[n], others[n]))
            }
        }
    }

    /// Like [`Machine::unify`], where either may have `_` in it.
    pub(super) fn overlaps(&mut self, one: Id, other: Id) -> bool {
        let (one, other) = (self.walk(one), self.walk(other));
        let (parts, others, arity) =
            (self.store.padded(one), self.store.padded(other), self.store.parts(one).len());
        match (one, other) {
            (WILD, _) | (_, WILD) => true,
            _ if one != other && arity > 0 && self.store.tag(one) == self.store.tag(other) => {
                (0..arity).all(|n| self.overlaps(parts[n], others[n]))
            }
            _ => self.unify(one, other),
        }
    }

    #[inline(always)]
    pub(super) fn matches(&mut self, at: &mut Instance, pattern: &Pattern, id: Id) -> bool {
        match pattern {
            Pattern::Slot(slot, is_narrow) => match at.get(*slot) {
                None => {
                    at.put(*slot, id);
                    !is_narrow || self.restrict(id, at.clause.slots[*slot].1)
                }
                Some(known) => self.unify(known, id),
            },
            _ => self.matches_form(at, pattern, id),
        }
    }

    fn matches_form(&mut self, at: &mut Instance, pattern: &Pattern, id: Id) -> bool {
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
    pub(super) fn build(&mut self, at: &mut Instance, pattern: &Pattern, sort: Option<Sort>) -> Id {
        match pattern {
            Pattern::Slot(slot, _) if let Some(value) = at.get(*slot) => value,
            _ => self.build_new(at, pattern, sort),
        }
    }

    fn build_new(&mut self, at: &mut Instance, pattern: &Pattern, sort: Option<Sort>) -> Id {
        match pattern {
            Pattern::Anything => sort.map_or(WILD, |sort| self.variable(sort)),
            Pattern::Slot(slot, _) => {
                let variable = self.variable(at.clause.slots[*slot].1);
                at.put(*slot, variable);
                variable
            }
            Pattern::Number(n) => self.store.number(n),
            Pattern::Form(tag, patterns) => {
                let (form, mut parts) = (self.language.form(*tag), [WILD; MOST_PARTS]);
                let sorts =
                    sort.map(|sort| form.parts_at(sort).unwrap_or(&form.signatures[0][1..]));
                for (n, pattern) in patterns.iter().enumerate() {
                    parts[n] = self.build(at, pattern, sorts.map(|sorts| sorts[n]));
                }
                self.store.make_padded(*tag, patterns.len(), &parts)
            }
        }
    }
}
