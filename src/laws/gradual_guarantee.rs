//! The gradual guarantee (Siek, Vitousek, Cimini and Boyland), which the paper does not prove.
//! Only meta annotations lose precision: the object language has no `⋆`.

use super::explain::{block, failed_premise};
use super::{Evaluated, Law, Trial};
use crate::generator::{Unstructured, less_precise};
use crate::reference::run;
use crate::spec::Type::{self, Code, CodeStar, Fun, Star};
use crate::spec::definition3_2::EvalResult;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY};
use crate::wire::Outcome;

/// Whether `a` is `b` with some of its unknown parts filled in.
pub(super) fn is_more_precise(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (_, Star) | (Code(_), CodeStar) => true,
        (Fun(a1, a2), Fun(b1, b2)) => is_more_precise(a1, b1) && is_more_precise(a2, b2),
        _ => a == b,
    }
}

pub(super) fn check<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, precise: &Evaluated<'a>) {
    if !trial.wants(Law::StaticGuarantee) && !trial.wants(Law::DynamicGuarantee) {
        return;
    }
    // With no bytes, every annotation becomes ⋆.
    for bytes in [Vec::new(), trial.bytes(3, 20)] {
        let blurred = less_precise(cx.arena(), &mut Unstructured::new(&bytes), precise.program);
        let ty = meta_type(cx, EMPTY, blurred).first();
        if blurred == precise.program || cx.within_limits().is_err() {
            continue;
        }
        let but = || format!("but the less precise{}", block(blurred));
        trial.check(
            Law::StaticGuarantee,
            ty.is_some_and(|ty| is_more_precise(precise.ty, ty)),
            || {
                let why =
                    failed_premise(cx, blurred.into(), |cx| _ = meta_type(cx, EMPTY, blurred));
                let has = ty.map_or(format!("no type:\n{why}"), |ty| format!("type {ty}"));
                format!("it has type {}, {}has {has}", precise.ty, but())
            },
        );
        let (fuel, limits) = (trial.options.fuel, &trial.options.limits);
        let speaks = match precise.outcome {
            _ if ty.is_none() || !trial.wants(Law::DynamicGuarantee) => false,
            Outcome::Blame(_) | Outcome::Stuck => false,
            Outcome::Timeout => precise.run.result(cx, limits) == EvalResult::Diverge,
            _ => true,
        };
        // More casts take more steps, so running out of fuel refutes nothing.
        let ends = precise.outcome != Outcome::Timeout;
        if speaks
            && let Some((outcome, _)) =
                run(cx, blurred, if ends { fuel.saturating_mul(4) } else { fuel }, limits)
            && (outcome != Outcome::Timeout || !ends)
        {
            trial.check(Law::DynamicGuarantee, outcome.agrees_with(precise.outcome), || {
                format!("it gives{}{}gives{}", block(precise.outcome), but(), block(outcome))
            });
        }
    }
}
