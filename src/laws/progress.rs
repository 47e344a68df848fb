//! Lemma 6.1: if `Γ ⊢ᶜ M : A` and `Emptyᵐ Γ`, then `M` is a value, is blame, or steps.

use super::explain::{failed_premise, reached};
use super::{Law, Trial, culprits};
use crate::notation::{FORMS, is_term};
use crate::semantics::{Question, Semantics, State, Syntax};
use crate::spec::grammar::CC_CODE;

pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, state: &State<S::Term>) {
    let holds = !state.reducts.is_empty() || state.is_value_or_blame();
    trial.check(s, Law::Progress, holds, || {
        let term = innermost_stuck(s, state.term);
        let mut why = format!("no rule applies to {term}");
        if term.sort() != CC_CODE {
            why = failed_premise(s, Question::Step { term }) + &culprits::of_stuck(s, term);
        }
        if term.sort() != CC_CODE && term.form().is_some_and(|form| form.is_declared()) {
            why += &format!("\n{}", failed_premise(s, Question::IsValue { term }));
        }
        format!("{}which is no value, is not blame, and cannot step:\n{why}", reached(state))
    });
}

/// Where evaluation from left to right comes to a halt.
fn innermost_stuck<'a, S: Semantics<'a>>(s: &S, term: S::Term) -> S::Term {
    let binders = term.form().map_or(&[][..], |form| &form.binders);
    for (place, part) in term.parts().into_iter().enumerate() {
        if !is_term(part.sort()) || s.is_finished(part) || part.has_form(FORMS.blame) {
            continue;
        }
        // A metaterm under a binder waits for its variable, and one that can step lacks only a frame.
        let is_bound = binders.iter().any(|(_, scope)| *scope == place);
        let is_stuck = part.sort() == CC_CODE || (!is_bound && s.reducts(part).is_empty());
        return if is_stuck { innermost_stuck(s, part) } else { term };
    }
    term
}
