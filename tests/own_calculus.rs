//! A calculus with syntax of its own has the features that the paper has.

mod common;

use common::{METAGTLC, Ran, feed, folder, read, run, run_in};
use serde_json::{Value, json};

const PAIRS: &str = "--calculus examples/rules/pairs.rules";

fn pairs() -> String {
    read("examples/rules/pairs.rules")
}

fn with(rules: &str, command: &str, input: &str) -> Ran {
    run_in(folder(&[("my.rules", rules)]), &format!("{command} --calculus my.rules"), input)
}

fn edited(text: &str, right: &str, wrong: &str) -> String {
    assert!(text.contains(right), "{right}");
    text.replacen(right, wrong, 1)
}

/// The shrunk program that breaks a law.
fn witness(rules: &str, law: &str) -> String {
    let command = format!("verify --seed 1 --samples 5000 --fail-fast --json --laws {law}");
    let found = with(rules, &command, "").says(1, "").json()["violations"][0].take();
    assert_eq!(found["law"], law, "{found}");
    let text = found["text"].as_str().unwrap();
    assert!(text.chars().count() < 90, "{text}");
    text.into()
}

#[test]
fn pairs_pass_the_laws_of_gradual_typing() {
    let report = run(&format!("verify {PAIRS} --seed 1 --samples 200 --laws all --json"));
    let laws = report.says(0, "").json()["laws"].take();
    for law in [
        "static-guarantee",
        "dynamic-guarantee",
        "blame-safety",
        "renaming",
        "open-terms",
        "cc-terms",
    ] {
        assert!(laws[law].as_u64().unwrap() >= 20, "{law}: {laws}");
    }
}

#[test]
fn a_form_with_no_rule_for_the_dynamic_type_breaks_the_static_guarantee() {
    let rules = pairs();
    let kept = Vec::from_iter(rules.split("\n\n").filter(|rule| !rule.contains("-snd⋆")));
    assert!(witness(&kept.join("\n\n"), "static-guarantee").contains("snd"));
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_form_that_catches_blame_breaks_the_dynamic_guarantee() {
    let found = witness(&read("tests/rules/catch.rules"), "dynamic-guarantee");
    let digits = found.chars().filter(char::is_ascii_digit).count();
    assert!(found.contains("try") && digits <= 3, "{found}");
}

#[test]
fn a_complemented_label_in_a_pair_breaks_blame_safety() {
    witness(&edited(&pairs(), "coerce B D ℓ = d", "coerce B D ℓ̄ = d"), "blame-safety");
}

#[test]
fn a_program_with_a_negative_label_says_nothing_of_the_sides_of_blame() {
    let dynamic = json!(["app", 2, ["lam", "x", "*", ["var", "x"]], ["int", 0]]);
    let lines = [-1, 1].map(|label| json!({"program": ["fst^_ _", label, dynamic]}).to_string());
    let report =
        feed(&format!("verify {PAIRS} --corpus - --json --laws blame-safety"), lines.join("\n"));
    assert_eq!(report.says(0, "").json()["laws"]["blame-safety"], 1);
}

#[test]
fn a_cast_is_judged_although_its_form_may_blame_the_same_label() {
    let rules = "Mᵐ ::= … | needˡ M\nMᶜ ::= … | needˡ M\n\n\
        Γ ⊢ᵐ M : A    A ∼ Int\n--- t\nΓ ⊢ᵐ needˡ M : Int\n\n\
        Γ ⊢ᵐ M : A ⇝ Mᶜ    coerce A Int ℓ = c\n--- c\nΓ ⊢ᵐ needˡ M : Int ⇝ needˡ (Mᶜ⟨c⟩)\n\n\
        Γ ⊢ᶜ M : Int\n--- tc\nΓ ⊢ᶜ needˡ M : Int\n\n\
        --- f\nneedˡ M = (needˡ □)[M]\n\nvalue V\n--- r\nneedˡ V ⟶ blame ℓ";
    let verify = |rules: &str, argument: Value| {
        let program = json!({"program": ["need^_ _", 1, argument]});
        with(rules, "verify --corpus - --laws blame-safety", &program.to_string())
    };
    let dynamic = json!(["app", 2, ["lam", "x", "*", ["var", "x"]], ["bool", true]]);
    verify(rules, json!(["int", 0])).says(0, "PASSED");
    verify(rules, dynamic.clone()).says(0, "PASSED");
    verify(&edited(rules, "Int ℓ = c", "Int ℓ̄ = c"), dynamic).says(1, "it gives blame -1");
}

#[test]
fn no_cast_may_fail_in_a_static_program_with_an_added_form() {
    let verify = |ty: &str, compiled: &str, wanted: &str| {
        let rules = format!(
            "Mᵐ ::= … | peekˡ M\n\nΓ ⊢ᵐ M : Int\n--- t\nΓ ⊢ᵐ peekˡ M : {ty}\n\n\
             Γ ⊢ᵐ M : Int ⇝ Mᶜ\n--- c\nΓ ⊢ᵐ peekˡ M : {ty} ⇝ {compiled}"
        );
        let peek = json!(["peek^_ _", 1, ["int", 0]]);
        let program = json!({"program": ["app", 2, ["lam", "x", wanted, ["var", "x"]], peek]});
        with(&rules, "verify --corpus - --laws blame-safety", &program.to_string())
    };
    verify("Bool", "Mᶜ⟨Int! ; Bool?ˡ⟩", "Bool").says(1, "and yet a cast fails, with blame 1");
    verify("Int", "Mᶜ⟨Int! ; Int?ˡ⟩", "Int").says(0, "PASSED");
    // The form may blame by itself, and its type may have a ⋆ that the program lacks.
    verify("Bool", "blame ℓ", "Bool").says(0, "PASSED");
    verify("⋆", "Mᶜ⟨Int!⟩", "Bool").says(0, "PASSED");
}

#[test]
fn a_program_inside_an_explanation_is_read_back_as_itself() {
    let violation = |rules: &str, law: &str, request: Value| {
        let command = format!("verify --corpus - --json --laws {law}");
        with(rules, &command, &request.to_string()).says(1, "").json()["violations"][0].take()
    };
    // Any `.mg` file has a `let` too, so the wrong reading gets a warning.
    let reads_back = |text: &Value, line: usize, name: &str| {
        let line = text.as_str().unwrap().lines().nth(line).unwrap();
        let program = line.trim().strip_prefix(name).unwrap();
        let checked = feed(&format!("check {PAIRS} -"), program);
        assert!(program.contains("let") && checked.says(0, "").err.is_empty(), "{text}{checked}");
    };
    let own_let = json!(["let _ = _ in _", "snd", ["int", 1], ["var", "snd"]]);
    let rules = pairs() + "\n∅ ⊢ᵐ M : Int    N = (λx:Int. M)\n=== l\n¬ M = (let _ = _ in _)";
    let found = violation(&rules, "l", json!({"lemma": "l", "with": {"M": own_let, "x": "x"}}));
    reads_back(&found["text"], 0, "M = ");
    reads_back(&found["explanation"], 1, "N = ");

    let body = "Γ, x:mtype A ⊢ᵐ N : B\n";
    let rules = edited(&pairs(), body, &format!("A ≠ ⋆    {body}"));
    let program = json!(["lam", "y", "Int", ["let _ = _ in _", "x", ["var", "y"], ["int", 1]]]);
    let found = violation(&rules, "static-guarantee", json!({"program": program}));
    reads_back(&found["explanation"], 1, "");
    feed(&format!("check {PAIRS} -"), found["second_request"].as_str().unwrap()).says(0, "⋆ → ");
}

#[test]
fn the_rule_that_a_witness_cannot_do_without_comes_first() {
    let rules = "judgment A twin B    gives B\n\nι ≠ Bool\n--- base\nι twin ι\n\n\
        A twin C    B twin D\n--- fun\n(A → B) twin (C → D)\n\n--- slip\nBool twin Int\n\n\
        (Int → A) twin B\n=== l\nB = Int → A";
    let instance = json!({"lemma": "l", "with": {"A": ["->", "Nat", "Bool"]}});
    with(rules, "verify --corpus - --laws l", &instance.to_string())
        .says(1, "the likeliest cause first: slip, ");
}

#[test]
fn renaming_reaches_the_terms_inside_a_declared_sort() {
    let rules = "e ::= item Mᵐ\nMᵐ ::= … | {e}\n\nΓ ⊢ᵐ M : A\n--- t\nΓ ⊢ᵐ {item M} : A\n\n\
        Γ ⊢ᵐ M : A ⇝ Mᶜ\n--- c\nΓ ⊢ᵐ {item M} : A ⇝ Mᶜ";
    let program =
        json!(["lam", "x", "Int", ["{_}", ["item _", ["lam", "x", "Int", ["var", "x"]]]]]);
    let verify = |rules: &str| {
        with(rules, "verify --corpus - --laws renaming", &json!({"program": program}).to_string())
    };
    verify(rules).says(0, "PASSED");
    verify(&edited(rules, "\n--- t", "    M = (λx:B. N)    Γ(x) = ∅\n--- t"))
        .says(1, "VIOLATION of renaming");
}

#[test]
fn a_goal_keeps_its_parts_apart() {
    let rules = pairs();
    let kept = Vec::from_iter(rules.split("\n\n").filter(|rule| !rule.contains("coerce-pair")));
    with(&kept.join("\n\n"), "compile -", "(λp:Int × ⋆. p) (1, 2)")
        .says(1, "coerce (Int × Int) (Int × ⋆)");
}

#[test]
fn serve_answers_in_the_syntax_of_the_calculus() {
    let pair = json!(["(_, _)", ["int", 1], ["bool", true]]);
    let requests = format!(
        "{}\n{}\n",
        json!({"id": 1, "program": pair}),
        json!({"program": ["snd^_ _", 1, pair]})
    );
    let replies = feed(&format!("serve {PAIRS}"), requests).says(0, "").lines();
    assert_eq!(replies[0]["type"], json!(["_ × _", "Int", "Bool"]));
    assert_eq!(replies[0]["compiled"], pair);
    assert_eq!(replies[1]["result"], json!(["const", ["bool", true]]));
    assert_eq!(replies[1]["rules"], json!(["snd"]));
}

#[test]
fn generate_adds_replies_and_near_misses() {
    let lines =
        run(&format!("generate {PAIRS} --seed 1 --samples 40 --size 20 --expected --near-misses"));
    let replies = feed(&format!("serve {PAIRS}"), &lines.says(0, "").out).lines();
    let mut ill_typed = 0;
    for (line, reply) in lines.lines().iter().zip(&replies) {
        assert_eq!([&line["result"], &line["type"]], [&reply["result"], &reply["type"]]);
        let is_own = line["program"].to_string().contains("_ _");
        ill_typed += usize::from(is_own && line["result"][0] == "ill-typed");
    }
    assert!(replies.len() == 40 && ill_typed >= 2, "{ill_typed}");
}

/// Tests `serve` under some rules against the right ones.
fn conform(right: &str, served: &str) -> Ran {
    let folder = folder(&[("right.rules", right), ("served.rules", served)]);
    let flags = "--seed 1 --samples 200 --source random --polarity --json --calculus right.rules";
    run_in(folder, &format!("conform {flags} -- {METAGTLC} serve --calculus served.rules"), "")
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn conform_shrinks_a_bug_in_an_added_form() {
    let rules = pairs();
    conform(&rules, &rules).says(0, "PASSED");
    let report =
        conform(&rules, &edited(&rules, "snd (V, W) ⟶ W", "snd (V, W) ⟶ V")).says(1, "").json();
    let found = &report["disagreements"][0];
    assert!(
        found["text"].as_str().unwrap().contains("snd") && found["nodes"].as_u64() <= Some(12),
        "{found}"
    );
}

#[test]
fn conform_compares_code_that_has_added_forms() {
    let rules = read("tests/rules/binders.rules");
    conform(&rules, &rules).says(0, "PASSED");
}

#[test]
fn instances_of_a_lemma_grow_with_the_size() {
    let largest = |size| {
        let file = "--calculus benches/rules/published/redex-stlc.rules --laws sound";
        let report =
            run(&format!("verify {file} --seed 1 --samples 400 --size {size} --json")).json();
        let buckets = report["size_histogram"].as_array().unwrap().iter();
        buckets.skip(6).map(|count| count.as_u64().unwrap()).sum::<u64>()
    };
    assert!(largest(100) > 20 + 2 * largest(1));
}

#[test]
fn two_related_terms_shrink_together() {
    let rules = "judgment A like B\n\n--- same\nA like A\n\nA like C    B like D\n--- fun\n(A → B) like (C → D)\n\n\
                 --- slip\nNat like Int\n\n(A₁ → A₂) like B\n=== l\nA₁ → A₂ = B";
    let found = with(rules, "verify --seed 1 --samples 300 --laws l --json", "").says(1, "").json();
    assert_eq!(found["violations"][0]["text"].as_str().unwrap().matches('→').count(), 1, "{found}");
}

#[test]
fn the_rules_of_a_file_are_mutated_and_each_survivor_is_a_question() {
    let rules = "judgment A like B\n\nA ∼ B\n--- like\nA like B\n\nA like B\n=== l\nA ∼ B";
    let command = "mutants --systematic --seed 1 --samples 30";
    let report = with(rules, &format!("{command} --json"), "").says(1, "").json();
    let law_of = |name: &str| {
        let mutants = report["mutants"].as_array().unwrap();
        mutants.iter().find(|mutant| mutant["name"] == name).expect(name)["law"].clone()
    };
    assert_eq!(law_of("like:premise1:dropped"), "l");
    assert!(law_of("like:removed").is_null());
    with(rules, command, "").says(1, "or is a lemma missing?\n  like:removed: like is removed.");
    with(&rules.replace("=== l\nA ∼ B", "=== l\nA = B"), command, "").says(2, "itself violates l");
}

#[test]
fn one_mutant_of_a_file_is_hunted_with_the_laws_that_the_file_keeps() {
    let rules = "remove ⊢ᵐ-app⋆\n\njudgment A like B\n\nA ∼ B\n--- like\nA like B";
    let hunt =
        |name| with(rules, &format!("mutants --systematic --seed 1 --samples 30 {name}"), "");
    hunt("like:removed")
        .says(1, "itself violates typing-agreement, so that law kills no mutant")
        .says(1, "FAILED: 1 of 1 mutant survived");
    hunt("no-beta").says(2, "my.rules has no mutant no-beta");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn the_classic_faults_of_staging_and_a_pile_of_casts_are_found() {
    for file in [
        "benches/rules/unsafe/two-binders-capture",
        "benches/rules/unsafe/dynamic-is-portable",
        "tests/rules/four-casts",
    ] {
        run(&format!("verify --calculus {file}.rules --seed 1 --samples 10000 --fail-fast"))
            .says(1, "FAILED");
    }
}

#[test]
fn a_hypothesis_is_met_from_its_output() {
    run("verify --calculus tests/rules/tall-tree.rules --seed 1 --samples 400 --laws tall-avl")
        .says(0, "PASSED");
}

#[test]
fn a_premise_that_gets_the_wrong_answer_is_the_one_that_fails() {
    feed(&format!("check {PAIRS} -"), "λx:Int. fst x")
        .says(1, "rule ⊢ᵐ-fst fails on")
        .says(1, "after         x:mtype Int ⊢ᵐ x : Int");
}

#[test]
fn a_failed_goal_about_types_names_its_term() {
    feed(&format!("check {PAIRS} -"), "fst (1, (λx:Int. x) true)")
        .says(1, "for rule      ⊢ᵐ-app on ∅ ⊢ᵐ ((λx:Int. x) true)");
}

#[test]
fn a_conclusion_that_fails_does_not_read_as_if_it_held() {
    let command = "verify --samples 1 --laws l";
    with("=== l\nInt ∼ Bool", command, "").says(1, "it is Int ∼ Bool, which is false");
    with("=== l\n¬ Int ∼ ⋆", command, "").says(1, "fails, since Int ∼ ⋆");
}

#[test]
fn a_part_between_a_label_and_a_keyword_needs_no_parentheses() {
    let rules = "Mᵐ ::= … | whenˡ M do N\n\nΓ ⊢ᵐ M : Int    Γ ⊢ᵐ N : A\n--- when\nΓ ⊢ᵐ (whenˡ M do N) : A\n\n\
                 Γ ⊢ᵐ N : A ⇝ Nᶜ\n--- skip\nΓ ⊢ᵐ (whenˡ M do N) : A ⇝ Nᶜ";
    with(rules, "run -", "when 1 + 1 do true").says(0, "true");
}

#[test]
fn a_program_that_only_compiles_is_drawn() {
    let slipped = edited(&pairs(), "Γ ⊢ᵐ M : A × B\n", "∅ ⊢ᵐ M : A × B\n");
    assert!(witness(&slipped, "typing-agreement").contains("fst"));
}

#[test]
fn no_drawn_program_has_a_complemented_label() {
    let slipped = edited(&pairs(), "coerce B D ℓ = d", "coerce B D ℓ̄ = d");
    let programs = with(&slipped, "generate --seed 1 --samples 150 --size 20", "").out;
    assert!(programs.contains(r#"["fst^_ _","#) && !programs.contains(r#"["fst^_ _",-"#));
}
