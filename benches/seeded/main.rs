//! How soon `conform` finds each seeded bug of an optimizing implementation, over some seeds.
//!
//! `cargo bench --bench seeded [-- NAME…]`, where a name is a bug, `thresholds`, `passes` or `held-back`.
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
use metagtlc::wire::{Outcome, Reply};
use rayon::prelude::*;
use run::Machine;

impl Implementation for Bug {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let bug = *self;
        let Some((term, _)) = compile::Compiler::new(bug, arena).meta(program) else {
            return Outcome::IllTyped.into();
        };
        let term = optimize::optimize(bug, arena, &term, false);
        let mut machine =
            Machine { bug, fuel: fuel.min(5_000_000), frames: 0, binders: 0, serial: 0 };
        let constant = |k| Outcome::Const(arena.alloc(k));
        Reply::from(match machine.eval(&term, &Vec::new()) {
            Ok(Value::Int(n)) => constant(Constant::Int(Integer::new(arena, &n.big()))),
            Ok(Value::Nat(n)) => constant(Constant::Nat(Integer::new(arena, &n.big()))),
            Ok(Value::Bool(b)) => constant(Constant::Bool(b)),
            Ok(Value::Unit) => constant(Constant::Unit),
            Ok(Value::Code(code, ..)) => Outcome::Code(
                code::Printer { bug, arena, binders: Vec::new(), nodes: 0 }.named(&code),
            ),
            Ok(_) => Outcome::Function,
            Err(end) => end,
        })
    }
}

/// The sample at which a default run first disagrees, and the size of its witness.
fn find(mut bug: Bug, seed: u64, deep: bool) -> Option<(u64, usize)> {
    let mut test = Conform::new(20_000);
    (test.seed, test.deep, test.first_only) = (seed, deep, true);
    test.run(&mut bug).disagreements.first().map(|found| (found.sample, found.nodes))
}

/// The reports of a short run that goes on after its first. There should be one.
fn reports(mut bug: Bug, seed: u64) -> usize {
    let mut test = Conform::new(1500);
    test.seed = seed;
    test.run(&mut bug).disagreements.len()
}

fn median<T: Ord + ToString>(values: impl Iterator<Item = T>) -> String {
    let mut values: Vec<_> = values.collect();
    values.sort();
    values.get(values.len() / 2).map_or("-".into(), T::to_string)
}

fn main() {
    let names: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let seeds: u64 = std::env::var("SEEDS").map_or(10, |text| text.parse().expect("a number"));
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
    if !counts.is_empty() {
        let [some, several] =
            [0, 1].map(|least| counts.iter().filter(|count| **count > least).count());
        println!("Of {some} short runs with a report, {several} have more than one.");
    }
    let [soon, at_all, with_deep] =
        [soon, at_all, with_deep].map(|n| 100.0 * n as f64 / runs as f64);
    println!(
        "Of {runs} runs: {soon:.1}% within 2,000 programs, {at_all:.1}% by default, {with_deep:.1}% with --deep for the rest."
    );
}
