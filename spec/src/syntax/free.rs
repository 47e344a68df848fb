//! The free variables of one term, kept while it is asked about.

use crate::{CcTerm, Name, Node, Shape};
use std::cell::RefCell;

/// The free variables of the value being substituted, which each binder on the way asks about.
#[derive(Default)]
pub(crate) struct FreeVariables<'a>(RefCell<Last<'a>>);

#[derive(Default)]
struct Last<'a> {
    term: Option<&'a CcTerm<'a>>,
    free: Vec<Name<'a>>,
    bound: Vec<Name<'a>>,
}

impl<'a> FreeVariables<'a> {
    #[inline]
    pub(crate) fn contains(&self, term: &'a CcTerm<'a>, x: Name<'a>) -> bool {
        let last = &mut *self.0.borrow_mut();
        if !last.term.is_some_and(|known| std::ptr::eq(known, term)) {
            last.term = Some(term);
            last.free.clear();
            Node::from(term).collect_free(&mut last.bound, &mut last.free);
        }
        last.free.contains(&x)
    }
}

impl<'a> Node<'a> {
    fn collect_free(self, bound: &mut Vec<Name<'a>>, free: &mut Vec<Name<'a>>) {
        match self.shape() {
            Shape::Var(x) if !bound.iter().rev().any(|y| x == *y) && !free.contains(&x) => {
                free.push(x);
            }
            Shape::Lam(x, _, body) => {
                bound.push(x);
                body.collect_free(bound, free);
                bound.pop();
            }
            _ => self.children().for_each(|child| child.collect_free(bound, free)),
        }
    }
}
