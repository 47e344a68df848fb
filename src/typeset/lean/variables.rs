//! Free variables, renaming and substitution, as the binders of a grammar decide them. Each function
//! recurses on parts only, so Lean needs no proof that it ends. `prelude.lean` says what each is for.

use super::groups::reachable;
use super::names;
use super::syntax::{Constructor, all_sorts, by_cases, joined, part_sorts};
use super::writer::Variable;
use crate::spec::grammar::{CC_CODE, CC_TERM, CODE, META, NAME};
use metagtlc_rules::{Grammar, Role, Sort};

/// Whether a term of a sort may hold one of the `wanted` sorts, at any depth.
fn holds(grammar: &Grammar, sort: Sort, wanted: &[Sort]) -> bool {
    reachable(&[sort], |sort| part_sorts(grammar, sort)).iter().any(|sort| wanted.contains(sort))
}

/// The list of the names in some terms.
pub(super) fn names_in(grammar: &Grammar, terms: &[Variable]) -> String {
    let named = terms.iter().filter(|term| holds(grammar, term.sort, &[NAME]));
    let lists =
        named.map(
            |term| {
                if term.sort == NAME { format!("[{}]", term.name) } else { call("names", term) }
            },
        );
    joined(lists, " ++ ", "[]")
}

/// `CcTerm.rename old new M`, where `function` is `rename old new`.
fn call(function: &str, term: &Variable) -> String {
    format!("{}.{function} {}", names::sort(term.sort), term.name)
}

/// One function, on each of several sorts.
struct Traversal<'g> {
    grammar: &'g Grammar,
    sorts: Vec<Sort>,
}

impl<'g> Traversal<'g> {
    /// Over the sorts that are part of MetaCC, and in which a variable may occur.
    fn of_variables(grammar: &'g Grammar) -> Self {
        let mut sorts = reachable(&[CC_TERM], |sort| part_sorts(grammar, sort));
        sorts.retain(|sort| holds(grammar, sort, &[META, CODE, CC_TERM, CC_CODE]));
        Traversal { grammar, sorts }
    }

    /// With no `result`, each function gives a term of its own sort.
    fn define(
        &self,
        heading: &str,
        result: Option<&str>,
        body: impl Fn(&Constructor) -> String,
    ) -> String {
        let functions = self.sorts.iter().map(|sort| {
            let name = names::sort(sort);
            let heading = format!("{name}.{heading} : {name} → {}", result.unwrap_or(&name));
            by_cases(self.grammar, &heading, sort, &body)
        });
        format!("mutual\n{}end\n", Vec::from_iter(functions).join("\n"))
    }

    /// The places of the parts that it goes into.
    fn entered(&self, case: &Constructor) -> Vec<usize> {
        (0..case.parts.len()).filter(|part| self.sorts.contains(&case.parts[*part].sort)).collect()
    }

    /// Each part under a function, but for those in which the form binds `name`.
    fn mapped(&self, case: &Constructor, function: &str, name: &str) -> Vec<String> {
        let mut parts = Vec::from_iter(case.parts.iter().map(|part| part.name.clone()));
        for place in self.entered(case) {
            let part = &case.parts[place];
            let hidden = Vec::from_iter(binders(case, place).map(|y| format!("{name} = {y}")));
            parts[place] = if hidden.is_empty() {
                format!("({})", call(function, part))
            } else {
                format!(
                    "(if {} then {} else {})",
                    hidden.join(" ∨ "),
                    part.name,
                    call(function, part)
                )
            };
        }
        parts
    }
}

/// The names that a form binds in one of its parts.
fn binders(case: &Constructor, place: usize) -> impl Iterator<Item = &str> {
    let own = case.form.binders.iter().filter(move |(_, scope)| *scope == place);
    own.map(|(binder, _)| &*case.parts[*binder].name)
}

/// The name, if the form is an occurrence of a variable.
fn occurrence(case: &Constructor) -> Option<&str> {
    matches!(case.form.role, Role::Variable { .. }).then(|| &*case.parts[0].name)
}

/// Whether `x` is free in a form by way of one of its parts.
fn is_free_in(case: &Constructor, place: usize) -> String {
    let unbound = String::from_iter(binders(case, place).map(|y| format!("x != {y} && ")));
    unbound + &call("hasFree x", &case.parts[place])
}

pub(super) fn names(grammar: &Grammar) -> String {
    let mut sorts = all_sorts(grammar);
    sorts.retain(|sort| holds(grammar, sort, &[NAME]));
    let traversal = Traversal { grammar, sorts };
    traversal.define("names", Some("List Name"), |case| names_in(grammar, &case.parts))
}

pub(super) fn has_free(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("hasFree (x : Name)", Some("Bool"), |case| {
        if let Some(y) = occurrence(case) {
            return format!("x == {y}");
        }
        let parts = traversal.entered(case).into_iter().map(|place| is_free_in(case, place));
        joined(parts, " || ", "false")
    })
}

pub(super) fn rename(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("rename (old new : Name)", None, |case| match occurrence(case) {
        Some(y) => case.applied([format!("(if {y} = old then new else {y})")]),
        None => case.applied(traversal.mapped(case, "rename old new", "old")),
    })
}

pub(super) fn apart(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("apart (x : Name) (V : CcTerm)", None, |case| {
        let inner = traversal.mapped(case, "apart x V", "x");
        let entered = traversal.entered(case);
        let mut scopes = case.form.binders.clone();
        scopes.retain(|(_, scope)| entered.contains(scope));
        if scopes.is_empty() {
            return case.applied(inner);
        }

        let mut text = String::new();
        for place in entered {
            text += &format!("let {} := {}\n    ", case.parts[place].name, inner[place]);
        }
        let mut reached = Vec::new();
        let mut parts = case.parts.clone();
        for (binder, scope) in scopes {
            let y = &case.parts[binder].name;
            reached.push(format!("({y}, {})", is_free_in(case, scope)));
            parts[binder].name = format!("(new {y})");
            parts[scope].name =
                format!("({})", call(&format!("rename {y} (new {y})"), &parts[scope]));
        }
        let used = names_in(grammar, &case.parts);
        text += &format!("let new := binderName V ({used}) [{}]\n    ", reached.join(", "));
        text + &case.applied(parts.into_iter().map(|part| part.name))
    })
}

pub(super) fn graft(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("graft (x : Name) (V : CcTerm)", None, |case| match occurrence(case) {
        Some(y) if case.sort == CC_TERM => format!("if {y} = x then V else {}", case.pattern()),
        _ => case.applied(traversal.mapped(case, "graft x V", "x")),
    })
}
