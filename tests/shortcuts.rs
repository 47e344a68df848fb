//! The engine's shortcuts change no verdict, whatever is done to the rules.

mod common;

use common::{folder, run_in};
use metagtlc::calculi;
use metagtlc::generator::{Settings, Unstructured, bytes, cc_term, program};
use metagtlc::laws::{Law, Laws, Options, check};
use metagtlc::spec::{Arena, Cx, Node};

/// Rules in which each of `$t`, `$o`, `$c` and `$p` is replaced by a term, code, a coercion or a premise.
#[rustfmt::skip]
const RULES: &[&str] = &[
    "L = F[M]    L = F₁[$t]    M ⟶ N\n--- ξ\nL ⟶ F[N]", "L = F[M]    $p    M ⟶ N\n--- ξ\nL ⟶ F[N]",
    "L = F[M]    L = F₁[$o]    M ⟶ₒ N\n--- ξᵒ\nL ⟶ₒ F[N]", "M = $t    M ⟶ N\n--- ξ-splice\n~M ⟶ₒ ~N",
    "L = F[M]    M ⟶ N\n--- ξ\nL ⟶ F[N]", "L = F[M]    M ⟶ N    N = $t\n--- ξ\nL ⟶ F[N]",
    "--- F-cast\n($t)⟨c₀⟩ = □⟨c₀⟩[$=]", "--- F-function\n($t) M = (□ M)[$=]", "--- F-argument\nL ($t) = (L □)[$=]",
    "$p\n--- F-cast\nM⟨c₀⟩ = □⟨c₀⟩[M]", "--- F-function\nL M = (□ L)[L]", "--- F-argument\nL M = (L □)[M]",
    "--- value-more\nvalue ($t)", "$p\n--- value-cast\nvalue M⟨$c⟩", "--- inert-more\ninert ($c)",
    "value M\n--- id\nM⟨id a⟩ ⟶ (λx:a. x) M", "--- id\nM⟨id a⟩ ⟶ M", "--- early\nM⟨$c⟩ ⟶ M", "--- seq\nM⟨c ; d⟩ ⟶ M⟨c⟩⟨d⟩",
    "--- drop\n($t) M ⟶ M", "--- drop-cast\n($t)⟨c₀⟩ ⟶ $=", "--- deep\n($t)⟨$c⟩ M ⟶ M", "--- unwrap\n($o) : T ⟶ₒ $=",
    "M ⟶ N\n--- inner\nM⟨c⟩⟨d⟩ ⟶ N⟨c⟩⟨d⟩", "M ⟶ N\n--- swap\nL M ⟶ N L", "M ⟶ N\n--- twice\nM⟨c⟩ ⟶ N⟨c⟩",
    "Γ ⊢ᶜ M : A    ⊢ c : A ⇒ B    $p\n--- ⊢ᶜ-cast\nΓ ⊢ᶜ M⟨c⟩ : B", "Γ ⊢ᶜ L : A → B\n--- ⊢ᶜ-app\nΓ ⊢ᶜ L M : B",
    "∅ ⊢ᶜ M : Code T\n--- ⊢ᵒᶜ-splice\nΓ ⊢ᵒᶜ ~M : T", "--- ⊢ᶜ-more\nΓ ⊢ᶜ $t : ⋆", "--- ⊢ᶜ-blame\nΓ ⊢ᶜ blame ℓ : ⋆",
    "Γ ⊢ᶜ M : A    M ≠ $t    ⊢ c : A ⇒ B\n--- ⊢ᶜ-cast\nΓ ⊢ᶜ M⟨c⟩ : B", "--- ⊢ᵒᶜ-more\nΓ ⊢ᵒᶜ ($o) : Int",
];
const TERMS: &[&str] =
    &["L₁⟨c₁⟩", "L₁⟨$c⟩", "L₁ L₂", "≺L₁≻", "L₁⟨c₁⟩⟨c₂⟩", "L₁⟨c₁⟩ L₂", "L₁ (L₂ L₃)", "blame ℓ₁"];
const CODE: &[&str] = &["~L₁", "L₁ L₂", "L₁ : T₁", "λy. L₁", "~(L₁⟨c₁⟩)"];
const COERCIONS: &[&str] =
    &["id a₁", "G₁!", "G₂?ˡ", "d₁ → d₂", "d₁ ; d₂", "code-id T₂", "code! T₂"];
const PREMISES: &[&str] =
    &["value M", "¬ value M", "M ≠ _⟨_⟩", "M ≠ _ _", "¬ M ⟶ _", "x₁ = x₁", "M = $t"];

fn random_rule(bytes: &mut Unstructured) -> String {
    let (mut rule, mut last) = (bytes.choose(RULES).unwrap().to_string(), String::new());
    for (hole, options) in [("$p", PREMISES), ("$t", TERMS), ("$o", CODE), ("$c", COERCIONS)] {
        let choice = bytes.choose(options).unwrap();
        if matches!(hole, "$t" | "$o") && rule.contains(hole) {
            last = choice.to_string();
        }
        rule = rule.replace(hole, choice).replace("$=", if last.is_empty() { "$=" } else { &last });
    }
    rule + "\n\n"
}

#[test]
fn random_changes_to_the_rules_give_one_verdict_with_and_without_shortcuts() {
    let seeds = std::env::var("SHORTCUT_SEEDS").map_or(250, |seeds| seeds.parse().unwrap());
    let settings = Settings::default().with_size(25);
    let mut options = Options::for_generated(Laws::PAPER, &settings);
    (options.fuel, options.limits.size) = (60, 2000);
    let mut read = 0;
    for seed in 0..seeds {
        let choices = bytes(seed, 0, &settings);
        let choices = &mut Unstructured::new(&choices);
        let text = String::from_iter((0..=seed % 3).map(|_| random_rule(choices)));
        let Ok(loaded) = calculi::read("random.rules", &text) else { continue };
        read += 1;
        for number in 1..=12 {
            let (arena, bytes) = (Arena::new(), bytes(seed, number, &settings));
            let subject: Node = match &mut Unstructured::new(&bytes) {
                bytes if number % 2 == 0 => program(&arena, bytes, &settings).into(),
                bytes => cc_term(&arena, bytes, &settings).0.into(),
            };
            let [with, without] = [true, false].map(|on| {
                let verdict =
                    check(&Cx::new(&arena, &loaded.calculus).with_tables(on), subject, &options);
                assert!(!verdict.breaks(Law::Tables), "{text}{subject}");
                let laws = Law::ALL.iter().map(|law| (verdict.checks(*law), verdict.breaks(*law)));
                (verdict.outcome, verdict.steps, Vec::from_iter(laws))
            });
            assert!(with == without, "{text}{subject}\n{with:?}\n{without:?}");
        }
    }
    assert!(read > seeds / 2, "only {read} files could be read");
}

const NOT_TRUE: &str = r#"{"program":["app",1,["lam","x","Bool",["var","x"]],["bool",true]]}"#;

#[test]
fn a_frame_that_only_the_old_redex_enabled_is_not_kept() {
    let rules = "L = F[M]    L = F₁[L₁⟨c⟩]    M ⟶ N\n--- ξ\nL ⟶ F[N]\n\nvalue V\n--- id\nV⟨id Bool⟩ ⟶ not V";
    let ran =
        run_in(folder(&[("r.rules", rules)]), "verify --corpus - --calculus r.rules", NOT_TRUE);
    assert!(!ran.says(1, "VIOLATION of progress").out.contains("of tables"));
}

#[test]
fn a_dropped_answer_is_no_pass() {
    let rules: String = (0..17).map(|n| format!("--- r{n}\nsuc 0n ⟶ {n}n\n\n")).collect();
    let (files, line) =
        (folder(&[("r.rules", rules)]), r#"{"program":["app",1,["prim","suc"],["nat",0]]}"#);
    run_in(&files, "verify --corpus - --laws 6.2 --calculus r.rules", line)
        .says(2, "INCOMPLETE: 1 sample had more answers than are checked");
    run_in(&files, "trace --calculus r.rules -", line).says(0, "more than 16 answers");
}

#[test]
fn a_recheck_that_gives_up_is_no_pass() {
    let lets = (0..30).fold(r#"["unit"]"#.into(), |body: String, _| {
        format!(r#"["app",1,["lam","x","Unit",{body}],["unit"]]"#)
    });
    let report =
        common::feed("verify --corpus - --json", format!(r#"{{"program":{lets}}}"#)).json();
    assert_eq!((&report["laws"]["tables"], &report["rechecks_given_up"]), (&0.into(), &1.into()));
}

#[test]
fn a_property_test_checks_the_tables_too() {
    let is_rechecked = |number: &u64| {
        let arena = Arena::new();
        let term = metagtlc::Program::sample(1, *number).term(&arena);
        check(&Cx::new(&arena, &metagtlc::spec::Paper), term.into(), &Options::default())
            .checks(Law::Tables)
            > 0
    };
    assert!((0..200).filter(is_rechecked).count() > 1);
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_law_that_fails_beside_the_samples_has_its_count() {
    let report =
        common::run("verify --seed 1 --samples 2000 --json --calculus seq-not-nested").json();
    assert_eq!(report["violations"][0]["law"], "cc-terms");
    assert!(report["laws"]["cc-terms"].as_u64() >= report["violations"][0]["count"].as_u64());
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn random_changes_to_the_rules_give_one_verdict_on_generic_terms_too() {
    let seeds = std::env::var("SHORTCUT_SEEDS").map_or(60, |seeds| seeds.parse().unwrap());
    let pairs = "examples/rules/pairs.rules";
    let requests =
        common::run(&format!("generate --seed 1 --samples 10 --size 15 --calculus {pairs}")).out;
    // Reduction under the binder of an added form, and a look into an unfinished part of one.
    let own = [
        ("", ""),
        ("= (let x = □ in N)[M]", "= (let x = M in □)[N]"),
        (
            "value V    value W\n────────────────── fst\nfst (V, W)",
            "value V\n--- fst\nfst (V, W⟨c⟩)",
        ),
    ];
    let mut rechecked = 0;
    for seed in 0..seeds {
        let choices = bytes(seed, 1, &Settings::default().with_size(25));
        let (text, (old, new)) = (common::read(pairs), own[seed as usize % 3]);
        assert!(text.contains(old));
        let text =
            text.replacen(old, new, 1) + "\n" + &random_rule(&mut Unstructured::new(&choices));
        let command = "verify --corpus - --json --fuel 60 --laws tables --calculus r.rules";
        let ran = run_in(folder(&[("r.rules", &text)]), command, &requests);
        if !ran.out.is_empty() {
            assert_eq!(ran.json()["violations"], serde_json::json!([]), "{text}");
            rechecked += ran.json()["laws"]["tables"].as_u64().unwrap();
        }
    }
    assert!(rechecked > 5 * seeds, "only {rechecked} runs were compared");
}
