//! The paper's syntax and judgments, as a rule file would declare them.

use super::ascii;
use crate::spec::grammar::*;
use metagtlc_rules::form::STATEMENT;
use metagtlc_rules::{Form, Head, Role, Sort, Term};
use std::sync::LazyLock;

/// The metavariables for the parts of a sort, in a form of another.
fn letters(sort: Sort, within: Sort) -> Vec<&'static str> {
    let all = [
        (TYPE, "A B C"),
        (OBJECT, "S T"),
        (COERCION, "c d"),
        (NAME, "x y"),
        (CONSTANT, "k k′ k″"),
        (META, "Mᵐ Nᵐ"),
        (CODE, "Mᵒ Nᵒ"),
        (CC_TERM, "Mᶜ Nᶜ Lᶜ"),
        (CC_CODE, "Mᵒᶜ Nᵒᶜ"),
    ];
    match all.iter().find(|(own, _)| *own == sort) {
        Some((_, marked)) if marked.starts_with('M') && sort == within => vec!["M", "N", "L"],
        Some((_, letters)) => letters.split(' ').collect(),
        None => vec![sort.letter],
    }
}

/// A form with a metavariable for each part.
fn pattern(form: &'static Form, sort: Sort) -> Term {
    let sorts = form.parts_at(sort).unwrap_or_default();
    let part = |(n, own): (usize, &Sort)| {
        let letters = letters(own, sort);
        let before = sorts[..n].iter().filter(|it| *it == own).count();
        Term::named(
            letters[before % letters.len()].to_owned() + &"′".repeat(before / letters.len()),
            own,
        )
    };
    Term::new(Head::Form(form), sort, sorts.iter().enumerate().map(part).collect())
}

fn production(letter: &str, sort: Sort) -> String {
    let is_own = |form: &&&Form| {
        matches!(form.role, Role::Constructor | Role::Variable { .. })
            && form.signatures.iter().any(|it| it[0] == sort)
    };
    let included = GRAMMAR.sorts.iter().filter(|it| {
        it.within.is_some() && sort.within != Some(OBJECT) && **it == BASE && BASE.is_within(sort)
    });
    let mut forms = Vec::from_iter(included.map(|it| it.letter.to_owned()));
    let mut last = Vec::new();
    for form in GRAMMAR.forms.iter().filter(is_own) {
        let term = pattern(form, sort);
        let bind = |(x, scope): &(usize, usize)| {
            format!("    bind {} in {}", term.parts[*x], term.parts[*scope])
        };
        let text = format!("{term}{}", String::from_iter(form.binders.iter().map(bind)));
        if form.binders.is_empty() { forms.push(text) } else { last.push(text) }
    }
    format!("{letter} ::= {}", [forms, last].concat().join(" | "))
}

/// A judgment with a metavariable for each part.
pub(crate) fn judgment_pattern(form: &'static Form) -> String {
    pattern(form, &STATEMENT).to_string()
}

fn judgment(form: &'static Form) -> String {
    let term = pattern(form, &STATEMENT);
    let outputs =
        Vec::from_iter(form.outputs.iter().map(|n| term.parts[*n].to_string())).join(", ");
    format!("judgment {term}{}{outputs}", if outputs.is_empty() { "" } else { "    gives " })
}

pub(crate) static LINES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let sorts = [
        ("ι", BASE),
        ("S, T", OBJECT),
        ("A, B, C, D, G, H", TYPE),
        ("Mᵐ", META),
        ("Mᵒ", CODE),
        ("c, d", COERCION),
        ("Mᶜ", CC_TERM),
        ("Mᵒᶜ", CC_CODE),
    ];
    let is_written = |form: &&&Form| {
        form.role == Role::Judgment && !["result_type", "under_binder"].contains(&form.name)
    };
    let judgments = GRAMMAR.forms.iter().filter(is_written).map(|form| judgment(form));
    sorts.into_iter().map(|(letter, sort)| production(letter, sort)).chain(judgments).collect()
});

pub(crate) fn is_of_the_papers_grammar(line: &str) -> bool {
    static IN_ASCII: LazyLock<Vec<String>> =
        LazyLock::new(|| LINES.iter().map(|line| ascii::statement(line)).collect());
    let words = || line.split_whitespace();
    LINES.iter().chain(&*IN_ASCII).any(|own| own.split_whitespace().eq(words()))
}
