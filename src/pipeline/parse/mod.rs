//! From tokens to items. The grammar is in `docs/language.md`.

mod terms;
mod types;

use super::ast::{Item, Located, Syntax, Term, Word};
use super::lex::{Kind, Token, tokens, too_deep};
use super::unsupported_sql;
use crate::builtins::Literal;
use crate::spec::{Arena, Constant, Label};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::{File, Span};
use crate::wire::MAX_NESTING;
use rustc_hash::FxHashSet;

/// The names and labels that a program's text has, so that elaboration can invent others.
#[derive(Default)]
pub(super) struct Taken<'a> {
    pub(super) names: FxHashSet<&'a str>,
    pub(super) labels: FxHashSet<Label>,
    /// The constants that a calculus adds.
    pub(super) constants: &'static [Constant<'static>],
}

pub(super) fn items<'a>(
    arena: &'a Arena,
    file: &'a File<'a>,
    taken: &mut Taken<'a>,
) -> Result<'a, Vec<Item<'a>>> {
    let tokens = tokens(arena, file)?;
    let mut parser = Parser { arena, tokens, at: 0, open: 0, depth: 0, in_code: false, taken };
    parser.items().map_err(|fault| unsupported_sql::in_syntax(&parser.tokens, fault))
}

struct Parser<'a, 't> {
    arena: &'a Arena,
    tokens: Vec<Token<'a>>,
    at: usize,
    /// The brackets, `let`s and `if`s that keep the item from being complete.
    open: usize,
    depth: usize,
    in_code: bool,
    taken: &'t mut Taken<'a>,
}

impl<'a> Parser<'a, '_> {
    fn items(&mut self) -> Result<'a, Vec<Item<'a>>> {
        let mut items = Vec::new();
        while self.peek() != Kind::End {
            items.push(self.item()?);
            if self.peek() != Kind::End && !self.here().is_in_column_1() {
                let unexpected = self.expected("the end of the item");
                return Err(unexpected
                    .note("each import, signature, definition and program starts in column 1"));
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Result<'a, Item<'a>> {
        if self.eat("import") {
            let path = self.string().ok_or_else(|| self.expected("a path in quotation marks"))?;
            return Ok(Item::Import(path));
        }
        let is_name = |(index, token): &(usize, &Token)| {
            matches!(token.kind, Kind::Name(_)) && (*index == 0 || !token.span.is_in_column_1())
        };
        let names = self.tokens[self.at..].iter().enumerate().take_while(is_name).count();
        match (names, self.tokens[self.at + names].span.text()) {
            (1, ":") => {
                let name = self.binder()?;
                self.advance();
                Ok(Item::Signature(name, self.annotation()?))
            }
            (1.., "=") => {
                let (name, parameters) = (self.binder()?, self.parameters()?);
                self.advance();
                let body = self.term()?;
                Ok(Item::Definition(name, parameters.len(), self.function(&parameters, body)?))
            }
            _ => self.term().map(Item::Program),
        }
    }

    fn peek(&self) -> Kind<'a> {
        self.tokens[self.at].kind
    }

    fn here(&self) -> Span<'a> {
        self.tokens[self.at].span
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span<'a>) -> Span<'a> {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn advance(&mut self) -> Span<'a> {
        let span = self.here();
        self.at += usize::from(self.peek() != Kind::End);
        span
    }

    fn eat(&mut self, key: &'static str) -> bool {
        let found = self.peek() == Kind::Key(key);
        self.at += usize::from(found);
        found
    }

    fn starts_an_item(&self) -> bool {
        self.open == 0 && self.here().is_in_column_1()
    }

    fn expected(&self, what: &str) -> Diagnostic<'a> {
        let found = if self.peek() == Kind::End {
            "the end of the file".into()
        } else {
            quoted(self.here().text())
        };
        error(self.here(), format!("syntax error: expected {what}, found {found}"))
    }

    fn expect(&mut self, key: &'static str) -> Result<'a, ()> {
        if self.eat(key) { Ok(()) } else { Err(self.expected(&quoted(key))) }
    }

    /// Parses what stands between `opener`, which has been read, and `closer`.
    fn until<T>(
        &mut self,
        opener: Span<'a>,
        closer: &'static str,
        inside: impl FnOnce(&mut Self) -> Result<'a, T>,
    ) -> Result<'a, T> {
        self.open += 1;
        let parsed = inside(self)?;
        self.open -= 1;
        self.expect(closer).map_err(|error| error.mark(opener, "to go with this"))?;
        Ok(parsed)
    }

    fn deeper<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<'a, T>) -> Result<'a, T> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(self.here()));
        }
        self.depth += 1;
        let parsed = inside(self);
        self.depth -= 1;
        parsed
    }

    fn node(&self, span: Span<'a>, form: Syntax<'a>) -> Result<'a, Term<'a>> {
        match form.children().iter().map(|child| child.height).max().unwrap_or(0) {
            MAX_NESTING.. => Err(too_deep(self.tokens[self.at - 1].span)),
            height => Ok(self.arena.alloc(Located { form, span, height: height + 1 })),
        }
    }

    fn binder(&mut self) -> Result<'a, Word<'a>> {
        let Kind::Name(text) = self.peek() else { return Err(self.expected_name("a name")) };
        self.taken.names.insert(text);
        Ok(Word { text, span: self.advance() })
    }

    fn expected_name(&self, what: &str) -> Diagnostic<'a> {
        match self.peek() {
            Kind::Key(key) if key.starts_with(|c: char| c.is_ascii_alphabetic()) => self
                .expected(what)
                .help("if this keyword is meant as a name, put it between backticks"),
            _ => self.expected(what),
        }
    }

    fn string(&mut self) -> Option<Word<'a>> {
        let Kind::Literal(k) = self.peek() else { return None };
        let Literal::Text(text) = Literal::of(k) else { return None };
        Some(Word { text: self.arena.text(&text), span: self.advance() })
    }

    /// The calculus's constant of this name, unless the program binds the name.
    fn declared(&self, name: &str) -> Option<&'a Constant<'a>> {
        let has_the_name = |k: &&Constant| matches!(k, Constant::Added(k) if k.name == name);
        self.taken.constants.iter().find(has_the_name).filter(|_| !self.taken.names.contains(name))
    }

    fn label(&mut self) -> Option<Label> {
        let Kind::Label(label) = self.peek() else { return None };
        self.advance();
        self.taken.labels.insert(label);
        Some(label)
    }
}
