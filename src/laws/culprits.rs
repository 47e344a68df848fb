//! The rules to which a violation is due.

use crate::spec::engine::{Attempt, Goal, Shown, contracts, unify};
use crate::spec::figure6::{cc_code_type, has_type};
use crate::spec::figure7::step;
use crate::spec::figure9::compile;
use crate::spec::{Calculus, CcTerm, Cx, Env, MetaTerm, Node};
use crate::text::excerpt;

fn fired<'g, 'a>(goal: &'g Goal<'a>) -> impl Iterator<Item = &'g Attempt<'a>> {
    goal.attempts.iter().filter(|attempt| attempt.fired)
}

/// The rules at which the derivations of a term's steps part.
pub(super) fn of_fork<'a, C: Calculus>(cx: &Cx<'a, C>, term: &'a CcTerm<'a>) -> String {
    fn parting(goal: &Goal) -> Option<Vec<&'static str>> {
        let rules = Vec::from_iter(fired(goal).map(|attempt| attempt.rule.name));
        let only = fired(goal).next()?;
        let inner = Vec::from_iter(
            only.premises.iter().filter(|premise| premise.holds && premise.notation.contains('⟶')),
        );
        match inner[..] {
            _ if rules.len() > 1 => Some(rules),
            [one] => parting(one),
            // Two frames each hold a step, or some other premise has two answers.
            _ => only
                .premises
                .iter()
                .map(|it| Vec::from_iter(fired(it).map(|at| at.rule.name)))
                .find(|all| all.len() > 1),
        }
    }
    let at_redex = Vec::from_iter(cx.reductions(term).iter().take(2).map(|how| how.rule.name));
    let parted = cx
        .explain(|cx| _ = step(cx, term))
        .first()
        .and_then(parting)
        .filter(|all| !all.iter().all(|it| at_redex.contains(it)));
    let parted = parted.map_or(String::new(), |rules| {
        format!(", since the rules {} all apply", rules.join(" and "))
            .replace(" all ", if rules.len() == 2 { " both " } else { " all " })
    });
    format!("by the rules {}{parted}", at_redex.join(" and "))
}

/// The innermost rule of Figure 9 whose output lacks the type that it gives.
pub(super) fn of_compilation<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    program: &'a MetaTerm<'a>,
) -> String {
    fn innermost<'a, C: Calculus>(cx: &Cx<'a, C>, goal: &Goal<'a>) -> Option<String> {
        let attempt = goal.derivation()?;
        let is_mistyped = || match goal.parts[..] {
            [Shown::Env(env), _, Shown::Type(a), Shown::Node(Node::CcTerm(term))] => {
                !has_type(cx, env, term, a)
            }
            [Shown::Env(env), _, Shown::Type(t), Shown::Node(Node::CcCode(code))] => {
                !cc_code_type(cx, env, code, Some(t)).any(|own| unify(cx, own, t))
            }
            _ => false,
        };
        let own = || {
            is_mistyped().then(|| {
                format!("\nthe rule {} compiles it so: {}", attempt.rule.name, excerpt(goal, 300))
            })
        };
        attempt.premises.iter().find_map(|premise| innermost(cx, premise)).or_else(own)
    }
    cx.explain(|cx| _ = compile(cx, env, program))
        .first()
        .and_then(|goal| innermost(cx, goal))
        .unwrap_or_default()
}

/// For a term that cannot step: the other rules whose conclusion matches, or nearly does.
pub(super) fn of_stuck<'a, C: Calculus>(cx: &Cx<'a, C>, term: &'a CcTerm<'a>) -> String {
    let goals = cx.explain(|cx| _ = step(cx, term));
    let tried =
        goals.iter().flat_map(|goal| &goal.attempts).filter(|attempt| is_redex_rule(attempt.tree));
    let failed =
        |attempt: &Attempt| Some(format!("{} at {}", attempt.rule.name, attempt.last_premise()?));
    let failures = Vec::from_iter(tried.filter_map(failed));
    match failures.len() {
        0 => nearly_matching(cx, term),
        1 => String::new(),
        _ => format!("\nthe rules that match fail: {}", failures.join("; ")),
    }
}

/// Whether a rule is a step that rests on no other, and on no frame.
pub(super) fn is_redex_rule(rule: &metagtlc_rules::Rule) -> bool {
    contracts(rule) && !rule.premises.iter().any(|premise| premise.is("frame"))
}

/// The rules for a redex whose patterns have the most of a term's forms.
fn nearly_matching<'a, C: Calculus>(cx: &Cx<'a, C>, term: &'a CcTerm<'a>) -> String {
    use crate::generic::Model;
    use metagtlc_rules::search::{Id, Machine};
    fn shared(machine: &Machine, pattern: &metagtlc_rules::Term, term: Id) -> i32 {
        match pattern.form() {
            Some(form)
                if machine.language.forms.get(usize::from(machine.store.tag(term)))
                    == Some(&form) =>
            {
                2 + pattern
                    .parts
                    .iter()
                    .zip(machine.store.parts(term))
                    .map(|(part, own)| shared(machine, part, *own))
                    .sum::<i32>()
            }
            form => -i32::from(form.is_some()),
        }
    }
    let calculus = cx.calculus().as_variant();
    let model = Model::new(calculus, &crate::spec::grammar::GRAMMAR);
    let mut machine = Machine::new(&model.language);
    let Some(generic) = model.node(&mut machine.store, term.into()) else { return String::new() };
    let rules = calculus
        .trees()
        .map(|(_, rule)| rule)
        .filter(|rule| rule.conclusion.is("step") && is_redex_rule(rule));
    let scored = Vec::from_iter(
        rules.map(|rule| (shared(&machine, &rule.conclusion.parts[0], generic), rule)),
    );
    let best = scored.iter().map(|(score, _)| *score).max().filter(|best| *best > 1);
    let nearest = scored.iter().filter(|(score, _)| Some(*score) == best).take(3);
    String::from_iter(nearest.map(|(_, rule)| {
        format!("\nthe rule {} comes nearest, and needs {}", rule.name, rule.conclusion.parts[0])
    }))
}
