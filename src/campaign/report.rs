//! What a run found. `docs/verify.md` describes the JSON.

use crate::Error;
use crate::laws::{Law, Violation};
use crate::wire::{broken, field};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// The version of the report's JSON.
pub(super) const FORMAT: u32 = 1;

/// The counts and violations of a run. It displays as the text that `verify` prints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// The version of the program that made it.
    pub version: String,
    /// Digests of the generator and of the rules. A report of an earlier release has none.
    #[serde(default)]
    pub fingerprint: Option<String>,
    /// The seed.
    pub seed: u64,
    /// What was to be done, over all shards.
    pub plan: Plan,
    /// Which part of that this is.
    pub shard: Option<Shard>,
    /// Whether the run was stopped before its end.
    pub partial: bool,
    /// Whether the run ended because its time was up, which is a clean end.
    #[serde(default)]
    pub out_of_time: bool,
    /// Whether the run ended at its first violation, as it was asked to.
    #[serde(default)]
    pub failed_fast: bool,
    /// The word that starts the last line of the text, such as `PASSED`.
    #[serde(default)]
    pub verdict: String,
    /// The programs that the paper types and this calculus rejects.
    #[serde(default)]
    pub skipped: u64,
    /// The terms that were tried beside the samples, by kind.
    #[serde(default)]
    pub neighbours: BTreeMap<String, u64>,
    /// The programs drawn, well typed or not.
    pub drawn: u64,
    /// The well-typed programs checked.
    pub samples: u64,
    /// Their steps of Figure 7.
    pub steps: u64,
    /// The programs drawn, by wire result tag, or else under `cut-off` or `panic`.
    pub outcomes: BTreeMap<String, u64>,
    /// How often each law was really checked on the samples, and if it failed, beside them too.
    pub laws: BTreeMap<String, u64>,
    /// How often each was checked on the terms that were tried beside the samples.
    #[serde(default)]
    pub laws_beside: BTreeMap<String, u64>,
    /// The samples in which a goal had more than 16 answers, so that some went unchecked.
    #[serde(default)]
    pub dropped_answers: u64,
    /// The checks that neither held nor failed, by cause: `work`, `fuel`, `answers`, `size`, `depth`,
    /// `memory`, `time` or `unknown`. A sample counts once, and so does each instance of a lemma.
    #[serde(default)]
    pub undecided: BTreeMap<String, u64>,
    /// How many of those were samples that could not be checked to their end.
    #[serde(default)]
    pub undecided_samples: u64,
    /// How many were instances of each lemma.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub undecided_instances: BTreeMap<String, u64>,
    /// For a lemma that had no instance, the first hypothesis that the search could not meet.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub unmet: BTreeMap<String, String>,
    /// The samples that the law `tables` could not check to their end with nothing cached.
    #[serde(default)]
    pub rechecks_given_up: u64,
    /// How often each rule fired. An answer found in a table fires nothing.
    pub rules: BTreeMap<String, u64>,
    /// In how many samples each rule fired.
    pub samples_by_rule: BTreeMap<String, u64>,
    /// Of an exhaustive run: how many programs have 1 node, 2 nodes, and so on.
    pub programs_by_size: Vec<u64>,
    /// One for each law that failed.
    pub violations: Vec<Violation>,
    /// Samples by their nodes: 0, 1, 2 to 3, 4 to 7, and so on.
    pub size_histogram: Vec<u64>,
    /// Samples by their steps, likewise.
    pub step_histogram: Vec<u64>,
    /// The first samples that went past a limit, each with that limit.
    pub cut_off: Vec<String>,
    /// How many lines of a corpus could not be read.
    pub bad_lines: u64,
    /// The first of those, each with its cause.
    pub errors: Vec<String>,
    /// The threads, summed over shards.
    pub threads: usize,
    /// Wall time; of merged shards, the longest.
    pub seconds: f64,
    /// Time summed over threads, without reading or generating programs.
    pub check_seconds: f64,
}

/// The settings that shards of one run share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// `random`, `exhaustive` or `corpus`.
    pub source: String,
    /// The samples of a random or exhaustive run.
    pub total: Option<u64>,
    /// The size of those.
    pub size: Option<usize>,
    /// The fuel, unless each request gives its own.
    pub fuel: Option<u64>,
    /// The laws, as `--laws` takes them.
    pub laws: String,
    /// The laws and lemmas that were asked for by name, of which each must be checked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub named: Vec<String>,
    /// The lemmas of a rule file that are checked, each with what it says.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub lemmas: BTreeMap<String, String>,
    /// Those of them that have nothing to draw, and are checked once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub examples: Vec<String>,
    /// The added rules that are for examples or for what was not chosen, each with the samples in which it must fire.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub undrawn_rules: BTreeMap<String, u64>,
    /// The calculus's name.
    pub calculus: String,
    /// The rules that the calculus adds or replaces.
    #[serde(default)]
    pub added_rules: Vec<String>,
    /// The seconds that the run was given.
    #[serde(default)]
    pub time: Option<f64>,
}

/// Part `K` of `N`, from 1. It parses from and displays as `K/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    /// The numbers of its samples, in a run of `total`.
    pub(super) fn of(self, total: u64) -> Range<u64> {
        let bound = |k: u64| (u128::from(total) * u128::from(k) / u128::from(self.count)) as u64;
        bound(self.index - 1)..bound(self.index)
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(k, n)| (k.parse(), n.parse())) {
            Some((Ok(index), Ok(count))) if (1..=count).contains(&index) => {
                Ok(Shard { index, count })
            }
            _ => Err(format!("a shard is K/N with K from 1 to N, such as 1/8, not {text:?}")),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}

/// A report that was read may hold any numbers, so this saturates.
pub(super) fn sum<'n>(counts: impl IntoIterator<Item = &'n u64>) -> u64 {
    counts.into_iter().fold(0, |sum, count| sum.saturating_add(*count))
}

pub(super) fn add_up(totals: &mut Vec<u64>, counts: impl ExactSizeIterator<Item = u64>) {
    totals.resize(totals.len().max(counts.len()), 0);
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total = total.wrapping_add(count));
}

pub(super) fn add_by_key<K: Ord>(totals: &mut BTreeMap<K, u64>, counts: BTreeMap<K, u64>) {
    for (key, count) in counts {
        let total = totals.entry(key).or_default();
        *total = total.saturating_add(count);
    }
}

impl Report {
    /// Reads the JSON of a report.
    pub fn read(json: &str) -> Result<Report, Error> {
        let is_no_report = |why| Error(format!("it is no report of `verify --json` ({why})"));
        match broken(json) {
            _ if json.trim().is_empty() => {
                return Err(Error("it is empty, so its run was cut off".into()));
            }
            Some(why) if why.contains("EOF") => {
                return Err(Error(format!("it is cut off ({why})")));
            }
            Some(why) => return Err(is_no_report(why)),
            None => {}
        }
        let format = field(json, "format").and_then(|format| format.parse::<u64>().ok());
        if let Some(format) = format.filter(|format| *format > FORMAT.into()) {
            return Err(Error(format!("it has format {format}, from a later version of metagtlc")));
        }
        let mut report: Report =
            serde_json::from_str(json).map_err(|error| is_no_report(error.to_string()))?;
        if report.fingerprint.is_none() && report.is_generated() {
            report.skipped = report.outcome("ill-typed");
        }
        Ok(report.concluded())
    }

    /// The report with its verdict filled in.
    pub(super) fn concluded(mut self) -> Report {
        self.verdict = self.last_line().split(':').next().unwrap_or_default().into();
        self
    }

    /// The laws come in their own order, and then the lemmas of a file.
    pub(super) fn sort_violations(&mut self) {
        self.violations.sort_by_cached_key(|it| it.law.parse::<Law>().map_err(|_| it.law.clone()));
    }

    /// The samples in which a rule fired.
    pub(super) fn samples_of(&self, rule: &str) -> u64 {
        self.samples_by_rule.get(rule).copied().unwrap_or(0)
    }

    /// Adds the checks beside the samples to each law that failed, or takes them off again.
    pub(super) fn count_beside(&mut self, by: fn(u64, u64) -> u64) {
        for Violation { law, .. } in &self.violations {
            if let Some((checks, beside)) = self.laws.get_mut(law).zip(self.laws_beside.get(law)) {
                *checks = by(*checks, *beside);
            }
        }
    }

    pub(super) fn is_generated(&self) -> bool {
        self.plan.source != "corpus"
    }

    pub(crate) fn outcome(&self, tag: &str) -> u64 {
        self.outcomes.get(tag).copied().unwrap_or(0)
    }
}
