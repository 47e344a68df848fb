//! Making a generic term smaller, for as long as a test holds of it.

use super::choices::Choices;
use super::machine::Machine;
use super::store::{Id, View};
use crate::form::{Literals, Role, Sort};

/// The candidates that are tried in all, and the inner subterms that are tried in one place.
const MOST_TESTS: usize = 6000;
const MOST_INNER: usize = 24;

/// A subterm, its sort, and the part to take at each node on the way to it.
type Place = (Id, Sort, Vec<usize>);

impl Machine<'_> {
    /// Every subterm, outermost first.
    pub fn places(&self, term: Id, sort: Sort) -> Vec<Place> {
        let (mut places, mut next) = (vec![(term, sort, Vec::new())], 0);
        while let Some((term, sort, path)) = places.get(next).cloned() {
            if let View::Form(tag, parts) = self.store.view(term) {
                let sorts = self
                    .language
                    .form(tag)
                    .parts_at(sort)
                    .unwrap_or(&self.language.sorts[usize::from(tag)]);
                let inner = parts.iter().zip(sorts).enumerate();
                places.extend(
                    inner.map(|(n, (part, sort))| (*part, *sort, [&path[..], &[n]].concat())),
                );
            }
            next += 1;
        }
        places
    }

    pub fn replaced(&mut self, term: Id, path: &[usize], new: Id) -> Id {
        let Some((part, rest)) = path.split_first() else { return new };
        let mut parts = self.store.padded(term);
        parts[*part] = self.replaced(parts[*part], rest, new);
        self.store.with_parts(term, &parts)
    }

    /// Small terms that could stand in a place: parts of its own, and the simplest of its sort.
    fn replacements(&mut self, term: Id, sort: Sort) -> Vec<Id> {
        let inner =
            self.places(term, sort).into_iter().skip(1).filter(|(_, own, _)| own.is_within(sort));
        let mut all = Vec::from_iter(inner.map(|(inner, ..)| inner).take(MOST_INNER));
        if sort.literals == Literals::None {
            for byte in [0, 50, 100, 150, 200, 250] {
                self.drawn.clear();
                all.extend(self.draw(sort, 0, &mut Choices(&[byte, byte, 0, 0, byte, byte])));
            }
        }
        // A binder whose variable stands for a part beside it may be substituted away.
        for (outer, _, _) in
            self.places(term, sort).into_iter().take(1 + self.store.parts(term).len())
        {
            let View::Form(tag, _) = self.store.view(outer) else { continue };
            let parts = self.store.padded(outer);
            for &(binder, scope) in &self.language.form(tag).binders {
                let is_term = |part: &Id| matches!(self.store.view(*part), View::Form(own, _) if self.language.form(own).parts_at(sort).is_some());
                let is_variable = |part: &Id| {
                    matches!(self.language.form(self.store.tag(*part)).role, Role::Variable { .. })
                };
                let values = self
                    .store
                    .parts(term)
                    .iter()
                    .copied()
                    .filter(|part| is_term(part) && !is_variable(part) && *part != outer);
                let values = Vec::from_iter(
                    values.filter(|part| *part != parts[scope] && is_term(&parts[scope])),
                );
                all.extend(
                    values
                        .into_iter()
                        .map(|value| self.substitute(parts[scope], parts[binder], value)),
                );
            }
        }
        all.retain(|new| self.store.size(*new) < self.store.size(term));
        all.sort_by_key(|new| (self.store.size(*new), *new));
        all.dedup();
        all
    }

    /// The term with each number of a sort replaced by the next of `1, 2, …`.
    pub fn renumbered(&mut self, term: Id, sort: Sort, numbers: Sort) -> Id {
        let places = self.places(term, sort).into_iter().filter(|(_, own, _)| *own == numbers);
        (1..).zip(places).fold(term, |term, (n, (_, _, path))| {
            let number = self.store.small(n);
            self.replaced(term, &path, number)
        })
    }

    /// Shrinks several terms together, for as long as `holds` does.
    pub fn shrink(
        &mut self,
        terms: &mut [(Id, Sort)],
        mut holds: impl FnMut(&mut Self, &[(Id, Sort)]) -> bool,
    ) {
        let (mut tests, mut has_shrunk) = (0, true);
        while std::mem::take(&mut has_shrunk) {
            for index in 0..terms.len() {
                let (mut places, mut next) = (self.places(terms[index].0, terms[index].1), 0);
                while let Some((term, sort, path)) =
                    places.get(next).filter(|_| tests < MOST_TESTS).cloned()
                {
                    let whole = terms[index].0;
                    let is_smaller = self.replacements(term, sort).into_iter().any(|new| {
                        (terms[index].0, tests) = (self.replaced(whole, &path, new), tests + 1);
                        holds(self, terms)
                    });
                    if is_smaller {
                        (places, has_shrunk) = (self.places(terms[index].0, terms[index].1), true);
                    } else {
                        (terms[index].0, next) = (whole, next + 1);
                    }
                }
            }
        }
    }
}
