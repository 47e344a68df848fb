//! The machine beside stepping the spec.

use crate::measure::{least, seconds};
use metagtlc::pipeline::Program;
use metagtlc::spec::definition3_2::reduce;
use metagtlc::spec::{Arena, Calculus, Cx, EMPTY, Limits, MetaTerm, Paper, figure9::compile};
use metagtlc::{calculi, machine};

pub fn machine() {
    let church = "two = λf. λx. f (f x)\ntwo two two (two two two (two two (λn:Int. n + 1))) 0";
    let typed = "let twice: (Int → Int) → Int → Int = λf:Int → Int. λx:Int. f (f x) in\n"
        .to_owned()
        + &"twice (".repeat(13)
        + "λn:Int. n + 1"
        + &")".repeat(13)
        + " 0";
    let fibonacci = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\nfib 16";
    let power = "power n x = if n = 0 then ≺1≻ else ≺~x * ~(power (n - 1) x)≻\npower 300 ≺2≻";
    for (name, text) in [
        ("Church numerals", church),
        ("typed iteration", &typed),
        ("Fibonacci", fibonacci),
        ("staged power", power),
    ] {
        let (arena, limits, pipeline) = (Arena::new(), Limits::default(), calculi::pipeline());
        let program = Program::parse(&arena, name, text, Default::default())
            .and_then(|program| program.term())
            .unwrap();
        let mut steps = 0;
        let spec = least(3, || {
            seconds(|| {
                steps = if text.contains("if ") {
                    step(&pipeline, program)
                } else {
                    step(&Paper, program)
                }
            })
        });
        let fast = least(20, || {
            seconds(|| machine::evaluate(&arena, program, u64::MAX, &limits).unwrap())
        });
        assert!(steps >= 10_000, "{name} takes only {steps} steps");
        println!(
            "{name}, {steps} steps: spec {:.1} ms, machine {:.2} ms, {:.0} times",
            1e3 * spec,
            1e3 * fast,
            spec / fast
        );
    }
}

/// Only steps: no reduct is typed.
fn step(calculus: &impl Calculus, program: &MetaTerm) -> u64 {
    let arena = Arena::roomy();
    let cx = Cx::new(&arena, calculus);
    let (_, term) = compile(&cx, EMPTY, program).first().unwrap();
    reduce(&cx, term, u64::MAX, &Limits::default(), &mut ()).unwrap().steps
}
