//! The answers of goals whose inputs have no variable. They depend on the goal alone.

use super::language::Clause;
use super::store::{Parts, Tag, hash};

const FIRST_TABLE: usize = 1 << 11;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Unknown,
    /// It is being derived.
    Open,
    Known,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'l> {
    goal: Parts,
    tag: Tag,
    pub(super) state: State,
    /// Whether some answer has a variable.
    pub(super) has_variables: bool,
    /// Where its answers are.
    pub(super) start: u32,
    pub(super) count: u32,
    /// The rule of its derivation, if it has exactly one.
    pub(super) rule: Option<&'l Clause>,
}

pub(super) struct Memo<'l> {
    /// Open addressing: an entry's place from 1, or 0.
    table: Vec<u32>,
    pub(super) entries: Vec<Entry<'l>>,
    pub(super) answers: Vec<Parts>,
}

impl Memo<'_> {
    pub(super) fn new() -> Self {
        Memo { table: vec![0; FIRST_TABLE], entries: Vec::new(), answers: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        self.table.truncate((4 * self.entries.len()).next_power_of_two().max(FIRST_TABLE));
        self.table.fill(0);
        self.entries.clear();
        self.answers.clear();
    }

    /// The place of a goal's entry, which is made if there is none.
    #[inline(always)]
    pub(super) fn find(&mut self, tag: Tag, goal: &Parts) -> usize {
        let mask = self.table.len() - 1;
        let mut place = hash(tag, goal) & mask;
        while let Some(index) = (self.table[place] as usize).checked_sub(1) {
            if self.entries[index].tag == tag && self.entries[index].goal == *goal {
                return index;
            }
            place = (place + 1) & mask;
        }
        let (state, rule) = (State::Unknown, None);
        let entry =
            Entry { goal: *goal, tag, state, has_variables: false, start: 0, count: 0, rule };
        self.entries.push(entry);
        self.table[place] = self.entries.len() as u32;
        if 3 * self.entries.len() > self.table.len() {
            self.grow();
        }
        self.entries.len() - 1
    }

    #[cold]
    fn grow(&mut self) {
        self.table = vec![0; 4 * self.table.len()];
        let mask = self.table.len() - 1;
        for (number, entry) in (1..).zip(&self.entries) {
            let mut place = hash(entry.tag, &entry.goal) & mask;
            while self.table[place] != 0 {
                place = (place + 1) & mask;
            }
            self.table[place] = number;
        }
    }
}
