//! One run that tries many bugs: each is compared with the sound implementation until it shows.

use crate::bugs::Bug;
use crate::memory::Memory;
use crate::{Seeded, default_test, run};
use metagtlc::conform::Implementation;
use metagtlc::spec::{Arena, MetaTerm};
use metagtlc::wire::{Outcome, Reply};
use rayon::prelude::*;

struct Survey {
    /// The requests so far, after the probe.
    sample: u64,
    bugs: Vec<Seeded>,
    /// For each bug, the sample at which it first showed.
    found: Vec<Option<u64>>,
}

impl Implementation for Survey {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let result = |fuel| run(Bug::SoundComposing, &mut Memory::default(), arena, program, fuel);
        let (right, calls) = result(fuel);
        // Some bugs loop, and nothing can interrupt that.
        let fuel = if fuel > 10_000 { 10_000 + 2 * calls } else { fuel };
        for (bug, found) in self.bugs.iter_mut().zip(&mut self.found) {
            if found.is_none() {
                let given = bug.evaluate(arena, program, fuel).result;
                // Where fuel is short, either answer is right.
                let is_short =
                    right == Outcome::Timeout || (fuel < 1000 && given == Outcome::Timeout);
                if !is_short && !right.agrees_with(given) {
                    *found = Some(self.sample);
                }
            }
        }
        self.sample += 1;
        right.into()
    }
}

pub fn survey(bugs: &[Bug], seeds: u64, deep: bool) {
    let one_run = |seed| {
        let seeded = bugs.iter().map(|bug| Seeded::new(*bug)).collect();
        let mut survey = Survey { sample: 0, bugs: seeded, found: vec![None; bugs.len()] };
        let report = default_test(seed, deep).run(&mut survey);
        assert!(report.passed(), "{report}");
        survey.found
    };
    let runs: Vec<_> = (1..=seeds).into_par_iter().map(one_run).collect();
    let mut groups: Vec<(&str, Vec<Option<u64>>)> = Vec::new();
    for (index, bug) in bugs.iter().enumerate() {
        let samples = Vec::from_iter(runs.iter().map(|run| run[index]));
        let shown = samples.iter().map(|found| found.map_or("-".into(), |n| n.to_string()));
        println!(
            "{:<16} {}",
            format!("{bug:?}"),
            String::from_iter(shown.map(|n| format!("{n:>7}")))
        );
        match groups.last_mut() {
            Some((group, all)) if *group == bug.group() => all.extend(samples),
            _ => groups.push((bug.group(), samples)),
        }
    }
    for (group, all) in groups {
        let found = all.iter().flatten();
        let soon = found.clone().filter(|sample| **sample <= 2000).count();
        println!(
            "{group}: of {} runs, {soon} within 2,000 programs, {} in all",
            all.len(),
            found.count()
        );
    }
}
