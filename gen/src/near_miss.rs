//! Programs that are one small edit away from another.

use crate::choices::Choices;
use crate::edit::{annotated, annotation, as_program, binders_at, everywhere, replace, subterms};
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
    let (arena, nodes) = (choose.arena, subterms(root));
    let label = nodes.iter().fold(0, |last, node| match node.shape() {
        Shape::App(Some(label), ..) | Shape::Splice(Some(label), _) => last.max(label.0),
        _ => last,
    });
    let label = root.sort().is_source().then_some(Label(label.saturating_add(1)));
    let weights = &WEIGHTS[..if label.is_some() { 16 } else { 18 }];
    // The kind of edit is drawn first, so that edits of rare forms are not rare.
    for _ in 0..8 {
        let (kind, start) = (choose.weighted(weights), choose.below(nodes.len()));
        for place in (start..nodes.len()).chain(0..start) {
            let binders = || binders_at(root, place);
            if let Some(new) = edit(&mut choose, kind, nodes[place], label, binders) {
                return replace(arena, root, place, new);
            }
        }
    }
    root
}

/// By kind of edit. The last two are for MetaCC.
const WEIGHTS: [usize; 18] = [6, 4, 3, 3, 3, 2, 2, 2, 3, 2, 2, 1, 2, 2, 3, 6, 6, 6];

fn edit<'a>(
    choose: &mut Choices<'a, '_, '_>,
    kind: usize,
    node: Node<'a>,
    label: Option<Label>,
    binders: impl Fn() -> Vec<Name<'a>>,
) -> Option<Node<'a>> {
    let (arena, sort, shape) = (choose.arena, node.sort(), node.shape());
    let other_level = |shape| Node::build(arena, sort.other_level(), shape);
    let crossing =
        |inner| if sort.is_code() { Shape::Splice(label, inner) } else { Shape::Quote(inner) };
    let literal = |choose: &mut Choices<'a, '_, '_>| {
        let base = choose.pick(&BASES);
        choose.literal(base).map(Shape::Const)
    };
    let edited = match (kind, shape) {
        // A slightly different annotation, or an unrelated one.
        (0, Shape::Lam(_, Some(a), _)) => annotated(shape, choose.near(a, false)),
        (1, Shape::Ann(_, t)) => annotated(shape, choose.near(t, true)),
        (2, Shape::Lam(_, Some(a), _)) => match a {
            Type::Star | Type::Fun(..) if choose.chance(40) => annotated(shape, &Type::CodeStar),
            _ => annotated(shape, choose.any_type(1)),
        },
        // Another constant, or another variable: perhaps of the wrong level, hidden or unbound.
        (3, Shape::Const(_)) if choose.chance(25) => Shape::Const(&PRIMITIVES[choose.below(6)]),
        (3, Shape::Const(_)) => literal(choose)?,
        (4, Shape::Var(_) | Shape::Const(_)) => {
            let mut names = binders();
            names.push(crate::choices::NAME_FAMILIES[0][0]);
            Shape::Var(choose.pick(&names))
        }
        (5, Shape::Lam(_, a, body)) => {
            let names = binders();
            Shape::Lam(*names.get(choose.below(names.len()))?, a, body)
        }
        // A missing annotation, which leaves a splice or a λ to synthesize.
        (6, Shape::Ann(inner, _)) if matches!(inner.shape(), Shape::Splice(..)) => inner.shape(),
        (7, Shape::Ann(inner, _)) => inner.shape(),
        // A missing or a needless quote or splice.
        (8, Shape::Quote(inner) | Shape::Splice(_, inner)) => match inner.shape() {
            leaf @ (Shape::Var(_) | Shape::Const(_)) => leaf,
            _ => return None,
        },
        (9, Shape::Var(_) | Shape::Const(_)) => crossing(other_level(shape)?),
        // An argument too many, too few, or in the function's place.
        (10, Shape::Var(_) | Shape::Quote(_) | Shape::App(..)) => {
            let argument = Node::build(arena, sort, literal(choose)?)?;
            Shape::App(label.filter(|_| !sort.is_code()), node, argument)
        }
        (11, Shape::App(label, l, m)) => {
            choose.pick(&[l.shape(), m.shape(), Shape::App(label, m, l)])
        }
        // A λ, or an annotation, where it does not belong.
        (12, Shape::Var(_) | Shape::Const(_) | Shape::Splice(..)) => {
            let parameter = (!sort.is_code()).then(|| choose.any_type(0));
            Shape::Lam(crate::choices::QUIET_NAMES[19], parameter, node)
        }
        (13, _) if sort.is_code() => Shape::Ann(node, choose.any_object_type(1)),
        // Something to be typed, passed where its type cannot matter.
        (14 | 15, _) if !sort.is_code() => {
            let (z, build) =
                (crate::choices::QUIET_NAMES[19], |shape| Node::build(arena, sort, shape));
            let argument = if kind == 14 {
                // A variable, at either level.
                let names = binders();
                let x = Shape::Var(*names.get(choose.below(names.len()))?);
                if choose.chance(40) { Shape::Quote(other_level(x)?) } else { x }
            } else {
                // A cast between two types that are nearly the same.
                let depth = choose.pick(&[0, 0, 1, 2]);
                let (a, variable) = (choose.any_type(depth), build(Shape::Var(z))?);
                let (b, rate) = (choose.near(a, false), choose.pick(&[0, 0, 25]));
                let identity = build(Shape::Lam(z, Some(choose.blur(b, rate)), variable))?;
                Shape::Lam(z, Some(a), build(Shape::App(label, identity, variable))?)
            };
            Shape::App(label, build(Shape::Lam(z, Some(&Type::Star), node))?, build(argument)?)
        }
        // A cast left out, or a coercion with its halves swapped.
        (16, Shape::Cast(inner, _)) => inner.shape(),
        (17, Shape::Cast(inner, Seq(c, d))) => {
            Shape::Cast(inner, arena.alloc(Seq(choose.pick(&[c, d]), c)))
        }
        (17, Shape::Cast(inner, Arrow(c, d))) => Shape::Cast(inner, arena.alloc(Arrow(d, c))),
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
