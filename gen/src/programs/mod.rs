//! The generator of well-typed programs.
//!
//! Each term is aimed at the type that its value will really have, which holds no `⋆`. Its
//! annotations are blurred from that type, so they are consistent with each other by construction
//! and its casts succeed. A lie, now and then, aims a term at a slightly different type.

mod code;
mod graft;
mod meta;
mod replace;
mod scope;
mod swarm;

use crate::choices::Choices;
use crate::types::{BASES, PRIMITIVES, TIMES, Ty, arity_to};
use crate::{Fragment, Settings};
use arbitrary::Unstructured;
use metagtlc_spec::Type::{Base, Code};
use metagtlc_spec::{Arena, BaseType, Constant, Integer, Label, MetaTerm, Name, Node, Type};
use scope::Variable;
use swarm::Swarm;

/// Each product at the meta level can double the digits of an integer.
const MOST_PRODUCTS: usize = 3;

/// A closed, well-typed program.
pub fn program<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    settings: &Settings,
) -> &'a MetaTerm<'a> {
    Generator::new(Choices { arena, bytes }, settings).program().term
}

/// A closed program that computes a fragment, and uses it at the type that its calculus gave it.
pub fn program_around<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    settings: &Settings,
    fragment: &Fragment<'a>,
    ty: &'a Type<'a>,
) -> &'a MetaTerm<'a> {
    Generator::new(Choices { arena, bytes }, settings).graft(fragment, ty).term
}

/// A term or code of about the type `ty`, in the scope of a fragment.
pub(crate) fn replacement<'a>(
    choose: &mut Choices<'a, '_, '_>,
    fragment: &Fragment<'a>,
    ty: Ty<'a>,
    is_code: bool,
) -> Node<'a> {
    let choose = Choices { arena: choose.arena, bytes: choose.bytes };
    let mut generator = Generator::new(choose, &Settings::default().with_size(20));
    generator.in_scope(fragment, &fragment.scope, ty, is_code)
}

struct Generator<'a, 'u, 'b> {
    choose: Choices<'a, 'u, 'b>,
    swarm: Swarm<'a>,
    scope: Vec<Variable<'a>>,
    label: i64,
    /// A rough count of the work of evaluating what has been built.
    cost: usize,
    /// The part of that which is in the term that the next binder will stand for.
    bound_cost: usize,
    /// How often a function or code has been used again.
    copies: usize,
    products: usize,
    /// The name that the next binder must take.
    next_name: Option<Name<'a>>,
    last_literal: Option<&'a Constant<'a>>,
    added: &'static [Constant<'static>],
}

/// A metaterm, and the type that Figure 4 gives it.
#[derive(Clone, Copy)]
struct Typed<'a> {
    term: &'a MetaTerm<'a>,
    stated: Ty<'a>,
}

impl<'a, 'u, 'b> Generator<'a, 'u, 'b> {
    fn new(mut choose: Choices<'a, 'u, 'b>, settings: &Settings) -> Self {
        let swarm = Swarm::new(&mut choose, settings);
        Generator {
            choose,
            label: swarm.first_label,
            swarm,
            scope: Vec::with_capacity(32),
            cost: 0,
            bound_cost: 0,
            copies: 0,
            products: 0,
            next_name: None,
            last_literal: None,
            added: settings.constants,
        }
    }

    fn program(&mut self) -> Typed<'a> {
        let goal = match self.swarm.goal {
            swarm::Target::Code => self.code_type(),
            swarm::Target::Constant => self.swarm.focus,
            swarm::Target::Function => self.function_type(1),
            swarm::Target::Operation => {
                let goal =
                    self.choose.pick(&[Type::INT, Type::BOOL, Type::INT, Type::BOOL, Type::NAT]);
                return self.introduce(goal, 5);
            }
        };
        let program = self.meta(goal, self.swarm.budget);
        // Theorem 6.6 speaks only of programs that have a type `Code T`.
        if matches!(goal, Code(_)) && program.stated != goal && self.choose.chance(75) {
            return self.ascribe(program, goal);
        }
        program
    }

    fn next_label(&mut self) -> Label {
        self.label += 1;
        self.cost += 2;
        Label(self.label)
    }

    /// Two budgets that add up to at most `budget`.
    fn split(&mut self, budget: usize) -> (usize, usize) {
        let first = budget * (2 + self.choose.below(13)) / 16;
        (first, budget - first)
    }

    fn base_type(&mut self) -> Ty<'a> {
        if !self.choose.chance(self.swarm.variety) {
            return self.swarm.focus;
        }
        let literal = (!self.added.is_empty()).then(|| self.choose.pick(self.added).ty());
        literal.filter(|ty| matches!(ty, Base(_))).unwrap_or_else(|| self.choose.pick(&BASES))
    }

    fn object_type(&mut self, depth: usize) -> Ty<'a> {
        if depth > 0 && self.choose.chance(self.swarm.higher_order) {
            let (s, t) = (self.object_type(depth - 1), self.object_type(depth - 1));
            return self.choose.fun(s, t);
        }
        self.base_type()
    }

    fn code_type(&mut self) -> Ty<'a> {
        let t = self.object_type(3);
        self.choose.code(t)
    }

    fn function_type(&mut self, depth: usize) -> Ty<'a> {
        let (a, b) = (self.real_type(depth), self.real_type(depth));
        self.choose.fun(a, b)
    }

    /// A type with no `⋆` in it.
    fn real_type(&mut self, depth: usize) -> Ty<'a> {
        let code = if self.swarm.goal == swarm::Target::Constant { 1 } else { 12 };
        match self.choose.weighted(&[3, code, 2 * depth.min(1)]) {
            0 => self.base_type(),
            1 => self.code_type(),
            _ => self.function_type(depth - 1),
        }
    }

    /// The type of something that would help to build a `goal`.
    fn useful_type(&mut self, goal: Ty<'a>, budget: usize) -> Ty<'a> {
        let goal = match goal {
            Type::Fun(_, result) if self.choose.chance(70) => result,
            _ => goal,
        };
        let part = match self.newest_object_type() {
            Some(t) if self.choose.chance(50) => self.choose.code(t),
            _ if self.choose.chance(50) => goal,
            _ => self.real_type(1),
        };
        let room = usize::from(budget >= 5) + usize::from(budget >= 10);
        let callbacks = self.swarm.callbacks * (room / 2);
        match self.choose.weighted(&[6, 6 * room.min(1), room, callbacks]) {
            0 => part,
            1 => self.choose.fun(part, goal),
            2 => {
                let first = if self.choose.chance(35) { self.real_type(0) } else { part };
                self.choose.fun(first, self.choose.fun(part, goal))
            }
            _ => self.choose.fun(self.choose.fun(part, goal), goal),
        }
    }

    /// A constant that gives a `goal` after some arguments, and how many.
    fn constant_for(
        &mut self,
        goal: Ty<'a>,
        applied: bool,
        object: bool,
    ) -> Option<(&'a Constant<'a>, usize)> {
        let mut found = None;
        let mut count = 0;
        for k in PRIMITIVES.into_iter().chain(self.added) {
            if let Some(arity) = arity_to(k.ty(), goal)
                && (arity > 0) == applied
                && (!object || k.ty().is_object())
                && (!matches!(k, Constant::Added(_)) || self.has_literals(k.ty()))
                && (object || self.products < MOST_PRODUCTS || k != TIMES)
            {
                count += 1;
                if count == 1 || self.choose.below(count) == count - 1 {
                    found = Some((k, arity));
                }
            }
        }
        self.products += usize::from(!object && found.is_some_and(|(k, _)| k == TIMES));
        found
    }

    /// Whether there is a literal of each base type in a type. Other values are not drawn here.
    fn has_literals(&self, ty: &Type) -> bool {
        match ty {
            Base(BaseType::Added(_)) => self.added.iter().any(|k| k.ty() == ty),
            Type::Fun(a, b) => self.has_literals(a) && self.has_literals(b),
            Code(t) => self.has_literals(t),
            _ => true,
        }
    }

    /// A constant of a base type. If there is none, what is built around it has no type.
    fn literal(&mut self, ty: Ty<'a>) -> &'a Constant<'a> {
        // Equal operands, and neighbours, are where `<` and `-` go wrong.
        if let Some(last) = self.last_literal.filter(|k| k.ty() == ty)
            && self.choose.chance(if self.swarm.edge.is_some() { 45 } else { 25 })
        {
            let arena = self.choose.arena;
            let offset = self.choose.pick(&[0, 0, 1, -1]);
            let Constant::Int(n) = last else { return last };
            return arena.alloc(Constant::Int(Integer::new(arena, &(n.to_big() + offset))));
        }
        let literal = self
            .choose
            .literal_near(ty, self.swarm.edge)
            .or_else(|| Some(self.constant_for(ty, false, false)?.0));
        self.last_literal = literal;
        literal.unwrap_or(&Constant::Unit)
    }
}
