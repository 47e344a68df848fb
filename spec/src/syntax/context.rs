//! Typing contexts. Rules read one only through [`lookup`] and [`innermost`], which tell the
//! tables how much of it a derivation depends on.

use crate::Binding::{self, MType, OType};
use crate::{Calculus, Cx, Name};
use std::fmt;

/// A typing context `Γ`: one list for both levels, where an inner `x` hides any outer `x`.
pub type Env<'a> = &'a Context<'a>;

/// The storage behind an [`Env`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context<'a> {
    length: u32,
    entry: Option<(Env<'a>, Name<'a>, Binding<'a>)>,
}

/// `∅`
pub const EMPTY: Env = &Context { length: 0, entry: None };

/// `Γ, x : binding`
#[inline(always)]
pub fn extend<'a>(Γ: Env<'a>, x: Name<'a>, binding: Binding<'a>) -> Context<'a> {
    Context { length: Γ.length + 1, entry: Some((Γ, x, binding)) }
}

/// `Γ(x)`
#[inline]
pub fn lookup<'a, C: Calculus>(cx: &Cx<'a, C>, Γ: Env<'a>, x: Name<'a>) -> Option<Binding<'a>> {
    let found = Γ.entries().find(|&(_, y, _)| x == y);
    let untouched = found.map_or(-1, |(outer, ..)| outer.length.into());
    cx.tables.untouched.set(cx.tables.untouched.get().min(untouched));
    cx.record(move |recorder| match found {
        Some((_, _, OType(T))) => recorder.fact("Γ({0}) = otype {1}", (x, T), true),
        Some((_, _, MType(A))) => recorder.fact("Γ({0}) = mtype {1}", (x, A), true),
        None => recorder.fact("{0} ∈ Γ", (x,), false),
    });
    found.map(|(.., binding)| binding)
}

/// `Γ` as `Γ₁, x : binding`, unless it is `∅`.
pub fn innermost<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    Γ: Env<'a>,
) -> Option<(Env<'a>, Name<'a>, Binding<'a>)> {
    cx.tables.untouched.set(-1);
    Γ.entry
}

impl<'a> Context<'a> {
    /// Its outer part and its innermost entry, unless it is `∅`. A rule must use [`innermost`].
    #[doc(hidden)]
    pub fn split(&self) -> Option<(Env<'a>, Name<'a>, Binding<'a>)> {
        self.entry
    }

    pub(crate) fn len(&self) -> u32 {
        self.length
    }

    fn entries(&self) -> impl Iterator<Item = (Env<'a>, Name<'a>, Binding<'a>)> {
        std::iter::successors(self.entry, |(outer, ..)| outer.entry)
    }

    /// Whether the innermost `reach` entries are the same, where the end counts as an entry.
    #[inline(always)]
    pub(crate) fn agrees_with(&'a self, other: Env<'a>, reach: u32) -> bool {
        let (mut this, mut other) = (self, other);
        for _ in 0..reach {
            match (this.entry, other.entry) {
                _ if std::ptr::eq(this, other) => break,
                (Some((Γ1, x, a)), Some((Γ2, y, b))) if x == y && a == b => {
                    (this, other) = (Γ1, Γ2)
                }
                (this, other) => return this.is_none() && other.is_none(),
            }
        }
        true
    }

    pub(crate) fn has_unknowns(&self, reach: u32) -> bool {
        self.entries().take(reach as usize).any(|(_, _, OType(A) | MType(A))| A.has_unknowns())
    }
}

impl fmt::Display for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some((outer, x, binding)) = self.entry else { return f.write_str("∅") };
        if outer.entry.is_some() {
            write!(f, "{outer}, ")?;
        }
        match binding {
            OType(T) => write!(f, "{x}:otype {T}"),
            MType(A) => write!(f, "{x}:mtype {A}"),
        }
    }
}
