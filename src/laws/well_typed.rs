//! A program that the calculus rejects tests nothing. So the paper's calculus must accept what was
//! generated for it, and what another calculus rejects is counted.

use super::explain::failed_premise;
use super::{Law, Trial};
use crate::machine;
use crate::notation::Phrase;
use crate::semantics::{Question, Semantics, Syntax};

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    program: S::Term,
    is_typed: bool,
) {
    let the_paper_types_it = || {
        let program = program.paper().and_then(Phrase::get);
        program.is_some_and(|program| machine::type_of(s.arena(), &[], program).is_some())
    };
    if trial.is_beside || !(is_typed || trial.options.generated || the_paper_types_it()) {
        return;
    }
    if !s.calculus().is_paper() {
        trial.findings.skipped = !is_typed;
        return;
    }
    trial.check(s, Law::WellTyped, is_typed, || {
        let why = failed_premise(s, Question::Type { env: s.empty(), term: program });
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
