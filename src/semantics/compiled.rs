//! The compiled side of the seam: the figures in `spec/`, on the paper's terms.

use super::derivation::Notation;
use super::{
    Attempt, Caches, Compilation, Derivation, Engine, Evaluation, Needs, Observer, Question,
    Reduction, Run, Semantics, Setting, Start, State, Step, Syntax, Typing,
};
use crate::notation::{Phrase, Written};
use crate::spec::definition3_2::{self, EvalResult, Watcher, reduce};
use crate::spec::engine::{self, Goal, RuleInfo, Shown, resolve, unify};
use crate::spec::figure3::consistent;
use crate::spec::figure4::meta_type;
use crate::spec::figure5::coercion_type;
use crate::spec::figure6::{cc_code_type, cc_type, has_type};
use crate::spec::figure7::{is_value, splice_free, step};
use crate::spec::figure8::{coerce, ground};
use crate::spec::figure9::compile;
use crate::spec::figure10::{no_meta_variables, result_type};
use crate::spec::grammar::{BASE, NAME};
use crate::spec::{
    Arena, BaseType, Calculus, CcTerm, Cx, EMPTY, JUDGMENTS, Limit, Limits, Name, Node, Type,
    Variant,
};
use metagtlc_rules::{Form, Sort, Term};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::rc::Rc;

impl<C: Calculus> Engine for &C {
    type Memory = Arena;
    type Session<'a>
        = Cx<'a, C>
    where
        Self: 'a;

    fn calculus(&self) -> &Variant {
        self.as_variant()
    }

    fn memory(self) -> Arena {
        Arena::roomy()
    }

    fn clear(self, arena: &mut Arena) {
        arena.reset();
    }

    #[inline(always)]
    fn open<'a>(self, arena: &'a Arena, setting: &Setting) -> Cx<'a, C>
    where
        Self: 'a,
    {
        // The usual one is made in its place, since it is large.
        match setting.caches {
            Caches::All => Cx::new(arena, self),
            Caches::Memos => Cx::new(arena, self).with_tables(false),
            Caches::None => Cx::new(arena, self).uncached(),
        }
    }
}

impl<'a> Syntax<'a> for Phrase<'a> {
    #[inline(always)]
    fn sort(self) -> Sort {
        Phrase::sort(self)
    }

    #[inline(always)]
    fn form(self) -> Option<&'static Form> {
        Phrase::form(self)
    }

    fn parts(self) -> Vec<Self> {
        Phrase::parts(self)
    }

    #[inline(always)]
    fn subterms(self) -> impl Iterator<Item = Self> {
        self.get().into_iter().flat_map(Node::children).map(Phrase::Node)
    }

    fn address(self) -> usize {
        self.get().map_or(0, Node::address)
    }

    #[inline(always)]
    fn paper(self) -> Option<Phrase<'a>> {
        Some(self)
    }

    fn written(self) -> Written<'a> {
        Written::Paper(self.get().expect("only a term is written"))
    }

    fn abridged(self, nodes: usize) -> String {
        self.get().map_or_else(|| self.to_string(), |node| crate::text::abridged(node, nodes))
    }

    fn measure(self, limits: &Limits) -> Result<usize, Limit> {
        self.get().map_or(Ok(1), |node| limits.measure(node))
    }

    fn has_form_of(self, other: Self) -> bool {
        self.get().zip(other.get()).is_some_and(|(m, n)| Node::has_form_of(m, n))
    }
}

/// The answers of a judgment, or none if it is asked about something of another sort.
macro_rules! answers {
    ($judgment:ident($cx:expr, $($input:expr),*)) => {
        (|| Some($judgment($cx, $($input.get()?),*)))().into_iter().flatten()
    };
}

impl<'a, C: Calculus> Semantics<'a> for Cx<'a, C> {
    type Term = Phrase<'a>;

    fn calculus(&self) -> &'a Variant {
        Cx::calculus(self).as_variant()
    }

    fn arena(&self) -> &'a Arena {
        Cx::arena(self)
    }

    #[inline(always)]
    fn adopt(&self, phrase: impl Into<Phrase<'a>>) -> Phrase<'a> {
        phrase.into()
    }

    /// Only a context is a tree here, so this has names and base types, and no constants.
    fn adopt_tree(&self, tree: &Term) -> Option<Phrase<'a>> {
        let arena = Cx::arena(self);
        match tree.form() {
            None if tree.sort == NAME => Some(Name::new(arena, tree.variable()?).into()),
            Some(form) if form.sort() == BASE => {
                let mut printed = [Type::NAT, Type::INT, Type::BOOL, Type::UNIT].into_iter();
                let added =
                    arena.alloc(Type::Base(BaseType::Added(Name::new(arena, form.title()))));
                Some(printed.find(|ty| ty.to_string() == form.title()).unwrap_or(added).into())
            }
            form => {
                let parts = tree.parts.iter().map(|part| self.adopt_tree(part));
                self.build(form?, tree.sort, &parts.collect::<Option<Vec<_>>>()?)
            }
        }
    }

    fn build(&self, form: &'static Form, sort: Sort, parts: &[Phrase<'a>]) -> Option<Phrase<'a>> {
        Phrase::build(Cx::arena(self), form, sort, parts)
    }

    fn types(&self, env: Phrase<'a>, program: Phrase<'a>) -> Vec<Phrase<'a>> {
        answers!(meta_type(self, env, program)).map(Phrase::Type).collect()
    }

    fn types_unseen(&self, program: Phrase<'a>) -> Option<Vec<Phrase<'a>>> {
        let apart = self.afresh(Cx::arena(self));
        let types = apart.types(EMPTY.into(), program);
        apart.within_limits().is_ok().then_some(types)
    }

    fn compilations(&self, env: Phrase<'a>, program: Phrase<'a>) -> Vec<Compilation<Phrase<'a>>> {
        let all = answers!(compile(self, env, program));
        all.map(|(ty, term)| Compilation { ty: ty.into(), term: term.into() }).collect()
    }

    fn has_type(&self, env: Phrase<'a>, term: Phrase<'a>, ty: Phrase<'a>) -> bool {
        let (Phrase::Env(env), Phrase::Type(ty)) = (env, ty) else { return false };
        match term.get() {
            Some(Node::CcTerm(term)) => has_type(self, env, term, ty),
            Some(Node::CcCode(code)) => {
                cc_code_type(self, env, code, Some(ty)).any(|own| unify(self, own, ty))
            }
            _ => false,
        }
    }

    fn general_type(&self, env: Phrase<'a>, term: Phrase<'a>) -> Option<Phrase<'a>> {
        answers!(cc_type(self, env, term)).next().map(|ty| resolve(self, ty).into())
    }

    fn instance(&self, ty: Phrase<'a>) -> Phrase<'a> {
        ty.get().map_or(ty, |ty| instance(Cx::arena(self), ty).into())
    }

    fn has_no_meta_variables(&self, env: Phrase<'a>) -> bool {
        answers!(no_meta_variables(self, env)).next().is_some()
    }

    fn are_consistent(&self, a: Phrase<'a>, b: Phrase<'a>) -> bool {
        answers!(consistent(self, a, b)).next().is_some()
    }

    fn is_ground(&self, ty: Phrase<'a>) -> bool {
        ty.get().is_some_and(Type::is_ground)
    }

    fn ground(&self, ty: Phrase<'a>) -> Vec<Phrase<'a>> {
        answers!(ground(self, ty)).map(Phrase::Type).collect()
    }

    fn coerce(&self, from: Phrase<'a>, to: Phrase<'a>, label: Phrase<'a>) -> Vec<Phrase<'a>> {
        answers!(coerce(self, from, to, label)).map(Phrase::Coercion).collect()
    }

    fn coercion_types(&self, coercion: Phrase<'a>) -> Vec<(Phrase<'a>, Phrase<'a>)> {
        answers!(coercion_type(self, coercion)).map(|(from, to)| (from.into(), to.into())).collect()
    }

    fn is_finished(&self, term: Phrase<'a>) -> bool {
        match term.get() {
            Some(Node::CcTerm(term)) => is_value(self, term).holds(),
            Some(Node::CcCode(code)) => splice_free(self, code),
            _ => false,
        }
    }

    fn reducts(&self, term: Phrase<'a>) -> Vec<Phrase<'a>> {
        answers!(step(self, term)).map(Phrase::from).collect()
    }

    fn reductions(&self, term: Phrase<'a>) -> Vec<Reduction<Phrase<'a>>> {
        let all = term.get().map_or(Vec::new(), |term| Cx::reductions(self, term));
        let reduction = |it: engine::Reduction<'a>| Reduction {
            reduct: it.reduct.into(),
            rule: it.rule,
            redex: it.redex.into(),
        };
        all.into_iter().map(reduction).collect()
    }

    fn last_redex(&self) -> Option<(&'static RuleInfo, Phrase<'a>)> {
        Cx::last_redex(self).map(|(rule, redex)| (rule, redex.into()))
    }

    fn run(
        &self,
        start: Start<Phrase<'a>>,
        observer: &mut impl Observer,
    ) -> Result<Run<Phrase<'a>>, Limit> {
        let term = start.term.get().expect("only a MetaCC term is run");
        let mut adapter = Adapter { observer, typing: start.typing };
        let run = reduce(self, term, start.fuel, &start.limits, &mut adapter)?;
        Ok(Run { term: run.term.into(), steps: run.steps, end: run.end })
    }

    fn evaluation(&self, run: &Run<Phrase<'a>>, limits: &Limits) -> Evaluation<Phrase<'a>> {
        let own = run.term.get().map(|term| definition3_2::Run::new(term, run.steps, run.end));
        match own.map_or(EvalResult::Stuck, |run| run.result(self, limits)) {
            EvalResult::Object(code) => Evaluation::Object(code.into()),
            EvalResult::Blamed(label) => Evaluation::Blamed(label),
            EvalResult::Diverge => Evaluation::Diverge,
            EvalResult::Stuck => Evaluation::Stuck,
            EvalResult::Timeout => Evaluation::Timeout,
        }
    }

    fn evaluation_has_type(&self, evaluation: Evaluation<Phrase<'a>>, ty: Phrase<'a>) -> bool {
        let result = match evaluation {
            Evaluation::Object(code) => code.get().map_or(EvalResult::Stuck, EvalResult::Object),
            Evaluation::Blamed(label) => EvalResult::Blamed(label),
            Evaluation::Diverge => EvalResult::Diverge,
            Evaluation::Stuck | Evaluation::Timeout => EvalResult::Stuck,
        };
        ty.get().is_some_and(|ty| result_type(self, result, ty).holds())
    }

    fn explain(&self, question: Question<Phrase<'a>>) -> Vec<Derivation<'a, Phrase<'a>>> {
        let goals = Cx::explain(self, |cx| match question {
            Question::Type { env, term: term @ Phrase::Node(Node::Meta(_)) } => {
                _ = cx.types(env, term)
            }
            Question::Type { env, term } => _ = cx.general_type(env, term),
            Question::Compile { env, program } => _ = cx.compilations(env, program),
            Question::HasType { env, term, ty } => _ = cx.has_type(env, term, ty),
            Question::Step { term } => _ = cx.reducts(term),
            Question::IsValue { term } => _ = cx.is_finished(term),
        });
        goals.iter().map(|goal| derivation(goal, &mut FxHashMap::default())).collect()
    }

    #[inline(always)]
    fn within_limits(&self) -> Result<(), Limit> {
        Cx::within_limits(self)
    }

    fn dropped_answers(&self) -> bool {
        Cx::dropped_answers(self)
    }

    fn dropped_types(&self) -> bool {
        Cx::dropped_types(self)
    }

    fn firings(&self) -> impl ExactSizeIterator<Item = u64> + Clone {
        Cx::firings(self)
    }
}

/// One of the types that a most general type stands for.
pub(crate) fn instance<'a>(arena: &'a Arena, ty: &'a Type<'a>) -> &'a Type<'a> {
    match ty {
        Type::Unknown(_) => Type::UNIT,
        Type::Fun(a, b) => arena.alloc(Type::Fun(instance(arena, a), instance(arena, b))),
        Type::Code(t) => arena.alloc(Type::Code(instance(arena, t))),
        _ => ty,
    }
}

/// A goal that several rules ask is converted once, and found again by its address.
fn derivation<'a>(
    goal: &Goal<'a>,
    shared: &mut FxHashMap<usize, Rc<Derivation<'a, Phrase<'a>>>>,
) -> Derivation<'a, Phrase<'a>> {
    let mut attempts = Vec::new();
    for attempt in &goal.attempts {
        let mut premises = Vec::new();
        for premise in &attempt.premises {
            let address = Rc::as_ptr(premise).addr();
            let known = shared.get(&address).cloned();
            let own = known.unwrap_or_else(|| Rc::new(derivation(premise, shared)));
            if Rc::strong_count(premise) > 1 {
                shared.insert(address, Rc::clone(&own));
            }
            premises.push(own);
        }
        attempts.push(Attempt {
            rule: attempt.tree,
            fired: attempt.fired,
            reached: attempt.reached,
            premises,
        });
    }
    let part = |part: &Shown<'a>| match *part {
        Shown::Type(ty) => Some(ty.into()),
        Shown::Env(env) => Some(env.into()),
        Shown::Node(node) => Some(node.into()),
        Shown::Coercion(c) => Some(c.into()),
        Shown::Constant(k) => Some(k.into()),
        Shown::Name(x) => Some(x.into()),
        Shown::Label(label) => Some(label.into()),
        _ => None,
    };
    Derivation {
        notation: Notation::Printed(goal.notation),
        parts: goal.parts.iter().map(part).collect(),
        holds: goal.holds,
        is_condition: !goal.holds && JUDGMENTS.iter().all(|it| it.notation != goal.notation),
        attempts,
    }
}

/// Shows an observer what the engine shows a [`Watcher`].
struct Adapter<'o, 'a, O> {
    observer: &'o mut O,
    typing: Option<Typing<Phrase<'a>>>,
}

impl<'a, O: Observer> Watcher<'a> for Adapter<'_, 'a, O> {
    fn needs(&self) -> engine::Needs<'a> {
        match (self.observer.needs(), self.typing) {
            (Needs::OnlyThatItSteps, _) => engine::Needs::Untyped,
            (
                Needs::ThatItKeepsItsType,
                Some(Typing { env: Phrase::Env(env), ty: Phrase::Type(ty) }),
            ) => engine::Needs::Typed(env, ty),
            _ => engine::Needs::WholeTerm,
        }
    }

    #[inline(always)]
    fn stepped_locally<C: Calculus>(&mut self, cx: &Cx<'_, C>, number: u64) {
        self.observer.stepped_locally(cx, number);
    }

    fn moved(&mut self) {
        self.observer.moved();
    }

    fn reached<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        state: definition3_2::State<'b>,
    ) -> ControlFlow<()>
    where
        'a: 'b,
    {
        let definition3_2::State { term, steps, is_value, reducts, .. } = state;
        let reducts = reducts.map(Phrase::from).collect();
        self.observer.reached(
            cx,
            &State { term: term.into(), typing: self.typing, steps, is_value, reducts },
        )
    }

    fn choose<'b>(&mut self, mut state: definition3_2::State<'b>) -> Option<&'b CcTerm<'b>>
    where
        'a: 'b,
    {
        state.reducts.nth(self.observer.choose(state.reducts.count(), state.steps))
    }

    fn stepped<'b, C: Calculus>(
        &mut self,
        cx: &Cx<'b, C>,
        step: definition3_2::Step<'b>,
    ) -> ControlFlow<()>
    where
        'a: 'b,
    {
        let definition3_2::Step { from, to, number, .. } = step;
        self.observer
            .stepped(cx, Step { from: from.into(), to: to.into(), typing: self.typing, number })
    }
}
