//! The set of answers of a relation.

use super::{Arena, Show};

const MOST_ANSWERS: usize = 16;

/// All the distinct answers of a judgment, as an iterator. One answer costs no allocation.
///
/// A calculus with an ambiguous rule can have exponentially many, so only the first 16 are kept.
/// [`Cx::dropped_answers`](super::Cx::dropped_answers) says whether there were more.
#[derive(Clone, Copy, Debug)]
pub struct Answers<'a, T> {
    first: Option<T>,
    rest: Option<&'a Answers<'a, T>>,
}

impl<'a, T: Copy + PartialEq> Answers<'a, T> {
    pub(crate) const NONE: Self = Answers { first: None, rest: None };

    pub(crate) fn one(answer: T) -> Self {
        Answers { first: Some(answer), rest: None }
    }

    /// Whether there is an answer.
    pub fn holds(&self) -> bool {
        self.first.is_some()
    }

    /// Whether there are two or more answers.
    pub fn is_ambiguous(&self) -> bool {
        self.rest.is_some()
    }

    /// Any one answer.
    pub fn first(&self) -> Option<T> {
        self.first
    }

    /// The answer, if there is exactly one.
    pub fn unique(&self) -> Option<T> {
        self.first.filter(|_| self.rest.is_none())
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, arena: &'a Arena, answer: T)
    where
        T: Show<'a>,
    {
        *self = if self.holds() { self.and(arena, answer) } else { Self::one(answer) };
    }

    #[cold]
    fn and(self, arena: &'a Arena, answer: T) -> Self
    where
        T: Show<'a>,
    {
        let is_it = |known: T| match known.node().zip(answer.node()) {
            Some((m, n)) => m.equals(n) && known == answer,
            None => known == answer,
        };
        if self.into_iter().any(is_it) {
            arena.overlapped.set(arena.overlapped.get() || answer.node().is_some());
            return self;
        } else if self.count() == MOST_ANSWERS {
            arena.dropped_answer.set(true);
            arena.dropped_type.set(arena.dropped_type.get() || answer.node().is_none());
            return self;
        }
        Answers { first: Some(answer), rest: Some(arena.alloc(self)) }
    }
}

impl<T: Copy + PartialEq> Iterator for Answers<'_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        let answer = self.first?;
        *self = self.rest.map_or(Self::NONE, |rest| *rest);
        Some(answer)
    }
}
