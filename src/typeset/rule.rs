//! One rule in the paper's notation.

use crate::notation::ascii;
use std::fmt;

/// It displays as a rule file has it, and with `{:#}` in ASCII.
pub(super) struct Printed {
    pub(super) name: &'static str,
    /// Its name on any keyboard.
    pub(super) typed_name: String,
    pub(super) premises: Vec<String>,
    pub(super) conclusion: String,
    pub(super) is_lemma: bool,
}

impl Printed {
    pub(super) fn new(rule: &metagtlc_rules::Rule) -> Self {
        let premises = rule.premises.iter().map(ToString::to_string).collect();
        Printed {
            name: rule.name,
            typed_name: ascii::name(rule.name),
            premises,
            conclusion: rule.conclusion.to_string(),
            is_lemma: false,
        }
    }

    pub(super) fn lemma(lemma: &metagtlc_rules::Lemma) -> Self {
        let texts =
            |all: &[_]| Vec::from_iter(all.iter().map(metagtlc_rules::Statement::to_string));
        let conclusion =
            Vec::from_iter(lemma.alternatives.iter().map(|it| texts(it).join("    "))).join(" ∨ ");
        Printed {
            name: lemma.name,
            typed_name: ascii::name(lemma.name),
            premises: texts(&lemma.premises),
            conclusion,
            is_lemma: true,
        }
    }

    /// Without its name, for a comment.
    pub(super) fn on_one_line(&self) -> String {
        if self.premises.is_empty() {
            return self.conclusion.clone();
        }
        format!("{}    ⟹  {}", self.premises.join("    "), self.conclusion)
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (above, below) = (self.premises.join("    "), &self.conclusion);
        let (above, line, name, below) = match f.alternate() {
            true => (
                ascii::statement(&above),
                if self.is_lemma { "=" } else { "-" },
                self.typed_name.clone(),
                ascii::statement(below),
            ),
            false => {
                (above, if self.is_lemma { "═" } else { "─" }, self.name.into(), below.clone())
            }
        };
        // A bar over a letter takes no column.
        let width = |text: &str| text.chars().filter(|c| *c != '\u{304}').count();
        if !above.is_empty() {
            writeln!(f, "  {above}")?;
        }
        write!(f, "  {} {name}\n  {below}", line.repeat(width(&above).max(width(&below)).max(3)))
    }
}
