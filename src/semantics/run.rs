//! A run of `⟶*`: how it starts, what it shows of itself on the way, and how it ends.

use super::syntax::alpha_eq;
use super::{Semantics, Syntax};
use crate::notation::{FORMS, Phrase};
use crate::spec::definition3_2::End;
use crate::spec::{Label, Limits, Type};
use crate::wire::Outcome;
use std::fmt;
use std::ops::ControlFlow::{self, Continue};

#[derive(Clone, Copy)]
pub(crate) struct Start<T> {
    pub(crate) term: T,
    /// It is handed on to the observer, which can keep no term itself.
    pub(crate) typing: Option<Typing<T>>,
    pub(crate) fuel: u64,
    pub(crate) limits: Limits,
}

impl<T> Start<T> {
    pub(crate) fn untyped(term: T, fuel: u64, limits: Limits) -> Self {
        Start { term, typing: None, fuel, limits }
    }
}

/// The type that the terms of a run should have.
#[derive(Clone, Copy)]
pub(crate) struct Typing<T> {
    pub(crate) env: T,
    pub(crate) ty: T,
}

/// A term on the way, with what the rules of reduction say of it.
pub(crate) struct State<T> {
    pub(crate) term: T,
    pub(crate) typing: Option<Typing<T>>,
    pub(crate) steps: u64,
    pub(crate) is_value: bool,
    pub(crate) reducts: Vec<T>,
}

impl<'a, T: Syntax<'a>> State<T> {
    pub(crate) fn is_value_or_blame(&self) -> bool {
        self.is_value || self.term.has_form(FORMS.blame)
    }

    /// Why a run with so much fuel ends here, if it does.
    pub(crate) fn end(&self, fuel: u64) -> Option<End> {
        if self.is_value {
            Some(End::Value)
        } else if let Some(label) = self.term.inside(FORMS.blame) {
            label.label().map(End::Blame)
        } else if self.reducts.is_empty() {
            Some(End::Stuck)
        } else {
            (self.steps >= fuel).then_some(End::Timeout)
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Step<T> {
    pub(crate) from: T,
    pub(crate) to: T,
    pub(crate) typing: Option<Typing<T>>,
    /// Counted from 1.
    pub(crate) number: u64,
}

/// What an observer needs to know of a term that is no value and has one reduct.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    WholeTerm,
    OnlyThatItSteps,
    /// Also that the reduct has the type of the run.
    ThatItKeepsItsType,
}

/// Sees each term of a run. A long run moves to other sessions, so a term lives only for the call.
pub(crate) trait Observer {
    fn needs(&self) -> Needs {
        Needs::WholeTerm
    }

    /// Stands for `reached` and `stepped`, where all is as `needs` expects.
    fn stepped_locally<'b>(&mut self, _: &impl Semantics<'b>, _number: u64) {}

    /// The terms seen so far are gone, and their addresses may be used again.
    fn moved(&mut self) {}

    /// Called on each term, the first and the last included.
    fn reached<'b, S: Semantics<'b>>(&mut self, _: &S, _: &State<S::Term>) -> ControlFlow<()> {
        Continue(())
    }

    /// Which of several reducts to go on with, after so many steps.
    fn choose(&mut self, _reducts: usize, _steps: u64) -> usize {
        0
    }

    fn stepped<'b, S: Semantics<'b>>(&mut self, _: &S, _: Step<S::Term>) -> ControlFlow<()> {
        Continue(())
    }
}

impl Observer for () {
    fn needs(&self) -> Needs {
        Needs::OnlyThatItSteps
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Run<T> {
    /// The last term.
    pub(crate) term: T,
    pub(crate) steps: u64,
    pub(crate) end: End,
}

/// The cases of Definition 3.2, and a run that is only out of fuel.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evaluation<T> {
    Object(T),
    Blamed(Label),
    Diverge,
    Stuck,
    Timeout,
}

/// What became of a program, as the wire format classifies it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending<T> {
    IllTyped,
    /// A quote of this code, perhaps inside casts.
    Code(T),
    Const(T),
    /// Any other value.
    Function(T),
    Blame(Label),
    Timeout,
    Stuck,
}

impl<'a, T: Syntax<'a>> Run<T> {
    pub(crate) fn ending(&self) -> Ending<T> {
        let is_function = |k: &T| matches!(k.paper(), Some(Phrase::Constant(k)) if !matches!(k.ty(), Type::Base(_)));
        match self.end {
            End::Value => {
                let value = self.term.uncast();
                let code = value.inside(FORMS.quote).map(Ending::Code);
                let constant = || value.inside(FORMS.constant).filter(|k| !is_function(k));
                code.or_else(|| constant().map(Ending::Const))
                    .unwrap_or(Ending::Function(self.term))
            }
            End::Blame(label) => Ending::Blame(label),
            End::Timeout | End::Stopped => Ending::Timeout,
            End::Stuck => Ending::Stuck,
        }
    }
}

impl<'a, T: Syntax<'a>> Ending<T> {
    /// `None` if it has a form that the paper lacks.
    pub(crate) fn outcome(self) -> Option<Outcome<'a>> {
        Some(match self {
            Ending::IllTyped => Outcome::IllTyped,
            Ending::Code(code) => Outcome::Code(code.paper()?.get()?),
            Ending::Const(k) => Outcome::Const(k.paper()?.get()?),
            Ending::Function(_) => Outcome::Function,
            Ending::Blame(label) => Outcome::Blame(label),
            Ending::Timeout => Outcome::Timeout,
            Ending::Stuck => Outcome::Stuck,
        })
    }

    pub(crate) fn tag(self) -> &'static str {
        match self {
            Ending::Code(_) => "code",
            Ending::Const(_) => "const",
            _ => self.outcome().map_or("", |outcome| outcome.tag()),
        }
    }

    /// Whether the two look alike from outside, up to the names of bound variables.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        match (self, other) {
            (Ending::Code(m), Ending::Code(n)) => alpha_eq(m, n),
            (Ending::Function(_), Ending::Function(_)) => true,
            _ => self == other,
        }
    }
}

impl<'a, T: Syntax<'a>> fmt::Display for Ending<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self, self.outcome()) {
            (Ending::Function(value), _)
                if value.uncast().form().is_some_and(|it| it.is_declared()) =>
            {
                value.fmt(f)
            }
            (_, Some(outcome)) => outcome.fmt(f),
            (Ending::Code(code), _) => write!(f, "≺{code}≻"),
            (Ending::Const(k), _) => k.fmt(f),
            _ => f.write_str(self.tag()),
        }
    }
}
