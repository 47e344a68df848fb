//! What a rule file declares beside its rules.

use super::{Explicit, State};
use crate::law::{Law, Laws};
use crate::spec::Variant;
use crate::wire::Dialect;
use metagtlc_rules::{Form, Grammar, Lemma, Rule};

/// What a rule file declares, beyond what a [`Variant`] can hold.
pub(crate) struct Extension {
    pub(crate) grammar: Grammar,
    /// Its declarations, as a listing has them.
    pub(crate) declarations: Vec<String>,
    /// The judgments that it declares.
    pub(crate) judgments: Vec<&'static Form>,
    /// The types of the constants that mention its own forms.
    pub(crate) typings: Vec<Rule>,
    /// How the paper's judgments on contexts pass over its own entries.
    pub(crate) entry_rules: Vec<Rule>,
    pub(crate) state: Option<State>,
    /// As they are written. [`Explicit`] has them as they run.
    pub(crate) lemmas: Vec<Lemma>,
    pub(crate) removed_laws: Vec<Law>,
    /// Whether it says `remove stlc-code`.
    pub(crate) removes_stlc_code: bool,
    /// Whether the paper's judgments must run on generic terms too.
    pub(crate) is_generic: bool,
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

    /// The lemmas to check with some laws: those that are named, those that replace one of the
    /// laws, and with the default laws all of them.
    pub(crate) fn wanted(&self, laws: Laws, named: &[String]) -> Vec<&Lemma> {
        let by_default = Laws::PAPER.iter().all(|law| laws.contains(law));
        let is_wanted = |lemma: &&Lemma| match lemma.name.parse() {
            Ok(law) => laws.contains(law),
            Err(_) => by_default || named.iter().any(|name| name == lemma.name),
        };
        self.lemmas.iter().filter(is_wanted).collect()
    }
}

/// The line `remove stlc-code` drops the check that generated code has its type in STLC.
pub(crate) const STLC_CODE: &str = "stlc-code";

/// What a calculus adds to the wire format.
pub(crate) fn dialect(calculus: &Variant) -> Dialect<'_> {
    let extension = Extension::of(calculus);
    Dialect {
        constants: calculus.constants(),
        grammar: extension.map(|it| &it.grammar),
        typings: extension.map_or(&[], |it| &it.typings),
        lemmas: extension.map_or(&[], |_| &Explicit::of(calculus).lemmas),
    }
}

/// Whether the compiled engine cannot run a calculus.
pub(crate) fn is_generic(calculus: &Variant) -> bool {
    Extension::of(calculus).is_some_and(|extension| extension.is_generic)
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
