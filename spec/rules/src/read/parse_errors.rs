//! Words for why a line has no reading.

use super::lex::Token;
use super::parse::{Parser, number, span_of};
use super::problem::{Problem, nearest, quoted};
use super::rule::Source;
use crate::form::{Piece, STATEMENT, Sort};
use crate::grammar::Production;
use crate::tree::Span;

/// The metavariables that are tried at another sort.
const MOST_SUSPECTS: usize = 40;
/// The letters of one sort that a note lists.
const MOST_LISTED: usize = 12;

pub(super) struct Unread<'u> {
    pub(super) source: Source<'u>,
    pub(super) line: Span,
    pub(super) tokens: &'u [Token],
    pub(super) sort: Sort,
}

/// A form with a letter of the right sort in each hole.
fn example(production: &Production) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Hole { part, .. } => production.sorts[part + 1].letter.into(),
    };
    production.template.iter().map(piece).collect()
}

fn undeclared(problem: Problem, symbol: &str) -> Problem {
    problem.help(format_args!(
        "declare it in a judgment, as in `judgment A {symbol} B`, or in a form, as in `A ::= … | {symbol}`"
    ))
}

impl Unread<'_> {
    pub(super) fn problem(&self) -> Problem {
        self.unknown_symbol()
            .or_else(|| self.unknown_word())
            .or_else(|| self.unbalanced())
            .or_else(|| self.wrong_sort())
            .unwrap_or_else(|| self.unknown_form())
    }

    fn at(&self, index: usize) -> Span {
        span_of(&self.tokens[index..=index])
    }

    fn written(&self, index: usize) -> String {
        quoted(&self.source.file[self.tokens[index].at.clone()])
    }

    /// The sorts that a token may have on its own.
    fn sorts(&self, token: &Token) -> Vec<Sort> {
        let alone = self
            .source
            .grammar
            .productions
            .iter()
            .filter(|p| p.pieces == [Piece::Text(token.text.clone())]);
        let as_number = self
            .source
            .grammar
            .sorts
            .iter()
            .copied()
            .filter(|sort| number(&token.text, sort).is_some());
        let mut sorts = self.source.grammar.sorts_of(&token.text);
        sorts.extend(alone.map(|production| production.sorts[0]).chain(as_number));
        sorts
    }

    fn judgments(&self) -> impl DoubleEndedIterator<Item = &Production> {
        self.source
            .grammar
            .productions
            .iter()
            .filter(|production| production.sorts[0] == &STATEMENT)
    }

    fn unknown_word(&self) -> Option<Problem> {
        let is_known = |token: &Token| {
            token.text == "_"
                || !self.sorts(token).is_empty()
                || self.source.grammar.is_reserved(&token.text)
        };
        let index = self.tokens.iter().position(|token| !is_known(token))?;
        let word = &self.tokens[index].text;
        // Any short word is near some other.
        let is_slip = |near: &&str| word.chars().count() > 3 || near.eq_ignore_ascii_case(word);
        let near = nearest(word, self.source.grammar.reserved()).filter(is_slip);
        let is_judgment = self.judgments().any(|p| p.tokens().any(|word| Some(word) == near));
        let is_letter = word.starts_with(char::is_alphabetic)
            && word.chars().filter(char::is_ascii_alphabetic).count() <= 1;
        let unknown =
            |what| Problem::new(self.at(index), format!("unknown {what} {}", self.written(index)));
        Some(match near {
            _ if is_letter && index > 0 && self.tokens[index - 1].text == "⊢" => {
                self.unknown_form()
            }
            _ if is_letter => unknown("metavariable")
                .note(self.letters())
                .help(format_args!("to declare a sort, write `{word} ::= FORM | FORM`"))
                .help("`variable`, `name`, `number` and `state` declare metavariables too"),
            Some(near) => unknown(if is_judgment { "judgment" } else { "word" })
                .help(format_args!("did you mean {}?", quoted(near))),
            None if word.starts_with(|c: char| c.is_ascii_digit()) => {
                unknown("number").note("a number in a rule fits 64 bits")
            }
            None if word.starts_with(char::is_alphabetic) => unknown("judgment or word")
                .help(format_args!("declare it with `constant {word} : TYPE` or `base {word}`"))
                .help(format_args!(
                    "or declare a form, as in `Mᵐ ::= … | {word} M`, or `judgment {word} M`"
                )),
            None if self.tokens.iter().any(|it| it.text == "⊢") || word.is_ascii() => {
                self.suggest_form(undeclared(unknown("judgment or symbol"), word))
            }
            None => undeclared(unknown("judgment or symbol"), word),
        })
    }

    /// Punctuation between spaces, such as `<:`, that only falls apart into symbols.
    fn unknown_symbol(&self) -> Option<Problem> {
        let text = &self.source.file[self.line.0..self.line.1];
        let is_unknown = |run: &&str| {
            let is_symbol = |c: char| c.is_ascii_punctuation() && !"()[]{},._'^\\*?!".contains(c);
            let tokens = super::lex::tokens(self.source.grammar, run);
            let is_half = || matches!(&*tokens[0].text, "⟨" | "⟩") && self.unbalanced().is_some();
            run.chars().all(is_symbol) && (tokens[0].at.len() < run.len() || is_half())
        };
        let run = text.split_whitespace().find(is_unknown)?;
        let start = run.as_ptr().addr() - self.source.file.as_ptr().addr();
        let unknown = format!("unknown judgment or symbol {}", quoted(run));
        Some(undeclared(Problem::new((start, start + run.len()), unknown), run))
    }

    fn letters(&self) -> String {
        let group = |group: &[(&str, Vec<Sort>)]| {
            let letters =
                Vec::from_iter(group.iter().take(MOST_LISTED).map(|(letter, _)| *letter)).join(" ");
            let sorts = &group[0].1;
            format!("{letters} {}", if sorts.len() > 2 { "a term" } else { sorts[0].description })
        };
        let groups = self.source.grammar.letters.chunk_by(|one, other| one.1 == other.1).map(group);
        format!("the letter gives the sort: {}", Vec::from_iter(groups).join(", "))
    }

    fn unbalanced(&self) -> Option<Problem> {
        let parser = Parser::new(self.source, self.tokens);
        let mut open = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let closes = |first: usize| {
                parser.brackets.iter().any(|b| *b == [&self.tokens[first].text, &token.text])
            };
            match parser.nesting(token) {
                1 => open.push(index),
                -1 if !open.pop().is_some_and(closes) => {
                    return Some(Problem::new(self.at(index), "this bracket closes nothing"));
                }
                _ => {}
            }
        }
        open.pop().map(|index| Problem::new(self.at(index), "this bracket is never closed"))
    }

    /// A metavariable that would give the line a reading if it had another sort.
    fn wrong_sort(&self) -> Option<Problem> {
        let is_word = |token: &Token| token.text.starts_with(char::is_alphanumeric);
        let leaves =
            self.tokens.iter().enumerate().filter(|(_, t)| is_word(t) && !self.sorts(t).is_empty());
        leaves.rev().take(MOST_SUSPECTS).find_map(|(index, token)| {
            let mut parser = Parser::new(self.source, self.tokens);
            parser.wildcard = Some(index);
            let (_, reading) = parser.whole(self.sort).into_iter().next()?;
            let wanted = reading.all().filter(|term| term.span == self.at(index)).last()?.sort;
            let own = self.sorts(token);
            let own = if own.len() > 2 { "a term" } else { own.first()?.description };
            let word = self.written(index);
            let needed = wanted.description;
            let message =
                format!("{word} has the wrong sort: it is {own}, and {needed} is needed here");
            Some(Problem::new(self.at(index), message).help(format_args!(
                "the letter of a metavariable gives its sort; write one such as `{}`",
                wanted.letter
            )))
        })
    }

    fn unknown_form(&self) -> Problem {
        if self.sort != &STATEMENT {
            return Problem::new(self.line, format_args!("expected {}", self.sort.description));
        }
        let unknown = "unknown judgment: none has this form, with parts of these sorts";
        self.suggest_form(Problem::new(self.line, unknown))
            .note("premises on one line need three spaces between them")
    }

    /// The judgment that is one slip away: it has a symbol like one of the line's, and lacks none.
    fn suggest_form(&self, problem: Problem) -> Problem {
        let parser = Parser::new(self.source, self.tokens);
        let mut outer = Vec::new();
        let mut depth = 0;
        for token in self.tokens {
            depth += parser.nesting(token);
            if depth == 0 && self.sorts(token).is_empty() {
                outer.push(&*token.text);
            }
        }
        let is_like = |word: &str, own: &str| {
            let is_symbol = !word.starts_with(char::is_alphabetic);
            let starts_alike = word.chars().next() == own.chars().next();
            (is_symbol && starts_alike) || (word, own) == ("⟶", "→")
        };
        let is_near = |production: &&Production| {
            let has = |word| outer.iter().any(|own| *own == word || is_like(word, own));
            // These are in so many judgments that they say nothing.
            let is_telling = |word| !["=", "≠", ":"].contains(&word);
            production.tokens().all(has) && production.tokens().any(is_telling)
        };
        let score = |production: &&Production| {
            production.tokens().map(|word| 1 + usize::from(outer.contains(&word))).sum::<usize>()
        };
        match self.judgments().rev().filter(is_near).max_by_key(score) {
            None if self.tokens.iter().any(|token| token.text == ":=") => {
                problem.note("`M[x := N]` substitutes only in the terms of MetaCC")
                    .note("after `variable X : T`, `…[X := T]` substitutes in each sort that can hold an `X`")
            }
            Some(best) => problem.help(format_args!("did you mean `{}`?", example(best))),
            None => problem.help("`metagtlc rules --grammar` shows every judgment"),
        }
    }
}
