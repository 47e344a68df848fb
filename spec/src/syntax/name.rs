//! Variable names and blame labels.

use crate::Arena;
use std::hash::{Hash, Hasher};

/// A variable `x`: any non-empty text. Two names are equal when their text is.
#[derive(Clone, Copy)]
pub struct Name<'a>(&'a Symbol<'a>);

/// The storage behind a [`Name`].
#[derive(Clone, Copy, Debug)]
pub struct Symbol<'a> {
    /// The length and the first seven bytes, which settle most comparisons.
    key: u64,
    text: &'a str,
}

impl<'a> Symbol<'a> {
    /// Storage for a name, for use in a constant.
    pub const fn new(text: &'a str) -> Self {
        let (mut key, mut index) = (if text.len() < 8 { text.len() as u64 } else { 8 }, 0);
        while index < text.len() && index < 7 {
            key |= (text.as_bytes()[index] as u64) << (8 + 8 * index);
            index += 1;
        }
        Symbol { key, text }
    }

    /// The name that it stores.
    pub const fn name(&'a self) -> Name<'a> {
        Name(self)
    }
}

impl<'a> Name<'a> {
    /// The name with this text.
    pub fn new(arena: &'a Arena, text: &str) -> Self {
        Name(arena.alloc(Symbol::new(arena.text(text))))
    }

    /// Its text.
    pub fn text(self) -> &'a str {
        self.0.text
    }
}

impl PartialEq for Name<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0.key == other.0.key && (self.0.key & 8 == 0 || self.0.text == other.0.text)
    }
}

impl Eq for Name<'_> {}

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

impl std::fmt::Debug for Name<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.text().fmt(f)
    }
}

/// A blame label `ℓ`.
///
/// Departure: as in the mechanization it has a polarity. A positive label blames the term in the
/// cast, and its negative complement blames the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub i64);

impl Label {
    /// `ℓ̄`
    #[must_use]
    pub fn complement(self) -> Label {
        Label(self.0.wrapping_neg())
    }

    /// The label as the source program has it.
    #[must_use]
    pub fn positive(self) -> Label {
        Label(self.0.wrapping_abs())
    }
}
