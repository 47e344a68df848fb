//! The laws `no-panic` and `tables`, on generic terms.

use super::{Extended, Findings, Subject};
use crate::laws::{Law, Laws, Options};
use crate::stack::catching;
use crate::text::count;
use metagtlc_rules::search::Machine;

impl Extended {
    /// Checks a subject. The first that some findings get is the one that they describe.
    pub(crate) fn check(
        &self,
        machine: &mut Machine,
        subject: &Subject,
        options: &Options,
        findings: &mut Findings,
    ) {
        let is_first = findings.outcome.is_none() && self.is_generic;
        let checked = catching(|| {
            self.check_once(machine, subject, options, findings);
            let is_due = options.recheck == Some(true)
                && self.is_generic
                && matches!(subject, Subject::Term { .. });
            is_due.then(|| self.difference(machine, subject, options)).flatten()
        });
        let (law, fault) = match checked {
            Ok(None) => (Law::NoPanic, None),
            Ok(Some(difference)) => (Law::Tables, difference),
            Err(panic) => {
                machine.forget();
                findings.outcome.get_or_insert(Ok("panic"));
                (Law::NoPanic, Some(panic))
            }
        };
        let counts = if is_first { &mut findings.checks } else { &mut findings.checks_beside };
        counts.push((Law::NoPanic.name(), 1));
        counts.extend((law == Law::Tables).then_some((law.name(), 1)));
        fault.into_iter().for_each(|why| findings.breach(law.name(), None, subject, || why));
    }

    /// How deriving every step from the root differs from keeping the path, if it does. `None` if
    /// either was cut off.
    fn difference(
        &self,
        machine: &mut Machine,
        subject: &Subject,
        options: &Options,
    ) -> Option<Option<String>> {
        let laws = options
            .laws
            .iter()
            .chain(Laws::PAPER.iter())
            .filter(|law| !options.dropped.contains(*law));
        let options = Options { laws: laws.collect(), ..*options };
        let mut told = |is_plain| {
            let mut findings = Findings { is_plain, ..Findings::default() };
            self.check_once(machine, subject, &options, &mut findings);
            let checks = findings.checks.iter().map(|(_, checks)| checks).sum();
            let broken = String::from_iter(
                findings.breaches.iter().map(|it| format!(", and breaks {}", it.law)),
            );
            let (steps, checks) = (count(findings.steps, "step"), count(checks, "check"));
            Some(format!("it gives {} after {steps} and {checks}{broken}", findings.outcome?.ok()?))
        };
        let (with, without) = (told(false)?, told(true)?);
        Some(
            (with != without)
                .then(|| format!("with the tables on {with}, and with them off {without}")),
        )
    }
}
