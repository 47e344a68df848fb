//! A breach on generic terms, made fit to show.

use super::explain::shown;
use super::findings::Breach;
use super::lemmas::assignment;
use super::{Extended, Extension, Findings, Subject};
use crate::generator::{self, Settings};
use crate::laws::{Law, Options, Violation, remarks};
use crate::sampling::DENSELY_AIMED;
use crate::spec::engine::interrupt;
use crate::spec::grammar::{CC_TERM, ENV, LABEL, META};
use crate::spec::{Arena, MetaTerm, Variant};
use crate::wire::to_value;
use metagtlc_rules::Sort;
use metagtlc_rules::search::{Choices, Id, Machine};

/// Shrinking ends when the terms that it has tried hold so many nodes.
const MOST_NODES: usize = 1_000_000;

impl Extended {
    /// Shrinks the subject of a breach for as long as it breaks the same law, so its hypotheses hold.
    pub(crate) fn violation(
        &self,
        calculus: &Variant,
        machine: &mut Machine,
        breach: &Breach,
        options: &Options,
    ) -> Violation {
        let law = breach.law.parse::<Law>().ok();
        let options = &Options {
            laws: law.filter(|law| !law.is_guard()).map_or(options.laws, Into::into),
            recheck: Some(law == Some(Law::Tables)),
            only_within: breach.within,
            ..*options
        };
        let mut terms = match &breach.subject {
            Subject::Term { env, term, is_source } => {
                vec![(*term, if *is_source { META } else { CC_TERM }), (*env, ENV)]
            }
            Subject::Instance { lemma, values } => values
                .iter()
                .copied()
                .zip(self.lemmas[*lemma].given.iter().map(|it| it.sort))
                .collect(),
        };
        let subject = |terms: &[(Id, Sort)]| match breach.subject {
            Subject::Term { is_source, .. } => {
                Subject::Term { term: terms[0].0, env: terms[1].0, is_source }
            }
            Subject::Instance { lemma, .. } => {
                Subject::Instance { lemma, values: terms.iter().map(|it| it.0).collect() }
            }
        };
        let again = |machine: &mut Machine, subject: &Subject, explains| {
            let mut findings = Findings { explains, ..Findings::default() };
            self.check(machine, subject, options, &mut findings);
            findings.breaches.into_iter().find(|own| own.law == breach.law).map(|own| own.why)
        };
        machine.shrink(&mut terms, |machine, terms| {
            machine.used() < MOST_NODES
                && !interrupt::is_requested()
                && again(machine, &subject(terms), false).is_some()
        });
        let tidy = Vec::from_iter(
            terms.iter().map(|&(term, sort)| (machine.renumbered(term, sort, LABEL), sort)),
        );
        let small = Some(subject(&tidy))
            .filter(|tidy| again(machine, tidy, false).is_some())
            .unwrap_or_else(|| subject(&terms));
        machine.forget();
        let why = again(machine, &small, true).unwrap_or(Violation::UNEXPLAINED.into());
        let mut explanation = why.trim_end().to_owned() + &remarks(calculus, &machine.firings, law);
        machine.resume(u64::MAX);
        let request = format!("{{{}}}", self.request(machine, &small, options.fuel));
        let (text, key, statement) = match &small {
            Subject::Term { env, term, is_source } => {
                if machine.store.tag(*env) != self.model.tags.empty {
                    explanation +=
                        &format!("\nthis is in the context {}", shown(machine, *env, ENV));
                }
                (
                    shown(machine, *term, terms[0].1),
                    if *is_source { "program" } else { "term" },
                    None,
                )
            }
            Subject::Instance { lemma, values } => {
                let lemma = &self.lemmas[*lemma];
                (assignment(machine, &lemma.given, values), "with", Some(lemma.statement.clone()))
            }
        };
        let program = to_value(&request)[key].take();
        Violation {
            program,
            text,
            explanation,
            statement,
            ..Violation::of_request(breach.law, request, breach.law, calculus.name())
        }
    }
}

impl Extended {
    /// Checks a program of the paper's, grown with the calculus's own forms, and what goes beside it.
    pub(crate) fn first_violation<'a>(
        &self,
        calculus: &Variant,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        seed: u64,
        options: &Options,
    ) -> Option<Violation> {
        let (extension, machine, mut findings) =
            (Extension::of(calculus)?, &mut self.machine(), Findings::default());
        let (lemmas, options) = (extension.wanted(options.laws, &[]), &extension.options(*options));
        if self.is_generic {
            let bytes = generator::bytes(seed, 0, &Settings::default().with_size(10));
            let term = self.grown(machine, arena, program, &mut Choices(&bytes))?;
            let subject = self.closed(machine, term);
            self.check(machine, &subject, options, &mut findings);
        }
        self.check_beside(machine, (seed, seed % DENSELY_AIMED), &lemmas, options, &mut findings);
        Some(self.violation(calculus, machine, findings.breaches.first()?, options))
    }
}
