//! Every well-typed program up to a size, once each up to renaming.
//!
//! Programs are counted, not stored, and [`Enumeration::program`] builds the one with a given
//! number. So any thread or shard can start anywhere.

use crate::choices::QUIET_NAMES;
use crate::types::Ty;
use metagtlc_spec::Binding::{self, MType, OType};
use metagtlc_spec::Type::{Code, CodeStar, Fun, Star};
use metagtlc_spec::figure3::consistent;
use metagtlc_spec::{
    Arena, Constant, Cx, Integer, Label, MetaTerm, Node, Paper, Primitive, Shape, Sort, Type,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const BOOL_TO_BOOL: Ty = &Fun(Type::BOOL, Type::BOOL);

/// The well-typed programs over a small alphabet, numbered from the smallest.
pub struct Enumeration {
    sets: Vec<Set>,
    /// The set of programs of each size, from 1.
    roots: Vec<usize>,
}

/// The terms of one size that meet one demand in one context: a union of disjoint products.
struct Set {
    sort: Sort,
    count: u64,
    options: Vec<(u64, Production)>,
}

/// How a term is built. Each `usize` is the set that a subterm comes from.
#[derive(Clone, Copy)]
enum Production {
    Var(Binding<'static>),
    Const(&'static Constant<'static>),
    Lam(Binding<'static>, usize),
    App(usize, usize),
    Quote(usize),
    Ann(usize, Ty<'static>),
    Splice(usize),
}

impl Enumeration {
    /// The types that annotate a meta `λ`.
    pub const META_TYPES: [Ty<'static>; 6] =
        [Type::BOOL, Type::INT, &Star, &CodeStar, &Code(Type::BOOL), BOOL_TO_BOOL];
    /// The types that annotate code.
    pub const OBJECT_TYPES: [Ty<'static>; 3] = [Type::BOOL, Type::INT, BOOL_TO_BOOL];
    /// The constants, at both levels.
    pub const CONSTANTS: [&'static Constant<'static>; 3] =
        [&Constant::Bool(true), &Constant::Int(Integer::small(0)), &Constant::Prim(Primitive::Not)];
    /// The largest size that can be counted. No machine could check that many programs.
    pub const MAX_SIZE: usize = 13;

    /// The programs of at most `size` term nodes; `None` past [`Enumeration::MAX_SIZE`].
    pub fn up_to(size: usize) -> Option<Self> {
        (size <= Self::MAX_SIZE).then(|| {
            let mut counter = Counter::default();
            let closed = |size| counter.set([0; 9], size, Demand::Meta(Want::Any));
            let roots = (1..=size).map(closed).collect();
            Enumeration { sets: counter.sets, roots }
        })
    }

    /// How many programs there are of each size, from 1.
    pub fn counts(&self) -> impl Iterator<Item = u64> {
        self.roots.iter().map(|&root| self.sets[root].count)
    }

    /// Program number `index`, from 0; `None` past the last.
    pub fn program<'a>(&self, arena: &'a Arena, mut index: u64) -> Option<&'a MetaTerm<'a>> {
        let root = self.roots.iter().find(|&&root| within(&mut index, self.sets[root].count))?;
        self.build(arena, *root, index, &mut Vec::new(), &mut 0).map(crate::edit::as_program)
    }

    fn build<'a>(
        &self,
        arena: &'a Arena,
        set: usize,
        mut index: u64,
        scope: &mut Vec<Binding<'static>>,
        labels: &mut i64,
    ) -> Option<Node<'a>> {
        let Set { sort, options, .. } = &self.sets[set];
        let (_, form) = *options.iter().find(|(count, _)| within(&mut index, *count))?;
        let labelled =
            matches!((form, sort), (Production::App(..), Sort::Meta) | (Production::Splice(_), _));
        *labels += i64::from(labelled);
        let label = labelled.then_some(Label(*labels));
        let shape = match form {
            Production::Var(binding) => {
                let mut depths = (0..scope.len()).filter(|&depth| scope[depth] == binding);
                Shape::Var(QUIET_NAMES[depths.nth(index as usize)?])
            }
            Production::Const(k) => Shape::Const(k),
            Production::Lam(binding, body) => {
                scope.push(binding);
                let body = self.build(arena, body, index, scope, labels)?;
                scope.pop();
                let annotation = if let MType(a) = binding { Some(a) } else { None };
                Shape::Lam(QUIET_NAMES[scope.len()], annotation, body)
            }
            Production::App(l, m) => {
                let count = self.sets[m].count;
                let l = self.build(arena, l, index / count, scope, labels)?;
                Shape::App(label, l, self.build(arena, m, index % count, scope, labels)?)
            }
            Production::Quote(m) => Shape::Quote(self.build(arena, m, index, scope, labels)?),
            Production::Ann(m, t) => Shape::Ann(self.build(arena, m, index, scope, labels)?, t),
            Production::Splice(m) => {
                Shape::Splice(label, self.build(arena, m, index, scope, labels)?)
            }
        };
        Node::build(arena, *sort, shape)
    }
}

/// Whether `index` is among the next `count`. If not, moves it past them.
fn within(index: &mut u64, count: u64) -> bool {
    index.checked_sub(count).map(|rest| *index = rest).is_none()
}

/// What is asked of a metaterm's type. Asking only this much keeps the number of sets small.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Want {
    Any,
    ExactlyStar,
    ConsistentWith(Ty<'static>),
    /// A function type with exactly this parameter.
    Function(Ty<'static>, Rc<Want>),
}

impl Want {
    fn accepts(&self, ty: Ty) -> bool {
        match (self, ty) {
            (Want::Any, _) | (Want::ExactlyStar, Star) => true,
            (Want::ConsistentWith(other), _) => {
                consistent(&Cx::new(&Arena::new(), &Paper), other, ty).holds()
            }
            (Want::Function(parameter, rest), Fun(a, b)) => parameter == a && rest.accepts(b),
            _ => false,
        }
    }

    /// What is asked of the body of `λx:a. M`, if that can meet the demand at all.
    fn of_body(&self, a: Ty) -> Option<Want> {
        match self {
            Want::Any | Want::ConsistentWith(Star) => Some(Want::Any),
            Want::ConsistentWith(Fun(parameter, result)) => {
                Want::ConsistentWith(parameter).accepts(a).then_some(Want::ConsistentWith(result))
            }
            Want::Function(parameter, rest) if *parameter == a => Some(Want::clone(rest)),
            _ => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Demand {
    Meta(Want),
    /// Code that synthesizes the object type with this index.
    Synthesize(usize),
    /// Code that checks against it.
    Check(usize),
}

/// How many variables of each meta type, and then of each object type, are in scope.
type Scope = [u8; 9];

const CODE_TYPES: [Ty; 3] = [&Code(Type::BOOL), &Code(Type::INT), &Code(BOOL_TO_BOOL)];
/// The indices of the alphabet's one function type in code, and of its parameter and result.
const FUNCTION: usize = 2;
const BOOL: usize = 0;

#[derive(Default)]
struct Counter {
    sets: Vec<Set>,
    known: FxHashMap<(Scope, usize, Demand), usize>,
    accepted: FxHashMap<(Want, Ty<'static>), bool>,
}

impl Counter {
    fn set(&mut self, scope: Scope, size: usize, demand: Demand) -> usize {
        let key = (scope, size, demand.clone());
        if let Some(&set) = self.known.get(&key) {
            return set;
        }
        let (sort, forms) = match &demand {
            Demand::Meta(want) => (Sort::Meta, self.meta_forms(scope, size, want)),
            Demand::Synthesize(t) => (Sort::Code, self.code_forms(scope, size, *t, false)),
            Demand::Check(t) => (Sort::Code, self.code_forms(scope, size, *t, true)),
        };
        let count = |form| match form {
            Production::Var(binding) => scope[slot(binding)].into(),
            Production::Const(_) => 1,
            Production::App(l, m) => self.sets[l].count * self.sets[m].count,
            Production::Lam(_, m)
            | Production::Quote(m)
            | Production::Ann(m, _)
            | Production::Splice(m) => self.sets[m].count,
        };
        let options = forms.into_iter().map(|form| (count(form), form));
        let options: Vec<_> = options.filter(|(count, _)| *count > 0).collect();
        self.sets.push(Set { sort, count: options.iter().map(|(count, _)| count).sum(), options });
        self.known.insert(key, self.sets.len() - 1);
        self.sets.len() - 1
    }

    fn accepts(&mut self, want: &Want, ty: Ty<'static>) -> bool {
        *self.accepted.entry((want.clone(), ty)).or_insert_with(|| want.accepts(ty))
    }

    fn lambda(
        &mut self,
        mut scope: Scope,
        size: usize,
        binding: Binding<'static>,
        body: Demand,
    ) -> Production {
        scope[slot(binding)] += 1;
        Production::Lam(binding, self.set(scope, size - 1, body))
    }

    fn applications(
        &mut self,
        scope: Scope,
        size: usize,
        l: &Demand,
        m: &Demand,
    ) -> Vec<Production> {
        let split = |left| {
            Production::App(
                self.set(scope, left, l.clone()),
                self.set(scope, size - 1 - left, m.clone()),
            )
        };
        (1..size - 1).map(split).collect()
    }

    fn meta_forms(&mut self, scope: Scope, size: usize, want: &Want) -> Vec<Production> {
        if size == 1 {
            let variables = Enumeration::META_TYPES.map(|a| (a, Production::Var(MType(a))));
            let leaves = variables
                .into_iter()
                .chain(Enumeration::CONSTANTS.map(|k| (k.ty(), Production::Const(k))));
            return leaves.filter(|(a, _)| self.accepts(want, a)).map(|(_, form)| form).collect();
        }
        let mut forms = Vec::new();
        for a in Enumeration::META_TYPES {
            if let Some(body) = want.of_body(a) {
                forms.push(self.lambda(scope, size, MType(a), Demand::Meta(body)));
            }
            let function = Demand::Meta(Want::Function(a, Rc::new(want.clone())));
            let argument = Demand::Meta(Want::ConsistentWith(a));
            forms.extend(self.applications(scope, size, &function, &argument));
        }
        if self.accepts(want, &Star) {
            let (function, argument) = (Demand::Meta(Want::ExactlyStar), Demand::Meta(Want::Any));
            forms.extend(self.applications(scope, size, &function, &argument));
        }
        for (t, code) in CODE_TYPES.into_iter().enumerate() {
            if self.accepts(want, code) {
                forms.push(Production::Quote(self.set(scope, size - 1, Demand::Synthesize(t))));
            }
        }
        forms
    }

    fn code_forms(
        &mut self,
        scope: Scope,
        size: usize,
        t: usize,
        checking: bool,
    ) -> Vec<Production> {
        let ty = Enumeration::OBJECT_TYPES[t];
        if size == 1 {
            let constants = Enumeration::CONSTANTS.into_iter().filter(|k| k.ty() == ty);
            return constants.map(Production::Const).chain([Production::Var(OType(ty))]).collect();
        }
        let mut forms = vec![Production::Ann(self.set(scope, size - 1, Demand::Check(t)), ty)];
        if t == BOOL {
            let function = Demand::Synthesize(FUNCTION);
            forms.extend(self.applications(scope, size, &function, &Demand::Check(BOOL)));
        }
        if checking && t == FUNCTION {
            forms.push(self.lambda(scope, size, OType(Type::BOOL), Demand::Check(BOOL)));
        }
        if checking {
            let spliced = Demand::Meta(Want::ConsistentWith(CODE_TYPES[t]));
            forms.push(Production::Splice(self.set(scope, size - 1, spliced)));
        }
        forms
    }
}

fn slot(binding: Binding) -> usize {
    let bindings =
        Enumeration::META_TYPES.map(MType).into_iter().chain(Enumeration::OBJECT_TYPES.map(OType));
    bindings.take_while(|other| *other != binding).count()
}
