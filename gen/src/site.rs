//! A subterm of a well-typed program, with its type and what is in scope there.

use crate::Fragment;
use crate::choices::Choices;
use crate::types::Ty;
use metagtlc_spec::Binding::{MType, OType};
use metagtlc_spec::figure4::{meta_type, synthesize};
use metagtlc_spec::{Binding, Constant, Cx, MetaTerm, Name, Node, Paper, Shape, Type};

/// A subterm, with its type and the variables in scope.
pub(crate) struct Site<'a> {
    pub(crate) place: usize,
    pub(crate) node: Node<'a>,
    pub(crate) ty: Ty<'a>,
    pub(crate) scope: Vec<(Name<'a>, Binding<'a>)>,
}

impl<'a> Site<'a> {
    pub(crate) fn fragment(&self) -> Fragment<'a> {
        let term =
            if let Node::Meta(term) = self.node { term } else { &MetaTerm::Const(&Constant::Unit) };
        Fragment { scope: self.scope.clone(), term, labels: 0 }
    }

    /// Any subterm of whose place and node `wanted` holds, if the program is well typed.
    pub(crate) fn choose(
        cx: &Cx<'a, Paper>,
        choose: &mut Choices,
        root: Node<'a>,
        wanted: impl Fn(usize, Node) -> bool,
    ) -> Option<Self> {
        let places =
            (0..).zip(crate::edit::subterms(root)).filter(|(place, node)| wanted(*place, *node));
        let places: Vec<usize> = places.map(|(place, _)| place).collect();
        let place = *places.get(choose.below(places.len()))?;
        let mut site = Site { place, node: root, ty: &Type::Star, scope: Vec::new() };
        let mut ahead = place;
        while let Some(rest) = ahead.checked_sub(1) {
            ahead = rest;
            let first = site.node.children().next()?;
            let type_of_first = |site: &Self| site.synthesized(cx, first);
            (site.node, site.ty) = match (site.node.shape(), *site.ty) {
                (Shape::App(_, l, m), _) if ahead >= l.size() => {
                    ahead -= l.size();
                    (m, if let Type::Fun(s, _) = type_of_first(&site)? { *s } else { &Type::Star })
                }
                (Shape::Lam(x, Some(a), _), _) => {
                    site.scope.push((x, MType(a)));
                    (first, site.ty)
                }
                (Shape::Lam(x, None, _), Type::Fun(s, t)) => {
                    site.scope.push((x, OType(s)));
                    (first, t)
                }
                (Shape::Ann(_, t), _) => (first, t),
                _ => (first, type_of_first(&site)?),
            };
        }
        site.ty = site.synthesized(cx, site.node).unwrap_or(site.ty);
        Some(site)
    }

    pub(crate) fn synthesized(&self, cx: &Cx<'a, Paper>, node: Node<'a>) -> Option<Ty<'a>> {
        let env = self.fragment().env(cx.arena());
        match node {
            Node::Meta(term) => meta_type(cx, env, term).first(),
            Node::Code(code) => synthesize(cx, env, code).first(),
            _ => None,
        }
    }
}
