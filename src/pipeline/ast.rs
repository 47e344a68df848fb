//! The surface syntax. One type of term serves both levels.

use crate::spec::{Constant, Label, Type};
use crate::text::source::Span;

pub(super) type Ty<'a> = &'a Type<'a>;
pub(super) type Term<'a> = &'a Located<'a>;

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Annotation<'a> {
    pub(super) ty: Ty<'a>,
    pub(super) span: Span<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Located<'a> {
    pub(super) form: Syntax<'a>,
    pub(super) span: Span<'a>,
    /// The nesting of the term, which bounds every recursion over it.
    pub(super) height: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Syntax<'a> {
    Var(&'a str),
    Const(&'a Constant<'a>),
    Lam(Word<'a>, Option<Annotation<'a>>, Term<'a>),
    App(Option<Label>, Term<'a>, Term<'a>),
    Binary(Word<'a>, Term<'a>, Term<'a>),
    /// `IS NULL` or `IS NOT NULL`.
    NullTest(Word<'a>, Term<'a>),
    Ann(Term<'a>, Annotation<'a>),
    If(Term<'a>, Term<'a>, Term<'a>),
    Let(Word<'a>, Option<Annotation<'a>>, Term<'a>, Term<'a>),
    Quote(Term<'a>),
    Splice(Option<Label>, Term<'a>),
    Select(&'a Select<'a>),
}

/// What a query selects: something with its `AS` name, or `None` for `*`.
pub(super) type Selected<'a, T> = Option<(T, Option<&'a str>)>;

#[derive(Clone, Copy)]
pub(super) struct Select<'a> {
    pub(super) items: &'a [Selected<'a, Term<'a>>],
    pub(super) table: Word<'a>,
    pub(super) condition: Option<Term<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Import(Word<'a>),
    Signature(Word<'a>, Annotation<'a>),
    /// With its number of parameters, which the term binds.
    Definition(Word<'a>, usize, Term<'a>),
    Program(Term<'a>),
}

impl<'a> Syntax<'a> {
    pub(super) fn children(self) -> Vec<Term<'a>> {
        match self {
            Syntax::Var(_) | Syntax::Const(_) => vec![],
            Syntax::Lam(.., m)
            | Syntax::Ann(m, _)
            | Syntax::NullTest(_, m)
            | Syntax::Quote(m)
            | Syntax::Splice(_, m) => vec![m],
            Syntax::App(_, l, m) | Syntax::Binary(_, l, m) | Syntax::Let(.., l, m) => vec![l, m],
            Syntax::If(l, m, n) => vec![l, m, n],
            Syntax::Select(query) => {
                query.items.iter().flatten().map(|item| item.0).chain(query.condition).collect()
            }
        }
    }
}

/// How tightly the forms bind, loosest first. The operators' order is SQLite's.
pub(super) mod level {
    pub(crate) const BINDER: u8 = 0;
    pub(crate) const ANNOTATION: u8 = 1;
    pub(crate) const NOT: u8 = 4;
    pub(crate) const EQUALITY: u8 = 5;
    pub(crate) const MINUS: u8 = 9;
    pub(crate) const APPLICATION: u8 = 10;
    pub(crate) const ATOM: u8 = 11;

    pub(crate) fn of_infix(operator: &str) -> Option<u8> {
        Some(match operator {
            "or" => 2,
            "and" => 3,
            "=" | "<>" => EQUALITY,
            "<" | "<=" | ">" | ">=" => 6,
            "+" | "-" => 7,
            "*" => 8,
            _ => return None,
        })
    }
}
