//! One program, put to an implementation on this thread.

use super::compare::{Comparison, compare};
use super::disagreement::part;
use super::oracle::{Fuel, Oracle, request};
use super::{Conform, Implementation};
use crate::spec::{Arena, MetaTerm};
use crate::wire::Outcome;
use std::sync::LazyLock;

/// A program that grows past the default bounds is not asked.
pub(crate) fn once<'a>(
    arena: &'a Arena,
    program: &'a MetaTerm<'a>,
    implementation: &mut impl Implementation,
) -> Result<(), String> {
    static DEFAULTS: LazyLock<Conform> = LazyLock::new(|| Conform::new(1));
    let oracle = Oracle::new(&DEFAULTS);
    let Some(question) = oracle.question(arena, &program.into(), Fuel::Ample) else {
        return Ok(());
    };
    let actual = implementation.evaluate(arena, program, question.fuel);
    match compare(oracle, arena, &question, &actual) {
        Comparison::Differs(kind) if actual.result != Outcome::Unsupported => Err(format!(
            "{kind} on {program}: expected {}, actual {}, request {}",
            part(&question.expected, kind),
            part(&actual, kind),
            request(1, &question.body())
        )),
        _ => Ok(()),
    }
}
