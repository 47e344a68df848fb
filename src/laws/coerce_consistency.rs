//! `coerce A B ℓ` is defined exactly when `A ~ B`, and has type `A ⇒ B`. `ground` is total but
//! for `⋆`, and Figure 5 types no `id`, `!` or `?` that `coerce` does not give. The types are the
//! program's annotations and constants' types, with `⋆` and `Code⋆`.

use super::{Law, Trial};
use crate::notation::{FORMS, Phrase};
use crate::semantics::{Semantics, Syntax};
use crate::spec::grammar::{COERCION, TYPE};
use crate::spec::{Label, Type};

const MOST_TYPES: usize = 10;

pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, program: S::Term) {
    if !trial.wants(Law::CoerceConsistency) {
        return;
    }
    let mut types = vec![s.adopt(&Type::Star), s.adopt(&Type::CodeStar)];
    program.visit(&mut |term| {
        for (part, place) in term.places() {
            let ty = match place {
                _ if place == TYPE => Some(part),
                _ if place.is_within(TYPE) => s.build(FORMS.code, TYPE, &[part]),
                _ if part.form().is_none()
                    && let Some(Phrase::Constant(k)) = part.paper() =>
                {
                    Some(s.adopt(k.ty()))
                }
                _ => None,
            };
            types.extend(ty.filter(|ty| types.len() < MOST_TYPES && !types.contains(ty)));
        }
    });
    for &a in &types {
        for fault in types.iter().map(|b| pair(s, a, *b)).chain([grounded(s, a), unneeded(s, a)]) {
            trial.check(s, Law::CoerceConsistency, fault.is_none(), || fault.unwrap_or_default());
        }
    }
}

fn pair<'a, S: Semantics<'a>>(s: &S, a: S::Term, b: S::Term) -> Option<String> {
    let fault = match (s.are_consistent(a, b), &s.coerce(a, b, s.adopt(Label(1)))[..]) {
        (false, []) => return None,
        (true, []) => "are consistent, but coerce is undefined on them".into(),
        (false, [c, ..]) => format!("are not consistent, but coerce gives {c}"),
        (true, [_, _, ..]) => "have two coercions".into(),
        (true, [c]) => match s.coercion_types(*c)[..] {
            [arrow] if arrow == (a, b) => return None,
            [(from, to)] => format!("have the coercion {c}, whose type is {from} ⇒ {to}"),
            _ => format!("have the coercion {c}, which has no one type"),
        },
    };
    Some(format!("{a} and {b} {fault}"))
}

/// `coerce` rests on this: each type but `⋆` has one ground type, and is consistent with it.
fn grounded<'a, S: Semantics<'a>>(s: &S, a: S::Term) -> Option<String> {
    let holds = match s.ground(a)[..] {
        [g] => s.is_ground(g) && s.are_consistent(a, g),
        _ => a.has_form(FORMS.star),
    };
    (!holds).then(|| format!("ground does not give {a} one ground type that is consistent with it"))
}

/// Figure 5 types `id A`, `A!` and `A?ˡ` only where `coerce` makes them.
fn unneeded<'a, S: Semantics<'a>>(s: &S, a: S::Term) -> Option<String> {
    let label = s.adopt(Label(1));
    let coercions = [(FORMS.id, &[a][..]), (FORMS.inj, &[a]), (FORMS.proj, &[label, a])];
    coercions.into_iter().find_map(|(form, parts)| {
        let c = s.build(form, COERCION, parts)?;
        let (from, to) = *s.coercion_types(c).first()?;
        let is_made = s.coerce(from, to, label).contains(&c);
        (!is_made).then(|| format!("{c} has the type {from} ⇒ {to}, but coerce does not give it"))
    })
}
