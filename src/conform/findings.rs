//! Which failures are worth looking into. It remembers each, so that a run always advances.

use super::Kind;
use super::failure::Signature;
use super::profile::{Profile, SMALL};

/// After so many looks at one signature have found nothing new, each waits for a sample that is a
/// third later.
const FRUITLESS: usize = 3;

/// In a run that ends soon, two witnesses are one bug from this likeness on.
const ALIKE: f64 = 0.25;

struct Look {
    signature: Signature,
    dimension: Option<&'static str>,
    sample: u64,
    /// Whether a known bug could have been the cause.
    was_explained: bool,
    was_new: bool,
}

pub(super) struct Findings {
    /// Whether one signature may stand for several bugs.
    is_thorough: bool,
    looks: Vec<Look>,
    known: Vec<Known>,
}

/// A witness that a look shrank to.
struct Known {
    profile: Profile,
    /// The number of the bug that it was taken for.
    bug: usize,
}

impl Findings {
    pub(super) fn new(is_thorough: bool) -> Self {
        Findings { is_thorough, looks: Vec::new(), known: Vec::new() }
    }

    fn explains(&self, failure: &Profile) -> bool {
        self.known.iter().any(|known| known.profile.explains(failure))
    }

    /// Whether a step of shrinking goes from a small failure that no known bug explains to one that
    /// some does. A common bug is easy to meet on the way, and the rare one would be lost.
    pub(super) fn is_slip(&self, from: &Profile, to: &Profile) -> bool {
        self.is_thorough && from.nodes <= SMALL && self.explains(to) && !self.explains(from)
    }

    /// The number of the known bug that best accounts for a failure.
    pub(super) fn likeliest(&self, failure: &Profile) -> Option<usize> {
        let best = self.known.iter().rev().max_by_key(|known| known.profile.fit(failure));
        best.map(|known| known.bug)
    }

    /// A large program holds what most witnesses do. So a failure that a known bug could explain is
    /// looked into too, from a budget of its own.
    pub(super) fn is_worth_a_look(&self, failure: &Profile, sample: u64) -> bool {
        let is_explained = self.explains(failure);
        let is_stretched = failure.dimension.is_some_and(|name| name != "rewritable");
        let alike = self.looks.iter().filter(|look| look.signature == failure.signature);
        let is_repeat = |look: &Look| {
            !self.is_thorough
                || look.sample == sample
                || (is_stretched && look.dimension == failure.dimension)
        };
        let fruitless =
            alike.clone().filter(|look| !look.was_new && look.was_explained == is_explained);
        let must_wait =
            fruitless.skip(FRUITLESS - 1).last().is_some_and(|last| 3 * sample < 4 * last.sample);
        // A message says enough, and a look at a hang is slow.
        let is_clear =
            !failure.signature.message.is_empty() || failure.signature.kind == Kind::Hang;
        let is_settled = is_explained && (is_clear || !self.is_thorough);
        !alike.clone().any(is_repeat) && !must_wait && !is_settled
    }

    /// Remembers a look and what it shrank to, and answers the number of its bug, new or known.
    pub(super) fn add(&mut self, failure: Profile, sample: u64, shrunk: Profile) -> usize {
        let likeness = |known: &Known| known.profile.likeness(&shrunk);
        let needed = |known: &Known| {
            if self.is_thorough { known.profile.likeness_needed(&shrunk) } else { ALIKE }
        };
        let alike = self.known.iter().filter(|known| likeness(known) >= needed(known));
        let same = alike.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let was_new = same.is_none();
        let bugs = self.looks.iter().filter(|look| look.was_new).count();
        let bug = same.map_or(bugs, |known| known.bug);
        let was_explained = self.explains(&failure);
        let Profile { signature, dimension, .. } = failure;
        self.looks.push(Look { signature, dimension, sample, was_explained, was_new });
        self.known.push(Known { profile: shrunk, bug });
        bug
    }
}
