//! From a value of the machine to an [`Outcome`].

use super::heap::{Cell, Raw, Ref};
use super::run::Machine;
use crate::builtins::Literal;
use crate::spec::{Arena, CcCode, Constant, Limit, Name, Type};
use crate::wire::Outcome;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Readback<'a, 'm> {
    machine: &'m Machine<'a>,
    arena: &'a Arena,
    names: FxHashMap<u64, Name<'a>>,
    in_scope: FxHashSet<Name<'a>>,
    size: usize,
}

impl<'a, 'm> Readback<'a, 'm> {
    pub(super) fn new(machine: &'m Machine<'a>, arena: &'a Arena) -> Self {
        Readback {
            machine,
            arena,
            names: Default::default(),
            in_scope: Default::default(),
            size: 0,
        }
    }

    pub(super) fn outcome(mut self, raw: Raw<'a>) -> Result<Outcome<'a>, Limit> {
        let Raw::Code(tree, _) = raw else {
            let k = self.constant(raw).filter(|k| matches!(k.ty(), Type::Base(_)));
            return Ok(k.map_or(Outcome::Function, Outcome::Const));
        };
        let code = self.code(tree, 0)?;
        self.machine.limits.measure(code.into()).map(|_| Outcome::Code(code))
    }

    fn constant(&self, raw: Raw<'a>) -> Option<&'a Constant<'a>> {
        match (raw, self.machine.literal(raw)) {
            (Raw::Source(k), _) => Some(k),
            (_, Literal::Other) => None,
            (_, literal) => Some(literal.to_constant(self.arena)),
        }
    }

    /// Writes the tree out in full. Code that is shared can be exponentially larger than the heap.
    fn code(&mut self, tree: Ref, depth: usize) -> Result<&'a CcCode<'a>, Limit> {
        let (limits, before) = (&self.machine.limits, self.arena.used());
        self.size += 1;
        if self.size > limits.size {
            return Err(Limit::Size(limits.size));
        } else if depth > limits.depth {
            return Err(Limit::Depth(limits.depth));
        }
        let code = match self.machine.heap[tree] {
            Cell::Variable(binder) => CcCode::OVar(self.names[&binder]),
            Cell::Constant(raw) => {
                let k = self.constant(raw).unwrap_or(&Constant::Unit);
                self.size += (self.arena.used() - before).saturating_sub(128) / 8;
                CcCode::OConst(k)
            }
            Cell::Lambda(binder, stem, body) => {
                let x = self.unused(stem);
                self.size += x.text().len() / 8;
                self.names.insert(binder, x);
                let body = self.code(body, depth + 1)?;
                self.in_scope.remove(&x);
                CcCode::OLam(x, body)
            }
            Cell::Apply(l, m) => CcCode::OApp(self.code(l, depth + 1)?, self.code(m, depth + 1)?),
            Cell::Annotation(inner, t) => CcCode::Ann(self.code(inner, depth + 1)?, t),
            _ => unreachable!("code points only to code"),
        };
        Ok(self.arena.alloc(code))
    }

    /// The binder's own name if it hides nothing, and otherwise that name with a number.
    fn unused(&mut self, stem: Name<'a>) -> Name<'a> {
        let (mut x, mut number) = (stem, self.in_scope.len());
        while !self.in_scope.insert(x) {
            (x, number) = (Name::new(self.arena, &format!("{}_{number}", stem.text())), number + 1);
        }
        x
    }
}
