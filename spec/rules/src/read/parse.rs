//! Every reading of a premise or a conclusion.
//!
//! A notation is overloaded, and only sorts tell its forms apart. So each run of tokens is read at
//! each sort that is asked of it, once. A reading costs a little for each of its parts, and much for
//! each pair of parentheses that the printer would have written and the line lacks.

use super::lex::Token;
use super::rule::Source;
use super::work::Work;
use crate::Grammar;
use crate::form::{ATOM, Literals, NOT, Piece, STATEMENT, Sort};
use crate::grammar::Production;
use crate::precedence::Fit;
use crate::stack::{NESTING, with_room};
use crate::tree::{Head, Span, Term};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

pub(super) const PART: u32 = 128;
const UNBRACKETED: u32 = 1000 * PART;
/// A binder's reach only decides between readings that are otherwise as good.
const REACHING: u32 = UNBRACKETED - 1;
/// Two readings are enough to refuse a line. A statement needs more, for its several sorts.
const MOST_TERMS: usize = 3;
const MOST_STATEMENTS: usize = 12;

#[derive(Clone)]
struct Reading {
    head: Head,
    sort: Sort,
    /// A part that the notation leaves out has only its sort.
    parts: Vec<Result<Rc<Reading>, Sort>>,
    negated: bool,
    tokens: Range<usize>,
    level: u8,
    cost: u32,
}

impl Reading {
    fn cost_of_part(&self, part: usize, wanted: u8, inner: &Reading) -> u32 {
        let (Head::Form(outer), Head::Form(form)) = (&self.head, &inner.head) else { return 0 };
        match outer.fit(part, wanted, form, inner.level) {
            Fit::Always => 0,
            Fit::Reaching => REACHING,
            Fit::InPrograms | Fit::Never => UNBRACKETED,
        }
    }
}

type Readings = Rc<[Rc<Reading>]>;

pub(super) struct Parser<'p> {
    grammar: &'p Grammar,
    work: &'p Work,
    /// Their places are in the whole file.
    tokens: &'p [Token],
    /// The productions whose every token is in the line.
    productions: Vec<&'p Production>,
    pub(super) brackets: Vec<[&'static str; 2]>,
    /// A token that may have any sort, to find out which is wanted in its place.
    pub(super) wildcard: Option<usize>,
    known: FxHashMap<(Sort, Range<usize>), Readings>,
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map_or((0, 0), |(first, last)| (first.at.start, last.at.end))
}

/// The digits of a token that is a number of the sort.
pub(super) fn number(token: &str, sort: Sort) -> Option<String> {
    let n: Option<i64> = match sort.literals {
        Literals::Integers => token.parse().ok(),
        Literals::NonZero => token.parse().ok().filter(|n| *n != 0),
        Literals::Naturals => token.strip_suffix('n')?.parse().ok().filter(|n| *n >= 0),
        Literals::None | Literals::Names => None,
    };
    n.filter(|n| *n != i64::MIN).map(|n| n.to_string())
}

impl<'p> Parser<'p> {
    pub(super) fn new(source: Source<'p>, tokens: &'p [Token]) -> Self {
        let Source { grammar, work, .. } = source;
        work.spend(grammar.productions.len() / 8);
        let is_here = |text| tokens.iter().any(|token| token.text == text);
        let productions =
            Vec::from_iter(grammar.productions.iter().filter(|p| p.tokens().all(is_here)));
        // A declared form may use one half of a pair on its own.
        let is_paired = |[open, close]: &[&str; 2]| {
            let count = |p: &Production, half| p.tokens().filter(|token| *token == half).count();
            productions.iter().all(|p| count(p, *open) == count(p, *close))
        };
        let brackets = [["(", ")"], ["[", "]"], ["⟨", "⟩"]].into_iter().filter(is_paired).collect();
        Parser {
            grammar,
            work,
            tokens,
            productions,
            brackets,
            wildcard: None,
            known: FxHashMap::default(),
        }
    }

    /// How a token changes the depth of brackets.
    pub(super) fn nesting(&self, token: &Token) -> i32 {
        let change = |[open, close]: &[&str; 2]| {
            i32::from(token.text == *open) - i32::from(token.text == *close)
        };
        self.brackets.iter().map(change).sum()
    }

    /// The readings of the whole line, each with its cost, cheapest first.
    pub(super) fn whole(mut self, sort: Sort) -> Vec<(u32, Term)> {
        with_room(NESTING, || {
            let readings = self.readings(sort, 0..self.tokens.len());
            readings.iter().map(|reading| (reading.cost, self.term(reading))).collect()
        })
    }

    fn term(&self, reading: &Reading) -> Term {
        let span = span_of(&self.tokens[reading.tokens.clone()]);
        let part = |part: &Result<Rc<Reading>, Sort>| match part {
            Ok(part) => self.term(part),
            Err(sort) => Term { head: Head::Anything, sort, parts: Vec::new(), span },
        };
        let parts = reading.parts.iter().map(part).collect();
        let term = Term { head: reading.head.clone(), sort: reading.sort, parts, span };
        if reading.negated { Term { span, ..Term::of(&NOT, vec![term]) } } else { term }
    }

    fn readings(&mut self, sort: Sort, range: Range<usize>) -> Readings {
        if let Some(known) = self.known.get(&(sort, range.clone())) {
            return Rc::clone(known);
        }
        // A form with no symbol of its own may lead back to this very question.
        self.known.insert((sort, range.clone()), Rc::new([]));
        self.work.spend(1 + self.productions.len() / 8);
        let mut found = Vec::new();
        let leaf = |(head, sort)| {
            let tokens = range.clone();
            Reading {
                head,
                sort,
                parts: Vec::new(),
                negated: false,
                tokens,
                level: ATOM,
                cost: PART,
            }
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
        for index in 0..self.productions.len() {
            let Production { form, level, pieces, sorts, negated, .. } = self.productions[index];
            let is_included =
                || sorts[0].is_within(sort) && form.parts_at(sort) == Some(&sorts[1..]);
            if sorts[0] == sort || is_included() {
                let parts = sorts[1..].iter().map(|sort| Err(*sort)).collect();
                let start = Reading {
                    parts,
                    level: *level,
                    negated: *negated,
                    ..leaf((Head::Form(form), sort))
                };
                self.fit(pieces, &sorts[1..], range.clone(), start, &mut found);
            }
        }
        found.sort_by_key(|reading| reading.cost);
        found.truncate(if sort == &STATEMENT { MOST_STATEMENTS } else { MOST_TERMS });
        let found: Rc<[_]> = found.into_iter().map(Rc::new).collect();
        self.known.insert((sort, range), Rc::clone(&found));
        found
    }

    fn leaf(&self, token: &Token, index: usize, sort: Sort) -> Option<(Head, Sort)> {
        let own = self.grammar.sorts_of(&token.text).into_iter().find(|own| own.is_within(sort));
        let has_letter = || self.grammar.letters.iter().any(|(_, sorts)| sorts.contains(&sort));
        match own.or((self.wildcard == Some(index) && has_letter()).then_some(sort)) {
            Some(own) => Some((Head::Variable(token.text.clone()), own)),
            None if token.text == "_" => (sort != &STATEMENT).then_some((Head::Anything, sort)),
            None => number(&token.text, sort).map(|digits| (Head::Number(digits), sort)),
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
        self.work.spend(1);
        match pieces {
            _ if pieces.len() > rest.len() || self.work.is_spent() => {}
            [] => found.extend(rest.is_empty().then_some(so_far)),
            [Piece::Text(text), later @ ..] if *text == tokens[rest.start].text => {
                self.fit(later, sorts, rest.start + 1..rest.end, so_far, found)
            }
            [Piece::Text(_), ..] => {}
            [Piece::Hole { part, level }, later @ ..] => {
                let mut depth = 0;
                let first_end = if later.is_empty() { rest.end } else { rest.start + 1 };
                for end in first_end..=rest.end - later.len() {
                    self.work.spend(1);
                    depth += if later.is_empty() { 0 } else { self.nesting(&tokens[end - 1]) };
                    let can_go_on = match later.first() {
                        Some(Piece::Text(text)) => *text == tokens[end].text,
                        _ => true,
                    };
                    if depth < 0 || found.len() > MOST_STATEMENTS * 100 {
                        break;
                    } else if depth > 0 || !can_go_on {
                        continue;
                    }
                    for inner in self.readings(sorts[*part], rest.start..end).iter() {
                        let mut longer = so_far.clone();
                        longer.cost += inner.cost + so_far.cost_of_part(*part, *level, inner);
                        longer.parts[*part] = Ok(Rc::clone(inner));
                        self.fit(later, sorts, end..rest.end, longer, found);
                    }
                }
            }
        }
    }
}
