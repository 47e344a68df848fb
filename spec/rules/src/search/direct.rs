//! Running the instructions of clauses. It is the same search as [`forward`](super::forward), which takes over a
//! goal as soon as that meets an unknown, and which the law `tables` compares with it.

use super::budget::MOST_NESTING;
use super::instructions::{GOAL, Instruction, REGISTERS, Register, Registers, mode};
use super::language::{Clause, Relation};
use super::memo::{Answer, State};
use super::state::Search;
use super::store::{ASKED, Id, MOST_PARTS, NO_PARTS, Parts, Tag};

/// The answers of a premise that are followed here.
const MOST_BRANCHES: usize = 4;

/// Parts are copied all at once, so there is room past the last register.
struct Values([Id; REGISTERS + MOST_PARTS]);

impl Values {
    #[inline(always)]
    fn get(&self, register: Register) -> Id {
        self.0[usize::from(register) % REGISTERS]
    }

    #[inline(always)]
    fn gather(&self, registers: &Registers) -> Parts {
        let mut parts = NO_PARTS;
        for (part, register) in parts.iter_mut().zip(registers) {
            *part = self.get(*register);
        }
        parts
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Id) {
        self.0[usize::from(register) % REGISTERS] = value;
    }

    #[inline(always)]
    fn scatter(&mut self, first: Register, parts: &Parts) {
        let first = usize::from(first) % REGISTERS;
        self.0[first..first + MOST_PARTS].copy_from_slice(parts);
    }
}

/// Each method answers `None` where it gives up.
impl<'l> Search<'l> {
    /// Whether a goal holds, if it has no unknown.
    #[inline(always)]
    pub(super) fn decide_directly(&mut self, tag: Tag, goal: &Parts) -> Option<bool> {
        let is_plain = self.remembers
            && self.language.relation(tag).is_remembered
            && goal.iter().all(|part| self.store.is_ground(*part));
        let first = self.derived.len();
        let found = is_plain.then(|| self.answer_directly(tag, goal))??;
        self.derived.truncate(first);
        self.budget.halt.is_none().then_some(!matches!(found, Found::None))
    }

    /// Derives a goal whose entry in the memo is open, and fills that in.
    #[inline(always)]
    pub(super) fn remember_directly(&mut self, place: usize, tag: Tag, goal: &Parts) -> Option<()> {
        let relation = self.language.relation(tag);
        let inputs = (0..relation.arity.min(MOST_PARTS)).filter(|n| relation.outputs >> n & 1 == 0);
        inputs.into_iter().all(|n| goal[n] != ASKED).then_some(())?;
        let first = self.derived.len();
        let rule = self.derive_directly(relation, goal);
        let count = self.derived.len() - first;
        let start = self.memo.answers.len();
        let mut is_within_limits = count <= self.limits.answers;
        for index in first..first + count {
            let parts = self.derived[index];
            let given = parts.iter().zip(goal).filter(|(part, asked)| part != asked);
            is_within_limits &=
                given.into_iter().all(|(part, _)| self.store.depth(*part) <= self.limits.depth);
            if is_within_limits
                && self.memo.answers[start..].iter().all(|known| known.parts != parts)
            {
                self.memo.answers.push(Answer { parts, waiting: 0..0 });
            }
        }
        self.derived.truncate(first);
        let rule = rule.filter(|_| is_within_limits && self.budget.halt.is_none())?;
        let entry = &mut self.memo.entries[place];
        entry.state = State::Known;
        entry.has_variables = false;
        entry.has_gap = false;
        entry.rule = rule.filter(|_| count == 1);
        entry.answers = start as u32..self.memo.answers.len() as u32;
        Some(())
    }

    /// Adds each derivation of a goal to `self.derived`, and answers the rule of the last.
    fn derive_directly(
        &mut self,
        relation: &'l Relation,
        goal: &Parts,
    ) -> Option<Option<&'l Clause>> {
        let clauses = &self.language.clauses;
        let key = goal[relation.key % MOST_PARTS];
        let form = self.store.tag(key);
        let inner_forms = self.inner_forms(key);
        let candidates = relation.promising.get(usize::from(form)).unwrap_or(&relation.clauses);
        let mode = mode(relation.outputs, |part| goal[part % MOST_PARTS] == ASKED);
        let mut values = Values([ASKED; _]);
        values.scatter(GOAL, goal);
        (self.budget.nesting <= MOST_NESTING / 2).then_some(())?;
        self.nested(|this| {
            let mut last = None;
            for clause in candidates.iter().map(|index| &clauses[*index]) {
                if clause.is_ruled_out(inner_forms) {
                    continue;
                }
                let before = this.derived.len();
                this.run(clause, clause.instructions.get(mode)?, &mut values)?;
                if this.derived.len() > before {
                    last = Some(clause);
                    // With nothing to find out, one derivation is enough.
                    if mode == 0 && relation.is_remembered {
                        break;
                    }
                }
            }
            Some(last)
        })?
    }

    #[inline(always)]
    fn run(&mut self, clause: &'l Clause, code: &[Instruction], values: &mut Values) -> Option<()> {
        for (place, instruction) in code.iter().enumerate() {
            let holds = match *instruction {
                Instruction::TakeApart { from, tag, to } => {
                    let node = self.store.node(values.get(from));
                    if node.tag != tag {
                        break;
                    }
                    values.scatter(to, &node.parts);
                    true
                }
                Instruction::Equal(one, other) => values.get(one) == values.get(other),
                Instruction::Differ(one, other) => values.get(one) != values.get(other),
                Instruction::HasSort(register, sort) => self.restrict(values.get(register), sort),
                Instruction::Number { ref number, to } => {
                    values.set(to, self.store.number(number));
                    true
                }
                Instruction::Make { tag, arity, ref from, to } => {
                    values.set(to, self.store.make_padded(tag, arity.into(), &values.gather(from)));
                    true
                }
                Instruction::Ask { tag, ref from, to } => {
                    self.asking = clause.rule.name;
                    let first = self.derived.len();
                    match self.answer_directly(tag, &values.gather(from))? {
                        Found::None => false,
                        Found::One(answer) => {
                            values.scatter(to, &answer);
                            true
                        }
                        Found::Several => {
                            return self.branch(clause, &code[place + 1..], values, first, to);
                        }
                    }
                }
                Instruction::Deny { tag, ref from } => {
                    self.asking = clause.rule.name;
                    let first = self.derived.len();
                    let found = self.answer_directly(tag, &values.gather(from))?;
                    self.derived.truncate(first);
                    matches!(found, Found::None)
                }
                Instruction::Give(ref from) => {
                    if let Some(number) = clause.number {
                        self.firings[number] += 1;
                    }
                    self.derived.push(values.gather(from));
                    true
                }
                Instruction::GiveUp => return None,
            };
            if !holds {
                break;
            }
        }
        Some(())
    }

    /// Goes on from each of the answers from `first` on.
    #[inline(never)]
    fn branch(
        &mut self,
        clause: &'l Clause,
        rest: &[Instruction],
        values: &mut Values,
        first: usize,
        to: Register,
    ) -> Option<()> {
        let count = self.derived.len() - first;
        let mut answers = [NO_PARTS; MOST_BRANCHES];
        answers.get_mut(..count)?.copy_from_slice(&self.derived[first..]);
        self.derived.truncate(first);
        for answer in &answers[..count] {
            self.spend().then_some(())?;
            values.scatter(to, answer);
            self.run(clause, rest, values)?;
        }
        Some(())
    }

    #[inline(always)]
    fn answer_directly(&mut self, tag: Tag, goal: &Parts) -> Option<Found> {
        let relation = self.language.relation(tag);
        if let Some(builtin) = &relation.builtin {
            let mut found = Found::None;
            self.builtin(tag, builtin, *goal, &mut |_, answer| {
                found = Found::One(*answer);
                true
            });
            return self.halt().is_none().then_some(found);
        } else if relation
            .promising
            .get(usize::from(self.store.tag(goal[relation.key % MOST_PARTS])))
            .is_some_and(Vec::is_empty)
        {
            return Some(Found::None);
        } else if relation.is_remembered {
            return self.recall_directly(tag, goal);
        }
        let first = self.derived.len();
        self.derive_directly(relation, goal)?;
        Some(match self.derived.len() - first {
            0 => Found::None,
            1 => Found::One(self.derived.pop()?),
            _ => Found::Several,
        })
    }

    #[inline(always)]
    fn recall_directly(&mut self, tag: Tag, goal: &Parts) -> Option<Found> {
        self.spend().then_some(())?;
        let place = self.recall(tag, goal)?;
        let entry = &self.memo.entries[place];
        if entry.has_variables || entry.has_gap || self.budget.halt.is_some() {
            return None;
        }
        match &self.memo.answers[entry.answers.start as usize..entry.answers.end as usize] {
            [] => Some(Found::None),
            [only] => Some(Found::One(only.parts)),
            several => {
                self.derived.extend(several.iter().rev().map(|answer| answer.parts));
                Some(Found::Several)
            }
        }
    }
}

enum Found {
    None,
    One(Parts),
    /// They are the last of `Search::derived`.
    Several,
}
