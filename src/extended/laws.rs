//! The paper's laws, on generic terms.

use super::Extended;
use super::explain::{block, redex, shown, why_not};
use crate::generic::Typed;
use crate::laws::{Law, Options, is_stlc};
use crate::machine;
use crate::spec::engine::interrupt;
use crate::spec::grammar::{CC_TERM, COERCION, META, TYPE};
use crate::spec::{Arena, Limit, Node, Sort};
use crate::text::count;
use metagtlc_rules::search::{Halt, Id, Machine, View, WILD};

/// The goals that typing a program, or one step with its checks, may take.
pub(super) const MOST_WORK: u64 = 3_000_000;
/// Nothing is freed during a sample, so its terms may have so many nodes in all.
const MOST_NODES: usize = 1_500_000;
const MOST_DEPTH: usize = 5000;
/// The types of a program that `coerce-consistency` compares.
const MOST_TYPES: usize = 8;

/// Something to check.
#[derive(Clone)]
pub(crate) enum Subject {
    /// A program or a MetaCC term, in a context.
    Term { env: Id, term: Id, is_source: bool },
    /// A lemma of the file, with a value for each metavariable that nothing computes.
    Instance { lemma: usize, values: Vec<Id> },
}

pub(crate) struct Breach {
    /// The name of a law or of a lemma, and the law that failed under it.
    pub(crate) law: &'static str,
    pub(crate) within: Option<Law>,
    pub(crate) subject: Subject,
    /// Empty unless it was asked for.
    pub(crate) why: String,
}

/// What checking a sample found.
#[derive(Default)]
pub(crate) struct Findings {
    /// Of the first subject: the wire format's tag, or why it was cut off.
    pub(crate) outcome: Option<Result<&'static str, String>>,
    pub(crate) steps: u64,
    pub(crate) size: usize,
    pub(crate) firings: Vec<u64>,
    pub(crate) dropped_answers: bool,
    /// How often each law or lemma was checked on the first subject or its instances, and on others.
    pub(crate) checks: Vec<(&'static str, u64)>,
    pub(crate) checks_beside: Vec<(&'static str, u64)>,
    pub(crate) breaches: Vec<Breach>,
    /// The message about a rule that recurses without end.
    pub(crate) endless: Option<String>,
    pub(crate) explains: bool,
    /// Goals that hold, at which a lemma may be tried.
    pub(super) facts: Vec<Id>,
}

struct Trial<'t, 'l> {
    extended: &'t Extended,
    machine: &'t mut Machine<'l>,
    options: &'t Options,
    findings: &'t mut Findings,
    subject: &'t Subject,
    env: Id,
    /// The law under whose name the others are checked.
    under: Option<Law>,
    checks: [u64; Law::ALL.len()],
    steps: u64,
}

impl Extended {
    /// Checks a subject. The first that some findings get is the one that they describe.
    pub(crate) fn check(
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
    fn check(&mut self, law: Law, holds: bool, why: impl FnOnce(&mut Machine) -> String) {
        if !self.wants(law) || self.machine.halt.is_some() {
            return;
        }
        let charged = self.under.unwrap_or(law);
        self.checks[charged as usize] += 1;
        if !holds && self.findings.breaches.iter().all(|breach| breach.law != charged.name()) {
            let within = self.under.map(|_| law);
            let mut text = within.map_or(String::new(), |law| format!("{law}: "));
            text += &if self.findings.explains { why(self.machine) } else { String::new() };
            self.findings.breaches.push(Breach {
                law: charged.name(),
                within,
                subject: self.subject.clone(),
                why: text,
            });
        }
    }

    fn within_limits(&self, term: Id) -> Result<(), String> {
        let (store, limits) = (&self.machine.store, &self.options.limits);
        Err(match self.machine.halt {
            Some(_) => "deriving a goal takes more than the limit of work".into(),
            _ if store.size(term) > limits.size => Limit::Size(limits.size).to_string(),
            _ if store.depth(term) > limits.depth.min(MOST_DEPTH) => {
                Limit::Depth(limits.depth.min(MOST_DEPTH)).to_string()
            }
            _ if store.used() > MOST_NODES => {
                format!("its run makes more than the limit of {MOST_NODES} nodes")
            }
            _ if self.steps % 32 == 31 && interrupt::is_requested() => {
                Limit::Interrupted.to_string()
            }
            _ => return Ok(()),
        })
    }

    fn part(&self, answer: Id, part: usize) -> Id {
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

    /// Runs a term along one of its reducts, and answers how that ends and with what.
    fn run(&mut self, mut term: Id, ty: Id, was_typed: bool) -> Result<(&'static str, Id), String> {
        let (tags, env, mut is_typed) = (&self.extended.model.tags, self.env, was_typed);
        let has_no_meta_variables = self.machine.holds(tags.no_meta_variables, &[env]);
        let is_code = self.machine.store.tag(ty) == tags.code;
        let can_step = loop {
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
fn mistyped(machine: &mut Machine, goal: Id) -> String {
    let [_, term, ty, ..] = machine.store.padded(goal);
    format!(
        "{}which does not have type {}:\n{}",
        block(machine, term, CC_TERM),
        shown(machine, ty, TYPE),
        why_not(machine, goal)
    )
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
