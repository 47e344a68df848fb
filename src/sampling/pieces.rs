//! Small open terms whose typing, compilation or step uses a given rule.

use super::staging::collide;
use super::targets::Target;
use crate::semantics::generic::Model;
use crate::spec::grammar::{CC_TERM, ENV, META, TYPE};
use metagtlc_rules::search::{Aim, Effort, Goal, Id, Search};
use metagtlc_rules::{Choices, Sort};

/// The goals that deciding the premises of one piece may take.
const MOST_WORK: u64 = 60_000;

/// The derivations that are tried for a use of a binder.
const TRIES: usize = 32;
/// The rules that are put around the target, and the depth of what is left to solve.
const LAYERS: [usize; 7] = [0, 0, 0, 1, 1, 2, 3];
const DEPTHS: [i32; 6] = [0, 1, 1, 2, 2, 3];

/// A term in its context.
pub(super) struct Piece {
    pub(super) env: Id,
    pub(super) term: Id,
    pub(super) sort: Sort,
}

/// How many of the pieces of each language should have no free variable.
#[derive(Clone, Copy)]
pub(super) struct Closed {
    pub(super) source_percent: usize,
    pub(super) compiled_percent: usize,
}

/// A piece that has the type that a lemma assumes, if the search finds one.
pub(super) fn piece(
    model: &Model,
    search: &mut Search,
    target: &Target,
    closed: Closed,
    choices: &mut Choices,
) -> Option<Piece> {
    let tags = &model.tags;
    let near = choices.pick(&target.near).filter(|_| choices.chance(35));
    let roots = &[tags.meta_type, tags.compile, tags.cc_type, tags.step, tags.is_value];
    let layers = *choices.pick(&LAYERS)?;
    let depth = *choices.pick(&DEPTHS)?;
    search.resume_for(MOST_WORK);
    let (root, mut goals) = search
        .aim(&Aim { target: near.unwrap_or(&target.exact), roots, layers, depth }, choices)?;
    let judgment = search.store.tag(root);
    let [first, second, ..] = search.store.padded(root);
    let is_source = [tags.meta_type, tags.compile].contains(&judgment);
    let (env, term) = if [tags.step, tags.is_value].contains(&judgment) {
        (search.variable(ENV), first)
    } else {
        (first, second)
    };
    only_typed(model, search, &mut goals);
    if !is_source && judgment != tags.cc_type {
        let parts = [env, term, search.variable(TYPE)];
        let typing = model.in_state(tags.cc_type, &parts, model.empty_state);
        goals.push(search.goal(tags.cc_type, &typing, depth));
    }
    // A piece is run from the start.
    if let Some(part) = model.state_part(judgment) {
        search.unify(search.store.padded(root)[part], model.empty_state).then_some(())?;
    }
    let is_open = judgment == tags.step && collide(model, search, term, &goals, choices);
    use_a_binder(model, search, &mut goals, choices);
    let mark = search.mark();
    let empty = search.store.make(tags.empty, &[]);
    let percent = if is_source { closed.source_percent } else { closed.compiled_percent };
    if choices.chance(percent) && !is_open && !search.unify(env, empty) {
        search.undo(mark);
    }
    search.solve(goals, Effort::BRIEF, choices).then_some(())?;
    // What is left of the context is mostly empty.
    if let Some(rest) = search.first_variable(env).filter(|_| choices.chance(80)) {
        let is_context = std::iter::successors(Some(search.walk(env)), |env| {
            search.store.parts(*env).first().map(|outer| search.walk(*outer))
        });
        if is_context.last() == Some(rest) {
            search.unify(rest, empty);
        }
    }
    let sort = if is_source { META } else { CC_TERM };
    Some(Piece { term: search.fill(term, choices)?, env: search.fill(env, choices)?, sort })
}

/// Asks only for the type of each metaterm that some goals would compile. The laws compile the whole.
pub(super) fn only_typed(model: &Model, search: &mut Search, goals: &mut [Goal]) {
    for goal in goals.iter_mut().filter(|goal| !goal.negated) {
        if search.store.tag(goal.statement) == model.tags.compile {
            let parts = &search.store.padded(goal.statement)[..3];
            let typing = model.in_state(model.tags.meta_type, parts, model.empty_state);
            *goal = search.goal(model.tags.meta_type, &typing, goal.depth);
        }
    }
}

/// Often makes a premise under a binder use its variable, which random terms seldom do if
/// it is of the other level.
pub(super) fn use_a_binder(
    model: &Model,
    search: &mut Search,
    goals: &mut Vec<Goal>,
    choices: &mut Choices,
) -> Option<()> {
    let env_of = |search: &Search, goal: Id| search.walk(search.store.padded(goal)[0]);
    let binds = |goal: &Goal| {
        !goal.negated && search.store.tag(env_of(search, goal.statement)) == model.tags.extend
    };
    // Those of the rule that is aimed at come first.
    let all = Vec::from_iter((0..goals.len()).filter(|n| binds(&goals[*n])));
    let index = *all.get(choices.below(all.len()).min(choices.below(all.len())))?;
    choices.chance(70).then_some(())?;
    let goal = goals[index].statement;
    let mark = search.mark();
    let lookups =
        model.language.clauses.iter().filter(|clause| clause.concludes() == model.tags.lookup);
    // The first two find the innermost binder, at each level.
    let lookups = Vec::from_iter(lookups.take(2));
    let roots = &[search.store.tag(goal)];
    for _ in 0..TRIES {
        let aim =
            Aim { target: choices.pick(&lookups)?, roots, layers: choices.below(3) / 2, depth: 1 };
        if let Some((conclusion, premises)) = search.aim(&aim, choices)
            // Otherwise the derivation has bound the variable itself.
            && search.store.tag(env_of(search, conclusion)) == model.tags.extend
            && search.unify(goal, conclusion)
        {
            goals.splice(index..=index, premises);
            break;
        }
        search.undo(mark);
    }
    Some(())
}
