//! Programs that make one value and use it several times. A state shows only in those.

use super::contexts::{Builder, MOST_WORK};
use crate::spec::Type;
use crate::spec::grammar::META;
use metagtlc_rules::Choices;
use metagtlc_rules::search::{Effort, Id};

/// The rules that are tried for one term, and the uses of one value.
const TRIES: usize = 12;
const MOST_USES: usize = 4;

/// A metavariable of a program, with its type.
#[derive(Clone, Copy)]
struct Held {
    name: &'static str,
    ty: Id,
}

impl Builder<'_, '_> {
    /// A form that a changed rule types, in which the first variable is an operand, and the others may be.
    fn operation(&mut self, scope: &[Held], choices: &mut Choices) -> Option<(Id, Id)> {
        let tags = &self.aimer.model.tags;
        let mut env = self.env(None);
        let mut variables = Vec::new();
        for held in scope {
            let name = self.search.store.name(held.name);
            let binding = self.make(tags.mtype, &[held.ty]);
            env = self.make(tags.extend, &[env, name, binding]);
            variables.push(self.make(tags.var, &[name]));
        }
        let mut typings = Vec::from_iter(self.aimer.targets.iter().map(|target| &target.exact));
        typings.retain(|rule| rule.concludes() == tags.meta_type);
        for _ in 0..TRIES {
            self.search.resume_for(MOST_WORK);
            let (conclusion, goals) = self.search.goals_of(choices.pick(&typings)?, 1);
            let [own, term, ..] = self.search.store.padded(conclusion);
            let mut operands = self.search.places(term, META);
            operands.retain(|it| it.sort == META && self.search.store.parts(it.term).is_empty());
            let first = choices.below(operands.len()).min(choices.below(operands.len()));
            let mut fits = !operands.is_empty() && self.search.unify(own, env);
            for (place, operand) in operands.iter().enumerate() {
                if place == first {
                    fits &= self.search.unify(operand.term, variables[0]);
                } else if choices.chance(80) {
                    fits &= self.search.unify(operand.term, *variables.last()?);
                }
            }
            if fits
                && self.search.solve(goals, Effort::BRIEF, choices)
                && let Some(term) = self.search.fill(term, choices)
                && let Some(ty) = self.type_of(env, term)
            {
                return Some((term, ty));
            }
        }
        None
    }

    /// An operation on `h` and `x`. It may see `h` at another type.
    fn use_of(&mut self, h: Held, x: Held, choices: &mut Choices) -> Option<Id> {
        let seen_as = match choices.below(8) {
            0 => self.ty(&Type::Star),
            1..4 => self.blurred(h.ty, choices)?,
            _ => h.ty,
        };
        let (term, _) = self.operation(&[Held { ty: seen_as, ..h }, x], choices)?;
        let name = self.search.store.name(h.name);
        let variable = self.make(self.aimer.model.tags.var, &[name]);
        Some(if seen_as == h.ty { term } else { self.bind(h.name, seen_as, variable, Some(term)) })
    }

    /// `first`, and then `second`.
    fn sequence(&mut self, first: Id, second: Id) -> Id {
        let star = self.ty(&Type::Star);
        self.bind("unused", star, first, Some(second))
    }

    /// `let h = … x … in … h …; … h …`, where `x` has a type.
    pub(super) fn with_shared_value(&mut self, ty: Id, choices: &mut Choices) -> Option<Id> {
        let x = Held { name: "x", ty };
        let (made, ty) = self.operation(&[x], choices)?;
        let h = Held { name: "h", ty };
        let mut body = self.use_of(h, x, choices)?;
        for _ in 0..choices.below(MOST_USES) {
            let earlier = self.use_of(h, x, choices)?;
            body = self.sequence(earlier, body);
        }
        Some(self.bind(h.name, h.ty, made, Some(body)))
    }

    /// `let h = … in ≺λy. ~(… h … ≺y≻ …)≻; … h …`: if `h` keeps the open code, that outlives its binder.
    pub(super) fn across_a_binder(&mut self, choices: &mut Choices) -> Option<Id> {
        let x = Held { name: "x", ty: self.ty(&Type::Code(Type::INT)) };
        let (made, ty) = self.operation(&[x], choices)?;
        let h = Held { name: "h", ty };
        let inside = self.use_of(h, x, choices)?;
        let after = self.use_of(h, x, choices)?;
        let number = self.probe(true);
        let closed = self.make(self.aimer.model.tags.quote, &[number]);
        let inside = self.sequence(inside, closed);
        let quote = self.under_an_object_binder(x.ty, inside);
        let body = self.sequence(quote, after);
        let body = self.bind(h.name, h.ty, made, Some(body));
        Some(self.bind(x.name, x.ty, closed, Some(body)))
    }
}
