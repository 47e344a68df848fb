//! Which failures are worth looking into. It remembers each, so that a run always advances.

use super::Kind;
use super::failure::Signature;
use super::profile::Profile;

/// After so many looks at one signature have found nothing new, each waits for a sample that is a
/// third later.
const FRUITLESS: usize = 3;

/// Two witnesses are one bug from this likeness on: in a run that ends soon, and in a thorough one.
const ALIKE: [f64; 2] = [-0.3, 0.0];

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
    /// The witnesses that they shrank to.
    known: Vec<Profile>,
}

impl Findings {
    pub(super) fn new(is_thorough: bool) -> Self {
        Findings { is_thorough, looks: Vec::new(), known: Vec::new() }
    }

    fn explains(&self, failure: &Profile) -> bool {
        self.known.iter().any(|known| known.explains(failure))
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

    /// Remembers a look and what it shrank to, and answers whether that is a new bug.
    pub(super) fn add(&mut self, failure: Profile, sample: u64, shrunk: Profile) -> bool {
        let alike = ALIKE[usize::from(self.is_thorough)];
        let was_new = self.known.iter().all(|known| known.likeness(&shrunk) < alike);
        let (was_explained, Profile { signature, dimension, .. }) =
            (self.explains(&failure), failure);
        self.looks.push(Look { signature, dimension, sample, was_explained, was_new });
        self.known.push(shrunk);
        was_new
    }
}
