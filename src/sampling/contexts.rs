//! Functions that use a calculus's own forms, to be put around the subterms of a program. The search
//! derives only shallow terms, so it is the ordinary generator that gives a sample its depth.

use super::aimed::Aimer;
use super::pieces::{only_typed, use_a_binder};
use super::targets::Target;
use crate::spec::grammar::{CC_TERM, LABEL, META, TYPE};
use crate::spec::{Arena, BaseType, Name, Type};
use metagtlc_rules::search::{Aim, Effort, Id, Parts, Search, Tag, View};
use metagtlc_rules::{Choices, Sort, Term};

pub(super) const MOST_WORK: u64 = 60_000;
/// A context that takes more steps on a number counts as one that blames.
const MOST_STEPS: usize = 200;

/// A function `λx:A. M` that uses a changed rule, where `A` is [`Builder::any`] or code of that type.
pub(super) struct Context {
    function: Term,
    takes_code: bool,
    pub(super) effect: Effect,
    /// The targets whose rules fire when it is called.
    pub(super) fired: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    /// It gives back what it was given, or code that uses that.
    Passes,
    Returns,
    Blames,
}

/// A new context, and its call on a number or on code for one.
pub(super) struct Probed {
    function: Id,
    takes_code: bool,
    pub(super) call: Id,
}

pub(super) struct Reached {
    pub(super) term: Id,
    pub(super) ty: Id,
    pub(super) state: Id,
}

/// Builds source terms.
pub(super) struct Builder<'b, 'l> {
    pub(super) aimer: &'b Aimer,
    pub(super) search: &'b mut Search<'l>,
    /// The last label that was used.
    pub(super) labels: i64,
}

impl Builder<'_, '_> {
    pub(super) fn make(&mut self, tag: Tag, parts: &[Id]) -> Id {
        self.search.store.make(tag, parts)
    }

    pub(super) fn ty(&mut self, ty: &Type) -> Id {
        self.aimer.model.dictionary.generic(&mut self.search.store, ty)
    }

    /// The type of a context's variable, which is then replaced by that of what fills it. No other term has it,
    /// and nothing takes it apart, so the context fits any type.
    fn any(&mut self) -> Id {
        self.ty(&Type::Base(BaseType::Added(Name::new(&Arena::new(), "any type"))))
    }

    fn call(&mut self, function: Id, argument: Id) -> Id {
        self.labels += 1;
        let label = self.search.store.small(self.labels);
        self.make(self.aimer.model.tags.app, &[label, function, argument])
    }

    /// `(λx:A. body) bound`, where the body is `x` unless it is given.
    pub(super) fn bind(&mut self, x: &str, ty: Id, bound: Id, body: Option<Id>) -> Id {
        let tags = &self.aimer.model.tags;
        let x = self.search.store.name(x);
        let body = body.unwrap_or_else(|| self.make(tags.var, &[x]));
        let function = self.make(tags.lam, &[x, ty, body]);
        self.call(function, bound)
    }

    pub(super) fn type_of(&mut self, env: Id, term: Id) -> Option<Id> {
        self.search.resume_for(50 * MOST_WORK);
        let model = &self.aimer.model;
        let [_, _, ty, ..] = self.first(model.tags.meta_type, &[env, term], model.empty_state)?;
        Some(ty)
    }

    /// The first answer to a goal in a state.
    pub(super) fn first(&mut self, judgment: Tag, parts: &[Id], state: Id) -> Option<Parts> {
        let goal = self.aimer.model.in_state(judgment, parts, state);
        self.search.ask(judgment, &goal).found.first().copied()
    }

    /// The context that gives `x` a type, or else the empty one.
    pub(super) fn env(&mut self, ty: Option<Id>) -> Id {
        let tags = &self.aimer.model.tags;
        let empty = self.make(tags.empty, &[]);
        let Some(ty) = ty else { return empty };
        let x = self.search.store.name("x");
        let binding = self.make(tags.mtype, &[ty]);
        self.make(tags.extend, &[empty, x, binding])
    }

    /// A term that uses a changed rule, and if it can, the variable `x` of a type.
    pub(super) fn using(
        &mut self,
        ty: Id,
        wanted: Option<Id>,
        choices: &mut Choices,
    ) -> Option<Id> {
        let tags = &self.aimer.model.tags;
        let env = self.env(Some(ty));
        let x = self.search.store.name("x");
        let roots = &[tags.meta_type, tags.compile];
        let reached = |target: &&Target| {
            roots.iter().any(|root| self.search.language.reaches(*root, target.exact.concludes()))
        };
        let targets = Vec::from_iter(self.aimer.targets.iter().filter(reached));
        let mut last = None;
        for _ in 0..6 {
            self.search.resume_for(MOST_WORK);
            let aim = Aim {
                target: &choices.pick(&targets)?.exact,
                roots,
                layers: choices.below(2),
                depth: choices.below(3) as i32,
            };
            let Some((root, mut goals)) = self.search.aim(&aim, choices) else { continue };
            let [own, term, result, ..] = self.search.store.padded(root);
            only_typed(&self.aimer.model, self.search, &mut goals);
            use_a_binder(&self.aimer.model, self.search, &mut goals, choices);
            if self.search.unify(own, env)
                && wanted.is_none_or(|wanted| self.search.unify(result, wanted))
                && self.search.solve(goals, Effort::BRIEF, choices)
            {
                last = self.search.fill(term, choices).or(last);
            }
            if last.is_some_and(|term| self.search.is_free(x, term)) {
                break;
            }
        }
        last
    }

    /// The type with some of its parts made `⋆`, or now and then something else.
    pub(super) fn blurred(&mut self, ty: Id, choices: &mut Choices) -> Option<Id> {
        let mut places = self.search.places(ty, TYPE);
        places.retain(|place| place.sort == TYPE);
        let path = &choices.pick(&places).filter(|_| choices.chance(50)).unwrap_or(&places[0]).path;
        let new = match choices.below(8) {
            _ if path.is_empty() => return Some(ty),
            0 => self.search.draw(TYPE, 0, choices)?,
            _ => self.make(self.aimer.model.tags.star, &[]),
        };
        Some(self.search.replaced(ty, path, new))
    }

    /// A closed program whose value goes through a few more casts.
    pub(super) fn through_casts(&mut self, mut program: Id, choices: &mut Choices) -> Option<Id> {
        let env = self.env(None);
        let ty = self.type_of(env, program)?;
        for _ in 0..=choices.below(3) {
            let middle = self.blurred(ty, choices)?;
            program = self.bind("v", middle, program, None);
        }
        Some(program)
    }

    /// A number that uses a changed rule, with a cast before one operand that fails, and would not if
    /// it were less precise.
    pub(super) fn with_a_failing_operand(&mut self, choices: &mut Choices) -> Option<Id> {
        let [star, unit, int] = [&Type::Star, Type::UNIT, Type::INT].map(|ty| self.ty(ty));
        let term = self.using(unit, Some(int), choices)?;
        let mut operands = self.search.places(term, META);
        operands.retain(|place| place.sort == META && place.path.len() == 1);
        let operand = choices.pick(&operands)?;
        let number = self.probe(false);
        let dynamic = self.bind("v", star, number, None);
        let failing = self.bind("unused", unit, dynamic, Some(operand.term));
        let body = self.search.replaced(term, &operand.path, failing);
        let nothing = self.make(self.aimer.model.tags.unit, &[]);
        let nothing = self.make(self.aimer.model.tags.constant, &[nothing]);
        Some(self.bind("x", unit, nothing, Some(body)))
    }

    /// One term that uses `x`, whose value goes through casts and perhaps into another.
    fn pipeline(&mut self, ty: Id, choices: &mut Choices) -> Option<Id> {
        let env = self.env(Some(ty));
        let star = self.ty(&Type::Star);
        let wanted = choices.chance(25).then_some(ty);
        let mut term = self.using(ty, wanted, choices)?;
        let first = self.type_of(env, term)?;
        let mut middle = first;
        for _ in 0..choices.below(3) {
            if choices.chance(60) {
                term = self.bind("v", star, term, None);
            }
            middle = self.blurred(first, choices)?;
            term = self.bind("v", middle, term, None);
        }
        if choices.chance(25) {
            term = self.bind("v", star, term, None);
            middle = star;
        }
        let wanted = choices.chance(50).then_some(ty);
        let second = if choices.chance(70) { self.using(middle, wanted, choices) } else { None };
        Some(second.map_or(term, |body| self.bind("x", middle, term, Some(body))))
    }

    /// A term with another type for [`Builder::any`], and with labels of its own.
    fn instantiated(&mut self, term: Id, sort: Sort, any: Id, ty: Id) -> Id {
        if term == any {
            return ty;
        } else if sort == LABEL {
            self.labels += 1;
            return self.search.store.small(self.labels);
        }
        let View::Form(tag, _) = self.search.store.view(term) else { return term };
        let mut parts = self.search.store.padded(term);
        for (part, sort) in parts.iter_mut().zip(self.search.language.parts_at(tag, sort)) {
            *part = self.instantiated(*part, sort, any, ty);
        }
        self.search.store.with_parts(term, &parts)
    }

    pub(super) fn context(&mut self, choices: &mut Choices) -> Option<Probed> {
        let takes_code = choices.chance(30);
        let any = self.any();
        let ty = if takes_code { self.make(self.aimer.model.tags.code, &[any]) } else { any };
        let x = self.search.store.name("x");
        let has_state = self.aimer.model.reached.is_some();
        let body = match has_state && choices.chance(60) {
            true => self.with_shared_value(ty, choices)?,
            false => self.pipeline(ty, choices)?,
        };
        let function = self.make(self.aimer.model.tags.lam, &[x, ty, body]);
        Some(Probed { function, takes_code, call: self.call_on_probe(function, takes_code) })
    }

    /// A number that a context would not make up.
    pub(super) fn probe(&mut self, as_code: bool) -> Id {
        let tags = &self.aimer.model.tags;
        let n = self.search.store.small(4711);
        let k = self.make(tags.int, &[n]);
        self.make(if as_code { tags.oconst } else { tags.constant }, &[k])
    }

    fn call_on_probe(&mut self, function: Id, takes_code: bool) -> Id {
        let int = self.ty(Type::INT);
        let any = self.any();
        let function = self.instantiated(function, META, any, int);
        let probe = self.probe(takes_code);
        let argument =
            if takes_code { self.make(self.aimer.model.tags.quote, &[probe]) } else { probe };
        self.call(function, argument)
    }

    /// What a program has become after at most so many steps.
    pub(super) fn after(&mut self, program: Id, steps: usize) -> Option<Reached> {
        let tags = &self.aimer.model.tags;
        let env = self.env(None);
        let mut state = self.aimer.model.empty_state;
        self.search.resume_for(50 * MOST_WORK);
        let [_, _, ty, mut term, ..] = self.first(tags.compile, &[env, program], state)?;
        for _ in 0..steps {
            let Some(step) = self.first(tags.step, &[term], state) else { break };
            [_, term, _, state, ..] = step;
        }
        Some(Reached { term, ty, state })
    }

    /// A context for the pool, if the search finds one whose call has a type.
    pub(super) fn tried_context(&mut self, choices: &mut Choices) -> Option<Context> {
        let probed = self.context(choices)?;
        self.search.firings.fill(0);
        let effect = self.effect(&probed)?;
        let has_fired = |target: &usize| {
            self.aimer.targets[*target].number.is_some_and(|rule| self.search.firings[rule] > 0)
        };
        Some(Context {
            function: self.search.tree(probed.function, META, &mut { usize::MAX }),
            takes_code: probed.takes_code,
            effect,
            fired: (0..self.aimer.targets.len()).filter(has_fired).collect(),
        })
    }

    /// What the call of a context does, if it has a type.
    fn effect(&mut self, probed: &Probed) -> Option<Effect> {
        let tags = &self.aimer.model.tags;
        let env = self.env(None);
        let ty = self.type_of(env, probed.call)?;
        let Reached { term, state, .. } = self.after(probed.call, MOST_STEPS)?;
        if self.first(tags.is_value, &[term], state).is_none() {
            return Some(Effect::Blames);
        }
        let probe_type =
            self.ty(if probed.takes_code { &Type::Code(Type::INT) } else { Type::INT });
        if self.first(tags.consistent, &[probe_type, ty], state).is_none() {
            return Some(Effect::Returns);
        }
        let cast = self.bind("v", probe_type, probed.call, None);
        let end = self.after(cast, MOST_STEPS)?.term;
        let probe = self.probe(probed.takes_code);
        let is_inside = || self.search.places(end, CC_TERM).iter().any(|place| place.term == probe);
        Some(if end == probe || (probed.takes_code && is_inside()) {
            Effect::Passes
        } else {
            Effect::Returns
        })
    }

    /// A term of a type with a context around it, or beside it.
    pub(super) fn planted(&mut self, context: &Context, term: Id, ty: &Type) -> Option<Id> {
        let function = self.search.term(&context.function)?;
        let inner = match (context.takes_code, ty) {
            (true, Type::Code(t)) => Some(self.ty(t)),
            (true, _) => None,
            (false, _) => Some(self.ty(ty)),
        };
        if let Some(inner) = inner.filter(|_| context.effect == Effect::Passes) {
            // It may have the type where only an object type can stand.
            let any = self.any();
            let function = self.instantiated(function, META, any, inner);
            if self.search.has_sort(function, META) {
                let call = self.call(function, term);
                let whole = self.ty(ty);
                return Some(self.bind("v", whole, call, None));
            }
        }
        let call = self.call_on_probe(function, context.takes_code);
        let star = self.ty(&Type::Star);
        Some(self.bind("unused", star, call, Some(term)))
    }
}
