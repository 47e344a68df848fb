//! Steps as a reader wants to see them: the rule, the redex, and what it became.

use super::{Observer, Reduction, Run, Semantics, Start, State, Syntax};
use crate::notation::FORMS;
use crate::spec::grammar::META;
use crate::spec::{Limit, Limits};
use metagtlc_rules::Form;
use std::fmt::{self, Display};
use std::ops::ControlFlow::{self, Continue};

/// Of a term with more nodes than this, a trace shows only the start of the redex.
const LARGEST_TRACED: usize = 2000;

/// The type of a program or of a MetaCC term, and the term from which its run starts.
#[derive(Clone, Copy)]
pub(crate) struct Started<T> {
    pub(crate) ty: Option<T>,
    pub(crate) term: Option<T>,
}

impl<'a, T: Syntax<'a>> Started<T> {
    /// Fails if its term is too large to show.
    pub(crate) fn within(self, limits: &Limits) -> Result<Self, Limit> {
        self.term.map_or(Ok(0), |term| term.measure(limits)).map(|_| self)
    }
}

pub(crate) fn start<'a, S: Semantics<'a>>(
    s: &S,
    env: S::Term,
    subject: S::Term,
) -> Result<Started<S::Term>, Limit> {
    let started = if subject.sort() == META {
        let ty = s.types(env, subject).first().copied();
        Started { ty, term: s.compilations(env, subject).first().map(|it| it.term) }
    } else {
        Started { ty: s.some_type(env, subject), term: Some(subject) }
    };
    s.within_limits().map(|()| started)
}

/// One way in which a term steps.
pub(crate) struct Transition<T> {
    pub(crate) reduct: T,
    pub(crate) rule: &'static str,
    /// The subterm to take at each node, from the root to the redex.
    pub(crate) path: Vec<u8>,
    pub(crate) redex: T,
    pub(crate) contractum: T,
}

/// The way to each reduct of a term. `reducts` must be the last thing that was derived.
pub(crate) fn transitions<'a, S: Semantics<'a>>(
    s: &S,
    term: S::Term,
    reducts: &[S::Term],
) -> Vec<Transition<S::Term>> {
    if let &[reduct] = reducts
        && let Some((rule, redex)) = s.last_redex()
        && let transition = Transition::new(term, &Reduction { reduct, rule, redex })
        && transition.redex.address() == redex.address()
    {
        return vec![transition];
    }
    let all = if reducts.is_empty() { Vec::new() } else { s.reductions(term) };
    all.iter().map(|reduction| Transition::new(term, reduction)).collect()
}

impl<'a, T: Syntax<'a>> Transition<T> {
    /// Follows the one subterm that changed, since the redex may be shared with other places.
    pub(crate) fn new(term: T, reduction: &Reduction<T>) -> Self {
        let is_redex = |it: T| it.address() == reduction.redex.address();
        let mut path = Vec::new();
        let mut redex = term;
        let mut contractum = reduction.reduct;
        while !is_redex(redex) && redex.has_form_of(contractum) {
            let pairs = move || (0..).zip(redex.subterms().zip(contractum.subterms()));
            let mut changed = pairs().filter(|(_, (from, to))| from.address() != to.address());
            let next = match (changed.next(), changed.next()) {
                (None, _) => pairs().find(|(_, (from, _))| is_redex(*from)),
                (only, None) => only,
                _ => None,
            };
            // Under a nameless binder, a subterm is no term on its own.
            let is_bound = |form: &Form| {
                form.nameless_binders().any(|(_, scope)| {
                    next.is_some_and(|(_, (from, _))| redex.parts()[scope] == from)
                })
            };
            let Some((subterm, (from, to))) = next.filter(|_| !redex.form().is_some_and(is_bound))
            else {
                break;
            };
            path.push(subterm);
            redex = from;
            contractum = to;
        }
        Transition { reduct: reduction.reduct, rule: reduction.rule.name, path, redex, contractum }
    }

    /// Whether the step changes nothing but casts.
    pub(crate) fn only_moves_casts(&self) -> bool {
        fn alike<'a, T: Syntax<'a>>(m: T, n: T) -> bool {
            let m = m.uncast();
            let n = n.uncast();
            m.address() == n.address()
                || (m.has_form_of(n) && m.subterms().zip(n.subterms()).all(|(m, n)| alike(m, n)))
        }
        (self.redex.has_form(FORMS.cast) || self.contractum.has_form(FORMS.cast))
            && !self.contractum.has_form(FORMS.blame)
            && alike(self.redex, self.contractum)
    }

    /// Whether the step makes blame, and does not merely pass it outwards.
    pub(crate) fn raises_blame(&self) -> bool {
        fn holds_blame<'a, T: Syntax<'a>>(term: T, depth: usize) -> bool {
            term.has_form(FORMS.blame)
                || (depth > 0 && term.subterms().any(|inner| holds_blame(inner, depth - 1)))
        }
        holds_blame(self.contractum, 0) && !holds_blame(self.redex, 2)
    }
}

/// Some words for a term, and under them its state unless that is empty.
pub(crate) fn with_state<'a>(words: impl Display, term: impl Syntax<'a>) -> impl Display {
    fmt::from_fn(move |f| {
        words.fmt(f)?;
        term.state().map_or(Ok(()), |state| write!(f, "\n| {}", state.abridged(LARGEST_TRACED)))
    })
}

/// One step of a trace.
pub(crate) struct Traced<'t> {
    pub(crate) number: u64,
    /// The term before the step, with its redex marked.
    pub(crate) term: &'t dyn Display,
    pub(crate) rule: &'static str,
    pub(crate) only_moves_casts: bool,
    /// The rules of the steps that the trace does not follow.
    pub(crate) others: Vec<&'static str>,
}

/// Runs a term along its first reducts, and shows `each` step.
pub(crate) fn trace<'a, S: Semantics<'a>>(
    s: &S,
    term: S::Term,
    fuel: u64,
    each: &mut dyn FnMut(Traced) -> ControlFlow<()>,
) -> Result<Run<S::Term>, Limit> {
    s.run(Start::untyped(term, fuel, Limits::default()), &mut Tracer { fuel, each })
}

struct Tracer<'e> {
    fuel: u64,
    each: &'e mut dyn FnMut(Traced) -> ControlFlow<()>,
}

impl Observer for Tracer<'_> {
    fn reached<'b, S: Semantics<'b>>(&mut self, s: &S, state: &State<S::Term>) -> ControlFlow<()> {
        if state.end(self.fuel).is_some() {
            return Continue(());
        }
        let all = transitions(s, state.term, &state.reducts);
        let Some((taken, others)) = all.split_first() else { return Continue(()) };
        let mut limits = Limits::default();
        limits.size = LARGEST_TRACED;
        let term = fmt::from_fn(|f| match state.term.measure(&limits) {
            Ok(_) => state.term.written().marking(&taken.path).fmt(f),
            Err(_) => write!(f, "… ⟦{}⟧ …", taken.redex.abridged(50)),
        });
        (self.each)(Traced {
            number: state.steps + 1,
            term: &with_state(term, state.term),
            rule: taken.rule,
            only_moves_casts: taken.only_moves_casts(),
            others: others.iter().map(|other| other.rule).collect(),
        })
    }
}
