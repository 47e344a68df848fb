//! The rule behind each reduct of a term, for messages and traces.

use super::{Calculus, Cx, RuleInfo};
use crate::relations::step;
use crate::{CcTerm, Node};

/// One way in which a term steps.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Reduction<'a> {
    /// The whole term after the step.
    pub reduct: &'a CcTerm<'a>,
    /// The innermost rule of the step's derivation.
    pub rule: &'static RuleInfo,
    /// The subterm that this rule rewrote.
    pub redex: Node<'a>,
    /// What that subterm became.
    pub contractum: Node<'a>,
}

impl<'a, C: Calculus> Cx<'a, C> {
    /// Every step from a term, in the order of [`step`]'s answers. It is derived afresh.
    pub fn reductions(&self, term: &'a CcTerm<'a>) -> Vec<Reduction<'a>> {
        let mut reducts = Vec::new();
        let rewrites = self.recording(|cx| reducts.extend(step(cx, term))).rewrites;
        // A rule fires after its premises, so the search goes backwards.
        let before = |end: usize, from: Node<'a>, to: Node<'a>| {
            rewrites[..end].iter().rposition(|(_, a, b)| a.is(from) && b.is(to))
        };
        let innermost = |reduct: &'a CcTerm<'a>| {
            let outermost = before(rewrites.len(), term.into(), reduct.into());
            let inner = |&at: &usize| {
                let (_, from, to) = rewrites[at];
                from.children().zip(to.children()).find_map(|(from, to)| before(at, from, to))
            };
            let (rule, redex, contractum) =
                rewrites[std::iter::successors(outermost, inner).last()?];
            Some(Reduction { reduct, rule, redex, contractum })
        };
        reducts.into_iter().filter_map(innermost).collect()
    }
}
