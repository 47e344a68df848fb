//! Fixnums, and big integers behind them.

use crate::bugs::Bug::{self, *};
use metagtlc::spec::Primitive::{self, Add, Mul, Sub};
use num_bigint::BigInt;
use std::rc::Rc;

#[derive(Clone)]
pub enum Number {
    Fix(i64),
    Big(Rc<BigInt>),
}
use Number::{Big, Fix};

impl Number {
    pub fn new(n: BigInt) -> Self {
        i64::try_from(&n).map_or_else(|_| Big(Rc::new(n)), Fix)
    }

    pub fn big(&self) -> BigInt {
        match self {
            Fix(n) => (*n).into(),
            Big(n) => (**n).clone(),
        }
    }
}

pub fn arithmetic(bug: Bug, p: Primitive, m: &Number, n: &Number, calls: u64) -> Number {
    match (bug, p, m, n) {
        (Fixnum62, Add, Fix(m), Fix(n)) if (m << 2 >> 2, n << 2 >> 2) == (*m, *n) => {
            return Fix((m + n) << 2 >> 2);
        }
        (NegateMin, Sub, Fix(0), Fix(n)) | (ProductMin, Mul, Fix(-1), Fix(n)) => {
            return Fix(n.wrapping_neg());
        }
        (HotOverflow, Mul, Fix(m), Fix(n)) if calls > 64 => return Fix(m.wrapping_mul(*n)),
        _ => {}
    }
    let result = match p {
        Add => m.big() + n.big(),
        Sub => m.big() - n.big(),
        _ => m.big() * n.big(),
    };
    match (bug, m, n) {
        (Unnormalized, Big(_), Big(_)) => Big(Rc::new(result)),
        (Limbs, ..) if p == Mul && result.bits() > 1024 => {
            Number::new(result.magnitude().clone().into())
        }
        _ => Number::new(result),
    }
}

pub fn less(bug: Bug, m: &Number, n: &Number) -> bool {
    match (m, n) {
        (Fix(m), Fix(n)) if bug == CompareDouble => (*m as f64) < *n as f64,
        (Fix(m), Fix(n)) => m < n,
        (Big(m), Fix(_)) => **m < BigInt::ZERO,
        (Fix(_), Big(n)) => **n >= BigInt::ZERO,
        (Big(m), Big(n)) => m < n,
    }
}
