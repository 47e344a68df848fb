//! Rule files with syntax, judgments and lemmas of their own.

mod common;

use common::{Ran, feed, folder, read, run, run_in};
use metagtlc::laws::Laws;
use metagtlc::{Program, calculi};

const PAIRS: &str = "--calculus examples/rules/pairs.rules";
/// It changes no answer, and takes the paper onto generic terms.
const UNUSED: &str = "A ::= … | Unused\n\n";

fn with(rules: &str, command: &str, input: &str) -> Ran {
    run_in(folder(&[("my.rules", rules)]), &format!("{command} --calculus my.rules"), input)
}

/// A file passes, each slip in it breaks a law, and the request of that violation replays it.
fn assert_safe_until(file: &str, slips: &[(&str, &str, &str)]) {
    let text = read(file);
    with(&text, "verify --seed 1 --samples 500", "").says(0, "PASSED");
    for (right, wrong, law) in slips {
        assert!(text.contains(right), "{right}");
        let slipped = text.replacen(right, wrong, 1);
        let command = format!("verify --seed 1 --samples 3000 --fail-fast --json --laws {law}");
        let found = with(&slipped, &command, "").says(1, "").json()["violations"][0].take();
        assert_eq!(found["law"], *law, "{found}");
        let replay = format!("verify --corpus - --laws {law}");
        with(&slipped, &replay, found["request"].as_str().unwrap()).says(1, "VIOLATION");
    }
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn pairs_are_safe_unless_a_cast_is_lost() {
    assert_safe_until(
        "examples/rules/pairs.rules",
        &[("(V⟨c⟩, W⟨d⟩)", "(V⟨c⟩, W)", "preservation")],
    );
}

#[test]
fn subtyping_is_safe_unless_arguments_are_covariant() {
    let slip = ("B₁ <: A₁ ", "A₁ <: B₁ ", "subtypes-have-a-coercion");
    assert_safe_until("examples/rules/subtyping.rules", &[slip]);
}

#[test]
fn composition_keeps_types_unless_arguments_are_in_the_wrong_order() {
    let slips = [
        ("c′ then c = i", "c then c′ = i", "composition-keeps-types"),
        ("then (id ⋆) = c ; G!", "then (id ⋆) = (c ; G!) ; id ⋆", "composition-is-normal"),
    ];
    assert_safe_until("examples/rules/composition.rules", &slips);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn secrets_are_kept_unless_a_label_falls_through_the_dynamic_type() {
    let slip = ("(Data low) ⊑ (Data high)", "(Data high) ⊑ (Data low)", "noninterference");
    assert_safe_until("examples/rules/information-flow.rules", &[slip]);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn binders_at_both_levels_are_safe_unless_one_is_forgotten() {
    let slips = [
        ("N[y := V]", "N[x := V]", "preservation"),
        ("x:otype S |-o N => T\n", "x:mtype S |-o N => T\n", "cast-insertion"),
    ];
    assert_safe_until("tests/rules/binders.rules", &slips);
}

#[test]
fn lemmas_hold_until_a_hypothesis_or_an_alternative_is_dropped() {
    let slips = [
        ("high ⊔ g = high", "high ⊔ g = g", "join-commutes"),
        (" ∨ M = blame ℓ", "", "my-progress"),
        ("    Emptyᵐ (Γ)", "", "my-progress"),
    ];
    assert_safe_until("examples/rules/lemmas.rules", &slips);
}

#[test]
fn a_lemma_that_never_applies_does_not_pass() {
    with("Nat ∼ Bool\n=== vacuous\nInt ∼ Bool", "verify --samples 50", "").says(2, "INCOMPLETE");
}

#[test]
fn the_papers_grammar_and_lemmas_are_a_rule_file_that_passes() {
    for flags in ["", "--ascii"] {
        let text = ["--grammar", "--lemmas"]
            .map(|what| run(&format!("rules {what} {flags}")).out)
            .join("\n");
        with(&text, "verify --seed 1 --samples 100", "").says(0, "PASSED");
        with(&(text + "\nremove id"), "verify --seed 1 --laws progress --fail-fast", "")
            .says(1, "FAILED");
    }
}

#[test]
fn the_paper_on_generic_terms_gives_the_same_answers() {
    let requests = run("generate --seed 1 --samples 200 --size 30 --near-misses").out;
    let report =
        |rules| with(rules, "verify --corpus - --json --laws paper,machine", &requests).json();
    let (generic, compiled) = (report(UNUSED), report(""));
    assert_eq!(generic["verdict"], "PASSED");
    for key in ["outcomes", "steps", "step_histogram"] {
        assert_eq!(generic[key], compiled[key], "{key}");
    }
    assert_eq!(with(UNUSED, "check -", &requests).out, feed("check -", &requests).out);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn broken_rules_die_on_generic_terms_too() {
    for name in [
        "no-xi-blame",
        "no-coerce-code-inj",
        "no-fun-cast",
        "no-value-quote",
        "no-cc-code-type-ann",
    ] {
        let rules = UNUSED.to_owned() + &run(&format!("rules --calculus {name}")).out;
        with(&rules, "verify --seed 1 --samples 3000 --fail-fast", "").says(1, "FAILED");
    }
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn generated_programs_are_deep_and_every_command_reads_them() {
    let shard =
        |part| run(&format!("verify {PAIRS} --seed 1 --samples 60 --json --shard {part}/2")).out;
    let whole = feed("merge - --json", shard(1) + &shard(2)).says(0, "").json();
    assert!(whole["steps"].as_u64().unwrap() >= 20 * 60, "{whole}");

    let requests = run(&format!("generate {PAIRS} --seed 1 --samples 5 --size 10")).out;
    assert!(requests.contains(r#"["(_, _)","#), "{requests}");
    assert_eq!(feed(&format!("check {PAIRS} -"), &requests).says(0, "").out.lines().count(), 5);
    let first = r#"{"program":["fst^_ _",1,["(_, _)",["int",1],["bool",true]]]}"#;
    feed(&format!("trace {PAIRS} -"), first)
        .says(0, "1. fst\n    ⟦fst (1, true)⟧\nafter 1 step\n    1\n");
    feed(&format!("trace {PAIRS} - --html /dev/stdout"), first).says(0, r#"{\"text\":\"fst \"}"#);
    run(&format!("verify --exhaustive 3 {PAIRS}")).says(2, "cannot");
}

#[test]
fn casts_on_a_new_type_both_succeed_and_blame() {
    let requests = run(&format!("generate {PAIRS} --seed 1 --samples 200 --size 30")).out;
    let trace = feed(&format!("trace {PAIRS} --fuel 200 -"), &requests).out;
    for rule in ["proj", "proj-blame"] {
        let projects_a_pair = |(heading, term): &(&str, &str)| {
            let redex = term.split_once('⟧').map_or("", |(redex, _)| redex);
            let last_cast = redex.rsplit_once('⟨').map_or("", |(_, cast)| cast);
            heading.ends_with(&format!(". {rule}")) && last_cast.starts_with("(⋆ × ⋆)?")
        };
        let steps = trace.lines().zip(trace.lines().skip(1));
        assert!(steps.filter(projects_a_pair).count() >= 3, "{rule}");
    }
}

#[test]
fn a_listing_reads_back_as_itself() {
    for name in ["pairs", "lemmas", "composition"] {
        let listing = run(&format!("rules --calculus examples/rules/{name}.rules")).out;
        assert_eq!(with(&listing, "rules", "").out, listing);
    }
}

#[test]
fn a_program_of_the_papers_is_grown_for_a_fuzzer() {
    let slipped = read("examples/rules/pairs.rules").replace("snd (V, W) ⟶ W", "snd (V, W) ⟶ V");
    let calculus = calculi::read("slipped", &slipped).unwrap().calculus;
    assert!(
        (0..100).any(|number| Program::sample(1, number).obeys(&calculus, Laws::PAPER).is_err())
    );
}

#[test]
fn a_bad_declaration_gets_its_line_and_a_caret() {
    let many = format!("A ::= … {}", String::from_iter((0..300).map(|n| format!("| Type{n} "))));
    let premise = |n| format!("A{n}1 → A{n}2 → A{n}3 → A{n}4 → A{n}5 = B\n");
    let wide = format!("{UNUSED}{}--- r\nB ∼ Unused", String::from_iter((1..15).map(premise)));
    for (text, message) in [
        ("--- r\n⊥ ∼ A", "`A ::= … | ⊥`"),
        ("--- r\ninl M ⟶ M", "`Mᵐ ::= … | inl M`"),
        ("--- r\nNat <: Int", "`judgment A <: B`"),
        ("A ::= … | A → B", "two readings"),
        ("Mᶜ ::= … | let x = M in N    bind y in N", "`y` is no part of the form"),
        ("judgment A ⊔ B = C    gives C\n--- r\nA ⊔ B = C", "nothing binds `C`"),
        ("g ::= next g", "no finite term"),
        ("Mᶜ ::= … | force M\n--- r\nforce M ⟶ M", "no typing rule"),
        ("A ∼ B\n=== all\nB ∼ A", "another meaning"),
        (&many, "at most 200 forms"),
        (&wide, "at most 64 metavariables"),
        ("\u{1b}[1m--- r\u{1b}[0m\nNat ∼ Int", "colour code"),
    ] {
        with(text, "rules", "").says(2, message).says(2, "my.rules:").says(2, "^");
    }
}

#[test]
fn words_that_the_notation_gained_can_still_be_declared() {
    with(
        "constant fresh : Int\nconstant int : Int",
        "verify --seed 1 --samples 20 --laws cast-insertion",
        "",
    )
    .says(0, "PASSED");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn polymorphism_is_safe_unless_something_is_not_instantiated() {
    let slips = [("⟨c[X := T]⟩", "⟨c⟩", "preservation"), ("⟶ M[X := T]", "⟶ M", "preservation")];
    assert_safe_until("examples/rules/polymorphism.rules", &slips);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn references_are_safe_unless_a_write_is_not_cast_or_open_code_is_stored() {
    let slips = [
        ("setˡ V (W⟨c⟩)", "setˡ V W", "preservation"),
        ("value V    ∅ ⊢ᶜ V : A    r fresh", "value V    r fresh", "cells-are-typed"),
    ];
    assert_safe_until("examples/rules/references.rules", &slips);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn system_f_is_safe_unless_a_body_is_not_instantiated() {
    let slips = [
        ("↦ e[α := τ]", "↦ e", "f-preservation"),
        ("e [σ] : τ[α := σ]", "e [σ] : τ", "f-preservation"),
    ];
    assert_safe_until("examples/rules/system-f.rules", &slips);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn running_code_is_safe_unless_its_classifier_is_not_new() {
    let slips = [
        ("Mᵒᶜ≻\n         | runˡ T X. M    bind X in M", "Mᵒᶜ≻\n         | runˡ T X. M", "cc-terms"),
        ("code X T = Code[X] T", "code X T = Code T", "preservation"),
    ];
    assert_safe_until("examples/rules/classifiers.rules", &slips);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn polymorphism_and_references_pass_every_law_in_long_runs() {
    for name in ["polymorphism", "references"] {
        let flags = "--seed 1 --samples 1000 --laws all --json";
        let report = run(&format!("verify {flags} --calculus examples/rules/{name}.rules"));
        // A run passes only if each added rule has fired.
        assert!(report.says(0, "PASSED").json()["steps"].as_u64() > Some(20 * 1000), "{report}");
    }
}
