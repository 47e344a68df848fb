//! A lemma of a rule file: wherever its hypotheses hold, so does some alternative of its conclusion.

use super::Trial;
use super::explain::text;
use super::findings::{Claim, Instance};
use crate::definition::dialect;
use crate::semantics::generic::{Generic, Refutation};
use crate::semantics::{Engine, Semantics, Setting};
use crate::spec::Variant;
use crate::spec::grammar::META;
use crate::text::{excerpt, hanging};
use metagtlc_rules::Term;

/// Only generic terms can hold a lemma's values, whichever engine runs the programs.
pub(super) fn check(trial: &mut Trial, calculus: &Variant, lemma: &'static str, values: &[Term]) {
    let engine = Generic::of(calculus);
    let memory = engine.memory();
    let session = engine.open(&memory, &trial.options.setting());
    let verdict = session.check_instance(lemma, values);
    let totals = &mut trial.findings.firings_in_instances;
    totals.resize(session.firings().len(), 0);
    totals.iter_mut().zip(session.firings()).for_each(|(total, count)| *total += count);
    trial.findings.instances.push(Instance {
        lemma,
        is_checked: verdict.has_applied && verdict.undecided.is_none(),
        undecided: verdict.undecided,
    });
    if let Some(refutation) = verdict.refutation {
        trial.fail(Claim::Lemma(lemma), None, Box::new(|| explain(calculus, &refutation)));
    }
}

/// Each value of an instance after its name, a line for each.
pub(super) fn instance(calculus: &Variant, lemma: &str, values: &[Term]) -> String {
    let engine = Generic::of(calculus);
    let memory = engine.memory();
    let session = engine.open(&memory, &Setting::default());
    let names = dialect(calculus).given(lemma).map_or(Vec::new(), |(_, names)| names);
    let line = |(name, value): (&Term, &Term)| match session.adopt_tree(value) {
        Some(program) if value.sort == META => {
            format!("{name} = {}", hanging(text(calculus, program), 2))
        }
        _ => format!("{name} = {value}"),
    };
    Vec::from_iter(names.iter().zip(values).map(line)).join("\n")
}

fn explain(calculus: &Variant, refutation: &Refutation) -> String {
    let mut words = String::from("the hypotheses hold");
    for (index, (name, value)) in refutation.computed().into_iter().enumerate() {
        words += &format!(
            "{}\n  {name} = {}",
            if index == 0 { ", with" } else { "" },
            hanging(text(calculus, value), 4)
        );
    }
    let conclusion = refutation.conclusion();
    if conclusion.attempts.is_empty() {
        words += "\nbut no alternative of the conclusion has that form";
    }
    for alternative in &conclusion.attempts {
        let (Some(premise), Some(goal)) = (alternative.last_premise(), alternative.premises.last())
        else {
            continue;
        };
        let shown = excerpt(goal, 1000);
        words += &match goal.holds {
            true => format!("\nbut {premise} fails, since {shown}"),
            false => format!("\nbut {premise} fails: it is {shown}, which is false"),
        };
        if !goal.holds && !goal.attempts.is_empty() {
            words += &format!("\n  {}", hanging(goal.why_not(), 2));
        }
    }
    words
}
