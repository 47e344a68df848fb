//! All the rules of a calculus, figure by figure. The text is itself a rule file.

use super::rule::Printed;
use crate::definition::Extension;
use crate::laws::{Law, Laws};
use crate::notation::ascii;
use crate::spec::engine::paper_rules;
use crate::spec::grammar::GRAMMAR;
use crate::spec::{Constant, JUDGMENTS, Variant};
use crate::wire::added_bases;
use metagtlc_rules::{Form, Role};
use std::collections::BTreeSet;

/// A rule, with a word for how it is not the paper's.
pub(super) type Listed = (Printed, Option<&'static str>);

/// How much of a calculus is listed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    All,
    /// Only what is not the paper's, with no marks.
    Changed,
}

/// The rules of a judgment, or the lemmas.
pub(super) struct Group {
    pub(super) name: String,
    pub(super) form: Option<&'static Form>,
    pub(super) rules: Vec<Listed>,
}

/// Each figure with its judgments and their rules, and then what a file adds.
pub(super) fn sections(calculus: &Variant, scope: Scope) -> Vec<(&'static str, Vec<Group>)> {
    let group = |form: &'static Form| {
        let mut rules = rules(calculus, form.name);
        if scope == Scope::Changed {
            rules.retain_mut(|(_, change)| change.take().is_some());
        }
        Group { name: form.title().into(), form: Some(form), rules }
    };
    let mut sections = Vec::new();
    for figure in JUDGMENTS.chunk_by(|a, b| a.place == b.place) {
        let forms = figure
            .iter()
            .filter_map(|it| GRAMMAR.named(it.name).find(|form| form.role == Role::Judgment));
        let mut groups = Vec::from_iter(forms.map(group));
        groups.retain(|group| scope == Scope::All || !group.rules.is_empty());
        sections.push((figure[0].place, groups));
    }
    if let Some(extension) = Extension::of(calculus) {
        let open = ["is_ground", "is_atomic"].map(|name| GRAMMAR.statement(name));
        let own = open.iter().chain(&extension.judgments).copied().map(group);
        let lemmas = extension.lemmas.iter().map(|lemma| (Printed::lemma(lemma), None));
        let all = own.chain([Group { name: "lemmas".into(), form: None, rules: lemmas.collect() }]);
        sections.push(("Beyond the paper", all.filter(|group| !group.rules.is_empty()).collect()));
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
pub(super) fn declarations(calculus: &Variant) -> Vec<String> {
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

pub(super) fn removed(calculus: &Variant) -> impl Iterator<Item = &'static str> {
    paper_rules()
        .map(|rule| rule.name)
        .filter(|name| calculus.rules().all(|(_, rule)| rule.name != *name))
}

pub(crate) fn rules_as_text(calculus: &Variant, scope: Scope, in_ascii: bool) -> String {
    let mut items = declarations(calculus);
    if in_ascii {
        items.iter_mut().for_each(|item| *item = ascii::statement(item));
    }
    let name = |name: &str| if in_ascii { ascii::name(name) } else { name.into() };
    items.extend(removed(calculus).map(|rule| format!("remove {}", name(rule))));
    let mut typed_names = BTreeSet::new();
    for (place, judgments) in sections(calculus, scope) {
        if scope == Scope::All {
            items.push(format!("== {place} =="));
        }
        for Group { name: judgment, rules, .. } in judgments {
            if scope == Scope::All {
                let heading = if in_ascii { ascii::statement(&judgment) } else { judgment };
                items.push(format!("-- {heading} --"));
            }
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
