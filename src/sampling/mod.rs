//! The programs of a random run, by number. They depend on the seed, the settings and the calculus.

mod aimed;
mod contexts;
mod decompile;
mod evidence;
mod fingerprint;
mod grown;
mod instances;
mod pieces;
mod pool;
mod sharing;
mod staging;
mod targets;

pub(crate) use fingerprint::rules_digest;
pub(crate) use targets::added_rules;

use crate::definition::{Extension, is_generic};
use crate::generator::{self, Reach, Settings, Stretch, Unstructured};
use crate::notation::{Subject, Written};
use crate::spec::grammar::META;
use crate::spec::{Arena, Calculus, Cx, MetaTerm};
use crate::stack::catching;
use aimed::{Aimed, Aimer};
use metagtlc_rules::Choices;
use metagtlc_rules::search::{Id, Search};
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
    aimer: OnceLock<Aimer>,
    has_targets: bool,
    pub(crate) settings: Settings,
    /// Each sample has an instance of each of these, if the search finds one.
    pub(crate) lemmas: Vec<&'static str>,
    /// Whether a sample has only those.
    pub(crate) only_lemmas: bool,
}

/// What is checked under one number.
pub(crate) struct Sample<'a> {
    /// What the report counts and describes. `None` if only lemmas are checked, and had no instance.
    pub(crate) subject: Option<Subject<'a>>,
    pub(crate) beside: Vec<Subject<'a>>,
}

impl<'a> From<Subject<'a>> for Sample<'a> {
    fn from(subject: Subject<'a>) -> Self {
        Sample { subject: Some(subject), beside: Vec::new() }
    }
}

/// If a sample is aimed, how many before it were.
fn aimed_turn(number: u64) -> Option<u64> {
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
        Sampler {
            calculus,
            seed,
            aimer: OnceLock::new(),
            has_targets: targets::has_targets(calculus.as_variant()),
            settings,
            lemmas: Vec::new(),
            only_lemmas: false,
        }
    }

    /// That of a rule file is slow to make, and is kept with its calculus.
    fn aimer(&self) -> &Aimer {
        let calculus = self.calculus.as_variant();
        match Extension::of(calculus) {
            Some(_) => calculus.derived(|| Aimer::new(calculus)),
            None => self.aimer.get_or_init(|| Aimer::new(calculus)),
        }
    }

    pub(crate) fn sample<'a>(&self, arena: &'a Arena, number: u64) -> Sample<'a>
    where
        'c: 'a,
    {
        if self.only_lemmas {
            let mut instances = self.instances(number).into_iter();
            Sample { subject: instances.next(), beside: instances.collect() }
        } else if is_generic(self.calculus.as_variant()) {
            self.around(arena, number, self.ungrown(arena, number, &self.settings))
        } else {
            let Aimed { program, term } = self.aimed(arena, number, &self.settings);
            let program =
                program.unwrap_or_else(|| self.without_search(arena, number, &self.settings));
            let mut sample = self.around(arena, number, program);
            sample.beside.extend(term.map(Subject::closed));
            sample
        }
    }

    /// The program of a sample at some size, with nothing beside it.
    pub(crate) fn program<'a>(
        &self,
        arena: &'a Arena,
        number: u64,
        settings: &Settings,
    ) -> Written<'a>
    where
        'c: 'a,
    {
        if is_generic(self.calculus.as_variant()) {
            return self.grown_program(arena, number, self.ungrown(arena, number, settings));
        }
        let aimed = self.aimed(arena, number, settings).program;
        aimed.unwrap_or_else(|| self.without_search(arena, number, settings)).into()
    }

    fn grown_program<'a>(&self, arena: &'a Arena, number: u64, program: &MetaTerm) -> Written<'a> {
        let search = &mut self.aimer().search();
        let grown = self.grown(search, number, program);
        self.aimer().model.dictionary.written(search, arena, grown, META)
    }

    /// The small terms that are checked beside a sample of a calculus with syntax of its own.
    pub(crate) fn beside<'a>(&self, arena: &'a Arena, number: u64) -> Vec<Subject<'a>> {
        let aimer = self.aimer();
        let bytes = generator::bytes(self.seed.rotate_left(32), number, &Settings::default());
        aimer.beside(&mut aimer.search(), arena, number, &self.settings, &mut Choices(&bytes))
    }

    /// The sample that a given program of the paper's makes under a number.
    pub(crate) fn around<'a>(
        &self,
        arena: &'a Arena,
        number: u64,
        program: &'a MetaTerm<'a>,
    ) -> Sample<'a> {
        let mut sample =
            Sample { subject: Some(Subject::closed(program)), beside: self.instances(number) };
        if is_generic(self.calculus.as_variant()) {
            sample.subject = Some(self.grown_program(arena, number, program).into());
            sample.beside.extend(self.beside(arena, number));
        }
        sample
    }

    /// A program that leaves room for the contexts that will be put in it.
    fn ungrown<'a>(&self, arena: &'a Arena, number: u64, settings: &Settings) -> &'a MetaTerm<'a> {
        let settings = settings.with_size(settings.size * 2 / 3);
        let bytes = generator::bytes(self.seed, number, &settings);
        generator::program(arena, &mut Unstructured::new(&bytes), &settings)
    }

    fn grown(&self, search: &mut Search, number: u64, program: &MetaTerm) -> Id {
        let bytes = generator::bytes(!self.seed, number, &Settings::default().with_size(10));
        self.aimer().grown(search, program, number, &mut Choices(&bytes))
    }

    fn instances<'a>(&self, number: u64) -> Vec<Subject<'a>> {
        if self.lemmas.is_empty() {
            return Vec::new();
        }
        let aimer = self.aimer();
        let search = &mut aimer.search();
        let program = |search: &mut Search| {
            self.grown(search, number, self.ungrown(&Arena::new(), number, &self.settings))
        };
        let growths = instances::growths(number, self.settings.size);
        let mut instances = Vec::new();
        let examples = if number == 0 { Vec::new() } else { self.examples() };
        for (index, lemma) in (1..).zip(&self.lemmas).filter(|(_, it)| !examples.contains(it)) {
            let seed = self.seed.rotate_left(16) ^ index;
            let bytes =
                |round: u64| generator::bytes(seed ^ (round << 32), number, &Settings::default());
            search.clear();
            instances.extend(aimer.instance(search, lemma, &program, growths, bytes));
        }
        instances
    }

    /// What is aimed at a changed rule under this number, if anything is.
    fn aimed<'a>(&self, arena: &'a Arena, number: u64, settings: &Settings) -> Aimed<'a>
    where
        'c: 'a,
    {
        let Some(turn) = aimed_turn(number).filter(|_| self.has_targets) else {
            return Aimed::default();
        };
        let bytes = generator::bytes(
            self.seed,
            number,
            &settings.with_size(settings.size.max(AIMING_SIZE)),
        );
        // A rule that panics is the campaign's to report.
        catching(|| self.aimer().sample(&Cx::new(arena, self.calculus), turn, &bytes, settings))
            .unwrap_or_default()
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
    ) -> Written<'a>
    where
        'c: 'a,
    {
        let program = self.program(arena, number, settings);
        if number % 4 != 3 {
            return program;
        }
        let bytes = generator::bytes(!self.seed, number, &settings.with_size(0));
        match (&program, program.meta()) {
            (_, Some(program)) => {
                generator::near_miss(arena, &mut Unstructured::new(&bytes), program).into()
            }
            (Written::Tree(tree), _) => {
                self.aimer().near_miss(arena, tree, &mut Choices(&bytes)).unwrap_or(program)
            }
            _ => program,
        }
    }
}
