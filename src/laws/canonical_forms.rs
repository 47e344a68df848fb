//! Lemma 6.5: if `Γ ⊢ᶜ V : Code T`, then `V = ≺Mˢ≻`.

use super::explain::block;
use super::{Law, Trial};
use crate::spec::definition3_2::State;
use crate::spec::{CcCode, CcTerm, Type};
use crate::text::count;

#[inline(always)]
pub(super) fn check(trial: &mut Trial, ty: &Type, state: State) {
    if state.is_value && matches!(ty, Type::Code(_)) {
        let holds = matches!(state.term, CcTerm::Quote(code) if is_object_term(code));
        trial.check(Law::CanonicalForms, holds, || {
            let (steps, term) = (count(state.steps, "step"), block(state.term));
            format!(
                "after {steps} the term is{term}a value of type {ty} that is no quote of STLC code"
            )
        });
    }
}

/// Not Figure 7's own test, which is part of what is being checked.
fn is_object_term(code: &CcCode) -> bool {
    match code {
        CcCode::OVar(_) | CcCode::OConst(_) => true,
        CcCode::OLam(_, m) | CcCode::Ann(m, _) => is_object_term(m),
        CcCode::OApp(l, m) => is_object_term(l) && is_object_term(m),
        CcCode::Splice(_) => false,
    }
}
