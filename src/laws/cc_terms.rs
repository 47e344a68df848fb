//! Lemmas 6.1 and 6.2 for MetaCC terms that are generated directly. Their near misses test that
//! Figure 6 accepts no more than is safe, and that the code it accepts is STLC.

use super::{Law, Purpose, Trial, type_safety, walk};
use crate::generator::{Settings, Unstructured, cc_near_miss, cc_term};
use crate::notation::{FORMS, Subject};
use crate::semantics::{Ending, Semantics, Syntax, Typing};
use crate::spec::grammar::{BINDING, ENV};
use crate::spec::{Arena, Limit};

pub(super) fn draw<'a>(trial: &Trial, arena: &'a Arena) -> [Subject<'a>; 2] {
    let settings = Settings::default();
    let bytes = trial.bytes(Purpose::CcTerms, settings.size);
    let bytes = &mut Unstructured::new(&bytes);
    let (term, _) = cc_term(arena, bytes, &settings);
    [term, cc_near_miss(arena, bytes, term)].map(Subject::closed)
}

pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial<'a, '_>,
    s: &S,
    env: S::Term,
    term: S::Term,
) -> Result<Ending<S::Term>, Limit> {
    let Some(ty) = s.some_type(env, term) else { return Ok(Ending::IllTyped) };
    trial.under = Some(Law::CcTerms);
    let run = walk::walk(trial, s, term, Typing { env, ty }, true);
    // No lemma says this, so it is checked only when the law is asked for by name.
    if let Ok(run) = &run
        && trial.options.laws.contains(Law::CcTerms)
        && env == s.empty()
    {
        type_safety::check(trial, s, ty, run);
    }
    // A term that is aimed at a rule may have free variables, which λs then bind.
    if term.has_form(FORMS.lam)
        && !s.calculus().is_paper()
        && let Some((env, body)) = under_lambdas(s, env, term)
        && let Some(ty) = s.some_type(env, body)
    {
        trial.in_context(env, body, |trial| {
            _ = walk::walk(trial, s, body, Typing { env, ty }, true)
        });
    }
    trial.under = None;
    Ok(run?.ending())
}

/// What is inside the outermost λs of a term, after its context.
fn under_lambdas<'a, S: Semantics<'a>>(
    s: &S,
    mut env: S::Term,
    mut term: S::Term,
) -> Option<(S::Term, S::Term)> {
    while term.has_form(FORMS.lam)
        && let [x, ty, body] = term.parts()[..]
    {
        env = s.build(FORMS.extend, ENV, &[env, x, s.build(FORMS.mtype, BINDING, &[ty])?])?;
        term = body;
    }
    Some((env, term))
}
