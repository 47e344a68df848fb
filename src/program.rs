//! A well-typed program as a value, for property tests and fuzzers.

use crate::conform::{self, Implementation};
use crate::generator::{self, Settings, Unstructured};
use crate::laws::{Laws, Options, Violation, check};
use crate::machine;
use crate::sampling::Sampler;
use crate::spec::{Arena, Calculus, Cx, Limits, MetaTerm, Node, Paper};
use crate::wire::{DEFAULT_FUEL, Fields, Request};
use std::fmt;

/// The wire text of a program nests no deeper than this, which any thread can hold.
const DEEPEST: usize = 300;

/// A closed, well-typed program that owns its term. It prints in the paper's notation.
///
/// It implements `arbitrary::Arbitrary`, and `quickcheck::Arbitrary` under the feature of that name.
///
/// ```
/// use metagtlc::{Program, laws::Laws, spec::Paper};
///
/// let program = Program::sample(1, 18);
/// assert_eq!(program.obeys(&Paper, Laws::ALL), Ok(()), "{program}");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    request: String,
}

impl Program {
    /// A copy of a term, unless Figure 4 gives it no type or it nests more than 300 deep.
    pub fn new(term: &MetaTerm) -> Option<Self> {
        let mut limits = Limits::default();
        limits.depth = DEEPEST;
        limits.measure(term.into()).ok()?;
        machine::type_of(&Arena::new(), &[], term).map(|_| Self::of(term))
    }

    fn of(term: &MetaTerm) -> Self {
        Program { request: format!("{{{}}}", Fields(&Request::new(1, term, DEFAULT_FUEL))) }
    }

    /// The sample that `verify` checks under this seed and number.
    pub fn sample(seed: u64, number: u64) -> Self {
        Self::sized(seed, number, Settings::default().size)
    }

    fn sized(seed: u64, number: u64, size: usize) -> Self {
        let sampler = Sampler::new(&Paper, seed, Settings::default().with_size(size));
        Self::of(sampler.without_search(&Arena::new(), number, &sampler.settings))
    }

    /// Its term, built in `arena`.
    pub fn term<'a>(&self, arena: &'a Arena) -> &'a MetaTerm<'a> {
        Request::read(arena, &self.request).expect("it was written from a term").program
    }

    /// A wire request for it. These are also bytes from which `Arbitrary` reads it back.
    pub fn request(&self) -> &str {
        &self.request
    }

    /// Checks laws on it under a calculus. A violation is shrunk and explained.
    pub fn obeys(&self, calculus: &impl Calculus, laws: Laws) -> Result<(), Box<Violation>> {
        let (arena, mut options) =
            (Arena::roomy(), Options::for_generated(laws, &Settings::default()));
        // A test's thread and libFuzzer's have small stacks.
        options.limits.depth = 2 * DEEPEST;
        let verdict = check(&Cx::new(&arena, calculus), self.term(&arena).into(), &options);
        verdict
            .breaches
            .first()
            .map_or(Ok(()), |breach| Err(Box::new(Violation::new(calculus, *breach, &options))))
    }

    /// Compares an implementation's reply with the spec's, as `conform` does. The error has both.
    pub fn conforms(&self, implementation: &mut impl Implementation) -> Result<(), crate::Error> {
        let arena = Arena::new();
        conform::once(&arena, self.term(&arena), implementation).map_err(crate::Error)
    }

    /// The body of libFuzzer's `fuzz_mutator!`: it changes the program, not its bytes.
    pub fn fuzz_mutator(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        let new = Self::offspring(&data[..size], None, seed);
        new.write(data, max_size).unwrap_or(size.min(max_size))
    }

    /// The body of libFuzzer's `fuzz_crossover!`: it may put a part of one program into another.
    pub fn fuzz_crossover(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        // libFuzzer crosses half of the time, but most of what is new comes from smaller changes.
        let donor = seed.is_multiple_of(8).then_some(second);
        Self::offspring(first, donor, seed).write(out, out.len()).unwrap_or(0)
    }

    fn write(&self, out: &mut [u8], most: usize) -> Option<usize> {
        let length = Some(self.request.len()).filter(|length| *length <= most)?;
        out.get_mut(..length)?.copy_from_slice(self.request.as_bytes());
        Some(length)
    }

    fn offspring(parent: &[u8], donor: Option<&[u8]>, seed: u32) -> Self {
        // libFuzzer's seeds repeat too often to be the only source of a choice.
        let seed = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (seed, parent));
        // Fresh samples keep fuzzing from being much worse than chance. A change to a small program
        // is worth more than one to a large program, and costs less to check.
        let fresh_percent = (parent.len() as u64 / 16).clamp(6, 75);
        if seed % 100 < fresh_percent || parent.len() < 2 {
            return Self::sized(seed, seed >> 32, [20, 40, 70][(seed >> 16) as usize % 3]);
        }
        let arena = Arena::new();
        let read = |bytes| Self::from_bytes(&mut Unstructured::new(bytes)).term(&arena);
        let choices = generator::bytes(seed, 0, &Settings::default().with_size(12));
        Self::of(generator::mutate(
            &arena,
            &mut Unstructured::new(&choices),
            read(parent),
            donor.map(read),
        ))
    }

    /// A wire request is itself. Any other bytes are the generator's choices.
    fn from_bytes(bytes: &mut Unstructured) -> Self {
        let arena = Arena::new();
        let text = bytes.peek_bytes(bytes.len()).and_then(|all| str::from_utf8(all).ok());
        let shallow =
            text.filter(|text| text.starts_with('{') && crate::wire::nesting(text) <= DEEPEST);
        let written = shallow.and_then(|text| Self::new(Request::read(&arena, text).ok()?.program));
        match written {
            Some(program) if bytes.bytes(bytes.len()).is_ok() => program,
            _ => Self::of(generator::program(&arena, bytes, &Settings::default())),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(&Node::from(self.term(&Arena::new())), f)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl<'a> arbitrary::Arbitrary<'a> for Program {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::from_bytes(bytes))
    }
}

#[cfg(feature = "quickcheck")]
impl quickcheck::Arbitrary for Program {
    fn arbitrary(g: &mut quickcheck::Gen) -> Self {
        // Its integers are often 0 or the greatest, so one alone would give the same program often.
        let seed =
            (0..16).fold(0, |seed, _| seed << 4 | g.choose(&Vec::from_iter(0..16)).unwrap_or(&0));
        Self::sized(seed, seed >> 32, g.size().min(1000))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let arena = Arena::new();
        let smaller =
            generator::smaller(&arena, self.term(&arena).into()).filter_map(|node| match node {
                Node::Meta(term) => Self::new(term),
                _ => None,
            });
        Box::new(smaller.take(300).collect::<Vec<_>>().into_iter())
    }
}
