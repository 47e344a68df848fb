//! `variable`, `name`, `number` and `state`.

use super::items::{Atoms, Items, Keyword};
use super::syntax::{add_letters, extended_sort, new_sort, words};
use crate::definition::State;
use crate::spec::grammar::{CC_TERM, ENV, INTEGER};
use crate::text::diagnostic::{Result, error, quoted};
use crate::text::source::Span;
use metagtlc_rules::form::Literals;
use metagtlc_rules::operations::occurrence;
use metagtlc_rules::{Form, Grammar, Sort, SortInfo};

/// A declaration, and the sort of its letters.
pub(super) type Sorted<'i, 'a> = Vec<(&'i Atoms<'a>, Sort)>;

/// Gives the letters their sorts, so that forms can have them.
pub(super) fn letters<'i, 'a>(
    items: &'i Items<'a>,
    grammar: &mut Grammar,
) -> Result<'a, Sorted<'i, 'a>> {
    let mut all: Sorted = Vec::new();
    for atoms in &items.atoms {
        let earlier = all.iter().map(|(it, _)| it).find(|it| it.keyword == atoms.keyword);
        let sort = match (atoms.keyword, atoms.rest, earlier) {
            _ if atoms.letters.text().is_empty() => {
                return Err(error(atoms.line, "expected a metavariable after this word"));
            }
            (Keyword::Name | Keyword::Number, Some(rest), _) => {
                return Err(error(rest, "only a variable stands for terms of a sort"));
            }
            (Keyword::State, _, Some(earlier)) => {
                return Err(error(atoms.line, "a calculus has one state")
                    .mark(earlier.line, "it has this one already")
                    .help("give the keys, or the values, a sort with a form for each use"));
            }
            (Keyword::Number, ..) => {
                add_letters(atoms.letters, INTEGER, grammar)?;
                if earlier.is_none() {
                    grammar.sorts.retain(|sort| *sort != INTEGER);
                    grammar.add_sort(INTEGER);
                    grammar.add_arithmetic(INTEGER);
                }
                INTEGER
            }
            (Keyword::State, ..) => {
                grammar.spellings.push(("↦", "|->"));
                new_sort(atoms.letters, grammar, |info| SortInfo {
                    description: "a state",
                    ..info
                })?
            }
            (Keyword::Variable | Keyword::Name, ..) => {
                let is_variable = atoms.keyword == Keyword::Variable;
                let what = if is_variable { "a variable" } else { "a name" };
                new_sort(atoms.letters, grammar, |info| SortInfo {
                    description: format!("{what} of the kind of `{}`", info.letter).leak(),
                    literals: Literals::Names,
                    is_variable,
                    ..info
                })?
            }
        };
        all.push((atoms, sort));
    }
    Ok(all)
}

/// The form that makes each variable a term of the sort that it stands for.
pub(super) fn occurrences<'a>(
    all: &Sorted<'_, 'a>,
    grammar: &Grammar,
) -> Result<'a, Vec<(Form, Span<'a>)>> {
    let mut forms = Vec::new();
    for (atoms, kind) in all.iter().filter(|(_, kind)| kind.is_variable) {
        let Some(rest) = atoms.rest else { continue };
        let is_state =
            |sort| all.iter().any(|(it, own)| it.keyword == Keyword::State && *own == sort);
        let sort =
            extended_sort(rest, grammar).ok().filter(|sort| *sort != ENV && !is_state(*sort));
        let Some(sort) = sort.filter(|_| words(grammar, rest).len() == 1) else {
            return Err(error(
                rest,
                "expected the metavariable of a sort that a variable can stand for",
            )
            .help("write one of A, T, c, Mᵐ, Mᵒ, Mᶜ and Mᵒᶜ, or a letter of a sort of your own"));
        };
        forms.push((occurrence(kind, sort), words(grammar, atoms.letters)[0].1));
    }
    Ok(forms)
}

/// Adds what rules may say of each, once the grammar has all its forms.
pub(super) fn operations<'a>(
    all: &Sorted<'_, 'a>,
    grammar: &mut Grammar,
) -> Result<'a, Option<State>> {
    let declared = all.iter().find(|(atoms, _)| atoms.keyword == Keyword::State);
    let state = declared.map(|(atoms, sort)| state(atoms, sort, grammar)).transpose()?;
    for (_, sort) in all.iter().filter(|(_, sort)| sort.literals == Literals::Names) {
        grammar.add_kind(sort);
    }
    Ok(state)
}

fn state<'a>(atoms: &Atoms<'a>, sort: Sort, grammar: &mut Grammar) -> Result<'a, State> {
    let map = atoms.rest.map_or(Vec::new(), |rest| words(grammar, rest));
    let sort_of = |(letter, span): &(String, Span<'a>)| match grammar.sorts_of(letter)[..] {
        [] => Err(error(*span, format_args!("unknown metavariable {}", quoted(span.text())))),
        [own] if own == sort => Err(error(*span, "a state cannot hold states")),
        ref sorts => Ok(if sorts.contains(&CC_TERM) { CC_TERM } else { sorts[0] }),
    };
    match &map[..] {
        [key, (arrow, _), value] if arrow == "↦" && words(grammar, atoms.letters).len() == 1 => {
            let key = sort_of(key)?;
            let value = sort_of(value)?;
            Ok(State::declare(grammar, sort, key, value))
        }
        _ => Err(error(
            atoms.line,
            "expected `state μ : r ↦ e`, with one metavariable in each place",
        )),
    }
}
