//! What each name means, and names that capture none of the program's.

use super::{Elaborator, Typed};
use crate::pipeline::ast::{Ty, Word};
use crate::pipeline::schema::Table;
use crate::spec::{CodeTerm, MetaTerm, Name};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::Span;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(super) const BUILT_IN: [&str; 4] = ["read", "read_and_quote", "int", "lift"];

#[derive(Clone, Copy)]
pub(super) struct Global<'a> {
    /// Its name in the core, which no other definition has.
    pub(super) name: Name<'a>,
    pub(super) ty: Ty<'a>,
}

pub(super) enum Local<'a> {
    Meta(&'a str, Ty<'a>),
    Object(&'a str, Ty<'a>),
    Columns(Box<Columns<'a>>),
}

/// The table of a query, and what the query has made of it so far.
pub(super) struct Columns<'a> {
    pub(super) table: Table,
    /// The first use of each column, by its position.
    pub(super) used: BTreeMap<usize, Word<'a>>,
    /// The meta variables that its splices use.
    pub(super) spliced: BTreeSet<&'a str>,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) locals: Vec<Local<'a>>,
    pub(super) globals: BTreeMap<&'a str, Global<'a>>,
    /// The definitions that are being defined together, each with the variable that makes it.
    pub(super) recursive: Vec<(Name<'a>, Name<'a>)>,
    shared: FxHashMap<String, Name<'a>>,
    numbers: FxHashMap<String, usize>,
}

impl<'a> Elaborator<'a> {
    /// A name like `stem` that nothing else binds.
    pub(super) fn fresh_name(&mut self, stem: &str) -> Name<'a> {
        let (number, mut text) =
            (self.scope.numbers.entry(stem.into()).or_default(), stem.to_owned());
        while text.is_empty() || self.taken.names.contains(text.as_str()) {
            *number += 1;
            text = format!("{stem}{number}");
        }
        let name = Name::new(self.arena, &text);
        self.taken.names.insert(name.text());
        name
    }

    /// Likewise, but the same for each use of one stem.
    pub(super) fn shared_name(&mut self, stem: &str) -> Name<'a> {
        let name = self.scope.shared.get(stem).copied().unwrap_or_else(|| self.fresh_name(stem));
        *self.scope.shared.entry(stem.into()).or_insert(name)
    }

    /// Elaborates a body with one more variable in scope.
    pub(super) fn within<T>(
        &mut self,
        local: Local<'a>,
        body: impl FnOnce(&mut Self) -> Result<'a, T>,
    ) -> Result<'a, T> {
        self.scope.locals.push(local);
        body(self).inspect(|_| _ = self.scope.locals.pop())
    }

    /// In a splice, a column hides no meta variable: the text does not show which names a table has.
    pub(super) fn meta_variable(&mut self, x: Word<'a>) -> Result<'a, Typed<'a>> {
        for local in &mut self.scope.locals {
            if let Local::Columns(columns) = local {
                columns.spliced.insert(x.text);
            }
        }
        let named = |local: &&Local| matches!(local, Local::Meta(y, _) | Local::Object(y, _) if *y == x.text);
        match (self.scope.locals.iter().rfind(named), self.scope.globals.get(x.text).copied()) {
            (Some(Local::Meta(_, a)), _) => {
                Ok(self.typed(MetaTerm::Var(Name::new(self.arena, x.text)), a))
            }
            (Some(_), _) => Err(needs_a_quote(x, "a variable of the code")),
            (_, Some(global)) => self.global(global, x.span),
            _ if BUILT_IN.contains(&x.text) => self.built_in(x.text, x.span),
            _ if self.tables().any(|table| table.column(x.text).is_some()) => {
                Err(needs_a_quote(x, "a column"))
            }
            _ => Err(self.unknown(x, "name")),
        }
    }

    pub(super) fn object_variable(&mut self, x: Word<'a>) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        for local in self.scope.locals.iter_mut().rev() {
            match local {
                Local::Object(y, t) if *y == x.text => {
                    return Ok((CodeTerm::OVar(Name::new(self.arena, y)), t));
                }
                Local::Meta(y, _) if *y == x.text => return Err(needs_a_splice(x)),
                Local::Columns(columns) => {
                    let Some(index) = columns.table.column(x.text) else { continue };
                    columns.used.entry(index).or_insert(x);
                    let column = columns.table.columns[index].clone();
                    return Ok((
                        CodeTerm::OVar(self.shared_name(&column.name)),
                        column.ty(self.arena),
                    ));
                }
                _ => {}
            }
        }
        Err(match self.tables().next() {
            _ if self.scope.globals.contains_key(x.text) || BUILT_IN.contains(&x.text) => {
                needs_a_splice(x)
            }
            Some(table) => {
                let names: Vec<_> = table.names().collect();
                let (table, names) =
                    (quoted(&table.name), crate::text::excerpt(names.join(", "), 300));
                self.unknown(x, "column").note(format_args!("the table {table} has {names}"))
            }
            None => self.unknown(x, "name"),
        })
    }

    /// The tables of the queries around, innermost first.
    pub(super) fn tables(&self) -> impl Iterator<Item = &Table> {
        self.scope.locals.iter().rev().filter_map(|local| match local {
            Local::Columns(columns) => Some(&columns.table),
            _ => None,
        })
    }

    fn unknown(&self, x: Word<'a>, what: &str) -> Diagnostic<'a> {
        let locals = self.scope.locals.iter().rev().flat_map(|local| match local {
            Local::Meta(y, _) | Local::Object(y, _) => vec![*y],
            Local::Columns(columns) => columns.table.names().collect(),
        });
        let known = locals
            .chain(self.scope.globals.keys().copied())
            .chain(BUILT_IN)
            .chain(["true", "false"]);
        error(x.span, format_args!("unknown {what} {}", quoted(x.text))).suggest(x.text, known)
    }
}

fn wrong_level<'a>(span: Span<'a>, what: &str, place: &str) -> Diagnostic<'a> {
    error(span, format_args!("{} is {what}, but is used {place}", quoted(span.text())))
}

fn needs_a_quote<'a>(x: Word<'a>, what: &str) -> Diagnostic<'a> {
    wrong_level(x.span, what, "at the meta level")
        .help(format_args!("quote it: `≺{}≻`", x.span.text()))
}

fn needs_a_splice(x: Word) -> Diagnostic {
    let name = x.span.text();
    wrong_level(x.span, "a variable of the meta level", "in code").help(format_args!(
        "splice it: `~{name}` for code, `~(lift {name})` for a value, or `~({name} …)` for a call"
    ))
}
