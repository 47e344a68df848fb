//! The programs to try, by number: the named suite, then small programs, then random ones.

use super::Conform;
use crate::generator::{self, Enumeration, Settings, Unstructured};
use crate::spec::{Arena, Constant, Integer, MetaTerm, Node};
use crate::wire::Request;

const SUITE: &str = include_str!("../../tests/conformance/named.jsonl");

/// Sizes of random programs, in turn. Small ones shrink fast, and large ones run deep.
const SIZES: [usize; 7] = [20, 100, 40, 100, 60, 100, 140];

/// A larger program is drawn again, smaller: it would be slow to run and to shrink.
const MOST_NODES: usize = 250;

/// Where programs come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Source {
    /// The named conformance cases.
    Suite,
    /// The smallest well-typed programs.
    Exhaustive,
    /// Generated programs, and near misses.
    Random,
}

/// What an implementation is asked first, to see that it answers at all.
pub(super) const PROBE: &MetaTerm = &MetaTerm::Const(&Constant::Int(Integer::small(1)));

pub(super) struct Cases {
    seed: u64,
    suite: u64,
    exhaustive: u64,
    enumeration: Option<Enumeration>,
    pub(super) total: u64,
}

impl Cases {
    pub(super) fn new(test: &Conform) -> Self {
        let share = |source, most: u64| if test.sources.contains(&source) { most } else { 0 };
        let suite = share(Source::Suite, test.samples.min(SUITE.lines().count() as u64));
        let rest = test.samples - suite;
        let wanted = share(Source::Exhaustive, rest - share(Source::Random, rest - rest / 5));
        let count = |all: &Enumeration| all.counts().sum::<u64>();
        let enumeration = (1..).map_while(Enumeration::up_to).find(|all| count(all) >= wanted);
        let exhaustive = enumeration.as_ref().map_or(0, |_| wanted);
        let total = suite + exhaustive + share(Source::Random, rest - exhaustive);
        Cases { seed: test.seed, suite, exhaustive, enumeration, total }
    }

    pub(super) fn program<'a>(&self, arena: &'a Arena, number: u64) -> Option<&'a MetaTerm<'a>> {
        let Some(number) = number.checked_sub(self.suite) else {
            return Some(Request::read(arena, SUITE.lines().nth(number as usize)?).ok()?.program);
        };
        let Some(number) = number.checked_sub(self.exhaustive) else {
            return self.enumeration.as_ref()?.program(arena, number);
        };
        let size = SIZES[(number % 7) as usize].min(10 + number.min(1000) as usize);
        let draw =
            |size| random(arena, self.seed, number, &Settings::default().with_size(size), true);
        Some(
            Some(draw(size))
                .filter(|program| Node::from(*program).size() <= MOST_NODES)
                .unwrap_or_else(|| draw(size / 4)),
        )
    }
}

/// Sample `number` of `verify`; with `near_misses`, every fourth gets one small edit.
fn random<'a>(
    arena: &'a Arena,
    seed: u64,
    number: u64,
    settings: &Settings,
    near_misses: bool,
) -> &'a MetaTerm<'a> {
    let bytes = generator::bytes(seed, number, settings);
    let program = generator::program(arena, &mut Unstructured::new(&bytes), settings);
    if near_misses && number % 4 == 3 {
        let bytes = generator::bytes(!seed, number, &settings.with_size(0));
        return generator::near_miss(arena, &mut Unstructured::new(&bytes), program);
    }
    program
}
