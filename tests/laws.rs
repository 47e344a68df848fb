//! The laws as seeded quickcheck properties that shrink.

use metagtlc::generator::Settings;
use metagtlc::laws::{Law, Laws};
use metagtlc::spec::{Arena, Paper, Variant, rules};
use metagtlc::{Program, calculi, on_large_stack, pipeline};
use quickcheck::{Gen, QuickCheck, TestResult, Testable};

fn quicktest(tests: u64, property: fn(Program) -> bool) -> Result<u64, TestResult> {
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
            assert_eq!(quicktest(300, |sample| sample.obeys(&Paper, Law::$law.into()).is_ok()).unwrap(), 300);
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
    assert_eq!(quicktest(1000, |sample| sample.obeys(&Paper, Laws::ALL).is_ok()).unwrap(), 1000);
}

#[test]
fn a_false_property_fails_and_shrinks() {
    let failure = quicktest(300, |sample| {
        sample.obeys(&Variant::new("no-seq").without("seq"), Law::Progress.into()).is_ok()
    });
    let shown = format!("{:?}", failure.unwrap_err());
    assert!(shown.contains('λ') && shown.chars().count() < 150, "{shown}");
}

#[test]
fn a_printed_program_parses_back() {
    let round_trips = |sample: Program| {
        let arena = Arena::new();
        let program = sample.term(&arena);
        [format!("{program}"), format!("{program:40}")].iter().all(|text| {
            pipeline::Program::parse(&arena, "printed", text, Default::default())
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
        violation.explanation.contains("ParseIntError") && violation.count < 300,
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

#[test]
fn mutation_keeps_programs_well_typed_and_mostly_changes_them() {
    use arbitrary::{Arbitrary, Unstructured};
    let (mut buffer, mut changed) = ([0; 1 << 15], 0);
    let mut program = Program::sample(1, 0);
    for seed in 0..3000 {
        let (old, other) = (program.request().as_bytes(), Program::sample(2, seed.into()));
        buffer[..old.len()].copy_from_slice(old);
        let length = match seed % 4 {
            0 => Program::fuzz_crossover(old, other.request().as_bytes(), &mut buffer, seed),
            _ => Program::fuzz_mutator(&mut buffer, old.len(), 1 << 15, seed),
        };
        let new = Program::arbitrary(&mut Unstructured::new(&buffer[..length])).unwrap();
        assert!(
            length == 0 || new.request().as_bytes() == &buffer[..length],
            "not read back as it was written"
        );
        changed += u32::from(new != program);
        program = new;
    }
    assert!(changed > 2500, "{changed}");
}

#[test]
fn bytes_that_are_no_request_still_drive_the_generator() {
    use metagtlc::generator::{Unstructured, bytes, program};
    let (arena, settings) = (Arena::new(), Settings::default());
    let stored = bytes(5, 5, &settings);
    let read: Program = Unstructured::new(&stored).arbitrary().unwrap();
    assert_eq!(read.term(&arena), program(&arena, &mut Unstructured::new(&stored), &settings));
}
