//! Folding, eta reduction and the removal of dead bindings.

use crate::bugs::Bug::{self, *};
use crate::ir::{Expr, Site, Term, binary, lambda, uncast};
use metagtlc::spec::Constant::{Int, Prim};
use metagtlc::spec::Primitive::{Add, Less, Mul, Not, Sub};
use metagtlc::spec::{Arena, Integer, Type};
use std::rc::Rc;

pub fn optimize<'a>(bug: Bug, arena: &'a Arena, term: &Term<'a>, in_code: bool) -> Term<'a> {
    let crosses = matches!(**term, Expr::Quote(..) | Expr::Splice(_));
    let term = term.map(|part| optimize(bug, arena, part, in_code != crosses));
    let may_rewrite = !in_code || bug == CseCode;
    if let Some(wrong) = may_rewrite.then(|| crate::passes::rewrite(bug, arena, &term)).flatten() {
        return wrong;
    }
    let may_fold = !in_code || bug == FoldCode;
    let simpler = may_fold.then(|| fold(bug, arena, &term)).flatten();
    simpler.or_else(|| (!in_code).then(|| simplify(bug, &term))?).unwrap_or(term)
}

fn literal(term: &Expr) -> Option<i64> {
    if let Expr::Const(Int(n)) = term { n.to_i64() } else { None }
}

fn fold<'a>(bug: Bug, arena: &'a Arena, term: &Term<'a>) -> Option<Term<'a>> {
    let number = |n| Rc::new(Expr::Const(arena.alloc(Int(Integer::small(n)))));
    let (p, left, right) = binary(term)?;
    match (p, literal(left), literal(right)) {
        (Add, Some(m), Some(n)) => m.checked_add(n).map(number),
        (Mul, Some(m), Some(n)) if bug == FoldWraps => Some(number(m.wrapping_mul(n))),
        (Mul, Some(m), Some(n)) => m.checked_mul(n).map(number),
        (Mul, Some(0), _) if bug == FoldZero => Some(number(0)),
        (Add, _, Some(0)) => Some(if bug == FoldUnit { uncast(left) } else { left }.clone()),
        (Sub, ..) if bug == FoldSelf => {
            matches!((&**uncast(left), &**uncast(right)), (Expr::Var(x), Expr::Var(y)) if x == y)
                .then(|| number(0))
        }
        _ => None,
    }
}

fn uses(term: &Expr, level: usize) -> bool {
    term.captured().contains(&level)
}

fn simplify<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let is_not = |term: &Expr| matches!(term, Expr::Const(Prim(Not)));
    match &**term {
        Expr::App(l, m, _) if is_not(l) => match &**m {
            Expr::App(l, m, _) if is_not(l) => {
                Some(if bug == FoldNot { uncast(m) } else { m }.clone())
            }
            _ if bug == FoldLess
                && let Some((Less, a, b)) = binary(m) =>
            {
                let Expr::App(partial, ..) = &**m else { return None };
                let turned = partial.map(|it| if Rc::ptr_eq(it, a) { b } else { it }.clone());
                Some(Rc::new(Expr::App(turned, a.clone(), Site::default())))
            }
            _ => None,
        },
        Expr::App(l, m, _) => {
            let Expr::Lam(level, _, body, _) = &**l else { return None };
            let is_dead = match (bug, &**m) {
                (_, Expr::Const(_) | Expr::Var(_) | Expr::Lam(..)) => true,
                (DropUnused, Expr::App(..)) | (DropQuote, Expr::Quote(..)) => true,
                (DropCast, Expr::Cast(m, ..)) => matches!(**m, Expr::Var(_)),
                _ => false,
            };
            match &**body {
                _ if is_dead && !uses(body, *level) => Some(body.clone()),
                Expr::Lam(inner, _, x, _)
                    if bug == Inline && matches!(**x, Expr::Var(x) if x == *level) =>
                {
                    Some(lambda(*inner, m.clone()))
                }
                _ => None,
            }
        }
        Expr::Lam(level, _, body, _) if bug == Eta => match &**body {
            Expr::App(f, x, _)
                if matches!(**uncast(x), Expr::Var(x) if x == *level) && !uses(f, *level) =>
            {
                matches!(**f, Expr::Var(_) | Expr::Const(_)).then(|| f.clone())
            }
            _ => None,
        },
        Expr::Lam(level, _, body, _) if bug == EtaCall => match &**body {
            Expr::App(f, x, _) if matches!(**x, Expr::Var(x) if x == *level) => {
                (matches!(**f, Expr::App(..)) && !uses(f, *level)).then(|| f.clone())
            }
            _ => None,
        },
        Expr::Cast(m, outer, _) if bug == FoldRoundTrip && *outer.to == Type::Star => match &**m {
            Expr::App(identity, m, _) => match (&**identity, &**m) {
                (Expr::Lam(x, _, y, _), Expr::Cast(m, inner, _))
                    if matches!(**y, Expr::Var(y) if y == *x) && *inner.from == Type::Star =>
                {
                    Some(m.clone())
                }
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}
