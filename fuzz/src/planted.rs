//! Bugs behind nested conditions, to show what coverage adds to chance. In each, one rule gives a
//! wrong answer once every condition holds.

use metagtlc::spec::BaseType::{Bool, Nat, Unit};
use metagtlc::spec::Constant::{self, Int, Partial, Prim};
use metagtlc::spec::Primitive::{Add, Mul, Sub, Suc};
use metagtlc::spec::Type::{Base, Code, CodeStar, Fun, Star};
use metagtlc::spec::constants::delta;
use metagtlc::spec::figure4::{CodeTerm::*, MetaTerm::*, meta_type};
use metagtlc::spec::{Calculus, CodeTerm, Cx, Integer, Type, Variant, rules};
use std::hint::black_box;

pub const NAMES: [&str; 5] =
    ["planted-operands", "planted-natural", "planted-type", "planted-code", "planted-annotation"];

/// Each test is a branch of its own, as it would be in a real bug.
macro_rules! has_bits {
    ($n:expr, $($bit:literal)*) => { $n.to_i64().is_some_and(|n| n > 0 $(&& black_box(n >> $bit & 1 == 1))*) };
}

fn are_odd_operands<C: Calculus>(_: &Cx<C>, m: Integer, n: Integer) -> bool {
    has_bits!(m, 1 9 20) && !has_bits!(m, 15) && has_bits!(n, 2 12 27) && !has_bits!(n, 18)
}

fn is_odd_natural<C: Calculus>(_: &Cx<C>, n: Integer) -> bool {
    has_bits!(n, 0 11 23) && !has_bits!(n, 4) && has_bits!(n, 35 41 57)
}

/// A test that matches each pattern after the last, so that each is a branch.
macro_rules! nested {
    ($($name:ident($input:ident: $type:ty): $($pattern:pat = $value:expr),*;)*) => {$(
        fn $name<C: Calculus>(_: &Cx<C>, $input: $type) -> bool {
            $(let $pattern = *black_box($value) else { return false };)*
            true
        }
    )*};
}

nested! {
    is_odd_type(a: &Type): Fun(b, c) = a, Fun(d, e) = b, Base(Nat) = d, CodeStar = e, Fun(f, g) = c, Base(Unit) = f,
        Fun(h, i) = g, Star = h, Code(t) = i, Base(Bool) = t;
    is_odd_code(m: &CodeTerm): OApp(a, b) = m, OApp(c, d) = a, OConst(Prim(Sub)) = c, OApp(e, _) = d, OApp(f, g) = e,
        OConst(Prim(Mul)) = f, OApp(h, _) = g, OApp(i, _) = h, OConst(Prim(Sub)) = i, OApp(j, k) = b, OApp(l, _) = j,
        OConst(Prim(Mul)) = l, OApp(n, _) = k, OApp(o, p) = n, OConst(Prim(Add)) = o, Ann(q, _) = p, Ann(..) = q;
    is_odd_annotation(a: &Type): Code(t) = a, Fun(b, c) = t, Fun(d, e) = b, Base(Unit) = d, Fun(f, g) = e, Base(Nat) = f,
        Base(Bool) = g, Fun(h, i) = c, Base(Unit) = i, Fun(j, k) = h, Base(Bool) = j, Base(Nat) = k;
}

/// The calculus with one planted bug, or with all of them under the name `planted`.
pub fn named(name: &str) -> Option<Variant> {
    let all = [
        rules! { delta:
            if are_odd_operands(m, n);
            ------------------------------------ ["planted-operands"]
            Partial(Prim(Add), Int(m)), Int(n) => Int(m),
        },
        rules! { delta:
            if is_odd_natural(n);
            ------------------------------------ ["planted-natural"]
            Prim(Suc), Constant::Nat(n) => Constant::Nat(n),
        },
        rules! { meta_type:
            if is_odd_type(A);
            ------------------------------------ ["planted-type"]
            Γ, Lam(x, A, M) => Star,
        },
        rules! { meta_type:
            if is_odd_code(M);
            ------------------------------------ ["planted-code"]
            Γ, Quote(M) => Star,
        },
        rules! { meta_type:
            if is_odd_annotation(A);
            ------------------------------------ ["planted-annotation"]
            Γ, Lam(x, A, M) => Star,
        },
    ];
    let chosen = NAMES.into_iter().zip(all).filter(|(own, _)| name == *own || name == "planted");
    chosen.fold(None, |variant, (_, rules)| {
        Some(variant.unwrap_or_else(|| Variant::new(name)).with(rules))
    })
}
