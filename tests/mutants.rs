//! The laws can fail: each mutant has a witness, and dies of generated programs alone.

mod common;

use common::{feed, read, run};
use metagtlc::calculi::{self, Hunt, hunt};
use metagtlc::campaign::{Campaign, Report, Source};
use metagtlc::laws::{Law, Laws};
use metagtlc::spec::{Paper, Variant};
use rayon::prelude::*;
use serde_json::Value;

fn named(name: &str) -> Variant {
    calculi::named(name).unwrap()
}

fn campaign(source: Source, laws: Laws) -> Campaign {
    let mut campaign = Campaign::new(source);
    (campaign.laws, campaign.threads) = (laws, 1);
    campaign
}

fn broken(report: &Report) -> Vec<&str> {
    report.violations.iter().map(|violation| violation.law.as_str()).collect()
}

#[test]
fn each_witness_breaks_its_mutant_and_not_the_paper() {
    let (witnesses, mutants) = (read("tests/witnesses.jsonl"), calculi::mutants());
    assert_eq!(witnesses.lines().count(), mutants.len());
    for mutant in &mutants {
        let name = format!("\"{}\"", mutant.calculus.name());
        let line = witnesses.lines().find(|line| line.contains(&name)).expect(&name);
        let (witness, folder) =
            (serde_json::from_str::<Value>(line).unwrap(), common::folder(&[("witness", line)]));
        assert_eq!(witness["mutant"], mutant.calculus.name());
        let law: Law = witness["law"].as_str().unwrap().parse().unwrap();
        let report = campaign(Source::Corpus(folder.path().join("witness")), law.into())
            .run(&mutant.calculus)
            .unwrap();
        assert_eq!(broken(&report), [law.name()], "{line}");
    }
    let report =
        campaign(Source::Corpus("tests/witnesses.jsonl".into()), Laws::ALL).run(&Paper).unwrap();
    assert!(report.passed(), "{report}");
}

#[test]
fn every_mutant_dies_of_generated_programs() {
    let mutants = calculi::mutants();
    let rewritten = mutants.iter().filter(|mutant| !mutant.description.ends_with("is removed."));
    assert!(rewritten.count() >= 40);
    mutants.par_iter().for_each(|mutant| {
        let kill = metagtlc::on_large_stack(|| hunt(&mutant.calculus, &Hunt::default()));
        assert!(kill.is_some(), "{} survives", mutant.calculus.name());
    });
}

#[test]
fn each_lemma_catches_its_broken_calculus() {
    use Law::*;
    let cases = [
        ("no-argument-cast", CastInsertion),
        ("no-seq", Progress),
        ("unchecked-code-proj", Preservation),
        ("unchecked-code-proj", MultiStepPreservation),
        ("splice-is-value", CanonicalForms),
        ("splice-is-value", TypeSafety),
        ("quote-has-two-types", UniqueTyping),
        ("optional-identity-cast", UniqueCompilation),
        ("beta-does-not-wait", Determinism),
        ("reduction-under-lambda", ValuesDoNotStep),
    ];
    for (name, law) in cases {
        let report =
            campaign(Source::Random { samples: 50 }, law.into()).run(&named(name)).unwrap();
        assert_eq!(broken(&report), [law.name()], "{name}");
    }
}

#[test]
fn each_further_law_kills_a_mutant() {
    let cases = [
        (Law::OpenTerms, "variable-steps"),
        (Law::CcTerms, "seq-not-nested"),
        (Law::TypingAgreement, "no-meta-type-app-star"),
        (Law::CoerceConsistency, "coerce-any-code"),
        (Law::StaticGuarantee, "synthesizing-splice"),
        (Law::DynamicGuarantee, "function-projection-blames"),
        (Law::BlameSafety, "unpolarized-labels"),
        (Law::Erasure, "splice-drops-annotation"),
        (Law::Renaming, "no-shadowing"),
        (Law::Machine, "right-to-left"),
    ];
    assert!(
        Laws::ALL.iter().filter(|law| !Laws::PAPER.contains(*law)).eq(cases.map(|(law, _)| law))
    );
    metagtlc::on_large_stack(|| {
        for (law, name) in cases {
            let mut how = Hunt::default();
            how.laws = law.into();
            assert_eq!(
                hunt(&named(name), &how).map(|kill| kill.violation.law),
                Some(law.to_string()),
                "{name}"
            );
            // The first two are lemmas of the paper, which its laws check on a share of the samples.
            let is_lemma = matches!(law, Law::OpenTerms | Law::CcTerms);
            (how.laws, how.samples) = (Laws::PAPER, if is_lemma { 10_000 } else { 500 });
            assert_eq!(hunt(&named(name), &how).is_some(), is_lemma, "{name}");
        }
    });
}

#[test]
fn the_default_laws_refute_each_mutant_that_loosens_typing() {
    let mut how = Hunt::default();
    how.laws = Laws::PAPER;
    let loose = "all-code-consistent nat-consistent-with-int consistency-ignores-parameters \
        consistency-ignores-results unchecked-argument untyped-dynamic-argument unchecked-splice \
        object-variable-in-metaterm meta-variable-in-code unchecked-annotation unchecked-sequence \
        code-checks-at-any-type unchecked-cast-source unchecked-cc-argument \
        free-meta-variables-captured";
    for name in loose.split_whitespace() {
        assert!(hunt(&named(name), &how).is_some(), "{name} passes");
    }
    run("verify --calculus unchecked-annotation --samples 200 --seed 1")
        .says(1, "VIOLATION of cast-insertion");
}

#[test]
fn an_equivalent_mutant_breaks_nothing() {
    for mutant in calculi::equivalent_mutants() {
        let report =
            campaign(Source::Random { samples: 200 }, Laws::ALL).run(&mutant.calculus).unwrap();
        assert!(report.passed(), "{report}");
    }
}

#[test]
fn verdicts_are_the_same_without_the_tables() {
    use metagtlc::generator::{Settings, Unstructured, bytes, program};
    use metagtlc::laws::{Options, check};
    use metagtlc::spec::{Arena, Calculus, Cx};

    fn compare(calculus: &impl Calculus, samples: u64, size: usize) {
        let (settings, name) = (Settings::default().with_size(size), calculus.as_variant().name());
        for index in 0..samples {
            let (arena, bytes) = (Arena::new(), bytes(7, index, &settings));
            let program = program(&arena, &mut Unstructured::new(&bytes), &settings);
            let [with, without] = [true, false].map(|on| {
                let cx = Cx::new(&arena, calculus).with_tables(on);
                let verdict =
                    check(&cx, program.into(), &Options::for_generated(Laws::PAPER, &settings));
                let laws: Vec<_> = Law::ALL
                    .iter()
                    .map(|law| (verdict.checks(*law), verdict.breaks(*law)))
                    .collect();
                ((verdict.outcome, verdict.steps, laws), cx.firings().sum::<u64>())
            });
            assert_eq!(with.0, without.0, "{name} on {program}");
            assert!(with.1 < without.1 || with.0.1 < 10, "the tables save nothing on {program}");
        }
    }
    metagtlc::on_large_stack(|| {
        compare(&Paper, 500, 30);
        calculi::mutants().iter().for_each(|mutant| compare(&mutant.calculus, 25, 20));
    });
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn the_command_reports_kills_and_survivors() {
    let ran = run("mutants no-seq synthesizing-splice --seed 1 --json");
    let (report, fields) = (ran.json(), ["name", "killed", "law", "paper_law"]);
    let row = |index: usize| fields.map(|key| report["mutants"][index][key].to_string()).join(" ");
    assert_eq!(row(0), r#""no-seq" true "progress" "progress""#);
    assert_eq!(row(1), r#""synthesizing-splice" true "static-guarantee" null"#);
    feed("verify --corpus - --calculus no-seq", report["mutants"][0]["request"].as_str().unwrap())
        .says(1, "progress");
    assert_eq!(ran.status, 0);
    run("mutants splice-as-printed --samples 20").says(1, "SURVIVED");
}
