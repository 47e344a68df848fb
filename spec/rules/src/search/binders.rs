//! Free variables, renaming and substitution, as the binders of the grammar decide them.

use super::machine::Machine;
use super::store::{Id, Parts, View};
use crate::form::{Form, Role};

/// Whether some binder of a form has a name, and binds it in a part.
fn hides(form: &Form, parts: &Parts, name: Id, part: usize) -> bool {
    form.binders.iter().any(|&(binder, scope)| scope == part && parts[binder] == name)
}

impl Machine<'_> {
    /// The form and the parts of a term in which a name may occur.
    #[inline]
    fn mentioning(&self, name: Id, term: Id) -> Option<(&'static Form, Parts)> {
        let node = self.store.node(term);
        (node.arity > 0 && node.names & self.store.node(name).names != 0)
            .then(|| (self.language.form(node.tag), node.parts))
    }

    pub fn is_free(&self, name: Id, term: Id) -> bool {
        self.mentioning(name, term).is_some_and(|(form, parts)| match form.role {
            Role::Variable { .. } => parts[0] == name,
            _ => (0..form.arity())
                .any(|n| !hides(form, &parts, name, n) && self.is_free(name, parts[n])),
        })
    }

    fn occurs(&self, name: Id, term: Id) -> bool {
        name == term
            || self
                .mentioning(name, term)
                .is_some_and(|(_, parts)| parts.iter().any(|part| self.occurs(name, *part)))
    }

    /// A name like `name`, with a number at its end, that occurs in none of the terms.
    pub fn fresh(&mut self, name: Id, terms: &[Id]) -> Id {
        let stem = if let View::Name(text) = self.store.view(name) { text } else { "z" };
        let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let terms = Vec::from_iter(terms.iter().map(|term| self.resolve(*term)));
        let mut number = 0;
        loop {
            number += 1;
            let new = self.store.name(&format!("{stem}{number}"));
            if !terms.iter().any(|term| self.occurs(new, *term)) {
                return new;
            }
        }
    }

    /// Puts `new` for each free `old`. No binder in the term may be called `new`.
    fn rename(&mut self, term: Id, old: Id, new: Id) -> Id {
        let Some((form, before)) = self.mentioning(old, term) else { return term };
        let mut parts = before;
        for n in (0..form.arity()).filter(|n| !hides(form, &before, old, *n)) {
            let is_it = matches!(form.role, Role::Variable { .. }) && parts[n] == old;
            parts[n] = if is_it { new } else { self.rename(parts[n], old, new) };
        }
        self.store.with_parts(term, &parts)
    }

    /// `term[name := value]`, where a binder that would capture a variable of the value is renamed.
    pub fn substitute(&mut self, term: Id, name: Id, value: Id) -> Id {
        let Some((form, mut parts)) = self.mentioning(name, term) else { return term };
        if let Role::Variable { replaced } = form.role {
            return if replaced && parts[0] == name { value } else { term };
        }
        for &(binder, scope) in &form.binders {
            let old = parts[binder];
            if !hides(form, &parts, name, scope)
                && self.is_free(old, value)
                && self.is_free(name, parts[scope])
            {
                let (before, new) = (parts, self.fresh(old, &[term, value]));
                let new = if parts.contains(&new) {
                    self.fresh(old, &[&parts[..], &[value]].concat())
                } else {
                    new
                };
                for &(binder, scope) in
                    form.binders.iter().filter(|(binder, _)| before[*binder] == old)
                {
                    (parts[binder], parts[scope]) = (new, self.rename(parts[scope], old, new));
                }
            }
        }
        let before = parts;
        for n in (0..form.arity()).filter(|n| !hides(form, &before, name, *n)) {
            parts[n] = self.substitute(parts[n], name, value);
        }
        self.store.with_parts(term, &parts)
    }
}
