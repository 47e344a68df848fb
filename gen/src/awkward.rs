//! Names that mean something to a host language, or that it stores wrongly.

use crate::choices::Choices;
use crate::edit::{as_program, everywhere};
use crate::stretch::AWKWARD;
use arbitrary::Unstructured;
use metagtlc_spec::{Arena, MetaTerm, Name, Node, Shape, Sort};

/// The first groups of awkward names hold the members of every object, and then other names that a
/// host language defines.
const MEMBER_GROUPS: usize = 2;
const RESERVED_GROUPS: usize = 12;

/// The program with awkward names, and often with one variable that nothing binds but the host language.
pub fn awkwardly_named<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    let mut choose = Choices { arena, bytes };
    let groups =
        choose.pick(&[MEMBER_GROUPS, MEMBER_GROUPS, RESERVED_GROUPS, AWKWARD.len(), AWKWARD.len()]);
    let all = AWKWARD[..groups].concat();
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
        let x = choose.build(sort, Shape::Var(unbound));
        name(unbound);
        root = choose.then(if sort.is_code() { choose.quote(x) } else { x }, root);
    }
    as_program(everywhere(arena, root, &mut |shape| match shape {
        Shape::Var(x) => Shape::Var(name(x)),
        Shape::Lam(x, a, body) => Shape::Lam(name(x), a, body),
        _ => shape,
    }))
}
