//! A program that a cache with too small a key takes for another.

use crate::choices::Choices;
use crate::edit::{annotated, annotation, as_program, binders_at, replace, subterms};
use crate::types::ARITHMETIC;
use arbitrary::Unstructured;
use metagtlc_spec::{Arena, Constant, Integer, Label, MetaTerm, Node, Shape};
use num_bigint::BigInt;

#[derive(Clone, Copy)]
enum Detail {
    Label,
    Number,
    OtherConstant,
    Type,
    Variable,
}

/// `program` with one label, constant, type or variable changed, if it has the one that is drawn.
/// Only the label that it `blames` can show in its result.
pub fn twin<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
    blames: Option<Label>,
) -> Option<&'a MetaTerm<'a>> {
    use Detail::*;
    let mut choose = Choices { arena, bytes };
    let root = Node::from(program);
    let nodes = subterms(root);
    let detail =
        choose.pick(&[Label, Number, Number, OtherConstant, OtherConstant, Type, Variable]);
    let start = choose.below(nodes.len());
    (start..nodes.len()).chain(0..start).find_map(|place| {
        let node = nodes[place];
        let shape = node.shape();
        let changed = match (detail, shape) {
            (Label, Shape::App(label, l, m)) if label == blames => Shape::App(other(label?), l, m),
            (Label, Shape::Splice(label, m)) if label == blames => Shape::Splice(other(label?), m),
            (Number, Shape::Const(k)) => Shape::Const(arena.alloc(other_number(&mut choose, k)?)),
            (OtherConstant, Shape::Const(Constant::Bool(b))) => {
                Shape::Const(arena.alloc(Constant::Bool(!b)))
            }
            (OtherConstant, Shape::Const(k)) if ARITHMETIC.contains(&k) => {
                Shape::Const(choose.operator())
            }
            (Type, _) => annotated(shape, choose.near(annotation(shape)?, node.sort().is_code())),
            (Variable, Shape::Var(_)) => {
                let names = binders_at(root, place);
                Shape::Var(*names.get(choose.below(names.len()))?)
            }
            _ => return None,
        };
        let new = node.with_shape(arena, changed);
        (changed != shape).then(|| as_program(replace(arena, root, place, new)))
    })
}

/// A neighbour that is still positive, and has no more bits.
fn other(label: Label) -> Option<Label> {
    Some(Label(if label.0 > 1 { label.0 - 1 } else { 2 }))
}

/// One that a key may not tell from it: by its sign, its type, its low bits or its high ones.
fn other_number<'a>(choose: &mut Choices<'a, '_, '_>, k: &Constant<'a>) -> Option<Constant<'a>> {
    let arena = choose.arena;
    let step = BigInt::from(1) << choose.pick(&[0, 0, 32, 64]);
    Some(match (*k, choose.below(4)) {
        (Constant::Int(n), 0) => Constant::Int(Integer::new(arena, &-n.to_big())),
        (Constant::Int(n), 1) if n >= Integer::small(0) => Constant::Nat(n),
        (Constant::Int(n), _) => Constant::Int(Integer::new(arena, &(n.to_big() + step))),
        (Constant::Nat(n), 0 | 1) => Constant::Int(n),
        (Constant::Nat(n), _) => Constant::Nat(Integer::new(arena, &(n.to_big() + step))),
        _ => return None,
    })
}
