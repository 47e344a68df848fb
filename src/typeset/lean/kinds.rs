//! The variables and names that a file declares, as de Bruijn indices. `kinds.lean` says how.

use super::names;
use super::syntax::Constructor;
use super::variables::{self, Traversal, call, holds};
use super::writer::Variable;
use metagtlc_rules::{Grammar, Sort, Statement, Term};

/// How many variables of a kind a form binds in one of its parts.
pub(super) fn depth(case: &Constructor, place: usize, kind: Sort) -> usize {
    case.form.binders_of(place).filter(|binder| case.form.kind_of(*binder) == kind).count()
}

/// `function (function text)`, so many times.
pub(super) fn repeated(function: &str, times: usize, text: String) -> String {
    (0..times).fold(text, |inner, _| format!("({function} {inner})"))
}

/// A term with each free variable of a kind renamed.
pub(super) fn renamed(grammar: &Grammar, kind: Sort, renaming: &str, term: &Variable) -> String {
    if term.sort == kind {
        format!("({renaming} {})", term.name)
    } else if holds(grammar, term.sort, &[kind]) {
        format!("({})", call(&format!("{} {renaming}", names::at_kind("map", kind)), term))
    } else {
        term.name.clone()
    }
}

pub(super) fn functions(grammar: &Grammar) -> String {
    let mut text = String::new();
    for kind in grammar.kinds.iter().map(|kind| kind.sort) {
        text += &variables::names(grammar, kind);
        if !kind.is_variable {
            continue;
        }
        let heading = format!("{} (f : Nat → Nat)", names::at_kind("map", kind));
        text += &Traversal::holding(grammar, kind).define(&heading, None, |case| {
            case.applied(case.parts.iter().enumerate().map(|(place, part)| {
                let renaming = repeated("under", depth(case, place, kind), "f".into());
                renamed(grammar, kind, &renaming, part)
            }))
        });
    }
    text
}

/// The names of the declared binders in some terms.
pub(super) fn binders(terms: &[Term]) -> Vec<&Term> {
    let mut names = Vec::new();
    for term in terms.iter().flat_map(Term::all) {
        for (binder, _) in term.form().into_iter().flat_map(|form| form.nameless_binders()) {
            let name = &term.parts[binder];
            if name.variable().is_some() && !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}

/// The metavariables of a term that are neither a binder called `name` nor under one.
pub(super) fn outside<'t>(name: &Term, term: &'t Term) -> Vec<&'t Term> {
    let Some(form) = term.form() else { return vec![term] };
    let mut hidden = Vec::new();
    for (binder, scope) in form.nameless_binders().filter(|(it, _)| term.parts[*it] == *name) {
        hidden.extend([binder, scope]);
    }
    let shown = (0..term.parts.len()).filter(|place| !hidden.contains(place));
    shown.flat_map(|place| outside(name, &term.parts[place])).collect()
}

/// A binder that is `_` needs a name if there is a metavariable under it.
pub(super) fn name_binders<'s>(statements: impl Iterator<Item = &'s mut Statement>) {
    let mut count = 0;
    for statement in statements {
        statement.rewrite(&mut |term| {
            let Some(form) = term.form() else { return };
            for (binder, scope) in form.nameless_binders() {
                let is_needed = term.parts[scope].all().any(|it| it.variable().is_some());
                if is_needed && term.parts[binder].variable().is_none() {
                    count += 1;
                    term.parts[binder] = Term::named(format!("bound{count}"), form.kind_of(binder));
                }
            }
        });
    }
}
