//! How a command ends.

use crate::text::diagnostic::Diagnostic;
use crate::text::escaped;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Fine = 0,
    Finding = 1,
    NotDone = 2,
}

/// Why a command ends early.
pub(super) enum Failure {
    /// The job could not be done.
    Message(String),
    /// The program is at fault.
    Finding(String),
    /// A whole message, plain and as this terminal shows it.
    Diagnostic {
        plain: String,
        shown: String,
        status: Status,
    },
    ClosedPipe,
}

pub(super) type Exit = Result<Status, Failure>;

/// Unlike `eprintln!`, this shows control characters as escapes, and survives a closed pipe.
pub(super) fn warn(message: impl Display) {
    writeln!(io::stderr(), "{}", escaped(&message.to_string())).ok();
}

pub(super) fn show(diagnostic: &Diagnostic) {
    writeln!(io::stderr(), "{}", rendered(diagnostic)).ok();
}

/// In colour on a terminal, unless the text has control characters of its own.
fn rendered(diagnostic: &Diagnostic) -> String {
    let coloured = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    match escaped(&diagnostic.to_string()) {
        Cow::Borrowed(_) if coloured => format!("{diagnostic:#}"),
        plain => plain.into_owned(),
    }
}

impl Failure {
    /// The same, with its place before its message.
    pub(super) fn at(self, place: &str) -> Self {
        match self {
            Failure::Message(message) => Failure::Message(format!("{place}: {message}")),
            Failure::Finding(message) => Failure::Finding(format!("{place}: {message}")),
            other => other,
        }
    }

    pub(super) fn plain_text(&self) -> Option<String> {
        match self {
            Failure::Message(message) | Failure::Finding(message) => {
                Some(format!("error: {message}"))
            }
            Failure::Diagnostic { plain, .. } => Some(plain.clone()),
            Failure::ClosedPipe => None,
        }
    }

    /// Prints it, and answers its status.
    pub(super) fn report(self) -> Status {
        let (text, status) = match self {
            Failure::ClosedPipe => return Status::Fine,
            Failure::Diagnostic { shown, status, .. } => {
                writeln!(io::stderr(), "{shown}").ok();
                return status;
            }
            Failure::Finding(_) => (self.plain_text(), Status::Finding),
            Failure::Message(_) => (self.plain_text(), Status::NotDone),
        };
        text.into_iter().for_each(warn);
        status
    }
}

impl From<Diagnostic<'_>> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        let status = if diagnostic.is_finding() { Status::Finding } else { Status::NotDone };
        Failure::Diagnostic { plain: diagnostic.to_string(), shown: rendered(&diagnostic), status }
    }
}

impl From<crate::spec::Limit> for Failure {
    fn from(limit: crate::spec::Limit) -> Self {
        Failure::Message(limit.to_string())
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Failure::Message(error.0)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Message(message)
    }
}

/// Only writing fails with a bare [`io::Error`]: what reads names its file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Message(format!("cannot write the output: {error}")),
        }
    }
}
