//! A calculus as the search needs it.

use super::conditions;
use super::convert::Dictionary;
use super::lemmas::CompiledLemma;
use super::path::Congruences;
use crate::definition::{Explicit, Extension};
use crate::notation::{FORMS, Roles};
use crate::spec::grammar::GRAMMAR;
use crate::spec::{Calculus, Paper, Variant};
use metagtlc_rules::Rule;
use metagtlc_rules::search::{ASKED, Builtin, Id, Language, Parts, Tag, padded};
use std::sync::Arc;

pub(crate) struct Model {
    pub(crate) language: Language,
    pub(crate) tags: Roles<Tag>,
    pub(crate) dictionary: Arc<Dictionary>,
    pub(crate) lemmas: Vec<CompiledLemma>,
    /// The state in which a run starts, or [`ASKED`] if the calculus has none.
    pub(crate) empty_state: Id,
    /// The judgment that a program reaches a state.
    pub(crate) reached: Option<Tag>,
    /// Each of the paper's judgments that reads the state, with the part that has it.
    state_parts: Vec<(Tag, usize)>,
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
        let explicit = Explicit::of(calculus);
        let mut state_parts = Vec::new();
        let tags = FORMS.map(|plain| {
            let tag = language.add_form(explicit.form(plain));
            if explicit.form(plain) != plain {
                state_parts.push((tag, (0..plain.arity()).filter(|it| plain.shows(*it)).count()));
            }
            tag
        });
        let dictionary = Arc::new(Dictionary::new(calculus, &mut language, tags.clone()));
        conditions::define(&mut language, &dictionary, grammar);
        language.define(explicit.form(FORMS.steps), Builtin::Steps(explicit.form(FORMS.step)));
        let mut unsupported = lost_rule_of_substitution(calculus);
        for (number, rule) in calculus.trees() {
            let built_in = conditions::built_in(&mut language, &dictionary, rule);
            let is_changed = Paper.as_variant().trees().all(|(_, own)| own != rule);
            if is_changed && rule.is_opaque() && built_in.is_none() {
                unsupported = Some(rule.name);
            }
            let clause =
                language.add(Some(number), &explicit.rule(built_in.as_ref().unwrap_or(rule)));
            // Blame has every type, and ends a run.
            if rule.premises.len() < 2
                && rule.conclusion.inputs().any(|it| it.form() == Some(FORMS.blame))
            {
                clause.weight = 1;
            }
        }
        for rule in extension.iter().flat_map(|it| &it.typings).chain(&explicit.provided) {
            language.add(None, rule);
        }
        let lemmas = explicit.lemmas.iter();
        let lemmas =
            lemmas.filter_map(|lemma| CompiledLemma::new(lemma, grammar, &mut language)).collect();
        let state = explicit.state.as_ref();
        let reached = state.map(|state| language.remember(state.reached));
        let empty_state = state.map_or(ASKED, |state| Id::of_atom(language.tag(state.empty)));
        language.finish();
        let congruences = Congruences::of(calculus, &language, &tags);
        Model {
            language,
            tags,
            dictionary,
            lemmas,
            empty_state,
            reached,
            state_parts,
            congruences,
            unsupported,
        }
    }

    /// The parts of a goal of one of the paper's judgments, in a state. A step asks for the next.
    #[inline]
    pub(crate) fn in_state(&self, judgment: Tag, parts: &[Id], state: Id) -> Parts {
        let mut parts = padded(parts);
        if let Some(part) = self.state_part(judgment) {
            parts[part] = state;
        }
        parts
    }

    #[inline]
    pub(crate) fn state_part(&self, judgment: Tag) -> Option<usize> {
        self.state_parts.iter().find(|(own, _)| *own == judgment).map(|(_, part)| *part)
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
