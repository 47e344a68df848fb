//! The variables in scope, and the choice of one to use or of a name for the next.

use super::Generator;
use crate::choices::QUIET_NAMES;
use crate::types::Ty;
use metagtlc_spec::Name;
use metagtlc_spec::Type::{Base, Fun};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Object,
    Meta,
    /// `λx:⋆. x`, which serves at every type.
    Identity,
    /// `λf:⋆. λx:⋆. f (f x)`, likewise.
    Twice,
}

#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    pub(super) name: Name<'a>,
    pub(super) role: Role,
    /// The type of its value.
    pub(super) real: Ty<'a>,
    /// Its annotation.
    pub(super) stated: Ty<'a>,
    pub(super) uses: usize,
    /// Roughly how many nodes one use of it evaluates or copies.
    cost: usize,
    hidden: bool,
}

impl Variable<'_> {
    fn would_be_copied(&self) -> bool {
        self.uses > 0 && self.role != Role::Object
    }
}

impl<'a> Generator<'a, '_, '_> {
    fn visible(&self, name: Name<'a>) -> Option<usize> {
        self.scope.iter().rposition(|variable| variable.name == name)
    }

    fn binder_name(&mut self, role: Role) -> Name<'a> {
        let collides = role == Role::Object || self.choose.chance(self.swarm.mixing);
        if collides && !self.scope.is_empty() && self.choose.chance(self.swarm.shadowing) {
            let start = self.choose.below(self.scope.len());
            let object = self.scope[start..].iter().find(|variable| variable.role == Role::Object);
            let object = object.filter(|_| role == Role::Object).map(|variable| variable.name);
            return object.unwrap_or(self.scope[start].name);
        }
        let family = if collides { self.swarm.names } else { &[] };
        let start = if self.choose.chance(25) { self.choose.below(family.len()) } else { 0 };
        let free = family[start..].iter().find(|&&name| self.visible(name).is_none());
        free.copied().unwrap_or(QUIET_NAMES[self.scope.len() % QUIET_NAMES.len()])
    }

    /// Builds a body with one more variable in scope, and returns that variable's name too.
    pub(super) fn bind<T>(
        &mut self,
        role: Role,
        real: Ty<'a>,
        stated: Ty<'a>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (Name<'a>, T) {
        let name = self.next_name.take().unwrap_or_else(|| self.binder_name(role));
        let outer = self.visible(name);
        outer.inspect(|&index| self.scope[index].hidden = true);
        let cost =
            std::mem::take(&mut self.bound_cost).max(if matches!(real, Fun(..)) { 12 } else { 3 });
        self.scope.push(Variable { name, role, real, stated, uses: 0, cost, hidden: false });
        let body = body(self);
        self.scope.pop();
        outer.inspect(|&index| self.scope[index].hidden = false);
        (name, body)
    }

    /// Takes a variable for which `fits` has an answer. One not yet used is the likeliest.
    pub(super) fn take<T>(
        &mut self,
        fits: impl Fn(&Variable<'a>) -> Option<T>,
    ) -> Option<(Variable<'a>, T)> {
        let mut found = None;
        let mut total = 0;
        // Each copy can double a term, so a program of any size has a dozen or so, spread over it.
        let labels = (self.label - self.swarm.first_label) as usize;
        let may_copy = self.copies < 5 + 16 * labels / (self.swarm.budget + 1);
        // Only the innermost are looked at, which keeps generation linear.
        for index in self.scope.len().saturating_sub(32)..self.scope.len() {
            let variable = &self.scope[index];
            // Functions that each call the last one twice would take exponential time.
            let affordable = !variable.would_be_copied()
                || ((may_copy || matches!(variable.real, Base(_)))
                    && self.cost + variable.cost <= self.swarm.allowance);
            if !variable.hidden
                && affordable
                && let Some(answer) = fits(variable)
            {
                let weight = [6, 2, 1][variable.uses.min(2)];
                total += weight;
                if total == weight || self.choose.below(total) < weight {
                    found = Some((index, answer));
                }
            }
        }
        let (index, answer) = found?;
        let variable = &mut self.scope[index];
        self.copies += usize::from(variable.would_be_copied() && !matches!(variable.real, Base(_)));
        variable.uses += 1;
        if variable.role != Role::Object {
            self.cost += variable.cost * variable.uses.min(3) / 2;
        }
        Some((self.scope[index], answer))
    }

    pub(super) fn newest_object_type(&self) -> Option<Ty<'a>> {
        let newest = self.scope.iter().rfind(|v| v.role == Role::Object && !v.hidden);
        newest.map(|variable| variable.real)
    }
}
