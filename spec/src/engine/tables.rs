//! What has been derived about each node. A step rebuilds only the path to its redex, so the
//! next reduct is typed and searched from the root, and every other subterm is looked up.
//!
//! A lookup is inlined into the premise that asks. Deriving and storing an answer is one call.

use super::column::{Column, Position};
use super::{Answers, Arena, Calculus, Cx, resolve};
use crate::{CcCode, CcTerm, Coercion, Env, MetaTerm, Type};
use std::cell::{Cell, RefCell};

type Ty<'a> = &'a Type<'a>;
type Types<'a> = Answers<'a, Ty<'a>>;

/// Tries every rule of a judgment.
pub(crate) trait Derive<'a, C: Calculus, I, T: 'a>:
    Fn(&Cx<'a, C>, I) -> Answers<'a, T>
{
}
impl<'a, C: Calculus, I, T: 'a, F: Fn(&Cx<'a, C>, I) -> Answers<'a, T>> Derive<'a, C, I, T> for F {}

const IRREDUCIBLE: u8 = 1;
/// The node is a value, or code with no splice.
const FINISHED: u8 = 2;
const UNFINISHED: u8 = 4;

/// A type in a context, of which only the innermost `reach` entries were looked at.
#[derive(Clone, Copy)]
struct Open<'a> {
    ty: Ty<'a>,
    env: Env<'a>,
    reach: u32,
}

pub(crate) struct Tables<'a> {
    pub(crate) on: bool,
    start: usize,
    /// The type of a term that looks at no context. For a coercion `A ⇒ B`, it is `A → B`.
    closed: Column<Option<Ty<'a>>>,
    open: Column<Option<&'a Open<'a>>>,
    flags: Column<u8>,
    source_types: Recent<'a, Ty<'a>>,
    compilations: Recent<'a, (Ty<'a>, &'a CcTerm<'a>)>,
    /// The length of the part of the context that no lookup has reached; -1 after a miss.
    pub(crate) untouched: Cell<i64>,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub(super) fn new(arena: &'a Arena) -> Self {
        Tables {
            on: true,
            start: std::ptr::from_ref(arena.alloc(0_usize)).addr(),
            closed: Column::new(),
            open: Column::new(),
            flags: Column::new(),
            source_types: RefCell::default(),
            compilations: RefCell::default(),
            untouched: Cell::new(0),
        }
    }

    #[inline(always)]
    fn at<T>(&self, node: &T) -> Position {
        Position::of(node, self.start)
    }

    #[inline(always)]
    fn flag(&self, at: Position, flag: u8) {
        self.flags.set(at, self.flags.get(at) | flag, self.on);
    }

    /// Whether a node is finished, if that is known.
    #[inline(always)]
    fn finished<T>(&self, node: &T) -> Option<bool> {
        let flags = self.flags.get(self.at(node));
        (flags & (FINISHED | UNFINISHED) != 0).then_some(flags & FINISHED != 0)
    }
}

/// A type with no unknowns stays right in any context that agrees on the entries looked at.
#[inline(always)]
fn typing<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    at: Position,
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    let (tables, length) = (&cx.tables, i64::from(env.len()));
    let outer = tables.untouched.get();
    if length > 0
        && let Some(open) = tables.open.get(at)
        && env.agrees_with(open.env, open.reach)
    {
        tables.untouched.set(outer.min(length - i64::from(open.reach)));
        return Answers::one(open.ty);
    }
    tables.untouched.set(length);
    let answers = derive();
    let untouched = tables.untouched.get();
    tables.untouched.set(outer.min(untouched));
    match answers.unique() {
        Some(ty) if untouched == length && !cx.unknowns.any() => {
            tables.closed.set(at, Some(ty), tables.on)
        }
        Some(ty) => store(cx, at, Open { ty, env, reach: (length - untouched) as u32 }),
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
        0 => cx.tables.closed.set(at, Some(open.ty), cx.tables.on),
        _ => cx.tables.open.set(at, Some(cx.arena().alloc(open)), cx.tables.on),
    }
}

#[inline(always)]
pub(crate) fn term_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (env, term): (Env<'a>, &'a CcTerm<'a>),
    derive: impl Derive<'a, C, (Env<'a>, &'a CcTerm<'a>), Ty<'a>>,
) -> Types<'a> {
    match cx.tables.closed.get(cx.tables.at(term)) {
        Some(ty) => Answers::one(ty),
        None => apart(cx, env, term, move |cx, env, term| {
            typing(
                cx,
                env,
                cx.tables.at(term),
                #[inline(always)]
                || derive(cx, (env, term)),
            )
        }),
    }
}

/// A call that is not inlined, with its arguments in registers.
#[inline(never)]
fn apart<X, A, B, T>(cx: X, a: A, b: B, work: impl FnOnce(X, A, B) -> T) -> T {
    work(cx, a, b)
}

#[inline(always)]
pub(crate) fn code_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (env, code, hint): (Env<'a>, &'a CcCode<'a>, Option<Ty<'a>>),
    derive: impl Derive<'a, C, (Env<'a>, &'a CcCode<'a>, Option<Ty<'a>>), Ty<'a>>,
) -> Types<'a> {
    // In the paper only a λ reads the hint. Another calculus might read it anywhere.
    let reads_hint = |code: &CcCode, hint: Option<Ty>| {
        matches!(code, CcCode::OLam(..)) || (C::VARIES && hint.is_some())
    };
    match cx.tables.closed.get(cx.tables.at(code)) {
        Some(ty) if !(C::VARIES && hint.is_some()) => Answers::one(ty),
        _ => apart(cx, env, (code, hint), move |cx, env, (code, hint)| {
            match reads_hint(code, hint) {
                true => apart(cx, env, (code, hint), |cx, env, (code, hint)| {
                    derive(cx, (env, code, hint))
                }),
                false => typing(
                    cx,
                    env,
                    cx.tables.at(code),
                    #[inline(always)]
                    || derive(cx, (env, code, hint)),
                ),
            }
        }),
    }
}

#[inline(always)]
pub(crate) fn coercion_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (coercion,): (&'a Coercion<'a>,),
    derive: impl Derive<'a, C, (&'a Coercion<'a>,), (Ty<'a>, Ty<'a>)>,
) -> Answers<'a, (Ty<'a>, Ty<'a>)> {
    let at = cx.tables.at(coercion);
    if let Some(&Type::Fun(source, target)) = cx.tables.closed.get(at) {
        return Answers::one((source, target));
    }
    apart(cx, coercion, at, move |cx, coercion, at| {
        let answers = derive(cx, (coercion,));
        if let Some((source, target)) = answers.unique() {
            cx.tables.closed.set(
                at,
                Some(cx.arena().alloc(Type::Fun(source, target))),
                cx.tables.on,
            );
        }
        answers
    })
}

/// Remembers the terms that do not step: values, for the most part.
#[inline(always)]
pub(crate) fn reducts<'a, C: Calculus, T: PartialEq>(
    cx: &Cx<'a, C>,
    (node,): (&'a T,),
    derive: impl Derive<'a, C, (&'a T,), &'a T>,
) -> Answers<'a, &'a T> {
    if cx.tables.flags.get(cx.tables.at(node)) & IRREDUCIBLE != 0 {
        return Answers::NONE;
    }
    apart(cx, node, (), move |cx, node, ()| {
        let answers = derive(cx, (node,));
        if !answers.holds() {
            cx.tables.flag(cx.tables.at(node), IRREDUCIBLE);
        }
        answers
    })
}

#[inline(always)]
pub(crate) fn values<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (term,): (&'a CcTerm<'a>,),
    derive: impl Derive<'a, C, (&'a CcTerm<'a>,), ()>,
) -> Answers<'a, ()> {
    let holds = finished(cx, term, move |cx, term| derive(cx, (term,)).holds());
    if holds { Answers::one(()) } else { Answers::NONE }
}

/// Whether a term is a value, or code has no splice.
#[inline(always)]
pub(crate) fn finished<'a, C: Calculus, T>(
    cx: &Cx<'a, C>,
    node: &'a T,
    derive: impl Fn(&Cx<'a, C>, &'a T) -> bool,
) -> bool {
    match cx.tables.finished(node) {
        Some(known) => known,
        None => apart(cx, node, (), move |cx, node, ()| {
            let holds = derive(cx, node);
            cx.tables.flag(cx.tables.at(node), if holds { FINISHED } else { UNFINISHED });
            holds
        }),
    }
}

type Recent<'a, T> = RefCell<Vec<(Env<'a>, &'a MetaTerm<'a>, Answers<'a, T>)>>;

/// The two rules for application both ask about `L`, which would take time exponential in the
/// nesting. So a goal keeps the answers of its last two premises until it is done.
fn recently<'a, C: Calculus, T: Copy + 'a>(
    cx: &Cx<'a, C>,
    recent: &Recent<'a, T>,
    (env, term): (Env<'a>, &'a MetaTerm<'a>),
    derive: impl Derive<'a, C, (Env<'a>, &'a MetaTerm<'a>), T>,
) -> Answers<'a, T> {
    let length = recent.borrow().len();
    for &(known_env, known, answers) in &recent.borrow()[length.saturating_sub(2)..] {
        if std::ptr::eq(known, term) && std::ptr::eq(known_env, env) && cx.may_repeat(term.into()) {
            return answers;
        }
    }
    let answers = derive(cx, (env, term));
    let mut recent = recent.borrow_mut();
    recent.truncate(length);
    recent.push((env, term, answers));
    answers
}

#[inline(always)]
pub(crate) fn source_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: (Env<'a>, &'a MetaTerm<'a>),
    derive: impl Derive<'a, C, (Env<'a>, &'a MetaTerm<'a>), Ty<'a>>,
) -> Types<'a> {
    recently(cx, &cx.tables.source_types, inputs, derive)
}

#[inline(always)]
pub(crate) fn compilations<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: (Env<'a>, &'a MetaTerm<'a>),
    derive: impl Derive<'a, C, (Env<'a>, &'a MetaTerm<'a>), (Ty<'a>, &'a CcTerm<'a>)>,
) -> Answers<'a, (&'a Type<'a>, &'a CcTerm<'a>)> {
    recently(cx, &cx.tables.compilations, inputs, derive)
}
