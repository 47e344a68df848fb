//! The search behind an answer: its derivation, or the premise at which it failed.

use super::Syntax;
use crate::notation::{FORMS, is_term};
use crate::text::excerpt;
use metagtlc_rules::form::template;
use metagtlc_rules::{Form, Piece, Rule, Statement};
use std::fmt;
use std::rc::Rc;

/// What can be explained.
#[derive(Clone, Copy)]
pub(crate) enum Question<T> {
    /// Figure 4 for a program, and Figure 6 for a MetaCC term.
    Type {
        env: T,
        term: T,
    },
    Compile {
        env: T,
        program: T,
    },
    HasType {
        env: T,
        term: T,
        ty: T,
    },
    Step {
        term: T,
    },
    IsValue {
        term: T,
    },
}

impl<T> Question<T> {
    pub(crate) fn subject(self) -> T {
        match self {
            Question::Compile { program, .. } => program,
            Question::Type { term, .. } | Question::HasType { term, .. } => term,
            Question::Step { term } | Question::IsValue { term } => term,
        }
    }
}

/// One goal, and every rule whose conclusion matched it.
pub(crate) struct Derivation<'a, T> {
    pub(super) notation: Notation,
    /// The inputs, and then the first answer if there was one.
    pub(crate) parts: Vec<Option<T>>,
    pub(crate) holds: bool,
    /// Whether it is a side condition, which no rule derives.
    pub(crate) is_condition: bool,
    pub(crate) attempts: Vec<Attempt<'a, T>>,
}

pub(super) enum Notation {
    /// With `{0}` for the first part.
    Printed(&'static str),
    Pieces(Vec<Piece>),
}

/// A piece of a goal as it is written.
pub(crate) enum Fragment<T> {
    Text(String),
    Part(T),
}

pub(crate) struct Attempt<'a, T> {
    pub(crate) rule: &'a Rule,
    pub(crate) fired: bool,
    /// How many premises were reached: unless the rule fired, the last of them failed.
    pub(crate) reached: usize,
    /// The goals of those that are worth showing.
    pub(crate) premises: Vec<Rc<Derivation<'a, T>>>,
}

impl<'a, T> Attempt<'a, T> {
    pub(crate) fn last_premise(&self) -> Option<&'a Statement> {
        self.rule.premises.get(self.reached.saturating_sub(1))
    }
}

impl<'a, T: Syntax<'a>> Derivation<'a, T> {
    /// A missing answer is `?`.
    pub(crate) fn fragments(&self) -> impl Iterator<Item = Fragment<T>> {
        let pieces = match &self.notation {
            Notation::Printed(text) => template(text),
            Notation::Pieces(pieces) => pieces.clone(),
        };
        pieces.into_iter().map(|piece| match piece {
            Piece::Text(text) => Fragment::Text(text),
            Piece::Hole { part, .. } if let Some(Some(part)) = self.parts.get(part) => {
                Fragment::Part(*part)
            }
            Piece::Hole { .. } => Fragment::Text("?".into()),
        })
    }

    /// The goal in words, with each part as `show` has it.
    pub(crate) fn fill(&self, show: impl Fn(T) -> String) -> String {
        let fragments = Vec::from_iter(self.fragments());
        let is_gap = |three: &[Fragment<T>]| matches!(three, [Fragment::Part(_), Fragment::Text(gap), Fragment::Part(_), ..] if gap == " ");
        let mut text = String::new();
        for (place, fragment) in fragments.iter().enumerate() {
            match fragment {
                Fragment::Text(words) => text += words,
                Fragment::Part(part) => {
                    // Only a space parts it from the next, as in `coerce A B ℓ`.
                    let touches = is_gap(&fragments[place..])
                        || (place > 1 && is_gap(&fragments[place - 2..]));
                    let shown = show(*part);
                    text +=
                        &if touches && shown.contains(' ') { format!("({shown})") } else { shown };
                }
            }
        }
        text
    }

    pub(crate) fn fired(&self) -> impl Iterator<Item = &Attempt<'a, T>> {
        self.attempts.iter().filter(|attempt| attempt.fired)
    }

    /// The rule that got furthest. Of two that stop at one premise, it is the one that found a rule
    /// for that premise, and then the first.
    pub(crate) fn nearest(&self) -> Option<&Attempt<'a, T>> {
        let goes_deeper = |last: &Rc<Self>| last.holds || !last.attempts.is_empty();
        let progress = |attempt: &&Attempt<'a, T>| {
            (attempt.reached, attempt.premises.last().is_some_and(goes_deeper))
        };
        self.attempts.iter().rev().max_by_key(progress)
    }

    /// The parts of each goal of a judgment that the derivation rests on, outermost first.
    pub(crate) fn uses(&self, judgment: &Form) -> Vec<&[Option<T>]> {
        let mut uses = Vec::new();
        let mut waiting = vec![self];
        while let Some(goal) = waiting.pop() {
            let Some(attempt) = goal.fired().next() else { continue };
            let is_use = attempt.rule.conclusion.is(judgment.name);
            if is_use {
                uses.push(&goal.parts[..]);
            }
            // What a function asks of itself is no use of it.
            if !is_use || judgment != FORMS.coerce {
                waiting.extend(attempt.premises.iter().rev().map(Rc::as_ref));
            }
        }
        uses
    }

    fn has_a_term(&self) -> bool {
        self.parts.iter().flatten().any(|part| is_term(part.sort()))
    }

    /// Of a goal that fails: the innermost premise at which it does, with its rule.
    pub(crate) fn why_not(&self) -> String {
        let short = |goal: &Self| excerpt(goal, 300);
        let Some(mut attempt) = self.nearest() else {
            let what = if self.is_condition { "this fails" } else { "no rule concludes" };
            return format!("{what}: {}", short(self));
        };
        let mut goal = self;
        let mut context = String::new();
        while let Some(inner) = attempt.premises.last().filter(|inner| !inner.holds)
            && let Some(nearest) = inner.nearest()
        {
            // A goal such as `Int ∼ Bool` does not say where in the term it arose.
            if inner.has_a_term() {
                context.clear();
            } else if goal.has_a_term() {
                context = format!("\n  for rule      {} on {}", attempt.rule.name, short(goal));
            }
            goal = inner;
            attempt = nearest;
        }
        let premise = attempt.last_premise().map_or(String::new(), ToString::to_string);
        let instance = match attempt.premises.last() {
            Some(last) if last.holds => format!("\n  after         {}", short(last)),
            Some(last) => format!("\n  where it is   {}, which is false", short(last)),
            None => String::new(),
        };
        format!(
            "rule {} fails on {}\n  at premise    {premise}{instance}{context}",
            attempt.rule.name,
            short(goal)
        )
    }
}

impl<'a, T: Syntax<'a>> fmt::Display for Derivation<'a, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fill(|part| part.abridged(2000)))
    }
}
