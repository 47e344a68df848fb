//! Proxies and casts do not pile up.

use super::{Options, execute};
use crate::pipeline::Program;
use crate::spec::{Arena, Limits};

/// The result of a program with `ROUNDS` in its text, and the most memory that the machine held.
fn run(text: &str, rounds: u64) -> (String, usize) {
    let (arena, text) = (Arena::new(), text.replace("ROUNDS", &rounds.to_string()));
    let program =
        Program::parse(&arena, "test", &text, Default::default()).unwrap().term().unwrap();
    let options =
        Options { fuel: u64::MAX, limits: &Limits::default(), typed: true, seek_loop: false };
    let run = execute(&arena, program, options).unwrap();
    (run.end.outcome().to_string(), run.peak_bytes)
}

fn assert_constant_space(text: &str, result: &str) {
    let ((_, few), (outcome, many)) = (run(text, 10_000), run(text, 1_000_000));
    assert_eq!(outcome, result);
    assert!(many < few + few / 10 && many < 1 << 20, "{few} bytes grew to {many}");
}

#[test]
fn a_function_goes_through_star_and_back_in_constant_space() {
    let text = "bounce : Int -> (Int -> Int) -> Int
bounce n f = if n = 0 then f 20 else bounce (n - 1) ((f : ⋆) : Int -> Int)
bounce ROUNDS (λx:Int. x + 1)";
    assert_constant_space(text, "21");
}

#[test]
fn a_cast_on_each_result_does_not_spoil_a_tail_call() {
    let text = "even : Int -> ⋆
even n = if n = 0 then true else odd (n - 1)
odd : Int -> Bool
odd n = if n = 0 then false else even (n - 1)
even ROUNDS";
    assert_constant_space(text, "true");
}

#[test]
fn the_measure_sees_a_stack_that_grows() {
    let text = "sum n = if n = 0 then 0 else 1 + sum (n - 1)\nsum ROUNDS";
    let ((_, few), (outcome, many)) = (run(text, 10_000), run(text, 100_000));
    assert_eq!(outcome, "100000");
    assert!(many > 5 * few);
}
