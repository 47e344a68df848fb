//! How deep a derivation has gone, and whether it may still end.

use super::limits::{Limit, Limits};
use super::record::Shown;
use std::cell::{Cell, RefCell};

/// The levels between two looks at the stack.
pub(super) const STRIDE: isize = 32;
/// From this many strides on, a goal is compared with the goals that asked for it.
const SUSPICIOUS: usize = 16;
/// From this many on, it is measured at each doubling, in case a rule makes it grow.
const MEASURED: usize = 128;
/// No term within the limits needs more strides.
const MOST: usize = 4000;

pub(super) struct Depth<'a> {
    /// The levels left until the next look. Once a derivation is cut off, none are ever left.
    pub(super) room: Cell<isize>,
    /// The open goal at each stride: its judgment and its inputs.
    pub(super) goals: RefCell<Vec<(usize, Vec<Shown<'a>>)>>,
    pub(super) limit: Cell<Option<Limit>>,
}

impl<'a> Depth<'a> {
    pub(super) fn new() -> Self {
        Depth { room: Cell::new(STRIDE), goals: RefCell::default(), limit: Cell::new(None) }
    }

    #[inline(always)]
    pub(super) fn enter(&self) -> bool {
        let room = self.room.get();
        room > 0 && {
            self.room.set(room - 1);
            true
        }
    }

    #[inline(always)]
    pub(super) fn leave(&self) {
        self.room.set(self.room.get() + 1);
    }

    /// Fails once a derivation has been cut off.
    #[inline(always)]
    pub(super) fn ended(&self) -> Result<(), Limit> {
        if self.room.get() >= 0 { Ok(()) } else { self.limit.get().map_or(Ok(()), Err) }
    }

    pub(super) fn inherit(&self, other: &Depth) {
        other.limit.get().into_iter().for_each(|limit| self.cut_off(limit));
    }

    pub(super) fn cut_off(&self, limit: Limit) {
        self.limit.set(Some(limit));
        self.room.set(isize::MIN / 2);
    }

    /// Opens a goal, and answers whether the derivation may still end.
    pub(super) fn open(&self, judgment: usize, show: &dyn Fn(&mut Vec<Shown<'a>>)) -> bool {
        let mut goals = self.goals.borrow_mut();
        let mut parts = Vec::new();
        if goals.len() >= SUSPICIOUS {
            show(&mut parts);
        }
        let repeats = |(other, earlier): &(usize, Vec<Shown<'a>>)| {
            *other == judgment && !earlier.is_empty() && earlier.iter().zip(&parts).all(is_same)
        };
        let is_outgrown = || !parts.iter().all(|part| Limits::default().admit(part));
        let endless = goals.len() >= MOST
            || (goals.len() >= MEASURED && goals.len().is_power_of_two() && is_outgrown())
            || goals.iter().rev().take(8).any(repeats);
        goals.push((judgment, parts));
        !endless
    }
}

fn is_same<'a>(pair: (&Shown<'a>, &Shown<'a>)) -> bool {
    match pair {
        (Shown::Node(a), Shown::Node(b)) => a.is(*b),
        (Shown::Type(a), Shown::Type(b)) => std::ptr::eq(*a, *b) || (a.is_ground() && a == b),
        (Shown::Env(a), Shown::Env(b)) => std::ptr::eq(*a, *b),
        (Shown::Coercion(a), Shown::Coercion(b)) => std::ptr::eq(*a, *b),
        _ => true,
    }
}
