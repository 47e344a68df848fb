//! Hunting a mutant with generated programs.

use super::{Campaign, Source};
use crate::definition::dialect;
use crate::laws::{Claim, Failure, Law, Laws, Options, Violation, check_and_recheck};
use crate::semantics::{Engine, with_engine};
use crate::spec::{Arena, Variant};
use crate::wire::Reader;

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
    let kill = |how: &Hunt| {
        with_engine!(calculus, |engine| first_failure(engine, how, |sample, failure, options| {
            Kill {
                samples: sample + 1,
                violation: Violation { sample, ..Violation::of(engine, failure, options) },
            }
        }))
    };
    let first = kill(how)?;
    if first.violation.law != Law::Machine.name() {
        return Some(first);
    }
    let laws = how.laws.iter().filter(|law| *law != Law::Machine).collect();
    kill(&Hunt { laws, samples: how.samples.min(1000), ..*how }).or(Some(first))
}

/// Hunts with the laws that tell a mutant from the calculus that it was made of, which may break one too.
pub(crate) fn hunt_apart_from(original: &Variant, mutant: &Variant, how: &Hunt) -> Option<Kill> {
    let kill = hunt(mutant, how)?;
    if !with_engine!(original, |engine| also_breaks(engine, &kill.violation, how.laws)) {
        return Some(kill);
    }
    let broken: Law = kill
        .violation
        .law
        .parse()
        .ok()
        .filter(|law| how.laws.contains(*law) && !Law::is_guard(*law))?;
    let laws = how.laws.iter().filter(|law| *law != broken).collect();
    hunt_apart_from(original, mutant, &Hunt { laws, ..*how })
}

fn also_breaks(engine: impl Engine, violation: &Violation, laws: Laws) -> bool {
    let arena = Arena::new();
    let reader = Reader::new(&arena).with_dialect(dialect(engine.calculus()));
    let Ok(request) = reader.subject(&violation.request, true) else { return false };
    let mut options = Options::default();
    options.laws = laws;
    options.fuel = request.fuel;
    let options = options.under(engine.calculus());
    let memory = engine.memory();
    let session = engine.open(&memory, &options.setting());
    let (_, findings) = check_and_recheck(engine, &session, &request.subject.into(), &options);
    findings.failures.iter().any(|failure| failure.claim.name() == violation.law)
}

/// The claim that kills a mutant, with nothing shrunk.
pub(crate) fn killer(calculus: &Variant, how: &Hunt) -> Option<Claim> {
    with_engine!(calculus, |engine| first_failure(engine, how, |_, failure, _| failure.claim))
}

fn first_failure<T>(
    engine: impl Engine,
    how: &Hunt,
    found: impl Fn(u64, &Failure, &Options) -> T,
) -> Option<T> {
    let campaign = Campaign {
        seed: how.seed,
        laws: how.laws,
        ..Campaign::new(Source::Random { samples: how.samples })
    };
    let sampler = campaign.sampler(engine.calculus()).ok()?;
    let options = campaign.options(engine.calculus());
    let mut arena = Arena::new();
    let mut memory = engine.memory();
    (0..how.samples).find_map(|number| {
        arena.reset();
        engine.clear(&mut memory);
        let options = options.for_sample(number);
        let session = engine.open(&memory, &options.setting());
        let (_, findings) =
            check_and_recheck(engine, &session, &sampler.sample(&arena, number), &options);
        Some(found(number, findings.failures.iter().min_by_key(|failure| failure.claim)?, &options))
    })
}
