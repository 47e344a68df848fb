//! Programs as text, in the syntax of a calculus.

mod common;

use common::{Ran, feed, folder, read, run, run_in};

const PAIRS: &str = "--calculus examples/rules/pairs.rules";
const LISTS: &str = "--calculus tests/rules/lists.rules";

fn on(calculus: &str, command: &str, program: &str) -> Ran {
    feed(&format!("{command} {calculus} -"), program)
}

#[track_caller]
fn assert_gives(calculus: &str, program: &str, result: &str) {
    assert_eq!(on(calculus, "run", program).says(0, "").out.trim_end(), result, "{program}");
}

#[test]
fn each_command_reads_a_program_with_added_forms() {
    let program = "let p = (1, true) in snd p";
    assert_gives(PAIRS, program, "true");
    assert_eq!(on(PAIRS, "check", program).says(0, "").out, "Bool\n");
    on(PAIRS, "compile", program).says(0, program);
    on(PAIRS, "trace", program).says(0, "2. snd");
}

#[test]
fn comments_literals_and_operators_are_those_of_the_language() {
    for (program, result) in [
        ("-- a pair\nlet p = (2, /* 3 */ 4) in\nfst p + snd p * 10 - 1", "41"),
        ("(-3 * -(1 + 1), suc 2n)", "(6, 3n)"),
        ("(not 1 < 2, 100000000000000000000 - 1)", "(false, 99999999999999999999)"),
        ("((2 > 1, 2 <= 1), ((2 >= 2, 2 == 3), 2 != 3))", "((true, false), ((true, false), true))"),
        ("let `a b` = (+) 1 in snd ((), `a b` 2)", "3"),
        (
            "(\\p:Int times (* -> ?). 1, [| 1 + 2 : Int |])",
            "(λp:Int × (⋆ → ⋆). 1, ≺(+) 1 2 : Int≻)",
        ),
        ("let f = λx. x in fst ((f 1 : Int), ())", "1"),
        ("let c = fst (≺2≻, ()) in ≺~c * ~(fst (c, c))≻", "2 * 2"),
    ] {
        assert_gives(LISTS, program, result);
    }
}

#[test]
fn lists_recursion_and_exceptions_read_as_they_would_in_ml() {
    let sum = "let sum = fix f:List Int -> Int. λl:List Int.
          case l of nil => 0 or h t => h + f t
        in sum (1 :: 2 :: fst (3, ()) :: nil Int)";
    assert_gives(LISTS, sum, "6");
    let factorial = "(fix f:Int → Int. λn:Int. if n = 0 then 1 else n * f (n - 1)) 5";
    assert_gives(LISTS, factorial, "120");
    assert_gives(LISTS, "try raise Int with 1 + 2", "3");
    on(LISTS, "check", "λp:Int × Bool × List Int → Int. 1")
        .says(0, "(Int × Bool × List Int → Int) → Int");
}

#[test]
fn blame_points_at_a_line_and_a_column() {
    on(PAIRS, "run", "let f = λx. (x, x) in\n  (1, fst (fst (f 2)))").says(1, "<stdin>:2:7");
    on(PAIRS, "trace", "snd (1 : ⋆)").says(1, "<stdin>:1:1");
    on(PAIRS, "run", "(fst¹ (1, 2), snd⁷ (3 : ⋆))").says(1, "blame 7").says(1, "<stdin>:1:15");
}

#[test]
fn a_mistake_has_its_place() {
    for (program, message, place) in [
        ("let p = (1, true in snd p", "expected `)`", "1:18"),
        ("(1, 2 +)", "expected a metaterm", "1:8"),
        ("λp:Int × Int × Int. fst p", "two readings", "1:14"),
        ("(λx. x) fst (1, 2)", "in parentheses", "1:9"),
        ("(1, if true then 1 else 2)", "found `if`", "1:5"),
        ("fst⁰ (1, 2)", "a label is a number", "1:4"),
        ("(1, 2) /* open", "never closed", "1:8"),
    ] {
        on(PAIRS, "check", program).says(1, message).says(1, &format!("<stdin>:{place}"));
    }
}

#[test]
fn a_program_of_the_language_keeps_its_meaning() {
    assert_eq!(on(PAIRS, "check", "let x = 1 in x").says(0, "end the program with `;`").out, "⋆\n");
    assert_eq!(on(PAIRS, "check", "let x = 1 in x;").says(0, "").out, "Int\n");
    assert_gives(PAIRS, "fst : Int -> Int\nfst x = x + 1\nfst 1", "2");
    on(PAIRS, "check", "f x = x +\n").says(1, "expected an expression");
    on(PAIRS, "check", "p = (1, 2)\nfst p").says(1, "has none of the calculus's own forms");
}

#[test]
fn a_record_is_no_wire_request_and_a_declared_if_is_the_calculuss() {
    let records = "--calculus tests/rules/notations.rules";
    on(records, "check", "{a = 1 + 2, b = true, end}.a").says(1, "(((+) 1)¹ 2)²");
    on(LISTS, "compile", "if true then 1 else 2").says(0, "if true then 1 else 2");
    assert_gives(PAIRS, "if true then 1 else 2", "1");
}

#[test]
fn a_counterexample_can_be_pasted_back() {
    for (right, wrong) in
        [("(V⟨c⟩, W⟨d⟩)", "(V⟨c⟩, W)"), ("(let x = V in N) ⟶ M", "(let x = V in N) ⟶ V")]
    {
        let files =
            folder(&[("my.rules", read("examples/rules/pairs.rules").replace(right, wrong))]);
        let with = |command: &str, input: &str| {
            run_in(&files, &format!("{command} --calculus my.rules"), input)
        };
        let verify = "verify --seed 1 --samples 3000 --fail-fast --json --laws preservation";
        let found = with(verify, "").says(1, "").json()["violations"][0].take();
        let [text, request] = ["text", "request"].map(|key| found[key].as_str().unwrap());
        let derivation = |input| with("check --derivation -", input).says(0, "⊢ᵐ").out.clone();
        assert_eq!(derivation(text), derivation(request), "{text}");
    }
}

#[test]
fn long_and_deep_programs_are_read() {
    let tree = (0..12).fold("1".to_owned(), |half, _| format!("({half}, {half})"));
    assert_gives(PAIRS, &format!("snd ({tree}, 7)"), "7");
    on(LISTS, "check", &format!("{}nil Int", "1 :: ".repeat(1000))).says(0, "List Int");
    assert_gives(PAIRS, &format!("{}1, 2{}", "(".repeat(5000), ")".repeat(5000)), "(1, 2)");
    on(PAIRS, "check", &format!("{}(1, 2)", "fst ".repeat(50_000))).says(2, "nested deeper");
    on(PAIRS, "check", &format!("(1, 2) {}", "+ 1 ".repeat(50_000))).says(2, "nested deeper");
    run(&format!("check {PAIRS} absent.mg")).says(2, "cannot read absent.mg");
}
