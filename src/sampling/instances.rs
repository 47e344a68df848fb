//! Instances of a file's own lemmas: values for which the hypotheses hold, found at random.

use super::aimed::Aimer;
use super::contexts::Builder;
use crate::notation::Subject;
use crate::semantics::generic::from_list;
use metagtlc_rules::search::{ASKED, Aim, Goal, Id, Search, Tag};
use metagtlc_rules::{Choices, Role, Term};

/// The solutions that are sought for one sample, and the work that each may take.
const TRIES: usize = 3;
const MOST_WORK: u64 = 300_000;
const DEPTHS: [i32; 6] = [1, 2, 2, 3, 3, 4];
/// A fact is about a run after one step less than a power of two, up to this power.
const LONGEST_RUN: usize = 7;

/// Makes the sample's program.
pub(super) type Program<'p> = &'p dyn Fn(&mut Search) -> Id;

impl Aimer {
    pub(super) fn instance<'a>(
        &self,
        search: &mut Search,
        lemma: &str,
        program: Program,
        choices: &mut Choices,
    ) -> Option<Subject<'a>> {
        let lemma = self.model.lemma(lemma)?;
        let mut attempt = || {
            let depth = *choices.pick(&DEPTHS)?;
            let (head, mut goals) = search.goals_of(&lemma.hypothesis, depth);
            self.start_one_goal(search, &mut goals, depth, program, choices);
            search.resume_for(MOST_WORK);
            search.solve(goals, choices).then_some(())?;
            let [given, ..] = search.store.padded(head);
            let given = search.fill(given, choices)?;
            let values = from_list(&search.store, given);
            values
                .iter()
                .all(|value| search.store.size(*value) <= search.limits.size)
                .then_some(())?;
            let tree =
                |(value, name): (&Id, &Term)| search.tree(*value, name.sort, &mut { usize::MAX });
            Some(values.iter().zip(&lemma.given).map(tree).collect())
        };
        let values =
            if lemma.given.is_empty() { [].into() } else { (0..TRIES).find_map(|_| attempt())? };
        Some(Subject::Instance { lemma: lemma.name, values })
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
        let Some(&index) = choices.pick(&candidates) else { return };
        let roots = &[tag(&goals[index])];
        let mark = search.mark();
        let mut targets = Vec::from_iter(&self.targets);
        targets.retain(|target| search.language.reaches(roots[0], target.exact.concludes()));
        let start = match (choices.below(4), choices.pick(&targets)) {
            (0, _) => self.fact(search, roots[0], program, choices).map(|fact| (fact, Vec::new())),
            (1 | 2, Some(target)) => {
                search.resume_for(MOST_WORK);
                search.aim(
                    &Aim { target: &target.exact, roots, layers: choices.below(3), depth },
                    choices,
                )
            }
            _ => None,
        };
        match start.filter(|(conclusion, _)| search.unify(goals[index].statement, *conclusion)) {
            Some((_, premises)) => _ = goals.splice(index..=index, premises),
            None => search.undo(mark),
        }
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
        let (term, ty) = builder.after(program, steps)?;
        let parts: &[Id] = match judgment {
            _ if judgment == tags.meta_type => &[env, program, ty],
            _ if judgment == tags.compile => &[env, program, ty, term],
            _ if judgment == tags.cc_type => &[env, term, ty],
            _ => {
                let [_, reduct, ..] = *search.ask(judgment, &[term, ASKED]).found.first()?;
                &[term, reduct]
            }
        };
        Some(search.store.make(judgment, parts))
    }
}
