//! A program around a fragment: its variables get values, and its result gets used.

use super::scope::Role;
use super::{Generator, Typed};
use crate::Fragment;
use crate::types::Ty;
use metagtlc_spec::Binding::{self, MType, OType};
use metagtlc_spec::CodeTerm::{Ann, OApp, OLam};
use metagtlc_spec::MetaTerm::Quote;
use metagtlc_spec::Name;
use metagtlc_spec::Type::{Code, CodeStar, Fun, Star};

impl<'a> Generator<'a, '_, '_> {
    pub(super) fn graft(&mut self, fragment: &Fragment<'a>, ty: Ty<'a>) -> Typed<'a> {
        self.label += fragment.labels;
        self.swarm.may_loop = false;
        let real = self.sharpen(ty, fragment);
        let is_open_code = fragment.scope.iter().any(|(_, binding)| matches!(binding, OType(_)));
        let goal = match real {
            Code(_) if self.choose.chance(60) => real,
            _ if is_open_code || self.choose.chance(50) => self.code_type(),
            _ => crate::types::final_result(real),
        };
        let planted = Typed { term: fragment.term, stated: ty };
        self.close(fragment, &fragment.scope, goal, &mut |this| this.consume(planted, real, goal))
    }

    /// A type with no `⋆`, that a value of the type `ty` could have.
    pub(super) fn sharpen(&mut self, ty: Ty<'a>, fragment: &Fragment<'a>) -> Ty<'a> {
        // The fragment's other types are the likeliest to get past its casts.
        let other = fragment.scope.get(self.choose.below(fragment.scope.len() + 1));
        match (ty, other) {
            (Fun(a, b), _) => {
                let (a, b) = (self.sharpen(a, fragment), self.sharpen(b, fragment));
                self.choose.fun(a, b)
            }
            (Star, Some((_, MType(a) | OType(a)))) if a.is_object() => a,
            (Star | CodeStar, Some((_, MType(a @ Code(_))))) => a,
            (Star, _) => self.real_type(1),
            (Code(t), _) if t.is_object() => ty,
            (Code(_) | CodeStar, _) => self.code_type(),
            _ => ty,
        }
    }

    /// Binds each variable that is left, around what `inside` builds.
    fn close(
        &mut self,
        fragment: &Fragment<'a>,
        left: &[(Name<'a>, Binding<'a>)],
        goal: Ty<'a>,
        inside: &mut dyn FnMut(&mut Self) -> Typed<'a>,
    ) -> Typed<'a> {
        let Some((&(x, binding), rest)) = left.split_first() else { return inside(self) };
        let budget = self.choose.pick(&[2, 4, 8, self.swarm.budget.min(60) / 3]);
        let arena = self.choose.arena;
        let body = |g: &mut Self| g.close(fragment, rest, goal, inside);
        match (binding, goal) {
            (OType(s), Code(t)) => {
                let bound = self.synthesizing(s, budget);
                self.next_name = Some(x);
                let (_, body) = self.bind(Role::Object, s, s, body);
                let function = arena.alloc(OLam(x, self.splice(body)));
                let function = arena.alloc(Ann(function, self.choose.fun(s, t)));
                self.typed(Quote(arena.alloc(OApp(function, bound))), goal)
            }
            (MType(a) | OType(a), _) => {
                let real = self.sharpen(a, fragment);
                let bound = self.meta(real, budget);
                self.next_name = Some(x);
                let (_, body) = self.bind(Role::Meta, real, a, body);
                self.apply(self.lambda(x, a, body), bound)
            }
        }
    }

    /// `let r = planted in …`, where a function is called and code is spliced if it can be.
    fn consume(&mut self, planted: Typed<'a>, real: Ty<'a>, goal: Ty<'a>) -> Typed<'a> {
        if real == goal && self.choose.chance(50) {
            return planted;
        }
        let budget = self.choose.pick(&[4, 12, self.swarm.budget.min(80) / 2 + 4]);
        let (r, body) = self.bind(Role::Meta, real, planted.stated, |g| {
            let call = g.call_variable(goal, budget);
            call.or_else(|| g.call_unused(goal, budget + 8)).unwrap_or_else(|| g.meta(goal, budget))
        });
        self.apply(self.lambda(r, planted.stated, body), planted)
    }
}
