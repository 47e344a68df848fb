//! A file's own lemmas, as rules: one that finds what the hypotheses compute, and one for each
//! alternative of the conclusion.

use super::Workspace;
use super::term::GenericTerm;
use crate::semantics::{Derivation, Semantics};
use crate::spec::Limit;
use metagtlc_rules::form::{STATEMENT, UNSORTED};
use metagtlc_rules::search::{
    ASKED, Answers, Clause, Halt, Id, Language, Search, Store, Tag, Truth, padded,
};
use metagtlc_rules::{Form, Grammar, Lemma, Role, Rule, Sort, Statement, Term, forever};
use std::sync::LazyLock;

/// A lemma is about every answer of a goal, so more are kept than for a program.
const MOST_ANSWERS: usize = 256;

/// A list of values is nested pairs, which end in a form with no parts.
pub(super) static PAIR: LazyLock<Form> =
    LazyLock::new(|| Form::new("pair", Role::Transparent, 0, "{0}, {1}", &[&[&UNSORTED; 3]]));
pub(super) static END: LazyLock<Form> =
    LazyLock::new(|| Form::new("end", Role::Transparent, 0, "", &[&[&UNSORTED]]));

fn list(terms: &[Term]) -> Term {
    let end = Term::of(&END, Vec::new());
    terms.iter().rfold(end, |rest, term| Term::of(&PAIR, vec![term.clone(), rest]))
}

pub(crate) fn from_list(store: &Store, mut list: Id) -> Vec<Id> {
    let mut values = Vec::new();
    while let &[value, rest] = store.parts(list) {
        values.push(value);
        list = rest;
    }
    values
}

pub(crate) struct CompiledLemma {
    pub(crate) name: &'static str,
    /// The universal metavariables that nothing computes, so that an instance must give them.
    pub(crate) given: Vec<Term>,
    /// Those, and then the ones that the hypotheses compute.
    universal: Vec<Term>,
    /// From the given values to those of every universal metavariable.
    pub(crate) hypothesis: Clause,
    /// Of those values.
    pub(crate) conclusion: Tag,
    /// Like the hypothesis, but each also asks for something that the conclusion denies.
    pub(crate) contraries: Vec<Clause>,
    /// Like the hypothesis, but each ends with a judgment of the conclusion, whose rules can then be aimed at.
    pub(crate) cases: Vec<Clause>,
    /// The judgment of the contraries, which has one more rule: that the conclusion fails.
    doubt: Tag,
}

impl CompiledLemma {
    pub(super) fn new(lemma: &Lemma, grammar: &Grammar, language: &mut Language) -> Option<Self> {
        let planned = lemma.plan(grammar).ok()?;
        let name = lemma.name;
        let universal = list(&planned.universal);

        let given = list(&planned.given);
        let Lemma { premises, alternatives, .. } = planned.lemma;

        let judgment = |sorts: &[Sort], outputs| {
            forever(Form { outputs, ..Form::new(name, Role::Judgment, 0, "{0}", &[sorts]) })
        };
        let holds = judgment(&[&STATEMENT, &UNSORTED, &UNSORTED], vec![1]);
        let is_doubted = judgment(&[&STATEMENT, &UNSORTED, &UNSORTED], vec![1]);
        let follows = judgment(&[&STATEMENT, &UNSORTED], Vec::new());
        let rule = |form, more: &[Statement]| Rule {
            name,
            premises: [&premises, more].concat(),
            conclusion: Statement::new(form, vec![given.clone(), universal.clone()]),
        };
        let hypothesis = language.add(None, &rule(holds, &[])).clone();
        let whole = Statement::new(follows, vec![universal.clone()]);
        let mut contraries = Vec::new();
        let mut cases = Vec::new();
        for alternative in alternatives {
            let is_judgment = |it: &Statement| !it.negated && it.form.role == Role::Judgment;
            if let Some(first) = alternative.iter().position(is_judgment) {
                cases.push(language.compile(&rule(holds, &alternative[..=first])));
            }
            for place in (0..alternative.len()).filter(|place| alternative[*place].negated) {
                let mut contrary = alternative[..=place].to_vec();
                contrary[place].negated = false;
                contraries.push(language.add(None, &rule(is_doubted, &contrary)).clone());
            }
            language
                .add(None, &Rule { name, premises: alternative, conclusion: whole.clone() })
                .weight = 0;
        }
        let doubt = language
            .add(None, &rule(is_doubted, &[Statement { negated: true, ..whole }]))
            .concludes();
        let conclusion = language.tag(follows);
        Some(CompiledLemma {
            name,
            given: planned.given,
            universal: planned.universal,
            hypothesis,
            conclusion,
            contraries,
            cases,
            doubt,
        })
    }
}

/// What became of an instance of a lemma. Its hypotheses may hold in several ways, or in none.
#[derive(Default)]
pub(crate) struct InstanceVerdict<'a, 'l> {
    /// Whether the conclusion was decided for some way.
    pub(crate) has_applied: bool,
    pub(crate) refutation: Option<Refutation<'a, 'l>>,
    /// Why some way may have gone unchecked.
    pub(crate) undecided: Option<Limit>,
}

/// Values for which the hypotheses of a lemma hold, and its conclusion fails.
pub(crate) struct Refutation<'a, 'l> {
    lemma: &'a CompiledLemma,
    values: GenericTerm<'a, 'l>,
}

impl<'a, 'l> Refutation<'a, 'l> {
    /// Each metavariable that the hypotheses compute, with its value.
    pub(crate) fn computed(&self) -> Vec<(&'a Term, GenericTerm<'a, 'l>)> {
        let workspace = self.values.workspace;
        let values = from_list(&workspace.search.borrow().store, self.values.id);
        let all = self.lemma.universal.iter().zip(values).skip(self.lemma.given.len());
        all.map(|(name, value)| (name, workspace.term(value, name.sort))).collect()
    }

    /// It has an attempt for each alternative.
    pub(crate) fn conclusion(&self) -> Derivation<'a, GenericTerm<'a, 'l>> {
        self.values.workspace.derivation(self.lemma.conclusion, padded(&[self.values.id]))
    }
}

/// The values for which the hypotheses hold, and why there may be others. What they leave open is
/// universal, so it gets many values.
fn ways_to_hold(search: &mut Search, lemma: &CompiledLemma, given: Id) -> (Vec<Id>, Option<Halt>) {
    let hypothesis = lemma.hypothesis.concludes();
    let Answers { found, mut missing } = search.ask(hypothesis, &[given, ASKED]);
    let is_open = search.has_waited() || found.iter().any(|it| !search.store.is_ground(it[1]));
    let mut ways = Vec::new();
    for [_, values, ..] in found {
        ways.extend(search.instances(values));
    }
    if search.has_waited() {
        for [_, open, ..] in search.conditional_answers(hypothesis, &[given, ASKED]) {
            for values in search.instances(open) {
                match search.decide(hypothesis, &[given, values]) {
                    Truth::Holds => ways.push(values),
                    Truth::Fails => {}
                    Truth::Undecided(why) => missing = Some(why),
                }
            }
        }
    }
    missing = search.halt().or(missing);
    // The search for a counterexample among the open values may well give up, if there is none.
    if is_open && missing.is_none() {
        for [_, values, ..] in search.ask(lemma.doubt, &[given, ASKED]).found {
            search.resume();
            ways.extend(search.instances(values));
        }
        search.resume();
    }
    (ways, missing)
}

impl<'l> Workspace<'l> {
    pub(crate) fn check_instance(&self, lemma: &str, given: &[Term]) -> InstanceVerdict<'_, 'l> {
        let mut verdict =
            InstanceVerdict { undecided: self.within_limits().err(), ..Default::default() };
        let mut search = self.search.borrow_mut();
        let (Some(lemma), Some(given), None) =
            (self.model.lemma(lemma), search.term(&list(given)), verdict.undecided)
        else {
            return verdict;
        };
        search.limits.answers = MOST_ANSWERS;
        search.resume();
        let (ways, mut missing) = ways_to_hold(&mut search, lemma, given);
        for values in ways {
            match search.decide(lemma.conclusion, &[values]) {
                Truth::Holds => verdict.has_applied = true,
                Truth::Undecided(why) => missing = Some(why),
                Truth::Fails => {
                    verdict.has_applied = true;
                    verdict.refutation =
                        Some(Refutation { lemma, values: self.term(values, &UNSORTED) });
                    return verdict;
                }
            }
        }
        drop(search);
        InstanceVerdict { undecided: missing.map(|why| self.limit(why)), ..verdict }
    }
}
