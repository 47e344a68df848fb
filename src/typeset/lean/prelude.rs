//! What the relations rest on: the syntax, and the functions that the rules call.

use super::variables::Substitution;
use super::writer::Writer;
use super::{Export, kinds, names, syntax, variables};
use crate::spec::grammar::{BASE, ENV, NAME, TYPE};
use crate::spec::{BaseType, Constant, LEAN_FUNCTIONS, LEAN_PRELUDE, Type};
use crate::wire::added_bases;
use metagtlc_rules::{Grammar, Origin, Term};
use std::collections::BTreeSet;

/// A comment in a Lean source, and the text that takes the place of its line.
struct Gap {
    comment: &'static str,
    text: String,
}

pub(super) fn text(export: &Export) -> Result<String, String> {
    if export.has_own_syntax() {
        return generated(export);
    }
    let constants = constants(export);
    let bases = bases(export);
    if export.extension.is_none() && constants.is_empty() && bases.is_empty() {
        return Ok("import MetaGTLC.Variables\n".into());
    }
    let gaps = [
        Gap { comment: "-- added base types", text: bases },
        Gap { comment: "-- added constants", text: constants },
        constant_types(export),
        entries(export),
    ];
    Ok(LEAN_PRELUDE.iter().map(|source| filled(source, &gaps)).collect())
}

fn generated(export: &Export) -> Result<String, String> {
    let grammar = export.grammar;
    let functions = filled(LEAN_FUNCTIONS, &[constant_types(export), entries(export)]);
    let declared = Substitution::declared(grammar).map(|it| it.functions());
    let gaps = [
        Gap { comment: "-- the sorts", text: syntax::sorts(grammar) },
        Gap { comment: "-- object types as types", text: syntax::embedding(export)? },
        Gap { comment: "-- kinds.lean", text: declared_kinds(grammar) },
        Gap { comment: "-- Functions.lean", text: functions },
        Gap { comment: "-- plugging", text: syntax::plugging(export) },
        Gap { comment: "-- splice-free", text: syntax::splice_free(grammar) },
        Gap { comment: "-- names", text: variables::names(grammar, NAME) },
        Gap { comment: "-- free variables", text: variables::has_free(grammar) },
        Gap { comment: "-- renaming", text: variables::rename(grammar) },
        Gap { comment: "-- substitution", text: Substitution::of_paper(grammar).functions() },
        Gap { comment: "-- substitution for declared variables", text: declared.collect() },
    ];
    Ok(filled(include_str!("prelude.lean"), &gaps))
}

fn declared_kinds(grammar: &Grammar) -> String {
    if grammar.kinds.is_empty() {
        return String::new();
    }
    let functions =
        Gap { comment: "-- their names and renamings", text: kinds::functions(grammar) };
    filled(include_str!("kinds.lean"), &[functions])
}

/// The cases in which `Γ(x)` passes over an entry.
fn entries(export: &Export) -> Gap {
    let mut text = String::new();
    for form in export.grammar.forms.iter().filter(|it| it.is_declared() && it.sort() == ENV) {
        let others = " _".repeat(form.arity() - 1);
        text += &format!("  | .{} Γ{others}, x => Γ.get x\n", names::form(export.grammar, form));
    }
    Gap { comment: "-- added entries", text }
}

/// A source with its gaps filled, and with no import.
fn filled(source: &str, gaps: &[Gap]) -> String {
    let mut text = String::new();
    for line in source.lines().filter(|line| !line.starts_with("import ")) {
        match gaps.iter().find(|gap| gap.comment == line.trim()) {
            Some(gap) => text += &gap.text,
            None => text += &format!("{line}\n"),
        }
    }
    text
}

fn bases(export: &Export) -> String {
    let of_constants = added_bases(export.calculus.constants());
    let mut words = BTreeSet::from_iter(of_constants.iter().map(ToString::to_string));
    let written = export.statements().flat_map(|it| it.terms()).filter_map(Term::form);
    for form in written.chain(export.grammar.forms.iter().copied()) {
        if matches!(form.origin, Origin::Word(_)) && form.sort() == BASE {
            words.insert(form.title().into());
        }
    }
    words.iter().map(|word| format!("  | {}\n", names::word(word))).collect()
}

fn constants(export: &Export) -> String {
    let mut text = String::new();
    for constant in export.calculus.constants() {
        if let Constant::Added(added) = constant {
            text += &format!("  | {}\n", names::word(added.name));
        }
    }
    text
}

fn constant_types(export: &Export) -> Gap {
    let mut text = String::new();
    for constant in export.calculus.constants() {
        if let Constant::Added(added) = constant {
            text += &format!("  | .{} => some {}\n", names::word(added.name), written(added.ty));
        }
    }
    let mut writer = Writer::new(export);
    for typing in export.extension.iter().flat_map(|extension| &extension.typings) {
        if let [constant, ty] = &typing.conclusion.parts[..] {
            let constant = writer.term(constant, constant.sort);
            text += &format!("  | {constant} => some {}\n", writer.term(ty, TYPE));
        }
    }
    Gap { comment: "-- types of added constants", text }
}

fn written(ty: &Type) -> String {
    match ty {
        Type::Base(BaseType::Added(name)) => format!("(.ofBaseType .{})", names::word(name.text())),
        Type::Base(base) => format!("(.ofBaseType .{base:?})"),
        Type::Fun(a, b) => format!("(.Fun {} {})", written(a), written(b)),
        Type::Code(t) => format!("(.Code {})", written(t)),
        other => format!(".{other:?}"),
    }
}
