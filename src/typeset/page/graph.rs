//! Every run from a term. A step is stored as a move and a contractum, and so takes the same room
//! at any depth.

use super::table::{Id, Table};
use crate::reference::stepping::{Transition, transitions};
use crate::spec::definition3_2::{State, Watcher, reduce};
use crate::spec::figure6::has_type;
use crate::spec::figure7::{is_value, step};
use crate::spec::{Calculus, CcTerm, Cx, EMPTY, Limits, Type};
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
#[serde(into = "(usize, usize, Id, usize, String, Id, Kind, u8)")]
pub(super) struct Step {
    pub(super) from: usize,
    pub(super) to: usize,
    rule: Id,
    /// From the last contractum to this redex: so many parents up, and then down to these children.
    up: usize,
    down: String,
    contractum: Id,
    pub(super) kind: Kind,
    pub(super) loses_type: bool,
}

impl From<Step> for (usize, usize, Id, usize, String, Id, Kind, u8) {
    fn from(Step { from, to, rule, up, down, contractum, kind, loses_type }: Step) -> Self {
        (from, to, rule, up, down, contractum, kind, loses_type.into())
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

struct Explorer<'t, 'a> {
    table: &'t mut Table,
    graph: Graph,
    ty: Option<&'a Type<'a>>,
    fuel: u64,
    /// The end of the run, up to its first fork.
    tip: Tip,
}

pub(super) fn explore<'a, C: Calculus>(
    table: &mut Table,
    cx: &Cx<'a, C>,
    term: &'a CcTerm<'a>,
    ty: Option<&'a Type<'a>>,
    fuel: u64,
) -> Graph {
    let graph = Graph { root: Some(table.node(term.into())), ..Graph::default() };
    let is_typed = ty.is_some_and(|ty| has_type(cx, EMPTY, term, ty));
    let mut explorer = Explorer { table, graph, ty, fuel, tip: Tip { is_typed, ..Tip::default() } };
    let unbranched = reduce(cx, term, fuel, &Limits::default(), &mut explorer);
    explorer.table.forget_addresses();
    match unbranched {
        Ok(run) => explorer.branch(cx, run.term),
        Err(limit) => explorer.cut(explorer.tip.state, limit),
    }
    explorer.graph
}

impl<'a> Explorer<'_, 'a> {
    fn add<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        from: &Tip,
        transition: Transition<'b>,
        to: usize,
    ) -> Tip
    where
        'a: 'b,
    {
        let shared = from.path.iter().zip(&transition.path).take_while(|(a, b)| a == b).count();
        let is_typed = from.is_typed
            && (Limits::default().measure(transition.contractum).is_err()
                || self.ty.is_some_and(|ty| has_type(cx, EMPTY, transition.reduct, ty)));
        let loses_type = from.is_typed && !is_typed;
        self.graph.steps.push(Step {
            from: from.state,
            to,
            rule: self.table.text(transition.rule.name),
            up: from.path.len() - shared,
            down: transition.path[shared..].iter().map(|child| char::from(b'0' + child)).collect(),
            contractum: self.table.node(transition.contractum),
            kind: match (transition.raises_blame(), transition.only_moves_casts() && !loses_type) {
                (true, _) => Kind::Raise,
                (_, true) => Kind::Cast,
                _ => Kind::Plain,
            },
            loses_type,
        });
        Tip { state: to, distance: from.distance + 1, path: transition.path, is_typed }
    }

    fn cut(&mut self, state: usize, cause: impl ToString) {
        self.graph.ends.insert(state, End::Cut);
        self.graph.cause.get_or_insert_with(|| cause.to_string());
    }

    /// Follows each branch to its end before the next, so that every outcome is likely to show.
    fn branch<C: Calculus>(&mut self, cx: &Cx<'a, C>, term: &'a CcTerm<'a>) {
        let first = self.tip.state;
        let mut known = FxHashMap::from_iter([(term, first)]);
        let mut pending = VecDeque::from([(term, std::mem::take(&mut self.tip), true)]);
        let mut branching = 0;
        while let Some((term, tip, is_first_run)) = pending.pop_front() {
            branching += usize::from(!is_first_run);
            let (is_value, reducts) = (is_value(cx, term).holds(), step(cx, term));
            let end = match term {
                _ if is_value => Some(End::Value),
                CcTerm::Blame(_) => Some(End::Blame),
                _ if !reducts.holds() => Some(End::Stuck),
                _ => (tip.distance >= self.fuel).then_some(End::Timeout),
            };
            self.graph.ends.extend(end.map(|end| (tip.state, end)));
            if let Err(limit) = cx.within_limits() {
                self.cut(tip.state, limit);
            } else if !reducts.holds() || tip.distance >= self.fuel {
                continue;
            } else if branching > MOST_BRANCHING
                || self.table.is_full()
                || cx.arena().used() > MOST_KEPT
            {
                self.cut(tip.state, "the page has no room for more");
            } else {
                let mut is_first = true;
                for transition in transitions(cx, term, reducts) {
                    let reduct = transition.reduct;
                    if let Err(limit) = Limits::default().measure(reduct.into()) {
                        self.cut(tip.state, limit);
                        continue;
                    }
                    let fresh = first + known.len();
                    let to = *known.entry(reduct).or_insert(fresh);
                    let next = self.add(cx, &tip, transition, to);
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

/// Up to its first fork, a run needs no term but the last.
impl<'a> Watcher<'a> for Explorer<'_, 'a> {
    fn moved(&mut self) {
        self.table.forget_addresses();
    }

    fn reached<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, state: State<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        let State { term, steps, is_value, reducts, .. } = state;
        let is_last = is_value || matches!(term, CcTerm::Blame(_)) || steps == self.fuel;
        if is_last || reducts.is_ambiguous() || self.table.is_full() {
            return Break(());
        }
        let Some(transition) = transitions(cx, term, reducts).pop() else { return Break(()) };
        let from = std::mem::take(&mut self.tip);
        self.tip = self.add(cx, &from, transition, from.state + 1);
        Continue(())
    }
}
