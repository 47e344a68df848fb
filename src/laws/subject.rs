//! One subject is typed, compiled and run, and each law is asked at its place on the way.

use super::findings::Fate;
use super::{
    Evaluated, Law, Trial, blame_safety, cast_insertion, cc_terms, coerce_consistency, erasure,
    gradual_guarantee, lemmas, machine, open_terms, renaming, type_safety, typing_agreement,
    uniqueness, walk, well_typed,
};
use crate::notation::Subject;
use crate::semantics::{Ending, Semantics, Syntax, Typing};
use crate::spec::Limit;
use crate::spec::grammar::{CC_TERM, META};

pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial<'a, '_>, s: &S) -> Fate<S::Term> {
    if let Subject::Instance { lemma, values } = trial.subject.clone() {
        lemmas::check(trial, s.calculus(), lemma, &values);
        return Fate::Instance;
    }
    let ended = match s.adopt_subject(&trial.subject) {
        Some((env, term)) if term.sort() == CC_TERM => cc_terms::check(trial, s, env, term),
        Some((env, term)) if term.sort() == META && env == s.empty() => program(trial, s, term),
        Some((env, term)) if term.sort() == META => {
            if trial.wants(Law::TypingAgreement) {
                let compilations = s.compilations(env, term);
                typing_agreement::check(trial, s, env, term, &s.types(env, term), &compilations);
            }
            open_terms::check_one(trial, s, env, term)
        }
        _ => Ok(Ending::IllTyped),
    };
    match s.within_limits().and(ended) {
        Ok(ending) => Fate::Ended(ending),
        Err(limit) => Fate::CutOff(limit),
    }
}

fn program<'a, S: Semantics<'a>>(
    trial: &mut Trial<'a, '_>,
    s: &S,
    program: S::Term,
) -> Result<Ending<S::Term>, Limit> {
    let env = s.empty();
    let types = s.types(env, program);
    let compilations = s.compilations(env, program);
    s.within_limits()?;
    uniqueness::of_program(trial, s, &types, &compilations);
    typing_agreement::check(trial, s, env, program, &types, &compilations);
    coerce_consistency::check(trial, s, program);
    well_typed::check(trial, s, program, !types.is_empty());
    let Some((&ty, other_types)) = types.split_first() else {
        renaming::check(trial, s, program, None);
        machine::check(trial, s, program, None, Ending::IllTyped);
        return Ok(Ending::IllTyped);
    };
    for &ty in other_types {
        cast_insertion::check(trial, s, program, Typing { env, ty }, &compilations);
    }
    let typing = Typing { env, ty };
    let Some(compiled) = cast_insertion::check(trial, s, program, typing, &compilations) else {
        machine::check(trial, s, program, Some(ty), Ending::Stuck);
        return Ok(Ending::Stuck);
    };
    let run = walk::walk(trial, s, compiled.term, typing, compiled.is_typed)?;
    type_safety::check(trial, s, ty, &run);
    let evaluated = Evaluated { program, ty, compiled: compiled.term, run, ending: run.ending() };
    if trial.options.laws.go_past_the_paper() {
        if trial.wants(Law::OpenTerms) {
            open_terms::check(trial, s, program);
        }
        gradual_guarantee::check(trial, s, &evaluated);
        blame_safety::check(trial, s, &evaluated);
        erasure::check(trial, s, &evaluated);
        renaming::check(trial, s, program, Some(&evaluated));
        machine::check(trial, s, program, Some(ty), evaluated.ending);
    }
    Ok(evaluated.ending)
}
