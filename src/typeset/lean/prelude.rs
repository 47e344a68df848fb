//! What the relations rest on: the syntax, and the functions that the rules call.

use super::writer::Writer;
use super::{Export, names, syntax, variables};
use crate::spec::grammar::{BASE, TYPE};
use crate::spec::{BaseType, Constant, LEAN_FUNCTIONS, LEAN_PRELUDE, Type};
use crate::wire::added_bases;
use metagtlc_rules::{Origin, Term};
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
    ];
    Ok(LEAN_PRELUDE.iter().map(|source| filled(source, &gaps)).collect())
}

fn generated(export: &Export) -> Result<String, String> {
    let grammar = export.grammar;
    let functions = filled(LEAN_FUNCTIONS, &[constant_types(export)]);
    let gaps = [
        Gap { comment: "-- the sorts", text: syntax::sorts(grammar) },
        Gap { comment: "-- object types as types", text: syntax::embedding(export)? },
        Gap { comment: "-- Functions.lean", text: functions },
        Gap { comment: "-- plugging", text: syntax::plugging(grammar) },
        Gap { comment: "-- splice-free", text: syntax::splice_free(grammar) },
        Gap { comment: "-- names", text: variables::names(grammar) },
        Gap { comment: "-- free variables", text: variables::has_free(grammar) },
        Gap { comment: "-- renaming", text: variables::rename(grammar) },
        Gap { comment: "-- renaming apart", text: variables::apart(grammar) },
        Gap { comment: "-- grafting", text: variables::graft(grammar) },
    ];
    Ok(filled(include_str!("prelude.lean"), &gaps))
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
