//! Type checking and cast insertion in one pass, from a program to what the machine runs.

use super::coercion::{Coercions, IDENTITY};
use super::heap::{Code, Instruction, Raw};
use crate::spec::{Arena, CodeTerm, Label, Limit, MetaTerm, Name, Type};

type Ty<'a> = &'a Type<'a>;

/// The same bound as the spec's on the pairs of types compared.
const TYPE_WORK: u64 = 10_000_000;

pub(super) struct Checker<'a, 'c> {
    arena: &'a Arena,
    coercions: &'c mut Coercions<'a>,
    /// Each variable with whether it is of the object level, and its type.
    scope: Vec<(Name<'a>, bool, Ty<'a>)>,
    /// Without types, only scope is checked, and no cast is inserted.
    typed: bool,
}

impl<'a, 'c> Checker<'a, 'c> {
    /// The program's instructions and type; `None` if it has no type.
    pub(super) fn program(
        arena: &'a Arena,
        coercions: &'c mut Coercions<'a>,
        scope: Vec<(Name<'a>, bool, Ty<'a>)>,
        program: &'a MetaTerm<'a>,
        typed: bool,
    ) -> Result<Option<(Code<'a>, Ty<'a>)>, Limit> {
        let checked = Checker { arena, coercions, scope, typed }.meta(program);
        if coercions.work > TYPE_WORK { Err(Limit::TypeWork(TYPE_WORK)) } else { Ok(checked) }
    }

    fn variable(&self, x: Name<'a>, object: bool) -> Option<(Instruction<'a>, Ty<'a>)> {
        let mut inward = self.scope.iter().rev().zip(0..);
        let (&(_, level, ty), index) = inward.find(|((y, ..), _)| x == *y)?;
        (level == object).then_some((Instruction::Variable(index), ty))
    }

    fn cast(&mut self, code: Code<'a>, from: Ty<'a>, to: Ty<'a>, label: Label) -> Option<Code<'a>> {
        if !self.typed {
            return Some(code);
        }
        match self.coercions.between(from, to, label)? {
            _ if self.coercions.work > TYPE_WORK => None,
            IDENTITY => Some(code),
            id => Some(self.arena.alloc(Instruction::Cast(code, id))),
        }
    }

    fn meta(&mut self, term: &'a MetaTerm<'a>) -> Option<(Code<'a>, Ty<'a>)> {
        let (instruction, ty) = match *term {
            MetaTerm::Var(x) => self.variable(x, false)?,
            MetaTerm::Const(k) => (Instruction::Constant(Raw::of(k)), k.ty()),
            MetaTerm::Lam(x, a, body) => {
                self.scope.push((x, false, a));
                let (body, b) = self.meta(body)?;
                self.scope.pop();
                (Instruction::Lambda(body), self.arena.alloc(Type::Fun(a, b)))
            }
            MetaTerm::App(label, function, argument) => {
                let is_identity =
                    matches!(function, MetaTerm::Lam(x, _, MetaTerm::Var(y)) if x == y);
                let ((function, ty), (argument, a)) = (self.meta(function)?, self.meta(argument)?);
                let (function, parameter, result) = match *ty {
                    Type::Fun(parameter, result) => (function, parameter, result),
                    _ => {
                        let any = &Type::Fun(&Type::Star, &Type::Star);
                        (self.cast(function, ty, any, label)?, &Type::Star, &Type::Star)
                    }
                };
                let argument = self.cast(argument, a, parameter, label)?;
                // `(λx:A. x) M` is how a program writes a cast, so it must not spoil a tail call.
                (
                    if is_identity { *argument } else { Instruction::Apply(function, argument) },
                    result,
                )
            }
            MetaTerm::Quote(code) => {
                let (code, t) = self.code(code, None)?;
                let origin = std::ptr::from_ref(term).addr();
                (Instruction::Quote(code, origin), self.arena.alloc(Type::Code(t)))
            }
        };
        Some((self.arena.alloc(instruction), ty))
    }

    /// Checks code against the type that is `wanted`, or else finds its type.
    fn code(
        &mut self,
        code: &'a CodeTerm<'a>,
        wanted: Option<Ty<'a>>,
    ) -> Option<(Code<'a>, Ty<'a>)> {
        let anything = (!self.typed).then_some(&Type::Star);
        let halves = |ty: Option<Ty<'a>>| match ty {
            Some(&Type::Fun(s, t)) => Some((s, t)),
            _ => anything.zip(anything),
        };
        let (instruction, ty) = match *code {
            CodeTerm::OVar(x) => self.variable(x, true)?,
            CodeTerm::OConst(k) => (Instruction::BuildConstant(Raw::of(k)), k.ty()),
            CodeTerm::OLam(x, body) => {
                let (s, t) = halves(wanted)?;
                self.scope.push((x, true, s));
                let (body, _) = self.code(body, Some(t))?;
                self.scope.pop();
                (Instruction::BuildLambda(x, body), wanted.or(anything)?)
            }
            CodeTerm::OApp(function, argument) => {
                let (function, ty) = self.code(function, None)?;
                let (s, t) = halves(Some(ty))?;
                (Instruction::BuildApply(function, self.code(argument, Some(s))?.0), t)
            }
            CodeTerm::Ann(inner, t) => {
                (Instruction::BuildAnnotation(self.code(inner, Some(t))?.0, t), t)
            }
            CodeTerm::Splice(label, term) => {
                let (t, (term, a)) = (wanted.or(anything)?, self.meta(term)?);
                (*self.cast(term, a, self.arena.alloc(Type::Code(t)), label)?, t)
            }
        };
        let fits = !self.typed || wanted.is_none_or(|wanted| wanted == ty);
        fits.then(|| (self.arena.alloc(instruction), ty))
    }
}
