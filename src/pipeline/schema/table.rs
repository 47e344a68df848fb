//! Tables, and the types of their columns.

use crate::builtins::STRING;
use crate::pipeline::ast::Ty;
use crate::spec::{Arena, BaseType, Name, Type};

pub(in crate::pipeline) struct Table {
    pub(in crate::pipeline) name: String,
    pub(in crate::pipeline) columns: Vec<Column>,
}

#[derive(Clone)]
pub(in crate::pipeline) struct Column {
    pub(in crate::pipeline) name: String,
    pub(in crate::pipeline) declared: String,
    pub(in crate::pipeline) collation: Collation,
}

/// How SQLite compares a column's strings unless it is told how.
#[derive(Clone, PartialEq)]
pub(in crate::pipeline) enum Collation {
    Binary,
    Other(String),
    /// It is in a view, and was not seen to be another.
    Unknown,
}

/// A name in any letter case. SQLite folds only ASCII, so its own match comes first.
pub(super) fn position<'n>(names: impl Iterator<Item = &'n str>, wanted: &str) -> Option<usize> {
    let (names, lower): (Vec<_>, _) = (names.collect(), wanted.to_lowercase());
    let folded = || names.iter().position(|name| name.to_lowercase() == lower);
    names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(folded)
}

impl Table {
    pub(in crate::pipeline) fn column(&self, name: &str) -> Option<usize> {
        position(self.names(), name)
    }

    pub(in crate::pipeline) fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }
}

/// The language's own type for a declared one: by SQLite's rules for affinity, and `Bool` for
/// `BOOLEAN`. Those rules also find `INT` in `INTERVAL`, in `POINT` and in an array of integers.
pub(in crate::pipeline) fn own_type(declared: &str) -> Option<Ty<'static>> {
    let declared = declared.to_uppercase();
    let declared =
        ["INTERVAL", "POINT", "PRINT"].iter().fold(declared, |text, word| text.replace(word, ""));
    let is_collection =
        declared.contains('[') || declared.ends_with("ARRAY") || declared.ends_with("RANGE");
    let kinds = [
        ("INT", Type::INT),
        ("CHAR", STRING),
        ("CLOB", STRING),
        ("TEXT", STRING),
        ("BOOL", Type::BOOL),
    ];
    kinds
        .iter()
        .find(|(word, ty)| declared.contains(word) && (*ty == STRING || !is_collection))
        .map(|(_, ty)| *ty)
}

/// A type that the language lacks, under its SQL name.
pub(in crate::pipeline) fn opaque<'a>(arena: &'a Arena, name: &str) -> Ty<'a> {
    arena.alloc(Type::Base(BaseType::Added(Name::new(arena, name))))
}

/// Only these have a name with no small letter.
pub(in crate::pipeline) fn is_opaque(ty: Ty) -> bool {
    matches!(ty, Type::Base(BaseType::Added(name)) if !name.text().contains(char::is_lowercase))
}

impl Column {
    /// `DECIMAL(10, 2)` is `DECIMAL`, `DOUBLE PRECISION` is `DOUBLE_PRECISION`, and no type is `ANY`.
    pub(in crate::pipeline) fn ty<'a>(&self, arena: &'a Arena) -> Ty<'a> {
        own_type(&self.declared).unwrap_or_else(|| {
            let bare = self
                .declared
                .split('(')
                .next()
                .unwrap_or_default()
                .to_uppercase()
                .replace('[', " ARRAY ");
            let words: Vec<_> = bare
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            opaque(arena, &if words.is_empty() { "ANY".into() } else { words.join("_") })
        })
    }
}
