//! From code of type `Query` to one statement that SQLite reads as the code means it.

use super::normalize::normal_form;
use super::print::{Syntax, print};
use super::query::{Code, IS_NOT_NULL, IS_NULL, Query, operator, spine};
use super::schema::{Collation, Schema, Table, own_type};
use super::sites::Sites;
use crate::builtins::{self, Effect, Literal, STRING};
use crate::spec::{AddedConstant, Arena, CcCode, Limits, Type};
use crate::text::diagnostic::{Diagnostic, Result, quoted};
use crate::text::source::Span;

/// A query in normal form, and its SQL.
pub(crate) struct Statement<'a> {
    pub(super) query: Query<'a>,
    pub(super) table: Table,
    pub(crate) sql: String,
}

pub(super) fn statement<'a>(
    arena: &'a Arena,
    code: Code<'a>,
    schema: &Schema,
    sites: &Sites<'a>,
    limits: &Limits,
    end: Span<'a>,
) -> Result<'a, Statement<'a>> {
    let mut code = normal_form(arena, code, limits)?;
    // A choice between whole queries is outside them all, so its condition has no column.
    while let (Some("if"), &[condition, yes, no]) = (operator(spine(code).0), &spine(code).1[..]) {
        code = if value(condition, sites)? == Literal::Bool(true) { yes } else { no };
    }
    let query = Query::of(code).ok_or_else(|| Diagnostic::new("the generated code is no query"))?;
    for code in query.items.iter().flatten().map(|item| item.0).chain([query.condition]) {
        value(code, sites)?;
    }
    // SQLite reads TRUE as a column or a result, if one has that name.
    let table = schema.table(query.table, end)?;
    let is_taken = |word: &str| {
        let mut aliases = query.items.iter().flatten().filter_map(|item| item.1);
        aliases.any(|alias| alias.eq_ignore_ascii_case(word)) || table.column(word).is_some()
    };
    let truths = if is_taken("true") || is_taken("false") { ["0", "1"] } else { ["FALSE", "TRUE"] };
    let collated = table.columns.iter().filter(|column| column.collation != Collation::Binary);
    let collated = collated.filter(|column| own_type(&column.declared) == Some(STRING));
    let collated: Vec<_> = collated.map(|column| column.name.as_str()).collect();
    let sql = print(code, Syntax::Sql { truths, collated: &collated });
    schema.prepare(&sql).map_err(|cause| {
        let why = if cause.contains("no such") {
            "SQLite cannot run the query"
        } else {
            "the query is past a limit of SQLite"
        };
        Diagnostic::new(format_args!("{why}: {cause}")).not_done()
    })?;
    Ok(Statement { query, table, sql })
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
        (_, Some(test @ (IS_NULL | IS_NOT_NULL)), [known]) if *known != Other => {
            Bool(test == IS_NOT_NULL)
        }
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
