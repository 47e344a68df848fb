//! Traces, derivations and pages, from the terminal. tests/browser drives the pages.

mod common;

use common::{feed, folder, read, run, run_in};
use serde_json::Value;

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn every_witness_can_be_checked_and_traced() {
    for line in read("tests/witnesses.jsonl").lines().step_by(3) {
        let witness: Value = serde_json::from_str(line).unwrap();
        let calculus = witness["mutant"].as_str().unwrap();
        let ran = feed(&format!("trace --fuel 50 --calculus {calculus} -"), line);
        let is_rejected =
            ["has no type", "no rule of this calculus"].iter().any(|words| ran.err.contains(words));
        assert!(
            ran.out.contains("\n    ") || (ran.status == 1 && is_rejected),
            "{calculus}: {ran}"
        );
    }
}

#[test]
fn the_calculus_types_a_program_and_not_the_front_end() {
    let believed = "≺true : Int≻";
    feed("check -", believed).says(1, "type mismatch");
    feed("check --calculus unchecked-annotation -", believed).says(0, "Code Int");
    feed("check --calculus no-meta-type-app -", "(λx:Int. x) 1").says(1, "has no type");
    feed("compile --calculus no-argument-cast -", "(λx:⋆. x) 1").says(0, "(λx:⋆. x) 1\n");
    feed("trace --calculus examples/rules/run.rules -", "≺(λx. ~³(lift (run ≺x≻)¹)²) : Int → Int≻")
        .says(1, "the term is stuck");
    run("trace --calculus examples/rules/direct-casts.rules examples/power.mg")
        .says(0, "δ-builtin");
    let files = folder(&[("my.rules", "base Colour\nconstant red : Colour")]);
    for red in ["red", "\"red\""] {
        run_in(&files, "check --calculus my.rules -", format!("(λc:Colour. c) {red}"))
            .says(0, "Colour");
    }
}

#[test]
fn a_file_of_requests_is_gone_through_to_its_end() {
    let requests = r#"{"program":["int",1]}
{"program":["int"]}
{"term":["cast",["int",1],["id","Int"]]}"#;
    let ran = feed("check -", requests);
    assert_eq!(ran.says(2, "<stdin>, line 2: ").out, "Int\nInt\n");
    feed("trace -", requests).says(2, "== <stdin>, line 3 ==\n1. id\n");
}

#[test]
fn a_derivation_goes_as_far_as_the_premise_that_fails() {
    let programs =
        ["λy. ((λx:Int. x) true)¹", "(1 2)¹", "≺(λx. ~¹x) : Int → Int≻", "≺1 + ~¹(true 1)²≻"];
    let page: String = programs
        .iter()
        .map(|text| feed("check --derivation -", text).says(1, "✗").out.clone() + "\n")
        .collect();
    insta::assert_snapshot!(page);
}

#[test]
fn a_trace_hides_casts_and_owns_up_to_branches() {
    let ran = run("trace --hide-casts examples/power.mg");
    let shown = ran
        .says(0, "after 202 steps")
        .out
        .lines()
        .filter(|line| line.starts_with(char::is_numeric));
    assert_eq!(shown.count(), 202 - 147);
    feed("trace --calculus argument-does-not-wait -", "((λx. x) suc) ((λy. y) 1n)")
        .says(0, "(not followed: ")
        .says(0, "warning: the calculus is not deterministic");
    insta::assert_snapshot!(feed("trace --latex --hide-casts -", "(λx. ≺1 + ~x≻) ≺2≻").out);
}

#[test]
fn a_page_is_one_file_and_overwrites_no_input() {
    let files = folder(&[("a.mg", "\"</script>\"")]);
    run_in(&files, "trace --html a.html a.mg", "").says(0, "after 0 steps");
    assert_eq!(read(files.path().join("a.html")).matches("</script>").count(), 2);
    run_in(&files, "trace --html a.mg a.mg", "").says(2, "would overwrite a.mg");
    run_in(&files, "verify --html no/such.html", "").says(2, "cannot write no/such.html");
}

#[test]
fn a_merged_page_has_no_stepper_if_the_rules_have_changed() {
    let files = folder(&[("my.rules", "remove seq")]);
    let report = run_in(&files, "verify --seed 1 --samples 50 --json --calculus my.rules", "").out;
    let has_stepper = || read(files.path().join("a.html")).contains("data-case=");
    run_in(&files, "merge --html a.html -", &report).says(1, "FAILED");
    assert!(has_stepper());
    std::fs::write(files.path().join("my.rules"), "remove id").unwrap();
    run_in(&files, "merge --html a.html -", &report).says(1, "are missing or have changed");
    assert!(!has_stepper());
}

#[test]
fn a_file_of_requests_is_known_by_its_name_too() {
    let files = folder(&[("found.jsonl", "// saved by hand\n{\"program\":[\"unit\"]}")]);
    run_in(&files, "check found.jsonl", "").says(2, "found.jsonl, line 1: broken JSON");
}
