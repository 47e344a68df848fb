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

use super::ast::Ty;
use super::load::Loader;
use super::parse::Taken;
use super::schema::Schema;
use super::sites::Sites;
use super::{Options, Program};
use crate::diagnostic::{Diagnostic, Result};
use crate::spec::{Arena, Cx, Limits, MetaTerm, Paper};
use scope::Scope;

struct Elaborator<'a> {
    arena: &'a Arena,
    cx: Cx<'a, Paper>,
    schema: Option<&'a Schema>,
    /// Without checks, types only choose among the operators of one name.
    checked: bool,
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
        checked: !options.unchecked,
        scope: Scope::default(),
        taken: loader.taken,
        sites: Sites::default(),
        last_label: 0,
    };
    let (Typed { term, ty }, library) = elaborator.modules(&loader.modules, main)?;
    Limits::default().measure(term.into())?;
    let file = loader.modules[main].file;
    Ok(Program { arena, options, term, ty, library, file, sites: elaborator.sites })
}

impl<'a> Elaborator<'a> {
    /// Fails with a type error, unless nothing is checked.
    fn reject(&self, error: impl FnOnce() -> Diagnostic<'a>) -> Result<'a, ()> {
        if self.checked { Err(error()) } else { Ok(()) }
    }
}
