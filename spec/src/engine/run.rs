//! `⟶*` in bounded memory: a run is kept within the limits, and its garbage is collected.

use super::limits::Extent;
use super::watcher::{End, Run, State, Step, Watcher};
use crate::figure7::{is_value, step};
use crate::{Arena, Calculus, CcTerm, Cx, Limit, Limits};
use std::ops::ControlFlow::Break;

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
            cx.depth.ended()?;
            let state = State { term, steps: self.steps, is_value, reducts };
            let end = match (self.watcher.reached(cx, state), term, reducts.first()) {
                (Break(()), ..) => End::Stopped,
                _ if is_value => End::Value,
                (_, CcTerm::Blame(label), _) => End::Blame(*label),
                (_, _, None) => End::Stuck,
                _ if self.steps == self.fuel => End::Timeout,
                (_, from, Some(first)) => {
                    let chosen = reducts.is_ambiguous().then(|| self.watcher.choose(state));
                    let to = chosen.flatten().unwrap_or(first);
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
