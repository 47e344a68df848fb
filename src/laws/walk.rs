//! The runs of `⟶*` from a term, with every lemma about a term or a step checked on the way.

use super::{Law, Trial, canonical_forms, preservation, progress, type_safety, uniqueness};
use crate::spec::definition3_2::{Run, State, Step, Watcher, reduce};
use crate::spec::engine::Needs;
use crate::spec::figure10::no_meta_variables;
use crate::spec::{Calculus, CcTerm, Cx, EMPTY, Env, Limit, Type};
use std::ops::ControlFlow::{self, Break, Continue};

/// The further runs that are made of a term that can step in several ways.
const DETOURS: u64 = 4;
/// A term that has several reducts is stepped from its root, which is slow. So detours are made
/// only while the runs so far have had fewer such terms than this.
const MOST_FORKS: u64 = 24;
/// Past those in one run, the reducts that are not followed are typed at one fork in so many.
const FORK_SHARE: u64 = 8;

struct Walk<'w, 'a, 'o> {
    trial: &'w mut Trial<'a, 'o>,
    env: Env<'a>,
    ty: &'a Type<'a>,
    /// Whether the current term has the type, which is the hypothesis of the lemmas.
    typed: bool,
    /// `Emptyᵐ Γ`, which progress also assumes.
    no_meta_variables: bool,
    steps: u64,
    /// How many terms had several reducts.
    forks: u64,
    /// 0 takes the first reduct, 1 the last, and any other number seeds a random choice.
    detour: u64,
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
    let mut all_forks = 0;
    let mut follow = |detour| {
        let mut walk =
            Walk { trial, env, ty, typed, no_meta_variables, steps: 0, forks: 0, detour };
        let run = reduce(cx, term, options.fuel, &options.limits, &mut walk);
        let Walk { steps, forks, .. } = walk;
        all_forks += forks;
        trial.steps.get_or_insert(steps);
        if let (Ok(run), true) = (&run, typed) {
            preservation::multi_step(trial, cx, env, ty, run);
        }
        if let (Ok(run), true) = (&run, detour > 0 && *env == *EMPTY) {
            type_safety::check(trial, cx, ty, run);
        }
        (
            run,
            (1..MOST_FORKS).contains(&all_forks)
                && trial.verdict.breaches.iter().all(|breach| breach.law == Law::Determinism),
        )
    };
    let (run, mut goes_on) = follow(0);
    for detour in 1..=DETOURS {
        goes_on = goes_on && follow(detour).1;
    }
    run
}

impl<'a> Watcher<'a> for Walk<'_, 'a, '_> {
    fn needs(&self) -> Needs<'a> {
        match (self.typed, self.trial.needs_types()) {
            (true, true) => Needs::Typed(self.env, self.ty),
            _ => Needs::Untyped,
        }
    }

    /// The engine has found one reduct, and the right type for it.
    #[inline(always)]
    fn stepped_locally<C: Calculus>(&mut self, _: &Cx<'_, C>, number: u64) {
        self.steps = number;
        self.typed &= self.trial.needs_types();
        self.trial.count(Law::Determinism);
        if self.typed {
            self.trial.count(Law::Preservation);
        }
        if self.typed && self.no_meta_variables {
            self.trial.count(Law::Progress);
        }
    }

    #[inline(always)]
    fn reached<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, state: State<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        uniqueness::of_state(self.trial, cx, state);
        if self.typed {
            canonical_forms::check(self.trial, self.ty, state);
            if self.no_meta_variables {
                progress::check(self.trial, cx, state);
            }
        }
        if state.reducts.is_ambiguous() {
            self.forks += 1;
            let is_due = self.forks <= MOST_FORKS || self.forks.is_multiple_of(FORK_SHARE);
            for to in state.reducts.filter(|_| self.typed && is_due) {
                preservation::check(
                    self.trial,
                    cx,
                    self.env,
                    self.ty,
                    (state.term, to),
                    state.steps + 1,
                );
            }
        }
        Continue(())
    }

    fn choose<'b>(&mut self, mut state: State<'b>) -> Option<&'b CcTerm<'b>>
    where
        'a: 'b,
    {
        let count = state.reducts.count();
        let throw = (self.detour + (state.steps << 8)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        state.reducts.nth([0, count - 1, throw as usize % count][self.detour.min(2) as usize])
    }

    #[inline(always)]
    fn stepped<'b, C: Calculus>(&mut self, cx: &Cx<'b, C>, step: Step<'b>) -> ControlFlow<()>
    where
        'a: 'b,
    {
        self.steps = step.number;
        self.typed = self.typed
            && self.trial.needs_types()
            && preservation::check(
                self.trial,
                cx,
                self.env,
                self.ty,
                (step.from, step.to),
                step.number,
            );
        if self.trial.sought.is_some_and(|law| self.trial.verdict.breaks(law)) {
            Break(())
        } else {
            Continue(())
        }
    }
}
