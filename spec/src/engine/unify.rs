//! Unknown types, for the rules of Figure 6 that must guess one.
//!
//! Object and meta unknowns never meet: an object type stands only under `Code` or in the
//! judgment on code, and is unified only with another that stands there.

use super::{Calculus, Cx};
use crate::Type::{self, Base, Code, CodeStar, Fun, Star, Unknown};
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub(crate) struct Unknowns<'a> {
    solutions: RefCell<Vec<Option<&'a Type<'a>>>>,
    /// The unknowns that have been solved, in order.
    trail: RefCell<Vec<u32>>,
    any: Cell<bool>,
}

impl<'a> Unknowns<'a> {
    #[inline(always)]
    pub(crate) fn any(&self) -> bool {
        self.any.get()
    }

    #[inline(always)]
    pub(crate) fn clear(&self) {
        if self.any.replace(false) {
            self.solutions.borrow_mut().clear();
            self.trail.borrow_mut().clear();
        }
    }

    pub(crate) fn mark(&self) -> usize {
        self.trail.borrow().len()
    }

    pub(crate) fn undo(&self, mark: usize) {
        for index in self.trail.borrow_mut().drain(mark..) {
            self.solutions.borrow_mut()[index as usize] = None;
        }
    }

    #[inline(always)]
    fn head(&self, mut a: &'a Type<'a>) -> &'a Type<'a> {
        while let Unknown(index) = a
            && let Some(Some(solution)) = self.solutions.borrow().get(*index as usize)
        {
            a = solution;
        }
        a
    }

    fn occurs(&self, index: u32, a: &'a Type<'a>) -> bool {
        match self.head(a) {
            Unknown(other) => *other == index,
            Fun(a, b) => self.occurs(index, a) || self.occurs(index, b),
            Code(t) => self.occurs(index, t),
            _ => false,
        }
    }

    fn unify(&self, a: &'a Type<'a>, b: &'a Type<'a>) -> bool {
        let unify = |a: &'a Type<'a>, b: &'a Type<'a>| std::ptr::eq(a, b) || self.unify(a, b);
        match (self.head(a), self.head(b)) {
            (Star, Star) | (CodeStar, CodeStar) => true,
            (Base(a), Base(b)) => a == b,
            (Fun(a1, a2), Fun(b1, b2)) => unify(a1, b1) && unify(a2, b2),
            (Code(s), Code(t)) => unify(s, t),
            (Unknown(i), Unknown(j)) if i == j => true,
            (Unknown(index), other) | (other, Unknown(index)) => self.solve(*index, other),
            _ => false,
        }
    }

    #[cold]
    fn solve(&self, index: u32, a: &'a Type<'a>) -> bool {
        if self.occurs(index, a) {
            return false;
        }
        let mut solutions = self.solutions.borrow_mut();
        let Some(solution) = solutions.get_mut(index as usize) else { return false };
        *solution = Some(a);
        self.trail.borrow_mut().push(index);
        true
    }
}

/// A type that later premises will determine.
pub fn unknown<'a, C: Calculus>(cx: &Cx<'a, C>) -> &'a Type<'a> {
    let mut solutions = cx.unknowns.solutions.borrow_mut();
    solutions.push(None);
    cx.unknowns.any.set(true);
    cx.arena().alloc(Unknown(solutions.len() as u32 - 1))
}

/// Makes two types equal, if their unknowns allow it.
#[inline(always)]
pub fn unify<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>, b: &'a Type<'a>) -> bool {
    let equal = std::ptr::eq(a, b) || cx.unknowns.unify(a, b);
    cx.record(|recorder| recorder.fact("{0} = {1}", (resolve(cx, a), resolve(cx, b)), equal));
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
