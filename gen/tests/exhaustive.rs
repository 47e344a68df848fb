//! The enumerator, against filtering all raw terms with Figure 4.

use metagtlc_gen::Enumeration;
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::{Arena, Cx, EMPTY, Label, Name, Node, Paper, Shape, Sort};
use std::collections::HashSet;

/// Every closed term of a size under `depth` binders, typed or not. A binder is named by its depth.
fn raw<'a>(arena: &'a Arena, sort: Sort, size: usize, depth: usize) -> Vec<Node<'a>> {
    let name = |depth: usize| Name::new(arena, &format!("x{depth}"));
    let (label, mut shapes) = (Some(Label(1)), Vec::new());
    if size == 1 {
        shapes.extend((0..depth).map(|depth| Shape::Var(name(depth))));
        shapes.extend(Enumeration::CONSTANTS.map(Shape::Const));
    } else {
        for body in raw(arena, sort, size - 1, depth + 1) {
            let types = Enumeration::META_TYPES.map(Some).into_iter().chain([None]);
            shapes.extend(types.map(|a| Shape::Lam(name(depth), a, body)));
        }
        for inner in raw(arena, sort, size - 1, depth) {
            shapes.extend(Enumeration::OBJECT_TYPES.map(|t| Shape::Ann(inner, t)));
        }
        for inner in raw(arena, sort.other_level(), size - 1, depth) {
            shapes.extend([Shape::Quote(inner), Shape::Splice(label, inner)]);
        }
        for left in 1..size - 1 {
            let arguments = raw(arena, sort, size - 1 - left, depth);
            for l in raw(arena, sort, left, depth) {
                shapes.extend(
                    arguments
                        .iter()
                        .map(|m| Shape::App(label.filter(|_| sort == Sort::Meta), l, *m)),
                );
            }
        }
    }
    shapes.into_iter().filter_map(|shape| Node::build(arena, sort, shape)).collect()
}

/// The same term with the names and labels of [`raw`].
fn canonical<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
    fn relabelled<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
        let shape = match node.shape().map(|child| relabelled(arena, child)) {
            Shape::App(Some(_), l, m) => Shape::App(Some(Label(1)), l, m),
            Shape::Splice(_, m) => Shape::Splice(Some(Label(1)), m),
            shape => shape,
        };
        node.with_shape(arena, shape)
    }
    relabelled(arena, node)
        .rename_binders(arena, &mut |depth| Name::new(arena, &format!("x{depth}")))
}

#[test]
fn every_well_typed_program_comes_once() {
    let (arena, all, mut first) = (Arena::new(), Enumeration::up_to(6).unwrap(), 0);
    for (size, count) in (1..).zip(all.counts()) {
        let is_typed = |node: &Node| matches!(*node, Node::Meta(m) if meta_type(&Cx::new(&arena, &Paper), EMPTY, m).holds());
        let wanted: HashSet<_> =
            raw(&arena, Sort::Meta, size, 0).into_iter().filter(is_typed).collect();
        let programs = (first..first + count).map(|index| all.program(&arena, index).unwrap());
        let found: HashSet<_> = programs.map(|program| canonical(&arena, program.into())).collect();
        assert_eq!(found.len() as u64, count, "a program of size {size} comes twice");
        assert!(
            found == wanted,
            "size {size}: {:?}",
            found.symmetric_difference(&wanted).next().map(Node::to_string)
        );
        first += count;
    }
    assert!(first > 90_000 && all.program(&arena, first).is_none());
}
