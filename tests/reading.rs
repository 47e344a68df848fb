//! The reader of rule files says what it took, and always ends.

mod common;

use common::{Ran, folder, read, run, run_in};

fn with(rules: &str, command: &str) -> Ran {
    run_in(folder(&[("my.rules", rules)]), &format!("{command} --calculus my.rules"), "")
}

#[track_caller]
fn assert_refused(rules: &str, message: &str) {
    with(rules, "rules").says(2, message).says(2, "my.rules:").says(2, "^");
}

#[test]
fn a_line_with_countless_readings_is_refused() {
    let rule = |parts| format!("--- r{parts}\nok ({})\n\n", "n ".repeat(parts));
    let grammar = "n ::= zz | n n n n n n n n\n\njudgment ok n\n\n";
    assert_refused(&format!("{grammar}{}", rule(113)), "too many ways to read this");
    with(&format!("{grammar}{}", rule(8)), "rules").says(0, "ok n n n n n n n n");
}

#[test]
fn a_long_line_with_one_reading_is_read() {
    for line in [
        format!("A ∼ {}A", "A → ".repeat(58)),
        format!("{} ⟶ M", "M ".repeat(118)),
        format!("{}M{} ⟶ M", "(".repeat(58), ")".repeat(58)),
        format!("∅ ⊢ᵐ ≺{}≻ : ⋆", "M ".repeat(110)),
    ] {
        with(&format!("--- long\n{line}"), "rules").says(0, "# added");
    }
}

#[test]
fn a_long_chain_of_sorts_is_read_and_printed() {
    let sort = |n: usize| "q".repeat(n + 1);
    let chain = String::from_iter((0..31).map(|n| format!("{} ::= {}\n", sort(n), sort(n + 1))));
    let term = format!("{}zz", "sx ".repeat(100));
    let rules = format!("{chain}{} ::= zz | sx q\njudgment ok q\n\n--- r\nok {term}", sort(31));
    assert!(listed(&rules).contains("ok sx (sx (sx"));
}

#[test]
fn declarations_have_limits() {
    let constants =
        |count| String::from_iter((0..count).map(|n| format!("constant key{n} : Int\n")));
    assert_refused(&constants(60_001), "at most 60000 base types and constants");
    assert!(listed(&(constants(5000) + "\n--- r\nkey4999 ⟶ 1")).contains("key4999 ⟶ 1"));
    let letters = Vec::from_iter((2..300).map(|n| "q".repeat(n))).join(", ");
    assert!(
        listed(&format!("{letters} ::= one\njudgment qq ok\n\n--- r\nqqqq ok")).contains("qqqq ok")
    );
    assert_refused(&format!("A ::= … | {}", "+- ".repeat(100_000)), "at most 24 symbols");
}

/// The rules that a file adds, as they are printed.
#[track_caller]
fn listed(rules: &str) -> String {
    let ran = with(rules, "rules");
    assert_eq!((ran.status, &*ran.err), (0, ""));
    let added = ran.out.split("\n\n").filter(|item| item.contains("  # ") || item.contains('═'));
    Vec::from_iter(added).join("\n\n")
}

#[test]
fn any_space_is_a_space_and_decomposed_text_is_the_same() {
    use unicode_normalization::UnicodeNormalization;
    for name in ["pairs", "information-flow", "lemmas"] {
        let text = read(format!("examples/rules/{name}.rules"));
        let expected = listed(&text);
        assert!(expected.contains("# added"));
        assert_eq!(listed(&text.replace(' ', "\t")), expected, "{name} in tabs");
        assert_eq!(listed(&text.replace("    ", "\t")), expected, "{name} with tabs for gaps");
        assert_eq!(listed(&text.replace(' ', "\u{a0}")), expected, "{name}, non-breaking");
        assert_eq!(listed(&String::from_iter(text.nfd())), expected, "{name}, decomposed");
    }
    let paper = run("rules --grammar").out + &run("rules").out;
    for (spaces, tabs) in [(" ", "\t"), ("    ", "\t")] {
        assert_eq!(with(&paper.replace(spaces, tabs), "rules").out, run("rules").out);
    }
    assert_refused("value V\tvaleu W\n--- r\nV W ⟶ V", "unknown judgment `valeu`");
}

#[test]
fn a_double_prime_is_two_primes() {
    let rules =
        "judgment A plus A′ is A″    gives A″\n\nA′′ = A‴    A''' = A\n--- r\nA plus B is A″";
    assert!(listed(rules).contains("A plus B is A′′"));
}

#[track_caller]
fn assert_warns(rules: &str, message: &str) {
    with(rules, "rules").says(0, message).says(0, "warning: ").says(0, "my.rules:").says(0, "^");
}

#[test]
fn a_name_that_only_looks_like_the_papers_gets_a_warning() {
    for name in
        ["(proj-blame)", "Proj-Blame", "[PROJ_BLAME]", "proj–blame", "proj-blam", "proj-blame:"]
    {
        for premise in ["G ≠ H", "G clashes H"] {
            let rule = format!("value V    {premise}\n--- {name}\nV⟨G!⟩⟨H?ˡ⟩ ⟶ blame ℓ");
            assert_warns(&format!("judgment G clashes H\n\n{rule}"), "did you mean `proj-blame`?");
        }
    }
    assert_warns("value V\n--- (Beta)\n(λx:A. N) V ⟶ V", "did you mean `β`?");
    assert_warns("M ⟶ N\n=== (Progress)\nM ≠ N", "did you mean `progress`?");
    listed("A ::= … | Fin\n\n--- ∼-fin\nFin ∼ Fin");
}

#[test]
fn two_names_with_one_spelling_in_ascii_are_two_names() {
    let rules = "judgment A ⊑ B\n\n--- ⊑-code-⋆\n(Code T) ⊑ Code⋆\n\n--- ⊑-code⋆\nCode⋆ ⊑ Code⋆";
    assert_eq!(listed(rules).matches("# added").count(), 2);
    assert_eq!(listed(&with(rules, "rules --ascii").out).matches("# added").count(), 2);
    assert_refused("--- ξ-blame\nM ⟶ M\n\n--- xi-blame\nM ⟶ M", "twice");
}

#[test]
fn a_form_that_is_read_in_a_surprising_way_gets_a_warning() {
    for (form, message) in [
        ("n ::= Z | S n", "`S` is read as an object type, and not as a token"),
        ("n ::= Z | S(n)", "write a longer word"),
        ("g ::= Low | H", "`H` is read as a metalanguage type"),
        ("judgment M is a value", "`a` is read as a metalanguage type"),
        ("A ::= … | {A, …}", "no sequences"),
        ("A ::= … | {A, ..., B}", "no sequences"),
        ("A ::= … | μx. A", "add a space: `μ x`"),
        ("A ::= … | tv x | μ x. A    bind x in A", "gives no substitution"),
        ("e ::= x | fun x. e    bind x in e", "gives no substitution"),
        ("Mᶜ ::= … | fix x. M  bind x in M", "after three spaces"),
    ] {
        assert_warns(form, message);
    }
    assert_refused("A ::= … | tv x | μx. A    bind x in A", "add a space: `μ x`");
    listed("n ::= Z | S₁ n\ne ::= cell A Mᶜ | M ; e\nb ::= x => e    bind x in e");
}

#[test]
fn an_equation_that_always_holds_gets_a_warning() {
    assert_warns("M ⟶ N₁    M ⟶ N₂\n=== typo\nN₁ = N₃", "`N₃` occurs nowhere else");
    assert_warns("B₁ = A\n--- typo\nA ∼ B", "`B₁` occurs nowhere else");
    listed("A ∼ B    A = T\n=== tests-a-sort\nB = C → D ∨ B ∼ A");
}

#[test]
fn an_unknown_judgment_is_only_taken_for_one_that_is_near() {
    let own = with("e, v ::= x | app e e\n\ne[x := v] = e′\n=== r\ne = e′", "rules");
    assert!(!own.says(2, "only in the terms of MetaCC").err.contains("did you mean"));
    assert!(!with("--- r\nc : c = A", "rules").says(2, "unknown judgment").err.contains("did you"));
    assert_refused("Γ ⊢ M : A\n--- r\nM ⟶ M", "did you mean `Γ ⊢ᵐ M : A`?");
}

#[test]
fn an_object_type_is_a_meta_type_only_if_the_file_uses_it_as_one() {
    let check = |rules: &str, ty: &str| {
        let files = folder(&[("my.rules", format!("T ::= … | List T\n\n{rules}"))]);
        let request = format!(r#"{{"program":["lam","z",{ty},["unit"]]}}"#);
        run_in(files, "check --calculus my.rules -", request)
    };
    let list = r#"["List _","Int"]"#;
    check("", list).says(2, "List _");
    check("S = List T\n--- r\nCode S ∼ Code T", list).says(2, "List _");
    check("", &format!(r#"["Code",{list}]"#)).says(0, "Code (List Int) → Unit");
    for rules in
        ["--- r\nList T ∼ List T", "constant none : List Int", "Γ ⊢ᵒ M ⇒ T\n--- r\nΓ ⊢ᵐ ≺M≻ : T"]
    {
        check(rules, list).says(0, "List Int");
    }
}

const OPERATORS: &str = "
A ::= … | A × B    right, tighter than →
    | A + B    left, tighter than →, looser than ×
    | A ⊗ B    tighter than →
    | A ⊸ B    right, looser than →
Mᶜ ::= … | M :: N    right
    | let x = M in N    bind x in N

--- cons
Γ ⊢ᶜ M :: N : ⋆

--- let
Γ ⊢ᶜ let x = M in N : ⋆
";

#[test]
fn precedence_decides_what_is_read_and_what_is_printed() {
    for (bare, full) in [
        ("A × B × C ∼ A", "(A × (B × C)) ∼ A"),
        ("(A × B) × C ∼ A", "((A × B) × C) ∼ A"),
        ("A + B + C ∼ A", "((A + B) + C) ∼ A"),
        ("A × B → C × D ∼ A", "((A × B) → (C × D)) ∼ A"),
        ("A × (B → C) ∼ A", "(A × (B → C)) ∼ A"),
        ("A × B + Code T × C ∼ A", "((A × B) + ((Code T) × C)) ∼ A"),
        ("(A ⊗ B) × C ∼ A", "((A ⊗ B) × C) ∼ A"),
        ("A × B ⊸ C → D ∼ A", "((A × B) ⊸ (C → D)) ∼ A"),
        ("L M :: N :: L ⟶ L", "((L M) :: (N :: L)) ⟶ L"),
        ("λx:A. M :: N ⟶ M", "(λx:A. (M :: N)) ⟶ M"),
        ("let x = M in N L :: L ⟶ L", "(let x = M in ((N L) :: L)) ⟶ L"),
        ("let x = M in let y = M in N⟨c⟩ ⟶ M", "(let x = M in (let y = M in (N⟨c⟩))) ⟶ M"),
        ("(let x = M in N) L ⟶ L", "((let x = M in N) L) ⟶ L"),
    ] {
        for written in [bare, full] {
            let listing = listed(&format!("{OPERATORS}\n--- r\n{written}"));
            assert!(listing.lines().any(|line| line.trim() == bare), "{written}: {listing}");
        }
    }
    for unrelated in ["A ⊗ B × C", "A ⊗ B ⊗ C"] {
        assert_refused(&format!("{OPERATORS}\n--- r\n{unrelated} ∼ A"), "two readings");
    }
    assert_warns(&format!("{OPERATORS}\n--- r\nλx:A. let y = M in N L ⟶ L"), "does not reach");
}

#[test]
fn a_bad_precedence_gets_its_line_and_a_caret() {
    for (form, message) in [
        ("A ::= … | A × B    tighter than ;", "no other form of this sort has the token `;`"),
        ("A ::= … | A × B    left, right", "not both"),
        ("A ::= … | A × B    right, tight", "expected `left`"),
        ("A ::= … | A × B    tighter than Code, looser than →", "tighter than itself"),
        ("A ::= … | [A]    left", "needs no precedence"),
        ("Mᶜ ::= … | M ; N    looser than λ", "no form is looser"),
    ] {
        assert_refused(form, message);
    }
}

#[test]
fn left_and_right_are_still_tokens_of_a_file_that_declares_them() {
    let rules =
        "e ::= up |    left | turn e    right\njudgment ok e\n\n--- r\nok (turn left right)";
    assert!(listed(rules).contains("ok turn left right"));
}

#[test]
fn a_file_may_import_others_and_replace_what_they_have() {
    let pairs = read("examples/rules/pairs.rules");
    let slip = "value V    value W\n--- snd\nsnd (V, W) ⟶ V\n";
    let files = folder(&[
        ("lib/pairs.rules", &*pairs),
        ("lib/one.rules", &format!("import \"pairs.rules\"\nremove id\nremove fst\n\n{slip}")),
        ("two.rules", "import \"./lib/../lib/pairs.rules\"\nremove fst\nA ::= … | A × B    right"),
        ("both.rules", "import \"lib/one.rules\"\nimport \"two.rules\"\n\n--- id\nM⟨id a⟩ ⟶ M"),
        ("same.rules", "import \"lib/pairs.rules\""),
        ("paren.rules", &format!("import \"same.rules\"\n{}", slip.replace("- snd", "- (snd)"))),
    ]);
    let rules = |name: &str| run_in(&files, &format!("rules --calculus {name}.rules"), "");
    assert_eq!(rules("same"), rules("lib/pairs"));
    let both = rules("both");
    both.says(0, "snd (V, W) ⟶ V").says(0, "M⟨id a⟩ ⟶ M");
    for gone in ["snd (V, W) ⟶ W", "fst (V, W)", "remove"] {
        assert!(!both.out.contains(gone), "{gone}");
    }
    assert_eq!(with(&both.out, "rules").out, both.out);
    rules("paren").says(0, "added beside the imported rules");

    let verify = "verify --seed 1 --samples 2 --laws cast-insertion --json --calculus same.rules";
    let before = run_in(&files, verify, "").json()["fingerprint"].take();
    std::fs::write(files.path().join("lib/pairs.rules"), pairs.replace("W) ⟶ W", "W) ⟶ V"))
        .unwrap();
    assert_ne!(run_in(&files, verify, "").json()["fingerprint"], before);
}

#[test]
fn a_fault_in_an_import_is_shown_in_the_file_that_has_it() {
    for (imported, message, place) in [
        ("import \"my.rules\"", "cycle", "other.rules:1:9"),
        ("import \"absent.rules\"", "cannot read absent.rules", "other.rules:1:9"),
        ("import absent.rules", "expected `import \"FILE\"`", "other.rules:1:1"),
        ("\n--- r\nM ⟶ N", "nothing binds `N`", "other.rules:3:5"),
        ("--- r\nM ⟶ M\n\n--- r\nM ⟶ M", "twice", "other.rules:4:5"),
    ] {
        let files = folder(&[("my.rules", "import \"other.rules\""), ("other.rules", imported)]);
        run_in(files, "rules --calculus my.rules", "").says(2, message).says(2, place);
    }
    let refusal = metagtlc::calculi::read("text", "import \"Cargo.toml\"").unwrap_err();
    assert!(refusal.to_string().contains("from no file"));
}

#[test]
fn changed_lists_only_what_a_file_has_and_reads_back() {
    for name in ["pairs", "information-flow", "lift", "direct-casts"] {
        let text = read(format!("examples/rules/{name}.rules"));
        let changed = with(&text, "rules --changed").out;
        assert!(!changed.contains('#') && !changed.contains("∼-fun"), "{changed}");
        assert_eq!(with(&changed, "rules").out, with(&text, "rules").out);
    }
}

#[test]
fn latex_has_greek_primes_and_a_grammar() {
    let rules = "τ, σ ::= unit | τ ⊸ σ    right\nM^c ::= ... | fst^l M\njudgment τ ≼ σ\n
        --- refl\nτ₁′ ⊸ σ″ ⊸ τ ≼ τ\n\n--- fst\nΓ ⊢ᶜ fstˡ Mᶜ′ : ⋆\n\nτ ≼ σ\n=== back\nσ ≼ τ";
    let ran = with(rules, "rules --latex --changed");
    assert_eq!(ran.err, "");
    for latex in [
        r"\tau ,\;\sigma  & ::= & \mathsf{unit} \mid  \tau  \multimap  \sigma ",
        r"M^{c} & ::= & \ldots  \mid  \mathsf{fst}^{\ell }\;M",
        r"\tau _{1}^{\prime } \multimap  \sigma ^{\prime \prime } \multimap  \tau ",
        r"M^{c\prime }",
        "fraction={===}",
    ] {
        ran.says(0, latex);
    }
    assert!(!ran.out.contains("Figure") && !ran.out.contains("added"), "{ran}");
    with("A ::= … | ☃", "rules --latex").says(0, "no LaTeX is known for `☃`");
}
