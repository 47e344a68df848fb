//! The blame theorem (Wadler and Findler): blame falls on a side of some cast with its label that
//! the cast's types do not clear. No cast of a program with no `⋆` or `Code⋆` fails, and unless it
//! has an added form, which may loop on purpose, it terminates.

use super::{Evaluated, Law, Trial, walk};
use crate::notation::{FORMS, Phrase};
use crate::semantics::syntax::{all_pairs, pairs};
use crate::semantics::{Ending, Evaluation, Question, Semantics, Start, Syntax};
use crate::spec::grammar::{COERCION, LABEL, TYPE};
use crate::spec::{Constant, Label, Type};
use metagtlc_rules::Sort;

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    evaluated: &Evaluated<S::Term>,
) {
    let &Evaluated { program, compiled, ending, .. } = evaluated;
    // The sign of blame tells the side only if the program's own labels are positive.
    let is_negative =
        |part: S::Term| part.sort() == LABEL && part.label().is_some_and(|it| it.0 < 0);
    if !trial.wants(Law::BlameSafety) || program.any(&is_negative) {
        return;
    }
    let has_added_function = program.any(&is_added_function);
    let has_added_form = program.any(&is_added_form);
    let mut blamed = None;
    if let Ending::Blame(label) = ending
        && is_of_a_cast(trial, s, compiled, label)
    {
        blamed = Some(label);
        let casts = casts_labelled(s, program, label.positive());
        if !casts.is_empty() || !(has_added_function || has_added_form) {
            check_side(trial, s, label, &casts);
        }
    }
    if has_added_function || program.any(&is_unknown) {
        return;
    }
    if !has_added_form {
        check_static(trial, s, evaluated);
    } else if ending != Ending::Timeout && compiles_with_no_unknown(s, program) {
        let has_failed = blamed.is_some_and(|label| is_of_a_projection(compiled, label));
        trial.check(s, Law::BlameSafety, !has_failed, || {
            format!("it has no ⋆ or Code⋆, and yet a cast fails, with {ending}")
        });
    }
}

fn check_side<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    label: Label,
    casts: &[(S::Term, S::Term)],
) {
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

/// Such a function reports its own errors as blame.
fn is_added_function<'a>(part: impl Syntax<'a>) -> bool {
    part.form().is_none()
        && matches!(part.paper(), Some(Phrase::Constant(Constant::Added(k))) if matches!(k.ty, Type::Fun(..)))
}

fn is_added_form<'a>(part: impl Syntax<'a>) -> bool {
    part.form().map_or_else(|| part.paper().is_none(), |form| form.is_declared())
}

fn is_unknown<'a>(part: impl Syntax<'a>) -> bool {
    part.has_form(FORMS.star) || part.has_form(FORMS.code_star)
}

/// The rule for an added form may bring in a `⋆` that the program does not show.
fn compiles_with_no_unknown<'a, S: Semantics<'a>>(s: &S, program: S::Term) -> bool {
    let goals = s.explain(Question::Compile { env: s.empty(), program });
    let uses = goals.iter().flat_map(|it| [it.uses(FORMS.compile), it.uses(FORMS.coerce)].concat());
    let mut types = uses.flatten().flatten().filter(|part| part.sort() == TYPE);
    !types.any(|ty| ty.any(&is_unknown))
}

/// Whether one of its own parts is the label, in either polarity.
fn has_label<'a>(whole: impl Syntax<'a>, label: Label) -> bool {
    let mut labels = whole.parts().into_iter().filter(|part| part.sort() == LABEL);
    labels.any(|part| part.label().map(Label::positive) == Some(label.positive()))
}

/// A form that keeps its label may blame it, as the head of an empty list does. A cast beside it may
/// have that label too, so the term is run again with another label on such forms.
fn is_of_a_cast<'a, S: Semantics<'a>>(
    trial: &Trial,
    s: &S,
    compiled: S::Term,
    label: Label,
) -> bool {
    if !compiled.any(&|part| part.sort() != COERCION && has_label(part, label)) {
        return true;
    }
    let other = s.adopt(Label(if label.positive() == Label(1) { 2 } else { 1 }));
    let Some(term) = relabelled(s, compiled, compiled.sort(), other) else { return false };
    let run = s.run(Start::untyped(term, trial.options.fuel, trial.options.limits), &mut ());
    run.is_ok_and(|run| run.ending() == Ending::Blame(label))
}

/// What stands in a place of some sort, with one label on everything but its coercions.
fn relabelled<'a, S: Semantics<'a>>(
    s: &S,
    part: S::Term,
    sort: Sort,
    label: S::Term,
) -> Option<S::Term> {
    if sort == LABEL {
        return Some(label);
    }
    let Some(form) = part.form().filter(|_| sort != COERCION) else { return Some(part) };
    let parts = part.places().into_iter().map(|(part, sort)| relabelled(s, part, sort, label));
    s.build(form, sort, &parts.collect::<Option<Vec<_>>>()?)
}

/// Whether only the paper's projections have the label. An added coercion may check an unknown of its own.
fn is_of_a_projection<'a, T: Syntax<'a>>(compiled: T, label: Label) -> bool {
    let is_projection = |part: T| part.has_form(FORMS.proj) || part.has_form(FORMS.code_proj);
    let is_labelled = |part: T| part.sort() == COERCION && has_label(part, label);
    compiled.any(&is_labelled) && !compiled.any(&|part| is_labelled(part) && !is_projection(part))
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
