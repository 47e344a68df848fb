//! The state of a search: its terms, what its variables stand for, and what it has derived.

use super::budget::{Budget, Limits};
use super::generate::Goal;
use super::language::{Clause, Language};
use super::memo::{Answer, Memo};
use super::store::{ANYTHING, Id, Parts, Store, View};
use crate::form::Sort;
use crate::nameless::give_names;
use crate::stack::with_room_if_unoptimized;
use crate::tree::{Head, Term};
use rustc_hash::FxHashMap;

pub struct Search<'l> {
    pub language: &'l Language,
    pub store: Store<'l>,
    pub limits: Limits,
    /// How often each numbered rule has fired.
    pub firings: Vec<u64>,
    /// Whether the answers of a goal are kept, to be used when it is asked again. If not, no instructions
    /// are run either.
    pub remembers: bool,
    /// What is added to the depth of each term that is drawn at random.
    pub extra_depth: i32,
    pub(super) budget: Budget,
    pub(super) variables: Vec<Variable>,
    /// The variables that have been given values, which backtracking takes back.
    pub(super) trail: Vec<u32>,
    pub(super) memo: Memo<'l>,
    /// The answers so far of the goals that are open.
    pub(super) collected: Vec<Answer>,
    /// The same where their instructions are run.
    pub(super) derived: Vec<Parts>,
    pub(super) innermost: Option<&'l Clause>,
    /// The rule whose premise was asked last.
    pub(super) asking: &'static str,
    /// Terms that were drawn at random, which a later draw may repeat.
    pub(super) drawn: Vec<(Sort, Id)>,
    /// The fresh names that generation has handed out.
    pub(super) invented: Vec<Id>,
    /// The goals that the derivation at hand supposes, until an unknown in them is fixed.
    pub(super) waiting: Vec<Goal>,
    pub(super) has_waited: bool,
    /// How many guesses at unknowns the derivation at hand rests on.
    pub(super) guess_depth: i32,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) sort: Sort,
    pub(super) value: Option<Id>,
}

impl<'l> Search<'l> {
    pub fn new(language: &'l Language, limits: Limits) -> Self {
        let last_rule = language.clauses.iter().filter_map(|clause| clause.number).max();
        let mut search = Search {
            language,
            store: Store::new(&language.weights),
            limits,
            firings: vec![0; last_rule.map_or(0, |last| last + 1)],
            remembers: true,
            extra_depth: 0,
            budget: Budget::default(),
            variables: Vec::new(),
            trail: Vec::new(),
            memo: Memo::default(),
            collected: Vec::new(),
            derived: Vec::new(),
            innermost: None,
            asking: "",
            drawn: Vec::new(),
            invented: Vec::new(),
            waiting: Vec::new(),
            has_waited: false,
            guess_depth: 0,
        };
        search.resume();
        search
    }

    /// Forgets every term, and keeps the memory.
    pub fn clear(&mut self) {
        self.store.clear();
        self.memo.clear();
        self.firings.fill(0);
        self.variables.clear();
        self.trail.clear();
        self.collected.clear();
        self.drawn.clear();
        self.invented.clear();
        self.waiting.clear();
        self.has_waited = false;
        self.guess_depth = 0;
        self.budget = Budget::default();
        self.resume();
    }

    /// How many terms, goals and answers it holds.
    pub fn used(&self) -> usize {
        self.store.used()
            + self.memo.entries.len().max(self.memo.answers.len())
            + self.memo.waiting.len()
    }

    /// The term of a tree, whose variables are names. `None` if the language lacks one of its forms.
    pub fn term(&mut self, tree: &Term) -> Option<Id> {
        self.term_under(tree, &mut Vec::new())
    }

    /// `scope` has the names of the nameless binders around it.
    fn term_under<'t>(&mut self, tree: &'t Term, scope: &mut Vec<&'t Term>) -> Option<Id> {
        Some(match &tree.head {
            Head::Variable(name) => {
                let mut binders = scope.iter().rev().filter(|binder| binder.sort == tree.sort);
                match binders.position(|binder| *binder == tree) {
                    Some(inner) => self.index(tree.sort, inner + 1),
                    None => self.name(tree.sort, name),
                }
            }
            Head::Number(digits) => self.store.number(&digits.parse().ok()?),
            Head::Form(form) => {
                let mut parts = Vec::new();
                for (place, part) in tree.parts.iter().enumerate() {
                    if form.is_nameless_binder(place) {
                        parts.push(self.nameless());
                        continue;
                    }
                    let outer = scope.len();
                    scope.extend(form.binders_of(place).map(|binder| &tree.parts[binder]));
                    parts.push(with_room_if_unoptimized(|| self.term_under(part, scope))?);
                    scope.truncate(outer);
                }
                self.store.make(self.language.find(form)?, &parts)
            }
            _ => ANYTHING,
        })
    }

    /// A term of another search, which has no variable. What is shared stays shared.
    pub fn import(&mut self, from: &Search, id: Id, copies: &mut FxHashMap<Id, Id>) -> Id {
        if let Some(copy) = copies.get(&id) {
            return *copy;
        }
        let copy = match from.store.view(id) {
            View::Form(tag, parts) => {
                let parts =
                    Vec::from_iter(parts.iter().map(|part| self.import(from, *part, copies)));
                self.store.make(tag, &parts)
            }
            View::Name(text) => self.store.name_of(from.store.kind(id), text),
            View::Number(n) => self.store.number(n),
            View::Variable(_) | View::Anything => ANYTHING,
        };
        copies.insert(id, copy);
        copy
    }

    /// A term as a tree. Past `room` nodes it has `…`.
    pub fn tree(&self, id: Id, sort: Sort, room: &mut usize) -> Term {
        let mut tree = self.nameless_tree(id, sort, room);
        if !self.language.kinds.is_empty() {
            give_names(&mut tree);
        }
        tree
    }

    fn nameless_tree(&self, id: Id, sort: Sort, room: &mut usize) -> Term {
        let id = self.walk(id);
        let sort = self.store.kind(id).unwrap_or(sort);
        let head = match self.store.view(id) {
            _ if *room == 0 => Head::Opaque("…".into()),
            View::Anything | View::Variable(_) => Head::Anything,
            View::Name(text) => Head::Variable(text.into()),
            View::Number(n) => Head::Number(n.to_string()),
            View::Form(tag, parts) => {
                *room -= 1;
                let sorts = self.language.parts_at(tag, sort);
                let part = |(part, sort): (&Id, &Sort)| {
                    with_room_if_unoptimized(|| self.nameless_tree(*part, sort, room))
                };
                let parts = parts.iter().zip(sorts).map(part).collect();
                return Term::new(Head::Form(self.language.form(tag)), sort, parts);
            }
        };
        Term::new(head, sort, Vec::new())
    }
}
