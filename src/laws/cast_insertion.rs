//! Lemma 6.4: if `Γ ⊢ᵐ M : A`, then `Γ ⊢ᵐ M : A ⇝ Mᶜ` and `Γ ⊢ᶜ Mᶜ : A`.

use super::explain::{failed_premise, mistyped};
use super::{Law, Trial, culprits};
use crate::semantics::{Compilation, Question, Semantics, Typing};

pub(super) struct Compiled<T> {
    pub(super) term: T,
    /// Whether it is known to have the type.
    pub(super) is_typed: bool,
}

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    program: S::Term,
    typing @ Typing { env, ty }: Typing<S::Term>,
    compilations: &[Compilation<S::Term>],
) -> Option<Compiled<S::Term>> {
    let mut terms = compilations.iter().filter(|it| it.ty == ty).map(|it| it.term);
    let Some(term) = terms.next() else {
        trial.check(s, Law::CastInsertion, false, || match compilations.first() {
            Some(other) => format!("it has type {ty}, but compiles at type {}", other.ty),
            None => {
                let why = failed_premise(s, Question::Compile { env, program });
                format!("it has type {ty}, but does not compile:\n{why}")
            }
        });
        return None;
    };
    let is_needed = trial.wants(Law::CastInsertion) || trial.wants(Law::MultiStepPreservation);
    let is_typed =
        (is_needed || trial.under.is_some() || trial.needs_types()) && s.has_type(env, term, ty);
    trial.check(s, Law::CastInsertion, is_typed, || {
        format!(
            "it compiles to{}{}",
            mistyped(s, term, typing),
            culprits::of_compilation(s, env, program)
        )
    });
    for other in terms {
        trial.check(s, Law::CastInsertion, s.has_type(env, other, ty), || {
            format!("it also compiles to{}", mistyped(s, other, typing))
        });
    }
    Some(Compiled { term, is_typed })
}
