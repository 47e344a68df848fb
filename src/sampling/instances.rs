//! Instances of a file's own lemmas: values for which the hypotheses hold, found at random.

use super::aimed::Aimer;
use super::contexts::{Builder, Reached};
use crate::generator::Settings;
use crate::notation::Subject;
use crate::semantics::generic::{CompiledLemma, from_list};
use crate::spec::grammar::META;
use metagtlc_rules::form::Literals;
use metagtlc_rules::search::{Aim, Effort, Goal, Id, Search, Tag};
use metagtlc_rules::{Choices, Role, Term};

/// The solutions that are sought for one sample, and the work that each may take.
const TRIES: usize = 3;
const MOST_WORK: u64 = 300_000;
const LAST_EFFORT: Effort = Effort { steps: 2000, follows_outputs: true };
const DEPTHS: [i32; 6] = [1, 2, 2, 3, 3, 4];
/// A fact is about a run after one step less than a power of two, up to this power.
const LONGEST_RUN: usize = 7;

/// What the first try for an instance starts from.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Hypotheses,
    /// Something that the conclusion denies.
    Contrary,
    /// A changed rule that the conclusion may use.
    Case,
    /// Random values, since derivations are shallow.
    DrawnFirst,
}

const WAYS: [(u32, Way); 4] =
    [(4, Way::Hypotheses), (2, Way::Contrary), (3, Way::Case), (1, Way::DrawnFirst)];

/// Makes the sample's program.
pub(super) type Program<'p> = &'p dyn Fn(&mut Search) -> Id;

/// How often an instance is grown, by turns, at the usual size. Half stay small.
const GROWTHS: [u64; 8] = [0, 2, 0, 4, 0, 8, 0, 16];
/// A run starts small: it grows an instance once more for each so many samples.
const CLIMB: u64 = 16;
/// The nodes of a part that may be grown.
const SMALL: usize = 4;

/// How often the instances of a sample are grown.
pub(super) fn growths(number: u64, size: usize) -> u64 {
    let usual = GROWTHS[(number % GROWTHS.len() as u64) as usize];
    (usual * size as u64 / Settings::default().size as u64).min(number / CLIMB)
}

impl Aimer {
    /// `bytes` gives the choices of each round: 0 finds an instance, and the others grow it.
    pub(super) fn instance<'a>(
        &self,
        search: &mut Search,
        lemma: &str,
        program: Program,
        growths: u64,
        bytes: impl Fn(u64) -> Vec<u8>,
    ) -> Option<Subject<'a>> {
        let lemma = self.model.lemma(lemma)?;
        if lemma.given.is_empty() {
            return Some(Subject::Instance { lemma: lemma.name, values: [].into() });
        }
        let is_run = |judgment| Some(judgment) == self.model.reached;
        let first = bytes(0);
        let choices = &mut Choices(&first);
        let mut values = (0..=TRIES).find_map(|tried| {
            // A hypothesis that random inputs never meet may be met from its output.
            let effort = if tried == TRIES { LAST_EFFORT } else { Effort::USUAL };
            let depth = *choices.pick(&DEPTHS)?;
            let way = if tried == 0 { choices.take(&mut WAYS.to_vec())? } else { Way::Hypotheses };
            let clause = match way {
                Way::Contrary => choices.pick(&lemma.contraries),
                Way::Case => choices.pick(&lemma.cases),
                Way::Hypotheses | Way::DrawnFirst => None,
            };
            let (head, mut goals) = search.goals_of(clause.unwrap_or(&lemma.hypothesis), depth);
            let run = goals.first().filter(|goal| is_run(search.store.tag(goal.statement)));
            if let Some(run) = run {
                let small = Builder { aimer: self, search, labels: 0 }.short_run(choices);
                let chosen =
                    small.filter(|_| choices.chance(75)).unwrap_or_else(|| program(search));
                search.unify(search.store.parts(run.statement)[0], chosen).then_some(())?;
                self.start_one_goal(search, &mut goals, depth, &|_| chosen, choices);
            } else if way == Way::DrawnFirst {
                search.resume_for(MOST_WORK);
                search.fill(search.store.parts(head)[0], choices)?;
            } else if way == Way::Case
                && let Some(case) = clause
            {
                self.aim_one_goal(search, &mut goals, *case.places.last()?, depth, choices);
            } else {
                self.start_one_goal(search, &mut goals, depth, program, choices);
            }
            solved(search, lemma, head, goals, effort, choices)
        })?;
        // An instance that has a whole run is large already.
        let has_run = lemma.hypothesis.rule.premises.first().is_some_and(|it| it.is("reached"));
        for round in (1..=growths).filter(|_| !has_run) {
            let larger = regrown(self, search, lemma, &values, &mut Choices(&bytes(round)));
            values =
                larger.filter(|new| size(search, new) >= size(search, &values)).unwrap_or(values);
        }
        let tree =
            |(value, name): (&Id, &Term)| search.tree(*value, name.sort, &mut { usize::MAX });
        Some(Subject::Instance {
            lemma: lemma.name,
            values: values.iter().zip(&lemma.given).map(tree).collect(),
        })
    }

    /// Now and then, meets one hypothesis by a fact of the sample's run, or by way of a changed rule.
    fn start_one_goal(
        &self,
        search: &mut Search,
        goals: &mut Vec<Goal>,
        depth: i32,
        program: Program,
        choices: &mut Choices,
    ) {
        let tag = |goal: &Goal| search.store.tag(goal.statement);
        let is_judgment =
            |goal: &Goal| !goal.negated && search.language.form(tag(goal)).role == Role::Judgment;
        // Only the forward check follows a run, and it follows all of it.
        let before_runs = goals.iter().take_while(|goal| tag(goal) != self.model.tags.steps);
        let candidates = Vec::from_iter(
            before_runs.enumerate().filter(|(_, goal)| is_judgment(goal)).map(|(n, _)| n),
        );
        let Some(&index) = choices.pick(&candidates) else {
            let run = goals.iter().find(|goal| tag(goal) == self.model.tags.steps);
            if let Some(run) = run.filter(|_| choices.chance(75)) {
                self.start_a_run(search, run.statement, program, choices);
            }
            return;
        };
        match choices.below(4) {
            0 => {
                let fact = self.fact(search, tag(&goals[index]), program, choices);
                meet(search, goals, index, fact.map(|fact| (fact, Vec::new())));
            }
            1 | 2 => self.aim_one_goal(search, goals, index, depth, choices),
            _ => {}
        }
    }

    /// Lets a `⟶*` that nothing else constrains start from a term of a program's run, in its state.
    fn start_a_run(&self, search: &mut Search, run: Id, program: Program, choices: &mut Choices) {
        let program = program(search);
        let [start, _, before, ..] = search.store.padded(run);
        let mark = search.mark();
        for steps in [(1 << choices.below(LONGEST_RUN)) - 1, 0] {
            let reached = Builder { aimer: self, search, labels: 0 }.after(program, steps);
            if reached
                .is_some_and(|it| search.unify(start, it.term) && search.unify(before, it.state))
            {
                return;
            }
            search.undo(mark);
        }
    }

    fn aim_one_goal(
        &self,
        search: &mut Search,
        goals: &mut Vec<Goal>,
        index: usize,
        depth: i32,
        choices: &mut Choices,
    ) {
        let roots = &[search.store.tag(goals[index].statement)];
        let mut targets = Vec::from_iter(&self.targets);
        targets.retain(|target| search.language.reaches(roots[0], target.exact.concludes()));
        let Some(target) = choices.pick(&targets) else { return };
        search.resume_for(MOST_WORK);
        let aim = Aim { target: &target.exact, roots, layers: choices.below(3), depth };
        let derivation = search.aim(&aim, choices);
        meet(search, goals, index, derivation);
    }

    /// A goal of a judgment that holds of the sample's program, or of a term of its run.
    fn fact(
        &self,
        search: &mut Search,
        judgment: Tag,
        program: Program,
        choices: &mut Choices,
    ) -> Option<Id> {
        let tags = &self.model.tags;
        let is_of_a_run = judgment == tags.cc_type || judgment == tags.step;
        if !is_of_a_run && judgment != tags.meta_type && judgment != tags.compile {
            return None;
        }
        let program = program(search);
        let steps = if is_of_a_run { (1 << choices.below(LONGEST_RUN)) - 1 } else { 0 };
        let mut builder = Builder { aimer: self, search, labels: 0 };
        let env = builder.env(None);
        let Reached { term, ty, state } = builder.after(program, steps)?;
        let parts: &[Id] = match judgment {
            _ if judgment == tags.meta_type => &[env, program, ty],
            _ if judgment == tags.compile => &[env, program, ty, term],
            _ if judgment == tags.cc_type => &[env, term, ty],
            _ => &builder.first(judgment, &[term], state)?,
        };
        Some(search.goal(judgment, &self.model.in_state(judgment, parts, state), 0).statement)
    }
}

/// Puts the premises of a derivation in the place of a goal, if its conclusion fits.
fn meet(
    search: &mut Search,
    goals: &mut Vec<Goal>,
    index: usize,
    derivation: Option<(Id, Vec<Goal>)>,
) {
    let mark = search.mark();
    match derivation.filter(|(conclusion, _)| search.unify(goals[index].statement, *conclusion)) {
        Some((_, premises)) => _ = goals.splice(index..=index, premises),
        None => search.undo(mark),
    }
}

fn size(search: &Search, values: &[Id]) -> usize {
    values.iter().map(|value| search.store.size(*value)).sum()
}

/// The given values of a lemma for which some goals hold. `head` is the conclusion of its hypothesis.
fn solved(
    search: &mut Search,
    lemma: &CompiledLemma,
    head: Id,
    goals: Vec<Goal>,
    effort: Effort,
    choices: &mut Choices,
) -> Option<Vec<Id>> {
    search.resume_for(MOST_WORK);
    search.solve(goals, effort, choices).then_some(())?;
    let [given, ..] = search.store.padded(head);
    for (value, name) in from_list(&search.store, given).into_iter().zip(&lemma.given) {
        search.offer_parts(value, name.sort);
    }
    let given = search.fill(given, choices)?;
    let values = from_list(&search.store, given);
    (size(search, &values) <= search.limits.size).then_some(values)
}

/// An instance with one small part solved for again, with a form around a value, or with more casts on its program.
fn regrown(
    aimer: &Aimer,
    search: &mut Search,
    lemma: &CompiledLemma,
    values: &[Id],
    choices: &mut Choices,
) -> Option<Vec<Id>> {
    let program = lemma.given.iter().position(|name| name.sort == META);
    let open = match program {
        Some(index) if choices.chance(25) => {
            let mut cast = values.to_vec();
            cast[index] =
                Builder { aimer, search, labels: 0 }.through_casts(values[index], choices)?;
            cast
        }
        _ if choices.chance(30) => inside_a_form(search, lemma, values, choices)?,
        _ => with_a_hole(search, lemma, values, choices)?,
    };
    let (head, goals) = search.goals_of(&lemma.hypothesis, *choices.pick(&DEPTHS)?);
    let [given, ..] = search.store.padded(head);
    for (variable, value) in from_list(&search.store, given).into_iter().zip(open) {
        search.unify(variable, value).then_some(())?;
    }
    solved(search, lemma, head, goals, Effort::USUAL, choices)
}

/// The values with a form around one, whose other parts are unknown. So a list gets an operation on lists.
fn inside_a_form(
    search: &mut Search,
    lemma: &CompiledLemma,
    values: &[Id],
    choices: &mut Choices,
) -> Option<Vec<Id>> {
    let index = choices.below(values.len());
    let sort = lemma.given[index].sort;
    let mut sites = Vec::new();
    for outline in search.outlines(sort) {
        let inner = search.places(outline, sort).into_iter().skip(1).filter(|it| it.sort == sort);
        sites.extend(inner.map(|place| (outline, place.path)));
    }
    let (outline, path) = choices.pick(&sites)?;
    let mut open = values.to_vec();
    open[index] = search.replaced(*outline, path, values[index]);
    Some(open)
}

fn with_a_hole(
    search: &mut Search,
    lemma: &CompiledLemma,
    values: &[Id],
    choices: &mut Choices,
) -> Option<Vec<Id>> {
    let mut sites = Vec::new();
    for (index, (value, name)) in values.iter().zip(&lemma.given).enumerate() {
        for place in search.places(*value, name.sort) {
            if place.sort == name.sort
                && place.sort.literals == Literals::None
                && search.store.size(place.term) <= SMALL
            {
                sites.push((index, place));
            }
        }
    }
    let (index, place) = choices.pick(&sites)?;
    let mut open = values.to_vec();
    let hole = search.variable(place.sort);
    open[*index] = search.replaced(values[*index], &place.path, hole);
    Some(open)
}
