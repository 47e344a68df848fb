//! Section 2's language: what programs give, and what mistakes say.

mod common;

use common::{Ran, encodings, folder, run_in};

const SCHEMA: &str = "CREATE TABLE people (name TEXT, age INTEGER, height REAL, adult BOOLEAN);\n";

fn run_with(command: &str, text: &str) -> Ran {
    let files = [
        ("main.mg", text),
        ("schema.sql", SCHEMA),
        ("word.txt", "forty\n"),
        ("cycle.mg", "import \"main.mg\""),
        ("lib/one.mg", "import \"two.mg\"\nvalue = helper + int (read \"n.txt\")"),
        ("lib/two.mg", "helper = 1"),
        ("lib/n.txt", "10\n"),
    ];
    run_in(folder(&files), &format!("{command} --schema schema.sql main.mg"), "")
}

#[test]
fn programs_give_their_results() {
    let cases = [
        ("1 + 2 * 3 - -4", "11"),
        ("not 1 + 1 = 3 AND 2 <> 3 Or false", "true"),
        ("1 < 2 == 2 >= 2", "true"),
        ("(\\x : ? -> *. x 1) (\\y. y) -- a comment", "1"),
        ("[| suc 2n : Nat |]", "suc 2n : Nat"),
        ("'it''s' = “it's”", "true"),
        ("false and int \"x\" = 1", "false"),
        (
            "same a b = a = b\nsame \"a\" \"a\" and same 1 1 and same true true and not same 1n 2n",
            "true",
        ),
        (
            "quote x = lift x\n≺~(quote 1) = 1 and ~(quote \"a\") < \"b\" or ~(quote true)≻",
            "1 = 1 and \"a\" < \"b\" or true",
        ),
        (
            "even n = if n = 0 then true else odd (n - 1)\nodd n = if n = 0 then false else even (n - 1)\neven 11",
            "false",
        ),
        ("a = b + 1\nb = 2\na", "3"),
        ("let x = 1\nin\nx\n  + 1", "2"),
        ("int x = x\nint 3", "3"),
        ("import \"lib/one.mg\"\nhelper = 100\nvalue + helper", "111"),
        ("sum n = if n = 0 then 0 else n + sum (n - 1)\nsum 100000", "5000050000"),
        (
            "k c = (≺λx. ~c≻ : Code (Int -> Int))\n(≺λx. ~(k ≺x≻)≻ : Code (Int -> Int -> Int))",
            "(λx. (λx_1. x) : Int → Int) : Int → Int → Int",
        ),
        (
            "f age = ≺select NAME from PEOPLE where age > ~(lift age)≻\nf 3",
            "SELECT name FROM people WHERE age > 3",
        ),
        (
            "≺SELECT age AS From, age AS 'a \"b\"' FROM people≻",
            "SELECT age AS \"From\", age AS \"a \"\"b\"\"\" FROM people",
        ),
        ("≺SELECT * FROM people WHERE adult≻", "SELECT * FROM people WHERE adult"),
        (
            "k c = (≺λage. ~c - age≻ : Code (Int -> Int))\n≺SELECT (~(k ≺age≻) : Int -> Int) 1 FROM people≻",
            "SELECT age - 1 FROM people",
        ),
        (
            "≺if 1 < 2 then SELECT age FROM people else SELECT name FROM people≻",
            "SELECT age FROM people",
        ),
        (
            "≺SELECT 1 - -1, -(-age), -9223372036854775808 AS `order` FROM people≻",
            "SELECT 1 - -1, -(-age), -9223372036854775808 AS \"order\" FROM people",
        ),
    ];
    for (text, result) in cases {
        assert_eq!(
            run_with("run", text),
            Ran { status: 0, out: format!("{result}\n"), err: String::new() },
            "{text}"
        );
    }
}

#[test]
fn mistakes_name_their_cause_and_place() {
    let mistakes = [
        "let x = (1 + in x",
        "≺1 + 2",
        "\"never closed",
        "1 – 2",
        "(1 : Integer)",
        "total = 1\n“é”\t= totl",
        "≺SELECT * FROM peple≻",
        "≺SELECT agee FROM people≻",
        "≺SELECT height + 1 FROM people≻",
        "≺SELECT * FROM people WHERE age > 1 ORDER BY age≻",
        "≺SELECT * FROM people WHERE name = 1≻",
        "λx. ≺x + 1≻",
        "≺SELECT ~(lift age) FROM people≻",
        "λx. ≺~x≻",
        "≺λx. x≻",
        "if true then 1 else \"one\"",
        "f : Int -> Int\nf x y = x\nf 1",
        "f x = x\nf y = y\nf 1",
        "f x = x",
        "import \"missing.mg\"\n1",
        "import \"cycle.mg\"\n1",
        "read \"missing.txt\"",
        "int (read \"word.txt\")",
        "inc : Int -> Int\ninc n = n + 1\nlet f = inc in f true",
        "let f = 1 in f 2",
        "≺SELECT 9223372036854775807 + 1 FROM people≻",
        "≺SELECT -9223372036854775809 FROM people≻",
        "loop x = loop x\nloop 1",
        "count n = count (n + 1)\ncount 0",
    ];
    let page: String =
        mistakes.iter().map(|text| format!("{}\n\n", run_with("run --fuel 10000", text))).collect();
    insta::assert_snapshot!(page);
}

#[test]
fn a_generator_recurses_100_000_deep() {
    let ran = run_with("run", "ones n = if n = 0 then ≺0≻ else ≺1 + ~(ones (n - 1))≻\nones 100000");
    assert_eq!((ran.status, ran.out.matches("1 + ").count()), (0, 100_000), "{}", ran.err);
}

#[test]
fn files_give_the_same_result_however_they_were_saved() {
    let clean = [
        (
            "main.mg",
            "wanted = read_and_quote \"name.txt\"\n[| SELECT * FROM people\n   WHERE name = ~wanted OR name = \"Zoë\" |]\n",
        ),
        ("schema.sql", "-- café's\nCREATE TABLE \"people\" (\n  name TEXT DEFAULT 'none'\n);\n"),
        ("name.txt", "Renée\n"),
    ];
    for (index, (name, text)) in clean.iter().enumerate() {
        let mut variants = encodings(text);
        let curly = text
            .split('"')
            .enumerate()
            .map(|(at, piece)| [["”", "“"][at % 2], piece].concat())
            .collect::<String>();
        variants.extend(
            [
                ("tabs", text.replace(' ', "\t")),
                ("non-breaking spaces", text.replace(' ', "\u{a0}")),
                ("curly quotes", curly[3..].into()),
            ]
            .map(|(how, text)| (how, text.into())),
        );
        for (how, bytes) in variants {
            let mut files = clean.map(|(name, text)| (name, text.as_bytes().to_vec()));
            files[index].1 = bytes;
            let ran = run_in(folder(&files), "run --schema schema.sql main.mg", "");
            assert_eq!(
                ran.out, "SELECT * FROM people WHERE name = 'Renée' OR name = 'Zoë'\n",
                "{name} with {how}: {ran}"
            );
        }
    }
}

#[test]
fn a_bad_schema_or_database_is_refused() {
    let files = folder(&[
        ("main.mg", "1"),
        ("bad.sql", "CREATE TABLE a (x);\nCREATE TABEL b (x);"),
        ("out.sql", "ATTACH 'made.db' AS made;"),
    ]);
    run_in(&files, "run --schema bad.sql main.mg", "").says(2, "bad.sql:2:8");
    run_in(&files, "run --schema out.sql main.mg", "").says(2, "no database is attached");
    run_in(&files, "run --db bad.sql main.mg", "").says(2, "not a database");
    run_in(&files, "run --db made.db main.mg", "").says(2, "cannot read made.db");
    run_in(&files, "run missing.mg", "").says(2, "cannot read missing.mg");
    assert!(!files.path().join("made.db").exists());
}

#[test]
fn a_counterexample_can_be_pasted_and_traced() {
    let text = "≺~²((λx:⋆. x) ≺0≻)¹ : Bool≻";
    run_with("trace", text).says(1, "code-proj-blame").says(1, "blame 2");
    run_with("trace --calculus unchecked-code-proj", text).says(0, "≺0 : Bool≻");
}
