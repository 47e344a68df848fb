//! Figures 4 and 9 accept the same programs, at the same types.

use super::explain::failed_premise;
use super::{Law, Trial};
use crate::semantics::{Compilation, Question, Semantics};

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    env: S::Term,
    program: S::Term,
    types: &[S::Term],
    compilations: &[Compilation<S::Term>],
) {
    if !trial.wants(Law::TypingAgreement) {
        return;
    }
    let only_typed = types.iter().find(|ty| compilations.iter().all(|it| it.ty != **ty));
    let only_compiled = compilations.iter().find(|it| !types.contains(&it.ty));
    let (ty, one, other, question) = match (only_typed, only_compiled) {
        (Some(ty), _) => (*ty, 4, 9, Question::Compile { env, program }),
        (_, Some(compilation)) => (compilation.ty, 9, 4, Question::Type { env, term: program }),
        (None, None) => return trial.check(s, Law::TypingAgreement, true, String::new),
    };
    trial.check(s, Law::TypingAgreement, false, || {
        format!(
            "Figure {one} gives it the type {ty}, and Figure {other} does not\n{}",
            failed_premise(s, question)
        )
    });
}
