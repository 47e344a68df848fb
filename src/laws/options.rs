//! What to check, and how far.

use super::{Law, Laws};
use crate::definition::Extension;
use crate::generator::Settings;
use crate::semantics::{Caches, Setting};
use crate::spec::{Limits, Variant};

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
    /// Whether generated code must have its type in STLC, where it is a term of that.
    pub(super) checks_stlc: bool,
    /// Whether nothing but the subject itself is checked, whatever the laws.
    pub(super) alone: bool,
    /// Whether to say why a law fails, which is slow.
    pub(super) explains: bool,
    /// A law whose failure is all that is asked, so that a run may stop there.
    pub(super) sought: Option<Law>,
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
            checks_stlc: true,
            alone: false,
            explains: false,
            sought: None,
        }
    }
}

impl Options {
    /// Without what a rule file removes, or states for itself.
    pub(crate) fn under(self, calculus: &Variant) -> Self {
        let Some(extension) = Extension::of(calculus) else { return self };
        let kept = extension.kept(Laws::ALL);
        Options {
            laws: extension.kept(self.laws),
            dropped: Laws::ALL.iter().filter(|law| !kept.contains(*law)).collect(),
            checks_stlc: !extension.removes_stlc_code,
            ..self
        }
    }

    /// For finding one failure again: of a law, or else of a lemma. A guard needs the other laws to run.
    pub(super) fn seeking(self, law: Option<Law>, within: Option<Law>) -> Self {
        Options {
            laws: if law.is_some_and(Law::is_guard) {
                self.laws
            } else {
                law.into_iter().collect()
            },
            generated: false,
            recheck: Some(law == Some(Law::Tables)),
            only_within: within,
            alone: true,
            sought: law,
            ..self
        }
    }

    pub(crate) fn setting(&self) -> Setting {
        Setting { caches: Caches::All, limits: self.limits, fuel: self.fuel }
    }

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
        let size = settings.size.max(100);
        let mut limits = Limits::default();
        limits.size = limits.size.min(500 * size);
        limits.bits = 1 << 16;
        Options { laws, fuel: 10 * size as u64, limits, ..Options::default() }
    }
}
