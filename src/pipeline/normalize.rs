//! Object functions and annotations reduced away, since SQL has neither.
//!
//! It evaluates with environments and reads the value back, so no variable can be captured.

use super::query::{Code, as_from, operator};
use crate::spec::CcCode::{Ann, OApp, OConst, OLam, OVar, Splice};
use crate::spec::{Arena, Limit, Limits, Name};
use crate::text::diagnostic::{Diagnostic, Result};

const MOST_STEPS: usize = 10_000_000;

#[derive(Clone, Copy)]
enum Value<'a> {
    /// A constant or a column.
    Atom(Code<'a>),
    Closure(Env<'a>, Name<'a>, Code<'a>),
    Apply(&'a Value<'a>, &'a Value<'a>),
}

#[derive(Clone, Copy)]
struct Env<'a>(Option<&'a (Name<'a>, &'a Value<'a>, Env<'a>)>);

/// The normal form of closed, well-typed code whose type is no function.
pub(super) fn normal_form<'a>(
    arena: &'a Arena,
    code: Code<'a>,
    limits: &Limits,
) -> Result<'a, Code<'a>> {
    let mut normalizer = Normalizer { arena, limits: *limits, steps: 0, size: 0 };
    let value = normalizer.evaluate(code, Env(None), 0)?;
    let normal = normalizer.read_back(value, 0)?;
    limits.measure(normal.into())?;
    Ok(normal)
}

struct Normalizer<'a> {
    arena: &'a Arena,
    limits: Limits,
    steps: usize,
    size: usize,
}

impl<'a> Normalizer<'a> {
    fn step(&mut self, depth: usize) -> Result<'a, usize> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            let message = format!(
                "reducing the query's functions takes more than the limit of {MOST_STEPS} steps"
            );
            return Err(Diagnostic::new(message).not_done());
        }
        if depth < self.limits.depth {
            Ok(depth + 1)
        } else {
            Err(Limit::Depth(self.limits.depth).into())
        }
    }

    fn evaluate(
        &mut self,
        code: Code<'a>,
        mut env: Env<'a>,
        depth: usize,
    ) -> Result<'a, &'a Value<'a>> {
        let depth = self.step(depth)?;
        match *code {
            OVar(x) => {
                while let Env(Some(&(y, value, outer))) = env {
                    if x == y {
                        return Ok(value);
                    }
                    self.step(0)?;
                    env = outer;
                }
                unreachable!("generated code is closed")
            }
            OConst(_) | Splice(_) => Ok(self.arena.alloc(Value::Atom(code))),
            OLam(x, body) => Ok(self.arena.alloc(Value::Closure(env, x, body))),
            Ann(inner, _) => self.evaluate(inner, env, depth),
            OApp(l, m) => {
                let (function, argument) =
                    (self.evaluate(l, env, depth)?, self.evaluate(m, env, depth)?);
                self.apply(function, argument, depth)
            }
        }
    }

    fn apply(
        &mut self,
        function: &'a Value<'a>,
        argument: &'a Value<'a>,
        depth: usize,
    ) -> Result<'a, &'a Value<'a>> {
        use Value::{Apply, Atom, Closure};
        let (arena, depth) = (self.arena, self.step(depth)?);
        match *function {
            Closure(env, x, body) => {
                self.evaluate(body, Env(Some(arena.alloc((x, argument, env)))), depth)
            }
            // A choice between functions becomes a choice between their results.
            Apply(&Apply(test @ Apply(Atom(k), _), yes), no) if operator(k) == Some("if") => {
                let yes = arena.alloc(Apply(test, self.apply(yes, argument, depth)?));
                Ok(arena.alloc(Apply(yes, self.apply(no, argument, depth)?)))
            }
            _ => Ok(arena.alloc(Apply(function, argument))),
        }
    }

    fn read_back(&mut self, value: &'a Value<'a>, depth: usize) -> Result<'a, Code<'a>> {
        let (arena, depth) = (self.arena, self.step(depth)?);
        self.size += 1;
        if self.size > self.limits.size {
            return Err(Limit::Size(self.limits.size).into());
        }
        match *value {
            Value::Atom(code) => Ok(code),
            Value::Apply(&Value::Atom(from), mut row) if as_from(from).is_some() => {
                let columns = as_from(from).into_iter().flat_map(|(_, columns)| columns);
                let columns: Vec<_> = columns.map(|column| Name::new(arena, column)).collect();
                for column in &columns {
                    row = self.apply(
                        row,
                        arena.alloc(Value::Atom(arena.alloc(OVar(*column)))),
                        depth,
                    )?;
                }
                let row = self.read_back(row, depth)?;
                Ok(arena.alloc(OApp(
                    from,
                    columns.iter().rfold(row, |body, x| arena.alloc(OLam(*x, body))),
                )))
            }
            Value::Apply(l, m) => {
                Ok(arena.alloc(OApp(self.read_back(l, depth)?, self.read_back(m, depth)?)))
            }
            Value::Closure(..) => Err(Diagnostic::new("SQL cannot hold a function")),
        }
    }
}
