//! The questions of the seam, put to the search.

use super::Model;
use super::term::GenericTerm;
use super::unknowns::Unknowns;
use crate::definition::is_generic;
use crate::notation::{FORMS, Phrase};
use crate::semantics::{
    Caches, Compilation, Derivation, Engine, Evaluation, Observer, Question, Reduction, Run,
    Semantics, Setting, Start, Syntax,
};
use crate::spec::definition3_2::End;
use crate::spec::engine::RuleInfo;
use crate::spec::grammar::{CC_CODE, CC_TERM, COERCION, RESULT, TYPE};
use crate::spec::{Arena, Limit, Limits, Type, Variant};
use crate::text::excerpt;
use metagtlc_rules::search::{self, ASKED, Halt, Id, Parts, Search, Tag, Truth};
use metagtlc_rules::{Choices, Form, Sort, Term};
use std::cell::{Cell, RefCell};

/// The work that one question may take, for each node that a term may have, and at least.
const WORK_FOR_A_NODE: u64 = 40;
const LEAST_WORK: u64 = 8_000_000;
/// The same with nothing cached, where typing may take exponential time.
const UNCACHED_WORK: u64 = 1_200_000;
/// A run has diverged if it comes back to its last term within so many steps.
const LONGEST_CYCLE: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Generic<'l> {
    calculus: &'l Variant,
    model: &'l Model,
}

impl<'l> Generic<'l> {
    pub(crate) fn of(calculus: &'l Variant) -> Self {
        Generic { calculus, model: calculus.derived(|| Model::new(calculus)) }
    }

    /// `None` if the compiled engine can run the calculus.
    pub(crate) fn if_needed(calculus: &'l Variant) -> Option<Self> {
        if is_generic(calculus) {
            Some(Generic::of(calculus))
        } else if !calculus.is_paper() && calculus.derived(|| Unknowns::of(calculus)).are_tested {
            Some(Generic::of(calculus)).filter(|engine| engine.model.unsupported.is_none())
        } else {
            None
        }
    }
}

pub(crate) struct Workspace<'l> {
    pub(super) calculus: &'l Variant,
    pub(crate) model: &'l Model,
    pub(crate) search: RefCell<Search<'l>>,
    pub(super) arena: Arena,
    pub(super) setting: Cell<Setting>,
    /// Why some question could not be decided.
    pub(super) undecided: Cell<Option<Limit>>,
    pub(super) dropped_answers: Cell<bool>,
    pub(super) dropped_types: Cell<bool>,
    /// The judgment and the parts of the step that was derived last.
    pub(super) last_step: Cell<Option<(Tag, Parts)>>,
}

impl<'l> Engine for Generic<'l> {
    type Memory = Workspace<'l>;
    type Session<'a>
        = &'a Workspace<'l>
    where
        Self: 'a;

    fn calculus(&self) -> &Variant {
        self.calculus
    }

    fn memory(self) -> Workspace<'l> {
        Workspace {
            calculus: self.calculus,
            model: self.model,
            search: RefCell::new(Search::new(&self.model.language, search::Limits::default())),
            arena: Arena::new(),
            setting: Cell::default(),
            undecided: Cell::new(None),
            dropped_answers: Cell::new(false),
            dropped_types: Cell::new(false),
            last_step: Cell::new(None),
        }
    }

    fn clear(self, workspace: &mut Workspace<'l>) {
        workspace.search.get_mut().clear();
        workspace.arena.reset();
        workspace.dropped_answers.set(false);
        workspace.dropped_types.set(false);
        workspace.undecided.set(None);
        workspace.last_step.set(None);
    }

    fn open<'a>(self, workspace: &'a Workspace<'l>, setting: &Setting) -> &'a Workspace<'l>
    where
        Self: 'a,
    {
        let mut search = workspace.search.borrow_mut();
        let Limits { size, depth, bits, .. } = setting.limits;
        search.remembers = setting.caches != Caches::None;
        let work = if search.remembers {
            LEAST_WORK.max(WORK_FOR_A_NODE * size as u64)
        } else {
            UNCACHED_WORK
        };
        search.limits = search::Limits {
            work,
            size,
            depth,
            bits,
            fuel: setting.fuel,
            ..search::Limits::default()
        };
        workspace.setting.set(*setting);
        workspace.resume();
        workspace
    }
}

impl<'l> Workspace<'l> {
    pub(super) fn term(&self, id: Id, sort: Sort) -> GenericTerm<'_, 'l> {
        GenericTerm { workspace: self, id, sort, state: self.model.empty_state }
    }

    pub(super) fn limit(&self, halt: Halt) -> Limit {
        let limits = self.search.borrow().limits;
        match halt {
            Halt::Work => Limit::Work(limits.work),
            Halt::Nodes => Limit::Nodes(limits.nodes),
            Halt::Size => Limit::Size(limits.size),
            Halt::Nesting => Limit::Depth(self.setting.get().limits.depth),
            Halt::Bits => Limit::Bits(limits.bits),
            Halt::Answers => Limit::Answers(limits.answers),
            Halt::Fuel => Limit::Fuel,
            Halt::Unknown => Limit::Unknown,
            Halt::Interrupted => Limit::Interrupted,
            Halt::Endless { rule, goal } => {
                Limit::Endless { rule, goal: excerpt(self.goal_alone(goal), 200).leak() }
            }
        }
    }

    /// Notes that answers may be missing.
    fn note(&self, judgment: Tag, missing: Halt) {
        if missing == Halt::Answers {
            self.dropped_answers.set(true);
            self.dropped_types.set(self.dropped_types.get() || judgment != self.model.tags.step);
        } else {
            self.undecided.set(Some(self.limit(missing)));
        }
    }

    /// Gives the search a new budget for some work, unless an earlier question was not decided.
    fn work<T>(&self, work: impl FnOnce(&mut Search<'l>) -> T) -> Option<T> {
        let mut search = self.search.borrow_mut();
        search.resume();
        self.undecided.get().is_none().then(|| work(&mut search))
    }

    /// Work in which no rule is seen to fire.
    pub(super) fn unseen<T>(&self, work: impl FnOnce() -> T) -> T {
        let firings = self.search.borrow().firings.clone();
        let result = work();
        self.search.borrow_mut().firings = firings;
        result
    }

    /// The goal that some terms make, in the state of the first that has one. The other parts are asked.
    #[inline]
    pub(super) fn goal(&self, judgment: Tag, terms: &[GenericTerm]) -> Parts {
        let parts: Parts = std::array::from_fn(|n| terms.get(n).map_or(ASKED, |term| term.id));
        self.model.in_state(judgment, &parts, self.state_of(terms))
    }

    fn state_of(&self, terms: &[GenericTerm]) -> Id {
        let mut states = terms.iter().map(|term| term.state);
        states.find(|state| *state != self.model.empty_state).unwrap_or(self.model.empty_state)
    }

    fn ask(&self, judgment: Tag, terms: &[GenericTerm]) -> impl Iterator<Item = Parts> + use<> {
        let answers = self.work(|search| search.ask(judgment, &self.goal(judgment, terms)));
        if let Some(missing) = answers.as_ref().and_then(|answers| answers.missing) {
            self.note(judgment, missing);
        }
        answers.into_iter().flat_map(|answers| answers.found)
    }

    fn holds(&self, judgment: Tag, terms: &[GenericTerm]) -> bool {
        let truth = self.work(|search| search.decide(judgment, &self.goal(judgment, terms)));
        if let Some(Truth::Undecided(why)) = truth {
            self.note(judgment, why);
        }
        truth == Some(Truth::Holds)
    }
}

impl<'a, 'l> Semantics<'a> for &'a Workspace<'l> {
    type Term = GenericTerm<'a, 'l>;

    fn calculus(&self) -> &'a Variant {
        self.calculus
    }

    fn arena(&self) -> &'a Arena {
        &self.arena
    }

    fn adopt(&self, phrase: impl Into<Phrase<'a>>) -> Self::Term {
        let phrase = phrase.into();
        self.term(
            self.model.dictionary.generic(&mut self.search.borrow_mut().store, phrase),
            phrase.sort(),
        )
    }

    fn adopt_tree(&self, tree: &Term) -> Option<Self::Term> {
        Some(self.term(self.search.borrow_mut().term(tree)?, tree.sort))
    }

    fn build(&self, form: &'static Form, sort: Sort, parts: &[Self::Term]) -> Option<Self::Term> {
        let ids = Vec::from_iter(parts.iter().map(|part| part.id));
        let id = self.search.borrow_mut().store.make(self.model.language.find(form)?, &ids);
        Some(GenericTerm { state: self.state_of(parts), ..self.term(id, sort) })
    }

    fn types(&self, env: Self::Term, program: Self::Term) -> Vec<Self::Term> {
        let answers = self.ask(self.model.tags.meta_type, &[env, program]);
        answers.map(|[_, _, ty, ..]| self.term(ty, TYPE)).collect()
    }

    fn types_unseen(&self, program: Self::Term) -> Option<Vec<Self::Term>> {
        let types = self.unseen(|| self.types(self.empty(), program));
        self.within_limits().is_ok().then_some(types)
    }

    fn compilations(&self, env: Self::Term, program: Self::Term) -> Vec<Compilation<Self::Term>> {
        let answers = self.ask(self.model.tags.compile, &[env, program]);
        let compilation = |[_, _, ty, term, ..]: Parts| Compilation {
            ty: self.term(ty, TYPE),
            term: self.term(term, CC_TERM),
        };
        answers.map(compilation).collect()
    }

    fn has_type(&self, env: Self::Term, term: Self::Term, ty: Self::Term) -> bool {
        self.holds(self.typing_of(term.sort), &[env, term, ty])
    }

    fn general_type(&self, env: Self::Term, term: Self::Term) -> Option<Self::Term> {
        let [_, _, ty, ..] = self.ask(self.model.tags.cc_type, &[env, term]).next()?;
        Some(self.term(ty, TYPE))
    }

    fn instance(&self, ty: Self::Term) -> Self::Term {
        let unit = self.adopt(Type::UNIT).id;
        let filled = self.work(|search| {
            while let Some(unknown) = search.first_variable(ty.id) {
                let is_type = search.sort_of(unknown).is_within(TYPE);
                let value = if is_type { unit } else { search.fill(unknown, &mut Choices(&[]))? };
                search.unify(unknown, value).then_some(())?;
            }
            Some(search.resolve(ty.id))
        });
        self.term(filled.flatten().unwrap_or(unit), TYPE)
    }

    fn has_no_meta_variables(&self, env: Self::Term) -> bool {
        self.holds(self.model.tags.no_meta_variables, &[env])
    }

    fn are_consistent(&self, a: Self::Term, b: Self::Term) -> bool {
        self.holds(self.model.tags.consistent, &[a, b])
    }

    fn is_ground(&self, ty: Self::Term) -> bool {
        self.holds(self.model.tags.is_ground, &[ty])
    }

    fn ground(&self, ty: Self::Term) -> Vec<Self::Term> {
        self.ask(self.model.tags.ground, &[ty]).map(|[_, g, ..]| self.term(g, TYPE)).collect()
    }

    fn coerce(&self, from: Self::Term, to: Self::Term, label: Self::Term) -> Vec<Self::Term> {
        let answers = self.ask(self.model.tags.coerce, &[from, to, label]);
        answers.map(|[_, _, _, c, ..]| self.term(c, COERCION)).collect()
    }

    fn coercion_types(&self, coercion: Self::Term) -> Vec<(Self::Term, Self::Term)> {
        let answers = self.ask(self.model.tags.coercion_type, &[coercion]);
        answers.map(|[_, from, to, ..]| (self.term(from, TYPE), self.term(to, TYPE))).collect()
    }

    fn is_finished(&self, term: Self::Term) -> bool {
        let tags = &self.model.tags;
        self.holds(if term.sort == CC_CODE { tags.splice_free } else { tags.is_value }, &[term])
    }

    fn reducts(&self, term: Self::Term) -> Vec<Self::Term> {
        let step = self.model.tags.step;
        let reduct =
            |[_, id, _, state, ..]: Parts| GenericTerm { id, state, sort: CC_TERM, ..term };
        let reducts = Vec::from_iter(self.ask(step, &[term]).map(reduct));
        self.last_step.set(reducts.first().map(|to| (step, step_between(term, *to))));
        reducts
    }

    fn reductions(&self, term: Self::Term) -> Vec<Reduction<Self::Term>> {
        let reduction = |reduct: Self::Term| {
            let (rule, redex) = self.redex(self.model.tags.step, step_between(term, reduct))?;
            Some(Reduction { reduct, rule, redex })
        };
        self.reducts(term).into_iter().filter_map(reduction).collect()
    }

    fn last_redex(&self) -> Option<(&'static RuleInfo, Self::Term)> {
        let (judgment, step) = self.last_step.get()?;
        self.redex(judgment, step)
    }

    fn run(
        &self,
        start: Start<Self::Term>,
        observer: &mut impl Observer,
    ) -> Result<Run<Self::Term>, Limit> {
        super::run::run(self, start, observer)
    }

    fn evaluation(&self, run: &Run<Self::Term>, limits: &Limits) -> Evaluation<Self::Term> {
        let next = |term: &Self::Term| {
            self.reducts(*term).first().copied().filter(|it| it.measure(limits).is_ok())
        };
        let recurs = || {
            std::iter::successors(next(&run.term), next)
                .take(LONGEST_CYCLE)
                .any(|it| it == run.term)
        };
        match run.end {
            End::Value => {
                run.term.inside(FORMS.quote).map_or(Evaluation::Stuck, Evaluation::Object)
            }
            End::Blame(label) => Evaluation::Blamed(label),
            End::Timeout if recurs() => Evaluation::Diverge,
            End::Timeout | End::Stopped => Evaluation::Timeout,
            End::Stuck => Evaluation::Stuck,
        }
    }

    fn evaluation_has_type(&self, evaluation: Evaluation<Self::Term>, ty: Self::Term) -> bool {
        let result = match evaluation {
            Evaluation::Object(code) => self.build(FORMS.object, RESULT, &[code]),
            Evaluation::Blamed(label) => self.build(FORMS.blamed, RESULT, &[self.adopt(label)]),
            Evaluation::Diverge => self.build(FORMS.diverge, RESULT, &[]),
            Evaluation::Stuck | Evaluation::Timeout => None,
        };
        result.is_some_and(|result| self.holds(self.model.tags.result_type, &[result, ty]))
    }

    fn explain(&self, question: Question<Self::Term>) -> Vec<Derivation<'a, Self::Term>> {
        let tags = &self.model.tags;
        let (judgment, terms): (_, &[Self::Term]) = match question {
            Question::Type { env, term } => (self.typing_of(term.sort), &[env, term]),
            Question::Compile { env, program } => (tags.compile, &[env, program]),
            Question::HasType { env, term, ty } => (self.typing_of(term.sort), &[env, term, ty]),
            Question::Step { term } => (tags.step, &[term]),
            Question::IsValue { term } => (tags.is_value, &[term]),
        };
        vec![self.derivation(judgment, self.goal(judgment, terms))]
    }

    fn within_limits(&self) -> Result<(), Limit> {
        self.undecided.get().map_or(Ok(()), Err)
    }

    fn resume(&self) {
        let is_endless = |limit: &Limit| matches!(limit, Limit::Endless { .. });
        let unsupported = self.model.unsupported.map(Limit::PlainRust);
        self.undecided.set(self.undecided.get().filter(is_endless).or(unsupported));
    }

    fn dropped_answers(&self) -> bool {
        self.dropped_answers.get()
    }

    fn dropped_types(&self) -> bool {
        self.dropped_types.get()
    }

    fn firings(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        self.search.borrow().firings.clone().into_iter()
    }
}

fn step_between(from: GenericTerm, to: GenericTerm) -> Parts {
    search::padded(&[from.id, to.id, from.state, to.state])
}

impl Workspace<'_> {
    /// The judgment that types a term of a sort.
    fn typing_of(&self, sort: Sort) -> Tag {
        match sort {
            _ if sort == CC_TERM => self.model.tags.cc_type,
            _ if sort == CC_CODE => self.model.tags.cc_code_type,
            _ => self.model.tags.meta_type,
        }
    }
}
