//! Free variables, renaming and substitution, as the binders of a grammar decide them. Each function
//! recurses on parts only, so Lean needs no proof that it ends. `prelude.lean` says what each is for.

use super::groups::reachable;
use super::syntax::{Constructor, all_sorts, by_cases, joined, part_sorts};
use super::writer::Variable;
use super::{kinds, names};
use crate::spec::grammar::{CC_CODE, CC_TERM, CODE, META, NAME};
use metagtlc_rules::{Form, Grammar, Role, Sort};

/// Whether a term of a sort may hold one of the `wanted` sorts, at any depth.
pub(super) fn holds(grammar: &Grammar, sort: Sort, wanted: &[Sort]) -> bool {
    reachable(&[sort], |sort| part_sorts(grammar, sort)).iter().any(|sort| wanted.contains(sort))
}

/// Whether one of the paper's variables may occur in a term of a sort.
fn may_be_open(grammar: &Grammar, sort: Sort) -> bool {
    holds(grammar, sort, &[META, CODE, CC_TERM, CC_CODE])
}

/// The list of the names of a kind in a term, if it may have any.
pub(super) fn names_in(grammar: &Grammar, kind: Sort, term: &Variable) -> Option<String> {
    if term.sort == kind {
        return Some(format!("[{}]", term.name));
    }
    holds(grammar, term.sort, &[kind]).then(|| call(&names::at_kind("names", kind), term))
}

/// The same for a part of a form. A declared binder has no name, and hides its variable.
fn names_in_part(
    grammar: &Grammar,
    kind: Sort,
    case: &Constructor,
    place: usize,
) -> Option<String> {
    let list = names_in(grammar, kind, &case.parts[place])?;
    match kinds::depth(case, place, kind) {
        _ if case.form.is_nameless_binder(place) => None,
        0 => Some(list),
        depth => Some(kinds::repeated("outside", depth, format!("({list})"))),
    }
}

fn names_in_form(grammar: &Grammar, kind: Sort, case: &Constructor) -> String {
    let lists = (0..case.parts.len()).filter_map(|place| names_in_part(grammar, kind, case, place));
    joined(lists, " ++ ", "[]")
}

/// `CcTerm.rename old new M`, where `function` is `rename old new`.
pub(super) fn call(function: &str, term: &Variable) -> String {
    format!("{}.{function} {}", names::sort(term.sort), term.name)
}

/// One function, on each of several sorts.
pub(super) struct Traversal<'g> {
    grammar: &'g Grammar,
    sorts: Vec<Sort>,
}

impl<'g> Traversal<'g> {
    pub(super) fn holding(grammar: &'g Grammar, kind: Sort) -> Self {
        let mut sorts = all_sorts(grammar);
        sorts.retain(|sort| holds(grammar, sort, &[kind]));
        Traversal { grammar, sorts }
    }

    /// Over the sorts in which one of the paper's variables may occur, and which a substitution may meet.
    fn of_variables(grammar: &'g Grammar) -> Self {
        let mut roots = vec![CC_TERM];
        for declared in Substitution::declared(grammar).filter(Substitution::may_capture) {
            roots.extend(declared.traversal.sorts);
        }
        let mut sorts = reachable(&roots, |sort| part_sorts(grammar, sort));
        sorts.retain(|sort| may_be_open(grammar, sort));
        Traversal { grammar, sorts }
    }

    /// With no `result`, each function gives a term of its own sort.
    pub(super) fn define(
        &self,
        heading: &str,
        result: Option<&str>,
        body: impl Fn(&Constructor) -> String,
    ) -> String {
        let mut functions = Vec::new();
        for &sort in &self.sorts {
            let name = names::sort(sort);
            let heading = format!("{name}.{heading} : {name} → {}", result.unwrap_or(&name));
            let mut function = by_cases(self.grammar, &heading, sort, &body);
            // Lean gives up guessing if other arguments change too, as they do under a declared binder.
            let leads_back = |part: &Sort| holds(self.grammar, part, &[sort]);
            if !self.grammar.kinds.is_empty()
                && part_sorts(self.grammar, sort).iter().any(leads_back)
            {
                function += "termination_by structural term => term\n";
            }
            functions.push(function);
        }
        if functions.is_empty() {
            String::new()
        } else {
            format!("mutual\n{}end\n\n", functions.join("\n"))
        }
    }

    /// The places of the parts that it goes into.
    fn entered(&self, case: &Constructor) -> Vec<usize> {
        (0..case.parts.len()).filter(|part| self.sorts.contains(&case.parts[*part].sort)).collect()
    }
}

/// The names of the paper's variables that a form binds in one of its parts.
fn binders(case: &Constructor, place: usize) -> impl Iterator<Item = &str> {
    let own = case.form.binders.iter().filter(move |(_, scope)| *scope == place);
    own.map(|(binder, _)| &case.parts[*binder]).filter(|it| it.sort == NAME).map(|it| &*it.name)
}

/// A part under a function, unless the form binds `name` in it.
fn unless_hidden(case: &Constructor, place: usize, function: &str, name: &str) -> String {
    let part = &case.parts[place];
    let hidden = Vec::from_iter(binders(case, place).map(|y| format!("{name} = {y}")));
    if hidden.is_empty() {
        return format!("({})", call(function, part));
    }
    format!("(if {} then {} else {})", hidden.join(" ∨ "), part.name, call(function, part))
}

/// The name, if the form is an occurrence of a variable of a kind.
fn occurrence(case: &Constructor, kind: Sort) -> Option<&str> {
    let is_variable = matches!(case.form.role, Role::Variable { .. });
    (is_variable && case.parts[0].sort == kind).then(|| &*case.parts[0].name)
}

/// Whether `x` is free in a form by way of one of its parts.
fn is_free_in(case: &Constructor, place: usize) -> String {
    let unbound = String::from_iter(binders(case, place).map(|y| format!("x != {y} && ")));
    unbound + &call("hasFree x", &case.parts[place])
}

pub(super) fn names(grammar: &Grammar, kind: Sort) -> String {
    let result = format!("List {}", names::sort(kind));
    let body = |case: &Constructor| names_in_form(grammar, kind, case);
    Traversal::holding(grammar, kind).define(&names::at_kind("names", kind), Some(&result), body)
}

pub(super) fn has_free(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("hasFree (x : Name)", Some("Bool"), |case| {
        if let Some(y) = occurrence(case, NAME) {
            return format!("x == {y}");
        }
        let parts = traversal.entered(case).into_iter().map(|place| is_free_in(case, place));
        joined(parts, " || ", "false")
    })
}

pub(super) fn rename(grammar: &Grammar) -> String {
    let traversal = Traversal::of_variables(grammar);
    traversal.define("rename (old new : Name)", None, |case| {
        if let Some(y) = occurrence(case, NAME) {
            return case.applied([format!("(if {y} = old then new else {y})")]);
        }
        let mut parts = case.part_names();
        for place in traversal.entered(case) {
            parts[place] = unless_hidden(case, place, "rename old new", "old");
        }
        case.applied(parts)
    })
}

/// The functions that put a value `V` for a variable `x` of one kind.
pub(super) struct Substitution<'g> {
    traversal: Traversal<'g>,
    kind: Sort,
    /// The sort of `V`. It is the kind itself if that stands for nothing.
    value: Sort,
}

impl<'g> Substitution<'g> {
    pub(super) fn of_paper(grammar: &'g Grammar) -> Self {
        Substitution { traversal: Traversal::of_variables(grammar), kind: NAME, value: CC_TERM }
    }

    pub(super) fn new(grammar: &'g Grammar, kind: Sort, value: Sort) -> Self {
        Substitution { traversal: Traversal::holding(grammar, kind), kind, value }
    }

    pub(super) fn declared(grammar: &'g Grammar) -> impl Iterator<Item = Self> {
        let variables = grammar.kinds.iter().filter(|kind| kind.sort.is_variable);
        variables.map(|it| Self::new(grammar, it.sort, it.occurrence.map_or(it.sort, Form::sort)))
    }

    /// Only a binder with a name can.
    fn may_capture(&self) -> bool {
        may_be_open(self.traversal.grammar, self.value)
    }

    pub(super) fn functions(&self) -> String {
        if self.may_capture() { self.apart() + &self.graft() } else { self.graft() }
    }

    /// `term[name := value]`
    pub(super) fn applied(&self, mut term: Variable, name: &str, value: &str) -> String {
        let function = |stem| format!("{} {name} {value}", names::at_kind(stem, self.kind));
        if self.may_capture() {
            term.name = format!("({})", call(&function("apart"), &term));
        }
        format!("({})", call(&function("graft"), &term))
    }

    fn define(&self, stem: &str, body: impl Fn(&Constructor) -> String) -> String {
        let function = names::at_kind(stem, self.kind);
        let [kind, value] = [self.kind, self.value].map(names::sort);
        self.traversal.define(&format!("{function} (x : {kind}) (V : {value})"), None, body)
    }

    /// Each part under one of the functions. Under a declared binder, `x` and `V` have other indices.
    fn parts(&self, case: &Constructor, stem: &str) -> Vec<String> {
        let mut parts = case.part_names();
        for place in self.traversal.entered(case) {
            let mut value = Variable { name: "V".into(), sort: self.value };
            for binder in case.form.binders_of(place) {
                let kind = case.form.kind_of(binder);
                value.name = kinds::renamed(self.traversal.grammar, kind, "(· + 1)", &value);
            }
            let name = match kinds::depth(case, place, self.kind) {
                0 => "x".into(),
                depth => format!("(x + {depth})"),
            };
            let function = format!("{} {name} {}", names::at_kind(stem, self.kind), value.name);
            parts[place] = match self.kind == NAME {
                true => unless_hidden(case, place, &function, "x"),
                false => format!("({})", call(&function, &case.parts[place])),
            };
        }
        parts
    }

    /// Whether `V` goes into a part.
    fn reaches(&self, case: &Constructor, place: usize) -> String {
        if self.kind == NAME {
            return is_free_in(case, place);
        }
        let names = names_in_part(self.traversal.grammar, self.kind, case, place);
        names.map_or("false".into(), |names| format!("({names}).contains x"))
    }

    fn apart(&self) -> String {
        let grammar = self.traversal.grammar;
        self.define("apart", |case| {
            let inner = self.parts(case, "apart");
            let mut scopes = case.form.binders.clone();
            scopes.retain(|(binder, scope)| {
                case.parts[*binder].sort == NAME && may_be_open(grammar, case.parts[*scope].sort)
            });
            if scopes.is_empty() {
                return case.applied(inner);
            }

            let mut text = String::new();
            for place in self.traversal.entered(case) {
                text += &format!("let {} := {}\n    ", case.parts[place].name, inner[place]);
            }
            let mut reached = Vec::new();
            let mut parts = case.parts.clone();
            for (binder, scope) in scopes {
                let y = &case.parts[binder].name;
                reached.push(format!("({y}, {})", self.reaches(case, scope)));
                parts[binder].name = format!("(new {y})");
                parts[scope].name =
                    format!("({})", call(&format!("rename {y} (new {y})"), &parts[scope]));
            }
            let used = names_in_form(grammar, NAME, case);
            let reached = reached.join(", ");
            text +=
                &format!("let new := binderName V.hasFree ({used} ++ V.names) [{reached}]\n    ");
            text + &case.applied(parts.into_iter().map(|part| part.name))
        })
    }

    fn graft(&self) -> String {
        self.define("graft", |case| match occurrence(case, self.kind) {
            Some(y) if case.sort == self.value => {
                format!("if {y} = x then V else {}", case.pattern())
            }
            Some(y) if self.value.is_within(case.sort) => {
                format!("if {y} = x then .of{} V else {}", self.value.name, case.pattern())
            }
            _ => {
                let mut parts = self.parts(case, "graft");
                for (part, own) in parts.iter_mut().zip(&case.parts) {
                    if own.sort == self.kind && self.value == self.kind {
                        *part = format!("(if {part} = x then V else {part})");
                    }
                }
                case.applied(parts)
            }
        })
    }
}
