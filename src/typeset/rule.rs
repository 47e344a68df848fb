//! One rule in the paper's notation.

use super::{ascii, notation};
use crate::spec::engine::{JudgmentInfo, RuleInfo};
use crate::spec::{JUDGMENTS, Variant};
use std::fmt;

/// It displays as a rule file has it, and with `{:#}` in ASCII.
#[derive(Clone, PartialEq)]
pub(crate) struct Rule {
    pub(crate) name: &'static str,
    pub(crate) premises: Vec<String>,
    pub(crate) conclusion: String,
}

impl Rule {
    pub(crate) fn new(of: &JudgmentInfo, rule: &RuleInfo) -> Rule {
        let mut lines: Vec<_> =
            rule.premises.iter().map(|source| notation::premise(source)).collect();
        lines.push(notation::conclusion(of, rule));
        // Frames and code frames look alike, so the terms say which is meant.
        if of.name == "code_frame" && !lines.concat().contains(['ᵒ', 'ᶜ', 'ˢ']) {
            lines.iter_mut().for_each(|line| *line = as_code(line));
        }
        let conclusion = lines.pop().unwrap_or_default();
        Rule { name: rule.name, premises: lines, conclusion }
    }

    /// Every rule of the paper, with its judgment.
    pub(crate) fn of_the_paper() -> &'static [(&'static JudgmentInfo, Rule)] {
        static RULES: std::sync::LazyLock<Vec<(&JudgmentInfo, Rule)>> =
            std::sync::LazyLock::new(|| {
                let rules = |of: &&'static JudgmentInfo| {
                    Vec::from_iter(of.rules.iter().map(|rule| (*of, Rule::new(of, rule))))
                };
                JUDGMENTS.iter().flat_map(rules).collect()
            });
        &RULES
    }
}

/// Marks each lone `L`, `M` and `N` as code.
fn as_code(line: &str) -> String {
    let words = line.split_inclusive(|c: char| !c.is_ascii_alphabetic());
    let marked = |word: &str| match word.split_at_checked(1) {
        Some((letter @ ("L" | "M" | "N"), rest))
            if !rest.starts_with(|c: char| c.is_ascii_alphabetic()) =>
        {
            format!("{letter}ᵒ{rest}")
        }
        _ => word.into(),
    };
    words.map(marked).collect()
}

/// Whether a rule of a calculus says just what the paper's rule of its name says.
pub(crate) fn is_restated(calculus: &Variant, rule: &RuleInfo) -> bool {
    let own = calculus.judgment_of(rule).map(|of| Rule::new(of, rule));
    Rule::of_the_paper().iter().any(|(_, printed)| Some(printed) == own.as_ref())
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (above, below) = (self.premises.join("    "), &self.conclusion);
        let (above, line, name, below) = match f.alternate() {
            true => {
                (ascii::statement(&above), "-", ascii::name(self.name), ascii::statement(below))
            }
            false => (above, "─", self.name.into(), below.clone()),
        };
        // A bar over a letter takes no column.
        let width = |text: &str| text.chars().filter(|c| *c != '\u{304}').count();
        if !above.is_empty() {
            writeln!(f, "  {above}")?;
        }
        write!(f, "  {} {name}\n  {below}", line.repeat(width(&above).max(width(&below)).max(3)))
    }
}
