//! Which failures are worth looking into. It remembers each, so that a run always advances.

use super::failure::{Profile, Signature};

/// After so many looks at one signature have found nothing new, the next waits for a sample that is
/// twice as late.
const FRUITLESS: usize = 3;

struct Look {
    signature: Signature,
    dimension: Option<&'static str>,
    sample: u64,
    was_new: bool,
}

#[derive(Default)]
pub(super) struct Findings {
    looks: Vec<Look>,
    /// The witnesses that they shrank to.
    known: Vec<Profile>,
}

impl Findings {
    /// `is_thorough` lets one signature stand for several bugs.
    pub(super) fn is_worth_a_look(
        &self,
        failure: &Profile,
        sample: u64,
        is_thorough: bool,
    ) -> bool {
        let alike =
            Vec::from_iter(self.looks.iter().filter(|look| look.signature == failure.signature));
        let is_stretched = failure.dimension.is_some_and(|name| name != "rewritable");
        let is_repeat = |look: &&Look| {
            !is_thorough
                || look.sample == sample
                || (is_stretched && look.dimension == failure.dimension)
        };
        let fruitless = alike.iter().filter(|look| !look.was_new).count();
        let must_wait =
            fruitless >= FRUITLESS && alike.last().is_some_and(|last| sample < 2 * last.sample);
        !alike.iter().any(is_repeat)
            && !must_wait
            && !self.known.iter().any(|known| known.explains(failure))
    }

    /// Remembers a look and what it shrank to, and answers whether that is a new bug.
    pub(super) fn add(&mut self, failure: Profile, sample: u64, shrunk: Profile) -> bool {
        let was_new = !self.known.iter().any(|known| known.resembles(&shrunk));
        self.looks.push(Look {
            signature: failure.signature,
            dimension: failure.dimension,
            sample,
            was_new,
        });
        self.known.push(shrunk);
        was_new
    }
}
