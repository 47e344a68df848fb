//! Random values for the variables that no goal decides.

use super::state::Search;
use super::store::{Id, NO_PARTS, Tag};
use crate::Choices;
use crate::form::{Literals, Sort};
use crate::nameless::numbered;
use num_bigint::BigInt;

/// So few that they collide. The last is one that a renamer would invent.
const NAMES: [&str; 8] = ["x", "y", "x", "y", "x", "y", "z", "x1"];
/// The numbers after the letter, in the names of a kind that a file declares.
const SUFFIXES: [usize; 6] = [0, 1, 0, 1, 0, 2];
const NUMBERS: [i64; 8] = [0, 1, 2, 0, 1, 3, -1, 7];
/// Where rules compute, any number this near to zero is drawn too.
const WIDEST: usize = 15;
/// At most so many values are drawn for one that has a bound name in it.
const SCOPE_DRAWS: usize = 32;
/// From a number that some rule mentions.
const OFFSETS: [i64; 5] = [0, 0, 0, 1, -1];
const DEPTHS: [i32; 8] = [0, 0, 0, 1, 1, 2, 3, 4];
const MOST_LABELS: usize = 9;
/// How far past its depth a term may go, where no form is a leaf.
const OVERRUN: i32 = 8;
/// Past this depth, only one part of a form goes deeper. So a deep term is not huge.
const BUSHY: i32 = 4;
/// A term with more nodes is not drawn again.
const LARGE: usize = 60;
/// The variables of a term that each take every form, and the instances that are drawn beside those.
const MOST_VARIED: usize = 8;
const RANDOM_INSTANCES: usize = 12;
/// The bytes that those are drawn from, and what scatters them.
const NOISE: u64 = 1024;
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

impl Search<'_> {
    /// Gives each variable of a term a value.
    pub fn fill(&mut self, term: Id, choices: &mut Choices) -> Option<Id> {
        while let Some(variable) = self.first_variable(term) {
            self.fill_variable(variable, choices)?;
        }
        Some(self.resolve(term)).filter(|_| self.halt().is_none())
    }

    /// Lets later draws repeat the small parts of a term, as a key that is in a tree.
    pub fn offer_parts(&mut self, term: Id, sort: Sort) {
        let term = self.resolve(term);
        for place in self.places(term, sort).into_iter().take(LARGE) {
            if self.store.is_ground(place.term) {
                self.drawn.push((place.sort, place.term));
            }
        }
    }

    /// Instances of a term that stand for all: each variable takes each form of its sort in turn,
    /// and then all take random values. Those depend only on what the search has done so far.
    pub fn instances(&mut self, term: Id) -> Vec<Id> {
        let mut variables = Vec::new();
        while variables.len() < MOST_VARIED
            && let Some(next) = self.find_variable(term, &|it| !variables.contains(&it))
        {
            variables.push(next);
        }
        if variables.is_empty() {
            return vec![term];
        }
        let mark = self.mark();
        let mut instances = Vec::new();
        for variable in variables {
            for value in self.outlines(self.sort_of(variable)) {
                if self.unify(variable, value) {
                    instances.extend(self.fill(term, &mut Choices(&[])));
                }
                self.undo(mark);
                self.drawn.clear();
            }
        }
        let salt = self.store.used() as u64;
        let bytes = Vec::from_iter(
            (1..=NOISE).map(|n| ((n + salt) * n).wrapping_mul(GOLDEN).to_be_bytes()[0]),
        );
        let choices = &mut Choices(&bytes);
        for _ in 0..RANDOM_INSTANCES {
            instances.extend(self.fill(term, choices));
            self.undo(mark);
        }
        instances.sort_by_key(|id| (self.store.size(*id), *id));
        instances.dedup();
        instances
    }

    /// Each form of a sort with variables for its parts, the smallest first, or else a few literals.
    pub fn outlines(&mut self, sort: Sort) -> Vec<Id> {
        let mut numbers = Vec::from([0, 1, 2, -1].map(BigInt::from));
        numbers.extend(self.language.literals.iter().cloned());
        match sort.literals {
            Literals::Names if sort.is_declared => {
                return [0, 1, 2].map(|n| self.name(sort, &numbered(sort, n))).into();
            }
            Literals::Names => return ["x", "y", "z"].map(|name| self.store.name(name)).into(),
            Literals::Naturals => numbers.retain(|n| *n >= BigInt::ZERO),
            Literals::NonZero => numbers.retain(|n| *n != BigInt::ZERO),
            Literals::Integers => {}
            Literals::None => numbers.clear(),
        }
        let mut outlines = Vec::from_iter(numbers.iter().map(|n| self.store.number(n)));
        let mut forms = Vec::from_iter(self.language.forms_of(sort));
        forms.sort_by_key(|(_, parts)| parts.len());
        for (tag, sorts) in forms {
            let mut parts = Vec::from_iter(sorts.iter().map(|sort| self.variable(sort)));
            for (binder, _) in self.language.form(tag).nameless_binders() {
                parts[binder] = self.nameless();
            }
            outlines.push(self.store.make(tag, &parts));
        }
        outlines
    }

    pub(super) fn fill_variable(&mut self, variable: Id, choices: &mut Choices) -> Option<()> {
        let depth = *choices.pick(&DEPTHS)? + self.extra_depth;
        let value = self.draw(self.sort_of(variable), depth, choices)?;
        self.unify(variable, value).then_some(())
    }

    /// Gives a value to an unknown under a binder. It mostly uses the binder's name, if it can.
    pub(super) fn fill_scope(
        &mut self,
        variable: Id,
        name: Id,
        choices: &mut Choices,
    ) -> Option<()> {
        let name = self.walk(name);
        let Some(kind) = self.store.kind(name) else {
            return self.fill_variable(variable, choices);
        };
        let mark = self.mark();
        for _ in 0..choices.below(SCOPE_DRAWS) {
            let earlier = std::mem::replace(&mut self.drawn, vec![(kind, name)]);
            let filled = self.fill_variable(variable, choices);
            self.drawn = earlier;
            let value = self.resolve(variable);
            if filled.is_some() && self.occurs(name, value) {
                self.drawn.push((self.sort_of(variable), value));
                return Some(());
            }
            self.undo(mark);
        }
        self.fill_variable(variable, choices)
    }

    /// Any term of a sort. It is often one that was drawn before, so that equations hold.
    pub fn draw(&mut self, sort: Sort, depth: i32, choices: &mut Choices) -> Option<Id> {
        let earlier = Vec::from_iter(
            self.drawn
                .iter()
                .filter(|(own, term)| own.is_within(sort) && self.store.size(*term) <= LARGE)
                .filter(|(own, term)| *own == sort || self.has_sort(*term, sort))
                .map(|(_, term)| *term),
        );
        if !self.spend() {
            return None;
        } else if !earlier.is_empty() && choices.chance(repeated_percent(sort)) {
            return choices.pick(&earlier).copied();
        } else if let Some(last) =
            earlier.last().filter(|last| self.store.size(**last) > 1 && choices.chance(25))
        {
            return self.varied(*last, sort, choices);
        }
        let term = match sort.literals {
            Literals::Names if sort.is_declared => {
                self.name(sort, &numbered(sort, *choices.pick(&SUFFIXES)?))
            }
            Literals::Names => self.store.name(choices.pick(&NAMES)?),
            Literals::NonZero => self.store.small(1 + choices.below(MOST_LABELS) as i64),
            Literals::Integers if self.language.has_arithmetic && choices.chance(30) => {
                self.store.small(choices.below(2 * WIDEST + 1) as i64 - WIDEST as i64)
            }
            Literals::Integers | Literals::Naturals => {
                let written = choices.pick(&self.language.literals).filter(|_| choices.chance(50));
                let n: Option<BigInt> = written.map(|n| n + OFFSETS[choices.below(OFFSETS.len())]);
                let n = n.or_else(|| Some((*choices.pick(&NUMBERS)?).into()))?;
                self.store.number(&if sort.literals == Literals::Naturals {
                    n.magnitude().clone().into()
                } else {
                    n
                })
            }
            Literals::None => self.draw_form(sort, depth, choices)?,
        };
        self.drawn.push((sort, term));
        Some(term)
    }

    /// The term with one leaf drawn again, so that equations nearly hold.
    fn varied(&mut self, term: Id, sort: Sort, choices: &mut Choices) -> Option<Id> {
        let arity = self.store.parts(term).len();
        if sort.literals != Literals::None {
            return Some(term);
        } else if arity == 0 {
            return self.draw_form(sort, 0, choices);
        }
        let sorts = self.language.form(self.store.tag(term)).parts_at(sort)?;
        let mut parts = self.store.padded(term);
        let n = choices.below(arity);
        parts[n] = self.varied(parts[n], sorts[n], choices)?;
        Some(self.store.with_parts(term, &parts))
    }

    fn draw_form(&mut self, sort: Sort, depth: i32, choices: &mut Choices) -> Option<Id> {
        let option = |(tag, parts): (Tag, &'static [Sort])| {
            if let [kind] = parts
                && kind.is_variable
            {
                // A variable that is in use may well be in scope.
                let is_in_use = self.drawn.iter().any(|(own, _)| own == kind);
                return (if is_in_use { 96 } else { 8 }, (tag, parts));
            }
            let is_leaf = parts.iter().all(|part| {
                part.literals != Literals::None
                    || (depth > -2
                        && part.widest() != sort.widest()
                        && part.within.is_none()
                        && parts.len() == 1)
            });
            let weight = match (is_leaf, depth > 0) {
                // Only `extra_depth` asks for so much, and then it should be used.
                (true, true) if depth > BUSHY => 2,
                (true, true) => 16,
                (true, false) => 64,
                (false, true) => 48,
                (false, false) => 0,
            };
            (weight, (tag, parts))
        };
        let mut options = Vec::from_iter(self.language.forms_of(sort).map(option));
        if options.iter().all(|(weight, _)| *weight == 0) {
            options
                .iter_mut()
                .for_each(|(weight, (_, parts))| *weight = 64 >> (2 * parts.len().min(3)));
        }
        let (tag, sorts) = choices.take(&mut options).filter(|_| depth > -OVERRUN)?;
        let mut parts = NO_PARTS;
        let deep =
            (depth > BUSHY).then(|| choices.below(sorts.len()).max(choices.below(sorts.len())));
        for (n, (part, sort)) in parts.iter_mut().zip(sorts).enumerate() {
            *part = self.draw(
                sort,
                if deep.is_none_or(|deep| deep == n) { depth - 1 } else { 0 },
                choices,
            )?;
        }
        self.closed(tag, &parts[..sorts.len()])
    }
}

/// How often a term of a sort is one that was drawn before.
fn repeated_percent(sort: Sort) -> usize {
    match sort.literals {
        Literals::NonZero => 5,
        _ if sort.is_variable => 70,
        _ => 30,
    }
}
