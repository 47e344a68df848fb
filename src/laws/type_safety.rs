//! Theorem 6.6: if `∅ ⊢ᵐ M : Code T`, then `⊢ meta-eval M : T`.

use super::explain::{block, failed_premise};
use super::{Law, Trial, stlc};
use crate::spec::definition3_2::{EvalResult, Run};
use crate::spec::figure10::result_type;
use crate::spec::{Calculus, Cx, Type};
use crate::text::count;

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    ty: &'a Type<'a>,
    run: &Run<'a>,
) {
    let (Type::Code(t), true) = (ty, trial.wants(Law::TypeSafety)) else { return };
    let result = run.result(cx, &trial.options.limits);
    // A run that is only out of fuel has no result to check.
    if result != EvalResult::Timeout {
        let vouched = result_type(cx, result, t).holds();
        let is_stlc = !matches!(result, EvalResult::Object(code) if !stlc::has_type(code, t));
        trial.check(Law::TypeSafety, vouched && is_stlc, || {
            let why = match result {
                _ if vouched => "this calculus gives the code that type, but STLC does not".into(),
                EvalResult::Stuck => "meta-eval is stuck, and stuck has no type".into(),
                _ => failed_premise(cx, run.term.into(), |cx| _ = result_type(cx, result, t)),
            };
            let (steps, term) = (count(run.steps, "step"), block(run.term));
            format!("after {steps} it ends in{term}which is no result of type {t}:\n{why}")
        });
    }
}
