//! From a rule as it was read to one that runs forwards: each call gets a premise of its own, and
//! the premises are put in an order in which each has its inputs.

use crate::Grammar;
use crate::form::{EQUAL, Origin, Role};
use crate::operations::Operation;
use crate::read::statement_of;
use crate::tree::{Head, Rule, Statement, Term};

/// The metavariables that have a value so far.
#[derive(Default)]
pub struct Bound(pub Vec<String>);

impl Bound {
    pub fn add<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        for name in terms.into_iter().flat_map(Term::all).filter_map(Term::variable) {
            if !self.has(name) {
                self.0.push(name.into());
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|known| known == name)
    }

    /// The first metavariable of a term that has no value yet, or else its first `_`.
    pub fn missing<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let is_open = |term: &&Term| {
            term.head == Head::Anything || term.variable().is_some_and(|x| !self.has(x))
        };
        term.all().filter(is_open).min_by_key(|term| term.head == Head::Anything)
    }

    pub fn covers(&self, term: &Term) -> bool {
        self.missing(term).is_none()
    }

    fn has_inputs(&self, premise: &Statement) -> bool {
        needed(premise).all(|term| self.covers(term))
    }

    /// The uses of a declared operation that a match cannot run backwards, and that lack an argument.
    pub fn unsolved<'s>(&self, statement: &'s Statement) -> impl Iterator<Item = &'s Term> {
        statement.terms().filter(|term| {
            let unknown = term.parts.iter().filter(|part| !self.covers(part)).count();
            match term.form().map(|form| form.origin) {
                Some(Origin::Operation(Operation::Sum | Operation::Difference)) => unknown > 1,
                Some(Origin::Operation(_)) => unknown > 0,
                _ => false,
            }
        })
    }

    /// Whether a premise can run.
    pub fn allows(&self, premise: &Statement) -> bool {
        let is_known = |term: &Term| term.variable().is_none_or(|name| self.has(name));
        match premise.form.role {
            // What is denied binds nothing, so only `_` may be open in it.
            _ if premise.negated && !premise.terms().all(is_known) => false,
            _ if self.unsolved(premise).next().is_some() => false,
            Role::Equation => premise.parts.iter().any(|side| self.covers(side)),
            _ => self.has_inputs(premise),
        }
    }
}

/// The inputs of a statement, but for its hints.
pub fn needed(statement: &Statement) -> impl Iterator<Item = &Term> {
    statement.inputs().filter(|input| statement.shown().any(|shown| std::ptr::eq(shown, *input)))
}

/// Puts a new metavariable in the place of a term, and answers the premise that they are equal.
fn name(names: &mut Rule, term: &mut Term) -> Statement {
    let variable = Term { span: term.span, ..names.unused_variable(term.sort) };
    let sides = vec![variable.clone(), std::mem::replace(term, variable)];
    let premise = statement_of(Term { span: term.span, ..Term::of(&EQUAL, sides) });
    names.premises.push(premise.clone());
    premise
}

/// Makes a premise of each call, and of each `F[M]` that might be matched.
pub fn without_calls(rule: &Rule) -> Rule {
    let mut names = rule.clone();
    let mut premises = Vec::new();
    let mut conclusion = rule.conclusion.clone();
    let mut hoist = |term: &mut Term, plugs: bool, premises: &mut Vec<Statement>| {
        term.rewrite(&mut |term| match term.role() {
            Some(Role::Call(_)) => premises.push(name(&mut names, term)),
            Some(Role::Plug(_)) if plugs => premises.push(name(&mut names, term)),
            _ => {}
        })
    };
    let outputs = &rule.conclusion.form.outputs;
    for (_, input) in conclusion.parts.iter_mut().enumerate().filter(|(n, _)| !outputs.contains(n))
    {
        hoist(input, true, &mut premises);
    }
    for mut premise in rule.premises.iter().cloned() {
        premise.parts.iter_mut().for_each(|part| hoist(part, true, &mut premises));
        premises.push(premise);
    }
    outputs.iter().for_each(|n| hoist(&mut conclusion.parts[*n], false, &mut premises));
    Rule { name: rule.name, premises, conclusion }
}

/// The rule as it runs, or a term in it that nothing gives a value.
pub fn plan(grammar: &Grammar, rule: &Rule) -> Result<Rule, Term> {
    let Rule { name, premises: mut waiting, conclusion } = without_calls(rule);
    let mut bound = Bound::default();
    bound.add(conclusion.inputs().chain(&grammar.implicit));
    let premises = order(grammar, &mut waiting, &mut bound);
    match first_missing(&waiting, conclusion.outputs(), &bound) {
        Some(term) => Err(term.clone()),
        None => Ok(Rule { name, premises, conclusion }),
    }
}

/// Of what the waiting premises and the outputs lack, something that none of those premises gives.
pub fn first_missing<'t>(
    waiting: &'t [Statement],
    outputs: impl Iterator<Item = &'t Term>,
    bound: &Bound,
) -> Option<&'t Term> {
    let needs = |premise: &'t Statement| {
        let denied = premise.outputs().filter(|_| premise.negated);
        needed(premise).chain(denied).chain(bound.unsolved(premise))
    };
    let missing = Vec::from_iter(
        waiting.iter().flat_map(needs).chain(outputs).filter_map(|t| bound.missing(t)),
    );
    let given =
        || waiting.iter().filter(|p| !p.negated).flat_map(Statement::outputs).flat_map(Term::all);
    let never_given = missing.iter().find(|term| given().all(|given| given.head != term.head));
    never_given.or(missing.first()).copied()
}

/// Takes each premise that can run, in the order in which it runs.
pub fn order(grammar: &Grammar, waiting: &mut Vec<Statement>, bound: &mut Bound) -> Vec<Statement> {
    // A side condition runs as soon as it can, since it may be what ends a recursion.
    let is_guard = |premise: &Statement| {
        premise.form.outputs.is_empty()
            && (premise.form.role != Role::Judgment || premise.parts.len() == 1)
    };
    let mut premises = Vec::new();
    loop {
        let plugged = |premise: &Statement| as_equation(grammar, premise, bound);
        let is_ready = |premise: &Statement| {
            bound.allows(premise) || plugged(premise).is_some_and(|p| bound.allows(&p))
        };
        let Some(first) = waiting.iter().position(is_ready) else { return premises };
        let guard =
            waiting.iter().position(|premise| is_guard(premise) && bound.has_inputs(premise));
        let next = waiting.remove(guard.filter(|_| !is_guard(&waiting[first])).unwrap_or(first));
        let next = plugged(&next).unwrap_or(next);
        bound.add(next.shown());
        premises.push(next);
    }
}

/// `L = F[M]` builds `L`, where that is not known and the other side is.
fn as_equation(grammar: &Grammar, premise: &Statement, bound: &Bound) -> Option<Statement> {
    let (whole, parts) = premise.parts.split_first()?;
    if bound.covers(whole) || !parts.iter().all(|part| bound.covers(part)) {
        return None;
    }
    let plug = grammar.forms.iter().find(|form| form.role == Role::Plug(premise.form))?;
    let equation = Statement::equation(whole.clone(), Term::of(plug, parts.to_vec()));
    Some(Statement { negated: premise.negated, span: premise.span, ..equation })
}
