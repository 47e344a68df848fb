//! Words for why a law fails.

use super::culprits::is_redex_rule;
use crate::spec::engine::{Attempt, Goal};
use crate::spec::figure4::meta_type;
use crate::spec::figure6::{cc_type, has_type};
use crate::spec::{Calculus, CcTerm, Cx, EMPTY, Env, Node, Type, Variant};
use crate::text::{excerpt, hanging};
use std::fmt::Display;

/// A search is recorded only for a term of at most this many nodes.
const LARGEST: usize = 20_000;

/// A term, or anything else that may be long, on lines of its own.
pub(super) fn block(shown: impl Display) -> String {
    format!("\n  {}\n", hanging(excerpt(format_args!("{shown:84}"), 2000), 2))
}

/// The innermost premise at which `query` fails.
pub(super) fn failed_premise<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    about: Node,
    query: impl FnOnce(&Cx<'a, Variant>),
) -> String {
    let mut goals = if about.size() <= LARGEST { cx.explain(query) } else { Vec::new() };
    // A step is asked only of the innermost stuck term, where no ξ rule could have helped.
    let could_help =
        |attempt: &Attempt| !attempt.tree.conclusion.is("step") || is_redex_rule(attempt.tree);
    goals.iter_mut().for_each(|goal| goal.attempts.retain(could_help));
    let Some(failed) = goals.iter().find(|goal| !goal.holds) else { return String::new() };
    let (path, short) = (failed.failure(), |goal: &Goal| excerpt(goal, 300));
    let tried =
        path.iter().enumerate().rev().find_map(|(at, (goal, rule))| Some((at, goal, (*rule)?)));
    let Some((at, goal, attempt)) = tried else {
        let side_condition = failed.notation == "{0} = {1}";
        let what = if side_condition { "this fails" } else { "no rule concludes" };
        return format!("{what}: {}", short(failed));
    };
    let premise = attempt.last_premise().map_or(String::new(), ToString::to_string);
    let instance = match (path.get(at + 1), attempt.premises.last()) {
        (Some((inner, _)), _) => format!("\n  where it is   {}", short(inner)),
        (None, Some(last)) => format!("\n  after         {}", short(last)),
        (None, None) => String::new(),
    };
    format!(
        "rule {} fails on {}\n  at premise    {premise}{instance}",
        attempt.rule.name,
        short(goal)
    )
}

/// Why a term does not have a type.
pub(super) fn mistyped<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    term: &'a CcTerm<'a>,
    ty: &'a Type<'a>,
) -> String {
    let why = failed_premise(cx, term.into(), |cx| _ = has_type(cx, env, term, ty));
    let context = if *env == *EMPTY { String::new() } else { format!(" in {env}") };
    format!("{}which does not have type {ty}{context}:\n{why}", block(term))
}

/// Why a closed program or MetaCC term has no type at all.
pub(crate) fn why_untyped<'a, C: Calculus>(cx: &Cx<'a, C>, subject: Node<'a>) -> String {
    failed_premise(cx, subject, |cx| ask_type(cx, subject))
}

/// Asks for a program's type in Figure 4, or for a MetaCC term's in Figure 6.
pub(crate) fn ask_type<'a>(cx: &Cx<'a, Variant>, subject: Node<'a>) {
    match subject {
        Node::Meta(program) => _ = meta_type(cx, EMPTY, program),
        Node::CcTerm(term) => _ = cc_type(cx, EMPTY, term),
        _ => {}
    }
}
