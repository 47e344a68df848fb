//! All the rules of a calculus, figure by figure. The text is itself a rule file.

use super::latex;
use super::rule::Printed;
use crate::definition::Extension;
use crate::laws::{Law, Laws};
use crate::notation::ascii;
use crate::spec::engine::{JudgmentInfo, paper_rules};
use crate::spec::grammar::GRAMMAR;
use crate::spec::{Constant, JUDGMENTS, Variant};
use crate::wire::added_bases;
use std::collections::BTreeSet;

/// A rule, with a word for how it is not the paper's.
type Listed = (Printed, Option<&'static str>);

type Judgment = (String, Vec<Listed>);

/// Each figure with its judgments and their rules, and then what a file adds.
fn sections(calculus: &Variant) -> Vec<(&'static str, Vec<Judgment>)> {
    let of_figure = |figure: &[&JudgmentInfo]| {
        (
            figure[0].place,
            figure.iter().map(|it| (it.name.into(), rules(calculus, it.name))).collect(),
        )
    };
    let mut sections = Vec::from_iter(JUDGMENTS.chunk_by(|a, b| a.place == b.place).map(of_figure));
    if let Some(extension) = Extension::of(calculus) {
        let open = ["is_ground", "is_atomic"].map(|name| GRAMMAR.statement(name));
        let forms = open.iter().chain(&extension.judgments);
        let own = forms.map(|form| (form.title().into(), rules(calculus, form.name)));
        let lemmas = extension.lemmas.iter().map(|lemma| (Printed::lemma(lemma), None));
        let all = own.chain([("lemmas".into(), lemmas.collect())]);
        sections.push(("Beyond the paper", all.filter(|(_, rules)| !rules.is_empty()).collect()));
    }
    sections
}

/// A judgment's rules in the paper's order.
fn rules(calculus: &Variant, judgment: &str) -> Vec<Listed> {
    let place = |name| paper_rules().position(|rule| rule.name == name);
    let mut rules =
        Vec::from_iter(calculus.trees().filter(|(_, rule)| rule.conclusion.is(judgment)));
    rules.sort_by_cached_key(|(_, rule)| place(rule.name).unwrap_or(usize::MAX));
    let changed = BTreeSet::from_iter(calculus.changed_trees().map(|(index, _)| index));
    let change = |name| if place(name).is_some() { "changed" } else { "added" };
    let listed =
        |(index, rule)| (Printed::new(rule), changed.contains(&index).then(|| change(rule.name)));
    rules.into_iter().map(listed).collect()
}

/// The bases and the constants that a calculus adds, as a rule file declares them.
fn declarations(calculus: &Variant) -> Vec<String> {
    if let Some(extension) = Extension::of(calculus) {
        let laws = extension.removed_laws.iter().map(|law| format!("remove {law}"));
        let stlc =
            extension.removes_stlc_code.then(|| format!("remove {}", crate::definition::STLC_CODE));
        return extension.declarations.iter().cloned().chain(laws).chain(stlc).collect();
    }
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
    let mut typed_names = BTreeSet::new();
    for (place, judgments) in sections(calculus) {
        items.push(format!("== {place} =="));
        for (judgment, rules) in judgments {
            items.push(format!(
                "-- {} --",
                if in_ascii { ascii::statement(&judgment) } else { judgment }
            ));
            items.extend(rules.into_iter().map(|(mut rule, change)| {
                // Two names may have one spelling in ASCII.
                while !typed_names.insert(rule.typed_name.clone()) {
                    rule.typed_name.push('\'');
                }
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
    for (place, judgments) in sections(calculus) {
        body += &format!("\\section*{{{place}}}\n");
        for (judgment, rules) in judgments {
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
            let rules: Vec<_> = rules.into_iter().map(typeset).collect();
            let (name, rules) = (heading(&judgment), rules.join("\n\\and\n"));
            body += &format!(
                "\\subsubsection*{{\\fbox{{\\texttt{{{name}}}}}}}\n\\begin{{mathpar}}\n{rules}\n\\end{{mathpar}}\n"
            );
        }
    }
    latex::document(latex::ARTICLE, &body)
}

fn heading(judgment: &str) -> String {
    match judgment.chars().all(|c| c.is_ascii_alphabetic() || c == '_') {
        true => judgment.replace('_', "\\_"),
        false => format!("${}$", latex::math(judgment)),
    }
}

/// The paper's syntax and judgments, and those that a calculus declares.
pub(crate) fn grammar_as_text(calculus: &Variant, in_ascii: bool) -> String {
    let own = Extension::of(calculus).map_or(&[][..], |extension| &extension.declarations);
    let text = [&crate::notation::grammar::LINES[..], own].concat().join("\n");
    if in_ascii { ascii::statement(&text) } else { text }
}

/// The paper's lemmas, and those of a calculus, which may replace or remove them.
pub(crate) fn lemmas_as_text(calculus: &Variant, in_ascii: bool) -> String {
    let own = Extension::of(calculus);
    let is_kept = |lemma: &&str| {
        let is_dropped = |law: Law| {
            lemma.contains(&format!("═ {law}\n"))
                && own.is_some_and(|it| !it.kept(Laws::ALL).contains(law))
        };
        !Laws::ALL.iter().any(is_dropped)
    };
    let papers =
        include_str!("lemmas.rules").trim_end().split("\n\n").filter(is_kept).map(String::from);
    let own = own.iter().flat_map(|it| &it.lemmas).map(|lemma| Printed::lemma(lemma).to_string());
    let text = Vec::from_iter(papers.chain(own)).join("\n\n");
    if in_ascii { ascii::statement(&text).replace('═', "=") } else { text }
}
