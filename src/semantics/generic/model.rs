//! A calculus as the search needs it.

use super::conditions;
use super::convert::Dictionary;
use super::lemmas::CompiledLemma;
use super::path::Congruences;
use crate::definition::Extension;
use crate::notation::{FORMS, Roles};
use crate::spec::grammar::GRAMMAR;
use crate::spec::{Calculus, Paper, Variant};
use metagtlc_rules::Rule;
use metagtlc_rules::search::{Language, Tag};
use std::sync::Arc;

pub(crate) struct Model {
    pub(crate) language: Language,
    pub(crate) tags: Roles<Tag>,
    pub(crate) dictionary: Arc<Dictionary>,
    pub(crate) lemmas: Vec<CompiledLemma>,
    /// `None` if every step must be derived from the root.
    pub(super) congruences: Option<Congruences>,
    /// A rule that was changed in a way that the search cannot follow.
    pub(super) unsupported: Option<&'static str>,
}

impl Model {
    /// If more is then compiled in its language, [`Language::finish`] must follow again.
    pub(crate) fn new(calculus: &Variant) -> Model {
        let extension = Extension::of(calculus);
        let grammar = extension.map_or(&*GRAMMAR, |extension| &extension.grammar);
        let mut language = Language::new(grammar);
        let dictionary = Arc::new(Dictionary::new(calculus, &mut language));
        conditions::define(&mut language, &dictionary, grammar);
        let mut unsupported = lost_rule_of_substitution(calculus);
        for (number, rule) in calculus.trees() {
            let built_in = conditions::built_in(&mut language, &dictionary, rule);
            let is_changed = Paper.as_variant().trees().all(|(_, own)| own != rule);
            if is_changed && rule.is_opaque() && built_in.is_none() {
                unsupported = Some(rule.name);
            }
            let clause = language.add(Some(number), built_in.as_ref().unwrap_or(rule));
            // Blame has every type, and ends a run.
            if rule.premises.len() < 2
                && rule.conclusion.inputs().any(|it| it.form() == Some(FORMS.blame))
            {
                clause.weight = 1;
            }
        }
        for rule in extension.iter().flat_map(|extension| &extension.typings) {
            language.add(None, rule);
        }
        let lemmas = extension.iter().flat_map(|extension| &extension.lemmas);
        let lemmas =
            lemmas.filter_map(|lemma| CompiledLemma::new(lemma, grammar, &mut language)).collect();
        language.finish();
        let tags = dictionary.tags.clone();
        let congruences = Congruences::of(calculus, &language, &tags);
        Model { language, tags, dictionary, lemmas, congruences, unsupported }
    }

    pub(crate) fn lemma(&self, name: &str) -> Option<&CompiledLemma> {
        self.lemmas.iter().find(|lemma| lemma.name == name)
    }
}

/// The search substitutes by the binders of the grammar, and never asks these rules.
fn lost_rule_of_substitution(calculus: &Variant) -> Option<&'static str> {
    let is_lost = |rule: &&Rule| {
        rule.conclusion.is("under_binder") && calculus.trees().all(|(_, own)| own != *rule)
    };
    Paper.as_variant().trees().map(|(_, rule)| rule).find(is_lost).map(|rule| rule.name)
}
