//! The tables that queries are typed against. SQLite is asked, so any schema that it reads works.

use super::ast::Ty;
use crate::builtins::STRING;
use crate::diagnostic::{Diagnostic, Result, error, quoted};
use crate::files;
use crate::source::{File, Span, is_invisible};
use crate::spec::{Arena, Type};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Batch, Connection, OpenFlags, fallible_iterator::FallibleIterator};
use std::io::Write;
use std::path::Path;

/// How many thousand instructions SQLite may spend on a schema file.
const MOST_WORK: u32 = 50_000;

/// A database, or the tables that a file of SQL creates.
pub struct Schema {
    connection: Connection,
    tables: Vec<String>,
}

pub(super) struct Table {
    pub(super) name: String,
    pub(super) columns: Vec<Column>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: String,
    declared: String,
}

/// SQLite's own words, without the statement.
fn cause(error: &rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        _ => error.to_string(),
    }
}

impl Schema {
    /// Opens a database, read-only.
    pub fn open(path: &Path) -> Result<'static, Schema> {
        let refuse = |message| Diagnostic::new(message).not_done();
        std::fs::File::open(path).map_err(|error| refuse(files::unreadable(path, &error)))?;
        // Without the dot, SQLite would take `file:…` for a URI, and `:memory:` for no file.
        let opened = Connection::open_with_flags(
            Path::new(".").join(path),
            OpenFlags::SQLITE_OPEN_READ_ONLY,
        );
        opened
            .and_then(Schema::new)
            .map_err(|error| refuse(format!("cannot read {}: {}", path.display(), cause(&error))))
    }

    /// Runs a file of SQL on an empty database in memory.
    pub fn read<'a>(arena: &'a Arena, path: &Path) -> Result<'a, Schema> {
        let text = files::read_text(path).map_err(|message| Diagnostic::new(message).not_done())?;
        Schema::parse(arena, &files::name(path), &text)
    }

    /// [`Schema::read`] for text, with a name for messages.
    pub fn parse<'a>(arena: &'a Arena, name: &str, text: &str) -> Result<'a, Schema> {
        let file = arena.alloc(File {
            name: arena.text(name),
            text: arena.text(&tidy(text)),
            folder: None,
        });
        let refuse = |failure: rusqlite::Error| {
            let message = format!("SQLite cannot read the schema {name}: {}", cause(&failure));
            let rusqlite::Error::SqlInputError { sql, offset, .. } = failure else {
                return Diagnostic::new(message).not_done();
            };
            let start = file.text.len().saturating_sub(sql.len()) + offset.max(0) as usize;
            match file.text.get(start..) {
                Some(rest) => error(
                    Span::new(
                        file,
                        start..start + rest.find(char::is_whitespace).unwrap_or(rest.len()),
                    ),
                    message,
                ),
                None => Diagnostic::new(message),
            }
            .not_done()
        };
        if let Some(at) = file.text.find('\0') {
            return Err(error(
                Span::new(file, at..at + 1),
                "the schema holds a NUL, so it is not text",
            )
            .help("give a database with --db")
            .not_done());
        }
        create(file.text).and_then(Schema::new).map_err(refuse)
    }

    fn new(connection: Connection) -> rusqlite::Result<Schema> {
        let all = "SELECT name FROM pragma_table_list ORDER BY name";
        let tables = connection.prepare(all)?.query([])?.map(|row| row.get(0)).collect()?;
        Ok(Schema { connection, tables })
    }

    pub(super) fn tables(&self) -> impl Iterator<Item = &str> {
        self.tables.iter().map(String::as_str)
    }

    pub(super) fn table(&self, name: &str) -> std::result::Result<Option<Table>, String> {
        let Some(index) = position(self.tables(), name) else { return Ok(None) };
        let name = self.tables[index].clone();
        let columns = || {
            let mut columns = self
                .connection
                .prepare("SELECT name, type FROM pragma_table_xinfo(?1) WHERE hidden <> 1")?;
            columns
                .query([&name])?
                .map(|row| Ok(Column { name: row.get(0)?, declared: row.get(1)? }))
                .collect()
        };
        let columns = columns().map_err(|error| {
            format!("SQLite cannot read the table {}: {}", quoted(&name), cause(&error))
        })?;
        Ok(Some(Table { name, columns }))
    }

    pub(super) fn accepts(&self, sql: &str) -> std::result::Result<(), String> {
        self.connection.prepare(sql).map(drop).map_err(|error| cause(&error))
    }

    /// Writes a query's rows as the sqlite3 shell does: a line each, with `|` between values.
    pub(crate) fn execute(
        &self,
        sql: &str,
        out: &mut impl Write,
    ) -> std::io::Result<std::result::Result<(), String>> {
        let mut written = Ok(());
        let mut rows = || {
            let mut statement = self.connection.prepare(sql)?;
            let is_computed: Vec<_> =
                statement.columns().iter().map(|column| column.decl_type().is_none()).collect();
            let mut rows = statement.query([])?;
            while let Some(row) = rows.next()?.filter(|_| written.is_ok()) {
                let mut cells = Vec::new();
                for (index, is_computed) in is_computed.iter().enumerate() {
                    cells.push(match row.get_ref(index)? {
                        ValueRef::Real(x) if *is_computed && x.abs() >= i64::MAX as f64 && !sql.starts_with("SELECT *") => {
                            return Ok(Err(format!("a result overflows 64 bits, and SQLite turned it into the float {x:e}")));
                        }
                        ValueRef::Null => Vec::new(),
                        ValueRef::Integer(n) => n.to_string().into(),
                        ValueRef::Real(x) => format!("{x:?}").into(),
                        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => bytes.into(),
                    });
                }
                written = out.write_all(&cells.join(&b'|')).and_then(|()| writeln!(out));
            }
            Ok(Ok(()))
        };
        let ended = rows()
            .unwrap_or_else(|error| Err(format!("SQLite cannot run the query: {}", cause(&error))));
        written.map(|()| ended)
    }
}

fn create(sql: &str) -> rusqlite::Result<Connection> {
    let (connection, mut work) = (Connection::open_in_memory()?, 0);
    // A schema reaches no file, and cannot run for ever.
    connection.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, files::MAX_LINE as i32)?;
    connection.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA max_page_count = 100000")?;
    connection.progress_handler(
        1000,
        Some(move || {
            work += 1;
            work > MOST_WORK
        }),
    )?;
    let mut statements = Batch::new(&connection, sql);
    while let Some(mut statement) = statements.next()? {
        statement.raw_query().map(|_| Ok(())).count()?;
    }
    connection.progress_handler(0, None::<fn() -> bool>)?;
    Ok(connection)
}

/// SQLite takes a non-breaking space or a curly quotation mark for part of a name. Its shell's
/// `.schema` also prints SQLite's own tables, which nobody may create.
fn tidy(text: &str) -> String {
    let (mut tidy, mut closer) = (String::new(), "");
    let text = text.replace("\nCREATE TABLE sqlite_", "\n-- CREATE TABLE sqlite_");
    for (at, c) in text.char_indices() {
        let (rest, outside) = (&text[at..], closer.is_empty());
        let is_delimiter = outside || rest.starts_with(closer);
        closer = match c {
            _ if !outside => {
                if is_delimiter {
                    ""
                } else {
                    closer
                }
            }
            '-' if rest.starts_with("--") => "\n",
            '/' if rest.starts_with("/*") => "*/",
            _ => [('\'', "'"), ('"', "\""), ('`', "`"), ('[', "]"), ('‘', "’"), ('“', "”")]
                .iter()
                .find(|pair| pair.0 == c)
                .map_or("", |pair| pair.1),
        };
        tidy.push(match c {
            '‘' | '’' if is_delimiter => '\'',
            '“' | '”' if is_delimiter => '"',
            _ if outside && !c.is_ascii() && c.is_whitespace() || outside && is_invisible(c) => ' ',
            _ => c,
        });
    }
    tidy
}

/// A name in any letter case. SQLite folds only ASCII, so its own match comes first.
fn position<'n>(names: impl Iterator<Item = &'n str>, wanted: &str) -> Option<usize> {
    let (names, lower): (Vec<_>, _) = (names.collect(), wanted.to_lowercase());
    let folded = || names.iter().position(|name| name.to_lowercase() == lower);
    names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(folded)
}

impl Table {
    pub(super) fn column(&self, name: &str) -> Option<usize> {
        position(self.columns.iter().map(|column| column.name.as_str()), name)
    }
}

impl Column {
    /// By SQLite's rules for affinity, and `Bool` for `BOOLEAN`.
    pub(super) fn ty(&self) -> std::result::Result<Ty<'static>, String> {
        let declared = self.declared.to_uppercase();
        let kinds = [
            ("INT", Type::INT),
            ("CHAR", STRING),
            ("CLOB", STRING),
            ("TEXT", STRING),
            ("BOOL", Type::BOOL),
        ];
        let found = kinds.iter().find(|(word, _)| declared.contains(word));
        found.map(|(_, ty)| *ty).ok_or_else(|| match (quoted(&self.name), &*declared) {
            (name, "") => format!("the column {name} has no declared type"),
            (name, _) => format!("the column {name} has type {declared}, which the language lacks"),
        })
    }
}
