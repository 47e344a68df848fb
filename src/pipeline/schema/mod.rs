//! The tables that queries are typed against. SQLite is asked what their columns are.

mod create;
mod dialect;
mod math;
mod stand_ins;
mod statements;
mod table;

pub(super) use table::{Collation, Column, Table, is_opaque, opaque, own_type};

use super::spelling;
use crate::spec::Arena;
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::{File, Span};
use crate::text::{encoding, files};
use create::{Bearing, Fault};
use rusqlite::{Connection, OpenFlags, Statement, fallible_iterator::FallibleIterator};
use stand_ins::{cause, with_stand_ins};
use std::io::Read;
use std::path::Path;

/// A dump holds the rows too.
const LARGEST_FILE: usize = 256 << 20;
const DATABASE: &[u8] = b"SQLite format 3\0";

/// A database, or the tables that a file of SQL creates.
pub struct Schema {
    connection: Connection,
    name: String,
    tables: Vec<String>,
    /// The statements that were not carried out. The cause of each starts with its place.
    faults: Vec<Fault>,
    dialect: Option<String>,
    warnings: Vec<String>,
}

fn refusal(message: String) -> Diagnostic<'static> {
    Diagnostic::new(message).not_done()
}

/// SQLite's words for a database that needs a write before it can be read do not say why.
fn unopened(path: &Path, error: &rusqlite::Error) -> Diagnostic<'static> {
    use rusqlite::ErrorCode::{CannotOpen, NotADatabase, ReadOnly};
    let refused = |cause: &str| refusal(format!("cannot read {}: {cause}", files::name(path)));
    let journal = format!("{}-journal", path.canonicalize().as_deref().unwrap_or(path).display());
    let mut header = [0; 19];
    std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut header)).ok();
    match error.sqlite_error_code() {
        Some(NotADatabase) => refused(&cause(error)).help("give a file of SQL with --schema"),
        Some(ReadOnly | CannotOpen) if Path::new(&journal).exists() => refused(&format!(
            "a writer was interrupted, and left the journal {journal}"
        ))
        .help(
            "read the database once with sqlite3, which rolls the journal back; do not delete it",
        ),
        Some(ReadOnly | CannotOpen) if header[18] == 2 => refused(
            "it is in WAL mode, which needs files beside it, and its folder is read-only",
        )
        .help(
            "copy the database, with its -wal file if it has one, to a folder that can be written",
        ),
        _ => refused(&cause(error)),
    }
}

impl Schema {
    /// Opens a database, read-only.
    pub fn open(path: &Path) -> Result<'static, Schema> {
        std::fs::File::open(path).map_err(|error| refusal(files::unreadable(path, &error)))?;
        // Without the dot, SQLite would take `file:…` for a URI, and `:memory:` for no file.
        let opened = Connection::open_with_flags(
            Path::new(".").join(path),
            OpenFlags::SQLITE_OPEN_READ_ONLY,
        );
        let schema = opened.and_then(|connection| {
            math::declare(&connection)?;
            Schema::new(connection, &files::name(path))
        });
        schema.map_err(|error| unopened(path, &error))
    }

    /// The tables that a file of SQL creates.
    pub fn read<'a>(arena: &'a Arena, path: &Path) -> Result<'a, Schema> {
        let mut start = [0; DATABASE.len()];
        if path.is_file()
            && std::fs::File::open(path).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
            && start == DATABASE
        {
            return Err(refusal(format!("{} is a SQLite database, and not SQL", path.display()))
                .help("give it with --db"));
        }
        let text = files::read_bytes(path, LARGEST_FILE)
            .and_then(|bytes| files::text_of(path, &bytes))
            .map_err(refusal)?;
        let doubts: Vec<_> = files::doubts().map(|doubt| doubt.to_string()).collect();
        let mut schema = Schema::parse(arena, &files::name(path), &text)?;
        schema.warnings.extend(doubts);
        Ok(schema)
    }

    /// [`Schema::read`] for text, with a name for messages.
    pub fn parse<'a>(arena: &'a Arena, name: &str, text: &str) -> Result<'a, Schema> {
        let file = arena.alloc(File {
            name: arena.text(name),
            text: arena.text(&statements::tidy(text)),
            folder: None,
        });
        if let Some(at) = file.text.find('\0') {
            let nul =
                error(Span::new(file, at..at + 1), "the schema holds a NUL, so it is not text");
            return Err(nul.help("give a database with --db").not_done());
        }
        let created = create::create(file.text)
            .and_then(|(connection, faults)| Ok((Schema::new(connection, name)?, faults)));
        let (mut schema, mut faults) = created.map_err(|error| {
            refusal(format!("SQLite cannot read the schema {name}: {}", cause(&error)))
        })?;
        schema.dialect = faults.first().and_then(|_| dialect::advice(file.text));
        let at = |fault: &Fault, what: &str| {
            let marked = error(
                Span::new(file, fault.place.clone()),
                format_args!("{what}: {}", fault.cause),
            );
            schema.dialect.iter().fold(marked, Diagnostic::help)
        };
        let is_empty = schema.tables.iter().all(|table| table.starts_with("sqlite_"));
        let is_fatal = |fault: &&Fault| {
            fault.bearing == Bearing::Unknown || (is_empty && fault.bearing != Bearing::None)
        };
        if let Some(fault) = faults.iter().find(is_fatal).or(faults.first().filter(|_| is_empty)) {
            return Err(at(fault, &format!("SQLite cannot read the schema {name}")).not_done());
        }
        let what = if faults.len() == 1 {
            "this statement is skipped".into()
        } else {
            format!("{} statements are skipped, first this one", faults.len())
        };
        schema.warnings =
            Vec::from_iter(faults.first().map(|fault| at(fault, &what).only_warning().to_string()));
        let (mut line, mut counted) = (1, 0);
        for fault in &mut faults {
            line += file.text[counted..fault.place.start].matches('\n').count();
            counted = fault.place.start;
            fault.cause = format!("{name}, line {line}: {}", fault.cause);
        }
        Ok(Schema { faults, ..schema })
    }

    /// What was suspicious in the file, or was skipped.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn new(connection: Connection, name: &str) -> rusqlite::Result<Schema> {
        let all = "SELECT name FROM pragma_table_list ORDER BY name";
        let names: Vec<Vec<u8>> = connection
            .prepare(all)?
            .query([])?
            .map(|row| Ok(row.get_ref(0)?.as_bytes()?.to_vec()))
            .collect()?;
        let (mut tables, mut faults) = (Vec::new(), Vec::new());
        for name in names {
            match String::from_utf8(name) {
                Ok(name) => tables.push(name),
                Err(name) => faults.push(Fault {
                    bearing: Bearing::Table(encoding::guess(name.as_bytes()).0.to_lowercase()),
                    place: 0..0,
                    cause: "its name is not UTF-8, so no query can spell it".into(),
                }),
            }
        }
        Ok(Schema {
            connection,
            name: name.into(),
            tables,
            faults,
            dialect: None,
            warnings: Vec::new(),
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The table that a query names at `span`.
    pub(super) fn table<'a>(&self, name: &str, span: Span<'a>) -> Result<'a, Table> {
        let unreadable = |cause: &str| {
            let refusal =
                error(span, format_args!("SQLite cannot read the table {}: {cause}", quoted(name)))
                    .not_done();
            self.dialect.iter().fold(refusal, Diagnostic::help)
        };
        let bearing = Bearing::Table(name.to_lowercase());
        if let Some(fault) = self.faults.iter().find(|fault| fault.bearing == bearing) {
            return Err(unreadable(&fault.cause));
        }
        let tables = || self.tables.iter().map(String::as_str);
        let Some(index) = table::position(tables(), name) else {
            let unknown =
                error(span, format_args!("unknown table {}", quoted(name))).suggest(name, tables());
            return Err(self.faults.iter().filter(|_| self.has_no_data()).take(1).fold(
                unknown,
                |unknown, fault| {
                    unknown.note(format_args!("a statement was skipped at {}", fault.cause))
                },
            ));
        };
        let name = self.tables[index].clone();
        let columns = with_stand_ins(&self.connection, self.has_no_data(), || self.columns(&name));
        Ok(Table { columns: columns.map_err(|error| unreadable(&cause(&error)))?, name })
    }

    fn has_no_data(&self) -> bool {
        self.connection.path().is_none_or(str::is_empty)
    }

    fn columns(&self, table: &str) -> rusqlite::Result<Vec<Column>> {
        let collates = "SELECT 1 FROM sqlite_schema WHERE sql LIKE '%COLLATE%'";
        let collation = |column: &str| match self.connection.column_metadata(None, table, column) {
            Ok((_, Some(name), ..)) if !name.to_bytes().eq_ignore_ascii_case(b"binary") => {
                Collation::Other(name.to_string_lossy().into())
            }
            Err(_) if self.connection.query_row(collates, [], |_| Ok(())).is_ok() => {
                self.collation_in_view(table, column)
            }
            _ => Collation::Binary,
        };
        let mut columns = self
            .connection
            .prepare("SELECT name, type FROM pragma_table_xinfo(?1) WHERE hidden <> 1")?;
        let column = |row: &rusqlite::Row| {
            let name: String = row.get(0)?;
            Ok(Column { collation: collation(&name), name, declared: row.get(1)? })
        };
        columns.query([table])?.map(column).collect()
    }

    /// A view does not declare its collations, but the program that SQLite makes for a comparison
    /// names them. The last is that of the `max` here.
    fn collation_in_view(&self, view: &str, column: &str) -> Collation {
        let (view, column) = (spelling::name(view), spelling::column(column));
        let explained = || {
            let mut program =
                self.prepare(&format!("EXPLAIN SELECT max({column}) FROM {view}")).ok()?;
            let operations = program.raw_query().map(|row| Ok((row.get(1)?, row.get(5).ok())));
            let operations: Vec<(String, Option<String>)> = operations.collect().ok()?;
            let (_, name) = operations.into_iter().rfind(|(code, _)| code == "CollSeq")?;
            Some(name?.split('-').next()?.to_owned())
        };
        match explained() {
            Some(name) if !name.eq_ignore_ascii_case("binary") => Collation::Other(name),
            _ => Collation::Unknown,
        }
    }

    /// How the database stores text, which decides the order of strings.
    pub(super) fn encoding(&self) -> String {
        self.connection.query_row("PRAGMA encoding", [], |row| row.get(0)).unwrap_or_default()
    }

    pub(super) fn prepare(&self, sql: &str) -> std::result::Result<Statement<'_>, String> {
        with_stand_ins(&self.connection, self.has_no_data(), || self.connection.prepare(sql))
            .map_err(|error| cause(&error))
    }
}
