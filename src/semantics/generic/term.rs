//! A generic term, with the workspace that holds it.

use super::Workspace;
use crate::notation::{Phrase, Written, is_term};
use crate::semantics::Syntax;
use crate::spec::grammar::{BASE, CONSTANT};
use crate::spec::{Arena, Limit, Limits};
use metagtlc_rules::search::{Id, View};
use metagtlc_rules::{Form, Sort};
use std::fmt;
use std::hash::{Hash, Hasher};

/// What is shown of a term that is past the limits.
const MOST_SHOWN: usize = 400;

#[derive(Clone, Copy)]
pub(crate) struct GenericTerm<'a, 'l> {
    pub(super) workspace: &'a Workspace<'l>,
    pub(super) id: Id,
    pub(super) sort: Sort,
    /// The state in which it is typed and run.
    pub(super) state: Id,
}

impl PartialEq for GenericTerm<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && (self.state == other.state || !is_term(self.sort))
    }
}

impl Eq for GenericTerm<'_, '_> {}

impl Hash for GenericTerm<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<'a> Syntax<'a> for GenericTerm<'a, '_> {
    fn sort(self) -> Sort {
        self.sort
    }

    fn form(self) -> Option<&'static Form> {
        let search = self.workspace.search.borrow();
        let View::Form(tag, _) = search.store.view(self.id) else { return None };
        Some(search.language.form(tag))
            .filter(|form| form.sort() != BASE && form.sort() != CONSTANT && !self.sort.is_variable)
    }

    fn parts(self) -> Vec<Self> {
        let search = self.workspace.search.borrow();
        if self.form().is_none() {
            return Vec::new();
        }
        let sorts = search.language.parts_at(search.store.tag(self.id), self.sort);
        let parts = search.store.parts(self.id).iter().zip(sorts);
        parts.map(|(&id, sort)| GenericTerm { id, sort, ..self }).collect()
    }

    fn named_parts(self) -> Vec<Self> {
        let parts = self.parts();
        let mut search = self.workspace.search.borrow_mut();
        search.resume();
        let named = parts.into_iter().zip(search.named_parts(self.id));
        named.map(|(part, id)| GenericTerm { id, ..part }).collect()
    }

    fn subterms(self) -> impl Iterator<Item = Self> {
        self.parts().into_iter().filter(|part| is_term(part.sort))
    }

    fn state(self) -> Option<Self> {
        let Workspace { model, search, .. } = self.workspace;
        let sort = |state| model.language.form(search.borrow().store.tag(state)).sort();
        (self.state != model.empty_state).then(|| self.workspace.term(self.state, sort(self.state)))
    }

    fn address(self) -> usize {
        self.id.index()
    }

    fn paper(self) -> Option<Phrase<'a>> {
        self.measure(&Limits::default()).ok()?;
        let Workspace { model, search, arena, .. } = self.workspace;
        model.dictionary.paper(&search.borrow().store, arena, self.id, self.sort)
    }

    fn written(self) -> Written<'a> {
        let Workspace { model, search, arena, .. } = self.workspace;
        model.dictionary.written(&search.borrow(), arena, self.id, self.sort)
    }

    fn abridged(self, nodes: usize) -> String {
        let search = self.workspace.search.borrow();
        let arena = Arena::new();
        // Only subterms are left out of a phrase, so its types must not be huge.
        let is_bounded = is_term(self.sort) || self.measure(&Limits::default()).is_ok();
        let dictionary = &self.workspace.model.dictionary;
        match is_bounded
            .then(|| dictionary.abridged(&search.store, &arena, self.id, self.sort, nodes))
        {
            Some(Some(phrase)) => phrase.to_string().replace("`…`", "…"),
            _ => search.tree(self.id, self.sort, &mut nodes.saturating_mul(2)).to_string(),
        }
    }

    fn measure(self, limits: &Limits) -> Result<usize, Limit> {
        let store = &self.workspace.search.borrow().store;
        if store.depth(self.id) > limits.depth {
            Err(Limit::Depth(limits.depth))
        } else if store.weight(self.id) > limits.size {
            Err(Limit::Size(limits.size))
        } else {
            Ok(store.weight(self.id))
        }
    }
}

/// In the paper's own layout, where it has only the paper's forms.
impl fmt::Display for GenericTerm<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.measure(&Limits::default()).is_err() {
            return f.write_str(&self.abridged(MOST_SHOWN));
        }
        let search = self.workspace.search.borrow();
        match self.workspace.model.dictionary.paper(
            &search.store,
            &Arena::new(),
            self.id,
            self.sort,
        ) {
            Some(phrase) => phrase.fmt(f),
            None => search.tree(self.id, self.sort, &mut { usize::MAX }).fmt(f),
        }
    }
}
