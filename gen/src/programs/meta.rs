//! Metaterms. Each method builds a term whose value has the type `goal`.

use super::scope::Role;
use super::{Generator, Typed};
use crate::choices::name;
use crate::types::{Ty, arity_to, final_result};
use metagtlc_spec::MetaTerm::{App, Const, Lam, Quote, Var};
use metagtlc_spec::Type::{Base, Code, CodeStar, Fun, Star};
use metagtlc_spec::{MetaTerm, Name, Type};

const T: Name = name!("t");
const F: Name = name!("f");
const W: Name = name!("w");

impl<'a> Generator<'a, '_, '_> {
    pub(super) fn meta(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        if self.swarm.lies > 0 && self.choose.below(1000) + self.swarm.lies >= 1000 {
            return self.lie(goal, budget);
        }
        if budget <= 2 {
            let variable = self.choose.chance(90).then(|| self.call_variable(goal, budget));
            return variable.flatten().unwrap_or_else(|| self.introduce(goal, budget));
        }
        // A function is mostly a λ, so that its parameter gets used. A large program starts with
        // bindings, so that it takes steps.
        let introduce = match goal {
            Fun(..) => 30,
            _ if self.scope.is_empty() && budget > 8 => 3,
            _ => 12,
        };
        let lets = if budget > 12 { 12 } else { 4 };
        let swarm = &self.swarm;
        let loops = usize::from(swarm.may_loop);
        let weights =
            [introduce, 16, lets, 4, 1, swarm.casts, swarm.combinators, swarm.races, loops];
        let built = match self.choose.weighted(&weights) {
            0 => Some(self.introduce(goal, budget)),
            1 => self.call_variable(goal, budget),
            2 => None,
            3 => self.call_unused(goal, budget),
            4 => Some(self.call_term(goal, budget)),
            5 => Some(self.cast(goal, budget)),
            6 => Some(self.combinator(goal, budget)),
            7 => Some(self.race(goal, budget)),
            _ => Some(self.omega()),
        };
        built.unwrap_or_else(|| match budget {
            ..6 => self.introduce(goal, budget),
            _ => self.bind_new(goal, budget),
        })
    }

    pub(super) fn typed(&self, term: MetaTerm<'a>, stated: Ty<'a>) -> Typed<'a> {
        Typed { term: self.choose.arena.alloc(term), stated }
    }

    pub(super) fn lambda(&self, x: Name<'a>, a: Ty<'a>, body: Typed<'a>) -> Typed<'a> {
        self.typed(Lam(x, a, body.term), self.choose.fun(a, body.stated))
    }

    pub(super) fn apply(&mut self, function: Typed<'a>, argument: Typed<'a>) -> Typed<'a> {
        let stated = if let Fun(_, result) = function.stated { result } else { &Star };
        let label = self.next_label();
        self.typed(App(label, function.term, argument.term), stated)
    }

    /// `(λt:A. t) M`
    pub(super) fn ascribe(&mut self, term: Typed<'a>, a: Ty<'a>) -> Typed<'a> {
        let identity = self.lambda(T, a, self.typed(Var(T), a));
        self.apply(identity, term)
    }

    /// Applies a function of the type `real` to `arity` new arguments.
    fn call(
        &mut self,
        mut head: Typed<'a>,
        mut real: Ty<'a>,
        arity: usize,
        budget: usize,
    ) -> Typed<'a> {
        let mut budget = budget.saturating_sub(1 + arity);
        for left in (0..arity).rev() {
            let Fun(parameter, result) = real else { break };
            let share;
            (share, budget) = if left == 0 { (budget, 0) } else { self.split(budget) };
            let argument = self.meta(parameter, share);
            (head, real) = (self.apply(head, argument), result);
        }
        head
    }

    /// A constant, an operation, a λ or a quote.
    pub(super) fn introduce(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        let (applied, rate) = match goal {
            Base(_) => (true, if budget > 2 { 95 } else { 0 }),
            _ => (budget > 2, if budget > 6 && self.added.is_empty() { 0 } else { 25 }),
        };
        if self.choose.chance(rate)
            && let Some((k, arity)) = self.constant_for(goal, applied, false)
        {
            return self.call(self.typed(Const(k), k.ty()), k.ty(), arity, budget);
        }
        match goal {
            Fun(a, b) => self.function(a, b, budget),
            Code(t) => {
                let code = self.synthesizing(t, budget.saturating_sub(1));
                self.typed(Quote(code), goal)
            }
            // An added constant may take anything, or any code.
            Star | CodeStar => {
                let real = if *goal == Star { self.base_type() } else { self.code_type() };
                let term = self.meta(real, budget);
                self.ascribe(term, goal)
            }
            _ if budget > 8 => self.bind_new(goal, budget),
            _ => {
                let k = self.literal(goal);
                self.typed(Const(k), goal)
            }
        }
    }

    fn function(&mut self, a: Ty<'a>, b: Ty<'a>, budget: usize) -> Typed<'a> {
        let stated = self.choose.blur(a, self.swarm.blur);
        let (x, body) = self.bind(Role::Meta, a, stated, |g| g.meta(b, budget.saturating_sub(1)));
        self.lambda(x, stated, body)
    }

    /// A variable, with the arguments that take it to the goal.
    pub(super) fn call_variable(&mut self, goal: Ty<'a>, budget: usize) -> Option<Typed<'a>> {
        let (variable, arity) = self.take(|variable| {
            let arity = (variable.role == Role::Meta).then(|| arity_to(variable.real, goal))??;
            // A variable alone would waste a large budget, and a call must not outlast a small one.
            let fits = if arity == 0 { budget <= 6 } else { budget > arity || variable.uses == 0 };
            fits.then_some(arity)
        })?;
        let head = self.typed(Var(variable.name), variable.stated);
        Some(self.call(head, variable.real, arity, budget))
    }

    /// A call of a variable that nothing has used yet, and the type of its result.
    pub(super) fn use_unused(&mut self, code: bool, budget: usize) -> Option<(Typed<'a>, Ty<'a>)> {
        let (variable, result) = self.take(|variable| {
            let result = (variable.role == Role::Meta && variable.uses == 0)
                .then(|| final_result(variable.real))?;
            (!code || matches!(result, Code(_))).then_some(result)
        })?;
        let head = self.typed(Var(variable.name), variable.stated);
        Some((self.call(head, variable.real, arity_to(variable.real, result)?, budget), result))
    }

    /// `let y = f … in M`: a proxy that is never called tests nothing.
    pub(super) fn call_unused(&mut self, goal: Ty<'a>, budget: usize) -> Option<Typed<'a>> {
        let (call, real) = self.use_unused(false, budget / 3)?;
        let body = self.function(real, goal, budget - budget / 3 - 1);
        Some(self.apply(body, call))
    }

    /// `let x = M in N`
    pub(super) fn bind_new(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        let (share, _) = self.split(budget * 3 / 5);
        let real = self.useful_type(goal, budget);
        let share = if matches!(real, Fun(..)) { share + budget / 8 } else { share / 2 };
        let before = self.cost;
        let bound = self.meta(real, share);
        self.bound_cost = self.cost - before + share / 2;
        let body = self.function(real, goal, budget - share - 1);
        self.apply(body, bound)
    }

    /// `L M`, where `L` is computed too.
    fn call_term(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        let (first, second) = self.split(budget - 1);
        let parameter = self.real_type(1);
        let real = self.choose.fun(parameter, goal);
        let head =
            if self.choose.chance(50) { self.cast(real, first) } else { self.meta(real, first) };
        self.call(head, real, 1, second)
    }

    /// Sends a term through one or more other views of its type.
    fn cast(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        let count = self.choose.pick(&[1, 1, 2, 3]);
        let term = self.meta(goal, budget.saturating_sub(3 * count));
        (0..count).fold(term, |term, _| {
            let rate = self.choose.pick(&[self.swarm.blur, self.swarm.blur.min(50), 0]);
            let view = self.choose.blur(goal, rate);
            self.ascribe(term, view)
        })
    }

    /// A term of another type, hidden behind a type that is consistent with both.
    fn lie(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        // An added constant's type can hold `⋆` where its value does not.
        let real =
            if matches!(goal, Star | CodeStar) { goal } else { self.choose.near(goal, false) };
        let lies = std::mem::take(&mut self.swarm.lies);
        let term = self.meta(real, budget.saturating_sub(3));
        self.swarm.lies = lies;
        if self.choose.shared(term.stated, goal) == term.stated {
            return term;
        }
        let rate = self.choose.pick(&[0, self.swarm.blur]);
        let view = self.choose.blur(self.choose.shared(real, goal), rate);
        self.ascribe(term, view)
    }

    /// A call that can fail in several places, so that its blame shows the order of evaluation.
    fn race(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        self.swarm.races = 0;
        let parameter = self.real_type(1);
        let (first, second) = self.split(budget / 2);
        let function = self.suspect(self.choose.fun(parameter, goal), first);
        let argument = self.suspect(parameter, second);
        self.apply(function, argument)
    }

    /// A term that fails as it runs, or in the cast around it, or only when it is used.
    fn suspect(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        let other = if goal == Type::UNIT { Type::INT } else { Type::UNIT };
        let wrong = match self.choose.chance(35) {
            true => self.lie(goal, budget),
            false => {
                let term = self.introduce(other, 0);
                self.ascribe(term, &Star)
            }
        };
        if self.choose.chance(50) { self.ascribe(wrong, goal) } else { wrong }
    }

    /// What only `⋆` can type: one function used at many types, and self-application.
    fn combinator(&mut self, goal: Ty<'a>, budget: usize) -> Typed<'a> {
        // Doing something twice to a function is a tower of exponents in the making.
        let repeats = !matches!(goal, Fun(..));
        let generic = self.take(|v| {
            (v.role == Role::Identity || (v.role == Role::Twice && repeats)).then_some(())
        });
        let (t, f) = (self.typed(Var(T), &Star), self.typed(Var(F), &Star));
        if let Some((variable, ())) = generic {
            let mut head = self.typed(Var(variable.name), variable.stated);
            if variable.role == Role::Identity && self.choose.chance(25) {
                head = self.apply(head, head);
            }
            let step = self.choose.fun(goal, goal);
            if variable.role == Role::Identity {
                return self.call(head, step, 1, budget);
            }
            // What is done twice is kept small, since its own copies multiply.
            self.cost += 2 * budget.min(20);
            let function = self.meta(step, budget.min(20) / 2);
            let argument = self.meta(goal, budget - budget.min(20) / 2);
            let partial = self.apply(head, function);
            return self.apply(partial, argument);
        }
        let (role, definition) = match repeats && self.choose.chance(50) {
            true => {
                let once = self.apply(f, t);
                let twice = self.apply(f, once);
                (Role::Twice, self.lambda(F, &Star, self.lambda(T, &Star, twice)))
            }
            false => (Role::Identity, self.lambda(T, &Star, t)),
        };
        let stated = self.choose.blur(definition.stated, self.swarm.blur);
        let (x, body) =
            self.bind(role, &Star, stated, |g| g.combinator(goal, budget.saturating_sub(5)));
        self.apply(self.lambda(x, stated, body), definition)
    }

    /// `(λw:⋆. w w) (λw:⋆. w w)`
    fn omega(&mut self) -> Typed<'a> {
        self.swarm.may_loop = false;
        let w = self.typed(Var(W), &Star);
        let (left, right) = (self.apply(w, w), self.apply(w, w));
        self.apply(self.lambda(W, &Star, left), self.lambda(W, &Star, right))
    }
}
