//! Every run from a term. A step is stored as a move and a contractum, and so takes the same room
//! at any depth.

use super::table::{Id, Part, Table};
use crate::notation::FORMS;
use crate::semantics::stepping::{Transition, transitions};
use crate::semantics::{Observer, Semantics, Start, State, Syntax, Typing};
use crate::spec::Limits;
use crate::typeset::derivation::LONGEST;
use metagtlc_rules::Term;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow::{self, Break, Continue};

/// The terms that are followed off the first run.
const MOST_BRANCHING: usize = 2000;
/// Terms are kept from the first fork on, to see where branches meet. This bounds their bytes.
const MOST_KEPT: usize = 256 << 20;

/// States are numbered as they are first reached, from 0.
#[derive(Default, Serialize)]
pub(super) struct Graph {
    pub(super) root: Option<Id>,
    pub(super) steps: Vec<Step>,
    pub(super) ends: BTreeMap<usize, End>,
    /// Why the states that are `Cut` were not followed.
    cause: Option<String>,
}

#[derive(Clone, Serialize)]
#[serde(into = "Row")]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
    rule: Id,
    /// From the last contractum to this redex: so many parents up, and then down to these children.
    up: usize,
    down: String,
    pub(super) contractum: Id,
    pub(super) kind: Kind,
    pub(super) loses_type: bool,
    bindings: Bindings,
    /// The text of the calculus's own state after it, unless that is empty.
    store: Option<Id>,
}

/// The name and the value of each metavariable in the conclusion of a rule.
type Bindings = Vec<(Id, Part)>;
type Row = (usize, usize, Id, usize, String, Id, Kind, u8, Bindings, Option<Id>);

impl From<Step> for Row {
    fn from(step: Step) -> Self {
        let Step { from, to, rule, up, down, contractum, kind, loses_type, bindings, store } = step;
        (from, to, rule, up, down, contractum, kind, loses_type.into(), bindings, store)
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    #[serde(rename = "")]
    Plain,
    Cast,
    Raise,
}

/// A value or blame may have steps too, in a broken calculus.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum End {
    Value,
    Blame,
    Stuck,
    Timeout,
    Cut,
}

/// A state that has been reached, and not yet left.
#[derive(Default)]
struct Tip {
    state: usize,
    distance: u64,
    /// The path to the contractum of the step that reached it.
    path: Vec<u8>,
    is_typed: bool,
}

struct Explorer<'t> {
    table: &'t mut Table,
    graph: Graph,
    fuel: u64,
    /// The end of the run, up to its first fork.
    tip: Tip,
}

pub(super) fn explore<'a, S: Semantics<'a>>(
    table: &mut Table,
    s: &S,
    term: S::Term,
    typing: Option<Typing<S::Term>>,
    fuel: u64,
) -> Graph {
    let limits = Limits::default();
    let mut explorer = Explorer { table, graph: Graph::default(), fuel, tip: Tip::default() };
    explorer.graph.root = Some(explorer.table.node(term));
    explorer.tip.is_typed = typing.is_some_and(|it| s.has_type(it.env, term, it.ty));
    let unbranched = s.run(Start { term, typing, fuel, limits }, &mut explorer);
    explorer.table.forget_addresses();
    match unbranched {
        Ok(run) => explorer.branch(s, run.term, typing),
        Err(limit) => explorer.cut(explorer.tip.state, limit),
    }
    explorer.graph
}

impl Explorer<'_> {
    fn add<'a, S: Semantics<'a>>(
        &mut self,
        s: &S,
        typing: Option<Typing<S::Term>>,
        from: &Tip,
        transition: Transition<S::Term>,
        to: usize,
    ) -> Tip {
        let shared = from.path.iter().zip(&transition.path).take_while(|(a, b)| a == b).count();
        let is_typed = from.is_typed
            && (transition.contractum.measure(&Limits::default()).is_err()
                || typing.is_some_and(|it| s.has_type(it.env, transition.reduct, it.ty)));
        let loses_type = from.is_typed && !is_typed;
        let mut bindings = Vec::new();
        if let Some((_, rule)) = s.calculus().trees().find(|(_, it)| it.name == transition.rule) {
            let sides = [transition.redex, transition.contractum];
            for (pattern, side) in rule.conclusion.parts.iter().zip(sides) {
                bind(self.table, pattern, side, &mut bindings);
            }
        }
        self.graph.steps.push(Step {
            from: from.state,
            to,
            rule: self.table.text(transition.rule),
            up: from.path.len() - shared,
            down: transition.path[shared..].iter().map(|child| char::from(b'0' + child)).collect(),
            contractum: self.table.node(transition.contractum),
            kind: match (transition.raises_blame(), transition.only_moves_casts() && !loses_type) {
                (true, _) => Kind::Raise,
                (_, true) => Kind::Cast,
                _ => Kind::Plain,
            },
            loses_type,
            bindings,
            store: transition.reduct.state().map(|store| self.table.text(store)),
        });
        Tip { state: to, distance: from.distance + 1, path: transition.path, is_typed }
    }

    fn cut(&mut self, state: usize, cause: impl ToString) {
        self.graph.ends.insert(state, End::Cut);
        self.graph.cause.get_or_insert_with(|| cause.to_string());
    }

    /// Follows each branch to its end before the next, so that every outcome is likely to show.
    fn branch<'a, S: Semantics<'a>>(
        &mut self,
        s: &S,
        term: S::Term,
        typing: Option<Typing<S::Term>>,
    ) {
        let first = self.tip.state;
        let mut known = FxHashMap::from_iter([(term, first)]);
        let mut pending = VecDeque::from([(term, std::mem::take(&mut self.tip), true)]);
        let mut branching = 0;
        while let Some((term, tip, is_first_run)) = pending.pop_front() {
            branching += usize::from(!is_first_run);
            let is_value = s.is_finished(term);
            let reducts = s.reducts(term);
            let end = match term {
                _ if is_value => Some(End::Value),
                _ if term.has_form(FORMS.blame) => Some(End::Blame),
                _ if reducts.is_empty() => Some(End::Stuck),
                _ => (tip.distance >= self.fuel).then_some(End::Timeout),
            };
            self.graph.ends.extend(end.map(|end| (tip.state, end)));
            if let Err(limit) = s.within_limits() {
                self.cut(tip.state, limit);
            } else if reducts.is_empty() || tip.distance >= self.fuel {
                continue;
            } else if branching > MOST_BRANCHING
                || self.table.is_full()
                || s.arena().used() > MOST_KEPT
            {
                self.cut(tip.state, "the page has no room for more");
            } else {
                let mut is_first = true;
                for transition in transitions(s, term, &reducts) {
                    let reduct = transition.reduct;
                    if let Err(limit) = reduct.measure(&Limits::default()) {
                        self.cut(tip.state, limit);
                        continue;
                    }
                    let fresh = first + known.len();
                    let to = *known.entry(reduct).or_insert(fresh);
                    let next = self.add(s, typing, &tip, transition, to);
                    match (to == fresh, std::mem::take(&mut is_first)) {
                        (true, true) => pending.push_front((reduct, next, is_first_run)),
                        (true, false) => pending.push_back((reduct, next, false)),
                        (false, _) => {}
                    }
                }
            }
        }
    }
}

/// Matches a term against the pattern that it fitted. What is under a function or a frame is left out.
fn bind<'a>(table: &mut Table, pattern: &Term, term: impl Syntax<'a>, bindings: &mut Bindings) {
    if let Some(name) = pattern.variable() {
        let name = table.text(name);
        if bindings.iter().all(|(known, _)| *known != name) {
            bindings.push((name, table.part(term, LONGEST)));
        }
    } else if pattern.form().is_some_and(|form| term.has_form(form)) {
        for (inner, part) in pattern.parts.iter().zip(term.named_parts()) {
            bind(table, inner, part, bindings);
        }
    }
}

/// Up to its first fork, a run needs no term but the last.
impl Observer for Explorer<'_> {
    fn moved(&mut self) {
        self.table.forget_addresses();
    }

    fn reached<'b, S: Semantics<'b>>(&mut self, s: &S, state: &State<S::Term>) -> ControlFlow<()> {
        if state.end(self.fuel).is_some() || state.reducts.len() > 1 || self.table.is_full() {
            return Break(());
        }
        let Some(transition) = transitions(s, state.term, &state.reducts).pop() else {
            return Break(());
        };
        let from = std::mem::take(&mut self.tip);
        self.tip = self.add(s, state.typing, &from, transition, from.state + 1);
        Continue(())
    }
}
