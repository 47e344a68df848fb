//! Whether `verify` tells unsafe rule files from safe ones: `cargo bench --bench rules`.
//!
//! Name files to run only those. It fails if an unsafe file passes, or a safe one does not.

use metagtlc::calculi;
use metagtlc::campaign::{Campaign, Report, Source};
use metagtlc::laws::Laws;
use std::path::Path;

const SAMPLES: u64 = 10_000;
const SEEDS: u64 = 5;

fn verify(path: &Path, seed: u64) -> Report {
    let calculus =
        calculi::load(&path.to_string_lossy()).unwrap_or_else(|error| panic!("{error}")).calculus;
    let mut campaign = Campaign::new(Source::Random { samples: SAMPLES });
    (campaign.seed, campaign.laws, campaign.fail_fast) = (seed, Laws::SAFETY, true);
    campaign.run(&calculus).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn main() {
    let wanted =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let mut wrong = 0;
    for (folder, right, seeds) in [("unsafe", "FAILED", SEEDS), ("safe", "PASSED", 1)] {
        let entries = std::fs::read_dir(format!("benches/rules/{folder}")).unwrap();
        let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
        paths.retain(|path| {
            wanted.is_empty() || wanted.iter().any(|name| path.ends_with(format!("{name}.rules")))
        });
        paths.sort();
        let (mut runs, mut slowest) = (0, 0);
        for path in &paths {
            let reports = Vec::from_iter((1..=seeds).map(|seed| verify(path, seed)));
            let outcome = |report: &Report| match report.violations.first() {
                Some(violation) => format!("{} at {}", violation.law, violation.sample),
                None => format!("{} in {:.1} s", report.verdict, report.seconds),
            };
            println!(
                "{:<42}{}",
                path.file_stem().unwrap().display(),
                Vec::from_iter(reports.iter().map(outcome)).join(", ")
            );
            runs += reports.iter().filter(|report| report.verdict == right).count() as u64;
            slowest = reports
                .iter()
                .flat_map(|report| &report.violations)
                .map(|it| it.sample + 1)
                .fold(slowest, u64::max);
        }
        let total = seeds * paths.len() as u64;
        println!(
            "{folder}: {runs} of {total} runs on {} files say {right}; the slowest refutation takes {slowest} samples\n",
            paths.len()
        );
        wrong += total - runs;
    }
    assert_eq!(wrong, 0, "runs with the wrong verdict");
}
