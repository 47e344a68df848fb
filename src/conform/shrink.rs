//! A smaller program that fails in the same way.

use super::Kind;
use super::confirm::Witness;
use super::history::least;
use super::oracle::{Fuel, body, request};
use super::peer::Peer;
use super::profile::SMALL;
use super::session::Session;
use crate::generator;
use crate::spec::{Arena, MetaTerm, Node};
use crate::wire::Reader;
use std::time::{Duration, Instant};

/// The time that one pass may take.
const SHRINKING: Duration = Duration::from_secs(12);

/// Shrinks a confirmed witness to one that a fresh process fails on too. Failures of another sort
/// that turn up on the way are added to `others`.
pub(super) fn shrink<'a, 't: 'a, P: Peer>(
    arena: &'a Arena,
    witness: Witness<'a>,
    session: &mut Session<'t, P>,
    others: &mut Vec<Witness<'a>>,
) -> Witness<'a> {
    let afresh = !witness.history.is_empty();
    let mut search =
        Search { arena, session, others, trail: vec![witness], afresh, start: Instant::now() };
    search.pass();
    // A process that has served many candidates may be spoilt, and a slow reply is no hang.
    if !search.retreat() && !search.afresh && !search.best().is_hang() {
        search.afresh = true;
        search.pass();
    }
    let mut best = search.best().clone();
    best.is_cut_short |= search.start.elapsed() > SHRINKING || search.session.is_over();
    if best.history.len() <= 4 {
        (0..best.history.len()).for_each(|index| shrink_earlier(arena, &mut best, index, session));
    }
    best
}

struct Search<'s, 'a, 't, P> {
    arena: &'a Arena,
    session: &'s mut Session<'t, P>,
    others: &'s mut Vec<Witness<'a>>,
    /// Each witness so far, the smallest last.
    trail: Vec<Witness<'a>>,
    /// Whether each candidate gets a process of its own.
    afresh: bool,
    start: Instant,
}

impl<'a, 't: 'a, P: Peer> Search<'_, 'a, 't, P> {
    fn best(&self) -> &Witness<'a> {
        &self.trail[self.trail.len() - 1]
    }

    fn pass(&mut self) {
        self.start = Instant::now();
        let Witness { case, question, .. } = self.best().clone();
        if matches!(case.fuel, Fuel::Exact | Fuel::Given(_)) {
            self.fails(question.program, Fuel::Ample);
        }
        if let Some(stretch) = case.stretch() {
            least(0, stretch.extent, |n| {
                self.fails(stretch.with_extent(n).program(&Arena::new()), case.fuel)
            });
        }
        let (program, fuel) = (self.best().question.program, self.best().case.fuel);
        generator::shrink(
            self.arena,
            program.into(),
            |node| matches!(node, Node::Meta(m) if self.fails(m, fuel)),
        );
    }

    fn fails(&mut self, program: &MetaTerm, fuel: Fuel) -> bool {
        if self.start.elapsed() > SHRINKING || self.session.is_over() {
            return false;
        }
        let (oracle, patience, scratch) = (self.session.oracle, self.session.haste(), Arena::new());
        let Some(question) = oracle.question(&scratch, program, fuel) else { return false };
        let best = &self.trail[self.trail.len() - 1];
        let failure = match self.afresh {
            true => self.session.ask_afresh(&best.history, &question, patience),
            false => self.session.ask(&question, patience),
        };
        let Some(failure) = failure else { return false };
        // A small program seldom holds two bugs, and one bug has many wrong results.
        let are_results =
            [&failure, &best.failure].iter().all(|it| it.signature.kind == Kind::WrongResult);
        let same = failure.signature == best.failure.signature
            || (are_results && Node::from(best.question.program).size() <= SMALL);
        if !same && self.others.iter().any(|other| other.failure.signature == failure.signature) {
            return false;
        }
        let Node::Meta(program) = Node::from(program).copy(self.arena) else { return false };
        let Some(question) = oracle.question(self.arena, program, fuel) else { return false };
        let history = if same { best.history.clone() } else { self.session.history(&failure) };
        let mut found = Witness {
            case: best.case,
            question,
            failure,
            history,
            is_cut_short: best.is_cut_short,
        };
        found.case.fuel = fuel;
        if same {
            self.trail.push(found)
        } else {
            self.others.push(found)
        }
        same
    }

    /// Goes back to the smallest witness that a fresh process fails on. Answers whether that was
    /// the last one.
    fn retreat(&mut self) -> bool {
        let length = self.trail.len();
        let mut recurs = |back: usize| {
            let witness = &self.trail[length - 1 - back];
            // With no time left, the smallest stands, and is reported as not tried.
            witness.recurs_after(&witness.history, self.session) || self.session.is_over()
        };
        if length == 1 || recurs(0) {
            return true;
        }
        let back = least(0, length - 1, recurs);
        self.trail.truncate(length - back);
        false
    }
}

/// Shrinks one of the requests that must come first.
fn shrink_earlier(
    arena: &Arena,
    witness: &mut Witness,
    index: usize,
    session: &mut Session<impl Peer>,
) {
    let reader = Reader::new(arena).with_constants(session.oracle.calculus.constants());
    let Ok(earlier) = reader.request(&request(0, &witness.history[index])) else { return };
    let (oracle, start) = (session.oracle, Instant::now());
    // A process is too slow to start for every candidate, so only those that end alike get one.
    let ending = |program: &MetaTerm| {
        Some(oracle.question(&Arena::new(), program, Fuel::Ample)?.expected.result.tag())
    };
    let original = ending(earlier.program);
    generator::shrink(arena, earlier.program.into(), |node| {
        let Node::Meta(program) = node else { return false };
        let mut history = witness.history.clone();
        history[index] = body(program, earlier.fuel.min(10_000));
        let suffices = start.elapsed() < SHRINKING
            && ending(program) == original
            && witness.recurs_after(&history, session);
        if suffices {
            witness.history = history;
        }
        suffices
    });
}
