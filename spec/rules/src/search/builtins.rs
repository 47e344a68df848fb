//! The relations that no rule defines.

use super::budget::Halt;
use super::forward::Then;
use super::language::Builtin;
use super::state::Search;
use super::store::{ASKED, Id, Parts, Tag, View};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

impl<'l> Search<'l> {
    fn number(&self, id: Id) -> Option<&BigInt> {
        if let View::Number(n) = self.store.view(id) { Some(n) } else { None }
    }

    pub(super) fn builtin(&mut self, builtin: &Builtin, parts: Parts, then: Then<'_, 'l>) -> bool {
        let [first, second, third, ..] = parts;
        let numbers = self.number(first).zip(self.number(second));
        // The part that it gives, and its value.
        let (output, value) = match builtin {
            Builtin::Equal if first == ASKED => (0, Some(second)),
            Builtin::Equal => (1, Some(first)),
            Builtin::Free => (0, self.is_free(first, second).then_some(first)),
            Builtin::Substitute => (3, Some(self.substitute(first, second, third))),
            // Generation asks with no rule at hand, and so knows only what it has made itself.
            Builtin::Fresh if second == ASKED && first != ASKED => (0, Some(first)),
            Builtin::Fresh if second == ASKED => {
                let mut taken = self.invented.clone();
                taken.extend(self.drawn.iter().map(|(_, term)| *term));
                let name = self.new_name(ASKED, &taken);
                self.invented.extend(name);
                (0, name)
            }
            Builtin::Fresh => (0, Some(second)),
            Builtin::Arithmetic(operation) => {
                let result = numbers.map(|(m, n)| operation(m, n));
                if result.as_ref().is_some_and(|n| n.bits() > self.limits.bits) {
                    self.stop(Halt::Bits);
                }
                (2, result.map(|n| self.store.number(&n)))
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
        let mut waiting = vec![parts[0]];
        let mut seen = FxHashSet::default();
        while let Some(term) = waiting.pop() {
            if !seen.insert(term) {
                continue;
            } else if seen.len() as u64 > self.limits.fuel.saturating_add(1) {
                self.miss(Halt::Fuel);
                break;
            } else if self.store.weight(term) > self.limits.size {
                self.miss(Halt::Size);
                continue;
            } else if !self.give(parts, 1, term, then) {
                return false;
            }
            let steps = self.ask(step, &[term, ASKED]);
            if let Some(why) = steps.missing {
                self.miss(why);
            }
            waiting.extend(steps.found.into_iter().map(|[_, reduct, ..]| reduct));
        }
        self.halt().is_none()
    }
}
