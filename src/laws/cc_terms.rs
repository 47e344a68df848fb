//! Lemmas 6.1 and 6.2 for MetaCC terms that are generated directly. Their near misses test that
//! Figure 6 accepts no more than is safe, and that the code it accepts is STLC.

use super::{Law, Trial, type_safety, walk};
use crate::generator::{Settings, Unstructured, cc_near_miss, cc_term};
use crate::reference::outcome;
use crate::spec::engine::resolve;
use crate::spec::figure6::{cc_type, has_type};
use crate::spec::{Arena, Calculus, CcTerm, Cx, EMPTY, Env, Limit, Node, Type};
use crate::spec::{Binding::MType, syntax::extend};
use crate::wire::Outcome;

pub(super) fn draw<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>) -> [Node<'a>; 2] {
    let (settings, arena) = (Settings::default(), cx.arena());
    let bytes = trial.bytes(2, settings.size);
    let bytes = &mut Unstructured::new(&bytes);
    let (term, _) = cc_term(arena, bytes, &settings);
    [term.into(), cc_near_miss(arena, bytes, term).into()]
}

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
) -> Result<Outcome<'a>, Limit> {
    let Some(ty) = closed_type(cx, term) else { return Ok(Outcome::IllTyped) };
    trial.under = Some(Law::CcTerms);
    let run = walk::walk(trial, cx, EMPTY, term, ty, true);
    // No lemma says this, so it is checked only when the law is asked for by name.
    if let (Ok(run), true) = (&run, trial.options.laws.contains(Law::CcTerms)) {
        type_safety::check(trial, cx, ty, run);
    }
    // A term that is aimed at a rule may have free variables, which λs then bind.
    let (mut env, mut body) = (EMPTY, term);
    while let CcTerm::Lam(x, a, inner) = *body {
        (env, body) = (cx.arena().alloc(extend(env, x, MType(a))), inner);
    }
    if *env != *EMPTY
        && !cx.calculus().as_variant().is_paper()
        && let Some(ty) = open_type(cx, env, body)
    {
        trial.in_context(env, body, |trial| _ = walk::walk(trial, cx, env, body, ty, true));
    }
    trial.under = None;
    Ok(outcome(&run?))
}

/// A type of a closed term, with no unknown in it.
pub(crate) fn closed_type<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
) -> Option<&'a Type<'a>> {
    open_type(cx, EMPTY, term)
}

pub(crate) fn open_type<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    term: &'a CcTerm<'a>,
) -> Option<&'a Type<'a>> {
    let ty = cc_type(cx, env, term).first().map(|ty| instance(cx.arena(), resolve(cx, ty)));
    ty.filter(|ty| has_type(cx, env, term, ty))
}

/// One of the types that a most general type stands for.
pub(crate) fn instance<'a>(arena: &'a Arena, ty: &'a Type<'a>) -> &'a Type<'a> {
    match ty {
        Type::Unknown(_) => Type::UNIT,
        Type::Fun(a, b) => arena.alloc(Type::Fun(instance(arena, a), instance(arena, b))),
        Type::Code(t) => arena.alloc(Type::Code(instance(arena, t))),
        _ => ty,
    }
}
