//! `conform` reports only what can be reproduced, on the Python model with bad habits.
//!
//! These need Python, so `cargo test` leaves them out and `.ci/run` asks for them.

#![cfg(unix)]

mod common;

use common::{METAGTLC, Ran, finish};
use serde_json::Value;
use std::process::Command;

fn conform(options: &str, habits: &str) -> Ran {
    // Shrinking starts it often, and `python3` may be a slow script that looks for it.
    let found =
        finish(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]), "");
    let mut command = Command::new(METAGTLC);
    command.arg("conform").args(options.split(' ')).args([
        "--",
        found.out.trim(),
        "tests/habits.py",
    ]);
    finish(command.args(habits.split(' ')), "")
}

fn found(options: &str, habits: &str) -> Vec<Value> {
    let ran = conform(&format!("--json {options}"), habits);
    ran.says(1, "").json()["disagreements"].as_array().unwrap().clone()
}

#[test]
#[ignore = "needs Python"]
fn the_program_that_is_reported_really_hangs() {
    let hang = &found("--seed 1 --source suite --timeout 3", "hang")[0];
    let as_python = hang["program"].to_string().replace(',', ", ");
    assert!(hang["kind"] == "hang" && as_python.len() > 600, "{hang}");
}

#[test]
#[ignore = "needs Python"]
fn a_history_is_shrunk_saved_and_replayed() {
    for (habit, length) in [("wears-out", 501), ("leak", 1)] {
        let folder = tempfile::tempdir().unwrap();
        let saved = folder.path().join("saved.jsonl").display().to_string();
        let first = &found(&format!("--seed 1 --save {saved}"), habit)[0];
        assert_eq!(first["history"].as_array().unwrap().len(), length, "{habit}");
        assert!(
            first["recurs"] == false
                && first["nodes"] == 2
                && first["history"][0].as_str().unwrap().len() < 200,
            "{first:.500}"
        );
        conform(&format!("--corpus {saved} --samples 0"), habit).says(1, "earlier request");
        conform(&format!("--corpus {saved} --samples 0"), "none").says(0, "PASSED");
    }
}

#[test]
#[ignore = "needs Python"]
fn a_crash_that_is_met_while_shrinking_is_reported_too() {
    let crashes = found("--seed 3 --source random", "two-crashes");
    let has = |message| {
        crashes
            .iter()
            .filter(|crash| crash["stderr"].as_str().unwrap().lines().last() == Some(message))
            .count()
    };
    assert_eq!([has("KeyError: 'large programs'"), has("ValueError: tiny programs")], [1, 1]);
}

#[test]
#[ignore = "needs Python"]
fn keep_going_reports_each_bug_once() {
    let bugs = found("--seed 1 --samples 4000 --keep-going", "subtract wrap");
    let uses = |primitive| {
        bugs.iter().filter(|bug| bug["text"].as_str().unwrap().contains(primitive)).count()
    };
    assert_eq!([bugs.len(), uses("(-)"), uses("(*)")], [2, 1, 1], "{bugs:?}");
}

#[test]
#[ignore = "needs Python"]
fn each_other_habit_is_named() {
    conform("--seed 1 --samples 500", "no-nat").says(0, "% of the replies");
    conform("--seed 1 --samples 500", "only-constants").says(2, "most replies were unsupported");
    conform("--seed 1", "banner").says(1, "a line came before any reply").says(1, "standard error");
    conform("--seed 1 --timeout 1", "slow-start").says(1, "give a longer --timeout");
    conform("--seed 1 --source suite", "flaky").says(1, "fresh process");
}

#[test]
#[ignore = "needs Python"]
fn five_bugs_at_once_end_with_a_report_of_each() {
    let bugs = found("--seed 1 --samples 800 --keep-going", "subtract wrap at-most two-crashes");
    let said = Value::from(bugs.clone()).to_string();
    for sign in ["(-)", "(*)", "(<)", "large programs", "tiny programs"] {
        assert!(said.contains(sign), "{sign}: {said}");
    }
    assert_eq!(bugs.len(), 5, "{said}");
}

#[test]
#[ignore = "needs Python"]
fn a_request_that_a_cache_confuses_is_shrunk_along_with_the_program() {
    let first = &found("--seed 1 --source random --samples 600", "cache-without-labels")[0];
    let [earlier] = &first["history"].as_array().unwrap()[..] else { panic!("{first}") };
    assert!(first["nodes"].as_u64().unwrap() <= 16, "{first}");
    assert!(earlier.as_str().unwrap().len() < 300, "{first}");
}

#[test]
#[ignore = "needs Python"]
fn a_failure_that_a_used_process_hides_is_shrunk_in_fresh_ones() {
    let first = &found("--seed 1 --source random --samples 60", "first-splice")[0];
    assert!(first["recurs"] == true && first["nodes"].as_u64().unwrap() <= 12, "{first}");
}
