//! `⟶*` on generic terms. A search frees nothing, so a long run moves from workspace to workspace.

use super::path::GenericPath;
use super::term::GenericTerm;
use super::{Generic, Workspace};
use crate::semantics::{
    Caches, Engine, Needs, Observer, Run, Semantics, Start, State, Step, Syntax, Typing,
};
use crate::spec::Limit;
use crate::spec::definition3_2::End;
use crate::spec::grammar::CC_TERM;
use metagtlc_rules::search::Need;
use rustc_hash::FxHashMap;

/// The garbage that a workspace may hold, in terms and goals, beside twice what the run needs.
const SLACK: usize = 300_000;
/// So many bytes of the paper's terms count as one.
const BYTES_FOR_A_TERM: usize = 64;

pub(super) fn run<'a, 'l>(
    home: &'a Workspace<'l>,
    start: Start<GenericTerm<'a, 'l>>,
    observer: &mut impl Observer,
) -> Result<Run<GenericTerm<'a, 'l>>, Limit> {
    start.term.measure(&start.limits)?;
    let mut runner = Runner { observer, steps: 0 };
    let (term, end) = runner.run_until_full(home, start)?;
    if let Some(end) = end {
        return Ok(Run { term, steps: runner.steps, end });
    }
    let engine = Generic::of(home.calculus);
    let mut last = engine.memory();
    let GenericTerm { id: mut last_id, state: mut last_state, .. } = moved(term, &last);
    loop {
        let memory = engine.memory();
        let here = engine.open(&memory, &home.setting.get());
        let typing =
            start.typing.map(|it| Typing { env: moved(it.env, here), ty: moved(it.ty, here) });
        let term = moved(GenericTerm { state: last_state, ..last.term(last_id, CC_TERM) }, here);
        drop(last);
        runner.observer.moved();
        let ran = runner
            .run_until_full(here, Start { term, typing, fuel: start.fuel, limits: start.limits });
        for (total, count) in home.search.borrow_mut().firings.iter_mut().zip(here.firings()) {
            *total += count;
        }
        home.dropped_answers.set(home.dropped_answers.get() || here.dropped_answers.get());
        home.dropped_types.set(home.dropped_types.get() || here.dropped_types.get());
        home.undecided.set(here.undecided.get());
        match ran? {
            (term, Some(end)) => {
                return Ok(Run { term: moved(term, home), steps: runner.steps, end });
            }
            (term, None) => (last_id, last_state) = (term.id, term.state),
        }
        last = memory;
    }
}

fn moved<'b, 'l>(term: GenericTerm<'_, 'l>, to: &'b Workspace<'l>) -> GenericTerm<'b, 'l> {
    let from = term.workspace.search.borrow();
    let copies = &mut FxHashMap::default();
    let [id, state] =
        [term.id, term.state].map(|id| to.search.borrow_mut().import(&from, id, copies));
    GenericTerm { workspace: to, id, state, sort: term.sort }
}

struct Runner<'o, O> {
    observer: &'o mut O,
    steps: u64,
}

/// How much a workspace may hold before the run leaves it.
struct Room {
    before: usize,
    /// The first step fills the memo, so only then is it known what the term needs.
    most: Option<usize>,
}

impl Workspace<'_> {
    fn used(&self) -> usize {
        self.search.borrow().used() + self.arena.used() / BYTES_FOR_A_TERM
    }
}

impl Room {
    fn is_full_after_step(&mut self, here: &Workspace) -> bool {
        let used = here.used();
        used > *self.most.get_or_insert(SLACK + 2 * (used - self.before) + self.before.min(SLACK))
    }
}

impl<O: Observer> Runner<'_, O> {
    /// The last term, and why the run ends there if it does.
    fn run_until_full<'b, 'l>(
        &mut self,
        here: &'b Workspace<'l>,
        start: Start<GenericTerm<'b, 'l>>,
    ) -> Result<(GenericTerm<'b, 'l>, Option<End>), Limit> {
        let Start { mut term, typing, fuel, limits } = start;
        let mut room = Room { before: here.used(), most: None };
        loop {
            let is_full;
            (term, is_full) = self.step_locally(here, Start { term, ..start }, &mut room);
            if is_full {
                return Ok((term, None));
            }
            let is_value = here.is_finished(term);
            let state =
                State { term, typing, steps: self.steps, is_value, reducts: here.reducts(term) };
            here.within_limits()?;
            if self.observer.reached(&here, &state).is_break() {
                return Ok((term, Some(End::Stopped)));
            } else if let Some(end) = state.end(fuel) {
                return Ok((term, Some(end)));
            }
            term = state.reducts[self.observer.choose(state.reducts.len(), self.steps)];
            term.measure(&limits)?;
            term.state().map(|state| state.measure(&limits)).transpose()?;
            self.steps += 1;
            if self
                .observer
                .stepped(&here, Step { from: state.term, to: term, typing, number: self.steps })
                .is_break()
            {
                return Ok((term, Some(End::Stopped)));
            } else if room.is_full_after_step(here) {
                return Ok((term, None));
            }
        }
    }

    /// Takes steps without visiting the root, for as long as each is the only one, keeps the type and
    /// stays within the limits. It answers the term, and whether the workspace is full.
    fn step_locally<'b, 'l>(
        &mut self,
        here: &'b Workspace<'l>,
        start: Start<GenericTerm<'b, 'l>>,
        room: &mut Room,
    ) -> (GenericTerm<'b, 'l>, bool) {
        let tags = &here.model.tags;
        let may = here.setting.get().caches == Caches::All && here.within_limits().is_ok();
        let Some(congruences) = here.model.congruences.as_ref().filter(|_| may) else {
            return (start.term, false);
        };
        let need = match (self.observer.needs(), start.typing) {
            (Needs::OnlyThatItSteps, _) => None,
            (Needs::ThatItKeepsItsType, Some(Typing { env, ty })) => Some(Need {
                judgment: tags.cc_type,
                parts: here.goal(tags.cc_type, &[env, start.term, ty]),
                subject: 1,
            }),
            _ => return (start.term, false),
        };
        let mut path = GenericPath::new(congruences, here.model, start.term, need);
        let mut is_full = false;
        while self.steps < start.fuel && !is_full {
            let Some(step) = path.step(&mut here.search.borrow_mut(), &start.limits) else { break };
            here.last_step.set(Some(step));
            self.steps += 1;
            self.observer.stepped_locally(&here, self.steps);
            is_full = room.is_full_after_step(here);
        }
        (GenericTerm { id: path.root(&mut here.search.borrow_mut()), ..start.term }, is_full)
    }
}
