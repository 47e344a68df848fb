//! Terms up to the names of bound variables, in the locally nameless style.
//!
//! Inside a search, a binder of a declared kind of variable has no name, and what it binds is a de Bruijn
//! index. So terms that differ only in such names are one term. Rules and trees have names, and this
//! module translates them.

use crate::form::{ATOM, Form, Literals, Role, STATEMENT, Sort, SortInfo, UNSORTED};
use crate::operations::Kind;
use crate::plan::Bound;
use crate::stack::with_room_if_unoptimized;
use crate::tree::{Head, Rule, Statement, Term};
use std::sync::LazyLock;

/// It counts the binders of its own kind, from 1 for the nearest.
pub static INDEX: SortInfo =
    SortInfo { literals: Literals::NonZero, ..SortInfo::new("Index", "an index", "i") };

/// What stands in the place of a binder's name.
pub static NAMELESS: LazyLock<Form> =
    LazyLock::new(|| Form::new("nameless", Role::Transparent, ATOM, "_", &[&[&UNSORTED]]));

/// A bound variable: the empty name of its kind, and its index.
pub static BOUND: LazyLock<Form> = LazyLock::new(|| {
    Form::new("bound", Role::Transparent, ATOM, "#{1}", &[&[&UNSORTED, &UNSORTED, &INDEX]])
});

/// Of two terms, a name and an index: the second lacks the name, and has the index where the first has it.
pub static OPENS: LazyLock<Form> = LazyLock::new(|| {
    let sorts = [&STATEMENT, &UNSORTED, &UNSORTED, &UNSORTED, &INDEX];
    Form::new("opens", Role::Condition, 0, "{0} is {1} with {2} for #{3}", &[&sorts])
});

impl Form {
    /// Those of its binders whose names do not count, each with a part in which it binds.
    pub fn nameless_binders(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.binders.iter().copied().filter(|(binder, _)| self.kind_of(*binder).is_variable)
    }

    /// The parts that bind such variables in one part, outermost first.
    pub fn binders_of(&self, part: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.nameless_binders().filter(move |(_, scope)| *scope == part).map(|(binder, _)| binder)
    }

    /// The index by which the top of a part knows one of its binders.
    pub(crate) fn index_of(&self, binder: usize, part: usize) -> usize {
        let inner = self.binders_of(part).skip_while(|outer| *outer != binder);
        inner.filter(|other| self.kind_of(*other) == self.kind_of(binder)).count()
    }

    pub fn is_nameless_binder(&self, part: usize) -> bool {
        self.nameless_binders().any(|(binder, _)| binder == part)
    }

    pub fn kind_of(&self, binder: usize) -> Sort {
        self.signatures[0][binder + 1]
    }
}

/// A rule with no such name in a binder. Each metavariable under one gets a twin with an index for the
/// name, and a premise relates the two. A name that is matched and has no value yet is fresh.
/// The rule must have no function inside a term.
/// It also answers the place that each premise of the rule now has.
pub(crate) fn without_names(kinds: &[Kind], rule: &Rule) -> (Rule, Vec<usize>) {
    let mut places = Vec::new();
    let mut rewriter = Rewriter { kinds, rule, used: rule.clone(), bound: Bound::default() };
    let mut conclusion = rule.conclusion.clone();
    let is_input = |part| !rule.conclusion.form.outputs.contains(&part);
    let matched = rewriter.parts(&mut conclusion, is_input);
    rewriter.bound.add(conclusion.inputs());
    let mut premises = rewriter.premises(matched, Direction::Opening);
    for mut premise in rule.premises.iter().cloned() {
        let is_built = |(place, part): (usize, &Term)| {
            let is_input =
                premise.form.role != Role::Equation && !premise.form.outputs.contains(&place);
            is_input || premise.negated || rewriter.bound.covers(part)
        };
        let is_built = Vec::from_iter(premise.parts.iter().enumerate().map(is_built));
        let built = rewriter.parts(&mut premise, |part| is_built[part]);
        premises.extend(rewriter.premises(built, Direction::Closing));
        let matched = rewriter.parts(&mut premise, |part| !is_built[part]);
        rewriter.bound.add(&premise.parts);
        places.push(premises.len());
        premises.push(premise);
        premises.extend(rewriter.premises(matched, Direction::Opening));
    }
    let built = rewriter.parts(&mut conclusion, |part| !is_input(part));
    premises.extend(rewriter.premises(built, Direction::Closing));
    (Rule { name: rule.name, premises, conclusion }, places)
}

#[derive(PartialEq)]
enum Direction {
    Opening,
    Closing,
}

/// The binders in some terms, and how each metavariable under them is closed, innermost binder first.
#[derive(Default)]
struct Found {
    names: Vec<Term>,
    openings: Vec<Statement>,
}

struct Rewriter<'r> {
    kinds: &'r [Kind],
    rule: &'r Rule,
    /// It has every metavariable so far.
    used: Rule,
    bound: Bound,
}

impl Rewriter<'_> {
    fn parts(&mut self, statement: &mut Statement, is_chosen: impl Fn(usize) -> bool) -> Found {
        let mut found = Found::default();
        for (_, part) in statement.parts.iter_mut().enumerate().filter(|(n, _)| is_chosen(*n)) {
            self.term(part, &mut Vec::new(), &mut found);
        }
        found
    }

    fn new_variable(&mut self, sort: Sort) -> Term {
        let variable = self.used.unused_variable(sort);
        self.used.conclusion.parts.push(variable.clone());
        variable
    }

    fn term(&mut self, term: &mut Term, scope: &mut Vec<Term>, found: &mut Found) {
        let Some(form) = term.form() else { return self.leaf(term, scope, found) };
        let mut names = term.parts.clone();
        for place in (0..names.len()).filter(|place| form.is_nameless_binder(*place)) {
            if names[place].variable().is_none() {
                names[place] = self.new_variable(form.kind_of(place));
            }
            found.names.push(names[place].clone());
        }
        for (place, part) in term.parts.iter_mut().enumerate() {
            if form.is_nameless_binder(place) {
                *part = Term::of(&NAMELESS, Vec::new());
                continue;
            }
            let outer = scope.len();
            scope.extend(form.binders_of(place).map(|binder| names[binder].clone()));
            self.term(part, scope, found);
            scope.truncate(outer);
        }
    }

    fn leaf(&mut self, leaf: &mut Term, scope: &[Term], found: &mut Found) {
        if leaf.variable().is_none() {
            return;
        }
        let is_unused = self.rule.terms().filter(|term| *term == leaf).count() == 1;
        for (place, name) in scope.iter().enumerate().rev() {
            let kind = self.kinds.iter().find(|kind| kind.sort == name.sort);
            let may_occur = kind.is_some_and(|kind| kind.holders.contains(&leaf.sort));
            // A fresh name fits any scope, so one that the rule never looks at need not be opened.
            if !may_occur || (is_unused && !self.bound.covers(name)) {
                continue;
            }
            let index = scope[place..].iter().filter(|inner| inner.sort == name.sort).count();
            let index = Term::new(Head::Number(index.to_string()), &INDEX, Vec::new());
            let closed = self.new_variable(leaf.sort);
            let opened = std::mem::replace(leaf, closed.clone());
            found.openings.push(Statement::new(&OPENS, vec![opened, closed, name.clone(), index]));
        }
    }

    fn premises(&mut self, Found { names, mut openings }: Found, way: Direction) -> Vec<Statement> {
        let mut premises = Vec::new();
        for name in names {
            let is_needed = openings.iter().any(|opening| opening.parts.contains(&name))
                || self.rule.terms().filter(|term| **term == name).count() > 1;
            let kind = self.kinds.iter().find(|kind| kind.sort == name.sort);
            if let Some(kind) = kind.filter(|_| is_needed && !self.bound.covers(&name)) {
                self.bound.add([&name]);
                premises.push(Statement::new(kind.fresh, vec![name]));
            }
        }
        if way == Direction::Opening {
            openings.reverse();
        }
        self.bound.add(openings.iter().flat_map(|opening| &opening.parts));
        premises.append(&mut openings);
        premises
    }
}

/// Gives each nameless binder of a tree the first name of its kind that captures nothing.
pub(crate) fn give_names(tree: &mut Term) {
    let free = tree.all().filter(|term| term.sort.is_variable && term.variable().is_some());
    let mut taken = Vec::from_iter(free.cloned());
    taken.sort_by(|one, other| one.variable().cmp(&other.variable()));
    taken.dedup();
    Namer { taken, scope: Vec::new() }.name(tree);
}

struct Namer {
    /// The free names, and those of the binders around.
    taken: Vec<Term>,
    scope: Vec<Term>,
}

impl Namer {
    fn name(&mut self, term: &mut Term) {
        let Some(form) = term.form() else { return };
        if form == &*BOUND {
            let kind = term.parts[0].sort;
            let index = term.parts[1].to_string().parse().unwrap_or(usize::MAX);
            let binder = self.scope.iter().rev().filter(|name| name.sort == kind).nth(index - 1);
            // A part of a term may be shown without its binder.
            let loose = || Term::named(format!("{}0", kind.letter), kind);
            *term = binder.cloned().unwrap_or_else(loose);
            return;
        }
        let before = self.taken.len();
        for place in (0..term.parts.len()).filter(|place| form.is_nameless_binder(*place)) {
            term.parts[place] = self.unused(form.kind_of(place));
            self.taken.push(term.parts[place].clone());
        }
        for place in (0..term.parts.len()).filter(|place| !form.is_nameless_binder(*place)) {
            let outer = self.scope.len();
            self.scope.extend(form.binders_of(place).map(|binder| term.parts[binder].clone()));
            with_room_if_unoptimized(|| self.name(&mut term.parts[place]));
            self.scope.truncate(outer);
        }
        self.taken.truncate(before);
    }

    fn unused(&self, kind: Sort) -> Term {
        let mut number = self.scope.iter().filter(|name| name.sort == kind).count();
        loop {
            let name = Term::named(numbered(kind, number), kind);
            if !self.taken.contains(&name) {
                return name;
            }
            number += 1;
        }
    }
}

/// `X`, `X1`, `X2` and so on.
pub(crate) fn numbered(kind: Sort, number: usize) -> String {
    if number == 0 { kind.letter.into() } else { format!("{}{number}", kind.letter) }
}
