//! How large a program that is sent may be, or grow.

use crate::text::thousands;
use std::fmt::{self, Display, Formatter};

/// What no generated program goes past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The nesting of a term, with its types and casts.
    pub nesting: usize,
    /// The bits of an integer.
    pub integer_bits: u64,
    /// The nodes of a term, with its types and casts.
    pub nodes: usize,
}

impl Bounds {
    /// What any implementation can be asked to hold: Python, for one, neither recurses 1,000 deep
    /// nor prints an integer of 15,000 bits.
    const MODEST: Bounds = Bounds { nesting: 150, integer_bits: 4096, nodes: 100_000 };
    /// What a line of the wire format can hold.
    const DEEP: Bounds = Bounds { nesting: 9900, integer_bits: 1 << 20, nodes: 600_000 };

    pub(super) fn of(deep: bool) -> Self {
        if deep { Self::DEEP } else { Self::MODEST }
    }
}

impl Display for Bounds {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let nesting = thousands(self.nesting as u64);
        let bits = thousands(self.integer_bits);
        let nodes = thousands(self.nodes as u64);
        write!(f, "nesting {nesting}, integers of {bits} bits, {nodes} nodes")?;
        f.write_str(if *self == Self::MODEST { "; --deep goes further" } else { "" })
    }
}
