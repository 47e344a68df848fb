//! What a run of `⟶*` shows of itself: each term, each step, and its end.

use crate::{Answers, Calculus, CcTerm, Cx, Env, Label, Type};
use std::ops::ControlFlow::{self, Continue};

/// Where `⟶*` came to rest.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The last term.
    pub term: &'a CcTerm<'a>,
    /// The steps taken to it.
    pub steps: u64,
    /// Why it is the last.
    pub end: End,
}

impl<'a> Run<'a> {
    #[doc(hidden)]
    pub fn new(term: &'a CcTerm<'a>, steps: u64, end: End) -> Self {
        Run { term, steps, end }
    }
}

/// Why reduction stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The term is a value.
    Value,
    /// The term is `blame ℓ`.
    Blame(Label),
    /// The term is neither, and no rule applies.
    Stuck,
    /// The term could step, but the fuel is spent.
    Timeout,
    /// The [`Watcher`] said to stop.
    Stopped,
}

/// A term on the way, with what the rules of reduction say of it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct State<'b> {
    /// The term.
    pub term: &'b CcTerm<'b>,
    /// The steps taken to it.
    pub steps: u64,
    /// Whether it is a value.
    pub is_value: bool,
    /// Every `N` with `term ⟶ N`.
    pub reducts: Answers<'b, &'b CcTerm<'b>>,
}

/// `from ⟶ to`. [`Cx::last_redex`] has the rule.
#[derive(Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Step<'b> {
    pub from: &'b CcTerm<'b>,
    pub to: &'b CcTerm<'b>,
    /// Counted from 1.
    pub number: u64,
}

/// What a watcher needs to know of a term with one reduct that is no value.
#[doc(hidden)]
pub enum Needs<'a> {
    /// The whole term.
    WholeTerm,
    /// Only that it steps.
    Untyped,
    /// Also that the reduct has the type that the term has.
    Typed(Env<'a>, &'a Type<'a>),
}

/// Sees each term of a run. The terms live only for the call, since a long run moves them.
pub trait Watcher<'a> {
    #[doc(hidden)]
    fn needs(&self) -> Needs<'a> {
        Needs::WholeTerm
    }

    /// Stands for `reached` and `stepped`, where all is as `needs` expects.
    #[doc(hidden)]
    fn stepped_locally<C: Calculus>(&mut self, _: &Cx<'_, C>, _number: u64) {}

    /// The terms seen so far are gone, and their addresses may be used again.
    #[doc(hidden)]
    fn moved(&mut self) {}

    /// Called on each term, the first and the last included.
    fn reached<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, _: State<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        Continue(())
    }

    /// The reduct to go on with, where there are several. `None` takes the first.
    fn choose<'b>(&mut self, _: State<'b>) -> Option<&'b CcTerm<'b>>
    where
        'a: 'b,
    {
        None
    }

    /// Called on each step that is taken.
    fn stepped<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, _: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        Continue(())
    }
}

impl<'a> Watcher<'a> for () {
    fn needs(&self) -> Needs<'a> {
        Needs::Untyped
    }
}
