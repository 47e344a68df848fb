//! Lemma 6.5: if `Γ ⊢ᶜ V : Code T`, then `V = ≺Mˢ≻`.

use super::explain::reached;
use super::{Law, Trial};
use crate::notation::FORMS;
use crate::semantics::{Semantics, State, Syntax};
use crate::spec::grammar::CC_CODE;

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    ty: S::Term,
    state: &State<S::Term>,
) {
    if state.is_value && ty.has_form(FORMS.code) {
        let holds = state.term.inside(FORMS.quote).is_some_and(is_object_term);
        trial.check(s, Law::CanonicalForms, holds, || {
            format!("{}a value of type {ty} that is no quote of STLC code", reached(state))
        });
    }
}

/// Not Figure 7's own test, which is part of what is being checked.
fn is_object_term<'a>(code: impl Syntax<'a>) -> bool {
    code.sort() == CC_CODE && code.subterms().all(is_object_term)
}
