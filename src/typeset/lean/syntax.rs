//! The sorts of a grammar as inductive types, and the functions that go by their forms.

use super::groups::groups;
use super::writer::{Variable, Writer};
use super::{Export, mutual, names};
use crate::notation::FORMS;
use crate::spec::grammar::*;
use metagtlc_rules::form::{ATOM, Literals};
use metagtlc_rules::tree::subscript;
use metagtlc_rules::{Form, Grammar, Head, Role, Rule, Sort, Term};
use std::sync::LazyLock;

/// Lean has no subsorts, so a base type is a type by a constructor.
static OF_BASE: LazyLock<Form> = LazyLock::new(|| {
    Form::new("ofBaseType", Role::Constructor, ATOM, "{0}", &[&[TYPE, BASE], &[OBJECT, BASE]])
});

/// A form at one sort, with a variable for each part.
pub(super) struct Constructor {
    pub(super) form: &'static Form,
    pub(super) sort: Sort,
    pub(super) parts: Vec<Variable>,
    name: String,
}

impl Constructor {
    fn new(grammar: &Grammar, form: &'static Form, sort: Sort) -> Constructor {
        let sorts = form.parts_at(sort).unwrap_or_default().iter().enumerate();
        let parts = sorts.map(|(index, sort)| Variable {
            name: names::metavariable(&part_name(index, sort)),
            sort,
        });
        Constructor { form, sort, parts: parts.collect(), name: names::form(grammar, form) }
    }

    /// The parts that Lean has. It lacks the name of a declared binder.
    fn kept<T>(&self, parts: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        let parts = parts.into_iter().enumerate();
        parts.filter(|(place, _)| !self.form.is_nameless_binder(*place)).map(|(_, part)| part)
    }

    pub(super) fn applied(&self, parts: impl IntoIterator<Item = String>) -> String {
        let parts = String::from_iter(self.kept(parts).map(|part| format!(" {part}")));
        format!(".{}{parts}", self.name)
    }

    pub(super) fn part_names(&self) -> Vec<String> {
        self.parts.iter().map(|part| part.name.clone()).collect()
    }

    pub(super) fn pattern(&self) -> String {
        self.applied(self.part_names())
    }
}

fn part_name(index: usize, sort: Sort) -> String {
    sort.letter.replace(['ᶜ', 'ᵒ'], "") + &subscript(&(index + 1).to_string())
}

fn named_parts(sorts: &[Sort]) -> Vec<Term> {
    sorts
        .iter()
        .enumerate()
        .map(|(index, sort)| Term::named(part_name(index, sort), sort))
        .collect()
}

/// The sorts that Lean does not have already.
pub(super) fn all_sorts(grammar: &Grammar) -> Vec<Sort> {
    let mut sorts = grammar.sorts.clone();
    sorts.retain(|sort| sort.literals == Literals::None && *sort != BOOLEAN);
    sorts.push(RESULT);
    sorts
}

fn forms(grammar: &Grammar, sort: Sort) -> Vec<&'static Form> {
    let mut forms = if [TYPE, OBJECT].contains(&sort) { vec![&*OF_BASE] } else { Vec::new() };
    for &form in &grammar.forms {
        let builds =
            matches!(form.role, Role::Constructor | Role::Variable { .. } | Role::Frame { .. });
        if builds && form.parts_at(sort).is_some() && (form.sort() != BASE || sort == BASE) {
            forms.push(form);
        }
    }
    forms
}

/// The sorts of the parts that a term of a sort may have.
pub(super) fn part_sorts(grammar: &Grammar, sort: Sort) -> Vec<Sort> {
    let forms = forms(grammar, sort).into_iter();
    forms.filter_map(|form| form.parts_at(sort)).flatten().copied().collect()
}

/// A `def` by cases on a sort.
pub(super) fn by_cases(
    grammar: &Grammar,
    heading: &str,
    sort: Sort,
    mut body: impl FnMut(&Constructor) -> String,
) -> String {
    let mut text = format!("def {heading}\n");
    for form in forms(grammar, sort) {
        let constructor = Constructor::new(grammar, form, sort);
        let body = body(&constructor);
        let gap = if body.contains('\n') { "\n    " } else { " " };
        text += &format!("  | {} =>{gap}{body}\n", constructor.pattern());
    }
    text
}

pub(super) fn sorts(grammar: &Grammar) -> String {
    let all = all_sorts(grammar);
    let needs =
        |sort| part_sorts(grammar, sort).into_iter().filter(|it| all.contains(it)).collect();
    let mut text = String::new();
    for kind in &grammar.kinds {
        text += &format!("\nabbrev {} := Nat\n", names::sort(kind.sort));
    }
    for group in groups(&all, needs) {
        text += &mutual(&Vec::from_iter(group.iter().map(|sort| inductive(grammar, sort))));
    }
    text
}

fn inductive(grammar: &Grammar, sort: Sort) -> String {
    let mut text = format!("inductive {} where\n", names::sort(sort));
    for form in forms(grammar, sort) {
        let case = Constructor::new(grammar, form, sort);
        let field = |part: &Variable| format!(" ({} : {})", part.name, names::sort(part.sort));
        text +=
            &format!("  | {}{}\n", case.name, String::from_iter(case.kept(&case.parts).map(field)));
    }
    text
}

/// `Ty.ofObjectTy`. A form that makes both sorts must take as a type what it takes as an object type.
///
/// An object type that is no meta type goes to code of itself. That is exact unless a constant's type has
/// the form, or a variable that is a meta type may stand for it.
pub(super) fn embedding(export: &Export) -> Result<String, String> {
    let typings = export.extension.map_or(&[][..], |extension| &extension.typings);
    let mut occurrences = export.grammar.kinds.iter().filter_map(|kind| kind.occurrence);
    let is_substituted = occurrences.any(|it| it.sort() == OBJECT && it.parts_at(TYPE).is_some());
    let term = |form: &'static Form| {
        let mut own = Term::of(form, named_parts(form.parts_at(OBJECT).unwrap_or_default()));
        // The scope is under its binder already.
        for (binder, _) in form.nameless_binders() {
            own.parts[binder].head = Head::Anything;
        }
        let is_in_a_typing = typings.iter().flat_map(Rule::terms).any(|it| it.form() == Some(form));
        if form.parts_at(TYPE).is_none() && !is_in_a_typing && !is_substituted {
            Term::of(FORMS.code, vec![own])
        } else {
            own
        }
    };
    if let Some(form) = forms(export.grammar, OBJECT).into_iter().find(|it| !term(it).fits(TYPE)) {
        let cause = match form.parts_at(TYPE) {
            Some(_) => "an object type is a type, but as a type it has other parts",
            None => "it may be put for a meta type, but no rule takes it for one",
        };
        return Err(format!("the form `{}` cannot be exported to Lean: {cause}", form.title()));
    }
    let body = |case: &Constructor| Writer::new(export).term(&term(case.form), TYPE);
    Ok(by_cases(export.grammar, "Ty.ofObjectTy : ObjectTy → Ty", OBJECT, body))
}

pub(super) fn plugging(export: &Export) -> String {
    let plug = |name: &str, frames: Sort, sort: Sort| {
        let heading =
            format!("{name} (F : {}) (M : {1}) : {1} :=\n  match F with", frames.name, sort.name);
        by_cases(export.grammar, &heading, frames, |frame| {
            let frame = Term::of(frame.form, named_parts(&frame.form.signatures[0][1..]));
            let whole = Term::plugged(&frame, &Term::named("M", sort));
            whole.map_or("M".into(), |whole| Writer::new(export).term(&whole, sort))
        })
    };
    format!("{}\n{}", plug("plug", FRAME, CC_TERM), plug("plug_code", CODE_FRAME, CC_CODE))
}

/// Code is free of splices if its parts are, and none of those is a metaterm.
pub(super) fn splice_free(grammar: &Grammar) -> String {
    by_cases(grammar, "splice_free : CcCode → Prop", CC_CODE, |case| {
        if case.parts.iter().any(|part| part.sort == CC_TERM) {
            return "False".into();
        }
        let code = case.parts.iter().filter(|part| part.sort == CC_CODE);
        joined(code.map(|part| format!("splice_free {}", part.name)), " ∧ ", "True")
    })
}

/// Operands with an operator between them, or its unit if there are none.
pub(super) fn joined(operands: impl Iterator<Item = String>, operator: &str, unit: &str) -> String {
    let operands = Vec::from_iter(operands);
    if operands.is_empty() { unit.into() } else { operands.join(operator) }
}
