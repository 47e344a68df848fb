//! The part of a run that is made on generic terms: a file's own lemmas, and with syntax of its
//! own, everything.

use super::tally::Origin;
use super::work::Work;
use super::{Campaign, Source};
use crate::extended::{Extended, Extension, Findings, refuse};
use crate::laws::{Law, Laws, Options, Violation};
use crate::spec::{Calculus, Variant};
use crate::stack::catching;
use crate::wire::field;
use metagtlc_rules::search::Machine;

/// Without syntax of its own, one sample in so many is run again to give the lemmas facts to start from.
const RUN_FOR_FACTS: u64 = 8;

impl Campaign {
    /// The lemmas of a calculus that are to be checked.
    pub(super) fn wanted_lemmas(&self, calculus: &Variant) -> Result<Vec<usize>, String> {
        let extension = Extension::of(calculus);
        let is_known =
            |name: &&String| extension.iter().flat_map(|it| &it.lemmas).any(|it| it.name == *name);
        if let Some(name) = self.lemmas.iter().find(|name| !is_known(name)) {
            return Err(format!("{} has no lemma {name:?}", calculus.name()));
        }
        if let Source::Exhaustive { .. } = self.source {
            refuse(calculus, "an exhaustive run")?;
        }
        let needs_the_paper = |law: &Law| (Law::StaticGuarantee..=Law::Renaming).contains(law);
        let laws = extension.map_or(self.laws, |it| it.kept(self.laws));
        for law in laws.iter().filter(needs_the_paper).filter(|_| self.laws != Laws::ALL) {
            refuse(calculus, &format!("the law {law}"))?;
        }
        Ok(extension.map_or(Vec::new(), |it| it.wanted(self.laws, &self.lemmas)))
    }
}

impl<C: Calculus> Work<'_, C> {
    /// Whether the compiled engine has no part in a sample.
    pub(super) fn is_generic(&self, origin: &Origin) -> bool {
        self.extended.is_some_and(|extended| {
            extended.is_generic
                || origin.line.as_ref().is_some_and(|line| field(line, "lemma").is_some())
        })
    }

    /// Checks a sample, and answers also its options.
    pub(super) fn findings(
        &self,
        extended: &Extended,
        machine: &mut Machine,
        origin: &Origin,
    ) -> Result<(Findings, Options), String> {
        let (Campaign { seed, fuel, generator, .. }, mut options) =
            (self.campaign, self.options_for(origin));
        let mut findings = Findings::default();
        findings.is_plain = !self.campaign.tables;
        machine.clear();
        if let Some(line) = &origin.line {
            if self.is_generic(origin) {
                let (subject, own) = extended.read(machine, line)?;
                options.fuel = fuel.unwrap_or(own);
                extended.check(machine, &subject, &options, &mut findings);
            }
            return Ok((findings, options));
        }
        let wants_facts = !self.lemmas.is_empty() && origin.number.is_multiple_of(RUN_FOR_FACTS);
        if extended.is_generic || wants_facts {
            let term = extended
                .program(machine, *seed, origin.number, generator.size)
                .ok_or("there is no such program")?;
            let laws = if extended.is_generic { options.laws } else { Laws::from_iter([]) };
            let program = extended.closed(machine, term);
            extended.check(machine, &program, &Options { laws, ..options }, &mut findings);
        }
        extended.check_beside(
            machine,
            (*seed, origin.number),
            &self.lemmas,
            &options,
            &mut findings,
        );
        Ok((findings, options))
    }

    pub(super) fn generic_violation(&self, law: &str, origin: &Origin) -> Option<Violation> {
        let (extended, calculus) = (self.extended?, self.calculus.as_variant());
        let found = catching(|| {
            let machine = &mut extended.machine();
            let (findings, options) = self.findings(extended, machine, origin).ok()?;
            let breach = findings.breaches.iter().find(|breach| breach.law == law)?;
            Some(extended.violation(calculus, machine, breach, &options))
        });
        let request = || origin.line.clone().unwrap_or_default();
        found
            .ok()
            .flatten()
            .or_else(|| Some(Violation::of_request(law, request(), law, calculus.name())))
    }
}
