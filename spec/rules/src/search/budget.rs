//! How far a search may go. Each of its loops pays here, so each also sees the clock and signals.

use super::state::Search;
use super::store::Id;
use crate::interrupt;
use crate::stack::with_room;

/// The limits are looked at once in so much work.
const SLICE: u64 = 4096;
/// The stack is looked at once in so many levels, which need at most so many bytes.
const STRIDE: usize = 16;
const STRIDE_BYTES: usize = 1 << 20;
/// The goals and the levels of terms that may be open at once.
pub(super) const MOST_NESTING: usize = 128_000;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The goals tried and the nodes visited, from one [`Search::resume`] to the next.
    pub work: u64,
    /// The terms and the answers that are held. None is freed until [`Search::clear`].
    pub nodes: usize,
    /// The size of a term that `⟶*` reaches.
    pub size: usize,
    /// The nesting of an answer.
    pub depth: usize,
    pub bits: u64,
    /// The answers that are kept of one goal.
    pub answers: usize,
    /// The steps of `⟶*`.
    pub fuel: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            work: 3_000_000,
            nodes: 6_000_000,
            size: 50_000,
            depth: 50_000,
            bits: 1 << 20,
            answers: 16,
            fuel: 1000,
        }
    }
}

/// Why a search may have missed an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Work,
    Nodes,
    Size,
    Nesting,
    Bits,
    Answers,
    Fuel,
    Interrupted,
    /// A goal rests on an unknown that nothing fixed, and no value was found for it.
    Unknown,
    /// A rule led back to its own goal, or asked ever deeper.
    Endless {
        rule: &'static str,
        goal: Id,
    },
}

#[derive(Default)]
pub(super) struct Budget {
    /// The work until the next look at the limits, and the work after that.
    slice: u64,
    rest: u64,
    pub(super) nesting: usize,
    /// Once this is set, every loop ends at once.
    pub(super) halt: Option<Halt>,
    /// Why the goal at hand may lack an answer, although the search went on.
    pub(super) gap: Option<Halt>,
}

impl Search<'_> {
    /// Starts on a new question, with all the work that the limits allow.
    pub fn resume(&mut self) {
        // What is left of the slice is kept, so that many short questions also look at the clock.
        self.budget =
            Budget { slice: self.budget.slice, rest: self.limits.work, ..Budget::default() };
    }

    pub fn resume_for(&mut self, work: u64) {
        self.limits.work = work;
        self.resume();
    }

    pub fn halt(&self) -> Option<Halt> {
        self.budget.halt
    }

    pub(super) fn stop(&mut self, why: Halt) {
        self.budget.halt.get_or_insert(why);
        self.budget.slice = 0;
    }

    /// Notes that the goal at hand may lack an answer, and answers whether the search may go on.
    pub(super) fn miss(&mut self, why: Halt) -> bool {
        // That there were too many answers is the mildest cause, and hides no other.
        if why != Halt::Answers || self.budget.gap.is_none() {
            self.budget.gap = Some(why);
        }
        self.halt().is_none()
    }

    /// Pays for one unit of work, and answers whether the search may go on.
    #[inline(always)]
    pub(super) fn spend(&mut self) -> bool {
        if self.budget.slice == 0 && !self.next_slice() {
            return false;
        }
        self.budget.slice -= 1;
        true
    }

    #[cold]
    fn next_slice(&mut self) -> bool {
        if self.budget.rest == 0 {
            self.stop(Halt::Work);
        } else if self.used() > self.limits.nodes {
            self.stop(Halt::Nodes);
        } else if interrupt::is_requested() {
            self.stop(Halt::Interrupted);
        }
        if self.budget.halt.is_none() {
            self.budget.slice = self.budget.rest.min(SLICE);
            self.budget.rest -= self.budget.slice;
        }
        self.budget.halt.is_none()
    }

    /// Pays for one more level of a recursion, and makes room for it. `None` if the search is over.
    #[inline(always)]
    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if !self.spend() {
            return None;
        }
        self.budget.nesting += 1;
        let result = if self.budget.nesting.is_multiple_of(STRIDE) {
            if self.budget.nesting >= MOST_NESTING {
                self.stop(Halt::Nesting);
            }
            with_room(STRIDE_BYTES, || work(self))
        } else {
            work(self)
        };
        self.budget.nesting -= 1;
        Some(result)
    }
}
