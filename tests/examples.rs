//! The programs under examples/, and what the manual shows of them.

mod common;

use common::{Ran, folder, read, run, run_in};

const CAROL: &str = "alice.mg bob.mg carol.mg";

/// Commands and what they print, as in a terminal.
fn transcript(commands: &[&str]) -> String {
    commands
        .iter()
        .map(|command| format!("$ metagtlc {command}\n{}\n\n", run_in("examples", command, "")))
        .collect()
}

/// Runs Example 2.3 on a database, with 0 in i.txt and one change to its text.
fn changed(command: &str, [old, new]: [&str; 2]) -> Ran {
    let text = |name| (name, read(format!("examples/paper/2.3/{name}")).replace(old, new));
    let files =
        folder(&[text("alice.mg"), text("bob.mg"), text("carol.mg"), ("i.txt", "0\n".into())]);
    rusqlite::Connection::open(files.path().join("db"))
        .unwrap()
        .execute_batch(&read("examples/schema.sql"))
        .unwrap();
    run_in(&files, &format!("{command} --db db {CAROL}"), "")
}

#[test]
fn examples_2_1_and_2_2() {
    insta::assert_snapshot!(transcript(&[
        "check --schema schema.sql paper/2.1.mg",
        "run --schema schema.sql paper/2.1.mg",
        "run --schema schema.sql --unchecked paper/2.1.mg",
        "trace --schema schema.sql paper/2.1.mg",
        "check --schema schema.sql paper/2.2.mg",
    ]));
}

#[test]
fn example_2_3() {
    let command = |flags| {
        format!(
            "run --schema schema.sql{flags} paper/2.3/alice.mg paper/2.3/bob.mg paper/2.3/carol.mg"
        )
    };
    insta::assert_snapshot!(transcript(&[&command(""), &command(" --unchecked")]));
}

#[test]
fn example_2_3_with_zero_gives_a_query_and_its_rows() {
    assert_eq!(
        changed("run", ["", ""]).out,
        "SELECT 3 * (haskell + proof) * (3 * (haskell + proof)) FROM tstudent\n"
    );
    assert_eq!(changed("run --execute", ["", ""]).out, "1296\n0\n202500\n");
}

#[test]
fn example_2_3_with_the_fault_in_a_library_blames_the_library() {
    let ran = changed("run", ["sqr x = ≺(∼x) * (∼x)≻", "sqr x = let y = ≺~x < 0≻ in y"]);
    ran.says(1, "error[blame]: expected `Code Int`, found `Code Bool`\n --> bob.mg:4:9");
    assert!(!ran.err.contains("carol.mg") && !ran.err.contains("alice.mg"));
}

#[test]
fn example_3_1_and_power() {
    insta::assert_snapshot!(transcript(&[
        "check --derivation paper/3.1.mg",
        "check --derivation --latex paper/3.1.mg",
        "compile paper/3.1.mg",
        "run paper/3.1.mg",
        "run power.mg"
    ]));
}

#[test]
fn a_mistake_surfaces_earlier_with_each_annotation() {
    let stages = [
        ("run", "1-dynamic"),
        ("check", "2-helpers-typed"),
        ("run", "2-helpers-typed"),
        ("check", "3-static"),
        ("run", "4-mended"),
    ];
    let commands =
        stages.map(|(command, file)| format!("{command} --schema schema.sql migration/{file}.mg"));
    insta::assert_snapshot!(transcript(&commands.each_ref().map(String::as_str)));
}

#[test]
fn the_readme_shows_example_2_3_as_it_prints() {
    let ran = run_in("examples/paper/2.3", &format!("run --schema ../../schema.sql {CAROL}"), "");
    assert!(ran.err.starts_with("error[blame]") && read("README.md").contains(&ran.err), "{ran}");
}

#[test]
fn the_readme_shows_a_rule_as_the_spec_has_it() {
    let readme = read("README.md");
    let rule = readme.split("```rust\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(read("spec/src/figure7.rs").replace("\n    ", "\n").contains(rule), "{rule}");
}

#[test]
fn the_tour_of_the_calculus_shows_what_the_commands_print() {
    let tour = read("docs/calculus.md");
    let blocks = tour.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let [program, compiled, trace] = Vec::from_iter(blocks).try_into().unwrap();
    assert_eq!(run_in(".", "compile -", program).out, compiled);
    assert_eq!(run_in(".", "trace -", program).out, trace);
    run_in(".", "trace -", program.replace("true", "0")).says(1, "blame 1");
}

#[test]
fn the_rule_listing_is_what_the_command_prints() {
    let listing = run("rules").out;
    assert!(
        listing.contains("code-proj-blame")
            && read("docs/rules.md").ends_with(&format!("```text\n{listing}```\n")),
        "update docs/rules.md from `metagtlc rules`"
    );
    assert_eq!(
        run("rules --latex").out.matches("\\inferrule").count(),
        metagtlc::spec::engine::paper_rules().count()
    );
}
