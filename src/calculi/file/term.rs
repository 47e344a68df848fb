//! A piece of a rule, once it has been read.

use crate::source::Span;
use crate::typeset::{self, forms::Sort};

#[derive(Clone)]
pub(super) struct Term<'a> {
    pub(super) head: Head,
    pub(super) sort: Sort,
    pub(super) parts: Vec<Term<'a>>,
    pub(super) span: Span<'a>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Head {
    /// The head of a form in the table of notation.
    Form(&'static str),
    Variable(String),
    Literal(String),
    /// `_`, or a part that the form leaves out.
    Anything,
}

impl<'a> Term<'a> {
    /// The head of its form, if it has one.
    pub(super) fn form(&self) -> &'static str {
        if let Head::Form(head) = self.head { head } else { "" }
    }

    /// It and every term in it.
    pub(super) fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.parts.iter().flat_map(Term::all)).collect()
    }

    pub(super) fn variable(&self) -> Option<&str> {
        if let Head::Variable(name) = &self.head { Some(name) } else { None }
    }

    pub(super) fn statement(head: &'static str, parts: Vec<Self>, span: Span<'a>) -> Self {
        Term { head: Head::Form(head), sort: Sort::Statement, parts, span }
    }

    /// As the source of `spec/` would have it. The engine, the generator and the printer read that.
    pub(super) fn source(&self) -> String {
        match &self.head {
            Head::Form(head) if self.parts.is_empty() => (*head).into(),
            Head::Form(head) => format!("{head}({})", list(&self.parts)),
            Head::Variable(name) if name.starts_with('ι') => {
                format!("Base({})", name.replace('ι', "iota"))
            }
            Head::Variable(name) => name.clone(),
            Head::Literal(word) if matches!(&**word, "Nat" | "Int" | "Bool" | "Unit") => {
                format!("Base({word})")
            }
            Head::Literal(word) if matches!(self.sort, Sort::Type | Sort::Object) => {
                format!("Base(\"{word}\")")
            }
            Head::Literal(word) => format!("\"{word}\""),
            Head::Anything => "_".into(),
        }
    }

    /// In the paper's notation, with the parentheses that leave one reading.
    pub(super) fn printed(&self) -> String {
        typeset::premise(&format!("if {}", self.source()))
    }
}

pub(super) fn list(terms: &[Term]) -> String {
    terms.iter().map(Term::source).collect::<Vec<_>>().join(", ")
}
