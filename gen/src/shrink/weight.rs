//! The order in which shrinking descends.

use crate::edit::annotation;
use crate::types::Ty;
use metagtlc_spec::{BaseType, Coercion, Constant, Integer, Node, Shape, Type};

/// Term nodes count first, and then types, coercions and constants.
pub(super) fn weight(term: Node) -> (usize, usize) {
    let mut detail = 0;
    term.visit(&mut |node| {
        detail += match node.shape() {
            Shape::Const(Constant::Int(n) | Constant::Nat(n)) => {
                1 + 2 * n.bits() as usize + usize::from(*n < Integer::small(0))
            }
            Shape::Const(k) => type_weight(k.ty()),
            Shape::Cast(_, c) => coercion_weight(c),
            shape => annotation(shape).map_or(0, type_weight),
        };
    });
    (term.size(), detail)
}

pub(super) fn type_weight(ty: Ty) -> usize {
    match ty {
        Type::Fun(a, b) => 4 + type_weight(a) + type_weight(b),
        Type::Code(t) => 4 + type_weight(t),
        Type::Star => 1,
        Type::Base(BaseType::Int) => 2,
        _ => 3,
    }
}

fn coercion_weight(c: &Coercion) -> usize {
    match c {
        Coercion::Arrow(c, d) | Coercion::Seq(c, d) => 1 + coercion_weight(c) + coercion_weight(d),
        _ => 1,
    }
}
