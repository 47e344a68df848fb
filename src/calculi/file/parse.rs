//! Every reading of a premise or a conclusion, by the table of notation.
//!
//! The notation is overloaded, and only sorts tell its forms apart. So each run of tokens is read
//! at each sort that is asked of it, once. A reading costs a little for each of its parts, and much
//! for each pair of parentheses that `metagtlc rules` would have printed and the line lacks.

use super::lex::{self, Token};
use super::term::{Head, Term};
use super::vocabulary::Vocabulary;
use crate::source::Span;
use crate::typeset::forms::{self, ATOM, FORMS, Form, Sort};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

pub(super) const MOST_TOKENS: usize = 120;
const UNBRACKETED: u32 = 1000;

pub(super) enum Piece {
    Token(String),
    Hole { part: usize, level: u8 },
}

/// Each form, with its template in tokens.
pub(super) static GRAMMAR: LazyLock<Vec<(&Form, Vec<Piece>)>> = LazyLock::new(|| {
    let pieces = |piece| match piece {
        forms::Piece::Text(text) => {
            lex::tokens(text).into_iter().map(|token| Piece::Token(token.text)).collect()
        }
        forms::Piece::Hole { part, level } => vec![Piece::Hole { part, level }],
    };
    FORMS
        .iter()
        .map(|form| (form, forms::pieces(form.template).flat_map(pieces).collect()))
        .collect()
});

#[derive(Clone)]
struct Reading {
    head: Head,
    sort: Sort,
    parts: Vec<Option<Rc<Reading>>>,
    tokens: Range<usize>,
    level: u8,
    cost: u32,
}

type Readings = Rc<[Rc<Reading>]>;

pub(super) struct Parser<'p, 'a> {
    line: Span<'a>,
    tokens: &'p [Token],
    vocabulary: &'p Vocabulary,
    /// A token that may have any sort, to find out which is wanted in its place.
    pub(super) joker: Option<usize>,
    known: FxHashMap<(Sort, Range<usize>), Readings>,
}

/// How a token changes the depth of brackets.
pub(super) fn nesting(token: &Token) -> i32 {
    match &*token.text {
        "(" | "[" | "⟨" => 1,
        ")" | "]" | "⟩" => -1,
        _ => 0,
    }
}

pub(super) fn span_of<'a>(line: Span<'a>, tokens: &[Token]) -> Span<'a> {
    let start = line.bytes().start;
    let ends = tokens.first().zip(tokens.last());
    ends.map_or(line, |(first, last)| {
        Span::new(line.file, start + first.at.start..start + last.at.end)
    })
}

impl<'p, 'a> Parser<'p, 'a> {
    pub(super) fn new(line: Span<'a>, tokens: &'p [Token], vocabulary: &'p Vocabulary) -> Self {
        Parser { line, tokens, vocabulary, joker: None, known: FxHashMap::default() }
    }

    /// The readings of the whole line, each with its cost, cheapest first.
    pub(super) fn whole(mut self, sort: Sort) -> Vec<(u32, Term<'a>)> {
        let readings = self.readings(sort, 0..self.tokens.len());
        readings.iter().map(|reading| (reading.cost, self.term(reading))).collect()
    }

    fn term(&self, reading: &Reading) -> Term<'a> {
        let span = span_of(self.line, &self.tokens[reading.tokens.clone()]);
        let sort = if reading.sort == Sort::Statement { Sort::Hint } else { Sort::Label };
        let left_out = || Term { head: Head::Anything, sort, parts: Vec::new(), span };
        let parts = reading
            .parts
            .iter()
            .map(|part| part.as_ref().map_or_else(left_out, |part| self.term(part)));
        Term { head: reading.head.clone(), sort: reading.sort, parts: parts.collect(), span }
    }

    fn readings(&mut self, sort: Sort, range: Range<usize>) -> Readings {
        if let Some(known) = self.known.get(&(sort, range.clone())) {
            return Rc::clone(known);
        }
        let mut found = Vec::new();
        let leaf = |head| Reading {
            head,
            sort,
            parts: Vec::new(),
            tokens: range.clone(),
            level: ATOM,
            cost: 1,
        };
        match &self.tokens[range.clone()] {
            [token] => found.extend(self.leaf(token, range.start, sort).map(leaf)),
            [open, _, .., close] if open.text == "(" && close.text == ")" => {
                let inner = self.readings(sort, range.start + 1..range.end - 1);
                found.extend(
                    inner.iter().map(|inner| Reading { level: ATOM, ..Reading::clone(inner) }),
                );
            }
            _ => {}
        }
        for (form, pieces) in GRAMMAR.iter() {
            for sorts in form.sorts.iter().filter(|sorts| sorts[0] == sort) {
                let parts = vec![None; sorts.len() - 1];
                let start = Reading { parts, level: form.level, ..leaf(Head::Form(form.head)) };
                self.fit(pieces, &sorts[1..], range.clone(), start, &mut found);
            }
        }
        // Two readings are enough to refuse a line. A statement needs more, for its several sorts.
        found.sort_by_key(|reading| reading.cost);
        found.truncate(if sort == Sort::Statement { 12 } else { 3 });
        let found: Rc<[_]> = found.into_iter().map(Rc::new).collect();
        self.known.insert((sort, range), Rc::clone(&found));
        found
    }

    fn leaf(&self, token: &Token, index: usize, sort: Sort) -> Option<Head> {
        let is_joker =
            self.joker == Some(index) && !matches!(sort, Sort::Statement | Sort::Binding);
        match &token.text {
            text if text == "_" && sort != Sort::Statement => Some(Head::Anything),
            text if self.vocabulary.sorts(text).contains(&sort) => {
                Some(Head::Literal(text.clone()))
            }
            text if is_joker || lex::sorts(text).contains(&sort) => {
                Some(Head::Variable(text.clone()))
            }
            _ => None,
        }
    }

    /// Each way in which the rest of a template fits the rest of the tokens.
    fn fit(
        &mut self,
        pieces: &[Piece],
        sorts: &[Sort],
        rest: Range<usize>,
        so_far: Reading,
        found: &mut Vec<Reading>,
    ) {
        let tokens = self.tokens;
        match pieces {
            _ if pieces.len() > rest.len() => {}
            [] => found.extend(rest.is_empty().then_some(so_far)),
            [Piece::Token(text), later @ ..] if *text == tokens[rest.start].text => {
                self.fit(later, sorts, rest.start + 1..rest.end, so_far, found)
            }
            [Piece::Token(_), ..] => {}
            [Piece::Hole { part, level }, later @ ..] => {
                let mut depth = 0;
                for end in rest.start + 1..=rest.end - later.len() {
                    depth += nesting(&tokens[end - 1]);
                    let can_go_on = match later.first() {
                        Some(Piece::Token(text)) => *text == tokens[end].text,
                        Some(Piece::Hole { .. }) => true,
                        None => end == rest.end,
                    };
                    if depth < 0 {
                        break;
                    } else if depth > 0 || !can_go_on {
                        continue;
                    }
                    for inner in self.readings(sorts[*part], rest.start..end).iter() {
                        let mut longer = so_far.clone();
                        longer.cost +=
                            inner.cost + if inner.level < *level { UNBRACKETED } else { 0 };
                        longer.parts[*part] = Some(Rc::clone(inner));
                        self.fit(later, sorts, end..rest.end, longer, found);
                    }
                }
            }
        }
    }
}
