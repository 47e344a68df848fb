//! What to check, and how far.

use super::{Law, Laws};
use crate::generator::Settings;
use crate::spec::Limits;

/// What to check, and how far.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The laws to check.
    pub laws: Laws,
    /// The steps that a run may take.
    pub fuel: u64,
    /// Where a run is cut off.
    pub limits: Limits,
    /// Whether the paper's laws are also checked on terms near the subject.
    pub(crate) neighbours: bool,
    /// Whether the subject was generated to be well typed.
    pub(crate) generated: bool,
    /// Whether to check everything again with nothing cached. Unless set, the subject's hash decides.
    pub(crate) recheck: Option<bool>,
    /// If set, the one law that is checked on open terms and on MetaCC terms.
    pub(crate) only_within: Option<Law>,
    /// The laws that a rule file removes or states for itself.
    pub(crate) dropped: Laws,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            laws: Laws::PAPER,
            fuel: 1000,
            limits: Limits::default(),
            neighbours: true,
            generated: false,
            recheck: None,
            only_within: None,
            dropped: Laws::from_iter([]),
        }
    }
}

impl Options {
    /// For the sample at this place in a run. One in 251 is checked again, which is prime so that
    /// every kind of sample gets its turn.
    pub(crate) fn for_sample(self, place: u64) -> Self {
        Options {
            recheck: Some(place.is_multiple_of(251) || self.laws.single_out_tables()),
            ..self
        }
    }

    /// For generated programs: fuel and limits in proportion to their size, so that one that
    /// runs away is cut off early.
    pub fn for_generated(laws: Laws, settings: &Settings) -> Self {
        let (size, mut limits) = (settings.size.max(100), Limits::default());
        (limits.size, limits.bits) = (limits.size.min(500 * size), 1 << 16);
        Options { laws, fuel: 10 * size as u64, limits, ..Options::default() }
    }
}
