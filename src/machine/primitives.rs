//! Calls of constants. Integers stay in a machine word for as long as they fit.

use super::heap::Instruction::{Lambda, Variable};
use super::heap::{Cell, NIL, Raw};
use super::run::{Machine, Next, Stop};
use crate::builtins::{self, Effect, Literal};
use crate::spec::Primitive::{Add, Less, Mul, Not, Sub, Suc};
use crate::spec::{Constant, Limit, Type};

/// Fuel counts a call on huge integers as one, so a loop that doubles one needs its own bound.
const ARITHMETIC: u64 = 1 << 36;
const MISUSED: &str = "a built-in function got an argument of the wrong type";

fn truth<'a>(b: bool) -> Raw<'a> {
    Raw::Source(if b { &Constant::Bool(true) } else { &Constant::Bool(false) })
}

impl<'a> Machine<'a> {
    pub(super) fn primitive(&mut self, function: Raw<'a>, argument: Raw<'a>) -> Next<'a, Raw<'a>> {
        let boxed = if let Raw::Boxed(cell) = function { Some(&self.heap[cell]) } else { None };
        let (k, first) = match (function, boxed) {
            (Raw::Source(k), _) if matches!(k.ty(), Type::Fun(..)) => (k, None),
            (_, Some(&Cell::Partial(k, first))) => (k, Some(first)),
            _ => return Err(Stop::Stuck("a value that is not a function was called").into()),
        };
        let binary = match k {
            Constant::Prim(p) => p.is_binary(),
            Constant::Added(added) => builtins::is_binary(added),
            _ => false,
        };
        let quick = match (k, first, argument) {
            (_, None, _) if binary => Some(Raw::Boxed(self.heap.alloc(Cell::Partial(k, argument)))),
            (Constant::Prim(p), Some(Raw::Int(m)), Raw::Int(n)) => match p {
                Add => m.checked_add(n).map(Raw::Int),
                Sub => m.checked_sub(n).map(Raw::Int),
                Mul => m.checked_mul(n).map(Raw::Int),
                _ => Some(truth(m < n)),
            },
            (Constant::Prim(Suc), _, Raw::Nat(n)) => n.checked_add(1).map(Raw::Nat),
            (Constant::Prim(Not), _, Raw::Source(Constant::Bool(b))) => Some(truth(!b)),
            _ => None,
        };
        quick.map_or_else(|| self.general(k, first, argument), Ok)
    }

    #[inline(never)]
    fn general(
        &mut self,
        k: &'a Constant<'a>,
        first: Option<Raw<'a>>,
        last: Raw<'a>,
    ) -> Next<'a, Raw<'a>> {
        use Literal::{Bool, Int, Nat};
        let both = [first.map_or(Literal::Other, |raw| self.literal(raw)), self.literal(last)];
        let effect = match (k, &both[usize::from(first.is_none())..]) {
            (Constant::Prim(Add), [Int(m), Int(n)]) => Effect::Value(Int(m + n)),
            (Constant::Prim(Sub), [Int(m), Int(n)]) => Effect::Value(Int(m - n)),
            (Constant::Prim(Mul), [Int(m), Int(n)]) => Effect::Value(Int(m * n)),
            (Constant::Prim(Less), [Int(m), Int(n)]) => Effect::Value(Bool(m < n)),
            (Constant::Prim(Suc), [Nat(n)]) => Effect::Value(Nat(n + 1)),
            (Constant::Added(added), arguments) => match builtins::apply(added, arguments) {
                Some(Effect::Fail(cause)) => {
                    return Err(Stop::Failure(builtins::label(added), cause).into());
                }
                effect => effect.ok_or(Stop::Stuck(MISUSED))?,
            },
            _ => return Err(Stop::Stuck(MISUSED).into()),
        };
        Ok(match effect {
            Effect::Value(literal) => self.raw(literal)?,
            Effect::Quote(literal) => {
                let raw = self.raw(literal)?;
                Raw::Code(self.heap.alloc(Cell::Constant(raw)), std::ptr::from_ref(k).addr())
            }
            Effect::Choose(true) => Raw::Closure(NIL, &Lambda(&Variable(1))),
            Effect::Choose(false) | Effect::Fail(_) => Raw::Closure(NIL, &Lambda(&Variable(0))),
        })
    }

    pub(super) fn literal(&self, raw: Raw<'a>) -> Literal<'a> {
        match raw {
            Raw::Int(n) => Literal::Int(n.into()),
            Raw::Nat(n) => Literal::Nat(n.into()),
            Raw::Source(k) => Literal::of(k),
            Raw::Boxed(cell) => match &self.heap[cell] {
                Cell::Literal(literal) => Literal::clone(literal),
                _ => Literal::Other,
            },
            Raw::Closure(..) | Raw::Code(..) => Literal::Other,
        }
    }

    fn raw(&mut self, literal: Literal<'static>) -> Next<'a, Raw<'a>> {
        if let Literal::Int(n) | Literal::Nat(n) = &literal {
            self.bits_computed += n.bits();
        }
        let small = match &literal {
            _ if self.bits_computed > ARITHMETIC => {
                return Err(Stop::Limit(Limit::Arithmetic(ARITHMETIC)).into());
            }
            Literal::Int(n) | Literal::Nat(n) if n.bits() > self.limits.bits => {
                return Err(Stop::Limit(Limit::Bits(self.limits.bits)).into());
            }
            Literal::Int(n) => i64::try_from(n).ok().map(Raw::Int),
            Literal::Nat(n) => i64::try_from(n).ok().map(Raw::Nat),
            Literal::Bool(b) => Some(truth(*b)),
            Literal::Text(_) | Literal::Other => None,
        };
        Ok(small.unwrap_or_else(|| Raw::Boxed(self.heap.alloc(Cell::Literal(literal.into())))))
    }
}
