//! The one reading of the lines of a rule, in which each metavariable has one sort.

use super::lex;
use super::parse::{PART, Parser};
use super::parse_errors::Unread;
use super::problem::{Problem, Result, quoted};
use super::work::Work;
use crate::Grammar;
use crate::form::{EQUAL, Form, NOT, Role, STATEMENT, Sort};
use crate::tree::{Head, Span, Statement, Term};
use rustc_hash::FxHashMap;

const MOST_TOKENS: usize = 120;
/// The readings of a rule's first lines that are carried on to the next.
const MOST_READINGS: usize = 64;

/// A premise or a conclusion that is still to be read.
pub struct Line<'l> {
    pub span: Span,
    /// What a reading costs beside its parts, or `None` if it is a last resort.
    pub preference: &'l dyn Fn(&Statement) -> Option<u32>,
}

/// A text, and what reads it.
#[derive(Clone, Copy)]
pub struct Source<'s> {
    pub grammar: &'s Grammar,
    pub file: &'s str,
    pub work: &'s Work,
}

impl Source<'_> {
    /// At least one reading of a line, each with its cost.
    fn readings(self, line: Span, sort: Sort) -> Result<Vec<(u32, Term)>> {
        let mut tokens = lex::tokens(self.grammar, &self.file[line.0..line.1]);
        if tokens.len() > MOST_TOKENS {
            return Err(Problem::new(
                line,
                format!("this has more than the limit of {MOST_TOKENS} symbols"),
            ));
        }
        tokens
            .iter_mut()
            .for_each(|token| token.at = line.0 + token.at.start..line.0 + token.at.end);
        self.work.start_line();
        let readings = Parser::new(self, &tokens).whole(sort);
        self.work.check(line)?;
        if readings.is_empty() {
            Err(Unread { source: self, line, tokens: &tokens, sort }.problem())
        } else {
            Ok(readings)
        }
    }

    /// The term of a sort that some bytes of a file hold.
    pub fn term(self, line: Span, sort: Sort) -> Result<Term> {
        let mut all = self.readings(line, sort)?;
        match &all[..] {
            [(least, one), (cost, other), ..] if least == cost => {
                Err(two_readings(line, one, other))
            }
            _ => Ok(all.remove(0).1),
        }
    }

    pub fn is_statement(self, line: Span) -> bool {
        let tokens = lex::tokens(self.grammar, &self.file[line.0..line.1]);
        self.work.start_line();
        tokens.len() <= MOST_TOKENS && !Parser::new(self, &tokens).whole(&STATEMENT).is_empty()
    }

    /// What the declaration of a form can also be read as.
    pub fn rival(self, line: Span, form: &'static Form) -> Option<Term> {
        let all = self.readings(line, form.sort()).ok()?;
        let own =
            all.iter().find(|(_, term)| term.form() == Some(form)).map_or(u32::MAX, |it| it.0);
        let is_rival = |(cost, term): &(u32, Term)| term.form() != Some(form) && *cost <= own;
        all.into_iter().find(is_rival).map(|(_, term)| term)
    }

    /// The statements of one rule.
    pub fn statements(self, lines: &[Line]) -> Result<Vec<Statement>> {
        let mut all = Vec::new();
        // Premises are written first, so their errors come first.
        for Line { span, preference } in lines.iter().cycle().skip(1).take(lines.len()) {
            let read = self.readings(*span, &STATEMENT)?;
            let mut read =
                Vec::from_iter(read.into_iter().map(|(cost, term)| (cost, statement(term))));
            if read.iter().any(|(_, statement)| preference(statement).is_some()) {
                read.retain_mut(|(cost, statement)| {
                    preference(statement).map(|more| *cost += more * PART).is_some()
                });
            }
            all.push(read);
        }
        all.rotate_right(1);

        let mut rules: Vec<(u32, Vec<&Statement>)> = vec![(0, Vec::new())];
        for readings in &all {
            let longer = rules.iter().flat_map(|(so_far, lines)| {
                readings
                    .iter()
                    .map(move |(cost, next)| (so_far + cost, [&lines[..], &[next]].concat()))
            });
            let (mut sorted, clashing): (Vec<_>, Vec<_>) =
                longer.partition(|(_, lines)| clash(lines).is_none());
            if let Some(clash) =
                clashing.first().filter(|_| sorted.is_empty()).and_then(|(_, lines)| clash(lines))
            {
                return Err(two_sorts(self.file, clash));
            }
            let terms: usize = rules[0].1.iter().map(|line| line.terms().count()).sum();
            self.work.spend(terms * (sorted.len() + clashing.len()));
            sorted.sort_by_key(|(cost, _)| *cost);
            sorted.truncate(MOST_READINGS);
            rules = sorted;
        }
        let (least, best) = &rules[0];
        let rivals = rules[1..].iter().take_while(|(cost, _)| cost == least);
        let mut rivals = rivals.flat_map(|(_, lines)| best.iter().zip(lines));
        match rivals.find(|(one, other)| one.to_string() != other.to_string()) {
            Some((one, other)) => Err(two_readings(one.span, one, other)),
            None => Ok(best.iter().copied().cloned().collect()),
        }
    }
}

/// `call = X` and `M = F[N]` are the judgments that they stand for.
pub(crate) fn statement(term: Term) -> Statement {
    let Term { head, mut parts, span, .. } = term;
    let Head::Form(mut form) = head else { unreachable!("no leaf is a statement") };
    if *form == *NOT {
        let denied = statement(parts.remove(0));
        return Statement { negated: !denied.negated, span, ..denied };
    }
    let side =
        |test: fn(&Role) -> bool| parts.iter().position(|part| part.role().is_some_and(test));
    let call = side(|role| matches!(role, Role::Call(_)));
    let plug = parts.iter().rposition(|part| matches!(part.role(), Some(Role::Plug(_))));
    if let Some(side) = call.or(plug).filter(|_| *form == *EQUAL) {
        let mut inner = parts.remove(side);
        match inner.role() {
            Some(Role::Call(judgment)) => (form, parts) = (judgment, [inner.parts, parts].concat()),
            Some(Role::Plug(judgment)) => (form, _) = (judgment, parts.append(&mut inner.parts)),
            _ => {}
        }
    }
    Statement { form, parts, negated: false, span }
}

fn two_readings(span: Span, one: impl std::fmt::Display, other: impl std::fmt::Display) -> Problem {
    Problem::new(span, "this has two readings")
        .note(format_args!("it could be {}", quoted(one)))
        .note(format_args!("it could be {}", quoted(other)))
        .help("add parentheses to say which is meant")
}

/// Two uses of one metavariable at different sorts.
fn clash<'t>(lines: &[&'t Statement]) -> Option<[&'t Term; 2]> {
    let mut firsts = FxHashMap::default();
    lines.iter().flat_map(|line| line.terms()).find_map(|later| {
        let first = *firsts.entry(later.variable()?).or_insert(later);
        (first.sort != later.sort).then_some([first, later])
    })
}

fn two_sorts(file: &str, [first, later]: [&Term; 2]) -> Problem {
    let name = quoted(&file[later.span.0..later.span.1]);
    let here = |term: &Term| (term.span, format!("here it is {}", term.sort.description));
    let problem = Problem::new(
        later.span,
        format!("{name} has the wrong sort: it stands for two kinds of thing"),
    );
    Problem { marks: vec![here(later), here(first)], ..problem }
        .help("give one of them another name")
}
