//! Words for why a line has no reading.

use super::lex::{self, Token};
use super::parse::{GRAMMAR, Parser, Piece, nesting, span_of};
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Diagnostic, error, quoted};
use crate::source::Span;
use crate::typeset::forms::{self, Form, Sort};

pub(super) struct Misread<'m, 'a> {
    pub(super) line: Span<'a>,
    pub(super) tokens: &'m [Token],
    pub(super) vocabulary: &'m Vocabulary,
    pub(super) sort: Sort,
}

fn words(pieces: &[Piece]) -> impl Iterator<Item = &str> {
    pieces
        .iter()
        .filter_map(|piece| if let Piece::Token(text) = piece { Some(&**text) } else { None })
}

/// The tokens that the notation gives a meaning.
pub(super) fn reserved() -> impl Iterator<Item = &'static str> {
    GRAMMAR.iter().flat_map(|(_, pieces)| words(pieces))
}

/// A form with a letter of the right sort in each hole.
fn example(form: &Form) -> String {
    let piece = |piece| match piece {
        forms::Piece::Text(text) => text,
        forms::Piece::Hole { part, .. } => form.sorts[0][part + 1].described().1,
    };
    forms::pieces(form.template).map(piece).collect()
}

impl<'a> Misread<'_, 'a> {
    pub(super) fn diagnostic(&self) -> Diagnostic<'a> {
        self.unknown_word()
            .or_else(|| self.unbalanced())
            .or_else(|| self.wrong_sort())
            .unwrap_or_else(|| self.unknown_form())
    }

    fn at(&self, index: usize) -> Span<'a> {
        span_of(self.line, &self.tokens[index..=index])
    }

    fn is_leaf(&self, token: &Token) -> bool {
        token.text == "_"
            || !lex::sorts(&token.text).is_empty()
            || !self.vocabulary.sorts(&token.text).is_empty()
    }

    fn unknown_word(&self) -> Option<Diagnostic<'a>> {
        let is_known =
            |token: &Token| self.is_leaf(token) || reserved().any(|word| word == token.text);
        let index = self.tokens.iter().position(|token| !is_known(token))?;
        let (word, span) = (&self.tokens[index].text, self.at(index));
        let declared = self.vocabulary.words.iter().map(|(word, _)| &**word);
        let near = crate::text::nearest(word, reserved().map(|word| word as &str).chain(declared));
        let is_judgment = |(form, pieces): &(&Form, Vec<Piece>)| {
            form.sorts[0][0] == Sort::Statement && words(pieces).any(|word| Some(word) == near)
        };
        let is_letter = word.starts_with(char::is_alphabetic)
            && word.chars().filter(char::is_ascii_alphabetic).count() <= 1;
        let unknown = |what| error(span, format_args!("unknown {what} {}", quoted(span.text())));
        Some(match near {
            _ if is_letter && index > 0 && self.tokens[index - 1].text == "⊢" => self.unknown_form(),
            _ if is_letter => unknown("metavariable").note(
                "the letter gives the sort: A B C D G H a ι are types, S T object types, L M N V W terms, \
                 c d i coercions, x y z variables, k constants, ℓ labels, Γ contexts and F frames",
            ),
            Some(near) => unknown(if GRAMMAR.iter().any(is_judgment) { "judgment" } else { "word" })
                .help(format_args!("did you mean {}?", quoted(near))),
            None if word.starts_with(|c: char| c.is_ascii_digit()) => unknown("number").note("a number in a rule fits 64 bits"),
            None if word.starts_with(char::is_alphabetic) => unknown("judgment or word")
                .help(format_args!("declare it with `constant {word} : TYPE` or `base {word}`"))
                .note("a rule file cannot add a judgment or a form of syntax"),
            None => self.suggest_form(unknown("judgment or symbol")),
        })
    }

    fn unbalanced(&self) -> Option<Diagnostic<'a>> {
        let mut open = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let closes = |first: usize| {
                ["()", "[]", "⟨⟩"].contains(&&*format!("{}{}", self.tokens[first].text, token.text))
            };
            match nesting(token) {
                1 => open.push(index),
                -1 if !open.pop().is_some_and(closes) => {
                    return Some(error(self.at(index), "this bracket closes nothing"));
                }
                _ => {}
            }
        }
        open.pop().map(|index| error(self.at(index), "this bracket is never closed"))
    }

    /// A metavariable that would give the line a reading if it had another sort.
    fn wrong_sort(&self) -> Option<Diagnostic<'a>> {
        let leaves = self.tokens.iter().enumerate().filter(|(_, token)| self.is_leaf(token));
        leaves.rev().take(40).find_map(|(index, token)| {
            let mut parser = Parser::new(self.line, self.tokens, self.vocabulary);
            parser.joker = Some(index);
            let (_, reading) = parser.whole(self.sort).into_iter().next()?;
            let span = self.at(index);
            let wanted =
                reading.all().into_iter().rfind(|term| term.span.bytes() == span.bytes())?.sort;
            let own = [&lex::sorts(&token.text), self.vocabulary.sorts(&token.text)].concat();
            let own = if own.len() == 4 { "a term" } else { own.first()?.described().0 };
            let (needed, letter) = wanted.described();
            let message = format!(
                "{} has the wrong sort: it is {own}, and {needed} is needed here",
                quoted(span.text())
            );
            Some(error(span, message).help(format_args!(
                "the letter of a metavariable gives its sort; write one such as `{letter}`"
            )))
        })
    }

    fn unknown_form(&self) -> Diagnostic<'a> {
        match self.sort {
            Sort::Statement => self
                .suggest_form(error(
                    self.line,
                    "unknown judgment: none has this form, with parts of these sorts",
                ))
                .note("premises on one line need three spaces between them"),
            sort => error(self.line, format_args!("expected {}", sort.described().0)),
        }
    }

    /// The judgment that shares the most symbols with the line.
    fn suggest_form(&self, diagnostic: Diagnostic<'a>) -> Diagnostic<'a> {
        let score = |pieces: &[Piece]| {
            let near = |word: &str, token: &Token| {
                let is_symbol = !word.starts_with(char::is_alphabetic);
                is_symbol
                    && word.chars().next() == token.text.chars().next()
                    && !self.is_leaf(token)
            };
            let points = |word| match self.tokens {
                tokens if tokens.iter().any(|token| token.text == word) => 3,
                tokens if tokens.iter().any(|token| near(word, token)) => 2,
                tokens if word == "⟶" && tokens.iter().any(|token| token.text == "→") => 1,
                _ => -2,
            };
            words(pieces).map(points).sum::<i32>()
        };
        let judgments = GRAMMAR.iter().filter(|(form, _)| form.sorts[0][0] == Sort::Statement);
        match judgments
            .rev()
            .max_by_key(|(_, pieces)| score(pieces))
            .filter(|(_, pieces)| score(pieces) > 0)
        {
            Some((form, _)) => diagnostic.help(format_args!("did you mean `{}`?", example(form))),
            None => diagnostic.help("`metagtlc rules` shows every judgment"),
        }
    }
}
