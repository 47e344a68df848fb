//! Figure 9: compilation from MetaGTLC to MetaCC. `Mc` is the paper's `Mᶜ` or `Mᵒᶜ`.

use crate::Binding::{MType, OType};
use crate::Type::{Code, Fun, Star};
use crate::constants::type_of;
use crate::figure3::consistent;
use crate::figure4::{CodeTerm::*, MetaTerm::*};
use crate::figure6 as cc;
use crate::figure8::coerce;
use crate::syntax::{extend, lookup};
use crate::{CcCode, CcTerm, CodeTerm, Env, MetaTerm, Type, judgment};

judgment! {
    /// `Γ ⊢ᵒ Mᵒ ⇒ T ⇝ Mᵒᶜ`
    #[written("Figure 9", "{0} ⊢ᵒ {1} ⇒ {2} ⇝ {3}")]
    pub fn compile_synthesize(Γ: Env<'a>, M: &'a CodeTerm<'a>) -> (&'a Type<'a>, &'a CcCode<'a>);

    let T = type_of(k);
    ------------------------------------ ["⇝ᵒ-const"]
    Γ, OConst(k) => (T, cc::OConst(k)),

    let Some(OType(T)) = lookup(Γ, x);
    ------------------------------------ ["⇝ᵒ-var"]
    Γ, OVar(x) => (T, cc::OVar(x)),

    for (Fun(S, T), Lc) in compile_synthesize(Γ, L);
    for Mc in compile_check(Γ, M, S);
    ------------------------------------ ["⇝ᵒ-app"]
    Γ, OApp(L, M) => (T, cc::OApp(Lc, Mc)),

    for Mc in compile_check(Γ, M, T);
    ------------------------------------ ["⇝ᵒ-ann"]
    Γ, Ann(M, T) => (T, cc::Ann(Mc, T)),
}

judgment! {
    /// `Γ ⊢ᵒ Mᵒ ⇐ T ⇝ Mᵒᶜ`
    #[written("Figure 9", "{0} ⊢ᵒ {1} ⇐ {2} ⇝ {3}")]
    pub fn compile_check(Γ: Env<'a>, M: &'a CodeTerm<'a>, T: &'a Type<'a>) -> &'a CcCode<'a>;

    for Mc in compile_check(extend(Γ, x, OType(S)), M, T);
    ------------------------------------ ["⇝ᵒ-lam"]
    Γ, OLam(x, M), Fun(S, T) => cc::OLam(x, Mc),

    for (S, Mc) in compile_synthesize(Γ, M);
    if S == T;
    ------------------------------------ ["⇝ᵒ-check-infer"]
    Γ, M, T => Mc,

    // Departure: the paper omits the premise `A ~ Code T`, which Figure 4 has.
    for (A, Mc) in compile(Γ, M);
    if consistent(A, Code(T));
    for c in coerce(A, Code(T), label);
    ------------------------------------ ["⇝ᵒ-splice"]
    Γ, Splice(label, M), T => cc::Splice(cc::Cast(Mc, c)),
}

judgment! {
    /// `Γ ⊢ᵐ Mᵐ : A ⇝ Mᶜ`
    #[written("Figure 9", "{0} ⊢ᵐ {1} : {2} ⇝ {3}")]
    pub fn compile(Γ: Env<'a>, M: &'a MetaTerm<'a>) -> (&'a Type<'a>, &'a CcTerm<'a>);

    let A = type_of(k);
    ------------------------------------ ["⇝ᵐ-const"]
    Γ, Const(k) => (A, cc::Const(k)),

    let Some(MType(A)) = lookup(Γ, x);
    ------------------------------------ ["⇝ᵐ-var"]
    Γ, Var(x) => (A, cc::Var(x)),

    for (B, Mc) in compile(extend(Γ, x, MType(A)), M);
    ------------------------------------ ["⇝ᵐ-lam"]
    Γ, Lam(x, A, M) => (Fun(A, B), cc::Lam(x, A, Mc)),

    for (Fun(A1, A2), Lc) in compile(Γ, L);
    for (B, Mc) in compile(Γ, M);
    if consistent(A1, B);
    for c in coerce(B, A1, label);
    ------------------------------------ ["⇝ᵐ-app"]
    Γ, App(label, L, M) => (A2, cc::App(Lc, cc::Cast(Mc, c))),

    for (Star, Lc) in compile(Γ, L);
    for (A, Mc) in compile(Γ, M);
    for c in coerce(Star, Fun(Star, Star), label);
    for d in coerce(A, Star, label);
    ------------------------------------ ["⇝ᵐ-app⋆"]
    Γ, App(label, L, M) => (Star, cc::App(cc::Cast(Lc, c), cc::Cast(Mc, d))),

    for (T, Mc) in compile_synthesize(Γ, M);
    ------------------------------------ ["⇝ᵐ-quote"]
    Γ, Quote(M) => (Code(T), cc::Quote(Mc)),
}
