//! Making a generic term smaller, for as long as a test holds of it.

use super::state::Search;
use super::store::{Id, View};
use crate::form::{Literals, Role, Sort};
use crate::{Choices, interrupt};
use num_bigint::BigInt;

/// The candidates that are tried in all, and the inner subterms that are tried in one place.
const MOST_TESTS: usize = 6000;
const MOST_INNER: usize = 24;
/// The subterms of a large term are listed only so far.
const MOST_PLACES: usize = 5000;
/// Only so many of each term are edited along with others.
const MOST_JOINT: usize = 200;

#[derive(Clone)]
pub struct Place {
    pub term: Id,
    pub sort: Sort,
    /// The part to take at each node on the way to it.
    pub path: Vec<usize>,
}

impl Search<'_> {
    /// Its subterms, outermost first.
    pub fn places(&self, term: Id, sort: Sort) -> Vec<Place> {
        let mut places = vec![Place { term, sort, path: Vec::new() }];
        let mut next = 0;
        while next < places.len() && places.len() < MOST_PLACES {
            let outer = places[next].clone();
            if let View::Form(tag, parts) = self.store.view(outer.term)
                && !outer.sort.is_variable
            {
                for (n, (&term, sort)) in
                    parts.iter().zip(self.language.parts_at(tag, outer.sort)).enumerate()
                {
                    if !self.language.form(tag).is_nameless_binder(n) {
                        places.push(Place { term, sort, path: [&outer.path[..], &[n]].concat() });
                    }
                }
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
        self.resume();
        if let (View::Number(n), false) =
            (self.store.view(term), sort.literals == Literals::NonZero)
        {
            let mut nearer_zero = vec![BigInt::ZERO, 1.into(), n / 2, n - 1, n + 1];
            nearer_zero.retain(|new| new.magnitude() < n.magnitude());
            return nearer_zero.iter().map(|new| self.store.number(new)).collect();
        }
        let inner =
            self.places(term, sort).into_iter().skip(1).filter(|it| it.sort.is_within(sort));
        let mut all = Vec::from_iter(inner.map(|place| place.term).take(MOST_INNER));
        if sort.literals == Literals::None {
            for byte in [0, 50, 100, 150, 200, 250] {
                self.drawn.clear();
                all.extend(self.draw(sort, 0, &mut Choices(&[byte, byte, 0, 0, byte, byte])));
            }
        }
        all.extend(self.substitutions(term, sort));
        all.retain(|new| {
            self.store.size(*new) < self.store.size(term) && self.has_sort(*new, sort)
        });
        all.sort_by_key(|new| (self.store.size(*new), *new));
        all.dedup();
        all
    }

    /// A binder whose variable stands for a part beside it may be substituted away.
    fn substitutions(&mut self, term: Id, sort: Sort) -> Vec<Id> {
        let language = self.language;
        let form_of = |this: &Self, id| match this.store.view(id) {
            View::Form(tag, _) => {
                Some(language.form(tag)).filter(|form| form.parts_at(sort).is_some())
            }
            _ => None,
        };
        let beside = self.store.parts(term).to_vec();
        let mut all = Vec::new();
        for &outer in [term].iter().chain(&beside) {
            let View::Form(tag, _) = self.store.view(outer) else { continue };
            let parts = self.store.padded(outer);
            for &(binder, scope) in &language.form(tag).binders {
                for &value in beside.iter().filter(|it| **it != outer && **it != parts[scope]) {
                    let is_value =
                        form_of(self, value).is_some_and(|it| it.role == Role::Constructor);
                    let is_nameless = language.form(tag).is_nameless_binder(binder);
                    if (is_value || is_nameless) && form_of(self, parts[scope]).is_some() {
                        let named = self.named_parts(outer);
                        all.push(self.substitute(named[scope], named[binder], value));
                    }
                }
            }
        }
        all
    }

    /// The term with each number of a sort replaced by the next of `1, 2, …`.
    pub fn renumbered(&mut self, mut term: Id, sort: Sort, numbers: Sort) -> Id {
        let places = self.places(term, sort).into_iter().filter(|place| place.sort == numbers);
        for (n, place) in (1..).zip(places) {
            let number = self.store.small(n);
            term = self.replaced(term, &place.path, number);
        }
        term
    }

    /// Edits to several places at once: to each occurrence of a subterm, or to one place in two terms.
    fn joint_edits(&mut self, terms: &[Id], sorts: &[Sort]) -> Vec<Vec<Id>> {
        let places = Vec::from_iter(terms.iter().zip(sorts).map(|(term, sort)| {
            Vec::from_iter(self.places(*term, sort).into_iter().take(MOST_JOINT))
        }));
        let all =
            || places.iter().enumerate().flat_map(|(n, own)| own.iter().map(move |it| (n, it)));
        let mut edits = Vec::new();
        for (index, place) in all() {
            let same = Vec::from_iter(
                all().filter(|(_, it)| it.term == place.term && it.sort == place.sort),
            );
            if same.len() > 1 && std::ptr::eq(same[0].1, place) {
                for new in self.replacements(place.term, place.sort) {
                    let mut edited = terms.to_vec();
                    for (n, it) in &same {
                        edited[*n] = self.replaced(edited[*n], &it.path, new);
                    }
                    edits.push(edited);
                }
            }
            let is_twin = |(n, it): &(usize, &Place)| {
                *n > index && it.path == place.path && it.sort == place.sort
            };
            for (other, twin) in all().filter(is_twin) {
                let inside_twin = self.places(twin.term, twin.sort);
                let inner = self.places(place.term, place.sort).into_iter().skip(1);
                for part in inner.filter(|it| it.sort.is_within(place.sort)).take(MOST_INNER) {
                    let is_like = |it: &&Place| it.path == part.path && it.sort == part.sort;
                    let Some(like) = inside_twin.iter().find(is_like) else { continue };
                    let mut edited = terms.to_vec();
                    edited[index] = self.replaced(terms[index], &place.path, part.term);
                    edited[other] = self.replaced(terms[other], &place.path, like.term);
                    edits.push(edited);
                }
            }
        }
        edits.retain(|edited| {
            edited.iter().zip(sorts).all(|(term, sort)| self.has_sort(*term, sort))
        });
        edits.sort_by_key(|edited| edited.iter().map(|term| self.store.size(*term)).sum::<usize>());
        edits
    }

    /// Shrinks several terms together, for as long as `holds` does.
    pub fn shrink(
        &mut self,
        terms: &mut [Id],
        sorts: &[Sort],
        mut holds: impl FnMut(&Self, &[Id]) -> bool,
    ) {
        let mut tests = 0;
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for (index, sort) in sorts.iter().enumerate() {
                let mut places = self.places(terms[index], sort);
                let mut next = 0;
                while next < places.len() && tests < MOST_TESTS && !interrupt::is_requested() {
                    let whole = terms[index];
                    let place = &places[next];
                    let is_smaller =
                        self.replacements(place.term, place.sort).into_iter().any(|new| {
                            tests += 1;
                            terms[index] = self.replaced(whole, &place.path, new);
                            holds(self, terms)
                        });
                    if is_smaller {
                        places = self.places(terms[index], sort);
                        has_shrunk = true;
                    } else {
                        terms[index] = whole;
                        next += 1;
                    }
                }
            }
            while tests < MOST_TESTS && !interrupt::is_requested() {
                let edits = self.joint_edits(terms, sorts).into_iter().take(MOST_TESTS - tests);
                let mut tried = edits.inspect(|_| tests += 1);
                let Some(edited) = tried.find(|edited| holds(self, edited)) else { break };
                terms.copy_from_slice(&edited);
                has_shrunk = true;
            }
        }
    }
}
