//! Solving goals at random: a rule is picked, its conclusion is unified with a goal, and its
//! premises become goals. What is denied or computed waits until its parts are known.

use super::choices::Choices;
use super::language::{Atom, Builtin, Clause};
use super::machine::Machine;
use super::store::{Id, MOST_PARTS, Tag, WILD};
use super::unify::Instance;

/// The rules or values that are tried for one goal, before an earlier choice is made again.
const TRIES: usize = 3;
/// How far past its depth a goal may still use a rule that recurses.
const OVERRUN: i32 = 3;
/// The goals that one solution may take, with those that are taken back.
const MOST_STEPS: usize = 400;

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
    /// Its subject has a form, so few rules fit.
    Follow,
    Invent,
    Wait,
}

impl<'l> Machine<'l> {
    pub fn goal(&mut self, tag: Tag, parts: &[Id], depth: i32) -> Goal {
        Goal { statement: self.store.make(tag, parts), negated: false, depth }
    }

    pub(super) fn atom(&mut self, at: &mut Instance, atom: &Atom, depth: i32) -> Goal {
        let (sorts, mut parts) = (&self.language.sorts[usize::from(atom.tag)], [WILD; MOST_PARTS]);
        for (n, pattern) in atom.parts.iter().enumerate() {
            parts[n] = self.build(at, pattern, Some(sorts[n]).filter(|_| !atom.negated));
        }
        Goal { negated: atom.negated, ..self.goal(atom.tag, &parts[..atom.parts.len()], depth) }
    }

    /// The conclusion and the premises of a clause, with a new variable for each metavariable.
    pub fn goals_of(&mut self, clause: &Clause, depth: i32) -> (Id, Vec<Goal>) {
        let at = &mut Instance::of(clause);
        let conclusion = self.atom(at, &clause.head, depth).statement;
        (conclusion, clause.body.iter().map(|premise| self.atom(at, premise, depth)).collect())
    }

    /// Gives variables values such that every goal holds, if it finds some.
    pub fn solve(&mut self, mut goals: Vec<Goal>, choices: &mut Choices) -> bool {
        // The last is looked at first.
        goals.reverse();
        self.solve_within(goals, choices, &mut { MOST_STEPS })
    }

    /// The first variable that keeps a goal from being decided.
    fn awaited(&self, goal: &Goal) -> Option<Id> {
        let relation = &self.language.relations[usize::from(self.store.tag(goal.statement))];
        let parts = self.store.parts(goal.statement);
        let is_needed = |n: &usize| goal.negated || relation.outputs >> n & 1 == 0;
        match relation.builtin {
            Some(Builtin::Negate) if self.is_known(parts[1]) => None,
            _ => (0..parts.len())
                .filter(is_needed)
                .find_map(|n| self.find_variable(parts[n], &|_| true)),
        }
    }

    fn move_for(&self, goal: &Goal) -> Move {
        let relation = &self.language.relations[usize::from(self.store.tag(goal.statement))];
        let parts = self.store.parts(goal.statement);
        match relation.builtin {
            Some(Builtin::Equal) if self.walk(parts[0]) == self.walk(parts[1]) => Move::Decide,
            Some(Builtin::Fresh) => Move::Wait,
            _ if self.awaited(goal).is_none() => Move::Decide,
            _ if goal.negated || relation.builtin.is_some() => Move::Wait,
            _ if self.is_variable(parts[relation.key]) => Move::Invent,
            _ => Move::Follow,
        }
    }

    /// The last of the goals whose move is the earliest.
    fn next_goal(&self, goals: &[Goal]) -> Option<(Move, usize)> {
        let is_equation = |goal: &Goal| {
            let relation = &self.language.relations[usize::from(self.store.tag(goal.statement))];
            matches!(relation.builtin, Some(Builtin::Equal)) && !goal.negated
        };
        if let Some(index) = goals.iter().rposition(is_equation) {
            return Some((Move::Unify, index));
        }
        let mut best: Option<(Move, usize)> = None;
        for (index, goal) in goals.iter().enumerate().rev() {
            match self.move_for(goal) {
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
        steps: &mut usize,
    ) -> bool {
        let Some((how, index)) = self.next_goal(&goals) else { return true };
        if *steps == 0 || self.halt.is_some() {
            return false;
        }
        *steps -= 1;
        let (mark, goal) = (self.mark(), goals.remove(index));
        let (tag, parts) = (self.store.tag(goal.statement), self.store.padded(goal.statement));
        let mut or_undo = |this: &mut Self, choices: &mut Choices, more: Option<Vec<Goal>>| {
            let all =
                more.map(|more| goals.iter().copied().chain(more.into_iter().rev()).collect());
            all.is_some_and(|all| this.solve_within(all, choices, steps)) || {
                this.undo(mark);
                false
            }
        };
        match (how, self.awaited(&goal)) {
            (Move::Unify, _) => {
                let more = self.unify(parts[0], parts[1]).then(Vec::new);
                or_undo(self, choices, more)
            }
            (Move::Wait, Some(variable)) => (0..TRIES).any(|_| {
                let more = self.fill_variable(variable, choices).map(|()| vec![goal]);
                or_undo(self, choices, more)
            }),
            (Move::Decide | Move::Wait, _) if goal.negated => {
                let more = (!self.is_derivable(goal.statement)).then(Vec::new);
                or_undo(self, choices, more)
            }
            (Move::Decide | Move::Wait, _) => {
                let mut answers = Vec::from_iter(
                    self.answers_to(goal.statement).into_iter().zip(1..).map(|(it, n)| (n, it)),
                );
                (0..answers.len().min(8 * TRIES)).any(|_| {
                    let more = choices
                        .take(&mut answers)
                        .filter(|answer| self.unify(goal.statement, *answer));
                    or_undo(self, choices, more.map(|_| Vec::new()))
                })
            }
            (Move::Follow | Move::Invent, _) => {
                let (language, depth) =
                    (self.language, goal.depth - i32::from(how == Move::Invent));
                let clauses =
                    self.candidates(tag, &parts).iter().map(|index| &language.clauses[*index]);
                let weighted = |clause: &'l Clause| match (how, goal.depth) {
                    (Move::Follow, _) => Some((64 * clause.weight + 1, clause)),
                    (_, depth) if clause.weight == 0 || (depth < -OVERRUN && clause.growth > 0) => {
                        None
                    }
                    (_, 1..) => {
                        Some((clause.weight * if clause.growth > 0 { 64 } else { 48 }, clause))
                    }
                    _ => {
                        Some((((64 * clause.weight) >> (3 * clause.growth.min(3))).max(1), clause))
                    }
                };
                let (mut options, mut tries) = (Vec::from_iter(clauses.filter_map(weighted)), 0);
                while let Some(clause) = choices.take(&mut options).filter(|_| tries < TRIES) {
                    let at = &mut Instance::of(clause);
                    let fits = self.enters(at, &parts);
                    let more = fits.then(|| {
                        clause.body.iter().map(|premise| self.atom(at, premise, depth)).collect()
                    });
                    tries += usize::from(fits);
                    if or_undo(self, choices, more) {
                        return true;
                    }
                }
                false
            }
        }
    }

    /// The instances of a goal whose inputs are known, whatever it has for its outputs.
    fn answers_to(&mut self, goal: Id) -> Vec<Id> {
        let (tag, mut parts) = (self.store.tag(goal), self.store.parts(goal).to_vec());
        let relation = &self.language.relations[usize::from(tag)];
        for (n, part) in parts.iter_mut().enumerate() {
            let is_open =
                matches!(relation.builtin, Some(Builtin::Negate)) && !self.is_known(*part);
            if is_open
                || (relation.outputs >> n & 1 == 1
                    && !matches!(relation.builtin, Some(Builtin::Negate)))
            {
                *part = WILD;
            }
        }
        let mut answers = Vec::new();
        self.each(tag, &parts, &mut |this, found| {
            let answer = this.store.make(tag, &found[..parts.len()]);
            answers.push(this.resolve(answer));
            true
        });
        answers
    }

    /// Whether a goal holds for some value of each `_` in it.
    fn is_derivable(&mut self, goal: Id) -> bool {
        let (mark, parts) = (self.mark(), self.store.padded(goal));
        let holds = match self.language.relations[usize::from(self.store.tag(goal))].builtin {
            Some(Builtin::Equal) => self.overlaps(parts[0], parts[1]),
            _ => self.answers_to(goal).into_iter().any(|answer| {
                self.undo(mark);
                self.overlaps(goal, answer)
            }),
        };
        self.undo(mark);
        holds
    }
}
