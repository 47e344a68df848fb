//! Programs that are aimed at a changed rule, and what the report then says.

mod common;

use common::{Ran, feed, folder, run, run_in};

fn verify(file: &str, flags: &str) -> Ran {
    run(&format!("verify --seed 1 --calculus benches/rules/{file}.rules {flags}"))
}

fn names(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("benches/rules/{folder}")).unwrap();
    entries
        .map(|entry| format!("{folder}/{}", entry.unwrap().path().file_stem().unwrap().display()))
        .collect()
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn each_unsafe_file_breaks_a_lemma() {
    let files = names("unsafe");
    assert!(files.len() >= 40);
    for file in files {
        let report = verify(&file, "--samples 10000 --laws safety --fail-fast --json --threads 1")
            .says(1, "")
            .json();
        assert!(report["verdict"] == "FAILED" && report["drawn"].as_u64() < Some(10_000), "{file}");
    }
}

#[test]
fn each_safe_file_passes() {
    let files = names("safe");
    assert!(files.len() >= 15);
    for file in files {
        let ran = verify(&file, "--samples 200 --size 20 --laws safety --json");
        assert!(ran.json()["verdict"] == "PASSED" && ran.err.is_empty(), "{file}: {ran}");
    }
}

#[test]
fn the_first_failure_does_not_depend_on_the_threads() {
    let first = |threads| {
        let flags = format!("--laws safety --fail-fast --json --threads {threads}");
        verify("unsafe/pairs-swap-without-value", &flags).json()["violations"][0].clone()
    };
    assert!(first(1)["sample"].is_u64() && first(1) == first(3));
}

#[test]
fn a_report_says_what_is_at_fault() {
    verify("unsafe/half-ground-injection", "--samples 300")
        .says(1, "found: a violation of cc-terms")
        .says(1, "because  preservation: ")
        .says(1, "No source program in this run broke a lemma")
        .says(1, "⊢-inj-half fired in ");
    verify("unsafe/persistence-without-lift", "--fail-fast")
        .says(1, "the rule ⇝ᵒ-persist compiles it so");
    verify("unsafe/missing-literal", "--laws progress --fail-fast")
        .says(1, "δ-half")
        .says(1, "k ≠ 4095");
    verify("unsafe/apply-forgets-proxies", "--laws progress --fail-fast")
        .says(1, "comes nearest, and needs at-zero");
    verify("safe/merged-proxies", "--samples 300").says(1, "by the rules ").says(1, "merge");
    verify("safe/either-order", "--laws determinism --fail-fast")
        .says(1, "F-function and F-argument both apply");
    run("verify --seed 1 --laws machine --fail-fast --calculus examples/rules/direct-casts.rules")
        .says(1, "differs from the paper's; that does not show it to be unsafe");
}

#[test]
fn a_rule_that_hardly_fired_earns_no_pass() {
    verify("safe/blame-skips-casts", "--samples 6 --laws safety")
        .says(2, "fired in only one or two samples");
}

#[test]
fn programs_are_checked_and_run_by_the_rules_of_their_calculus() {
    let object_let = "--calculus benches/rules/safe/object-let.rules -";
    feed(&format!("check {object_let}"), "≺(λx. x true) 0≻").says(1, "⊢ᵒ-app").says(1, "x true");
    feed(&format!("run {object_let}"), "≺(λx. x) 0≻").says(0, "(λx. x) 0");
    feed("run --calculus examples/rules/lift.rules -", "lift (1 + 2)").says(0, "3");
    run_in(folder(&[("a.mg", "(λx:⋆. x + 1) true")]), "run --calculus paper a.mg", "")
        .says(1, "a.mg:1:");
    feed("run --calculus no-beta -", "(λx:Int. x) 1").says(1, "the term is stuck");
}
