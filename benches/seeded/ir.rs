//! The terms, values and code that the compiler, its passes and the evaluator share.

use crate::coercions::Step;
use crate::numbers::Number;
use metagtlc::spec::Constant::{self, Prim};
use metagtlc::spec::{Primitive, Type};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

pub type Term<'a> = Rc<Expr<'a>>;
pub type Ty<'a> = &'a Type<'a>;

#[derive(Clone, Copy, PartialEq)]
pub struct Cast<'a> {
    pub from: Ty<'a>,
    pub to: Ty<'a>,
    pub label: i64,
}

/// What the machine has seen at one place.
#[derive(Default)]
pub struct Site<'a> {
    pub count: Cell<u64>,
    pub seen: RefCell<Vec<Value<'a>>>,
}

/// Code shares these forms: the machine builds it where it would run a term.
pub enum Expr<'a> {
    Var(usize),
    Const(&'a Constant<'a>),
    /// With the level of its parameter, and the levels that it captures.
    Lam(usize, Vec<usize>, Rc<Expr<'a>>, Site<'a>),
    App(Rc<Expr<'a>>, Rc<Expr<'a>>, Site<'a>),
    Cast(Rc<Expr<'a>>, Cast<'a>, Site<'a>),
    Quote(Rc<Expr<'a>>, Ty<'a>),
    Ann(Rc<Expr<'a>>, Ty<'a>),
    Splice(Rc<Expr<'a>>),
    /// Computed once, or once for each value of the variable at a level.
    Memo(Rc<Expr<'a>>, Option<usize>, Site<'a>),
}

impl<'a> Expr<'a> {
    pub fn parts(&self) -> Vec<&Term<'a>> {
        match self {
            Expr::Var(_) | Expr::Const(_) => Vec::new(),
            Expr::App(l, m, _) => vec![l, m],
            Expr::Lam(_, _, m, _)
            | Expr::Cast(m, ..)
            | Expr::Quote(m, _)
            | Expr::Ann(m, _)
            | Expr::Splice(m)
            | Expr::Memo(m, ..) => vec![m],
        }
    }

    pub fn map(self: &Rc<Self>, mut change: impl FnMut(&Term<'a>) -> Term<'a>) -> Term<'a> {
        Rc::new(match &**self {
            Expr::Var(_) | Expr::Const(_) => return self.clone(),
            Expr::Lam(level, _, body, _) => return lambda(*level, change(body)),
            Expr::App(l, m, _) => Expr::App(change(l), change(m), Site::default()),
            Expr::Cast(m, cast, _) => Expr::Cast(change(m), *cast, Site::default()),
            Expr::Ann(m, t) => Expr::Ann(change(m), t),
            Expr::Quote(m, t) => Expr::Quote(change(m), t),
            Expr::Splice(m) => Expr::Splice(change(m)),
            Expr::Memo(m, key, _) => Expr::Memo(change(m), *key, Site::default()),
        })
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(|part| part.size()).sum::<usize>()
    }

    /// The levels of its free variables.
    pub fn captured(&self) -> BTreeSet<usize> {
        match self {
            Expr::Var(level) => [*level].into(),
            Expr::Lam(_, captured, ..) => captured.iter().copied().collect(),
            _ => self.parts().into_iter().flat_map(|part| part.captured()).collect(),
        }
    }
}

pub fn lambda(level: usize, body: Rc<Expr<'_>>) -> Rc<Expr<'_>> {
    Rc::new(Expr::Lam(
        level,
        body.captured().range(..level).copied().collect(),
        body,
        Site::default(),
    ))
}

pub fn binary<'t, 'a>(term: &'t Expr<'a>) -> Option<(Primitive, &'t Term<'a>, &'t Term<'a>)> {
    let Expr::App(partial, right, _) = term else { return None };
    let Expr::App(operator, left, _) = &**partial else { return None };
    if let Expr::Const(Prim(p)) = **operator {
        p.is_binary().then_some((*p, left, right))
    } else {
        None
    }
}

pub fn uncast<'t, 'a>(term: &'t Term<'a>) -> &'t Term<'a> {
    if let Expr::Cast(m, ..) = &**term { m } else { term }
}

pub enum Code<'a> {
    Index(usize),
    Const(&'a Constant<'a>),
    /// With its number among all the binders that were made.
    Lam(usize, Rc<Code<'a>>),
    App(Rc<Code<'a>>, Rc<Code<'a>>),
    Ann(Rc<Code<'a>>, Ty<'a>),
    /// Marks what has been shifted.
    Moved(Rc<Code<'a>>),
}

#[derive(Clone)]
pub enum Value<'a> {
    Int(Number),
    Nat(Number),
    Bool(bool),
    Unit,
    Primitive(Primitive),
    Partial(Primitive, Rc<RefCell<Number>>),
    Closure(usize, Rc<Expr<'a>>, Rc<Env<'a>>),
    /// With the casts on its argument and its result, and the height of the pile.
    Proxy(Rc<(Value<'a>, Cast<'a>, Cast<'a>)>, usize),
    /// With the composed coercions on its argument and its result.
    Wrapped(Rc<Value<'a>>, Rc<[Step<'a>]>, Rc<[Step<'a>]>),
    /// With the number of object binders that it was made under.
    Code(Rc<Code<'a>>, Ty<'a>, usize),
    /// An object variable, by the number of binders outside it.
    Binder(usize),
}

pub type Env<'a> = Vec<(usize, Value<'a>)>;
