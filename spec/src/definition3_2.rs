//! Definition 3.2, `meta-eval`, which rests on the multi-step reduction `⟶*`: [`reduce`].

pub use crate::engine::run::reduce;
pub use crate::engine::watcher::{End, Run, State, Step, Watcher};
use crate::figure9::compile;
use crate::{Calculus, CcCode, CcTerm, Cx, EMPTY, Label, Limit, Limits, MetaTerm, Type};
use std::ops::ControlFlow::{self, Break, Continue};

/// Results `r ::= Mˢ | blame ℓ | diverge | stuck`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EvalResult<'a> {
    /// `Mˢ`
    Object(&'a CcCode<'a>),
    /// `blame ℓ`
    Blamed(Label),
    /// `diverge`. Departure: it cannot be computed, so it is said only of a term that recurs.
    Diverge,
    /// `stuck`
    Stuck,
    /// Departure: the fuel ran out, with no evidence either way.
    Timeout,
}

/// `meta-eval M`; `None` unless `∅ ⊢ᵐ M : Code T`.
pub fn meta_eval<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    M: &'a MetaTerm<'a>,
    fuel: u64,
) -> Result<Option<EvalResult<'a>>, Limit> {
    let Some((Type::Code(_), Mc)) = compile(cx, EMPTY, M).first() else {
        return cx.within_limits().map(|()| None);
    };
    let limits = Limits::default();
    Ok(Some(reduce(cx, Mc, fuel, &limits, &mut ())?.result(cx, &limits)))
}

impl<'a> Run<'a> {
    /// The case of Definition 3.2 that the run falls under.
    pub fn result<C: Calculus>(&self, cx: &Cx<'a, C>, limits: &Limits) -> EvalResult<'a> {
        match (self.end, self.term) {
            (End::Value, CcTerm::Quote(Ms)) => EvalResult::Object(Ms),
            (End::Blame(label), _) => EvalResult::Blamed(label),
            (End::Timeout, L) if recurs(cx, L, limits) => EvalResult::Diverge,
            (End::Timeout | End::Stopped, _) => EvalResult::Timeout,
            (End::Value | End::Stuck, _) => EvalResult::Stuck,
        }
    }
}

/// Whether `L` comes back to itself within a few steps.
fn recurs<'a, C: Calculus>(cx: &Cx<'a, C>, L: &'a CcTerm<'a>, limits: &Limits) -> bool {
    struct Return<'a>(&'a CcTerm<'a>);
    impl<'a> Watcher<'a> for Return<'a> {
        fn stepped<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, step: Step<'b>) -> ControlFlow<()>
        where
            'a: 'b,
        {
            if step.to == self.0 { Break(()) } else { Continue(()) }
        }
    }
    reduce(cx, L, 100, limits, &mut Return(L)).is_ok_and(|run| run.end == End::Stopped)
}
