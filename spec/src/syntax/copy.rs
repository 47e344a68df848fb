//! Moving a term to another arena.

use crate::{
    AddedConstant, Arena, BaseType, CcTerm, Coercion, Constant, Integer, Name, Node, Shape, Type,
};

impl Type<'_> {
    /// A copy that lives in `arena`.
    pub fn copy<'b>(&self, arena: &'b Arena) -> &'b Type<'b> {
        match *self {
            Type::Base(BaseType::Nat) => Type::NAT,
            Type::Base(BaseType::Int) => Type::INT,
            Type::Base(BaseType::Bool) => Type::BOOL,
            Type::Base(BaseType::Unit) => Type::UNIT,
            Type::Base(BaseType::Added(name)) => {
                arena.alloc(Type::Base(BaseType::Added(Name::new(arena, name.text()))))
            }
            Type::Fun(a, b) => arena.alloc(Type::Fun(a.copy(arena), b.copy(arena))),
            Type::Star => &Type::Star,
            Type::CodeStar => &Type::CodeStar,
            Type::Code(t) => arena.alloc(Type::Code(t.copy(arena))),
            Type::Unknown(index) => arena.alloc(Type::Unknown(index)),
        }
    }
}

impl Constant<'_> {
    fn copy<'b>(&self, arena: &'b Arena) -> &'b Constant<'b> {
        arena.alloc(match *self {
            Constant::Nat(n) => Constant::Nat(Integer::new(arena, &n.to_big())),
            Constant::Int(n) => Constant::Int(Integer::new(arena, &n.to_big())),
            Constant::Bool(b) => Constant::Bool(b),
            Constant::Unit => Constant::Unit,
            Constant::Prim(p) => Constant::Prim(p),
            Constant::Partial(f, k) => Constant::Partial(f.copy(arena), k.copy(arena)),
            Constant::Added(k) => {
                let data: Vec<_> = k.data.iter().map(|k| *k.copy(arena)).collect();
                let (name, ty) = (arena.text(k.name), k.ty.copy(arena));
                Constant::Added(arena.alloc(AddedConstant { name, ty, data: arena.slice(&data) }))
            }
        })
    }
}

impl Coercion<'_> {
    fn copy<'b>(&self, arena: &'b Arena) -> &'b Coercion<'b> {
        use Coercion::*;
        arena.alloc(match *self {
            Id(a) => Id(a.copy(arena)),
            Inj(g) => Inj(g.copy(arena)),
            Proj(label, g) => Proj(label, g.copy(arena)),
            Arrow(c, d) => Arrow(c.copy(arena), d.copy(arena)),
            Seq(c, d) => Seq(c.copy(arena), d.copy(arena)),
            CodeIdStar => CodeIdStar,
            CodeId(t) => CodeId(t.copy(arena)),
            CodeInj(t) => CodeInj(t.copy(arena)),
            CodeProj(label, t) => CodeProj(label, t.copy(arena)),
        })
    }
}

impl Node<'_> {
    /// A copy that lives in `arena`, and shares nothing.
    pub fn copy<'b>(self, arena: &'b Arena) -> Node<'b> {
        let name = |x: Name| Name::new(arena, x.text());
        let shape = match self.shape() {
            Shape::Var(x) => Shape::Var(name(x)),
            Shape::Const(k) => Shape::Const(k.copy(arena)),
            Shape::Lam(x, a, m) => Shape::Lam(name(x), a.map(|a| a.copy(arena)), m.copy(arena)),
            Shape::App(label, l, m) => Shape::App(label, l.copy(arena), m.copy(arena)),
            Shape::Quote(m) => Shape::Quote(m.copy(arena)),
            Shape::Ann(m, t) => Shape::Ann(m.copy(arena), t.copy(arena)),
            Shape::Splice(label, m) => Shape::Splice(label, m.copy(arena)),
            Shape::Cast(m, c) => Shape::Cast(m.copy(arena), c.copy(arena)),
            Shape::Blame(label) => Shape::Blame(label),
        };
        Node::build(arena, self.sort(), shape).expect("a copy has the shape of its original")
    }
}

impl CcTerm<'_> {
    pub(crate) fn copy<'b>(&self, arena: &'b Arena) -> &'b CcTerm<'b> {
        match Node::from(self).copy(arena) {
            Node::CcTerm(copy) => copy,
            _ => unreachable!("copying keeps the sort"),
        }
    }
}
