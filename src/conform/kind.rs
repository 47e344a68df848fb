//! The ways in which an implementation fails.

use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// How an implementation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Its `result` differs.
    WrongResult,
    /// Its `type` differs.
    WrongType,
    /// Its `compiled` differs.
    WrongCompiled,
    /// Its `rules` differ.
    WrongRules,
    /// It ended, or panicked, with no reply.
    Crash,
    /// It gave no reply in time.
    Hang,
    /// What it wrote is no reply to the request, or is an `error`.
    BadReply,
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.serialize(f)
    }
}
