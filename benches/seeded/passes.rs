//! Inlining, common subexpressions, hoisting, static values and reassociation, each with its bugs.

use crate::bugs::Bug::{self, *};
use crate::ir::{Expr, Site, Term, binary, lambda, uncast};
use metagtlc::spec::Constant::{Int, Prim};
use metagtlc::spec::Primitive::{self, Add, Mul, Sub};
use metagtlc::spec::{Arena, Integer, Type};
use std::rc::Rc;

/// One wrong rewrite of a term whose parts have been rewritten.
pub fn rewrite<'a>(bug: Bug, arena: &'a Arena, term: &Term<'a>) -> Option<Term<'a>> {
    inline(bug, term)
        .or_else(|| share(bug, term))
        .or_else(|| pool(bug, term))
        .or_else(|| tail_call(bug, term))
        .or_else(|| hoist(bug, term))
        .or_else(|| remember(bug, term))
        .or_else(|| regroup(bug, arena, term))
}

fn call<'a>(function: Term<'a>, argument: Term<'a>) -> Term<'a> {
    Rc::new(Expr::App(function, argument, Site::default()))
}

/// The subterms that run whenever the term does, or with `under_lambda` all of them.
fn subterms<'a>(term: &Term<'a>, under_lambda: bool) -> Vec<Term<'a>> {
    let inner = match &**term {
        Expr::Lam(..) if !under_lambda => Vec::new(),
        _ => term.parts().into_iter().flat_map(|part| subterms(part, under_lambda)).collect(),
    };
    [vec![term.clone()], inner].concat()
}

fn is_variable(term: &Expr, level: usize) -> bool {
    matches!(term, Expr::Var(own) if *own == level)
}

fn substitute<'a>(term: &Term<'a>, level: usize, new: &Term<'a>, in_quotes: bool) -> Term<'a> {
    match &**term {
        Expr::Var(own) if *own == level => new.clone(),
        Expr::Lam(own, ..) if *own <= level => term.clone(),
        Expr::Quote(..) if !in_quotes => term.clone(),
        _ => term.map(|part| substitute(part, level, new, in_quotes)),
    }
}

fn inline<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let Expr::App(function, bound, _) = &**term else { return None };
    let Expr::Lam(level, _, body, _) = &**function else { return None };
    let uses = |under_lambda| {
        subterms(body, under_lambda).iter().filter(|it| is_variable(it, *level)).count()
    };
    let is_cast = matches!(**bound, Expr::Cast(..));
    let new = match (bug, &**uncast(bound)) {
        (InlineDelays, _) if is_cast && (uses(true), uses(false)) == (1, 0) => bound,
        (InlineReorders, _) if is_cast && (uses(true), uses(false)) == (1, 1) => bound,
        (InlineProxy, Expr::Lam(..)) if is_cast && uses(true) == 2 => uncast(bound),
        (CopyCast, Expr::Var(_)) if is_cast && uses(true) > 1 => uncast(bound),
        (CopyQuote, Expr::Var(_)) if !is_cast => bound,
        (InlineQuote, Expr::Quote(..)) | (InlineCall, Expr::App(..))
            if !is_cast && (uses(true), uses(false)) == (1, 0) =>
        {
            bound
        }
        (CopyRoundTrip, Expr::Var(_)) if is_cast && uses(true) == 1 => {
            let is_alias =
                |it: &Term| matches!(**it, Expr::Cast(ref m, ..) if is_variable(m, *level));
            let Expr::App(inner, alias, _) = &**body else { return None };
            let is_let = matches!(**inner, Expr::Lam(..)) && is_alias(alias);
            return is_let.then(|| call(inner.clone(), uncast(bound).clone()));
        }
        (SwapBindings, _) => {
            let Expr::App(inner, second, _) = &**body else { return None };
            let is_free = matches!(**inner, Expr::Lam(..)) && !second.captured().contains(level);
            return is_free.then(|| call(lambda(*level, term.clone()), second.clone()));
        }
        (TailCast, Expr::App(..)) if is_variable(body, *level) && *level > 1 => uncast(bound),
        _ => return None,
    };
    Some(substitute(body, *level, new, bug != CopyQuote))
}

/// Whether a pass with this bug takes two terms for one.
fn alike(bug: Bug, one: &Term, other: &Term) -> bool {
    match (bug, &**one, &**other) {
        (CseVariable, Expr::Var(_), Expr::Var(_)) => true,
        (_, Expr::Var(x), Expr::Var(y)) => x == y,
        (CseLiteral, Expr::Const(Int(m)), Expr::Const(Int(n))) => {
            m.to_big() >> 1 == n.to_big() >> 1
        }
        (CseOperator, Expr::Const(Prim(_)), Expr::Const(Prim(_))) => true,
        (_, Expr::Const(k), Expr::Const(l)) => k == l,
        (CseCommutes, ..) if let Some(((p, a, b), (q, c, d))) = binary(one).zip(binary(other)) => {
            p == q && alike(bug, a, d) && alike(bug, b, c)
        }
        (CseScope, Expr::App(l, ..), Expr::App(m, ..)) if matches!(**l, Expr::Lam(..)) => {
            alike(bug, l, m) && l.size() > 3
        }
        (CseArgument, Expr::App(l, a, _), Expr::App(m, b, _))
            if matches!((&**l, &**a, &**b), (Expr::Var(_), Expr::Var(_), Expr::Var(_))) =>
        {
            alike(bug, l, m)
        }
        (CseCode, Expr::Quote(a, _), Expr::Quote(b, _)) if a.size() > 4 => {
            a.size() == b.size() && one.captured() == other.captured()
        }
        (_, Expr::Cast(a, c, _), Expr::Cast(b, d, _)) => {
            (c.to == d.to || bug == CseCast) && alike(bug, a, b)
        }
        (_, Expr::App(l, a, _), Expr::App(m, b, _)) => alike(bug, l, m) && alike(bug, a, b),
        (_, Expr::Lam(x, _, a, _), Expr::Lam(y, _, b, _)) => x == y && alike(bug, a, b),
        _ => false,
    }
}

/// Whether two terms agree as far down as a hash would look.
fn agree(one: &Term, other: &Term, depth: usize) -> bool {
    match (&**one, &**other) {
        _ if depth == 0 => true,
        (Expr::App(l, a, _), Expr::App(m, b, _)) => {
            agree(l, m, depth - 1) && agree(a, b, depth - 1)
        }
        (Expr::Lam(_, _, a, _), Expr::Lam(_, _, b, _)) => agree(a, b, depth - 1),
        _ => alike(Sound, one, other),
    }
}

/// A function that is written twice, but for a detail, is made once.
fn pool<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let is_pooled = |it: &Term| match (bug, &**it) {
        (CseLabel, Expr::Cast(m, cast, _)) => {
            matches!((&**m, cast.to), (Expr::Var(_), Type::Fun(..)))
        }
        (CseVariable, Expr::Lam(_, captured, ..)) => captured.is_empty(),
        _ => false,
    };
    let Expr::App(function, argument, _) = &**term else { return None };
    (matches!(bug, CseLabel | CseVariable) && term.size() < 200).then_some(())?;
    let (earlier, later) = (subterms(function, false), subterms(argument, false));
    later.iter().filter(|it| is_pooled(it)).find_map(|old| {
        let new = earlier.iter().find(|it| is_pooled(it) && alike(bug, it, old))?;
        Some(call(function.clone(), replaced(argument, old, new)))
    })
}

/// A term in the argument of a call is replaced by one like it in the function.
fn share<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let is_wrong = matches!(
        bug,
        CseLiteral
            | CseOperator
            | CseCommutes
            | CseScope
            | CseArgument
            | CseCode
            | CseCast
            | CseShallow
    );
    let Expr::App(function, argument, _) = &**term else { return None };
    if !is_wrong || term.size() > 200 {
        return None;
    }
    let is_worth_it = |it: &Term| {
        matches!(**it, Expr::App(..) | Expr::Cast(..) | Expr::Quote(..))
            && !it.captured().is_empty()
    };
    let (mut earlier, later) = (subterms(function, false), uncast(argument));
    earlier.retain(is_worth_it);
    let later = if let Expr::Splice(inner) = &**later {
        inner
    } else if bug == CseCast {
        argument
    } else {
        later
    };
    let is_same =
        |it: &Term| if bug == CseShallow { agree(it, later, 4) } else { alike(bug, it, later) };
    let same = earlier.into_iter().find(is_same)?;
    Some(call(function.clone(), replaced(argument, later, &same)))
}

fn replaced<'a>(term: &Term<'a>, old: &Term<'a>, new: &Term<'a>) -> Term<'a> {
    if Rc::ptr_eq(term, old) { new.clone() } else { term.map(|part| replaced(part, old, new)) }
}

/// A function that ends in a call of two arguments puts them where its own were.
fn tail_call<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let Expr::Lam(first, _, body, _) = &**term else { return None };
    let Expr::Lam(second, _, inner, _) = &**body else { return None };
    let Expr::App(partial, b, _) = &**inner else { return None };
    let Expr::App(f, a, _) = &**partial else { return None };
    let seen = match (bug, &**uncast(f)) {
        (TailArguments, Expr::Var(_))
            if is_variable(uncast(a), *second) && is_variable(uncast(b), *first) =>
        {
            a.clone()
        }
        (TailOverwrite, Expr::Var(_)) if binary(a).is_some() => substitute(b, *first, a, true),
        _ => return None,
    };
    Some(lambda(*first, lambda(*second, call(partial.clone(), seen))))
}

/// What does not mention the parameter of a function runs when the function is made.
fn hoist<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let Expr::Lam(level, _, body, _) = &**term else { return None };
    let is_invariant = |it: &Term| it.captured().last().is_some_and(|last| last < level);
    let is_hoisted = |it: &Term| match (bug, &**it) {
        (HoistCast, Expr::Cast(m, cast, _)) => {
            matches!(**m, Expr::Var(_)) && matches!(cast.to, Type::Base(_))
        }
        (HoistCallee, Expr::Cast(m, cast, _)) => {
            matches!((&**m, cast.from, cast.to), (Expr::Var(_), Type::Star, Type::Fun(..)))
        }
        (HoistCall, Expr::App(f, ..)) => matches!(**uncast(f), Expr::Var(_)),
        (HoistQuote, Expr::Quote(..)) => true,
        (HoistOperation, _) => binary(it).is_some(),
        _ => false,
    };
    let is_wrong = matches!(bug, HoistCast | HoistCallee | HoistCall | HoistQuote | HoistOperation)
        && term.size() < 200;
    let hoisted = is_wrong
        .then(|| subterms(body, false))?
        .into_iter()
        .find(|it| is_hoisted(it) && is_invariant(it))?;
    Some(call(lambda(*level, term.clone()), hoisted))
}

/// A term is computed once, or once for each value of one variable.
fn remember<'a>(bug: Bug, term: &Term<'a>) -> Option<Term<'a>> {
    let has = |body: &Term<'a>, test: &dyn Fn(&Expr) -> bool| {
        subterms(body, true).iter().any(|it| test(it))
    };
    let key = match (bug, &**term) {
        (StaticCaller, Expr::Lam(_, captured, body, _))
            if captured.len() == 1
                && has(
                    body,
                    &|it| matches!(it, Expr::App(f, ..) if is_variable(f, captured[0])),
                ) =>
        {
            None
        }
        (StaticMaker, Expr::Lam(_, captured, body, _))
            if captured.len() == 1 && matches!(**body, Expr::Quote(..)) =>
        {
            None
        }
        (StaticOuter, Expr::Lam(_, captured, body, _))
            if captured.len() == 1 && matches!(**body, Expr::Lam(..)) =>
        {
            None
        }
        (StaticSplice, Expr::Quote(code, _)) => {
            return Some(term.map(|_| static_splices(code)));
        }
        (StaticQuote, Expr::Quote(code, _)) if !has(code, &|it| matches!(it, Expr::Splice(_))) => {
            None
        }
        (StaticPartial, Expr::App(f, a, _))
            if matches!((&**f, &**a), (Expr::Const(Prim(Mul)), Expr::Var(_))) =>
        {
            None
        }
        (CacheProxy, Expr::Cast(m, cast, _))
            if matches!(
                (&**m, cast.from, cast.to),
                (Expr::Var(_), Type::Fun(..), Type::Fun(..))
            ) =>
        {
            None
        }
        (CacheClosure, Expr::Lam(_, captured, ..)) if captured.len() == 2 => Some(captured[0]),
        (CacheResult, Expr::App(f, a, _)) if let (Expr::Var(_), Expr::Var(a)) = (&**f, &**a) => {
            Some(*a)
        }
        (CacheOperand, _)
            if let Some((Sub, a, b)) = binary(term)
                && let (Expr::Var(a), Expr::Var(_)) = (&**a, &**b) =>
        {
            Some(*a)
        }
        _ => return None,
    };
    Some(Rc::new(Expr::Memo(term.clone(), key, Site::default())))
}

fn static_splices<'a>(code: &Term<'a>) -> Term<'a> {
    match &**code {
        Expr::Splice(m) => match &**uncast(m) {
            Expr::App(f, a, _) if matches!((&**f, &**a), (Expr::Var(_), Expr::Var(_))) => {
                code.map(|m| Rc::new(Expr::Memo(m.clone(), None, Site::default())))
            }
            _ => code.clone(),
        },
        _ => code.map(static_splices),
    }
}

/// Two operations with a literal each are folded into one, or turned around.
fn regroup<'a>(bug: Bug, arena: &'a Arena, term: &Term<'a>) -> Option<Term<'a>> {
    let small = |term: &Term| {
        if let Expr::Const(Int(n)) = **term {
            n.to_i64().filter(|n| n.unsigned_abs() < 1 << 20)
        } else {
            None
        }
    };
    let number = |n| Rc::new(Expr::Const(arena.alloc(Int(Integer::small(n)))));
    let op = |p: Primitive, a, b| call(call(Rc::new(Expr::Const(arena.alloc(Prim(p)))), a), b);
    let (outer, left, right) = binary(term)?;
    let is_plain = |it: &Term| matches!(**it, Expr::Var(_));
    match (bug, outer, binary(left), binary(right)) {
        (RegroupVariables, Sub, Some((Sub, x, y)), _)
            if [x, y, right].into_iter().all(is_plain) =>
        {
            return Some(op(Sub, x.clone(), op(Sub, y.clone(), right.clone())));
        }
        (RegroupFactor, Sub, Some((Mul, a, x)), Some((Mul, b, y)))
            if is_plain(x) && alike(bug, x, y) =>
        {
            return Some(op(Mul, op(Sub, b.clone(), a.clone()), x.clone()));
        }
        (FoldNegation, Sub, _, Some((Sub, ..))) if small(left) == Some(0) => {
            return Some(right.clone());
        }
        _ => {}
    }
    let (inner, b, is_inner_left) = match (small(left), small(right)) {
        (None, Some(b)) => (left, b, true),
        (Some(b), None) => (right, b, false),
        _ => return None,
    };
    let (p, first, second) = binary(inner)?;
    let (x, a, is_x_left) = match (small(first), small(second)) {
        (None, Some(a)) => (first.clone(), a, true),
        (Some(a), None) => (second.clone(), a, false),
        _ => return None,
    };
    Some(match (bug, p, is_x_left, outer, is_inner_left) {
        (RegroupMinus, Sub, true, Sub, true) => op(Sub, x, number(a - b)),
        (RegroupNegated, Sub, false, Sub, false) => op(Sub, number(b - a), x),
        (RegroupMixed, Sub, false, Add, true) => op(Add, x, number(b - a)),
        (Distribute, Add, true, Mul, true) => op(Add, op(Mul, x, number(b)), number(a)),
        (RegroupSigns, Mul, _, Mul, _) if a < 0 && b < 0 => op(Mul, x, number(-a * b)),
        _ => return None,
    })
}
