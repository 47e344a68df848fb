//! The state of a search: its terms, what its variables stand for, and how far it may go.

use super::language::{Clause, Language};
use super::memo::Memo;
use super::store::{Id, Parts, Store, View};
use crate::form::Sort;
use crate::tree::{Head, Statement, Term};

/// Why a search gave up. Once it has, every goal fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    Work,
    /// A rule led back to its own goal, or too deep.
    Endless(&'static str, Id),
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
    /// The variables that have been given values, which backtracking takes back.
    pub(super) trail: Vec<u32>,
    pub(super) memo: Memo<'l>,
    /// The answers so far of the goals that are open.
    pub(super) collected: Vec<Parts>,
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
            trail: Vec::new(),
            memo: Memo::new(),
            collected: Vec::new(),
            depth: 0,
            innermost: None,
            drawn: Vec::new(),
        }
    }

    /// Forgets every term, and keeps the memory.
    pub fn clear(&mut self) {
        self.store.clear();
        self.forget();
        self.variables.clear();
        self.trail.clear();
        self.drawn.clear();
        (self.halt, self.dropped_answers, self.work) = (None, false, u64::MAX);
    }

    /// Forgets what has been derived, so that each rule fires again.
    pub fn forget(&mut self) {
        self.memo.clear();
        self.collected.clear();
        self.depth = 0;
        self.firings.fill(0);
    }

    /// How many terms and goals it holds.
    pub fn used(&self) -> usize {
        self.store.used() + self.memo.entries.len()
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
