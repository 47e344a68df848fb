//! Replays what fuzzing has found. The name of a file says which property it once broke.

mod common;

use common::{properties, read};
use metagtlc::campaign::{Campaign, Source};
use metagtlc::laws::Laws;
use metagtlc::spec::Paper;
use metagtlc::{calculi, on_large_stack};
use serde_json::Value;
use std::path::Path;

/// The paper's calculus obeys every law on a request, and the broken one that it names does not.
fn replay(path: &Path) {
    let mut campaign = Campaign::new(Source::Corpus(path.into()));
    campaign.laws = Laws::ALL;
    let report = campaign.run(&Paper).unwrap();
    assert!(
        report.violations.is_empty() && report.bad_lines == 0 && report.drawn > 0,
        "{}:\n{report}",
        path.display()
    );
    let request: Value = serde_json::from_str(read(path).lines().next().unwrap()).unwrap();
    if let Some(name) = request["calculus"].as_str().filter(|name| *name != "paper") {
        let report = campaign.run(&calculi::load(name).unwrap().calculus).unwrap();
        assert!(
            report.violations.iter().any(|violation| request["law"] == violation.law),
            "{}:\n{report}",
            path.display()
        );
    }
}

#[test]
fn every_regression_is_mended() {
    let folder = std::env::var_os("METAGTLC_REGRESSIONS").unwrap_or("tests/regressions".into());
    let paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("replaying {}", path.display());
        let bytes = std::fs::read(&path).unwrap();
        on_large_stack(|| match path.extension().and_then(|extension| extension.to_str()) {
            Some("jsonl") => replay(&path),
            Some("wire") => properties::wire(&bytes),
            Some("mg") => properties::source(&bytes),
            Some("rules") => properties::rules(&bytes),
            _ => panic!("{} is no .jsonl, .wire, .mg or .rules file", path.display()),
        });
    }
}
