//! Random types, and types near a given one.

use crate::choices::Choices;
use metagtlc_spec::Constant::Prim;
use metagtlc_spec::Primitive::{Add, Less, Mul, Not, Sub, Suc};
use metagtlc_spec::Type::{Base, Code, CodeStar, Fun, Star};
use metagtlc_spec::{Constant, Type};

pub(crate) type Ty<'a> = &'a Type<'a>;

pub(crate) const BASES: [Ty; 4] = [Type::INT, Type::BOOL, Type::NAT, Type::UNIT];

pub(crate) const PLUS: &Constant = &Prim(Add);
pub(crate) const MINUS: &Constant = &Prim(Sub);
pub(crate) const TIMES: &Constant = &Prim(Mul);
pub(crate) const LESS: &Constant = &Prim(Less);
pub(crate) const NOT: &Constant = &Prim(Not);
pub(crate) const ARITHMETIC: [&Constant; 3] = [PLUS, MINUS, TIMES];
pub(crate) const PRIMITIVES: [&Constant; 6] = [PLUS, MINUS, TIMES, LESS, NOT, &Prim(Suc)];

/// How many arguments take a function of type `ty` to `goal`.
#[inline]
pub(crate) fn arity_to(mut ty: Ty, goal: Ty) -> Option<usize> {
    let mut arity = 0;
    while !std::ptr::eq(ty, goal) && ty != goal {
        let Fun(_, result) = ty else { return None };
        (ty, arity) = (result, arity + 1);
    }
    Some(arity)
}

/// What is left of a type after all its arguments.
pub(crate) fn final_result(ty: Ty) -> Ty {
    if let Fun(_, result) = ty { final_result(result) } else { ty }
}

impl<'a> Choices<'a, '_, '_> {
    pub(crate) fn fun(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        self.arena.alloc(Fun(a, b))
    }

    pub(crate) fn code(&self, t: Ty<'a>) -> Ty<'a> {
        self.arena.alloc(Code(t))
    }

    pub(crate) fn any_object_type(&mut self, depth: usize) -> Ty<'a> {
        if depth > 0 && self.chance(35) {
            return self
                .arena
                .alloc(Fun(self.any_object_type(depth - 1), self.any_object_type(depth - 1)));
        }
        self.pick(&BASES)
    }

    pub(crate) fn any_type(&mut self, depth: usize) -> Ty<'a> {
        match self.weighted(&[3, 3, 2, 3, 3 * depth.min(1)]) {
            0 => self.pick(&BASES),
            1 => &Star,
            2 => &CodeStar,
            3 => self.arena.alloc(Code(self.any_object_type(depth))),
            _ => self.arena.alloc(Fun(self.any_type(depth - 1), self.any_type(depth - 1))),
        }
    }

    /// A less precise type: each part is forgotten `percent` times in a hundred.
    pub(crate) fn blur(&mut self, ty: Ty<'a>, percent: usize) -> Ty<'a> {
        match ty {
            _ if percent == 0 => ty,
            Code(_) if self.chance(percent) => self.pick(&[&Star, &CodeStar]),
            Fun(..) if self.chance(percent * 2 / 3) => &Star,
            Fun(a, b) => self.arena.alloc(Fun(self.blur(a, percent), self.blur(b, percent))),
            Base(_) | CodeStar if self.chance(percent) => &Star,
            _ => ty,
        }
    }

    /// A type that differs from `ty` in one place, which is often deep inside it.
    pub(crate) fn near(&mut self, ty: Ty<'a>, object: bool) -> Ty<'a> {
        let deep = self.chance(80);
        match ty {
            Fun(a, b) if deep => match self.chance(50) {
                true => self.arena.alloc(Fun(self.near(a, object), b)),
                false => self.arena.alloc(Fun(a, self.near(b, object))),
            },
            Code(t) if deep => self.arena.alloc(Code(self.near(t, true))),
            // Nat and Int are the two that an implementation is likeliest to confuse.
            Base(_) if deep && ty == Type::INT => {
                self.pick(&[Type::NAT, Type::BOOL, Type::NAT, Type::UNIT])
            }
            Base(_) if deep && ty == Type::BOOL => self.pick(&[Type::INT, Type::UNIT, Type::NAT]),
            Base(_) if deep => self.pick(&[Type::INT, Type::INT, Type::BOOL]),
            Fun(a, b) if a != b && self.chance(40) => self.fun(b, a),
            Fun(..) if !object && ty.is_object() && self.chance(40) => self.code(ty),
            Fun(_, b) => b,
            Code(t) if self.chance(70) => t,
            Base(_) if !object && self.chance(60) => self.code(ty),
            _ => self.fun(ty, ty),
        }
    }

    /// The most precise type that is less precise than both.
    pub(crate) fn shared(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        match (a, b) {
            _ if a == b => a,
            (Fun(a1, a2), Fun(b1, b2)) => self.fun(self.shared(a1, b1), self.shared(a2, b2)),
            (Code(_) | CodeStar, Code(_) | CodeStar) => &CodeStar,
            _ => &Star,
        }
    }
}
