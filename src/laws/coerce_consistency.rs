//! `coerce A B ℓ` is defined exactly when `A ~ B`, and has type `A ⇒ B`. `ground` is total but
//! for `⋆`, and Figure 5 types no `id`, `!` or `?` that `coerce` does not give. The types are the
//! program's annotations and constants' types, with `⋆` and `Code⋆`.

use super::{Law, Trial};
use crate::spec::figure3::consistent;
use crate::spec::figure5::coercion_type;
use crate::spec::figure8::{coerce, ground};
use crate::spec::{Calculus, Coercion, Cx, Label, MetaTerm, Node, Shape, Type};

const MOST_TYPES: usize = 10;

pub(super) fn check<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, program: &'a MetaTerm<'a>) {
    if !trial.wants(Law::CoerceConsistency) {
        return;
    }
    let mut types = vec![&Type::Star, &Type::CodeStar];
    Node::from(program).visit(&mut |node| {
        let ty = match node.shape() {
            Shape::Lam(_, Some(a), _) => a,
            Shape::Ann(_, t) => cx.arena().alloc(Type::Code(t)),
            Shape::Const(k) => k.ty(),
            _ => return,
        };
        if types.len() < MOST_TYPES && !types.contains(&ty) {
            types.push(ty);
        }
    });
    for &a in &types {
        let faults = types.iter().map(|b| pair(cx, a, b)).chain([grounded(cx, a), unneeded(cx, a)]);
        for fault in faults.filter(|_| cx.within_limits().is_ok()) {
            trial.check(Law::CoerceConsistency, fault.is_none(), || fault.unwrap_or_default());
        }
    }
}

fn pair<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>, b: &'a Type<'a>) -> Option<String> {
    let coercions = coerce(cx, a, b, Label(1));
    let fault = match (consistent(cx, a, b).holds(), coercions.first()) {
        (false, None) => return None,
        (true, None) => "are consistent, but coerce is undefined on them".into(),
        (false, Some(c)) => format!("are not consistent, but coerce gives {c}"),
        (true, Some(c)) => match coercion_type(cx, c).unique() {
            _ if coercions.is_ambiguous() => "have two coercions".into(),
            Some(arrow) if arrow == (a, b) => return None,
            Some((from, to)) => format!("have the coercion {c}, whose type is {from} ⇒ {to}"),
            None => format!("have the coercion {c}, which has no one type"),
        },
    };
    Some(format!("{a} and {b} {fault}"))
}

/// `coerce` rests on this: each type but `⋆` has one ground type, and is consistent with it.
fn grounded<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> Option<String> {
    let holds = match ground(cx, a).unique() {
        Some(g) => g.is_ground() && consistent(cx, a, g).holds(),
        None => *a == Type::Star,
    };
    (!holds).then(|| format!("ground does not give {a} one ground type that is consistent with it"))
}

/// Figure 5 types `id A`, `A!` and `A?ˡ` only where `coerce` makes them.
fn unneeded<'a, C: Calculus>(cx: &Cx<'a, C>, a: &'a Type<'a>) -> Option<String> {
    [Coercion::Id(a), Coercion::Inj(a), Coercion::Proj(Label(1), a)].into_iter().find_map(|c| {
        let c = cx.arena().alloc(c);
        let (from, to) = coercion_type(cx, c).first()?;
        let is_made = coerce(cx, from, to, Label(1)).any(|made| made == c);
        (!is_made).then(|| format!("{c} has the type {from} ⇒ {to}, but coerce does not give it"))
    })
}
