//! Theorem 6.6: if `∅ ⊢ᵐ M : Code T`, then `⊢ meta-eval M : T`.

use super::explain::{block, failed_premise};
use super::{Law, Trial, stlc};
use crate::definition::STLC_CODE;
use crate::notation::FORMS;
use crate::semantics::{Evaluation, Question, Run, Semantics, Syntax};
use crate::text::count;

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    ty: S::Term,
    run: &Run<S::Term>,
) {
    let Some(t) = ty.inside(FORMS.code).filter(|_| trial.wants(Law::TypeSafety)) else { return };
    let evaluation = s.evaluation(run, &trial.options.limits);
    // A run that is only out of fuel has no result to check.
    if evaluation == Evaluation::Timeout {
        return;
    }
    let is_vouched_for = s.evaluation_has_type(evaluation, t);
    let stlc_differs = trial.options.checks_stlc && type_in_stlc(evaluation, t) == Some(false);
    trial.check(s, Law::TypeSafety, is_vouched_for && !stlc_differs, || {
        let why = match evaluation {
            _ if is_vouched_for => format!(
                "this calculus gives the code that type, but STLC does not\n\
                 if it changes the typing of code on purpose, add the line `remove {STLC_CODE}`"
            ),
            Evaluation::Object(code) if !s.is_finished(code) => {
                "the code still has a splice".into()
            }
            Evaluation::Object(code) => {
                failed_premise(s, Question::HasType { env: s.empty(), term: code, ty: t })
            }
            Evaluation::Stuck => "meta-eval is stuck, and stuck has no type".into(),
            _ => "no rule of Figure 10 gives it that type".into(),
        };
        let steps = count(run.steps, "step");
        format!("after {steps} it ends in{}which is no result of type {t}:\n{why}", block(run.term))
    });
}

/// Whether code has a type in STLC. `None` unless both are of STLC.
fn type_in_stlc<'a, T: Syntax<'a>>(evaluation: Evaluation<T>, ty: T) -> Option<bool> {
    let Evaluation::Object(code) = evaluation else { return None };
    Some(stlc::has_type(code.paper()?.get()?, ty.paper()?.get()?))
}
