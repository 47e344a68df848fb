//! What a run of a file's lemmas can be expected to show.

use super::Sampler;
use super::targets::added_rules;
use crate::definition::{Explicit, Extension};
use crate::generator::bytes;
use crate::semantics::generic::CompiledLemma;
use crate::spec::Calculus;
use crate::spec::engine::interrupt;
use metagtlc_rules::Choices;
use metagtlc_rules::search::Effort;
use std::collections::BTreeMap;

/// The tries that hypotheses get before they count as unmet, and the work of each.
const TRIES: u64 = 60;
const MOST_WORK: u64 = 30_000;

impl<C: Calculus> Sampler<'_, C> {
    /// The chosen lemmas that have nothing to draw. Only sample 0 has those.
    pub(crate) fn examples(&self) -> Vec<&'static str> {
        let is_example =
            |name: &&str| self.aimer().model.lemma(name).is_some_and(|it| it.given.is_empty());
        self.lemmas.iter().copied().filter(is_example).collect()
    }

    /// The first hypothesis of a lemma that the search never meets along with those before it.
    pub(crate) fn unmet_hypothesis(&self, lemma: &str) -> Option<String> {
        let hypothesis = &self.aimer().model.lemma(lemma)?.hypothesis;
        let mut search = self.aimer().search();
        let mut are_met = |count: usize| {
            (0..TRIES).any(|number| {
                search.clear();
                search.resume_for(MOST_WORK);
                let (_, mut goals) = search.goals_of(hypothesis, 1 + number as i32 % 3);
                goals.truncate(count);
                search.solve(goals, Effort::USUAL, &mut Choices(&bytes(0, number, &self.settings)))
            })
        };
        let premises = &hypothesis.rule.premises;
        let unmet = (0..premises.len()).find(|place| !are_met(hypothesis.places[*place] + 1))?;
        Some(premises[unmet].to_string()).filter(|_| !interrupt::is_requested())
    }

    /// The added rules that need not fire often, each with the samples in which it must: none if it
    /// may be there for what was not chosen, and one if only examples use it.
    pub(crate) fn undrawn_rules(&self, types_cc_terms: bool) -> BTreeMap<String, u64> {
        let calculus = self.calculus.as_variant();
        let mut least_samples = BTreeMap::new();
        let has_lemmas = Extension::of(calculus).is_some_and(|it| !it.lemmas.is_empty());
        if added_rules(calculus).is_empty() || (types_cc_terms && !has_lemmas) {
            return least_samples;
        }
        let model = &self.aimer().model;
        let tags = &model.tags;
        for (_, rule) in added_rules(calculus) {
            let form = Explicit::of(calculus).form(rule.conclusion.form);
            let Some(judgment) = model.language.find(form) else { continue };
            let reaches = |root| model.language.reaches(root, judgment);
            let uses =
                |it: &&CompiledLemma| reaches(it.hypothesis.concludes()) || reaches(it.conclusion);
            let users = Vec::from_iter(model.lemmas.iter().filter(uses));
            let chosen = Vec::from_iter(users.iter().filter(|it| self.lemmas.contains(&it.name)));
            let is_of_programs = !rule.conclusion.form.is_declared()
                || [tags.meta_type, tags.compile, tags.cc_type, tags.step].into_iter().any(reaches);
            let has_unchosen_user = users.len() > chosen.len() || is_of_programs;
            let is_asked = types_cc_terms
                || [tags.meta_type, tags.compile, tags.step].into_iter().any(reaches);
            if is_of_programs && is_asked && !self.only_lemmas {
                continue;
            } else if has_unchosen_user {
                least_samples.insert(rule.name.into(), 0);
            } else if !chosen.is_empty() && chosen.iter().all(|lemma| lemma.given.is_empty()) {
                least_samples.insert(rule.name.into(), 1);
            }
        }
        least_samples
    }
}
