//! Generated code as text, with the fewest parentheses: in the language's own syntax, or as SQL.

use super::ast::level::{self, ANNOTATION, APPLICATION, ATOM, BINDER, EQUALITY, MINUS, NOT};
use super::query::{Code, IS_NOT_NULL, IS_NULL, Query, operator, spine};
use super::spelling;
use crate::spec::CcCode::{Ann, OApp, OConst, OLam, OVar, Splice};
use crate::spec::Constant;
use crate::spec::syntax::Symbol;
use std::fmt::{Display, Write};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax<'s> {
    Source,
    /// For a normal form. `truths` are how to write false and true.
    Sql {
        truths: [&'static str; 2],
        /// The columns whose own collation must not apply.
        collated: &'s [&'s str],
    },
}

pub(super) fn print(code: Code, syntax: Syntax) -> String {
    let mut printer = Printer { syntax, text: String::new() };
    printer.at(BINDER, code);
    printer.text
}

struct Printer<'s> {
    syntax: Syntax<'s>,
    text: String,
}

impl Printer<'_> {
    fn put(&mut self, piece: impl Display) -> &mut Self {
        write!(self.text, "{piece}").expect("a string takes any text");
        self
    }

    fn name(&mut self, name: &str) -> &mut Self {
        match self.syntax {
            Syntax::Source => self.put(Symbol::new(name).name()),
            Syntax::Sql { .. } => self.put(spelling::name(name)),
        }
    }

    /// Prints code where a form must bind at least this tightly.
    fn at(&mut self, least: u8, code: Code) -> &mut Self {
        let ((head, arguments), in_sql) = (spine(code), self.syntax != Syntax::Source);
        let infix = operator(head).and_then(level::of_infix);
        let level = match (code, operator(head), &arguments[..], infix) {
            (_, _, [_, _], Some(level)) => level,
            (_, Some("not"), [_], _) => NOT,
            (_, Some(IS_NULL | IS_NOT_NULL), [_], _) => EQUALITY,
            (_, Some("negate"), [_], _) => MINUS,
            (_, Some("suc"), [_], _) if in_sql => BINDER,
            (_, Some("if"), [_, _, _], _) => {
                if in_sql {
                    ATOM
                } else {
                    BINDER
                }
            }
            (OConst(Constant::Int(n)), ..) if *n < crate::spec::Integer::small(0) => MINUS,
            (OVar(_) | OConst(_), ..) => ATOM,
            (Ann(..), ..) => ANNOTATION,
            (OApp(..), ..) if Query::of(code).is_none() => APPLICATION,
            _ => BINDER,
        };
        self.put(if level < least { "(" } else { "" });
        match (operator(head), &arguments[..]) {
            (Some(name), [l, m]) if infix.is_some() => {
                let name = if in_sql { name.to_uppercase() } else { name.into() };
                self.operand(level, l).put(" ").put(name).put(" ").operand(level + 1, m)
            }
            (Some(test @ (IS_NULL | IS_NOT_NULL)), [m]) => self.at(EQUALITY, m).put(" ").put(test),
            (Some("not"), [m]) => self.put(if in_sql { "NOT " } else { "not " }).at(NOT, m),
            // Two minus signs together would start a comment.
            (Some("negate"), [m]) => self.put("-").at(MINUS + 1, m),
            (Some("suc"), [m]) if in_sql => self.at(MINUS, m).put(" + 1"),
            (Some("if"), [_, _, _]) if in_sql => self.case(code),
            (Some("if"), [l, m, n]) => self
                .put("if ")
                .at(BINDER, l)
                .put(" then ")
                .at(BINDER, m)
                .put(" else ")
                .at(BINDER, n),
            _ => self.plain(code),
        };
        self.put(if level < least { ")" } else { "" })
    }

    /// A chain of `else if` is one `CASE`, since SQLite's parser can nest only a few.
    fn case(&mut self, mut code: Code) -> &mut Self {
        self.put("CASE");
        while let (head, arguments) = spine(code)
            && let (Some("if"), &[condition, yes, no]) = (operator(head), &arguments[..])
        {
            self.put(" WHEN ").at(BINDER, condition).put(" THEN ").at(BINDER, yes);
            code = no;
        }
        self.put(" ELSE ").at(BINDER, code).put(" END")
    }

    /// Strings are compared exactly, whichever of them is a column.
    fn operand(&mut self, least: u8, code: Code) -> &mut Self {
        let is_collated = matches!((code, self.syntax), (OVar(x), Syntax::Sql { collated, .. }) if collated.contains(&x.text()));
        self.at(least, code).put(if is_collated { " COLLATE BINARY" } else { "" })
    }

    fn plain(&mut self, code: Code) -> &mut Self {
        match (code, self.syntax, Query::of(code)) {
            (.., Some(query)) => self.query(&query),
            (OVar(x), Syntax::Sql { .. }, _) => self.put(spelling::column(x.text())),
            (OVar(x), ..) => self.name(x.text()),
            (OConst(k), Syntax::Sql { truths, .. }, _) => self.put(spelling::literal(k, truths)),
            (OConst(_), ..) if operator(code).and_then(level::of_infix).is_some() => {
                self.put("(").put(operator(code).unwrap_or_default()).put(")")
            }
            (OLam(x, body), ..) => self.put("λ").put(x).put(". ").at(BINDER, body),
            (OApp(l, m), ..) => self.at(APPLICATION, l).put(" ").at(ATOM, m),
            (Ann(inner, t), ..) => self.at(ANNOTATION, inner).put(" : ").put(t),
            (OConst(k), ..) => self.put(k),
            (Splice(_), ..) => self.put(code),
        }
    }

    fn query(&mut self, Query { table, items, condition }: &Query) -> &mut Self {
        for (index, item) in items.iter().enumerate() {
            self.put(if index == 0 { "SELECT " } else { ", " });
            match item {
                None => self.put("*"),
                Some((code, None)) => self.at(BINDER, code),
                Some((code, Some(alias))) => self.at(BINDER, code).put(" AS ").name(alias),
            };
        }
        self.put(" FROM ").name(table);
        match condition {
            OConst(Constant::Bool(true)) => self,
            _ => self.put(" WHERE ").at(ANNOTATION + 1, condition),
        }
    }
}
