//! Rewrites that tempt an optimizer, for any program. The spec gives the answer, so they need not
//! keep the meaning.

use crate::choices::{Choices, QUIET_NAMES, names};
use crate::edit::{annotated, as_program, everywhere, relabelled, replace, subterms};
use crate::site::Site;
use crate::types::{PRIMITIVES, Ty};
use arbitrary::Unstructured;
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::syntax::Symbol;
use metagtlc_spec::{
    Arena, Binding, Constant, Cx, EMPTY, Integer, Label, MetaTerm, Name, Node, Paper, Shape, Sort,
    Type,
};

/// A subterm with more nodes is not written twice.
const MOST_REPEATED: usize = 30;
const SHADOWING: &[Name] = names!("x" "y" "z" "w" "v" "u" "t" "s");

/// `program` with a few rewrites. Each one leaves it well typed.
pub fn rewritten<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    let (cx, mut choose, mut root) =
        (Cx::new(arena, &Paper), Choices { arena, bytes }, Node::from(program));
    for _ in 0..1 + choose.below(4) {
        let is_leaf = choose.chance(25);
        let wanted = |shape: Shape| matches!(shape, Shape::Var(_) | Shape::Const(_)) == is_leaf;
        let site =
            Site::choose(&cx, &mut choose, root, wanted).filter(|site| !site.node.sort().is_code());
        let new = site
            .and_then(|site| Some(replace(arena, root, site.place, rewrite(&mut choose, &site)?)));
        root = new.filter(|new| meta_type(&cx, EMPTY, as_program(*new)).holds()).unwrap_or(root);
    }
    if choose.chance(25) {
        root = shadowing(
            arena,
            root.rename_binders(arena, &mut |depth| Name::new(arena, &format!("x{depth}"))),
        );
    }
    relabelled(arena, as_program(root))
}

fn meta<'a>(arena: &'a Arena, shape: Shape<'a>) -> Option<Node<'a>> {
    Node::build(arena, Sort::Meta, shape)
}

fn call<'a>(arena: &'a Arena, function: Node<'a>, argument: Node<'a>) -> Option<Node<'a>> {
    meta(arena, Shape::App(Some(Label(1)), function, argument))
}

fn bind<'a>(
    arena: &'a Arena,
    x: Name<'a>,
    ty: Ty<'a>,
    bound: Node<'a>,
    body: Node<'a>,
) -> Option<Node<'a>> {
    call(arena, meta(arena, Shape::Lam(x, Some(ty), body))?, bound)
}

pub(crate) fn rewrite<'a>(choose: &mut Choices<'a, '_, '_>, site: &Site<'a>) -> Option<Node<'a>> {
    let (arena, node, ty) = (choose.arena, site.node, site.ty);
    let new = QUIET_NAMES[18].unlike(arena, &[node]);
    let (own, unit) = (meta(arena, Shape::Var(new))?, meta(arena, Shape::Const(&Constant::Unit))?);
    let is_used = |(x, _): &&(Name<'a>, _)| node.has_free(*x);
    let used =
        Vec::from_iter(site.scope.iter().rev().filter(is_used).filter_map(|&(x, binding)| {
            match binding {
                Binding::MType(a) => Some((x, a)),
                Binding::OType(_) => None,
            }
        }));
    let used = used.get(choose.below(used.len())).copied();
    let is_small = node.size() <= MOST_REPEATED;
    match (choose.weighted(&[3, 5, 9, 2, 3, 5, 2]), used) {
        // An alias of a variable, perhaps where another variable has taken its name.
        (1, Some((x, a))) => {
            let mut body = node.rename(arena, x, new);
            if choose.chance(60) {
                let (other, inner) =
                    if a == Type::INT { (number(choose)?, a) } else { (unit, &Type::Star) };
                if a == ty && a == Type::INT {
                    body = both(arena, ty, body, meta(arena, Shape::Var(x))?)?;
                }
                if choose.chance(50) {
                    body = bind(
                        arena,
                        QUIET_NAMES[17].unlike(arena, &[body]),
                        Type::UNIT,
                        unit,
                        body,
                    )?;
                }
                body = bind(arena, x, inner, other, body)?;
            }
            bind(
                arena,
                new,
                if choose.chance(70) { a } else { &Type::Star },
                meta(arena, Shape::Var(x))?,
                body,
            )
        }
        // The term beside itself, with one detail changed.
        (2, _) if is_small => {
            let [first, second] = [node, varied(choose, node, site)];
            let [first, second] = choose.pick(&[[first, second], [second, first]]);
            both(arena, ty, first, second)
        }
        // Delayed under a function.
        (3, _) => bind(
            arena,
            new,
            arena.alloc(Type::Fun(Type::UNIT, ty)),
            meta(arena, Shape::Lam(new, Some(Type::UNIT), node))?,
            call(arena, own, unit)?,
        ),
        // Beside a function that would blame, and is never called.
        (4, Some((x, _))) => {
            let (blurred, wrong) =
                (meta(arena, Shape::Var(new))?, choose.pick(&[Type::UNIT, Type::BOOL, Type::INT]));
            let mut failing = bind(arena, new, wrong, blurred, own)?;
            if choose.chance(30) {
                let splice =
                    Node::build(arena, Sort::Code, Shape::Splice(Some(Label(1)), blurred))?;
                failing = meta(
                    arena,
                    Shape::Quote(Node::build(arena, Sort::Code, Shape::Ann(splice, wrong))?),
                )?;
            } else if choose.chance(30) {
                failing = call(arena, blurred, unit)?;
            }
            let never = meta(arena, Shape::Lam(x, Some(Type::UNIT), failing))?;
            let kept = bind(arena, new, &Type::Star, never, both(arena, &Type::Star, own, node)?)?;
            bind(arena, new, &Type::Star, meta(arena, Shape::Var(x))?, kept)
        }
        // Run twice, with another value for one of its variables.
        (5, Some((x, a))) if is_small => {
            let first = meta(arena, Shape::Var(x))?;
            let second = if a == Type::INT { number(choose)? } else { varied(choose, first, site) };
            match choose.chance(70) {
                true => {
                    let calls =
                        both(arena, ty, call(arena, own, first)?, call(arena, own, second)?)?;
                    bind(
                        arena,
                        new,
                        arena.alloc(Type::Fun(a, ty)),
                        meta(arena, Shape::Lam(x, Some(a), node))?,
                        calls,
                    )
                }
                false => both(
                    arena,
                    ty,
                    bind(arena, x, a, first, node)?,
                    bind(arena, x, a, second, node)?,
                ),
            }
        }
        // Bound, and then used once under a function.
        (6, _) => bind(
            arena,
            new,
            ty,
            node,
            call(arena, meta(arena, Shape::Lam(QUIET_NAMES[17], Some(Type::UNIT), own))?, unit)?,
        ),
        // Opaque: `(λ_. λw. w) () M`, or by way of `⋆`.
        _ if choose.chance(50) => {
            let identity = meta(arena, Shape::Lam(new, Some(ty), own))?;
            call(arena, bind(arena, new, Type::UNIT, unit, identity)?, node)
        }
        _ => bind(arena, new, ty, bind(arena, new, &Type::Star, node, own)?, own),
    }
}

fn number<'a>(choose: &mut Choices<'a, '_, '_>) -> Option<Node<'a>> {
    let n = Integer::small(choose.pick(&[13, 4, -6]));
    meta(choose.arena, Shape::Const(choose.arena.alloc(Constant::Int(n))))
}

/// A term that runs two others. If they are numbers or code for numbers, it shows both.
fn both<'a>(arena: &'a Arena, ty: Ty<'a>, first: Node<'a>, second: Node<'a>) -> Option<Node<'a>> {
    let minus = Shape::Const(&PRIMITIVES[1]);
    if ty == Type::INT {
        return call(arena, call(arena, meta(arena, minus)?, first)?, second);
    } else if *ty != Type::Code(Type::INT) {
        return bind(arena, QUIET_NAMES[16].unlike(arena, &[second]), &Type::Star, first, second);
    }
    let code = |shape| Node::build(arena, Sort::Code, shape);
    let applied = |function, part| {
        code(Shape::App(None, function, code(Shape::Splice(Some(Label(1)), part))?))
    };
    meta(arena, Shape::Quote(applied(applied(code(minus)?, first)?, second)?))
}

/// The term with one constant, variable, annotation or pair of operands changed.
fn varied<'a>(choose: &mut Choices<'a, '_, '_>, term: Node<'a>, site: &Site<'a>) -> Node<'a> {
    let (arena, nodes) = (choose.arena, subterms(term));
    let place = if choose.chance(30) { 0 } else { choose.below(nodes.len()) };
    let shape = match nodes[place].shape() {
        Shape::Const(Constant::Int(n)) => {
            let n = if choose.chance(30) { -n.to_big() } else { n.to_big() + 1 };
            Shape::Const(arena.alloc(Constant::Int(Integer::new(arena, &n))))
        }
        Shape::Const(k) if k.ty() == PRIMITIVES[0].ty() => {
            Shape::Const(&PRIMITIVES[choose.below(3)])
        }
        Shape::Var(x) => {
            let binding = site.scope.iter().rfind(|(y, _)| x == *y).map(|entry| entry.1);
            let alike = Vec::from_iter(
                site.scope.iter().filter(|(y, own)| x != *y && Some(*own) == binding),
            );
            Shape::Var(alike.get(choose.below(alike.len())).map_or(x, |entry| entry.0))
        }
        Shape::App(label, partial, right)
            if let Shape::App(_, operator, left) = partial.shape() =>
        {
            Shape::App(label, partial.with_shape(arena, Shape::App(label, operator, right)), left)
        }
        shape @ Shape::Lam(_, Some(a), _) => annotated(shape, choose.near(a, false)),
        shape => shape,
    };
    replace(arena, term, place, nodes[place].with_shape(arena, shape))
}

/// Each binder takes the first name that captures nothing. Nested binders must differ before.
fn shadowing<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
    let shape = match node.shape() {
        Shape::Lam(x, a, body) if let Some(&y) = SHADOWING.iter().find(|y| !body.has_free(**y)) => {
            Shape::Lam(y, a, body.rename(arena, x, y))
        }
        shape => shape,
    };
    node.with_shape(arena, shape.map(|child| shadowing(arena, child)))
}

/// The program with awkward names, and often with one variable that nothing binds but the host language.
pub fn awkwardly_named<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    let mut choose = Choices { arena, bytes };
    let groups = &crate::stretch::AWKWARD
        [..if choose.chance(60) { RESERVED_GROUPS } else { crate::stretch::AWKWARD.len() }];
    let all = groups.concat();
    let mut unused = all.iter().cycle().skip(choose.below(all.len())).take(all.len());
    let (mut old, mut new) = (Vec::new(), Vec::new());
    let mut name = |x: Name<'a>| {
        let index = old.iter().position(|known| *known == x).unwrap_or_else(|| {
            let free =
                unused.by_ref().map(|text| Name::new(arena, text)).find(|y| !new.contains(y));
            old.push(x);
            new.push(free.unwrap_or(x));
            old.len() - 1
        });
        new[index]
    };
    let mut root = Node::from(program);
    if choose.chance(60) {
        let (sort, unbound) =
            (choose.pick(&[Sort::Meta, Sort::Meta, Sort::Code]), Name::new(arena, "unbound"));
        let variable = Node::build(arena, sort, Shape::Var(unbound));
        let variable = variable
            .and_then(|x| if sort.is_code() { meta(arena, Shape::Quote(x)) } else { Some(x) });
        name(unbound);
        root = variable.and_then(|x| both(arena, &Type::Star, x, root)).unwrap_or(root);
    }
    as_program(everywhere(arena, root, &mut |shape| match shape {
        Shape::Var(x) => Shape::Var(name(x)),
        Shape::Lam(x, a, body) => Shape::Lam(name(x), a, body),
        _ => shape,
    }))
}

/// The first groups of awkward names hold those that a host language defines.
const RESERVED_GROUPS: usize = 12;
