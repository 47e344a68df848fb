//! Free variables, renaming and substitution, as the binders of the grammar decide them.

use super::forward::Met;
use super::language::Atom;
use super::state::Search;
use super::store::{Id, Parts, View};
use super::unify::Valuation;
use crate::form::{Form, Role, Sort};

/// Whether some binder of a form has a name, and binds it in a part.
fn hides(form: &Form, parts: &Parts, name: Id, part: usize) -> bool {
    form.binders.iter().any(|&(binder, scope)| scope == part && parts[binder] == name)
}

impl<'l> Search<'l> {
    /// The form and the parts of a term in which a name may occur.
    #[inline]
    fn mentioning(&self, name: Id, term: Id) -> Option<(&'static Form, Parts)> {
        let node = self.store.node(term);
        (node.arity > 0 && node.names & self.store.node(name).names != 0)
            .then(|| (self.language.form(node.tag), node.parts))
    }

    pub fn is_free(&mut self, name: Id, term: Id) -> bool {
        if self.store.kind(name).is_some() {
            return self.occurs(name, term);
        }
        let Some((form, parts)) = self.mentioning(name, term) else { return false };
        if let Role::Variable { .. } = form.role {
            return parts[0] == name;
        }
        !self.all_parts(term, |this, n, part| {
            hides(form, &parts, name, n) || !this.is_free(name, part)
        })
    }

    /// Whether a name is anywhere in a term, free or not.
    pub(super) fn occurs(&mut self, name: Id, term: Id) -> bool {
        name == term
            || (self.mentioning(name, term).is_some()
                && !self.all_parts(term, |this, _, part| !this.occurs(name, part)))
    }

    /// A name like `name`, with a number at its end, that occurs in none of the terms.
    pub fn fresh(&mut self, name: Id, terms: &[Id]) -> Id {
        let stem = if let View::Name(text) = self.store.view(name) { text } else { "z" };
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let terms = Vec::from_iter(terms.iter().map(|term| self.resolve(*term)));
        let mut number = 0;
        loop {
            number += 1;
            let new = self.store.name_of(self.store.kind(name), &format!("{stem}{number}"));
            if !terms.iter().any(|term| self.occurs(new, *term)) || !self.spend() {
                return new;
            }
        }
    }

    /// A name that occurs in none of the terms. If one is wanted, it is that or none.
    pub(super) fn new_name(&mut self, sort: Sort, wanted: Id, terms: &[Id]) -> Option<Id> {
        let wanted = self.walk(wanted);
        if !matches!(self.store.view(wanted), View::Name(_)) {
            let stem = self.name(sort, if sort.is_declared { sort.letter } else { "z" });
            let plain = if sort.is_variable { self.new_name(sort, stem, terms) } else { None };
            return plain.or_else(|| Some(self.fresh(stem, terms)));
        }
        let terms = Vec::from_iter(terms.iter().map(|term| self.resolve(*term)));
        terms.iter().all(|term| !self.occurs(wanted, *term)).then_some(wanted)
    }

    pub(super) fn name(&mut self, sort: Sort, text: &str) -> Id {
        self.store.name_of(sort.is_declared.then_some(sort), text)
    }

    /// Meets the premise `x fresh`, and goes on.
    #[inline(never)]
    pub(super) fn with_fresh_name(
        &mut self,
        sort: Sort,
        at: &mut Valuation,
        premise: &Atom,
        then: Met<'_, 'l>,
    ) -> bool {
        let [wanted, ..] = self.goal_of(at, premise);
        let known = Vec::from_iter(at.values(premise.earlier & !premise.slots));
        let known = Vec::from_iter(known.into_iter().map(|term| self.resolve(term)));
        let mut names = Vec::from_iter(self.new_name(sort, wanted, &known));
        let open = Vec::from_iter(
            known.into_iter().filter(|term| sort.is_declared && !self.store.is_ground(*term)),
        );
        if sort.is_declared && !matches!(self.store.view(self.walk(wanted)), View::Name(_)) {
            // The first name is the one that a search for the output takes. A given output may have it.
            let all = Vec::from_iter(at.values(!premise.slots));
            names.extend(self.new_name(sort, wanted, &all));
            names.dedup();
            if !open.is_empty() {
                names = vec![self.store.unused_name(sort)];
            }
        }
        for name in names {
            let conditions = Vec::from_iter(open.iter().map(|term| self.absence(name, *term)));
            let mark = self.mark();
            let before = at.set;
            let goes_on = !self.matches(at, &premise.parts[0], name)
                || self.supposing(&conditions, &mut |this| then(this, at));
            self.undo(mark);
            at.set = before;
            if !goes_on {
                return false;
            }
        }
        self.halt().is_none()
    }

    /// Puts `new` for each free `old`. No binder in the term may be called `new`.
    fn rename(&mut self, term: Id, old: Id, new: Id) -> Id {
        let Some((form, _)) = self.mentioning(old, term) else { return term };
        let is_variable = matches!(form.role, Role::Variable { .. });
        self.map_scope(term, old, |this, part| {
            if is_variable && part == old { new } else { this.rename(part, old, new) }
        })
    }

    /// The term with each part changed in which no binder of its own hides a name.
    #[inline(always)]
    fn map_scope(&mut self, term: Id, name: Id, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let form = self.language.form(self.store.tag(term));
        let before = self.store.padded(term);
        let mut parts = before;
        self.all_parts(term, |this, n, part| {
            if !hides(form, &before, name, n) {
                parts[n] = change(this, part);
            }
            true
        });
        self.store.with_parts(term, &parts)
    }

    /// `term[name := value]`, where a binder that would capture a variable of the value is renamed.
    pub fn substitute(&mut self, mut term: Id, name: Id, value: Id) -> Id {
        let Some((form, parts)) = self.mentioning(name, term) else { return term };
        if let Role::Variable { replaced } = form.role {
            return if replaced && parts[0] == name { value } else { term };
        }
        for &(binder, scope) in &form.binders {
            let parts = self.store.padded(term);
            let would_capture = !hides(form, &parts, name, scope)
                && self.is_free(parts[binder], value)
                && self.is_free(name, parts[scope]);
            if would_capture {
                let new = self.fresh(parts[binder], &[term, value]);
                term = self.rename_binder(term, parts[binder], new);
            }
        }
        self.map_scope(term, name, |this, part| this.substitute(part, name, value))
    }

    /// The term with a new name for those of its outermost binders that are called `old`.
    fn rename_binder(&mut self, term: Id, old: Id, new: Id) -> Id {
        let before = self.store.padded(term);
        let mut parts = before;
        for &(binder, scope) in &self.language.form(self.store.tag(term)).binders {
            if before[binder] == old {
                parts[binder] = new;
                parts[scope] = self.rename(parts[scope], old, new);
            }
        }
        self.store.with_parts(term, &parts)
    }
}
