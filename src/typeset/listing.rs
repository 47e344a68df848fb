//! All the rules of a calculus, figure by figure. The text is itself a rule file.

use super::rule::Printed;
use super::{ascii, latex};
use crate::spec::engine::{JudgmentInfo, paper_rules};
use crate::spec::{Constant, JUDGMENTS, Variant};
use crate::wire::added_bases;
use std::collections::BTreeSet;

/// The judgments of each figure.
fn figures() -> impl Iterator<Item = &'static [&'static JudgmentInfo]> {
    JUDGMENTS.chunk_by(|a, b| a.place == b.place)
}

/// A judgment's rules in the paper's order, each with a word for how it is not the paper's.
fn rules(calculus: &Variant, of: &JudgmentInfo) -> Vec<(Printed, Option<&'static str>)> {
    let place = |name| paper_rules().position(|rule| rule.name == name);
    let mut rules =
        Vec::from_iter(calculus.trees().filter(|(_, rule)| rule.conclusion.is(of.name)));
    rules.sort_by_cached_key(|(_, rule)| place(rule.name).unwrap_or(usize::MAX));
    let changed = BTreeSet::from_iter(calculus.changed_trees().map(|(index, _)| index));
    let change = |name| if place(name).is_some() { "changed" } else { "added" };
    let listed =
        |(index, rule)| (Printed::new(rule), changed.contains(&index).then(|| change(rule.name)));
    rules.into_iter().map(listed).collect()
}

/// The bases and the constants that a calculus adds, as a rule file declares them.
fn declarations(calculus: &Variant) -> Vec<String> {
    let bases = added_bases(calculus.constants()).into_iter().map(|ty| format!("base {ty}"));
    let constant = |k: &Constant| {
        if let Constant::Added(k) = k {
            Some(format!("constant {} : {}", k.name, k.ty))
        } else {
            None
        }
    };
    bases.chain(calculus.constants().iter().filter_map(constant)).collect()
}

fn removed(calculus: &Variant) -> impl Iterator<Item = &'static str> {
    paper_rules()
        .map(|rule| rule.name)
        .filter(|name| calculus.rules().all(|(_, rule)| rule.name != *name))
}

pub(crate) fn rules_as_text(calculus: &Variant, in_ascii: bool) -> String {
    let mut items = declarations(calculus);
    if in_ascii {
        items.iter_mut().for_each(|item| *item = ascii::statement(item));
    }
    let name = |name: &str| if in_ascii { ascii::name(name) } else { name.into() };
    items.extend(removed(calculus).map(|rule| format!("remove {}", name(rule))));
    for figure in figures() {
        items.push(format!("== {} ==", figure[0].place));
        for judgment in figure {
            items.push(format!("-- {} --", judgment.name));
            items.extend(rules(calculus, judgment).iter().map(|(rule, change)| {
                let mark = change.map_or(String::new(), |word| format!("  # {word}\n"));
                if in_ascii { format!("{mark}{rule:#}") } else { format!("{mark}{rule}") }
            }));
        }
    }
    items.join("\n\n")
}

pub(crate) fn rules_as_latex(calculus: &Variant) -> String {
    let removals = removed(calculus).map(|rule| format!("remove {rule}"));
    let changes = declarations(calculus).into_iter().chain(removals);
    let mut body: String =
        changes.map(|line| format!("\\noindent ${}$\\par\n", latex::math(&line))).collect();
    for figure in figures() {
        body += &format!("\\section*{{{}}}\n", figure[0].place);
        for judgment in figure {
            let typeset = |(rule, change): (Printed, Option<&str>)| {
                let above: Vec<_> =
                    rule.premises.iter().map(|premise| latex::math(premise)).collect();
                match change {
                    None => latex::rule(rule.name, &above, &rule.conclusion),
                    Some(word) => {
                        let marked = latex::rule(
                            &format!("{} ({word})", rule.name),
                            &above,
                            &rule.conclusion,
                        );
                        format!("\\boxed{{{marked}}}")
                    }
                }
            };
            let rules: Vec<_> = rules(calculus, judgment).into_iter().map(typeset).collect();
            let (name, rules) = (judgment.name.replace('_', "\\_"), rules.join("\n\\and\n"));
            body += &format!(
                "\\subsubsection*{{\\fbox{{\\texttt{{{name}}}}}}}\n\\begin{{mathpar}}\n{rules}\n\\end{{mathpar}}\n"
            );
        }
    }
    latex::document(latex::ARTICLE, &body)
}
