//! Calculi with syntax, judgments or lemmas of their own, which run on generic terms.

mod explain;
mod findings;
mod guards;
mod json;
mod laws;
mod lemmas;
mod path;
mod programs;
mod trace;
mod violation;
mod walk;

pub(crate) use explain::{derivation, shown};
pub(crate) use findings::{Findings, Subject};

use crate::generator::Settings;
use crate::generic::Model;
use crate::laws::{Law, Laws, Options};
use crate::sampling::targets::{Target, targets};
use crate::spec::Variant;
use crate::spec::grammar::GRAMMAR;
use lemmas::Checked;
use metagtlc_rules::search::{Builtin, Id, Machine};
use metagtlc_rules::{Form, Grammar, Lemma, Rule};
use std::sync::OnceLock;

/// What a rule file declares, beyond what a [`Variant`] can hold.
pub(crate) struct Extension {
    pub(crate) grammar: Grammar,
    /// Its declarations, as a listing has them.
    pub(crate) declarations: Vec<String>,
    /// The judgments that it declares.
    pub(crate) judgments: Vec<&'static Form>,
    /// The types of the constants that mention its own forms.
    pub(crate) typings: Vec<Rule>,
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) removed_laws: Vec<Law>,
    /// Whether the paper's judgments must run on generic terms too.
    pub(crate) is_generic: bool,
    pub(crate) compiled: OnceLock<Extended>,
}

impl Extension {
    pub(crate) fn of(calculus: &Variant) -> Option<&Extension> {
        calculus.extension()?.downcast_ref()
    }

    /// Those of some laws that the file neither removes nor states for itself.
    pub(crate) fn kept(&self, laws: Laws) -> Laws {
        let is_replaced =
            |law: &Law| self.lemmas.iter().any(|lemma| lemma.name.parse() == Ok(*law));
        laws.iter().filter(|law| !is_replaced(law) && !self.removed_laws.contains(law)).collect()
    }

    pub(crate) fn options(&self, options: Options) -> Options {
        let kept = self.kept(Laws::ALL);
        let dropped = Laws::ALL.iter().filter(|law| !kept.contains(*law)).collect();
        Options { laws: self.kept(options.laws), dropped, ..options }
    }

    /// The lemmas to check with some laws: those that are named, those that replace one of the
    /// laws, and with the default laws all of them.
    pub(crate) fn wanted(&self, laws: Laws, named: &[String]) -> Vec<usize> {
        let by_default = Laws::PAPER.iter().all(|law| laws.contains(law));
        let is_wanted = |lemma: &Lemma| match lemma.name.parse() {
            Ok(law) => laws.contains(law),
            Err(_) => by_default || named.iter().any(|name| name == lemma.name),
        };
        (0..self.lemmas.len()).filter(|index| is_wanted(&self.lemmas[*index])).collect()
    }
}

/// Whether the compiled engine cannot run a calculus.
pub(crate) fn is_generic(calculus: &Variant) -> bool {
    Extension::of(calculus).is_some_and(|extension| extension.is_generic)
}

/// The first rule that the compiled engine has no words for.
pub(crate) fn first_generic_rule(calculus: &Variant) -> Option<&'static str> {
    let mut rules = calculus.changed_trees().filter(|_| Extension::of(calculus).is_some());
    rules.find(|(_, rule)| crate::calculi::needs_generic_terms(rule)).map(|(_, rule)| rule.name)
}

/// Fails, for a job that needs the paper's own terms, if a calculus has others.
pub(crate) fn refuse(calculus: &Variant, job: &str) -> Result<(), String> {
    let refusal = || {
        format!(
            "{job} cannot use {}, whose rules have syntax or judgments of their own",
            calculus.name()
        )
    };
    if is_generic(calculus) { Err(refusal()) } else { Ok(()) }
}

/// An extended calculus, ready to run.
pub(crate) struct Extended {
    pub(crate) model: Model,
    pub(crate) is_generic: bool,
    /// `None` if every step must be derived from the root.
    locality: Option<path::Locality>,
    targets: Vec<Target>,
    lemmas: Vec<Checked>,
    /// Whether code must also have its type in STLC, where it is a term of that.
    has_stlc_code: bool,
    settings: Settings,
    pool: OnceLock<Vec<programs::Context>>,
}

impl Extended {
    pub(crate) fn of(calculus: &Variant) -> Option<&Extended> {
        let extension = Extension::of(calculus)?;
        Some(extension.compiled.get_or_init(|| {
            let mut model = Model::new(calculus, &extension.grammar);
            let language = &mut model.language;
            language.define(GRAMMAR.statement("steps"), Builtin::Steps(GRAMMAR.statement("step")));
            language.define(GRAMMAR.statement("is_fresh"), Builtin::Fresh);
            extension.typings.iter().for_each(|rule| _ = language.add(None, rule));
            let lemmas = extension
                .lemmas
                .iter()
                .filter_map(|lemma| Checked::new(lemma, &extension.grammar, language))
                .collect();
            let targets = targets(calculus, language);
            language.finish();
            let settings = Settings::default().with_constants(calculus.constants());
            Extended {
                locality: path::Locality::of(calculus, &model),
                model,
                is_generic: extension.is_generic,
                targets,
                lemmas,
                has_stlc_code: extension.judgments.is_empty(),
                settings,
                pool: OnceLock::new(),
            }
        }))
    }

    pub(crate) fn closed(&self, machine: &mut Machine, term: Id) -> Subject {
        Subject::Term { env: machine.store.make(self.model.tags.empty, &[]), term, is_source: true }
    }

    pub(crate) fn machine(&self) -> Machine<'_> {
        Machine::new(&self.model.language)
    }
}
