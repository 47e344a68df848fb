//! Small open terms whose typing, compilation or step uses a given rule.

use super::targets::Target;
use crate::generic::Model;
use crate::spec::grammar::{ENV, TYPE};
use metagtlc_rules::search::{Aim, Choices, Goal, Id, Machine};

/// The goals that deciding the premises of one piece may take.
const MOST_WORK: u64 = 20_000;

/// The derivations that are tried for a use of a binder.
const TRIES: usize = 16;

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
    use_a_binder(model, machine, &mut goals, choices);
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

/// Now and then, makes a premise under a binder use its variable, which random terms seldom do if
/// it is of the other level.
fn use_a_binder(
    model: &Model,
    machine: &mut Machine,
    goals: &mut Vec<Goal>,
    choices: &mut Choices,
) -> Option<()> {
    let env_of = |machine: &Machine, goal: Id| machine.walk(machine.store.padded(goal)[0]);
    let binds = |goal: &Goal| {
        !goal.negated && machine.store.tag(env_of(machine, goal.statement)) == model.tags.extend
    };
    let index = *choices.pick(&Vec::from_iter((0..goals.len()).filter(|n| binds(&goals[*n]))))?;
    choices.chance(30).then_some(())?;
    let (goal, mark) = (goals[index].statement, machine.mark());
    let lookups =
        model.language.clauses.iter().filter(|clause| clause.concludes() == model.tags.lookup);
    // The first two find the innermost binder, at each level.
    let (lookups, roots) = (Vec::from_iter(lookups.take(2)), &[machine.store.tag(goal)]);
    for _ in 0..TRIES {
        let aim =
            Aim { target: choices.pick(&lookups)?, roots, layers: choices.below(2), depth: 1 };
        if let Some((conclusion, premises)) = machine.aim(&aim, choices)
            && machine.unify(goal, conclusion)
        {
            goals.splice(index..=index, premises);
            break;
        }
        machine.undo(mark);
    }
    Some(())
}
