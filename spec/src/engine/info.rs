//! Judgments and rules as they stand in the source.

use crate::JUDGMENTS;

/// A judgment as it stands in the source.
#[derive(Debug)]
#[non_exhaustive]
pub struct JudgmentInfo {
    /// The name of its function.
    pub name: &'static str,
    /// Where the paper has it, such as `Figure 4`.
    pub place: &'static str,
    /// How the paper writes it, with `{0}`, `{1}`, … for its inputs and then its answers.
    pub notation: &'static str,
    #[doc(hidden)]
    pub inputs: usize,
    /// Its rules.
    pub rules: &'static [RuleInfo],
}

/// A rule as it stands in the source.
#[derive(Debug)]
#[non_exhaustive]
pub struct RuleInfo {
    /// The paper's name for it.
    pub name: &'static str,
    /// The wire format's name for it, if it reduces a redex.
    pub wire_name: Option<&'static str>,
    /// The source text of each premise.
    pub premises: &'static [&'static str],
    /// The source text of the conclusion's patterns.
    pub inputs: &'static str,
    /// The source text of the conclusion's answer.
    pub answer: &'static str,
}

impl RuleInfo {
    #[doc(hidden)]
    pub const fn new(
        names: &[&'static str],
        premises: &'static [&'static str],
        inputs: &'static str,
        answer: &'static str,
    ) -> Self {
        let wire_name = if names.len() > 1 { Some(names[1]) } else { None };
        RuleInfo { name: names[0], wire_name, premises, inputs, answer }
    }
}

/// Every rule of the paper, in order.
pub fn paper_rules() -> impl Iterator<Item = &'static RuleInfo> {
    JUDGMENTS.iter().flat_map(|judgment| judgment.rules)
}

/// How many rules come before the named judgment's; all of them, if there is no such judgment.
pub const fn first_rule(name: &str) -> usize {
    let (mut index, mut count) = (0, 0);
    while index < JUDGMENTS.len()
        && !JUDGMENTS[index].name.as_bytes().eq_ignore_ascii_case(name.as_bytes())
    {
        count += JUDGMENTS[index].rules.len();
        index += 1;
    }
    count
}
