//! The programs of a random run, by number. They depend on the seed, the settings and the calculus.

mod aimed;
mod decompile;
mod fingerprint;
pub(crate) mod pieces;
pub(crate) mod targets;

pub(crate) use fingerprint::fingerprint;
pub(crate) use targets::added_rules;

use crate::generator::{self, Reach, Settings, Stretch, Unstructured};
use crate::spec::{Arena, Calculus, CcTerm, Cx, MetaTerm};
use crate::stack::catching;
use aimed::{Aimed, Aimer};
use std::sync::OnceLock;

/// Up to this sample, every other one is aimed at a changed rule. Later, one in so many is.
pub(crate) const DENSELY_AIMED: u64 = 1 << 13;
const SPARSELY_AIMED: u64 = 64;
/// Aiming waits for this sample, since a broken calculus seldom lasts as long.
const FIRST_AIMED: u64 = 4;
/// The search has bytes enough for a program of this size.
const AIMING_SIZE: usize = 100;

/// One sample in so many is stretched, to an extent that grows with the size.
const STRETCHED: u64 = 64;
/// This one of as many uses its variables often, and is rewritten to alias and shadow them.
const REWRITTEN: u64 = 40;

pub(crate) struct Sampler<'c, C> {
    calculus: &'c C,
    seed: u64,
    aimer: OnceLock<Option<Aimer>>,
    pub(crate) settings: Settings,
}

/// A program, and perhaps a MetaCC term to check beside it.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub(crate) program: &'a MetaTerm<'a>,
    pub(crate) beside: Option<&'a CcTerm<'a>>,
}

/// If a sample is aimed, how many before it were.
pub(crate) fn aimed_turn(number: u64) -> Option<u64> {
    match number.checked_sub(DENSELY_AIMED) {
        None => (number % 2 == 1 && number >= FIRST_AIMED).then_some(number / 2),
        Some(later) => {
            (later % SPARSELY_AIMED == 1).then_some(DENSELY_AIMED / 2 + later / SPARSELY_AIMED)
        }
    }
}

impl<'c, C: Calculus> Sampler<'c, C> {
    pub(crate) fn new(calculus: &'c C, seed: u64, settings: Settings) -> Self {
        let declared = calculus.as_variant().constants();
        let settings = if settings.constants.is_empty() {
            settings.with_constants(declared)
        } else {
            settings
        };
        Sampler { calculus, seed, aimer: OnceLock::new(), settings }
    }

    pub(crate) fn sample<'a>(&self, arena: &'a Arena, number: u64) -> Sample<'a>
    where
        'c: 'a,
    {
        self.sized(arena, number, &self.settings)
    }

    /// The sample as it is at another size.
    fn sized<'a>(&self, arena: &'a Arena, number: u64, settings: &Settings) -> Sample<'a>
    where
        'c: 'a,
    {
        let calculus = self.calculus.as_variant();
        let aim = |turn| {
            let aimer = self
                .aimer
                .get_or_init(|| targets::has_targets(calculus).then(|| Aimer::new(calculus)))
                .as_ref()?;
            let bytes = generator::bytes(
                self.seed,
                number,
                &settings.with_size(settings.size.max(AIMING_SIZE)),
            );
            // A rule that panics is the campaign's to report.
            catching(|| aimer.sample(&Cx::new(arena, self.calculus), turn, &bytes, settings)).ok()
        };
        let Aimed { program, term } = aimed_turn(number).and_then(aim).unwrap_or_default();
        Sample {
            program: program.unwrap_or_else(|| self.without_search(arena, number, settings)),
            beside: term,
        }
    }

    /// The sample, as it is if the calculus changes no rule.
    pub(crate) fn without_search<'a>(
        &self,
        arena: &'a Arena,
        number: u64,
        settings: &Settings,
    ) -> &'a MetaTerm<'a> {
        if number % STRETCHED == STRETCHED - 2 && settings.size >= 30 {
            let reach = Reach { deep: false, ill_typed: false, most: settings.size * 2 / 3 };
            return Stretch::draw(self.seed, number / STRETCHED, reach).program(arena);
        }
        let bytes = generator::bytes(self.seed, number, settings);
        let bytes = &mut Unstructured::new(&bytes);
        if number % STRETCHED == REWRITTEN && settings.size >= 30 {
            let program = generator::dataflow_program(arena, bytes);
            return generator::rewritten(arena, bytes, program);
        }
        generator::program(arena, bytes, settings)
    }

    /// A sample, of which every fourth gets one small edit.
    pub(crate) fn or_near_miss<'a>(
        &self,
        arena: &'a Arena,
        number: u64,
        settings: &Settings,
    ) -> &'a MetaTerm<'a>
    where
        'c: 'a,
    {
        let program = self.sized(arena, number, settings).program;
        if number % 4 != 3 {
            return program;
        }
        let bytes = generator::bytes(!self.seed, number, &settings.with_size(0));
        generator::near_miss(arena, &mut Unstructured::new(&bytes), program)
    }
}
