//! A form that is added to `T` alone is no meta type, unless the file uses it as one.

use super::syntax::Forms;
use crate::spec::grammar::{OBJECT, TYPE};
use metagtlc_rules::{Role, Sort, Statement, Term};

pub(super) fn confine<'s>(forms: &Forms, statements: impl Iterator<Item = &'s Statement>) {
    let mut meta_types = Vec::new();
    for statement in statements {
        // `S = List T` compares object types, and `k : T` asks whether a constant has one.
        let is_object = |part: &Term| part.variable().is_some() && part.sort.is_within(OBJECT);
        if statement.form.role == Role::Judgment || !statement.parts.iter().any(is_object) {
            gather(&statement.parts, &statement.form.signatures[0][1..], &mut meta_types);
        }
    }
    // A rule that takes any `T` for a meta type, as one for `run` does, takes every form.
    if meta_types.iter().any(|ty| ty.variable().is_some() && ty.sort == OBJECT) {
        return;
    }
    for (form, _) in forms.iter().filter(|(form, _)| form.sort() == OBJECT) {
        if meta_types.iter().all(|ty| ty.form() != Some(form)) {
            form.confine();
        }
    }
}

/// Each term that stands where a meta type is needed.
fn gather<'t>(terms: &'t [Term], places: &[Sort], found: &mut Vec<&'t Term>) {
    for (term, place) in terms.iter().zip(places) {
        if *place == TYPE || term.sort == TYPE {
            found.push(term);
        }
        if let Some(places) = term.form().and_then(|form| form.parts_at(term.sort)) {
            gather(&term.parts, places, found);
        }
    }
}
