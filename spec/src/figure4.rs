//! Figure 4: the syntax and typing of MetaGTLC.

use crate::Binding::{MType, OType};
use crate::Type::{Code, Fun, Star};
use crate::constants::type_of;
use crate::figure3::consistent;
use crate::syntax::{extend, lookup};
use crate::{Constant, Env, Label, Name, Type, judgment};
use {CodeTerm::*, MetaTerm::*};

/// Code terms `Mᵒ`. Those that hold no splice are the object terms `Mˢ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CodeTerm<'a> {
    /// `x`
    OVar(Name<'a>),
    /// `k`
    OConst(&'a Constant<'a>),
    /// `λx. Mᵒ`
    OLam(Name<'a>, &'a CodeTerm<'a>),
    /// `Mᵒ Mᵒ`
    OApp(&'a CodeTerm<'a>, &'a CodeTerm<'a>),
    /// `Mᵒ : T`
    Ann(&'a CodeTerm<'a>, &'a Type<'a>),
    /// `~ˡ Mᵐ`
    Splice(Label, &'a MetaTerm<'a>),
}

/// Metaterms `Mᵐ`: the programs of MetaGTLC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MetaTerm<'a> {
    /// `x`
    Var(Name<'a>),
    /// `k`
    Const(&'a Constant<'a>),
    /// `λx:A. Mᵐ`
    Lam(Name<'a>, &'a Type<'a>, &'a MetaTerm<'a>),
    /// `(Mᵐ Mᵐ)ˡ`
    App(Label, &'a MetaTerm<'a>, &'a MetaTerm<'a>),
    /// `≺Mᵒ≻`
    Quote(&'a CodeTerm<'a>),
}

judgment! {
    /// `Γ ⊢ᵒ Mᵒ ⇒ T`: the code itself says what its type is.
    #[written("Figure 4", "{0} ⊢ᵒ {1} ⇒ {2}")]
    pub fn synthesize(Γ: Env<'a>, M: &'a CodeTerm<'a>) -> &'a Type<'a>;

    // Departure, in every rule for `k`: a constant may be a primitive function, not only an `ι`.
    let T = type_of(k);
    ------------------------------------ ["⊢ᵒ-const"]
    Γ, OConst(k) => T,

    let Some(OType(T)) = lookup(Γ, x);
    ------------------------------------ ["⊢ᵒ-var"]
    Γ, OVar(x) => T,

    for Fun(S, T) in synthesize(Γ, L);
    if check(Γ, M, S);
    ------------------------------------ ["⊢ᵒ-app"]
    Γ, OApp(L, M) => T,

    if check(Γ, M, T);
    ------------------------------------ ["⊢ᵒ-ann"]
    Γ, Ann(M, T) => T,
}

judgment! {
    /// `Γ ⊢ᵒ Mᵒ ⇐ T`: the context says what the type must be, which a splice needs for its cast.
    #[written("Figure 4", "{0} ⊢ᵒ {1} ⇐ {2}")]
    pub fn check(Γ: Env<'a>, M: &'a CodeTerm<'a>, T: &'a Type<'a>);

    if check(extend(Γ, x, OType(S)), M, T);
    ------------------------------------ ["⊢ᵒ-lam"]
    Γ, OLam(x, M), Fun(S, T) => (),

    for S in synthesize(Γ, M);
    if S == T;
    ------------------------------------ ["⊢ᵒ-check-infer"]
    Γ, M, T => (),

    for A in meta_type(Γ, M);
    if consistent(A, Code(T));
    ------------------------------------ ["⊢ᵒ-splice"]
    Γ, Splice(label, M), T => (),
}

judgment! {
    /// `Γ ⊢ᵐ Mᵐ : A`: the metalanguage is gradually typed.
    #[written("Figure 4", "{0} ⊢ᵐ {1} : {2}")]
    pub fn meta_type(Γ: Env<'a>, M: &'a MetaTerm<'a>) -> &'a Type<'a>;

    let A = type_of(k);
    ------------------------------------ ["⊢ᵐ-const"]
    Γ, Const(k) => A,

    let Some(MType(A)) = lookup(Γ, x);
    ------------------------------------ ["⊢ᵐ-var"]
    Γ, Var(x) => A,

    for B in meta_type(extend(Γ, x, MType(A)), M);
    ------------------------------------ ["⊢ᵐ-lam"]
    Γ, Lam(x, A, M) => Fun(A, B),

    for Fun(A1, A2) in meta_type(Γ, L);
    for B in meta_type(Γ, M);
    if consistent(A1, B);
    ------------------------------------ ["⊢ᵐ-app"]
    Γ, App(label, L, M) => A2,

    for Star in meta_type(Γ, L);
    for A in meta_type(Γ, M);
    ------------------------------------ ["⊢ᵐ-app⋆"]
    Γ, App(label, L, M) => Star,

    for T in synthesize(Γ, M);
    ------------------------------------ ["⊢ᵐ-quote"]
    Γ, Quote(M) => Code(T),
}
