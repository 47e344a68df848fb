//! What a test of an implementation found.

use super::oracle::Question;
use super::{Bounds, Conform, Disagreement};
use crate::campaign::bucket;
use crate::text::{count, thousands};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

/// The result of a test. It displays as the text that `conform` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The seed.
    pub seed: u64,
    /// The programs whose replies were compared.
    pub samples: u64,
    /// Those programs, by the tag of the right result.
    pub outcomes: BTreeMap<&'static str, u64>,
    /// The keys that replies held.
    pub compared: BTreeSet<&'static str>,
    /// One disagreement for each bug that could be told apart.
    pub disagreements: Vec<Disagreement>,
    /// Whether the test was stopped before its end.
    pub partial: bool,
    /// Wall time.
    pub seconds: f64,
    /// The word that starts the last line of the text, such as `PASSED`.
    pub verdict: String,
    /// What no generated program went past.
    pub bounds: Bounds,
    /// The replies that were `unsupported`.
    pub unsupported: u64,
    /// The generated programs that were not sent, since they grow past the bounds.
    pub out_of_bounds: u64,
    /// The replies that went further on their fuel than the model could follow.
    pub not_compared: u64,
    /// The requests of the corpus that are malformed or past the limits.
    pub unchecked: u64,
    /// The stretched programs that were made smaller, since the implementation was slow.
    pub drawn_in: u64,
    /// Why fewer programs were tried than were asked for, if so.
    pub ended: Option<&'static str>,
    /// The programs by their nodes: 0, 1, 2 to 3, 4 to 7, and so on.
    pub size_histogram: Vec<u64>,
    /// Likewise by their steps, without those that were too long to step.
    pub step_histogram: Vec<u64>,
    /// How often each rule reduced a redex in those steps, by its wire name.
    pub rules: BTreeMap<String, u64>,
}

#[derive(PartialEq)]
pub(super) enum Conclusion {
    Partial,
    Failed,
    MostlyUnsupported,
    CorpusUnchecked,
    NothingChecked,
    Passed,
}

impl Conclusion {
    pub(super) fn word(self) -> &'static str {
        match self {
            Conclusion::Partial => "PARTIAL",
            Conclusion::Failed => "FAILED",
            Conclusion::MostlyUnsupported | Conclusion::CorpusUnchecked => "INCOMPLETE",
            Conclusion::NothingChecked => "NOTHING CHECKED",
            Conclusion::Passed => "PASSED",
        }
    }
}

impl Report {
    pub(super) fn new(test: &Conform) -> Self {
        Report {
            seed: test.seed,
            samples: 0,
            outcomes: BTreeMap::new(),
            compared: BTreeSet::new(),
            disagreements: Vec::new(),
            partial: false,
            seconds: 0.0,
            verdict: String::new(),
            bounds: Bounds::of(test.deep),
            unsupported: 0,
            out_of_bounds: 0,
            not_compared: 0,
            unchecked: 0,
            drawn_in: 0,
            ended: None,
            size_histogram: Vec::new(),
            step_histogram: Vec::new(),
            rules: test
                .calculus
                .rules()
                .filter_map(|(_, rule)| Some((rule.wire_name?.into(), 0)))
                .collect(),
        }
    }

    /// Counts a program by 1, or by -1 if it is about to be sent again.
    pub(super) fn count(&mut self, Question { program, expected, .. }: &Question, by: i64) {
        let add = |count: &mut u64| *count = count.saturating_add_signed(by);
        add(&mut self.samples);
        add(self.outcomes.entry(expected.result.tag()).or_default());
        add(bucket(&mut self.size_histogram, program.size() as u64));
        let Some(rules) = &expected.rules else { return };
        add(bucket(&mut self.step_histogram, rules.len() as u64));
        for rule in rules {
            match self.rules.get_mut(*rule) {
                Some(count) => add(count),
                None => add(self.rules.entry((*rule).into()).or_default()),
            }
        }
    }

    /// Whether the whole test was made and found nothing, and most replies were compared.
    pub fn passed(&self) -> bool {
        self.conclusion() == Conclusion::Passed
    }

    pub(super) fn conclusion(&self) -> Conclusion {
        if self.partial {
            Conclusion::Partial
        } else if !self.disagreements.is_empty() {
            Conclusion::Failed
        } else if self.unsupported > self.samples {
            Conclusion::MostlyUnsupported
        } else if self.unchecked > 0 {
            Conclusion::CorpusUnchecked
        } else if self.samples == 0 {
            Conclusion::NothingChecked
        } else {
            Conclusion::Passed
        }
    }

    /// The last line of the text.
    pub(crate) fn last_line(&self) -> String {
        let cause = match self.conclusion() {
            Conclusion::Partial => ": stopped early",
            Conclusion::Failed => {
                &format!(": {}", count(self.disagreements.len() as u64, "disagreement"))
            }
            Conclusion::MostlyUnsupported => ": most replies were unsupported, and no disagreement",
            Conclusion::CorpusUnchecked => {
                ": part of the corpus was not checked, and no disagreement"
            }
            Conclusion::NothingChecked => "",
            Conclusion::Passed => ": no disagreement",
        };
        let word = self.conclusion().word();
        let programs = count(self.samples, "program");
        format!("{word}{cause} in {programs} (seed {}, {:.1} s)", self.seed, self.seconds)
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let share = 100.0 * self.unsupported as f64 / (self.samples + self.unsupported) as f64;
        let counts = [
            (self.unsupported, format!("unsupported, which is {share:.1}% of the replies")),
            (self.out_of_bounds, "not sent, for growing past the bounds".into()),
            (self.not_compared, "not compared, since the model could not follow that far".into()),
            (
                self.unchecked,
                "of the corpus not sent, for being malformed or past the limits".into(),
            ),
            (
                self.drawn_in,
                "stretched less far, since replies were slow; so what this seed sends depends on how busy the machine is, unless --timeout is longer"
                    .into(),
            ),
        ];
        let counts = counts.into_iter().filter(|(n, _)| *n > 0);
        let ended = self.ended.map(|cause| format!("the run ended because {cause}"));
        counts.map(|(n, what)| format!("{} {what}", count(n, "program"))).chain(ended)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.disagreements.iter().try_for_each(|disagreement| writeln!(f, "{disagreement}"))?;
        if self.samples > 0 {
            let outcomes = self.outcomes.iter().map(|(tag, n)| format!("{tag} {}", thousands(*n)));
            writeln!(f, "programs  {}", Vec::from_iter(outcomes).join(", "))?;
        }
        if !self.compared.is_empty() {
            writeln!(f, "compared  {}", Vec::from_iter(self.compared.iter().copied()).join(", "))?;
        }
        self.notes().try_for_each(|note| writeln!(f, "note      {note}"))?;
        if self.passed() {
            writeln!(f, "bounds    {}", self.bounds)?;
        }
        f.write_str(&self.last_line())
    }
}
