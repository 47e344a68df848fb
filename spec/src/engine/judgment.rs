//! What the macro's expansion is made of.

use super::{Answers, Arena, Calculus, Cx, JudgmentInfo, Show};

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
