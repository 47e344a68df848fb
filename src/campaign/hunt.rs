//! Hunting a mutant with generated programs.

use super::{Campaign, Source};
use crate::Error;
use crate::laws::{Claim, Failure, Law, Laws, Options, Violation, check_and_recheck};
use crate::semantics::{Engine, with_engine};
use crate::spec::{Arena, Variant};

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

impl Hunt {
    pub(crate) fn without(self, dropped: Law) -> Hunt {
        Hunt { laws: self.laws.iter().filter(|law| *law != dropped).collect(), ..self }
    }

    fn campaign(&self) -> Campaign {
        let source = Source::Random { samples: self.samples };
        Campaign { seed: self.seed, laws: self.laws, ..Campaign::new(source) }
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
    kill(&Hunt { samples: how.samples.min(1000), ..how.without(Law::Machine) }).or(Some(first))
}

/// The laws that a rule file breaks by itself, each of which would kill all of its mutants. It fails
/// if one of those is a lemma, or one of the paper's laws.
pub(crate) fn broken_by(original: &Variant, how: &Hunt) -> Result<Vec<Law>, Error> {
    let mut broken = Vec::new();
    for Violation { law, statement, .. } in how.campaign().run(original)?.violations {
        match law.parse() {
            Ok(law) if statement.is_none() && !Laws::PAPER.contains(law) => broken.push(law),
            _ => {
                let name = original.name();
                return Err(Error(format!(
                    "{name} itself violates {law}; `metagtlc verify` shows how"
                )));
            }
        }
    }
    Ok(broken)
}

/// Hunts with the laws that tell a mutant from the calculus that it was made of. A mutant has samples
/// of its own, which may show a fault of the original that [`broken_by`] did not meet.
pub(crate) fn hunt_apart_from(original: &Variant, mutant: &Variant, how: &Hunt) -> Option<Kill> {
    let kill = hunt(mutant, how)?;
    if !with_engine!(original, |engine| kill.violation.recurs(engine, how.laws)) {
        return Some(kill);
    }
    let broken = kill.violation.law.parse::<Law>().ok();
    let broken = broken.filter(|law| how.laws.contains(*law) && !law.is_guard())?;
    hunt_apart_from(original, mutant, &how.without(broken))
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
    let campaign = how.campaign();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_of_the_original_kills_no_mutant() {
        let original = crate::definition::named("no-meta-type-app-star").unwrap();
        let laws = [Law::TypingAgreement, Law::Progress].into_iter().collect();
        let how = Hunt { seed: 1, samples: 50, laws };
        assert!(hunt(&original, &how).is_some());
        assert!(hunt_apart_from(&original, &original, &how).is_none());
        let kill = hunt_apart_from(&original, &original.clone().without("β"), &how);
        assert_eq!(kill.unwrap().violation.law, "progress");
    }
}
