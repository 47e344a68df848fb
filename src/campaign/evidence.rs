//! Whether a run that found nothing has shown enough to pass.

use super::report::{Report, sum};
use crate::laws::Law;
use crate::text::{count, excerpt, thousands};

/// A random run needs so many samples in which each changed rule fired, and instances of each lemma.
const LEAST_SAMPLES: u64 = 3;
/// It may leave one check in so many undecided.
const UNDECIDED_SHARE: u64 = 10;

fn is_common(undecided: u64, all: u64) -> bool {
    undecided > (all / UNDECIDED_SHARE).max(LEAST_SAMPLES - 1)
}

impl Report {
    /// Whether some law was really checked, on a sample that was not cut off.
    pub fn checked_something(&self) -> bool {
        let is_guard = |name: &str| name.parse().is_ok_and(Law::is_guard);
        let only_guards = self.laws.keys().all(|law| is_guard(law));
        self.samples > self.outcome("cut-off")
            && self.laws.iter().any(|(law, n)| *n > 0 && (only_guards || !is_guard(law)))
    }

    /// Why the run would not pass even with no violation, if there is a reason.
    pub fn shortfall(&self) -> Option<String> {
        if self.partial {
            Some("it was stopped early".into())
        } else if self.bad_lines > 0 {
            Some(format!("{} could not be read", count(self.bad_lines, "line")))
        } else if self.skipped > self.drawn / 2 {
            Some("the calculus rejects most of the programs".into())
        } else if let Some(why) = self.undecided_lemma() {
            Some(why)
        } else if !self.checked_something() {
            let lemma = self.rare_lemma().filter(|_| self.outcome("no-instance") > 0);
            lemma.or(Some("no law applied to a whole sample".into()))
        } else if self.is_generated() {
            self.undecided_share()
                .or_else(|| self.rare_lemma())
                .or_else(|| self.unchecked_law())
                .or_else(|| self.rare_rules())
        } else {
            self.undecided_lines().or_else(|| self.unchecked_law())
        }
    }

    /// Whether the whole run was made, checked what it was meant to, and found nothing.
    pub fn passed(&self) -> bool {
        self.violations.is_empty() && self.shortfall().is_none()
    }

    /// Each cause with its count, the commonest first.
    pub(super) fn causes(&self) -> String {
        let mut causes = Vec::from_iter(&self.undecided);
        causes.sort_by_key(|(_, n)| std::cmp::Reverse(**n));
        Vec::from_iter(causes.iter().map(|(cause, n)| format!("{cause} {}", thousands(**n))))
            .join(", ")
    }

    fn checks(&self, law: &str) -> u64 {
        sum(self.laws.get(law).into_iter().chain(self.laws_beside.get(law)))
    }

    /// Only the first shard has the examples.
    fn is_elsewhere(&self, lemma: &String) -> bool {
        self.plan.examples.contains(lemma) && self.is_later_shard()
    }

    fn is_later_shard(&self) -> bool {
        self.shard.is_some_and(|shard| shard.index > 1)
    }

    fn undecided_lemma(&self) -> Option<String> {
        let is_too_many = |(lemma, undecided): &(&String, &u64)| {
            let checks = self.checks(lemma);
            !self.is_generated()
                || checks == 0
                || is_common(**undecided, checks.saturating_add(**undecided))
        };
        let (lemma, undecided) = self.undecided_instances.iter().find(is_too_many)?;
        Some(format!(
            "{} of the lemma {lemma} could not be decided ({})",
            count(*undecided, "instance"),
            self.causes()
        ))
    }

    fn undecided_lines(&self) -> Option<String> {
        let cut_off = self.outcome("cut-off");
        if self.dropped_answers > 0 {
            Some(self.too_many_answers())
        } else if cut_off > 0 {
            Some(format!("{} could not be checked to the end", count(cut_off, "line")))
        } else {
            None
        }
    }

    fn too_many_answers(&self) -> String {
        format!("{} had more answers than are checked", count(self.dropped_answers, "sample"))
    }

    fn undecided_share(&self) -> Option<String> {
        let cut_off = self.outcome("cut-off");
        let undecided = self.undecided_samples;
        // A sample with too many answers is still checked on the first, so more of those are allowed.
        if self.dropped_answers > self.drawn / 2 {
            Some(self.too_many_answers())
        } else if self.skipped.saturating_add(cut_off) > self.drawn / 2 {
            Some(format!(
                "most of the programs were skipped or cut off ({} cut off)",
                thousands(cut_off)
            ))
        } else if is_common(undecided, self.drawn) {
            Some(format!("{} could not be decided ({})", count(undecided, "sample"), self.causes()))
        } else {
            None
        }
    }

    fn rare_lemma(&self) -> Option<String> {
        for lemma in self.plan.lemmas.keys().filter(|lemma| !self.is_elsewhere(lemma)) {
            let checks = self.checks(lemma);
            if checks == 0 {
                let unmet =
                    self.unmet.get(lemma).map(|it| format!(" (the search stops at `{it}`)"));
                let unmet = unmet.unwrap_or_default();
                return Some(format!("the hypotheses of the lemma {lemma} never held{unmet}"));
            } else if checks < LEAST_SAMPLES && !self.plan.examples.contains(lemma) {
                return Some(format!("the lemma {lemma} had only {}", count(checks, "instance")));
            }
        }
        None
    }

    fn unchecked_law(&self) -> Option<String> {
        let law =
            self.plan.named.iter().find(|law| self.checks(law) == 0 && !self.is_elsewhere(law))?;
        let why =
            if self.laws.contains_key(law) { "it never applied" } else { "the calculus drops it" };
        Some(format!("{law} was asked for, but {why}"))
    }

    fn rare_rules(&self) -> Option<String> {
        let usual = if self.plan.source == "random" { LEAST_SAMPLES } else { 1 };
        let least = |rule: &String| match self.plan.undrawn_rules.get(rule) {
            Some(_) if self.is_later_shard() => 0,
            Some(least) => *least,
            None => usual,
        };
        let mut rare = self.plan.added_rules.clone();
        rare.retain(|rule| self.samples_of(rule) < least(rule));
        let mut how = "fired in only one or two samples";
        if rare.iter().any(|rule| self.samples_of(rule) == 0) {
            rare.retain(|rule| self.samples_of(rule) == 0);
            how = "never fired";
        }
        let rules = if rare.len() == 1 { "rule" } else { "rules" };
        (!rare.is_empty())
            .then(|| format!("the added {rules} {} {how}", excerpt(rare.join(", "), 400)))
    }
}
