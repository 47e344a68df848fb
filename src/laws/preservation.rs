//! Lemmas 6.2 and 6.3: if `Γ ⊢ᶜ M : A` and `M ⟶ N`, or `M ⟶* N`, then `Γ ⊢ᶜ N : A`.

use super::explain::{block, mistyped};
use super::{Law, Trial};
use crate::spec::definition3_2::Run;
use crate::spec::figure6::has_type;
use crate::spec::{Calculus, CcTerm, Cx, Env, Node, Type};
use crate::text::count;

/// Types a reduct from the root, and answers whether it has the type.
#[inline(always)]
pub(super) fn check<'b, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'b, C>,
    env: Env<'b>,
    ty: &'b Type<'b>,
    (from, to): (&'b CcTerm<'b>, &'b CcTerm<'b>),
    number: u64,
) -> bool {
    let holds = has_type(cx, env, to, ty);
    trial.check(Law::Preservation, holds, || {
        let how = cx.reductions(from).into_iter().find(|how| how.reduct == to);
        let (rule, redex) = how.map_or(("?", from.into()), |how| (how.rule.name, how.redex));
        let (from, to) = (block(Node::from(from).marking(redex)), mistyped(cx, env, to, ty));
        format!("step {number}, by {rule}, takes{from}to{to}")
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
