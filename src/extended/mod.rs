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

pub(crate) use crate::definition::{Extension, refuse};
use crate::generator::Settings;
use crate::generic::Model;
use crate::laws::{Laws, Options};
use crate::sampling::targets::{Target, targets};
use crate::spec::Variant;
use crate::spec::grammar::GRAMMAR;
use lemmas::Checked;
use metagtlc_rules::search::{Builtin, Id, Machine};
use std::sync::OnceLock;

impl Extension {
    pub(crate) fn options(&self, options: Options) -> Options {
        let kept = self.kept(Laws::ALL);
        let dropped = Laws::ALL.iter().filter(|law| !kept.contains(*law)).collect();
        Options { laws: self.kept(options.laws), dropped, ..options }
    }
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
        Some(calculus.derived(|| {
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
