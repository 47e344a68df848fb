//! Figure 8: the `coerce` function, which makes a coercion between consistent types.

use crate::Coercion::*;
use crate::Type::{Base, Code, CodeStar, Fun, Star};
use crate::{Coercion, Label, Type, judgment};

judgment! {
    /// `ground A = G`, for any `A` but `⋆`.
    #[written("Figure 8", "ground {0} = {1}")]
    pub fn ground(A: &'a Type<'a>) -> &'a Type<'a>;

    ------------------------------------ ["ground-base"]
    Base(iota) => Base(iota),

    ------------------------------------ ["ground-fun"]
    Fun(A, B) => Fun(Star, Star),

    ------------------------------------ ["ground-code"]
    Code(T) => CodeStar,

    ------------------------------------ ["ground-code⋆"]
    CodeStar => CodeStar,
}

judgment! {
    /// `coerce A B ℓ = c`. The paper leaves these clauses unnamed.
    #[written("Figure 8", "coerce {0} {1} {2} = {3}")]
    pub fn coerce(A: &'a Type<'a>, B: &'a Type<'a>, label: Label) -> &'a Coercion<'a>;

    if iota1 == iota2;
    ------------------------------------ ["coerce-base"]
    Base(iota1), Base(iota2), label => Id(Base(iota1)),

    ------------------------------------ ["coerce-⋆"]
    Star, Star, label => Id(Star),

    if G.is_ground();
    ------------------------------------ ["coerce-proj"]
    Star, G, label => Proj(label, G),

    if G.is_ground();
    ------------------------------------ ["coerce-inj"]
    G, Star, label => Inj(G),

    // Departure: the paper's clauses are read top to bottom. `A ≠ G` says so in these two.
    for G in ground(A);
    if A != G;
    for c in coerce(Star, G, label);
    for d in coerce(G, A, label);
    ------------------------------------ ["coerce-from-⋆"]
    Star, A, label => Seq(c, d),

    for G in ground(A);
    if A != G;
    for c in coerce(A, G, label);
    for d in coerce(G, Star, label);
    ------------------------------------ ["coerce-to-⋆"]
    A, Star, label => Seq(c, d),

    // Departure: as in the mechanization, the argument's side blames the context.
    for c in coerce(C, A, Label::complement(label));
    for d in coerce(B, D, label);
    ------------------------------------ ["coerce-fun"]
    Fun(A, B), Fun(C, D), label => Arrow(c, d),

    if S == T;
    ------------------------------------ ["coerce-code"]
    Code(S), Code(T), label => CodeId(T),

    ------------------------------------ ["coerce-code⋆"]
    CodeStar, CodeStar, label => CodeIdStar,

    ------------------------------------ ["coerce-code-proj"]
    CodeStar, Code(T), label => CodeProj(label, T),

    ------------------------------------ ["coerce-code-inj"]
    Code(T), CodeStar, label => CodeInj(T),
}
