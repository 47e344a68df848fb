//! Blame safety (Wadler and Findler): a cast that only loses precision is never blamed positively,
//! and one that only gains it never negatively. A program with no `⋆` or `Code⋆` is never blamed,
//! and terminates.

use super::contexts::{Place, places};
use super::gradual_guarantee::is_more_precise;
use super::{Evaluated, Law, Trial};
use crate::reference::run;
use crate::spec::Type::{self, Code, CodeStar, Fun, Star};
use crate::spec::definition3_2::EvalResult;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, CodeTerm, Constant, Cx, Label, MetaTerm, Node, Shape};
use crate::wire::Outcome;

type Ty<'a> = &'a Type<'a>;

pub(super) fn check<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, evaluated: &Evaluated<'a>) {
    if !trial.wants(Law::BlameSafety) {
        return;
    }
    let (mut is_static, mut can_fail) = (true, false);
    Node::from(evaluated.program).visit(&mut |node| match node.shape() {
        Shape::Lam(_, Some(a), _) => is_static &= has_no_star(a),
        // An added constant reports its own errors as blame.
        Shape::Const(Constant::Added(k)) => can_fail |= matches!(k.ty, Fun(..)),
        _ => {}
    });
    if let Outcome::Blame(label) = evaluated.outcome {
        let casts = casts_labelled(cx, evaluated.program, label.positive());
        let to_blame = |&(a, b): &(Ty, Ty)| {
            !if label.0 > 0 { is_more_precise(a, b) } else { is_more_precise(b, a) }
        };
        if (!casts.is_empty() || !can_fail) && cx.within_limits().is_ok() {
            trial.check(Law::BlameSafety, casts.iter().any(to_blame), || {
                let casts: Vec<_> = casts.iter().map(|(a, b)| format!("{a} ⇒ {b}")).collect();
                let only = if label.0 > 0 { "lose" } else { "gain" };
                format!("it gives blame {label}, but the casts with that label can only {only} precision: [{}]", casts.join(", "))
            });
        }
    }
    if is_static && !can_fail {
        let (fuel, limits) = (trial.options.fuel, &trial.options.limits);
        let fault = match evaluated.outcome {
            Outcome::Blame(_) => Some("is blamed"),
            Outcome::Timeout if evaluated.run.result(cx, limits) == EvalResult::Diverge => {
                Some("diverges")
            }
            Outcome::Timeout => match run(cx, evaluated.program, fuel.saturating_mul(10), limits) {
                Some((Outcome::Blame(_), _)) => Some("is blamed"),
                Some((Outcome::Timeout, _)) | None => return,
                Some(_) => None,
            },
            _ => None,
        };
        trial.check(Law::BlameSafety, fault.is_none(), || {
            format!("it has no ⋆ or Code⋆, and yet {}", fault.unwrap_or_default())
        });
    }
}

fn has_no_star(ty: &Type) -> bool {
    match ty {
        Fun(a, b) => has_no_star(a) && has_no_star(b),
        _ => !matches!(ty, Star | CodeStar),
    }
}

/// The source and target of each cast with a label, from Figure 4's types and not from `coerce`.
fn casts_labelled<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    label: Label,
) -> Vec<(Ty<'a>, Ty<'a>)> {
    let mut casts = Vec::new();
    for Place { env, node, wanted } in places(cx, program) {
        let ty = |term| meta_type(cx, env, term).first().unwrap_or(&Star);
        match node {
            Node::Meta(MetaTerm::App(own, l, m)) if *own == label => match ty(l) {
                Fun(parameter, _) => casts.push((ty(m), *parameter)),
                _ => casts.extend([(&Star, &Fun(&Star, &Star)), (ty(m), &Star)]),
            },
            Node::Code(CodeTerm::Splice(own, m)) if *own == label => {
                casts.extend(wanted.map(|t| (ty(m), cx.arena().alloc(Code(t)))));
            }
            _ => {}
        }
    }
    casts
}
