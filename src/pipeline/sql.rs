//! From code of type `Query` to one statement that SQLite reads as the code means it.

use super::normalize::normal_form;
use super::print::{Syntax, print};
use super::query::{Code, Query, operator, spine};
use super::schema::Schema;
use super::sites::Sites;
use crate::builtins::{self, Effect, Literal};
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::spec::{AddedConstant, Arena, CcCode, Constant, Limits, Type};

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

pub(super) fn statement<'a>(
    arena: &'a Arena,
    code: Code<'a>,
    schema: &Schema,
    sites: &Sites<'a>,
    limits: &Limits,
) -> Result<'a, String> {
    let mut code = normal_form(arena, code, limits)?;
    // A choice between whole queries is outside them all, so its condition has no column.
    while let (Some("if"), &[condition, yes, no]) = (operator(spine(code).0), &spine(code).1[..]) {
        code = if value(condition, sites)? == Literal::Bool(true) { yes } else { no };
    }
    let query = Query::of(code).ok_or_else(|| Diagnostic::new("the generated code is no query"))?;
    for code in query.items.iter().map(|item| item.0).chain([query.condition]) {
        value(code, sites)?;
    }
    // SQLite reads TRUE as a column or a result, if one has that name.
    let table = schema.table(query.table).map_err(Diagnostic::new)?;
    let is_taken = |word: &str| {
        let mut aliases = query.items.iter().filter_map(|item| item.1);
        aliases.any(|alias| alias.eq_ignore_ascii_case(word))
            || table.as_ref().is_some_and(|table| table.column(word).is_some())
    };
    let truths = if is_taken("true") || is_taken("false") { ["0", "1"] } else { ["FALSE", "TRUE"] };
    let sql = print(code, Syntax::Sql { truths });
    schema.accepts(&sql).map_err(|cause| {
        Diagnostic::new(format_args!("the query is past a limit of SQLite: {cause}")).not_done()
    })?;
    Ok(sql)
}

/// The value of a normal form, or [`Literal::Other`] if that depends on a column. An integer past
/// 64 bits is refused, since SQLite would go on with a float.
fn value<'a>(code: Code<'a>, sites: &Sites<'a>) -> Result<'a, Literal<'a>> {
    use Literal::{Bool, Int, Nat, Other};
    let (head, arguments) = spine(code);
    let arguments =
        arguments.into_iter().map(|code| value(code, sites)).collect::<Result<Vec<_>>>()?;
    let literal = match (head, operator(head), &arguments[..]) {
        (CcCode::OConst(k), None, _) => Literal::of(k),
        (_, Some("+"), [Int(m), Int(n)]) => Int(m + n),
        (_, Some("-"), [Int(m), Int(n)]) => Int(m - n),
        (_, Some("*"), [Int(m), Int(n)]) => Int(m * n),
        (_, Some("suc"), [Nat(n)]) => Nat(n + 1),
        (_, Some("not"), [Bool(b)]) => Bool(!b),
        (_, Some("if"), [Bool(b), yes, no]) => {
            if *b {
                yes.clone()
            } else {
                no.clone()
            }
        }
        (_, Some(name), _) => {
            let k = AddedConstant { name, ty: &Type::Fun(&Type::Star, &Type::Star), data: &[] };
            if let Some(Effect::Value(literal)) = builtins::apply(&k, &arguments) {
                literal
            } else {
                Other
            }
        }
        _ => Other,
    };
    match &literal {
        Int(n) | Nat(n) if i64::try_from(n).is_err() => Err(too_large(code, n, sites)),
        _ => Ok(literal),
    }
}

#[cold]
fn too_large<'a>(code: Code, n: &num_bigint::BigInt, sites: &Sites<'a>) -> Diagnostic<'a> {
    let refusal = Diagnostic::new(format_args!("the integer {} is too large for SQLite, which would turn it into a float", quoted(n)))
        .note("SQLite's integers have 64 bits: they range from -9223372036854775808 to 9223372036854775807");
    match code {
        CcCode::OConst(k) => match sites.origins.get(&std::ptr::from_ref(*k).addr()) {
            Some(span) => refusal.mark(*span, ""),
            None => refusal.note("it was computed, and lifted into the query"),
        },
        _ => {
            refusal.note(format_args!("it is the value of {}", quoted(print(code, Syntax::Source))))
        }
    }
}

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
