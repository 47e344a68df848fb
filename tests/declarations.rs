//! `variable`, `name`, `number`, `state` and entries of `Γ`.

mod common;

use common::{Ran, folder, read, run_in};

const POLYMORPHISM: &str = "examples/rules/polymorphism.rules";
const REFERENCES: &str = "examples/rules/references.rules";

fn with(rules: &str, command: &str, input: &str) -> Ran {
    let files = folder(&[("my.rules", rules), ("my.mg", input)]);
    run_in(files, &format!("{command} --calculus my.rules"), input)
}

/// Each statement holds, or with `¬` before it fails, in a file.
#[track_caller]
fn assert_examples(rules: &str, statements: &[&str]) {
    let mut text = format!("{rules}\n\n");
    for (number, statement) in statements.iter().enumerate() {
        text += &format!("=== example-{number}\n{statement}\n\n");
    }
    let laws = Vec::from_iter((0..statements.len()).map(|number| format!("example-{number}")));
    let command = format!("verify --seed 1 --samples 60 --json --laws {}", laws.join(","));
    let report = with(&text, &command, "").json();
    assert_eq!(report["violations"], serde_json::json!([]), "{report}");
    for law in &laws {
        assert!(report["laws"][law].as_u64() > Some(0), "{law}: {report}");
    }
}

#[test]
fn a_generator_is_used_at_two_types() {
    let program = "let twice : ∀X. Code (X → X) → Code X → Code X =
                     Λ X. λf:Code (X → X). λx:Code X. ≺(~f : X → X) ((~f : X → X) ~x)≻ in
                   (λunused. (twice @ Bool) ≺not≻ ≺true≻) ((twice @ Nat) ≺suc≻ ≺0n≻)";
    with(&read(POLYMORPHISM), "run my.mg", program)
        .says(0, "((not) : Bool → Bool) (((not) : Bool → Bool) true)");
}

#[test]
fn types_are_equal_up_to_bound_names() {
    let rules = read(POLYMORPHISM);
    let applied =
        |ty| format!("(λf:∀X. ∀Y. Code X → Code Y → {ty}. 1) (Λ Y. Λ X. λa:Code Y. λb:Code X. a)");
    with(&rules, "check my.mg", &applied("Code X")).says(0, "Int");
    with(&rules, "check my.mg", &applied("Code Y")).says(1, "has no type");
}

#[test]
fn an_unknown_type_may_be_instantiated_and_generalized() {
    assert_examples(
        &read(POLYMORPHISM),
        &[
            "∅ ⊢ᶜ ((blame 1) @ Int) : Code Bool → Nat",
            "X fresh    ∅ ⊢ᶜ (Λ X. blame 1) : (∀X. Code X)",
            "X fresh    ∅ ⊢ᶜ (Λ X. ≺λx. x≻) : (∀X. Code (X → X))",
            "X fresh    ¬ ∅ ⊢ᶜ (Λ X. ≺λx. x≻) : (∀X. Code (X → Int))",
            "X fresh    ∅ ⊢ᶜ ((Λ X. ≺λx. x≻) @ Int) : Code (Int → Int)",
            // The parameter's type is fixed outside the binder, so it cannot be `X`.
            "X fresh    ¬ ∅ ⊢ᶜ ≺λx. ~((Λ X. ≺x : X≻) @ Int)≻ : _",
        ],
    );
}

#[test]
fn a_variable_that_stands_for_nothing_is_renamed() {
    let rules = "variable γ\ns ::= at γ | both s s | new γ. s    bind γ in s\n\n\
                 γ ≠ γ′\n=== renamed\n(both (at γ) (new γ′. at γ))[γ := γ′] = both (at γ′) (new γ. at γ′)";
    with(rules, "verify --seed 1 --samples 100 --laws renamed", "").says(0, "PASSED");
    let captured = rules.replace("(new γ. at γ′)", "(new γ′. at γ′)");
    with(&captured, "verify --seed 1 --samples 100 --laws renamed", "").says(1, "FAILED");
}

#[test]
fn numbers_compute_and_are_matched() {
    let rules =
        "number n, m\njudgment n follows m    gives m\n\n0 <= m\n--- follows\nm + 1 follows m";
    assert_examples(
        rules,
        &["2 * 3 - 1 - 1 = 4", "5 follows 4", "¬ 0 follows _", "n < n + 1", "n ≤ n * n", "n : Int"],
    );
    let wrong = format!("{rules}\n\nn follows m\n=== small\nm < 3");
    with(&wrong, "verify --seed 1 --samples 300 --laws small", "").says(1, "n = 4");
}

#[test]
fn the_paper_passes_over_entries_of_a_context() {
    assert_examples(
        "variable X : T\nΓ ::= … | Γ, X",
        &[
            "(Γ, x:mtype A, X)(x) = mtype A",
            "Emptyᵐ (∅, X)",
            "¬ Emptyᵐ (∅, x:mtype A, X)",
            "X ∈ FV(Γ, X)",
        ],
    );
}

#[test]
fn a_trace_shows_the_state() {
    let program =
        "(λr:Ref Int. (λs:Ref Int. (λunused. get r + get s) (set r 30)) (new 12)) (new 1)";
    with(&read(REFERENCES), "run my.mg", program).says(0, "42");
    with(&read(REFERENCES), "trace my.mg", program)
        .says(0, "42\n    | ∅, r1 ↦ cell Int 30, r2 ↦ cell Int 12\n");
}

#[test]
fn a_rule_may_drop_what_a_step_did_to_the_state() {
    let rules = read(REFERENCES)
        + "\nMᶜ ::= … | peek M\n\nΓ ⊢ᶜ M : A\n--- ⊢ᶜ-peek\nΓ ⊢ᶜ peek M : A\n\n\
           M | μ ⟶* V | μ′    value V\n--- peek\n(peek M) | μ ⟶ V | μ";
    let after = |write| {
        format!("(λx:Ref Int. (λy:Unit. get x) ({write})) (new¹ Int 1) ⟶* V    value V    V = ")
    };
    assert_examples(
        &rules,
        &[
            &format!("x fresh    y fresh    {}2", after("set¹ x 2")),
            &format!("x fresh    y fresh    {}1", after("peek (set¹ x 2)")),
        ],
    );
}

#[test]
fn stored_open_code_outlives_its_binder() {
    let rules = read(REFERENCES);
    let start = rules.find("μ(r) = cell A M    value V    ¬").unwrap();
    let end = rules.find("value V\n────────────────────────────── get-proxy").unwrap();
    let unchecked = [&rules[..start], &rules[end..]]
        .concat()
        .replace("M    value V    ∅ ⊢ᶜ V : A", "M    value V");
    let ran = with(&unchecked, "verify --seed 1 --samples 3000 --fail-fast --laws type-safety", "");
    ran.says(1, "it ends in\n             ≺y≻\n").says(1, "h ≺y≻)");
    let in_the_manual = read("docs/variables-and-state.md");
    let program = in_the_manual.rsplit("```").nth(1).unwrap().trim_start_matches("text");
    with(&unchecked, "trace my.mg", program).says(0, "steps\n    ≺y≻");
    with(&rules, "run my.mg", program).says(1, "blame");
}

#[test]
fn misuse_gets_a_line_and_a_caret() {
    let kinds = "variable X : T\nname r\nA ::= … | ∀X. A    bind X in A\njudgment A ok\n\n";
    let state = "name r\nstate μ : r ↦ V\njudgment V ok\n\n";
    let cases = [
        (format!("{kinds}--- a\n(∀r. A) ok"), "`r` has the wrong sort"),
        (format!("{kinds}A[X := c] ok\n--- a\n(∀X. A) ok"), "`c` has the wrong sort"),
        (format!("{kinds}A[r := T] ok\n--- a\n(∀X. A) ok"), "`r` has the wrong sort"),
        ("name r\nA ::= … | ν r. A    bind r in A".into(), "`r` is no variable"),
        ("variable x : T".into(), "`x` is a metavariable already"),
        ("variable X : ℓ".into(), "a sort that a variable can stand for"),
        ("variable".into(), "expected a metavariable"),
        ("number n : T".into(), "only a variable stands for"),
        ("name r\nr ::= … | here".into(), "forms cannot be added"),
        ("Γ ::= … | A in Γ".into(), "expected `Γ, FORM`"),
        ("state μ".into(), "expected `state μ : r ↦ e`"),
        ("state μ : r ↦ V".into(), "unknown metavariable `r`"),
        (format!("{state}state σ : r ↦ V"), "a calculus has one state"),
        (
            format!("{state}r fresh    μ[r ↦ V] = μ′\n--- a\nV ok"),
            "only a rule for `⟶` or `⟶ₒ` can change",
        ),
        (format!("{state}r fresh    μ′ = μ[r ↦ M]\n--- a\nM ⟶ M"), "does not give the new one"),
        (format!("{state}--- a\nM | μ ⟶ M | μ′"), "nothing binds `μ′`"),
    ];
    for (rules, message) in cases {
        with(&rules, "rules", "").says(2, message).says(2, "my.rules:").says(2, "^");
    }
}

#[test]
fn a_token_that_a_file_declares_wins_over_a_keyword() {
    let rules = "judgment name A\njudgment state A\n\n--- a\nname Int\n\nname A\n--- b\nstate A";
    assert_examples(rules, &["state Int", "¬ state Bool"]);
}

#[test]
fn a_listing_reads_back() {
    for file in [POLYMORPHISM, REFERENCES, "examples/rules/system-f.rules"] {
        let listed = with(&read(file), "rules --changed", "").out;
        assert_eq!(with(&listed, "rules --changed", "").says(0, "").out, listed);
    }
}

#[test]
fn the_manuals_program_runs_its_own_code() {
    let manual = read("docs/rule-examples.md");
    let program = manual.split("```").find(|block| block.contains("(run (Int → Int) X.")).unwrap();
    let rules = read("examples/rules/classifiers.rules");
    with(&rules, "run my.mg", program.trim_start_matches("text")).says(0, "27");
    with(&rules, "check my.mg", "≺X: (λx. ~((λn. ≺X: x≻) (run Int X. ≺X: x≻))) : Int → Int≻")
        .says(1, "no type");
}

/// `nu X. M` runs `M` under a new `X`. `put X` stores `X`, and `seen X` asks whether it is stored.
const NU: &str = "variable X, Y\nnumber n\nstate μ : X ↦ n\n\
    Mᶜ ::= … | put X | seen X | nu X. M    bind X in M\n\n\
    --- t-put\nΓ ⊢ᶜ put X : Int\n\n--- t-seen\nΓ ⊢ᶜ seen X : Int\n\n--- t-nu\nΓ ⊢ᶜ (nu X. M) : Int\n\n\
    --- F-nu\n(nu X. M) = (nu X. □)[M]\n\n--- put\nput X | μ ⟶ 0 | μ[X ↦ 1]\n\n\
    μ(X) = n\n--- seen\nseen X ⟶ 1\n\n¬ μ(X) = _\n--- unseen\nseen X ⟶ 0\n";

#[test]
fn a_frame_opens_its_binder_with_a_name_that_the_state_lacks() {
    assert_examples(NU, &["put X | ∅ ⟶ _ | μ′    (nu X. seen X) | μ′ ⟶ (nu X. 0) | _"]);
}

#[test]
fn a_statement_of_a_lemma_is_in_the_state_of_its_term() {
    let lemmas = "\nM ⟶ N\n=== same\nM ⟶ N\n\nM ⟶ N₁    M ⟶ N₂\n=== same-result\nN₁ = N₂\n\n\
                  Γ ⊢ᶜ L : A    L ⟶ M\n=== kept\nΓ ⊢ᶜ M : A\n\n=== no-cell\n¬ get (loc r) ⟶ _";
    let rules = read(REFERENCES) + lemmas;
    let ran = with(
        &rules,
        "verify --seed 1 --samples 60 --json --laws same,same-result,kept,no-cell",
        "",
    );
    let report = ran.json();
    let violated =
        Vec::from_iter(report["violations"].as_array().unwrap().iter().map(|it| &it["law"]));
    assert_eq!(violated, ["no-cell"], "{report}");
    assert!(report["laws"]["same"].as_u64() > Some(10), "{report}");
}

#[test]
fn false_lemmas_about_numbers_are_refuted() {
    let rules = "number n, m\njudgment n down\n\n--- zero\n0 down\n\n0 < n    n - 1 down\n--- more\nn down\n\n\
                 n * n = 49\n=== root\nn = 7\n\nn * m = 36\n=== factor\nn < 7 ∨ n > 17\n\nn down\n=== small\nn < 12";
    for law in ["root", "factor", "small"] {
        with(rules, &format!("verify --seed 1 --samples 1500 --fail-fast --laws {law}"), "")
            .says(1, "FAILED");
    }
}

#[test]
fn an_explanation_has_the_rule_as_it_is_written() {
    let rules = "variable u, w : e\ne ::= zero | fun u. e    bind u in e\n\n=== wrong\n(fun u. e) = (fun w. e)";
    with(rules, "verify --seed 1 --samples 200 --laws wrong", "")
        .says(1, "but fun u. e = fun w. e fails: it is ? = fun u. u");
}

#[test]
fn a_binder_may_get_its_name_from_a_premise() {
    let rules = "variable X, Y : T\nA ::= … | ∀X. A    bind X in A\n\
                 judgment X picks Y    gives Y\njudgment A at X is B    gives B\n\n\
                 --- picks\nX picks X\n\nX picks Y    A = (∀Y. B)\n--- at\nA at X is B";
    assert_examples(rules, &["X fresh    (∀X. Code X) at X is Code X"]);
}

#[test]
fn a_fresh_name_of_a_lemma_is_no_key_of_the_state() {
    assert_examples(&read(REFERENCES), &["r fresh    ¬ μ(r) = _"]);
    let rules = read(REFERENCES) + "\nr fresh\n=== new\n¬ μ(r) = _";
    with(&rules, "verify --seed 1 --samples 30 --laws new", "").says(0, "PASSED");
}

#[test]
fn a_run_in_a_lemma_starts_from_a_program() {
    let rules = read(REFERENCES) + "\nM | μ ⟶* N | μ′    μ(r) = e\n=== no-write\nμ′(r) = e";
    with(&rules, "verify --seed 1 --samples 1000 --fail-fast --laws no-write", "")
        .says(1, "FAILED");
}

#[test]
fn a_bound_type_variable_is_used_beside_references() {
    let slipped = read(POLYMORPHISM).replace("⟶ M[X := T]", "⟶ M") + "\n" + &read(REFERENCES);
    let command = "verify --seed 1 --samples 1000 --fail-fast --laws preservation";
    with(&slipped, command, "").says(1, "by type-β");
}
