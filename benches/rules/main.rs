//! Whether `verify` tells unsafe rule files from safe ones: `cargo bench --bench rules`.
//!
//! Name files, `published` or `held-back` to run only those. It fails if an unsafe file passes, or a safe one does not.

use metagtlc::calculi;
use metagtlc::campaign::{Campaign, Report, Source};
use metagtlc::laws::{Law, Laws};
use std::collections::BTreeSet;
use std::path::Path;

const SAMPLES: u64 = 10_000;
const SEEDS: u64 = 5;

#[derive(serde::Deserialize)]
struct Bug {
    model: String,
    bug: String,
    lemma: String,
    /// Each has a text of the model, and what replaces it.
    edits: Vec<(String, String)>,
}

fn verify(path: &Path, seed: u64) -> Report {
    let calculus =
        calculi::load(&path.to_string_lossy()).unwrap_or_else(|error| panic!("{error}")).calculus;
    let mut campaign = Campaign::new(Source::Random { samples: SAMPLES });
    (campaign.seed, campaign.laws, campaign.fail_fast) = (seed, Laws::SAFETY, true);
    campaign.run(&calculus).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Each model of a folder must pass its lemmas, and each bug in it should be refuted. Answers how many
/// runs say otherwise.
fn bugs(folder: &str) -> u64 {
    let read =
        |name: &str| std::fs::read_to_string(format!("benches/rules/{folder}/{name}")).unwrap();
    let check = |text: &str, lemma: &str| {
        let mut campaign = Campaign::new(Source::Random { samples: SAMPLES });
        campaign.seed = 1;
        campaign.laws = Laws::from_iter(lemma.parse());
        if lemma.parse::<Law>().is_err() {
            campaign.lemmas = vec![lemma.into()];
        }
        campaign.fail_fast = true;
        campaign.run(&calculi::read("model.rules", text).unwrap().calculus).unwrap()
    };
    let mut wrong = 0;
    let mut passed = BTreeSet::new();
    for line in read("bugs.jsonl").lines() {
        let Bug { model, bug, lemma, edits } = serde_json::from_str(line).unwrap();
        let mut text = read(&format!("{model}.rules"));
        if passed.insert((model.clone(), lemma.clone())) {
            let report = check(&text, &lemma);
            println!("{model} {lemma}: {} in {:.1} s", report.verdict, report.seconds);
            wrong += u64::from(!report.passed());
        }
        for (right, slip) in edits {
            text = text.replacen(&right, &slip, 1);
        }
        match check(&text, &lemma).violations.first() {
            Some(violation) => println!("  {bug:<40}{lemma} at {}", violation.sample),
            None => {
                println!("  {bug:<40}NOT FOUND");
                wrong += 1;
            }
        }
    }
    wrong
}

fn main() {
    let wanted =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let is_wanted = |folder: &str| wanted.is_empty() || wanted.iter().any(|name| name == folder);
    let mut wrong = if is_wanted("published") { bugs("published") } else { 0 };
    // These are a measure, and no promise.
    if is_wanted("held-back") {
        println!("held-back: {} runs have the wrong verdict\n", bugs("held-back"));
    }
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
