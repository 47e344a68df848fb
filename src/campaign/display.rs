//! A report on one screen.

use super::report::{Report, sum};
use crate::laws::Law;
use crate::text::{count, thousands};
use std::fmt::{Display, Formatter, Result};

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

fn percent(part: u64, whole: u64) -> String {
    match 100.0 * part as f64 / whole.max(1) as f64 {
        share if share > 0.0 && share < 0.05 => "<0.1%".into(),
        share => format!("{share:.1}%"),
    }
}

/// Each bucket by its least value, with a bar and its share.
fn histogram(buckets: &[u64]) -> String {
    let total = sum(buckets);
    let tallest = buckets.iter().max().map_or(1.0, |n| *n as f64);
    let shown = buckets.iter().take(64).enumerate().filter(|(_, n)| **n > 0 && **n >= total / 200);
    let bucket = |(bits, n): (usize, &u64)| {
        let bar = BARS[((*n as f64 / tallest * 7.0).round() as usize).min(7)];
        format!("{}+ {bar} {:.0}%", (1_u64 << bits) / 2, 100.0 * *n as f64 / total as f64)
    };
    shown.map(bucket).collect::<Vec<_>>().join("  ")
}

impl Report {
    /// What was run, in a line.
    pub(crate) fn settings(&self) -> String {
        let plan = &self.plan;
        let parts = [
            Some(format!("calculus {}, seed {}, {}", plan.calculus, self.seed, plan.source)),
            plan.size.map(|size| format!("size {size}")),
            plan.fuel.map(|fuel| format!("fuel {fuel}")),
            self.shard.map(|shard| format!("shard {shard}")),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    }

    /// Each law in order, with its name, its checks and a word for how it fared.
    pub(crate) fn standings(&self) -> Vec<(Option<Law>, &str, u64, &str)> {
        let status = |name: &str, checks| match checks {
            _ if self.violations.iter().any(|violation| violation.law == name) => "VIOLATED",
            0 => "never applied",
            _ => "ok",
        };
        let mut laws = Vec::from_iter(
            self.laws.iter().map(|(name, n)| (name.parse().ok(), &**name, *n, status(name, *n))),
        );
        laws.sort_by_key(|it| (it.0.is_none(), it.0));
        laws
    }

    fn heading(&self, f: &mut Formatter) -> Result {
        writeln!(f, "{}\n\n  {:<38}{:>16}", self.settings(), "law", "times checked")?;
        for (law, name, checks, status) in self.standings() {
            let source = law.and_then(Law::source).unwrap_or_default();
            let law = format!("{name:<26}{source}");
            writeln!(f, "  {law:<38}{:>16}  {status}", thousands(checks))?;
        }
        writeln!(f)
    }

    /// The added rule that is likeliest to be why many runs do not end.
    fn runaway(&self) -> Option<&String> {
        let busiest = self.plan.added_rules.iter().max_by_key(|rule| self.rules.get(*rule));
        busiest.filter(|_| self.outcome("timeout") > self.drawn / 10)
    }

    /// What was left out of the checks of whole samples.
    pub(crate) fn unchecked(&self) -> impl Iterator<Item = String> {
        let counts = [
            (self.dropped_answers, "the answers of a goal after its first 16"),
            (self.rechecks_given_up, "the law tables, which took too long with nothing cached"),
        ];
        let counts = counts.into_iter().filter(|(samples, _)| *samples > 0);
        counts.map(|(samples, what)| format!("in {}, {what}", count(samples, "sample")))
    }

    fn statistics(&self, f: &mut Formatter) -> Result {
        let mut outcomes: Vec<_> = self.outcomes.iter().collect();
        outcomes.sort_by_key(|(_, n)| std::cmp::Reverse(**n));
        let outcomes: Vec<_> =
            outcomes.iter().map(|(tag, n)| format!("{tag} {}", percent(**n, self.drawn))).collect();
        writeln!(f, "  outcomes  {}", outcomes.join(", "))?;
        if self.programs_by_size.is_empty() {
            writeln!(f, "  nodes     {}", histogram(&self.size_histogram))?;
        }
        for (size, programs) in (1..).zip(&self.programs_by_size) {
            writeln!(f, "  size {size:<5}{}", count(*programs, "program"))?;
        }
        writeln!(f, "  steps     {}", histogram(&self.step_histogram))?;
        let mut rules: Vec<_> = self.rules.iter().map(|(name, n)| (*n, name)).collect();
        rules.sort();
        let rarest: Vec<_> =
            rules.iter().take(4).map(|(n, name)| format!("{name} {}", thousands(*n))).collect();
        writeln!(f, "  rarest    {}", rarest.join(", "))?;
        for (rule, heading) in
            self.plan.added_rules.iter().zip(["changed"].into_iter().chain(std::iter::repeat("")))
        {
            writeln!(
                f,
                "  {heading:<10}{rule} fired in {}",
                count(self.samples_of(rule), "sample")
            )?;
        }
        if !self.undecided.is_empty() {
            writeln!(f, "  undecided {}", self.causes())?;
        }
        if let Some(first) = self.cut_off.first() {
            let n = sum(self.undecided_instances.values().chain(self.outcomes.get("cut-off")));
            writeln!(f, "  cut off   {}; the first is {first}", thousands(n))?;
        }
        self.unchecked().try_for_each(|note| writeln!(f, "  unchecked {note}"))?;
        if let Some(rule) = self.runaway() {
            let timeouts = thousands(self.outcome("timeout"));
            writeln!(
                f,
                "  runaway   {timeouts} ran out of fuel; of the added rules, {rule} fired most"
            )?;
        }
        let beside = |kind| thousands(self.neighbours.get(kind).copied().unwrap_or(0));
        if self.neighbours.values().any(|count| *count > 0) {
            let near = format!(
                "{} near misses ({} typed unlike the paper)",
                beside("near-misses"),
                beside("typed-unlike-the-paper")
            );
            writeln!(
                f,
                "  beside    {near}, {} MetaCC terms, {} programs opened",
                beside("cc-terms"),
                beside("opened")
            )?;
        }
        let rate = thousands((self.samples as f64 / self.seconds.max(1e-9)) as u64);
        let threads = count(self.threads as u64, "thread");
        writeln!(f, "  speed     {rate} samples a second, {:.1} s on {threads}\n", self.seconds)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.heading(f)?;
        if self.drawn > 0 {
            self.statistics(f)?;
        }
        self.violations.iter().try_for_each(|violation| writeln!(f, "{violation}\n"))?;
        if let Some(note) = self.reach_of_violations() {
            writeln!(f, "{note}\n")?;
        }
        f.write_str(&self.last_line())
    }
}

impl Report {
    /// A word on violations that no closed program showed.
    pub(crate) fn reach_of_violations(&self) -> Option<&'static str> {
        let laws =
            || self.violations.iter().filter_map(|violation| violation.law.parse::<Law>().ok());
        let is_beside = laws().any(|law| matches!(law, Law::CcTerms | Law::OpenTerms));
        (is_beside && self.plan.source != "corpus" && laws().all(|law| law.source().is_none()))
            .then_some("No source program in this run broke a lemma: only a MetaCC term or an open term showed the fault.")
    }

    /// The last line of the text.
    pub(crate) fn last_line(&self) -> String {
        // A sample is well typed, and an ill-typed program may break a law too.
        let checked = match self.violations.iter().any(|violation| violation.count > self.samples) {
            true => count(self.drawn, "program"),
            false => count(self.samples, "sample"),
        };
        let mut work = format!("{checked} and {}", count(self.steps, "step"));
        if self.skipped > 0 {
            let skipped = thousands(self.skipped);
            let drawn = count(self.drawn, "program");
            work += &format!("; {skipped} of {drawn} skipped, as the calculus rejects them");
        }
        if let (true, Some(total)) = (self.out_of_time, self.plan.total) {
            work += &format!("; the time ran out before all {}", thousands(total));
        }
        let idle = self.laws.values().filter(|checks| **checks == 0).count() as u64;
        if idle > 0 && self.violations.is_empty() {
            work += &format!("; {idle} of {} never applied", count(self.laws.len() as u64, "law"));
        }
        let found = match self.violations.len() {
            0 => "no violation".into(),
            laws => count(laws as u64, "law") + " violated",
        };
        let is_empty = !self.checked_something()
            && self.bad_lines == 0
            && self.skipped == 0
            && self.undecided_instances.is_empty();
        match self.shortfall() {
            _ if self.partial => format!("PARTIAL: stopped early, with {found} in {work}"),
            _ if !self.violations.is_empty() => format!("FAILED: {found} in {work}"),
            Some(why) if is_empty => format!("NOTHING CHECKED: {why}"),
            Some(why) => format!("INCOMPLETE: {why}; {found} in {work}"),
            None => format!("PASSED: {found} in {work}"),
        }
    }
}
