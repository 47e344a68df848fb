//! How time and memory grow with the threads, the terms and the samples.

use crate::measure::{METAGTLC, in_turn, least, number, seconds, verify};
use metagtlc::generator::{Settings, Unstructured, bytes, program};
use metagtlc::laws::{Law, Options, check};
use metagtlc::pipeline::Program;
use metagtlc::spec::definition3_2::{Step, Watcher, reduce};
use metagtlc::spec::{Arena, Calculus, Cx, EMPTY, Limits, MetaTerm, Node, Paper, figure9::compile};
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

fn sample<'a>(arena: &'a Arena, index: u64, settings: &Settings) -> &'a MetaTerm<'a> {
    program(arena, &mut Unstructured::new(&bytes(1, index, settings)), settings)
}

pub fn generator() {
    let (mut arena, mut nodes, settings) = (Arena::new(), 0, Settings::default());
    let time = seconds(|| {
        for index in 0..100_000 {
            arena.reset();
            nodes += Node::from(sample(&arena, index, &settings)).size();
        }
    });
    let run = verify("--samples 100000 --threads 1");
    println!(
        "{:.0} programs a second, with {} nodes and {:.0} steps on average",
        1e5 / time,
        nodes / 100_000,
        number(&run, "steps") / 1e5
    );
    println!(
        "all but checking is {:.0}% of a run",
        100.0 - 100.0 * number(&run, "check_seconds") / number(&run, "seconds")
    );
}

/// The same loop inside so many calls that wait for it, with every lemma checked at each step.
pub fn depth() {
    let time_of_a_step = |frames: usize| {
        let church =
            "(λtwo. two two two (two two two (two two (λn:Int. n + 1))) 0) (λf. λx. f (f x))";
        let text = format!("{}{church}{}", "1 + (".repeat(frames), ")".repeat(frames));
        let arena = Arena::roomy();
        let program = Program::parse(&arena, "depth", &text, Default::default());
        let program = program.and_then(|program| program.term()).unwrap();
        let mut options = Options::default();
        options.fuel = 10_000;
        let time = seconds(|| {
            let verdict = check(&Cx::new(&arena, &Paper), program.into(), &options);
            assert_eq!(verdict.checks(Law::Preservation), options.fuel);
        });
        1e6 * time / options.fuel as f64
    };
    let [shallow, deep] = in_turn(20, || [10, 1000].map(time_of_a_step));
    println!(
        "a step: {shallow:.2} µs under 10 frames, {deep:.2} µs under 1,000, {:.1} times",
        deep / shallow
    );
}

pub fn threads() {
    let [one, two] = [1, 2].map(|threads| {
        least(3, || number(&verify(&format!("--samples 100000 --threads {threads}")), "seconds"))
    });
    println!(
        "samples a second: {:.0} on one thread, {:.0} on two, {:.2} times",
        1e5 / one,
        1e5 / two,
        one / two
    );
}

/// Adds up the nodes of every reduct.
struct Sizes(usize, usize);

impl<'a> Watcher<'a> for Sizes {
    fn stepped<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, step: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        *self = Sizes(self.0 + Node::from(step.to).size(), self.1 + 1);
        ControlFlow::Continue(())
    }
}

pub fn size() {
    let [small, large] = [(100, 50_000), (1000, 3000)].map(|(size, samples)| {
        let (run, mut sizes, mut limits) = (
            verify(&format!("--size {size} --samples {samples} --threads 1")),
            Sizes(0, 0),
            Limits::default(),
        );
        limits.size = 500 * size;
        for index in 0..samples / 10 {
            let arena = Arena::new();
            let (cx, program) = (
                Cx::new(&arena, &Paper),
                sample(&arena, index, &Settings::default().with_size(size)),
            );
            reduce(
                &cx,
                compile(&cx, EMPTY, program).first().unwrap().1,
                10 * size as u64,
                &limits,
                &mut sizes,
            )
            .ok();
        }
        let (time, nodes) = (
            1e6 * number(&run, "check_seconds") / number(&run, "steps"),
            sizes.0 as f64 / sizes.1 as f64,
        );
        println!("--size {size}: {time:.2} µs a step, {nodes:.0} nodes a reduct");
        (time, nodes)
    });
    println!(
        "a step takes {:.1} times as long, on terms {:.1} times as large",
        large.0 / small.0,
        large.1 / small.1
    );
}

/// The peak resident memory, as Linux reports it.
pub fn memory() {
    let [few, many] = ["100000", "1000000"].map(|samples| {
        let mut child = Command::new(METAGTLC)
            .args(["verify", "--seed", "1", "--samples", samples])
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let mut peak = f64::NAN;
        while child.try_wait().unwrap().is_none() {
            let status =
                fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes = status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1);
            peak = kilobytes.map_or(peak, |kilobytes| kilobytes.parse::<f64>().unwrap() / 1000.0);
            thread::sleep(Duration::from_millis(100));
        }
        assert!(child.wait().unwrap().success());
        println!("{samples} samples: {peak:.1} MB");
        peak
    });
    println!("{:.2} times", many / few);
}
