//! The answers of goals whose inputs have no variable. They depend on the goal alone.

use super::budget::Halt;
use super::language::Clause;
use super::store::{Parts, Tag, clear, hash};
use hashbrown::HashTable;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Unknown,
    /// It is being derived.
    Open,
    Known,
}

pub(super) type Answer = Parts;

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
    pub(super) last_gap: Option<Halt>,
}

impl Memo<'_> {
    pub(super) fn clear(&mut self) {
        clear(&mut self.places);
        self.entries.clear();
        self.answers.clear();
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
