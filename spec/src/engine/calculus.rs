//! The seam for other calculi: the paper's rules, with some removed and some added.

use super::cx::PAPER_RULES;
use super::habits::{Habits, contracts};
use super::{Cx, Judgment, JudgmentInfo, RuleInfo, paper_rules};
use crate::{Constant, JUDGMENTS};
use std::any::Any;
use std::sync::{Arc, LazyLock, OnceLock};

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

    #[doc(hidden)]
    fn try_added<'a, J: Judgment>(
        cx: &Cx<'a, Self>,
        inputs: J::Inputs<'a>,
        emit: impl FnMut(J::Answer<'a>),
    );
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
    fn try_added<'a, J: Judgment>(
        _: &Cx<'a, Self>,
        _: J::Inputs<'a>,
        _: impl FnMut(J::Answer<'a>),
    ) {
    }
}

type Run<J> = for<'a> fn(
    &Cx<'a, Variant>,
    <J as Judgment>::Inputs<'a>,
    usize,
    &mut dyn FnMut(<J as Judgment>::Answer<'a>),
);

/// Something that runs rules for a judgment, numbering them from `first`.
#[doc(hidden)]
pub trait Rules<J: Judgment>: Send + Sync + 'static {
    fn run<'a>(
        &self,
        cx: &Cx<'a, Variant>,
        inputs: J::Inputs<'a>,
        first: usize,
        emit: &mut dyn FnMut(J::Answer<'a>),
    );
}

struct Compiled<J: Judgment>(Run<J>);

impl<J: Judgment> Rules<J> for Compiled<J> {
    fn run<'a>(
        &self,
        cx: &Cx<'a, Variant>,
        inputs: J::Inputs<'a>,
        first: usize,
        emit: &mut dyn FnMut(J::Answer<'a>),
    ) {
        self.0(cx, inputs, first, emit)
    }
}

/// Rules for one judgment, made by [`rules!`](crate::rules).
#[derive(Clone)]
pub struct AddedRules {
    judgment: usize,
    of: &'static JudgmentInfo,
    rules: &'static [RuleInfo],
    run: Arc<dyn Any + Send + Sync>,
}

impl AddedRules {
    #[doc(hidden)]
    pub fn new<J: Judgment>(rules: &'static [RuleInfo], run: Run<J>) -> Self {
        Self::run_by(rules, Compiled::<J>(run))
    }

    #[doc(hidden)]
    pub fn run_by<J: Judgment>(rules: &'static [RuleInfo], runner: impl Rules<J>) -> Self {
        let runner: Box<dyn Rules<J>> = Box::new(runner);
        AddedRules { judgment: J::FIRST_RULE, of: J::INFO, rules, run: Arc::new(runner) }
    }
}

/// The paper's calculus with rules removed or added.
#[derive(Clone)]
pub struct Variant {
    name: String,
    rules: Vec<&'static RuleInfo>,
    /// Whether each added rule reduces a redex, which one with no name on the wire may do too.
    contracts: Vec<bool>,
    removed: [bool; PAPER_RULES],
    /// Each with the number of its first rule.
    added: Vec<(usize, AddedRules)>,
    constants: &'static [Constant<'static>],
    habits: OnceLock<Habits>,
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
            contracts: Vec::new(),
            removed: [false; PAPER_RULES],
            added: Vec::new(),
            constants: &[],
            habits: OnceLock::new(),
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
        Variant { habits: OnceLock::new(), ..self }
    }

    /// Adds rules. One that has the name of a rule of the paper takes its place.
    #[must_use]
    pub fn with(mut self, added: AddedRules) -> Self {
        for (index, rule) in paper_rules().enumerate() {
            self.removed[index] |= added.rules.iter().any(|new| new.name == rule.name);
        }
        let first = self.rules.len();
        self.rules.extend(added.rules);
        self.contracts.extend(added.rules.iter().map(|rule| contracts(added.of, rule)));
        self.added.push((first, added));
        Variant { habits: OnceLock::new(), ..self }
    }

    /// Declares the constants that it adds, for generators to use and readers to accept.
    #[must_use]
    pub fn with_constants(self, constants: &'static [Constant<'static>]) -> Self {
        Variant { constants, ..self }
    }

    /// The constants that it declares.
    pub fn constants(&self) -> &'static [Constant<'static>] {
        self.constants
    }

    /// The name that reports use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rules in force, each with its index in [`Cx::firings`].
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
        let mut index = self.rules.iter().position(|known| std::ptr::eq(*known, rule))?;
        let printed = JUDGMENTS.iter().map(|judgment| (*judgment, judgment.rules.len()));
        let added = self.added.iter().map(|(_, added)| (added.of, added.rules.len()));
        let holds_it =
            |&(_, count): &(_, usize)| index.checked_sub(count).map(|rest| index = rest).is_none();
        printed.chain(added).find(holds_it).map(|(judgment, _)| judgment)
    }

    pub(super) fn habits(&self) -> Habits {
        let described = |(index, rule)| Some((self.judgment_of(rule)?, rule, index >= PAPER_RULES));
        *self.habits.get_or_init(|| Habits::of(self.rules().filter_map(described)))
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

    fn as_variant(&self) -> &Variant {
        self
    }

    #[inline]
    fn try_added<'a, J: Judgment>(
        cx: &Cx<'a, Self>,
        inputs: J::Inputs<'a>,
        mut emit: impl FnMut(J::Answer<'a>),
    ) {
        for (first, added) in &cx.calculus().added {
            if added.judgment == J::FIRST_RULE
                && let Some(rules) = added.run.downcast_ref::<Box<dyn Rules<J>>>()
            {
                rules.run(cx, inputs, *first, &mut emit);
            }
        }
    }
}
