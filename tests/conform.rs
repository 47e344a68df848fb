//! `conform` against implementations that are right, wrong, and badly behaved.
#![cfg(unix)]

mod common;

use common::{METAGTLC, Ran, finish};
use metagtlc::conform::{Conform, Implementation, Kind, Source};
use metagtlc::spec::{Arena, Constant, Cx, Limits, MetaTerm, Node, Paper, Shape, Type, Variant};
use metagtlc::wire::{Outcome, Reply};
use metagtlc::{calculi, reference};
use std::collections::HashSet;
use std::process::Command;

/// Tests a shell script, in which `$0` is this program.
fn conform(options: &str, script: &str) -> Ran {
    let mut command = Command::new(METAGTLC);
    finish(
        command
            .args(["conform", "--seed", "1"])
            .args(options.split(' '))
            .args(["--", "sh", "-c", script, METAGTLC]),
        "",
    )
}

#[track_caller]
fn assert_kind(ran: &Ran, kind: &str) {
    assert_eq!((ran.status, &ran.json()["disagreements"][0]["kind"]), (1, &kind.into()), "{ran}");
}

/// A calculus that replies with a result alone, on some multiple of its fuel.
struct Results(&'static Variant, u64);

impl Results {
    fn of(name: &str, fuel: u64) -> Self {
        Results(Box::leak(Box::new(calculi::named(name).unwrap())), fuel)
    }
}

impl Implementation for Results {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        reference::evaluate(&Cx::new(arena, self.0), program, fuel * self.1, &Limits::default())
            .unwrap()
            .result
            .into()
    }
}

#[test]
fn both_engines_pass() {
    conform("--samples 1000 --polarity", "exec $0 serve")
        .says(0, "compared  compiled, result, rules, type");
    conform("--samples 1000 --polarity", "exec $0 serve --engine machine").says(0, "PASSED");
}

#[test]
fn more_fuel_or_no_polarity_raises_no_alarm() {
    assert!(Conform::new(400).run(&mut Results::of("paper", 7)).passed());
    conform("--samples 500", "exec $0 serve --calculus unpolarized-labels").says(0, "PASSED");
    conform("--samples 500 --polarity", "exec $0 serve --calculus unpolarized-labels")
        .says(1, "FAILED");
}

#[test]
fn random_programs_find_bugs_in_results_with_small_witnesses() {
    let bugs = [
        "capturing-substitution",
        "substitution-ignores-shadowing",
        "right-to-left",
        "no-result-cast",
        "unchecked-code-proj",
        "unchecked-annotation",
        "unchecked-argument",
        "less-or-equal",
        "wrapping-addition",
        "splice-drops-annotation",
    ];
    let mut test = Conform::new(20_000);
    test.first_only = true;
    test.sources = vec![Source::Random];
    let mut sizes = bugs.map(|name| {
        let report = test.run(&mut Results::of(name, 1));
        report.disagreements.first().unwrap_or_else(|| panic!("{name} passes")).nodes
    });
    sizes.sort_unstable();
    assert!(sizes[sizes.len() / 2] <= 14, "{sizes:?}");
}

#[test]
fn a_disagreement_shows_both_answers_the_trace_and_the_request() {
    let ran = conform("--source suite", "exec $0 serve --calculus unchecked-code-proj");
    insta::with_settings!({filters => vec![(r"[0-9.]+ s\)", "… s)"), (r"' .*metagtlc", "' metagtlc")]}, { insta::assert_snapshot!(ran.to_string()) });
}

#[test]
fn a_panic_in_process_is_a_crash() {
    struct Panicking;
    impl Implementation for Panicking {
        fn evaluate<'a>(
            &mut self,
            arena: &'a Arena,
            program: &'a MetaTerm<'a>,
            fuel: u64,
        ) -> Reply<'a> {
            let reply =
                reference::evaluate(&Cx::new(arena, &Paper), program, fuel, &Limits::default())
                    .unwrap();
            assert!(!matches!(reply.result, Outcome::Blame(_)), "blame is not implemented");
            reply
        }
    }
    let report = Conform::new(100).run(&mut Panicking);
    assert!(
        matches!(&report.disagreements[..], [found] if found.kind == Kind::Crash && found.nodes <= 14),
        "{report}"
    );
}

/// A script that does something on a request with a splice, and passes the others on.
fn on_a_splice(action: &str) -> String {
    format!(
        r#"while IFS= read -r line; do case $line in *splice*) {action};; esac; printf '%s\n' "$line"; done | $0 serve"#
    )
}

#[test]
fn the_program_behind_a_crash_is_found_and_shrunk() {
    let ran = conform("--source suite --json", &on_a_splice("echo 'cannot splice' >&2; exit 3"));
    assert_kind(&ran, "crash");
    let found = &ran.json()["disagreements"][0];
    assert!(
        found["nodes"].as_u64().unwrap() <= 5 && found["text"].as_str().unwrap().contains('~'),
        "{found}"
    );
    assert_eq!(found["stderr"], "cannot splice");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_hang_is_found_and_no_child_is_left() {
    let folder = common::folder(&[("pids", "")]);
    let pids = folder.path().join("pids");
    let ran = conform(
        "--source suite --timeout 1 --json",
        &on_a_splice(&format!("sleep 600 & echo $! >> {}; wait", pids.display())),
    );
    assert_kind(&ran, "hang");
    assert!(ran.json()["disagreements"][0]["text"].as_str().unwrap().contains('~'));
    assert!(!common::read(&pids).is_empty());
    for pid in common::read(&pids).lines() {
        let state = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
        assert!(!state.contains("(sleep) S"), "{state}");
    }
}

#[test]
fn an_implementation_that_misbehaves_never_passes() {
    let always = |reply: &str| {
        format!(r#"while IFS=:, read -r _ id _; do echo "{{\"id\":$id,"'{reply}}}'; done"#)
    };
    let cases = [
        ("exit 0".into(), "crash"),
        ("yes".into(), "bad-reply"),
        ("cat /dev/zero".into(), "bad-reply"),
        ("cat".into(), "bad-reply"),
        (always(r#""error":"no""#), "bad-reply"),
        (always(r#""result":["timeout"]"#), "wrong-result"),
    ];
    for (script, kind) in cases {
        assert_kind(&conform("--json", &script), kind);
    }
    common::run("conform -- ./no-such-program").says(2, "cannot start ./no-such-program");
    conform("--samples 0", "exec $0 serve").says(2, "NOTHING CHECKED");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn silence_is_a_hang_even_with_a_flood_on_standard_error() {
    assert_kind(
        &conform("--timeout 1 --json", "yes | while read -r line; do echo $line; done >&2"),
        "hang",
    );
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn one_that_forgets_to_flush_is_told_so() {
    conform("--timeout 1", "$0 serve | sort").says(1, "flush standard output after each reply");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_finding_is_saved_once_and_its_command_replays_it() {
    let folder = common::folder(&[("saved.jsonl", r#"{"program":["unit"]}"#)]);
    let saved = folder.path().join("saved.jsonl");
    let (broken, path) = ("exec $0 serve --calculus less-or-equal", saved.display());
    let first =
        conform(&format!("--json --source random --save {path}"), broken).json()["disagreements"]
            [0]
        .clone();
    let replay = first["replay"].as_str().unwrap().replacen("metagtlc", METAGTLC, 1);
    finish(Command::new("sh").args(["-c", &replay]), "").says(1, first["text"].as_str().unwrap());
    let lines = common::read(&saved);
    conform(&format!("--samples 0 --corpus {path} --save {path}"), broken).says(1, "FAILED");
    assert_eq!(common::read(&saved), lines);
    conform(&format!("--samples 0 --corpus {path}"), "exec $0 serve").says(0, "PASSED");
    conform("--corpus Cargo.toml", "exec $0 serve").says(2, "Cargo.toml, line 1");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn another_calculus_and_a_time_can_be_given() {
    conform("--samples 300 --calculus right-to-left", "exec $0 serve --calculus right-to-left")
        .says(0, "PASSED");
    conform("--calculus right-to-left", "exec $0 serve").says(1, "FAILED");
    conform("--time 1s", "exec $0 serve").says(0, "its time was up").says(0, "nesting 150");
}

#[test]
fn the_programs_at_thresholds_have_their_stored_results() {
    let path = "tests/conformance/thresholds.jsonl";
    let stored = common::read(path);
    for (case, reply) in stored.lines().zip(common::feed("serve", &stored).out.lines()) {
        let arena = Arena::new();
        let [right, given] = [case, reply].map(|line| Reply::read(&arena, line).unwrap().result);
        assert!(right.agrees_with(given), "{case}");
    }
}

#[test]
fn a_stretched_witness_shrinks_to_its_threshold() {
    /// It holds 40 object binders.
    struct Narrow;
    impl Implementation for Narrow {
        fn evaluate<'a>(
            &mut self,
            arena: &'a Arena,
            program: &'a MetaTerm<'a>,
            fuel: u64,
        ) -> Reply<'a> {
            fn binders(node: Node) -> usize {
                usize::from(matches!(node.shape(), Shape::Lam(_, None, _)))
                    + node.children().map(binders).max().unwrap_or(0)
            }
            assert!(binders(program.into()) <= 40);
            metagtlc::machine::evaluate(arena, program, fuel, &Limits::default()).unwrap()
        }
    }
    let mut test = Conform::new(2000);
    test.first_only = true;
    let report = test.run(&mut Narrow);
    assert_eq!(report.disagreements[0].text.matches('λ').count(), 41, "{report}");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn several_copies_find_the_same_first_failure() {
    let first = |threads| {
        let options = format!("--json --samples 600 --source random --threads {threads}");
        let ran = conform(&options, "exec $0 serve --calculus capturing-substitution");
        assert!(ran.err.contains("found: wrong-"), "{ran}");
        ["sample", "text"].map(|key| ran.json()["disagreements"][0][key].clone())
    };
    assert_eq!(first(1), first(3));
    conform("--samples 300 --threads 3", "exec $0 serve").says(0, "PASSED: no disagreement in");
}

/// The machine, but for a program of which something holds.
struct Unless<F>(F);

impl<F: FnMut(Node, Outcome) -> Option<Outcome<'static>>> Implementation for Unless<F> {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        let right = metagtlc::machine::evaluate(arena, program, fuel, &Limits::default()).unwrap();
        self.0(program.into(), right.result).unwrap_or(right.result).into()
    }
}

fn holds(program: Node, wanted: impl Fn(Shape) -> bool) -> bool {
    let mut found = false;
    program.visit(&mut |node| found |= wanted(node.shape()));
    found
}

fn first_only(samples: u64) -> Conform {
    let mut test = Conform::new(samples);
    test.first_only = true;
    test
}

#[test]
fn a_type_checker_that_takes_a_natural_for_an_integer_is_found_early() {
    let report = first_only(2000).run(&mut Unless(|program: Node, _: Outcome| {
        let Shape::Quote(code) = program.shape() else { return None };
        let Shape::Ann(literal, ty) = code.shape() else { return None };
        let is_natural = matches!(literal.shape(), Shape::Const(Constant::Nat(_)));
        (is_natural && ty == Type::INT).then_some(Outcome::Function)
    }));
    assert_eq!(report.disagreements[0].text, "≺0n : Int≻");
}

#[test]
fn a_word_of_the_host_is_bound_around_the_constant_that_it_stands_for() {
    let report = first_only(2000).run(&mut Unless(|program: Node, right: Outcome| {
        let hides = holds(program, |it| matches!(it, Shape::Lam(x, ..) if x.text() == "undefined"));
        (hides && right == Outcome::Const(&Constant::Unit)).then_some(Outcome::Stuck)
    }));
    assert!(report.disagreements[0].nodes <= 4, "{report}");
}

#[test]
fn a_program_is_sent_again_with_more_fuel() {
    let mut timed_out = HashSet::new();
    let report = first_only(300).run(&mut Unless(|program: Node, right: Outcome| {
        if right == Outcome::Timeout {
            timed_out.insert(program.to_string());
        }
        timed_out.contains(&program.to_string()).then_some(Outcome::Timeout)
    }));
    assert_eq!(report.disagreements[0].actual["result"][0], "timeout");
}

#[test]
fn each_report_says_how_many_failures_it_stands_for() {
    let mut test = Conform::new(41);
    test.keep_going = true;
    let report = test.run(&mut Unless(|_: Node, right: Outcome| {
        assert!(!matches!(right, Outcome::Blame(_)), "blame is not implemented");
        assert!(right != Outcome::IllTyped, "errors are not implemented");
        None
    }));
    let mut failures = Vec::from_iter(report.disagreements.iter().map(|found| found.failures));
    failures.sort_unstable();
    assert_eq!(failures, [report.outcomes["ill-typed"], report.outcomes["blame"]], "{report}");
}

#[test]
fn a_name_that_fails_in_many_places_is_one_bug() {
    let mut test = Conform::new(700);
    test.keep_going = true;
    let report = test.run(&mut Unless(|program: Node, _: Outcome| {
        let binds = holds(program, |it| matches!(it, Shape::Lam(x, ..) if x.text() == "undefined"));
        binds.then_some(Outcome::Stuck)
    }));
    assert_eq!(report.disagreements.len(), 1, "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_names_of_a_file_are_bound_and_replayed() {
    let files =
        [("names", "\u{feff}first\r\n\r\n  my_tmp \r\n"), ("list", "a\nb, c"), ("none", "\n")];
    let folder = common::folder(&files);
    let with = |file: &str| {
        let options = format!("--samples 200 --names {}", folder.path().join(file).display());
        conform(&options, r#"sed -u 's/"var","my_tmp"/"unit"/' | $0 serve --engine machine"#)
    };
    with("names").says(1, "λmy_tmp").says(1, "--names ");
    with("list").says(2, r#"line 2: "b, c" is not one name"#);
    with("none").says(2, "holds no name");
    with("missing").says(2, "cannot read");
}

#[test]
fn a_process_that_dies_in_the_middle_of_a_reply_has_crashed() {
    let script = r#"while IFS= read -r line; do
        case $line in *splice*) printf '%.20s' "$line"; exit 3;; esac
        printf '%s\n' "$line" | $0 serve
    done"#;
    let ran = conform("--source suite --samples 6 --json", script);
    assert_kind(&ran, "crash");
    let found = &ran.json()["disagreements"];
    assert!(found[1].is_null() && found[0]["recurs"] == true, "{ran}");
}
