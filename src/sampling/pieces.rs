//! Small open terms whose typing, compilation or step uses a given rule.

use super::targets::Target;
use crate::generic::Model;
use crate::spec::grammar::{ENV, TYPE};
use metagtlc_rules::search::{Aim, Choices, Id, Machine};

/// The goals that deciding the premises of one piece may take.
const MOST_WORK: u64 = 20_000;

/// A term in its context.
pub(crate) struct Piece {
    pub(crate) env: Id,
    pub(crate) term: Id,
    pub(crate) is_source: bool,
}

/// A piece that has the type that a lemma assumes, if the search finds one. The shares are those
/// of source terms and of MetaCC terms that are closed.
pub(crate) fn piece(
    model: &Model,
    machine: &mut Machine,
    target: &Target,
    closed_percent: [usize; 2],
    choices: &mut Choices,
) -> Option<Piece> {
    let (tags, near) = (&model.tags, choices.pick(&target.near).filter(|_| choices.chance(35)));
    let roots = &[tags.meta_type, tags.compile, tags.cc_type, tags.step, tags.is_value];
    let (layers, depth) =
        (*choices.pick(&[0, 0, 0, 1, 1, 2, 3])?, *choices.pick(&[0, 1, 1, 2, 2, 3])?);
    machine.resume(MOST_WORK);
    let (root, mut goals) = machine
        .aim(&Aim { target: near.unwrap_or(&target.exact), roots, layers, depth }, choices)?;
    let (judgment, [first, second, ..]) = (machine.store.tag(root), machine.store.padded(root));
    let is_source = [tags.meta_type, tags.compile].contains(&judgment);
    let (env, term) = if [tags.step, tags.is_value].contains(&judgment) {
        (machine.variable(ENV), first)
    } else {
        (first, second)
    };
    if ![tags.meta_type, tags.cc_type].contains(&judgment) {
        let ty = machine.variable(TYPE);
        goals.push(machine.goal(
            if is_source { tags.meta_type } else { tags.cc_type },
            &[env, term, ty],
            depth,
        ));
    }
    let (mark, empty) = (machine.mark(), machine.store.make(tags.empty, &[]));
    if choices.chance(closed_percent[usize::from(!is_source)]) && !machine.unify(env, empty) {
        machine.undo(mark);
    }
    machine.solve(goals, choices).then_some(())?;
    // What is left of the context is mostly empty.
    if let Some(rest) = machine.find_variable(env, &|_| true).filter(|_| choices.chance(80)) {
        let is_context = std::iter::successors(Some(machine.walk(env)), |env| {
            machine.store.parts(*env).first().map(|outer| machine.walk(*outer))
        });
        if is_context.last() == Some(rest) {
            machine.unify(rest, empty);
        }
    }
    Some(Piece { term: machine.fill(term, choices)?, env: machine.fill(env, choices)?, is_source })
}
