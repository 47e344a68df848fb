//! One run of `⟶*`, with every lemma about a term or a step checked on the way.

use super::{Law, Trial, canonical_forms, preservation, progress, uniqueness};
use crate::spec::definition3_2::{Run, State, Step, Watcher, reduce};
use crate::spec::figure10::no_meta_variables;
use crate::spec::{Calculus, CcTerm, Cx, Env, Limit, Type};
use std::ops::ControlFlow::{self, Continue};

struct Walk<'w, 'a, 'o> {
    trial: &'w mut Trial<'a, 'o>,
    env: Env<'a>,
    ty: &'a Type<'a>,
    /// Whether the current term has the type, which is the hypothesis of the lemmas.
    typed: bool,
    /// `Emptyᵐ Γ`, which progress also assumes.
    no_meta_variables: bool,
    steps: u64,
}

/// Runs a term. `typed` says whether it is known to have the type `ty` in `env`.
pub(super) fn walk<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    env: Env<'a>,
    term: &'a CcTerm<'a>,
    ty: &'a Type<'a>,
    typed: bool,
) -> Result<Run<'a>, Limit> {
    let (options, no_meta_variables) = (trial.options, no_meta_variables(cx, env).holds());
    let mut walk = Walk { trial, env, ty, typed, no_meta_variables, steps: 0 };
    let run = reduce(cx, term, options.fuel, &options.limits, &mut walk);
    let steps = walk.steps;
    trial.steps.get_or_insert(steps);
    if typed {
        preservation::multi_step(trial, cx, env, ty, &run?);
    }
    run
}

/// Whether any law needs each reduct typed.
pub(super) fn needs_types(trial: &Trial) -> bool {
    trial.wants(Law::Preservation) || trial.wants(Law::Progress) || trial.wants(Law::CanonicalForms)
}

impl<'a> Watcher<'a> for Walk<'_, 'a, '_> {
    #[inline(always)]
    fn reached<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, state: State<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        uniqueness::of_state(self.trial, state);
        if self.typed {
            canonical_forms::check(self.trial, self.ty, state);
            if self.no_meta_variables {
                progress::check(self.trial, cx, state);
            }
        }
        Continue(())
    }

    #[inline(always)]
    fn stepped<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, step: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        self.steps = step.number;
        self.typed = self.typed
            && needs_types(self.trial)
            && preservation::check(self.trial, cx, self.env, self.ty, step);
        Continue(())
    }
}
