//! Within a limit things work, and past it comes a refusal, all under a 2 GB cap on memory.
#![cfg(unix)]

mod common;

use common::{METAGTLC, Ran, finish};
use std::process::Command;

const ENGINES: [&str; 2] = ["serve", "serve --engine machine"];
const VERIFY: &str = "verify --corpus - --threads 2";
const SOURCE_COMMANDS: [&str; 5] =
    ["run -", "run --unchecked -", "check -", "compile -", "trace -"];
const NEXT: &str = "\n{\"id\":\"next\",\"program\":[\"unit\"]}\n";

fn capped(arguments: &str, input: &str) -> Ran {
    let script = format!("ulimit -v 2000000; exec \"$0\" {arguments}");
    finish(Command::new("sh").args(["-c", &script, METAGTLC]), input)
}

fn nested(before: &str, middle: &str, after: &str, times: usize) -> String {
    [before.repeat(times), middle.into(), after.repeat(times)].concat()
}

/// Both engines refuse the line for this cause, and answer the next.
fn assert_refused(line: &str, cause: &str) {
    for engine in ENGINES {
        let replies = capped(engine, &format!("{line}{NEXT}")).says(0, cause).lines();
        assert!(replies[0]["error"].is_string() && replies[1]["id"] == "next", "{engine}");
    }
    capped(VERIFY, line).says(2, cause);
}

fn request(program: &str) -> String {
    format!(r#"{{"id":1,"fuel":100000,"program":{program}}}"#)
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn nesting_of_2000_works_everywhere() {
    let calls = nested(r#"["app",1,["lam","x","*",["var","x"]],"#, r#"["int",7]"#, "]", 2000);
    let code = format!(
        r#"["quote",{}]"#,
        nested(r#"["app",["prim","not"],"#, r#"["bool",true]"#, "]", 2000)
    );
    let typed = format!(
        r#"["app",1,["lam","f","*",["int",7]],["lam","x",{},["unit"]]]"#,
        nested(r#"["->","#, r#""Int""#, r#","Int"]"#, 2000)
    );
    for (program, result) in [
        (calls, r#""result":["const",["int",7]]"#),
        (code, r#""result":["code""#),
        (typed, r#""result":["const""#),
    ] {
        ENGINES.iter().for_each(|engine| _ = capped(engine, &request(&program)).says(0, result));
        capped(VERIFY, &request(&program)).says(0, "PASSED");
    }
    for text in [
        nested("(", "7", ")", 2000),
        nested("(λx. x) (", "7", ")", 2000),
        nested("let x = 1 in ", "x", "", 2000),
        format!("≺{}≻", nested("1 + (", "7", ")", 2000)),
    ] {
        SOURCE_COMMANDS
            .iter()
            .chain(&["check --derivation -"])
            .for_each(|command| _ = capped(command, &text).says(0, ""));
    }
}

#[test]
fn a_million_brackets_are_refused() {
    assert_refused(&request(&nested("[", "", "]", 1_000_000)), "nested deeper than the limit");
    for text in [
        nested("(", "1", ")", 1_000_000),
        "λx. ".repeat(100_000),
        "1 + ".repeat(100_000) + "1",
        "not ".repeat(100_000),
    ] {
        capped("run -", &text).says(2, "nested deeper than the limit");
    }
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_line_of_200_mb_is_refused() {
    let line = request(&format!(r#"["var","{}"]"#, "x".repeat(200 << 20)));
    assert_refused(&line, "limit of 16 MiB");
    capped("run -", &line).says(2, "limit of 16 MiB");
}

#[test]
fn code_that_doubles_60_times_is_refused() {
    let sqr = r#"["app",1,["lam","x",["Code","Int"],["quote",["app",["app",["prim","*"],["splice",2,["var","x"]]],["splice",3,["var","x"]]]]],"#;
    assert_refused(
        &request(&nested(sqr, r#"["quote",["int",2]]"#, "]", 60)),
        "larger than the limit",
    );
    let text = format!("sqr x = ≺~x * ~x≻\n{}", nested("sqr (", "≺2≻", ")", 60));
    ["run -", "run --unchecked -", "trace -"]
        .iter()
        .for_each(|command| _ = capped(command, &text).says(2, "larger than the limit"));
}

#[test]
fn a_query_that_doubles_as_it_is_reduced_is_refused() {
    let text =
        format!("≺SELECT {} FROM tperson≻", nested("((λx. x + x) : Int -> Int) (", "age", ")", 60));
    capped("run --schema examples/schema.sql -", &text).says(2, "limit");
}

#[test]
fn an_integer_squared_60_times_is_refused() {
    let sqr =
        r#"["app",1,["lam","x","Int",["app",2,["app",3,["prim","*"],["var","x"]],["var","x"]]],"#;
    assert_refused(
        &request(&nested(sqr, r#"["int",3]"#, "]", 60)),
        "integer is larger than the limit",
    );
    let text = format!("sqr x = x * x\n{}", nested("sqr (", "3", ")", 60));
    ["run -", "trace -"]
        .iter()
        .for_each(|command| _ = capped(command, &text).says(2, "integer is larger than the limit"));
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn a_loop_that_doubles_an_integer_is_refused() {
    capped("run -", "double n = double (n * 2)\ndouble 1").says(2, "integers computed add up");
}

#[test]
fn endless_recursion_runs_out_of_memory_with_a_message() {
    capped("run --fuel 1e12 -", "sum n = 1 + sum (n + 1)\nsum 0").says(2, "limit of 200 MB");
}
