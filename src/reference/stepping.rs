//! Steps as a reader wants to see them: the rule, the redex, and what it became.

use crate::laws::closed_type;
use crate::spec::definition3_2::{Run, State, Watcher, reduce};
use crate::spec::engine::RuleInfo;
use crate::spec::figure4::meta_type;
use crate::spec::figure9::compile;
use crate::spec::{Answers, Calculus, CcTerm, Cx, EMPTY, Limit, Limits, Node, Shape, Type};
use crate::text::abridged;
use std::fmt::{self, Display};
use std::ops::ControlFlow::{self, Continue};

/// Of a term with more nodes than this, a trace shows only the start of the redex.
const LARGEST_TRACED: usize = 2000;

/// The type of a program or of a MetaCC term, and the term from which its run starts.
pub(crate) fn start<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    subject: Node<'a>,
) -> Result<(Option<&'a Type<'a>>, Option<&'a CcTerm<'a>>), Limit> {
    let (ty, term) = match subject {
        Node::Meta(program) => {
            let compiled = compile(cx, EMPTY, program).first();
            (meta_type(cx, EMPTY, program).first(), compiled.map(|(_, term)| term))
        }
        Node::CcTerm(term) => (closed_type(cx, term), Some(term)),
        _ => (None, None),
    };
    cx.within_limits()?;
    term.map_or(Ok(0), |term| Limits::default().measure(term.into()))?;
    Ok((ty, term))
}

/// One way in which a term steps.
pub(crate) struct Transition<'a> {
    pub(crate) reduct: &'a CcTerm<'a>,
    pub(crate) rule: &'static RuleInfo,
    /// The child to take at each node, from the root to the redex.
    pub(crate) path: Vec<u8>,
    pub(crate) redex: Node<'a>,
    pub(crate) contractum: Node<'a>,
}

/// The way to each reduct of a term. `reducts` must be the last thing that `cx` derived.
pub(crate) fn transitions<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
    reducts: Answers<'a, &'a CcTerm<'a>>,
) -> Vec<Transition<'a>> {
    if let (Some(reduct), Some((rule, redex))) = (reducts.unique(), cx.last_redex())
        && let transition = Transition::new(term, reduct, rule, redex)
        && transition.redex.is(redex)
    {
        return vec![transition];
    }
    let all = if reducts.holds() { cx.reductions(term) } else { Vec::new() };
    all.iter().map(|how| Transition::new(term, how.reduct, how.rule, how.redex)).collect()
}

impl<'a> Transition<'a> {
    /// Follows the one child that changed, since the redex may be shared with other places.
    fn new(
        term: &'a CcTerm<'a>,
        reduct: &'a CcTerm<'a>,
        rule: &'static RuleInfo,
        redex: Node<'a>,
    ) -> Self {
        let mut transition = Transition {
            reduct,
            rule,
            path: Vec::new(),
            redex: term.into(),
            contractum: reduct.into(),
        };
        while !transition.redex.is(redex) && transition.redex.has_form_of(transition.contractum) {
            let pairs =
                || (0..).zip(transition.redex.children().zip(transition.contractum.children()));
            let mut changed = pairs().filter(|(_, (from, to))| !from.is(*to));
            let next = match (changed.next(), changed.next()) {
                (None, _) => pairs().find(|(_, (from, _))| from.is(redex)),
                (only, None) => only,
                _ => None,
            };
            drop(changed);
            let Some((child, (from, to))) = next else { break };
            transition.path.push(child);
            (transition.redex, transition.contractum) = (from, to);
        }
        transition
    }

    /// Whether the step changes nothing but casts.
    pub(crate) fn only_moves_casts(&self) -> bool {
        fn bare(mut node: Node) -> Node {
            while let Shape::Cast(inner, _) = node.shape() {
                node = inner;
            }
            node
        }
        fn alike<'a>(m: Node<'a>, n: Node<'a>) -> bool {
            let (m, n) = (bare(m), bare(n));
            m.is(n)
                || (m.has_form_of(n) && m.children().zip(n.children()).all(|(m, n)| alike(m, n)))
        }
        let is_cast = |node: Node| matches!(node.shape(), Shape::Cast(..));
        (is_cast(self.redex) || is_cast(self.contractum))
            && !matches!(self.contractum.shape(), Shape::Blame(_))
            && alike(self.redex, self.contractum)
    }

    /// Whether the step makes blame, and does not merely pass it outwards.
    pub(crate) fn raises_blame(&self) -> bool {
        fn holds_blame(node: Node, depth: usize) -> bool {
            matches!(node.shape(), Shape::Blame(_))
                || (depth > 0 && node.children().any(|child| holds_blame(child, depth - 1)))
        }
        holds_blame(self.contractum, 0) && !holds_blame(self.redex, 2)
    }
}

/// One step of a trace. It displays as the term before the step, with its redex marked.
pub(crate) struct Traced<'t, 'a> {
    pub(crate) number: u64,
    term: &'a CcTerm<'a>,
    pub(crate) taken: &'t Transition<'a>,
    /// The ways that the trace does not follow.
    pub(crate) others: &'t [Transition<'a>],
}

impl Display for Traced<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut limits = Limits::default();
        limits.size = LARGEST_TRACED;
        match limits.measure(self.term.into()) {
            Ok(_) => Node::from(self.term).marking(self.taken.redex).fmt(f),
            Err(_) => write!(f, "… ⟦{}⟧ …", abridged(self.taken.redex, 50)),
        }
    }
}

/// Runs a term along its first reducts, and shows `each` step.
pub(crate) fn trace<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
    fuel: u64,
    each: impl FnMut(Traced) -> ControlFlow<()>,
) -> Result<Run<'a>, Limit> {
    struct Tracer<F> {
        fuel: u64,
        each: F,
    }
    impl<'a, F: FnMut(Traced) -> ControlFlow<()>> Watcher<'a> for Tracer<F> {
        fn reached<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, state: State<'b>) -> ControlFlow<()>
        where
            'a: 'b,
        {
            let State { term, steps, is_value, reducts, .. } = state;
            let goes_on = !is_value && !matches!(term, CcTerm::Blame(_)) && steps < self.fuel;
            match &transitions(cx, term, reducts)[..] {
                [taken, others @ ..] if goes_on => {
                    (self.each)(Traced { number: steps + 1, term, taken, others })
                }
                _ => Continue(()),
            }
        }
    }
    reduce(cx, term, fuel, &Limits::default(), &mut Tracer { fuel, each })
}
