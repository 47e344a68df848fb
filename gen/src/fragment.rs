//! An open term, of which [`program_around`](crate::program_around) makes a program.

use crate::edit::last_label;
use metagtlc_spec::syntax::extend;
use metagtlc_spec::{Arena, Binding, EMPTY, Env, MetaTerm, Name};

const MOST_LABELS: i64 = 1000;

/// A metaterm, and its free variables.
pub struct Fragment<'a> {
    /// The variables, outermost first.
    pub scope: Vec<(Name<'a>, Binding<'a>)>,
    /// The term.
    pub term: &'a MetaTerm<'a>,
    pub(crate) labels: i64,
}

impl<'a> Fragment<'a> {
    /// A term whose labels are its own.
    pub fn new(scope: Vec<(Name<'a>, Binding<'a>)>, term: &'a MetaTerm<'a>) -> Self {
        Fragment { scope, term, labels: last_label(term.into()).min(MOST_LABELS) }
    }

    /// Its context.
    pub fn env(&self, arena: &'a Arena) -> Env<'a> {
        self.scope.iter().fold(EMPTY, |env, &(x, binding)| arena.alloc(extend(env, x, binding)))
    }
}
