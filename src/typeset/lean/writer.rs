//! Statements and terms in Lean, and the variables that they need quantified.

use super::{Export, names, signatures, variables};
use crate::spec::grammar::BASE;
use metagtlc_rules::{Form, Head, Role, Sort, Statement, Term};

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) sort: Sort,
}

/// `x y : Name`, for each sort that some variables have.
pub(super) fn by_sort(variables: &[Variable]) -> Vec<String> {
    let mut lists = Vec::new();
    let mut waiting = variables.to_vec();
    while let Some(&Variable { sort, .. }) = waiting.first() {
        let alike = waiting.extract_if(.., |variable| variable.sort == sort);
        let alike = Vec::from_iter(alike.map(|variable| variable.name));
        lists.push(format!("{} : {}", alike.join(" "), names::sort(sort)));
    }
    lists
}

/// `∃ x : Name, ` for each variable.
pub(super) fn exists(variables: &[Variable]) -> String {
    by_sort(variables).iter().map(|list| format!("∃ {list}, ")).collect()
}

pub(super) struct Writer<'e> {
    export: &'e Export<'e>,
    /// Those that it has written, in order.
    pub(super) variables: Vec<Variable>,
    blanks: usize,
}

impl<'e> Writer<'e> {
    pub(super) fn new(export: &'e Export) -> Self {
        Writer { export, variables: Vec::new(), blanks: 0 }
    }

    /// Premises in the order in which they run, where the terms of `goal` are known from the start.
    pub(super) fn premises(&mut self, goal: &[Term], premises: &[Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, premise) in premises.iter().enumerate() {
            let before = self.variables.len();
            let text = if premise.is("is_fresh") {
                self.fresh(&premise.parts[0], goal, &premises[..index])
            } else {
                self.statement(premise, &signatures::of(premise))
            };
            lines.push(if premise.negated { self.denied(&text, before) } else { text });
        }
        lines
    }

    /// What is denied is denied of whatever `_` could be.
    fn denied(&mut self, text: &str, before: usize) -> String {
        let blanks = self.variables.extract_if(before.., |it| it.name.starts_with('_'));
        let blanks = Vec::from_iter(blanks);
        if blanks.is_empty() {
            format!("¬ {text}")
        } else {
            format!("(¬ {}{text})", exists(&blanks))
        }
    }

    /// A name is fresh for the goal, and for what earlier premises gave without its help.
    fn fresh(&mut self, name: &Term, goal: &[Term], earlier: &[Statement]) -> String {
        let earlier = earlier.iter().take_while(|premise| premise.terms().all(|term| term != name));
        let terms = goal.iter().chain(earlier.flat_map(Statement::shown)).flat_map(Term::all);
        let mut avoided: Vec<Variable> = Vec::new();
        for term in terms.filter(|term| term.variable().is_some() && *term != name) {
            let name = self.term(term, term.sort);
            if avoided.iter().all(|known| known.name != name) {
                avoided.push(Variable { name, sort: term.sort });
            }
        }
        let avoided = variables::names_in(self.export.grammar, &avoided);
        format!("is_fresh {} ({avoided})", self.term(name, name.sort))
    }

    /// A statement whose parts have some sorts, without its negation.
    pub(super) fn statement(&mut self, statement: &Statement, sorts: &[Sort]) -> String {
        let form = statement.form;
        if let (Role::Equation, [left, right]) = (&form.role, &statement.parts[..]) {
            return format!("{} = {}", self.ascribed(left, sorts[0]), self.term(right, sorts[1]));
        }
        let mut text = names::relation(self.export.grammar, form, sorts);
        if statement.is("replace") && !self.export.has_own_syntax() {
            text += " under_binder";
        }
        // An overloaded condition has one name, so Lean must be told the sorts.
        let is_overloaded = form.signatures.len() > 1 && !form.is_declared();
        for (part, sort) in statement.parts.iter().zip(sorts).filter(|(_, sort)| !sort.is_hint) {
            text.push(' ');
            text += &if is_overloaded { self.ascribed(part, sort) } else { self.term(part, sort) };
        }
        text
    }

    fn ascribed(&mut self, term: &Term, sort: Sort) -> String {
        let text = self.term(term, sort);
        let is_clear = term.variable().is_some() && term.sort == sort;
        if is_clear { text } else { format!("({text} : {})", names::sort(sort)) }
    }

    /// A term where a `sort` is needed.
    pub(super) fn term(&mut self, term: &Term, sort: Sort) -> String {
        match &term.head {
            Head::Number(digits) if digits.starts_with('-') => format!("({digits})"),
            Head::Number(digits) => digits.clone(),
            Head::Anything => {
                self.blanks += 1;
                self.variable(format!("_u{}", self.blanks), sort)
            }
            Head::Form(Form { role: Role::Abbreviation(long), .. }) => self.term(long, sort),
            Head::Form(form) if form.sort() == BASE && sort != BASE => {
                format!("(.ofBaseType {})", self.term(term, BASE))
            }
            Head::Form(form) => self.applied(form, &term.parts, sort),
            _ if term.sort != sort => {
                format!("(.of{} {})", term.sort.name, self.term(term, term.sort))
            }
            _ => self.variable(names::metavariable(&term.to_string()), sort),
        }
    }

    fn applied(&mut self, form: &'static Form, parts: &[Term], sort: Sort) -> String {
        let dot = if matches!(form.role, Role::Function | Role::Plug(_)) { "" } else { "." };
        let mut text = format!("{dot}{}", names::form(self.export.grammar, form));
        let sorts = form.parts_at(sort).unwrap_or(&form.signatures[0][1..]);
        for (part, sort) in parts.iter().zip(sorts) {
            text = format!("{text} {}", self.term(part, sort));
        }
        if parts.is_empty() { text } else { format!("({text})") }
    }

    fn variable(&mut self, name: String, sort: Sort) -> String {
        if self.variables.iter().all(|known| known.name != name) {
            self.variables.push(Variable { name: name.clone(), sort });
        }
        name
    }
}
