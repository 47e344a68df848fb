//! Names that mean something to a host language, or that it stores wrongly.

use crate::choices::{Choices, name};
use crate::edit::{as_program, renamed};
use crate::stretch::AWKWARD;
use arbitrary::Unstructured;
use metagtlc_spec::{Arena, MetaTerm, Name, Shape, Sort};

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
    let mut names = Vec::new();
    for text in all.iter().cycle().skip(choose.below(all.len())).take(all.len()) {
        let x = Name::new(arena, text);
        if !names.contains(&x) {
            names.push(x);
        }
    }
    if !choose.chance(60) {
        return as_program(renamed(arena, program.into(), Vec::new(), &names));
    }
    let unbound = name!("unbound");
    let sort = choose.pick(&[Sort::Meta, Sort::Meta, Sort::Code]);
    let x = choose.build(sort, Shape::Var(unbound));
    let root = choose.then(if sort.is_code() { choose.quote(x) } else { x }, program.into());
    as_program(renamed(arena, root, vec![unbound], &names))
}
