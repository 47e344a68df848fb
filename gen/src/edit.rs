//! Changing one place of a term. Places are numbered outermost and leftmost first.

use metagtlc_spec::{Arena, Label, MetaTerm, Name, Node, Shape, Type};

pub(crate) fn subterms(root: Node) -> Vec<Node> {
    let mut nodes = Vec::new();
    root.visit(&mut |node| nodes.push(node));
    nodes
}

/// `root` with `new` at a place. The two must be of one sort.
pub(crate) fn replace<'a>(
    arena: &'a Arena,
    root: Node<'a>,
    place: usize,
    new: Node<'a>,
) -> Node<'a> {
    fn go<'a>(arena: &'a Arena, node: Node<'a>, ahead: &mut isize, new: Node<'a>) -> Node<'a> {
        *ahead -= 1;
        match *ahead {
            -1 => new,
            ..0 => node,
            _ => {
                let shape = node.shape().map(|child| go(arena, child, ahead, new));
                if *ahead < 0 { node.with_shape(arena, shape) } else { node }
            }
        }
    }
    go(arena, root, &mut (place as isize), new)
}

/// The binders around a place, of both levels, outermost first.
pub(crate) fn binders_at(root: Node, place: usize) -> Vec<Name> {
    fn go<'a>(node: Node<'a>, ahead: &mut usize, names: &mut Vec<Name<'a>>) -> bool {
        let Some(rest) = ahead.checked_sub(1) else { return true };
        let outer = names.len();
        *ahead = rest;
        if let Shape::Lam(x, ..) = node.shape() {
            names.push(x);
        }
        node.children().any(|child| go(child, ahead, names)) || {
            names.truncate(outer);
            false
        }
    }
    let mut names = Vec::new();
    go(root, &mut { place }, &mut names);
    names
}

/// Applies `change` to the shape of every subterm, innermost first.
pub(crate) fn everywhere<'a>(
    arena: &'a Arena,
    node: Node<'a>,
    change: &mut impl FnMut(Shape<'a>) -> Shape<'a>,
) -> Node<'a> {
    let shape = node.shape().map(|child| everywhere(arena, child, change));
    node.with_shape(arena, change(shape))
}

/// The type that a node is annotated with.
pub(crate) fn annotation(shape: Shape<'_>) -> Option<&Type<'_>> {
    match shape {
        Shape::Lam(_, a, _) => a,
        Shape::Ann(_, t) => Some(t),
        _ => None,
    }
}

/// The same shape with another annotation.
pub(crate) fn annotated<'a>(shape: Shape<'a>, ty: &'a Type<'a>) -> Shape<'a> {
    match shape {
        Shape::Lam(x, Some(_), body) => Shape::Lam(x, Some(ty), body),
        Shape::Ann(code, _) if ty.is_object() => Shape::Ann(code, ty),
        _ => shape,
    }
}

/// Edits keep the sort, so an edited program is a program.
pub(crate) fn as_program(node: Node<'_>) -> &MetaTerm<'_> {
    match node {
        Node::Meta(program) => program,
        _ => unreachable!("an edit changed the sort of a term"),
    }
}

/// Each cast gets a label of its own, so that a wrong one shows.
pub(crate) fn relabelled<'a>(arena: &'a Arena, root: Node<'a>) -> Node<'a> {
    let mut labels = (1..).map(Label);
    everywhere(arena, root, &mut |shape| match shape {
        Shape::App(Some(_), l, m) => Shape::App(labels.next(), l, m),
        Shape::Splice(Some(_), m) => Shape::Splice(labels.next(), m),
        _ => shape,
    })
}

/// The greatest label, or 0.
pub(crate) fn last_label(root: Node) -> i64 {
    let mut last = 0;
    root.visit(&mut |node| {
        if let Shape::App(Some(label), ..) | Shape::Splice(Some(label), _) = node.shape() {
            last = last.max(label.0);
        }
    });
    last
}

/// Each name that is not `seen` yet takes the next of `names`, if one is left.
pub(crate) fn renamed<'a>(
    arena: &'a Arena,
    root: Node<'a>,
    mut seen: Vec<Name<'a>>,
    names: &[Name<'a>],
) -> Node<'a> {
    let mut new = |x| {
        let index = seen.iter().position(|y| x == *y).unwrap_or_else(|| {
            seen.push(x);
            seen.len() - 1
        });
        names.get(index).copied().unwrap_or(x)
    };
    everywhere(arena, root, &mut |shape| match shape {
        Shape::Var(x) => Shape::Var(new(x)),
        Shape::Lam(x, a, body) => Shape::Lam(new(x), a, body),
        _ => shape,
    })
}
