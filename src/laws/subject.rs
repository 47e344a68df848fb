//! One subject is typed, compiled and run, and each law is asked at its place on the way.

use super::{
    Evaluated, Law, Trial, blame_safety, cast_insertion, cc_terms, coerce_consistency, erasure,
    gradual_guarantee, machine, open_terms, renaming, type_safety, typing_agreement, uniqueness,
    walk, well_typed,
};
use crate::reference::outcome;
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::{Calculus, Cx, EMPTY, Limit, MetaTerm, Node};
use crate::wire::Outcome;

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
) -> Result<Outcome<'a>, Limit> {
    match trial.subject {
        Node::Meta(closed) => program(trial, cx, closed),
        Node::CcTerm(term) => cc_terms::check(trial, cx, term),
        Node::Code(_) | Node::CcCode(_) => Ok(Outcome::IllTyped),
    }
}

fn program<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
) -> Result<Outcome<'a>, Limit> {
    let (types, compilations) = (meta_type(cx, EMPTY, program), compile(cx, EMPTY, program));
    cx.within_limits()?;
    uniqueness::of_program(trial, types, compilations);
    typing_agreement::check(trial, cx, program, types, compilations);
    coerce_consistency::check(trial, cx, program);
    well_typed::check(trial, cx, program, types.holds());
    let Some(ty) = types.first() else {
        renaming::check(trial, cx, program, None);
        machine::check(trial, cx, program, None, Outcome::IllTyped);
        return Ok(Outcome::IllTyped);
    };
    for other in types.skip(1) {
        cast_insertion::check(trial, cx, EMPTY, program, other, compilations);
    }
    let (term, typed) = cast_insertion::check(trial, cx, EMPTY, program, ty, compilations);
    let Some(term) = term else {
        machine::check(trial, cx, program, Some(ty), Outcome::Stuck);
        return Ok(Outcome::Stuck);
    };
    let run = walk::walk(trial, cx, EMPTY, term, ty, typed)?;
    type_safety::check(trial, cx, ty, &run);
    let evaluated = Evaluated { program, ty, run, outcome: outcome(&run) };
    if trial.options.laws.go_past_the_paper() {
        if trial.wants(Law::OpenTerms) {
            open_terms::check(trial, cx, program);
        }
        gradual_guarantee::check(trial, cx, &evaluated);
        blame_safety::check(trial, cx, &evaluated);
        erasure::check(trial, cx, &evaluated);
        renaming::check(trial, cx, program, Some(&evaluated));
        machine::check(trial, cx, program, Some(ty), evaluated.outcome);
    }
    Ok(evaluated.outcome)
}
