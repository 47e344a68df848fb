//! The seam for other calculi: the paper's rules, with some removed and some added.

use super::derived::Derived;
use super::dispatch::Dispatch;
use super::info::{JudgmentInfo, RuleInfo, first_rule, paper_rules};
use super::locality::{Locality, contracts};
use crate::{Constant, JUDGMENTS, grammar};
use metagtlc_rules::Rule;
use rustc_hash::FxHashMap;
use std::any::Any;
use std::sync::{Arc, LazyLock, OnceLock};

pub(super) const PAPER_RULES: usize = first_rule("");

static PAPER_TREES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    JUDGMENTS.iter().flat_map(|of| of.rules.iter().map(|rule| grammar::read(of, rule))).collect()
});

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Paper {}
    impl Sealed for super::Variant {}
}

/// A set of rules: [`Paper`], which costs nothing, or any [`Variant`] of it.
pub trait Calculus: sealed::Sealed + Sized + Sync + 'static {
    /// Whether the rules can differ from the paper's.
    const VARIES: bool;

    /// The same rules, as a [`Variant`].
    fn as_variant(&self) -> &Variant;

    /// Sees something of this calculus as being of a [`Variant`], if it is one.
    #[doc(hidden)]
    fn if_variant<F: Family>(this: &F::Of<Self>) -> Option<&F::Of<Variant>>;
}

/// A type for each calculus.
pub trait Family {
    type Of<C: Calculus>;
}

/// The paper's own calculus.
#[derive(Clone, Copy, Debug)]
pub struct Paper;

impl Calculus for Paper {
    const VARIES: bool = false;

    fn as_variant(&self) -> &Variant {
        static PAPER: LazyLock<Variant> = LazyLock::new(|| Variant::new("paper"));
        &PAPER
    }

    #[inline(always)]
    fn if_variant<F: Family>(_: &F::Of<Self>) -> Option<&F::Of<Variant>> {
        None
    }
}

/// Rules for one judgment, made by [`rules!`](crate::rules).
#[derive(Clone)]
pub struct AddedRules {
    /// The number of the judgment's first rule.
    pub(super) judgment: usize,
    pub(super) rules: &'static [RuleInfo],
    pub(super) trees: &'static [Rule],
    pub(super) run: Arc<dyn Any + Send + Sync>,
    /// Whether they mean just what their trees say, as those of a file do.
    pub(super) is_text: bool,
}

/// The paper's calculus with rules removed or added.
#[derive(Clone)]
pub struct Variant {
    name: String,
    rules: Vec<&'static RuleInfo>,
    /// Those of the added rules.
    trees: Vec<&'static Rule>,
    /// The number of each rule, by its address.
    numbers: OnceLock<FxHashMap<usize, usize>>,
    /// Whether each added rule reduces a redex, which one with no name on the wire may do too.
    contracts: Vec<bool>,
    removed: [bool; PAPER_RULES],
    /// Each with the number of its first rule.
    pub(super) added: Vec<(usize, AddedRules)>,
    constants: &'static [Constant<'static>],
    /// What follows from the rules: their locality, and their dispatch without shortcuts and with them.
    analysis: OnceLock<(Locality, [Dispatch; 2])>,
    extension: Option<Arc<dyn Any + Send + Sync>>,
    derived: Arc<Derived>,
}

// Its rules are functions, which a panic cannot leave half changed.
impl std::panic::UnwindSafe for Variant {}
impl std::panic::RefUnwindSafe for Variant {}

impl std::fmt::Debug for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_tuple("Variant").field(&self.name).finish()
    }
}

impl Variant {
    /// The paper's rules, under a new name.
    pub fn new(name: impl Into<String>) -> Self {
        Variant {
            name: name.into(),
            rules: paper_rules().collect(),
            trees: Vec::new(),
            numbers: OnceLock::new(),
            contracts: Vec::new(),
            removed: [false; PAPER_RULES],
            added: Vec::new(),
            constants: &[],
            analysis: OnceLock::new(),
            extension: None,
            derived: Arc::default(),
        }
    }

    /// Removes one of the paper's rules.
    ///
    /// # Panics
    /// If the paper has no rule of that name.
    #[must_use]
    pub fn without(mut self, rule: &str) -> Self {
        match paper_rules().position(|known| known.name == rule) {
            Some(index) => self.removed[index] = true,
            None => panic!("the paper has no rule named {rule:?}: `metagtlc rules` lists them"),
        }
        self.changed()
    }

    /// Adds rules. One that has the name of a rule of the paper takes its place.
    #[must_use]
    pub fn with(mut self, added: AddedRules) -> Self {
        for (index, rule) in paper_rules().enumerate() {
            self.removed[index] |= added.rules.iter().any(|new| new.name == rule.name);
        }
        let first = self.rules.len();
        self.rules.extend(added.rules);
        self.trees.extend(added.trees);
        self.contracts.extend(added.trees.iter().map(contracts));
        self.added.push((first, added));
        self.changed()
    }

    /// Declares the constants that it adds, for generators to use and readers to accept.
    #[must_use]
    pub fn with_constants(self, constants: &'static [Constant<'static>]) -> Self {
        Variant { constants, ..self.changed() }
    }

    /// Keeps what a rule file declares beside its rules, which this engine does not run.
    #[doc(hidden)]
    #[must_use]
    pub fn with_extension(self, extension: Arc<dyn Any + Send + Sync>) -> Self {
        Variant { extension: Some(extension), ..self.changed() }
    }

    /// Forgets all that was worked out from its rules.
    fn changed(self) -> Self {
        Variant {
            analysis: OnceLock::new(),
            numbers: OnceLock::new(),
            derived: Arc::default(),
            ..self
        }
    }

    /// A value that depends only on the rules. It is made once for each type.
    #[doc(hidden)]
    pub fn derived<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        self.derived.get_or_init(make)
    }

    #[doc(hidden)]
    pub fn extension(&self) -> Option<&(dyn Any + Send + Sync)> {
        self.extension.as_deref()
    }

    /// The constants that it declares.
    pub fn constants(&self) -> &'static [Constant<'static>] {
        self.constants
    }

    /// The name that reports use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rules in force, each with its index in [`Cx::firings`](crate::Cx::firings).
    pub fn rules(&self) -> impl Iterator<Item = (usize, &'static RuleInfo)> {
        self.rules.iter().copied().enumerate().filter(|&(index, _)| self.has(index))
    }

    /// The rules that it adds or puts in place of the paper's, numbered as in [`Variant::rules`].
    pub fn added_rules(&self) -> impl Iterator<Item = (usize, &'static RuleInfo)> {
        self.rules().filter(|(index, _)| *index >= PAPER_RULES)
    }

    /// Whether it has just the paper's rules.
    pub fn is_paper(&self) -> bool {
        self.added.is_empty() && !self.removed.contains(&true)
    }

    /// The judgment that one of its rules concludes.
    pub fn judgment_of(&self, rule: &RuleInfo) -> Option<&'static JudgmentInfo> {
        let name = self.tree_of(rule)?.conclusion.form.name;
        JUDGMENTS.iter().copied().find(|judgment| judgment.name == name)
    }

    #[doc(hidden)]
    pub fn tree(&self, index: usize) -> &'static Rule {
        index
            .checked_sub(PAPER_RULES)
            .map_or_else(|| &PAPER_TREES[index], |added| self.trees[added])
    }

    #[doc(hidden)]
    pub fn tree_of(&self, rule: &RuleInfo) -> Option<&'static Rule> {
        let address = |rule: &RuleInfo| std::ptr::from_ref(rule).addr();
        let numbers = self
            .numbers
            .get_or_init(|| self.rules.iter().map(|rule| address(rule)).zip(0..).collect());
        numbers.get(&address(rule)).map(|index| self.tree(*index))
    }

    /// The trees of the rules in force, numbered as in [`Variant::rules`].
    #[doc(hidden)]
    pub fn trees(&self) -> impl Iterator<Item = (usize, &'static Rule)> {
        self.rules().map(|(index, _)| (index, self.tree(index)))
    }

    /// Those of the added rules that say something else than the paper's rule of their name.
    #[doc(hidden)]
    pub fn changed_trees(&self) -> impl Iterator<Item = (usize, &'static Rule)> {
        self.trees().filter(|(index, rule)| *index >= PAPER_RULES && !PAPER_TREES.contains(rule))
    }

    pub(super) fn analysis(&self) -> &(Locality, [Dispatch; 2]) {
        self.analysis
            .get_or_init(|| (Locality::of(self), [false, true].map(|on| Dispatch::of(self, on))))
    }

    pub(super) fn rule(&self, index: usize) -> &'static RuleInfo {
        self.rules[index]
    }

    #[inline(always)]
    pub(super) fn contracts(&self, rule: usize) -> bool {
        rule >= PAPER_RULES && self.contracts[rule - PAPER_RULES]
    }

    pub(super) fn added_count(&self) -> usize {
        self.rules.len() - PAPER_RULES
    }

    pub(super) fn has(&self, rule: usize) -> bool {
        self.removed.get(rule) != Some(&true)
    }
}

impl Calculus for Variant {
    const VARIES: bool = true;

    #[inline(always)]
    fn as_variant(&self) -> &Variant {
        self
    }

    #[inline(always)]
    fn if_variant<F: Family>(this: &F::Of<Self>) -> Option<&F::Of<Variant>> {
        Some(this)
    }
}
