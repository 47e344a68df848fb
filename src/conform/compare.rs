//! Whether a reply agrees with the right one.

use super::Kind;
use super::oracle::{Oracle, Question};
use crate::semantics::trees_agree;
use crate::spec::grammar::LABEL;
use crate::spec::{Arena, CcTerm, Coercion, Limits, Node, Shape};
use crate::wire::{Outcome, Reply, Tree};
use metagtlc_rules::{Head, Term};
use std::sync::Arc;

pub(super) enum Comparison {
    Agrees,
    /// The first way in which the reply is wrong.
    Differs(Kind),
    /// The reply goes further than the model can follow.
    Unknown,
}

pub(super) fn compare<'a>(
    oracle: Oracle<'a>,
    arena: &'a Arena,
    question: &Question<'a>,
    actual: &Reply<'a>,
) -> Comparison {
    let expected = &question.expected;
    let polarity = oracle.polarity;
    let timed_out = expected.result == Outcome::Timeout;
    // It may have gone further on its fuel, so see where the program really ends.
    let mut further = None;
    if timed_out && actual.result != Outcome::Timeout {
        further = oracle.further(arena, &question.program, 1_000_000, &Limits::default());
        if further.is_none() {
            return Comparison::Unknown;
        }
    }
    let end = further.as_ref().unwrap_or(expected);
    let same_trees = |one: &Option<Arc<Tree>>, other: &Option<Arc<Tree>>| match (one, other) {
        (Some(one), Some(other)) if polarity => {
            trees_agree(oracle.calculus, &one.term, &other.term)
        }
        (Some(one), Some(other)) => {
            trees_agree(oracle.calculus, &unsigned_tree(one), &unsigned_tree(other))
        }
        _ => one == other,
    };
    let same_result = match (end.result, actual.result) {
        (Outcome::Blame(l), Outcome::Blame(m)) if !polarity => l.positive() == m.positive(),
        (right, given) => {
            right.agrees_with(given) && same_trees(&end.trees.result, &actual.trees.result)
        }
    };
    let same_type = !(expected.has_type() && actual.has_type())
        || (expected.ty == actual.ty && expected.trees.ty == actual.trees.ty);
    let signless =
        |term: &'a CcTerm<'a>| if polarity { term.into() } else { unsigned(arena, term.into()) };
    let compiled = expected.compiled.zip(actual.compiled);
    let same_compiled = !(expected.has_compiled() && actual.has_compiled())
        || (compiled.is_none_or(|(m, n)| signless(m).alpha_eq(signless(n)))
            && same_trees(&expected.trees.compiled, &actual.trees.compiled));
    let same_rules = match (&expected.rules, &actual.rules) {
        (Some(right), Some(given)) if timed_out => given.starts_with(right),
        (Some(right), Some(given)) => given == right,
        _ => true,
    };
    if !same_result {
        Comparison::Differs(Kind::WrongResult)
    } else if !same_type {
        Comparison::Differs(Kind::WrongType)
    } else if !same_compiled {
        Comparison::Differs(Kind::WrongCompiled)
    } else if !same_rules {
        Comparison::Differs(Kind::WrongRules)
    } else {
        Comparison::Agrees
    }
}

fn unsigned_tree(tree: &Tree) -> Term {
    let mut term = tree.term.clone();
    term.rewrite(&mut |part| {
        if part.sort == LABEL
            && let Head::Number(digits) = &mut part.head
        {
            digits.retain(|c| c != '-');
        }
    });
    term
}

fn unsigned<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
    fn coercion<'a>(arena: &'a Arena, c: &'a Coercion<'a>) -> &'a Coercion<'a> {
        arena.alloc(match *c {
            Coercion::Proj(label, g) => Coercion::Proj(label.positive(), g),
            Coercion::CodeProj(label, t) => Coercion::CodeProj(label.positive(), t),
            Coercion::Arrow(c, d) => Coercion::Arrow(coercion(arena, c), coercion(arena, d)),
            Coercion::Seq(c, d) => Coercion::Seq(coercion(arena, c), coercion(arena, d)),
            _ => return c,
        })
    }
    node.with_shape(
        arena,
        match node.shape().map(|child| unsigned(arena, child)) {
            Shape::Cast(m, c) => Shape::Cast(m, coercion(arena, c)),
            shape => shape,
        },
    )
}
