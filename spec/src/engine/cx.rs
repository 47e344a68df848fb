//! What every judgment is handed: the arena, the calculus, and the engine's bookkeeping.

use super::arena::Arena;
use super::calculus::{Calculus, PAPER_RULES, Variant};
use super::depth::Depth;
use super::dispatch::Dispatch;
use super::info::RuleInfo;
use super::judgment::Judgment;
use super::memo::Memo;
use super::record::{Goal, Recorder, Show};
use super::tables::Tables;
use super::unknowns::Unknowns;
use crate::Node;
use crate::syntax::FreeVariables;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

/// The setting in which judgments about terms of one arena are decided.
pub struct Cx<'a, C: Calculus> {
    arena: &'a Arena,
    calculus: &'a C,
    pub(super) dispatch: &'a Dispatch,
    firings: [Cell<u64>; PAPER_RULES],
    added_firings: Vec<Cell<u64>>,
    /// The rule that last reduced a redex, the redex, and what it became.
    redex: Cell<Option<(usize, Node<'a>, Node<'a>)>>,
    pub(super) recorder: Option<RefCell<Recorder<'a>>>,
    pub(super) depth: Depth<'a>,
    pub(super) memo: Memo<'a>,
    pub(crate) tables: Tables<'a>,
    pub(crate) unknowns: Unknowns<'a>,
    pub(crate) free_variables: FreeVariables<'a>,
    /// Pairs of types that `~` and `coerce` have compared.
    pub(crate) type_work: Cell<u64>,
    /// Copies of a value that substitution has made.
    pub(crate) copies: Cell<usize>,
}

impl<'a, C: Calculus> Cx<'a, C> {
    /// A setting that remembers what it has derived about each node.
    pub fn new(arena: &'a Arena, calculus: &'a C) -> Self {
        let added = if C::VARIES { calculus.as_variant().added_count() } else { 0 };
        let (locality, [_, dispatch]) = calculus.as_variant().analysis();
        Cx {
            arena,
            calculus,
            dispatch,
            firings: [const { Cell::new(0) }; PAPER_RULES],
            added_firings: vec![Cell::new(0); added],
            redex: Cell::new(None),
            recorder: None,
            depth: Depth::new(),
            memo: Memo::new(locality.may_overlap),
            tables: Tables::new(arena, *locality),
            unknowns: Unknowns::default(),
            free_variables: FreeVariables::default(),
            type_work: Cell::new(0),
            copies: Cell::new(0),
        }
    }

    /// Switches the tables on or off. The answers are the same either way.
    ///
    /// With them off, nothing that is derived outlives the goal that asked for it, unless a search
    /// is so long that it may be exponential.
    #[must_use]
    pub fn with_tables(mut self, on: bool) -> Self {
        self.tables.on = on;
        self.dispatch = &self.calculus.as_variant().analysis().1[usize::from(on)];
        self
    }

    /// Switches off every cache. A search that might then take exponential time is cut off.
    #[doc(hidden)]
    #[must_use]
    pub fn uncached(mut self) -> Self {
        self.memo.switch_off();
        self.with_tables(false)
    }

    /// A setting with the same rules and the same caches in use, that knows nothing yet.
    #[doc(hidden)]
    pub fn afresh<'b>(&self, arena: &'b Arena) -> Cx<'b, C>
    where
        'a: 'b,
    {
        let cx = Cx::new(arena, self.calculus).with_tables(self.tables.on);
        if self.memo.is_on { cx } else { cx.uncached() }
    }

    /// Whether some goal in this arena has had more than the 16 answers that are kept.
    pub fn dropped_answers(&self) -> bool {
        self.arena.dropped_answer.get()
    }

    /// Whether one of those was no reduct, so that a term may have a type that was not found.
    #[doc(hidden)]
    pub fn dropped_types(&self) -> bool {
        self.arena.dropped_type.get()
    }

    /// Where new terms go.
    #[inline(always)]
    pub fn arena(&self) -> &'a Arena {
        self.arena
    }

    /// The rules in force.
    #[inline(always)]
    pub fn calculus(&self) -> &'a C {
        self.calculus
    }

    /// How often each rule has fired, by its index in [`Variant::rules`].
    pub fn firings(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        (0..PAPER_RULES + self.added_firings.len()).map(|rule| {
            let twin = if C::VARIES { self.dispatch.twins[rule] } else { rule };
            match twin.cmp(&rule) {
                Ordering::Less => self.counter(twin).get() + self.counter(rule).get(),
                Ordering::Equal => self.counter(rule).get(),
                Ordering::Greater => 0,
            }
        })
    }

    /// The rule that last reduced a redex, and that redex.
    pub fn last_redex(&self) -> Option<(&'static RuleInfo, Node<'a>)> {
        let (rule, node, _) = self.redex.get()?;
        Some((self.calculus.as_variant().rule(rule.max(self.dispatch.twins[rule])), node))
    }

    /// Starts the count of what a step takes.
    #[inline(always)]
    pub(super) fn begin_step(&self) {
        self.copies.set(0);
        self.memo.renew();
    }

    #[inline(always)]
    pub(super) fn last_contraction(&self) -> Option<(Node<'a>, Node<'a>)> {
        self.redex.get().map(|(_, redex, contractum)| (redex, contractum))
    }

    /// Asks `query` under the same rules, and returns the search behind each judgment it asked.
    pub fn explain(&self, query: impl FnOnce(&Cx<'a, Variant>)) -> Vec<Goal<'a>> {
        self.recording(query).finish()
    }

    pub(super) fn recording(&self, query: impl FnOnce(&Cx<'a, Variant>)) -> Recorder<'a> {
        let mut cx = Cx::new(self.arena, self.calculus.as_variant()).with_tables(false);
        cx.recorder = Some(RefCell::default());
        query(&cx);
        cx.recorder.unwrap_or_default().into_inner()
    }

    /// Runs `work` with the same rules on another arena, and counts its firings here.
    pub(crate) fn on_arena<'b, T>(&self, arena: &'b Arena, work: impl FnOnce(&Cx<'b, C>) -> T) -> T
    where
        'a: 'b,
    {
        let cx = self.afresh(arena);
        cx.memo.inherit(&self.memo);
        let result = work(&cx);
        self.memo.inherit(&cx.memo);
        for (total, count) in self.firings.iter().chain(&self.added_firings).zip(cx.firings()) {
            total.set(total.get() + count);
        }
        self.depth.inherit(&cx.depth);
        self.arena.dropped_answer.set(self.dropped_answers() || cx.dropped_answers());
        self.arena.dropped_type.set(self.dropped_types() || cx.dropped_types());
        result
    }

    #[inline(always)]
    pub(crate) fn record(&self, event: impl FnOnce(&mut Recorder<'a>)) {
        if C::VARIES
            && let Some(recorder) = &self.recorder
        {
            // Out of line, or each rule would hold the code for it.
            #[cold]
            #[inline(never)]
            fn note<'a>(recorder: &RefCell<Recorder<'a>>, event: impl FnOnce(&mut Recorder<'a>)) {
                event(&mut recorder.borrow_mut())
            }
            note(recorder, event);
        }
    }

    /// Whether a judgment has only rules of the paper, and no search is being recorded.
    #[inline(always)]
    pub(super) fn is_unchanged<J: Judgment>(&self) -> bool {
        !C::VARIES || (self.dispatch.subjects[J::FIRST_RULE].is_empty() && self.recorder.is_none())
    }

    /// Whether an earlier premise's answers about `term` may be used again.
    #[inline(always)]
    pub(super) fn may_repeat(&self, term: Node<'a>) -> bool {
        let mut allowed = self.memo.is_on;
        self.record(|recorder| allowed = recorder.repeat(term));
        allowed
    }

    #[inline(always)]
    fn counter(&self, rule: usize) -> &Cell<u64> {
        self.firings.get(rule).unwrap_or_else(|| &self.added_firings[rule - PAPER_RULES])
    }

    /// A rule's conclusion matches. Answers `None` if the calculus lacks the rule.
    #[doc(hidden)]
    #[inline(always)]
    pub fn attempt(&self, rule: usize) -> Option<usize> {
        if !C::VARIES {
            return Some(0);
        } else if !self.runs(rule) {
            return None;
        }
        let variant = self.calculus.as_variant();
        self.record(move |recorder| recorder.attempt(variant.rule(rule), variant.tree(rule)));
        Some(self.unknowns.mark())
    }

    /// Whether the code of a rule is to run.
    #[doc(hidden)]
    #[inline(always)]
    pub fn runs(&self, rule: usize) -> bool {
        self.dispatch.runs(rule)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn next_premise(&self) {
        self.record(Recorder::next_premise);
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn fire<T: Show<'a>>(
        &self,
        rule: usize,
        redex: bool,
        inputs: &impl Show<'a>,
        answer: T,
    ) -> T {
        let counter = self.counter(rule);
        counter.set(counter.get() + 1);
        if C::VARIES && rule >= PAPER_RULES {
            // There is no telling how much it copies, so the reduct is measured.
            self.copies.set(usize::MAX / 2);
        }
        if redex || (C::VARIES && self.calculus.as_variant().contracts(rule)) {
            self.redex.set(inputs.node().zip(answer.node()).map(|(from, to)| (rule, from, to)));
        }
        let subject = inputs.node();
        self.record(move |recorder| recorder.fire(subject, answer));
        answer
    }

    /// A rule that gave no answer must leave no trace on the next. The paper's rules for MetaCC
    /// never overlap, so only a variant has to undo anything.
    #[doc(hidden)]
    #[inline(always)]
    pub fn conclude(&self, fired: bool, mark: usize) {
        if C::VARIES && !fired {
            self.unknowns.undo(mark);
        }
    }
}

/// A premise that holds with no rule, for a derivation to show.
#[inline(always)]
pub(crate) fn given<'a, C: Calculus>(cx: &Cx<'a, C>, notation: &'static str, parts: impl Show<'a>) {
    cx.record(move |recorder| recorder.fact(notation, parts, true));
}
