//! The blame theorem (Wadler and Findler): blame falls on a side of some cast with its label that
//! the cast's types do not clear. A program with no `⋆` or `Code⋆` is never blamed, and terminates.

use super::{Evaluated, Law, Trial, walk};
use crate::notation::{FORMS, Phrase};
use crate::semantics::syntax::{all_pairs, pairs};
use crate::semantics::{Ending, Evaluation, Question, Semantics, Syntax};
use crate::spec::grammar::LABEL;
use crate::spec::{Constant, Label, Type};

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    evaluated: &Evaluated<S::Term>,
) {
    if !trial.wants(Law::BlameSafety) {
        return;
    }
    let can_fail = evaluated.program.any(&may_fail_by_itself);
    if let Ending::Blame(label) = evaluated.ending {
        let casts = casts_labelled(s, evaluated.program, label.positive());
        // A form that keeps its label may blame it, as the head of an empty list does.
        let is_it = |part: S::Term| {
            part.sort() == LABEL && part.label().map(Label::positive) == Some(label.positive())
        };
        let mut is_kept = false;
        evaluated.compiled.visit(&mut |term| is_kept |= term.parts().into_iter().any(is_it));
        if !is_kept && (!casts.is_empty() || !can_fail) {
            let side = if label.0 > 0 { Side::Term } else { Side::Context };
            let holds = casts.iter().any(|(from, to)| !is_safe(side, *from, *to));
            trial.check(s, Law::BlameSafety, holds, || {
                let casts = Vec::from_iter(casts.iter().map(|(from, to)| format!("{from} ⇒ {to}")));
                let side = if side == Side::Term { "the term inside it" } else { "its context" };
                format!(
                    "it gives blame {label}, but no cast with that label can blame {side}: [{}]",
                    casts.join(", ")
                )
            });
        }
    }
    let is_unknown = |part: S::Term| part.has_form(FORMS.star) || part.has_form(FORMS.code_star);
    if !can_fail && !evaluated.program.any(&is_unknown) {
        check_static(trial, s, evaluated);
    }
}

fn check_static<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, evaluated: &Evaluated<S::Term>) {
    let limits = trial.options.limits;
    let diverges = evaluated.ending == Ending::Timeout
        && s.evaluation(&evaluated.run, &limits) == Evaluation::Diverge;
    let ending = match evaluated.ending {
        Ending::Timeout if !diverges => {
            let longer =
                walk::run(s, evaluated.program, trial.options.fuel.saturating_mul(10), limits);
            let Some(ending) = longer.map(|run| run.ending()).filter(|it| *it != Ending::Timeout)
            else {
                return;
            };
            ending
        }
        ending => ending,
    };
    trial.check(s, Law::BlameSafety, !diverges && !matches!(ending, Ending::Blame(_)), || {
        format!("it has no ⋆ or Code⋆, and yet {}", if diverges { "diverges" } else { "is blamed" })
    });
}

/// An added function reports its own errors as blame, and an added form may fail or loop.
fn may_fail_by_itself<'a>(part: impl Syntax<'a>) -> bool {
    match part.form() {
        Some(form) => form.is_declared(),
        None => match part.paper() {
            Some(Phrase::Constant(Constant::Added(k))) => matches!(k.ty, Type::Fun(..)),
            phrase => phrase.is_none(),
        },
    }
}

/// The source and the target of each `coerce` premise of the compilation that has a label, in either
/// polarity: a cast that was compiled with the complement is the compiler's fault.
fn casts_labelled<'a, S: Semantics<'a>>(
    s: &S,
    program: S::Term,
    label: Label,
) -> Vec<(S::Term, S::Term)> {
    let goals = s.explain(Question::Compile { env: s.empty(), program });
    let cast = |parts: &[Option<S::Term>]| match *parts {
        [Some(from), Some(to), Some(own), ..] if own.label()?.positive() == label => {
            Some((from, to))
        }
        _ => None,
    };
    goals.iter().flat_map(|goal| goal.uses(FORMS.coerce)).filter_map(cast).collect()
}

/// Whom a cast blames: positive blame falls on the term inside it.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Term,
    Context,
}

/// Whether a cast can never blame a side: `A <:⁺ B` for the term, and `A <:⁻ B` for the context.
fn is_safe<'a, T: Syntax<'a>>(side: Side, from: T, to: T) -> bool {
    let other = if side == Side::Term { Side::Context } else { Side::Term };
    if from == to || (from.has_form(FORMS.code) && to.has_form(FORMS.code_star)) {
        true
    } else if to.has_form(FORMS.star) {
        // The value goes by way of its ground type, whose parts are all `⋆`.
        match from.parts()[..] {
            _ if side == Side::Term => true,
            [a, b] if from.has_form(FORMS.fun) => is_safe(other, to, a) && is_safe(side, b, to),
            _ => from.form().is_none_or(|form| !form.is_declared()),
        }
    } else if from.has_form(FORMS.star) || from.has_form(FORMS.code_star) {
        side == Side::Context
    } else if from.has_form(FORMS.fun)
        && let [(a, c), (b, d)] = Vec::from_iter(pairs(from, to))[..]
    {
        is_safe(other, c, a) && is_safe(side, b, d)
    } else {
        // The variance of an added form is not known, so it must be safe in either.
        all_pairs(from, to, |a, b| is_safe(side, a, b) && is_safe(other, b, a))
    }
}
