//! A query as an object term: `FROM[t] (λa. λb. SELECT[_, _] item item condition)`.
//!
//! It binds the columns that it uses with ordinary λs, so hygiene covers them.

use super::ast::Ty;
use crate::builtins::{self, QUERY, ROW, STRING};
use crate::spec::CcCode::{self, OApp, OConst, OLam};
use crate::spec::{AddedConstant, Arena, Constant, Type};

pub(super) type Code<'a> = &'a CcCode<'a>;

/// Whether a row can hold a value of this type.
pub(super) fn is_cell(t: Ty) -> bool {
    [Type::INT, Type::NAT, Type::BOOL, STRING].contains(&t)
}

/// `FROM[table] : (columns → Row) → Query`
pub(super) fn from<'a>(
    arena: &'a Arena,
    table: &str,
    columns: &[&str],
    ty: Ty<'a>,
) -> &'a Constant<'a> {
    let data: Vec<_> =
        [table].iter().chain(columns).map(|name| builtins::string(arena, name)).collect();
    arena.alloc(builtins::constant(arena, &format!("FROM[{table}]"), ty, &data))
}

/// `SELECT[aliases] : items → Bool → Row`
pub(super) fn row<'a>(arena: &'a Arena, aliases: &[Option<&str>], ty: Ty<'a>) -> &'a Constant<'a> {
    let data: Vec<_> = aliases
        .iter()
        .map(|alias| alias.map_or(Constant::Unit, |name| builtins::string(arena, name)))
        .collect();
    let names: Vec<_> = aliases.iter().map(|alias| alias.unwrap_or("_")).collect();
    let names = if names.is_empty() { "*".into() } else { names.join(", ") };
    arena.alloc(builtins::constant(arena, &format!("SELECT[{names}]"), ty, &data))
}

/// The constant, if it is a function whose last result has this type.
fn giving<'a>(code: Code<'a>, result: Ty) -> Option<&'a AddedConstant<'a>> {
    let OConst(Constant::Added(k)) = code else { return None };
    let mut ty = k.ty;
    while let Type::Fun(_, rest) = ty {
        ty = rest;
    }
    (ty == result && k.name != "if").then_some(k)
}

fn text<'a>(k: &Constant<'a>) -> Option<&'a str> {
    if let Constant::Added(k) = k { Some(k.name) } else { None }
}

/// The table and the columns of a `FROM` constant.
pub(super) fn as_from(code: Code<'_>) -> Option<(&str, Vec<&str>)> {
    let mut names = giving(code, QUERY)?.data.iter().filter_map(text);
    Some((names.next()?, names.collect()))
}

/// The head of an application, and its arguments.
pub(super) fn spine(mut code: Code) -> (Code, Vec<Code>) {
    let mut arguments = Vec::new();
    while let OApp(function, argument) = code {
        arguments.push(*argument);
        code = function;
    }
    arguments.reverse();
    (code, arguments)
}

/// How a function is written, if it is a constant.
pub(super) fn operator(code: Code<'_>) -> Option<&str> {
    if let OConst(k) = code { builtins::symbol(k) } else { None }
}

pub(super) struct Query<'a> {
    pub(super) table: &'a str,
    pub(super) items: Vec<(Code<'a>, Option<&'a str>)>,
    pub(super) condition: Code<'a>,
}

impl<'a> Query<'a> {
    pub(super) fn of(code: Code<'a>) -> Option<Self> {
        let &OApp(from, mut body) = code else { return None };
        let (table, _) = as_from(from)?;
        while let OLam(_, inner) = body {
            body = inner;
        }
        let (row, mut arguments) = spine(body);
        let (aliases, condition) = (giving(row, ROW)?.data.iter().map(text), arguments.pop()?);
        Some(Query { table, items: arguments.into_iter().zip(aliases).collect(), condition })
    }
}

pub(super) fn is_row(code: Code) -> bool {
    giving(code, ROW).is_some()
}
