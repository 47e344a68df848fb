//! Terms of both levels.

use super::Parser;
use crate::builtins;
use crate::pipeline::ast::{Annotation, Located, Select, Syntax, Term, Word, level};
use crate::pipeline::lex::Kind::{self, Key};
use crate::pipeline::lex::Token;
use crate::pipeline::query::{IS_NOT_NULL, IS_NULL};
use crate::spec::{Constant, Integer, Primitive, Type};
use crate::text::diagnostic::{Result, error};
use crate::text::source::Span;

type Parameter<'a> = (Word<'a>, Option<Annotation<'a>>);

impl<'a> Parser<'a, '_> {
    pub(super) fn term(&mut self) -> Result<'a, Term<'a>> {
        let mut term = self.operators(level::BINDER)?;
        while self.in_code && self.eat(":") {
            let annotation = self.annotation()?;
            term = self.node(self.since(term.span), Syntax::Ann(term, annotation))?;
        }
        Ok(term)
    }

    /// A term whose infix operators bind at least this tightly. They group to the left.
    fn operators(&mut self, least: u8) -> Result<'a, Term<'a>> {
        let (start, mut left) = (self.here(), self.deeper(Self::operand)?);
        loop {
            let form = if let Some(test) = self.null_test().filter(|_| level::EQUALITY >= least) {
                let first = self.here();
                self.at += test.split(' ').count();
                Syntax::NullTest(Word { text: test, span: self.since(first) }, left)
            } else if let Key(text) = self.peek()
                && let Some(level) = level::of_infix(text).filter(|level| *level >= least)
                && !(text == "-" && self.starts_an_item())
            {
                Syntax::Binary(
                    Word { text, span: self.advance() },
                    left,
                    self.operators(level + 1)?,
                )
            } else {
                return Ok(left);
            };
            left = self.node(self.since(start), form)?;
        }
    }

    /// The test that comes next, if one does. `is` and `null` stay names where a program binds them.
    fn null_test(&self) -> Option<&'static str> {
        let follows = |test: &&str| {
            let is_word =
                |(word, token): (&str, &Token)| token.span.text().eq_ignore_ascii_case(word);
            test.split(' ').zip(&self.tokens[self.at..]).all(is_word)
        };
        let is_free = matches!(self.peek(), Kind::Name(word) if word.len() == 2 && !self.taken.names.contains(word));
        [IS_NULL, IS_NOT_NULL].into_iter().filter(|_| is_free).find(follows)
    }

    fn operand(&mut self) -> Result<'a, Term<'a>> {
        let start = self.here();
        let form = match self.peek() {
            Key("λ") => self.lambda()?,
            Key("let") => self.binding()?,
            Key("if") => self.conditional()?,
            Key("select") => self.select()?,
            Key(operator @ ("not" | "-")) => self.prefix(operator)?,
            _ => return self.application(),
        };
        self.node(self.since(start), form)
    }

    fn prefix(&mut self, operator: &str) -> Result<'a, Syntax<'a>> {
        let (name, level) =
            if operator == "-" { ("negate", level::MINUS) } else { ("not", level::NOT) };
        let (span, operand) = (self.advance(), self.operators(level)?);
        Ok(match (name, operand.form) {
            ("negate", Syntax::Const(Constant::Int(n))) => Syntax::Const(
                self.arena.alloc(Constant::Int(Integer::new(self.arena, &-n.to_big()))),
            ),
            _ => Syntax::App(
                None,
                self.node(span, Syntax::Const(builtins::operator(name)))?,
                operand,
            ),
        })
    }

    fn lambda(&mut self) -> Result<'a, Syntax<'a>> {
        let start = self.advance();
        let first = (self.binder()?, None);
        let mut parameters = [vec![first], self.parameters()?].concat();
        if self.in_code && self.peek() == Key(":") {
            return Err(error(self.here(), "a parameter in code takes no type")
                .help("annotate the whole function: `(λx. …) : Int → Int`"));
        } else if parameters.len() == 1 && self.eat(":") {
            parameters[0].1 = Some(self.annotation()?);
        }
        self.until(start, ".", |_| Ok(()))?;
        let body = self.term()?;
        Ok(self.function(&parameters, body)?.form)
    }

    pub(super) fn parameters(&mut self) -> Result<'a, Vec<Parameter<'a>>> {
        let mut parameters = Vec::new();
        while let Kind::Name(_) = self.peek() {
            parameters.push((self.binder()?, None));
        }
        Ok(parameters)
    }

    pub(super) fn function(
        &self,
        parameters: &[Parameter<'a>],
        body: Term<'a>,
    ) -> Result<'a, Term<'a>> {
        let bind = |body: Term<'a>, &(x, a): &Parameter<'a>| {
            self.node(self.since(x.span), Syntax::Lam(x, a, body))
        };
        parameters.iter().rev().try_fold(body, bind)
    }

    fn binding(&mut self) -> Result<'a, Syntax<'a>> {
        let (start, x, parameters) = (self.advance(), self.binder()?, self.parameters()?);
        let annotation =
            if parameters.is_empty() && self.eat(":") { Some(self.annotation()?) } else { None };
        self.expect("=")?;
        let bound = self.until(start, "in", Self::term)?;
        Ok(Syntax::Let(x, annotation, self.function(&parameters, bound)?, self.term()?))
    }

    fn conditional(&mut self) -> Result<'a, Syntax<'a>> {
        let start = self.advance();
        let (condition, yes) =
            (self.until(start, "then", Self::term)?, self.until(start, "else", Self::term)?);
        Ok(Syntax::If(condition, yes, self.term()?))
    }

    fn select(&mut self) -> Result<'a, Syntax<'a>> {
        let (start, mut items) = (self.advance(), Vec::new());
        while items.is_empty() || self.eat(",") {
            items.push(match self.eat("*") || self.eat("⋆") {
                true => None,
                false => Some((
                    self.term()?,
                    if self.eat("as") { Some(self.sql_name()?.text) } else { None },
                )),
            });
        }
        if !self.eat("from") {
            return Err(self.expected("`FROM`").mark(start, "to go with this"));
        }
        let table = self.sql_name()?;
        let condition = if self.eat("where") { Some(self.operators(level::BINDER)?) } else { None };
        if self.peek() == Key(",") && condition.is_none() {
            return Err(error(self.here(), "a join is not supported: a query has one table")
                .help("make a view of the join, and select from that"));
        } else if matches!(self.peek(), Kind::Name(_) | Key("as")) && !self.starts_an_item() {
            return Err(self.expected("`WHERE` or the end of the query").note(
                "a query has SELECT, FROM and WHERE, and no other clause; its table takes no alias",
            ));
        }
        self.eat(";");
        Ok(Syntax::Select(self.arena.alloc(Select {
            items: self.arena.slice(&items),
            table,
            condition,
        })))
    }

    /// Nothing else can follow `AS` or `FROM`, so a string or a keyword is a name there.
    fn sql_name(&mut self) -> Result<'a, Word<'a>> {
        match self.peek() {
            Kind::Name(text) => Ok(Word { text, span: self.advance() }),
            Key(key) if key.is_ascii() && key.starts_with(char::is_alphabetic) => {
                Ok(Word { text: self.here().text(), span: self.advance() })
            }
            _ => self.string().ok_or_else(|| self.expected("a name")),
        }
    }

    fn application(&mut self) -> Result<'a, Term<'a>> {
        let (start, mut function) = (self.here(), self.atom()?);
        while matches!(
            self.peek(),
            Kind::Name(_) | Kind::Literal(_) | Key("(" | "≺" | "~" | "true" | "false" | "suc")
        ) && !self.starts_an_item()
            && self.null_test().is_none()
        {
            let argument = self.atom()?;
            function = self.node(self.since(start), Syntax::App(None, function, argument))?;
        }
        Ok(function)
    }

    fn atom(&mut self) -> Result<'a, Term<'a>> {
        let (start, before, kind) = (self.here(), self.at, self.peek());
        self.advance();
        let form = match kind {
            Kind::Name(x) => self.declared(x).map_or(Syntax::Var(x), Syntax::Const),
            // A declared constant of a base type is printed as a string is.
            Kind::Literal(k @ Constant::Added(text)) => Syntax::Const(
                self.declared(text.name).filter(|k| matches!(k.ty(), Type::Base(_))).unwrap_or(k),
            ),
            Kind::Literal(k) => Syntax::Const(k),
            Key("true") => Syntax::Const(&Constant::Bool(true)),
            Key("false") => Syntax::Const(&Constant::Bool(false)),
            Key("suc") => Syntax::Const(&Constant::Prim(Primitive::Suc)),
            Key("≺") => Syntax::Quote(self.at_level(true, |p| p.until(start, "≻", Self::term))?),
            Key("~") => {
                Syntax::Splice(self.label(), self.at_level(false, |p| p.deeper(Self::atom))?)
            }
            Key("(") => return self.parenthesized(start),
            _ => {
                self.at = before;
                return Err(self.expected_name("an expression"));
            }
        };
        self.node(self.since(start), form)
    }

    fn at_level(
        &mut self,
        code: bool,
        inside: impl FnOnce(&mut Self) -> Result<'a, Term<'a>>,
    ) -> Result<'a, Term<'a>> {
        let outer = std::mem::replace(&mut self.in_code, code);
        inside(self).inspect(|_| self.in_code = outer)
    }

    fn parenthesized(&mut self, start: Span<'a>) -> Result<'a, Term<'a>> {
        let term = self.until(start, ")", |p| match p.peek() {
            Key(")") => p.node(start.to(p.here()), Syntax::Const(&Constant::Unit)),
            Key(operator)
                if (operator == "not" || level::of_infix(operator).is_some())
                    && p.tokens[p.at + 1].kind == Key(")") =>
            {
                let span = p.advance();
                p.node(span, Syntax::Const(builtins::operator(operator)))
            }
            _ => {
                let term = p.term()?;
                if !p.eat(":") {
                    return Ok(term);
                }
                let annotation = p.annotation()?;
                p.node(p.since(term.span), Syntax::Ann(term, annotation))
            }
        })?;
        match (self.label(), term.form) {
            (None, _) => Ok(term),
            (label, Syntax::App(None, l, m)) => {
                Ok(self.arena.alloc(Located { form: Syntax::App(label, l, m), ..*term }))
            }
            _ => Err(error(self.since(start), "only an application or a splice takes a label")),
        }
    }
}
