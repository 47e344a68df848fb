//! How soon `conform` finds each seeded bug of an optimizing implementation, over some seeds.
//!
//! `cargo bench --bench seeded [-- NAME…]`, where a name is a bug, `thresholds`, `passes` or `held-back`.
//! The name `five` runs sets of five bugs at once.
//! `SEEDS` in the environment is the number of seeds, which is 10 unless set. With `REPORTS`, it
//! also counts the runs that report one bug more than once.

mod bugs;
mod code;
mod compile;
mod ir;
mod numbers;
mod optimize;
mod passes;
mod run;
mod types;

use bugs::Bug;
use ir::Value;
use metagtlc::conform::{Conform, Implementation};
use metagtlc::spec::{Arena, Constant, Integer, MetaTerm};
use metagtlc::wire::{Outcome, Reply, Request};
use rayon::prelude::*;
use run::Machine;

/// The result of a program under a bug, and the calls that it made.
fn run<'a>(bug: Bug, arena: &'a Arena, program: &'a MetaTerm<'a>, fuel: u64) -> (Outcome<'a>, u64) {
    let Some((term, _)) = compile::Compiler::new(bug, arena).meta(program) else {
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

impl Implementation for Bug {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        run(*self, arena, program, fuel).0.into()
    }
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
        let (right, calls) = run(Bug::Sound, arena, program, fuel);
        // Some bugs loop, and nothing can interrupt that.
        let mut results =
            self.0.iter().map(|bug| run(*bug, arena, program, fuel.min(1000 + 2 * calls)).0);
        results.find(|result| *result != right).unwrap_or(right).into()
    }
}

/// Runs sets of five bugs at once, and counts the reports and the bugs that have one.
fn five_at_once(seed: u64) {
    let all = bugs::ALL.iter().map(|(bug, _)| *bug).filter(|bug| bug.group() == "passes");
    let sets = (0..7)
        .into_par_iter()
        .map(|first| Vec::from_iter(all.clone().skip(first).step_by(7).take(5)));
    let counts = sets.map(|set| {
        let mut test = Conform::new(5000);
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

/// The sample at which a default run first disagrees, and the size of its witness.
fn find(mut bug: Bug, seed: u64, deep: bool) -> Option<(u64, usize)> {
    let mut test = Conform::new(20_000);
    (test.seed, test.deep, test.first_only) = (seed, deep, true);
    test.run(&mut bug).disagreements.first().map(|found| (found.sample, found.nodes))
}

/// The reports of a short run, without `keep_going` and with it. There should be one.
fn reports(mut bug: Bug, seed: u64) -> [usize; 2] {
    [false, true].map(|keep_going| {
        let mut test = Conform::new(2000);
        (test.seed, test.keep_going) = (seed, keep_going);
        test.run(&mut bug).disagreements.len()
    })
}

fn median<T: Ord + ToString>(values: impl Iterator<Item = T>) -> String {
    let mut values: Vec<_> = values.collect();
    values.sort();
    values.get(values.len() / 2).map_or("-".into(), T::to_string)
}

fn main() {
    let names: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds: u64 = std::env::var("SEEDS").map_or(10, |text| text.parse().expect("a number"));
    if names == ["five"] {
        return (1..=seeds).for_each(five_at_once);
    }
    for deep in [false, true].into_iter().filter(|_| names.is_empty()) {
        let mut test = Conform::new(20_000);
        test.deep = deep;
        let report = test.run(&mut Bug::Sound);
        assert!(report.passed(), "{report}");
        println!(
            "With no bug{}, it passes in {:.1} s.",
            if deep { " and --deep" } else { "" },
            report.seconds
        );
    }
    println!(
        "{:<14} {:>5} {:>7} {:>7} {:>6} {:>5}",
        "bug", "found", "median", "worst", "nodes", "deep"
    );
    let mut counts = Vec::new();
    let (mut runs, mut soon, mut at_all, mut with_deep) = (0, 0, 0, 0);
    for (bug, story) in bugs::ALL.iter().filter(|(bug, _)| {
        names.is_empty()
            || names.iter().any(|name| *name == format!("{bug:?}") || name == bug.group())
    }) {
        // A deep run only stretches further.
        let needs_size = bug.group() == "thresholds";
        let seeds = (1..=seeds).into_par_iter();
        if std::env::var_os("REPORTS").is_some() {
            counts.par_extend(seeds.clone().map(|seed| reports(*bug, seed)));
        }
        let results: Vec<_> = seeds
            .map(|seed| {
                find(*bug, seed, false).ok_or_else(|| needs_size.then(|| find(*bug, seed, true))?)
            })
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
            "{:<14} {:>5} {:>7} {worst:>7} {nodes:>6} {deep:>5}  {story}",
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
