//! The answers of goals whose inputs have no variable. They depend on the goal alone.

use super::budget::Halt;
use super::generate::Goal;
use super::language::Clause;
use super::store::{Parts, Tag, clear, hash};
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Unknown,
    /// It is being derived.
    Open,
    Known,
}

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) parts: Parts,
    /// Where the goals are that still wait on its variables.
    pub(super) waiting: Range<u32>,
}

pub(super) struct Entry<'l> {
    goal: Parts,
    tag: Tag,
    pub(super) state: State,
    /// Whether some answer has a variable.
    pub(super) has_variables: bool,
    /// Whether it may have other answers, for a reason that the memo keeps.
    pub(super) has_gap: bool,
    /// Where its answers are.
    pub(super) answers: Range<u32>,
    /// The rule of its derivation, if it has exactly one.
    pub(super) rule: Option<&'l Clause>,
}

#[derive(Default)]
pub(super) struct Memo<'l> {
    places: HashTable<u32>,
    pub(super) entries: Vec<Entry<'l>>,
    pub(super) answers: Vec<Answer>,
    pub(super) waiting: Vec<Goal>,
    /// By the place of an entry, why it may have other answers.
    pub(super) gaps: FxHashMap<usize, Halt>,
}

impl Memo<'_> {
    pub(super) fn clear(&mut self) {
        clear(&mut self.places);
        self.entries.clear();
        self.answers.clear();
        self.waiting.clear();
        self.gaps.clear();
    }

    pub(super) fn waiting_on(&self, answer: &Answer) -> &[Goal] {
        &self.waiting[answer.waiting.start as usize..answer.waiting.end as usize]
    }

    /// The place of a goal's entry, which is made if there is none.
    #[inline(always)]
    pub(super) fn find(&mut self, tag: Tag, goal: &Parts) -> usize {
        let entry = |place: &u32| &self.entries[*place as usize];
        let key = hash(tag, goal);
        if let Some(place) =
            self.places.find(key, |it| entry(it).tag == tag && entry(it).goal == *goal)
        {
            return *place as usize;
        }
        let place = self.entries.len();
        self.places.insert_unique(key, place as u32, |it| hash(entry(it).tag, &entry(it).goal));
        self.entries.push(Entry {
            goal: *goal,
            tag,
            state: State::Unknown,
            has_variables: false,
            has_gap: false,
            answers: 0..0,
            rule: None,
        });
        place
    }
}
