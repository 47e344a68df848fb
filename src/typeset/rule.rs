//! One rule in the paper's notation.

use super::ascii;
use std::fmt;

/// It displays as a rule file has it, and with `{:#}` in ASCII.
pub(super) struct Printed {
    pub(super) name: &'static str,
    pub(super) premises: Vec<String>,
    pub(super) conclusion: String,
}

impl Printed {
    pub(super) fn new(rule: &metagtlc_rules::Rule) -> Self {
        let premises = rule.premises.iter().map(ToString::to_string).collect();
        Printed { name: rule.name, premises, conclusion: rule.conclusion.to_string() }
    }
}

impl fmt::Display for Printed {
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
