//! How soon `conform` finds each seeded bug of an optimizing implementation, over some seeds.
//!
//! `cargo bench --bench seeded [-- NAME…]`, where a name is a bug or one of the groups `thresholds`,
//! `passes`, `mixed` and `held-back`. With the word `survey`, one run tries all of them and nothing
//! is shrunk, which is far quicker; `deep` makes that a deep run. With `one` or `five`, so many bugs
//! at once are run with `keep_going`, and the reports of each are counted. `SEEDS` in the environment
//! is the number of seeds, which is 10 unless set, and `SAMPLES` cuts the runs short.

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
const SAMPLES: u64 = 20_000;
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

impl Several<'_> {
    /// The result, and the bug that made it wrong.
    fn run<'a>(
        &self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> (Outcome<'a>, Bug) {
        let memory = &mut Memory::default();
        let (right, calls) = run(Bug::Sound, memory, arena, program, fuel);
        for &bug in self.0 {
            // Some bugs loop, and nothing can interrupt that.
            let (given, _) = run(bug, memory, arena, program, fuel.min(1000 + 2 * calls));
            if !right.agrees_with(given) {
                return (given, bug);
            }
        }
        (right, Bug::Sound)
    }
}

impl Implementation for Several<'_> {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let (result, _) = self.run(arena, program, fuel);
        result.into()
    }
}

/// Runs sets of so many bugs at once, and counts the reports of each bug.
fn at_once(size: usize, bugs: &[Bug], seed: u64) {
    let all = Vec::from_iter(bugs.iter().copied().filter(|bug| !bug.remembers()));
    let sets = all.len() / size;
    let one_run = |first| {
        let set = Vec::from_iter(all.iter().copied().skip(first).step_by(sets).take(size));
        let mut test = Conform::new(setting("SAMPLES").unwrap_or(5000));
        test.seed = seed;
        test.keep_going = true;
        let report = test.run(&mut Several(&set));
        let culprits = Vec::from_iter(report.disagreements.iter().map(|found| {
            let arena = Arena::new();
            let Request { program, fuel, .. } = Request::read(&arena, &found.request).unwrap();
            let (_, culprit) = Several(&set).run(&arena, program, fuel);
            culprit
        }));
        println!("{set:?}: in {:.0} s, reports of {culprits:?}", report.seconds);
        Vec::from_iter(set.iter().map(|bug| culprits.iter().filter(|it| *it == bug).count()))
    };
    let reports: Vec<usize> = (0..sets).into_par_iter().flat_map(one_run).collect();
    let with = |count| reports.iter().filter(|it| **it == count).count();
    let several = reports.len() - with(0) - with(1);
    println!(
        "Of {} bugs, {} have no report, {} have one and {several} have more.",
        reports.len(),
        with(0),
        with(1)
    );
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
    } else if has("one") || has("five") {
        let size = if has("one") { 1 } else { 5 };
        return (1..=seeds).for_each(|seed| at_once(size, &bugs, seed));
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
    let (mut runs, mut soon, mut at_all, mut with_deep) = (0, 0, 0, 0);
    for (bug, story) in chosen {
        let seeds = (1..=seeds).into_par_iter();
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
    let [soon, at_all, with_deep] =
        [soon, at_all, with_deep].map(|n| 100.0 * n as f64 / runs as f64);
    println!(
        "Of {runs} runs: {soon:.1}% within 2,000 programs, {at_all:.1}% by default, {with_deep:.1}% with --deep for the rest."
    );
}
