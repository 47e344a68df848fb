//! What to aim at in a calculus: each rule that changed, and what it just fails to match.

use super::fingerprint::spec_is_edited;
use crate::definition::Explicit;
use crate::spec::{Calculus, LEAN_RULES, Paper, Variant};
use metagtlc_rules::search::{Clause, Language};
use metagtlc_rules::{Head, Rule, Term};

/// Of one rule: the rule itself, and the rules near it.
pub(super) struct Target {
    /// What its firings are counted under, unless the calculus removes it.
    pub(super) number: Option<usize>,
    pub(super) exact: Clause,
    pub(super) near: Vec<Clause>,
    /// Whether part of it is plain Rust, which the search cannot solve.
    pub(super) is_opaque: bool,
}

/// The rules that a run must see fire: those that a variant adds or changes, and those that were
/// added to `spec/` since its rules were last exported to Lean.
pub(crate) fn added_rules(calculus: &Variant) -> Vec<(usize, &'static Rule)> {
    let printed = Paper.as_variant().trees().count();
    let is_proved = |name| {
        [format!("| «{name}» "), format!("| {name} ")].iter().any(|it| LEAN_RULES.contains(it))
    };
    let unproved = |(index, rule): &(usize, &Rule)| {
        spec_is_edited() && *index < printed && !is_proved(rule.name)
    };
    calculus.trees().filter(unproved).chain(calculus.changed_trees()).collect()
}

pub(super) fn has_targets(calculus: &Variant) -> bool {
    spec_is_edited()
        || calculus.changed_trees().next().is_some()
        || lost_rules(calculus).next().is_some()
}

/// The paper's rules that a calculus removes or changes.
fn lost_rules(calculus: &Variant) -> impl Iterator<Item = &'static Rule> {
    let is_lost =
        |rule: &&Rule| !calculus.is_paper() && calculus.trees().all(|(_, own)| own != *rule);
    Paper.as_variant().trees().map(|(_, rule)| rule).filter(is_lost)
}

pub(super) fn targets(calculus: &Variant, language: &mut Language) -> Vec<Target> {
    // Which of the rules in `spec/` were edited is not known.
    let edited = calculus.trees().filter(|_| spec_is_edited());
    let changed = Vec::from_iter(edited.chain(calculus.changed_trees()).map(|(_, rule)| rule));
    let lost = Vec::from_iter(lost_rules(calculus));
    let removed = lost.iter().filter(|old| changed.iter().all(|rule| rule.name != old.name));
    let explicit = Explicit::of(calculus);
    let target = |rule: &&Rule| {
        let old = lost.iter().copied().filter(|old| old.name == rule.name && old != rule).cloned();
        let near = old.chain(denials(rule)).chain(generalizations(rule));
        Target {
            number: calculus
                .trees()
                .find(|(_, own)| std::ptr::eq(*own, *rule))
                .map(|(number, _)| number),
            near: near.map(|rule| language.compile(&explicit.rule(&rule))).collect(),
            exact: language.compile(&explicit.rule(rule)),
            is_opaque: rule.is_opaque(),
        }
    };
    changed.iter().chain(removed).map(target).collect()
}

/// The rule with each premise negated in turn.
fn denials(rule: &Rule) -> impl Iterator<Item = Rule> {
    (0..rule.premises.len()).map(|index| {
        let mut denial = rule.clone();
        denial.premises[index].negated ^= true;
        denial
    })
}

/// The rule with anything in the place of each form inside its inputs, in turn.
fn generalizations(rule: &Rule) -> Vec<Rule> {
    let inner = rule.conclusion.inputs().flat_map(|input| input.all().skip(1));
    let without = |form: &Term| {
        let mut wider = rule.clone();
        let variable = rule.unused_variable(form.sort);
        wider.conclusion.rewrite(&mut |term| {
            if term == form && term.span == form.span {
                *term = variable.clone();
            }
        });
        wider
    };
    inner.filter(|term| matches!(term.head, Head::Form(_) | Head::Number(_))).map(without).collect()
}
