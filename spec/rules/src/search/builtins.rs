//! The relations that no rule defines.

use super::forward::Then;
use super::language::Builtin;
use super::machine::{Halt, Machine};
use super::store::{Id, Parts, View, WILD};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;

/// Arithmetic gives up past so many bits, and `⟶*` past so many nodes.
const MOST_BITS: u64 = 1 << 20;
const MOST_NODES: usize = 50_000;

impl<'l> Machine<'l> {
    fn number(&self, id: Id) -> Option<&BigInt> {
        if let View::Number(n) = self.store.view(id) { Some(n) } else { None }
    }

    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        mut parts: Parts,
        then: Then<'_, 'l>,
    ) -> bool {
        let [first, second, third, ..] = parts;
        let numbers = self.number(first).zip(self.number(second));
        // The part that it gives, and its value.
        let (output, value) = match builtin {
            Builtin::Equal if first == WILD => (0, Some(second)),
            Builtin::Equal => (1, Some(first)),
            Builtin::Free => (0, self.is_free(first, second).then_some(first)),
            Builtin::Substitute => (3, Some(self.substitute(first, second, third))),
            Builtin::Fresh if second == WILD => {
                let stem = self.store.name("z");
                let taken = Vec::from_iter(self.drawn.iter().map(|(_, term)| *term).chain([stem]));
                (0, Some(self.fresh(stem, &taken)))
            }
            Builtin::Fresh => (0, Some(second)),
            Builtin::Arithmetic(operation) => match numbers.map(|(m, n)| operation(m, n)) {
                Some(n) if n.bits() > MOST_BITS => {
                    self.halt = Some(Halt::Work);
                    return false;
                }
                n => (2, n.map(|n| self.store.number(&n))),
            },
            Builtin::Less(truths) => {
                let truth = numbers.map(|(m, n)| self.language.tag(truths[usize::from(m >= n)]));
                (2, truth.map(|tag| self.store.make(tag, &[])))
            }
            Builtin::Negate => {
                let known = usize::from(self.number(first).is_none());
                (1 - known, self.number(parts[known]).map(|n| -n).map(|n| self.store.number(&n)))
            }
            Builtin::Steps(step) => return self.steps(self.language.tag(step), parts, then),
        };
        let Some(value) = value else { return true };
        let (mark, given) = (self.mark(), std::mem::replace(&mut parts[output], value));
        let goes_on = !(given == WILD || self.unify(given, value)) || then(self, &parts);
        self.undo(mark);
        goes_on
    }

    fn steps(&mut self, step: u16, mut parts: Parts, then: Then<'_, 'l>) -> bool {
        let (wanted, mut waiting, mut seen) = (parts[1], vec![parts[0]], FxHashSet::default());
        while let Some(term) = waiting.pop() {
            if !seen.insert(term) {
                continue;
            } else if seen.len() as u64 > self.fuel + 1 || self.store.size(term) > MOST_NODES {
                // What the run would have reached is not known.
                self.halt = Some(Halt::Work);
                return false;
            }
            parts[1] = term;
            let mark = self.mark();
            let goes_on = !(wanted == WILD || self.unify(wanted, term)) || then(self, &parts);
            self.undo(mark);
            if !goes_on {
                return false;
            }
            let reducts = self.ask(step, &[term, WILD]);
            waiting.extend(reducts.into_iter().map(|answer| self.store.parts(answer)[1]));
        }
        self.halt.is_none()
    }
}
