//! A program that the calculus rejects tests nothing. So the paper's calculus must accept what was
//! generated for it, and what another calculus rejects is counted.

use super::explain::failed_premise;
use super::{Law, Trial};
use crate::machine;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY, MetaTerm};

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    typed: bool,
) {
    let should = || trial.options.generated || machine::type_of(cx.arena(), &[], program).is_some();
    if !trial.is_first_subject() || !(typed || should()) {
        return;
    }
    if !cx.calculus().as_variant().is_paper() {
        trial.verdict.skipped = !typed;
        return;
    }
    trial.check(Law::WellTyped, typed, || {
        let why = failed_premise(cx, program.into(), |cx| _ = meta_type(cx, EMPTY, program));
        format!("it should have a type, but Figure 4 gives it none:\n{why}")
    });
}

#[cfg(test)]
mod tests {
    use crate::laws::{Law, Options, check};
    use crate::spec::{Arena, Cx, MetaTerm, Name, Paper};

    #[test]
    fn a_rejected_program_is_a_violation_only_if_it_was_generated() {
        let arena = Arena::new();
        let unbound = &MetaTerm::Var(Name::new(&arena, "x"));
        for generated in [true, false] {
            let options = Options { generated, ..Options::default() };
            let verdict = check(&Cx::new(&arena, &Paper), unbound.into(), &options);
            assert_eq!(verdict.breaks(Law::WellTyped), generated);
        }
    }
}
