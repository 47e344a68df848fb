//! What a test of an implementation found.

use super::compare::Question;
use super::examination::Finding;
use crate::reference::trace;
use crate::spec::{Arena, Cx, Limits, Node, Paper};
use crate::text::{count, excerpt, hanging, thousands};
use crate::wire::{Fields, Json, Reader, Reply, Request, to_value};
use serde::Serialize;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};
use std::ops::ControlFlow::Continue;

const TRACED_STEPS: u64 = 25;

/// The result of a test. It displays as the text that `conform` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The seed.
    pub seed: u64,
    /// The programs whose replies were compared.
    pub samples: u64,
    /// Those programs, by the tag of the right result.
    pub outcomes: BTreeMap<&'static str, u64>,
    /// The keys that replies held.
    pub compared: BTreeSet<&'static str>,
    /// A few disagreements of different kinds.
    pub disagreements: Vec<Disagreement>,
    /// Whether the test was stopped before its end.
    pub partial: bool,
    /// Wall time.
    pub seconds: f64,
}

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

/// A small program on which an implementation differs from the spec.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Disagreement {
    /// How it differs.
    pub kind: Kind,
    /// The shrunk program, in wire form.
    #[serde(serialize_with = "crate::wire::exact::serialize")]
    pub program: Value,
    /// The spec's reply.
    #[serde(serialize_with = "crate::wire::exact::serialize")]
    pub expected: Value,
    /// The implementation's reply, or else a sentence on what happened.
    #[serde(serialize_with = "crate::wire::exact::serialize")]
    pub actual: Value,
    /// The program in the paper's notation.
    pub text: String,
    /// Its term nodes.
    pub nodes: usize,
    /// The spec's first steps.
    pub trace: Vec<String>,
    /// The line that asks for it.
    pub request: String,
    /// The last lines of standard error, at a crash, a hang or a bad reply.
    pub stderr: String,
    /// Whether it happens again when the program is sent alone. If not, it is not shrunk.
    pub recurs: bool,
    #[serde(skip)]
    answers: [String; 2],
}

/// The part of a reply that a disagreement is about, in the paper's notation.
fn part(reply: &Reply, kind: Kind) -> String {
    let shown = match kind {
        Kind::WrongType => reply.ty.map(|ty| format!("type {ty}")),
        Kind::WrongCompiled => reply.compiled.map(|term| format!("compiles to {term}")),
        Kind::WrongRules => {
            reply.rules.as_ref().map(|rules| format!("rules [{}]", rules.join(", ")))
        }
        _ => None,
    };
    excerpt(shown.unwrap_or_else(|| reply.result.to_string()), 1000)
}

impl Disagreement {
    pub(super) fn new<'a>(
        arena: &'a Arena,
        question: &Question<'a>,
        finding: Finding,
        recurs: bool,
    ) -> Self {
        let (Question { program, fuel, expected }, kind) = (question, finding.kind);
        let (actual, shown, stderr) = match finding.answer {
            Ok(line) => {
                let shown = Reader::new(arena)
                    .reply(&line)
                    .map_or_else(|cause| cause, |(reply, _)| part(&reply, kind));
                let mut line = to_value(line);
                line.as_object_mut().map(|keys| keys.remove("id"));
                (line, shown, String::new())
            }
            Err(fault) => (fault.cause.clone().into(), fault.cause, fault.stderr),
        };
        let (mut steps, nodes) = (Vec::new(), Node::from(*program).size());
        // The steps of a program that did not shrink would fill the screen.
        let traced = if nodes <= 50 { TRACED_STEPS } else { 2 };
        if let Some(term) = expected.compiled {
            let run = trace(
                &Cx::new(arena, &Paper),
                term,
                traced,
                &Limits::default(),
                |_, rule, term| {
                    steps.push(format!("{}   by {rule}", excerpt(term, 300)));
                    Continue(())
                },
            );
            let more = expected.rules.as_ref().is_some_and(|rules| rules.len() as u64 > traced);
            steps.extend(run.map(|run| if more { "…".into() } else { excerpt(run.term, 300) }));
        }
        Disagreement {
            kind,
            program: to_value(Json(Node::from(*program))),
            expected: to_value(format_args!("{{{}}}", Fields(expected))),
            actual,
            text: program.to_string(),
            nodes,
            trace: steps,
            request: Request::new(1, program, *fuel).to_string(),
            stderr,
            recurs,
            answers: [part(expected, kind), shown],
        }
    }
}

impl Report {
    pub(super) fn new(seed: u64) -> Self {
        let (outcomes, compared, disagreements) = Default::default();
        Report { seed, samples: 0, outcomes, compared, disagreements, partial: false, seconds: 0.0 }
    }

    pub(super) fn count(&mut self, tag: &'static str) {
        self.samples += 1;
        *self.outcomes.entry(tag).or_default() += 1;
    }

    pub(super) fn note_compared(&mut self, reply: &Reply) {
        let held = [true, reply.ty.is_some(), reply.compiled.is_some(), reply.rules.is_some()];
        let keys = ["result", "type", "compiled", "rules"].into_iter().zip(held);
        self.compared.extend(keys.filter(|(_, held)| *held).map(|(key, _)| key));
    }

    /// Whether the whole test was made, on at least one program, and found nothing.
    pub fn passed(&self) -> bool {
        self.disagreements.is_empty() && !self.partial && self.samples > 0
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

impl Display for Disagreement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let note = if self.recurs {
            ""
        } else {
            "It does not recur on this program alone, so it depends on earlier requests or on chance."
        };
        writeln!(f, "DISAGREEMENT: {}, on {}", self.kind, count(self.nodes as u64, "node"))?;
        let ([expected, actual], trace) = (&self.answers, self.trace.join("\n⟶ "));
        let headings = ["program", "expected", "actual", "note", "stderr", "trace", "request"];
        let texts = [&self.text, expected, actual, note, &self.stderr, &trace, &self.request];
        let mut rows = headings.iter().zip(texts).filter(|(_, text)| !text.is_empty());
        rows.try_for_each(|(heading, text)| writeln!(f, "  {heading:<10}{}", hanging(text, 12)))
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.disagreements.iter().try_for_each(|disagreement| writeln!(f, "{disagreement}"))?;
        let outcomes: Vec<_> =
            self.outcomes.iter().map(|(tag, n)| format!("{tag} {}", thousands(*n))).collect();
        if self.samples > 0 {
            writeln!(f, "programs  {}", outcomes.join(", "))?;
        }
        if !self.compared.is_empty() {
            writeln!(f, "compared  {}", Vec::from_iter(self.compared.iter().copied()).join(", "))?;
        }
        let verdict = match self.disagreements.len() {
            _ if self.partial => "PARTIAL: stopped early".into(),
            0 if self.samples == 0 => "NOTHING CHECKED".into(),
            0 => "PASSED: no disagreement".into(),
            found => format!("FAILED: {}", count(found as u64, "disagreement")),
        };
        write!(
            f,
            "{verdict} in {} (seed {}, {:.1} s)",
            count(self.samples, "program"),
            self.seed,
            self.seconds
        )
    }
}
