//! The seam over the two engines. All that checks, runs or shows a program is written over it.
//!
//! The compiled engine runs the rules as Rust, on the paper's terms. The generic one runs them by a
//! search, on terms of any grammar.

mod compiled;
mod derivation;
pub(crate) mod generic;
mod reply;
mod run;
pub(crate) mod stepping;
pub(crate) mod syntax;

pub(crate) use compiled::instance;
pub(crate) use derivation::{Attempt, Derivation, Fragment, Question};
pub use reply::evaluate;
pub(crate) use reply::{answer, trees_agree};
pub(crate) use run::{Ending, Evaluation, Needs, Observer, Run, Start, State, Step, Typing};
pub(crate) use syntax::Syntax;

use crate::notation::{FORMS, Phrase, Subject, Written};
use crate::spec::engine::RuleInfo;
use crate::spec::{Arena, EMPTY, Limit, Limits, Variant};
use metagtlc_rules::{Form, Sort};

/// Evaluates an expression with the engine that runs a calculus. This is the one place that chooses.
macro_rules! with_engine {
    ($calculus:expr, |$engine:ident| $work:expr) => {{
        let calculus = $calculus;
        match $crate::semantics::generic::Generic::if_needed($crate::spec::Calculus::as_variant(
            calculus,
        )) {
            Some($engine) => $work,
            None => {
                let $engine = calculus;
                $work
            }
        }
    }};
}
pub(crate) use with_engine;

/// A calculus, with one way to run it.
pub(crate) trait Engine: Copy + Send + Sync {
    /// Where the terms of a session are kept. It may be used again for the next.
    type Memory: Send;
    type Session<'a>: Semantics<'a>
    where
        Self: 'a;

    fn calculus(&self) -> &Variant;
    fn memory(self) -> Self::Memory;
    /// Frees the terms of the last session.
    fn clear(self, memory: &mut Self::Memory);
    fn open<'a>(self, memory: &'a Self::Memory, setting: &Setting) -> Self::Session<'a>
    where
        Self: 'a;
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Setting {
    pub(crate) caches: Caches,
    pub(crate) limits: Limits,
    /// The steps of each `⟶*` in a rule.
    pub(crate) fuel: u64,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Caches {
    #[default]
    All,
    /// Only those that keep a search from taking exponential time.
    Memos,
    None,
}

#[derive(Clone, Copy)]
pub(crate) struct Compilation<T> {
    pub(crate) ty: T,
    pub(crate) term: T,
}

/// One way in which a term steps: the innermost rule of the derivation, and what that rewrote.
pub(crate) struct Reduction<T> {
    pub(crate) reduct: T,
    pub(crate) rule: &'static RuleInfo,
    pub(crate) redex: T,
}

/// The judgments of a calculus, on the terms of one session. A list has every answer.
///
/// A question that cannot be decided has no answer, and then [`Semantics::within_limits`] fails.
pub(crate) trait Semantics<'a> {
    /// Syntax of any sort: a term, a type, a context, a coercion and so on.
    type Term: Syntax<'a>;

    fn calculus(&self) -> &'a Variant;
    /// For the paper's terms that are made on the way.
    fn arena(&self) -> &'a Arena;
    fn adopt(&self, phrase: impl Into<Phrase<'a>>) -> Self::Term;
    /// `None` if the calculus lacks one of its forms.
    fn adopt_tree(&self, tree: &metagtlc_rules::Term) -> Option<Self::Term>;
    fn build(&self, form: &'static Form, sort: Sort, parts: &[Self::Term]) -> Option<Self::Term>;

    /// Figure 4.
    fn types(&self, env: Self::Term, program: Self::Term) -> Vec<Self::Term>;
    /// The same, with no rule seen to fire. `None` past a limit.
    fn types_unseen(&self, program: Self::Term) -> Option<Vec<Self::Term>>;
    /// Figure 9.
    fn compilations(&self, env: Self::Term, program: Self::Term) -> Vec<Compilation<Self::Term>>;
    /// Figure 6, of a term or of code.
    fn has_type(&self, env: Self::Term, term: Self::Term, ty: Self::Term) -> bool;
    /// A type of a MetaCC term, which may have unknowns.
    fn general_type(&self, env: Self::Term, term: Self::Term) -> Option<Self::Term>;
    /// One of the types that such a type stands for.
    fn instance(&self, ty: Self::Term) -> Self::Term;
    fn has_no_meta_variables(&self, env: Self::Term) -> bool;

    fn are_consistent(&self, a: Self::Term, b: Self::Term) -> bool;
    fn is_ground(&self, ty: Self::Term) -> bool;
    fn ground(&self, ty: Self::Term) -> Vec<Self::Term>;
    fn coerce(&self, from: Self::Term, to: Self::Term, label: Self::Term) -> Vec<Self::Term>;
    /// Figure 5: each source, with its target.
    fn coercion_types(&self, coercion: Self::Term) -> Vec<(Self::Term, Self::Term)>;

    /// Whether a term is a value, or code has no splice.
    fn is_finished(&self, term: Self::Term) -> bool;
    fn reducts(&self, term: Self::Term) -> Vec<Self::Term>;
    /// The way to each of those. It is derived afresh.
    fn reductions(&self, term: Self::Term) -> Vec<Reduction<Self::Term>>;
    /// The rule and the redex of the step that was derived last, if it was its term's only one.
    fn last_redex(&self) -> Option<(&'static RuleInfo, Self::Term)>;
    /// `⟶*`, in memory that does not grow with the steps.
    fn run(
        &self,
        start: Start<Self::Term>,
        observer: &mut impl Observer,
    ) -> Result<Run<Self::Term>, Limit>;
    /// Definition 3.2.
    fn evaluation(&self, run: &Run<Self::Term>, limits: &Limits) -> Evaluation<Self::Term>;
    /// Figure 10.
    fn evaluation_has_type(&self, evaluation: Evaluation<Self::Term>, ty: Self::Term) -> bool;

    /// The search behind each judgment that a question asks.
    fn explain(&self, question: Question<Self::Term>) -> Vec<Derivation<'a, Self::Term>>;
    /// Fails once a question could not be decided. From then on, a missing answer means nothing.
    fn within_limits(&self) -> Result<(), Limit>;
    /// Lets the session decide questions again, if its engine can.
    fn resume(&self) {}
    /// Whether some goal has had more answers than are kept.
    fn dropped_answers(&self) -> bool;
    /// Whether one of those was no reduct, so that a term may have a type that was not found.
    fn dropped_types(&self) -> bool;
    /// How often each rule has fired, by its index in [`Variant::rules`].
    fn firings(&self) -> impl ExactSizeIterator<Item = u64> + Clone;

    fn empty(&self) -> Self::Term {
        self.adopt(EMPTY)
    }

    /// A type of a MetaCC term that has no unknown.
    fn some_type(&self, env: Self::Term, term: Self::Term) -> Option<Self::Term> {
        let ty = self.instance(self.general_type(env, term)?);
        self.has_type(env, term, ty).then_some(ty)
    }

    /// Each metaterm of a well-typed program, outermost first, with its context and its type.
    fn typed_subterms(&self, program: Self::Term) -> Vec<(Self::Term, Typing<Self::Term>)> {
        let goals = self.explain(Question::Type { env: self.empty(), term: program });
        let typed = |parts: &[Option<Self::Term>]| match *parts {
            [Some(env), Some(term), Some(ty)] => Some((term, Typing { env, ty })),
            _ => None,
        };
        goals.iter().flat_map(|goal| goal.uses(FORMS.meta_type)).filter_map(typed).collect()
    }

    /// The context and the term of a subject, unless it is an instance of a lemma.
    fn adopt_subject(&self, subject: &Subject<'a>) -> Option<(Self::Term, Self::Term)> {
        let Subject::Term { term, env } = subject else { return None };
        let term = match term {
            Written::Paper(node) => self.adopt(*node),
            Written::Tree(tree) => self.adopt_tree(tree)?,
        };
        match env {
            Some(env) => Some((self.adopt_tree(env)?, term)),
            None => Some((self.empty(), term)),
        }
    }
}
