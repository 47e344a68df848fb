//! Small open terms that owe nothing to Figure 4, for finding what another calculus accepts.
//!
//! A fragment's leaves are variables, which can have any type at no cost. Its shape and its types
//! follow the patterns of one rule, where there is a [`Hint`]. Most fragments are ill typed, and
//! [`program_around`](crate::program_around) makes a program of one that is not.

mod hint;
mod sketch;

pub use hint::Hint;

use crate::choices::Choices;
use arbitrary::Unstructured;
use metagtlc_spec::syntax::extend;
use metagtlc_spec::{Arena, Binding, Constant, EMPTY, Env, MetaTerm, Name};

/// A metaterm, and its free variables.
pub struct Fragment<'a> {
    /// The variables, outermost first.
    pub scope: Vec<(Name<'a>, Binding<'a>)>,
    /// The term.
    pub term: &'a MetaTerm<'a>,
    pub(crate) labels: i64,
}

impl<'a> Fragment<'a> {
    /// The bytes that one needs.
    pub const BYTES: usize = 128;

    /// A fragment on which the hint's rule may fire. It may use the calculus's added constants.
    pub fn draw(
        arena: &'a Arena,
        bytes: &mut Unstructured,
        hint: Option<&Hint>,
        added: &'static [Constant<'static>],
    ) -> Option<Self> {
        sketch::Sketch::new(Choices { arena, bytes }, hint, added).fragment()
    }

    /// Its context.
    pub fn env(&self, arena: &'a Arena) -> Env<'a> {
        self.scope.iter().fold(EMPTY, |env, &(x, binding)| arena.alloc(extend(env, x, binding)))
    }
}
