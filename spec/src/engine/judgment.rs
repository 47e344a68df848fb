//! What the macro's expansion is made of.

use super::{Answers, Arena, Calculus, Cx, Show};
use crate::JUDGMENTS;

/// A judgment as a type. The macro defines one beside each function, under the same name.
pub trait Judgment: 'static {
    /// What the judgment is asked, as a tuple.
    type Inputs<'a>: Copy + Show<'a>;
    /// What it answers.
    type Answer<'a>: Copy + PartialEq + Show<'a> + 'a;
    /// Its notation and the text of its rules.
    const INFO: &'static JudgmentInfo;
    #[doc(hidden)]
    const FIRST_RULE: usize;

    #[doc(hidden)]
    fn rules<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        inputs: Self::Inputs<'a>,
        emit: impl FnMut(Self::Answer<'a>),
    );

    /// One call that is never inlined, so that a profile names the judgment.
    #[doc(hidden)]
    fn derive<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        inputs: Self::Inputs<'a>,
    ) -> Answers<'a, Self::Answer<'a>>;

    #[doc(hidden)]
    fn each<'a, C: Calculus>(
        cx: &Cx<'a, C>,
        inputs: Self::Inputs<'a>,
        emit: impl FnMut(Self::Answer<'a>),
    );
}

/// A judgment as it stands in the source.
#[derive(Debug)]
#[non_exhaustive]
pub struct JudgmentInfo {
    /// The name of its function.
    pub name: &'static str,
    /// Where the paper has it, such as `Figure 4`.
    pub place: &'static str,
    /// How the paper writes it, with `{0}`, `{1}`, … for its inputs and then its answers.
    pub notation: &'static str,
    /// Its rules.
    pub rules: &'static [RuleInfo],
}

/// A rule as it stands in the source.
#[derive(Debug)]
#[non_exhaustive]
pub struct RuleInfo {
    /// The paper's name for it.
    pub name: &'static str,
    /// The wire format's name for it, if it reduces a redex.
    pub wire_name: Option<&'static str>,
    /// The source text of each premise.
    pub premises: &'static [&'static str],
    /// The source text of the conclusion's patterns.
    pub inputs: &'static str,
    /// The source text of the conclusion's answer.
    pub answer: &'static str,
}

impl RuleInfo {
    #[doc(hidden)]
    pub const fn new(
        names: &[&'static str],
        premises: &'static [&'static str],
        inputs: &'static str,
        answer: &'static str,
    ) -> Self {
        let wire_name = if names.len() > 1 { Some(names[1]) } else { None };
        RuleInfo { name: names[0], wire_name, premises, inputs, answer }
    }
}

/// Every rule of the paper, in order.
pub fn paper_rules() -> impl Iterator<Item = &'static RuleInfo> {
    JUDGMENTS.iter().flat_map(|judgment| judgment.rules)
}

/// How many rules come before the named judgment's; all of them, if there is no such judgment.
pub const fn first_rule(name: &str) -> usize {
    let (mut index, mut count) = (0, 0);
    while index < JUDGMENTS.len()
        && !JUDGMENTS[index].name.as_bytes().eq_ignore_ascii_case(name.as_bytes())
    {
        count += JUDGMENTS[index].rules.len();
        index += 1;
    }
    count
}

/// Tries every rule of a judgment, the calculus's own included.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn solve<'a, J: Judgment, C: Calculus>(
    cx: &Cx<'a, C>,
    inputs: J::Inputs<'a>,
) -> Answers<'a, J::Answer<'a>> {
    let mut answers = Answers::NONE;
    cx.record(|recorder| recorder.enter(J::INFO.notation, inputs));
    J::rules(
        cx,
        inputs,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |answer| answers.insert(cx.arena(), answer),
    );
    C::try_added::<J>(cx, inputs, |answer| answers.insert(cx.arena(), answer));
    cx.record(|recorder| recorder.leave(answers.holds()));
    answers
}

/// What may follow `if` in a premise.
pub trait Holds {
    /// Whether the premise is met.
    fn holds(&self) -> bool;
}

impl Holds for bool {
    fn holds(&self) -> bool {
        *self
    }
}

impl<T: Copy + PartialEq> Holds for Answers<'_, T> {
    fn holds(&self) -> bool {
        Answers::holds(self)
    }
}

/// Lets a rule name a value, a reference to one or a new node wherever a `T` is wanted.
pub trait Operand<'a, T> {
    /// Copies, dereferences or allocates.
    fn operand(self, arena: &'a Arena) -> T;
}

impl<T> Operand<'_, T> for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(self, _: &Arena) -> T {
        self
    }
}

impl<T: Copy> Operand<'_, T> for &T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(self, _: &Arena) -> T {
        *self
    }
}

impl<'a, T: Copy> Operand<'a, &'a T> for T {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn operand(self, arena: &'a Arena) -> &'a T {
        arena.alloc(self)
    }
}
