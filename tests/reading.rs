//! The reader of rule files says what it took, and always ends.

mod common;

use common::{Ran, folder, run_in};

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
