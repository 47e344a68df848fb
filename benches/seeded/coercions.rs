//! Casts as coercions, which are composed so that no pile of them grows.

use crate::bugs::Bug::{self, *};
use crate::ir::{Cast, Expr, Ty, Value};
use crate::run::{Ran, fits};
use Step::{Fail, Inject, Project, Wrap};
use metagtlc::spec::Label;
use metagtlc::spec::Type::{self, Code, CodeStar, Fun, Star};
use metagtlc::wire::Outcome;
use std::rc::Rc;

/// A coercion is a list of these.
#[derive(Clone)]
pub enum Step<'a> {
    Inject(Ty<'a>),
    Project(Ty<'a>, i64),
    /// The coercions on a function's argument and result.
    Wrap(Rc<[Step<'a>]>, Rc<[Step<'a>]>),
    Fail(i64),
}

fn ground(ty: Ty) -> Ty {
    match ty {
        Fun(..) => &Type::Fun(&Star, &Star),
        Code(_) => &CodeStar,
        _ => ty,
    }
}

fn coercion<'a>(from: Ty<'a>, to: Ty<'a>, label: i64) -> Vec<Step<'a>> {
    match (from, to) {
        _ if from == to => Vec::new(),
        (_, Star) => [coercion(from, ground(from), label), vec![Inject(ground(from))]].concat(),
        (Star, _) => [vec![Project(ground(to), label)], coercion(ground(to), to, label)].concat(),
        (Fun(a, b), Fun(c, d)) => {
            vec![Wrap(coercion(c, a, label).into(), coercion(b, d, label).into())]
        }
        (_, CodeStar) => vec![Inject(from)],
        _ => vec![Project(to, label)],
    }
}

/// The label that a coercion is bound to blame, unless it blames an earlier one.
pub fn failure(steps: &[Step]) -> Option<i64> {
    steps.iter().find_map(|step| if let Fail(label) = step { Some(*label) } else { None })
}

fn compose<'a>(bug: Bug, first: &[Step<'a>], second: &[Step<'a>], in_proxy: bool) -> Vec<Step<'a>> {
    let mut steps = first.to_vec();
    for step in second {
        match (steps.pop(), step) {
            (Some(Fail(_)), Fail(later)) if bug == LaterFailure => steps.push(Fail(*later)),
            (Some(Fail(_)), Project(..)) if bug == FailureLost => steps.push(step.clone()),
            (Some(Fail(label)), _) => steps.push(Fail(label)),
            (Some(Project(g @ Code(_), _)), Inject(h)) if bug == CodeRoundTrip && g == *h => {}
            (Some(Inject(Code(_))), Project(Code(_), _)) if bug == CodeUnchecked && in_proxy => {}
            (Some(Inject(g)), Project(h, label)) => match (bug, steps.last_mut()) {
                (SecondLabel, Some(Project(_, earlier))) if g == *h => *earlier = *label,
                _ if g == *h => {}
                (FailureFirst, _) => steps = vec![Fail(*label)],
                (FailureLabel, Some(&mut Project(_, earlier))) => steps.push(Fail(earlier)),
                _ => steps.push(Fail(*label)),
            },
            (Some(Wrap(a, b)), Wrap(c, d)) => {
                let mut argument = compose(bug, c, &a, true);
                if bug == ArgumentLabel
                    && let Some(Project(_, outer)) = argument.first_mut()
                    && let Some(Project(_, inner)) = a.first()
                {
                    *outer = *inner;
                }
                steps.push(Wrap(argument.into(), compose(bug, &b, d, true).into()));
            }
            (last, _) => steps.extend(last.into_iter().chain([step.clone()])),
        }
    }
    steps
}

/// The term under some casts and identity functions, and those casts as one coercion.
pub fn around<'t, 'a>(bug: Bug, mut term: &'t Expr<'a>) -> Option<(&'t Expr<'a>, Vec<Step<'a>>)> {
    let mut casts = Vec::new();
    loop {
        term = match term {
            Expr::Cast(inner, cast, _) => {
                casts.push(*cast);
                inner
            }
            Expr::App(l, inner, _)
                if let Expr::Lam(level, _, body, _) = &**l
                    && matches!(**body, Expr::Var(x) if x == *level) =>
            {
                inner
            }
            _ => break,
        };
    }
    let mut steps = Vec::new();
    for &Cast { from, to, label } in casts.iter().rev() {
        steps = compose(bug, &steps, &coercion(from, to, label), false);
    }
    (!casts.is_empty()).then_some((term, steps))
}

pub fn apply<'a>(bug: Bug, mut value: Value<'a>, steps: &[Step<'a>]) -> Ran<Value<'a>> {
    for step in steps {
        match step {
            Inject(_) => {}
            Project(ty, _) if fits(bug, &value, ty) => {}
            Project(_, label) | Fail(label) => return Err(Outcome::Blame(Label(*label))),
            Wrap(..) => {
                let (function, old) = match value {
                    Value::Wrapped(function, before, after) => {
                        (function, vec![Wrap(before, after)])
                    }
                    plain => (Rc::new(plain), Vec::new()),
                };
                let merged = compose(bug, &old, std::slice::from_ref(step), false);
                let [Wrap(before, after)] = &merged[..] else { return Err(Outcome::Stuck) };
                if let (EagerFailure, Some(label)) = (bug, failure(before)) {
                    return Err(Outcome::Blame(Label(label)));
                }
                value = Value::Wrapped(function, before.clone(), after.clone());
            }
        }
    }
    Ok(value)
}
