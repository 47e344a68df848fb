//! No command loses a file, and no text of a user's reaches the terminal as a control character.

mod common;

use common::{feed, folder, read, run, run_in};

const ONE: &str = "{\"program\":[\"int\",1]}\n";

#[test]
fn a_page_replaces_only_an_empty_file_or_a_page() {
    let others = ["shop.sqlite", "notes", "index.html"];
    let mut files = vec![("q.mg", "1"), ("empty.mg", "")];
    files.extend(others.map(|name| (name, "<!DOCTYPE html><html lang=\"en\">mine")));
    let files = folder(&files);
    for name in others {
        for command in ["trace q.mg", "verify", "merge q.mg"] {
            let ran = run_in(&files, &format!("{command} --html {name}"), "");
            assert_eq!(ran.says(2, "would overwrite").out, "");
        }
        assert!(read(files.path().join(name)).ends_with("mine"));
    }
    for _ in 0..2 {
        run_in(&files, "trace --html empty.mg q.mg", "").says(0, "after 0 steps");
    }
    assert!(read(files.path().join("empty.mg")).ends_with("</html>"));
    assert_eq!(files.path().read_dir().unwrap().count(), 5);
}

#[test]
fn several_derivations_make_one_document() {
    let ran = feed("check --derivation --latex -", ONE.repeat(2));
    let count = |word| ran.out.matches(word).count();
    assert_eq!((count("end{document}"), count("inferrule")), (1, 2));
    run("check --derivation --latex examples/power.mg").says(0, r"\mathcal{D}_{1} = ");
}

#[test]
fn a_file_that_changes_nothing_gets_a_warning() {
    let files = folder(&[("empty.rules", "# Nothing.".into()), ("all.rules", run("rules").out)]);
    for name in ["empty", "all"] {
        run_in(&files, &format!("verify --corpus - --calculus {name}.rules"), ONE)
            .says(0, &format!("warning: {name}.rules changes nothing"));
    }
}

#[cfg(unix)]
mod in_a_shell {
    use super::common::{METAGTLC, Ran, finish};
    use super::*;

    /// Runs a script in a folder. `$0` is this program.
    fn shell(folder: &tempfile::TempDir, script: &str) -> Ran {
        let mut command = std::process::Command::new("sh");
        finish(command.current_dir(folder).args(["-c", script, METAGTLC]), "")
    }

    #[test]
    fn a_page_goes_through_links_and_into_pipes() {
        let files = folder(&[("q.mg", "1")]);
        shell(&files, "ln -s q.mg a.html; $0 trace --html a.html q.mg").says(2, "would overwrite");
        shell(&files, "ln -s new b.html; $0 trace --html b.html q.mg; test -L b.html && cat new")
            .says(0, "</html>");
        shell(&files, "$0 trace --html /dev/stdout q.mg | cat").says(0, "</html>");
        shell(&files, "$0 trace --html /dev/stdout q.mg > out; cat out")
            .says(0, "after 0 steps")
            .says(0, "</html>");
        shell(&files, "mkfifo p; cat p & $0 trace --html p q.mg; wait").says(0, "</html>");
    }

    #[test]
    fn a_page_that_cannot_be_finished_leaves_the_old_one() {
        let files = folder(&[("q.mg", "1")]);
        let script = "$0 trace --html a q.mg; cp a old; ulimit -f 8; $0 trace --html a q.mg";
        shell(&files, script).says(2, "cannot write a");
        assert_eq!(read(files.path().join("a")), read(files.path().join("old")));
    }

    #[test]
    fn a_folder_is_refused_as_a_page_before_the_run() {
        let files = folder(&[("q.mg", "1")]);
        for page in ["new/", "new/."] {
            assert_eq!(
                shell(&files, &format!("$0 trace --html {page} q.mg")).says(2, "a folder").out,
                ""
            );
        }
    }

    #[test]
    fn a_save_that_fails_leaves_no_half_line() {
        let stored = format!("{ONE:500}\n");
        let files = folder(&[("found", &stored)]);
        let conform =
            "$0 conform --seed 1 --samples 41 --save found -- $0 serve --calculus unchecked-proj";
        shell(&files, &format!("ulimit -f 1; {conform}")).says(2, "cannot write found");
        assert_eq!(read(files.path().join("found")), stored);
    }

    #[test]
    fn save_appends_only_to_requests_and_its_failure_costs_nothing_else() {
        let files = folder(&[("mine.sh", "exit"), ("found", ONE)]);
        let conform = |flags| {
            let wrong = "$0 serve --calculus unchecked-proj";
            shell(&files, &format!("$0 conform --seed 1 --samples 41 {flags} -- {wrong}"))
        };
        conform("--save mine.sh").says(2, "line 1 is no wire request");
        assert_eq!(read(files.path().join("mine.sh")), "exit");
        conform("--save new --html new").says(2, "the same file");
        conform("--save found").says(1, "FAILED");
        assert!(
            read(files.path().join("found")).strip_prefix(ONE).is_some_and(|new| !new.is_empty())
        );
        if cfg!(target_os = "linux") {
            conform("--save /dev/full --html page")
                .says(2, "FAILED")
                .says(2, "cannot write /dev/full");
            assert!(read(files.path().join("page")).ends_with("</html>"));
        }
    }

    #[test]
    fn a_child_that_prompts_on_the_terminal_is_told_so() {
        // This is the signal that a job in the background gets when it reads the terminal.
        let files = folder(&[("prompt", "kill -TTIN $$")]);
        let ran = shell(&files, "$0 conform --seed 1 --samples 1 -- sh prompt");
        assert!(
            ran.to_string().contains("used the terminal") && !ran.to_string().contains("flush"),
            "{ran}"
        );
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn sigquit_ends_the_child_too() {
        // A background job ignores SIGQUIT, and so would its child. A handler is not inherited.
        let always = std::sync::Arc::new(true.into());
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGQUIT, always)
            .unwrap();
        let files = folder(&[("child", "echo $$ > pid; kill -QUIT $PPID; exec sleep 60")]);
        assert_eq!(shell(&files, "$0 conform --seed 1 -- sh child").status, 2);
        let pid = read(files.path().join("pid"));
        assert!(!std::path::Path::new(&format!("/proc/{}", pid.trim())).exists());
    }

    #[test]
    fn a_closed_pipe_changes_neither_the_status_nor_the_page() {
        let files = folder(&[("c.jsonl", run("generate --samples 20 --seed 1").out)]);
        let whole = run_in(&files, "trace --html whole c.jsonl", "");
        shell(&files, "($0 trace --html cut c.jsonl; echo \"status $?\" >&2) | head -1")
            .says(0, &format!("status {}", whole.status));
        assert!(read(files.path().join("cut")) == read(files.path().join("whole")));
    }

    #[test]
    fn control_characters_are_shown_as_escapes() {
        let files = folder(&[
            ("e\x1b.rules", "--- r\x1b\u{9b}\nnot true ⟶ ()"),
            ("e\x1b.mg", "not true"),
            ("reply", "read -r line; printf '\\033[2Jready\\n'; printf '\\033[2Jerror\\n' >&2"),
        ]);
        for command in [
            "conform -- sh reply",
            "rules --calculus e*.rules",
            "verify --seed 1 --samples 50 --calculus e*.rules",
            "trace --calculus e*.rules e*.mg",
            "run e\x1b.absent",
            "verify --laws \x1b",
        ] {
            let shown = shell(&files, &format!("$0 {command}")).to_string();
            assert!(!shown.contains(['\x1b', '\u{9b}']), "{command}: {shown:?}");
            let escapes = [r"\u001b", r"\u{1b}", "␛"];
            assert!(escapes.iter().any(|escape| shown.contains(escape)), "{command}: {shown}");
        }
    }

    /// None of these would ever end by itself.
    #[test]
    fn every_phase_ends_when_the_time_is_up() {
        let twice = r#"["lam","x","*",["app",1,["var","x"],["var","x"]]]"#;
        let endless = format!(r#"{{"program":["app",2,{twice},{twice}],"fuel":1e15}}"#);
        let files = folder(&[("endless", endless)]);
        shell(&files, "$0 verify --time 0.2 --corpus endless").says(2, "PARTIAL");
        shell(&files, "mkfifo p; exec 3<>p; $0 verify --time 0.2 --corpus - <p").says(2, "PARTIAL");
        let slow = "while read -r line; do sleep 0.2; printf '%s\\n' \"$line\"; done | $0 serve";
        let ran = shell(
            &files,
            &format!("$0 conform --json --time 0.5 -- sh -c '{}' $0", slow.replace('\'', "\"")),
        );
        assert!(ran.json()["samples"].as_u64().unwrap() < 5, "{ran}");
    }
}

#[test]
fn our_own_crates_are_optimized_also_when_they_are_dependencies() {
    let manifest = read("Cargo.toml");
    let ours =
        manifest.lines().filter(|line| line.starts_with("metagtlc-") && line.contains("path ="));
    let names = Vec::from_iter(ours.filter_map(|line| line.split(' ').next()));
    assert!(!names.is_empty());
    for name in names {
        assert!(manifest.contains(&format!("\n{name}.opt-level = 3")), "{name}");
    }
}
