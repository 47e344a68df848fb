//! The judgments are relations. These laws say that they are functions too, and that reduction
//! ends where it should.

use super::Compilations;
use super::explain::block;
use super::{Law, Trial, culprits};
use crate::spec::definition3_2::State;
use crate::spec::{Answers, Calculus, CcTerm, Cx, Type};
use crate::text::count;
use std::fmt::Display;

fn first_two(answers: impl Iterator<Item = impl Display>) -> String {
    answers.take(2).map(block).collect::<Vec<_>>().join("and").trim_end().into()
}

pub(super) fn of_program<'a>(
    trial: &mut Trial,
    types: Answers<'a, &'a Type<'a>>,
    compilations: Compilations<'a>,
) {
    if types.holds() {
        trial.check(Law::UniqueTyping, !types.is_ambiguous(), || {
            format!("it has both the types{}", first_two(types))
        });
    }
    if compilations.holds() {
        trial.check(Law::UniqueCompilation, !compilations.is_ambiguous(), || {
            format!("it compiles to both{}", first_two(compilations.map(|(_, term)| term)))
        });
    }
}

#[inline(always)]
pub(super) fn of_state<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, state: State<'a>) {
    let steps_to = |how| {
        let (steps, term) = (count(state.steps, "step"), block(state.term));
        format!("after {steps} the term is{term}which {how}{}", first_two(state.reducts))
    };
    if state.reducts.holds() {
        trial.check(Law::Determinism, !state.reducts.is_ambiguous(), || {
            format!("{}\n{}", steps_to("steps to both"), culprits::of_fork(cx, state.term))
        });
    }
    if state.is_value || matches!(state.term, CcTerm::Blame(_)) {
        trial.check(Law::ValuesDoNotStep, !state.reducts.holds(), || {
            steps_to("is a value or blame, and yet steps to")
        });
    }
}
