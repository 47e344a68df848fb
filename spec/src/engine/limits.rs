//! Bounds on what evaluation may build, so that no program exhausts the stack or the memory.

use super::record::Shown;
use crate::{Coercion, Constant, Node, Shape, Type};
use metagtlc_rules::stack::{NESTING, with_room};

/// How large a term may grow.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Nodes of a term written out in full, with its types and coercions. A long name, string or
    /// integer counts as one more node for each eight bytes.
    pub size: usize,
    /// Nesting of a term, with its types and coercions.
    pub depth: usize,
    /// Bits of an integer.
    pub bits: u64,
}

/// The limit that a program went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Limit {
    #[error("a term is larger than the limit of {0} nodes")]
    Size(usize),
    #[error("a term is nested deeper than the limit of {0} levels")]
    Depth(usize),
    #[error("an integer is larger than the limit of {0} bits")]
    Bits(u64),
    #[error("the types are too large: comparing them takes more than the limit of {0} steps")]
    TypeWork(u64),
    #[error("the integers computed add up to more than the limit of {0} bits")]
    Arithmetic(u64),
    #[error("evaluation needs more than the limit of {0} MB of memory")]
    Memory(usize),
    #[error("the rule {rule} recurses without end, on the goal {goal}")]
    Endless { rule: &'static str, goal: &'static str },
    #[error("rules overlap, so that one goal is derived more than the limit of {0} times")]
    Repeats(u32),
    #[error("the rule {rule} grows a term past the limit of {limit} {unit}")]
    Grown { rule: &'static str, limit: usize, unit: &'static str },
    #[error("the run was interrupted")]
    Interrupted,
    #[error("deriving a goal takes more than the limit of {0} steps of the search")]
    Work(u64),
    #[error("a search holds more than the limit of {0} terms and goals")]
    Nodes(usize),
    #[error("a run of `⟶*` takes more than the fuel")]
    Fuel,
    #[error("a goal has more than the {0} answers that are kept")]
    Answers(usize),
    #[error("a premise waits for an unknown, and no small value of that meets it")]
    Unknown,
    #[error("the rule {0} is changed in Rust, which a calculus with syntax of its own cannot run")]
    PlainRust(&'static str),
    #[error("the result has forms that the calculus adds, which the paper's terms cannot hold")]
    OwnSyntax,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { size: 2_000_000, depth: 25_000, bits: 1 << 20 }
    }
}

impl Limits {
    /// The size of a term, if it is within the limits. Takes no longer than the limits allow,
    /// however much of the term is shared.
    pub fn measure(&self, node: Node) -> Result<usize, Limit> {
        self.extent(node).map(|extent| extent.size)
    }

    /// Whether a part of a goal is within them.
    pub(super) fn admit(&self, part: &Shown) -> bool {
        let mut measurement = Measurement { limits: *self, size: 0, depth: 0 };
        let measured = || match *part {
            Shown::Node(node) => measurement.node(node, 0),
            Shown::Type(a) => measurement.ty(a, 0),
            Shown::Coercion(c) => measurement.coercion(c, 0),
            _ => Ok(()),
        };
        with_room(2 * NESTING, measured).is_ok()
    }

    pub(crate) fn extent(&self, node: Node) -> Result<Extent, Limit> {
        let mut measurement = Measurement { limits: *self, size: 0, depth: 0 };
        measurement
            .node(node, 0)
            .map(|()| Extent { size: measurement.size, depth: measurement.depth })
    }
}

/// Upper bounds on a term's size and depth, which spare measuring most terms of a run.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(super) size: usize,
    pub(super) depth: usize,
}

struct Measurement {
    limits: Limits,
    size: usize,
    depth: usize,
}

impl Measurement {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn count(&mut self, nodes: usize, depth: usize) -> Result<usize, Limit> {
        self.size += nodes;
        if self.size > self.limits.size {
            return Err(Limit::Size(self.limits.size));
        }
        if depth >= self.limits.depth {
            return Err(Limit::Depth(self.limits.depth));
        }
        self.depth = self.depth.max(depth + 1);
        Ok(depth + 1)
    }

    fn node(&mut self, node: Node, depth: usize) -> Result<(), Limit> {
        let depth = self.count(1, depth)?;
        match node.shape() {
            Shape::Var(x) => self.count(x.text().len() / 8, 0).map(drop),
            Shape::Const(k) => self.constant(k),
            Shape::Blame(_) => Ok(()),
            Shape::Lam(x, a, body) => {
                self.count(x.text().len() / 8, 0)?;
                a.map_or(Ok(()), |a| self.ty(a, depth))?;
                self.node(body, depth)
            }
            Shape::App(_, l, m) => self.node(l, depth).and_then(|()| self.node(m, depth)),
            Shape::Quote(m) | Shape::Splice(_, m) => self.node(m, depth),
            Shape::Ann(m, t) => self.ty(t, depth).and_then(|()| self.node(m, depth)),
            Shape::Cast(m, c) => self.coercion(c, depth).and_then(|()| self.node(m, depth)),
        }
    }

    fn constant(&mut self, k: &Constant) -> Result<(), Limit> {
        let bytes = match k {
            Constant::Nat(n) | Constant::Int(n) if n.bits() > self.limits.bits => {
                return Err(Limit::Bits(self.limits.bits));
            }
            Constant::Nat(n) | Constant::Int(n) => (n.bits() as usize).saturating_sub(1) / 8,
            Constant::Partial(_, held) => return self.constant(held),
            Constant::Added(added) => added.name.len(),
            _ => 0,
        };
        self.count(bytes / 8, 0).map(drop)
    }

    fn ty(&mut self, a: &Type, depth: usize) -> Result<(), Limit> {
        let depth = self.count(1, depth)?;
        match a {
            Type::Fun(a, b) => self.ty(a, depth).and_then(|()| self.ty(b, depth)),
            Type::Code(t) => self.ty(t, depth),
            _ => Ok(()),
        }
    }

    fn coercion(&mut self, c: &Coercion, depth: usize) -> Result<(), Limit> {
        let depth = self.count(1, depth)?;
        match c {
            Coercion::Arrow(c, d) | Coercion::Seq(c, d) => {
                self.coercion(c, depth).and_then(|()| self.coercion(d, depth))
            }
            Coercion::CodeId(t) | Coercion::CodeInj(t) | Coercion::CodeProj(_, t) => {
                self.ty(t, depth)
            }
            _ => Ok(()),
        }
    }
}
