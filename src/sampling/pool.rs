//! The contexts that samples share. They are the same for every seed, and each is made when it is first drawn.

use super::aimed::Aimer;
use super::contexts::{Builder, Context};
use crate::generator::{self, Settings};
use crate::spec::engine::interrupt;
use metagtlc_rules::Choices;
use std::sync::OnceLock;

const PLACES: usize = 400;
/// The contexts that are sought for one place.
const TRIES: usize = 3;
/// A rule is rare if it fires in fewer of the contexts than one in so many.
const RARE: usize = 16;

pub(super) struct Pool {
    /// The search may have found none for a place.
    contexts: Vec<OnceLock<Option<Context>>>,
    rarities: OnceLock<Rarities>,
}

/// What a run should spend longest on.
pub(super) struct Rarities {
    /// The targets whose rules are rare, each with a weight that is larger the less it fires.
    pub(super) targets: Vec<(u32, usize)>,
    /// For each rare rule that fires at all, the places of the contexts in which it does.
    pub(super) places: Vec<Vec<usize>>,
}

impl Default for Pool {
    fn default() -> Self {
        Pool { contexts: (0..PLACES).map(|_| OnceLock::new()).collect(), rarities: OnceLock::new() }
    }
}

/// What is made while a run ends may be cut short, so it is not kept for the next.
fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> Option<&T> {
    cell.get().or_else(|| {
        let made = make();
        (!interrupt::is_requested()).then(|| cell.get_or_init(|| made))
    })
}

impl Aimer {
    pub(super) fn any_context(&self, choices: &mut Choices) -> Option<&Context> {
        self.context_at(choices.below(PLACES))
    }

    pub(super) fn context_at(&self, place: usize) -> Option<&Context> {
        let make = || {
            let search = &mut self.search();
            (0..TRIES).find_map(|tried| {
                let bytes = generator::bytes(tried as u64, place as u64, &Settings::default());
                search.clear();
                Builder { aimer: self, search, labels: 0 }.tried_context(&mut Choices(&bytes))
            })
        };
        kept(&self.pool.contexts[place], make)?.as_ref()
    }

    /// It is counted over the pool, and not over the run, so that seeds and shards add up.
    pub(super) fn rarities(&self) -> Option<&Rarities> {
        kept(&self.pool.rarities, || {
            let mut places = vec![Vec::new(); self.targets.len()];
            for place in 0..PLACES {
                for target in self.context_at(place).iter().flat_map(|context| &context.fired) {
                    places[*target].push(place);
                }
            }
            let most = PLACES / RARE;
            let rare = places.iter().enumerate().filter(|(_, own)| own.len() < most);
            let targets =
                rare.map(|(target, own)| ((most / (1 + own.len())) as u32, target)).collect();
            places.retain(|own| (1..most).contains(&own.len()));
            Rarities { targets, places }
        })
    }
}
