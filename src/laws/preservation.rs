//! Lemmas 6.2 and 6.3: if `Γ ⊢ᶜ M : A` and `M ⟶ N`, or `M ⟶* N`, then `Γ ⊢ᶜ N : A`.

use super::explain::{block, mistyped};
use super::{Law, Trial};
use crate::semantics::stepping::Transition;
use crate::semantics::{Run, Semantics, Step, Syntax, Typing};
use crate::text::count;

/// Types a reduct from the root, and answers whether it has the type.
pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    typing: Typing<S::Term>,
    step: Step<S::Term>,
) -> bool {
    let holds = s.has_type(typing.env, step.to, typing.ty);
    trial.check(s, Law::Preservation, holds, || {
        let reduction = s.reductions(step.from).into_iter().find(|it| it.reduct == step.to);
        let how = reduction.map(|reduction| Transition::new(step.from, &reduction));
        let (rule, path) = how.map_or(("?", Vec::new()), |how| (how.rule, how.path));
        let from = block(step.from.written().marking(&path));
        format!("step {}, by {rule}, takes{from}to{}", step.number, mistyped(s, step.to, typing))
    });
    holds
}

pub(super) fn multi_step<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    typing: Typing<S::Term>,
    run: &Run<S::Term>,
) {
    if trial.wants(Law::MultiStepPreservation) {
        trial.check(
            s,
            Law::MultiStepPreservation,
            s.has_type(typing.env, run.term, typing.ty),
            || {
                format!(
                    "after {} the term is{}",
                    count(run.steps, "step"),
                    mistyped(s, run.term, typing)
                )
            },
        );
    }
}
