//! A bare `M` in a declared judgment is a term of any sort. A rule is read at one of them, and holds
//! at each that its forms and its letters allow.

use crate::spec::grammar::{CC_CODE, CC_TERM, CODE, META};
use metagtlc_rules::operations::Operation;
use metagtlc_rules::{Form, Grammar, Head, Origin, Role, Rule, Sort, Statement, Term};
use std::collections::BTreeMap;

/// The sort that each metavariable has been given.
type Chosen = BTreeMap<String, Sort>;

/// Each way to give sorts to the parts of a statement.
fn candidates(statement: &Statement) -> Vec<Vec<Sort>> {
    if statement.form.origin == Origin::Operation(Operation::Free) {
        let own = &statement.form.signatures[0][1..];
        return [own[1], CC_TERM, META, CC_CODE, CODE].map(|sort| vec![own[0], sort]).into();
    }
    if statement.form.role != Role::Equation {
        return statement.form.signatures.iter().map(|sorts| sorts[1..].to_vec()).collect();
    }
    let own = statement.parts.iter().map(|side| side.sort);
    let widest = statement.parts[0].sort.widest();
    own.chain([widest, CC_TERM, META, CC_CODE, CODE]).map(|sort| vec![sort, sort]).collect()
}

fn fit(statement: &Statement, sorts: &[Sort]) -> bool {
    statement.parts.iter().zip(sorts).all(|(part, sort)| sort.is_hint || part.fits(sort))
}

/// The sorts of the parts of a statement.
pub(super) fn of(statement: &Statement) -> Vec<Sort> {
    let mut all = candidates(statement);
    all.swap_remove(all.iter().position(|sorts| fit(statement, sorts)).unwrap_or(0))
}

/// The rule where its conclusion has some sorts, if it can be read so.
pub(super) fn rule_at(grammar: &Grammar, rule: &Rule, sorts: &[Sort]) -> Option<Rule> {
    if of(&rule.conclusion) == sorts {
        return Some(rule.clone());
    }
    let mut chosen = choose(grammar, &rule.conclusion.parts, sorts, Chosen::new())?;
    for premise in &rule.premises {
        let attempt = |sorts: &Vec<Sort>| choose(grammar, &premise.parts, sorts, chosen.clone());
        chosen = [of(premise)].iter().chain(&candidates(premise)).find_map(attempt)?;
    }
    let mut rule = rule.clone();
    rule.rewrite(|term| {
        if let Some(sort) = term.variable().and_then(|name| chosen.get(name)) {
            term.sort = sort;
        }
        if term.form().is_some_and(is_substitution) && !term.fits(term.sort) {
            *term = substitution(grammar, term.parts.clone());
        }
    });
    Some(rule)
}

fn is_substitution(form: &Form) -> bool {
    form.origin == Origin::Operation(Operation::Substitute)
}

/// `M[X := T]` at the sort that `M` has. It is `M` if that sort has no `X`.
fn substitution(grammar: &Grammar, parts: Vec<Term>) -> Term {
    let forms = grammar.forms.iter().filter(|form| is_substitution(form));
    let mut terms = forms.map(|form| Term::of(form, parts.clone()));
    terms.find(|term| term.fits(term.sort)).unwrap_or_else(|| parts[0].clone())
}

/// Adds the choices that make terms fit their places.
fn choose(
    grammar: &Grammar,
    terms: &[Term],
    places: &[Sort],
    mut chosen: Chosen,
) -> Option<Chosen> {
    for (term, &place) in terms.iter().zip(places).filter(|(_, place)| !place.is_hint) {
        match &term.head {
            Head::Form(form) if is_substitution(form) && form.parts_at(place).is_none() => {
                chosen = choose(grammar, &term.parts[..1], &[place], chosen)?;
            }
            Head::Form(form) => {
                chosen = choose(grammar, &term.parts, form.parts_at(place)?, chosen)?;
            }
            Head::Variable(name) => {
                let sort = if grammar.sorts_of(name).contains(&place) { place } else { term.sort };
                if !chosen.entry(name.clone()).or_insert(sort).is_within(place) {
                    return None;
                }
            }
            _ => {}
        }
    }
    Some(chosen)
}
