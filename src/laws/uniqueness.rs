//! The judgments are relations. These laws say that they are functions too, and that reduction
//! ends where it should.

use super::explain::{block, reached};
use super::{Law, Trial, culprits};
use crate::semantics::{Compilation, Semantics, State};
use std::fmt::Display;

fn first_two(answers: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(answers.into_iter().take(2).map(block)).join("and").trim_end().into()
}

pub(super) fn of_program<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    types: &[S::Term],
    compilations: &[Compilation<S::Term>],
) {
    if !types.is_empty() {
        trial.check(s, Law::UniqueTyping, types.len() == 1, || {
            format!("it has both the types{}", first_two(types))
        });
    }
    if !compilations.is_empty() {
        trial.check(s, Law::UniqueCompilation, compilations.len() == 1, || {
            format!("it compiles to both{}", first_two(compilations.iter().map(|it| it.term)))
        });
    }
}

pub(super) fn of_state<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, state: &State<S::Term>) {
    let steps_to = |how| format!("{}which {how}{}", reached(state), first_two(&state.reducts));
    if !state.reducts.is_empty() {
        trial.check(s, Law::Determinism, state.reducts.len() == 1, || {
            format!("{}\n{}", steps_to("steps to both"), culprits::of_fork(s, state.term))
        });
    }
    if state.is_value_or_blame() {
        trial.check(s, Law::ValuesDoNotStep, state.reducts.is_empty(), || {
            steps_to("is a value or blame, and yet steps to")
        });
    }
}
