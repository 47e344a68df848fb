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
fn declarations_have_limits() {
    let constants = String::from_iter((0..2001).map(|n| format!("constant key{n} : Int\n")));
    assert_refused(&constants, "at most 2000 base types and constants");
    assert_refused(&format!("{}::= one", "e, ".repeat(65)), "of 64 letters");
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
