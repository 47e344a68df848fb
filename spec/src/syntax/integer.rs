//! Integers of any size that can live in an arena.

use crate::Arena;
use num_bigint::BigInt;
use std::cmp::Ordering;

/// An unbounded integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer<'a>(Digits<'a>);

/// `Big` holds its bits and its two's complement bytes, least first, and only what `Small` cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Digits<'a> {
    Small(i64),
    Big(&'a (u64, &'a [u8])),
}

impl<'a> Integer<'a> {
    /// 1
    pub const ONE: Self = Integer::small(1);

    /// An integer that fits a machine word.
    pub const fn small(n: i64) -> Self {
        Integer(Digits::Small(n))
    }

    /// Any integer.
    pub fn new(arena: &'a Arena, n: &BigInt) -> Self {
        i64::try_from(n).map(Integer::small).unwrap_or_else(|_| {
            arena.widest_integer.set(arena.widest_integer.get().max(n.bits()));
            Integer(Digits::Big(arena.alloc((n.bits(), arena.slice(&n.to_signed_bytes_le())))))
        })
    }

    /// Its value, if that fits a machine word.
    pub fn to_i64(self) -> Option<i64> {
        match self.0 {
            Digits::Small(n) => Some(n),
            Digits::Big(_) => None,
        }
    }

    /// Its value.
    pub fn to_big(self) -> BigInt {
        match self.0 {
            Digits::Small(n) => n.into(),
            Digits::Big((_, bytes)) => BigInt::from_signed_bytes_le(bytes),
        }
    }

    /// The bits of its magnitude.
    pub fn bits(self) -> u64 {
        match self.0 {
            Digits::Small(n) => (64 - n.unsigned_abs().leading_zeros()).into(),
            Digits::Big(&(bits, _)) => bits,
        }
    }
}

impl Ord for Integer<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.0, other.0) {
            (Digits::Small(m), Digits::Small(n)) => m.cmp(&n),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Integer<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Display for Integer<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.0 {
            Digits::Small(n) => n.fmt(f),
            Digits::Big(_) => self.to_big().fmt(f),
        }
    }
}
