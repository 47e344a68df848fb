//! A file's own lemmas. Their hypotheses are solved at random, and then checked forwards.

use super::explain::{shown, why_not};
use super::laws::note_endless;
use super::{Extended, Findings, Subject};
use metagtlc_rules::form::{STATEMENT, UNSORTED};
use metagtlc_rules::search::{Aim, Choices, Clause, Goal, Id, Language, Machine, Tag, WILD};
use metagtlc_rules::{Form, Grammar, Lemma, Role, Rule, Statement, Term, forever};
use std::sync::LazyLock;

/// The solutions that are sought for one sample, and the work that each may take.
const TRIES: usize = 3;
const MOST_WORK: u64 = 100_000;

/// A list of values is nested pairs, which end in a form with no parts.
static PAIR: LazyLock<Form> = LazyLock::new(|| {
    Form::new("pair", Role::Transparent, 0, "{0}, {1}", &[&[&UNSORTED, &UNSORTED, &UNSORTED]])
});
static END: LazyLock<Form> =
    LazyLock::new(|| Form::new("end", Role::Transparent, 0, "", &[&[&UNSORTED]]));

pub(super) struct Checked {
    pub(super) name: &'static str,
    pub(super) statement: String,
    pub(super) given: Vec<Term>,
    universal: Vec<Term>,
    /// From the given values to those of every universal metavariable, by the premises.
    hypothesis: Clause,
    /// Of those values, with a rule for each alternative.
    conclusion: Tag,
}

fn list(terms: &[Term]) -> Term {
    terms
        .iter()
        .rfold(Term::of(&END, Vec::new()), |rest, term| Term::of(&PAIR, vec![term.clone(), rest]))
}

fn values(machine: &Machine, list: Id) -> Vec<Id> {
    let pairs =
        std::iter::successors(Some(list), |pair| machine.store.parts(*pair).get(1).copied());
    pairs.filter_map(|pair| machine.store.parts(pair).first().copied()).collect()
}

impl Checked {
    pub(super) fn new(
        lemma: &Lemma,
        grammar: &Grammar,
        language: &mut Language,
    ) -> Option<Checked> {
        let planned = lemma.plan(grammar).ok()?;
        let (name, universal) = (lemma.name, list(&planned.universal));
        let form =
            Form::new(name, Role::Judgment, 0, "{0}", &[&[&STATEMENT, &UNSORTED, &UNSORTED]]);
        let conclusion = Statement::new(
            forever(Form { outputs: vec![1], ..form }),
            vec![list(&planned.given), universal.clone()],
        );
        let hypothesis = language
            .add(None, &Rule { name, premises: planned.lemma.premises, conclusion })
            .clone();
        let form = forever(Form::new(name, Role::Judgment, 0, "{0}", &[&[&STATEMENT, &UNSORTED]]));
        for premises in planned.lemma.alternatives {
            language
                .add(
                    None,
                    &Rule {
                        name,
                        premises,
                        conclusion: Statement::new(form, vec![universal.clone()]),
                    },
                )
                .weight = 0;
        }
        let statement = lemma.in_words();
        Some(Checked {
            name,
            statement,
            given: planned.given,
            universal: planned.universal,
            hypothesis,
            conclusion: language.tag(form),
        })
    }
}

impl Extended {
    /// Values for which a lemma's premises hold, if the search finds some. It may start from one of
    /// the facts of a sample, or from a changed rule.
    pub(crate) fn instance(
        &self,
        machine: &mut Machine,
        lemma: usize,
        findings: &Findings,
        choices: &mut Choices,
    ) -> Option<Subject> {
        let mut attempt = || {
            machine.resume(MOST_WORK);
            let depth = *choices.pick(&[1, 2, 2, 3, 3, 4])?;
            let (head, mut goals) = machine.goals_of(&self.lemmas[lemma].hypothesis, depth);
            // Only the forward check follows a run, and it follows all of it.
            let runs = goals.iter().position(|goal| {
                machine.language.form(machine.store.tag(goal.statement)).name == "steps"
            });
            let solves = |goal: &Goal| {
                machine.language.form(machine.store.tag(goal.statement)).role == Role::Judgment
                    && !goal.negated
            };
            let candidates =
                Vec::from_iter((0..runs.unwrap_or(goals.len())).filter(|n| solves(&goals[*n])));
            if let Some(&index) = choices.pick(&candidates) {
                let (goal, mark) = (goals[index].statement, machine.mark());
                let roots = &[machine.store.tag(goal)];
                let facts = Vec::from_iter(
                    findings.facts.iter().filter(|fact| machine.store.tag(**fact) == roots[0]),
                );
                let targets = Vec::from_iter(
                    self.targets
                        .iter()
                        .filter(|it| machine.language.reaches(roots[0], it.exact.concludes())),
                );
                let start = match (choices.below(4), choices.pick(&facts), choices.pick(&targets)) {
                    (0, Some(fact), _) => Some((**fact, Vec::new())),
                    (1 | 2, _, Some(target)) => machine.aim(
                        &Aim { target: &target.exact, roots, layers: choices.below(3), depth },
                        choices,
                    ),
                    _ => None,
                };
                match start.filter(|(conclusion, _)| machine.unify(goal, *conclusion)) {
                    Some((_, premises)) => _ = goals.splice(index..=index, premises),
                    None => machine.undo(mark),
                }
            }
            machine.solve(goals, choices).then_some(())?;
            let given = machine.fill(machine.store.parts(head)[0], choices)?;
            Some(Subject::Instance { lemma, values: values(machine, given) })
        };
        (0..TRIES).find_map(|_| attempt())
    }

    pub(super) fn check_lemma(
        &self,
        machine: &mut Machine,
        subject: &Subject,
        findings: &mut Findings,
    ) {
        let Subject::Instance { lemma, values: given } = subject else { return };
        let (lemma, [pair, end]) =
            (&self.lemmas[*lemma], [&PAIR, &END].map(|form| machine.language.tag(form)));
        let end = machine.store.make(end, &[]);
        let given =
            given.iter().rfold(end, |rest, value| machine.store.make(pair, &[*value, rest]));
        for answer in machine.ask(lemma.hypothesis.concludes(), &[given, WILD]) {
            // A type that the premises leave open may be any.
            let Some(all) = machine.fill(machine.store.parts(answer)[1], &mut Choices(&[])) else {
                continue;
            };
            let holds = machine.holds(lemma.conclusion, &[all]);
            if machine.halt.is_some() {
                break;
            }
            findings.checks.push((lemma.name, 1));
            if !holds {
                findings.breach(lemma.name, None, subject, || explain(machine, lemma, all));
            }
        }
        note_endless(machine, findings);
    }
}

/// Each metavariable with its value.
pub(super) fn assignment(machine: &mut Machine, names: &[Term], values: &[Id]) -> String {
    let line =
        |(name, value): (&Term, &Id)| format!("{name} = {}", shown(machine, *value, name.sort));
    Vec::from_iter(names.iter().zip(values).map(line)).join("\n")
}

fn explain(machine: &mut Machine, lemma: &Checked, all: Id) -> String {
    let (computed, goal) = (lemma.given.len(), machine.store.make(lemma.conclusion, &[all]));
    let rest = assignment(machine, &lemma.universal[computed..], &values(machine, all)[computed..])
        .replace('\n', "\n  ");
    let mut words = if rest.is_empty() {
        "the hypotheses hold".into()
    } else {
        format!("the hypotheses hold, with\n  {rest}")
    };
    let attempts = machine.attempts(goal);
    for (premise, failed) in attempts.iter().filter_map(|attempt| attempt.failure()) {
        let instance = Statement { negated: premise.negated, ..machine.statement(failed, 200) };
        words += &format!("\nbut {premise} fails, where it is {instance}");
        if !premise.negated && premise.form.role == Role::Judgment {
            words += &format!("\n  {}", why_not(machine, failed).replace('\n', "\n  "));
        }
    }
    if attempts.is_empty() {
        words + "\nbut no alternative of the conclusion has that form"
    } else {
        words
    }
}
