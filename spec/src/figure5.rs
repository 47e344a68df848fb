//! Figure 5: the syntax and typing of coercions.

use crate::Type::{Code, CodeStar, Fun, Star};
use crate::{Label, Type, judgment};
use Coercion::*;

/// Coercions `c, d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coercion<'a> {
    /// `id a`
    Id(&'a Type<'a>),
    /// `G!`
    Inj(&'a Type<'a>),
    /// `G?ˡ`
    Proj(Label, &'a Type<'a>),
    /// `c → d`
    Arrow(&'a Coercion<'a>, &'a Coercion<'a>),
    /// `c ; d`
    Seq(&'a Coercion<'a>, &'a Coercion<'a>),
    /// `code-id⋆`
    CodeIdStar,
    /// `code-id T`
    CodeId(&'a Type<'a>),
    /// `code! T`
    CodeInj(&'a Type<'a>),
    /// `code?ˡ T`
    CodeProj(Label, &'a Type<'a>),
}

judgment! {
    /// `⊢ c : A ⇒ B`. Where the paper writes `a` or `G`, a side condition says so.
    #[written("Figure 5", "⊢ {0} : {1} ⇒ {2}")]
    pub fn coercion_type(c: &'a Coercion<'a>) -> (&'a Type<'a>, &'a Type<'a>);

    if a.is_atomic();
    ------------------------------------ ["⊢-id"]
    Id(a) => (a, a),

    if G.is_ground();
    ------------------------------------ ["⊢-inj"]
    Inj(G) => (G, Star),

    if G.is_ground();
    ------------------------------------ ["⊢-proj"]
    Proj(label, G) => (Star, G),

    for (B1, A1) in coercion_type(c);
    for (A2, B2) in coercion_type(d);
    ------------------------------------ ["⊢-fun"]
    Arrow(c, d) => (Fun(A1, A2), Fun(B1, B2)),

    for (A, B1) in coercion_type(c);
    for (B2, C) in coercion_type(d);
    if B1 == B2;
    ------------------------------------ ["⊢-seq"]
    Seq(c, d) => (A, C),

    ------------------------------------ ["⊢-code-id⋆"]
    CodeIdStar => (CodeStar, CodeStar),

    ------------------------------------ ["⊢-code-idT"]
    CodeId(T) => (Code(T), Code(T)),

    ------------------------------------ ["⊢-code-inj"]
    CodeInj(T) => (Code(T), CodeStar),

    ------------------------------------ ["⊢-code-proj"]
    CodeProj(label, T) => (CodeStar, Code(T)),
}
