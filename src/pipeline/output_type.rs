//! Typing code after it has been generated, as a language with no checks must (Ma et al.).
//!
//! It infers, since unchecked code has no annotations, and its operators no settled instance.

use super::ast::Ty;
use super::print::{Syntax, print};
use super::query::{Code, IS_NOT_NULL, IS_NULL, is_cell, is_row, operator, spine};
use super::schema::is_opaque;
use crate::builtins::{self, ROW};
use crate::spec::CcCode::{Ann, OApp, OConst, OLam, OVar, Splice};
use crate::spec::Type::{Fun, Unknown};
use crate::spec::engine::{as_function, outermost, resolve, unify, unknown};
use crate::spec::{Arena, Cx, Limit, Limits, Name, Paper, Type};
use crate::text::diagnostic::{Diagnostic, Result, quoted};

/// Inferred types can double at each λ, so the work on them is bounded.
const MOST_WORK: u64 = 10_000_000;

pub(super) fn output_type<'a>(arena: &'a Arena, code: Code<'a>) -> Result<'a, Ty<'a>> {
    let cx = Cx::new(arena, &Paper);
    let mut inference =
        Inference { cx, scope: Vec::new(), cells: Vec::new(), compared: Vec::new(), work: 0 };
    let ty = inference.infer(code)?;
    for (t, code) in std::mem::take(&mut inference.cells) {
        match inference.resolved(t)? {
            t if is_cell(t) || matches!(t, Unknown(_)) => {}
            t => return Err(ill_typed("an integer, a boolean or a string", t, code, code)),
        }
    }
    for (t, code) in std::mem::take(&mut inference.compared) {
        let t = inference.resolved(t)?;
        if is_opaque(t) {
            return Err(ill_typed("an integer, a boolean or a string", t, code, code));
        }
    }
    inference.resolved(ty)
}

struct Inference<'a> {
    cx: Cx<'a, Paper>,
    scope: Vec<(Name<'a>, Ty<'a>)>,
    /// What is compared or selected.
    cells: Vec<(Ty<'a>, Code<'a>)>,
    /// What is compared, which cannot be opaque.
    compared: Vec<(Ty<'a>, Code<'a>)>,
    work: u64,
}

impl<'a> Inference<'a> {
    fn arrows(&self, parameters: &[Ty<'a>], result: Ty<'a>) -> Ty<'a> {
        parameters.iter().rfold(result, |result, t| self.cx.arena().alloc(Fun(t, result)))
    }

    /// The type with its unknowns solved, if it is within the limits.
    fn resolved(&mut self, ty: Ty<'a>) -> Result<'a, Ty<'a>> {
        let (mut parts, depth) = (vec![(ty, 0)], Limits::default().depth);
        while let Some((part, level)) = parts.pop() {
            self.work += 1;
            if self.work > MOST_WORK || level > depth {
                return Err(Limit::TypeWork(MOST_WORK).into());
            } else if let Fun(s, t) = outermost(&self.cx, part) {
                parts.extend([(*s, level + 1), (*t, level + 1)]);
            }
        }
        Ok(resolve(&self.cx, ty))
    }

    fn infer(&mut self, code: Code<'a>) -> Result<'a, Ty<'a>> {
        let (head, arguments) = spine(code);
        let mut ty = match *head {
            OVar(x) => {
                self.scope.iter().rfind(|(y, _)| x == *y).expect("generated code is closed").1
            }
            OConst(_) if is_row(head) => {
                let items = arguments.split_last().map_or(&[][..], |(_, items)| items);
                let types: Vec<_> = items.iter().map(|_| unknown(&self.cx)).collect();
                self.cells.extend(types.iter().copied().zip(items.iter().copied()));
                self.arrows(&types, &Fun(Type::BOOL, ROW))
            }
            OConst(k) => match (operator(head), unknown(&self.cx)) {
                (Some("if"), t) => self.arrows(&[Type::BOOL, t, t], t),
                (Some(IS_NULL | IS_NOT_NULL), t) => {
                    self.cells.push((t, arguments.first().unwrap_or(&head)));
                    self.arrows(&[t], Type::BOOL)
                }
                (Some(name), t) if builtins::is_comparison(name) => {
                    self.compared.push((t, arguments.first().unwrap_or(&head)));
                    self.cells.push((t, arguments.first().unwrap_or(&head)));
                    self.arrows(&[t, t], Type::BOOL)
                }
                _ => k.ty(),
            },
            OLam(..) => {
                let t = unknown(&self.cx);
                self.check(head, t, code).map(|()| t)?
            }
            Ann(inner, t) => self.check(inner, t, head).map(|()| t)?,
            OApp(..) | Splice(_) => unreachable!("the head of generated code is neither"),
        };
        for argument in arguments {
            let Fun(s, t) = as_function(&self.cx, ty) else {
                return Err(ill_typed("a function", self.resolved(ty)?, head, code));
            };
            self.check(argument, s, code)?;
            ty = t;
        }
        Ok(ty)
    }

    fn check(&mut self, code: Code<'a>, expected: Ty<'a>, within: Code<'a>) -> Result<'a, ()> {
        if let OLam(x, body) = code
            && let Fun(s, t) = as_function(&self.cx, expected)
        {
            self.scope.push((*x, s));
            return self.check(body, t, code).inspect(|()| _ = self.scope.pop());
        }
        let found = self.infer(code)?;
        let (expected, found) = (self.resolved(expected)?, self.resolved(found)?);
        if unify(&self.cx, expected, found) {
            Ok(())
        } else {
            Err(ill_typed(&quoted(expected), found, code, within))
        }
    }
}

#[cold]
fn ill_typed<'a>(expected: &str, found: Ty, code: Code, within: Code) -> Diagnostic<'a> {
    let [code, within] = [code, within].map(|code| quoted(print(code, Syntax::Source)));
    Diagnostic::new(format_args!(
        "the generated code is ill typed: expected {expected}, found {}",
        quoted(found)
    ))
    .note(format_args!("the fault is {code}, in {within}"))
    .note("no check ran while it was generated, so there is no place in the source to point at")
}
