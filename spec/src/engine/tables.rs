//! What has been derived about each node, and which judgment keeps what. A step rebuilds only
//! the path to its redex, so every other subterm is looked up.
//!
//! A lookup is inlined into the premise that asks. Deriving and storing an answer is one call.
//! A debug build inlines nothing, since it would give every rule its own part of a huge frame.

use super::column::{Column, Position};
use super::depth::deeper;
use super::habits::Habits;
use super::judgment::solve;
use super::limits::may_compare_types;
use super::repeats::{Remembered, remembering};
use super::{Answers, Arena, Calculus, Cx, Judgment, resolve};
use crate::{CcCode, CcTerm, Env, MetaTerm, Type};
use crate::{
    constants, figure3, figure4, figure5, figure6, figure7, figure8, figure9, figure10,
    substitution,
};
use std::cell::{Cell, RefCell};

type Ty<'a> = &'a Type<'a>;
type Types<'a> = Answers<'a, Ty<'a>>;
type Of<'a, J> = Answers<'a, <J as Judgment>::Answer<'a>>;

/// How the engine answers a judgment. It changes the speed, and never the answers.
pub(crate) trait Table: Remembered {
    /// Whether the paper's rules for it are so small that they are inlined into their callers.
    const SMALL: bool = false;

    /// The answers, if they are known already.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(_: &Cx<'a, C>, _: Self::Inputs<'a>) -> Option<Of<'a, Self>> {
        None
    }

    /// Tries every rule, and keeps what is worth keeping.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Of<'a, Self> {
        solve::<Self, C>(cx, inputs)
    }

    /// Hands each answer to the next premise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stream<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        inputs: Self::Inputs<'a>,
        mut emit: impl FnMut(Self::Answer<'a>),
    ) {
        for answer in ask::<Self, C>(cx, inputs) {
            emit(answer);
        }
    }
}

/// The answers of a judgment.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ask<'a, J: Table, C: Calculus>(cx: &Cx<'a, C>, inputs: J::Inputs<'a>) -> Of<'a, J> {
    match J::recall(cx, inputs) {
        Some(known) => known,
        None if const { J::SMALL && !C::VARIES } => solve::<J, C>(cx, inputs),
        None => J::derive(cx, inputs),
    }
}

/// The body of [`Judgment::derive`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn derive<'a, J: Table, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Of<'a, J> {
    if !cx.repeats.spend() {
        return remembering::<J, C>(cx, inputs);
    } else if !cx.depth.enter() {
        return deeper::<J, C>(cx, inputs);
    }
    let answers = J::learn(cx, inputs);
    cx.depth.leave();
    answers
}

const IRREDUCIBLE: usize = 1;
/// The node is a value, or code with no splice.
const FINISHED: usize = 2;
const UNFINISHED: usize = 4;

/// A type in a context, of which only the innermost `reach` entries were looked at.
#[derive(Clone, Copy)]
struct Open<'a> {
    ty: Ty<'a>,
    env: Env<'a>,
    reach: u32,
}

/// What is known of one node.
#[derive(Clone, Copy, Default)]
struct Facts<'a> {
    /// The type of a term that looks at no context. For a coercion `A ⇒ B`, it is `A → B`.
    closed: Option<Ty<'a>>,
    open: Option<&'a Open<'a>>,
    flags: usize,
}

pub(crate) struct Tables<'a> {
    pub(crate) on: bool,
    pub(super) habits: Habits,
    start: usize,
    facts: Column<Facts<'a>>,
    source_types: Recent<'a, Ty<'a>>,
    compilations: Recent<'a, (Ty<'a>, &'a CcTerm<'a>)>,
    /// The length of the part of the context that no lookup has reached; -1 after a miss.
    pub(crate) untouched: Cell<i64>,
}

impl<'a> Tables<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(arena: &'a Arena, habits: Habits) -> Self {
        Tables {
            on: true,
            habits,
            start: std::ptr::from_ref(arena.alloc(0_usize)).addr(),
            facts: Column::new(),
            source_types: RefCell::default(),
            compilations: RefCell::default(),
            untouched: Cell::new(0),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at<T>(&self, node: &T) -> Position {
        Position::of(node, self.start)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flag(&self, at: Position, flag: usize) {
        self.facts.update(at, self.on, |facts| Facts { flags: facts.flags | flag, ..facts });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&self, at: Position, ty: Ty<'a>) {
        self.facts.update(at, self.on, |facts| Facts { closed: Some(ty), ..facts });
    }

    /// Whether a node is finished, if that is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finished<T>(&self, node: &T) -> Option<bool> {
        let flags = self.facts.get(self.at(node)).flags;
        (flags & (FINISHED | UNFINISHED) != 0).then_some(flags & FINISHED != 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn finish<T>(&self, node: &T, finished: bool) -> bool {
        self.flag(self.at(node), if finished { FINISHED } else { UNFINISHED });
        finished
    }
}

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
    let whole = tables.habits.reads_whole_context;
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

impl Table for figure6::cc_type {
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
impl Table for figure6::cc_code_type {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        (_, code, hint): Self::Inputs<'a>,
    ) -> Option<Types<'a>> {
        let known = cx.tables.facts.get(cx.tables.at(code)).closed;
        known.filter(|_| !(C::VARIES && hint.is_some())).map(Answers::one)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn learn<'a, C: Calculus>(cx: &Cx<'a, C>, inputs: Self::Inputs<'a>) -> Types<'a> {
        let (env, code, hint) = inputs;
        let reads_hint = matches!(code, CcCode::OLam(..)) || (C::VARIES && hint.is_some());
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

impl Table for figure5::coercion_type {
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

impl Table for figure7::is_value {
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

type Recent<'a, T> = RefCell<Vec<(Env<'a>, &'a MetaTerm<'a>, Answers<'a, T>)>>;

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
                (cx.tables.facts.get(cx.tables.at(node)).flags & IRREDUCIBLE != 0).then_some(Answers::NONE)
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
                if C::VARIES { Self::derive(cx, inputs).for_each(emit) } else { Self::rules(cx, inputs, emit) }
            }
        }
    )*};
    (plain: $($judgment:path),*) => { $(impl Table for $judgment {})* };
}

tables!(irreducible: figure7::step, figure7::code_step);
tables!(recent: figure4::meta_type => source_types, figure9::compile => compilations);
tables!(metered: figure3::consistent, figure8::coerce);
tables!(small: figure7::is_inert, figure7::frame, figure7::code_frame, figure8::ground);
tables!(plain: figure4::synthesize, figure4::check, figure9::compile_synthesize, figure9::compile_check);
tables!(plain: figure10::no_meta_variables, figure10::result_type, constants::delta);
tables!(plain: substitution::substitute, substitution::under_binder);
