//! The runs of `⟶*` from a term, with every lemma about a term or a step checked on the way.

use super::findings::Claim;
use super::{Law, Trial, canonical_forms, preservation, progress, type_safety, uniqueness};
use crate::semantics::{Needs, Observer, Run, Semantics, Start, State, Step, Typing};
use crate::spec::{Limit, Limits};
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
    /// Whether the current term has the type, which is the hypothesis of the lemmas.
    is_typed: bool,
    /// `Emptyᵐ Γ`, which progress also assumes.
    has_no_meta_variables: bool,
    steps: u64,
    /// How many terms had several reducts.
    forks: u64,
    /// 0 takes the first reduct, 1 the last, and any other number seeds a random choice.
    detour: u64,
}

/// Runs a term. `is_typed` says whether it is known to have the type.
pub(super) fn walk<'a, S: Semantics<'a>>(
    trial: &mut Trial<'a, '_>,
    s: &S,
    term: S::Term,
    typing: Typing<S::Term>,
    is_typed: bool,
) -> Result<Run<S::Term>, Limit> {
    let start = Start {
        term,
        typing: Some(typing),
        fuel: trial.options.fuel,
        limits: trial.options.limits,
    };
    let has_no_meta_variables = s.has_no_meta_variables(typing.env);
    let follow = |trial: &mut Trial<'a, '_>, detour| {
        let mut walk = Walk { trial, is_typed, has_no_meta_variables, steps: 0, forks: 0, detour };
        let run = s.run(start, &mut walk);
        let Walk { steps, forks, .. } = walk;
        trial.findings.steps.get_or_insert(steps);
        if let Ok(run) = &run {
            if is_typed {
                preservation::multi_step(trial, s, typing, run);
            }
            if detour > 0 && typing.env == s.empty() {
                type_safety::check(trial, s, typing.ty, run);
            }
        }
        (run, forks)
    };
    let (run, mut forks) = follow(trial, 0);
    for detour in 1..=DETOURS {
        let is_broken =
            trial.findings.failures.iter().any(|it| it.claim != Claim::Law(Law::Determinism));
        if is_broken || !(1..MOST_FORKS).contains(&forks) {
            break;
        }
        forks += follow(trial, detour).1;
    }
    run
}

/// Compiles and runs a program that a law has made, and checks nothing. `None` past a limit, or if
/// it does not compile.
pub(super) fn run<'a, S: Semantics<'a>>(
    s: &S,
    program: S::Term,
    fuel: u64,
    limits: Limits,
) -> Option<Run<S::Term>> {
    let compiled = s.compilations(s.empty(), program).first()?.term;
    s.run(Start::untyped(compiled, fuel, limits), &mut ()).ok()
}

impl Observer for Walk<'_, '_, '_> {
    fn needs(&self) -> Needs {
        if self.is_typed && self.trial.needs_types() {
            Needs::ThatItKeepsItsType
        } else {
            Needs::OnlyThatItSteps
        }
    }

    /// The engine has found one reduct, and the right type for it.
    #[inline(always)]
    fn stepped_locally<'b>(&mut self, _: &impl Semantics<'b>, number: u64) {
        self.steps = number;
        self.is_typed &= self.trial.needs_types();
        self.trial.count(Law::Determinism);
        if self.is_typed {
            self.trial.count(Law::Preservation);
        }
        if self.is_typed && self.has_no_meta_variables {
            self.trial.count(Law::Progress);
        }
    }

    fn reached<'b, S: Semantics<'b>>(&mut self, s: &S, state: &State<S::Term>) -> ControlFlow<()> {
        uniqueness::of_state(self.trial, s, state);
        self.forks += u64::from(state.reducts.len() > 1);
        let Some(typing) = state.typing.filter(|_| self.is_typed) else { return Continue(()) };
        canonical_forms::check(self.trial, s, typing.ty, state);
        if self.has_no_meta_variables {
            progress::check(self.trial, s, state);
        }
        if state.reducts.len() > 1
            && (self.forks <= MOST_FORKS || self.forks.is_multiple_of(FORK_SHARE))
        {
            for &to in &state.reducts {
                let step =
                    Step { from: state.term, to, typing: state.typing, number: state.steps + 1 };
                preservation::check(self.trial, s, typing, step);
            }
        }
        Continue(())
    }

    fn choose(&mut self, reducts: usize, steps: u64) -> usize {
        match self.detour {
            0 => 0,
            1 => reducts - 1,
            seed => {
                ((seed + (steps << 8)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize % reducts
            }
        }
    }

    fn stepped<'b, S: Semantics<'b>>(&mut self, s: &S, step: Step<S::Term>) -> ControlFlow<()> {
        self.steps = step.number;
        self.is_typed = self.is_typed
            && self.trial.needs_types()
            && step.typing.is_some_and(|typing| preservation::check(self.trial, s, typing, step));
        let sought = self.trial.options.sought.map(Claim::Law);
        if sought.is_some_and(|claim| self.trial.findings.failure_of(claim).is_some()) {
            Break(())
        } else {
            Continue(())
        }
    }
}
