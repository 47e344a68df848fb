//! Keeping a run within the limits, without measuring its term at every step.

use super::limits::Extent;
use super::{Calculus, Cx, Limit, Limits, RuleInfo, paper_rules};
use crate::{CcTerm, Node};

const TYPE_WORK: u64 = 10_000_000;

impl Extent {
    /// The bounds after a step that put `new` at this depth. Only if they are past the limits is
    /// the whole term measured, so a run is cut off exactly when it outgrows them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn after_step<'a, C: Calculus>(
        self,
        cx: &Cx<'a, C>,
        limits: &Limits,
        new: Node<'a>,
        depth: usize,
        root: impl FnOnce() -> &'a CcTerm<'a>,
    ) -> Result<Self, Limit> {
        let copies = cx.copies.get();
        let size = self.size.saturating_mul(copies.max(1)).saturating_add(2);
        let guess = Extent { size, depth: size.min(self.depth * (1 + copies.min(1)) + 2) };
        // Guesses compound, so they may use up only part of the room.
        let is_safe =
            copies == 0 || (guess.size <= limits.size / 4 && guess.depth <= limits.depth / 2);
        let bound = if is_safe && !(C::VARIES && cx.tables.locality.copies_terms) {
            guess
        } else {
            let new = limits.extent(new).map_err(|limit| cx.charged(limit))?;
            Extent { size: self.size + new.size, depth: self.depth.max(depth + new.depth) }
        };
        let widest = cx.arena().widest_integer.take();
        if bound.size <= limits.size && bound.depth <= limits.depth && widest <= limits.bits {
            Ok(bound)
        } else {
            limits.extent(root().into()).map_err(|limit| cx.charged(limit))
        }
    }
}

impl<C: Calculus> Cx<'_, C> {
    /// A limit that the last step went past, in the name of its rule if the paper lacks that.
    #[cold]
    fn charged(&self, past: Limit) -> Limit {
        let is_added = |rule: &&RuleInfo| !paper_rules().any(|known| std::ptr::eq(known, *rule));
        match (past, self.last_redex().map(|(rule, _)| rule).filter(is_added)) {
            (Limit::Size(limit), Some(rule)) => {
                Limit::Grown { rule: rule.name, limit, unit: "nodes" }
            }
            (Limit::Depth(limit), Some(rule)) => {
                Limit::Grown { rule: rule.name, limit, unit: "levels" }
            }
            _ => past,
        }
    }

    /// Fails if a judgment gave up, so that a missing answer means nothing.
    pub fn within_limits(&self) -> Result<(), Limit> {
        self.depth.ended()?;
        if self.type_work.get() > TYPE_WORK { Err(Limit::TypeWork(TYPE_WORK)) } else { Ok(()) }
    }
}

/// Many calls of a function with a large type cost the product of the two sizes.
pub(super) fn may_compare_types<C: Calculus>(cx: &Cx<'_, C>) -> bool {
    cx.type_work.set(cx.type_work.get() + 1);
    cx.type_work.get() <= TYPE_WORK
}

/// One more place that substitution puts a value in, which is how a term grows.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn occurrence<'a, C: Calculus, T>(cx: &Cx<'a, C>, value: T) -> T {
    cx.copies.set(cx.copies.get() + 1);
    value
}
