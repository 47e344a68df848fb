//! What has been derived about each node. A step rebuilds only the path to its redex, so the
//! next reduct is typed and searched from the root, and every other subterm is looked up.
//!
//! Nothing is ever evicted by a collision, so firing counts do not depend on addresses.

use super::{Answers, Arena, Calculus, Cx, resolve};
use crate::{CcCode, CcTerm, Coercion, EMPTY, Env, MetaTerm, Type};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// No two nodes are closer than this.
const STRIDE: usize = 24;
const _: () = assert!(size_of::<CcCode>() >= STRIDE && size_of::<Coercion>() >= STRIDE);
const _: () = assert!(size_of::<CcTerm>() >= STRIDE);
/// Nodes within this many strides of the arena's start are found by position, not by hashing.
const NEAR: usize = 1 << 16;

const IRREDUCIBLE: u8 = 1;
const SPLICE_FREE: u8 = 2;
const HAS_SPLICE: u8 = 4;

#[derive(Clone, Copy)]
struct Facts<'a> {
    /// A term's type, or a coercion's target.
    ty: Option<&'a Type<'a>>,
    /// A coercion's source.
    source: Option<&'a Type<'a>>,
    /// The context of `ty`, of which only the innermost `reach` entries were looked at.
    env: Env<'a>,
    reach: u32,
    flags: u8,
}

const NOTHING: Facts = Facts { ty: None, source: None, env: EMPTY, reach: 0, flags: 0 };

pub(crate) struct Tables<'a> {
    pub(crate) on: bool,
    start: usize,
    near: RefCell<Vec<Facts<'a>>>,
    far: RefCell<FxHashMap<usize, Facts<'a>>>,
    source_types: Recent<'a, &'a Type<'a>>,
    compilations: Recent<'a, (&'a Type<'a>, &'a CcTerm<'a>)>,
    /// The length of the part of the context that no lookup has reached; -1 after a miss.
    pub(crate) untouched: Cell<i64>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(arena: &'a Arena) -> Self {
        Tables {
            on: true,
            start: std::ptr::from_ref(arena.alloc(0_usize)).addr(),
            near: RefCell::default(),
            far: RefCell::default(),
            source_types: RefCell::default(),
            compilations: RefCell::default(),
            untouched: Cell::new(0),
        }
    }

    /// The arena grows downwards.
    #[inline(always)]
    fn index(&self, address: usize) -> usize {
        self.start.wrapping_sub(address) / STRIDE
    }

    #[inline(always)]
    fn get<T>(&self, node: &T) -> Facts<'a> {
        let address = std::ptr::from_ref(node).addr();
        match self.index(address) {
            index @ ..NEAR => self.near.borrow().get(index).copied().unwrap_or(NOTHING),
            _ => self.get_far(address),
        }
    }

    #[inline(never)]
    fn get_far(&self, address: usize) -> Facts<'a> {
        self.far.borrow().get(&address).copied().unwrap_or(NOTHING)
    }

    #[inline(always)]
    fn update<T>(&self, node: &T, change: impl FnOnce(&mut Facts<'a>)) {
        let address = std::ptr::from_ref(node).addr();
        if let Some(facts) = self.near.borrow_mut().get_mut(self.index(address)) {
            return change(facts);
        }
        self.insert(address, change);
    }

    #[inline(never)]
    fn insert(&self, address: usize, change: impl FnOnce(&mut Facts<'a>)) {
        match self.index(address) {
            _ if !self.on => {}
            index @ ..NEAR => {
                let mut near = self.near.borrow_mut();
                near.reserve(2048);
                near.resize(NEAR.min(index + 256), NOTHING);
                change(&mut near[index]);
            }
            _ => change(self.far.borrow_mut().entry(address).or_insert(NOTHING)),
        }
    }
}

type Types<'a> = Answers<'a, &'a Type<'a>>;

/// A type with no unknowns stays right in any context that agrees on the entries looked at.
#[inline(always)]
fn typing<'a, C: Calculus, T>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    node: &'a T,
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    let (tables, length) = (&cx.tables, i64::from(env.len()));
    let outer = tables.untouched.get();
    if let Facts { ty: Some(ty), env: known, reach, .. } = tables.get(node)
        && env.agrees_with(known, reach)
    {
        tables.untouched.set(outer.min(length - i64::from(reach)));
        return Answers::one(ty);
    }
    tables.untouched.set(length);
    let answers = derive();
    let untouched = tables.untouched.get();
    tables.untouched.set(outer.min(untouched));
    if let Some(mut ty) = answers.unique() {
        let reach = (length - untouched) as u32;
        if cx.unknowns.any() {
            ty = resolve(cx, ty);
            if ty.has_unknowns() || env.has_unknowns(reach) {
                return answers;
            }
        }
        tables.update(node, |facts| *facts = Facts { ty: Some(ty), env, reach, ..*facts });
    }
    answers
}

#[inline(always)]
pub(crate) fn term_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (env, term): (Env<'a>, &'a CcTerm<'a>),
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    typing(cx, env, term, derive)
}

#[inline(always)]
pub(crate) fn code_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (env, code, hint): (Env<'a>, &'a CcCode<'a>, Option<&'a Type<'a>>),
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    // In the paper only a λ reads the hint. Another calculus might read it anywhere.
    if matches!(code, CcCode::OLam(..)) || (C::VARIES && hint.is_some()) {
        return derive();
    }
    typing(cx, env, code, derive)
}

type Arrows<'a> = Answers<'a, (&'a Type<'a>, &'a Type<'a>)>;

#[inline(always)]
pub(crate) fn coercion_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    (coercion,): (&'a Coercion<'a>,),
    derive: impl FnOnce() -> Arrows<'a>,
) -> Arrows<'a> {
    if let Facts { source: Some(source), ty: Some(target), .. } = cx.tables.get(coercion) {
        return Answers::one((source, target));
    }
    let answers = derive();
    if let Some((source, target)) = answers.unique() {
        cx.tables.update(coercion, |facts| (facts.source, facts.ty) = (Some(source), Some(target)));
    }
    answers
}

/// Remembers the terms that do not step: values, for the most part.
#[inline(always)]
pub(crate) fn reducts<'a, C: Calculus, T: PartialEq>(
    cx: &Cx<'a, C>,
    (node,): (&'a T,),
    derive: impl FnOnce() -> Answers<'a, &'a T>,
) -> Answers<'a, &'a T> {
    if cx.tables.get(node).flags & IRREDUCIBLE != 0 {
        return Answers::NONE;
    }
    let answers = derive();
    if !answers.holds() {
        cx.tables.update(node, |facts| facts.flags |= IRREDUCIBLE);
    }
    answers
}

#[inline(always)]
pub(crate) fn splice_freedom<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    code: &'a CcCode<'a>,
    derive: impl FnOnce() -> bool,
) -> bool {
    let flags = cx.tables.get(code).flags;
    if flags & (SPLICE_FREE | HAS_SPLICE) != 0 {
        return flags & SPLICE_FREE != 0;
    }
    let free = derive();
    cx.tables.update(code, |facts| facts.flags |= if free { SPLICE_FREE } else { HAS_SPLICE });
    free
}

type Recent<'a, T> = RefCell<Vec<(Env<'a>, &'a MetaTerm<'a>, Answers<'a, T>)>>;

/// The two rules for application both ask about `L`, which would take time exponential in the
/// nesting. So a goal keeps the answers of its last two premises until it is done.
#[inline(always)]
fn recently<'a, C: Calculus, T: Copy>(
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

#[inline(always)]
pub(crate) fn source_types<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: (Env<'a>, &'a MetaTerm<'a>),
    derive: impl FnOnce() -> Types<'a>,
) -> Types<'a> {
    recently(cx, &cx.tables.source_types, inputs, derive)
}

#[inline(always)]
pub(crate) fn compilations<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: (Env<'a>, &'a MetaTerm<'a>),
    derive: impl FnOnce() -> Answers<'a, (&'a Type<'a>, &'a CcTerm<'a>)>,
) -> Answers<'a, (&'a Type<'a>, &'a CcTerm<'a>)> {
    recently(cx, &cx.tables.compilations, inputs, derive)
}
