//! What Figure 6 does in Rust and the notation leaves out: its equations unify, and it tells `⊢ᵒᶜ`
//! the type that it is about to ask for, which spares a guess.

use crate::spec::engine::is_typing;
use crate::spec::grammar::{GRAMMAR, HINT, TYPE};
use metagtlc_rules::plan::Bound;
use metagtlc_rules::{Head, Role, Rule, Statement, Term};

/// Where `cc_code_type` has its hint, and its answer.
const AT_HINT: usize = 2;
const AT_TYPE: usize = 3;

/// A planned rule as it would be written in Rust.
pub(super) fn made_explicit(mut rule: Rule) -> Rule {
    let unifies = rule.statements().any(is_typing);
    let mut bound = Bound::default();
    if rule.conclusion.is("cc_code_type") {
        rule.conclusion.parts[AT_HINT] = Term::named("hint", HINT);
    }
    bound.add(rule.conclusion.inputs());
    for index in 0..rule.premises.len() {
        let premise = rule.premises[index].clone();
        let later = &rule.premises[index + 1..];
        rule.premises[index] = match premise.is("==") {
            true => oriented(premise, &bound, unifies),
            false => hinted(premise, later, &rule.conclusion, &bound),
        };
        bound.add(&rule.premises[index].parts);
    }
    rule
}

/// The same rule as a file would have it.
pub(in crate::definition) fn left_implicit(mut rule: Rule) -> Rule {
    for statement in rule.statements_mut() {
        if statement.form.role == Role::Equation {
            statement.form = &metagtlc_rules::form::EQUAL;
        } else if statement.is("guess_parameter") {
            *statement =
                Statement::new(GRAMMAR.statement("unknown"), vec![statement.parts.remove(1)]);
        } else if statement.is("cc_code_type") {
            statement.parts[AT_HINT] = Term::new(Head::Anything, HINT, Vec::new());
        }
    }
    rule
}

/// A match has its pattern first, unless it is denied or may have to guess the pattern's form.
fn oriented(mut equation: Statement, bound: &Bound, unifies: bool) -> Statement {
    let unifies = unifies && !equation.negated && equation.parts[0].sort.is_within(TYPE);
    let open = equation.parts.iter().position(|side| !bound.covers(side));
    let (name, wanted) = match open.map(|open| equation.parts[open].form_name()) {
        None if unifies => ("unify", None),
        Some("Fun") if unifies => ("as_function", Some(1)),
        Some("Code") if unifies => ("as_code", Some(1)),
        _ => ("", open.map(|_| usize::from(equation.negated))),
    };
    if wanted != open {
        equation.parts.swap(0, 1);
    }
    Statement {
        form: GRAMMAR.named(name).find(|_| !name.is_empty()).unwrap_or(equation.form),
        ..equation
    }
}

fn hinted(
    mut premise: Statement,
    later: &[Statement],
    conclusion: &Statement,
    bound: &Bound,
) -> Statement {
    let Some(answer) = premise.outputs().next().cloned() else { return premise };
    // Whether the answer is one half of the function type that the rule concludes.
    let is_half = |half: usize| {
        let result = conclusion.parts.get(AT_TYPE).filter(|_| conclusion.is("cc_code_type"));
        let is_new = !premise.negated && answer.variable().is_some() && !bound.covers(&answer);
        is_new
            && result
                .is_some_and(|result| result.form_name() == "Fun" && result.parts[half] == answer)
    };
    let has_rest = bound.has("rest");
    let rest = Term::named("rest", HINT);
    if premise.is("unknown") && !has_rest && is_half(0) {
        let parts = vec![Term::named("hint", HINT), answer, rest];
        return Statement { form: GRAMMAR.statement("guess_parameter"), parts, ..premise };
    } else if premise.is("cc_code_type") {
        let equates =
            |later: &&Statement| later.is("==") && !later.negated && later.parts.contains(&answer);
        let equal = later.iter().find(equates).filter(|_| answer.variable().is_some());
        let known = [&answer]
            .into_iter()
            .chain(equal.into_iter().flat_map(|e| &e.parts))
            .find(|ty| bound.covers(ty));
        premise.parts[AT_HINT] = match known {
            Some(ty) if !premise.negated => Term::of(GRAMMAR.form("Some", HINT), vec![ty.clone()]),
            _ if has_rest && is_half(1) => rest,
            _ => Term::of(GRAMMAR.form("None", HINT), Vec::new()),
        };
    }
    premise
}
