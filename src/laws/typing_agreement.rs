//! Figures 4 and 9 accept the same programs, at the same types.

use super::Compilations;
use super::explain::failed_premise;
use super::{Law, Trial};
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::{Answers, Calculus, Cx, EMPTY, MetaTerm, Type};

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    types: Answers<'a, &'a Type<'a>>,
    compilations: Compilations<'a>,
) {
    if !trial.wants(Law::TypingAgreement) {
        return;
    }
    let compiled = || compilations.map(|(ty, _)| ty);
    let only_typed = { types }.find(|a| !compiled().any(|b| *a == b));
    let only_compiled = compiled().find(|a| !{ types }.any(|b| *a == b));
    trial.check(Law::TypingAgreement, only_typed.or(only_compiled).is_none(), || {
        let why = failed_premise(cx, program.into(), |cx| {
            meta_type(cx, EMPTY, program);
            compile(cx, EMPTY, program);
        });
        let (one, other) = if only_typed.is_some() { (4, 9) } else { (9, 4) };
        let ty = only_typed.or(only_compiled).unwrap_or(&Type::Star);
        format!("Figure {one} gives it the type {ty}, and Figure {other} does not\n{why}")
    });
}
