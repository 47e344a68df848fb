//! A clause as flat instructions, for the goals that have no unknown. Which metavariables have values is then
//! known at each point, so each is a register and nothing is unified.

use super::builtins::Builtin;
use super::language::{Atom, Clause, Language, Pattern};
use super::store::{MOST_PARTS, Tag};
use crate::form::Sort;
use num_bigint::BigInt;

pub(super) const REGISTERS: usize = 64;
/// A judgment that gives more has too many ways to be asked.
const MOST_OUTPUTS: u32 = 3;

/// The first always holds `ASKED`, and the parts of the goal follow it.
pub(super) type Register = u8;
pub(super) type Registers = [Register; MOST_PARTS];
pub(super) const GOAL: Register = 1;

/// One that fails ends the rule. The parts of a term or of an answer go to `to` and the registers after it.
#[derive(Clone)]
pub(super) enum Instruction {
    TakeApart {
        from: Register,
        tag: Tag,
        to: Register,
    },
    Equal(Register, Register),
    Differ(Register, Register),
    HasSort(Register, Sort),
    Number {
        number: Box<BigInt>,
        to: Register,
    },
    Make {
        tag: Tag,
        arity: u8,
        from: Registers,
        to: Register,
    },
    Ask {
        tag: Tag,
        from: Registers,
        to: Register,
    },
    Deny {
        tag: Tag,
        from: Registers,
    },
    /// The rule has derived an answer.
    Give(Registers),
    /// What follows needs an unknown, or more than these instructions can do.
    GiveUp,
}

/// The instructions of a clause for each way to ask its judgment. See [`mode`].
pub(super) fn compile(language: &Language, clause: &Clause) -> Vec<Vec<Instruction>> {
    let outputs = language.relation(clause.head.tag).outputs;
    if outputs.count_ones() > MOST_OUTPUTS {
        return Vec::new();
    }
    let in_mode = |asked| {
        let mut compiler = Compiler {
            language,
            clause,
            code: Vec::new(),
            slots: vec![None; clause.slots.len()],
            used: usize::from(GOAL) + clause.head.parts.len(),
        };
        if compiler.clause(asked).is_none() {
            compiler.code.push(Instruction::GiveUp);
        }
        compiler.code
    };
    (0..=outputs).filter(|asked| asked & !outputs == 0).map(in_mode).collect()
}

/// The place of a way to ask among all, where each has a bit for each output that it asks for.
#[inline(always)]
pub(super) fn mode(outputs: u32, is_asked: impl Fn(usize) -> bool) -> usize {
    let mut mode = 0;
    let mut left = outputs;
    let mut bit = 1;
    while left != 0 {
        if is_asked(left.trailing_zeros() as usize) {
            mode |= bit;
        }
        left &= left - 1;
        bit <<= 1;
    }
    mode
}

/// Each method answers `None` where it gives up.
struct Compiler<'c> {
    language: &'c Language,
    clause: &'c Clause,
    code: Vec<Instruction>,
    /// The register of each metavariable that has a value.
    slots: Vec<Option<Register>>,
    used: usize,
}

impl Compiler<'_> {
    fn clause(&mut self, asked: u32) -> Option<()> {
        let head = &self.clause.head.parts;
        let mut answer = [0; MOST_PARTS];
        for (n, pattern) in head.iter().enumerate().filter(|(n, _)| asked >> n & 1 == 0) {
            answer[n] = GOAL + n as Register;
            self.matching(pattern, answer[n])?;
        }
        self.clause.body.iter().try_for_each(|premise| self.premise(premise))?;
        for (n, pattern) in head.iter().enumerate().filter(|(n, _)| asked >> n & 1 == 1) {
            answer[n] = self.building(pattern)?;
        }
        self.code.push(Instruction::Give(answer));
        Some(())
    }

    fn registers(&mut self, count: usize) -> Option<Register> {
        let first = self.used;
        self.used += count;
        (self.used <= REGISTERS && first < REGISTERS).then_some(first as Register)
    }

    fn is_known(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Anything => false,
            Pattern::Slot { slot, .. } => self.slots[*slot].is_some(),
            Pattern::Number(_) => true,
            Pattern::Form(_, parts) => parts.iter().all(|part| self.is_known(part)),
        }
    }

    fn matching(&mut self, pattern: &Pattern, from: Register) -> Option<()> {
        match *pattern {
            Pattern::Anything => {}
            Pattern::Slot { slot, is_narrow } if self.slots[slot].is_none() => {
                self.slots[slot] = Some(from);
                if is_narrow {
                    self.code.push(Instruction::HasSort(from, self.clause.slots[slot]));
                }
            }
            Pattern::Slot { .. } | Pattern::Number(_) => {
                let known = self.building(pattern)?;
                self.code.push(Instruction::Equal(from, known));
            }
            Pattern::Form(tag, ref parts) => {
                let to = self.registers(parts.len())?;
                self.code.push(Instruction::TakeApart { from, tag, to });
                (to..).zip(parts).try_for_each(|(from, part)| self.matching(part, from))?;
            }
        }
        Some(())
    }

    fn building(&mut self, pattern: &Pattern) -> Option<Register> {
        match *pattern {
            Pattern::Anything => None,
            Pattern::Slot { slot, .. } => self.slots[slot],
            Pattern::Number(ref number) => {
                let to = self.registers(1)?;
                self.code.push(Instruction::Number { number: Box::new(number.clone()), to });
                Some(to)
            }
            Pattern::Form(tag, ref parts) => {
                let mut from = [0; MOST_PARTS];
                for (register, part) in from.iter_mut().zip(parts) {
                    *register = self.building(part)?;
                }
                let to = self.registers(1)?;
                self.code.push(Instruction::Make { tag, arity: parts.len() as u8, from, to });
                Some(to)
            }
        }
    }

    fn premise(&mut self, premise: &Atom) -> Option<()> {
        let relation = self.language.relation(premise.tag);
        let mut from = [0; MOST_PARTS];
        let mut matched = Vec::new();
        for (n, pattern) in premise.parts.iter().enumerate() {
            if relation.may_give() >> n & 1 == 1 && !self.is_known(pattern) {
                matched.push((n as Register, pattern));
            } else {
                from[n] = self.building(pattern)?;
            }
        }
        let tag = premise.tag;
        let is_blank = |(_, pattern): &(_, &Pattern)| matches!(pattern, Pattern::Anything);
        match (&relation.builtin, &matched[..]) {
            (Some(Builtin::Fresh(_) | Builtin::Steps(_)), _) | (Some(_), [_, _, ..]) => {
                return None;
            }
            (Some(Builtin::Equal), []) if premise.negated => {
                self.code.push(Instruction::Differ(from[0], from[1]));
            }
            (Some(Builtin::Equal), []) => self.code.push(Instruction::Equal(from[0], from[1])),
            (Some(Builtin::Equal), &[(side, pattern)]) if !premise.negated => {
                self.matching(pattern, from[usize::from(1 - side)])?;
            }
            _ if premise.negated => {
                matched.iter().all(is_blank).then_some(())?;
                self.code.push(Instruction::Deny { tag, from });
            }
            _ => {
                let to = self.registers(premise.parts.len())?;
                self.code.push(Instruction::Ask { tag, from, to });
                matched.iter().try_for_each(|(n, pattern)| self.matching(pattern, to + n))?;
            }
        }
        Some(())
    }
}
