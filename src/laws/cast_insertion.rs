//! Lemma 6.4: if `Γ ⊢ᵐ M : A`, then `Γ ⊢ᵐ M : A ⇝ Mᶜ` and `Γ ⊢ᶜ Mᶜ : A`.

use super::explain::{failed_premise, mistyped};
use super::{Compilations, Law, Trial, culprits};
use crate::spec::figure6::has_type;
use crate::spec::figure9::compile;
use crate::spec::{Calculus, CcTerm, Cx, Env, MetaTerm, Type};

/// The compiled term if there is one, and whether it is known to have the type.
pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    env: Env<'a>,
    program: &'a MetaTerm<'a>,
    ty: &'a Type<'a>,
    mut compilations: Compilations<'a>,
) -> (Option<&'a CcTerm<'a>>, bool) {
    let any = compilations.first();
    let Some((_, term)) = compilations.find(|(other, _)| *other == ty) else {
        trial.check(Law::CastInsertion, false, || match any {
            Some((other, _)) => format!("it has type {ty}, but compiles at type {other}"),
            None => {
                let why = failed_premise(cx, program.into(), |cx| _ = compile(cx, env, program));
                format!("it has type {ty}, but does not compile:\n{why}")
            }
        });
        return (None, false);
    };
    let needed = trial.wants(Law::CastInsertion) || trial.wants(Law::MultiStepPreservation);
    let typed =
        (needed || trial.under.is_some() || trial.needs_types()) && has_type(cx, env, term, ty);
    trial.check(Law::CastInsertion, typed, || {
        format!(
            "it compiles to{}{}",
            mistyped(cx, env, term, ty),
            culprits::of_compilation(cx, env, program)
        )
    });
    for (_, other) in compilations.filter(|(other, _)| *other == ty) {
        trial.check(Law::CastInsertion, has_type(cx, env, other, ty), || {
            format!("it also compiles to{}", mistyped(cx, env, other, ty))
        });
    }
    (Some(term), typed)
}
