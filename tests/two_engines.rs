//! One unused form moves a calculus onto generic terms, and must change nothing that a user sees.

mod common;

use common::{METAGTLC, Ran, finish, folder, read, run, run_in};
use metagtlc::laws::{self, Law, Options};
use metagtlc::spec::{Arena, Cx, Limits, Variant};
use metagtlc::wire::Request;
use metagtlc::{calculi, reference};
use serde_json::Value;
use std::process::Command;

const VOID: &str = "A ::= … | Void\n\n";

/// A command in a folder that has `my.rules` and `p.mg`, under a cap of 2 GB.
fn capped(rules: &str, command: &str, input: &str) -> Ran {
    let folder = folder(&[("my.rules", rules), ("p.mg", input)]);
    let script = format!("ulimit -v 2000000; exec \"$0\" {command} --calculus my.rules");
    let mut ran =
        finish(Command::new("sh").args(["-c", &script, METAGTLC]).current_dir(&folder), input);
    ran.err = ran.err.lines().filter(|line| !line.contains("changes nothing")).collect();
    ran
}

/// Asserts that a command prints the same on both engines, and answers what that is.
#[track_caller]
fn alike(rules: &str, command: &str, input: &str) -> Ran {
    let compiled = capped(rules, command, input);
    let generic = capped(&format!("{VOID}{rules}"), command, input);
    assert!(
        compiled == generic,
        "{command} on {input:.300}\n{:.1500}\nbut on generic terms\n{:.1500}",
        compiled.to_string(),
        generic.to_string()
    );
    compiled
}

fn report(rules: &str, laws: &str, corpus: &str) -> Value {
    let folder = folder(&[("my.rules", rules)]);
    let command = format!("verify --corpus - --json --laws {laws} --calculus my.rules");
    run_in(&folder, &command, corpus).json()
}

fn violated(report: &Value) -> Vec<&Value> {
    report["violations"].as_array().unwrap().iter().map(|violation| &violation["law"]).collect()
}

/// How the reports of a corpus differ between the engines.
fn differences(rules: &str, corpus: &str) -> Vec<String> {
    let mut differences = Vec::new();
    for laws in ["paper", "all"] {
        let compiled = report(rules, laws, corpus);
        let generic = report(&format!("{VOID}{rules}"), laws, corpus);
        if violated(&compiled) != violated(&generic) {
            differences.push(format!("{:?} or {:?}", violated(&compiled), violated(&generic)));
        }
        let mut keys = vec!["verdict", "outcomes", "steps", "size_histogram"];
        if laws == "paper" {
            keys.push("laws");
        }
        for key in keys.into_iter().filter(|key| compiled[key] != generic[key]) {
            differences.push(format!("{key} under {laws}: {} or {}", compiled[key], generic[key]));
        }
    }
    differences
}

/// Of each mutant that is chosen and that a rule file can state.
fn assert_witnesses_agree(is_chosen: impl Fn(usize) -> bool) {
    let mut compared = 0;
    let mut faults = Vec::new();
    for (_, witness) in
        read("tests/witnesses.jsonl").lines().enumerate().filter(|it| is_chosen(it.0))
    {
        let name = serde_json::from_str::<Value>(witness).unwrap()["mutant"].take();
        let rules = run(&format!("rules --calculus {}", name.as_str().unwrap())).out;
        if calculi::read("listing", &rules).is_ok() {
            compared += 1;
            faults.extend(differences(&rules, witness).iter().map(|it| format!("{name}: {it}")));
        }
    }
    assert!(faults.is_empty() && compared > 10, "of {compared}:\n{}", faults.join("\n"));
}

#[test]
fn some_mutants_break_the_same_laws_on_their_witnesses() {
    assert_witnesses_agree(|index| index % 8 == 0);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn every_mutant_breaks_the_same_laws_on_its_witness() {
    assert_witnesses_agree(|_| true);
}

#[test]
fn the_named_cases_get_the_same_report() {
    assert_eq!(differences("", &read("tests/conformance/named.jsonl")), [""; 0]);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn the_conformance_file_gets_the_same_report() {
    assert_eq!(differences("", &read("tests/conformance/generated.jsonl")), [""; 0]);
}

#[test]
fn each_command_prints_the_same_of_requests() {
    let requests = read("tests/conformance/named.jsonl")
        + &run("generate --seed 1 --samples 40 --size 20 --near-misses").out;
    for command in [
        "check -",
        "check --derivation -",
        "check --derivation --latex -",
        "compile -",
        "run --fuel 300 -",
        "trace --fuel 60 -",
        "trace --fuel 60 --hide-casts -",
    ] {
        assert!(alike("", command, &requests).out.len() > 500, "{command}");
    }
}

#[test]
fn each_command_prints_the_same_of_a_program() {
    let blamed = "f = λx:⋆. x + 1\n\nf true";
    alike("", "run p.mg", blamed).says(1, "p.mg:1:");
    for program in [blamed, "≺1 + ~((λx:⋆. x) ≺2 * 3≻)≻", "1 + true", "f x = x\ng = 1"] {
        for command in ["check p.mg", "compile p.mg", "trace p.mg", "run p.mg"] {
            alike("", command, program);
        }
    }
}

#[test]
fn the_same_branch_is_followed_where_there_are_several() {
    let rules = read("benches/rules/safe/either-order.rules");
    alike(&rules, "trace p.mg", "((1 + 2) * (3 + 4)) * (5 + 6)").says(0, "not followed");
}

#[test]
fn a_bad_request_gets_the_same_refusal() {
    let deep = format!(r#"{{"program":{}"#, r#"["quote","#.repeat(20_000));
    let wide = format!(r#"{{"program":["int",{}]}}"#, "9".repeat(400_000));
    for request in [
        r#"{"program":["app",1,["partial",["prim","+"],["bool",true]],["int",1]]}"#,
        r#"{"program":["app",-1,["prim","not"],["bool",true]]}"#,
        r#"{"program":["int","1"]}"#,
        r#"{"program":["int",1],"fuel":1.5}"#,
        r#"{"program":["lam","x",["Code","*"],["var","x"]]}"#,
        r#"{"program":["lam","",["var","x"]]}"#,
        r#"{"program":["int",1]"#,
        r#"{"fuel":1}"#,
        &deep,
        &wide,
    ] {
        for command in ["check -", "run -"] {
            alike("", command, request).says(2, "line 1");
        }
    }
}

#[test]
fn a_run_that_grows_names_the_same_limit() {
    let doubled = "(λf:⋆. λx:⋆. f (f (f (f (f (f x)))))) ";
    let program = format!("{doubled}({doubled}(λc:⋆. ≺~c + ~c≻)) ≺1≻");
    alike("", "run p.mg", &program).says(2, "larger than the limit of 2000000 nodes");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_long_run_ends_in_the_same_way() {
    alike("", "run p.mg", "(λx:⋆. x x x) (λx:⋆. x x x)").says(2, "limit of 25000 levels");
    let counts = "(λf:⋆. f f 0) (λf:⋆. λn:⋆. f f (n + 1))";
    alike("", "run --fuel 1000000 p.mg", counts).says(2, "out of fuel");
}

#[test]
fn code_must_be_stlc_unless_the_file_says_otherwise() {
    let lax = "--- true-int\nΓ ⊢ᵒ true ⇐ Int\n\n--- true-int-compiles\nΓ ⊢ᵒ true ⇐ Int ⇝ true\n\n\
               --- true-int-in-cc\nΓ ⊢ᵒᶜ true : Int\n\n";
    let request = r#"{"program":["quote",["ann",["bool",true],"Int"]]}"#;
    let verify = "verify --corpus - --laws type-safety --threads 1";
    for more in ["", VOID, "A ::= … | Void\njudgment unused A\n"] {
        capped(&format!("{lax}{more}"), verify, request).says(1, "`remove stlc-code`");
        capped(&format!("{lax}remove stlc-code\n{more}"), verify, request).says(0, "PASSED");
    }
}

/// It passes any `Bool` for an `Int` as 0, by a coercion that only generic terms can hold.
fn calculus_that_adds_zero() -> Variant {
    let rules = "c ::= … | zero\n\n--- ⊢-zero\n⊢ zero : Bool ⇒ Int\n\n--- int-bool\nInt ∼ Bool\n\n\
                 --- coerce-zero\ncoerce Bool Int ℓ = zero\n\nvalue V\n--- zero\nV⟨zero⟩ ⟶ 0";
    calculi::read("zero", rules).unwrap().calculus
}

#[test]
fn the_library_answers_for_the_calculus_that_it_is_given() {
    let calculus = calculus_that_adds_zero();
    let arena = Arena::new();
    let line = r#"{"program":["app",1,["lam","x","Int",["var","x"]],["bool",true]]}"#;
    let program = Request::read(&arena, line).unwrap().program;
    let cx = Cx::new(&arena, &calculus);

    let reply = reference::evaluate(&cx, program, 100, &Limits::default()).unwrap();
    assert_eq!(reply.result.to_string(), "0");
    assert_eq!(reply.rules.unwrap(), ["zero", "beta"]);

    let verdict = laws::check(&cx, program.into(), &Options::default());
    assert_eq!(verdict.outcome.unwrap().unwrap().to_string(), "0");
    assert_eq!(verdict.checks(Law::Preservation), 2);
    let lost = calculus.clone().without("β");
    let verdict = laws::check(&Cx::new(&arena, &lost), program.into(), &Options::default());
    assert!(verdict.breaks(Law::Progress));
}

#[test]
fn a_rule_that_generic_terms_cannot_run_is_an_error() {
    let calculus = calculus_that_adds_zero().without("subst-rename");
    let arena = Arena::new();
    let program = Request::read(&arena, r#"{"program":["int",1]}"#).unwrap().program;
    let reply = reference::evaluate(&Cx::new(&arena, &calculus), program, 1, &Limits::default());
    assert!(reply.unwrap_err().to_string().contains("subst-rename"));
}
