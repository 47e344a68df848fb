//! What is wrong with a text, and where.

use crate::tree::Span;
use std::fmt::Display;

#[derive(Debug)]
pub struct Problem {
    pub message: String,
    /// The first is the place of the problem.
    pub marks: Vec<(Span, String)>,
    /// Each with whether it says what to do.
    pub notes: Vec<(bool, String)>,
}

pub type Result<T> = std::result::Result<T, Problem>;

/// A name or a term inside a message.
pub fn quoted(shown: impl Display) -> String {
    let text = shown.to_string();
    let end = text.char_indices().nth(200).map(|(at, _)| at);
    end.map_or_else(|| format!("`{text}`"), |end| format!("`{}…`", &text[..end]))
}

impl Problem {
    pub fn new(span: Span, message: impl Display) -> Problem {
        Problem {
            message: message.to_string(),
            marks: vec![(span, String::new())],
            notes: Vec::new(),
        }
    }

    #[must_use]
    pub fn note(mut self, text: impl Display) -> Problem {
        self.notes.push((false, text.to_string()));
        self
    }

    #[must_use]
    pub fn help(mut self, text: impl Display) -> Problem {
        self.notes.push((true, text.to_string()));
        self
    }
}

/// The candidate that `word` is likeliest to be a slip for.
pub fn nearest<'c>(word: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let near = candidates.filter(|candidate| candidate.len().max(word.len()) < 200);
    let scored = near.map(|known| (strsim::osa_distance(&word, &known.to_lowercase()), known));
    let (distance, best) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance < length && distance <= length.div_ceil(3)).then_some(best)
}
