//! Hunting a mutant with generated programs.

use crate::campaign::{Campaign, Source};
use crate::definition::Extension;
use crate::generator::Settings;
use crate::laws::{Breach, Law, Laws, Options, Violation, check_beside};
use crate::sampling::{Sample, Sampler};
use crate::spec::{Arena, Cx, Variant};

/// How to hunt.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// The samples are those of `verify` with this seed.
    pub seed: u64,
    /// How many of them to try.
    pub samples: u64,
    /// The laws that may kill.
    pub laws: Laws,
}

impl Default for Hunt {
    fn default() -> Self {
        Hunt { seed: 0, samples: 10_000, laws: Laws::ALL }
    }
}

/// The death of a mutant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kill {
    /// How many samples it took.
    pub samples: u64,
    /// The first law, in the order of [`Law::ALL`], that the last of them broke.
    pub violation: Violation,
}

/// Checks samples in order, on this thread, until one breaks a law.
///
/// The law `machine` says only that a calculus is not the paper's. So it gets the kill only if
/// no other law does in the first 1,000 samples.
pub fn hunt(calculus: &Variant, how: &Hunt) -> Option<Kill> {
    if Extension::of(calculus).is_some() {
        let source = Source::Random { samples: how.samples };
        let campaign = Campaign {
            seed: how.seed,
            laws: how.laws,
            threads: 1,
            fail_fast: true,
            ..Campaign::new(source)
        };
        let violation = campaign.run(calculus).ok()?.violations.into_iter().next()?;
        return Some(Kill { samples: violation.sample + 1, violation });
    }
    let kill = |how: &Hunt| {
        first_breach(calculus, how, |index, breach, options| {
            let violation =
                Violation { sample: index, ..Violation::new(calculus, breach, options) };
            Kill { samples: index + 1, violation }
        })
    };
    let first = kill(how)?;
    if first.violation.law != Law::Machine.name() {
        return Some(first);
    }
    let laws = how.laws.iter().filter(|law| *law != Law::Machine).collect();
    kill(&Hunt { laws, samples: how.samples.min(1000), ..*how }).or(Some(first))
}

pub(crate) fn first_breach<T>(
    calculus: &Variant,
    how: &Hunt,
    found: impl Fn(u64, Breach, &Options) -> T,
) -> Option<T> {
    let settings = Settings::default();
    let (options, mut arena) = (Options::for_generated(how.laws, &settings), Arena::new());
    let sampler = Sampler::new(calculus, how.seed, settings);
    (0..how.samples).find_map(|index| {
        arena.reset();
        let Sample { program, beside } = sampler.sample(&arena, index);
        let options = options.for_sample(index);
        let breaches =
            check_beside(&Cx::new(&arena, calculus), program.into(), beside, &options).breaches;
        Some(found(index, breaches.into_iter().min_by_key(|breach| breach.law)?, &options))
    })
}
