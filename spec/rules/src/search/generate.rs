//! Solving goals at random: a rule is picked, its conclusion is unified with a goal, and its
//! premises become goals. What is denied or computed waits until its parts are known.

use super::builtins::Builtin;
use super::forward::Truth;
use super::language::{Atom, Clause, Pattern};
use super::state::Search;
use super::store::{ASKED, Id, NO_PARTS, Parts, Tag, padded};
use super::unify::Valuation;
use crate::Choices;
use std::cell::Cell;

/// The rules or values that are tried for one goal, before an earlier choice is made again.
const TRIES: usize = 3;
/// A rule that fails within so many goals never fitted, and is no try.
const AT_ONCE: usize = 3;
const USED_FIRST_PERCENT: usize = 50;
/// How far past its depth a goal may still use a rule that recurses.
const OVERRUN: i32 = 3;

/// How hard a solution is sought.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The goals that it may take, with those that are taken back.
    pub steps: usize,
    /// Whether a known output is taken apart before an input is invented.
    pub follows_outputs: bool,
}

impl Effort {
    /// Where any solution will do, a new start is worth more than a long search.
    pub const BRIEF: Effort = Effort { steps: 120, follows_outputs: false };
    pub const USUAL: Effort = Effort { steps: 400, follows_outputs: false };
}

#[derive(Clone, Copy)]
pub struct Goal {
    pub statement: Id,
    pub negated: bool,
    /// How many more rules may be stacked to invent its subject.
    pub depth: i32,
}

/// What to do about a goal. The earlier is done first.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Move {
    Unify,
    Decide,
    /// It opens, closes or substitutes, and some of its term is known.
    Pass,
    /// Only the result of its substitution is known.
    Generalize,
    /// Its subject has a form, so few rules fit.
    Follow,
    Invent,
    Wait,
}

impl<'l> Search<'l> {
    pub fn goal(&mut self, tag: Tag, parts: &[Id], depth: i32) -> Goal {
        let arity = self.language.relation(tag).arity;
        Goal {
            statement: self.store.make_padded(tag, arity, &padded(parts)),
            negated: false,
            depth,
        }
    }

    pub(super) fn atom(&mut self, at: &mut Valuation, atom: &Atom, depth: i32) -> Goal {
        let sorts = &self.language.sorts[usize::from(atom.tag)];
        let mut parts = NO_PARTS;
        for (n, pattern) in atom.parts.iter().enumerate() {
            parts[n] = self.build(at, pattern, Some(sorts[n]).filter(|_| !atom.negated));
        }
        Goal { negated: atom.negated, ..self.goal(atom.tag, &parts[..atom.parts.len()], depth) }
    }

    /// The conclusion and the premises of a clause, with a new variable for each metavariable.
    pub fn goals_of(&mut self, clause: &Clause, depth: i32) -> (Id, Vec<Goal>) {
        let at = &mut Valuation::of(clause);
        let conclusion = self.atom(at, &clause.head, depth).statement;
        (conclusion, clause.body.iter().map(|premise| self.atom(at, premise, depth)).collect())
    }

    /// Gives variables values such that every goal holds, if it finds some.
    pub fn solve(&mut self, mut goals: Vec<Goal>, effort: Effort, choices: &mut Choices) -> bool {
        // The last is looked at first.
        goals.reverse();
        self.solve_within(goals, choices, effort, &Cell::new(effort.steps))
    }

    /// The first variable that keeps a goal from being decided.
    pub(super) fn awaited(&mut self, goal: &Goal) -> Option<Id> {
        let relation = self.language.relation(self.store.tag(goal.statement));
        let parts = self.store.padded(goal.statement);
        if matches!(relation.builtin, Some(Builtin::Negate))
            && self.first_variable(parts[1]).is_none()
        {
            return None;
        }
        if matches!(relation.builtin, Some(Builtin::Sum(_) | Builtin::Product))
            && !self.must_wait(self.store.tag(goal.statement), &parts)
        {
            return None;
        }
        let mut needed =
            (0..relation.arity).filter(|n| goal.negated || relation.outputs >> n & 1 == 0);
        needed.find_map(|n| self.first_variable(parts[n]))
    }

    fn move_for(&mut self, goal: &Goal, effort: Effort) -> Move {
        let relation = self.language.relation(self.store.tag(goal.statement));
        let parts = self.store.padded(goal.statement);
        match relation.builtin {
            Some(Builtin::Equal) if self.walk(parts[0]) == self.walk(parts[1]) => Move::Decide,
            Some(ref builtin @ (Builtin::Opens | Builtin::Instantiate))
                if !self.is_blocked(builtin, &parts) =>
            {
                Move::Pass
            }
            Some(Builtin::Instantiate)
                if self.is_variable(parts[0])
                    && !self.is_variable(parts[1])
                    && self.has_known_output(goal) =>
            {
                Move::Generalize
            }
            _ if self.awaited(goal).is_none() => Move::Decide,
            _ if goal.negated || relation.builtin.is_some() => Move::Wait,
            _ if effort.follows_outputs && self.has_known_output(goal) => Move::Follow,
            _ if self.is_variable(parts[relation.key]) => Move::Invent,
            _ => Move::Follow,
        }
    }

    fn has_known_output(&mut self, goal: &Goal) -> bool {
        let relation = self.language.relation(self.store.tag(goal.statement));
        let parts = self.store.padded(goal.statement);
        (0..relation.arity)
            .any(|n| relation.outputs >> n & 1 == 1 && self.first_variable(parts[n]).is_none())
    }

    /// The last of the goals whose move is the earliest.
    fn next_goal(&mut self, goals: &[Goal], effort: Effort) -> Option<(Move, usize)> {
        let is_equation = |goal: &Goal| {
            self.language.is_equation(self.store.tag(goal.statement)) && !goal.negated
        };
        if let Some(index) = goals.iter().rposition(is_equation) {
            return Some((Move::Unify, index));
        }
        let mut best: Option<(Move, usize)> = None;
        for (index, goal) in goals.iter().enumerate().rev() {
            match self.move_for(goal, effort) {
                Move::Decide => return Some((Move::Decide, index)),
                how if best.is_none_or(|(known, _)| how < known) => best = Some((how, index)),
                _ => {}
            }
        }
        best
    }

    fn solve_within(
        &mut self,
        mut goals: Vec<Goal>,
        choices: &mut Choices,
        effort: Effort,
        steps: &Cell<usize>,
    ) -> bool {
        let Some((how, index)) = self.next_goal(&goals, effort) else {
            return self.halt().is_none();
        };
        if steps.get() == 0 || self.halt().is_some() {
            return false;
        }
        steps.update(|left| left - 1);
        let mark = self.mark();
        let goal = goals.remove(index);
        let tag = self.store.tag(goal.statement);
        let parts = self.store.padded(goal.statement);
        // Goes on with some more goals, if the move could be made, and else takes the move back.
        let go_on = |this: &mut Self, choices: &mut Choices, made: bool, more: &[Goal]| {
            let all = || goals.iter().chain(more.iter().rev()).copied().collect();
            let is_solved = made && this.solve_within(all(), choices, effort, steps);
            if !is_solved {
                this.undo(mark);
            }
            is_solved
        };
        match how {
            Move::Unify => {
                let made = self.unify(parts[0], parts[1]);
                go_on(self, choices, made, &[])
            }
            Move::Pass => {
                let left = self.pass_through(tag, &mut { parts });
                go_on(self, choices, left.is_some(), &left.unwrap_or_default())
            }
            Move::Generalize => (0..TRIES).any(|_| {
                let made = self.generalize(parts, choices).is_some();
                go_on(self, choices, made, &[goal])
            }),
            Move::Wait if let Some(variable) = self.awaited(&goal) => (0..TRIES).any(|_| {
                let made = match self.language.relation(tag).builtin {
                    Some(Builtin::Opens) => self.fill_scope(variable, parts[2], choices).is_some(),
                    _ => self.fill_variable(variable, choices).is_some(),
                };
                go_on(self, choices, made, &[goal])
            }),
            Move::Decide | Move::Wait if goal.negated => {
                let made = self.denial(goal) == Truth::Holds;
                go_on(self, choices, made, &[])
            }
            Move::Decide | Move::Wait => {
                let mut answers = Vec::from_iter((1..).zip(self.answers_to(tag, parts)));
                (0..answers.len().min(8 * TRIES)).any(|_| {
                    let made = choices.take(&mut answers).is_some_and(|answer| {
                        parts.into_iter().zip(answer).all(|(part, found)| self.unify(part, found))
                    });
                    if let Some(Builtin::Fresh(kind)) = self.language.relation(tag).builtin
                        && made
                        && kind.is_variable
                        && choices.chance(USED_FIRST_PERCENT)
                    {
                        self.use_in_an_output(parts[0], &goals, choices);
                    }
                    go_on(self, choices, made, &[])
                })
            }
            Move::Follow | Move::Invent => {
                let depth = goal.depth - i32::from(how == Move::Invent);
                let language = self.language;
                let clauses = self.candidates(tag, &parts).iter().map(|it| &language.clauses[*it]);
                let clauses = clauses.chain(
                    language
                        .shortcuts
                        .iter()
                        .filter(|it| it.head.tag == tag && how == Move::Invent),
                );
                let weighted = |clause| {
                    Some((
                        weight(clause, how, goal.depth, self.builds_output(clause, &parts))?,
                        clause,
                    ))
                };
                let mut options = Vec::from_iter(clauses.filter_map(weighted));
                let mut tries = 0;
                while tries < TRIES
                    && let Some(clause) = choices.take(&mut options)
                {
                    let at = &mut Valuation::of(clause);
                    let made = self.enters(at, &parts);
                    let mut premises = Vec::new();
                    if made {
                        premises.extend(clause.body.iter().map(|it| self.atom(at, it, depth)));
                    }
                    let before = steps.get();
                    if go_on(self, choices, made, &premises) {
                        return true;
                    }
                    tries += usize::from(before - steps.get() > AT_ONCE);
                }
                false
            }
        }
    }

    /// Draws a value that has a new bound name for some output under its binder, as the type of `Λ X. M` is.
    /// A term that is invented first seldom has a type that mentions the name.
    fn use_in_an_output(&mut self, name: Id, goals: &[Goal], choices: &mut Choices) -> Option<()> {
        let mut outputs = Vec::new();
        let mut scopes = Vec::new();
        for goal in goals {
            let relation = self.language.relation(self.store.tag(goal.statement));
            let parts = self.store.padded(goal.statement).map(|part| self.walk(part));
            match relation.builtin {
                Some(Builtin::Opens) if parts[2] == self.walk(name) => scopes.push(parts[0]),
                None => outputs.extend(
                    (0..relation.arity)
                        .filter(|n| relation.outputs >> n & 1 == 1)
                        .map(|n| parts[n]),
                ),
                _ => {}
            }
        }
        scopes.retain(|scope| self.is_variable(*scope) && outputs.contains(scope));
        self.fill_scope(*choices.pick(&scopes)?, name, choices)
    }

    /// Whether a rule builds the form that a goal wants of an output, as that for pairs does `A × B`. Its
    /// premises then want less.
    fn builds_output(&self, clause: &Clause, goal: &Parts) -> bool {
        let outputs = self.language.relation(clause.head.tag).outputs;
        clause.head.parts.iter().zip(goal).enumerate().any(|(n, (pattern, part))| {
            outputs >> n & 1 == 1
                && matches!(pattern, Pattern::Form(tag, parts) if !parts.is_empty() && *tag == self.store.tag(self.walk(*part)))
        })
    }

    /// The instances of a goal whose inputs are known, whatever it has for its outputs.
    fn answers_to(&mut self, tag: Tag, parts: Parts) -> Vec<Parts> {
        let question = self.with_outputs_asked(tag, parts);
        self.ask(tag, &question).found
    }

    pub(super) fn with_outputs_asked(&mut self, tag: Tag, mut parts: Parts) -> Parts {
        let relation = self.language.relation(tag);
        for (n, part) in parts.iter_mut().enumerate() {
            let is_asked = match relation.builtin {
                Some(Builtin::Negate | Builtin::Sum(_) | Builtin::Product | Builtin::Fresh(_)) => {
                    self.first_variable(*part).is_some()
                }
                _ => relation.outputs >> n & 1 == 1,
            };
            if is_asked {
                *part = ASKED;
            }
        }
        parts
    }
}

/// How likely a rule is to be picked for a goal, if it may be. Past its depth, a goal prefers the
/// rules that end a derivation.
fn weight(clause: &Clause, how: Move, depth: i32, builds_output: bool) -> Option<u32> {
    if how == Move::Follow {
        Some(64 * clause.weight + 1)
    } else if depth <= 0 && builds_output && clause.weight > 0 {
        Some(64 * clause.weight)
    } else if clause.weight == 0 || (depth < -OVERRUN && clause.growth > 0) {
        None
    } else if depth > 0 {
        Some(clause.weight * if clause.growth > 0 { 64 } else { 48 })
    } else {
        Some(((64 * clause.weight) >> (3 * clause.growth.min(3))).max(1))
    }
}
