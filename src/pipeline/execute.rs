//! The rows of a query. SQLite only reads the table, since it would go on with a float after an
//! overflow, and would make a number of any text.

use super::print::{Syntax, print};
use super::query::{Code, IS_NOT_NULL, IS_NULL, operator, spine};
use super::schema::{Column, Schema, own_type};
use super::spelling;
use super::sql::Statement;
use crate::builtins::{Literal, STRING};
use crate::spec::{CcCode, Type};
use crate::text::diagnostic::quoted;
use crate::text::excerpt;
use rusqlite::Row;
use rusqlite::types::ValueRef::{self, Blob, Integer, Null, Real, Text};
use std::borrow::Cow;
use std::io::{self, Write};

/// A normal form, ready to be evaluated on many rows.
enum Expression<'a> {
    Constant(ValueRef<'a>),
    /// By its place in the row.
    Column(usize, &'a Column, Option<&'static Type<'static>>),
    Operation(&'a str, Vec<Expression<'a>>, Code<'a>),
}

/// SQLite orders strings by their bytes as the database stores them.
type Order = fn(&[u8], &[u8]) -> std::cmp::Ordering;

fn in_utf16(text: &[u8], bytes: fn(u16) -> [u8; 2]) -> Vec<[u8; 2]> {
    String::from_utf8_lossy(text).encode_utf16().map(bytes).collect()
}

/// Why no more rows are printed.
pub(crate) enum Stop {
    Output(io::Error),
    Fault(String),
}

impl From<rusqlite::Error> for Stop {
    fn from(error: rusqlite::Error) -> Self {
        Stop::Fault(format!("SQLite cannot run the query: {error}"))
    }
}

impl Statement<'_> {
    /// Writes the rows as the sqlite3 shell does: a line each, with `|` between values. It calls
    /// `warn` for the first value under a `*` that is not of its column's type.
    pub(crate) fn execute(
        &self,
        database: &Schema,
        out: &mut impl Write,
        warn: impl FnOnce(String),
    ) -> Result<(), Stop> {
        let mut read = Vec::new();
        let items: Vec<_> = self
            .query
            .items
            .iter()
            .map(|item| item.map(|(code, _)| self.expression(code, &mut read)))
            .collect();
        let condition = self.expression(self.query.condition, &mut read);
        let last = if items.iter().any(Option::is_none) { "*" } else { "1" };
        let columns: String = read.iter().map(|column| spelling::column(column) + ", ").collect();
        let scan = format!("SELECT {columns}{last} FROM {}", spelling::name(self.query.table));
        let mut scan = database
            .prepare(&scan)
            .map_err(|cause| Stop::Fault(format!("SQLite cannot run the query: {cause}")))?;
        let names: Vec<_> = scan.column_names().into_iter().map(String::from).collect();
        let starred = names.iter().enumerate().skip(read.len()).map(|(place, name)| {
            (
                place,
                self.table.column(name).map(|index| self.column(place, &self.table.columns[index])),
            )
        });
        let (starred, mut warn) = (starred.collect::<Vec<_>>(), Some(warn));
        let order: Order = match &*database.encoding() {
            "UTF-16le" => |m, n| in_utf16(m, u16::to_le_bytes).cmp(&in_utf16(n, u16::to_le_bytes)),
            "UTF-16be" => |m, n| in_utf16(m, u16::to_be_bytes).cmp(&in_utf16(n, u16::to_be_bytes)),
            _ => <[u8]>::cmp,
        };
        let mut rows = scan.raw_query();
        while let Some(row) = rows.next()? {
            if !is_true(condition.value(row, order)?) {
                continue;
            }
            let mut cells = Vec::new();
            for item in &items {
                if let Some(expression) = item {
                    cells.push(cell(expression.value(row, order)?));
                    continue;
                }
                for (place, column) in &starred {
                    if let Some(Err(Stop::Fault(fault))) = column
                        .as_ref()
                        .filter(|_| warn.is_some())
                        .map(|column| column.value(row, order))
                    {
                        warn.take().into_iter().for_each(|warn| {
                            warn(format!("{fault}; `*` prints it as it is stored"))
                        });
                    }
                    cells.push(cell(row.get_ref(*place)?));
                }
            }
            out.write_all(&cells.join(&b'|')).and_then(|()| writeln!(out)).map_err(Stop::Output)?;
        }
        Ok(())
    }

    fn column<'s>(&self, place: usize, column: &'s Column) -> Expression<'s> {
        Expression::Column(place, column, own_type(&column.declared))
    }

    /// `read` gathers the columns that are needed.
    fn expression<'s>(&'s self, code: Code<'s>, read: &mut Vec<&'s str>) -> Expression<'s> {
        let (head, arguments) = spine(code);
        match (*head, operator(head)) {
            (_, Some(name)) => Expression::Operation(
                name,
                arguments.iter().map(|code| self.expression(code, read)).collect(),
                code,
            ),
            (CcCode::OVar(x), _)
                if let Some(column) =
                    self.table.columns.iter().find(|column| column.name == x.text()) =>
            {
                if !read.contains(&x.text()) {
                    read.push(x.text());
                }
                self.column(read.iter().position(|name| *name == x.text()).unwrap_or(0), column)
            }
            (CcCode::OConst(k), _) => Expression::Constant(match Literal::of(k) {
                Literal::Int(n) | Literal::Nat(n) => i64::try_from(n).map_or(Null, Integer),
                Literal::Bool(b) => Integer(b.into()),
                Literal::Text(Cow::Borrowed(text)) => Text(text.as_bytes()),
                _ => Null,
            }),
            _ => unreachable!("a normal form has only columns, constants and operations"),
        }
    }
}

fn is_true(value: ValueRef) -> bool {
    value == Integer(1)
}

fn cell(value: ValueRef<'_>) -> Cow<'_, [u8]> {
    match value {
        Null => Cow::Borrowed(b""),
        Integer(n) => n.to_string().into_bytes().into(),
        Real(x) => real(x).into_bytes().into(),
        Text(bytes) | Blob(bytes) => bytes.into(),
    }
}

/// In the layout of the sqlite3 shell, always with a point, and with the fewest digits that name it.
fn real(x: f64) -> String {
    let scientific = format!("{x:e}");
    let parts = scientific.split_once('e').and_then(|(m, e)| Some((m, e.parse::<i32>().ok()?)));
    let with_point =
        |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    match parts {
        None => scientific.replace('i', "I"),
        Some(_) if x == 0.0 => "0.0".into(),
        Some((_, -4..15)) => with_point(&x.to_string()),
        Some((mantissa, exponent)) => format!("{}e{exponent:+03}", with_point(mantissa)),
    }
}

fn described(value: ValueRef) -> String {
    let shown = excerpt(String::from_utf8_lossy(&cell(value)), 60);
    match value {
        Text(_) => format!("the text '{}'", shown.replace('\'', "''")),
        Blob(bytes) => format!(
            "the blob X'{}'",
            excerpt(
                bytes.iter().take(31).map(|byte| format!("{byte:02X}")).collect::<String>(),
                60
            )
        ),
        _ => format!("the number {shown}"),
    }
}

impl<'a> Expression<'a> {
    fn value<'r>(&self, row: &'r Row, order: Order) -> Result<ValueRef<'r>, Stop>
    where
        'a: 'r,
    {
        let (name, operands, code) = match self {
            Expression::Constant(value) => return Ok(*value),
            Expression::Column(place, column, ty) => {
                return stored(row.get_ref(*place)?, column, *ty);
            }
            Expression::Operation(name, operands, code) => (*name, operands, code),
        };
        let truth = |b: bool| Ok(Integer(b.into()));
        let first = operands[0].value(row, order)?;
        let second = match (name, first) {
            ("if", _) => return operands[if is_true(first) { 1 } else { 2 }].value(row, order),
            ("and", Integer(0)) | ("or", Integer(1)) => return Ok(first),
            _ => operands.get(1).map_or(Ok(first), |operand| operand.value(row, order))?,
        };
        let exact = match (name, first, second) {
            (IS_NULL | IS_NOT_NULL, ..) => return truth((first == Null) == (name == IS_NULL)),
            ("and", _, Integer(0)) | ("or", _, Integer(1)) => return Ok(second),
            (_, Null, _) | (_, _, Null) => return Ok(Null),
            ("and" | "or", ..) => return Ok(second),
            ("not", ..) => return truth(!is_true(first)),
            ("+", Integer(m), Integer(n)) => m.checked_add(n),
            ("-", Integer(m), Integer(n)) => m.checked_sub(n),
            ("*", Integer(m), Integer(n)) => m.checked_mul(n),
            ("negate", Integer(n), _) => n.checked_neg(),
            ("suc", Integer(n), _) => n.checked_add(1),
            (_, Integer(m), Integer(n)) => return truth(holds(name, m.cmp(&n))),
            (_, Text(m), Text(n)) => return truth(holds(name, order(m, n))),
            _ => unreachable!("the query is well typed, and so is each value that it reads"),
        };
        exact.map(Integer).ok_or_else(|| {
            let values = [first, second][..operands.len()]
                .iter()
                .map(|value| String::from_utf8_lossy(&cell(*value)).into())
                .collect::<Vec<String>>();
            Stop::Fault(format!(
                "{} overflows 64 bits, on {}",
                quoted(print(code, Syntax::Source)),
                values.join(" and ")
            ))
        })
    }
}

fn holds(comparison: &str, order: std::cmp::Ordering) -> bool {
    comparison.contains(['<', '=', '>'][(order as i8 + 1) as usize])
}

/// SQLite lets any column hold any value.
fn stored<'r>(
    value: ValueRef<'r>,
    column: &Column,
    ty: Option<&Type>,
) -> Result<ValueRef<'r>, Stop> {
    let wanted = match (value, ty) {
        (Null, _) | (_, None) => return Ok(value),
        (Integer(_), Some(Type::INT)) | (Integer(0 | 1), Some(Type::BOOL)) => return Ok(value),
        (Text(_), Some(ty)) if ty == STRING => return Ok(value),
        (_, Some(ty)) => quoted(ty),
    };
    Err(Stop::Fault(format!(
        "the column {} holds {}, which is no {wanted}",
        quoted(&column.name),
        described(value)
    )))
}
