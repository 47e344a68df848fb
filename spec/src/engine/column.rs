//! What is known of each node, found by the node's position in its arena and not by hashing.

use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};

/// No two nodes are closer than this. A power of two makes a position quick to find.
const STRIDE: usize = 16;

/// Where a node is: how many strides below the start of the arena, which grows downwards.
#[derive(Clone, Copy)]
pub(super) struct Position(usize);

impl Position {
    #[inline(always)]
    pub(super) fn of<T>(node: &T, start: usize) -> Self {
        const { assert!(size_of::<T>() >= STRIDE) };
        Position(start.wrapping_sub(std::ptr::from_ref(node).addr()) / STRIDE)
    }
}

type Page<T, const PAGE: usize> = Box<[Cell<T>; PAGE]>;

/// The first `PAGES` pages of `PAGE` nodes are found with no hashing.
/// Nothing is ever evicted, so firing counts do not depend on addresses.
pub(super) struct Column<T, const PAGE: usize, const PAGES: usize> {
    near: [OnceCell<Page<T, PAGE>>; PAGES],
    far: RefCell<FxHashMap<usize, Page<T, PAGE>>>,
}

impl<T: Copy + Default, const PAGE: usize, const PAGES: usize> Column<T, PAGE, PAGES> {
    pub(super) fn new() -> Self {
        Column { near: [const { OnceCell::new() }; PAGES], far: RefCell::default() }
    }

    #[inline(always)]
    pub(super) fn get(&self, Position(index): Position) -> T {
        match self.near.get(index / PAGE) {
            Some(page) => page.get().map_or_else(T::default, |page| page[index % PAGE].get()),
            None => self.get_far(index),
        }
    }

    #[cold]
    fn get_far(&self, index: usize) -> T {
        let far = self.far.borrow();
        far.get(&(index / PAGE)).map_or_else(T::default, |page| page[index % PAGE].get())
    }

    /// With the tables off, nothing is kept.
    #[inline(always)]
    pub(super) fn update(&self, Position(index): Position, on: bool, change: impl FnOnce(T) -> T) {
        match self.near.get(index / PAGE).and_then(OnceCell::get) {
            Some(page) => page[index % PAGE].set(change(page[index % PAGE].get())),
            None if on => self.insert(index, change(self.get(Position(index)))),
            None => {}
        }
    }

    #[cold]
    fn insert(&self, index: usize, fact: T) {
        let blank = || Box::new(std::array::from_fn(|_| Cell::default()));
        let mut far = self.far.borrow_mut();
        let page = match self.near.get(index / PAGE) {
            Some(page) => page.get_or_init(blank),
            None => far.entry(index / PAGE).or_insert_with(blank),
        };
        page[index % PAGE].set(fact);
    }
}
