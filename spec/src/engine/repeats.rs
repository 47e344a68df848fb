//! Rules that overlap ask the same goal twice at each level of a term, which takes time exponential
//! in its depth. So a search that has gone on for long starts to remember its goals.

use super::{Answers, Calculus, Cx, Goal, Judgment, Limit, Show, Shown};
use crate::{
    constants, figure3, figure4, figure5, figure6, figure7, figure8, figure9, figure10,
    substitution,
};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;

/// The goals that are derived between two steps before any is remembered. The paper's rules need
/// no more than the tables, unless they have been edited.
const PATIENCE: [u32; 2] = [1_000_000, 2_000];
/// An answer with unknowns cannot be used again. Its goal may be derived this often.
const MOST_REPEATS: u32 = 10_000;
/// The goals that are derived between two steps with every cache off.
const MOST_UNCACHED: u32 = 200_000;
const MOST_REMEMBERED: u64 = 200_000;
/// Goals about one node are told apart one by one, so only the latest are kept.
const MOST_ALIKE: usize = 16;

pub(crate) struct Entry<'a, T> {
    inputs: Vec<Shown<'a>>,
    /// With the search behind them, if one is being recorded.
    answers: Option<(Answers<'a, T>, Option<Rc<Goal<'a>>>)>,
    repeats: u32,
    /// The goals that its derivation takes with none remembered.
    cost: u64,
}

type Memo<'a, J> = FxHashMap<usize, Vec<Entry<'a, <J as Judgment>::Answer<'a>>>>;

pub(crate) trait Remembered: Judgment + Sized {
    fn memo<'m, 'a>(memos: &'m mut Memos<'a>) -> &'m mut Memo<'a, Self>;
}

macro_rules! memos {
    ($($figure:ident: $($name:ident)*;)*) => {
        #[derive(Default)]
        pub(crate) struct Memos<'a> {
            new: u64,
            /// The goals that were spared.
            saved: u64,
            $($($name: Memo<'a, $figure::$name>,)*)*
        }

        $($(impl Remembered for $figure::$name {
            fn memo<'m, 'a>(memos: &'m mut Memos<'a>) -> &'m mut Memo<'a, Self> {
                &mut memos.$name
            }
        })*)*
    };
}

memos! {
    figure3: consistent;
    figure4: synthesize check meta_type;
    figure5: coercion_type;
    figure6: cc_code_type cc_type;
    figure7: is_inert is_value frame code_frame step code_step;
    figure8: ground coerce;
    figure9: compile_synthesize compile_check compile;
    figure10: no_meta_variables result_type;
    constants: delta;
    substitution: substitute under_binder;
}

pub(super) struct Repeats<'a> {
    pub(super) is_on: bool,
    patience: Cell<u32>,
    left: Cell<u32>,
    memos: RefCell<Option<Box<Memos<'a>>>>,
}

impl<'a> Repeats<'a> {
    pub(super) fn new(has_added_rules: bool) -> Self {
        let patience = PATIENCE[usize::from(has_added_rules)];
        Repeats {
            is_on: true,
            patience: Cell::new(patience),
            left: Cell::new(patience),
            memos: RefCell::default(),
        }
    }

    pub(super) fn switch_off(&mut self) {
        self.is_on = false;
        self.patience.set(MOST_UNCACHED);
        self.left.set(MOST_UNCACHED);
    }

    /// Whether one more goal may be derived without a look at the earlier ones.
    #[inline(always)]
    pub(super) fn spend(&self) -> bool {
        self.left.get().checked_sub(1).map(|left| self.left.set(left)).is_some()
    }

    pub(super) fn inherit(&self, other: &Repeats) {
        self.patience.set(other.patience.get());
    }

    /// Starts on a new step.
    #[inline(always)]
    pub(super) fn renew(&self) {
        if self.left.get() > 0 { self.left.set(self.patience.get()) } else { self.reconsider() }
    }

    /// If remembering paid in the last step, it goes on. If many goals went by and it did not, the
    /// term is only large.
    #[cold]
    fn reconsider(&self) {
        let (new, saved) = self.memos.take().map_or((0, 0), |memos| (memos.new, memos.saved));
        if new > 500 && saved < new / 8 {
            self.patience.set(PATIENCE[0].min(self.patience.get() + 2 * new as u32));
        }
        if saved <= new / 2 {
            self.left.set(self.patience.get());
        }
    }

    fn with_entry<J: Remembered, T>(
        &self,
        key: usize,
        inputs: &[Shown<'a>],
        action: impl FnOnce(&mut Entry<'a, J::Answer<'a>>) -> T,
    ) -> T {
        let mut memos = self.memos.borrow_mut();
        let entries = J::memo(memos.get_or_insert_default()).entry(key).or_default();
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
    fn tally(&self, new: u64, saved: u64) -> u64 {
        let mut memos = self.memos.borrow_mut();
        memos.take_if(|memos| {
            memos.new += new;
            memos.saved = memos.saved.saturating_add(saved);
            memos.new > MOST_REMEMBERED
        });
        memos.as_ref().map_or(0, |memos| memos.saved.saturating_add(memos.new))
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

/// The address of what a goal is about.
fn subject(inputs: &[Shown]) -> Option<usize> {
    inputs.iter().find_map(|part| match *part {
        Shown::Node(node) => Some(node.address()),
        Shown::Coercion(c) => Some(ptr::from_ref(c).addr()),
        Shown::Type(a) => Some(ptr::from_ref(a).addr()),
        _ => None,
    })
}

/// Derives a goal for which [`Repeats::spend`] had nothing left.
#[cold]
#[inline(never)]
pub(super) fn remembering<'a, J: Remembered, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    if !cx.repeats.is_on {
        cx.depth.cut_off(Limit::Repeats(MOST_UNCACHED));
        return Answers::NONE;
    }
    let derive = || {
        cx.repeats.left.set(1);
        J::derive(cx, inputs)
    };
    let mut parts = Vec::new();
    inputs.show(&mut parts);
    // Substitution counts the copies that it makes, and never overlaps in a rule file.
    let Some(key) = subject(&parts).filter(|_| J::INFO.place != "Substitution") else {
        return derive();
    };
    let (known, repeats, cost) = cx.repeats.with_entry::<J, _>(key, &parts, |entry| {
        entry.repeats = entry.repeats.saturating_add(1);
        (entry.answers.clone(), entry.repeats, entry.cost)
    });
    let before = cx.repeats.tally(u64::from(repeats == 1), cost);
    if let Some((answers, search)) = known {
        // It is no longer known how much of the context was read.
        cx.tables.untouched.set(-1);
        cx.arena().overlapped.set(true);
        cx.record(|recorder| recorder.again(search));
        return answers;
    } else if C::VARIES && repeats > MOST_REPEATS {
        cx.depth.cut_off(Limit::Repeats(MOST_REPEATS));
    }
    let answers = derive();
    if J::INFO.place != "Figure 6" || !cx.unknowns.any() {
        let mut search = None;
        cx.record(|recorder| search = recorder.latest());
        let cost = cx.repeats.tally(0, 0).saturating_sub(before);
        cx.repeats.with_entry::<J, _>(key, &parts, |entry| {
            entry.answers = Some((answers, search));
            entry.cost = cost.min(1 << 40);
        });
    }
    answers
}
