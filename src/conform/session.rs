//! Questions put to an implementation, with a log of what its process has been asked.

use super::compare::{Comparison, compare};
use super::failure::Failure;
use super::oracle::{Body, Oracle, Question, request};
use super::peer::{Fault, Peer};
use super::stderr::Stderr;
use super::{Conform, Kind};
use crate::campaign::Monitor;
use crate::spec::Arena;
use crate::spec::engine::interrupt;
use crate::text::{count, excerpt};
use crate::wire::{Outcome, Reply};
use std::collections::{BTreeSet, VecDeque};
use std::time::{Duration, Instant};

/// Requests in flight.
pub(super) const WINDOW: usize = 64;
/// The log forgets its oldest requests past so many bytes.
const LOG_BYTES: usize = 64 << 20;

/// The time that a process has to die in, after half a reply.
const LAST_BREATH: Duration = Duration::from_secs(1);
/// While a failure is looked into, a line says so this often.
const SILENCE: Duration = Duration::from_secs(10);

pub(super) enum Verdict {
    Right,
    Unsupported,
    /// The reply goes further than the model can follow.
    Unknown,
    Wrong(Failure),
}

pub(super) struct Session<'t, P> {
    peer: P,
    pub(super) oracle: Oracle<'t>,
    pub(super) monitor: &'t Monitor,
    pub(super) timeout: Duration,
    /// What this process has answered, and what it has yet to.
    log: VecDeque<Body>,
    log_bytes: usize,
    in_flight: VecDeque<(usize, Body)>,
    sent: usize,
    /// The longest wait for a reply; `None` until there is one.
    slowest: Option<Duration>,
    /// The keys that replies have held.
    pub(super) keys: BTreeSet<&'static str>,
    /// What the last process that failed had answered before.
    last_log: VecDeque<Body>,
    /// What is being done in place of sending new programs.
    pub(super) detour: Option<Detour>,
}

pub(super) struct Detour {
    sample: u64,
    activity: &'static str,
    requests: u64,
    last_told: Instant,
}

impl Detour {
    pub(super) fn new(sample: u64) -> Self {
        Detour {
            sample,
            activity: "trying it in fresh processes",
            requests: 0,
            last_told: Instant::now(),
        }
    }

    fn count_request(&mut self, monitor: &Monitor) {
        self.requests += 1;
        if self.last_told.elapsed() >= SILENCE {
            self.last_told = Instant::now();
            let Detour { sample, activity, requests, .. } = *self;
            let line = format!(
                "progress: program {sample} failed; {activity}, after {}",
                count(requests, "request")
            );
            monitor.note(&line.clone(), || line);
        }
    }
}

impl<'a, 't: 'a, P: Peer> Session<'t, P> {
    pub(super) fn new(test: &'t Conform, peer: P, monitor: &'t Monitor) -> Self {
        Session {
            peer,
            oracle: Oracle::new(test),
            monitor,
            timeout: test.timeout,
            log: VecDeque::new(),
            log_bytes: 0,
            in_flight: VecDeque::new(),
            sent: 0,
            slowest: None,
            keys: BTreeSet::new(),
            last_log: VecDeque::new(),
            detour: None,
        }
    }

    /// Long enough for any reply seen so far. Waiting out every hang in full would take minutes.
    pub(super) fn haste(&self) -> Duration {
        (Duration::from_millis(200) + 5 * self.slowest.unwrap_or_default()).min(self.timeout)
    }

    pub(super) fn begin(&mut self, activity: &'static str) {
        if let Some(detour) = &mut self.detour {
            detour.activity = activity;
        }
    }

    /// Whether the time is up, or a signal has come.
    pub(super) fn is_over(&self) -> bool {
        interrupt::is_requested()
    }

    pub(super) fn restart(&mut self) -> Stderr {
        self.last_log = std::mem::take(&mut self.log);
        self.in_flight.clear();
        self.log_bytes = 0;
        self.sent = 0;
        self.peer.restart()
    }

    /// The requests that came before the one that has just failed.
    pub(super) fn history(&self, failure: &Failure) -> Vec<Body> {
        if failure.is_lost() {
            return self.last_log.iter().cloned().collect();
        }
        self.log.iter().take(self.log.len().saturating_sub(1)).cloned().collect()
    }

    fn send_body(&mut self, body: Body) {
        self.sent += 1;
        self.peer.send(request(self.sent, &body));
        self.in_flight.push_back((self.sent, body));
    }

    pub(super) fn send(&mut self, question: &Question) {
        self.send_body(question.body());
    }

    fn reply(
        &mut self,
        arena: &'a Arena,
        patience: Duration,
    ) -> Result<(String, Reply<'a>), Fault> {
        let (id, body) = self.in_flight.pop_front().unwrap_or_default();
        let start = Instant::now();
        if let Some(detour) = &mut self.detour {
            detour.count_request(self.monitor);
        }
        let line = self.peer.receive(patience)?;
        let bad = |cause: String| Fault::new(Kind::BadReply, cause);
        let read = self.oracle.reader(arena).reply(&line);
        // What a process had written when it died is no reply, good or bad.
        if read.is_err()
            && is_cut_off(&line)
            && let Err(fault @ Fault { kind: Kind::Crash, .. }) =
                self.peer.receive(patience.min(LAST_BREATH))
        {
            return Err(fault);
        }
        let (reply, given) = read.map_err(|cause| match self.slowest {
            _ if line.starts_with('{') => bad(cause),
            None => bad(format!("a line came before any reply: {}\nStandard output is for replies alone; logs belong on standard error.", excerpt(&line, 100))),
            Some(_) => bad(format!("{cause}\nLogs belong on standard error.")),
        })?;
        if given.and_then(|given| given.parse().ok()) != Some(id as f64) {
            return Err(bad(format!(
                "expected the id {id} of the oldest request, in: {}",
                excerpt(&line, 200)
            )));
        }
        self.slowest = self.slowest.max(Some(start.elapsed()));
        self.log_bytes += body.len();
        self.log.push_back(body);
        while self.log_bytes > LOG_BYTES {
            self.log_bytes -= self.log.pop_front().map_or(0, |body| body.len());
        }
        Ok((line, reply))
    }

    /// Judges the next reply. The peer is restarted if its replies may be out of step.
    pub(super) fn receive(
        &mut self,
        arena: &'a Arena,
        question: &Question<'a>,
        patience: Duration,
    ) -> Verdict {
        let (line, reply) = match self.reply(arena, patience) {
            Ok(read) => read,
            Err(_) if self.monitor.is_stopped() => return Verdict::Unknown,
            Err(fault) => return Verdict::Wrong(Failure::lost(fault, &self.restart())),
        };
        if reply.result == Outcome::Unsupported {
            return Verdict::Unsupported;
        }
        let keys = [
            ("result", true),
            ("type", reply.has_type()),
            ("compiled", reply.has_compiled()),
            ("rules", reply.rules.is_some()),
        ];
        self.keys.extend(keys.into_iter().filter(|(_, is_held)| *is_held).map(|(key, _)| key));
        match compare(self.oracle, arena, question, &reply) {
            Comparison::Agrees => Verdict::Right,
            Comparison::Unknown => Verdict::Unknown,
            Comparison::Differs(kind) => {
                Verdict::Wrong(Failure::wrong(kind, &question.expected, &reply, line))
            }
        }
    }

    /// Asks one question of the process as it is.
    pub(super) fn ask(&mut self, question: &Question, patience: Duration) -> Option<Failure> {
        if self.is_over() {
            return None;
        }
        self.send(question);
        match self.receive(&Arena::new(), question, patience) {
            Verdict::Wrong(failure) => Some(failure),
            _ => None,
        }
    }

    /// Asks it of a fresh process, after some other requests. If one of those is not answered,
    /// the question is never reached, and so does not fail.
    pub(super) fn ask_afresh(
        &mut self,
        history: &[Body],
        question: &Question,
        patience: Duration,
    ) -> Option<Failure> {
        if self.is_over() {
            return None;
        } else if self.sent > 0 {
            self.restart();
        }
        if self.replay(history) { self.ask(question, patience) } else { None }
    }

    /// Sends requests whose replies do not matter. Answers whether each got one.
    pub(super) fn replay(&mut self, history: &[Body]) -> bool {
        for window in history.chunks(WINDOW) {
            window.iter().for_each(|body| self.send_body(body.clone()));
            if window
                .iter()
                .any(|_| self.is_over() || self.reply(&Arena::new(), self.timeout).is_err())
            {
                self.restart();
                return false;
            }
        }
        true
    }
}

/// Whether a line is the start of some JSON, and not the whole.
fn is_cut_off(line: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(line).is_err_and(|error| error.is_eof())
}
