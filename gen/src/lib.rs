//! Programs for MetaGTLC: random and well typed, near misses, every small one, and shrinking.
//!
//! The random generators read their choices from [`arbitrary::Unstructured`]. Any bytes, even
//! none, give a well-typed program, so seeded runs, quickcheck and libFuzzer share them.
//!
//! ```
//! use metagtlc_gen::{Settings, Unstructured, bytes, program};
//! use metagtlc_spec::{Arena, Cx, EMPTY, Paper, figure4::meta_type};
//!
//! let (arena, settings) = (Arena::new(), Settings::default());
//! let bytes = bytes(7, 0, &settings);
//! let program = program(&arena, &mut Unstructured::new(&bytes), &settings);
//! assert!(meta_type(&Cx::new(&arena, &Paper), EMPTY, program).holds());
//! ```

mod awkward;
mod build;
mod cc_terms;
mod choices;
mod dataflow;
mod drill;
mod edit;
mod exhaustive;
mod fragment;
mod mutate;
mod near_miss;
mod programs;
mod rewrite;
mod shrink;
mod site;
mod stretch;
mod twin;
mod types;

pub use arbitrary::Unstructured;
#[doc(hidden)]
pub use awkward::awkwardly_named;
pub use cc_terms::cc_term;
#[doc(hidden)]
pub use dataflow::dataflow_program;
#[doc(hidden)]
pub use drill::Drill;
pub use exhaustive::Enumeration;
#[doc(hidden)]
pub use fragment::Fragment;
pub use mutate::mutate;
pub use near_miss::{cc_near_miss, less_precise, near_miss};
pub use programs::program;
#[doc(hidden)]
pub use programs::program_around;
pub use rewrite::rewritten;
pub use shrink::{shrink, smaller};
#[doc(hidden)]
pub use stretch::{Reach, Stretch};
#[doc(hidden)]
pub use twin::twin;

use metagtlc_spec::Constant;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// What kind of program to generate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Roughly how many nodes a typical program has.
    pub size: usize,
    /// Constants that a calculus adds. They are used at their types, at both levels.
    pub constants: &'static [Constant<'static>],
}

impl Default for Settings {
    fn default() -> Self {
        Settings { size: 100, constants: &[] }
    }
}

impl Settings {
    /// The same, at another size.
    #[must_use]
    pub fn with_size(self, size: usize) -> Self {
        Settings { size, ..self }
    }

    /// The same, with a calculus's added constants.
    #[must_use]
    pub fn with_constants(self, constants: &'static [Constant<'static>]) -> Self {
        Settings { constants, ..self }
    }
}

/// The bytes of sample `index` of `seed`. They depend on nothing else, so threads, shards and
/// replays agree.
pub fn bytes(seed: u64, index: u64, settings: &Settings) -> Vec<u8> {
    let key = SplitMix64::seed_from_u64(seed).next_u64() ^ index;
    let mut bytes = vec![0; 256 + 48 * settings.size];
    Xoshiro256PlusPlus::seed_from_u64(key).fill_bytes(&mut bytes);
    bytes
}
