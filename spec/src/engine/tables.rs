//! What has been derived about each node. A step rebuilds only the path to its redex, so every
//! other subterm is looked up.

use super::answers::Answers;
use super::arena::Arena;
use super::column::{Column, Position};
use super::locality::Locality;
use crate::{CcTerm, Env, MetaTerm, Type};
use std::cell::{Cell, RefCell};

type Ty<'a> = &'a Type<'a>;
pub(super) type Recent<'a, T> = RefCell<Vec<(Env<'a>, &'a MetaTerm<'a>, Answers<'a, T>)>>;

pub(super) const IRREDUCIBLE: u8 = 1;
/// The node is a value, or code with no splice.
const FINISHED: u8 = 2;
const UNFINISHED: u8 = 4;

/// A type in a context, of which only the innermost `reach` entries were looked at.
#[derive(Clone, Copy)]
pub(super) struct Open<'a> {
    pub(super) ty: Ty<'a>,
    pub(super) env: Env<'a>,
    pub(super) reach: u32,
}

/// What is known of one node's type.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts<'a> {
    /// The type of a term that looks at no context. For a coercion `A ⇒ B`, it is `A → B`.
    pub(super) closed: Option<Ty<'a>>,
    pub(super) open: Option<&'a Open<'a>>,
}

pub(crate) struct Tables<'a> {
    pub(crate) on: bool,
    pub(super) locality: Locality,
    start: usize,
    pub(super) facts: Column<Facts<'a>, 512, 80>,
    pub(super) flags: Column<u8, 4096, 10>,
    pub(super) source_types: Recent<'a, Ty<'a>>,
    pub(super) compilations: Recent<'a, (Ty<'a>, &'a CcTerm<'a>)>,
    /// The length of the part of the context that no lookup has reached; -1 after a miss.
    pub(crate) untouched: Cell<i64>,
}

impl<'a> Tables<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(arena: &'a Arena, locality: Locality) -> Self {
        Tables {
            on: true,
            locality,
            start: std::ptr::from_ref(arena.alloc(0_usize)).addr(),
            facts: Column::new(),
            flags: Column::new(),
            source_types: RefCell::default(),
            compilations: RefCell::default(),
            untouched: Cell::new(0),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn at<T>(&self, node: &T) -> Position {
        Position::of(node, self.start)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn flag(&self, at: Position, flag: u8) {
        self.flags.update(at, self.on, |flags| flags | flag);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&self, at: Position, ty: Ty<'a>) {
        self.facts.update(at, self.on, |facts| Facts { closed: Some(ty), ..facts });
    }

    /// Whether Figure 6 has typed a term with no look at its context, so that it has no free variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_closed(&self, term: &CcTerm) -> bool {
        self.locality.knows_closed && self.facts.get(self.at(term)).closed.is_some()
    }

    /// Whether a node is finished, if that is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finished<T>(&self, node: &T) -> Option<bool> {
        let flags = self.flags.get(self.at(node));
        (flags & (FINISHED | UNFINISHED) != 0).then_some(flags & FINISHED != 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finish<T>(&self, node: &T, finished: bool) -> bool {
        self.flag(self.at(node), if finished { FINISHED } else { UNFINISHED });
        finished
    }
}
