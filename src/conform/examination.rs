//! The phases of a test: probe, stream, isolate, confirm and shrink.

use super::cases::{Case, Cases, Origin};
use super::confirm::{Recurrence, Witness, confirm};
use super::failure::Failure;
use super::findings::Findings;
use super::oracle::Question;
use super::pace::Pace;
use super::peer::Peer;
use super::profile::Profile;
use super::session::{Detour, Session, Verdict, WINDOW};
use super::shrink::shrink;
use super::{Conform, Disagreement, Report};
use crate::campaign::Monitor;
use crate::spec::Arena;
use crate::spec::engine::interrupt;
use crate::text::excerpt;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// After the first disagreement, the search for others ends at whichever of these comes first.
const MORE_SAMPLES: u64 = 2000;
const MORE_TIME: Duration = Duration::from_secs(3);
/// The most disagreements of a run, without `keep_going` and with it.
const MOST_REPORTED: usize = 3;
const MOST_IF_THOROUGH: usize = 100;

struct Examination<'t, P> {
    test: &'t Conform,
    cases: &'t Cases<'t>,
    /// The copy whose turn it is, and the others in the order of theirs.
    session: Session<'t, P>,
    others: VecDeque<Session<'t, P>>,
    /// Whether the reply to the probe had `rules`.
    counts_steps: bool,
    pace: Pace,
    report: Report,
    findings: Findings,
}

struct Asked<'a> {
    case: Case,
    question: Question<'a>,
}

/// Where the search for other disagreements ends.
struct LastChance {
    time: Instant,
    sample: u64,
}

pub(super) fn examine(test: &Conform, peers: Vec<impl Peer>, monitor: &Monitor) -> Report {
    let start = Instant::now();
    let cases = &Cases::new(test);
    let mut others =
        VecDeque::from_iter(peers.into_iter().map(|peer| Session::new(test, peer, monitor)));
    let mut examination = Examination {
        test,
        cases,
        session: others.pop_front().expect("there is a first copy"),
        others,
        counts_steps: false,
        pace: Pace::default(),
        report: Report::new(test),
        findings: Findings::new(test.keep_going),
    };
    monitor.expect(if test.time.is_some() { 0 } else { cases.total });
    let deadline = test.time.and_then(|time| start.checked_add(time));
    interrupt::during(&monitor.interrupt(deadline), || {
        if examination.probe() {
            examination.run();
        }
    });
    let mut report = examination.report;
    // One that turned up only in shrinking another stands for itself.
    report.disagreements.iter_mut().for_each(|found| found.failures = found.failures.max(1));
    report.compared = examination.session.keys;
    report.compared.extend(examination.others.into_iter().flat_map(|session| session.keys));
    report.partial = monitor.is_stopped();
    report.seconds = start.elapsed().as_secs_f64();
    report.verdict = report.conclusion().word().into();
    report
}

impl<'a, 't: 'a, P: Peer> Examination<'t, P> {
    /// Whether the implementation answers at all.
    fn probe(&mut self) -> bool {
        let arena = Arena::new();
        let mut case = Case::PROBE;
        let Some(question) = self.cases.question(&arena, &mut case) else { return true };
        let failure = self.session.ask(&question, self.test.timeout);
        self.counts_steps = self.session.keys.contains("rules");
        let Some(failure) = failure.filter(Failure::is_lost) else {
            // A saved history starts with a fresh process.
            if !self.test.corpus.is_empty() {
                self.session.restart();
            }
            return true;
        };
        let witness = Witness::new(case, question, failure, &self.session);
        let once = Recurrence { times: 1, tries: 1 };
        let found = Disagreement::new(&arena, self.session.oracle, witness, once);
        self.report.disagreements.push(found);
        false
    }

    fn run(&mut self) {
        let mut next = 0;
        let mut last_chance: Option<LastChance> = None;
        self.report.ended = loop {
            let is_past = |last: &LastChance| Instant::now() > last.time || next > last.sample;
            if self.session.monitor.is_stopped() {
                break Some("it was interrupted");
            } else if self.session.is_over() {
                break Some("its time was up");
            } else if next == self.cases.total {
                let asked = self.test.samples.saturating_add(self.test.corpus.len() as u64);
                break (next < asked).then_some("the sources hold no more programs");
            } else if self.is_full()
                || (!self.test.keep_going && last_chance.as_ref().is_some_and(is_past))
            {
                break Some(if self.test.keep_going {
                    "it had found too many bugs to list"
                } else {
                    "it found a disagreement; --keep-going goes on"
                });
            }
            let arena = &Arena::new();
            // Each copy gets a batch, and they are judged in order. The corpus is one history.
            let copies =
                if next < self.test.corpus.len() as u64 { 1 } else { 1 + self.others.len() };
            let mut round = Vec::new();
            for _ in 0..copies {
                let mut others = VecDeque::new();
                let batch = self.batch(arena, &mut next, &mut others);
                round.push((self.send(arena, batch), others));
                self.next_copy(copies);
            }
            for (sent, mut others) in round {
                let patience =
                    if last_chance.is_some() { self.session.haste() } else { self.test.timeout };
                for suspect in self.collect(arena, &sent, patience) {
                    if let Some(bug) = self.investigate(arena, suspect, &mut others) {
                        self.report.disagreements[bug].failures += 1;
                    }
                }
                while let Some(suspect) = others.pop_front() {
                    self.investigate(arena, suspect, &mut others);
                }
                self.session.detour = None;
                self.next_copy(copies);
            }
            if !self.report.disagreements.is_empty() {
                let time = Instant::now() + MORE_TIME;
                last_chance.get_or_insert(LastChance { time, sample: next + MORE_SAMPLES });
            }
        };
    }

    fn next_copy(&mut self, copies: usize) {
        if let Some(next) = self.others.pop_front_if(|_| copies > 1) {
            self.others.push_back(std::mem::replace(&mut self.session, next));
        }
    }

    fn is_full(&self) -> bool {
        let most = if self.test.first_only {
            1
        } else if self.test.keep_going {
            MOST_IF_THOROUGH
        } else {
            MOST_REPORTED
        };
        self.report.disagreements.len() >= most
    }

    fn batch(
        &mut self,
        arena: &'a Arena,
        next: &mut u64,
        suspects: &mut VecDeque<Witness<'a>>,
    ) -> Vec<Case> {
        let numbers = *next..self.cases.total.min(*next + WINDOW as u64);
        *next = numbers.end;
        let mut batch: Vec<_> =
            numbers.map(|number| self.cases.case(number, self.counts_steps)).collect();
        for case in &mut batch {
            let is_drawn_in = self.pace.fit(arena, case, self.cases, &mut self.session, suspects);
            self.report.drawn_in += u64::from(is_drawn_in);
        }
        self.session.monitor.advance(batch.len() as u64);
        batch
    }

    /// Sends a batch without waiting.
    fn send(&mut self, arena: &'a Arena, batch: Vec<Case>) -> Vec<Asked<'a>> {
        let mut sent = Vec::new();
        for mut case in batch {
            match self.cases.question(arena, &mut case) {
                _ if self.session.is_over() => break,
                Some(question) => {
                    self.session.send(&question);
                    sent.push(Asked { case, question });
                }
                None if matches!(case.origin, Origin::Corpus(_)) => self.report.unchecked += 1,
                None => self.report.out_of_bounds += 1,
            }
        }
        sent
    }

    /// Judges the replies to a batch.
    fn collect(
        &mut self,
        arena: &'a Arena,
        sent: &[Asked<'a>],
        patience: Duration,
    ) -> Vec<Witness<'a>> {
        let mut suspects = Vec::new();
        for (index, asked) in sent.iter().enumerate() {
            if self.session.is_over() {
                break;
            }
            let Some(suspect) = self.judge(arena, asked, patience) else { continue };
            if suspect.failure.is_lost() {
                suspects.extend(self.isolate(arena, suspect, &sent[index..]));
                break;
            }
            suspects.push(suspect);
        }
        suspects
    }

    /// Replies that were not yet flushed are lost with a process, so any request in flight may be
    /// the cause. They are sent again, one at a time.
    fn isolate(
        &mut self,
        arena: &'a Arena,
        lost: Witness<'a>,
        in_flight: &[Asked<'a>],
    ) -> Vec<Witness<'a>> {
        self.report.count(&lost.question, -1);
        let mut suspects = Vec::new();
        for asked in in_flight {
            if self.session.is_over() {
                break;
            }
            self.session.send(&asked.question);
            suspects.extend(self.judge(arena, asked, self.session.haste()));
        }
        let is_placed =
            suspects.iter().any(|suspect| suspect.failure.signature == lost.failure.signature);
        if !is_placed {
            suspects.insert(0, lost);
        }
        suspects
    }

    fn judge(
        &mut self,
        arena: &'a Arena,
        Asked { case, question }: &Asked<'a>,
        patience: Duration,
    ) -> Option<Witness<'a>> {
        let verdict = self.session.receive(arena, question, patience);
        match verdict {
            Verdict::Unsupported => self.report.unsupported += 1,
            Verdict::Unknown => self.report.not_compared += 1,
            _ => self.report.count(question, 1),
        }
        let Verdict::Wrong(failure) = verdict else { return None };
        Some(Witness::new(*case, question.clone(), failure, &self.session))
    }

    /// Confirms, shrinks and reports a failure, unless a known bug explains it. Answers the number
    /// of the disagreement that stands for it.
    fn investigate(
        &mut self,
        arena: &'a Arena,
        mut witness: Witness<'a>,
        others: &mut VecDeque<Witness<'a>>,
    ) -> Option<usize> {
        let dimension = witness.case.stretch().map(|stretch| stretch.dimension());
        let profile =
            |witness: &Witness| Profile::new(&witness.question, &witness.failure, dimension);
        let first = profile(&witness);
        let sample = witness.case.sample;
        if self.is_full()
            || (self.session.is_over() && !self.report.disagreements.is_empty())
            || !self.findings.is_worth_a_look(&first, sample)
        {
            return self.findings.likeliest(&first);
        }
        self.session.detour = Some(Detour::new(sample));
        // A hang may have been called in haste.
        let is_haste = witness.is_hang()
            && witness.history.is_empty()
            && !witness.recurs_after(&[], &mut self.session);
        if !is_haste && confirm(&mut witness, &mut self.session) {
            let mut met = Vec::new();
            witness =
                shrink(arena, witness, &mut self.session, self.cases, &self.findings, &mut met);
            others.extend(met);
        } else if witness.is_hang() && !self.session.is_over() {
            return None;
        }
        let bug = self.findings.add(first, sample, profile(&witness));
        if bug == self.report.disagreements.len() {
            self.session.begin("counting how often it recurs");
            let recurrence = witness.recurrence(&mut self.session);
            let found = Disagreement::new(arena, self.session.oracle, witness, recurrence);
            let line = format!(
                "found: {} at program {sample}, on {}",
                found.kind,
                excerpt(&found.text, 200)
            );
            self.session.monitor.note(&line.clone(), || line);
            self.report.disagreements.push(found);
        }
        Some(bug)
    }
}
