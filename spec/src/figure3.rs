//! Figure 3: types, typing contexts and consistency.

use crate::{Name, judgment};
use Type::{Base, Code, CodeStar, Fun, Star};

/// Base types `ι`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum BaseType<'a> {
    Nat,
    Int,
    Bool,
    Unit,
    /// A base type that another calculus adds.
    Added(Name<'a>),
}

/// Metalanguage types `A, B`, and object language types `S, T`.
///
/// Departure: the object types are not a type of their own, but those that [`Type::is_object`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type<'a> {
    /// `ι`
    Base(BaseType<'a>),
    /// `A → B`
    Fun(&'a Type<'a>, &'a Type<'a>),
    /// `⋆`
    Star,
    /// `Code⋆`
    CodeStar,
    /// `Code T`
    Code(&'a Type<'a>),
    /// Departure: a type that Figure 6 has yet to determine. No term holds one.
    Unknown(u32),
}

/// What a typing context `Γ` says of a variable. See [`Env`](crate::Env) for `Γ` itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding<'a> {
    /// `otype T`
    OType(&'a Type<'a>),
    /// `mtype A`
    MType(&'a Type<'a>),
}

impl Type<'_> {
    /// `Nat`
    pub const NAT: &'static Type<'static> = &Base(BaseType::Nat);
    /// `Int`
    pub const INT: &'static Type<'static> = &Base(BaseType::Int);
    /// `Bool`
    pub const BOOL: &'static Type<'static> = &Base(BaseType::Bool);
    /// `Unit`
    pub const UNIT: &'static Type<'static> = &Base(BaseType::Unit);

    /// `a ∈ {⋆, ι}`
    pub fn is_atomic(&self) -> bool {
        matches!(self, Star | Base(_))
    }

    /// `G, H ∈ {ι, ⋆ → ⋆, Code⋆}`
    pub fn is_ground(&self) -> bool {
        matches!(self, Base(_) | Fun(Star, Star) | CodeStar)
    }

    /// `S, T ::= ι | S → T`
    pub fn is_object(&self) -> bool {
        match self {
            Base(_) => true,
            Fun(S, T) => S.is_object() && T.is_object(),
            _ => false,
        }
    }

    /// Whether an [`Unknown`](Type::Unknown) occurs in it.
    pub fn has_unknowns(&self) -> bool {
        match self {
            Type::Unknown(_) => true,
            Fun(A, B) => A.has_unknowns() || B.has_unknowns(),
            Code(T) => T.has_unknowns(),
            _ => false,
        }
    }
}

judgment! {
    /// `A ~ B`: the types are equal wherever both are known. The paper leaves these rules unnamed.
    #[written("Figure 3", "{0} ∼ {1}")]
    pub fn consistent(A: &'a Type<'a>, B: &'a Type<'a>);

    ------------------------------------ ["∼-⋆-left"]
    Star, A => (),

    ------------------------------------ ["∼-⋆-right"]
    A, Star => (),

    if iota1 == iota2;
    ------------------------------------ ["∼-base"]
    Base(iota1), Base(iota2) => (),

    if consistent(A1, A2);
    if consistent(B1, B2);
    ------------------------------------ ["∼-fun"]
    Fun(A1, B1), Fun(A2, B2) => (),

    if S == T;
    ------------------------------------ ["∼-code"]
    Code(S), Code(T) => (),

    ------------------------------------ ["∼-code⋆"]
    CodeStar, CodeStar => (),

    ------------------------------------ ["∼-code⋆-left"]
    CodeStar, Code(T) => (),

    ------------------------------------ ["∼-code⋆-right"]
    Code(T), CodeStar => (),
}
