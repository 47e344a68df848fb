//! A well-typed program as a value, for property tests and fuzzers.

mod fuzzing;
#[cfg(feature = "quickcheck")]
mod quickcheck;

use crate::campaign::{Campaign, Source};
use crate::conform::{self, Implementation};
use crate::generator::Settings;
use crate::laws::{Laws, Violation, check_and_recheck};
use crate::machine;
use crate::sampling::{DENSELY_AIMED, Sampler};
use crate::semantics::{Engine, with_engine};
use crate::spec::{Arena, Calculus, Limits, MetaTerm, Node, Paper};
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
    ///
    /// Under a rule file with syntax of its own, the program is first grown with those forms.
    pub fn obeys(&self, calculus: &impl Calculus, laws: Laws) -> Result<(), Box<Violation>> {
        with_engine!(calculus, |engine| self.first_violation(engine, laws))
            .map_or(Ok(()), |it| Err(Box::new(it)))
    }

    fn first_violation(&self, engine: impl Engine, laws: Laws) -> Option<Violation> {
        let seed = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &self.request);
        let campaign = Campaign { seed, laws, ..Campaign::new(Source::ENDLESS) };
        let mut options = campaign.options(engine.calculus());
        // A test's thread and libFuzzer's have small stacks.
        options.limits.depth = 2 * DEEPEST;
        let arena = Arena::new();
        let sample = campaign.sampler(engine.calculus()).ok()?.around(
            &arena,
            seed % DENSELY_AIMED,
            self.term(&arena),
        );
        let memory = engine.memory();
        let session = engine.open(&memory, &options.setting());
        let (_, findings) = check_and_recheck(engine, &session, &sample, &options);
        Some(Violation::of(engine, findings.failures.first()?, &options))
    }

    /// Compares an implementation's reply with the spec's, as `conform` does. The error has both.
    pub fn conforms(&self, implementation: &mut impl Implementation) -> Result<(), crate::Error> {
        let arena = Arena::new();
        conform::once(&arena, self.term(&arena), implementation).map_err(crate::Error)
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
