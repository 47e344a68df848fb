//! `verify`, `generate` and `merge`, end to end.

mod common;

use common::{METAGTLC, Ran, encodings, feed, folder, run, run_in};
use serde_json::Value;
use std::process::{Command, Stdio};

const TRUE: &str = r#"{"program":["bool",true]}"#;

fn snapshot(name: &str, ran: &Ran) {
    insta::with_settings!({filters => vec![(r"(?m)^  speed .*$", "  speed     …")]}, { insta::assert_snapshot!(name, ran.to_string()) });
}

/// A report without what depends on the clock and the threads.
fn counts(ran: &Ran) -> Value {
    let mut report = ran.json();
    for key in ["seconds", "check_seconds", "threads"] {
        assert!(report.as_object_mut().unwrap().remove(key).is_some_and(|value| value.is_number()));
    }
    report
}

#[test]
fn a_report_fits_one_screen() {
    snapshot("passed", &run("verify --corpus tests/conformance/generated.jsonl"));
}

#[cfg(unix)]
#[test]
fn a_violation_shows_its_step_and_replays() {
    let ran = run(
        "verify --corpus tests/conformance/named.jsonl --calculus unchecked-code-proj --laws 6.2",
    );
    snapshot("violation", &ran);
    let replay = ran.out.lines().find_map(|line| line.strip_prefix("  replay   ")).unwrap();
    common::finish(
        Command::new("sh").args(["-c", &replay.replace("| metagtlc", "| \"$0\""), METAGTLC]),
        "",
    )
    .says(1, "VIOLATION of preservation");
}

#[test]
fn a_stuck_term_is_named() {
    run("verify --corpus tests/conformance/named.jsonl --calculus no-seq --laws progress")
        .says(1, "no rule concludes: ≺0≻⟨code! Int ; Code⋆!⟩ ⟶ ?");
}

#[test]
fn counts_are_the_same_for_any_threads_and_from_generated_requests() {
    let one = counts(&run("verify --samples 700 --seed 5 --threads 1 --json"));
    assert_eq!(one, counts(&run("verify --samples 700 --seed 5 --threads 3 --json")));
    assert_eq!((&one["samples"], &one["violations"]), (&700.into(), &Value::Array(vec![])));
    let replayed =
        feed("verify --corpus - --json", run("generate --samples 700 --seed 5").out).json();
    for key in ["samples", "steps", "outcomes", "laws"] {
        assert_eq!(one[key], replayed[key], "{key}");
    }
    assert_ne!(one["steps"], run("verify --samples 700 --seed 6 --json").json()["steps"]);
}

#[test]
fn an_exported_suite_holds_the_replies_of_serve() {
    let suite = run("generate --samples 80 --seed 2 --near-misses --expected");
    let (cases, replies) = (suite.lines(), feed("serve", &suite.out).lines());
    assert_eq!(replies.len(), 80);
    for (case, reply) in cases.iter().zip(&replies) {
        reply.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&case[key], value));
    }
    assert!(cases.iter().any(|case| case["result"][0] == "ill-typed"));
}

#[test]
fn a_run_that_checked_nothing_does_not_pass() {
    run("verify --samples 0").says(2, "nothing was checked");
    feed("verify --corpus -", "\n").says(2, "nothing was checked");
    feed("verify --corpus -", r#"{"program":["var","x"]}"#).says(2, "nothing was checked");
    run("verify --corpus missing.jsonl").says(2, "cannot read missing.jsonl");
    run("verify --calculus no-seqq").says(2, "did you mean no-seq?");
}

#[test]
fn a_run_that_skipped_most_programs_does_not_pass() {
    run("verify --samples 300 --seed 1 --calculus no-meta-type-app")
        .says(2, "INCOMPLETE: the calculus rejects most of the programs")
        .says(2, " of 300 programs skipped");
    run("verify --samples 300 --seed 1 --calculus no-consistent-code-star")
        .says(0, " of 300 programs skipped");
}

#[test]
fn a_corpus_line_that_was_cut_off_does_not_pass() {
    let square =
        r#"["app",1,["lam","x","Int",["app",2,["app",3,["prim","*"],["var","x"]],["var","x"]]],"#;
    let huge = format!(r#"{{"program":{}["int",3]{}}}"#, square.repeat(30), "]".repeat(30));
    feed("verify --corpus -", format!("{TRUE}\n{huge}\n{TRUE}\n"))
        .says(2, "INCOMPLETE: 1 line could not be checked to the end")
        .says(2, "line 2: an integer is larger");
}

#[test]
fn a_run_with_a_time_ends_cleanly_and_merges() {
    let shards = [1, 2].map(|k| run(&format!("verify --time 1s --seed 1 --shard {k}/2 --json")));
    let report = shards[0].says(0, r#""out_of_time":true"#).json();
    assert_eq!((&report["partial"], &report["plan"]["total"]), (&false.into(), &Value::Null));
    feed("merge -", shards.map(|ran| ran.out).concat()).says(0, "PASSED");
    assert_eq!(run("verify --time 8h --samples 30 --json").json()["samples"], 30);
    run("verify --time soon").says(2, "such as 90s");
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_hangup_stays_ignored() {
    // More than a pipe holds goes in first, so the run has begun when the signal comes.
    let script = format!(
        "trap '' HUP; {{ yes '{TRUE}' | head -n 9000; kill -HUP 0; sleep 0.2; echo '{TRUE}'; }} | \"$0\" verify --corpus -"
    );
    let mut command = Command::new("sh");
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    common::finish(command.args(["-c", &script, METAGTLC]), "")
        .says(0, "PASSED: no violation in 9,001");
}

#[test]
fn bad_lines_are_named_and_the_rest_are_read() {
    let bad = [
        (r#"{"id":1,"program":["int""#, "broken JSON"),
        (r#"{"id":2,"program":["let"]}"#, r#"unknown tag \"let\""#),
        (r#"{"id":3,"program":["app",0,["unit"],["unit"]]}"#, "positive"),
        (r#"{"id":4,"program":["nat",-1]}"#, "-1"),
        (r#"{"id":5,"program":["lam","x",["Code","*"],["unit"]]}"#, "object type"),
    ];
    let input: String =
        bad.iter().map(|(line, _)| format!("{line}\n")).chain([TRUE.into()]).collect();
    let (served, verified) = (feed("serve", &input), feed("verify --corpus -", &input));
    for ((number, (_, cause)), reply) in (1..).zip(bad).zip(served.out.lines()) {
        assert!(
            reply.contains(&format!(r#""error":"line {number}: "#)) && reply.contains(cause),
            "{reply}"
        );
        verified.says(2, &format!("<stdin>: line {number}: "));
    }
    assert_eq!(
        (served.status, served.lines()[5]["result"].to_string()),
        (0, r#"["const",["bool",true]]"#.into())
    );
    verified.says(2, "5 lines could not be read; no violation in 1 sample");
}

#[test]
fn requests_are_read_however_they_were_saved() {
    let text = format!("{TRUE}\n\n{}\n", r#"{"id":"é","program":["lam","é","*",["var","é"]]}"#);
    feed("serve", r#"{"program":["unit"],"fuel":1e3}"#).says(0, "result");
    let clean = feed("serve", &text);
    assert_eq!(clean.lines()[1]["id"], "é");
    encodings(&text)
        .into_iter()
        .for_each(|(how, bytes)| assert_eq!(feed("serve", bytes), clean, "{how}"));
}

#[test]
fn shards_add_up_to_the_whole_run() {
    for plan in [
        "--samples 500 --seed 3",
        "--exhaustive 5",
        "--samples 300 --seed 3 --calculus unchecked-proj",
    ] {
        let shards: String =
            [3, 1, 2].map(|k| run(&format!("verify {plan} --shard {k}/3 --json")).out).concat();
        let (merged, whole) =
            (feed("merge - --json", shards), run(&format!("verify {plan} --json")));
        assert_eq!((counts(&merged), merged.status), (counts(&whole), whole.status), "{plan}");
    }
}

#[test]
fn merge_names_what_is_wrong_with_a_shard() {
    let shard = |options: &str| run(&format!("verify --samples 20 --json {options}")).out;
    let second = shard("--seed 1 --shard 2/2");
    let files = folder(&[
        ("1", shard("--seed 1 --shard 1/2")),
        ("seed", shard("--seed 2 --shard 2/2")),
        ("size", shard("--seed 1 --shard 2/2 --size 9")),
        ("version", second.replace(env!("CARGO_PKG_VERSION"), "0.0.0")),
        ("generator", second.replace(r#""fingerprint":""#, r#""fingerprint":"0"#)),
        ("rules", second.replace(r#"","seed":"#, r#"0","seed":"#)),
        ("partial", second.replace(r#""partial":false"#, r#""partial":true"#)),
        ("half", second[..100].into()),
        ("empty", String::new()),
        ("2", second),
    ]);
    let merge = |names: &str| run_in(&files, &format!("merge {names}"), "");
    merge("1 2").says(0, "PASSED");
    merge("1").says(2, "missing 1 of 2 shards: 2/2");
    merge("1 2 2").says(2, "repeated");
    ["seed", "size", "version"]
        .iter()
        .for_each(|what| _ = merge(&format!("1 {what}")).says(2, &format!("has {what} ")));
    merge("1 generator").says(2, "has the generator 0");
    merge("1 rules").says(2, "has the rules ");
    ["partial", "half", "empty"]
        .iter()
        .for_each(|what| _ = merge(&format!("1 {what}")).says(2, "cut off"));
}

#[test]
fn a_stored_report_of_format_1_opens() {
    run("merge tests/stored/report-1.jsonl").says(1, "VIOLATION of progress");
}

#[test]
fn a_stored_extension_opens_with_its_requests_and_its_report() {
    let stored = run("merge tests/stored/report-with-lemmas.jsonl --json").says(1, "").json();
    let corpus = "--calculus tests/stored/extension.rules --corpus tests/stored/added-forms.jsonl";
    let report = run(&format!("verify {corpus} --json")).says(1, "").json();
    assert_eq!([&report["drawn"], &report["bad_lines"]], [4, 0]);
    assert_eq!(report["violations"][0]["law"], stored["violations"][0]["law"]);
    // With other digests of the rules, the stored report's page would have no stepper.
    let rules = |report: &serde_json::Value| {
        report["fingerprint"].as_str().unwrap().split_once('-').unwrap().1.to_owned()
    };
    assert_eq!(rules(&report), rules(&stored));
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_a_partial_report() {
    use std::io::Write;
    // A background job ignores SIGINT, and so would its child. A handler is not inherited.
    let always = std::sync::Arc::new(true.into());
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    let mut child = Command::new(METAGTLC)
        .args(["verify", "--corpus", "-", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, lines) = (child.stdin.take().unwrap(), format!("{TRUE}\n").repeat(50_000));
    // This is more than a pipe holds, so the run has begun once it is written.
    stdin.write_all(lines.as_bytes()).unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    std::thread::spawn(move || while stdin.write_all(lines.as_bytes()).is_ok() {});
    let ran = common::wait_for(child);
    let report = ran.json();
    assert_eq!((ran.status, &report["partial"]), (2, &true.into()));
    assert!(report["samples"].as_u64().unwrap() > 0);
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let ran = common::finish(
        Command::new("sh").args(["-c", "\"$0\" generate --seed 1 | head -c 1", METAGTLC]),
        "",
    );
    assert_eq!((&*ran.out, &*ran.err), ("{", "seed 1\n"));
}
