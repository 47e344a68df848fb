//! The programs to try, the most potent first: the corpus, the named suite, and then generated
//! programs of each kind in turn. The smallest programs join in later.

use super::Conform;
use super::oracle::{Fuel, Oracle, Question};
use super::turns::{EARLY, Turn, turn};
use crate::definition::is_generic;
use crate::generator::{self, Drill, Enumeration, Reach, Settings, Stretch, Unstructured};
use crate::notation::{Subject, Written};
use crate::sampling::Sampler;
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Constant, Integer, Label, MetaTerm, Primitive, Variant};
use crate::wire::{Outcome, Request};

const SUITE: &str = include_str!("../../tests/conformance/named.jsonl");

/// Sizes of random programs, in turn. Small ones shrink fast, and large ones run deep.
const SIZES: [usize; 7] = [20, 100, 40, 100, 60, 100, 140];

/// A larger program is drawn again, smaller: it would be slow to run and to shrink.
const MOST_NODES: usize = 250;

/// The twins that are tried for one whose result differs.
const TWIN_TRIES: usize = 8;

/// How often the first part of a packed program is rewritten, and each that may be put beside it.
const PACKED_REWRITINGS: [usize; 5] = [2, 0, 1, 1, 2];

/// The fuel of a rewritten program or a name drill, which may run longer than a random one.
const LONG: Fuel = Fuel::Long(20_000);

/// Where programs come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Source {
    /// The named conformance cases.
    Suite,
    /// The smallest well-typed programs.
    Exhaustive,
    /// Generated programs, near misses, drills and stretched programs.
    Random,
}

/// What an implementation is asked first, to see that it answers at all.
pub(super) const PROBE: &MetaTerm = &MetaTerm::Const(&Constant::Int(Integer::small(1)));

/// Each use of the seed turns it by its own number of bits.
enum Stream {
    Names = 16,
    Rewrites = 32,
    Twin = 48,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Probe,
    Corpus(usize),
    Suite(usize),
    Exhaustive(u64),
    Random(u64),
    /// A program whose values all count, or a random one, with rewrites that tempt an optimizer.
    Rewritten(u64),
    /// One with more rewrites, and with others beside it if its result has room for theirs.
    Packed(u64),
    Stretched(Stretch),
    Drilled(Drill, u64),
    /// The generated program of this number, with one detail changed.
    Twin(u64),
    /// That program, with too little fuel.
    Starved(u64),
}

#[derive(Clone, Copy)]
pub(super) struct Case {
    /// Counted from 1, through the corpus and then the sources.
    pub(super) sample: u64,
    pub(super) origin: Origin,
    pub(super) fuel: Fuel,
}

impl Case {
    pub(super) const PROBE: Case = Case { sample: 0, origin: Origin::Probe, fuel: Fuel::Ample };

    pub(super) fn stretch(&self) -> Option<Stretch> {
        if let Origin::Stretched(stretch) = self.origin { Some(stretch) } else { None }
    }

    pub(super) fn stretched(self, stretch: Stretch) -> Case {
        Case {
            origin: Origin::Stretched(stretch),
            fuel: Fuel::Long(5000 + 40 * stretch.extent as u64),
            ..self
        }
    }
}

pub(super) struct Cases<'t> {
    test: &'t Conform,
    sampler: Sampler<'t, Variant>,
    suite: u64,
    enumeration: Option<Enumeration>,
    exhaustive: u64,
    /// How many there are, the corpus included.
    pub(super) total: u64,
}

impl<'a, 't: 'a> Cases<'t> {
    pub(super) fn new(test: &'t Conform) -> Self {
        let has = |source| test.sources.contains(&source);
        let suite =
            if has(Source::Suite) { test.samples.min(SUITE.lines().count() as u64) } else { 0 };
        let rest = test.samples - suite;
        let wanted = match (has(Source::Exhaustive), has(Source::Random)) {
            (false, _) => 0,
            (true, false) => rest,
            (true, true) => (rest.saturating_sub(EARLY) / 5).min(100_000),
        };
        let count = |all: &Enumeration| all.counts().sum::<u64>();
        let enough = (1..).map_while(Enumeration::up_to).find(|all| count(all) >= wanted);
        let enumeration = enough.or_else(|| Enumeration::up_to(Enumeration::MAX_SIZE));
        let exhaustive = enumeration.as_ref().map_or(0, count).min(wanted);
        let drawn = suite + if has(Source::Random) { rest } else { exhaustive };
        let sampler = Sampler::new(&test.calculus, test.seed, Settings::default());
        Cases {
            test,
            sampler,
            suite,
            enumeration,
            exhaustive,
            total: drawn.saturating_add(test.corpus.len() as u64),
        }
    }

    /// The case after so many others. It does not depend on how many follow, so a shorter run
    /// replays a finding. An implementation that `counts_steps` sometimes gets exact fuel.
    pub(super) fn case(&self, before: u64, counts_steps: bool) -> Case {
        let fuel = if counts_steps && before % 7 == 5 { Fuel::Exact } else { Fuel::Ample };
        let case = |origin| Case { sample: before + 1, origin, fuel };
        let Some(number) = before.checked_sub(self.test.corpus.len() as u64) else {
            return case(Origin::Corpus(before as usize));
        };
        let Some(number) = number.checked_sub(self.suite) else {
            return case(Origin::Suite(number as usize));
        };
        if !self.test.sources.contains(&Source::Random) {
            return case(Origin::Exhaustive(number));
        }
        // Late in a run, every fifth program is one of the smallest.
        let late = number.saturating_sub(EARLY);
        if late % 5 == 4 && late / 5 < self.exhaustive {
            return case(Origin::Exhaustive(late / 5));
        }
        match self.generated(number - self.exhaustive.min(late / 5)) {
            Origin::Stretched(stretch) => case(Origin::Probe).stretched(stretch),
            origin => case(origin),
        }
    }

    fn generated(&self, number: u64) -> Origin {
        // Only random programs have the forms that a calculus adds.
        let (turn, nth) = match is_generic(&self.test.calculus) {
            true if number % 4 != 3 => (Turn::Random, number - number / 4),
            true => turn(number / 4),
            false => turn(number),
        };
        let reach = |deep| Reach { deep, ill_typed: true, most: usize::MAX };
        let Conform { seed, deep, .. } = *self.test;
        match turn {
            Turn::Random => Origin::Random(nth),
            Turn::Rewritten => Origin::Rewritten(nth),
            Turn::Packed => Origin::Packed(nth),
            // A deep run needs the modest extents too, and the far ones are slow.
            Turn::Stretched => {
                Origin::Stretched(Stretch::draw(seed, nth, reach(deep && nth % 4 == 0)))
            }
            Turn::Scheduled => Origin::Stretched(Stretch::scheduled(seed, nth, reach(deep))),
            Turn::Drilled(drill) => Origin::Drilled(drill, nth),
            Turn::Twin => Origin::Twin(number - 1),
            Turn::Starved => Origin::Starved(number + 1),
        }
    }

    /// The question for a case. A stretched program that is past the bounds is drawn in.
    pub(super) fn question(&self, arena: &'a Arena, case: &mut Case) -> Option<Question<'a>> {
        let program = match case.origin {
            Origin::Probe => PROBE.into(),
            Origin::Corpus(line) => {
                let reader = Oracle::new(self.test).reader(arena);
                let (program, fuel) = reader.program(&self.test.corpus[line]).ok()?;
                case.fuel = Fuel::Given(fuel);
                program
            }
            Origin::Suite(line) => {
                Request::read(arena, SUITE.lines().nth(line)?).ok()?.program.into()
            }
            Origin::Exhaustive(number) => self.enumeration.as_ref()?.program(arena, number)?.into(),
            Origin::Random(number) => self.random(arena, number),
            Origin::Rewritten(number) => {
                case.fuel = LONG;
                self.rewritten(arena, number, 1).into()
            }
            Origin::Packed(number) => {
                case.fuel = LONG;
                self.packed(arena, number).into()
            }
            Origin::Stretched(stretch) => stretch.program(arena).into(),
            Origin::Drilled(drill, number) => {
                if let Drill::Names { .. } = drill {
                    case.fuel = LONG;
                }
                self.drill(arena, drill, number).into()
            }
            Origin::Twin(number) => {
                case.origin = self.generated(number);
                let original = self.question(arena, case)?;
                return Some(self.twin(arena, number, &original, case.fuel).unwrap_or(original));
            }
            Origin::Starved(number) => {
                case.origin = self.generated(number);
                let fed = self.question(arena, case)?;
                // Fuel that is just enough would hold an implementation to Figure 7's count.
                if fed.expected.rules.as_ref().is_none_or(|rules| rules.len() < 2) {
                    return Some(fed);
                }
                case.fuel = Fuel::Given(1);
                fed.program
            }
        };
        Oracle::new(self.test).question(arena, &program, case.fuel).or_else(|| {
            let stretch = case
                .stretch()
                .filter(|stretch| stretch.extent > 8 && !interrupt::is_requested())?;
            *case = case.stretched(stretch.with_extent(stretch.extent * 3 / 4));
            self.question(arena, case)
        })
    }

    pub(super) fn drill<'d>(
        &self,
        arena: &'d Arena,
        drill: Drill,
        number: u64,
    ) -> &'d MetaTerm<'d> {
        drill.program(arena, self.test.seed, number, &self.test.names)
    }

    /// A question that differs from another in one detail, and in its result.
    fn twin(
        &self,
        arena: &'a Arena,
        number: u64,
        original: &Question<'a>,
        fuel: Fuel,
    ) -> Option<Question<'a>> {
        let bytes = self.bytes(Stream::Twin, number, 0);
        let bytes = &mut Unstructured::new(&bytes);
        let result = original.expected.result;
        let blames = if let Outcome::Blame(label) = result { Some(label.positive()) } else { None };
        let mut twin = (0..TWIN_TRIES)
            .filter_map(|_| generator::twin(arena, bytes, original.program.meta()?, blames))
            .filter_map(|program| Oracle::new(self.test).question(arena, &program.into(), fuel))
            .find(|twin| !twin.expected.result.agrees_with(result))?;
        // The fuel may be part of a cache's key.
        if twin.expected.result != Outcome::Timeout && fuel != Fuel::Exact {
            twin.fuel = twin.fuel.max(original.fuel);
        }
        Some(twin)
    }

    fn random(&self, arena: &'a Arena, number: u64) -> Written<'a> {
        if is_generic(&self.test.calculus) && number % 4 == 1 {
            let mut aimed = self.sampler.beside(arena, number);
            aimed.retain(Subject::is_closed_program);
            let turn = (number / 4) as usize % aimed.len().max(1);
            aimed.rotate_left(turn);
            if let Some(Subject::Term { term, .. }) = aimed.pop() {
                return term;
            }
        }
        let size = SIZES[(number % 7) as usize].min(10 + number.min(1000) as usize);
        let draw =
            |size| self.sampler.or_near_miss(arena, number, &self.sampler.settings.with_size(size));
        let program = Some(draw(size))
            .filter(|program| program.size() <= MOST_NODES)
            .unwrap_or_else(|| draw(size / 4));
        let Some(program) = program.meta().filter(|_| number % 8 >= 6) else { return program };
        let bytes = self.bytes(Stream::Names, number, 0);
        generator::awkwardly_named(arena, &mut Unstructured::new(&bytes), program).into()
    }

    fn rewritten(&self, arena: &'a Arena, number: u64, times: usize) -> &'a MetaTerm<'a> {
        let settings = &self.sampler.settings.with_size(40);
        let bytes = self.bytes(Stream::Rewrites, number, settings.size);
        let bytes = &mut Unstructured::new(&bytes);
        let program = match number % 6 {
            5 => generator::program(arena, bytes, settings),
            _ => generator::dataflow_program(arena, bytes),
        };
        (0..times).fold(program, |program, _| generator::rewritten(arena, bytes, program))
    }

    /// Blame hides all else, but an integer hides nothing. So from a program that gives an integer,
    /// others that do are subtracted, and one request tries them all.
    fn packed(&self, arena: &'a Arena, number: u64) -> &'a MetaTerm<'a> {
        let gives_integer = |program: &'a MetaTerm<'a>| {
            let question = Oracle::new(self.test).question(arena, &program.into(), LONG);
            question
                .is_some_and(|it| matches!(it.expected.result, Outcome::Const(Constant::Int(_))))
        };
        // Counted from the top, these are none of the rewritten programs.
        let part = |n: usize| {
            let number = number * PACKED_REWRITINGS.len() as u64 + n as u64;
            self.rewritten(arena, !number, PACKED_REWRITINGS[n])
        };
        let first = part(0);
        if !gives_integer(first) {
            return first;
        }
        let minus = &MetaTerm::Const(&Constant::Prim(Primitive::Sub));
        let call = |function, argument| arena.alloc(MetaTerm::App(Label(1), function, argument));
        let others = (1..PACKED_REWRITINGS.len()).map(part).filter(|it| gives_integer(it));
        others.fold(first, |so_far, next| call(call(minus, so_far), next))
    }

    fn bytes(&self, stream: Stream, number: u64, size: usize) -> Vec<u8> {
        let seed = self.test.seed.rotate_left(stream as u32);
        generator::bytes(seed, number, &Settings::default().with_size(size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Node;

    #[test]
    fn no_part_of_a_packed_program_hides_another() {
        let test = Conform::new(100);
        let cases = Cases::new(&test);
        let mut with_others = 0;
        for number in 0..100 {
            let arena = &Arena::new();
            let first = cases.rewritten(arena, !(number * 5), PACKED_REWRITINGS[0]);
            let packed = cases.packed(arena, number);
            if Node::from(packed).size() > Node::from(first).size() {
                with_others += 1;
                let question = Oracle::new(&test).question(arena, &packed.into(), LONG).unwrap();
                assert!(matches!(question.expected.result, Outcome::Const(_)), "{packed}");
            }
        }
        assert!(with_others >= 15, "{with_others}");
    }
}
