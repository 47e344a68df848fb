//! One program as the stepper shows it: its runs, its derivation and its source.

use super::graph::{End, Graph, Kind, explore};
use super::table::{Id, Table};
use crate::notation::{Subject, is_term};
use crate::semantics::stepping::start;
use crate::semantics::{
    Derivation, Engine, Fragment, Semantics, Setting, Syntax, Typing, with_engine,
};
use crate::spec::{Limits, Variant};
use crate::text::excerpt;
use crate::text::source::Place;
use crate::typeset::derivation::{LONGEST, inference, typing};
use serde::Serialize;
use std::collections::BTreeSet;

/// A larger term gets no derivation.
const LARGEST_DERIVED: usize = 50_000;

/// A program or a MetaCC term to show.
pub(crate) struct Case<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) calculus: &'a Variant,
    pub(crate) fuel: u64,
    /// Where its labels are, if it came from text.
    pub(crate) places: Vec<Place<'a>>,
    pub(crate) focus: Focus,
}

/// Where the stepper opens. If the run has no such place, it opens at the start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Focus {
    Start,
    Derivation,
    /// The first step that loses the type, or else the first term that is stuck.
    Unsafety,
    Stuck,
    Fork,
    /// A value or blame that steps.
    Restless,
    /// The step that raises blame, or else the last term.
    Outcome,
    /// The step after so many of the first run.
    After(usize),
}

#[derive(Serialize)]
pub(super) struct Shot {
    program: Id,
    #[serde(rename = "type")]
    ty: Option<String>,
    #[serde(flatten)]
    graph: Graph,
    open: Opening,
    /// The derivation, with each goal after its premises.
    goals: Vec<Line>,
    files: Vec<(String, String)>,
    /// A label, a file, its first and last byte, and what happens there.
    places: Vec<(String, usize, usize, usize, Id)>,
    /// The limit that kept it from being typed or compiled.
    refused: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Opening {
    Step(usize),
    State(usize),
    Derivation(bool),
}

/// The goal in pieces, what stands beside the line, whether it holds, and the premises.
#[derive(Serialize)]
struct Line(Vec<Part>, Id, bool, Vec<usize>);

#[derive(Serialize)]
#[serde(untagged)]
enum Part {
    Text(Id),
    Term([Id; 1]),
}

impl Shot {
    /// `None` for an instance of a lemma.
    pub(super) fn new(table: &mut Table, case: &Case) -> Option<Shot> {
        with_engine!(case.calculus, |engine| Shot::on(engine, table, case))
    }

    fn on(engine: impl Engine, table: &mut Table, case: &Case) -> Option<Shot> {
        table.forget_addresses();
        let memory = engine.memory();
        let s = &engine.open(&memory, &Setting { fuel: case.fuel, ..Setting::default() });
        let (env, subject) = s.adopt_subject(&case.subject)?;
        let started = start(s, env, subject).and_then(|it| it.within(&Limits::default()));
        let ty = started.ok().and_then(|started| started.ty);
        let mut graph = Graph::default();
        if let Some(term) = started.ok().and_then(|started| started.term) {
            graph = explore(table, s, term, ty.map(|ty| Typing { env, ty }), case.fuel);
        }
        let mut goals = Vec::new();
        if started.is_ok() && case.subject.size() <= LARGEST_DERIVED {
            typing(s, env, subject).iter().for_each(|goal| _ = line(table, goal, &mut goals));
        }
        let mut files = Vec::new();
        let mut place = |Place { label, span, what }: &Place| {
            let known = files.iter().position(|(name, _)| name == span.file.name);
            let file = known.unwrap_or_else(|| {
                files.push((span.file.name.to_owned(), span.file.text.to_owned()));
                files.len() - 1
            });
            (label.to_string(), file, span.bytes().start, span.bytes().end, table.text(what))
        };
        Some(Shot {
            places: case.places.iter().map(&mut place).collect(),
            files,
            program: table.node(subject),
            ty: ty.map(|ty| excerpt(ty, LONGEST)),
            open: opening(&graph, case.focus),
            graph,
            goals,
            refused: started.err().map(|limit| limit.to_string()),
        })
    }
}

fn line<'a, T: Syntax<'a>>(
    table: &mut Table,
    goal: &Derivation<'a, T>,
    goals: &mut Vec<Line>,
) -> usize {
    let (rule, premises) = inference(goal);
    let premises = premises.iter().map(|premise| line(table, premise, goals)).collect();
    let part = |fragment: Fragment<T>| match fragment {
        Fragment::Part(term) if is_term(term.sort()) => Part::Term([table.node(term)]),
        Fragment::Part(part) => Part::Text(table.text(excerpt(part, LONGEST))),
        Fragment::Text(text) => Part::Text(table.text(text)),
    };
    let parts = goal.fragments().map(part).collect();
    goals.push(Line(parts, table.text(rule), goal.holds, premises));
    goals.len() - 1
}

fn opening(graph: &Graph, focus: Focus) -> Opening {
    let Graph { steps, ends, .. } = graph;
    let ending =
        |wanted: End| ends.iter().find(|(_, end)| **end == wanted).map(|(state, _)| *state);
    let stuck = || ending(End::Stuck).map(Opening::State);
    let last = || ends.keys().next().copied().map(Opening::State);
    let mut left = BTreeSet::new();
    let found = match focus {
        _ if graph.root.is_none() => Some(Opening::Derivation(true)),
        Focus::Start => None,
        Focus::Derivation => Some(Opening::Derivation(true)),
        Focus::Unsafety => {
            steps.iter().position(|step| step.loses_type).map(Opening::Step).or_else(stuck)
        }
        Focus::Stuck => stuck(),
        Focus::Fork => steps
            .iter()
            .position(|step| !left.insert(step.from))
            .map(|second| Opening::Step(second - 1)),
        Focus::Restless => {
            steps.iter().position(|step| ends.contains_key(&step.from)).map(Opening::Step)
        }
        Focus::Outcome => {
            let raise = steps.iter().position(|step| step.kind == Kind::Raise);
            raise.filter(|_| ending(End::Blame).is_some()).map(Opening::Step).or_else(last)
        }
        Focus::After(taken) => {
            steps.iter().position(|step| step.from == taken).map(Opening::Step).or_else(last)
        }
    };
    found.unwrap_or(Opening::State(0))
}
