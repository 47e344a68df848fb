//! A bare `M` in a declared judgment is a term of any sort. A rule is read at one of them, and holds
//! at each that its forms and its letters allow.

use crate::spec::grammar::{CC_CODE, CC_TERM, CODE, META};
use metagtlc_rules::{Grammar, Head, Role, Rule, Sort, Statement, Term};
use std::collections::BTreeMap;

/// The sort that each metavariable has been given.
type Chosen = BTreeMap<String, Sort>;

/// Each way to give sorts to the parts of a statement.
fn candidates(statement: &Statement) -> Vec<Vec<Sort>> {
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
    });
    Some(rule)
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
