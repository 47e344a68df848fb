//! What is tested, seen as requests that go in and replies that come out.

use super::stderr::Stderr;
use super::{Implementation, Kind};
use crate::spec::{Arena, Constant};
use crate::stack::catching;
use crate::wire::{Reader, Request};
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
    constants: &'static [Constant<'static>],
    waiting: VecDeque<String>,
}

impl<'i, I> InProcess<'i, I> {
    pub(super) fn new(implementation: &'i mut I, constants: &'static [Constant<'static>]) -> Self {
        InProcess { implementation, constants, waiting: VecDeque::new() }
    }
}

impl<I: Implementation> Peer for InProcess<'_, I> {
    const IS_PROCESS: bool = false;

    fn send(&mut self, line: String) {
        self.waiting.push_back(line);
    }

    fn receive(&mut self, _: Duration) -> Result<String, Fault> {
        let (arena, line) = (Arena::new(), self.waiting.pop_front().unwrap_or_default());
        let bad = |error: crate::wire::Error| Fault::new(Kind::BadReply, error.cause);
        let Request { id, program, fuel } =
            Reader::new(&arena).with_constants(self.constants).request(&line).map_err(bad)?;
        let reply = catching(|| self.implementation.evaluate(&arena, program, fuel));
        Ok(reply.map_err(|panic| Fault::new(Kind::Crash, panic))?.line(&id))
    }

    fn restart(&mut self) -> Stderr {
        self.waiting.clear();
        Stderr::default()
    }
}
