//! Moving a term to another arena. What is shared stays shared, since substitution makes terms
//! that are far larger written out than in memory.

use crate::{
    AddedConstant, Arena, BaseType, CcTerm, Coercion, Constant, Integer, Name, Node, Shape, Type,
};
use metagtlc_rules::stack::with_room_if_unoptimized;
use rustc_hash::FxHashMap;

/// The copy of each original, by its address.
type Copies<T> = FxHashMap<usize, T>;

struct Copier<'b> {
    arena: &'b Arena,
    nodes: Copies<Node<'b>>,
    types: Copies<&'b Type<'b>>,
    coercions: Copies<&'b Coercion<'b>>,
}

fn address<T>(original: &T) -> usize {
    std::ptr::from_ref(original).addr()
}

impl<'b> Copier<'b> {
    fn new(arena: &'b Arena) -> Self {
        Copier {
            arena,
            nodes: Copies::default(),
            types: Copies::default(),
            coercions: Copies::default(),
        }
    }

    fn once<T: Copy>(
        &mut self,
        address: usize,
        copies: fn(&mut Self) -> &mut Copies<T>,
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some(copy) = copies(self).get(&address) {
            return *copy;
        }
        let copy = make(self);
        copies(self).insert(address, copy);
        copy
    }

    fn name(&self, x: Name) -> Name<'b> {
        Name::new(self.arena, x.text())
    }

    fn ty(&mut self, a: &Type) -> &'b Type<'b> {
        let make = |this: &mut Self| match *a {
            Type::Base(BaseType::Nat) => Type::NAT,
            Type::Base(BaseType::Int) => Type::INT,
            Type::Base(BaseType::Bool) => Type::BOOL,
            Type::Base(BaseType::Unit) => Type::UNIT,
            Type::Base(BaseType::Added(x)) => {
                this.arena.alloc(Type::Base(BaseType::Added(this.name(x))))
            }
            Type::Fun(a, b) => this.arena.alloc(Type::Fun(this.ty(a), this.ty(b))),
            Type::Star => &Type::Star,
            Type::CodeStar => &Type::CodeStar,
            Type::Code(t) => this.arena.alloc(Type::Code(this.ty(t))),
            Type::Unknown(index) => this.arena.alloc(Type::Unknown(index)),
        };
        self.once(address(a), |this| &mut this.types, make)
    }

    fn constant(&mut self, k: &Constant) -> &'b Constant<'b> {
        let arena = self.arena;
        arena.alloc(match *k {
            Constant::Nat(n) => Constant::Nat(Integer::new(arena, &n.to_big())),
            Constant::Int(n) => Constant::Int(Integer::new(arena, &n.to_big())),
            Constant::Bool(b) => Constant::Bool(b),
            Constant::Unit => Constant::Unit,
            Constant::Prim(p) => Constant::Prim(p),
            Constant::Partial(f, k) => Constant::Partial(self.constant(f), self.constant(k)),
            Constant::Added(k) => {
                let data: Vec<_> = k.data.iter().map(|k| *self.constant(k)).collect();
                let (name, ty) = (arena.text(k.name), self.ty(k.ty));
                Constant::Added(arena.alloc(AddedConstant { name, ty, data: arena.slice(&data) }))
            }
        })
    }

    fn coercion(&mut self, c: &Coercion) -> &'b Coercion<'b> {
        use Coercion::*;
        let make = |this: &mut Self| {
            this.arena.alloc(match *c {
                Id(a) => Id(this.ty(a)),
                Inj(g) => Inj(this.ty(g)),
                Proj(label, g) => Proj(label, this.ty(g)),
                Arrow(c, d) => Arrow(this.coercion(c), this.coercion(d)),
                Seq(c, d) => Seq(this.coercion(c), this.coercion(d)),
                CodeIdStar => CodeIdStar,
                CodeId(t) => CodeId(this.ty(t)),
                CodeInj(t) => CodeInj(this.ty(t)),
                CodeProj(label, t) => CodeProj(label, this.ty(t)),
            })
        };
        self.once(address(c), |this| &mut this.coercions, make)
    }

    fn node(&mut self, node: Node) -> Node<'b> {
        let make = |this: &mut Self| {
            let shape = match node.shape() {
                Shape::Var(x) => Shape::Var(this.name(x)),
                Shape::Const(k) => Shape::Const(this.constant(k)),
                Shape::Lam(x, a, m) => {
                    Shape::Lam(this.name(x), a.map(|a| this.ty(a)), this.node(m))
                }
                Shape::App(label, l, m) => Shape::App(label, this.node(l), this.node(m)),
                Shape::Quote(m) => Shape::Quote(this.node(m)),
                Shape::Ann(m, t) => Shape::Ann(this.node(m), this.ty(t)),
                Shape::Splice(label, m) => Shape::Splice(label, this.node(m)),
                Shape::Cast(m, c) => Shape::Cast(this.node(m), this.coercion(c)),
                Shape::Blame(label) => Shape::Blame(label),
            };
            Node::build(this.arena, node.sort(), shape).expect("the shape of its original")
        };
        let at = match node {
            Node::Meta(m) => address(m),
            Node::Code(m) => address(m),
            Node::CcTerm(m) => address(m),
            Node::CcCode(m) => address(m),
        };
        self.once(at, |this| &mut this.nodes, make)
    }
}

impl Node<'_> {
    /// A copy that lives wholly in `arena`.
    pub fn copy<'b>(self, arena: &'b Arena) -> Node<'b> {
        with_room_if_unoptimized(|| Copier::new(arena).node(self))
    }
}

impl Type<'_> {
    #[doc(hidden)]
    pub fn copy<'b>(&self, arena: &'b Arena) -> &'b Type<'b> {
        Copier::new(arena).ty(self)
    }
}

impl CcTerm<'_> {
    #[doc(hidden)]
    pub fn copy<'b>(&self, arena: &'b Arena) -> &'b CcTerm<'b> {
        match Node::from(self).copy(arena) {
            Node::CcTerm(copy) => copy,
            _ => unreachable!("copying keeps the sort"),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Arena, Node, Shape, Sort};

    #[test]
    fn a_copy_is_equal_and_keeps_what_is_shared() {
        let (old, new) = (Arena::new(), Arena::new());
        let build = |shape| Node::build(&old, Sort::CcTerm, shape).unwrap();
        let leaf = build(Shape::Const(&crate::Constant::Unit));
        let doubled = (0..12).fold(leaf, |half, _| build(Shape::App(None, half, half)));
        let copy = doubled.copy(&new);
        assert_eq!(copy.to_string(), doubled.to_string());
        let halves: Vec<_> = copy.children().collect();
        assert!(halves[0].is(halves[1]));
    }
}
