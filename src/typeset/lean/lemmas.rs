//! Each lemma as a named proposition, for a proof or a refutation to come.

use super::writer::{Writer, by_sort, exists};
use super::{Export, kinds, names};
use crate::definition::{self, Extension};
use crate::typeset::rule::Printed;
use metagtlc_rules::Lemma;
use metagtlc_rules::lemma::Planned;

/// The paper's lemmas that a file neither removes nor replaces, and then its own.
pub(super) fn kept(extension: Option<&Extension>) -> Result<Vec<Lemma>, String> {
    let papers = definition::read("lemmas.rules", include_str!("../lemmas.rules"));
    let papers = papers.map_err(|error| error.to_string())?.calculus;
    let mut lemmas = Extension::of(&papers).map(|it| it.lemmas.clone()).unwrap_or_default();
    if let Some(file) = extension {
        lemmas.retain(|lemma| file.removed_laws.iter().all(|law| law.name() != lemma.name));
        lemmas.retain(|lemma| file.lemmas.iter().all(|own| own.name != lemma.name));
        lemmas.extend(file.lemmas.iter().cloned());
    }
    Ok(lemmas)
}

pub(super) fn text(export: &Export) -> Result<String, String> {
    let mut text = String::from("\n/-! The lemmas. They are stated here, and not proved. -/\n");
    let mut taken = Vec::new();
    for lemma in &export.lemmas {
        let mut planned = lemma.plan(export.grammar).map_err(|term| {
            format!("the lemma {} cannot be exported to Lean: nothing gives `{term}`", lemma.name)
        })?;
        let Lemma { premises, alternatives, .. } = &mut planned.lemma;
        kinds::name_binders(premises.iter_mut().chain(alternatives.iter_mut().flatten()));
        let comment = Printed::lemma(lemma).on_one_line();
        let name = names::unused(lemma.name, &mut taken);
        let proposition = proposition(export, &planned);
        // It is protected so that a lemma called `step` does not hide the relation.
        text += &format!("\n-- {comment}\nprotected def Lemma.{name} : Prop :=\n  {proposition}\n");
    }
    Ok(text)
}

fn proposition(export: &Export, planned: &Planned) -> String {
    let mut writer = Writer::new(export);
    let mut lines = writer.premises(&planned.given, &planned.lemma.premises);
    for variable in &planned.universal {
        writer.term(variable, variable.sort);
    }
    let universal = writer.variables.len();

    let mut alternatives = Vec::new();
    for statements in &planned.lemma.alternatives {
        let all = writer.premises(&planned.universal, statements).join(" ∧ ");
        let existential = writer.variables.split_off(universal);
        alternatives.push(if existential.is_empty() {
            all
        } else {
            format!("({}{all})", exists(&existential))
        });
    }
    lines.push(alternatives.join(" ∨\n    "));

    let body = lines.join(" →\n    ");
    let binders = by_sort(&writer.variables);
    if binders.is_empty() { body } else { format!("∀ {{{}}},\n    {body}", binders.join("} {")) }
}
