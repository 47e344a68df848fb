//! How soon `conform` finds each seeded bug of an optimizing implementation, over some seeds.
//!
//! `cargo bench --bench seeded [-- NAME…]`, where a name is a bug or one of the groups `thresholds`,
//! `passes`, `mixed` and `held-back`. With the word `survey`, one run tries all of them and nothing
//! is shrunk, which is far quicker; `deep` makes that a deep run. With `five`, sets of five are run
//! at once. `SEEDS` in the environment is the number of seeds, which is 10 unless set, and `SAMPLES`
//! cuts the runs short. With `REPORTS`, it also counts the runs that report one bug more than once.

mod bugs;
mod code;
mod coercions;
mod compile;
mod ir;
mod memory;
mod numbers;
mod optimize;
mod passes;
mod run;
mod survey;
mod types;

use bugs::Bug;
use ir::Value;
use memory::Memory;
use metagtlc::campaign::Monitor;
use metagtlc::conform::{Conform, Implementation, Report};
use metagtlc::spec::{Arena, Constant, Integer, MetaTerm, Node};
use metagtlc::wire::{Outcome, Reply, Request};
use rayon::prelude::*;
use run::Machine;

/// The programs of a run with no `--samples`, without `--deep` and with it.
const SAMPLES: u64 = 25_000;
const DEEP_SAMPLES: u64 = 100_000;

/// The result of a program under a bug, and the calls that it made.
fn run<'a>(
    bug: Bug,
    memory: &mut Memory,
    arena: &'a Arena,
    program: &'a MetaTerm<'a>,
    fuel: u64,
) -> (Outcome<'a>, u64) {
    let Some((term, _)) = compile::Compiler::new(bug, arena, memory).meta(program) else {
        return (Outcome::IllTyped, 0);
    };
    let (term, fuel) = (optimize::optimize(bug, arena, &term, false), fuel.min(5_000_000));
    let mut machine = Machine { bug, fuel, frames: 0, binders: 0, serial: 0 };
    let constant = |k| Outcome::Const(arena.alloc(k));
    let result = match machine.eval(&term, &Vec::new()) {
        Ok(Value::Int(n)) => constant(Constant::Int(Integer::new(arena, &n.big()))),
        Ok(Value::Nat(n)) => constant(Constant::Nat(Integer::new(arena, &n.big()))),
        Ok(Value::Bool(b)) => constant(Constant::Bool(b)),
        Ok(Value::Unit) => constant(Constant::Unit),
        Ok(Value::Code(code, ..)) => {
            Outcome::Code(code::Printer { bug, arena, binders: Vec::new(), nodes: 0 }.named(&code))
        }
        Ok(_) => Outcome::Function,
        Err(end) => end,
    };
    (result, fuel - machine.fuel)
}

/// The implementation, with one bug.
struct Seeded {
    bug: Bug,
    memory: Memory,
}

impl Seeded {
    fn new(bug: Bug) -> Self {
        Seeded { bug, memory: Memory::default() }
    }
}

impl Implementation for Seeded {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let key = memory::program_key(self.bug, program, fuel);
        if let Some(line) = key.as_ref().and_then(|key| self.memory.replies.get(key)) {
            return Reply::read(arena, line).unwrap();
        }
        let reply = Reply::from(run(self.bug, &mut self.memory, arena, program, fuel).0);
        if let Some(key) = key {
            self.memory.replies.insert(key, reply.line(&"0".into()));
        }
        reply
    }
}

/// Answers requests on standard input.
fn serve(bug: Bug) {
    let mut seeded = Seeded::new(bug);
    for line in std::io::stdin().lines() {
        let arena = Arena::new();
        let Request { id, program, fuel, .. } = Request::read(&arena, &line.unwrap()).unwrap();
        println!("{}", seeded.evaluate(&arena, program, fuel).line(&id));
    }
}

/// A bug with a memory is tested in a process, since only that can be started afresh.
fn test_on(bug: Bug, test: &Conform) -> Report {
    if !bug.remembers() {
        return test.run(&mut Seeded::new(bug));
    }
    let this = std::env::current_exe().unwrap();
    let command = [this.into(), "serve".into(), format!("{bug:?}").into()];
    test.run_command(&command, &Monitor::default()).unwrap()
}

fn setting(name: &str) -> Option<u64> {
    Some(std::env::var(name).ok()?.parse().expect("a number"))
}

fn default_test(seed: u64, deep: bool) -> Conform {
    let mut test =
        Conform::new(setting("SAMPLES").unwrap_or(if deep { DEEP_SAMPLES } else { SAMPLES }));
    test.seed = seed;
    test.deep = deep;
    test
}

/// Several bugs at once. It goes wrong as the first of them that matters does.
struct Several<'b>(&'b [Bug]);

impl Implementation for Several<'_> {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let memory = &mut Memory::default();
        let (right, calls) = run(Bug::Sound, memory, arena, program, fuel);
        // Some bugs loop, and nothing can interrupt that.
        let mut results = self
            .0
            .iter()
            .map(|bug| run(*bug, memory, arena, program, fuel.min(1000 + 2 * calls)).0);
        results.find(|result| *result != right).unwrap_or(right).into()
    }
}

/// Runs sets of five bugs at once, and counts the reports and the bugs that have one.
fn five_at_once(bugs: &[Bug], seed: u64) {
    let all = bugs.iter().copied().filter(|bug| !bug.remembers());
    let count = all.clone().count() / 5;
    let sets = (0..count)
        .into_par_iter()
        .map(|first| Vec::from_iter(all.clone().skip(first).step_by(count).take(5)));
    let counts = sets.map(|set| {
        let mut test = Conform::new(setting("SAMPLES").unwrap_or(5000));
        (test.seed, test.keep_going) = (seed, true);
        let (report, arena) = (test.run(&mut Several(&set)), Arena::new());
        let witnesses =
            report.disagreements.iter().map(|found| Request::read(&arena, &found.request).unwrap());
        let witnesses = Vec::from_iter(witnesses);
        let shows = |bug: Bug, it: &Request| {
            let [right, given] = [&[][..], &[bug]]
                .map(|set| Several(set).evaluate(&arena, it.program, it.fuel).result);
            given != right
        };
        let (shown, missed): (Vec<Bug>, Vec<Bug>) =
            set.iter().partition(|bug| witnesses.iter().any(|it| shows(**bug, it)));
        println!(
            "{} reports in {:.0} s, of {shown:?} and not {missed:?}",
            witnesses.len(),
            report.seconds
        );
        [set.len(), shown.len(), witnesses.len()]
    });
    let [bugs, shown, reports] = counts.reduce(|| [0; 3], |a, b| [0, 1, 2].map(|n| a[n] + b[n]));
    println!("Of {bugs} bugs, five at once, {shown} are among the {reports} reports.");
}

/// The sample at which a default run first disagrees, and the nodes of its witness and history.
fn find(bug: Bug, seed: u64, deep: bool) -> Option<(u64, usize)> {
    let mut test = default_test(seed, deep);
    test.first_only = true;
    let found = test_on(bug, &test).disagreements.into_iter().next()?;
    let nodes =
        |line: &String| Node::from(Request::read(&Arena::new(), line).unwrap().program).size();
    Some((found.sample, found.nodes + found.history.iter().map(nodes).sum::<usize>()))
}

/// The reports of a short run, without `keep_going` and with it. There should be one.
fn reports(bug: Bug, seed: u64) -> [usize; 2] {
    [false, true].map(|keep_going| {
        let mut test = Conform::new(2000);
        (test.seed, test.keep_going) = (seed, keep_going);
        test_on(bug, &test).disagreements.len()
    })
}

fn median<T: Ord + ToString>(values: impl Iterator<Item = T>) -> String {
    let mut values: Vec<_> = values.collect();
    values.sort();
    values.get(values.len() / 2).map_or("-".into(), T::to_string)
}

fn main() {
    let names: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds = setting("SEEDS").unwrap_or(10);
    let has = |word: &str| names.iter().any(|name| name == word);
    let is_named = |bug: &Bug| has(&format!("{bug:?}")) || has(bug.group());
    let is_any_named = bugs::ALL.iter().any(|(bug, _)| is_named(bug));
    let chosen = Vec::from_iter(bugs::ALL.iter().filter(|(bug, _)| !is_any_named || is_named(bug)));
    let bugs = Vec::from_iter(chosen.iter().map(|(bug, _)| *bug));
    if has("serve") {
        return metagtlc::on_large_stack(|| serve(bugs[0]));
    } else if has("five") {
        return (1..=seeds).for_each(|seed| five_at_once(&bugs, seed));
    } else if has("survey") {
        return survey::survey(&bugs, seeds, has("deep"));
    }
    if names.is_empty() {
        for (bug, deep) in [(Bug::Sound, false), (Bug::SoundComposing, false), (Bug::Sound, true)] {
            let report = test_on(bug, &default_test(0, deep));
            assert!(report.passed(), "{report}");
            let flag = if deep { " with --deep" } else { "" };
            println!("{bug:?} passes{flag} in {:.1} s.", report.seconds);
        }
    }
    println!(
        "{:<16} {:>5} {:>7} {:>7} {:>6} {:>5}",
        "bug", "found", "median", "worst", "nodes", "deep"
    );
    let mut counts = Vec::new();
    let (mut runs, mut soon, mut at_all, mut with_deep) = (0, 0, 0, 0);
    for (bug, story) in chosen {
        let seeds = (1..=seeds).into_par_iter();
        if std::env::var_os("REPORTS").is_some() {
            counts.par_extend(seeds.clone().map(|seed| reports(*bug, seed)));
        }
        let results: Vec<_> = seeds
            .map(|seed| find(*bug, seed, false).ok_or_else(|| find(*bug, seed, true)))
            .collect();
        let found: Vec<_> = results.iter().flatten().collect();
        let deep = results.iter().filter(|result| matches!(result, Err(Some(_)))).count();
        let samples = || found.iter().map(|(sample, _)| *sample);
        let worst = median(samples().max().into_iter());
        let nodes = median(
            results
                .iter()
                .filter_map(|result| result.map_or_else(|deep| deep, Some))
                .map(|(_, nodes)| nodes),
        );
        println!(
            "{:<16} {:>5} {:>7} {worst:>7} {nodes:>6} {deep:>5}  {story}",
            format!("{bug:?}"),
            found.len(),
            median(samples())
        );
        runs += results.len();
        soon += samples().filter(|sample| *sample <= 2000).count();
        at_all += found.len();
        with_deep += found.len() + deep;
    }
    for (n, flag) in
        ["", " and --keep-going"].into_iter().enumerate().filter(|_| !counts.is_empty())
    {
        let [some, several] =
            [0, 1].map(|least| counts.iter().filter(|count| count[n] > least).count());
        println!("Of {some} short runs with a report{flag}, {several} have more than one.");
    }
    let [soon, at_all, with_deep] =
        [soon, at_all, with_deep].map(|n| 100.0 * n as f64 / runs as f64);
    println!(
        "Of {runs} runs: {soon:.1}% within 2,000 programs, {at_all:.1}% by default, {with_deep:.1}% with --deep for the rest."
    );
}
