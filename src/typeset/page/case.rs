//! One program as the stepper shows it: its runs, its derivation and its source.

use super::graph::{End, Graph, Kind, Step, explore};
use super::table::{Id, Part, Table};
use crate::notation::Subject;
use crate::semantics::generic::Generic;
use crate::semantics::stepping::start;
use crate::semantics::{
    Derivation, Engine, Fragment, Question, Semantics, Setting, Syntax, Typing, with_engine,
};
use crate::spec::{Limits, Variant};
use crate::text::excerpt;
use crate::text::source::Place;
use crate::typeset::derivation::{LONGEST, inference, typing};
use metagtlc_rules::Term;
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
    /// The derivation at which Lemma 6.4 fails.
    Compilation,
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

#[derive(Default, Serialize)]
pub(super) struct Shot {
    /// `None` for an instance of a lemma.
    program: Option<Id>,
    #[serde(rename = "type")]
    ty: Option<String>,
    #[serde(flatten)]
    graph: Graph,
    open: Option<Opening>,
    /// The goals of the derivations, each after its premises.
    goals: Vec<Line>,
    /// The goal that types the program.
    typing: Option<usize>,
    faults: Vec<Fault>,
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

/// A goal that should hold, and does not.
#[derive(Serialize)]
struct Fault {
    title: String,
    goal: usize,
}

impl Shot {
    pub(super) fn new(table: &mut Table, case: &Case) -> Option<Shot> {
        table.forget_addresses();
        if let Subject::Instance { lemma, values } = &case.subject {
            return Shot::of_instance(table, case, lemma, values);
        }
        with_engine!(case.calculus, |engine| Shot::on(engine, table, case))
    }

    /// Only generic terms can hold a lemma's values, whichever engine runs the programs.
    fn of_instance(table: &mut Table, case: &Case, lemma: &str, values: &[Term]) -> Option<Shot> {
        let engine = Generic::of(case.calculus);
        let memory = engine.memory();
        let s = engine.open(&memory, &Setting { fuel: case.fuel, ..Setting::default() });
        let conclusion = s.check_instance(lemma, values).refutation?.conclusion();
        let mut shot = Shot::default();
        for alternative in &conclusion.attempts {
            if let Some(premise) = alternative.last_premise()
                && let Some(goal) = alternative.premises.last()
            {
                let title = format!("On this instance, {premise} fails");
                shot.faults.push(Fault { title, goal: line(table, goal, &mut shot.goals) });
            }
        }
        Some(shot)
    }

    fn on(engine: impl Engine, table: &mut Table, case: &Case) -> Option<Shot> {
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
        let mut typed = None;
        let mut faults = Vec::new();
        if started.is_ok() && case.subject.size() <= LARGEST_DERIVED {
            typed = typing(s, env, subject).map(|goal| line(table, &goal, &mut goals));
            if case.focus == Focus::Compilation
                && let Some((title, question)) = ty.and_then(|ty| miscompiled(s, env, subject, ty))
                // If every goal holds, the first shows the type that the term has instead.
                && let Some(goal) = s.explain(question).iter().min_by_key(|goal| goal.holds)
            {
                faults.push(Fault { title, goal: line(table, goal, &mut goals) });
            }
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
            program: Some(table.node(subject)),
            ty: ty.map(|ty| excerpt(ty, LONGEST)),
            open: Some(opening(&graph, case.focus)),
            graph,
            goals,
            typing: typed,
            faults,
            refused: started.err().map(|limit| limit.to_string()),
        })
    }
}

/// The question that shows why a program of a type does not compile to a term of that type.
fn miscompiled<'a, S: Semantics<'a>>(
    s: &S,
    env: S::Term,
    program: S::Term,
    ty: S::Term,
) -> Option<(String, Question<S::Term>)> {
    let mut compilations = s.compilations(env, program);
    compilations.retain(|it| it.ty == ty);
    let shown = excerpt(ty, LONGEST);
    if compilations.is_empty() {
        let title = format!("The program does not compile at the type {shown}");
        return Some((title, Question::Compile { env, program }));
    }
    let term = compilations.iter().find(|it| !s.has_type(env, it.term, ty))?.term;
    let title = format!("The compiled term does not have the type {shown}");
    Some((title, Question::HasType { env, term, ty }))
}

fn line<'a, T: Syntax<'a>>(
    table: &mut Table,
    goal: &Derivation<'a, T>,
    goals: &mut Vec<Line>,
) -> usize {
    let (rule, premises) = inference(goal);
    let premises = premises.iter().map(|premise| line(table, premise, goals)).collect();
    let part = |fragment: Fragment<T>| match fragment {
        Fragment::Part(part) => table.part(part, LONGEST),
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
        Focus::Start | Focus::Compilation => None,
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
            // Several casts may fail. The last contractum is the blame in which the run ends.
            let end = ending(End::Blame);
            let blame = steps.iter().find(|step| Some(step.to) == end).map(|step| step.contractum);
            let raises = |step: &Step| step.kind == Kind::Raise && end.is_some();
            let blamed = steps.iter().rposition(|it| raises(it) && Some(it.contractum) == blame);
            blamed.or_else(|| steps.iter().rposition(raises)).map(Opening::Step).or_else(last)
        }
        Focus::After(taken) => {
            steps.iter().position(|step| step.from == taken).map(Opening::Step).or_else(last)
        }
    };
    found.unwrap_or(Opening::State(0))
}
