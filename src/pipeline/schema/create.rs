//! The tables that a file of SQL creates. Only the statements that shape a table are run, each by
//! itself, so that what is wrong with one costs no other table.

use super::stand_ins::{cause, with_stand_ins};
use super::statements::{Statement, statements, unquoted};
use crate::pipeline::spelling;
use crate::text::files::MAX_LINE;
use crate::text::nearest;
use rusqlite::limits::Limit;
use rusqlite::{Connection, fallible_iterator::FallibleIterator};
use std::ops::Range;

/// How many thousand instructions SQLite may spend on a schema file.
const MOST_WORK: u32 = 50_000;

/// The statements that change no table's columns.
const IDLE: &str = "INSERT REPLACE UPDATE DELETE SELECT WITH VALUES PRAGMA VACUUM ANALYZE REINDEX EXPLAIN DETACH ;";
const TRANSACTIONS: &str = "BEGIN COMMIT END ROLLBACK SAVEPOINT RELEASE";

/// A statement that was not carried out.
pub(super) struct Fault {
    pub(super) bearing: Bearing,
    pub(super) place: Range<usize>,
    pub(super) cause: String,
}

#[derive(PartialEq)]
pub(super) enum Bearing {
    Table(String),
    /// It is a slip for a statement about some table.
    Unknown,
    None,
}

pub(super) fn create(sql: &str) -> rusqlite::Result<(Connection, Vec<Fault>)> {
    let (connection, mut work) = (Connection::open_in_memory()?, 0);
    super::math::declare(&connection)?;
    // A schema reaches no file, and cannot run for ever.
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_LINE as i32)?;
    connection.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA max_page_count = 100000")?;
    let is_spent = move || {
        work += 1;
        work > MOST_WORK
    };
    connection.progress_handler(1000, Some(is_spent))?;
    let mut faults = Vec::new();
    for statement in statements(sql) {
        let opening = statement.opening();
        let word = |index: usize| opening.get(index).map_or("", String::as_str);
        let is_among = |words: &str| words.split(' ').any(|known| known == word(0));
        let is_about = |kinds: [&str; 2]| {
            matches!(word(0), "CREATE" | "ALTER" | "DROP")
                && (1..3).any(|index| kinds.contains(&word(index)))
        };
        let fault = if is_about(["TABLE", "VIEW"]) {
            shape(&connection, &statement, &mut faults)
        } else if let Some(text) = dumped_virtual_table(&statement) {
            let fault = shape(&connection, &Statement { text: &text, start: 0 }, &mut faults);
            fault.map(|fault| Fault { place: statement.start..statement.start + 6, ..fault })
        } else if is_among(TRANSACTIONS) || (word(0) == "PRAGMA" && shapes_tables(&statement)) {
            connection.execute_batch(statement.text).ok();
            swallowed(&statement)
        } else if is_among(IDLE) || is_about(["INDEX", "TRIGGER"]) {
            swallowed(&statement)
        } else {
            let is_near = |index, known: &[&'static str]| {
                nearest(word(index), known.iter().copied()).is_some()
            };
            let is_slip = is_near(0, &["CREATE", "ALTER", "DROP"])
                && (1..3).any(|index| is_near(index, &["TABLE", "VIEW"]));
            let error =
                connection.prepare(statement.text).err().unwrap_or(rusqlite::Error::InvalidQuery);
            Some(match word(0) {
                "ATTACH" => Fault {
                    cause: "no database is attached to a schema".into(),
                    ..fault(&statement, Bearing::None, &error)
                },
                _ => fault(
                    &statement,
                    if is_slip { Bearing::Unknown } else { Bearing::None },
                    &error,
                ),
            })
        };
        faults.extend(fault);
    }
    connection.progress_handler(0, None::<fn() -> bool>)?;
    Ok((connection, faults))
}

/// Whether a pragma changes what later statements do to a table.
fn shapes_tables(pragma: &Statement) -> bool {
    pragma.words().take(4).any(|word| unquoted(word).eq_ignore_ascii_case("legacy_alter_table"))
}

fn fault(statement: &Statement, bearing: Bearing, error: &rusqlite::Error) -> Fault {
    let offset = match error {
        rusqlite::Error::SqlInputError { sql, offset, .. } => {
            statement.text.len().saturating_sub(sql.len()) + (*offset).max(0) as usize
        }
        _ => 0,
    };
    let offset = statement.text.floor_char_boundary(offset);
    let rest = &statement.text[offset..];
    let start = statement.start + offset;
    Fault {
        bearing,
        place: start..start + rest.find(char::is_whitespace).unwrap_or(rest.len()),
        cause: cause(error),
    }
}

/// A table that is lost in a statement which is not run, for want of a `;` or a closing mark.
fn swallowed(statement: &Statement) -> Option<Fault> {
    let is_cut_off = !statement.text.ends_with(';');
    let start = statement.text.to_ascii_uppercase().find("\nCREATE TABLE")? + 1;
    let is_outside_strings =
        statement.words().any(|word| word.as_ptr() == statement.text[start..].as_ptr());
    let (start, cause) =
        (statement.start + start, "the statement before this one does not end".into());
    (is_cut_off || is_outside_strings).then_some(Fault {
        bearing: Bearing::None,
        place: start..start + 6,
        cause,
    })
}

/// The shell's `.dump` writes a virtual table straight into SQLite's own table.
fn dumped_virtual_table(statement: &Statement) -> Option<String> {
    let table = unquoted(statement.words().nth(2)?).to_lowercase();
    let mut strings = statement.words().filter(|word| word.starts_with('\'')).map(unquoted);
    matches!(&*table, "sqlite_schema" | "sqlite_master")
        .then(|| strings.find(|text| text.to_uppercase().starts_with("CREATE VIRTUAL")))?
}

/// The table that a statement creates, alters or drops.
fn table_of(statement: &Statement) -> String {
    let is_among =
        |word: &str, known: &str| known.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let words = statement.words().skip_while(|word| !is_among(word, "TABLE VIEW")).skip(1);
    let name: Vec<_> =
        words.skip_while(|word| is_among(word, "IF NOT EXISTS ONLY")).take(3).collect();
    unquoted(if let [_, ".", table] = name[..] {
        table
    } else {
        name.first().copied().unwrap_or_default()
    })
}

/// Runs a statement about a table or a view.
fn shape(connection: &Connection, statement: &Statement, faults: &mut Vec<Fault>) -> Option<Fault> {
    let (table, opening) = (table_of(statement), statement.opening());
    let run = |sql: &str| {
        with_stand_ins(connection, true, || {
            connection.prepare(sql)?.raw_query().map(|_| Ok(())).count()
        })
    };
    let is_shadow = || {
        let sql = "SELECT 1 FROM pragma_table_list(?1) WHERE type = 'shadow'";
        connection.query_row(sql, [&table], |_| Ok(())).is_ok()
    };
    let bearing = Bearing::Table(table.to_lowercase());
    match run(statement.text) {
        Ok(_) if opening[0] == "DROP" => faults.retain(|fault| fault.bearing != bearing),
        Ok(_) => {}
        // SQLite makes these itself. Dropping what is not there yet is how many scripts start.
        Err(_)
            if table.to_lowercase().starts_with("sqlite_")
                || opening[0] == "DROP"
                || is_shadow() => {}
        Err(_)
            if opening[1] == "VIRTUAL"
                && ordinary(&table, statement).is_some_and(|sql| run(&sql).is_ok()) => {}
        Err(error) => return Some(fault(statement, bearing, &error)),
    }
    None
}

/// An ordinary table with the columns of a virtual one, whose module only its application has.
fn ordinary(table: &str, statement: &Statement) -> Option<String> {
    let words: Vec<_> = statement.words().skip_while(|word| *word != "(").skip(1).collect();
    let mut depth = 0;
    let arguments = words.split(|word| {
        depth += i32::from(*word == "(") - i32::from(*word == ")");
        *word == "," && depth == 0
    });
    let column = |argument: &[&str]| {
        let is_name =
            |word: &&&str| !word.starts_with(|c: char| c.is_ascii_digit() || "+();'".contains(c));
        let mut words = argument.iter().filter(is_name).map(|word| spelling::name(&unquoted(word)));
        Some(format!(
            "{} {}",
            words.next()?,
            words.next().filter(|ty| ty != "UNINDEXED").unwrap_or_default()
        ))
    };
    let columns: Vec<_> =
        arguments.filter(|argument| argument.get(1) != Some(&"=")).filter_map(column).collect();
    (!columns.is_empty())
        .then(|| format!("CREATE TABLE {} ({})", spelling::name(table), columns.join(", ")))
}
