//! A calculus in Lean 4: its judgments as relations, with a constructor for each rule, and its
//! lemmas as propositions.

mod groups;
mod kinds;
mod lemmas;
mod names;
mod prelude;
mod relations;
mod signatures;
mod syntax;
mod variables;
mod writer;

use crate::definition::{Explicit, Extension};
use crate::spec::Variant;
use crate::spec::grammar::GRAMMAR;
use metagtlc_rules::{Form, Grammar, Lemma, Origin, Role, Rule, Statement};

/// What is exported.
struct Export<'c> {
    calculus: &'c Variant,
    extension: Option<&'c Extension>,
    explicit: &'c Explicit,
    /// Its judgments, as its rules and lemmas, have the state as a part.
    grammar: &'c Grammar,
    rules: Vec<Rule>,
    /// The paper's that the calculus keeps, and then its own.
    lemmas: Vec<Lemma>,
}

/// The file, or why some rule cannot be in it.
pub(crate) fn rules_as_lean(calculus: &Variant) -> Result<String, String> {
    let extension = Extension::of(calculus);
    let explicit = Explicit::of(calculus);
    let mut grammar = extension.map_or(&*GRAMMAR, |extension| &extension.grammar).clone();
    let mut rules = Vec::from_iter(calculus.trees().map(|(_, rule)| explicit.rule(rule)));
    rules.extend(explicit.provided.iter().cloned());
    let lemmas = lemmas::kept(extension)?;
    let lemmas = lemmas.iter().map(|lemma| explicit.lemma(lemma));
    let lemmas = Vec::from_iter(lemmas);
    grammar.forms.retain(|form| !is_idle_frame(form, &rules, &lemmas));
    for form in &mut grammar.forms {
        *form = explicit.form(form);
    }
    let export = Export { calculus, extension, explicit, grammar: &grammar, rules, lemmas };
    let prelude = prelude::text(&export)?;
    let relations = relations::text(&export)?;
    let lemmas = lemmas::text(&export)?;
    Ok(format!(
        "{prelude}\n/-! The rules that run, as `metagtlc rules --lean` prints them. -/\n\n\
         namespace MetaGTLC\n{relations}{lemmas}\nend MetaGTLC"
    ))
}

/// A file's grammar has a frame for each part of each form. One counts only if a rule has it, or if a
/// lemma is about frames.
fn is_idle_frame(form: &'static Form, rules: &[Rule], lemmas: &[Lemma]) -> bool {
    let mut in_lemmas = lemmas.iter().flat_map(Lemma::statements).flat_map(Statement::terms);
    form.is_declared()
        && matches!(form.role, Role::Frame { .. })
        && rules.iter().flat_map(Rule::terms).all(|term| term.form() != Some(form))
        && in_lemmas.all(|term| term.sort != form.sort())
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
            || self.grammar.forms.iter().any(|form| matches!(form.origin, Origin::Operation(_)))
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
