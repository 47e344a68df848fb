//! Section 2's language on databases and schemas as people keep them.

mod common;

use common::{Ran, folder, read, run_in};

/// Runs a program on a database that some SQL creates. That SQL is also in `schema.sql`.
fn on_database(sql: &str, flags: &str, program: &str) -> Ran {
    let files = folder(&[("schema.sql", sql), ("drift.sql", &read("tests/queries/drift.sql"))]);
    rusqlite::Connection::open(files.path().join("db")).unwrap().execute_batch(sql).unwrap();
    run_in(&files, &format!("run --db db {flags} -"), program)
}

fn case(name: &str) -> Ran {
    on_database(
        &read(format!("tests/queries/{name}.sql")),
        "--execute",
        &read(format!("tests/queries/{name}.mg")),
    )
}

fn on_schema(sql: &str, program: &str) -> Ran {
    run_in(folder(&[("schema.sql", sql)]), "run --schema schema.sql -", program)
}

#[test]
fn execute_prints_no_wrong_row() {
    assert_eq!(case("text-in-integer").says(2, "the column `qty` holds the text ''").out, "");
    case("text-in-boolean").says(2, "the column `ok` holds the text 't'");
    case("interval").says(1, "expected `Int`, found `INTERVAL`");
    case("overflow").says(2, "`x + 1` overflows 64 bits");
    assert_eq!(case("collation").says(0, "has the collation NOCASE").out, "0|0|0|0\n");
    let odd = "CREATE TABLE t (n INT, s TEXT, b BOOL); INSERT INTO t VALUES (1.5, X'00', 2)";
    for (column, value) in [("n", "the number 1.5"), ("s", "the blob X'00'"), ("b", "the number 2")]
    {
        on_database(odd, "--execute", &format!("≺SELECT {column} FROM t≻")).says(2, value);
    }
    on_database(odd, "--execute", "≺SELECT * FROM t≻").says(0, "warning: the column `n` holds");
}

#[test]
fn the_schema_is_checked_against_the_database() {
    let drifted = |sql, program: &str| on_database(sql, "--schema drift.sql --execute", program);
    let renamed = "CREATE TABLE p (first_name TEXT, n TEXT)";
    drifted(renamed, &read("tests/queries/drift.mg")).says(2, "has no column `first name`");
    drifted(renamed, "≺SELECT n + 1 FROM p≻").says(2, "the column `n` is TEXT there");
    drifted(renamed, "≺SELECT * FROM p≻").says(0, "`*` stands for first_name, n");
    drifted("CREATE TABLE q (n INT)", "≺SELECT n FROM p≻")
        .says(2, "only the schema has the table `p`");
    on_schema(&read("tests/queries/drift.sql"), &read("tests/queries/drift.mg"))
        .says(0, "SELECT `first name`, n + 1");
}

#[test]
fn what_is_only_suspicious_gets_a_warning() {
    case("double-quotes").says(0, "for the column write `Country`");
    assert_eq!(case("forgotten-splice").says(0, "`~(lift region)`").out, "1\n2\n");
    let spliced = "f region = ≺SELECT id FROM o WHERE region = ~(lift region)≻\nf 'south'";
    let ran = on_database(&read("tests/queries/forgotten-splice.sql"), "--execute", spliced);
    assert_eq!((&*ran.out, &*ran.err), ("2\n", ""));
    let mixed = run_in("tests/queries", "run mixed-encodings.mg", "");
    assert_eq!(mixed.says(0, "line 1: the byte 0xE9").out, "\"Köln\"\n");
}

#[test]
fn every_column_can_be_selected() {
    let sql = "CREATE TABLE t (id INT, price DECIMAL(10, 2), day DATE, photo BLOB, what, at POINT);
        INSERT INTO t VALUES (1, 2.5, '2020-01-02', NULL, 'x', '1,2'), (NULL, NULL, NULL, X'41', 3, NULL);
        CREATE VIEW v AS SELECT id * 2 AS twice FROM t";
    let cases = [
        ("≺SELECT price, day AS d, photo, what, at FROM t≻", "2.5|2020-01-02||x|1,2\n||A|3|\n"),
        (
            "≺SELECT *, id + 1 FROM t WHERE day IS NOT NULL and photo is null≻",
            "1|2.5|2020-01-02||x|1,2|2\n",
        ),
        ("≺SELECT twice, twice IS NULL, * FROM v≻", "2|0|2\n|1|\n"),
        ("≺SELECT if id IS NULL then 0 else id FROM t≻", "1\n0\n"),
        (
            "known : Code DATE -> Code Bool\nknown d = ≺~d IS NOT NULL≻\n≺SELECT id FROM t WHERE ~(known ≺day≻)≻",
            "1\n",
        ),
        ("same c = c\n≺SELECT ~(same ≺price≻) : DECIMAL FROM t≻", "2.5\n\n"),
    ];
    for (program, rows) in cases {
        for flags in ["--execute", "--execute --unchecked"] {
            assert_eq!(on_database(sql, flags, program).says(0, "").out, rows, "{program}");
        }
    }
    for wrong in ["price + 1", "day = day", "not what", "if true then day else price"] {
        on_schema(sql, &format!("≺SELECT {wrong} FROM t≻")).says(1, "type mismatch");
        on_database(sql, "--unchecked", &format!("≺SELECT {wrong} FROM t≻")).says(1, "ill typed");
    }
}

#[test]
fn schemas_load_as_people_keep_them() {
    let stored =
        std::fs::read_dir("tests/schemas").unwrap().map(|entry| read(entry.unwrap().path()));
    let others = [
        "CREATE TABLE t (a TEXT COLLATE LOCALIZED DEFAULT (uuid()), CHECK (is_valid(a)));",
        "CREATE VIRTUAL TABLE t USING vec0(a float[8], metric=cosine);",
        "CREATE VIRTUAL TABLE t USING fts5(a, tokenize = 'custom');",
        "CREATE TABLE b (x INT); CREATE VIEW t AS SELECT slug(x) AS a FROM b;",
        ".mode csv\nCREATE TABLE t (a INT);\nCREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT CASE WHEN 1 THEN f(1) END; END;\nINSERT INTO t VALUES (g(';'));",
        "DROP TABLE t; CREATE TABLE t (b INT); ALTER TABLE t RENAME b TO a; CREATE INDEX i ON gone (x); ANALYZE sqlite_schema;",
    ];
    for sql in stored.chain(others.map(String::from)) {
        let ran = on_schema(&sql, "≺SELECT a FROM t≻");
        assert_eq!((&*ran.out, &*ran.err), ("SELECT a FROM t\n", ""), "{sql}");
    }
}

#[test]
fn a_faulty_statement_costs_only_its_own_table() {
    let sql = "CREATE TABLE t (a INT);\n\nCREATE TABLE u (a INT, a INT);\nSET NAMES utf8;";
    on_schema(sql, "≺SELECT a FROM t≻").says(0, "2 statements are skipped");
    on_schema(sql, "≺SELECT a FROM u≻").says(2, "schema.sql, line 3: duplicate column name");
    on_schema(
        "CREATE TABLE t (a INT);\nINSERT INTO t VALUES (1)\nCREATE TABLE u (a INT);",
        "≺SELECT a FROM u≻",
    )
    .says(1, "line 3: the statement before this one does not end");
    on_schema("CREATE TABLE `t` (`a` int(11) NOT NULL AUTO_INCREMENT) ENGINE=InnoDB;", "1")
        .says(2, "MySQL");
    on_schema("SET search_path = public;\nCREATE TABLE public.t (a integer);", "1")
        .says(2, "PostgreSQL");
    on_database("CREATE TABLE t (a INT)", "--schema db", "1").says(2, "give it with --db");
}

#[test]
fn sql_that_the_language_lacks_is_named() {
    let cases = [
        ("CASE WHEN n > 1 THEN 1 ELSE 0 END FROM t", "`CASE`"),
        ("case when n > 1 then 1 else 0 end FROM t", "`CASE`"),
        ("count(*) FROM t", "the aggregate `count`"),
        ("coalesce(n, 0) FROM t", "the function `coalesce`"),
        ("DISTINCT n FROM t", "`DISTINCT`"),
        ("distinct * FROM t", "`DISTINCT`"),
        ("n FROM t WHERE n = NULL", "the value `NULL`"),
        ("n FROM t WHERE s LIKE 'a%'", "`LIKE`"),
        ("n FROM t WHERE s NOT LIKE 'a%'", "`LIKE`"),
        ("n FROM t WHERE n BETWEEN 1 AND 2", "`BETWEEN`"),
        ("n FROM t WHERE n IN (1, 2)", "`IN`"),
        ("n FROM t WHERE n not in (1)", "`IN`"),
        ("n FROM t ORDER BY n", "`ORDER BY`"),
        ("n FROM t WHERE `limit` > 1 order by n", "`ORDER BY`"),
        ("n FROM t LIMIT 1", "`LIMIT`"),
        ("n FROM t WHERE n > 1 LIMIT 1", "`LIMIT`"),
        ("n FROM t JOIN u ON 1", "a join"),
        ("t.n FROM t", "a name with its table before it"),
        ("n / 2 FROM t", "division with `/`"),
        ("s || s FROM t", "joining strings with `||`"),
    ];
    let sql = "CREATE TABLE t (n INT, s TEXT, `limit` INT)";
    for (query, what) in cases {
        on_schema(sql, &format!("≺SELECT {query}≻"))
            .says(1, &format!("error: {what} is not supported"))
            .says(1, "= help: ");
    }
    on_schema(sql, "≺SELECT limit, count FROM t≻").says(1, "unknown column `count`");
    on_schema(sql, "is null = null\nis 1").says(0, "1");
}

#[test]
fn strings_are_ordered_as_the_database_stores_them() {
    for (encoding, rows) in [("UTF-8", "z\nł\n"), ("UTF-16le", "z\n"), ("UTF-16be", "z\nł\n")] {
        let sql = format!(
            "PRAGMA encoding = '{encoding}'; CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('a'), ('z'), ('ł')"
        );
        assert_eq!(on_database(&sql, "--execute", "≺SELECT s FROM t WHERE s > 'm'≻").out, rows);
    }
}

#[test]
fn math_functions_give_what_sqlite3_gives() {
    let sql = "CREATE VIEW v AS SELECT floor(5 / 2.0), ceil(7), sqrt('9'), ln(0), log(2, 8), pi(), mod(7, 4),
        pow(10, 20), exp(-10), sqrt(-1), trunc('x'), pow(10, 400)";
    let row = "2.0|7|3.0||3.0|3.141592653589793|3.0|1.0e+20|4.5399929762484854e-05|||Inf\n";
    assert_eq!(on_database(sql, "--execute", "≺SELECT * FROM v≻").says(0, "").out, row);
}

#[test]
fn different_floats_are_printed_differently() {
    let sql = "CREATE VIEW v AS SELECT 0.1 + 0.2, 0.3, -1e14, 1e15, 0.0001, 0.00001";
    let row = "0.30000000000000004|0.3|-100000000000000.0|1.0e+15|0.0001|1.0e-05\n";
    assert_eq!(on_database(sql, "--execute", "≺SELECT * FROM v≻").says(0, "").out, row);
}

#[test]
fn a_name_in_latin_1_costs_only_its_own_table() {
    let sql = "CREATE TABLE t (n INT); INSERT INTO t VALUES (7); CREATE TABLE odd (n INT);
        PRAGMA writable_schema = ON;
        UPDATE sqlite_schema SET name = 'caf' || CAST(X'E9' AS TEXT), tbl_name = 'caf' || CAST(X'E9' AS TEXT),
            sql = 'CREATE TABLE caf' || CAST(X'E9' AS TEXT) || ' (n INT)' WHERE name = 'odd'";
    assert_eq!(on_database(sql, "--execute", "≺SELECT n FROM t≻").says(0, "").out, "7\n");
    on_database(sql, "--execute", "≺SELECT n FROM café≻").says(2, "its name is not UTF-8");
}

#[test]
fn a_collation_is_seen_through_a_view() {
    let sql = "CREATE TABLE t (s TEXT COLLATE NOCASE, r TEXT); CREATE VIEW w AS SELECT * FROM t;
        CREATE VIEW v AS SELECT s AS name, r FROM w WHERE s > 'a'";
    on_database(sql, "--execute", "≺SELECT name = 'ann' FROM v≻")
        .says(0, "has the collation NOCASE");
    assert_eq!(on_database(sql, "--execute", "≺SELECT r = 'ann' FROM v≻").err, "");
}

#[test]
fn a_chain_of_conditions_is_one_case() {
    on_schema(
        "CREATE TABLE t (a INT)",
        "≺SELECT if a = 0 then 1 else if a = 1 then 2 else 3 FROM t≻",
    )
    .says(0, "SELECT CASE WHEN a = 0 THEN 1 WHEN a = 1 THEN 2 ELSE 3 END FROM t");
}

#[test]
fn a_schema_may_alter_tables_the_legacy_way() {
    let sql =
        "CREATE TABLE t (a INT); CREATE VIEW v AS SELECT a FROM t; PRAGMA legacy_alter_table = ON;
        CREATE TABLE n (a INT, b INT); DROP TABLE t; ALTER TABLE n RENAME TO t;";
    assert_eq!(on_schema(sql, "≺SELECT b FROM t≻").out, "SELECT b FROM t\n");
}

#[test]
fn a_leftover_journal_is_named() {
    let files = folder(&[("q.mg", "≺SELECT a FROM t≻")]);
    let writer = rusqlite::Connection::open(files.path().join("live")).unwrap();
    let unfinished =
        "CREATE TABLE t (a); PRAGMA cache_size = 1; BEGIN; INSERT INTO t VALUES (zeroblob(900000))";
    writer.execute_batch(unfinished).unwrap();
    for (from, to) in [("live", "db"), ("live-journal", "db-journal")] {
        std::fs::copy(files.path().join(from), files.path().join(to)).unwrap();
    }
    run_in(&files, "run --db db q.mg", "").says(2, "left the journal").says(2, "db-journal");
}

#[test]
fn a_file_past_the_limit_is_no_fault_of_the_program() {
    let files = folder(&[("q.mg", "read 'big'".into()), ("big", " ".repeat((16 << 20) + 1))]);
    run_in(&files, "run q.mg", "").says(2, "larger than the limit of 16 MiB");
}
