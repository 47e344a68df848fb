//! Rules that overlap ask the same goal twice at each level of a term, which takes time exponential
//! in its depth. So a search that has gone on for long starts to remember its goals.

use super::answers::Answers;
use super::record::{Goal, Shown};
use crate::relations::{CodeFrame, Frame};
use crate::{CcCode, CcTerm, Coercion, Constant, Name, Type};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;

/// The goals that are derived between two steps before any is remembered. The paper's rules need
/// no more than the tables, unless they have been edited.
const DELAY: u32 = 1_000_000;
const DELAY_IF_RULES_OVERLAP: u32 = 2_000;
/// After so many goals in one step, it is known whether remembering pays.
const ENOUGH_TO_JUDGE: u64 = 500;
/// It does not pay if it spares less than one goal for so many, and pays well above one for two.
const POOR_RATIO: u64 = 8;
const GOOD_RATIO: u64 = 2;
/// A cost stops growing here, so that sums of costs cannot overflow.
pub(super) const MOST_COST: u64 = 1 << 40;
/// An answer with unknowns cannot be used again. Its goal may be derived this often.
pub(super) const MOST_REPEATS: u32 = 10_000;
/// The goals that are derived between two steps with every cache off.
pub(super) const MOST_UNCACHED: u32 = 200_000;
const MOST_REMEMBERED: u64 = 200_000;
/// Goals about one node are told apart one by one, so only the latest are kept.
const MOST_ALIKE: usize = 16;

pub(crate) struct Entry<'a, T> {
    inputs: Vec<Shown<'a>>,
    /// With the search behind them, if one is being recorded.
    pub(super) answers: Option<(Answers<'a, T>, Option<Rc<Goal<'a>>>)>,
    pub(super) repeats: u32,
    /// The goals that its derivation takes with none remembered.
    pub(super) cost: u64,
}

/// By the number of a judgment, and the address of what the goal is about.
type Entries<'a, T> = FxHashMap<(usize, usize), Vec<Entry<'a, T>>>;

/// A type of answer that can be remembered.
pub(crate) trait Remembered<'a>: Sized + 'a {
    fn entries<'m>(goals: &'m mut Goals<'a>) -> &'m mut Entries<'a, Self>;
}

macro_rules! answers {
    ($($field:ident: $type:ty),*) => {
        #[derive(Default)]
        pub(crate) struct Goals<'a> {
            new: u64,
            /// The goals that were spared.
            saved: u64,
            $($field: Entries<'a, $type>,)*
        }

        $(impl<'a> Remembered<'a> for $type {
            fn entries<'m>(goals: &'m mut Goals<'a>) -> &'m mut Entries<'a, Self> {
                &mut goals.$field
            }
        })*
    };
}

answers! {
    facts: (), names: Name<'a>, constants: &'a Constant<'a>, coercions: &'a Coercion<'a>,
    types: &'a Type<'a>, arrows: (&'a Type<'a>, &'a Type<'a>),
    terms: &'a CcTerm<'a>, typed_terms: (&'a Type<'a>, &'a CcTerm<'a>), framed_terms: (Frame<'a>, &'a CcTerm<'a>),
    code: &'a CcCode<'a>, typed_code: (&'a Type<'a>, &'a CcCode<'a>), framed_code: (CodeFrame<'a>, &'a CcCode<'a>)
}

pub(super) struct Memo<'a> {
    pub(super) is_on: bool,
    delay: Cell<u32>,
    pub(super) left: Cell<u32>,
    goals: RefCell<Option<Box<Goals<'a>>>>,
}

impl<'a> Memo<'a> {
    pub(super) fn new(may_overlap: bool) -> Self {
        let delay = if may_overlap { DELAY_IF_RULES_OVERLAP } else { DELAY };
        Memo {
            is_on: true,
            delay: Cell::new(delay),
            left: Cell::new(delay),
            goals: RefCell::default(),
        }
    }

    pub(super) fn switch_off(&mut self) {
        self.is_on = false;
        self.delay.set(MOST_UNCACHED);
        self.left.set(MOST_UNCACHED);
    }

    /// Whether one more goal may be derived without a look at the earlier ones.
    #[inline(always)]
    pub(super) fn spend(&self) -> bool {
        self.left.get().checked_sub(1).map(|left| self.left.set(left)).is_some()
    }

    pub(super) fn inherit(&self, other: &Memo) {
        self.delay.set(other.delay.get());
    }

    /// Starts on a new step.
    #[inline(always)]
    pub(super) fn renew(&self) {
        if self.left.get() > 0 { self.left.set(self.delay.get()) } else { self.reconsider() }
    }

    /// If remembering paid in the last step, it goes on. If many goals went by and it did not, the
    /// term is only large.
    #[cold]
    fn reconsider(&self) {
        let (new, saved) = self.goals.take().map_or((0, 0), |goals| (goals.new, goals.saved));
        if new > ENOUGH_TO_JUDGE && saved < new / POOR_RATIO {
            self.delay.set(DELAY.min(self.delay.get() + 2 * new as u32));
        }
        if saved <= new / GOOD_RATIO {
            self.left.set(self.delay.get());
        }
    }

    pub(super) fn with_entry<A: Remembered<'a>, T>(
        &self,
        key: (usize, usize),
        inputs: &[Shown<'a>],
        action: impl FnOnce(&mut Entry<'a, A>) -> T,
    ) -> T {
        let mut goals = self.goals.borrow_mut();
        let entries = A::entries(goals.get_or_insert_default()).entry(key).or_default();
        if entries.len() > MOST_ALIKE {
            entries.remove(0);
        }
        let known = entries.iter().rposition(|entry| entry.inputs.iter().zip(inputs).all(is_same));
        let index = known.unwrap_or_else(|| {
            entries.push(Entry { inputs: inputs.into(), answers: None, repeats: 0, cost: 0 });
            entries.len() - 1
        });
        action(&mut entries[index])
    }

    /// Counts a goal, and answers how many there would have been so far with none remembered.
    pub(super) fn tally(&self, new: u64, saved: u64) -> u64 {
        let mut goals = self.goals.borrow_mut();
        goals.take_if(|goals| {
            goals.new += new;
            goals.saved = goals.saved.saturating_add(saved);
            goals.new > MOST_REMEMBERED
        });
        goals.as_ref().map_or(0, |goals| goals.saved.saturating_add(goals.new))
    }
}

/// Terms are told apart by their addresses, and all else by its value.
fn is_same<'a>(pair: (&Shown<'a>, &Shown<'a>)) -> bool {
    match pair {
        (Shown::Node(a), Shown::Node(b)) => a.is(*b),
        (Shown::Coercion(a), Shown::Coercion(b)) => ptr::eq(*a, *b),
        (Shown::Type(a), Shown::Type(b)) => ptr::eq(*a, *b) || a == b,
        (Shown::Env(a), Shown::Env(b)) => a.agrees_with(b, a.len() + 1),
        (Shown::Constant(a), Shown::Constant(b)) => a == b,
        (Shown::Name(a), Shown::Name(b)) => a == b,
        (Shown::Label(a), Shown::Label(b)) => a == b,
        (a, b) => matches!((a, b), (Shown::Hidden, Shown::Hidden)),
    }
}
