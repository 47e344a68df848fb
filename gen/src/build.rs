//! Terms of a given shape. Their labels are all 1, until the whole program is relabelled.

use crate::choices::{Choices, name};
use crate::types::{ARITHMETIC, Ty};
use metagtlc_spec::{Constant, Integer, Label, Name, Node, Shape, Sort, Type};

pub(crate) const CODE: Ty = &Type::Code(Type::INT);

impl<'a> Choices<'a, '_, '_> {
    pub(crate) fn build(&self, sort: Sort, shape: Shape<'a>) -> Node<'a> {
        Node::build(self.arena, sort, shape).expect("each shape is built at a sort that has it")
    }

    pub(crate) fn var(&self, x: Name<'a>) -> Node<'a> {
        self.build(Sort::Meta, Shape::Var(x))
    }

    pub(crate) fn constant(&self, k: &'a Constant<'a>) -> Node<'a> {
        self.build(Sort::Meta, Shape::Const(k))
    }

    pub(crate) fn unit(&self) -> Node<'a> {
        self.constant(&Constant::Unit)
    }

    /// One of these integers, or code for it.
    pub(crate) fn number(&mut self, ty: Ty, numbers: &[i64]) -> Node<'a> {
        let k = self.arena.alloc(Constant::Int(Integer::small(self.pick(numbers))));
        if ty == CODE {
            self.quote(self.build(Sort::Code, Shape::Const(k)))
        } else {
            self.constant(k)
        }
    }

    pub(crate) fn lam(&self, x: Name<'a>, ty: Ty<'a>, body: Node<'a>) -> Node<'a> {
        self.build(Sort::Meta, Shape::Lam(x, Some(ty), body))
    }

    pub(crate) fn call(&self, function: Node<'a>, argument: Node<'a>) -> Node<'a> {
        let sort = function.sort();
        self.build(sort, Shape::App((!sort.is_code()).then_some(Label(1)), function, argument))
    }

    pub(crate) fn quote(&self, code: Node<'a>) -> Node<'a> {
        self.build(Sort::Meta, Shape::Quote(code))
    }

    pub(crate) fn annotate(&self, code: Node<'a>, ty: Ty<'a>) -> Node<'a> {
        self.build(Sort::Code, Shape::Ann(code, ty))
    }

    pub(crate) fn splice(&self, term: Node<'a>) -> Node<'a> {
        self.build(Sort::Code, Shape::Splice(Some(Label(1)), term))
    }

    /// `let x : ty = bound in body`
    pub(crate) fn bind(
        &self,
        x: Name<'a>,
        ty: Ty<'a>,
        bound: Node<'a>,
        body: Node<'a>,
    ) -> Node<'a> {
        self.call(self.lam(x, ty, body), bound)
    }

    /// `first; second`
    pub(crate) fn then(&self, first: Node<'a>, second: Node<'a>) -> Node<'a> {
        self.bind(name!("s").unlike(self.arena, &[second]), &Type::Star, first, second)
    }

    /// `(term : ty)`
    pub(crate) fn ascribe(&self, ty: Ty<'a>, term: Node<'a>) -> Node<'a> {
        self.bind(name!("w"), ty, term, self.var(name!("w")))
    }

    pub(crate) fn operator(&mut self) -> &'a Constant<'a> {
        self.pick(&ARITHMETIC)
    }

    /// An operation on two integers, or code for it on two pieces of code.
    pub(crate) fn operation(
        &self,
        ty: Ty,
        operator: &'a Constant<'a>,
        [left, right]: [Node<'a>; 2],
    ) -> Node<'a> {
        if ty != CODE {
            return self.call(self.call(self.constant(operator), left), right);
        }
        let operator = self.build(Sort::Code, Shape::Const(operator));
        self.quote(self.call(self.call(operator, self.splice(left)), self.splice(right)))
    }

    /// Both, in either order.
    pub(crate) fn shuffled<T: Copy>(&mut self, [one, other]: [T; 2]) -> [T; 2] {
        self.pick(&[[one, other], [other, one]])
    }
}
