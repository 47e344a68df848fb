//! Equality and consistency of types.

use crate::bugs::Bug::{self, *};
use metagtlc::spec::Type::{self, Code, CodeStar, Fun, Star};

pub fn equal(bug: Bug, s: &Type, t: &Type) -> bool {
    fn go(bug: Bug, s: &Type, t: &Type, (depth, left): (usize, usize), nodes: &mut usize) -> bool {
        *nodes += 1;
        match (bug, s, t) {
            (TypeDepth32, ..) if depth >= 32 => true,
            (TypeLeft6, ..) if left >= 6 => true,
            (TypeWidth100, ..) if *nodes > 100 => true,
            (_, Fun(a, b), Fun(c, d)) => {
                go(bug, a, c, (depth + 1, left + 1), nodes)
                    && go(bug, b, d, (depth + 1, left), nodes)
            }
            _ => s == t,
        }
    }
    if bug == Flattened {
        return leaves(s) == leaves(t);
    }
    go(bug, s, t, (0, 0), &mut 0)
}

pub fn leaves(ty: &Type) -> Vec<String> {
    match ty {
        Fun(a, b) => [leaves(a), leaves(b)].concat(),
        _ => vec![ty.to_string()],
    }
}

pub fn consistent(bug: Bug, a: &Type, b: &Type, depth: usize) -> bool {
    match (a, b) {
        _ if bug == TypeDepth8 && depth >= 8 => true,
        (Star, _) | (_, Star) | (CodeStar, Code(_)) | (Code(_), CodeStar) => true,
        (Fun(Star, _), Fun(..)) if bug == StarStops => true,
        (Fun(..), CodeStar) if bug == CodeStarArrow => true,
        (Code(Fun(_, s)), Code(Fun(_, t))) if bug == CodeResultOnly => s == t,
        _ if bug == UnitAsBool && a == Type::UNIT && b == Type::BOOL => true,
        (Fun(a, b), Fun(c, d)) => {
            consistent(bug, a, c, depth + 1) && consistent(bug, b, d, depth + 1)
        }
        (Code(s), Code(t)) => equal(bug, s, t),
        _ => a == b,
    }
}
