//! Lemmas 6.1 and 6.2 for MetaCC terms that are generated directly. Their near misses test that
//! Figure 6 accepts no more than is safe, and that the code it accepts is STLC.

use super::{Law, Trial, type_safety, walk};
use crate::generator::{Settings, Unstructured, cc_near_miss, cc_term};
use crate::reference::outcome;
use crate::spec::engine::resolve;
use crate::spec::figure6::{cc_type, has_type};
use crate::spec::{Arena, Calculus, CcTerm, Cx, EMPTY, Limit, Node, Type};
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
    trial.under = None;
    Ok(outcome(&run?))
}

/// A type of a closed term, with no unknown in it.
pub(crate) fn closed_type<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
) -> Option<&'a Type<'a>> {
    let ty = cc_type(cx, EMPTY, term).first().map(|ty| instance(cx.arena(), resolve(cx, ty)));
    ty.filter(|ty| has_type(cx, EMPTY, term, ty))
}

/// One of the types that a most general type stands for.
fn instance<'a>(arena: &'a Arena, ty: &'a Type<'a>) -> &'a Type<'a> {
    match ty {
        Type::Unknown(_) => Type::UNIT,
        Type::Fun(a, b) => arena.alloc(Type::Fun(instance(arena, a), instance(arena, b))),
        Type::Code(t) => arena.alloc(Type::Code(instance(arena, t))),
        _ => ty,
    }
}
