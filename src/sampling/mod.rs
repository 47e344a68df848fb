//! The programs of a random run, by number. They depend on the seed, the settings and the calculus.

mod discovery;
mod fingerprint;

pub(crate) use discovery::added_rules;
pub(crate) use fingerprint::fingerprint;

use crate::generator::{self, Reach, Settings, Stretch, Unstructured};
use crate::spec::{Arena, Calculus, MetaTerm};
use discovery::Discoveries;
use std::sync::OnceLock;

/// One sample in so many is built around a discovery, if there are any.
const DISCOVERED: u64 = 4;
/// The search waits for this sample, since a broken calculus seldom lasts as long.
const FIRST_DISCOVERED: u64 = 8;

/// One sample in so many is stretched, to an extent that grows with the size.
const STRETCHED: u64 = 64;

pub(crate) struct Sampler<'c, C> {
    calculus: &'c C,
    seed: u64,
    discoveries: OnceLock<Discoveries>,
    pub(crate) settings: Settings,
}

impl<'c, C: Calculus> Sampler<'c, C> {
    pub(crate) fn new(calculus: &'c C, seed: u64, settings: Settings) -> Self {
        let declared = calculus.as_variant().constants();
        let settings = if settings.constants.is_empty() {
            settings.with_constants(declared)
        } else {
            settings
        };
        Sampler { calculus, seed, discoveries: OnceLock::new(), settings }
    }

    pub(crate) fn program<'a>(&self, arena: &'a Arena, number: u64) -> &'a MetaTerm<'a>
    where
        'c: 'a,
    {
        self.sized(arena, number, &self.settings)
    }

    /// The sample as it is at another size.
    pub(crate) fn sized<'a>(
        &self,
        arena: &'a Arena,
        number: u64,
        settings: &Settings,
    ) -> &'a MetaTerm<'a>
    where
        'c: 'a,
    {
        if number % DISCOVERED == 1 && number >= FIRST_DISCOVERED {
            let search = || Discoveries::search(self.calculus, self.seed, &self.settings);
            let discoveries = self.discoveries.get_or_init(search);
            let bytes = generator::bytes(self.seed, number, settings);
            if let Some(program) =
                discoveries.program(self.calculus, arena, &mut Unstructured::new(&bytes), settings)
            {
                return program;
            }
        }
        self.without_search(arena, number, settings)
    }

    /// The sample, as it is if the calculus has nothing to discover.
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
        generator::program(arena, &mut Unstructured::new(&bytes), settings)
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
        let program = self.sized(arena, number, settings);
        if number % 4 != 3 {
            return program;
        }
        let bytes = generator::bytes(!self.seed, number, &settings.with_size(0));
        generator::near_miss(arena, &mut Unstructured::new(&bytes), program)
    }
}
