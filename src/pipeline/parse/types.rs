//! Types.

use super::Parser;
use crate::builtins::{QUERY, STRING};
use crate::pipeline::ast::{Annotation, Ty};
use crate::pipeline::lex::Kind;
use crate::pipeline::schema::{opaque, own_type};
use crate::spec::Type;
use crate::text::diagnostic::{Result, error, quoted};

const BASES: [(&str, Ty); 6] = [
    ("Nat", Type::NAT),
    ("Int", Type::INT),
    ("Bool", Type::BOOL),
    ("Unit", Type::UNIT),
    ("String", STRING),
    ("Query", QUERY),
];

/// Whether a name is the opaque type of some column, and not a slip for one of the language's own.
fn is_sql_type(name: &str) -> bool {
    let is_capitals = name.len() > 2
        && name.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit() || c == '_');
    is_capitals && own_type(name).is_none() && !["NAT", "UNIT", "QUERY", "CODE"].contains(&name)
}

impl<'a> Parser<'a, '_> {
    /// The type after a `:`.
    pub(super) fn annotation(&mut self) -> Result<'a, Annotation<'a>> {
        let start = self.here();
        Ok(Annotation { ty: self.ty(self.in_code)?, span: self.since(start) })
    }

    fn ty(&mut self, object: bool) -> Result<'a, Ty<'a>> {
        self.deeper(|p| {
            let parameter = p.atomic_type(object)?;
            Ok(if p.eat("→") {
                p.arena.alloc(Type::Fun(parameter, p.ty(object)?))
            } else {
                parameter
            })
        })
    }

    fn atomic_type(&mut self, object: bool) -> Result<'a, Ty<'a>> {
        let (kind, span) = (self.peek(), self.here());
        if !matches!(kind, Kind::Key("(" | "⋆" | "*") | Kind::Name(_)) {
            return Err(self.expected("a type"));
        }
        self.advance();
        match kind {
            Kind::Key("(") => self.until(span, ")", |p| p.ty(object)),
            Kind::Key(_) | Kind::Name("Code") if object => Err(error(
                span,
                format!("the type of code cannot hold {}", quoted(span.text())),
            )
            .note(
                "code is statically typed, and holds no code; code of an unknown type is `Code⋆`",
            )),
            Kind::Name("Code") if self.eat("⋆") || self.eat("*") => Ok(&Type::CodeStar),
            Kind::Name("Code") => Ok(self.arena.alloc(Type::Code(self.atomic_type(true)?))),
            Kind::Name("Query") if !object => {
                Err(error(span, "a query exists only as code").help("write `Code Query`"))
            }
            Kind::Name(name)
                if let Some(base) = self.taken.constants.iter().map(|k| k.ty()).find(|ty| ty.to_string() == name) =>
            {
                Ok(base)
            }
            Kind::Name(name) if is_sql_type(name) => Ok(opaque(self.arena, name)),
Kind::Name(name) => {
                BASES.iter().find(|base| base.0 == name).map(|base| base.1).ok_or_else(|| {
                    let known = BASES.iter().map(|base| base.0).chain(["Code"]);
                    error(span, format!("unknown type {}", quoted(name)))
                        .note("the base types are Nat, Int, Bool, Unit, String and, in code, Query; an opaque type is written in capitals, as DATE")
                        .suggest(name, known)
                })
            }
            _ => Ok(&Type::Star),
        }
    }
}
