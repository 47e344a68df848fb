//! A wrong answer, and its symptom.

use super::Kind;
use super::peer::Fault;
use super::stderr::Stderr;
use crate::wire::{Outcome, Reply};

#[derive(Clone)]
pub(super) struct Failure {
    pub(super) signature: Signature,
    /// The reply, or a sentence on what came in its place.
    pub(super) answer: Result<String, String>,
    pub(super) stderr: String,
}

/// What shrinking must keep.
#[derive(Clone, PartialEq)]
pub(super) struct Signature {
    pub(super) kind: Kind,
    /// What sort of result was due, and what sort came.
    pub(super) results: [&'static str; 2],
    /// The words of a crash's message.
    pub(super) message: String,
}

impl Failure {
    pub(super) fn wrong(kind: Kind, expected: &Reply, actual: &Reply, line: String) -> Self {
        let sort = |reply: &Reply| match reply.result {
            _ if kind != Kind::WrongResult => "",
            Outcome::Code(_) | Outcome::Const(_) | Outcome::Function => "value",
            result => result.tag(),
        };
        let signature =
            Signature { kind, results: [sort(expected), sort(actual)], message: String::new() };
        Failure { signature, answer: Ok(line), stderr: String::new() }
    }

    pub(super) fn lost(Fault { kind, cause }: Fault, stderr: &Stderr) -> Self {
        let message = match kind {
            Kind::Crash if cause.contains("panicked at ") => gist(&cause),
            Kind::Crash => gist(stderr.headline()) + &cause,
            Kind::BadReply => gist(&cause.replacen('"', "", 1)),
            _ => String::new(),
        };
        Failure {
            signature: Signature { kind, results: [""; 2], message },
            answer: Err(cause),
            stderr: stderr.text(),
        }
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
