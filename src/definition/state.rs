//! `state μ : r ↦ e`: a finite map, and the forms in which rules read and change it.

use crate::notation::{FORMS, is_step};
use crate::spec::grammar::META;
use metagtlc_rules::form::{ATOM, STATEMENT, template};
use metagtlc_rules::read::{Problem, Result};
use metagtlc_rules::{Form, Grammar, Head, Origin, Role, Rule, Sort, Statement, Term};

#[derive(Clone)]
pub(crate) struct State {
    /// `μ`, the state in which a rule starts.
    pub(crate) current: Term,
    pub(crate) empty: &'static Form,
    entry: &'static Form,
    lookup: &'static Form,
    update: &'static Form,
    /// That the run of a program reaches a state.
    pub(crate) reached: &'static Form,
    /// `⟶`, `⟶ₒ` and `⟶*`, each with two more parts: the state before, and the state after.
    pub(super) steps: [&'static Form; 3],
}

impl State {
    pub(super) fn declare(grammar: &mut Grammar, sort: Sort, key: Sort, value: Sort) -> State {
        let constructor = |title, level, text, sorts: &[Sort]| Form {
            origin: Origin::Declared(title),
            ..Form::new(title, Role::Constructor, level, text, &[sorts])
        };
        let function = |name, text, parts: &[Sort]| Form {
            outputs: vec![parts.len() - 1],
            ..Form::new(name, Role::Condition, 0, text, &[&[&[&STATEMENT], parts].concat()])
        };
        let steps = [(FORMS.step, "⟶"), (FORMS.code_step, "⟶ₒ"), (FORMS.steps, "⟶*")];
        let steps = steps.map(|(plain, arrow)| {
            let mut form = with_more_parts(plain, &[sort, sort]);
            form.template = template(&format!("{{0}} | {{2}} {arrow} {{1}} | {{3}}"));
            form.outputs.push(3);
            grammar.add(form)
        });
        let current = Term::named(sort.letter, sort);
        grammar.implicit = Some(current.clone());
        let entry = constructor("_, _ ↦ _", 0, "{0}, {1} ↦ {2:1}", &[sort, sort, key, value]);
        let lookup = function("stored", "{0:3}({1}) = {2}", &[sort, key, value]);
        let update = function("updated", "{0:3}[{1} ↦ {2}] = {3}", &[sort, key, value, sort]);
        State {
            current,
            empty: grammar.add(constructor("∅", ATOM, "∅", &[sort])),
            entry: grammar.add_unwritten(entry),
            lookup: grammar.add_function(lookup, ATOM),
            update: grammar.add_function(update, 3),
            reached: grammar.add_unwritten(function("reached", "{0} reaches {1}", &[META, sort])),
            steps,
        }
    }

    /// The rules for `μ(r)` and `μ[r ↦ e]`. A state lists its keys in the order of their first writes.
    pub(super) fn rules(&self) -> Vec<Rule> {
        let sorts = &self.entry.signatures[0][1..];
        let [state, other_state] = ["S₁", "S₂"].map(|name| Term::named(name, sorts[0]));
        let [key, other_key] = ["K₁", "K₂"].map(|name| Term::named(name, sorts[1]));
        let [value, other_value] = ["E₁", "E₂"].map(|name| Term::named(name, sorts[2]));
        let anything = Term::new(Head::Anything, sorts[2], Vec::new());

        let entry = |parts: [&Term; 3]| Term::of(self.entry, parts.map(Term::clone).into());
        let stored = |state: &Term, value: &Term| {
            Statement::new(self.lookup, vec![state.clone(), key.clone(), value.clone()])
        };
        let updated = |before: &Term, after: &Term| {
            Statement::new(self.update, [before, &key, &value, after].map(Term::clone).into())
        };
        let denied = |statement| Statement { negated: true, ..statement };
        let differs = denied(Statement::equation(key.clone(), other_key.clone()));
        let written = entry([&state, &key, &value]);
        let other = entry([&state, &other_key, &other_value]);
        let rule = |name, premises: &[Statement], conclusion| Rule {
            name,
            premises: premises.into(),
            conclusion,
        };
        vec![
            rule("last", &[], stored(&written, &value)),
            rule("earlier", &[differs.clone(), stored(&state, &value)], stored(&other, &value)),
            rule("new", &[denied(stored(&state, &anything))], updated(&state, &written)),
            rule("last", &[], updated(&entry([&state, &key, &other_value]), &written)),
            rule(
                "earlier",
                &[differs, stored(&state, &anything), updated(&state, &other_state)],
                updated(&other, &entry([&other_state, &other_key, &other_value])),
            ),
        ]
    }

    /// Fails if a rule makes a state that no step could keep.
    pub(super) fn check(&self, rule: &Rule) -> Result<()> {
        let is_update = |term: &&Term| term.role() == Some(&Role::Call(self.update));
        let in_premise = rule.premises.iter().find(|premise| premise.form == self.update);
        let update =
            rule.terms().find(is_update).map(|it| it.span).or(in_premise.map(|it| it.span));
        let gives_a_state = rule.conclusion.outputs().any(|it| it.sort == self.current.sort);
        match update {
            Some(span) if !gives_a_state => {
                let message = match is_step(&rule.conclusion) {
                    true => "this changes the state, but the conclusion does not give the new one",
                    false => "only a rule for `⟶` or `⟶ₒ` can change the state",
                };
                let state = &self.current;
                Err(Problem::new(span, message).help(format_args!(
                    "a step that changes it concludes `M | {state} ⟶ N | {state}[… ↦ …]`"
                )))
            }
            _ if rule.conclusion.form.role == Role::Condition
                && self.is_mentioned(rule.statements()) =>
            {
                Err(Problem::new(
                    rule.conclusion.span,
                    "this is a property of types alone, so it cannot read the state",
                ))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn is_mentioned<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s Statement>,
    ) -> bool {
        statements.into_iter().flat_map(Statement::terms).any(|term| *term == self.current)
    }
}

/// A judgment that is written as another is, and has some more inputs at its end.
pub(super) fn with_more_parts(plain: &Form, sorts: &[Sort]) -> Form {
    Form {
        origin: plain.origin,
        template: plain.template.clone(),
        signatures: plain.signatures.iter().map(|own| [own, sorts].concat()).collect(),
        outputs: plain.outputs.clone(),
        ..Form::new(plain.name, plain.role.clone(), 0, "", &[])
    }
}
