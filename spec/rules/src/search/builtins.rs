//! The relations that no rule defines.

use super::budget::Halt;
use super::forward::Then;
use super::state::Search;
use super::store::{ASKED, Id, Parts, Store, Tag, View};
use crate::form::{Form, Sort};
use crate::operations::Operation;
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Its parts are in the order given here.
#[derive(Clone)]
pub enum Builtin {
    Equal,
    /// A name, and a term in which it is free.
    Free,
    /// A term, a name, a value, and the term with that value for that name.
    Substitute,
    /// The same for a variable of a declared kind. It works on what is known of the term.
    Instantiate,
    /// See [`OPENS`](crate::nameless::OPENS).
    Opens,
    /// A name of a sort that occurs nowhere else in the goal.
    Fresh(Sort),
    /// Two numbers, and a third that they give.
    Arithmetic(fn(&BigInt, &BigInt) -> BigInt),
    /// Three numbers, of which any two give the third. These are the places of `l`, `m` and `n` in `l + m = n`.
    Sum([usize; 3]),
    /// Two numbers and their product. A factor that is not zero gives the other from that.
    Product,
    /// Two numbers that pass a test.
    Compare(fn(&BigInt, &BigInt) -> bool),
    /// Two numbers, and whether the first is the less.
    Less {
        yes: &'static Form,
        no: &'static Form,
    },
    /// A number and its negation.
    Negate,
    /// A term, and one that it reaches by any number of steps of a judgment. If that has a state before
    /// and one after, so has this.
    Steps(&'static Form),
    /// Two terms, and a third that they give, if they give one.
    Foreign(Arc<Foreign>),
}

type Foreign = dyn Fn(&mut Store, Id, Id) -> Option<Id> + Send + Sync;

impl Builtin {
    pub(super) fn of(operation: Operation, form: &Form) -> Builtin {
        match operation {
            Operation::Fresh => Builtin::Fresh(form.kind_of(0)),
            Operation::Free => Builtin::Free,
            Operation::Substitute => Builtin::Instantiate,
            Operation::Sum => Builtin::Sum([0, 1, 2]),
            Operation::Difference => Builtin::Sum([2, 1, 0]),
            Operation::Product => Builtin::Product,
            Operation::Less => Builtin::Compare(|m, n| m < n),
            Operation::AtMost => Builtin::Compare(|m, n| m <= n),
        }
    }
}

impl<'l> Search<'l> {
    pub(super) fn number(&self, id: Id) -> Option<&BigInt> {
        if let View::Number(n) = self.store.view(id) { Some(n) } else { None }
    }

    pub(super) fn builtin(
        &mut self,
        tag: Tag,
        builtin: &Builtin,
        parts: Parts,
        then: Then<'_, 'l>,
    ) -> bool {
        let [first, second, third, ..] = parts;
        let numbers = self.number(first).zip(self.number(second));
        // The part that it gives, and its value.
        let (output, value) = match builtin {
            Builtin::Equal if first == ASKED => (0, Some(second)),
            Builtin::Equal => (1, Some(first)),
            Builtin::Free => (0, self.is_free(first, second).then_some(first)),
            Builtin::Substitute => (3, Some(self.substitute(first, second, third))),
            Builtin::Instantiate | Builtin::Opens => return self.through_binders(tag, parts, then),
            // Generation asks with no rule at hand, and so knows only what it has made itself.
            Builtin::Fresh(_) if second == ASKED && first != ASKED => (0, Some(first)),
            Builtin::Fresh(sort) if second == ASKED => {
                let mut taken = self.invented.clone();
                taken.extend(self.drawn.iter().map(|(_, term)| *term));
                let name = self.new_name(sort, ASKED, &taken);
                self.invented.extend(name);
                self.drawn.extend(name.filter(|_| sort.is_variable).map(|name| (*sort, name)));
                (0, name)
            }
            Builtin::Fresh(_) => (0, Some(second)),
            Builtin::Arithmetic(operation) => {
                let result = numbers.map(|(m, n)| operation(m, n));
                (2, self.bounded(result))
            }
            &Builtin::Sum(places @ [left, right, total]) => {
                let (output, result) = match places.map(|place| self.number(parts[place])) {
                    [Some(l), Some(m), _] => (total, Some(l + m)),
                    [Some(l), None, n] => (right, n.map(|n| n - l)),
                    [None, m, n] => (left, n.zip(m).map(|(n, m)| n - m)),
                };
                (output, self.bounded(result))
            }
            Builtin::Product => {
                let quotient = |n: &BigInt, m| Some(n / m).filter(|it| it * m == *n);
                let (output, result) = match [first, second, third].map(|part| self.number(part)) {
                    [Some(l), Some(m), _] => (2, Some(l * m)),
                    [Some(l), None, n] => (1, n.and_then(|n| quotient(n, l))),
                    [None, m, n] => (0, n.zip(m).and_then(|(n, m)| quotient(n, m))),
                };
                (output, self.bounded(result))
            }
            Builtin::Compare(test) => {
                (0, numbers.is_some_and(|(m, n)| test(m, n)).then_some(first))
            }
            Builtin::Less { yes, no } => {
                let truth = numbers.map(|(m, n)| self.language.tag(if m < n { yes } else { no }));
                (2, truth.map(|tag| self.store.make(tag, &[])))
            }
            Builtin::Negate => {
                let (known, other) =
                    if self.number(first).is_some() { (first, 1) } else { (second, 0) };
                (other, self.number(known).map(|n| -n).map(|n| self.store.number(&n)))
            }
            Builtin::Foreign(function) => (2, function(&mut self.store, first, second)),
            Builtin::Steps(step) => return self.steps(self.language.tag(step), parts, then),
        };
        match value {
            _ if self.halt().is_some() => false,
            Some(value) => self.give(parts, output, value, then),
            None => true,
        }
    }

    fn bounded(&mut self, number: Option<BigInt>) -> Option<Id> {
        let number = number?;
        if number.bits() > self.limits.bits {
            self.stop(Halt::Bits);
        }
        Some(self.store.number(&number))
    }

    /// Hands on an answer that has a value for one part, if the goal allows that value there.
    fn give(&mut self, mut parts: Parts, output: usize, value: Id, then: Then<'_, 'l>) -> bool {
        let mark = self.mark();
        let wanted = std::mem::replace(&mut parts[output], value);
        let fits = wanted == ASKED || self.unify(wanted, value);
        let goes_on = !fits || then(self, &parts);
        self.undo(mark);
        goes_on
    }

    fn steps(&mut self, step: Tag, parts: Parts, then: Then<'_, 'l>) -> bool {
        let [first, _, before, ..] = parts;
        let mut waiting = vec![(first, before)];
        let mut seen = FxHashSet::default();
        while let Some((term, state)) = waiting.pop() {
            if !seen.insert((term, state)) {
                continue;
            } else if seen.len() as u64 > self.limits.fuel.saturating_add(1) {
                self.miss(Halt::Fuel);
                break;
            } else if self.store.weight(term) + self.store.weight(state) > self.limits.size {
                self.miss(Halt::Size);
                continue;
            } else if !self.give(parts, 1, term, &mut |this, it| this.give(*it, 3, state, then)) {
                return false;
            }
            let steps = self.ask(step, &[term, ASKED, state, ASKED]);
            if let Some(why) = steps.missing {
                self.miss(why);
            }
            waiting
                .extend(steps.found.into_iter().map(|[_, reduct, _, after, ..]| (reduct, after)));
        }
        self.halt().is_none()
    }
}
