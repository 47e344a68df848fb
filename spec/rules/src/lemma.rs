//! Lemmas: premises, and alternatives of which one must then hold.

use crate::Grammar;
use crate::form::Role;
use crate::plan::{Bound, needed, order, without_calls};
use crate::tree::{Head, Rule, Statement, Term};

#[derive(Clone, Debug)]
pub struct Lemma {
    pub name: &'static str,
    pub premises: Vec<Statement>,
    pub alternatives: Vec<Vec<Statement>>,
}

/// A lemma in an order that runs.
pub struct Planned {
    /// The universal metavariables that nothing computes, so that an instance must give them.
    pub given: Vec<Term>,
    /// Those, and the ones that the premises compute.
    pub universal: Vec<Term>,
    pub lemma: Lemma,
}

impl Lemma {
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.premises.iter().chain(self.alternatives.iter().flatten())
    }

    pub fn in_words(&self) -> String {
        let joined = |statements: &[Statement]| {
            Vec::from_iter(statements.iter().map(ToString::to_string)).join(" and ")
        };
        let then = Vec::from_iter(self.alternatives.iter().map(|it| joined(it))).join(", or ");
        if self.premises.is_empty() {
            format!("{then}.")
        } else {
            format!("If {}, then {then}.", joined(&self.premises))
        }
    }

    /// `¬ M ⟶ N` for every `N` is `¬ M ⟶ _`, which is decided with no `N` to guess.
    fn with_wildcards(&self) -> Lemma {
        let is_alone = |term: &Term| {
            let same =
                self.statements().flat_map(Statement::terms).filter(|it| it.head == term.head);
            term.variable().is_some() && term.sort.within.is_none() && same.count() == 1
        };
        let is_open = |side: &Term| side.all().any(|it| is_alone(it) || it.head == Head::Anything);
        let mut lemma = self.clone();
        for denied in lemma.alternatives.iter_mut().flatten().filter(|it| it.negated) {
            let mut matched = denied.form.outputs.clone();
            if denied.form.role == Role::Equation {
                matched = (0..2).filter(|side| !is_open(&denied.parts[1 - side])).collect();
            }
            for part in matched {
                blank(&mut denied.parts[part], &is_alone);
            }
        }
        lemma
    }

    /// Fails at a `_` that would have to be built.
    pub fn plan(&self, grammar: &Grammar) -> Result<Planned, Term> {
        self.with_wildcards().ordered(grammar)
    }

    fn ordered(&self, grammar: &Grammar) -> Result<Planned, Term> {
        // The whole lemma is the conclusion here, so that new metavariables differ from all of its own.
        let mut names = Vec::from_iter(self.statements().flat_map(|it| it.parts.clone()));
        let mut hoisted = |statements: &[Statement]| {
            let variables =
                names.iter().flat_map(Term::all).filter(|term| term.variable().is_some());
            let conclusion = Statement::new(&crate::form::OPAQUE, variables.cloned().collect());
            let premises =
                without_calls(&Rule { name: self.name, premises: statements.into(), conclusion })
                    .premises;
            names.extend(premises.iter().flat_map(|it| it.parts.clone()));
            premises
        };
        let mut given = Vec::new();
        let mut bound = Bound::default();
        // A fresh name must avoid the state, so what gives that runs first.
        let gives_state =
            |it: &&Statement| it.outputs().any(|output| Some(output) == grammar.implicit.as_ref());
        given.extend(
            self.premises
                .first()
                .filter(gives_state)
                .into_iter()
                .flat_map(Statement::inputs)
                .filter(|it| it.variable().is_some())
                .cloned(),
        );
        bound.add(&given);
        let premises = ordered(grammar, hoisted(&self.premises), &mut bound, &mut given)?;
        let unordered =
            Vec::from_iter(self.alternatives.iter().map(|alternative| hoisted(alternative)));
        let mut alternatives = Vec::new();
        // What one alternative needs is universal in all of them, so they are ordered twice.
        for _ in 0..2 {
            alternatives.clear();
            for alternative in &unordered {
                bound.add(&given);
                alternatives.push(ordered(
                    grammar,
                    alternative.clone(),
                    &mut Bound(bound.0.clone()),
                    &mut given,
                )?);
            }
        }
        let mut universal = given.clone();
        for term in
            self.premises.iter().flat_map(Statement::terms).filter(|term| term.variable().is_some())
        {
            universal.extend((!universal.contains(term)).then(|| term.clone()));
        }
        Ok(Planned { given, universal, lemma: Lemma { name: self.name, premises, alternatives } })
    }
}

/// Puts `_` for some metavariables of a pattern. What a function is given cannot be left open.
fn blank(pattern: &mut Term, is_chosen: &impl Fn(&Term) -> bool) {
    if is_chosen(pattern) {
        pattern.head = Head::Anything;
    } else if let Some(form) =
        pattern.form().filter(|form| matches!(form.role, Role::Constructor | Role::Variable { .. }))
    {
        let before = pattern.parts.clone();
        pattern.parts.iter_mut().for_each(|part| blank(part, is_chosen));
        // A binder that is `_` binds nothing in what is left of its scope.
        for (binder, scope) in form.nameless_binders() {
            if pattern.parts[scope].all().any(|term| term.variable().is_some()) {
                pattern.parts[binder] = before[binder].clone();
            }
        }
    }
}

/// Statements in the order in which they run. What none of them computes is added to `given`.
fn ordered(
    grammar: &Grammar,
    mut waiting: Vec<Statement>,
    bound: &mut Bound,
    given: &mut Vec<Term>,
) -> Result<Vec<Statement>, Term> {
    let mut statements = Vec::new();
    loop {
        statements.extend(order(grammar, &mut waiting, bound));
        let is_computed = |term: &Term| {
            waiting
                .iter()
                .filter(|it| !it.negated)
                .flat_map(Statement::outputs)
                .flat_map(Term::all)
                .any(|own| own == term)
        };
        // An equation can compute either side, so it is the last to ask for anything.
        let (equations, others): (Vec<_>, Vec<_>) =
            waiting.iter().partition(|it| it.form.role == Role::Equation && !it.negated);
        let is_defined = |term: &Term| equations.iter().any(|it| it.parts.contains(term));
        let needs =
            others.iter().flat_map(|it| needed(it).chain(it.outputs().filter(|_| it.negated)));
        let needs = waiting.iter().flat_map(|it| bound.unsolved(it)).chain(needs);
        let needs = needs.chain(equations.iter().flat_map(|it| it.parts.iter().rev()));
        let missing = Vec::from_iter(
            needs.flat_map(Term::all).filter(|term| term.parts.is_empty() && !bound.covers(term)),
        );
        let rank =
            |term: &&&Term| (term.head == Head::Anything, is_computed(term), is_defined(term));
        match missing.iter().min_by_key(rank).map(|term| (*term).clone()) {
            None => return Ok(statements),
            Some(term) if term.head == Head::Anything => return Err(term),
            Some(term) => {
                bound.add([&term]);
                given.push(term);
            }
        }
    }
}
