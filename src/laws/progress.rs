//! Lemma 6.1: if `Γ ⊢ᶜ M : A` and `Emptyᵐ Γ`, then `M` is a value, is blame, or steps.

use super::explain::{block, failed_premise};
use super::{Law, Trial, culprits};
use crate::spec::definition3_2::State;
use crate::spec::figure7::{is_value, splice_free, step};
use crate::spec::{Calculus, CcTerm, Cx, Node};
use crate::text::count;

#[inline(always)]
pub(super) fn check<'b, C: Calculus>(trial: &mut Trial, cx: &Cx<'b, C>, state: State<'b>) {
    let holds = state.reducts.holds() || state.is_value || matches!(state.term, CcTerm::Blame(_));
    trial.check(Law::Progress, holds, || {
        let (steps, term) = (count(state.steps, "step"), block(state.term));
        let stuck = innermost_stuck(cx, state.term.into());
        let why = match stuck {
            Node::CcTerm(m) => failed_premise(cx, stuck, |cx| _ = step(cx, m)) + &culprits::of_stuck(cx, m),
            _ => format!("no rule applies to {stuck}"),
        };
        format!("after {steps} the term is{term}which is no value, is not blame, and cannot step:\n{why}")
    });
}

/// Where evaluation from left to right comes to a halt.
fn innermost_stuck<'b, C: Calculus>(cx: &Cx<'b, C>, node: Node<'b>) -> Node<'b> {
    let unfinished = |child: &Node<'b>| match *child {
        Node::CcTerm(m) => !is_value(cx, m).holds() && !matches!(m, CcTerm::Blame(_)),
        Node::CcCode(m) => !splice_free(cx, m),
        _ => false,
    };
    node.children().find(unfinished).map_or(node, |child| innermost_stuck(cx, child))
}
