//! `rules`.

use super::exit::{Exit, Status, warn};
use super::options;
use super::terminal::print;
use crate::typeset::{self, Scope};

#[derive(clap::Args)]
pub(super) struct Rules {
    /// As a LaTeX document that uses mathpartir
    #[arg(long)]
    latex: bool,
    /// As they can be typed on any keyboard
    #[arg(long, conflicts_with = "latex")]
    ascii: bool,
    /// As Lean 4 relations, for the project in spec/lean
    #[arg(long, conflicts_with_all = ["latex", "ascii"])]
    lean: bool,
    /// Print the syntax and the judgments, as a rule file declares them
    #[arg(long, conflicts_with_all = ["latex", "lean", "lemmas"])]
    grammar: bool,
    /// Print the lemmas, as a rule file states them
    #[arg(long, conflicts_with_all = ["latex", "lean"])]
    lemmas: bool,
    /// Only the declarations, rules and lemmas that are not the paper's, with no marks
    #[arg(long, conflicts_with_all = ["lean", "grammar", "lemmas"])]
    changed: bool,
    /// paper, pipeline, the name of a mutant, or a file of rules
    #[arg(long, value_name = "NAME|FILE.rules", default_value = "paper", value_parser = options::listed_calculus)]
    calculus: crate::spec::Variant,
}

impl Rules {
    pub(super) fn run(self) -> Exit {
        let calculus = &self.calculus;
        let scope = if self.changed { Scope::Changed } else { Scope::All };
        match self.latex {
            _ if self.grammar => {
                print(typeset::grammar_as_text(calculus, self.ascii), Status::Fine)
            }
            _ if self.lemmas => print(typeset::lemmas_as_text(calculus, self.ascii), Status::Fine),
            _ if self.lean => print(typeset::rules_as_lean(calculus)?, Status::Fine),
            true => {
                let document = typeset::rules_as_latex(calculus, scope);
                for c in typeset::unset_symbols(&document) {
                    warn(format_args!(
                        "warning: no LaTeX is known for `{c}`, so it is set as U+{:04X}",
                        u32::from(c)
                    ));
                }
                print(document, Status::Fine)
            }
            false => print(typeset::rules_as_text(calculus, scope, self.ascii), Status::Fine),
        }
    }
}
