//! A wrong answer, and what tells one bug from another.

use super::Kind;
use super::oracle::Question;
use super::peer::Fault;
use super::stderr::Stderr;
use crate::spec::{Constant, Node, Shape};
use crate::wire::{Outcome, Reply};
use std::collections::BTreeSet;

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
    results: [&'static str; 2],
    /// The words of a crash's message.
    message: String,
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

/// What a failing program does. Without seeing into the implementation, that is all there is to
/// tell two bugs with one symptom apart.
pub(super) struct Profile {
    pub(super) signature: Signature,
    features: BTreeSet<String>,
    nodes: usize,
    pub(super) dimension: Option<&'static str>,
}

/// A witness larger than this did not shrink because it needs a threshold.
const SMALL: usize = 24;

impl Profile {
    pub(super) fn new(
        question: &Question,
        failure: &Failure,
        dimension: Option<&'static str>,
    ) -> Self {
        let rules = question.expected.rules.iter().flatten();
        let telling =
            rules.filter(|rule| !matches!(**rule, "id" | "seq" | "code-idT" | "code-id*"));
        let mut features: BTreeSet<_> = telling.map(|rule| rule.to_string()).collect();
        let program = Node::from(question.program);
        program.visit(&mut |node| {
            let feature = match node.shape() {
                Shape::Const(Constant::Prim(primitive)) => primitive.symbol(),
                Shape::Const(Constant::Int(n) | Constant::Nat(n)) if n.bits() > 15 => {
                    "large integer"
                }
                Shape::Const(Constant::Nat(_)) => "natural",
                Shape::Const(Constant::Unit) => "unit",
                Shape::App(Some(label), ..) if label.0 > 200 => "large label",
                Shape::Lam(x, ..) if x.text().len() > 3 || !x.text().is_ascii() => "odd name",
                Shape::Lam(_, None, _) => "object binder",
                Shape::Quote(_) => "quote",
                _ => return,
            };
            features.insert(feature.into());
        });
        if question.expected.result == Outcome::IllTyped {
            features.insert("ill typed".into());
        }
        Profile { signature: failure.signature.clone(), features, nodes: program.size(), dimension }
    }

    /// Whether two shrunk witnesses are likely to show one bug, perhaps by two symptoms.
    pub(super) fn resembles(&self, other: &Profile) -> bool {
        let (this, that) = (&self.signature, &other.signature);
        let shared = self.features.intersection(&other.features).count();
        let are_close =
            3 * shared >= 2 * self.features.union(&other.features).count() && shared > 0;
        let are_large = self.nodes.min(other.nodes) > SMALL;
        let same_threshold =
            self.dimension == other.dimension || self.nodes.abs_diff(other.nodes) <= self.nodes / 3;
        let have_messages = !this.message.is_empty() && !that.message.is_empty();
        self.explains(other)
            || other.explains(self)
            || (!have_messages && if are_large { same_threshold } else { are_close })
    }

    /// Whether the bug behind this witness would also make the other program fail as it did.
    pub(super) fn explains(&self, other: &Profile) -> bool {
        let (this, that) = (&self.signature, &other.signature);
        if (this.kind, &this.message) != (that.kind, &that.message) {
            return false;
        }
        let same_threshold = self.nodes <= SMALL
            || (self.dimension.is_some() && self.dimension == other.dimension)
            || self.nodes.abs_diff(other.nodes) <= self.nodes / 3;
        let has_features = !self.features.is_empty() || this == that;
        !this.message.is_empty()
            || (has_features && self.features.is_subset(&other.features) && same_threshold)
    }
}
