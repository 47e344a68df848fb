//! A finding, as it is reported.

use super::Kind;
use super::confirm::{Recurrence, Witness};
use super::failure::Answer;
use super::oracle::{Oracle, Question, request};
use crate::definition::dialect;
use crate::notation::{Written, pasteable};
use crate::semantics::stepping::trace;
use crate::semantics::{Engine, Semantics, Setting, with_engine};
use crate::spec::Arena;
use crate::text::{count, excerpt, hanging};
use crate::wire::{Fields, Outcome, Reply, Tree, field, to_value};
use serde::Serialize;
use serde_json::Value;
use std::fmt::{self, Display, Formatter};
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

const TRACED_STEPS: u64 = 25;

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
    /// The message in standard error, at a crash, a hang or a bad reply.
    pub stderr: String,
    /// Whether a fresh process goes wrong when the program is sent alone.
    pub recurs: bool,
    /// The program at which it was first met, counted from 1. It is 0 if no reply ever came.
    pub sample: u64,
    /// The earlier requests, usually none, that a fresh process needs before `request` to go wrong.
    pub history: Vec<String>,
    /// How many fresh processes were given `history` and `request`; 0 if the run had to end first.
    pub tries: u64,
    /// How many of them went wrong.
    pub recurrences: u64,
    /// Whether the time for shrinking ran out, so that the program or the history may be longer than it need be.
    pub partly_shrunk: bool,
    /// How many of the run's failures are put down to this bug, by their likeness to it.
    pub failures: u64,
    /// The command that meets it again. Only the command line sets this.
    pub replay: String,
    #[serde(skip)]
    shown_expected: String,
    #[serde(skip)]
    shown_actual: String,
}

/// The part of a reply that a disagreement is about, in the paper's notation.
pub(super) fn part(reply: &Reply, kind: Kind) -> String {
    let trees = &reply.trees;
    let text = |tree: &Option<Arc<Tree>>| tree.as_ref().map(|tree| tree.term.to_string());
    let shown = match kind {
        Kind::WrongType => {
            reply.ty.map(ToString::to_string).or(text(&trees.ty)).map(|ty| format!("type {ty}"))
        }
        Kind::WrongCompiled => {
            let term = reply.compiled.map(ToString::to_string).or(text(&trees.compiled));
            term.map(|term| format!("compiles to {term}"))
        }
        Kind::WrongRules => {
            reply.rules.as_ref().map(|rules| format!("rules [{}]", rules.join(", ")))
        }
        _ if let Outcome::Code(_) = reply.result => {
            text(&trees.result).map(|code| format!("≺{code}≻"))
        }
        _ => text(&trees.result),
    };
    excerpt(shown.unwrap_or_else(|| reply.result.to_string()), 1000)
}

impl Disagreement {
    pub(super) fn new<'a>(
        arena: &'a Arena,
        oracle: Oracle<'a>,
        witness: Witness<'a>,
        recurrence: Recurrence,
    ) -> Self {
        let Witness { case, question, failure, history, is_cut_short } = witness;
        let kind = failure.signature.kind;
        let (actual, shown) = match failure.answer {
            Answer::Reply(line) => {
                let read = oracle.reader(arena).reply(&line);
                let shown = read.map_or_else(|cause| cause, |(reply, _)| part(&reply, kind));
                let mut reply = to_value(line);
                reply.as_object_mut().map(|keys| keys.remove("id"));
                (reply, shown)
            }
            Answer::Lost(cause) => (cause.clone().into(), cause),
        };
        let Question { program, expected, .. } = &question;
        let request_line = request(history.len() + 1, &question.body());
        Disagreement {
            kind,
            program: to_value(field(&request_line, "program").unwrap_or("null")),
            expected: to_value(format_args!("{{{}}}", Fields(expected))),
            actual,
            text: match program {
                Written::Paper(node) => node.to_string(),
                Written::Tree(_) => pasteable(program, dialect(oracle.calculus).grammar),
            },
            nodes: program.size(),
            trace: with_engine!(oracle.calculus, |engine| first_steps(engine, &question)),
            request: request_line,
            stderr: failure.stderr,
            recurs: history.is_empty() && recurrence.times > 0,
            sample: case.sample,
            history: (1..).zip(&history).map(|(id, body)| request(id, body)).collect(),
            tries: recurrence.tries,
            recurrences: recurrence.times,
            partly_shrunk: is_cut_short,
            failures: 0,
            replay: String::new(),
            shown_expected: part(expected, kind),
            shown_actual: shown,
        }
    }

    fn note(&self) -> String {
        let mut notes = Vec::new();
        if !self.history.is_empty() {
            notes.push(format!(
                "A fresh process answers this rightly. It goes wrong after {}, which --save keeps.",
                count(self.history.len() as u64, "earlier request")
            ));
        }
        if self.partly_shrunk {
            notes.push("The time for shrinking it ran out, so less may be enough.".into());
        }
        if self.tries == 0 {
            notes.push("It was not tried in a fresh process, since the run had to end.".into());
        } else if self.recurrences < self.tries {
            notes.push(format!(
                "It is flaky: it recurred in {} of {} fresh processes.",
                self.recurrences, self.tries
            ));
        }
        if self.failures > 1 {
            notes.push(format!("It stands for {} of this run.", count(self.failures, "failure")));
        }
        notes.join("\n")
    }
}

fn first_steps(engine: impl Engine, question: &Question) -> Vec<String> {
    // The steps of a program that did not shrink would fill the screen.
    let traced = if question.program.size() <= 50 { TRACED_STEPS } else { 2 };
    let mut steps = Vec::new();
    let memory = engine.memory();
    let session = engine.open(&memory, &Setting::default());
    let Reply { compiled, trees, .. } = &question.expected;
    let as_tree = || session.adopt_tree(&trees.compiled.as_ref()?.term);
    let Some(term) = compiled.map(|term| session.adopt(term)).or_else(as_tree) else {
        return steps;
    };
    let run = trace(&session, term, traced, &mut |step| {
        steps.push(format!("{}   by {}", excerpt(step.term, 300), step.rule));
        Continue(())
    });
    let more = question.expected.rules.as_ref().is_none_or(|rules| rules.len() as u64 > traced);
    steps.extend(run.map(|run| if more { "…".into() } else { excerpt(run.term, 300) }));
    steps
}

impl Display for Disagreement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let shown = self.history.iter().take(3).map(|line| excerpt(line, 1000));
        let history = Vec::from_iter(shown.chain(self.history.get(3).map(|_| "…".into())));
        let mut rows = vec![
            ("program", excerpt(&self.text, 2000)),
            ("expected", self.shown_expected.clone()),
            ("actual", self.shown_actual.clone()),
            ("note", self.note()),
            ("stderr", self.stderr.clone()),
            ("trace", self.trace.join("\n⟶ ")),
            ("history", history.join("\n")),
            ("request", excerpt(&self.request, 20_000)),
            ("replay", self.replay.clone()),
        ];
        if self.sample == 0 {
            writeln!(f, "DISAGREEMENT: {}, before any program was compared", self.kind)?;
            rows.retain(|(heading, _)| !matches!(*heading, "program" | "expected" | "trace"));
        } else {
            writeln!(f, "DISAGREEMENT: {}, on {}", self.kind, count(self.nodes as u64, "node"))?;
        }
        rows.retain(|(_, text)| !text.is_empty());
        rows.iter()
            .try_for_each(|(heading, text)| writeln!(f, "  {heading:<10}{}", hanging(text, 12)))
    }
}
