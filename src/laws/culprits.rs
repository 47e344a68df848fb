//! The rules to which a violation is due.

use crate::notation::{FORMS, is_step};
use crate::semantics::{Attempt, Derivation, Question, Semantics, Syntax};
use crate::spec::engine::contracts;
use crate::spec::grammar::{BASE, CC_CODE, CC_TERM, CONSTANT};
use crate::text::excerpt;
use metagtlc_rules::{Rule, Term};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The changed rules that fire on the variants of a witness, as shrinking tries them.
#[derive(Default)]
pub(super) struct Suspects(BTreeMap<&'static str, Sightings>);

#[derive(Default)]
struct Sightings {
    failing: u32,
    passing: u32,
}

impl Suspects {
    pub(super) fn note(&mut self, fired: &[&'static str], fails: bool) {
        for rule in fired {
            let sightings = self.0.entry(rule).or_default();
            sightings.failing += u32::from(fails);
            sightings.passing += u32::from(!fails);
        }
    }

    /// First come the rules that no failing variant does without, and of those the ones that the
    /// fewest passing variants fire.
    pub(super) fn likeliest_first(&self, rules: &mut [&'static str]) {
        rules.sort_by_key(|rule| self.0.get(rule).map(|it| (Reverse(it.failing), it.passing)));
    }
}

/// The rules at which the derivations of a term's steps part.
pub(super) fn of_fork<'a, S: Semantics<'a>>(s: &S, term: S::Term) -> String {
    let at_redex = Vec::from_iter(s.reductions(term).iter().take(2).map(|how| how.rule.name));
    let since = match s.explain(Question::Step { term }).first().and_then(parting) {
        Some(rules) if !rules.iter().all(|rule| at_redex.contains(rule)) => {
            let all = if rules.len() == 2 { "both" } else { "all" };
            format!(", since the rules {} {all} apply", rules.join(" and "))
        }
        _ => String::new(),
    };
    format!("by the rules {}{since}", at_redex.join(" and "))
}

fn parting<'a>(goal: &Derivation<'a, impl Syntax<'a>>) -> Option<Vec<&'static str>> {
    let rules =
        |goal: &Derivation<'a, _>| Vec::from_iter(goal.fired().map(|attempt| attempt.rule.name));
    let premises = &goal.fired().next()?.premises;
    let steps =
        premises.iter().filter(|it| it.fired().any(|attempt| is_step(&attempt.rule.conclusion)));
    match Vec::from_iter(steps)[..] {
        _ if rules(goal).len() > 1 => Some(rules(goal)),
        [one] => parting(one),
        // Two frames each hold a step, or some other premise has two answers.
        _ => premises.iter().map(|premise| rules(premise)).find(|all| all.len() > 1),
    }
}

/// The innermost rule of Figure 9 whose output lacks the type that it gives.
pub(super) fn of_compilation<'a, S: Semantics<'a>>(
    s: &S,
    env: S::Term,
    program: S::Term,
) -> String {
    fn innermost<'a, S: Semantics<'a>>(s: &S, goal: &Derivation<'a, S::Term>) -> Option<String> {
        let attempt = goal.fired().next()?;
        attempt.premises.iter().find_map(|premise| innermost(s, premise)).or_else(|| {
            let [Some(env), _, Some(ty), Some(term)] = goal.parts[..] else { return None };
            let is_mistyped =
                [CC_TERM, CC_CODE].contains(&term.sort()) && !s.has_type(env, term, ty);
            is_mistyped.then(|| {
                format!("\nthe rule {} compiles it so: {}", attempt.rule.name, excerpt(goal, 300))
            })
        })
    }
    s.explain(Question::Compile { env, program })
        .first()
        .and_then(|goal| innermost(s, goal))
        .unwrap_or_default()
}

/// For a term that cannot step: the other rules whose conclusion matches, or nearly does.
pub(super) fn of_stuck<'a, S: Semantics<'a>>(s: &S, term: S::Term) -> String {
    let goals = s.explain(Question::Step { term });
    let tried = goals.iter().flat_map(|goal| &goal.attempts).filter(|it| is_redex_rule(it.rule));
    let failed =
        |it: &Attempt<S::Term>| Some(format!("{} at {}", it.rule.name, it.last_premise()?));
    let failures = Vec::from_iter(tried.filter_map(failed));
    match failures.len() {
        0 => nearly_matching(s, term),
        1 => String::new(),
        _ => format!("\nthe rules that match fail: {}", failures.join("; ")),
    }
}

/// Whether a rule is a step that rests on no other, and on no frame.
pub(super) fn is_redex_rule(rule: &Rule) -> bool {
    contracts(rule) && rule.premises.iter().all(|premise| premise.form != FORMS.frame)
}

/// The rules for a redex whose patterns have the most of a term's forms.
fn nearly_matching<'a, S: Semantics<'a>>(s: &S, term: S::Term) -> String {
    fn shared<'a>(pattern: &Term, term: impl Syntax<'a>) -> i32 {
        match pattern.form().filter(|form| form.sort() != BASE && form.sort() != CONSTANT) {
            Some(form) if term.has_form(form) => {
                2 + pattern.parts.iter().zip(term.parts()).map(|(a, b)| shared(a, b)).sum::<i32>()
            }
            Some(_) => -1,
            None => 0,
        }
    }
    let mut scored = Vec::new();
    for (_, rule) in s.calculus().trees() {
        if rule.conclusion.is(FORMS.step.name) && is_redex_rule(rule) {
            let redex = &rule.conclusion.parts[0];
            scored.push((shared(redex, term), rule.name, redex));
        }
    }
    let best = scored.iter().map(|(score, ..)| *score).max().filter(|best| *best > 1);
    let nearest = scored.iter().filter(|(score, ..)| Some(*score) == best).take(3);
    nearest
        .map(|(_, name, redex)| format!("\nthe rule {name} comes nearest, and needs {redex}"))
        .collect()
}
