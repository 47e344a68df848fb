//! Free variables, renaming, and equality up to renaming.

use crate::{Arena, Calculus, CcCode, CcTerm, Cx, Name, Node, Shape};
use rustc_hash::FxHashSet;

impl<'a> Node<'a> {
    /// `x ∈ FV(self)`, at either level.
    pub fn has_free(self, x: Name<'a>) -> bool {
        match self.shape() {
            Shape::Var(y) => x == y,
            Shape::Lam(y, ..) if x == y => false,
            _ => self.children().any(|child| child.has_free(x)),
        }
    }

    /// Puts `new` for each free `old`. No binder in the term may be called `new`.
    #[must_use]
    pub fn rename(self, arena: &'a Arena, old: Name<'a>, new: Name<'a>) -> Node<'a> {
        let shape = match self.shape() {
            Shape::Var(x) if x == old => Shape::Var(new),
            Shape::Lam(x, ..) if x == old => return self,
            shape => shape.map(|child| child.rename(arena, old, new)),
        };
        self.with_shape(arena, shape)
    }

    /// The same term with each binder called what `name` says, given how many binders are around
    /// it. The new names must not capture: those of nested binders differ, and none is free.
    #[must_use]
    pub fn rename_binders(
        self,
        arena: &'a Arena,
        name: &mut impl FnMut(usize) -> Name<'a>,
    ) -> Node<'a> {
        fn go<'a>(
            node: Node<'a>,
            arena: &'a Arena,
            scope: &mut Vec<(Name<'a>, Name<'a>)>,
            name: &mut impl FnMut(usize) -> Name<'a>,
        ) -> Node<'a> {
            let shape = match node.shape() {
                Shape::Var(x) => {
                    Shape::Var(scope.iter().rfind(|(old, _)| *old == x).map_or(x, |pair| pair.1))
                }
                Shape::Lam(x, a, body) => {
                    let new = name(scope.len());
                    scope.push((x, new));
                    let body = go(body, arena, scope, name);
                    scope.pop();
                    Shape::Lam(new, a, body)
                }
                shape => shape.map(|child| go(child, arena, scope, name)),
            };
            node.with_shape(arena, shape)
        }
        go(self, arena, &mut Vec::new(), name)
    }

    /// Whether the terms are equal up to the names of bound variables.
    pub fn alpha_eq(self, other: Node<'a>) -> bool {
        fn go<'a>(a: Node<'a>, b: Node<'a>, scope: &mut Vec<(Name<'a>, Name<'a>)>) -> bool {
            match (a.shape(), b.shape()) {
                (Shape::Var(x), Shape::Var(y)) => {
                    let binders = scope.iter().rfind(|&&(left, right)| left == x || right == y);
                    binders.map_or(x == y, |&pair| pair == (x, y))
                }
                (Shape::Lam(x, s, m), Shape::Lam(y, t, n)) => {
                    scope.push((x, y));
                    let equal = s == t && go(m, n, scope);
                    scope.pop();
                    equal
                }
                _ => {
                    a.has_form_of(b) && a.children().zip(b.children()).all(|(m, n)| go(m, n, scope))
                }
            }
        }
        self.sort() == other.sort() && go(self, other, &mut Vec::new())
    }
}

macro_rules! rename {
    ($($sort:ident),*) => {$(
        impl<'a> $sort<'a> {
            pub(crate) fn rename(&'a self, arena: &'a Arena, old: Name<'a>, new: Name<'a>) -> &'a Self {
                match Node::from(self).rename(arena, old, new) {
                    Node::$sort(renamed) => renamed,
                    _ => unreachable!("renaming keeps the sort"),
                }
            }
        }
    )*};
}

rename!(CcTerm, CcCode);

impl<'a> Name<'a> {
    /// This name with a number at its end, such that it occurs in none of the terms.
    #[must_use]
    pub fn unlike(self, arena: &'a Arena, terms: &[Node<'a>]) -> Name<'a> {
        let stem = self.text().trim_end_matches(|c: char| c.is_ascii_digit());
        let mut taken = FxHashSet::default();
        for term in terms {
            term.visit(&mut |node| {
                if let Shape::Var(x) | Shape::Lam(x, ..) = node.shape() {
                    taken.extend(x.text().strip_prefix(stem).and_then(|n| n.parse::<usize>().ok()));
                }
            });
        }
        let number = (1..=taken.len()).find(|n| !taken.contains(n)).unwrap_or(taken.len() + 1);
        Name::new(arena, &format!("{stem}{number}"))
    }
}

/// `y ∈ FV(V)`
pub fn is_free<'a, C: Calculus>(cx: &Cx<'a, C>, y: Name<'a>, V: &'a CcTerm<'a>) -> bool {
    match cx.tables.on {
        true => !cx.tables.is_closed(V) && cx.free_variables.contains(V, y),
        false => Node::from(V).has_free(y),
    }
}
