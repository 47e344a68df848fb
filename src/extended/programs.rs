//! Programs that use a calculus's own forms. Terms that the search derives are shallow, so they are
//! made into contexts, and put around subterms of the ordinary generator's programs.

use super::{Extended, Findings, Subject};
use crate::generator::{self, Settings, Unstructured};
use crate::laws::{Laws, Options, typed_subterms};
use crate::sampling::aimed_turn;
use crate::sampling::pieces::piece;
use crate::spec::grammar::{META, TYPE};
use crate::spec::{Arena, MetaTerm, Node, Type};
use metagtlc_rules::Term;
use metagtlc_rules::search::{Aim, Choices, Id, Machine, Tag, View, WILD};

/// The contexts that are sought for the pool. It is the same for every seed.
const POOL_TRIES: u64 = 700;
/// The labels of contexts start here, past those of most programs.
const FIRST_LABEL: i64 = 500;
/// The subterms of one program that get a context, for each hundred nodes.
const SITES: usize = 5;
const MOST_WORK: u64 = 20_000;
/// The variable of a context has this type, which is then replaced by that of what fills it.
const ANY: &Type = &Type::Fun(Type::NAT, &Type::Fun(Type::UNIT, Type::NAT));

/// A function `λx:A. M` that uses a changed rule, where `A` is [`ANY`] or code of that type.
pub(super) struct Context {
    function: Term,
    takes_code: bool,
    effect: Effect,
}

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// It gives back what it was given, or code that uses that.
    Passes,
    Returns,
    Blames,
}

/// Builds source terms.
struct Builder<'b, 'l> {
    extended: &'b Extended,
    machine: &'b mut Machine<'l>,
    labels: i64,
}

impl Builder<'_, '_> {
    fn make(&mut self, tag: Tag, parts: &[Id]) -> Id {
        self.machine.store.make(tag, parts)
    }

    fn ty(&mut self, ty: &Type) -> Option<Id> {
        self.extended.model.ty(&mut self.machine.store, ty)
    }

    fn call(&mut self, function: Id, argument: Id) -> Id {
        self.labels += 1;
        let label = self.machine.store.small(self.labels);
        self.make(self.extended.model.tags.app, &[label, function, argument])
    }

    /// `(λx:A. body) bound`, where the body is `x` unless it is given.
    fn bind(&mut self, x: &str, ty: Id, bound: Id, body: Option<Id>) -> Id {
        let (tags, x) = (&self.extended.model.tags, self.machine.store.name(x));
        let body = body.unwrap_or_else(|| self.make(tags.var, &[x]));
        let function = self.make(tags.lam, &[x, ty, body]);
        self.call(function, bound)
    }

    fn type_of(&mut self, env: Id, term: Id) -> Option<Id> {
        self.machine.resume(50 * MOST_WORK);
        let types = self.machine.ask(self.extended.model.tags.meta_type, &[env, term, WILD]);
        types.first().map(|answer| self.machine.store.parts(*answer)[2])
    }

    fn env(&mut self, ty: Option<Id>) -> Id {
        let tags = &self.extended.model.tags;
        let (empty, x) = (self.make(tags.empty, &[]), self.machine.store.name("x"));
        ty.map(|ty| self.make(tags.mtype, &[ty]))
            .map_or(empty, |binding| self.make(tags.extend, &[empty, x, binding]))
    }

    /// A term that uses a changed rule, and if it can, the variable `x` of a type.
    fn using(&mut self, ty: Id, wanted: Option<Id>, choices: &mut Choices) -> Option<Id> {
        let (tags, env, x) =
            (&self.extended.model.tags, self.env(Some(ty)), self.machine.store.name("x"));
        let roots = &[tags.meta_type, tags.compile];
        let reached = |target: &&crate::sampling::targets::Target| {
            roots.iter().any(|root| self.machine.language.reaches(*root, target.exact.concludes()))
        };
        let (targets, mut last) =
            (Vec::from_iter(self.extended.targets.iter().filter(reached)), None);
        for _ in 0..6 {
            self.machine.resume(MOST_WORK);
            let aim = Aim {
                target: &choices.pick(&targets)?.exact,
                roots,
                layers: choices.below(2),
                depth: choices.below(3) as i32,
            };
            let Some((root, mut goals)) = self.machine.aim(&aim, choices) else { continue };
            let [own, term, result, ..] = self.machine.store.padded(root);
            goals.extend(
                (self.machine.store.tag(root) == tags.compile)
                    .then(|| self.machine.goal(tags.meta_type, &[env, term, result], aim.depth)),
            );
            if self.machine.unify(own, env)
                && wanted.is_none_or(|wanted| self.machine.unify(result, wanted))
                && self.machine.solve(goals, choices)
            {
                last = self.machine.fill(term, choices).or(last);
            }
            if last.is_some_and(|term| self.machine.is_free(x, term)) {
                break;
            }
        }
        last
    }

    /// The type with some of its parts made `⋆`, or now and then something else.
    fn blurred(&mut self, ty: Id, choices: &mut Choices) -> Option<Id> {
        let places = Vec::from_iter(
            self.machine.places(ty, TYPE).into_iter().filter(|(_, sort, _)| *sort == TYPE),
        );
        let (_, _, path) =
            choices.pick(&places).filter(|_| choices.chance(50)).unwrap_or(&places[0]);
        let new = match choices.below(8) {
            _ if path.is_empty() => return Some(ty),
            0 => self.machine.draw(TYPE, 0, choices)?,
            _ => self.make(self.extended.model.tags.star, &[]),
        };
        Some(self.machine.replaced(ty, path, new))
    }

    /// One term that uses `x`, whose value goes through casts and perhaps into another.
    fn pipeline(&mut self, ty: Id, choices: &mut Choices) -> Option<Id> {
        let (env, star, wanted) =
            (self.env(Some(ty)), self.make(self.extended.model.tags.star, &[]), choices.chance(25));
        let mut term = self.using(ty, wanted.then_some(ty), choices)?;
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
            (term, middle) = (self.bind("v", star, term, None), star);
        }
        let wanted = choices.chance(50).then_some(ty);
        let second = if choices.chance(70) { self.using(middle, wanted, choices) } else { None };
        Some(second.map_or(term, |body| self.bind("x", middle, term, Some(body))))
    }

    /// A term with another type for [`ANY`], and with labels of its own.
    fn instantiated(&mut self, term: Id, sort: metagtlc_rules::Sort, [any, ty]: [Id; 2]) -> Id {
        let View::Form(tag, _) = self.machine.store.view(term) else {
            self.labels += i64::from(sort == crate::spec::grammar::LABEL);
            return if sort == crate::spec::grammar::LABEL {
                self.machine.store.small(self.labels)
            } else {
                term
            };
        };
        let (mut parts, sorts) = (
            self.machine.store.padded(term),
            self.machine.language.form(tag).parts_at(sort).unwrap_or_default(),
        );
        parts
            .iter_mut()
            .zip(sorts)
            .for_each(|(part, sort)| *part = self.instantiated(*part, sort, [any, ty]));
        if term == any { ty } else { self.machine.store.with_parts(term, &parts) }
    }

    /// A new context, and its call on a number or on code for one.
    fn context(&mut self, choices: &mut Choices) -> Option<(Id, bool, Id)> {
        let (tags, takes_code) = (&self.extended.model.tags, choices.chance(30));
        let (any, int, x) = (self.ty(ANY)?, self.ty(Type::INT)?, self.machine.store.name("x"));
        let ty = if takes_code { self.make(tags.code, &[any]) } else { any };
        let body = self.pipeline(ty, choices)?;
        let (function, probe) = (self.make(tags.lam, &[x, ty, body]), self.probe(takes_code));
        let on_int = self.instantiated(function, META, [any, int]);
        Some((function, takes_code, self.call(on_int, probe)))
    }

    fn probe(&mut self, as_code: bool) -> Id {
        let (tags, n) = (&self.extended.model.tags, self.machine.store.small(4711));
        let k = self.make(tags.int, &[n]);
        let term = self.make(if as_code { tags.oconst } else { tags.constant }, &[k]);
        if as_code { self.make(tags.quote, &[term]) } else { term }
    }

    /// What the call of a context does, if it has a type and ends well.
    fn effect(&mut self, call: Id, takes_code: bool) -> Option<Effect> {
        let (tags, env) = (&self.extended.model.tags, self.env(None));
        let probe_type = self.ty(if takes_code { &Type::Code(Type::INT) } else { Type::INT })?;
        let (ty, probe) = (self.type_of(env, call)?, self.probe(takes_code));
        let cast = if self.machine.holds(tags.consistent, &[probe_type, ty]) {
            self.bind("v", probe_type, call, None)
        } else {
            call
        };
        let [mut end, mut plain] = [WILD; 2];
        for (program, end) in [(cast, &mut end), (call, &mut plain)] {
            let compiled = self.machine.ask(tags.compile, &[env, program, WILD, WILD]);
            *end = self.machine.store.parts(*compiled.first()?)[3];
            for _ in 0..200 {
                let Some(step) = self.machine.ask(tags.step, &[*end, WILD]).first().copied() else {
                    break;
                };
                *end = self.machine.store.parts(step)[1];
            }
        }
        let inner = self.machine.store.parts(probe)[0];
        let has_probe = end == probe
            || (takes_code
                && self
                    .machine
                    .places(end, crate::spec::grammar::CC_TERM)
                    .iter()
                    .any(|it| it.0 == inner));
        Some(match self.extended.outcome(self.machine, plain, false) {
            "blame" | "stuck" => Effect::Blames,
            _ if has_probe && cast != call => Effect::Passes,
            _ => Effect::Returns,
        })
    }

    /// A term of a type with a context around it, or beside it.
    fn planted(&mut self, context: &Context, term: Id, ty: &Type) -> Option<Id> {
        let (any, whole, star) = (self.ty(ANY)?, self.ty(ty)?, self.ty(&Type::Star)?);
        let function = self.machine.term(&context.function);
        let inner = match (context.takes_code, ty) {
            (true, Type::Code(t)) => self.ty(t),
            (false, _) => Some(whole),
            _ => None,
        };
        if let Some(inner) = inner.filter(|_| context.effect == Effect::Passes) {
            let function = self.instantiated(function, META, [any, inner]);
            let call = self.call(function, term);
            return Some(self.bind("v", whole, call, None));
        }
        let int = self.ty(Type::INT)?;
        let (function, probe) =
            (self.instantiated(function, META, [any, int]), self.probe(context.takes_code));
        let call = self.call(function, probe);
        Some(self.bind("unused", star, call, Some(term)))
    }
}

impl Extended {
    fn pool(&self) -> &[Context] {
        self.pool.get_or_init(|| {
            let mut machine = self.machine();
            let context = |number| {
                machine.clear();
                let (bytes, mut builder) = (
                    generator::bytes(0, number, &self.settings),
                    Builder { extended: self, machine: &mut machine, labels: 0 },
                );
                let (function, takes_code, call) = builder.context(&mut Choices(&bytes))?;
                let effect = builder.effect(call, takes_code)?;
                Some(Context {
                    function: machine.tree(function, META, &mut { usize::MAX }),
                    takes_code,
                    effect,
                })
            };
            let tries =
                (0..POOL_TRIES).take_while(|_| !crate::spec::engine::interrupt::is_requested());
            tries.filter_map(context).collect()
        })
    }

    /// A program of the paper's with contexts in it, or as it is if the calculus rejects those.
    pub(crate) fn grown<'a>(
        &self,
        machine: &mut Machine,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        choices: &mut Choices,
    ) -> Option<Id> {
        let plain = self.model.node(&mut machine.store, program.into())?;
        let mut builder = Builder { extended: self, machine, labels: FIRST_LABEL };
        let sites = 1 + choices.below(2 * SITES) * Node::from(program).size().min(400) / 100;
        let sites = typed_subterms(arena, program, sites, |count| choices.below(count));
        let mut grow = |builder: &mut Builder, node: Node, term: Id| {
            let Some((_, ty)) = sites.iter().find(|(site, _)| site.address() == node.address())
            else {
                return term;
            };
            // Most contexts should let the run go on, and many should carry its values.
            let effect = [Effect::Blames, Effect::Returns, Effect::Passes]
                [[0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2][choices.below(12)]];
            let drawn = Vec::from_iter((0..12).filter_map(|_| choices.pick(self.pool())));
            let context = drawn
                .iter()
                .find(|it| it.effect == effect)
                .or(drawn.iter().find(|it| it.effect != Effect::Blames));
            context.and_then(|context| builder.planted(context, term, ty)).unwrap_or(term)
        };
        let grown = rebuilt(&mut builder, program.into(), plain, &mut grow);
        let env = builder.env(None);
        if grown == plain || builder.type_of(env, grown).is_some() {
            return Some(grown);
        }
        // A rule has not been checked by firing in a program that is dropped.
        machine.forget();
        Some(plain)
    }

    /// The program of a sample.
    pub(crate) fn program(
        &self,
        machine: &mut Machine,
        seed: u64,
        number: u64,
        size: usize,
    ) -> Option<Id> {
        let (arena, settings) = (Arena::new(), self.settings.with_size(size * 2 / 3));
        let program = generator::program(
            &arena,
            &mut Unstructured::new(&generator::bytes(seed, number, &settings)),
            &settings,
        );
        self.grown(
            machine,
            &arena,
            program,
            &mut Choices(&generator::bytes(!seed, number, &Settings::default().with_size(10))),
        )
    }

    /// What is checked beside a sample: a term that is aimed at a changed rule, or a near miss.
    fn beside(
        &self,
        machine: &mut Machine,
        number: u64,
        laws: Laws,
        choices: &mut Choices,
    ) -> Vec<Subject> {
        let mut builder = Builder { extended: self, machine, labels: 0 };
        let (env, mut subjects) = (builder.env(None), Vec::new());
        let (arena, small) = (Arena::new(), self.settings.with_size(12));
        let Some(turn) = aimed_turn(number) else {
            let bytes = &mut Unstructured::new(choices.0);
            let (node, is_source) = match number % 16 {
                0 if laws.include_the_lemmas() || laws.go_past_the_paper() => {
                    (generator::cc_term(&arena, bytes, &self.settings).0.into(), false)
                }
                _ if number < crate::sampling::DENSELY_AIMED => {
                    let program = generator::program(&arena, bytes, &small);
                    (generator::near_miss(&arena, bytes, program).into(), true)
                }
                _ => return subjects,
            };
            return Vec::from_iter(
                self.model.node(&mut machine.store, node).map(|term| Subject::Term {
                    env,
                    term,
                    is_source,
                }),
            );
        };
        subjects.extend(builder.context(choices).map(|(.., term)| Subject::Term {
            env,
            term,
            is_source: true,
        }));
        for target in
            self.targets.iter().cycle().skip(2 * turn as usize % self.targets.len().max(1)).take(2)
        {
            let piece = (0..3).find_map(|_| piece(&self.model, machine, target, [55, 55], choices));
            let piece = piece.filter(|piece| {
                laws.include_the_lemmas()
                    || laws.go_past_the_paper()
                    || (piece.is_source && piece.env == env)
            });
            subjects.extend(piece.map(|piece| Subject::Term {
                env: piece.env,
                term: piece.term,
                is_source: piece.is_source,
            }));
        }
        subjects
    }

    /// Checks what goes with a sample: the terms beside it, and an instance of each of some lemmas.
    pub(crate) fn check_beside(
        &self,
        machine: &mut Machine,
        (seed, number): (u64, u64),
        lemmas: &[usize],
        options: &Options,
        findings: &mut Findings,
    ) {
        let bytes = generator::bytes(
            seed.rotate_left(32),
            number,
            &Settings::default().with_size(100 + 40 * lemmas.len().min(20)),
        );
        let (choices, firings) = (&mut Choices(&bytes), machine.firings.clone());
        let mut subjects = if self.is_generic {
            self.beside(machine, number, options.laws, choices)
        } else {
            Vec::new()
        };
        subjects.extend(
            lemmas.iter().filter_map(|lemma| self.instance(machine, *lemma, findings, choices)),
        );
        if !subjects.is_empty() {
            // A rule has not been checked by firing in a search.
            machine.forget();
            machine.firings = firings;
        }

        subjects.iter().for_each(|subject| self.check(machine, subject, options, findings));
    }
}

/// A converted term with each subterm changed, innermost first.
fn rebuilt<'b, 'l>(
    builder: &mut Builder<'b, 'l>,
    node: Node,
    term: Id,
    change: &mut impl FnMut(&mut Builder<'b, 'l>, Node, Id) -> Id,
) -> Id {
    let (mut parts, arity) =
        (builder.machine.store.padded(term), builder.machine.store.parts(term).len());
    // The subterms of a source form are its last parts, but for the type of an annotation.
    let first = if matches!(node.shape(), crate::spec::Shape::Ann(..)) {
        0
    } else {
        arity - node.children().count()
    };
    for (part, child) in parts[first..].iter_mut().zip(node.children()) {
        *part = rebuilt(builder, child, *part, change);
    }
    let term = builder.machine.store.with_parts(term, &parts);
    change(builder, node, term)
}
