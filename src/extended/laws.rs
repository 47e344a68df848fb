//! The paper's laws, on generic terms.

use super::explain::{block, shown, why_not};
use super::{Extended, Findings, Subject};
use crate::generic::Typed;
use crate::laws::{Law, Options};
use crate::machine;
use crate::spec::engine::interrupt;
use crate::spec::grammar::{CC_TERM, COERCION, META, TYPE};
use crate::spec::{Arena, Limit, Node, Sort};
use metagtlc_rules::search::{Halt, Id, Machine, View, WILD};

/// The goals that typing a program, or one step with its checks, may take.
pub(super) const MOST_WORK: u64 = 3_000_000;
/// Nothing is freed during a sample, so its terms may have so many nodes in all.
const MOST_NODES: usize = 1_500_000;
pub(super) const MOST_DEPTH: usize = 5000;
/// The types of a program that `coerce-consistency` compares.
const MOST_TYPES: usize = 8;

pub(super) struct Trial<'t, 'l> {
    pub(super) extended: &'t Extended,
    pub(super) machine: &'t mut Machine<'l>,
    pub(super) options: &'t Options,
    pub(super) findings: &'t mut Findings,
    subject: &'t Subject,
    pub(super) env: Id,
    /// The law under whose name the others are checked.
    pub(super) under: Option<Law>,
    checks: [u64; Law::ALL.len()],
    pub(super) steps: u64,
}

impl Extended {
    pub(super) fn check_once(
        &self,
        machine: &mut Machine,
        subject: &Subject,
        options: &Options,
        findings: &mut Findings,
    ) {
        machine.resume(MOST_WORK);
        machine.fuel = options.fuel;
        let &Subject::Term { env, term, is_source } = subject else {
            return self.check_lemma(machine, subject, findings);
        };
        let under = match (is_source, machine.store.tag(env) == self.model.tags.empty) {
            (true, is_closed) => (!is_closed).then_some(Law::OpenTerms),
            (false, _) => Some(Law::CcTerms),
        };
        let mut trial = Trial {
            extended: self,
            machine,
            options,
            findings,
            subject,
            env,
            under,
            checks: [0; Law::ALL.len()],
            steps: 0,
        };
        let outcome = if is_source { trial.program(term) } else { trial.cc_term(term) };
        let (checks, steps) = (trial.checks, trial.steps);
        let counts = if findings.outcome.is_none() {
            &mut findings.checks
        } else {
            &mut findings.checks_beside
        };
        counts.extend(
            Law::ALL.iter().map(|law| (law.name(), checks[*law as usize])).filter(|(_, n)| *n > 0),
        );
        if findings.outcome.is_none() {
            (findings.outcome, findings.steps, findings.size) =
                (Some(outcome), steps, machine.store.size(term));
        }
        note_endless(machine, findings);
    }

    /// How the wire format classifies the end of a run.
    pub(crate) fn outcome(
        &self,
        machine: &mut Machine,
        mut term: Id,
        can_step: bool,
    ) -> &'static str {
        let (tags, is_value) = (&self.model.tags, machine.holds(self.model.tags.is_value, &[term]));
        while is_value && machine.store.tag(term) == tags.cast {
            term = machine.store.parts(term)[0];
        }
        let (tag, first) = (machine.store.tag(term), machine.store.padded(term)[0]);
        match tag {
            _ if tag == tags.blame => "blame",
            _ if !is_value => ["stuck", "timeout"][usize::from(can_step)],
            _ if tag == tags.quote => "code",
            _ if tag == tags.constant
                && ![tags.prim, tags.partial].contains(&machine.store.tag(first)) =>
            {
                "const"
            }
            _ => "function",
        }
    }
}

pub(super) fn note_endless(machine: &mut Machine, findings: &mut Findings) {
    if let Some(Halt::Endless(rule, goal)) = machine.halt {
        let goal = machine.statement(goal, 60).to_string();
        findings.endless =
            Some(format!("the rule {rule} recurses without end, on the goal {goal}"));
    }
}

impl Trial<'_, '_> {
    fn wants(&self, law: Law) -> bool {
        match (self.under, self.options.only_within) {
            (Some(_), Some(only)) => law == only,
            (Some(under), _) => {
                self.options.laws.contains(law)
                    || (self.options.laws.contains(under) && !self.options.dropped.contains(law))
            }
            _ => self.options.laws.contains(law),
        }
    }

    /// Counts one check of a law whose hypothesis holds. A search that gave up proves nothing.
    pub(super) fn check(
        &mut self,
        law: Law,
        holds: bool,
        why: impl FnOnce(&mut Machine) -> String,
    ) {
        if !self.wants(law) || self.machine.halt.is_some() {
            return;
        }
        let charged = self.under.unwrap_or(law);
        self.checks[charged as usize] += 1;
        if !holds {
            let within = self.under.map(|_| law);
            let why =
                || within.map_or(String::new(), |law| format!("{law}: ")) + &why(self.machine);
            self.findings.breach(charged.name(), within, self.subject, why);
        }
    }

    pub(super) fn within_limits(&self, term: Id) -> Result<(), String> {
        let (store, limits) = (&self.machine.store, &self.options.limits);
        Err(match self.machine.halt {
            Some(_) => "deriving a goal takes more than the limit of work".into(),
            _ if store.size(term) > limits.size => Limit::Size(limits.size).to_string(),
            _ if store.depth(term) > limits.depth.min(MOST_DEPTH) => {
                Limit::Depth(limits.depth.min(MOST_DEPTH)).to_string()
            }
            _ if self.machine.used() > MOST_NODES => {
                format!("its run makes more than the limit of {MOST_NODES} nodes")
            }
            _ if self.steps % 32 == 31 && interrupt::is_requested() => {
                Limit::Interrupted.to_string()
            }
            _ => return Ok(()),
        })
    }

    pub(super) fn part(&self, answer: Id, part: usize) -> Id {
        self.machine.store.parts(answer)[part]
    }

    fn program(&mut self, program: Id) -> Result<&'static str, String> {
        let (tags, env) = (&self.extended.model.tags, self.env);
        self.within_limits(program)?;
        let types = self.machine.ask(tags.meta_type, &[env, program, WILD]);
        let compilations = self.machine.ask(tags.compile, &[env, program, WILD, WILD]);
        self.within_limits(program)?;
        self.findings.facts.extend(types.iter().chain(&compilations));
        let types = Vec::from_iter(types.iter().map(|answer| self.part(*answer, 2)));
        let compilations = Vec::from_iter(
            compilations.iter().map(|answer| (self.part(*answer, 2), self.part(*answer, 3))),
        );
        for (law, all, sort) in [
            (Law::UniqueTyping, &types, TYPE),
            (Law::UniqueCompilation, &Vec::from_iter(compilations.iter().map(|it| it.1)), CC_TERM),
        ] {
            if let ([first, .., last] | [first @ last], None) = (&all[..], self.under) {
                self.check(law, all.len() == 1, |m| {
                    format!("it gives both{}and{}", block(m, *first, sort), block(m, *last, sort))
                });
            }
        }
        if self.under.is_none() {
            let only_compiled = compilations.iter().map(|it| it.0).find(|ty| !types.contains(ty));
            let only = types
                .iter()
                .copied()
                .find(|ty| compilations.iter().all(|it| it.0 != *ty))
                .or(only_compiled);
            self.check(Law::TypingAgreement, only.is_none(), |m| {
                format!(
                    "only one of Figures 4 and 9 gives it the type{}",
                    block(m, only.unwrap_or(WILD), TYPE)
                )
            });
            self.coercions(program);
        }
        let mut start = None;
        for &ty in types.iter().rev() {
            let terms = Vec::from_iter(compilations.iter().filter(|it| it.0 == ty).map(|it| it.1));
            if terms.is_empty() {
                let goal = self.machine.store.make(tags.compile, &[env, program, ty, WILD]);
                self.check(Law::CastInsertion, false, |m| {
                    format!(
                        "it has type {}, but does not compile at it:\n{}",
                        shown(m, ty, TYPE),
                        why_not(m, goal)
                    )
                });
            }
            for &term in terms.iter().rev() {
                let is_typed = self.machine.holds(tags.cc_type, &[env, term, ty]);
                let goal = self.machine.store.make(tags.cc_type, &[env, term, ty]);
                self.check(Law::CastInsertion, is_typed, |m| {
                    format!("it compiles to{}", mistyped(m, goal))
                });
                start = Some((term, ty, is_typed));
            }
        }
        let (outcome, end) = match start {
            Some((term, ty, is_typed)) => self.run(term, ty, is_typed)?,
            None => (["ill-typed", "stuck"][types.len().min(1)], WILD),
        };
        self.compare(program, types.first().copied(), outcome, end);
        Ok(outcome)
    }

    fn cc_term(&mut self, term: Id) -> Result<&'static str, String> {
        self.within_limits(term)?;
        let types = self.machine.ask(self.extended.model.tags.cc_type, &[self.env, term, WILD]);
        let ty = types.first().map(|answer| self.part(*answer, 2));
        let Some(ty) =
            ty.and_then(|ty| self.machine.fill(ty, &mut metagtlc_rules::search::Choices(&[])))
        else {
            return self.within_limits(term).map(|()| "ill-typed");
        };
        let is_typed = self.machine.holds(self.extended.model.tags.cc_type, &[self.env, term, ty]);
        Ok(self.run(term, ty, is_typed)?.0)
    }

    fn coercions(&mut self, program: Id) {
        if !self.wants(Law::CoerceConsistency) {
            return;
        }
        let (tags, label) = (&self.extended.model.tags, self.machine.store.small(1));
        let mut types =
            Vec::from([tags.star, tags.code_star].map(|tag| self.machine.store.make(tag, &[])));
        for (ty, ..) in
            self.machine.places(program, META).into_iter().filter(|(_, sort, _)| *sort == TYPE)
        {
            types.extend((types.len() < MOST_TYPES && !types.contains(&ty)).then_some(ty));
        }
        for (a, b) in types.iter().flat_map(|a| types.iter().map(move |b| (*a, *b))) {
            let coercions = Vec::from_iter(
                self.machine
                    .ask(tags.coerce, &[a, b, label, WILD])
                    .into_iter()
                    .map(|it| self.part(it, 3)),
            );
            let is_consistent = self.machine.holds(tags.consistent, &[a, b]);
            let holds = coercions.len() == usize::from(is_consistent)
                && coercions.iter().all(|c| self.machine.holds(tags.coercion_type, &[*c, a, b]));
            self.check(Law::CoerceConsistency, holds, |m| {
                let all =
                    Vec::from_iter(coercions.iter().map(|c| shown(m, *c, COERCION))).join(", ");
                let not = if is_consistent { "" } else { "not " };
                format!(
                    "{} and {} are {not}consistent, and coerce gives [{all}]",
                    shown(m, a, TYPE),
                    shown(m, b, TYPE)
                )
            });
        }
    }

    /// The machine knows only the paper's forms, so it is compared on the programs that have no other.
    fn compare(&mut self, program: Id, ty: Option<Id>, outcome: &'static str, mut end: Id) {
        if !self.wants(Law::Machine) || self.under.is_some() {
            return;
        }
        let (arena, tags) = (Arena::new(), &self.extended.model.tags);
        let typed =
            Typed { model: &self.extended.model, store: &self.machine.store, arena: &arena };
        let Some(Node::Meta(program)) = typed.node(program, Sort::Meta) else { return };
        let fuel = if outcome == "timeout" { 0 } else { self.options.fuel };
        let Ok(reply) = machine::evaluate(&arena, program, fuel, &self.options.limits) else {
            return;
        };
        while matches!(typed.store.view(end), View::Form(tag, _) if tag == tags.cast) {
            end = typed.store.parts(end)[0];
        }
        use crate::spec::CcTerm::{Blame, Const, Quote};
        use crate::wire::Outcome;
        let agrees = match typed.node(end, Sort::CcTerm) {
            _ if outcome == "timeout" => true,
            Some(Node::CcTerm(Quote(code))) if outcome == "code" => {
                reply.result.agrees_with(Outcome::Code(code))
            }
            Some(Node::CcTerm(Const(k))) if outcome == "const" => {
                reply.result.agrees_with(Outcome::Const(k))
            }
            Some(Node::CcTerm(Blame(label))) => reply.result.agrees_with(Outcome::Blame(*label)),
            _ => reply.result.tag() == outcome,
        };
        let holds = agrees && reply.ty == ty.and_then(|ty| typed.ty(ty));
        self.check(Law::Machine, holds, |m| {
            format!(
                "the rules give {outcome}{}but the machine gives\n  {}",
                block(m, end, CC_TERM),
                reply.result
            )
        });
    }
}

/// Why a goal `Γ ⊢ᶜ M : A` does not hold.
pub(super) fn mistyped(machine: &mut Machine, goal: Id) -> String {
    let [_, term, ty, ..] = machine.store.padded(goal);
    format!(
        "{}which does not have type {}:\n{}",
        block(machine, term, CC_TERM),
        shown(machine, ty, TYPE),
        why_not(machine, goal)
    )
}
