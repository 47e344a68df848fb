//! A calculus in Lean 4: its judgments as relations, with a constructor for each rule, and its
//! lemmas as propositions.

mod groups;
mod lemmas;
mod names;
mod prelude;
mod relations;
mod signatures;
mod syntax;
mod variables;
mod writer;

use crate::definition::Extension;
use crate::spec::Variant;
use crate::spec::grammar::GRAMMAR;
use metagtlc_rules::{Form, Grammar, Lemma, Origin, Role, Rule, Statement};

/// What is exported.
struct Export<'c> {
    calculus: &'c Variant,
    extension: Option<&'c Extension>,
    grammar: &'c Grammar,
    rules: Vec<&'static Rule>,
    /// The paper's that the calculus keeps, and then its own.
    lemmas: Vec<Lemma>,
}

/// The file, or why some rule cannot be in it.
pub(crate) fn rules_as_lean(calculus: &Variant) -> Result<String, String> {
    let extension = Extension::of(calculus);
    if extension.is_some_and(|it| {
        let has_operation = |form: &&Form| matches!(form.origin, Origin::Operation(_));
        it.state.is_some()
            || !it.entry_rules.is_empty()
            || it.grammar.forms.iter().any(has_operation)
    }) {
        return Err(
            "variables, names, numbers, a state and entries of Γ cannot be exported to Lean".into(),
        );
    }
    let export = Export {
        calculus,
        extension,
        grammar: extension.map_or(&GRAMMAR, |extension| &extension.grammar),
        rules: calculus.trees().map(|(_, rule)| rule).collect(),
        lemmas: lemmas::kept(extension)?,
    };
    let prelude = prelude::text(&export)?;
    let relations = relations::text(&export)?;
    let lemmas = lemmas::text(&export)?;
    Ok(format!(
        "{prelude}\n/-! The rules that run, as `metagtlc rules --lean` prints them. -/\n\n\
         namespace MetaGTLC\n{relations}{lemmas}\nend MetaGTLC"
    ))
}

impl Export<'_> {
    /// Every premise and conclusion, of the rules and of the lemmas.
    fn statements(&self) -> impl Iterator<Item = &Statement> {
        let of_rules = self.rules.iter().flat_map(|rule| rule.statements());
        of_rules.chain(self.lemmas.iter().flat_map(Lemma::statements))
    }

    /// Whether the hand-written syntax of `spec/lean` falls short of what the calculus says.
    fn has_own_syntax(&self) -> bool {
        let mut declared = self.grammar.forms.iter().filter(|form| form.is_declared());
        declared.any(|form| form.role != Role::Judgment)
            || self.rules.iter().any(|rule| rule.conclusion.form.role == Role::Condition)
            || self.statements().any(|statement| statement.is("is_fresh"))
    }
}

/// Declarations that may mention each other.
fn mutual(declarations: &[String]) -> String {
    match declarations {
        [only] => format!("\n{only}"),
        _ => format!("\nmutual\n{}end\n", declarations.join("\n")),
    }
}
