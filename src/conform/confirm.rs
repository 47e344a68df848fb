//! Whether a failure happens again in a fresh process, and what must come before it.

use super::Kind;
use super::cases::Case;
use super::failure::Failure;
use super::history::{narrowed, shortened};
use super::oracle::{Body, Question};
use super::peer::Peer;
use super::session::Session;
use std::time::{Duration, Instant};

/// The fresh processes that a flaky failure is given.
const TRIES: u64 = 20;
/// The time for counting recurrences, and for dropping earlier requests.
const EFFORT: Duration = Duration::from_secs(8);

/// A failure that is being looked into.
#[derive(Clone)]
pub(super) struct Witness<'a> {
    pub(super) case: Case,
    pub(super) question: Question<'a>,
    pub(super) failure: Failure,
    /// What the process had been asked before.
    pub(super) history: Vec<Body>,
    /// Whether the time for shrinking it ran out.
    pub(super) is_cut_short: bool,
}

/// How often a witness failed in a fresh process.
#[derive(Clone, Copy)]
pub(super) struct Recurrence {
    pub(super) times: u64,
    pub(super) tries: u64,
}

impl<'a> Witness<'a> {
    /// Of a failure that the session has just seen.
    pub(super) fn new(
        case: Case,
        question: Question<'a>,
        failure: Failure,
        session: &Session<impl Peer>,
    ) -> Self {
        let history = session.history(&failure);
        Witness { case, question, failure, history, is_cut_short: false }
    }

    /// Whether a fresh process, given all its time, fails in the same way after these requests.
    pub(super) fn recurs_after(&self, history: &[Body], session: &mut Session<impl Peer>) -> bool {
        let failure = session.ask_afresh(history, &self.question, session.timeout);
        failure.is_some_and(|failure| failure.signature == self.failure.signature)
    }

    /// Tries it in fresh processes: a few if it fails in each, and more if it does not.
    pub(super) fn recurrence(&self, session: &mut Session<impl Peer>) -> Recurrence {
        let start = Instant::now();
        let mut times = 0;
        let mut tries = 0;
        // One that fails every other time would fail four times running once in sixteen runs.
        let enough = |times, tries| match start.elapsed() {
            time if time >= EFFORT => 1,
            _ if times < tries => TRIES,
            time if time < EFFORT / 4 => 12,
            _ => 4,
        };
        while tries < enough(times, tries) {
            let recurs = self.recurs_after(&self.history, session);
            if !recurs && session.is_over() {
                break;
            }
            times += u64::from(recurs);
            tries += 1;
        }
        Recurrence { times, tries }
    }

    pub(super) fn is_hang(&self) -> bool {
        self.failure.signature.kind == Kind::Hang
    }
}

/// Leaves a witness only the earlier requests that it needs. Answers whether it ever recurred.
pub(super) fn confirm(witness: &mut Witness, session: &mut Session<impl Peer>) -> bool {
    let history = std::mem::take(&mut witness.history);
    // With no history, it has just failed in a fresh process.
    if history.is_empty()
        || witness.recurs_after(&[], session)
        || witness.recurrence(session).times > 0
    {
        return true;
    }
    session.begin("looking for the earlier requests that it needs");
    let start = Instant::now();
    let request = witness.question.body();
    let Some(history) = narrowed(&history, &request, |part| witness.recurs_after(part, session))
    else {
        return false;
    };
    // Bisection takes a few times as long as it took to replay the whole.
    let allowed = 2 * EFFORT + 5 * start.elapsed();
    let is_late = |session: &Session<_>| start.elapsed() > allowed || session.is_over();
    let needed =
        shortened(history, |history| !is_late(session) && witness.recurs_after(history, session));
    witness.history = needed;
    witness.is_cut_short = is_late(session);
    true
}
