//! The rules of a calculus, with all that a file may leave unsaid. A judgment that can reach the state gets a
//! part for it, and a rule passes it through its steps from left to right, as in the Definition of Standard ML.

use super::state::with_more_parts;
use super::{Extension, State};
use crate::notation::FORMS;
use crate::spec::Variant;
use crate::spec::grammar::{CC_TERM, META, TYPE};
use metagtlc_rules::operations::Operation;
use metagtlc_rules::{
    Form, Grammar, Head, Lemma, Origin, Role, Rule, Sort, Statement, Term, forever,
};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Explicit {
    pub(crate) state: Option<State>,
    /// Each judgment that can reach the state, with its form that has it.
    forms: FxHashMap<&'static Form, &'static Form>,
    /// The rules that follow from the declarations.
    pub(crate) provided: Vec<Rule>,
    pub(crate) lemmas: Vec<Lemma>,
}

impl Explicit {
    pub(crate) fn of(calculus: &Variant) -> &Explicit {
        calculus.derived(|| {
            let mut explicit = Explicit::default();
            let Some(extension) = Extension::of(calculus) else { return explicit };
            explicit.provided.clone_from(&extension.entry_rules);
            if let Some(state) = &extension.state {
                explicit.state = Some(state.clone());
                explicit.add_parts(calculus, state, &extension.grammar);
                explicit.provided.extend(state.rules());
                explicit.provided.push(explicit.rule_for_reached(state));
            }
            let lemmas = extension.lemmas.iter();
            explicit.lemmas = lemmas.map(|it| explicit.lemma(it)).collect();
            explicit
        })
    }

    /// The judgment that runs in the place of one.
    pub(crate) fn form(&self, plain: &'static Form) -> &'static Form {
        self.forms.get(plain).copied().unwrap_or(plain)
    }

    pub(crate) fn rule(&self, rule: &Rule) -> Rule {
        let mut rule = rule.clone();
        let Some(state) = &self.state else { return rule };
        let mut thread = Thread { explicit: self, now: state.current.clone(), used: rule.clone() };
        let conclusion = &mut rule.conclusion;
        if state.steps.contains(&conclusion.form) && conclusion.parts[2] != state.current {
            let start = Statement::equation(state.current.clone(), conclusion.parts[2].clone());
            rule.premises.insert(0, start);
        }
        thread.through(&mut rule.premises);
        if let Some(&form) = self.forms.get(conclusion.form) {
            let own = names_its_state(state, conclusion).then(|| anything(state.current.sort));
            conclusion.form = form;
            conclusion.parts.push(own.unwrap_or(state.current.clone()));
            if state.steps.contains(&form) {
                conclusion.parts.push(thread.now);
            }
        }
        rule
    }

    /// A lemma that can reach the state holds in each state that a program reaches. Its statements have no
    /// order, so each is in that state unless it is about what a step gave.
    pub(crate) fn lemma(&self, lemma: &Lemma) -> Lemma {
        let mut lemma = lemma.clone();
        let Some(state) = &self.state else { return lemma };
        let reaches_it = lemma.statements().any(|it| self.forms.contains_key(it.form));
        if !reaches_it && !state.is_mentioned(lemma.statements()) {
            return lemma;
        }
        let premises = Vec::from_iter(lemma.statements().cloned());
        let used = Rule { name: lemma.name, conclusion: premises[0].clone(), premises };
        let mut thread = Thread { explicit: self, now: state.current.clone(), used };
        let mut homes = Vec::new();
        thread.along_terms(&mut lemma.premises, &state.current, &mut homes);
        for alternative in &mut lemma.alternatives {
            thread.along_terms(alternative, &state.current, &mut homes.clone());
        }
        if state.is_mentioned(lemma.statements()) {
            let parts = vec![Term::named("program", META), state.current.clone()];
            lemma.premises.insert(0, Statement::new(state.reached, parts));
        }
        lemma
    }

    /// Gives a part to each judgment that can reach the state.
    fn add_parts(&mut self, calculus: &Variant, state: &State, grammar: &Grammar) {
        let plain_steps = [FORMS.step, FORMS.code_step, FORMS.steps];
        self.forms.extend(plain_steps.into_iter().zip(state.steps));
        // A name that a rule makes up, and may give away, must be new to the state too.
        let is_stored = |kind: Sort| grammar.holders(kind).contains(&state.current.sort);
        let makes_up_a_name = |rule: &Rule| {
            let mut binders = rule
                .terms()
                .filter_map(Term::form)
                .flat_map(|form| form.nameless_binders().map(|(binder, _)| form.kind_of(binder)));
            let is_fresh = |it: &&Statement| it.form.origin == Origin::Operation(Operation::Fresh);
            let mut fresh = rule.premises.iter().filter(is_fresh).map(|it| it.parts[0].sort);
            !rule.conclusion.form.outputs.is_empty()
                && (binders.any(is_stored) || fresh.any(is_stored))
        };
        loop {
            let reaches_it = |rule: &&Rule| {
                let of = &rule.conclusion;
                let is_new = of.form.role == Role::Judgment
                    && !self.forms.contains_key(of.form)
                    && !state.steps.contains(&of.form);
                is_new
                    && !names_its_state(state, of)
                    && (state.is_mentioned(rule.statements())
                        || makes_up_a_name(rule)
                        || rule
                            .premises
                            .iter()
                            .any(|premise| self.forms.contains_key(premise.form)))
            };
            let Some(rule) = calculus.trees().map(|(_, rule)| rule).find(reaches_it) else {
                return;
            };
            let plain = rule.conclusion.form;
            self.forms.insert(plain, forever(with_more_parts(plain, &[state.current.sort])));
        }
    }

    fn rule_for_reached(&self, state: &State) -> Rule {
        let program = Term::named("M", META);
        let compiled = Term::named("N", CC_TERM);
        let empty = Term::of(FORMS.empty, Vec::new());
        let mut premises = vec![
            Statement::new(
                FORMS.compile,
                vec![empty, program.clone(), anything(TYPE), compiled.clone()],
            ),
            Statement::new(FORMS.steps, vec![compiled, anything(CC_TERM)]),
        ];
        let used = Rule { name: "run", premises: Vec::new(), conclusion: premises[0].clone() };
        let mut thread = Thread { explicit: self, now: Term::of(state.empty, Vec::new()), used };
        thread.through(&mut premises);
        let conclusion = Statement::new(state.reached, vec![program, thread.now]);
        Rule { name: "run", premises, conclusion }
    }
}

fn anything(sort: Sort) -> Term {
    Term::new(Head::Anything, sort, Vec::new())
}

/// Whether a conclusion has `μ` as an input of its own, as in `μ is finite`.
fn names_its_state(state: &State, conclusion: &Statement) -> bool {
    conclusion.form.is_declared() && conclusion.inputs().any(|input| *input == state.current)
}

/// The state, on its way through some statements.
struct Thread<'e> {
    explicit: &'e Explicit,
    now: Term,
    /// It has every metavariable so far.
    used: Rule,
}

/// A metavariable, and the state in which it first has a value.
#[derive(Clone)]
struct Home {
    variable: Term,
    state: Term,
}

impl Thread<'_> {
    /// Puts each statement in the latest state that one of its inputs is from.
    fn along_terms(&mut self, statements: &mut [Statement], start: &Term, homes: &mut Vec<Home>) {
        let mut waiting = Vec::from_iter(0..statements.len());
        while !waiting.is_empty() {
            let is_input = |of: usize, term: &Term| {
                term.variable().is_some()
                    && statements[of].inputs().flat_map(Term::all).any(|it| it == term)
            };
            let is_ready = |own: &usize| {
                let others = waiting.iter().filter(|other| *other != own);
                let mut given =
                    others.flat_map(|other| statements[*other].outputs()).flat_map(Term::all);
                given.all(|term| {
                    !is_input(*own, term) || homes.iter().any(|it| it.variable == *term)
                })
            };
            let next = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            let latest =
                homes.iter().rfind(|it| it.state != *start && is_input(next, &it.variable));
            let before = latest.map_or(start, |home| &home.state).clone();
            self.now = before.clone();
            self.through(&mut statements[next..=next]);
            let statement = &statements[next];
            for (parts, state) in [
                (Vec::from_iter(statement.inputs()), &before),
                (statement.outputs().collect(), &self.now),
            ] {
                for variable in
                    parts.into_iter().flat_map(Term::all).filter(|it| it.variable().is_some())
                {
                    if homes.iter().all(|home| home.variable != *variable) {
                        homes.push(Home { variable: variable.clone(), state: state.clone() });
                    }
                }
            }
        }
    }

    fn through(&mut self, statements: &mut [Statement]) {
        let is_step = |form| self.explicit.state.iter().any(|state| state.steps.contains(&form));
        for statement in statements {
            if let Some(&form) = self.explicit.forms.get(statement.form) {
                statement.form = form;
                statement.parts.push(self.now.clone());
                if is_step(form) && statement.negated {
                    statement.parts.push(anything(self.now.sort));
                } else if is_step(form) {
                    statement.parts.push(self.used.unused_variable(self.now.sort));
                    self.used.premises.push(statement.clone());
                }
            }
            if is_step(statement.form)
                && !statement.negated
                && statement.parts[3].head != Head::Anything
            {
                self.now = statement.parts[3].clone();
            }
        }
    }
}
