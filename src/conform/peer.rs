//! What is tested, seen as requests that go in and replies that come out.

use super::stderr::Stderr;
use super::{Implementation, Kind};
use crate::spec::{Arena, Node};
use crate::stack::catching;
use crate::wire::{Dialect, Envelope, Outcome, Reader, to_value};
use std::collections::VecDeque;
use std::time::Duration;

/// What came in place of a reply.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) kind: Kind,
    pub(super) cause: String,
}

impl Fault {
    pub(super) fn new(kind: Kind, cause: impl Into<String>) -> Self {
        Fault { kind, cause: cause.into() }
    }
}

pub(super) trait Peer {
    /// Whether it can be timed out, and a restart clears its memory.
    const IS_PROCESS: bool;

    /// Queues a request, and does not wait.
    fn send(&mut self, line: String);

    /// The reply to the oldest request.
    fn receive(&mut self, patience: Duration) -> Result<String, Fault>;

    /// Forgets every request, and starts afresh. Answers the tail of standard error.
    fn restart(&mut self) -> Stderr;
}

pub(super) struct InProcess<'i, I> {
    implementation: &'i mut I,
    dialect: Dialect<'i>,
    waiting: VecDeque<String>,
}

impl<'i, I> InProcess<'i, I> {
    pub(super) fn new(implementation: &'i mut I, dialect: Dialect<'i>) -> Self {
        InProcess { implementation, dialect, waiting: VecDeque::new() }
    }
}

impl<I: Implementation> Peer for InProcess<'_, I> {
    const IS_PROCESS: bool = false;

    fn send(&mut self, line: String) {
        self.waiting.push_back(line);
    }

    fn receive(&mut self, _: Duration) -> Result<String, Fault> {
        let arena = Arena::new();
        let line = self.waiting.pop_front().unwrap_or_default();
        let reader = Reader::new(&arena).with_dialect(self.dialect);
        let Envelope { id, subject, fuel } =
            reader.subject(&line, false).map_err(|cause| Fault::new(Kind::BadReply, cause))?;
        // The trait takes only the paper's terms.
        let reply = match subject.node() {
            Some(Node::Meta(program)) => {
                catching(|| self.implementation.evaluate(&arena, program, fuel))
            }
            _ => Ok(Outcome::Unsupported.into()),
        };
        Ok(reply.map_err(|panic| Fault::new(Kind::Crash, panic))?.line(&to_value(id)))
    }

    fn restart(&mut self) -> Stderr {
        self.waiting.clear();
        Stderr::default()
    }
}
