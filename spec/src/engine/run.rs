//! `⟶*` in bounded memory: a run is kept within the limits, and its garbage is collected.

use super::limits::Extent;
use super::path::Path;
use super::watcher::{End, Needs, Run, State, Step, Watcher};
use crate::relations::{is_value, step};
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
    let (term, end) = match reducer.run_in_arena(cx, M)? {
        (term, Some(end)) => (term, end),
        // Two arenas take turns, and only the current term is carried over.
        (mut term, None) => {
            let (mut here, mut there) = (Arena::new(), Arena::roomy());
            loop {
                there.reset();
                reducer.watcher.moved();
                let (next, end) =
                    cx.on_arena(&there, |cx| reducer.run_in_arena(cx, term.copy(&there)))?;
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

/// The garbage that an arena may hold, in bytes, beside twice what it needs.
const SLACK: usize = 384 << 10;

impl<'a, W: Watcher<'a>> Reducer<'_, W> {
    /// To look at the clock costs a tenth of a step, so it is done at every 32nd.
    fn is_interrupted(&self) -> bool {
        self.steps % 32 == 31 && super::interrupt::is_requested()
    }

    /// Steps until the run ends, or until most of the arena is garbage.
    fn run_in_arena<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        mut term: &'b CcTerm<'b>,
    ) -> Result<(&'b CcTerm<'b>, Option<End>), Limit>
    where
        'a: 'b,
    {
        let arena = cx.arena();
        let mut heap = Heap { arena, needed: None };
        loop {
            term = self.step_locally(cx, term, &mut heap);
            if self.is_interrupted() {
                return Err(Limit::Interrupted);
            } else if heap.is_mostly_garbage() {
                return Ok((term, None));
            }
            cx.begin_step();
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
                    self.bound = self.bound.after_step(cx, self.limits, to.into(), 0, || to)?;
                    (term, self.steps) = (to, self.steps + 1);
                    heap.note_step();
                    match self.watcher.stepped(cx, Step { from, to, number: self.steps }) {
                        Break(()) => End::Stopped,
                        _ => continue,
                    }
                }
            };
            return Ok((term, Some(end)));
        }
    }

    /// Takes steps without visiting the root, for as long as each is the only one, keeps the type and
    /// stays within the limits. Anything else is left to be derived from the root.
    fn step_locally<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        term: &'b CcTerm<'b>,
        heap: &mut Heap,
    ) -> &'b CcTerm<'b>
    where
        'a: 'b,
    {
        let locality = cx.tables.locality;
        let typing = match self.watcher.needs() {
            _ if !cx.tables.on || !locality.steps_locally => return term,
            Needs::Untyped => None,
            Needs::Typed(env, ty) if locality.types_locally => Some((env, ty)),
            _ => return term,
        };
        let mut path = Path::new(term, typing.map(|(env, _)| env));
        while self.steps < self.fuel && !heap.is_mostly_garbage() && !self.is_interrupted() {
            cx.begin_step();
            let Some(step) = path.derive(cx) else { break };
            let root = || path.root(cx.arena(), Some(step));
            match self.bound.after_step(cx, self.limits, step.contractum, path.depth(), root) {
                Ok(bound) if typing.is_none_or(|(env, ty)| path.preserves(cx, step, env, ty)) => {
                    self.bound = bound
                }
                _ => {
                    path.retract(step);
                    break;
                }
            }
            path.take(cx, step);
            self.steps += 1;
            heap.note_step();
            self.watcher.stepped_locally(cx, self.steps);
        }
        path.root(cx.arena(), None)
    }
}

struct Heap<'b> {
    arena: &'b Arena,
    /// The first step in an arena fills the tables, so only then is it known what the term needs.
    needed: Option<usize>,
}

impl Heap<'_> {
    fn note_step(&mut self) {
        self.needed.get_or_insert(self.arena.used());
    }

    fn is_mostly_garbage(&self) -> bool {
        self.needed.is_some_and(|needed| self.arena.used() > SLACK + 2 * needed)
    }
}
