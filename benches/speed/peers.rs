//! Beside the models in Haskell and Redex, on the same files and one thread.

use crate::measure::{METAGTLC, SCRATCH, in_turn, json, number, output, seconds};
use crate::release;
use serde_json::Value;
use std::fs;

const CONFORMANCE: &str = "tests/conformance/generated.jsonl";

/// Builds the peers, and answers the path of one.
fn peer(name: &str) -> String {
    output("benches/peers/build", &[&format!("{SCRATCH}/peers")]);
    format!("{SCRATCH}/peers/{name}")
}

/// A file of programs. The release draws them, so that they do not change with the generator.
fn generated(options: &str) -> String {
    let path = format!("{SCRATCH}/generated{}.jsonl", options.replace(' ', ""));
    let arguments = Vec::from_iter(["generate"].into_iter().chain(options.split(' ')));
    fs::write(&path, output(&release::command(), &arguments)).unwrap();
    path
}

fn beside(peer: &[&str], name: &str, path: &str, times: usize) {
    let mut steps = Vec::new();
    let mut time = |command: &[&str], key| {
        let mut report = Value::Null;
        let whole = seconds(|| report = json(command[0], &command[1..]));
        assert!(report["violations"] == 0 || report["violations"] == Value::Array(vec![]));
        steps.push(number(&report, "steps"));
        (number(&report, key), whole)
    };
    let [theirs, ours, their_whole, our_whole] = in_turn(times, || {
        let theirs = time(&[peer, &["verify", path]].concat(), "seconds");
        let ours = time(
            &[METAGTLC, "verify", "--json", "--threads", "1", "--corpus", path],
            "check_seconds",
        );
        [theirs.0, ours.0, theirs.1, ours.1]
    });
    assert!(steps.iter().all(|n| *n == steps[0]), "the step counts differ: {steps:?}");
    println!("{name}, {} steps", steps[0]);
    for (what, theirs, ours) in
        [("checking", theirs, ours), ("whole process", their_whole, our_whole)]
    {
        println!("  {what}: peer {theirs:.3} s, metagtlc {ours:.4} s, {:.1} times", theirs / ours);
    }
}

pub fn haskell() {
    let model = peer("model");
    for options in ["--seed 1 --samples 20000", "--seed 9 --samples 20000 --size 38"] {
        beside(&[&model], options, &generated(options), 3);
    }
    beside(&[&model], "the conformance file", CONFORMANCE, 10);
}

/// Redex would take days over all the generated programs.
pub fn redex() {
    let model = peer("model.rkt");
    let options = "--seed 1 --samples 20";
    beside(&["racket", &model], options, &generated(options), 1);
    beside(&["racket", &model], "the conformance file", CONFORMANCE, 1);
    for line in output("racket", &[&model, "generate", "200"]).lines() {
        println!("Redex's generator: {line}");
    }
}
