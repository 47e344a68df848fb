//! The way from the root of a term to its redex, kept from one step to the next.

use super::locality::MAX_PATTERN_DEPTH;
use super::{Calculus, Cx, forget_unknowns, resolve};
use crate::Binding::OType;
use crate::relations::{cc_code_type, cc_type, code_step, has_type, is_value, splice_free, step};
use crate::syntax::extend;
use crate::{Arena, CcTerm, Env, Node, Type};
use crate::{CcCode::*, CcTerm::*};
use std::ptr;

type Ty<'a> = &'a Type<'a>;

/// The inputs with which a subterm is typed.
#[derive(Clone, Copy)]
struct Setting<'a> {
    env: Env<'a>,
    hint: Option<Ty<'a>>,
}

/// A subterm that is not finished, and whose only step is one of its child's.
#[derive(Clone, Copy)]
struct Ancestor<'a> {
    /// As it was when the path entered it. Only the child on the path has changed since.
    node: Node<'a>,
    /// As the step in hand leaves it, if that step was derived through it.
    after: Node<'a>,
    /// Whether that child is the argument of an application.
    in_argument: bool,
    /// `None` where a binder's type is a guess, or nothing is typed.
    setting: Option<Setting<'a>>,
}

/// A term, as the frames around a window. No rule at a frame can see the last step's changes.
pub(super) struct Path<'a> {
    frames: Vec<Ancestor<'a>>,
    window: Node<'a>,
    setting: Option<Setting<'a>>,
}

/// A step that has been derived, and not yet taken.
#[derive(Clone, Copy)]
pub(super) struct Contraction<'a> {
    redex: Node<'a>,
    pub(super) contractum: Node<'a>,
    setting: Option<Setting<'a>>,
    /// How many frames are outside the window.
    outside: usize,
    /// Whether a value stepped, which the rules around it could tell from any other term.
    was_finished: bool,
}

impl<'a> Path<'a> {
    pub(super) fn new(term: &'a CcTerm<'a>, env: Option<Env<'a>>) -> Self {
        let setting = env.map(|env| Setting { env, hint: None });
        Path { frames: Vec::with_capacity(32), window: term.into(), setting }
    }

    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Derives the window's step, and follows it to its redex. `None` unless there is exactly
    /// one, which changes nothing but the redex.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn derive<C: Calculus>(&mut self, cx: &Cx<'a, C>) -> Option<Contraction<'a>> {
        let mut from = self.window;
        cx.arena().overlapped.set(false);
        let mut to: Node = match from {
            _ if self.frames.is_empty() && is_finished(cx, from) => return None,
            Node::CcTerm(Blame(_)) => return None,
            Node::CcTerm(term) => step(cx, term).unique()?.into(),
            Node::CcCode(code) => code_step(cx, code).unique()?.into(),
            _ => return None,
        };
        // Two rules that agree on this step may part at the next.
        let (redex, contractum) = cx.last_contraction().filter(|_| !cx.arena().overlapped.get())?;
        let (outside, mut setting) = (self.frames.len(), self.setting);
        while !(from.is(redex) && to.is(contractum)) {
            let Some((child, changed, in_argument)) =
                changed_child(from, to).filter(|_| !is_finished(cx, from))
            else {
                self.frames.truncate(outside);
                return None;
            };
            self.frames.push(Ancestor { node: from, after: to, in_argument, setting });
            setting = setting.and_then(|setting| setting.inside(cx, from, in_argument));
            (from, to) = (child, changed);
        }
        let was_finished = self.frames.len() > outside && is_finished(cx, redex);
        Some(Contraction { redex, contractum, setting, outside, was_finished })
    }

    /// Whether the whole term has the type after the step, given that it had it before. It is
    /// enough that some subterm around the redex has exactly the type that it had.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn preserves<C: Calculus>(
        &self,
        cx: &Cx<'a, C>,
        step: Contraction<'a>,
        env: Env<'a>,
        ty: Ty<'a>,
    ) -> bool {
        step.setting.is_some_and(|setting| setting.types_alike(cx, step.redex, step.contractum))
            || self.preserves_further_out(cx, step, env, ty)
    }

    #[inline(never)]
    fn preserves_further_out<C: Calculus>(
        &self,
        cx: &Cx<'a, C>,
        step: Contraction<'a>,
        env: Env<'a>,
        ty: Ty<'a>,
    ) -> bool {
        let mut new = step.contractum;
        for frame in self.frames.iter().rev() {
            new = frame.around(cx.arena(), new);
            if frame.setting.is_some_and(|setting| setting.types_alike(cx, frame.node, new)) {
                return true;
            }
        }
        matches!(new, Node::CcTerm(root) if has_type(cx, env, root, ty))
    }

    /// Takes the step, and widens the window to every frame that can see what changed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take<C: Calculus>(&mut self, cx: &Cx<'a, C>, step: Contraction<'a>) {
        (self.window, self.setting) = (step.contractum, step.setting);
        let looked_for = cx.tables.locality.looked_for;
        // The levels up from the last subterm that is or was finished, or from the contractum.
        let mut distance = 0;
        let mut stands_out = step.was_finished || is_finished(cx, self.window);
        // A frame may have rested on the form that the redex had.
        let mut was_looked_for = looked_for.include(step.redex);
        while (std::mem::take(&mut was_looked_for)
            || stands_out
            || (distance < MAX_PATTERN_DEPTH && looked_for.include(self.window)))
            && let Some(frame) = self.frames.pop()
        {
            let is_fresh = self.frames.len() >= step.outside;
            self.window =
                if is_fresh { frame.after } else { frame.around(cx.arena(), self.window) };
            self.setting = frame.setting;
            stands_out = is_finished(cx, self.window);
            distance = if stands_out { 0 } else { distance + 1 };
        }
    }

    /// Forgets a step that was derived.
    pub(super) fn retract(&mut self, step: Contraction<'a>) {
        self.frames.truncate(step.outside);
    }

    /// The whole term, with the step that was derived if one is given.
    pub(super) fn root(&self, arena: &'a Arena, step: Option<Contraction<'a>>) -> &'a CcTerm<'a> {
        let innermost = step.map_or(self.window, |step| step.contractum);
        match self.frames.iter().rfold(innermost, |child, frame| frame.around(arena, child)) {
            Node::CcTerm(root) => root,
            _ => unreachable!("a step keeps the sort of a term"),
        }
    }
}

/// Whether it is a value, or code with no splice.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_finished<'a, C: Calculus>(cx: &Cx<'a, C>, node: Node<'a>) -> bool {
    match node {
        Node::CcTerm(term) => is_value(cx, term).holds(),
        Node::CcCode(code) => splice_free(cx, code),
        _ => true,
    }
}

/// The one child in which two terms differ, before and after, and whether it is an argument.
#[cfg_attr(not(debug_assertions), inline(always))]
fn changed_child<'a>(from: Node<'a>, to: Node<'a>) -> Option<(Node<'a>, Node<'a>, bool)> {
    let child = |m: Node<'a>, n: Node<'a>| Some((m, n, false));
    match (from, to) {
        (Node::CcTerm(from), Node::CcTerm(to)) => match (*from, *to) {
            (App(l, m), App(k, n)) if ptr::eq(l, k) => Some((m.into(), n.into(), true)),
            (App(l, m), App(k, n)) if ptr::eq(m, n) => child(l.into(), k.into()),
            (Cast(m, c), Cast(n, d)) if ptr::eq(c, d) => child(m.into(), n.into()),
            (Quote(m), Quote(n)) => child(m.into(), n.into()),
            _ => None,
        },
        (Node::CcCode(from), Node::CcCode(to)) => match (*from, *to) {
            (OApp(l, m), OApp(k, n)) if ptr::eq(l, k) => Some((m.into(), n.into(), true)),
            (OApp(l, m), OApp(k, n)) if ptr::eq(m, n) => child(l.into(), k.into()),
            (Ann(m, s), Ann(n, t)) if ptr::eq(s, t) => child(m.into(), n.into()),
            (OLam(x, m), OLam(y, n)) if x == y => child(m.into(), n.into()),
            (Splice(m), Splice(n)) => child(m.into(), n.into()),
            _ => None,
        },
        _ => None,
    }
}

impl<'a> Ancestor<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn around(&self, arena: &'a Arena, child: Node<'a>) -> Node<'a> {
        match self.node {
            Node::CcTerm(term) => Node::CcTerm(arena.alloc(match (*term, child) {
                (App(l, _), Node::CcTerm(m)) if self.in_argument => App(l, m),
                (App(_, m), Node::CcTerm(l)) => App(l, m),
                (Cast(_, c), Node::CcTerm(m)) => Cast(m, c),
                (Quote(_), Node::CcCode(m)) => Quote(m),
                _ => unreachable!("only these have a changed child"),
            })),
            Node::CcCode(code) => Node::CcCode(arena.alloc(match (*code, child) {
                (OApp(l, _), Node::CcCode(m)) if self.in_argument => OApp(l, m),
                (OApp(_, m), Node::CcCode(l)) => OApp(l, m),
                (Ann(_, t), Node::CcCode(m)) => Ann(m, t),
                (OLam(x, _), Node::CcCode(m)) => OLam(x, m),
                (Splice(_), Node::CcTerm(m)) => Splice(m),
                _ => unreachable!("only these have a changed child"),
            })),
            _ => unreachable!("a path is in MetaCC"),
        }
    }
}

impl<'a> Setting<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn types_alike<C: Calculus>(self, cx: &Cx<'a, C>, old: Node<'a>, new: Node<'a>) -> bool {
        let Some(a) = self.type_of(cx, old) else { return false };
        self.type_of(cx, new).is_some_and(|b| ptr::eq(a, b) || a == b)
    }

    /// A subterm's one type, unless part of that is a guess.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn type_of<C: Calculus>(self, cx: &Cx<'a, C>, node: Node<'a>) -> Option<Ty<'a>> {
        forget_unknowns(cx);
        let ty = match node {
            Node::CcTerm(term) => cc_type(cx, self.env, term).unique()?,
            Node::CcCode(code) => cc_code_type(cx, self.env, code, self.hint).unique()?,
            _ => return None,
        };
        if cx.unknowns.any() {
            Some(resolve(cx, ty)).filter(|ty| !ty.has_unknowns())
        } else {
            Some(ty)
        }
    }

    /// The setting of a node's child, as the rules that `locality.rs` insists on pass it down.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inside<C: Calculus>(
        self,
        cx: &Cx<'a, C>,
        node: Node<'a>,
        in_argument: bool,
    ) -> Option<Self> {
        let unhinted = Setting { hint: None, ..self };
        match node {
            Node::CcCode(Ann(_, t)) => Some(Setting { hint: Some(t), ..self }),
            Node::CcCode(OLam(x, _)) => {
                let Type::Fun(s, t) = self.hint? else { return None };
                Some(Setting {
                    env: cx.arena().alloc(extend(self.env, *x, OType(s))),
                    hint: Some(t),
                })
            }
            Node::CcCode(OApp(function, _)) if in_argument => {
                let Type::Fun(s, _) = unhinted.type_of(cx, Node::CcCode(function))? else {
                    return None;
                };
                Some(Setting { hint: Some(s), ..self })
            }
            _ => Some(unhinted),
        }
    }
}
