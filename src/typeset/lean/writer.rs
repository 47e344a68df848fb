//! Statements and terms in Lean, and the variables that they need quantified.

use super::syntax::joined;
use super::variables::Substitution;
use super::{Export, kinds, names, signatures, variables};
use crate::spec::grammar::BASE;
use metagtlc_rules::operations::Operation;
use metagtlc_rules::{Form, Head, Origin, Role, Sort, Statement, Term};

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

pub(super) fn is_fresh(premise: &Statement) -> bool {
    premise.is("is_fresh") || premise.form.origin == Origin::Operation(Operation::Fresh)
}

pub(super) struct Writer<'e> {
    export: &'e Export<'e>,
    /// Those that it has written, in order.
    pub(super) variables: Vec<Variable>,
    blanks: usize,
    /// The declared binders around the term at hand, outermost first.
    scope: Vec<Term>,
}

impl<'e> Writer<'e> {
    pub(super) fn new(export: &'e Export) -> Self {
        Writer { export, variables: Vec::new(), blanks: 0, scope: Vec::new() }
    }

    /// Premises in the order in which they run, where the terms of `goal` are known from the start.
    pub(super) fn premises(&mut self, goal: &[Term], premises: &[Statement]) -> Vec<String> {
        let mut lines = self.matched_binders(goal, &[]);
        let mut known = goal.to_vec();
        for (index, premise) in premises.iter().enumerate() {
            let parts = Vec::from_iter(premise.shown().cloned());
            lines.extend(self.matched_binders(&parts, &known));
            known.extend(parts);

            let before = self.variables.len();
            let text = if is_fresh(premise) {
                self.fresh(&premise.parts[0], goal, &premises[..index])
            } else {
                self.statement(premise, &signatures::of(premise))
            };
            lines.push(if premise.negated { self.denied(&text, before) } else { text });
        }
        lines
    }

    /// A binder whose name has no value yet gets one that is new to the rest of the goal.
    fn matched_binders(&mut self, terms: &[Term], known: &[Term]) -> Vec<String> {
        let mut lines = Vec::new();
        for name in kinds::binders(terms) {
            let mut rest = Vec::from_iter(known.iter().flat_map(Term::all));
            rest.extend(terms.iter().flat_map(|term| kinds::outside(name, term)));
            rest.retain(|term| variables::holds(self.export.grammar, term.sort, &[name.sort]));
            if !rest.contains(&name) && rest.iter().any(|term| term.variable().is_some()) {
                lines.push(self.avoiding(name, rest));
            }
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
        self.avoiding(name, terms.filter(|term| *term != name).collect())
    }

    /// That a name is in none of the metavariables among some terms.
    fn avoiding(&mut self, name: &Term, terms: Vec<&Term>) -> String {
        let mut lists = Vec::new();
        for term in terms.into_iter().filter(|term| term.variable().is_some()) {
            let term = self.written(term, term.sort);
            let list = variables::names_in(self.export.grammar, name.sort, &term);
            lists.extend(list.filter(|list| !lists.contains(list)));
        }
        let avoided = joined(lists.into_iter(), " ++ ", "[]");
        format!("is_fresh {} ({avoided})", self.term(name, name.sort))
    }

    /// A statement whose parts have some sorts, without its negation.
    pub(super) fn statement(&mut self, statement: &Statement, sorts: &[Sort]) -> String {
        let form = statement.form;
        if let (Role::Equation, [left, right]) = (&form.role, &statement.parts[..]) {
            return format!("{} = {}", self.ascribed(left, sorts[0]), self.term(right, sorts[1]));
        }
        if let Origin::Operation(operation) = form.origin {
            return self.operation(operation, &statement.parts, sorts);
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
            Head::Form(form) if form.is_syntax() => self.applied(form, &term.parts, sort),
            _ => self.closed(term, sort),
        }
    }

    fn written(&mut self, term: &Term, sort: Sort) -> Variable {
        Variable { name: self.term(term, sort), sort }
    }

    /// A metavariable or the value of a function, as it is known under the binders around it.
    fn closed(&mut self, term: &Term, sort: Sort) -> String {
        let scope = std::mem::take(&mut self.scope);
        let own = term.form().map_or(term.sort, Form::sort);
        let name = match term.form() {
            Some(form) => self.applied(form, &term.parts, own),
            None => self.variable(names::metavariable(&term.to_string()), own),
        };
        let mut value = Variable { name, sort: own };
        for (place, binder) in scope.iter().enumerate().rev() {
            if binder.variable().is_some()
                && variables::holds(self.export.grammar, own, &[binder.sort])
            {
                let depth = scope[place + 1..].iter().filter(|it| it.sort == binder.sort).count();
                let close = format!("(close {})", self.term(binder, binder.sort));
                let renaming = kinds::repeated("under", depth, close);
                value.name = kinds::renamed(self.export.grammar, binder.sort, &renaming, &value);
            }
        }
        self.scope = scope;
        if own == sort { value.name } else { format!("(.of{} {})", own.name, value.name) }
    }

    fn applied(&mut self, form: &'static Form, parts: &[Term], sort: Sort) -> String {
        let sorts = form.parts_at(sort).unwrap_or(&form.signatures[0][1..]);
        if let Origin::Operation(operation) = form.origin {
            return self.operation(operation, parts, sorts);
        }
        let dot = if matches!(form.role, Role::Function | Role::Plug(_)) { "" } else { "." };
        let mut text = format!("{dot}{}", names::form(self.export.grammar, form));
        for place in (0..parts.len()).filter(|place| !form.is_nameless_binder(*place)) {
            let outer = self.scope.len();
            self.scope.extend(form.binders_of(place).map(|binder| parts[binder].clone()));
            text = format!("{text} {}", self.term(&parts[place], sorts[place]));
            self.scope.truncate(outer);
        }
        if parts.is_empty() { text } else { format!("({text})") }
    }

    fn operation(&mut self, operation: Operation, parts: &[Term], sorts: &[Sort]) -> String {
        let grammar = self.export.grammar;
        let mut infix = |symbol| {
            format!(
                "({} {symbol} {})",
                self.ascribed(&parts[0], sorts[0]),
                self.term(&parts[1], sorts[1])
            )
        };
        match operation {
            Operation::Sum => infix("+"),
            Operation::Difference => infix("-"),
            Operation::Product => infix("*"),
            Operation::Less => infix("<"),
            Operation::AtMost => infix("≤"),
            Operation::Fresh => self.avoiding(&parts[0], Vec::new()),
            Operation::Free => {
                let [name, term] = [0, 1].map(|place| self.written(&parts[place], sorts[place]));
                let names = variables::names_in(grammar, name.sort, &term);
                format!("{} ∈ {}", name.name, names.unwrap_or("[]".into()))
            }
            Operation::Substitute => {
                let [term, name, value] =
                    [0, 1, 2].map(|place| self.written(&parts[place], sorts[place]));
                Substitution::new(grammar, name.sort, value.sort).applied(
                    term,
                    &name.name,
                    &value.name,
                )
            }
        }
    }

    fn variable(&mut self, name: String, sort: Sort) -> String {
        if self.variables.iter().all(|known| known.name != name) {
            self.variables.push(Variable { name: name.clone(), sort });
        }
        name
    }
}
