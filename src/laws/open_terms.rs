//! Lemmas 6.1, 6.2 and 6.4 in a context. The open terms are subterms of the program, each in its
//! own context: progress is checked where that holds only object variables.

use super::contexts::{Place, places};
use super::{Law, Trial, cast_insertion, walk};
use crate::spec::MetaTerm::{App, Lam, Var};
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::figure10::no_meta_variables;
use crate::spec::{Arena, Calculus, Cx, EMPTY, Env, Label, MetaTerm, Name, Node, Shape, Type};

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
) {
    // A constant or a λ takes no step.
    let mut open = places(cx, program);
    open.retain(|place| {
        *place.env != *EMPTY
            && matches!(place.node, Node::Meta(MetaTerm::App(..) | MetaTerm::Quote(_)))
    });
    let (objects_only, others): (Vec<Place>, _) =
        open.into_iter().partition(|place| no_meta_variables(cx, place.env).holds());
    let bytes = trial.bytes(1, 0);
    trial.under = Some(Law::OpenTerms);
    for (group, most) in [(objects_only, 1), (others, 12)] {
        let start = usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
        for nth in 0..group.len().min(most) {
            let index = (start + nth * group.len().div_ceil(most)) % group.len();
            if let Place { env, node: Node::Meta(term), .. } = group[index] {
                trial.in_context(env, term, |trial| check_open(trial, cx, env, term));
                if nth == 0
                    && let Some(moved) = under_own_name(cx.arena(), term)
                {
                    trial.in_context(env, format_args!("{term}, moved into {moved}"), |trial| {
                        check_open(trial, cx, env, moved)
                    });
                }
            }
        }
    }
    trial.under = None;
}

fn check_open<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    env: Env<'a>,
    term: &'a MetaTerm<'a>,
) {
    if let Some(ty) = meta_type(cx, env, term).first()
        && let compilations = compile(cx, env, term)
        && cx.within_limits().is_ok()
        && let (Some(term), true) = cast_insertion::check(trial, cx, env, term, ty, compilations)
    {
        // A run that is cut off has been checked as far as it went.
        walk::walk(trial, cx, env, term, ty, true).ok();
    }
}

/// `(λf:⋆. λy:Unit. f) (λf:Unit. M)`, where `y` is free in `M`. Closed programs never substitute a
/// value with a free meta variable, so nothing else would move one under a binder of its name.
fn under_own_name<'a>(arena: &'a Arena, term: &'a MetaTerm<'a>) -> Option<&'a MetaTerm<'a>> {
    let (node, mut free) = (Node::from(term), None);
    node.visit(&mut |part| {
        if let (None, Shape::Var(y)) = (free, part.shape()) {
            free = node.has_free(y).then_some(y);
        }
    });
    let f = Name::new(arena, "f").unlike(arena, &[node]);
    let inner = arena.alloc(Lam(free?, Type::UNIT, arena.alloc(Var(f))));
    let (function, value) = (Lam(f, &Type::Star, inner), Lam(f, Type::UNIT, term));
    Some(arena.alloc(App(Label(1), arena.alloc(function), arena.alloc(value))))
}
