//! Functions and collations that only a schema's own application has.

use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, Error, Result};

/// SQLite's own words, without the statement.
pub(super) fn cause(error: &Error) -> String {
    match error {
        Error::SqlInputError { msg, .. } => msg.clone(),
        _ => error.to_string(),
    }
}

/// Does some work, and declares each function that it misses. Such a function fails if it is
/// called. A collation cannot fail, so one is made up only where there is `no_data` to compare.
pub(super) fn with_stand_ins<T>(
    connection: &Connection,
    no_data: bool,
    work: impl Fn() -> Result<T>,
) -> Result<T> {
    let mut missed = Vec::new();
    loop {
        let message = match work() {
            Err(error) if !missed.contains(&cause(&error)) => cause(&error),
            done => return done,
        };
        if let Some((_, name)) = message.split_once("no such function: ") {
            let refusal =
                format!("it needs the function {name}, which only the database's application has");
            let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
            let fail = move |_: &rusqlite::functions::Context| {
                Err::<bool, _>(Error::UserFunctionError(refusal.clone().into()))
            };
            connection.create_scalar_function(name, -1, flags, fail)?;
        } else if let Some((_, name)) =
            message.split_once("no such collation sequence: ").filter(|_| no_data)
        {
            connection.create_collation(name, |a, b| a.cmp(b))?;
        }
        missed.push(message);
    }
}
