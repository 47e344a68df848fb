//! The edits that may make a term smaller.

use super::weight::{type_weight, weight};
use crate::choices::name;
use crate::edit::{annotated, annotation, binders_at, everywhere, replace, subterms};
use crate::types::{BASES, Ty};
use metagtlc_spec::{
    Arena, BaseType, Coercion, Constant, Integer, Label, Name, Node, Primitive, Shape, Sort, Type,
};

/// Edits of one place, or of the whole term, that make it lighter. The lightest comes first.
pub(crate) fn edits<'a>(
    arena: &'a Arena,
    root: Node<'a>,
    place: Option<usize>,
) -> impl Iterator<Item = Node<'a>> {
    let editor = Editor { arena, root, nodes: subterms(root) };
    let (old, new) = match place {
        Some(place) => (editor.nodes[place], editor.local(place)),
        None => (root, editor.global()),
    };
    let limit = weight(old);
    let mut new: Vec<_> = new.into_iter().map(|node| (weight(node), node)).collect();
    new.retain(|(weight, _)| *weight < limit);
    new.retain(|(_, node)| subterms(*node).iter().all(|node| is_written(node.shape())));
    new.sort_by_key(|(weight, _)| *weight);
    let mut seen = rustc_hash::FxHashSet::default();
    new.retain(|(_, node)| seen.insert(*node));
    new.into_iter().map(move |(_, node)| replace(arena, root, place.unwrap_or(0), node))
}

/// Whether the syntax has it: only an object type annotates code, or stands under `Code`.
fn is_written(shape: Shape) -> bool {
    fn is_type(ty: &Type) -> bool {
        match ty {
            Type::Fun(a, b) => is_type(a) && is_type(b),
            Type::Code(t) => t.is_object(),
            _ => true,
        }
    }
    if let Shape::Ann(_, t) = shape { t.is_object() } else { annotation(shape).is_none_or(is_type) }
}

struct Editor<'a> {
    arena: &'a Arena,
    root: Node<'a>,
    nodes: Vec<Node<'a>>,
}

/// Of a long list, the ends are the likeliest to help.
fn ends<T: Copy>(items: &[T], each: usize) -> impl Iterator<Item = T> {
    let (first, rest) = items.split_at(each.min(items.len()));
    first.iter().chain(&rest[rest.len().saturating_sub(each)..]).copied()
}

impl<'a> Editor<'a> {
    fn build(&self, sort: Sort, shape: Shape<'a>) -> Option<Node<'a>> {
        Node::build(self.arena, sort, shape)
    }

    /// The base types, and every type in the term with its parts.
    fn types(&self) -> Vec<Ty<'a>> {
        let mut types = BASES.to_vec();
        let mut waiting: Vec<_> = self.nodes.iter().filter_map(|n| annotation(n.shape())).collect();
        while let Some(ty) = waiting.pop().filter(|_| types.len() < 24) {
            if !types.contains(&ty) {
                types.push(ty);
                match ty {
                    Type::Fun(a, b) => waiting.extend([a, b]),
                    Type::Code(t) => waiting.push(t),
                    _ => {}
                }
            }
        }
        types
    }

    /// The smallest closed term of a type; in code, one that synthesizes it if `alone`.
    fn inhabitant(&self, sort: Sort, ty: Ty<'a>, alone: bool) -> Option<Node<'a>> {
        let shape = match ty {
            Type::Fun(..) if alone => Shape::Ann(self.inhabitant(sort, ty, false)?, ty),
            Type::Fun(a, b) => {
                let parameter = (!sort.is_code()).then_some(*a);
                Shape::Lam(name!("a"), parameter, self.inhabitant(sort, b, false)?)
            }
            Type::Code(t) => Shape::Quote(self.inhabitant(sort.other_level(), t, true)?),
            Type::CodeStar => return self.inhabitant(sort, &Type::Code(Type::INT), false),
            Type::Base(BaseType::Bool) => Shape::Const(&Constant::Bool(true)),
            Type::Base(BaseType::Unit) => Shape::Const(&Constant::Unit),
            Type::Base(BaseType::Nat) => Shape::Const(const { &Constant::Nat(Integer::small(0)) }),
            _ => Shape::Const(const { &Constant::Int(Integer::small(0)) }),
        };
        self.build(sort, shape)
    }

    /// A subterm as a term of `sort`, with the quote or splice that it needs to be one.
    fn as_sort(&self, sort: Sort, node: Node<'a>) -> Option<Node<'a>> {
        match sort.is_code() {
            _ if node.sort() == sort => Some(node),
            true => self.build(sort, Shape::Splice(sort.is_source().then_some(Label(1)), node)),
            false => self.build(sort, Shape::Quote(node)),
        }
    }

    /// Replacements for the subterm at a place.
    fn local(&self, place: usize) -> Vec<Node<'a>> {
        let node = self.nodes[place];
        let sort = node.sort();
        let shape = node.shape();
        let mut new = Vec::new();
        let inside = &self.nodes[place + 1..place + node.size()];
        new.extend(ends(inside, 40).filter_map(|inner| self.as_sort(sort, inner)));
        for x in ends(&binders_at(self.root, place), 6) {
            new.extend(self.build(sort, Shape::Var(x)));
            new.extend(
                self.build(sort.other_level(), Shape::Var(x)).and_then(|x| self.as_sort(sort, x)),
            );
        }
        for ty in self.types() {
            new.extend([false, true].iter().filter_map(|&alone| self.inhabitant(sort, ty, alone)));
            if ty.is_object() {
                new.extend(self.inhabitant(sort, self.arena.alloc(Type::Code(ty)), false));
            }
        }
        if let Some(ty) = annotation(shape) {
            let simpler = self.simpler_types(ty).into_iter();
            new.extend(simpler.filter_map(|ty| self.build(sort, annotated(shape, ty))));
        }
        match shape {
            Shape::Const(k) => new.extend(
                self.simpler_constants(k).filter_map(|k| self.build(sort, Shape::Const(k))),
            ),
            Shape::App(label, function, argument) => {
                new.extend(self.reduced(function, argument));
                // A function applied to its argument, with the wrappers of either left out.
                for head in ends(&subterms(function), 6).filter(|head| head.sort() == sort) {
                    let arguments = subterms(argument).into_iter().take(8);
                    new.extend(
                        arguments.filter_map(|m| self.build(sort, Shape::App(label, head, m))),
                    );
                }
            }
            // An annotation has to change together with what it annotates.
            Shape::Ann(..) => {
                let inner: Vec<_> =
                    ends(inside, 12).filter_map(|m| self.as_sort(sort, m)).collect();
                for ty in self.types().into_iter().filter(|ty| ty.is_object()).take(8) {
                    new.extend(inner.iter().filter_map(|&m| self.build(sort, Shape::Ann(m, ty))));
                }
            }
            Shape::Cast(m, Coercion::Seq(c, d) | Coercion::Arrow(c, d)) => {
                new.extend([c, d].iter().filter_map(|c| self.build(sort, Shape::Cast(m, c))));
            }
            _ => {}
        }
        new
    }

    /// The redex with its argument put in place, or its arithmetic done.
    fn reduced(&self, function: Node<'a>, argument: Node<'a>) -> Option<Node<'a>> {
        let function = if let Shape::Ann(inner, _) = function.shape() { inner } else { function };
        match (function.shape(), argument.shape()) {
            (Shape::Lam(x, _, body), _) => {
                let uses =
                    subterms(body).iter().filter(|node| node.shape() == Shape::Var(x)).count();
                (uses * argument.size() < 1000).then(|| self.inline(body, x, argument))
            }
            (Shape::App(_, operator, left), Shape::Const(Constant::Int(n))) => {
                let (Shape::Const(Constant::Prim(p)), Shape::Const(Constant::Int(m))) =
                    (operator.shape(), left.shape())
                else {
                    return None;
                };
                let value = match p {
                    Primitive::Add => m.to_big() + n.to_big(),
                    Primitive::Sub => m.to_big() - n.to_big(),
                    _ => m.to_big() * n.to_big(),
                };
                let k = self.arena.alloc(Constant::Int(Integer::new(self.arena, &value)));
                self.build(argument.sort(), Shape::Const(k))
            }
            _ => None,
        }
    }

    /// Capture does no harm here: a candidate is kept only if it still fails.
    fn inline(&self, node: Node<'a>, x: Name<'a>, value: Node<'a>) -> Node<'a> {
        match node.shape() {
            Shape::Var(y) if x == y && node.sort() == value.sort() => value,
            Shape::Lam(y, ..) if x == y => node,
            shape => node.with_shape(self.arena, shape.map(|child| self.inline(child, x, value))),
        }
    }

    fn simpler_types(&self, ty: Ty<'a>) -> Vec<Ty<'a>> {
        let mut types = vec![&Type::Star, &Type::CodeStar, Type::INT, Type::BOOL];
        let new = |ty| self.arena.alloc(ty);
        match *ty {
            _ if type_weight(ty) > 200 => {}
            Type::Fun(a, b) => {
                types.extend([a, b]);
                types.extend(self.simpler_types(a).into_iter().map(|a| new(Type::Fun(a, b))));
                types.extend(self.simpler_types(b).into_iter().map(|b| new(Type::Fun(a, b))));
            }
            Type::Code(t) => {
                let object = self.simpler_types(t).into_iter().filter(|t| t.is_object());
                types.extend(object.map(|t| new(Type::Code(t))));
            }
            _ => {}
        }
        types
    }

    fn simpler_constants(&self, k: &'a Constant<'a>) -> impl Iterator<Item = &'a Constant<'a>> {
        let arena = self.arena;
        let (n, make): (_, fn(_) -> _) = match *k {
            Constant::Int(n) => (n.to_big(), Constant::Int),
            Constant::Nat(n) => (n.to_big(), Constant::Nat),
            _ => (0.into(), Constant::Int),
        };
        let nearer = [1.into(), 2.into(), n.magnitude().clone().into(), &n / 65536, &n / 2];
        nearer.into_iter().map(move |n| arena.alloc(make(Integer::new(arena, &n))))
    }

    /// Replacements for the whole term: a part of it made whole, or one type changed throughout.
    fn global(&self) -> Vec<Node<'a>> {
        let sort = self.root.sort();
        let mut new = Vec::new();
        for node in ends(&self.nodes, 300) {
            let Some(part) = self.as_sort(sort, node) else { continue };
            new.push(part);
            if node.size() < 24 && node.sort().is_code() {
                let annotated = self.types().into_iter().filter(|ty| ty.is_object()).take(8);
                let annotated =
                    annotated.filter_map(|ty| self.build(node.sort(), Shape::Ann(node, ty)));
                new.extend(annotated.filter_map(|code| self.as_sort(sort, code)));
            }
        }
        for old in self.types() {
            for simpler in self.simpler_types(old).into_iter().take(6) {
                new.push(self.retype(old, simpler));
            }
        }
        new
    }

    /// The term with `old` replaced in every annotation, and its literals changed to match.
    fn retype(&self, old: Ty<'a>, new: Ty<'a>) -> Node<'a> {
        fn swap<'a>(arena: &'a Arena, ty: Ty<'a>, old: Ty<'a>, new: Ty<'a>) -> Ty<'a> {
            match ty {
                _ if ty == old => new,
                Type::Fun(a, b) => {
                    arena.alloc(Type::Fun(swap(arena, a, old, new), swap(arena, b, old, new)))
                }
                Type::Code(t) if new.is_object() => {
                    arena.alloc(Type::Code(swap(arena, t, old, new)))
                }
                _ => ty,
            }
        }
        let literal = self.inhabitant(Sort::Meta, new, false).map(Node::shape);
        everywhere(self.arena, self.root, &mut |shape| match (shape, literal, old) {
            (Shape::Const(k), Some(literal @ Shape::Const(_)), _) if k.ty() == old => literal,
            (Shape::Ann(m, t), _, Type::Fun(_, result)) if t == old && new == *result => {
                match m.shape() {
                    Shape::Lam(_, _, body) => Shape::Ann(body, new),
                    _ => Shape::Ann(m, new),
                }
            }
            _ => annotation(shape)
                .map_or(shape, |ty| annotated(shape, swap(self.arena, ty, old, new))),
        })
    }
}
