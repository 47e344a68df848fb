//! Words for why a law fails.

use super::culprits::is_redex_rule;
use crate::definition::dialect;
use crate::notation::{FORMS, pasteable};
use crate::semantics::stepping::with_state;
use crate::semantics::{Question, Semantics, State, Syntax, Typing};
use crate::spec::grammar::META;
use crate::spec::{Limits, Variant};
use crate::text::{count, excerpt, hanging};
use std::fmt::Display;

/// A search is recorded only for a term of at most this many nodes.
const LARGEST: usize = 40_000;

/// The characters of a program that the text of a report has.
pub(super) const LONGEST_PROGRAM: usize = 4000;

/// A term, or anything else that may be long, on lines of its own.
pub(super) fn block(shown: impl Display) -> String {
    format!("\n  {}\n", hanging(excerpt(format_args!("{shown:84}"), 2000), 2))
}

/// A term that a report shows whole. If it is a program, its text can be pasted back.
pub(super) fn text<'a>(calculus: &Variant, term: impl Syntax<'a>) -> String {
    if term.sort() == META && term.measure(&Limits::default()).is_ok() {
        excerpt(pasteable(&term.written(), dialect(calculus).grammar), LONGEST_PROGRAM)
    } else {
        excerpt(term, LONGEST_PROGRAM)
    }
}

/// The same, on lines of its own.
pub(super) fn program<'a, S: Semantics<'a>>(s: &S, program: S::Term) -> String {
    format!("\n  {}\n", hanging(text(s.calculus(), program), 2))
}

pub(super) fn reached<'a>(state: &State<impl Syntax<'a>>) -> String {
    format!(
        "after {} the term is{}",
        count(state.steps, "step"),
        block(with_state(state.term, state.term))
    )
}

/// The innermost premise at which a question fails.
pub(crate) fn failed_premise<'a, S: Semantics<'a>>(s: &S, question: Question<S::Term>) -> String {
    let mut limits = Limits::default();
    limits.size = LARGEST;
    if question.subject().measure(&limits).is_err() {
        return String::new();
    }
    let Some(mut failed) = s.explain(question).into_iter().find(|goal| !goal.holds) else {
        return String::new();
    };
    // A step is asked only of the innermost stuck term, where no ξ rule could have helped.
    failed.attempts.retain(|it| !it.rule.conclusion.is(FORMS.step.name) || is_redex_rule(it.rule));
    failed.why_not()
}

/// Why a term does not have a type.
pub(super) fn mistyped<'a, S: Semantics<'a>>(
    s: &S,
    term: S::Term,
    Typing { env, ty }: Typing<S::Term>,
) -> String {
    let why = failed_premise(s, Question::HasType { env, term, ty });
    let context = if env == s.empty() { String::new() } else { format!(" in {env}") };
    format!("{}which does not have type {ty}{context}:\n{why}", block(with_state(term, term)))
}
