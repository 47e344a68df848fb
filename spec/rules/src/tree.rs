//! The one tree of a rule.

use crate::form::{EQUAL, Form, OPAQUE, Role, Sort};

/// The bytes of its file that something was read from.
pub type Span = (usize, usize);

#[derive(Clone, Debug)]
pub struct Term {
    pub head: Head,
    /// Of a metavariable, its own. Of anything else, the one that its place needs.
    pub sort: Sort,
    pub parts: Vec<Term>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    Form(&'static Form),
    /// A metavariable, as it is printed.
    Variable(String),
    /// In decimal.
    Number(String),
    /// `_`, or a part that the notation leaves out.
    Anything,
    /// A function of plain Rust, applied to the parts.
    Call(String),
    /// Any other plain Rust. The parts are the metavariables that it mentions.
    Opaque(String),
}

/// A premise or a conclusion.
#[derive(Clone, Debug)]
pub struct Statement {
    pub form: &'static Form,
    pub parts: Vec<Term>,
    pub negated: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub name: &'static str,
    pub premises: Vec<Statement>,
    pub conclusion: Statement,
}

/// Sorts and places do not count.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.head == other.head && self.parts == other.parts
    }
}

/// Nor do hints.
impl PartialEq for Statement {
    fn eq(&self, other: &Statement) -> bool {
        self.form == other.form && self.negated == other.negated && self.shown().eq(other.shown())
    }
}

impl Term {
    pub fn new(head: Head, sort: Sort, parts: Vec<Term>) -> Term {
        Term { head, sort, parts, span: (0, 0) }
    }

    pub fn of(form: &'static Form, parts: Vec<Term>) -> Term {
        Term::new(Head::Form(form), form.sort(), parts)
    }

    pub fn named(name: impl Into<String>, sort: Sort) -> Term {
        Term::new(Head::Variable(name.into()), sort, Vec::new())
    }

    pub fn form(&self) -> Option<&'static Form> {
        if let Head::Form(form) = self.head { Some(form) } else { None }
    }

    /// The name of its form, if it has one.
    pub fn form_name(&self) -> &'static str {
        self.form().map_or("", |form| form.name)
    }

    pub fn role(&self) -> Option<&'static Role> {
        self.form().map(|form| &form.role)
    }

    pub fn variable(&self) -> Option<&str> {
        if let Head::Variable(name) = &self.head { Some(name) } else { None }
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self.head, Head::Call(_) | Head::Opaque(_))
    }

    /// It and every term in it, outermost first.
    pub fn all(&self) -> impl Iterator<Item = &Term> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|t| waiting.extend(t.parts.iter().rev())))
    }

    /// Calls `change` on every term in it, innermost first.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Term)) {
        self.parts.iter_mut().for_each(|part| part.rewrite(change));
        change(self);
    }

    /// Whether it may stand where a `wanted` is needed.
    pub fn fits(&self, wanted: Sort) -> bool {
        let Head::Form(form) = self.head else {
            return self.head == Head::Anything || self.sort.is_within(wanted);
        };
        let parts_fit = |sorts: &[Sort]| self.parts.iter().zip(sorts).all(|(p, sort)| p.fits(sort));
        form.parts_at(wanted).is_some_and(parts_fit)
    }

    /// `F[M]` with `M` in the place of `□`, if the frame is written out.
    pub fn plugged(frame: &Term, filler: &Term) -> Option<Term> {
        let Some(&Role::Frame { of, hole }) = frame.role() else { return None };
        let mut parts = frame.parts.clone();
        parts.insert(hole, filler.clone());
        Some(Term { head: Head::Form(of), parts, ..*filler })
    }
}

impl Statement {
    pub fn new(form: &'static Form, parts: Vec<Term>) -> Statement {
        let span = parts.last().map_or((0, 0), |part| part.span);
        Statement { form, parts, negated: false, span }
    }

    pub fn equation(left: Term, right: Term) -> Statement {
        Statement::new(&EQUAL, vec![left, right])
    }

    /// Whether it is the statement that Rust calls `name`.
    pub fn is(&self, name: &str) -> bool {
        self.form.name == name
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Term> + Clone {
        self.parts_where(|form, part| !form.outputs.contains(&part))
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Term> + Clone {
        self.parts_where(|form, part| form.outputs.contains(&part))
    }

    /// The parts that are not hints.
    pub fn shown(&self) -> impl Iterator<Item = &Term> + Clone {
        self.parts_where(Form::shows)
    }

    fn parts_where(&self, test: fn(&Form, usize) -> bool) -> impl Iterator<Item = &Term> + Clone {
        (0..self.parts.len()).filter(move |n| test(self.form, *n)).map(|n| &self.parts[n])
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.parts.iter().flat_map(Term::all)
    }

    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Term)) {
        self.parts.iter_mut().for_each(|part| part.rewrite(change));
    }
}

impl Rule {
    /// The conclusion, and then the premises.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        [&self.conclusion].into_iter().chain(&self.premises)
    }

    pub fn statements_mut(&mut self) -> impl Iterator<Item = &mut Statement> {
        [&mut self.conclusion].into_iter().chain(&mut self.premises)
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.statements().flat_map(Statement::terms)
    }

    pub fn rewrite(&mut self, mut change: impl FnMut(&mut Term)) {
        self.statements_mut().for_each(|statement| statement.rewrite(&mut change));
    }

    /// Whether some of it is plain Rust.
    pub fn is_opaque(&self) -> bool {
        self.terms().any(Term::is_opaque) || self.premises.iter().any(|p| *p.form == *OPAQUE)
    }

    /// Its metavariables, with one more for each use of a function, and for each under a nameless binder.
    pub fn width(&self) -> usize {
        let names = std::collections::BTreeSet::from_iter(self.terms().filter_map(Term::variable));
        let is_function =
            |term: &&Term| matches!(term.role(), Some(Role::Function | Role::Plug(_)));
        let twins = |term: &Term| -> usize {
            let scopes = term.form().into_iter().flat_map(Form::nameless_binders);
            let inside = scopes.flat_map(|(_, scope)| term.parts[scope].all());
            inside.filter(|leaf| leaf.parts.is_empty()).count()
        };
        names.len()
            + self.terms().filter(is_function).count()
            + self.terms().map(twins).sum::<usize>()
    }

    /// A metavariable of a sort that the rule does not use.
    pub fn unused_variable(&self, sort: Sort) -> Term {
        let letter = sort.letter.replace('ᶜ', "");
        let is_new = |name: &String| self.terms().all(|term| term.variable() != Some(name));
        let mut names = (1..).map(|number| format!("{letter}{}", subscript(&number.to_string())));
        Term::named(names.find(is_new).unwrap_or_default(), sort)
    }
}

/// Text with each digit lowered.
pub fn subscript(text: &str) -> String {
    let lowered = |c: char| c.to_digit(10).and_then(|digit| char::from_u32(0x2080 + digit));
    text.chars().map(|c| lowered(c).unwrap_or(c)).collect()
}
