//! A query as an object term: `FROM[t] (λa. λb. SELECT[_, _] item item condition)`.
//!
//! It binds the columns that it uses with ordinary λs, so hygiene covers them.

use super::ast::{Selected, Ty};
use super::schema::is_opaque;
use crate::builtins::{self, QUERY, ROW, STRING};
use crate::spec::CcCode::{self, OApp, OConst, OLam};
use crate::spec::{AddedConstant, Arena, Constant, Type};

pub(super) type Code<'a> = &'a CcCode<'a>;

/// The tests for null, which have an instance at each type of cell.
pub(super) const IS_NULL: &str = "IS NULL";
pub(super) const IS_NOT_NULL: &str = "IS NOT NULL";

/// Whether a row can hold a value of this type.
pub(super) fn is_cell(t: Ty) -> bool {
    [Type::INT, Type::NAT, Type::BOOL, STRING].contains(&t) || is_opaque(t)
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

const STAR: Constant = Constant::Bool(true);

/// `SELECT[aliases] : items → Bool → Row`. A `*` is no argument.
pub(super) fn row<'a, T: Copy>(
    arena: &'a Arena,
    items: &[Selected<T>],
    ty: Ty<'a>,
) -> &'a Constant<'a> {
    let alias = |(_, alias): (T, Option<&str>)| {
        alias.map_or(Constant::Unit, |name| builtins::string(arena, name))
    };
    let data: Vec<_> = items.iter().map(|item| item.map_or(STAR, alias)).collect();
    let names: Vec<_> =
        items.iter().map(|item| item.map_or("*", |(_, alias)| alias.unwrap_or("_"))).collect();
    let names = names.join(", ");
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
    pub(super) items: Vec<Selected<'a, Code<'a>>>,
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
        let condition = arguments.pop()?;
        let mut arguments = arguments.into_iter();
        let item = |alias: &Constant<'a>| {
            if *alias == STAR { None } else { Some((arguments.next()?, text(alias))) }
        };
        let items = giving(row, ROW)?.data.iter().map(item).collect();
        Some(Query { table, items, condition })
    }
}

pub(super) fn is_row(code: Code) -> bool {
    giving(code, ROW).is_some()
}
