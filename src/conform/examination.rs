//! Keeps an implementation busy with requests, and looks into each that it gets wrong.

use super::cases::{Cases, PROBE};
use super::compare::Question;
use super::peer::{Fault, Peer};
use super::{Conform, Disagreement, Kind, Report};
use crate::campaign::Monitor;
use crate::generator::shrink;
use crate::spec::{Arena, MetaTerm, Node};
use crate::text::excerpt;
use crate::wire::{Reader, Request};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Requests in flight.
const WINDOW: usize = 64;
/// After the first disagreement, the search for others ends at whichever of these comes first.
const MOST_REPORTED: usize = 3;
const MORE_SAMPLES: u64 = 2000;
const MORE_TIME: Duration = Duration::from_secs(3);
/// The time that shrinking one disagreement may take.
const SHRINKING: Duration = Duration::from_secs(20);

#[derive(Clone, Copy)]
struct Case {
    /// `None` is the probe.
    number: Option<u64>,
    /// Whether the fuel is just enough.
    exact: bool,
}

/// A wrong answer: the reply, or what came in its place.
#[derive(Clone)]
pub(super) struct Finding {
    pub(super) kind: Kind,
    pub(super) answer: Result<String, Fault>,
    /// The tags of the right result and the given one, which tell findings of one kind apart.
    tags: [&'static str; 2],
}

struct Examination<'e, P> {
    test: &'e Conform,
    cases: &'e Cases,
    peer: &'e mut P,
    monitor: &'e Monitor,
    report: Report,
    last_id: u64,
    /// The longest wait for a right reply; `None` until there is one.
    slowest: Option<Duration>,
    /// Whether replies hold `rules`, and so claim to count Figure 7's steps.
    counts_steps: bool,
    seen: Vec<(Kind, [&'static str; 2])>,
}

pub(super) fn examine(test: &Conform, peer: &mut impl Peer, monitor: &Monitor) -> Report {
    let (start, cases, report) = (Instant::now(), &Cases::new(test), Report::new(test.seed));
    let (last_id, slowest, counts_steps, seen) = (0, None, false, Vec::new());
    let mut examination =
        Examination { test, cases, peer, monitor, report, last_id, slowest, counts_steps, seen };
    monitor.expect(cases.total);
    examination.run();
    Report {
        partial: monitor.is_stopped(),
        seconds: start.elapsed().as_secs_f64(),
        ..examination.report
    }
}

impl<P: Peer> Examination<'_, P> {
    fn run(&mut self) {
        let (mut arena, mut numbers) = (Arena::new(), 0..self.cases.total);
        let (mut in_flight, mut suspects) = (VecDeque::new(), Vec::new());
        // These go one at a time: the probe, and then whatever was in flight at a crash or a hang,
        // since replies that were not yet flushed are lost with it.
        let mut singly = VecDeque::from([Case { number: None, exact: false }]);
        let (mut unplaced, mut first_found) = (None, None::<(Instant, u64)>);
        while !self.monitor.is_stopped() {
            let alone = in_flight.is_empty() && !singly.is_empty();
            while suspects.is_empty()
                && in_flight.len()
                    < if alone || unplaced.is_some() { usize::from(alone) } else { WINDOW }
            {
                let fresh = |number| Case {
                    number: Some(number),
                    exact: self.counts_steps && number % 8 == 5,
                };
                let Some(case) = singly.pop_front().or_else(|| numbers.next().map(fresh)) else {
                    break;
                };
                arena.reset();
                in_flight.extend(
                    self.question(&arena, case).map(|question| (case, self.send(&question))),
                );
            }
            let Some((case, id)) = in_flight.pop_front() else {
                suspects.extend(unplaced.take());
                if suspects.is_empty() && numbers.is_empty() {
                    return;
                }
                suspects.drain(..).for_each(|(case, finding)| self.investigate(case, finding));
                let (since, samples) =
                    *first_found.get_or_insert((Instant::now(), self.report.samples));
                numbers.end = numbers.end.min(samples + MORE_SAMPLES);
                let enough =
                    self.report.disagreements.len() >= MOST_REPORTED || since.elapsed() > MORE_TIME;
                if enough || self.slowest.is_none() {
                    return;
                }
                continue;
            };
            if first_found.is_some_and(|(since, _)| since.elapsed() > MORE_TIME) {
                numbers.end = numbers.start;
            }
            arena.reset();
            let Some(question) = self.question(&arena, case) else { continue };
            let hurried = unplaced.is_some() || first_found.is_some();
            let finding = self.receive(
                &arena,
                &question,
                id,
                if hurried { self.haste() } else { self.test.timeout },
            );
            let lost = finding.as_ref().is_some_and(|finding| finding.answer.is_err());
            match finding {
                Some(finding) if lost && !in_flight.is_empty() => {
                    singly.extend(
                        [case].into_iter().chain(in_flight.drain(..).map(|(case, _)| case)),
                    );
                    unplaced = Some((case, finding));
                    continue;
                }
                Some(finding) if lost => {
                    (unplaced, singly) = (None, VecDeque::new());
                    suspects.push((case, finding));
                }
                Some(finding) => suspects.push((case, finding)),
                None => {}
            }
            if case.number.is_some() {
                self.report.count(question.expected.result.tag());
                self.monitor.advance(1);
            }
        }
    }

    fn question<'a>(&self, arena: &'a Arena, case: Case) -> Option<Question<'a>> {
        let program =
            case.number.map_or(Some(PROBE), |number| self.cases.program(arena, number))?;
        Question::new(arena, program, case.exact)
    }

    fn send(&mut self, question: &Question) -> u64 {
        self.last_id += 1;
        self.peer.send(Request::new(self.last_id, question.program, question.fuel).to_string());
        self.last_id
    }

    /// Long enough for any reply seen so far. Waiting out every hang in full would take minutes.
    fn haste(&self) -> Duration {
        (Duration::from_millis(200) + 5 * self.slowest.unwrap_or_default()).min(self.test.timeout)
    }

    /// Judges the next reply. The peer is restarted if its replies may be out of step.
    fn receive<'a>(
        &mut self,
        arena: &'a Arena,
        question: &Question<'a>,
        id: u64,
        patience: Duration,
    ) -> Option<Finding> {
        let start = Instant::now();
        let read = self.peer.receive(patience).and_then(|line| {
            let bad = |cause: String| {
                Fault::new(Kind::BadReply, format!("{cause}, in: {}", excerpt(&line, 200)))
            };
            let (reply, given) = Reader::new(arena)
                .reply(&line)
                .map_err(|cause| Fault::new(Kind::BadReply, cause))?;
            match given.and_then(|given| given.parse::<f64>().ok()) {
                Some(given) if given == id as f64 => Ok((line, reply)),
                _ => Err(bad(format!("expected the id {id} of the oldest request"))),
            }
        });
        let (line, reply) = match read {
            Ok(read) => read,
            Err(fault) => {
                let fault = Fault { stderr: self.peer.restart(), ..fault };
                return Some(Finding { kind: fault.kind, answer: Err(fault), tags: [""; 2] });
            }
        };
        self.slowest = self.slowest.max(Some(start.elapsed()));
        self.counts_steps |= reply.rules.is_some();
        self.report.note_compared(&reply);
        let kind = question.fault(arena, &reply, self.test.polarity)?;
        let tags = if kind == Kind::WrongResult {
            [question.expected.result.tag(), reply.result.tag()]
        } else {
            [""; 2]
        };
        Some(Finding { kind, answer: Ok(line), tags })
    }

    fn ask(&mut self, program: &MetaTerm, exact: bool, patience: Duration) -> Option<Finding> {
        let arena = Arena::new();
        let question = Question::new(&arena, program, exact)?;
        let id = self.send(&question);
        self.receive(&arena, &question, id, patience)
    }

    /// Shrinks a finding of a new kind against the implementation, and reports it.
    fn investigate(&mut self, case: Case, first: Finding) {
        let (arena, kind) = (Arena::new(), first.kind);
        let Some(original) = self.question(&arena, case) else { return };
        let known = self.seen.contains(&(kind, first.tags))
            || self.report.disagreements.len() >= MOST_REPORTED;
        if known || self.monitor.is_stopped() {
            return;
        }
        self.seen.push((kind, first.tags));
        let (mut latest, mut recurs, start) = (first, case.number.is_none(), Instant::now());
        let mut fails = |this: &mut Self, program: &MetaTerm, exact| {
            let go_on = start.elapsed() < SHRINKING && !this.monitor.is_stopped();
            let finding = go_on.then(|| this.ask(program, exact, this.haste())).flatten();
            finding
                .filter(|finding| finding.kind == kind && !this.monitor.is_stopped())
                .map(|finding| latest = finding)
                .is_some()
        };
        let (mut program, mut exact) = (original.program, case.exact);
        if !recurs {
            exact = exact && !fails(self, program, false);
            recurs = fails(self, program, exact);
            let smaller = |node: Node| matches!(node, Node::Meta(m) if fails(self, m, exact));
            if recurs && let Node::Meta(small) = shrink(&arena, program.into(), smaller) {
                program = small;
            }
        }
        // Haste can mistake a slow reply for none, so only the first finding is taken on trust.
        let doubtful = kind == Kind::Hang && !self.report.disagreements.is_empty();
        if doubtful && self.ask(program, exact, self.test.timeout).is_none() {
            return;
        }
        let question = Question::new(&arena, program, exact).unwrap_or(original);
        let disagreement = Disagreement::new(&arena, &question, latest, recurs);
        if self.report.disagreements.iter().all(|known| known.program != disagreement.program) {
            self.report.disagreements.push(disagreement);
        }
    }
}
