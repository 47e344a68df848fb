//! Lemmas 6.2 and 6.3: if `Γ ⊢ᶜ M : A` and `M ⟶ N`, or `M ⟶* N`, then `Γ ⊢ᶜ N : A`.

use super::explain::{block, mistyped};
use super::{Law, Trial};
use crate::spec::definition3_2::{Run, Step};
use crate::spec::figure6::has_type;
use crate::spec::{Calculus, Cx, Env, Node, Type};
use crate::text::count;

/// Types the reduct from the root, and answers whether it has the type.
#[inline(always)]
pub(super) fn check<'b, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'b, C>,
    env: Env<'b>,
    ty: &'b Type<'b>,
    step: Step<'b>,
) -> bool {
    let holds = has_type(cx, env, step.to, ty);
    trial.check(Law::Preservation, holds, || {
        let from = Node::from(step.from);
        let (rule, redex) = cx.last_redex().map_or(("?", from), |(rule, redex)| (rule.name, redex));
        let (from, to) = (block(from.marking(redex)), mistyped(cx, env, step.to, ty));
        format!("step {}, by {rule}, takes{from}to{to}", step.number)
    });
    holds
}

pub(super) fn multi_step<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    env: Env<'a>,
    ty: &'a Type<'a>,
    run: &Run<'a>,
) {
    if trial.wants(Law::MultiStepPreservation) {
        trial.check(Law::MultiStepPreservation, has_type(cx, env, run.term, ty), || {
            format!(
                "after {} the term is{}",
                count(run.steps, "step"),
                mistyped(cx, env, run.term, ty)
            )
        });
    }
}
