//! What each judgment keeps in the tables.

use super::column::Position;
use super::derive::{Of, Table, ask, solve};
use super::growth::may_compare_types;
use super::tables::{Facts, IRREDUCIBLE, Open, Recent};
use super::{Answers, Calculus, Cx, Judgment, resolve};
use crate::relations::*;
use crate::{CcCode, Env, MetaTerm, Type};

type Ty<'a> = &'a Type<'a>;
type Types<'a> = Answers<'a, Ty<'a>>;

/// A type with no unknowns stays right in any context that agrees on the entries looked at.
/// With no position, nothing is kept.
#[cfg_attr(not(debug_assertions), inline(always))]
fn typing<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    at: Option<Position>,
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    let (tables, length) = (&cx.tables, i64::from(env.len()));
    let outer = tables.untouched.get();
    let whole = tables.locality.reads_whole_context;
    if (length > 0 || whole)
        && let Some(open) = at.and_then(|at| tables.facts.get(at).open)
        && env.agrees_with(open.env, open.reach)
    {
        tables.untouched.set(outer.min(length - i64::from(open.reach)));
        return Answers::one(open.ty);
    }
    tables.untouched.set(if whole { -1 } else { length });
    let answers = derive();
    let untouched = tables.untouched.get();
    tables.untouched.set(outer.min(untouched));
    match answers.unique().zip(at) {
        Some((ty, at)) if untouched == length && !cx.unknowns.any() => tables.close(at, ty),
        Some((ty, at)) => store(cx, at, Open { ty, env, reach: (length - untouched) as u32 }),
        None => {}
    }
    answers
}

#[inline(never)]
fn store<'a, C: Calculus>(cx: &Cx<'a, C>, at: Position, mut open: Open<'a>) {
    if cx.unknowns.any() {
        open.ty = resolve(cx, open.ty);
        if open.ty.has_unknowns() || open.env.has_unknowns(open.reach) {
            return;
        }
    }
    match open.reach {
        0 => cx.tables.close(at, open.ty),
        _ => {
            let open = Some(cx.arena().alloc(open));
            cx.tables.facts.update(at, cx.tables.on, |facts| Facts { open, ..facts })
        }
    }
}

impl Table for cc_type {
    const GUESSES: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(cx: &Cx<'a, C>, (_, term): Self::Inputs<'a>) -> Option<Types<'a>> {
        cx.tables.facts.get(cx.tables.at(term)).closed.map(Answers::one)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs @ (env, term): Self::Inputs<'a>) -> Types<'a> {
        typing(
            cx,
            env,
            Some(cx.tables.at(term)),
            #[cfg_attr(not(debug_assertions), inline(always))]
            || solve::<Self, C>(cx, inputs),
        )
    }
}

/// In the paper only a λ reads the hint. Another calculus might read it anywhere.
#[cfg_attr(not(debug_assertions), inline(always))]
fn changed_rules_read<C: Calculus>(cx: &Cx<C>, hint: Option<Ty>) -> bool {
    C::VARIES && cx.tables.locality.reads_hints && hint.is_some()
}

impl Table for cc_code_type {
    const GUESSES: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        (_, code, hint): Self::Inputs<'a>,
    ) -> Option<Types<'a>> {
        let known = cx.tables.facts.get(cx.tables.at(code)).closed;
        known.filter(|_| !changed_rules_read(cx, hint)).map(Answers::one)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Types<'a> {
        let (env, code, hint) = inputs;
        let reads_hint = matches!(code, CcCode::OLam(..)) || changed_rules_read(cx, hint);
        let at = (!reads_hint).then(|| cx.tables.at(code));
        typing(
            cx,
            env,
            at,
            #[cfg_attr(not(debug_assertions), inline(always))]
            || solve::<Self, C>(cx, inputs),
        )
    }
}

impl Table for coercion_type {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(cx: &Cx<'a, C>, (c,): Self::Inputs<'a>) -> Option<Of<'a, Self>> {
        match cx.tables.facts.get(cx.tables.at(c)).closed {
            Some(&Type::Fun(source, target)) => Some(Answers::one((source, target))),
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, (c,): Self::Inputs<'a>) -> Of<'a, Self> {
        let answers = solve::<Self, C>(cx, (c,));
        if let Some((source, target)) = answers.unique() {
            let arrow = cx.arena().alloc(Type::Fun(source, target));
            cx.tables.close(cx.tables.at(c), arrow);
        }
        answers
    }
}

impl Table for is_value {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(cx: &Cx<'a, C>, (term,): Self::Inputs<'a>) -> Option<Of<'a, Self>> {
        cx.tables.finished(term).map(|holds| if holds { Answers::one(()) } else { Answers::NONE })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, (term,): Self::Inputs<'a>) -> Of<'a, Self> {
        let answers = solve::<Self, C>(cx, (term,));
        cx.tables.finish(term, answers.holds());
        answers
    }
}

/// The two rules for application both ask about `L`, which would take time exponential in the
/// nesting. So a goal keeps the answers of its last two premises until it is done.
#[cfg_attr(not(debug_assertions), inline(always))]
fn recently<'a, C: Calculus, T: Copy + 'a>(
    cx: &Cx<'a, C>,
    recent: &Recent<'a, T>,
    (env, term): (Env<'a>, &'a MetaTerm<'a>),
    derive: impl FnOnce() -> Answers<'a, T>,
) -> Answers<'a, T> {
    let length = recent.borrow().len();
    for &(known_env, known, answers) in &recent.borrow()[length.saturating_sub(2)..] {
        if std::ptr::eq(known, term) && std::ptr::eq(known_env, env) && cx.may_repeat(term.into()) {
            return answers;
        }
    }
    let answers = derive();
    let mut recent = recent.borrow_mut();
    recent.truncate(length);
    recent.push((env, term, answers));
    answers
}

macro_rules! tables {
    // Remembers the terms that do not step: values, for the most part.
    (irreducible: $($judgment:path),*) => {$(
        impl Table for $judgment {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn recall<'a, C: Calculus>(cx: &Cx<'a, C>, (node,): Self::Inputs<'a>) -> Option<Of<'a, Self>> {
                (cx.tables.flags.get(cx.tables.at(node)) & IRREDUCIBLE != 0).then_some(Answers::NONE)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, (node,): Self::Inputs<'a>) -> Of<'a, Self> {
                let answers = solve::<Self, C>(cx, (node,));
                if !answers.holds() {
                    cx.tables.flag(cx.tables.at(node), IRREDUCIBLE);
                }
                answers
            }
        }
    )*};
    (recent: $($judgment:path => $field:ident),*) => {$(
        impl Table for $judgment {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Of<'a, Self> {
                recently(cx, &cx.tables.$field, inputs, || solve::<Self, C>(cx, inputs))
            }
        }
    )*};
    (metered: $($judgment:path),*) => {$(
        impl Table for $judgment {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Of<'a, Self> {
                if may_compare_types(cx) { solve::<Self, C>(cx, inputs) } else { Answers::NONE }
            }
        }
    )*};
    (small: $($judgment:path),*) => {$(
        impl Table for $judgment {
            const SMALL: bool = true;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn stream<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>, emit: impl FnMut(Self::Answer<'a>)) {
                if C::VARIES { ask::<Self, C>(cx, inputs).for_each(emit) } else { Self::rules(cx, inputs, emit) }
            }
        }
    )*};
    (plain: $($judgment:path),*) => { $(impl Table for $judgment {})* };
}

tables!(irreducible: step, code_step);
tables!(recent: meta_type => source_types, compile => compilations);
tables!(metered: consistent, coerce);
tables!(small: is_inert, frame, code_frame, ground);
tables!(plain: synthesize, check, compile_synthesize, compile_check);
tables!(plain: no_meta_variables, result_type, delta);

/// Substitution counts the copies that it makes, and never overlaps in a rule file.
impl Table for substitute {
    const IS_REMEMBERED: bool = false;
}

impl Table for under_binder {
    const IS_REMEMBERED: bool = false;
}
