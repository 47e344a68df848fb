//! Code terms. Each method builds code of exactly the type `goal`.

use super::scope::Role;
use super::{Generator, Typed};
use crate::types::{Ty, arity_to};
use metagtlc_spec::CodeTerm::{self, Ann, OApp, OConst, OLam, OVar, Splice};
use metagtlc_spec::MetaTerm::Quote;
use metagtlc_spec::Type::{Code, Fun};

type Term<'a> = &'a CodeTerm<'a>;

impl<'a> Generator<'a, '_, '_> {
    fn node(&self, code: CodeTerm<'a>) -> Term<'a> {
        self.choose.arena.alloc(code)
    }

    /// Code that synthesizes its type.
    pub(super) fn synthesizing(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        match self.checking(goal, budget) {
            code @ (OLam(..) | Splice(..)) => self.node(Ann(code, goal)),
            code => code,
        }
    }

    /// Code that checks against its type.
    fn checking(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let built = if budget <= 2 {
            // Open code is what can be captured, so a leaf is a variable wherever it can be.
            match self.choose.weighted(&[9, 9, 1]) {
                0 => self
                    .splice_variable(goal, budget)
                    .or_else(|| self.object_variable(goal, budget)),
                1 => self
                    .object_variable(goal, budget)
                    .or_else(|| self.splice_variable(goal, budget)),
                _ => None,
            }
        } else {
            let form = if matches!(goal, Fun(..)) { 24 } else { 8 };
            let binders = self.swarm.object_binders * usize::from(budget > 4);
            let open = self.swarm.object_binders * usize::from(budget > 6);
            match self.choose.weighted(&[form, self.swarm.splices, binders, 6, 6, 3, 1, open, 1]) {
                0 => None,
                1 => Some(self.splice_new(goal, budget)),
                2 => Some(self.object_let(goal, budget)),
                3 => self.splice_variable(goal, budget),
                4 => self.splice_unused(goal, budget),
                5 => self.object_variable(goal, budget),
                6 => Some(self.object_call(goal, budget)),
                7 => self.open_code(goal, budget),
                _ => Some(self.checking(goal, budget - 1)).map(|code| self.node(Ann(code, goal))),
            }
        };
        built.unwrap_or_else(|| self.object_form(goal, budget))
    }

    /// A constant, an operation or a λ.
    fn object_form(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let wanted = !matches!(goal, Fun(..)) || (budget < 6 && self.choose.chance(25));
        if wanted && let Some((k, arity)) = self.constant_for(goal, budget > 2, true) {
            return self.arguments(self.node(OConst(k)), k.ty(), arity, budget);
        }
        match goal {
            Fun(s, t) => self.object_function(s, t, budget),
            _ if budget > 4 => self.object_let(goal, budget),
            _ => {
                let k = self.literal(goal);
                self.node(OConst(k))
            }
        }
    }

    fn object_function(&mut self, s: Ty<'a>, t: Ty<'a>, budget: usize) -> Term<'a> {
        let (x, body) = self.bind(Role::Object, s, s, |g| g.checking(t, budget.saturating_sub(1)));
        self.node(OLam(x, body))
    }

    fn arguments(
        &mut self,
        mut head: Term<'a>,
        mut ty: Ty<'a>,
        arity: usize,
        budget: usize,
    ) -> Term<'a> {
        let mut budget = budget.saturating_sub(1 + arity);
        for left in (0..arity).rev() {
            let Fun(parameter, result) = ty else { break };
            let share;
            (share, budget) = if left == 0 { (budget, 0) } else { self.split(budget) };
            let argument = self.checking(parameter, share);
            (head, ty) = (self.node(OApp(head, argument)), result);
        }
        head
    }

    fn object_variable(&mut self, goal: Ty<'a>, budget: usize) -> Option<Term<'a>> {
        let (variable, arity) = self.take(|variable| {
            let arity =
                (variable.role == Role::Object).then(|| arity_to(variable.real, goal))??;
            (if arity == 0 { budget <= 4 } else { budget > arity }).then_some(arity)
        })?;
        Some(self.arguments(self.node(OVar(variable.name)), variable.real, arity, budget))
    }

    /// `((λx. M) : S → T) N`
    fn object_let(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let s = self.object_type(2);
        let (share, _) = self.split(budget / 4);
        let bound = self.checking(s, share);
        self.around(bound, s, goal, budget - share)
    }

    fn around(&mut self, bound: Term<'a>, s: Ty<'a>, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let function = self.object_function(s, goal, budget.saturating_sub(2));
        self.node(OApp(self.node(Ann(function, self.choose.fun(s, goal))), bound))
    }

    /// `~(let c = ≺… x …≻ in ≺… λx. … ~c …≻)`: open code goes under another binder of its variable.
    fn open_code(&mut self, goal: Ty<'a>, budget: usize) -> Option<Term<'a>> {
        let (x, ()) = self.take(|variable| (variable.role == Role::Object).then_some(()))?;
        let mut open = self.node(OVar(x.name));
        let real = self.choose.code(x.real);
        if let Some((k, arity @ 1..)) = self.constant_for(x.real, true, true)
            && matches!(k.ty(), Fun(s, _) if *s == x.real)
            && self.choose.chance(50)
        {
            let Fun(_, rest) = k.ty() else { return None };
            open = self.arguments(self.node(OApp(self.node(OConst(k)), open)), rest, arity - 1, 3);
        }
        let stated = self.choose.blur(real, self.swarm.blur);
        let (c, body) = self.bind(Role::Meta, real, stated, |g| {
            g.next_name = Some(x.name);
            if g.choose.chance(g.swarm.mixing / 2) {
                return g.bind_new(g.choose.code(goal), budget - 1);
            }
            let code = match goal {
                Fun(s, t) => {
                    let function = g.object_function(s, t, budget - 3);
                    g.node(Ann(function, goal))
                }
                _ => g.object_let(goal, budget - 1),
            };
            g.typed(Quote(code), g.choose.code(goal))
        });
        let call = self.apply(self.lambda(c, stated, body), self.typed(Quote(open), real));
        Some(self.splice(call))
    }

    /// `L M`, where `L` is any code.
    fn object_call(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let s = self.object_type(2);
        let (first, second) = self.split(budget - 1);
        let ty = self.choose.fun(s, goal);
        let head = self.synthesizing(ty, first);
        self.arguments(head, ty, 1, second)
    }

    pub(super) fn splice(&mut self, term: Typed<'a>) -> Term<'a> {
        let label = self.next_label();
        self.node(Splice(label, term.term))
    }

    fn splice_new(&mut self, goal: Ty<'a>, budget: usize) -> Term<'a> {
        let term = self.meta(self.choose.code(goal), budget - 1);
        self.splice(term)
    }

    fn splice_variable(&mut self, goal: Ty<'a>, budget: usize) -> Option<Term<'a>> {
        let term = self.call_variable(self.choose.code(goal), budget.saturating_sub(1))?;
        Some(self.splice(term))
    }

    /// Lets code that was built, of whatever type, reach the result.
    fn splice_unused(&mut self, goal: Ty<'a>, budget: usize) -> Option<Term<'a>> {
        let (term, Code(s)) = self.use_unused(true, budget / 3)? else { return None };
        let splice = self.splice(term);
        let budget = budget - budget / 3 - 1;
        Some(match arity_to(s, goal) {
            Some(arity @ 1..) => self.arguments(self.node(Ann(splice, s)), s, arity, budget),
            Some(0) if budget <= 4 => splice,
            _ => self.around(splice, s, goal, budget),
        })
    }
}
