//! The math functions that the sqlite3 shell has, and that the bundled library is built without.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Result};

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// These leave an integer as it is.
const ROUNDING: &[(&str, Unary)] =
    &[("ceil", f64::ceil), ("ceiling", f64::ceil), ("floor", f64::floor), ("trunc", f64::trunc)];

#[rustfmt::skip]
const UNARY: &[(&str, Unary)] = &[
    ("ln", |x| positive(x).ln()), ("log", |x| positive(x).log10()), ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()), ("exp", f64::exp), ("sqrt", f64::sqrt),
    ("sin", f64::sin), ("cos", f64::cos), ("tan", f64::tan),
    ("asin", f64::asin), ("acos", f64::acos), ("atan", f64::atan),
    ("sinh", f64::sinh), ("cosh", f64::cosh), ("tanh", f64::tanh),
    ("asinh", f64::asinh), ("acosh", f64::acosh), ("atanh", f64::atanh),
    ("radians", f64::to_radians), ("degrees", f64::to_degrees),
];

const BINARY: &[(&str, Binary)] = &[
    ("log", |base, x| positive(x).ln() / positive(base.ln())),
    ("pow", f64::powf),
    ("power", f64::powf),
    ("mod", |x, y| x % y),
    ("atan2", f64::atan2),
];

/// SQLite stores a NaN as NULL.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

/// An argument as a number. Text counts if it spells one.
fn number(call: &Context, index: usize) -> Value {
    match call.get_raw(index) {
        ValueRef::Integer(n) => n.into(),
        ValueRef::Real(x) => x.into(),
        ValueRef::Text(bytes) => {
            let text = String::from_utf8_lossy(bytes.trim_ascii());
            let real =
                text.parse::<f64>().ok().filter(|_| text.contains(|c: char| c.is_ascii_digit()));
            text.parse::<i64>().map_or_else(|_| real.into(), Value::from)
        }
        _ => Value::Null,
    }
}

fn real(call: &Context, index: usize) -> Option<f64> {
    match number(call, index) {
        Value::Integer(n) => Some(n as f64),
        Value::Real(x) => Some(x),
        _ => None,
    }
}

pub(super) fn declare(connection: &Connection) -> Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
    for &(name, round) in ROUNDING {
        connection.create_scalar_function(name, 1, flags, move |call| match number(call, 0) {
            Value::Real(x) => Ok(round(x).into()),
            other => Ok(other),
        })?;
    }
    for &(name, f) in UNARY {
        connection.create_scalar_function(name, 1, flags, move |call| Ok(real(call, 0).map(f)))?;
    }
    for &(name, f) in BINARY {
        connection.create_scalar_function(name, 2, flags, move |call| {
            Ok(real(call, 0).zip(real(call, 1)).map(|(x, y)| f(x, y)))
        })?;
    }
    connection.create_scalar_function("pi", 0, flags, |_| Ok(std::f64::consts::PI))
}
