//! Unknown types, for the typing rules of MetaCC that must guess one.
//!
//! Object and meta unknowns never meet: an object type stands only under `Code` or in the
//! judgment on code, and is unified only with another that stands there.

use super::{Calculus, Cx};
use crate::Type::{self, Code, Fun, Star, Unknown};

/// A type that later premises will determine.
pub fn unknown<'a, C: Calculus>(cx: &Cx<'a, C>) -> &'a Type<'a> {
    cx.arena().alloc(cx.unknowns.add())
}

/// Makes two types equal, if their unknowns allow it.
#[inline(always)]
pub fn unify<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>, b: &'a Type<'a>) -> bool {
    let equal = std::ptr::eq(a, b) || matches!((a, b), (Star, Star)) || cx.unknowns.unify(a, b);
    cx.record(move |recorder| recorder.fact("{0} = {1}", (resolve(cx, a), resolve(cx, b)), equal));
    equal
}

/// The type with its outermost unknown solved, or else guessed to be a function type.
#[inline(always)]
pub fn as_function<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> &'a Type<'a> {
    guess(cx, a, || Fun(unknown(cx), unknown(cx)))
}

/// The type with its outermost unknown solved, or else guessed to be `Code T`.
#[inline(always)]
pub fn as_code<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> &'a Type<'a> {
    guess(cx, a, || Code(unknown(cx)))
}

#[inline(always)]
fn guess<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    a: &'a Type<'a>,
    shape: impl FnOnce() -> Type<'a>,
) -> &'a Type<'a> {
    match cx.unknowns.head(a) {
        Unknown(index) => {
            let shape = cx.arena().alloc(shape());
            cx.unknowns.solve(*index, shape);
            shape
        }
        known => known,
    }
}

/// The type with its outermost unknown solved, if it has been.
pub fn outermost<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> &'a Type<'a> {
    cx.unknowns.head(a)
}

/// The type with every solved unknown replaced.
pub fn resolve<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> &'a Type<'a> {
    match cx.unknowns.head(a) {
        known if !known.has_unknowns() => known,
        Fun(a, b) => cx.arena().alloc(Fun(resolve(cx, a), resolve(cx, b))),
        Code(t) => cx.arena().alloc(Code(resolve(cx, t))),
        unsolved => unsolved,
    }
}

/// Starts a new question, to which no earlier unknown belongs.
#[inline(always)]
pub(crate) fn forget_unknowns<C: Calculus>(cx: &Cx<'_, C>) {
    cx.unknowns.clear();
}
