//! Shrinking a subject that the paper's terms cannot hold.

use super::{Generic, Workspace};
use crate::notation::Subject;
use crate::semantics::{Engine, Semantics};
use crate::spec::grammar::LABEL;
use crate::spec::{Arena, Variant};
use metagtlc_rules::Sort;
use metagtlc_rules::search::{Id, Search};

/// A smaller subject of which `holds` is still true. One that the paper's terms can hold is left as it is.
pub(crate) fn shrink_trees<'a>(
    calculus: &Variant,
    arena: &'a Arena,
    subject: &Subject,
    holds: &mut dyn FnMut(&Subject) -> bool,
) -> Subject<'a> {
    if subject.node().is_some() {
        return subject.copy(arena);
    }
    let workspace = Generic::of(calculus).memory();
    workspace.shrink(subject, holds).unwrap_or_else(|| subject.clone()).copy(arena)
}

impl Workspace<'_> {
    /// The labels of the result are numbered in order.
    fn shrink<'a>(
        &'a self,
        subject: &Subject<'a>,
        holds: &mut dyn FnMut(&Subject) -> bool,
    ) -> Option<Subject<'a>> {
        let terms = match subject {
            Subject::Instance { values, .. } => {
                values.iter().map(|it| self.adopt_tree(it)).collect()
            }
            Subject::Term { .. } => self.adopt_subject(subject).map(|(env, term)| vec![term, env]),
        }?;
        let sorts = Vec::from_iter(terms.iter().map(|term| term.sort));
        let mut ids = Vec::from_iter(terms.iter().map(|term| term.id));
        let mut test = |search: &Search, ids: &[Id]| {
            holds(&self.like(subject, search, &Arena::new(), ids, &sorts))
        };
        let search = &mut *self.search.borrow_mut();
        search.shrink(&mut ids, &sorts, &mut test);
        let tidy = Vec::from_iter(
            ids.iter().zip(&sorts).map(|(id, sort)| search.renumbered(*id, sort, LABEL)),
        );
        let ids = if test(search, &tidy) { tidy } else { ids };
        Some(self.like(subject, search, &self.arena, &ids, &sorts))
    }

    /// A subject of the same kind, with other terms.
    fn like<'a>(
        &self,
        subject: &Subject,
        search: &Search,
        arena: &'a Arena,
        ids: &[Id],
        sorts: &[Sort],
    ) -> Subject<'a> {
        match (subject, ids) {
            (Subject::Instance { lemma, .. }, _) => {
                let values = ids
                    .iter()
                    .zip(sorts)
                    .map(|(id, sort)| search.tree(*id, sort, &mut { usize::MAX }));
                Subject::Instance { lemma, values: values.collect() }
            }
            (_, &[term, env]) => self.model.dictionary.subject(search, arena, env, term, sorts[0]),
            _ => subject.copy(arena),
        }
    }
}
