//! The laws as seeded quickcheck properties that shrink.

use metagtlc::generator::{self, Settings, Unstructured};
use metagtlc::laws::{Law, Laws, Options, check};
use metagtlc::pipeline::Program;
use metagtlc::spec::figure4::meta_type;
use metagtlc::spec::{Arena, Calculus, Cx, EMPTY, MetaTerm, Node, Paper, Variant, rules};
use metagtlc::wire::Request;
use metagtlc::{calculi, on_large_stack};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

/// A well-typed program, as its wire request.
#[derive(Clone)]
struct Sample(String);

impl Sample {
    fn of(program: &MetaTerm) -> Self {
        Sample(Request::new(1, program, 1000).to_string())
    }

    fn program<'a>(&self, arena: &'a Arena) -> &'a MetaTerm<'a> {
        Request::read(arena, &self.0).unwrap().program
    }

    fn obeys(&self, calculus: &impl Calculus, laws: Laws) -> bool {
        let (arena, options) = (Arena::new(), Options::for_generated(laws, &Settings::default()));
        check(&Cx::new(&arena, calculus), self.program(&arena).into(), &options).breaches.is_empty()
    }
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}", self.program(&Arena::new()))
    }
}

impl Arbitrary for Sample {
    fn arbitrary(g: &mut Gen) -> Self {
        let settings = Settings::default().with_size(g.size());
        let bytes = generator::bytes(u64::arbitrary(g), u64::arbitrary(g), &settings);
        Sample::of(generator::program(&Arena::new(), &mut Unstructured::new(&bytes), &settings))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let arena = Arena::new();
        let smaller =
            generator::smaller(&arena, self.program(&arena).into()).filter_map(|node| match node {
                Node::Meta(m) if meta_type(&Cx::new(&arena, &Paper), EMPTY, m).holds() => {
                    Some(Sample::of(m))
                }
                _ => None,
            });
        Box::new(smaller.take(300).collect::<Vec<_>>().into_iter())
    }
}

fn quicktest(tests: u64, property: fn(Sample) -> bool) -> Result<u64, TestResult> {
    fn seeded(tests: u64, property: impl Testable) -> Result<u64, TestResult> {
        QuickCheck::new()
            .rng(Gen::from_size_and_seed(100, 1))
            .tests(tests)
            .max_tests(tests)
            .quicktest(property)
    }
    on_large_stack(|| seeded(tests, property))
}

macro_rules! properties {
    ($($name:ident $law:ident)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(quicktest(300, |sample| sample.obeys(&Paper, Law::$law.into())).unwrap(), 300);
        }
    )*};
}

properties! {
    lemma_6_1 Progress
    lemma_6_2 Preservation
    lemma_6_3 MultiStepPreservation
    lemma_6_4 CastInsertion
    lemma_6_5 CanonicalForms
    theorem_6_6 TypeSafety
}

#[test]
fn every_law_holds() {
    assert_eq!(quicktest(1000, |sample| sample.obeys(&Paper, Laws::ALL)).unwrap(), 1000);
}

#[test]
fn a_false_property_fails_and_shrinks() {
    let failure = quicktest(300, |sample| {
        sample.obeys(&Variant::new("no-seq").without("seq"), Law::Progress.into())
    });
    let shown = format!("{:?}", failure.unwrap_err());
    assert!(shown.contains('λ') && shown.chars().count() < 150, "{shown}");
}

#[test]
fn a_printed_program_parses_back() {
    let round_trips = |sample: Sample| {
        let arena = Arena::new();
        let program = sample.program(&arena);
        [format!("{program}"), format!("{program:40}")].iter().all(|text| {
            Program::parse(&arena, "printed", text, Default::default())
                .and_then(|parsed| parsed.term())
                .ok()
                == Some(program)
        })
    };
    assert_eq!(quicktest(2000, round_trips).unwrap(), 2000);
}

#[test]
fn a_panic_is_a_violation_and_the_run_goes_on() {
    use metagtlc::campaign::{Campaign, Source};
    use metagtlc::spec::{Constant::Prim, Primitive::Not, constants::delta};
    let panicking = Variant::new("panicking").with(rules! { delta:
        if "not a number".parse::<u8>().unwrap() == 0;
        ------------------------------------ ["δ-panic"]
        Prim(Not), k => k,
    });
    let report = Campaign::new(Source::Random { samples: 400 }).run(&panicking).unwrap();
    let [violation] = &report.violations[..] else { panic!("{report}") };
    assert_eq!((&*violation.law, report.samples), ("no-panic", 400));
    assert!(["(not true)¹", "(not false)¹"].contains(&&*violation.text), "{violation}");
    assert!(
        violation.explanation.contains("ParseIntError") && violation.count < 100,
        "{violation}"
    );
}

#[test]
fn the_pipeline_calculus_obeys_every_law() {
    use metagtlc::campaign::{Campaign, Source};
    let mut campaign = Campaign::new(Source::Random { samples: 1000 });
    (campaign.laws, campaign.generator) =
        (Laws::ALL, Settings::default().with_constants(calculi::constants("pipeline")));
    let report = campaign.run(&calculi::pipeline()).unwrap();
    assert!(
        report.passed() && report.rules["δ-builtin"] > 100 && report.rules["δ-inspect"] > 0,
        "{report}"
    );
}
