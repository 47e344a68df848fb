//! A well-typed program that is near another, for a fuzzer to keep if it covers more.

use crate::choices::{Choices, EDGES, name};
use crate::edit::{annotated, annotation, as_program, relabelled, replace};
use crate::programs::replacement;
use crate::site::Site;
use crate::types::{BASES, LESS, MINUS, PLUS, TIMES, Ty};
use crate::{Settings, Unstructured, near_miss, program_around};
use metagtlc_spec::Binding::MType;
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::{Arena, Constant, Cx, EMPTY, Integer, MetaTerm, Node, Paper, Shape, Type};
use num_bigint::BigInt;

/// A program grows no further than this, so that a fuzzer stays fast.
const MOST_NODES: usize = 160;
/// The changes that are tried before a program is left as it is.
const MOST_TRIES: usize = 12;
/// The parts of a donor that are tried in one place.
const MOST_PARTS: usize = 24;
/// The weight of cutting a program down is a quarter of its size, and at most this.
const MOST_CUTS: usize = 15;
/// The size of the new program that is put around a part.
const SURROUNDING_SIZE: usize = 12;

#[derive(Clone, Copy)]
enum Change {
    Regenerate,
    Retype,
    MoveConstant,
    Stretch,
    KeepAlone,
    Surround,
    NearMiss,
    Transplant,
    Shrink,
    Rewrite,
}

/// `program` with one change, or itself if a few tries give nothing well typed. With a `donor`,
/// the change is to put a part of that in.
pub fn mutate<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
    donor: Option<&'a MetaTerm<'a>>,
) -> &'a MetaTerm<'a> {
    let cx = Cx::new(arena, &Paper);
    let root = Node::from(program);
    let mut choose = Choices { arena, bytes };
    let most = MOST_NODES.max(root.size());
    for _ in 0..MOST_TRIES {
        let Some(new) = changed(&cx, &mut choose, root, donor) else { continue };
        if new != root && new.size() <= most && meta_type(&cx, EMPTY, as_program(new)).holds() {
            return as_program(relabelled(arena, new));
        }
    }
    program
}

fn changed<'a>(
    cx: &Cx<'a, Paper>,
    choose: &mut Choices<'a, '_, '_>,
    root: Node<'a>,
    donor: Option<&'a MetaTerm<'a>>,
) -> Option<Node<'a>> {
    let arena = cx.arena();
    use Change::*;
    let cuts = MOST_CUTS.min(root.size() / 4);
    #[rustfmt::skip]
    let changes = [
        (Regenerate, 10), (Retype, 16), (MoveConstant, 10), (Stretch, 1), (KeepAlone, cuts),
        (Surround, 1), (NearMiss, 1), (Transplant, 1), (Shrink, cuts), (Rewrite, 2),
    ];
    let kind = if donor.is_some() { Transplant } else { choose.one_of(changes) };
    let site = Site::choose(cx, choose, root, |_, node| match kind {
        Retype => annotation(node.shape()).is_some(),
        MoveConstant => matches!(node.shape(), Shape::Const(_)),
        _ => true,
    })?;
    let node = site.node;
    let is_code = node.sort().is_code();
    let new = match (kind, node.shape()) {
        (Regenerate, _) if site.ty == Type::INT && choose.chance(50) => operand(choose, node)?,
        (Regenerate, _) => replacement(choose, &site.fragment(), site.ty, is_code),
        (Retype, shape) => {
            node.with_shape(arena, annotated(shape, retyped(choose, annotation(shape)?, is_code)))
        }
        (MoveConstant, Shape::Const(k)) => node.with_shape(arena, Shape::Const(moved(choose, k)?)),
        (Rewrite, _) if !is_code => crate::rewrite::rewrite(cx, choose, &site, true),
        (Stretch, _) => stretched(choose, &site),
        (KeepAlone, _) => return Some(alone(choose, &site)),
        (Surround, _) if !is_code => {
            let small = Settings::default().with_size(SURROUNDING_SIZE);
            return Some(
                program_around(arena, choose.bytes, &small, &site.fragment(), site.ty).into(),
            );
        }
        (NearMiss, _) => return Some(near_miss(arena, choose.bytes, as_program(root)).into()),
        (Shrink, _) => {
            return crate::shrink::edits(arena, root, Some(site.place)).nth(choose.below(4));
        }
        _ => {
            let parts = crate::edit::subterms(donor.map_or(root, Node::from));
            let fits = |part: &&Node<'a>| {
                part.sort() == node.sort() && site.synthesized(cx, **part) == Some(site.ty)
            };
            *parts.iter().cycle().skip(choose.below(parts.len())).take(MOST_PARTS).find(fits)?
        }
    };
    Some(replace(arena, root, site.place, new))
}

/// The subterm as a program, under a binder for each meta variable that it uses.
fn alone<'a>(choose: &Choices<'a, '_, '_>, site: &Site<'a>) -> Node<'a> {
    let mut term = site.node;
    if term.sort().is_code() {
        term = choose.quote(choose.annotate(term, site.ty));
    }
    site.scope.iter().rfold(term, |body, &(x, binding)| match binding {
        MType(a) if body.has_free(x) => choose.lam(x, a, body),
        _ => body,
    })
}

/// The type with one part blurred, sharpened or replaced.
fn retyped<'a>(choose: &mut Choices<'a, '_, '_>, ty: Ty<'a>, object: bool) -> Ty<'a> {
    // Each part is as likely as any other, however deep it lies.
    let part = choose.below(parts(ty));
    let deeper = part > 0;
    match *ty {
        Type::Fun(a, b) if deeper && part <= parts(a) => {
            let a = retyped(choose, a, object);
            choose.fun(a, b)
        }
        Type::Fun(a, b) if deeper => {
            let b = retyped(choose, b, object);
            choose.fun(a, b)
        }
        Type::Code(t) if deeper => choose.arena.alloc(Type::Code(retyped(choose, t, true))),
        _ if object => choose.any_object_type(1),
        _ if choose.chance(10) => choose.blur(ty, 50),
        _ if choose.chance(25) => choose.pick(&BASES),
        _ => choose.any_type(1),
    }
}

fn parts(ty: Ty) -> usize {
    match ty {
        Type::Fun(a, b) => 1 + parts(a) + parts(b),
        Type::Code(t) => 1 + parts(t),
        _ => 1,
    }
}

/// An integer as one operand of arithmetic.
fn operand<'a>(choose: &mut Choices<'a, '_, '_>, node: Node<'a>) -> Option<Node<'a>> {
    let operator = Shape::Const(choose.operator());
    let literal = Shape::Const(choose.literal(Type::INT)?);
    let [operator, literal] = [operator, literal].map(|shape| choose.build(node.sort(), shape));
    let [left, right] = if choose.chance(50) { [node, literal] } else { [literal, node] };
    Some(choose.call(choose.call(operator, left), right))
}

/// The constant at an edge, with some bits flipped, or another of its type.
fn moved<'a>(choose: &mut Choices<'a, '_, '_>, k: &'a Constant<'a>) -> Option<&'a Constant<'a>> {
    let (Constant::Int(n) | Constant::Nat(n)) = k else {
        return choose.literal(k.ty()).or_else(|| Some(choose.pick(&[PLUS, MINUS, TIMES, LESS])));
    };
    let value = match choose.below(6) {
        0 => (BigInt::from(choose.pick(&[1, -1])) << choose.pick(EDGES)) + choose.pick(&[0, -1, 1]),
        1 => n.to_big() + choose.pick(&[1, -1]),
        _ => {
            let flips = 0..choose.pick(&[1, 4, 8, 16]);
            n.to_big() ^ BigInt::from(flips.fold(0_u64, |mask, _| mask | 1 << choose.below(63)))
        }
    };
    Some(choose.arena.alloc(match k {
        Constant::Int(_) => Constant::Int(Integer::new(choose.arena, &value)),
        _ => Constant::Nat(Integer::new(choose.arena, &value.magnitude().clone().into())),
    }))
}

/// The subterm under a pile of casts, or of annotations if it is code.
fn stretched<'a>(choose: &mut Choices<'a, '_, '_>, site: &Site<'a>) -> Node<'a> {
    let layers = choose.pick(&[1, 2, 2, 4, 8, 16, 32]);
    let x = name!("a");
    (0..layers).rfold(site.node, |inner, layer| {
        if inner.sort().is_code() {
            return choose.annotate(inner, site.ty);
        }
        choose.bind(x, if layer % 2 == 0 { site.ty } else { &Type::Star }, inner, choose.var(x))
    })
}
