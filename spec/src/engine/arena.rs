//! Where terms live. They are plain references, so rules can match on them to any depth.

use bumpalo::Bump;
use std::cell::Cell;

/// Owns terms, types and names until it is reset or dropped.
#[derive(Default)]
pub struct Arena {
    bump: Bump,
    // Counted here because the bump's own figure depends on what it held before a reset.
    used: Cell<usize>,
    pub(crate) widest_integer: Cell<u64>,
    /// Whether a goal has had more answers than are kept.
    pub(crate) dropped_answer: Cell<bool>,
    /// Whether one of those was no reduct.
    pub(crate) dropped_type: Cell<bool>,
    /// Whether a term has been derived twice as the answer of one goal.
    pub(crate) overlapped: Cell<bool>,
}

impl Arena {
    /// An empty arena.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty arena whose first megabyte is in one piece, where the tables are quickest.
    pub fn roomy() -> Self {
        Arena { bump: Bump::with_capacity(1 << 20), ..Self::default() }
    }

    /// Frees everything, and keeps the memory for reuse.
    pub fn reset(&mut self) {
        self.bump.reset();
        self.used.set(0);
        self.widest_integer.set(0);
        self.dropped_answer.set(false);
        self.dropped_type.set(false);
    }

    /// The bytes handed out since the last reset.
    pub fn used(&self) -> usize {
        self.used.get()
    }

    /// Moves a value into the arena.
    #[inline(always)]
    pub fn alloc<T: Copy>(&self, value: T) -> &T {
        self.used.set(self.used.get() + size_of::<T>());
        self.bump.alloc(value)
    }

    /// Copies a slice into the arena.
    pub fn slice<T: Copy>(&self, values: &[T]) -> &[T] {
        self.used.set(self.used.get() + size_of_val(values));
        self.bump.alloc_slice_copy(values)
    }

    /// Copies text into the arena.
    pub fn text(&self, text: &str) -> &str {
        self.used.set(self.used.get() + text.len());
        self.bump.alloc_str(text)
    }
}
