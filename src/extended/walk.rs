//! The run of a generic term, with every lemma about a term or a step checked on the way.

use super::explain::{block, redex, shown, why_not};
use super::laws::{MOST_DEPTH, MOST_WORK, Trial, mistyped};
use super::path::Path;
use crate::generic::Typed;
use crate::laws::{Law, is_stlc};
use crate::spec::grammar::{CC_TERM, TYPE};
use crate::spec::{Arena, Node, Sort};
use crate::text::count;
use metagtlc_rules::search::{Id, Machine, WILD, padded};

impl Trial<'_, '_> {
    /// Runs a term along one of its reducts, and answers how that ends and with what.
    pub(super) fn run(
        &mut self,
        mut term: Id,
        ty: Id,
        was_typed: bool,
    ) -> Result<(&'static str, Id), String> {
        let (tags, env, mut is_typed) = (&self.extended.model.tags, self.env, was_typed);
        let has_no_meta_variables = self.machine.holds(tags.no_meta_variables, &[env]);
        let is_code = self.machine.store.tag(ty) == tags.code;
        let can_step = loop {
            term = self.step_locally(term, is_typed.then_some(ty), has_no_meta_variables);
            self.machine.resume(MOST_WORK);
            let (is_value, is_blame) = (
                self.machine.holds(tags.is_value, &[term]),
                self.machine.store.tag(term) == tags.blame,
            );
            let (steps, number) = (self.machine.ask(tags.step, &[term, WILD]), self.steps);
            self.within_limits(term)?;
            let state = |m: &mut Machine| {
                format!("after {} the term is{}", count(number, "step"), block(m, term, CC_TERM))
            };
            let by = |m: &mut Machine, step: Id| {
                format!(
                    "by the rule {}, to{}",
                    redex(m, step).0,
                    block(m, m.store.parts(step)[1], CC_TERM)
                )
            };
            if let [first, .., last] | [first @ last] = steps[..] {
                self.check(Law::Determinism, first == last, |m| {
                    format!("{}which steps {}and {}", state(m), by(m, first), by(m, last))
                });
            }
            if is_value || is_blame {
                self.check(Law::ValuesDoNotStep, steps.is_empty(), |m| {
                    format!(
                        "{}which is a value or blame, and yet steps {}",
                        state(m),
                        by(m, steps[0])
                    )
                });
            }
            if is_typed && has_no_meta_variables {
                let holds = is_value || is_blame || !steps.is_empty();
                self.check(Law::Progress, holds, |m| {
                    format!(
                        "{}which is no value, is not blame, and cannot step:\n{}",
                        state(m),
                        stuck(m, tags, term)
                    )
                });
            }
            if is_typed && is_value && is_code {
                let holds = self.object_term(term).is_some();
                self.check(Law::CanonicalForms, holds, |m| {
                    format!(
                        "{}a value of type {} that is no quote of code with no splice",
                        state(m),
                        shown(m, ty, TYPE)
                    )
                });
            }
            if is_value || is_blame || steps.is_empty() || self.steps == self.options.fuel {
                break !steps.is_empty();
            }
            // Where there are several reducts, the choice varies with the term.
            let chosen = steps[(self.machine.store.size(term) + number as usize) % steps.len()];
            let had_type = is_typed;
            for &step in steps.iter().filter(|_| had_type) {
                let goal = [env, self.part(step, 1), ty];
                let holds = self.machine.holds(tags.cc_type, &goal);
                self.check(Law::Preservation, holds, |m| {
                    let (rule, goal) = (redex(m, step).0, m.store.make(tags.cc_type, &goal));
                    format!(
                        "step {}, by {rule}, takes{}to{}",
                        number + 1,
                        block(m, term, CC_TERM),
                        mistyped(m, goal)
                    )
                });
                is_typed &= holds || step != chosen;
            }
            self.within_limits(term)?;
            if is_typed && (number + 1).is_power_of_two() {
                self.findings
                    .facts
                    .extend([chosen, self.machine.store.make(tags.cc_type, &[env, term, ty])]);
            }
            (term, self.steps) = (self.part(chosen, 1), number + 1);
        };
        let (outcome, steps) =
            (self.extended.outcome(self.machine, term, can_step), count(self.steps, "step"));
        if was_typed {
            let (holds, goal) = (
                self.machine.holds(tags.cc_type, &[env, term, ty]),
                self.machine.store.make(tags.cc_type, &[env, term, ty]),
            );
            self.check(Law::MultiStepPreservation, holds, |m| {
                format!("after {steps} the term is{}", mistyped(m, goal))
            });
        }
        let is_closed = self.machine.store.tag(env) == tags.empty;
        if is_code
            && is_closed
            && outcome != "timeout"
            && (self.under.is_none() || self.options.laws.contains(Law::CcTerms))
        {
            let (wanted, code) = (self.part(ty, 0), self.object_term(term));
            let holds = outcome == "blame"
                || code.is_some_and(|code| {
                    self.machine.holds(tags.cc_code_type, &[env, code, wanted])
                        && self.is_stlc(code, wanted)
                });
            self.check(Law::TypeSafety, holds, |m| {
                format!(
                    "after {steps} it ends in{}which is no result of type {}",
                    block(m, term, CC_TERM),
                    shown(m, wanted, TYPE)
                )
            });
        }
        Ok((outcome, term))
    }

    /// Takes steps without visiting the root, for as long as none of them could break a law.
    fn step_locally(&mut self, term: Id, ty: Option<Id>, has_no_meta_variables: bool) -> Id {
        let Some(locality) = self.extended.locality.as_ref().filter(|_| !self.findings.is_plain)
        else {
            return term;
        };
        let (tags, limits) = (&self.extended.model.tags, self.options.limits);
        let typing = ty.map(|ty| (tags.cc_type, padded(&[self.env, term, ty]), 1));
        let mut path = Path::new(locality, tags, term, typing);
        let admits = |size, depth| size <= limits.size && depth <= limits.depth.min(MOST_DEPTH);
        // The facts that lemmas start from are of the whole term.
        let has_lemmas = !self.extended.lemmas.is_empty();
        let gives_facts = |steps: u64| has_lemmas && (steps + 1).is_power_of_two();
        while self.steps < self.options.fuel && !gives_facts(self.steps) {
            self.machine.resume(MOST_WORK);
            if self.within_limits(term).is_err() || !path.step(self.machine, admits) {
                break;
            }
            self.steps += 1;
            self.check(Law::Determinism, true, |_| String::new());
            if ty.is_some() {
                self.check(Law::Preservation, true, |_| String::new());
            }
            if ty.is_some() && has_no_meta_variables {
                self.check(Law::Progress, true, |_| String::new());
            }
        }
        path.root(self.machine)
    }

    /// The code of a quote that has no splice.
    fn object_term(&mut self, term: Id) -> Option<Id> {
        let (tags, code) = (&self.extended.model.tags, self.machine.store.padded(term)[0]);
        (self.machine.store.tag(term) == tags.quote
            && self.machine.holds(tags.splice_free, &[code]))
        .then_some(code)
    }

    fn is_stlc(&self, code: Id, ty: Id) -> bool {
        let typed =
            Typed { model: &self.extended.model, store: &self.machine.store, arena: &Arena::new() };
        match (typed.node(code, Sort::CcCode), typed.ty(ty)) {
            (Some(Node::CcCode(code)), Some(ty)) if self.extended.has_stlc_code => {
                is_stlc(code, ty)
            }
            _ => true,
        }
    }
}

/// Why the innermost term that should step does not.
fn stuck(machine: &mut Machine, tags: &crate::generic::Tags, mut term: Id) -> String {
    let is_finished = |machine: &mut Machine, term| {
        machine.store.tag(term) == tags.blame || machine.holds(tags.is_value, &[term])
    };
    loop {
        let holes = Vec::from_iter(
            machine
                .ask(tags.frame, &[term, WILD, WILD])
                .into_iter()
                .map(|it| machine.store.parts(it)[2]),
        );
        let is_quote = machine.store.tag(term) == tags.quote;
        let spliced = machine
            .places(term, CC_TERM)
            .into_iter()
            .skip(1)
            .filter(|(_, sort, _)| is_quote && *sort == CC_TERM)
            .map(|it| it.0);
        match holes
            .into_iter()
            .chain(spliced)
            .find(|inner| *inner != term && !is_finished(machine, *inner))
        {
            Some(inner)
                if machine.store.size(inner) < machine.store.size(term)
                    && !machine.holds(tags.step, &[inner, WILD]) =>
            {
                term = inner
            }
            _ => break,
        }
    }
    let [step, value] =
        [machine.store.make(tags.step, &[term, WILD]), machine.store.make(tags.is_value, &[term])];
    let as_value = if machine.attempts(value).is_empty() {
        String::new()
    } else {
        format!("\n{}", why_not(machine, value))
    };
    why_not(machine, step) + &as_value
}
