//! Names and literals as SQLite reads them.

use crate::builtins::Literal;
use crate::spec::Constant;

/// SQLite's keywords, from <https://sqlite.org/lang_keywords.html>, and its two truth values.
const KEYWORDS: &str = "abort action add after all alter always analyze and as asc attach \
    autoincrement before begin between by cascade case cast check collate column commit conflict \
    constraint create cross current current_date current_time current_timestamp database default \
    deferrable deferred delete desc detach distinct do drop each else end escape except exclude \
    exclusive exists explain fail filter first following for foreign from full generated glob \
    group groups having if ignore immediate in index indexed initially inner insert instead \
    intersect into is isnull join key last left like limit match materialized natural no not \
    nothing notnull null nulls of offset on or order others outer over partition plan pragma \
    preceding primary query raise range recursive references regexp reindex release rename replace \
    restrict returning right rollback row rows savepoint select set table temp temporary then ties \
    to transaction trigger unbounded union unique update using vacuum values view virtual when \
    where window with within without true false";

/// SQLite takes `"name"` for a string if it finds no such column. It never does so with backticks.
pub(super) fn column(text: &str) -> String {
    if name(text) == text { text.into() } else { format!("`{}`", text.replace('`', "``")) }
}

/// The name of a table or of a result.
pub(super) fn name(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(name));
    if plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

pub(super) fn literal(k: &Constant, truths: [&str; 2]) -> String {
    match Literal::of(k) {
        Literal::Int(n) | Literal::Nat(n) => n.to_string(),
        Literal::Bool(b) => truths[usize::from(b)].into(),
        Literal::Text(text) => string(&text),
        Literal::Other => "NULL".into(),
    }
}

/// SQL has no escapes, and a NUL or a CR would not survive a shell or a file: those are `char(…)`.
fn string(text: &str) -> String {
    let unwritable = |c: char| c.is_control() && c != '\n' && c != '\t';
    let mut pieces = Vec::new();
    for piece in text.split_inclusive(unwritable) {
        let plain = piece.strip_suffix(unwritable).unwrap_or(piece);
        pieces.extend((!plain.is_empty()).then(|| format!("'{}'", plain.replace('\'', "''"))));
        pieces.extend(piece[plain.len()..].chars().map(|c| format!("char({})", u32::from(c))));
    }
    concatenation(&pieces)
}

/// Balanced, since SQLite limits the depth of an expression.
fn concatenation(pieces: &[String]) -> String {
    match pieces.split_at(pieces.len() / 2) {
        ([], []) => "''".into(),
        ([], [piece]) => piece.clone(),
        (first, second) => format!("({} || {})", concatenation(first), concatenation(second)),
    }
}
