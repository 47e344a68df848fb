//! Every figure of docs/performance.md, as ratios measured in one run: `cargo bench`.
//!
//! Name parts to run only those: `cargo bench -- haskell machine`.

use metagtlc::generator::{Settings, Unstructured, bytes, program};
use metagtlc::pipeline::Program;
use metagtlc::spec::definition3_2::{Step, Watcher, reduce};
use metagtlc::spec::{Arena, Calculus, Cx, EMPTY, Limits, MetaTerm, Node, Paper, figure9::compile};
use metagtlc::{calculi, machine, on_large_stack};
use serde_json::Value;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

const METAGTLC: &str = env!("CARGO_BIN_EXE_metagtlc");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const PARTS: [(&str, fn()); 7] = [
    ("haskell", haskell),
    ("redex", redex),
    ("generator", generator),
    ("machine", machine),
    ("threads", threads),
    ("size", size),
    ("memory", memory),
];

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for name in &wanted {
        assert!(
            PARTS.iter().any(|part| part.0 == name),
            "choose from {:?}",
            PARTS.map(|part| part.0)
        );
    }
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("== {name}");
            on_large_stack(part);
        }
    }
}

fn output(program: &str, arguments: &[&str]) -> String {
    let output =
        Command::new(program).args(arguments).stderr(Stdio::inherit()).output().expect(program);
    assert!(output.status.success(), "{program} {arguments:?} failed");
    String::from_utf8(output.stdout).unwrap()
}

fn json(program: &str, arguments: &[&str]) -> Value {
    serde_json::from_str(&output(program, arguments)).unwrap()
}

fn verify(options: &str) -> Value {
    json(
        METAGTLC,
        &["verify", "--json", "--seed", "1"]
            .into_iter()
            .chain(options.split(' '))
            .collect::<Vec<_>>(),
    )
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap()
}

/// The least of several measurements, since noise only adds.
fn least(times: usize, mut measure: impl FnMut() -> f64) -> f64 {
    (0..times).map(|_| measure()).fold(f64::INFINITY, f64::min)
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// Builds the peers, and answers the path of one.
fn peer(name: &str) -> String {
    output("benches/peers/build", &[&format!("{SCRATCH}/peers")]);
    format!("{SCRATCH}/peers/{name}")
}

/// Runs a peer and `verify --corpus` on the conformance file, and on the first programs of `generate`.
fn beside(program: &str, arguments: &[&str], generated: usize, times: usize) {
    let corpora = [
        ("conformance", fs::read_to_string("tests/conformance/generated.jsonl").unwrap(), 1000),
        (
            "generated",
            output(METAGTLC, &["generate", "--seed", "1", "--samples", "20000"]),
            generated,
        ),
    ];
    for (name, lines, count) in corpora {
        let (path, mut steps) = (format!("{SCRATCH}/{name}.jsonl"), Vec::new());
        fs::write(&path, lines.split_inclusive('\n').take(count).collect::<String>()).unwrap();
        let mut time = |report: Value, key| {
            assert!(report["violations"] == 0 || report["violations"] == Value::Array(vec![]));
            steps.push(number(&report, "steps"));
            number(&report, key)
        };
        let theirs = least(times, || {
            time(json(program, &[arguments, &["verify", &path]].concat()), "seconds")
        });
        let ours = least(times, || {
            time(
                json(METAGTLC, &["verify", "--json", "--threads", "1", "--corpus", &path]),
                "check_seconds",
            )
        });
        assert!(steps.iter().all(|n| *n == steps[0]), "the step counts differ: {steps:?}");
        println!(
            "{count} {name} programs, {} steps: peer {theirs:.3} s, metagtlc {ours:.4} s, {:.1} times",
            steps[0],
            theirs / ours
        );
    }
}

fn haskell() {
    beside(&peer("model"), &[], 20_000, 3);
}

/// Redex would take days over all the generated programs.
fn redex() {
    let model = peer("model.rkt");
    beside("racket", &[&model], 20, 1);
    for line in output("racket", &[&model, "generate", "200"]).lines() {
        println!("Redex's generator: {line}");
    }
}

fn sample<'a>(arena: &'a Arena, index: u64, settings: &Settings) -> &'a MetaTerm<'a> {
    program(arena, &mut Unstructured::new(&bytes(1, index, settings)), settings)
}

fn generator() {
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

fn machine() {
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

fn threads() {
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

fn size() {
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
fn memory() {
    let [few, many] = ["1000000", "10000000"].map(|samples| {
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
