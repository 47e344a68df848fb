//! The rules of a calculus as figures in LaTeX.

use super::latex::{self, math};
use super::listing::{Listed, Scope, declarations, removed, sections};
use crate::definition::Extension;
use crate::notation::grammar::judgment_pattern;
use crate::spec::Variant;
use crate::spec::grammar::GRAMMAR;
use metagtlc_rules::Grammar;
use metagtlc_rules::read::lex;

/// The characters of the forms in one row of a grammar.
const ROW: usize = 56;

pub(crate) fn rules_as_latex(calculus: &Variant, scope: Scope) -> String {
    let grammar = Extension::of(calculus).map_or(&*GRAMMAR, |extension| &extension.grammar);
    let mut lines = declarations(calculus);
    lines.extend(removed(calculus).map(|rule| format!("remove {rule}")));
    let mut body = syntax(grammar, &lines);
    for (place, judgments) in sections(calculus, scope) {
        if scope == Scope::All {
            body += &format!("\\section*{{{place}}}\n");
        }
        for judgment in judgments {
            let heading = match judgment.form {
                Some(form) => format!("${}$", math(&judgment_pattern(form))),
                None => judgment.name,
            };
            let rules = Vec::from_iter(judgment.rules.iter().map(rule)).join("\n\\and\n");
            body += &format!(
                "\\subsubsection*{{\\normalfont\\fbox{{{heading}}}}}\n\\begin{{mathpar}}\n{rules}\n\\end{{mathpar}}\n"
            );
        }
    }
    latex::document(latex::ARTICLE, &body)
}

fn rule((rule, change): &Listed) -> String {
    let above = Vec::from_iter(rule.premises.iter().map(|premise| math(premise)));
    match change {
        Some(word) => format!(
            "\\boxed{{{}}}",
            latex::rule(&format!("{} ({word})", rule.name), &above, &rule.conclusion)
        ),
        None if rule.is_lemma => format!(
            "{{\\mprset{{fraction={{===}}}}{}}}",
            latex::rule(rule.name, &above, &rule.conclusion)
        ),
        None => latex::rule(rule.name, &above, &rule.conclusion),
    }
}

/// The declarations as a table. A judgment is shown above its rules instead.
fn syntax(grammar: &Grammar, lines: &[String]) -> String {
    let mut rows = Vec::new();
    for line in lines.iter().map(|line| line.trim()).filter(|line| !line.starts_with("judgment ")) {
        let (mut head, forms) = match (line.strip_prefix('|'), line.split_once("::=")) {
            (Some(forms), _) => (r"& \mid".into(), forms),
            (None, Some((letters, forms))) => {
                (format!("{} & ::=", math(&as_printed(grammar, letters))), forms)
            }
            (None, None) => {
                rows.push(format!(
                    r"\multicolumn{{4}}{{l}}{{{}}}",
                    math(&as_printed(grammar, line))
                ));
                continue;
            }
        };
        let forms = forms.trim().replace('\t', "   ");
        let mut forms = Vec::from_iter(forms.split(" | "));
        let last = forms.pop().unwrap_or_default().trim();
        let (last, clauses) = last.split_once("   ").unwrap_or((last, ""));
        let mut row = String::new();
        for form in forms.into_iter().chain([last]).map(|form| as_printed(grammar, form)) {
            if !row.is_empty() && row.chars().count() + form.chars().count() > ROW {
                rows.push(format!("{head} & {}", math(&std::mem::take(&mut row))));
                head = r"& \mid".into();
            }
            row += &if row.is_empty() { form } else { format!(" | {form}") };
        }
        rows.push(format!(
            r"{head} & {} & \quad {}",
            math(&row),
            math(&as_printed(grammar, clauses))
        ));
    }
    if rows.is_empty() {
        return String::new();
    }
    format!("\\[\\begin{{array}}{{rcll}}\n{}\n\\end{{array}}\\]\n", rows.join(" \\\\\n"))
}

/// Text with each metavariable as a rule prints it: `Mᶜ` for `M^c`.
fn as_printed(grammar: &Grammar, text: &str) -> String {
    let mut printed = text.trim().to_owned();
    for token in lex::tokens(grammar, text.trim()).iter().rev() {
        if !grammar.sorts_of(&token.text).is_empty() && !printed[token.at.clone()].starts_with('ˡ')
        {
            printed.replace_range(token.at.clone(), &token.text);
        }
    }
    printed.replace("^ℓ", "ˡ")
}
