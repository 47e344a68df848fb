//! Figure 7: the small-step semantics of MetaCC, as the authors' Agda mechanization fixes it.

use crate::Coercion::*;
use crate::constants::delta;
use crate::engine::property;
use crate::figure6::{CcCode::*, CcTerm::*};
use crate::substitution::substitute;
use crate::{CcCode, CcTerm, Coercion, Name, Type, judgment};
use {CodeFrame::*, Frame::*};

judgment! {
    /// Inert coercions `i ::= G! | c → d | code! T` form values.
    #[written("Figure 7", "inert {0}")]
    pub fn is_inert(c: &'a Coercion<'a>);

    ------------------------------------ ["inert-inj"]
    Inj(G) => (),

    ------------------------------------ ["inert-fun"]
    Arrow(c, d) => (),

    ------------------------------------ ["inert-code-inj"]
    CodeInj(T) => (),
}

judgment! {
    /// Values `V, W ::= k | λx:A. M | ≺Mˢ≻ | V⟨i⟩`.
    #[written("Figure 7", "value {0}")]
    pub fn is_value(M: &'a CcTerm<'a>);

    ------------------------------------ ["value-const"]
    Const(k) => (),

    ------------------------------------ ["value-lam"]
    Lam(x, A, M) => (),

    if splice_free(M);
    ------------------------------------ ["value-quote"]
    Quote(M) => (),

    if is_inert(c);
    if is_value(V);
    ------------------------------------ ["value-cast"]
    Cast(V, c) => (),
}

/// Meta frames `F`, one level deep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frame<'a> {
    /// `□ M`
    InFunction(&'a CcTerm<'a>),
    /// `V □`
    InArgument(&'a CcTerm<'a>),
    /// `□⟨c⟩`
    InCast(&'a Coercion<'a>),
}

judgment! {
    /// `L = F[M]`: each way to see a term as a frame around another.
    #[written("Figure 7", "{0} = ({1})[{2}]")]
    pub fn frame(L: &'a CcTerm<'a>) -> (Frame<'a>, &'a CcTerm<'a>);

    ------------------------------------ ["F-function"]
    App(L, M) => (InFunction(M), L),

    if is_value(V);
    ------------------------------------ ["F-argument"]
    App(V, M) => (InArgument(V), M),

    ------------------------------------ ["F-cast"]
    Cast(M, c) => (InCast(c), M),
}

/// Code frames `Fᵒ`, one level deep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CodeFrame<'a> {
    /// `□ Mᵒ`
    InOFunction(&'a CcCode<'a>),
    /// `Mˢ □`
    InOArgument(&'a CcCode<'a>),
    /// `□ : T`
    InAnn(&'a Type<'a>),
    /// `λx. □`
    InOLam(Name<'a>),
}

judgment! {
    /// `Lᵒ = Fᵒ[Mᵒ]`. Reduction goes under object binders, so values can be open code.
    #[written("Figure 7", "{0} = ({1})[{2}]")]
    pub fn code_frame(L: &'a CcCode<'a>) -> (CodeFrame<'a>, &'a CcCode<'a>);

    ------------------------------------ ["Fᵒ-function"]
    OApp(L, M) => (InOFunction(M), L),

    if splice_free(L);
    ------------------------------------ ["Fᵒ-argument"]
    OApp(L, M) => (InOArgument(L), M),

    ------------------------------------ ["Fᵒ-ann"]
    Ann(M, T) => (InAnn(T), M),

    ------------------------------------ ["Fᵒ-lam"]
    OLam(x, M) => (InOLam(x), M),
}

judgment! {
    /// `M ⟶ N`: call by value, from left to right.
    #[written("Figure 7", "{0} ⟶ {1}")]
    pub fn step(M: &'a CcTerm<'a>) -> &'a CcTerm<'a>;

    for (F, M) in frame(L);
    for N in step(M);
    ------------------------------------ ["ξ"]
    L => plug(F, N),

    for N in code_step(M);
    ------------------------------------ ["ξ-quote"]
    Quote(M) => Quote(N),

    for (F, Blame(label)) in frame(L);
    ------------------------------------ ["ξ-blame", "xi-blame"]
    L => Blame(label),

    if is_value(V);
    for M in substitute(N, x, V);
    ------------------------------------ ["β", "beta"]
    App(Lam(x, A, N), V) => M,

    for k in delta(k1, k2);
    ------------------------------------ ["δ", "delta"]
    App(Const(k1), Const(k2)) => Const(k),

    if is_value(V);
    if is_value(W);
    ------------------------------------ ["fun-cast", "fun-cast"]
    App(Cast(V, Arrow(c, d)), W) => Cast(App(V, Cast(W, c)), d),

    if is_value(V);
    ------------------------------------ ["id", "id"]
    Cast(V, Id(a)) => V,

    if is_value(V);
    ------------------------------------ ["seq", "seq"]
    Cast(V, Seq(c, d)) => Cast(Cast(V, c), d),

    if is_value(V);
    if G == H;
    ------------------------------------ ["proj", "proj"]
    Cast(Cast(V, Inj(G)), Proj(label, H)) => V,

    if is_value(V);
    if G != H;
    ------------------------------------ ["proj-blame", "proj-blame"]
    Cast(Cast(V, Inj(G)), Proj(label, H)) => Blame(label),

    if is_value(V);
    ------------------------------------ ["code-id⋆", "code-id*"]
    Cast(V, CodeIdStar) => V,

    if is_value(V);
    ------------------------------------ ["code-idT", "code-idT"]
    Cast(V, CodeId(T)) => V,

    if is_value(V);
    if S == T;
    ------------------------------------ ["code-proj", "code-proj"]
    Cast(Cast(V, CodeInj(S)), CodeProj(label, T)) => V,

    if is_value(V);
    if S != T;
    ------------------------------------ ["code-proj-blame", "code-proj-blame"]
    Cast(Cast(V, CodeInj(S)), CodeProj(label, T)) => Blame(label),

    ------------------------------------ ["quote-splice-blame", "quote-splice-blame"]
    Quote(Splice(Blame(label))) => Blame(label),
}

judgment! {
    /// `Mᵒ ⟶ₒ Nᵒ`: only splices run. Object code is never β-reduced, and keeps its annotations.
    #[written("Figure 7", "{0} ⟶ₒ {1}")]
    pub fn code_step(M: &'a CcCode<'a>) -> &'a CcCode<'a>;

    for (F, M) in code_frame(L);
    for N in code_step(M);
    ------------------------------------ ["ξᵒ"]
    L => plug_code(F, N),

    for N in step(M);
    ------------------------------------ ["ξ-splice"]
    Splice(M) => Splice(N),

    if splice_free(M);
    ------------------------------------ ["splice", "splice"]
    Splice(Quote(M)) => M,

    for (F, Splice(Blame(label))) in code_frame(L);
    ------------------------------------ ["ξ-splice-blame", "xi-splice-blame"]
    L => Splice(Blame(label)),
}

/// `F[M]`
pub fn plug<'a>(F: Frame<'a>, M: &'a CcTerm<'a>) -> CcTerm<'a> {
    match F {
        InFunction(N) => App(M, N),
        InArgument(V) => App(V, M),
        InCast(c) => Cast(M, c),
    }
}

/// `Fᵒ[Mᵒ]`
pub fn plug_code<'a>(F: CodeFrame<'a>, M: &'a CcCode<'a>) -> CcCode<'a> {
    match F {
        InOFunction(N) => OApp(M, N),
        InOArgument(L) => OApp(L, M),
        InAnn(T) => Ann(M, T),
        InOLam(x) => OLam(x, M),
    }
}

property! {
    /// Whether code is an object term `Mˢ`.
    pub fn splice_free(cx, code: &'a CcCode<'a>) {
        match code {
            OVar(_) | OConst(_) => true,
            OLam(_, M) | Ann(M, _) => splice_free(cx, M),
            OApp(L, M) => splice_free(cx, L) && splice_free(cx, M),
            Splice(_) => false,
        }
    }
}
