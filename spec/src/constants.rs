//! Constants `k`, their types, and `δ`.
//!
//! Departure: the figures give constants base types only, yet the examples use `+` and `*`. As in
//! the mechanization, primitives are curried constants that take one argument a step.

use crate::Type::Fun;
use crate::engine::given;
use crate::{Calculus, Cx, Integer, Type, judgment};
use {Constant::*, Primitive::*};

/// Constants `k`, the same at both levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant<'a> {
    /// A natural number, of any size.
    Nat(Integer<'a>),
    /// An integer, of any size.
    Int(Integer<'a>),
    /// `true` or `false`.
    Bool(bool),
    /// `()`
    Unit,
    /// A primitive function.
    Prim(Primitive),
    /// A binary primitive that has its first argument. Only `δ` makes one.
    Partial(&'a Constant<'a>, &'a Constant<'a>),
    /// A constant that another calculus adds.
    Added(&'a AddedConstant<'a>),
}

/// The primitive functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `+ : Int → Int → Int`
    Add,
    /// `- : Int → Int → Int`
    Sub,
    /// `* : Int → Int → Int`
    Mul,
    /// `< : Int → Int → Bool`
    Less,
    /// `not : Bool → Bool`
    Not,
    /// `suc : Nat → Nat`
    Suc,
}

/// A constant of another calculus, which gives it a meaning by adding rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AddedConstant<'a> {
    /// How it prints. One of base type is a literal, and prints in quotation marks.
    pub name: &'a str,
    /// Its type.
    pub ty: &'a Type<'a>,
    /// Whatever else its rules need to know.
    pub data: &'a [Constant<'a>],
}

impl Primitive {
    /// Every primitive.
    pub const ALL: [Primitive; 6] = [Add, Sub, Mul, Less, Not, Suc];

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "<", "not", "suc"][self as usize]
    }

    /// Whether it takes two arguments.
    pub fn is_binary(self) -> bool {
        matches!(self, Add | Sub | Mul | Less)
    }
}

impl<'a> Constant<'a> {
    /// The `A` of `k : A`.
    pub fn ty(&self) -> &'a Type<'a> {
        match self {
            Nat(_) => Type::NAT,
            Int(_) => Type::INT,
            Bool(_) => Type::BOOL,
            Unit => Type::UNIT,
            Prim(Add | Sub | Mul) => &Fun(Type::INT, &Fun(Type::INT, Type::INT)),
            Prim(Less) => &Fun(Type::INT, &Fun(Type::INT, Type::BOOL)),
            Prim(Not) => &Fun(Type::BOOL, Type::BOOL),
            Prim(Suc) => &Fun(Type::NAT, Type::NAT),
            Partial(k, _) => match k.ty() {
                Fun(_, B) => B,
                A => A,
            },
            Added(k) => k.ty,
        }
    }
}

/// `k : A`, as a premise.
pub fn type_of<'a, C: Calculus>(cx: &Cx<'a, C>, k: &'a Constant<'a>) -> &'a Type<'a> {
    given(cx, "{0} : {1}", (k, k.ty()));
    k.ty()
}

judgment! {
    /// `δ(k₁, k₂) = k`
    #[written("Primitives", "δ({0}, {1}) = {2}")]
    pub fn delta(k1: &'a Constant<'a>, k2: &'a Constant<'a>) -> &'a Constant<'a>;

    if p.is_binary();
    ------------------------------------ ["δ-partial"]
    Prim(p), Int(m) => Partial(Prim(p), Int(m)),

    let r = sum(m, n);
    ------------------------------------ ["δ-add"]
    Partial(Prim(Add), Int(m)), Int(n) => Int(r),

    let r = difference(m, n);
    ------------------------------------ ["δ-sub"]
    Partial(Prim(Sub), Int(m)), Int(n) => Int(r),

    let r = product(m, n);
    ------------------------------------ ["δ-mul"]
    Partial(Prim(Mul), Int(m)), Int(n) => Int(r),

    let b = m < n;
    ------------------------------------ ["δ-less"]
    Partial(Prim(Less), Int(m)), Int(n) => Bool(b),

    let b1 = !b;
    ------------------------------------ ["δ-not"]
    Prim(Not), Bool(b) => Bool(b1),

    let r = sum(n, Integer::ONE);
    ------------------------------------ ["δ-suc"]
    Prim(Suc), Nat(n) => Nat(r),
}

macro_rules! arithmetic {
    ($($name:ident $checked:ident $operator:tt),*) => {$(
        #[doc = concat!("`m ", stringify!($operator), " n`, exactly.")]
        pub fn $name<'a, C: Calculus>(cx: &Cx<'a, C>, m: Integer<'a>, n: Integer<'a>) -> Integer<'a> {
            let small = m.to_i64().zip(n.to_i64()).and_then(|(m, n)| m.$checked(n));
            small.map_or_else(|| Integer::new(cx.arena(), &(m.to_big() $operator n.to_big())), Integer::small)
        }
    )*};
}

arithmetic!(sum checked_add +, difference checked_sub -, product checked_mul *);
