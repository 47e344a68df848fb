//! An evaluator with flat closures, proxies, and caches at its sites.

use crate::bugs::Bug::{self, *};
use crate::code::shift;
use crate::coercions;
use crate::ir::{Cast, Code, Env, Expr, Site, Ty, Value, binary};
use crate::numbers::{Number, arithmetic, less};
use crate::types::equal;
use metagtlc::spec::{BaseType, Constant, Label, Primitive, Type};
use metagtlc::wire::Outcome;
use std::cell::RefCell;
use std::rc::Rc;

const STAR: &Type = &Type::Star;

/// An error is how the run ends.
pub type Ran<T> = Result<T, Outcome<'static>>;

#[derive(Clone, Copy)]
pub struct Machine {
    pub bug: Bug,
    pub fuel: u64,
    pub frames: usize,
    pub binders: usize,
    pub serial: usize,
}

fn lookup<'a>(env: &Env<'a>, level: usize) -> Ran<Value<'a>> {
    env.iter()
        .rev()
        .find(|(at, _)| *at == level)
        .map(|(_, value)| value.clone())
        .ok_or(Outcome::Stuck)
}

impl Machine {
    /// Evaluates what is not in tail position.
    fn operand<'a>(&mut self, term: &Expr<'a>, env: &Env<'a>) -> Ran<Value<'a>> {
        self.frames += 1;
        let value = self.eval(term, env);
        self.frames -= 1;
        match value {
            Err(Outcome::Blame(_)) if self.bug == SegmentBlame && self.frames == 48 => {
                Err(Outcome::Stuck)
            }
            value => value,
        }
    }

    pub fn eval<'a>(&mut self, term: &Expr<'a>, env: &Env<'a>) -> Ran<Value<'a>> {
        stacker::maybe_grow(1 << 17, 1 << 24, || self.term(term, env))
    }

    fn term<'a>(&mut self, term: &Expr<'a>, env: &Env<'a>) -> Ran<Value<'a>> {
        if self.bug.composes()
            && let Some((inner, steps)) = coercions::around(self.bug, term)
        {
            return coercions::apply(self.bug, self.operand(inner, env)?, &steps);
        }
        Ok(match term {
            Expr::Var(level) => lookup(env, *level)?,
            Expr::Const(k) => match **k {
                Constant::Int(n) => Value::Int(Number::new(n.to_big())),
                Constant::Nat(n) => Value::Nat(Number::new(n.to_big())),
                Constant::Bool(b) => Value::Bool(b),
                Constant::Prim(p) => Value::Primitive(p),
                _ => Value::Unit,
            },
            Expr::Lam(level, captured, body, site) => {
                let source = |place: usize| match self.bug {
                    Captures8 if place >= 8 => place - 1,
                    Captures16 => place % 16,
                    Captures64 => place % 64,
                    LiftOrder if captured.len() == 3 && place > 0 => 3 - place,
                    _ => place,
                };
                let capture =
                    |(place, at): (usize, &usize)| Ok((*at, lookup(env, captured[source(place)])?));
                let flat: Env = captured.iter().enumerate().map(capture).collect::<Ran<_>>()?;
                let is_shared =
                    self.bug == ClosureShared && matches!(flat[..], [(_, Value::Int(_))]);
                let closure = Value::Closure(*level, body.clone(), Rc::new(flat));
                if is_shared { first_seen(site, closure) } else { closure }
            }
            Expr::App(l, m, site) => {
                match (self.bug, binary(term), &**l) {
                    (Swap, Some((_, _, right)), _) => _ = self.operand(right, env)?,
                    (LateCheck, _, Expr::Cast(l, ..))
                        if matches!(self.operand(l, env)?, Value::Int(_)) =>
                    {
                        _ = self.operand(m, env)?
                    }
                    _ => {}
                }
                let function = self.operand(l, env)?;
                let argument = self.operand(m, env)?;
                let function = match (self.bug, self.frames, function) {
                    (Segment32, 32, Value::Partial(p, _))
                    | (Segment64, 64, Value::Partial(p, _))
                    | (Segment1024, 1024, Value::Partial(p, _)) => {
                        Value::Partial(p, Rc::new(RefCell::new(Number::Fix(0))))
                    }
                    (.., function) => function,
                };
                site.count.update(|count| count + 1);
                self.call(function, argument, site)?
            }
            Expr::Cast(m, cast, site) => {
                let value = self.operand(m, env)?;
                let hot = match (self.bug, cast.to) {
                    (CacheCheck, Type::Base(_)) => 1,
                    (Hot8, Type::Base(_)) => 8,
                    (Hot100, Type::Base(_)) => 100,
                    (Hot10000, Type::Base(_)) => 10_000,
                    (HotCode, Type::Code(_)) => 16,
                    _ => u64::MAX,
                };
                site.count.update(|count| count + 1);
                if site.count.get() > hot { value } else { self.cast(value, *cast)? }
            }
            Expr::Quote(code, t) => Value::Code(self.build(code, env)?, t, self.binders),
            Expr::Memo(m, key, site) => {
                let key = key.map_or(Ok(Value::Unit), |level| lookup(env, level))?;
                let is_hit = match (site.seen.borrow().first(), &key) {
                    (Some(Value::Int(old)), Value::Int(new)) => old.big() == new.big(),
                    (old, _) => matches!(old, Some(Value::Unit)),
                };
                if !is_hit {
                    let value = self.operand(m, env)?;
                    site.seen.replace(vec![key, value]);
                }
                site.seen.borrow()[1].clone()
            }
            Expr::Ann(..) | Expr::Splice(_) => return Err(Outcome::Stuck),
        })
    }

    fn build<'a>(&mut self, code: &Expr<'a>, env: &Env<'a>) -> Ran<Rc<Code<'a>>> {
        Ok(Rc::new(match code {
            Expr::Const(k) => Code::Const(k),
            Expr::Var(level) => match lookup(env, *level)? {
                Value::Binder(outside) if outside < self.binders => {
                    Code::Index(self.binders - 1 - outside)
                }
                _ => return Err(Outcome::Stuck),
            },
            Expr::Lam(level, _, body, _) => {
                let env = [&env[..], &[(*level, Value::Binder(self.binders))]].concat();
                let serial = self.serial;
                self.serial += 1;
                self.binders += 1;
                let body = self.build(body, &env)?;
                self.binders -= 1;
                Code::Lam(serial, body)
            }
            Expr::App(l, m, _) => Code::App(self.build(l, env)?, self.build(m, env)?),
            Expr::Ann(m, t) => Code::Ann(self.build(m, env)?, t),
            Expr::Splice(m) => match self.operand(m, env)? {
                Value::Code(code, _, under) if under >= self.binders => return Ok(code),
                Value::Code(code, _, under) => {
                    Code::Moved(shift(self.bug, &code, self.binders - under, 0, 0))
                }
                _ => return Err(Outcome::Stuck),
            },
            _ => return Err(Outcome::Stuck),
        }))
    }

    /// What the site's cache says is being called.
    fn cached<'a>(&self, function: Value<'a>, site: &Site<'a>) -> Value<'a> {
        let is_alike = |known: &Value<'a>| match (known, &function) {
            (Value::Closure(_, m, _), Value::Closure(_, n, _)) => Rc::ptr_eq(m, n),
            (Value::Primitive(_), Value::Primitive(_)) => true,
            _ => false,
        };
        let mut seen = site.seen.borrow_mut();
        match (self.bug, &function, seen.iter().position(is_alike)) {
            (CacheCallee, Value::Closure(..), Some(0)) => return seen[0].clone(),
            (CacheUnwrap, Value::Proxy(proxy, _), _)
                if let (Value::Closure(_, m, _), Some(Value::Closure(_, n, _))) =
                    (&proxy.0, seen.first())
                    && Rc::ptr_eq(m, n) =>
            {
                return proxy.0.clone();
            }
            (HotCallee, Value::Closure(..), Some(0)) if site.count.get() > 50 => {
                return seen[0].clone();
            }
            (HotPrimitive, Value::Primitive(_), Some(0)) if site.count.get() > 20 => {
                return seen[0].clone();
            }
            (Polymorphic, Value::Closure(..), None) if seen.len() == 4 => return seen[0].clone(),
            (HotCallee | Polymorphic | CacheCallee | CacheUnwrap, Value::Closure(..), None)
            | (HotPrimitive, Value::Primitive(_), None) => seen.push(function.clone()),
            _ => {}
        }
        function
    }

    fn call<'a>(
        &mut self,
        function: Value<'a>,
        argument: Value<'a>,
        site: &Site<'a>,
    ) -> Ran<Value<'a>> {
        Ok(match (self.cached(function, site), argument) {
            (Value::Closure(level, body, flat), argument) => {
                self.fuel = self.fuel.checked_sub(1).ok_or(Outcome::Timeout)?;
                self.eval(&body, &[&flat[..], &[(level, argument)]].concat())?
            }
            (Value::Proxy(proxy, _), argument) => {
                let argument = self.cast(argument, proxy.1)?;
                let result = self.call(proxy.0.clone(), argument, site)?;
                self.cast(result, proxy.2)?
            }
            (Value::Wrapped(function, before, after), argument) => {
                if self.bug == ResultFirst
                    && coercions::failure(&before).is_some()
                    && let Some(label) = coercions::failure(&after)
                {
                    return Err(Outcome::Blame(Label(label)));
                }
                let argument = coercions::apply(self.bug, argument, &before)?;
                let result = self.call((*function).clone(), argument, site)?;
                coercions::apply(self.bug, result, &after)?
            }
            (Value::Primitive(Primitive::Not), Value::Bool(b)) => Value::Bool(!b),
            (Value::Primitive(Primitive::Suc), Value::Nat(Number::Fix(0xffff_ffff)))
                if self.bug == SucWord =>
            {
                Value::Nat(Number::Fix(0))
            }
            (Value::Primitive(Primitive::Suc), Value::Nat(n)) => {
                Value::Nat(Number::new(n.big() + 1))
            }
            (Value::Primitive(p), Value::Int(m)) => {
                let partial = Value::Partial(p, Rc::new(RefCell::new(m.clone())));
                match (self.bug == PartialShared).then(|| first_seen(site, partial.clone())) {
                    Some(Value::Partial(_, cell)) => {
                        cell.replace(m);
                        Value::Partial(p, cell)
                    }
                    _ => partial,
                }
            }
            (Value::Partial(Primitive::Less, m), Value::Int(n)) => {
                Value::Bool(less(self.bug, &m.borrow(), &n))
            }
            (Value::Partial(p, m), Value::Int(n)) => {
                match arithmetic(self.bug, p, &m.borrow(), &n, site.count.get()) {
                    Number::Big(n) if n.bits() > 1 << 20 => return Err(Outcome::Timeout),
                    n => Value::Int(n),
                }
            }
            _ => return Err(Outcome::Stuck),
        })
    }

    fn cast<'a>(&self, value: Value<'a>, Cast { from, to, label }: Cast<'a>) -> Ran<Value<'a>> {
        if !fits(self.bug, &value, to) {
            return Err(Outcome::Blame(Label(label)));
        }
        let sides = |a: Ty<'a>| if let Type::Fun(a, b) = *a { (a, b) } else { (STAR, STAR) };
        let ((a, b), (c, d)) = (sides(from), sides(to));
        if !is_function(&value) || (a, b) == (c, d) {
            return Ok(value);
        }
        let mut argument = Cast { from: c, to: a, label };
        let mut result = Cast { from: b, to: d, label };
        let height = if let Value::Proxy(_, height) = value { height } else { 0 };
        match (self.bug, &value) {
            (Proxies4, _) if height >= 4 => argument.to = c,
            (Proxies16, _) if height >= 16 => result.to = b,
            (Proxies64, _) if height >= 64 => return Ok(value),
            (ProxyCancels, Value::Proxy(inner, _)) if (inner.1.to, inner.2.from) == (c, d) => {
                return Ok(inner.0.clone());
            }
            (ProxyLabel, Value::Proxy(inner, 2..)) => {
                if let Value::Proxy(same, height) = &inner.0
                    && (same.1.from, same.1.to, same.2.from, same.2.to) == (c, a, b, d)
                {
                    return Ok(Value::Proxy(Rc::new((same.0.clone(), argument, result)), *height));
                }
            }
            _ => {}
        }
        Ok(Value::Proxy(Rc::new((value, argument, result)), height + 1))
    }
}

fn is_function(value: &Value) -> bool {
    use Value::{Closure, Partial, Primitive, Proxy, Wrapped};
    matches!(value, Primitive(_) | Partial(..) | Closure(..) | Proxy(..) | Wrapped(..))
}

/// Whether a value passes the check for a type.
pub fn fits(bug: Bug, value: &Value, to: &Type) -> bool {
    match (to, value) {
        (Type::Star, _) | (Type::CodeStar, Value::Code(..)) => true,
        (Type::Fun(..), _) => is_function(value),
        (Type::Code(t), Value::Code(_, s, _)) => equal(bug, s, t),
        (Type::Base(base), _) => matches!(
            (base, value),
            (BaseType::Int, Value::Int(_))
                | (BaseType::Nat, Value::Nat(_))
                | (BaseType::Bool, Value::Bool(_))
                | (BaseType::Unit, Value::Unit)
        ),
        _ => false,
    }
}

fn first_seen<'a>(site: &Site<'a>, value: Value<'a>) -> Value<'a> {
    let mut seen = site.seen.borrow_mut();
    if seen.is_empty() {
        seen.push(value);
    }
    seen[0].clone()
}
