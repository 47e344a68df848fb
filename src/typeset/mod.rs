//! Rules and derivations on the page, as text or as LaTeX, from the source that runs.

mod derivation;
mod latex;
mod notation;

pub(crate) use derivation::derivation;
pub(crate) use notation::premise;

use crate::spec::JUDGMENTS;
use crate::spec::engine::{JudgmentInfo, RuleInfo};

fn premises(rule: &RuleInfo) -> Vec<String> {
    rule.premises.iter().map(|source| premise(source)).collect()
}

/// The judgments of each figure.
fn figures() -> impl Iterator<Item = &'static [&'static JudgmentInfo]> {
    JUDGMENTS.chunk_by(|a, b| a.place == b.place)
}

pub(crate) fn rules_as_text() -> String {
    // A bar over a letter takes no column.
    let width = |text: &str| text.chars().filter(|c| *c != '\u{304}').count();
    let mut page = String::new();
    for figure in figures() {
        page += &format!("== {} ==\n", figure[0].place);
        for judgment in figure {
            page += &format!("\n-- {} --\n", judgment.name);
            for rule in judgment.rules {
                let (above, below) =
                    (premises(rule).join("    "), notation::conclusion(judgment, rule));
                let line = "─".repeat(width(&above).max(width(&below)));
                let above = if above.is_empty() { above } else { format!("  {above}\n") };
                page += &format!("\n{above}  {line} {}\n  {below}\n", rule.name);
            }
        }
        page.push('\n');
    }
    page.trim_end().to_owned()
}

pub(crate) fn rules_as_latex() -> String {
    let mut body = String::new();
    for figure in figures() {
        body += &format!("\\section*{{{}}}\n", figure[0].place);
        for judgment in figure {
            let rules = judgment.rules.iter().map(|rule| {
                let above: Vec<_> =
                    premises(rule).iter().map(|premise| latex::math(premise)).collect();
                latex::rule(rule.name, &above, &notation::conclusion(judgment, rule))
            });
            let (name, rules) =
                (judgment.name.replace('_', "\\_"), rules.collect::<Vec<_>>().join("\n\\and\n"));
            body += &format!(
                "\\subsubsection*{{\\fbox{{\\texttt{{{name}}}}}}}\n\\begin{{mathpar}}\n{rules}\n\\end{{mathpar}}\n"
            );
        }
    }
    latex::document("\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}", &body)
}
