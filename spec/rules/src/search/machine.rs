//! The state of a search: its terms, what its variables stand for, and how far it may go.

use super::language::{Clause, Language};
use super::store::{Id, Store, View};
use crate::form::Sort;
use crate::tree::{Head, Statement, Term};

/// Why a search gave up. Once it has, every goal fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Work,
    /// A rule led back to its own goal, or too deep.
    Endless(&'static str, Id),
}

/// A change that backtracking takes back.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Variable(u32),
    Slot(u32),
}

pub struct Machine<'l> {
    pub language: &'l Language,
    pub store: Store,
    /// How often each numbered rule has fired.
    pub firings: Vec<u64>,
    /// The goals that may still be tried.
    pub work: u64,
    /// The steps that `⟶*` may take.
    pub fuel: u64,
    pub halt: Option<Halt>,
    /// Whether the answers of a goal are kept, to be used when it is asked again.
    pub remembers: bool,
    /// What is added to the depth of each term that is drawn at random.
    pub extra_depth: i32,
    /// Whether a goal has had more answers than are kept.
    pub dropped_answers: bool,
    /// The sort of each variable, and its value or `WILD`.
    pub(super) variables: Vec<(Sort, Id)>,
    /// The metavariables of each rule that is being tried. One with no value is `WILD`.
    pub(super) slots: Vec<Id>,
    pub(super) trail: Vec<Change>,
    /// For each goal that is remembered, how many answers it has, and then those.
    pub(super) answers: Vec<Id>,
    /// The answers so far of the goals that are open.
    pub(super) collected: Vec<Id>,
    pub(super) depth: usize,
    pub(super) innermost: Option<&'l Clause>,
    /// Terms that were drawn at random, which a later draw may repeat.
    pub(super) drawn: Vec<(Sort, Id)>,
}

impl<'l> Machine<'l> {
    pub fn new(language: &'l Language) -> Self {
        let rules = language
            .clauses
            .iter()
            .filter_map(|clause| clause.number)
            .max()
            .map_or(0, |last| last + 1);
        Machine {
            language,
            store: Store::new(language.forms.len()),
            firings: vec![0; rules],
            work: u64::MAX,
            fuel: 1000,
            halt: None,
            remembers: true,
            extra_depth: 0,
            dropped_answers: false,
            variables: Vec::new(),
            slots: Vec::new(),
            trail: Vec::new(),
            answers: Vec::new(),
            collected: Vec::new(),
            depth: 0,
            innermost: None,
            drawn: Vec::new(),
        }
    }

    /// Forgets every term, and keeps the memory.
    pub fn clear(&mut self) {
        self.store.clear();
        self.firings.fill(0);
        self.variables.clear();
        self.slots.clear();
        self.trail.clear();
        self.answers.clear();
        self.drawn.clear();
        (self.halt, self.dropped_answers, self.work) = (None, false, u64::MAX);
    }

    /// Forgets what has been derived, so that each rule fires again.
    pub fn forget(&mut self) {
        let is_goal = |tag: u16| {
            self.language.relations.get(usize::from(tag)).is_some_and(|it| it.is_recursive)
        };
        self.store
            .nodes
            .iter_mut()
            .filter(|node| is_goal(node.tag))
            .for_each(|node| node.datum = 0);
        self.answers.clear();
        self.firings.fill(0);
    }

    /// The term of a tree, whose variables are names.
    pub fn term(&mut self, tree: &Term) -> Id {
        match &tree.head {
            Head::Variable(name) => self.store.name(name),
            Head::Number(digits) => self.store.number(&digits.parse().unwrap_or_default()),
            Head::Form(form) => {
                let parts = Vec::from_iter(tree.parts.iter().map(|part| self.term(part)));
                self.store.make(self.language.tag(form), &parts)
            }
            _ => super::WILD,
        }
    }

    /// Lets a search that gave up go on, with so much more work.
    pub fn resume(&mut self, work: u64) {
        (self.halt, self.work) = (None, work);
    }

    /// A term as a tree, to be printed. Past `budget` nodes it has `…`.
    pub fn tree(&mut self, id: Id, sort: Sort, budget: &mut usize) -> Term {
        let id = self.walk(id);
        let head = match self.store.view(id) {
            _ if *budget == 0 => Head::Opaque("…".into()),
            View::Anything => Head::Anything,
            View::Name(text) => Head::Variable(text.into()),
            View::Number(n) => Head::Number(n.to_string()),
            View::Variable(_) => Head::Anything,
            View::Form(tag, _) => {
                *budget -= 1;
                let (form, mut parts) =
                    (self.language.form(tag), self.store.padded(id).into_iter());
                let sorts = form.parts_at(sort).unwrap_or(&form.signatures[0][1..]);
                let part = |(n, sort): (usize, &Sort)| match parts
                    .by_ref()
                    .take(usize::from(form.shows(n)))
                    .next()
                {
                    Some(part) => self.tree(part, sort, budget),
                    None => Term::new(Head::Anything, sort, Vec::new()),
                };
                return Term::new(
                    Head::Form(form),
                    sort,
                    sorts.iter().enumerate().map(part).collect(),
                );
            }
        };
        Term::new(head, sort, Vec::new())
    }

    /// A goal as a statement, to be printed.
    pub fn statement(&mut self, goal: Id, mut budget: usize) -> Statement {
        budget = budget.saturating_add(1);
        let form = self.language.form(self.store.tag(goal));
        Statement::new(form, self.tree(goal, form.sort(), &mut budget).parts)
    }
}
