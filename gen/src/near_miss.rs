//! Programs that are one small edit away from another.

use crate::choices::{Choices, name};
use crate::edit::{
    annotated, annotation, as_program, binders_at, everywhere, last_label, replace, subterms,
};
use crate::types::{BASES, PRIMITIVES};
use arbitrary::Unstructured;
use metagtlc_spec::Coercion::{Arrow, Seq};
use metagtlc_spec::{Arena, CcTerm, Label, MetaTerm, Name, Node, Shape, Type};

/// `program` with one small edit. Most such programs are ill typed, and only just.
pub fn near_miss<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    as_program(edited(Choices { arena, bytes }, program.into()))
}

/// A MetaCC term with one small edit, such as a cast left out.
pub fn cc_near_miss<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    term: &'a CcTerm<'a>,
) -> &'a CcTerm<'a> {
    match edited(Choices { arena, bytes }, term.into()) {
        Node::CcTerm(near) => near,
        _ => term,
    }
}

fn edited<'a>(mut choose: Choices<'a, '_, '_>, root: Node<'a>) -> Node<'a> {
    let nodes = subterms(root);
    let label = root.sort().is_source().then_some(Label(last_label(root).saturating_add(1)));
    let casts = if root.sort().is_source() { 0 } else { 6 };
    use Edit::*;
    #[rustfmt::skip]
    let edits = [
        (NearParameter, 6), (NearAnnotation, 4), (OtherParameter, 3), (OtherConstant, 3), (OtherVariable, 3),
        (OtherBinder, 2), (BareSplice, 2), (BareCode, 2), (LevelMissing, 3), (LevelAdded, 2), (ArgumentAdded, 2),
        (CallBroken, 1), (LambdaAdded, 2), (AnnotationAdded, 2), (UnusedVariable, 3), (UnusedCast, 6),
        (CastMissing, casts), (CoercionSwapped, casts),
    ];
    // The kind of edit is drawn first, so that edits of rare forms are not rare.
    for _ in 0..8 {
        let kind = choose.one_of(edits);
        let start = choose.below(nodes.len());
        for place in (start..nodes.len()).chain(0..start) {
            let binders = || binders_at(root, place);
            if let Some(new) = edit(&mut choose, kind, nodes[place], label, binders) {
                return replace(choose.arena, root, place, new);
            }
        }
    }
    root
}

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    NearParameter,
    NearAnnotation,
    OtherParameter,
    OtherConstant,
    OtherVariable,
    OtherBinder,
    BareSplice,
    BareCode,
    LevelMissing,
    LevelAdded,
    ArgumentAdded,
    CallBroken,
    LambdaAdded,
    AnnotationAdded,
    UnusedVariable,
    UnusedCast,
    CastMissing,
    CoercionSwapped,
}

fn edit<'a>(
    choose: &mut Choices<'a, '_, '_>,
    kind: Edit,
    node: Node<'a>,
    label: Option<Label>,
    binders: impl Fn() -> Vec<Name<'a>>,
) -> Option<Node<'a>> {
    use Edit::*;
    let arena = choose.arena;
    let sort = node.sort();
    let shape = node.shape();
    let other_level = |shape| Node::build(arena, sort.other_level(), shape);
    let crossing =
        |inner| if sort.is_code() { Shape::Splice(label, inner) } else { Shape::Quote(inner) };
    let literal = |choose: &mut Choices<'a, '_, '_>| {
        let base = choose.pick(&BASES);
        choose.literal(base).map(Shape::Const)
    };
    let edited = match (kind, shape) {
        (NearParameter, Shape::Lam(_, Some(a), _)) => annotated(shape, choose.near(a, false)),
        (NearAnnotation, Shape::Ann(_, t)) => annotated(shape, choose.near(t, true)),
        (OtherParameter, Shape::Lam(_, Some(a), _)) => match a {
            Type::Star | Type::Fun(..) if choose.chance(40) => annotated(shape, &Type::CodeStar),
            _ => annotated(shape, choose.any_type(1)),
        },
        (OtherConstant, Shape::Const(_)) if choose.chance(25) => {
            Shape::Const(choose.pick(&PRIMITIVES))
        }
        (OtherConstant, Shape::Const(_)) => literal(choose)?,
        (OtherVariable, Shape::Var(_) | Shape::Const(_)) => {
            let mut names = binders();
            names.push(name!("x"));
            Shape::Var(choose.pick(&names))
        }
        (OtherBinder, Shape::Lam(_, a, body)) => {
            let names = binders();
            Shape::Lam(*names.get(choose.below(names.len()))?, a, body)
        }
        // A missing annotation, which leaves a splice or a λ to synthesize.
        (BareSplice, Shape::Ann(inner, _)) if matches!(inner.shape(), Shape::Splice(..)) => {
            inner.shape()
        }
        (BareCode, Shape::Ann(inner, _)) => inner.shape(),
        (LevelMissing, Shape::Quote(inner) | Shape::Splice(_, inner)) => match inner.shape() {
            leaf @ (Shape::Var(_) | Shape::Const(_)) => leaf,
            _ => return None,
        },
        (LevelAdded, Shape::Var(_) | Shape::Const(_)) => crossing(other_level(shape)?),
        (ArgumentAdded, Shape::Var(_) | Shape::Quote(_) | Shape::App(..)) => {
            let argument = Node::build(arena, sort, literal(choose)?)?;
            Shape::App(label.filter(|_| !sort.is_code()), node, argument)
        }
        (CallBroken, Shape::App(label, l, m)) => {
            choose.pick(&[l.shape(), m.shape(), Shape::App(label, m, l)])
        }
        (LambdaAdded, Shape::Var(_) | Shape::Const(_) | Shape::Splice(..)) => {
            let parameter = (!sort.is_code()).then(|| choose.any_type(0));
            Shape::Lam(name!("z"), parameter, node)
        }
        (AnnotationAdded, _) if sort.is_code() => Shape::Ann(node, choose.any_object_type(1)),
        // Something to be typed, passed where its type cannot matter.
        (UnusedVariable | UnusedCast, _) if !sort.is_code() => {
            let z = name!("z");
            let build = |shape| Node::build(arena, sort, shape);
            let argument = if kind == UnusedVariable {
                let names = binders();
                let x = Shape::Var(*names.get(choose.below(names.len()))?);
                if choose.chance(40) { Shape::Quote(other_level(x)?) } else { x }
            } else {
                // A cast between two types that are nearly the same.
                let depth = choose.pick(&[0, 0, 1, 2]);
                let a = choose.any_type(depth);
                let b = choose.near(a, false);
                let rate = choose.pick(&[0, 0, 25]);
                let variable = build(Shape::Var(z))?;
                let identity = build(Shape::Lam(z, Some(choose.blur(b, rate)), variable))?;
                Shape::Lam(z, Some(a), build(Shape::App(label, identity, variable))?)
            };
            Shape::App(label, build(Shape::Lam(z, Some(&Type::Star), node))?, build(argument)?)
        }
        (CastMissing, Shape::Cast(inner, _)) => inner.shape(),
        (CoercionSwapped, Shape::Cast(inner, Seq(c, d))) => {
            Shape::Cast(inner, arena.alloc(Seq(choose.pick(&[c, d]), c)))
        }
        (CoercionSwapped, Shape::Cast(inner, Arrow(c, d))) => {
            Shape::Cast(inner, arena.alloc(Arrow(d, c)))
        }
        _ => return None,
    };
    (edited != shape).then(|| Node::build(arena, sort, edited))?
}

/// `program` with some of its meta annotations made less precise. With no bytes, all become `⋆`.
pub fn less_precise<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    let mut choose = Choices { arena, bytes };
    let percent = choose.pick(&[100, 10, 25, 50]);
    as_program(everywhere(arena, program.into(), &mut |shape| match annotation(shape) {
        Some(_) if percent == 100 => annotated(shape, &Type::Star),
        Some(a) if matches!(shape, Shape::Lam(..)) => annotated(shape, choose.blur(a, percent)),
        _ => shape,
    }))
}
