//! The one reading of a whole rule, in which each metavariable has one sort.

use super::goal::Goal;
use super::items::Written;
use super::lex;
use super::misread::Misread;
use super::parse::{MOST_TOKENS, Parser};
use super::term::Term;
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Diagnostic, Result, error, quoted};
use crate::source::Span;
use crate::typeset::forms::Sort;

/// The readings of a rule's first lines that are carried on to the next.
const MOST_READINGS: usize = 64;

type Readings<'a> = Vec<(u32, Term<'a>)>;

/// At least one reading of a line, each with its cost.
pub(super) fn line<'a>(
    line: Span<'a>,
    sort: Sort,
    vocabulary: &Vocabulary,
) -> Result<'a, Readings<'a>> {
    let tokens = &lex::tokens(line.text());
    if tokens.len() > MOST_TOKENS {
        return Err(error(
            line,
            format_args!("this has more than the limit of {MOST_TOKENS} symbols"),
        ));
    }
    let readings = Parser::new(line, tokens, vocabulary).whole(sort);
    if readings.is_empty() {
        Err(Misread { line, tokens, vocabulary, sort }.diagnostic())
    } else {
        Ok(readings)
    }
}

/// The conclusion, and then the premises. Of two judgments that look alike, `usual` is taken.
pub(super) fn rule<'a>(
    written: &Written<'a>,
    usual: &str,
    vocabulary: &Vocabulary,
) -> Result<'a, Vec<Term<'a>>> {
    let premises =
        written.premises.iter().map(|premise| line(*premise, Sort::Statement, vocabulary));
    let premises = premises.collect::<Result<Vec<_>>>()?;
    let mut conclusions = line(written.conclusion, Sort::Statement, vocabulary)?;
    if conclusions.iter().any(|(_, term)| Goal::of(term).judgment().is_some()) {
        conclusions.retain(|(_, term)| Goal::of(term).judgment().is_some());
    }
    conclusions
        .iter_mut()
        .for_each(|(cost, term)| *cost += u32::from(Goal::of(term).name != usual));

    let mut rules: Vec<(u32, Vec<&Term>)> = vec![(0, Vec::new())];
    for readings in [&conclusions].into_iter().chain(&premises) {
        let longer = rules.iter().flat_map(|(so_far, lines)| {
            readings.iter().map(move |(cost, term)| (so_far + cost, [&lines[..], &[term]].concat()))
        });
        let (mut sorted, clashing): (Vec<_>, Vec<_>) =
            longer.partition(|(_, lines)| clash(lines).is_none());
        if let Some(clash) =
            clashing.first().filter(|_| sorted.is_empty()).and_then(|(_, lines)| clash(lines))
        {
            return Err(two_sorts(clash));
        }
        sorted.sort_by_key(|(cost, _)| *cost);
        sorted.truncate(MOST_READINGS);
        rules = sorted;
    }
    let (least, best) = &rules[0];
    let rivals = rules[1..]
        .iter()
        .take_while(|(cost, _)| cost == least)
        .flat_map(|(_, lines)| best.iter().zip(lines));
    match rivals.into_iter().find(|(one, other)| one.printed() != other.printed()) {
        Some((one, other)) => Err(error(one.span, "this has two readings")
            .note(format_args!("it could be {}", quoted(one.printed())))
            .note(format_args!("it could be {}", quoted(other.printed())))
            .help("add parentheses to say which is meant")),
        None => Ok(best.iter().copied().cloned().collect()),
    }
}

/// Two uses of one metavariable at different sorts.
fn clash<'t, 'a>(lines: &[&'t Term<'a>]) -> Option<[&'t Term<'a>; 2]> {
    let sort = |term: &Term| if term.sort == Sort::Object { Sort::Type } else { term.sort };
    let uses: Vec<_> =
        lines.iter().flat_map(|line| line.all()).filter(|term| term.variable().is_some()).collect();
    uses.iter().find_map(|later| {
        let first = uses.iter().find(|first| first.head == later.head)?;
        (sort(first) != sort(later)).then_some([*first, *later])
    })
}

fn two_sorts<'a>([first, later]: [&Term<'a>; 2]) -> Diagnostic<'a> {
    Diagnostic::new(format_args!(
        "{} has the wrong sort: it stands for two kinds of thing",
        quoted(later.span.text())
    ))
    .mark(later.span, format_args!("here it is {}", later.sort.described().0))
    .mark(first.span, format_args!("here it is {}", first.sort.described().0))
    .help("give one of them another name")
}
