//! Making and running the rules that a calculus adds.

use super::calculus::Family;
use super::derive::Of;
use super::{AddedRules, Calculus, Cx, Judgment, RuleInfo, Show, Variant};
use crate::grammar;
use metagtlc_rules::Rule;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

/// Where one use of [`rules!`](crate::rules) keeps the trees of its rules.
pub type Trees = OnceLock<Vec<Rule>>;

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

impl AddedRules {
    #[doc(hidden)]
    pub fn new<J: Judgment>(
        rules: &'static [RuleInfo],
        trees: &'static Trees,
        run: Run<J>,
    ) -> Self {
        let trees =
            trees.get_or_init(|| rules.iter().map(|rule| grammar::read(J::INFO, rule)).collect());
        AddedRules { is_text: false, ..Self::run_by(rules, trees, Compiled::<J>(run)) }
    }

    /// Rules that are listed and counted here, and run elsewhere.
    #[doc(hidden)]
    pub fn described(rules: &'static [RuleInfo], trees: &'static [Rule]) -> Self {
        AddedRules { judgment: usize::MAX, rules, trees, run: Arc::new(()), is_text: true }
    }

    #[doc(hidden)]
    pub fn run_by<J: Judgment>(
        rules: &'static [RuleInfo],
        trees: &'static [Rule],
        runner: impl Rules<J>,
    ) -> Self {
        let runner: Box<dyn Rules<J>> = Box::new(runner);
        AddedRules { judgment: J::FIRST_RULE, rules, trees, run: Arc::new(runner), is_text: true }
    }
}

struct Settings<'a>(PhantomData<&'a ()>);

impl<'a> Family for Settings<'a> {
    type Of<C: Calculus> = Cx<'a, C>;
}

/// These answers, and those of the added rules.
#[inline(always)]
pub(super) fn with_added<'a, J: Judgment, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
    answers: Of<'a, J>,
) -> Of<'a, J> {
    let Some(cx) = C::if_variant::<Settings>(cx) else { return answers };
    let subjects = cx.dispatch.subjects[J::FIRST_RULE];
    let may_match = !subjects.is_empty() && inputs.node().is_none_or(|node| subjects.include(node));
    if may_match { run_added::<J>(cx, inputs, answers) } else { answers }
}

#[inline(never)]
fn run_added<'a, J: Judgment>(
    cx: &Cx<'a, Variant>,
    inputs: J::Inputs<'a>,
    mut answers: Of<'a, J>,
) -> Of<'a, J> {
    for (first, added) in &cx.calculus().added {
        if added.judgment == J::FIRST_RULE
            && let Some(rules) = added.run.downcast_ref::<Box<dyn Rules<J>>>()
        {
            rules.run(cx, inputs, *first, &mut |answer| answers.insert(cx.arena(), answer));
        }
    }
    answers
}
