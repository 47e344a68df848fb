//! What a calculus is: a rule file, read, and the calculi that are built in.

// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case)]

mod declarations;
mod equivalent;
mod explicit;
mod file;
mod listed;
mod pipeline;
mod reduction;
mod state;
mod substitution;
mod systematic;
mod typing;

pub(crate) use declarations::{Extension, STLC_CODE, dialect, is_generic, refuse};
pub(crate) use explicit::Explicit;
pub(crate) use file::{CHANGES_NOTHING, declared_word, needs_generic_terms};
pub use pipeline::pipeline;
pub(crate) use pipeline::{built_in_step, for_program, lacks_a_constant, own_constants};
pub(crate) use state::State;
pub(crate) use systematic::systematic_of;
pub use systematic::{Systematic, systematic};

use crate::Error;
use crate::notation::ascii;
use crate::spec::{Arena, Calculus, Constant, JUDGMENTS, Paper, Type, Variant};
use crate::text::files;
use crate::text::nearest;
use crate::text::source::File;
use metagtlc_rules::Rule;
use std::path::Path;

/// A calculus that differs from the paper's in one small way.
#[derive(Clone)]
#[non_exhaustive]
pub struct Mutant {
    /// Its rules, under its name.
    pub calculus: Variant,
    /// What was changed, in a sentence.
    pub description: String,
}

/// `"name": "sentence" { judgment: rules } …`, where a rule replaces the paper's of the same name.
macro_rules! rewrites {
    ($($name:literal: $sentence:literal $({ $($rules:tt)* })+)*) => {
        vec![$($crate::definition::Mutant {
            calculus: $crate::spec::Variant::new($name)$(.with($crate::spec::rules! { $($rules)* }))+,
            description: $sentence.into(),
        }),*]
    };
}
use rewrites;

/// Every mutant: each rule removed in turn, and then those that rewrite a rule.
pub fn mutants() -> Vec<Mutant> {
    // Figure 10 and Emptyᵐ state the theorems, and are not what the theorems are about.
    let judgments = JUDGMENTS.iter().filter(|j| !matches!(j.place, "Figure 10" | "Section 6"));
    let removals = judgments.flat_map(|judgment| {
        judgment.rules.iter().map(|rule| Mutant {
            calculus: Variant::new(format!("no-{}", ascii::name(rule.name))).without(rule.name),
            description: format!("The rule {} ({}) is removed.", rule.name, judgment.place),
        })
    });
    let rewritten = [listed::MUTANTS.clone(), typing::all(), reduction::all(), substitution::all()];
    removals.chain(rewritten.into_iter().flatten()).collect()
}

/// Rewrites that change no answer, so that no law could kill them. Each description says why.
pub fn equivalent_mutants() -> Vec<Mutant> {
    listed::EQUIVALENT.clone()
}

/// The built-in calculus that `--calculus` knows by this name.
pub fn named(name: &str) -> Option<Variant> {
    if name.contains(':') {
        return systematic::named(name).map(|mutant| mutant.calculus);
    }
    let name = ascii::name(name);
    all().find(|calculus| calculus.name() == name)
}

/// The mutants are made only if the search gets as far.
fn all() -> impl Iterator<Item = Variant> {
    let mutants = [mutants, equivalent_mutants].into_iter().flat_map(|make| make());
    [Variant::new("paper"), pipeline()].into_iter().chain(mutants.map(|mutant| mutant.calculus))
}

const MOST_WARNINGS: usize = 50;

/// A calculus that was read from text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The calculus.
    pub calculus: Variant,
    /// What is suspicious in the text. Each message shows its line.
    pub warnings: Vec<String>,
}

/// The calculus in the text of a rule file. Reports and messages call it `name`.
///
/// Its rules stay in memory until the process ends, so read a file once. Only [`load`] follows an `import`.
pub fn read(name: &str, text: &str) -> Result<Loaded, Error> {
    read_in(None, name, text, &mut Some)
}

/// Its imports are relative to `folder`.
fn read_in(
    folder: Option<&str>,
    name: &str,
    text: &str,
    edit: &mut dyn FnMut(Rule) -> Option<Rule>,
) -> Result<Loaded, Error> {
    let arena = Arena::new();
    let text = &crate::text::normalized(text);
    let file = File { name, text, folder };
    let mut warnings = Vec::new();
    match file::calculus(&arena, &file, edit, &mut warnings) {
        Ok(calculus) => {
            let mut shown =
                Vec::from_iter(warnings.iter().take(MOST_WARNINGS).map(ToString::to_string));
            if warnings.len() > MOST_WARNINGS {
                shown.push(format!(
                    "warning: {} more are not shown",
                    warnings.len() - MOST_WARNINGS
                ));
            }
            Ok(Loaded { calculus, warnings: shown })
        }
        Err(fault) => Err(Error(fault.to_string().replacen("error: ", "", 1))),
    }
}

/// The calculus that `--calculus` means by this text: a built-in one, or else a rule file.
pub fn load(name: &str) -> Result<Loaded, Error> {
    let is_path = name.contains(['.', '/', '\\']);
    if let Some(calculus) = if is_path { None } else { named(name) } {
        return Ok(Loaded { calculus, warnings: Vec::new() });
    }
    if is_path || Path::new(name).is_file() {
        let text = files::read_text(name.as_ref()).map_err(Error)?;
        let mut loaded = read_in(Some(&files::folder(name.as_ref())), name, &text, &mut Some)?;
        loaded.warnings.extend(files::doubts().map(|doubt| doubt.to_string()));
        return Ok(loaded);
    }
    let all: Vec<_> = all().collect();
    let near = nearest(name, all.iter().map(Variant::name));
    let hint = near.map_or(String::new(), |near| format!(" (did you mean {near}?)"));
    Err(Error(format!(
        "there is no such calculus as {name}{hint}; choose paper, pipeline, a file of rules, or one from `metagtlc mutants --list`"
    )))
}

/// The constants that a named calculus adds, for the generator's [`Settings`](crate::generator::Settings).
pub fn constants(name: &str) -> &'static [Constant<'static>] {
    if name == "pipeline" { crate::builtins::CONSTANTS } else { &[] }
}

/// The base types that the constants of a calculus mention, and the paper lacks.
pub(crate) fn declared_bases(calculus: &Variant) -> Vec<&'static Type<'static>> {
    crate::wire::added_bases(calculus.constants())
}

/// Whether a calculus has other rules than the paper's for typing programs.
pub(crate) fn changes_typing(calculus: &Variant) -> bool {
    let rules = |calculus: &Variant| {
        let is_typing = |rule: &&Rule| {
            ["consistent", "synthesize", "check", "meta_type"].contains(&rule.conclusion.form.name)
        };
        Vec::from_iter(calculus.trees().map(|(_, rule)| rule).filter(is_typing))
    };
    let own = rules(calculus);
    let printed = rules(Paper.as_variant());
    own.len() != printed.len() || own.iter().any(|rule| !printed.contains(rule))
}
