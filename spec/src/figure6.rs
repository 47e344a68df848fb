//! Figure 6: the syntax and typing of the cast calculus MetaCC.
//!
//! Departure: the figure is not syntax-directed, since `blame ℓ` has every type and an object `λ`
//! has no annotation. So a rule that must guess a type takes an [`unknown`], and one that names a
//! type twice [`unify`]s the two. The answer is the term's most general type.

use crate::Binding::{MType, OType};
use crate::Type::{Code, Fun};
use crate::constants::type_of;
use crate::engine::{as_code, as_function, forget_unknowns, unify, unknown};
use crate::figure5::coercion_type;
use crate::syntax::{extend, lookup};
use crate::{Calculus, Coercion, Constant, Cx, Env, Label, Name, Type, judgment};
pub use {CcCode::*, CcTerm::*};

/// CC code terms `Mᵒᶜ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CcCode<'a> {
    /// `x`
    OVar(Name<'a>),
    /// `k`
    OConst(&'a Constant<'a>),
    /// `λx. Mᵒᶜ`
    OLam(Name<'a>, &'a CcCode<'a>),
    /// `Mᵒᶜ Mᵒᶜ`
    OApp(&'a CcCode<'a>, &'a CcCode<'a>),
    /// `Mᵒᶜ : T`
    Ann(&'a CcCode<'a>, &'a Type<'a>),
    /// `~Mᶜ`
    Splice(&'a CcTerm<'a>),
}

/// CC metaterms `Mᶜ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CcTerm<'a> {
    /// `x`
    Var(Name<'a>),
    /// `k`
    Const(&'a Constant<'a>),
    /// `λx:A. Mᶜ`
    Lam(Name<'a>, &'a Type<'a>, &'a CcTerm<'a>),
    /// `Mᶜ Mᶜ`
    App(&'a CcTerm<'a>, &'a CcTerm<'a>),
    /// `≺Mᵒᶜ≻`
    Quote(&'a CcCode<'a>),
    /// `Mᶜ⟨c⟩`
    Cast(&'a CcTerm<'a>, &'a Coercion<'a>),
    /// `blame ℓ`
    Blame(Label),
}

judgment! {
    /// `Γ ⊢ᵒᶜ Mᵒᶜ : T`. The `hint` is a type that the caller is about to unify with `T`: it only
    /// spares `⊢ᵒᶜ-lam` a guess.
    #[written("Figure 6", "{0} ⊢ᵒᶜ {1} : {3}")]
    pub fn cc_code_type(Γ: Env<'a>, M: &'a CcCode<'a>, hint: Option<&'a Type<'a>>) -> &'a Type<'a>;

    let T = type_of(k);
    ------------------------------------ ["⊢ᵒᶜ-const"]
    Γ, OConst(k), _ => T,

    let Some(OType(T)) = lookup(Γ, x);
    ------------------------------------ ["⊢ᵒᶜ-var"]
    Γ, OVar(x), _ => T,

    let (S, rest) = guess_parameter(hint);
    for T in cc_code_type(extend(Γ, x, OType(S)), M, rest);
    ------------------------------------ ["⊢ᵒᶜ-lam"]
    Γ, OLam(x, M), hint => Fun(S, T),

    for T1 in cc_code_type(Γ, L, None);
    let Fun(S, T) = as_function(T1);
    for S1 in cc_code_type(Γ, M, Some(S));
    if unify(S1, S);
    ------------------------------------ ["⊢ᵒᶜ-app"]
    Γ, OApp(L, M), _ => T,

    for T1 in cc_code_type(Γ, M, Some(T));
    if unify(T1, T);
    ------------------------------------ ["⊢ᵒᶜ-ann"]
    Γ, Ann(M, T), _ => T,

    for A in cc_type(Γ, M);
    let Code(T) = as_code(A);
    ------------------------------------ ["⊢ᵒᶜ-splice"]
    Γ, Splice(M), _ => T,
}

judgment! {
    /// `Γ ⊢ᶜ Mᶜ : A`. To ask about one type in particular, call [`has_type`].
    #[written("Figure 6", "{0} ⊢ᶜ {1} : {2}")]
    pub fn cc_type(Γ: Env<'a>, M: &'a CcTerm<'a>) -> &'a Type<'a>;

    let A = type_of(k);
    ------------------------------------ ["⊢ᶜ-const"]
    Γ, Const(k) => A,

    let Some(MType(A)) = lookup(Γ, x);
    ------------------------------------ ["⊢ᶜ-var"]
    Γ, Var(x) => A,

    for B in cc_type(extend(Γ, x, MType(A)), M);
    ------------------------------------ ["⊢ᶜ-lam"]
    Γ, Lam(x, A, M) => Fun(A, B),

    for C in cc_type(Γ, L);
    let Fun(A, B) = as_function(C);
    for A1 in cc_type(Γ, M);
    if unify(A1, A);
    ------------------------------------ ["⊢ᶜ-app"]
    Γ, App(L, M) => B,

    for T in cc_code_type(Γ, M, None);
    ------------------------------------ ["⊢ᶜ-quote"]
    Γ, Quote(M) => Code(T),

    for A1 in cc_type(Γ, M);
    for (A, B) in coercion_type(c);
    if unify(A1, A);
    ------------------------------------ ["⊢ᶜ-cast"]
    Γ, Cast(M, c) => B,

    let A = unknown();
    ------------------------------------ ["⊢ᶜ-blame"]
    Γ, Blame(label) => A,
}

/// Whether `Γ ⊢ᶜ M : A`.
pub fn has_type<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    Γ: Env<'a>,
    M: &'a CcTerm<'a>,
    A: &'a Type<'a>,
) -> bool {
    forget_unknowns(cx);
    cc_type(cx, Γ, M).any(|general| unify(cx, general, A))
}

/// The type of an object `λ`'s parameter, and the hint for its body.
pub fn guess_parameter<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    hint: Option<&'a Type<'a>>,
) -> (&'a Type<'a>, Option<&'a Type<'a>>) {
    match hint {
        Some(Fun(S, T)) => (S, Some(T)),
        _ => (unknown(cx), None),
    }
}
