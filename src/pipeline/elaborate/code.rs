//! Code terms, with the annotations that Figure 4's bidirectional rules need.

use super::build::not_a_function;
use super::operators::operand_type;
use super::scope::Local;
use super::{Elaborator, Typed};
use crate::builtins;
use crate::pipeline::ast::{Annotation, Located, Syntax, Term, Ty, Word};
use crate::pipeline::sites::{Cast, Site};
use crate::spec::CodeTerm::{self, Ann, OApp, OConst, OLam, Splice};
use crate::spec::Type::{Code, CodeStar, Fun, Star};
use crate::spec::{Constant, Label, Name, Type};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};

pub(super) type Core<'a> = &'a CodeTerm<'a>;

/// Code that may still be waiting for its type.
struct Pending<'a> {
    source: Term<'a>,
    ty: Option<Ty<'a>>,
    rest: Rest<'a>,
}

enum Rest<'a> {
    Done(Core<'a>),
    Lam(Word<'a>, Term<'a>),
    Splice(Option<Label>, Typed<'a>),
    If(Core<'a>, Box<[Pending<'a>; 2]>),
}

impl<'a> Elaborator<'a> {
    /// Code that says its own type. `expected` is used only if it would otherwise have none.
    pub(super) fn synthesize(
        &mut self,
        term: Term<'a>,
        expected: Option<Ty<'a>>,
    ) -> Result<'a, (Core<'a>, Ty<'a>)> {
        let pending = self.start(term, expected)?;
        let t = self.known(pending.ty.or(expected), &pending)?;
        Ok(match self.finish(pending, t, "code")? {
            code @ (OLam(..) | Splice(..)) if self.checked => (self.arena.alloc(Ann(code, t)), t),
            code => (code, t),
        })
    }

    pub(super) fn check(
        &mut self,
        term: Term<'a>,
        t: Ty<'a>,
        role: &'static str,
    ) -> Result<'a, Core<'a>> {
        let pending = self.start(term, Some(t))?;
        self.finish(pending, t, role)
    }

    pub(super) fn spine(&self, k: &'a Constant<'a>, arguments: &[Core<'a>]) -> Core<'a> {
        arguments.iter().fold(self.arena.alloc(OConst(k)), |function, argument| {
            self.arena.alloc(OApp(function, argument))
        })
    }

    fn known(&self, t: Option<Ty<'a>>, pending: &Pending<'a>) -> Result<'a, Ty<'a>> {
        if t.is_none() {
            self.reject(|| needs_an_annotation(pending))?;
        }
        Ok(t.unwrap_or(&Star))
    }

    fn start(&mut self, source: Term<'a>, expected: Option<Ty<'a>>) -> Result<'a, Pending<'a>> {
        let pending = |ty, rest| Ok(Pending { source, ty, rest });
        let (code, t) = match source.form {
            Syntax::Var(text) => match self.object_variable(Word { text, span: source.span }) {
                Err(_) if self.open => (CodeTerm::OVar(Name::new(self.arena, text)), &Star),
                variable => variable?,
            },
            Syntax::Const(k) => {
                if matches!(k, Constant::Int(n) | Constant::Nat(n) if n.to_i64().is_none()) {
                    self.sites.origins.insert(std::ptr::from_ref(k).addr(), source.span);
                }
                self.warn_of_double_quotes(k, source.span);
                (OConst(k), k.ty())
            }
            Syntax::Lam(x, _, body) => match self.hoisted(source, expected) {
                Some((function, a)) => (Ann(self.check(function, a.ty, "function")?, a.ty), a.ty),
                None => return pending(None, Rest::Lam(x, body)),
            },
            Syntax::App(_, l, m) => self.application(l, m)?,
            Syntax::Binary(operator, l, m) => self.operation(operator, l, m)?,
            Syntax::Ann(inner, a) => (Ann(self.check(inner, a.ty, "code")?, a.ty), a.ty),
            Syntax::Select(query) => self.query(query)?,
            Syntax::NullTest(test, operand) => self.null_test(test, operand)?,
            Syntax::If(l, m, n) => {
                let (condition, yes) =
                    (self.check(l, Type::BOOL, "condition")?, self.start(m, expected)?);
                let no = self.start(n, expected.or(yes.ty))?;
                return pending(yes.ty.or(no.ty), Rest::If(condition, Box::new([yes, no])));
            }
            Syntax::Splice(label, inner) => {
                let typed = self.meta(inner, expected.map(|t| self.code_of(t)))?;
                return pending(
                    if let Code(t) = typed.ty { Some(t) } else { None },
                    Rest::Splice(label, typed),
                );
            }
            Syntax::Quote(_) => {
                return Err(error(source.span, "a quote cannot be directly inside a quote")
                    .help("this is code already: drop the `≺ ≻`"));
            }
            Syntax::Let(..) => {
                return Err(error(source.span, "code has no `let`")
                    .help("bind it outside the quote, and splice it"));
            }
        };
        pending(Some(t).filter(|t| **t != Star), Rest::Done(self.arena.alloc(code)))
    }

    fn finish(
        &mut self,
        Pending { source, ty, rest }: Pending<'a>,
        t: Ty<'a>,
        role: &'static str,
    ) -> Result<'a, Core<'a>> {
        let code = match rest {
            Rest::Done(code) => {
                if let Some(from) = ty.filter(|own| *own != t) {
                    self.reject(|| {
                        Cast { site: Site::new(source.span, role), from, to: t }.mismatch()
                    })?;
                }
                return Ok(code);
            }
            Rest::Lam(x, body) => {
                let (s, t) = if let Fun(s, t) = *t {
                    (s, t)
                } else {
                    self.reject(|| {
                        error(
                            source.span,
                            format_args!("type mismatch: expected {}, found a function", quoted(t)),
                        )
                    })?;
                    (&Star, &Star)
                };
                OLam(
                    Name::new(self.arena, x.text),
                    self.within(Local::Object(x.text, s), |e| e.check(body, t, "body"))?,
                )
            }
            Rest::Splice(label, typed) => {
                let label = self.label(label)?;
                self.cast(
                    &[label],
                    Site::new(source.span, "spliced term"),
                    typed.ty,
                    self.code_of(t),
                )?;
                Splice(label, typed.term)
            }
            Rest::If(condition, branches) => {
                let [yes, no] = *branches;
                let (yes, no) = (self.finish(yes, t, "branch")?, self.finish(no, t, "branch")?);
                return Ok(self.spine(self.choice(t), &[condition, yes, no]));
            }
        };
        Ok(self.arena.alloc(code))
    }

    /// In `λx. O : T` the type is the body's, unless that could not be well typed.
    fn hoisted(
        &self,
        function: Term<'a>,
        expected: Option<Ty<'a>>,
    ) -> Option<(Term<'a>, Annotation<'a>)> {
        match function.form {
            Syntax::Ann(inner, a) => {
                let fits = expected.map_or(matches!(a.ty, Fun(..)), |t| t == a.ty);
                fits.then_some((inner, a))
            }
            Syntax::Lam(x, _, body) if body.span.bytes().end == function.span.bytes().end => {
                let (body, a) = self.hoisted(body, expected)?;
                Some((
                    self.arena.alloc(Located { form: Syntax::Lam(x, None, body), ..*function }),
                    a,
                ))
            }
            _ => None,
        }
    }

    fn application(&mut self, l: Term<'a>, m: Term<'a>) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        let (function, ty) = self.synthesize(l, None)?;
        let (s, t) = if let Fun(s, t) = *ty {
            (s, t)
        } else {
            self.reject(|| match (not_a_function(l.span, m.span, ty), m.form, self.tables().next()) {
                (error, Syntax::Var(_), Some(_)) => error.note("a query has SELECT, FROM and WHERE, and no other clause; a result is named with AS"),
                (error, ..) => error,
            })?;
            (&Star, &Star)
        };
        Ok((OApp(function, self.check(m, s, "argument")?), t))
    }

    fn operation(
        &mut self,
        operator: Word<'a>,
        l: Term<'a>,
        m: Term<'a>,
    ) -> Result<'a, (CodeTerm<'a>, Ty<'a>)> {
        let mut k = builtins::operator(operator.text);
        let expected = (!builtins::is_comparison(operator.text)).then(|| operand_type(k));
        let left = self.start(l, expected)?;
        let right = self.start(m, expected.or(left.ty))?;
        if expected.is_none() {
            self.warn_of_collation(l);
            self.warn_of_collation(m);
            match left.ty.map(|t| (t, l)).or(right.ty.map(|t| (t, m))) {
                Some((t, operand)) => k = self.comparison(operator, t, operand.span)?,
                // An order is on integers unless a type says otherwise, as the core's `<` is.
                None if operator.text != "=" && operator.text != "<>" => {}
                None => self.reject(|| needs_an_annotation(&left))?,
            }
        }
        let operands = [
            self.finish(left, operand_type(k), "operand")?,
            self.finish(right, operand_type(k), "operand")?,
        ];
        Ok((*self.spine(k, &operands), expected.unwrap_or(Type::BOOL)))
    }
}

fn needs_an_annotation<'a>(pending: &Pending<'a>) -> Diagnostic<'a> {
    let span = pending.source.span;
    match &pending.rest {
        Rest::If(_, branches) => needs_an_annotation(&branches[0]),
        Rest::Splice(_, typed) if matches!(typed.ty, Star | CodeStar) => Diagnostic::new("this splice needs a type annotation")
            .mark(span, format_args!("this has type {}, and nothing here says what code it must be", quoted(typed.ty)))
            .help("annotate it, as in `(~x : Int)`, `(~day : DATE)` or `(~f : Int → Int)`, or give its definition a signature"),
        Rest::Splice(_, typed) => Cast { site: Site::new(span, "spliced term"), from: typed.ty, to: &CodeStar }.mismatch(),
        _ => error(span, "this function needs a type annotation")
            .help("annotate it, as in `(λx. …) : Int → Int`, or give its definition a signature"),
    }
}
