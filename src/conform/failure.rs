//! A wrong answer, and its symptom.

use super::Kind;
use super::peer::Fault;
use super::stderr::Stderr;
use crate::wire::{Outcome, Reply};

#[derive(Clone)]
pub(super) struct Failure {
    pub(super) signature: Signature,
    pub(super) answer: Answer,
    pub(super) stderr: String,
}

#[derive(Clone)]
pub(super) enum Answer {
    Reply(String),
    /// A sentence on what came in place of a reply.
    Lost(String),
}

/// What shrinking must keep.
#[derive(Clone, PartialEq)]
pub(super) struct Signature {
    pub(super) kind: Kind,
    /// For a wrong result, the sort that was due and the sort that came.
    expected: Option<Ending>,
    actual: Option<Ending>,
    /// The words of a crash's message.
    pub(super) message: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    IllTyped,
    Value,
    Blame,
    Timeout,
    Stuck,
}

impl Failure {
    pub(super) fn wrong(kind: Kind, expected: &Reply, actual: &Reply, line: String) -> Self {
        let ending = |reply: &Reply| match reply.result {
            _ if kind != Kind::WrongResult => None,
            Outcome::IllTyped => Some(Ending::IllTyped),
            Outcome::Code(_) | Outcome::Const(_) | Outcome::Function => Some(Ending::Value),
            Outcome::Blame(_) => Some(Ending::Blame),
            Outcome::Timeout => Some(Ending::Timeout),
            Outcome::Stuck | Outcome::Unsupported => Some(Ending::Stuck),
        };
        let signature = Signature {
            kind,
            expected: ending(expected),
            actual: ending(actual),
            message: String::new(),
        };
        Failure { signature, answer: Answer::Reply(line), stderr: String::new() }
    }

    pub(super) fn lost(Fault { kind, cause }: Fault, stderr: &Stderr) -> Self {
        let message = match kind {
            Kind::Crash if cause.contains("panicked at ") => gist(&cause),
            Kind::Crash => gist(stderr.headline()) + &cause,
            Kind::BadReply => gist(&cause.replacen('"', "", 1)),
            _ => String::new(),
        };
        Failure {
            signature: Signature { kind, expected: None, actual: None, message },
            answer: Answer::Lost(cause),
            stderr: stderr.text(),
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        matches!(self.answer, Answer::Lost(_))
    }
}

/// A message without the names, numbers and terms that it quotes.
fn gist(message: &str) -> String {
    if let Some((_, place)) = message.split_once("panicked at ") {
        return place.lines().next().unwrap_or_default().into();
    }
    let plain = message.split(['[', '{', '(', '\'', '"', '`']).next().unwrap_or_default();
    let is_word =
        |word: &&str| word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    Vec::from_iter(plain.split([' ', ':', '.', ',']).filter(is_word).take(8)).join(" ")
}
