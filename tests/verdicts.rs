//! A goal holds, fails or is undecided, and a run passes only on evidence.

mod common;

use common::{Ran, feed, folder, read, run, run_in};

fn verify(name: &str, flags: &str) -> Ran {
    run(&format!("verify --calculus tests/rules/{name}.rules --seed 1 {flags}"))
}

/// A file under tests/rules/verdicts, on the corpus beside it.
fn on_its_corpus(name: &str, flags: &str) -> Ran {
    let path = format!("tests/rules/verdicts/{name}");
    run(&format!("verify --calculus {path}.rules --corpus {path}.jsonl {flags}"))
}

fn with(rules: &str, flags: &str, corpus: &str) -> Ran {
    run_in(folder(&[("my.rules", rules)]), &format!("verify --calculus my.rules {flags}"), corpus)
}

#[test]
fn a_type_that_the_hypotheses_leave_open_is_universal() {
    on_its_corpus("open-type-false-pass", "--laws cc-typing-is-unique").says(1, "FAILED");
    for (lemma, status) in [
        ("∅ ⊢ᶜ (blame 1) : A\n=== l\nA ≠ Code⋆", 1),
        ("∅ ⊢ᶜ (blame 1) : A\n=== l\nA ≠ Code (Int → Bool) → Unit", 1),
        ("∅ ⊢ᶜ (blame 1) : A → B → C    A ∼ B    B ∼ C\n=== l\nA ∼ C", 1),
        ("∅ ⊢ᶜ (blame 1) : A → B    A ∼ B\n=== l\nB ∼ A", 0),
        ("∅ ⊢ᶜ (blame 1) : A    A ≠ Nat\n=== l\nA = Int", 1),
        ("∅ ⊢ᶜ (blame 1) : A    A ≠ Nat\n=== l\nA ≠ Nat", 0),
        ("∅ ⊢ᶜ (blame 1) : A    A ∼ Int\n=== l\nA = Int ∨ A = ⋆", 0),
        ("∅ ⊢ᶜ (blame 1) : A    A ∼ Int\n=== l\nA = Int", 1),
    ] {
        with(lemma, "--laws l", "").says(status, "");
    }
}

#[test]
fn a_lemma_is_checked_on_every_answer_or_is_undecided() {
    verify("verdicts/answers17-false-pass", "--samples 20 --laws never-the-last").says(1, "wq");
    let digits = "g ::= wa | wb | wc | wd | we | wf | wg\np ::= three g g g\n\
                  judgment some A = g    gives g\njudgment many A = p    gives p\n\n";
    let some =
        String::from_iter("abcdefg".chars().map(|it| format!("--- {it}\nsome A = w{it}\n\n")));
    let many = "some A = g    some A = g′    some A = g₂\n--- three\nmany A = three g g′ g₂\n\n\
                many A = p\n--- fun\nmany (A → B) = p\n\nmany (A → B) = p\n=== l\np = p";
    with(&format!("{digits}{some}{many}"), "--samples 20 --laws l", "")
        .says(2, "could not be decided (answers");
}

#[test]
fn what_the_conclusion_only_denies_is_solved_for() {
    for lemma in ["∅ ⊢ᶜ M : A\n=== l\nM ≠ L N", "=== l\n¬ M ⟶ N", "∅ ⊢ᶜ M : A\n=== l\nM ≠ N⟨c⟩⟨c⟩"]
    {
        with(lemma, "--seed 1 --samples 200 --laws l --fail-fast", "").says(1, "FAILED");
    }
    with("value V\n=== l\n¬ V ⟶ N", "--seed 1 --samples 50 --laws l", "").says(0, "PASSED");
}

#[test]
fn endless_recursion_names_the_rule_that_recurses() {
    let rules = "judgment A <: B    gives B\n\n--- r\nA <: A\n\nA <: B    B <: C\n--- t\nA <: C\n\n=== l\nInt <: B";
    let ran = with(rules, "--samples 5 --laws l", "");
    assert!(!ran.says(2, "the rule t recurses without end").err.contains("no-panic"), "{ran}");
}

#[test]
fn running_out_of_fuel_is_no_pass() {
    let report = on_its_corpus("terminates", "--json").says(2, "").json();
    assert_eq!(report["verdict"], "INCOMPLETE");
    assert_eq!(report["undecided_instances"]["terminates"], 1);
    assert_eq!(report["undecided_samples"], 0);
    assert_eq!(report["laws"]["terminates"], 1);
    verify("verdicts/terminates", "--samples 200 --laws terminates --fuel 1")
        .says(2, "could not be decided (fuel");
    verify("verdicts/terminates", "--samples 200 --laws terminates").says(0, "PASSED");
}

#[test]
fn a_calculus_with_many_compilations_can_pass() {
    let file = "--calculus benches/rules/safe/cast-left-out-at-base-types.rules";
    run(&format!("verify {file} --seed 1 --samples 200 --laws safety"))
        .says(0, "undecided answers");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_term_that_is_too_deep_names_its_limit() {
    verify("verdicts/stack-overflow", "--samples 2").says(2, "the limit of");
}

#[test]
fn a_condition_on_an_unknown_waits_for_it_in_both_engines() {
    let rules = read("tests/rules/verdicts/condition-on-an-unknown.rules");
    let applied_to = |argument| format!(r#"{{"term":["app",["blame",1],{argument}]}}"#);
    for more in ["", "A ::= … | Void\n\n"] {
        let typed = |argument| {
            let report =
                with(&format!("{more}{rules}"), "--corpus - --json", &applied_to(argument));
            report.json()["samples"] == 1
        };
        assert!(!typed(r#"["int",2]"#) && typed(r#"["bool",true]"#) && typed(r#"["blame",2]"#));
    }
}

#[test]
fn a_judgment_does_not_recurse_on_an_unknown() {
    let report = on_its_corpus("hang-lookup", "--json").says(0, "").json();
    assert_eq!(report["outcomes"]["blame"], 1);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn records_and_vectors_pass_until_a_step_loses_a_part() {
    for (name, right, wrong) in
        [("records", "⟶ (W dot f)", "⟶ V"), ("vectors", "(cons V (append V′ W))", "(append V′ W)")]
    {
        let report = verify(name, "--samples 300 --json").says(0, "").json();
        assert!(report["undecided"]["unknown"].is_null(), "{}", report["undecided"]);
        let slipped = read(format!("tests/rules/{name}.rules")).replace(right, wrong);
        with(&slipped, "--seed 1 --samples 2000 --fail-fast --laws 6.2", "").says(1, "FAILED");
    }
}

#[test]
fn any_new_name_is_fresh() {
    verify("verdicts/fresh-false-alarm", "--samples 50 --laws again").says(0, "PASSED");
    verify("verdicts/fresh-rename", "--samples 100 --laws l").says(0, "PASSED");
    let binds =
        "judgment Mᶜ renames to Nᶜ\n\nz fresh\n--- rename\n(λx:A. x) renames to (λz:A. z)\n\n";
    for (example, status) in [("x", 1), ("y", 0)] {
        let lemma = format!("x ≠ y\n=== l\n(λx:A. x) renames to (λ{example}:A. {example})");
        with(&format!("{binds}{lemma}"), "--samples 20 --laws l", "").says(status, "");
    }
}

#[test]
fn a_lemma_with_nothing_to_draw_is_checked_once() {
    let report = with("=== example\nInt ∼ Int", "--samples 20 --json", "").says(0, "").json();
    assert_eq!(report["laws"]["example"], 1);
    with("=== example\nInt ∼ Int", "--laws example", "").says(0, "in 1 sample");
    with("=== example\nInt ∼ Bool", "--samples 20", "").says(1, "VIOLATION of example");
    let shard = |part| {
        let flags = format!("--samples 20 --seed 1 --json --shard {part}/2");
        with("=== example\nInt ∼ Int", &flags, "").says(0, "").out.clone()
    };
    assert_eq!(
        feed("merge - --json", shard(1) + &shard(2)).says(0, "").json()["laws"]["example"],
        1
    );
}

#[test]
fn one_instance_of_a_lemma_with_something_to_draw_is_too_few() {
    with("=== l\nA ∼ A", "--samples 1", "").says(2, "the lemma l had only 1 instance");
    with("=== l\nA ∼ A", "--samples 5", "").says(0, "PASSED");
}

#[test]
fn a_sample_with_no_instance_has_no_size() {
    let report = with("A ∼ B    ¬ B ∼ A\n=== l\nA = B", "--samples 5 --laws l --json", "")
        .says(2, "")
        .json();
    assert_eq!(report["outcomes"]["no-instance"], 5);
    assert_eq!(report["unmet"]["l"], "¬ B ∼ A");
    assert_eq!(report["size_histogram"], serde_json::json!([]));
}

#[test]
fn a_law_that_is_asked_for_must_be_checked() {
    with("remove progress\n\nremove id", "--samples 20 --laws progress", "")
        .says(2, "progress was asked for, but the calculus drops it");
    let constant = r#"{"program":["int",1]}"#;
    feed("verify --corpus - --laws progress,type-safety", constant)
        .says(2, "type-safety was asked for, but it never applied");
    let ran = feed("verify --corpus -", constant);
    let idle = ran.out.matches("  never applied\n").count();
    ran.says(0, &format!("; {idle} of 13 laws never applied\n"));
    assert!(idle >= 3, "{ran}");
}

#[test]
fn a_rule_that_only_unchosen_lemmas_use_need_not_fire() {
    let rules =
        "judgment small A\n\n--- small-int\nsmall Int\n\nsmall A\n=== one\nA ∼ A\n\n=== two\nB ∼ ⋆";
    for laws in ["two", "safety"] {
        with(rules, &format!("--samples 20 --laws {laws}"), "").says(0, "PASSED");
    }
    with(&format!("{rules}\n\nInt = Bool\n--- never\nsmall Bool"), "--samples 20 --laws one", "")
        .says(2, "the added rule never never fired");
}

#[test]
fn the_replay_of_a_lemma_whose_name_starts_with_a_dash_runs() {
    let rules = "A ∼ B\n════ -x\nA = B";
    let found = with(rules, "--samples 50 --json", "").says(1, "").json()["violations"][0].take();
    assert!(found["replay"].as_str().unwrap().contains(" --laws=-x "), "{found}");
    with(rules, "--corpus - --laws=-x", found["request"].as_str().unwrap()).says(1, "VIOLATION");
}

#[test]
fn an_ill_typed_program_that_breaks_a_law_is_counted() {
    let program = r#"{"program":["lam","x","*",["app",1,["var","x"],["var","x"]]]}"#;
    feed("verify --corpus - --laws typing-agreement --calculus no-meta-type-app-star", program)
        .says(1, "FAILED: 1 law violated in 1 program and");
}

#[test]
fn a_typing_rule_that_the_chosen_laws_never_ask_need_not_fire() {
    let pairs = read("examples/rules/pairs.rules");
    with(&pairs, "--seed 1 --samples 60 --laws blame-safety", "").says(0, "PASSED");
    let idle = "Γ ⊢ᶜ M : A    A ≠ A\n--- idle\nΓ ⊢ᶜ M⟨id A⟩ : A";
    with(idle, "--seed 1 --samples 20 --laws renaming", "").says(0, "PASSED");
    with(idle, "--seed 1 --samples 20 --laws progress", "").says(2, "idle never fired");
    with("A ≠ A\n--- idle\nM⟨id A⟩ ⟶ M", "--seed 1 --samples 20 --laws renaming", "")
        .says(2, "idle never fired");
}

#[test]
fn a_judgment_may_give_all_its_parts() {
    let rules = "s ::= zero | succ s\njudgment pick s    gives s\njudgment s ok\n\n--- one\npick succ zero\n\n\
                 pick s\n--- picked\nzero ok\n\ns ok\n--- more\n(succ s) ok\n\n=== l\n(succ zero) ok";
    with(rules, "--laws l", "").says(0, "PASSED");
}
