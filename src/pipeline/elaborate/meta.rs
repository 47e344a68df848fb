//! Metaterms.

use super::scope::Local;
use super::{Elaborator, Typed};
use crate::pipeline::ast::{Annotation, Syntax, Term, Ty, Word};
use crate::pipeline::sites::Site;
use crate::spec::Type::{Code, CodeStar, Fun, Star};
use crate::spec::{Label, MetaTerm, Name, Type};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};

impl<'a> Elaborator<'a> {
    /// `expected` is the type that the context will cast the term to. It gives a type to `if`,
    /// and to code that has none of its own.
    pub(super) fn meta(
        &mut self,
        term: Term<'a>,
        expected: Option<Ty<'a>>,
    ) -> Result<'a, Typed<'a>> {
        match term.form {
            Syntax::Var(text) => match self.meta_variable(Word { text, span: term.span }) {
                Err(_) if self.open => {
                    Ok(self.typed(MetaTerm::Var(Name::new(self.arena, text)), &Star))
                }
                variable => variable,
            },
            Syntax::Const(k) => Ok(self.constant(k)),
            Syntax::Lam(x, a, body) => {
                let result = expected.and_then(|ty| match ty {
                    Fun(_, result) => Some(*result),
                    _ => Some(ty).filter(|ty| **ty == Star),
                });
                self.function(x, declared(a), |e| e.meta(body, result))
            }
            Syntax::App(label, function, argument) => self.call(term, label, function, argument),
            Syntax::Binary(operator, left, right) => self.meta_operation(operator, left, right),
            Syntax::Ann(inner, a) => {
                let typed = self.meta(inner, Some(a.ty))?;
                self.ascribe(typed, a.ty, Site::new(inner.span, "term").because(a.span))
            }
            Syntax::If(condition, yes, no) => self.meta_if(condition, yes, no, expected),
            Syntax::Let(x, a, bound, body) => {
                let site = Site::new(bound.span, "bound term").because(a.map(|a| a.span));
                let bound = self.meta(bound, Some(declared(a)))?;
                // Checked before the body, so that errors come in the order of the text.
                self.cast(&[], site, bound.ty, declared(a))?;
                let body = self.function(x, declared(a), |e| e.meta(body, expected))?;
                self.apply(body, bound, site)
            }
            Syntax::Quote(code) => {
                let (code, t) = self
                    .synthesize(code, if let Some(Code(t)) = expected { Some(t) } else { None })?;
                let quote = self.typed(MetaTerm::Quote(code), self.code_of(t));
                self.sites.origins.insert(std::ptr::from_ref(quote.term).addr(), term.span);
                Ok(quote)
            }
            Syntax::Splice(..) => Err(error(term.span, "a splice must be directly inside a quote")
                .help(
                    "this is the meta level already: drop the `~`, or put `≺ ≻` around the code",
                )),
            Syntax::NullTest(test, _) => Err(error(test.span, "only code can be tested for null")
                .help("no value of the meta level is null; put the test inside `≺ ≻`")),
            Syntax::Select(_) => {
                Err(error(term.span, "a query must be inside a quote")
                    .help("quote it: `≺SELECT …≻`"))
            }
        }
    }

    /// Unchecked code may have no known type.
    pub(super) fn code_of(&self, t: Ty<'a>) -> Ty<'a> {
        if *t == Star { &CodeStar } else { self.arena.alloc(Code(t)) }
    }

    pub(super) fn function(
        &mut self,
        x: Word<'a>,
        a: Ty<'a>,
        body: impl FnOnce(&mut Self) -> Result<'a, Typed<'a>>,
    ) -> Result<'a, Typed<'a>> {
        let body = self.within(Local::Meta(x.text, a), body)?;
        Ok(self.lambda(Name::new(self.arena, x.text), a, body))
    }

    fn call(
        &mut self,
        whole: Term<'a>,
        label: Option<Label>,
        l: Term<'a>,
        m: Term<'a>,
    ) -> Result<'a, Typed<'a>> {
        let site = Site::new(m.span, "argument").because(l.span);
        let (function, argument) = match l.form {
            Syntax::Var(name) if self.is_built_in(name) && name == "lift" => {
                let argument = self.meta(m, Some(&Star))?;
                (self.lift(argument.ty, whole.span, m.span)?, argument)
            }
            _ => {
                let function = match l.form {
                    Syntax::Var(name) if self.is_built_in(name) => {
                        self.built_in(name, whole.span)?
                    }
                    _ => self.meta(l, None)?,
                };
                (function, self.meta(m, Some(if let Fun(a, _) = function.ty { a } else { &Star }))?)
            }
        };
        self.apply_labelled(label, function, argument, site)
    }

    fn meta_if(
        &mut self,
        l: Term<'a>,
        m: Term<'a>,
        n: Term<'a>,
        expected: Option<Ty<'a>>,
    ) -> Result<'a, Typed<'a>> {
        let condition = (self.meta(l, Some(Type::BOOL))?, Site::new(l.span, "condition"));
        self.cast(&[], condition.1, condition.0.ty, Type::BOOL)?;
        let (yes, no) = (self.meta(m, expected)?, self.meta(n, expected)?);
        if expected.is_none() && !self.consistent(yes.ty, no.ty)? {
            self.reject(|| {
                let (first, second) = (quoted(yes.ty), quoted(no.ty));
                Diagnostic::new(format_args!(
                    "the branches of `if` have inconsistent types: {first} and {second}"
                ))
                .mark(n.span, format_args!("this has type {second}"))
                .mark(m.span, format_args!("this has type {first}"))
                .help("to allow both, write `(if … : ⋆)`")
            })?;
        }
        let ty = expected.unwrap_or_else(|| self.common(yes.ty, no.ty));
        self.conditional(
            ty,
            [condition, (yes, Site::new(m.span, "branch")), (no, Site::new(n.span, "branch"))],
        )
    }

    /// What is known of both types, so that neither branch can be blamed for the other's type.
    fn common(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        match (a, b) {
            (Fun(a1, a2), Fun(b1, b2)) => self.arrow(self.common(a1, b1), self.common(a2, b2)),
            _ if a == b => a,
            (Code(_) | CodeStar, Code(_) | CodeStar) => &CodeStar,
            _ => &Star,
        }
    }
}

pub(super) fn declared(annotation: Option<Annotation>) -> Ty {
    annotation.map_or(&Star, |annotation| annotation.ty)
}
