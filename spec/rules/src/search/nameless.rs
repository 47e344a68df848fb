//! Opening, closing and substitution for the variables that a file declares. Each goes as far as a term
//! is known, and leaves a goal to wait on each unknown in it.

use super::budget::Halt;
use super::builtins::Builtin;
use super::forward::Then;
use super::generate::Goal;
use super::state::Search;
use super::store::{ASKED, Id, Parts, Tag, View};
use crate::Choices;
use crate::form::{Form, Role, STATEMENT, Sort, UNSORTED};
use crate::nameless::{BOUND, NAMELESS, OPENS};
use crate::operations::Kind;
use std::sync::LazyLock;

pub(super) static OCCURS: LazyLock<Form> = LazyLock::new(|| {
    let sorts = [&STATEMENT, &UNSORTED, &UNSORTED];
    Form::new("occurs", Role::Condition, 0, "{0} ∈ FV({1})", &[&sorts])
});

#[derive(Clone, Copy, PartialEq)]
enum Change {
    /// The name takes the place of an index.
    Open,
    /// An index takes the place of the name.
    Close,
    /// A value takes the place of the name.
    Put(Id),
}

/// One change, on its way through a term.
struct Pass<'l> {
    change: Change,
    /// That of the goals that it leaves.
    tag: Tag,
    name: Id,
    kind: &'l Kind,
    /// The empty name, which marks each index of the kind.
    marker: Id,
    left: Vec<Goal>,
    /// Whether the name was free in what was to be opened.
    has_clashed: bool,
}

impl<'l> Search<'l> {
    fn kind(&self, name: Id) -> Option<&'l Kind> {
        let sort = self.store.kind(self.walk(name))?;
        self.language.kinds.iter().find(|kind| kind.sort == sort)
    }

    pub(super) fn nameless(&mut self) -> Id {
        self.store.make(self.language.tag(&NAMELESS), &[])
    }

    pub(super) fn index(&mut self, kind: Sort, index: usize) -> Id {
        let parts = [self.name(kind, ""), self.store.small(index as i64)];
        self.store.make(self.language.tag(&BOUND), &parts)
    }

    /// The goal that a name does not occur in a term.
    pub(super) fn absence(&mut self, name: Id, term: Id) -> Goal {
        Goal { negated: true, ..self.goal(self.language.tag(&OCCURS), &[name, term], 0) }
    }

    /// Whether it is an unknown, or an occurrence of an unknown variable.
    fn is_opaque(&self, term: Id) -> bool {
        match self.store.view(self.walk(term)) {
            View::Form(tag, &[name])
                if let Role::Variable { .. } = self.language.form(tag).role =>
            {
                self.is_variable(name) && self.sort_of(self.walk(name)).is_variable
            }
            view => matches!(view, View::Variable(_)),
        }
    }

    /// Whether too little is known for [`Search::pass_through`] to get anywhere.
    pub(super) fn is_blocked(&self, builtin: &Builtin, parts: &Parts) -> bool {
        let [first, second, third, ..] = *parts;
        match builtin {
            Builtin::Opens => {
                self.is_variable(third) || (self.is_variable(first) && self.is_variable(second))
            }
            _ => self.is_variable(second) || self.is_opaque(first),
        }
    }

    pub(super) fn through_binders(
        &mut self,
        tag: Tag,
        mut parts: Parts,
        then: Then<'_, 'l>,
    ) -> bool {
        let mark = self.mark();
        let goes_on = match self.pass_through(tag, &mut parts) {
            _ if self.halt().is_some() => false,
            Some(left) => self.supposing(&left, &mut |this| then(this, &parts)),
            None => true,
        };
        self.undo(mark);
        goes_on
    }

    /// Meets a goal of `Opens` or `Instantiate` but for the goals that it answers. `None` if it fails.
    pub(super) fn pass_through(&mut self, tag: Tag, parts: &mut Parts) -> Option<Vec<Goal>> {
        *parts = parts.map(|part| self.resolve(part));
        let [first, second, third, fourth, ..] = *parts;
        let (change, name, from, to) = if self.language.form(tag) != &*OPENS {
            (Change::Put(third), second, 0, 3)
        } else if first != ASKED && (second == ASKED || self.is_variable(second)) {
            (Change::Close, third, 0, 1)
        } else {
            (Change::Open, third, 1, 0)
        };
        let index = match self.store.view(fourth) {
            View::Number(index) => usize::try_from(index).unwrap_or(0),
            _ => 0,
        };
        let mut pass = self.pass(change, tag, name)?;
        let changed = self.changed(parts[from], index, &mut pass);
        let wanted = std::mem::replace(&mut parts[to], changed);
        if pass.has_clashed && !self.store.is_ground(wanted) {
            // The name may have been taken for fresh before the other term was known.
            self.miss(Halt::Unknown);
        }
        let fits = !pass.has_clashed && (wanted == ASKED || self.unify(wanted, changed));
        fits.then_some(pass.left)
    }

    fn pass(&mut self, change: Change, tag: Tag, name: Id) -> Option<Pass<'l>> {
        let kind = self.kind(name)?;
        let marker = self.name(kind.sort, "");
        Some(Pass { change, tag, name, kind, marker, left: Vec::new(), has_clashed: false })
    }

    fn changed(&mut self, term: Id, index: usize, pass: &mut Pass) -> Id {
        let node = *self.store.node(term);
        let mut sought = self.store.node(pass.name).names;
        if pass.change == Change::Open {
            sought |= self.store.node(pass.marker).names;
        }
        let replaces_occurrences = pass.kind.occurrence.is_some();
        match pass.change {
            _ if node.is_ground && node.names & sought == 0 => return term,
            _ if self.is_variable(term) => return self.left_for_later(term, index, pass),
            Change::Open if term == pass.name => pass.has_clashed = true,
            Change::Open if node.parts[0] == pass.marker => {
                return if term == self.index(pass.kind.sort, index) { pass.name } else { term };
            }
            Change::Close if term == pass.name => return self.index(pass.kind.sort, index),
            Change::Put(value) if term == pass.name && !replaces_occurrences => return value,
            // The value may have variables that are bound by name.
            Change::Put(value) if node.is_ground && replaces_occurrences => {
                return self.substitute(term, pass.name, value);
            }
            Change::Put(_) if self.is_opaque(term) => {
                return self.left_for_later(term, index, pass);
            }
            _ => {}
        }
        let mut parts = node.parts;
        self.all_parts(term, |this, n, part| {
            let form = this.language.form(node.tag);
            let binders = form.binders_of(n).filter(|it| form.kind_of(*it) == pass.kind.sort);
            parts[n] = this.changed(part, index + binders.count(), pass);
            true
        });
        self.store.with_parts(term, &parts)
    }

    /// An unknown for what a change makes of one.
    fn left_for_later(&mut self, term: Id, index: usize, pass: &mut Pass) -> Id {
        let sort = match self.store.view(term) {
            View::Form(tag, _) => self.language.form(tag).sort(),
            _ => self.sort_of(term),
        };
        if !pass.kind.holders.contains(&sort) {
            return term;
        }
        let new = self.variable(sort);
        let index = self.store.small(index as i64);
        let parts = match pass.change {
            Change::Open => [new, term, pass.name, index],
            Change::Close => [term, new, pass.name, index],
            Change::Put(value) => [term, pass.name, value, new],
        };
        pass.left.push(self.goal(pass.tag, &parts, 0));
        new
    }

    /// The term of a form whose parts have no unknown, and whose binders still have their names.
    pub(super) fn closed(&mut self, tag: Tag, named: &[Id]) -> Option<Id> {
        let form = self.language.form(tag);
        let mut parts = super::padded(named);
        for (binder, scope) in form.nameless_binders().rev() {
            let mut pass = self.pass(Change::Close, self.language.tag(&OPENS), named[binder])?;
            parts[scope] = self.changed(parts[scope], form.index_of(binder, scope), &mut pass);
            parts[binder] = self.nameless();
        }
        Some(self.store.make(tag, &parts[..named.len()]))
    }

    /// The parts of a term, with a new name for each of its own binders that has none.
    pub fn named_parts(&mut self, term: Id) -> Parts {
        let mut parts = self.store.padded(term);
        let View::Form(tag, _) = self.store.view(term) else { return parts };
        let form = self.language.form(tag);
        for (binder, scope) in form.nameless_binders() {
            if parts[binder] == self.nameless() {
                parts[binder] = self.new_name(form.kind_of(binder), ASKED, &parts).unwrap_or(ASKED);
            }
            if let Some(mut pass) =
                self.pass(Change::Open, self.language.tag(&OPENS), parts[binder])
            {
                parts[scope] = self.changed(parts[scope], form.index_of(binder, scope), &mut pass);
            }
        }
        parts
    }

    /// The values to try first for the unknown of a goal that waits: for `A[X := T] = B`, `B` and `X`.
    pub(super) fn likely_values(&mut self, goal: &Goal, unknown: Id) -> Vec<Id> {
        let [first, second, third, result, ..] = self.store.padded(goal.statement);
        let (name, mut values) =
            match self.language.relation(self.store.tag(goal.statement)).builtin {
                _ if self.walk(first) != unknown => return Vec::new(),
                Some(Builtin::Instantiate) if self.walk(result) != unknown => {
                    (second, vec![result])
                }
                Some(Builtin::Instantiate) => (second, Vec::new()),
                Some(Builtin::Opens) => (third, Vec::new()),
                _ => return Vec::new(),
            };
        let occurrence = self.kind(name).and_then(|kind| self.occurrence(kind, name, unknown));
        values.extend(occurrence);
        values
    }

    /// A variable as a term, if an unknown could be that.
    fn occurrence(&mut self, kind: &Kind, name: Id, unknown: Id) -> Option<Id> {
        let sort = self.sort_of(unknown);
        if sort == kind.sort {
            return Some(name);
        }
        let form = kind.occurrence.filter(|form| form.parts_at(sort).is_some())?;
        Some(self.store.make(self.language.tag(form), &[name]))
    }

    /// Solves `A[X := T] = B` for `A` at random, by putting `X` for some occurrences of a part of `B`.
    pub(super) fn generalize(&mut self, parts: Parts, choices: &mut Choices) -> Option<()> {
        let [unknown, name, value, result, ..] = parts.map(|part| self.resolve(part));
        let kind = self.kind(name)?;
        let variable = match kind.occurrence {
            Some(form) => self.store.make(self.language.tag(form), &[name]),
            None => name,
        };
        let mut places = self.places(result, self.sort_of(unknown));
        places.retain(|place| match kind.occurrence {
            Some(form) => form.parts_at(place.sort).is_some(),
            None => place.sort == kind.sort,
        });
        let marker = self.name(kind.sort, "");
        if self.is_variable(value)
            && let Some(place) = choices.pick(&places).filter(|_| choices.chance(80))
            && !self.occurs(marker, place.term)
        {
            self.unify(value, place.term).then_some(())?;
        }
        let value = self.fill(value, choices)?;
        let mut general = result;
        for place in places.iter().filter(|place| place.term == value && choices.chance(80)) {
            general = self.replaced(general, &place.path, variable);
        }
        self.unify(unknown, general).then_some(())
    }
}
