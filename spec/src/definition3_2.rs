//! Definition 3.2, `meta-eval`, and the multi-step reduction `⟶*` that it rests on.

use crate::engine::limits::Extent;
use crate::engine::{Show, Shown};
use crate::figure7::{is_value, step};
use crate::figure9::compile;
use crate::{
    Answers, Arena, Calculus, CcCode, CcTerm, Cx, EMPTY, Label, Limit, Limits, MetaTerm, Type,
};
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

/// Where `⟶*` came to rest.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The last term.
    pub term: &'a CcTerm<'a>,
    /// The steps taken to it.
    pub steps: u64,
    /// Why it is the last.
    pub end: End,
}

/// Why reduction stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The term is a value.
    Value,
    /// The term is `blame ℓ`.
    Blame(Label),
    /// The term is neither, and no rule applies.
    Stuck,
    /// The term could step, but the fuel is spent.
    Timeout,
    /// The [`Watcher`] said to stop.
    Stopped,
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

/// A term on the way, with what Figure 7 says of it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct State<'b> {
    /// The term.
    pub term: &'b CcTerm<'b>,
    /// The steps taken to it.
    pub steps: u64,
    /// Whether it is a value.
    pub is_value: bool,
    /// Every `N` with `term ⟶ N`.
    pub reducts: Answers<'b, &'b CcTerm<'b>>,
}

/// `from ⟶ to`. [`Cx::last_redex`] has the rule.
#[derive(Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Step<'b> {
    pub from: &'b CcTerm<'b>,
    pub to: &'b CcTerm<'b>,
    /// Counted from 1.
    pub number: u64,
}

/// Sees each term of a run. The terms live only for the call, since a long run moves them.
pub trait Watcher<'a> {
    /// Called on each term, the first and the last included.
    fn reached<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, _: State<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        Continue(())
    }

    /// Called on each step that is taken.
    fn stepped<'b, C: Calculus>(&mut self, _: &Cx<'b, C>, _: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        Continue(())
    }
}

impl Watcher<'_> for () {}

/// `M ⟶* N`, for at most `fuel` steps, in memory that does not grow with their number.
pub fn reduce<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    M: &'a CcTerm<'a>,
    fuel: u64,
    limits: &Limits,
    watcher: &mut impl Watcher<'a>,
) -> Result<Run<'a>, Limit> {
    let mut reducer = Reducer { fuel, limits, watcher, steps: 0, bound: limits.extent(M.into())? };
    let (term, end) = match reducer.lap(cx, M)? {
        (term, Some(end)) => (term, end),
        // Two arenas take turns, and only the current term is carried over.
        (mut term, None) => {
            let (mut here, mut there) = (Arena::new(), Arena::roomy());
            loop {
                there.reset();
                let (next, end) = cx.on_arena(&there, |cx| reducer.lap(cx, term.copy(&there)))?;
                if let Some(end) = end {
                    break (next.copy(cx.arena()), end);
                }
                here.reset();
                term = next.copy(&here);
            }
        }
    };
    Ok(Run { term, steps: reducer.steps, end })
}

struct Reducer<'r, W> {
    fuel: u64,
    limits: &'r Limits,
    watcher: &'r mut W,
    steps: u64,
    bound: Extent,
}

/// The garbage that a lap may leave, in bytes, beside twice what it needs.
const SLACK: usize = 384 << 10;

impl<'a, W: Watcher<'a>> Reducer<'_, W> {
    /// Steps until the run ends, or until most of the arena is garbage.
    fn lap<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        mut term: &'b CcTerm<'b>,
    ) -> Result<(&'b CcTerm<'b>, Option<End>), Limit>
    where
        'a: 'b,
    {
        let (arena, limits) = (cx.arena(), self.limits);
        // A lap's first step fills the tables, so only then is it known what the term needs.
        let mut needed = None;
        loop {
            cx.copies.set(0);
            let (is_value, reducts) = (is_value(cx, term).holds(), step(cx, term));
            let state = State { term, steps: self.steps, is_value, reducts };
            let end = match (self.watcher.reached(cx, state), term, reducts.first()) {
                (Break(()), ..) => End::Stopped,
                _ if is_value => End::Value,
                (_, CcTerm::Blame(label), _) => End::Blame(*label),
                (_, _, None) => End::Stuck,
                _ if self.steps == self.fuel => End::Timeout,
                (_, from, Some(to)) => {
                    (term, self.steps) = (to, self.steps + 1);
                    // A variant's rules may copy terms without substitution.
                    if !self.bound.grow(cx.copies.get(), limits)
                        || arena.widest_integer.take() > limits.bits
                        || (C::VARIES && self.steps.is_multiple_of(8))
                    {
                        self.bound = limits.extent(term.into())?;
                    }
                    match self.watcher.stepped(cx, Step { from, to, number: self.steps }) {
                        Break(()) => End::Stopped,
                        _ if arena.used() > SLACK + 2 * *needed.get_or_insert(arena.used()) => {
                            return Ok((term, None));
                        }
                        _ => continue,
                    }
                }
            };
            return Ok((term, Some(end)));
        }
    }
}

impl<'a> Show<'a> for EvalResult<'a> {
    fn show(self, parts: &mut Vec<Shown<'a>>) {
        parts.push(match self {
            EvalResult::Object(Ms) => Shown::Node(Ms.into()),
            _ => Shown::Hidden,
        });
    }
}
