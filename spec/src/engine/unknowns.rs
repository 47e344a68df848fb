//! The unknown types of one question, and what is known of each.

use crate::Type::{self, Base, Code, CodeStar, Fun, Star, Unknown};
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub(crate) struct Unknowns<'a> {
    solutions: RefCell<Vec<Option<&'a Type<'a>>>>,
    /// The unknowns that have been solved, in order, and how many they are.
    trail: RefCell<Vec<u32>>,
    solved: Cell<usize>,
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
            self.solved.set(0);
        }
    }

    pub(super) fn add(&self) -> Type<'a> {
        let mut solutions = self.solutions.borrow_mut();
        solutions.push(None);
        self.any.set(true);
        Unknown(solutions.len() as u32 - 1)
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> usize {
        self.solved.get()
    }

    #[inline(always)]
    pub(crate) fn undo(&self, mark: usize) {
        if self.solved.get() > mark {
            self.unsolve(mark);
        }
    }

    #[cold]
    fn unsolve(&self, mark: usize) {
        self.solved.set(mark);
        for index in self.trail.borrow_mut().drain(mark..) {
            self.solutions.borrow_mut()[index as usize] = None;
        }
    }

    #[inline(always)]
    pub(super) fn head(&self, mut a: &'a Type<'a>) -> &'a Type<'a> {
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

    pub(super) fn unify(&self, a: &'a Type<'a>, b: &'a Type<'a>) -> bool {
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
    pub(super) fn solve(&self, index: u32, a: &'a Type<'a>) -> bool {
        if self.occurs(index, a) {
            return false;
        }
        let mut solutions = self.solutions.borrow_mut();
        let Some(solution) = solutions.get_mut(index as usize) else { return false };
        *solution = Some(a);
        self.trail.borrow_mut().push(index);
        self.solved.set(self.solved.get() + 1);
        true
    }
}
