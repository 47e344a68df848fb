//! From the surface syntax to a program of Figure 4.
//!
//! `let`, ascription, `if`, definitions and recursion all become λ and application, so every cast
//! is one that Figure 9 inserts. A well-typed core program elaborates to itself.

mod build;
mod code;
mod definitions;
mod meta;
mod operators;
mod query;
mod scope;
mod suspect;

use super::ast::Ty;
use super::load::Loader;
use super::parse::Taken;
use super::schema::Schema;
use super::sites::Sites;
use super::{Options, Program, lex, unsupported_sql};
use crate::spec::{Arena, Cx, Limits, MetaTerm, Paper};
use crate::text::diagnostic::{Diagnostic, Result};
use scope::Scope;

struct Elaborator<'a> {
    arena: &'a Arena,
    cx: Cx<'a, Paper>,
    schema: Option<&'a Schema>,
    database: Option<&'a Schema>,
    warnings: Vec<Diagnostic<'a>>,
    /// Without checks, types only choose among the operators of one name.
    checked: bool,
    open: bool,
    scope: Scope<'a>,
    taken: Taken<'a>,
    sites: Sites<'a>,
    last_label: i64,
}

/// A metaterm, and the type that Figure 4 gives it.
#[derive(Clone, Copy)]
struct Typed<'a> {
    term: &'a MetaTerm<'a>,
    ty: Ty<'a>,
}

/// The program of the module `main`.
pub(super) fn program<'a>(
    arena: &'a Arena,
    loader: Loader<'a>,
    main: usize,
    options: Options<'a>,
) -> Result<'a, Program<'a>> {
    let mut elaborator = Elaborator {
        arena,
        cx: Cx::new(arena, &Paper),
        schema: options.schema,
        database: options.database,
        warnings: crate::text::files::doubts().map(|doubt| doubt as Diagnostic).collect(),
        checked: !options.unchecked,
        open: options.open,
        scope: Scope::default(),
        taken: loader.taken,
        sites: Sites::default(),
        last_label: 0,
    };
    let elaborated = elaborator.modules(&loader.modules, main);
    let (Typed { term, ty }, library) =
        elaborated.map_err(|fault| elaborator.in_better_words(fault))?;
    Limits::default().measure(term.into())?;
    let file = loader.modules[main].file;
    Ok(Program {
        arena,
        options,
        term,
        ty,
        library,
        file,
        sites: elaborator.sites,
        warnings: elaborator.warnings,
    })
}

impl<'a> Elaborator<'a> {
    /// A failure leaves the scope as it was there, so it is known which words are columns.
    fn in_better_words(&self, fault: Diagnostic<'a>) -> Diagnostic<'a> {
        let Some(Ok(tokens)) = fault.span().map(|span| lex::tokens(self.arena, span.file)) else {
            return fault;
        };
        let is_bound = |word: &str| {
            self.taken.names.contains(word)
                || self.tables().any(|table| table.column(word).is_some())
        };
        unsupported_sql::in_typing(&tokens, fault, is_bound)
    }

    /// Fails with a type error, unless nothing is checked.
    fn reject(&self, error: impl FnOnce() -> Diagnostic<'a>) -> Result<'a, ()> {
        if self.checked { Err(error()) } else { Ok(()) }
    }
}
