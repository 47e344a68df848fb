//! A smaller program that fails in the same way.

use super::Kind;
use super::cases::{Case, Cases, Origin};
use super::confirm::Witness;
use super::failure::Failure;
use super::findings::Findings;
use super::history::{MOST_PICKED, carried_over, least};
use super::oracle::{Body, Fuel, Question, body, request};
use super::peer::Peer;
use super::profile::{Profile, SMALL};
use super::session::Session;
use crate::definition::dialect;
use crate::generator::{self, Drill};
use crate::notation::{Subject, Written};
use crate::semantics::generic::shrink_trees;
use crate::spec::{Arena, Node, Variant};
use std::collections::HashSet;
use std::time::{Duration, Instant};

/// The time that one pass may take.
const SHRINKING: Duration = Duration::from_secs(12);

/// Where a candidate is tried. A fresh process is slow to start, and a used one may remember.
#[derive(Clone, Copy, PartialEq)]
enum Trust {
    /// In the process as it is.
    Used,
    /// There, and if it fails, in a fresh one.
    Checked,
    /// Likewise, after a history that shrinks along with it.
    Together,
    Fresh,
}

/// Shrinks a confirmed witness to one that a fresh process fails on too. Failures of another sort
/// that turn up on the way are added to `others`.
pub(super) fn shrink<'a, 't: 'a, P: Peer>(
    arena: &'a Arena,
    witness: Witness<'a>,
    session: &mut Session<'t, P>,
    cases: &Cases,
    findings: &Findings,
    others: &mut Vec<Witness<'a>>,
) -> Witness<'a> {
    session.begin("shrinking it");
    let mut search = Search {
        arena,
        session,
        cases,
        findings,
        others,
        trail: vec![witness],
        trust: Trust::Used,
        tried: HashSet::new(),
        start: Instant::now(),
    };
    if !search.best().history.is_empty() || search.pass_meets_state() {
        search.session.begin("shrinking it in fresh processes");
        if search.best().history.len() == 1 {
            search.pass(Trust::Together);
        }
        search.pass(Trust::Checked);
        search.pass(Trust::Fresh);
    }
    let mut best = search.best().clone();
    best.is_cut_short |= search.start.elapsed() > SHRINKING || search.session.is_over();
    if best.history.len() <= MOST_PICKED {
        session.begin("shrinking the earlier requests");
        (0..best.history.len()).for_each(|index| shrink_earlier(arena, &mut best, index, session));
    }
    best
}

struct Search<'s, 'a, 't, P> {
    arena: &'a Arena,
    session: &'s mut Session<'t, P>,
    cases: &'s Cases<'s>,
    findings: &'s Findings,
    others: &'s mut Vec<Witness<'a>>,
    /// Each witness so far, the smallest last.
    trail: Vec<Witness<'a>>,
    trust: Trust,
    /// The candidates of this pass. None is worth a second process.
    tried: HashSet<Body>,
    start: Instant,
}

impl<'a, 't: 'a, P: Peer> Search<'_, 'a, 't, P> {
    fn best(&self) -> &Witness<'a> {
        &self.trail[self.trail.len() - 1]
    }

    /// Shrinks in the process as it is. Answers whether what that remembers got in the way: by
    /// hiding a failure that it has shown, or by showing one that a fresh process does not.
    fn pass_meets_state(&mut self) -> bool {
        self.pass(Trust::Used);
        if self.best().is_hang() {
            // A slow reply is no hang.
            self.retreat();
            return false;
        }
        let question = self.best().question.clone();
        let is_hidden = self.session.ask(&question, self.session.timeout).is_none();
        !self.retreat() || is_hidden
    }

    fn pass(&mut self, trust: Trust) {
        self.trust = trust;
        self.tried.clear();
        self.start = Instant::now();
        let Witness { case, question, .. } = self.best().clone();
        if matches!(case.fuel, Fuel::Exact | Fuel::Given(_)) {
            self.fails(&question.program, Fuel::Ample);
        }
        // A later pass goes on from a program that its case no longer describes.
        if self.trail.iter().all(|witness| witness.question.program == question.program) {
            self.draw_again(case);
        }
        let program = self.best().question.program.clone();
        let fuel = self.best().case.fuel;
        smallest(self.session.oracle.calculus, self.arena, program, &mut |it| self.fails(it, fuel));
    }

    /// Asks the generator for the same program with less in it, which is far quicker than editing.
    fn draw_again(&mut self, case: Case) {
        match case.origin {
            Origin::Stretched(stretch) => {
                least(0, stretch.extent, |n| {
                    self.fails(&stretch.with_extent(n).program(&Arena::new()).into(), case.fuel)
                });
            }
            Origin::Drilled(Drill::Names { mut left_out }, number) => {
                for width in [32, 16, 8, 4, 2, 1] {
                    for first in (0..Drill::MOST_NAMES).step_by(width) {
                        let more = left_out | ((1 << width) - 1) << first;
                        let fewer = Drill::Names { left_out: more };
                        if more == left_out {
                            continue;
                        }
                        let scratch = Arena::new();
                        if self.fails(&self.cases.drill(&scratch, fewer, number).into(), case.fuel)
                        {
                            left_out = more;
                        }
                    }
                }
            }
            _ => {}
        }
    }

    /// The requests to send before a candidate; `None` if it is not worth sending.
    fn history_for(&mut self, candidate: &Question) -> Option<Vec<Body>> {
        let best = &self.trail[self.trail.len() - 1];
        if self.trust == Trust::Used {
            return Some(Vec::new());
        }
        // Most candidates are ill typed, and each would cost a process.
        if self.trust == Trust::Fresh && candidate.is_ill_typed() != best.question.is_ill_typed() {
            return None;
        }
        let new = candidate.body();
        if !self.tried.insert(new.clone()) {
            return None;
        } else if self.trust != Trust::Together {
            return Some(best.history.clone());
        }
        let old = best.question.body();
        let earlier = carried_over(best.history.first()?, &old, &new)?;
        let is_read =
            self.session.oracle.reader(&Arena::new()).program(&request(0, &earlier)).is_ok();
        is_read.then(|| vec![earlier])
    }

    fn ask(&mut self, history: &[Body], question: &Question) -> Option<Failure> {
        let patience = self.session.haste();
        if self.trust != Trust::Fresh {
            // A long history has worn the process already.
            if history.len() <= MOST_PICKED {
                self.session.replay(history);
            }
            let failure = self.session.ask(question, patience)?;
            if self.trust == Trust::Used {
                return Some(failure);
            }
        }
        self.session.ask_afresh(history, question, patience)
    }

    /// Whether a candidate's failure can be taken for that of the best witness.
    fn is_same(&self, question: &Question, failure: &Failure) -> bool {
        let best = self.best();
        // A small program seldom holds two bugs, and one bug has many wrong results.
        let are_results =
            [failure, &best.failure].iter().all(|it| it.signature.kind == Kind::WrongResult)
                && question.is_ill_typed() == best.question.is_ill_typed();
        failure.signature == best.failure.signature
            || (are_results && best.question.program.size() <= SMALL)
    }

    fn fails(&mut self, program: &Written, fuel: Fuel) -> bool {
        if self.start.elapsed() > SHRINKING || self.session.is_over() {
            return false;
        }
        let oracle = self.session.oracle;
        let scratch = Arena::new();
        let Some(question) = oracle.question(&scratch, program, fuel) else { return false };
        let Some(history) = self.history_for(&question) else { return false };
        let Some(failure) = self.ask(&history, &question) else { return false };
        let same = self.is_same(&question, &failure);
        if !same && self.others.iter().any(|other| other.failure.signature == failure.signature) {
            return false;
        }
        let best = self.best();
        let from = Profile::new(&best.question, &best.failure, None);
        if same && self.findings.is_slip(&from, &Profile::new(&question, &failure, None)) {
            return false;
        }
        let program = &program.copy(self.arena);
        let Some(question) = oracle.question(self.arena, program, fuel) else { return false };
        let found = Witness::new(Case { fuel, ..best.case }, question, failure, self.session);
        if same {
            self.trail.push(Witness { history, is_cut_short: best.is_cut_short, ..found });
        } else {
            self.others.push(found);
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

/// A program loses its added forms first, if it can, and then goes to the paper's shrinker.
fn smallest<'a>(
    calculus: &Variant,
    arena: &'a Arena,
    program: Written<'a>,
    holds: &mut dyn FnMut(&Written) -> bool,
) -> Written<'a> {
    let mut of_subject = |it: &Subject| matches!(it, Subject::Term { term, .. } if holds(term));
    match shrink_trees(calculus, arena, &program.clone().into(), &mut of_subject) {
        Subject::Term { term: Written::Paper(node), .. } => {
            let mut of_node = |it: Node| matches!(it, Node::Meta(_)) && holds(&Written::Paper(it));
            Written::Paper(generator::shrink(arena, node, &mut of_node))
        }
        Subject::Term { term, .. } => term,
        Subject::Instance { .. } => program,
    }
}

/// Shrinks one of the requests that must come first.
fn shrink_earlier(
    arena: &Arena,
    witness: &mut Witness,
    index: usize,
    session: &mut Session<impl Peer>,
) {
    let oracle = session.oracle;
    let read = oracle.reader(arena).program(&request(0, &witness.history[index]));
    let Ok((mut earlier, fuel)) = read else { return };
    let start = Instant::now();
    let ending = |program: &Written| {
        Some(oracle.question(&Arena::new(), program, Fuel::Ample)?.expected.result.tag())
    };
    let original = ending(&earlier);
    let mut tried = HashSet::new();
    // A process is slow to start, so at first only the candidates that end alike get one.
    for must_end_alike in [true, false] {
        earlier = smallest(oracle.calculus, arena, earlier, &mut |program| {
            let mut history = witness.history.clone();
            history[index] = body(dialect(oracle.calculus), program, fuel.min(10_000));
            let suffices = start.elapsed() < SHRINKING
                && (!must_end_alike || ending(program) == original)
                && tried.insert(history[index].clone())
                && witness.recurs_after(&history, session);
            if suffices {
                witness.history = history;
            }
            suffices
        });
    }
}
