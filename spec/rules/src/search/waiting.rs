//! Goals that wait for an unknown.
//!
//! `blame ℓ` has every type, so a rule may be asked `r has f : A` with no `r` yet, or `A ≠ Int`. Such a
//! goal is put aside until the unknown is fixed. If it never is, a small search looks for one value
//! that meets all that wait on it.

use super::budget::Halt;
use super::builtins::Builtin;
use super::forward::{Then, Truth};
use super::generate::Goal;
use super::state::Search;
use super::store::{ASKED, Parts, Tag, padded};
use crate::form::Literals;
use num_bigint::BigInt;

/// The search for a value goes so deep in turn, which is what makes it fair.
const DEPTHS: [i32; 6] = [1, 2, 3, 4, 6, 9];
/// The guesses that it makes at each depth, and those that each goal adds.
const GUESSES: usize = 150;
const GUESSES_FOR_A_GOAL: usize = 10;

/// Is called where some goals hold, and says whether to look for more.
pub(super) type Next<'t, 'l> = &'t mut dyn FnMut(&mut Search<'l>) -> bool;

/// One round of the search for a value.
struct Round {
    deepest: i32,
    guesses_left: usize,
    /// Whether some value was left untried.
    is_partial: bool,
}

impl<'l> Search<'l> {
    /// Whether a goal cannot be computed yet, or could recurse for ever on an unknown.
    pub(super) fn must_wait(&mut self, tag: Tag, parts: &Parts) -> bool {
        let relation = self.language.relation(tag);
        let mut inputs = (0..relation.arity).filter(|n| relation.outputs >> n & 1 == 0);
        match relation.builtin {
            Some(Builtin::Equal | Builtin::Fresh(_)) => false,
            Some(ref builtin @ (Builtin::Opens | Builtin::Instantiate)) => {
                self.is_blocked(builtin, parts)
            }
            Some(ref builtin @ (Builtin::Sum(_) | Builtin::Product)) => {
                let numbers = [0, 1, 2].map(|n| self.number(self.walk(parts[n])));
                let is_zero = |n: &Option<&BigInt>| n.is_some_and(|n| *n == BigInt::ZERO);
                match numbers.iter().flatten().count() {
                    2 if matches!(builtin, Builtin::Product) => {
                        numbers[2].is_some() && numbers[..2].iter().any(is_zero)
                    }
                    known => known < 2,
                }
            }
            Some(Builtin::Free) if self.store.kind(self.walk(parts[0])).is_some() => {
                let term = self.resolve(parts[1]);
                !self.store.is_ground(term) && !self.occurs(self.walk(parts[0]), term)
            }
            Some(Builtin::Negate) => {
                parts[..2].iter().all(|it| *it == ASKED || self.is_variable(*it))
            }
            Some(_) => inputs.any(|n| self.first_variable(parts[n]).is_some()),
            None => {
                let unknown: u32 = inputs.map(|n| u32::from(self.is_variable(parts[n])) << n).sum();
                unknown != 0 && relation.taken_apart.iter().any(|inputs| inputs & !unknown == 0)
            }
        }
    }

    /// Goes on as if a goal held, with an unknown for each of its outputs.
    #[cold]
    pub(super) fn postpone(&mut self, tag: Tag, mut parts: Parts, then: Then<'_, 'l>) -> bool {
        let sorts = &self.language.sorts[usize::from(tag)];
        for (part, sort) in parts.iter_mut().zip(sorts) {
            if *part == ASKED {
                *part = self.variable(sort);
            }
        }
        let goal = self.goal(tag, &parts[..sorts.len()], 0);
        self.supposing(&[goal], &mut |this| then(this, &parts))
    }

    pub(super) fn supposing(&mut self, goals: &[Goal], then: Next<'_, 'l>) -> bool {
        let before = self.waiting.len();
        let depth = self.guess_depth;
        self.has_waited |= !goals.is_empty();
        self.waiting.extend(goals.iter().map(|goal| Goal { depth, ..*goal }));
        let goes_on = then(self);
        self.waiting.truncate(before);
        goes_on
    }

    /// Does some work while one of the goals is off the list.
    fn without(&mut self, index: usize, work: Next<'_, 'l>) -> bool {
        let goal = self.waiting.remove(index);
        let goes_on = self.nested(work);
        self.waiting.insert(index, goal);
        goes_on == Some(true)
    }

    /// Whether a denied goal holds. It is undecided while that depends on an unknown.
    pub(super) fn denial(&mut self, goal: Goal) -> Truth {
        let tag = self.store.tag(goal.statement);
        let parts = self.store.padded(goal.statement);
        let has_unknown = self.awaited(&goal).is_some();
        let start = self.mark();
        let older = self.variables.len();
        let base = self.waiting.len();
        let mut truth = Truth::Holds;
        let mut consider = |this: &mut Self, answer: &Parts| {
            let mark = this.mark();
            if parts.iter().zip(answer).all(|(part, found)| this.overlaps(*part, *found)) {
                let fixes_one = this.trail[start..].iter().any(|index| (*index as usize) < older);
                if has_unknown && (fixes_one || this.waiting.len() > base) {
                    truth = Truth::Undecided(Halt::Unknown);
                } else if !this.settle(base, &mut |_| false) {
                    truth = Truth::Fails;
                }
            }
            this.undo(mark);
            truth != Truth::Fails
        };
        let outer_gap = self.budget.gap.take();
        if self.language.is_equation(tag) {
            consider(self, &padded(&[parts[1], parts[1]]));
        } else {
            let question = self.with_outputs_asked(tag, parts);
            self.call_with(tag, question, &mut consider);
        }
        let gap = std::mem::replace(&mut self.budget.gap, outer_gap);
        // An answer that was missed might be the one that is denied.
        self.halt().or(gap.filter(|_| truth == Truth::Holds)).map_or(truth, Truth::Undecided)
    }

    /// Runs each goal from `base` on that need wait no longer. The others still wait in `then`.
    pub(super) fn wake(&mut self, base: usize, then: Next<'_, 'l>) -> bool {
        for index in base..self.waiting.len() {
            let goal = self.waiting[index];
            let tag = self.store.tag(goal.statement);
            let parts = self.store.padded(goal.statement);
            if goal.negated {
                match self.denial(goal) {
                    Truth::Holds => return self.without(index, &mut |this| this.wake(base, then)),
                    Truth::Fails => return true,
                    Truth::Undecided(_) if self.awaited(&goal).is_some() => {}
                    Truth::Undecided(why) => return self.miss(why),
                }
            } else if !self.must_wait(tag, &parts) {
                return self.without(index, &mut |this| {
                    this.call_with(tag, parts, &mut |this, _| this.wake(base, then))
                });
            }
        }
        self.halt().is_none() && then(self)
    }

    /// Calls `then` where all the goals from `base` on hold. An unknown that nothing fixes gets one value.
    #[inline(always)]
    pub(super) fn settle(&mut self, base: usize, then: Next<'_, 'l>) -> bool {
        if self.waiting.len() == base {
            return then(self);
        }
        self.wake(base, &mut |this| this.find_values(base, then))
    }

    fn find_values(&mut self, base: usize, then: Next<'_, 'l>) -> bool {
        let outer_gap = self.budget.gap.take();
        let mut round = Round { deepest: 0, guesses_left: 0, is_partial: true };
        for depth in DEPTHS {
            round = Round {
                deepest: self.guess_depth + depth,
                guesses_left: GUESSES + GUESSES_FOR_A_GOAL * (self.waiting.len() - base),
                is_partial: false,
            };
            let mut goes_on = None;
            self.guess(base, &mut round, &mut |this| {
                this.budget.gap = outer_gap;
                goes_on = Some(then(this));
                false
            });
            if let Some(goes_on) = goes_on {
                return goes_on;
            } else if !round.is_partial {
                break;
            }
        }
        let gap = std::mem::replace(&mut self.budget.gap, outer_gap);
        match gap.or(round.is_partial.then_some(Halt::Unknown)) {
            Some(why) => self.miss(why),
            None => self.halt().is_none(),
        }
    }

    /// Guesses for one of the goals from `base` on, all of which wait, and so on until none is left.
    fn guess(&mut self, base: usize, round: &mut Round, then: Next<'_, 'l>) -> bool {
        let has_rules = |goal: &Goal| {
            !goal.negated
                && self.language.relation(self.store.tag(goal.statement)).builtin.is_none()
        };
        let with_rules = self.waiting[base..].iter().position(has_rules);
        let has_likely_value = |goal: &Goal| {
            let builtin = &self.language.relation(self.store.tag(goal.statement)).builtin;
            matches!(builtin, Some(Builtin::Instantiate))
                && !self.is_variable(self.store.padded(goal.statement)[3])
        };
        let likeliest = || self.waiting[base..].iter().position(has_likely_value);
        let index = base + with_rules.or_else(likeliest).unwrap_or(0);
        let Some(&goal) = self.waiting.get(index) else { return then(self) };
        if goal.depth >= round.deepest || round.guesses_left == 0 {
            round.is_partial = true;
            return round.guesses_left > 0;
        }
        round.guesses_left -= 1;
        let outer_depth = std::mem::replace(&mut self.guess_depth, goal.depth + 1);
        let goes_on = self.without(index, &mut |this| {
            if with_rules.is_none() {
                return this.guess_a_form(base, goal, round, then);
            }
            let parts = this.store.padded(goal.statement);
            this.derive_with(this.store.tag(goal.statement), &parts, &mut |this, _| {
                this.wake(base, &mut |this| this.guess(base, round, then))
            })
        });
        self.guess_depth = outer_depth;
        goes_on
    }

    /// No rule derives what is denied or computed, so its first unknown gets each form in turn.
    fn guess_a_form(
        &mut self,
        base: usize,
        goal: Goal,
        round: &mut Round,
        then: Next<'_, 'l>,
    ) -> bool {
        let Some(unknown) = self.awaited(&goal) else { return true };
        round.is_partial |= self.sort_of(unknown).literals != Literals::None;
        let mut values = self.likely_values(&goal, unknown);
        values.extend(self.outlines(self.sort_of(unknown)));
        for value in values {
            let mark = self.mark();
            self.guess_depth = goal.depth + i32::from(!self.store.is_ground(value));
            let goes_on = !self.unify(unknown, value)
                || self.supposing(&[goal], &mut |this| {
                    this.wake(base, &mut |this| this.guess(base, round, then))
                });
            self.undo(mark);
            if !goes_on {
                return false;
            }
        }
        true
    }
}
