//! Lemmas 6.1, 6.2 and 6.4 in a context. The open terms are subterms of the program, each in its
//! own context: progress is checked where that holds only object variables.

use super::contexts::{Place, places};
use super::{Law, Trial, cast_insertion, walk};
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::figure10::no_meta_variables;
use crate::spec::{Calculus, Cx, EMPTY, MetaTerm, Node};

pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
) {
    if !trial.wants(Law::OpenTerms) {
        return;
    }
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
            if let Place { env, node: Node::Meta(term), .. } = group[index]
                && let Some(ty) = meta_type(cx, env, term).first()
                && let compilations = compile(cx, env, term)
                && cx.within_limits().is_ok()
                && let (Some(term), true) =
                    cast_insertion::check(trial, cx, env, term, ty, compilations)
            {
                // A run that is cut off has been checked as far as it went.
                walk::walk(trial, cx, env, term, ty, true).ok();
            }
        }
    }
    trial.under = None;
}
