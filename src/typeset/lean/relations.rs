//! Each judgment as an inductive relation.

use super::groups::groups;
use super::writer::{Writer, by_sort, is_fresh};
use super::{Export, kinds, mutual, names, signatures};
use crate::spec::JUDGMENTS;
use crate::spec::grammar::GRAMMAR;
use crate::typeset::rule::Printed;
use metagtlc_rules::{Form, Head, Role, Rule, Sort, Statement, Term};

/// A judgment, at one of its signatures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Relation {
    form: &'static Form,
    sorts: &'static [Sort],
}

impl Relation {
    fn first(form: &'static Form) -> Relation {
        Relation { form, sorts: &form.signatures[0][1..] }
    }

    fn named(export: &Export, name: &str) -> Relation {
        Relation::first(export.explicit.form(GRAMMAR.statement(name)))
    }

    /// The relation that a statement asks, unless the prelude decides it.
    fn asked_by(export: &Export, statement: &Statement) -> Option<Relation> {
        let form = statement.form;
        if form.role == Role::Judgment {
            let own = signatures::of(statement);
            let mut all = form.signatures.iter().map(|sorts| &sorts[1..]);
            return all.find(|sorts| *sorts == own).map(|sorts| Relation { form, sorts });
        }
        match form.name {
            "replace" => Some(Relation::named(export, "under_binder")),
            "steps" | "stored" | "updated" | "reached" => Some(Relation::first(form)),
            "is_atomic" | "is_ground" if export.has_own_syntax() => Some(Relation::first(form)),
            _ => None,
        }
    }

    /// The constructors that no rule gives, with the name of each.
    fn built_in(self) -> &'static [(&'static str, &'static str)] {
        match self.form.name {
            "steps" if self.sorts.len() > 2 => &[
                ("zero", "{M μ} : steps M M μ μ"),
                ("more", "{L M N μ μ₁ μ₂} : step L M μ μ₁ → steps M N μ₁ μ₂ → steps L N μ μ₂"),
            ],
            "steps" => &[
                ("zero", "{M} : steps M M"),
                ("more", "{L M N} : step L M → steps M N → steps L N"),
            ],
            "is_atomic" => {
                &[("star", ": is_atomic .Star"), ("base", "{ι} : is_atomic (.ofBaseType ι)")]
            }
            "is_ground" => &[
                ("base", "{ι} : is_ground (.ofBaseType ι)"),
                ("function", ": is_ground (.Fun .Star .Star)"),
                ("code", ": is_ground .CodeStar"),
            ],
            _ => &[],
        }
    }

    fn rules(self, export: &Export) -> Vec<Rule> {
        let own = export.rules.iter().filter(|rule| rule.conclusion.form == self.form);
        let read = |rule| signatures::rule_at(export.grammar, &with_goal_named(rule), self.sorts);
        own.filter_map(read).collect()
    }

    fn needs(self, export: &Export) -> Vec<Relation> {
        if self.form.name == "steps" {
            return vec![Relation::named(export, "step")];
        }
        let premises = self.rules(export).into_iter().flat_map(|rule| rule.simplified().premises);
        premises.filter_map(|premise| Relation::asked_by(export, &premise)).collect()
    }
}

pub(super) fn text(export: &Export) -> Result<String, String> {
    let mut roots =
        Vec::from_iter(JUDGMENTS.iter().map(|judgment| Relation::named(export, judgment.name)));
    roots.push(Relation::named(export, "steps"));
    roots.extend(export.statements().filter_map(|statement| Relation::asked_by(export, statement)));
    for &judgment in export.extension.iter().flat_map(|extension| &extension.judgments) {
        let judgment = export.explicit.form(judgment);
        if roots.iter().all(|root| root.form != judgment) {
            roots.push(Relation::first(judgment));
        }
    }
    let mut text = String::new();
    for group in groups(&roots, |relation| relation.needs(export)) {
        let declarations = group.iter().map(|relation| inductive(export, *relation, &group));
        text += &mutual(&declarations.collect::<Result<Vec<_>, _>>()?);
    }
    Ok(text)
}

fn inductive(export: &Export, relation: Relation, group: &[Relation]) -> Result<String, String> {
    let place = match JUDGMENTS.iter().find(|judgment| judgment.name == relation.form.name) {
        Some(judgment) => judgment.place,
        None if relation.form.is_declared() => "Beyond the paper",
        None if relation.form.name == "steps" => "Definition 3.2",
        None if relation.form.name.starts_with("is_") => "Figure 3",
        None => "The state",
    };
    let name = names::relation(export.grammar, relation.form, relation.sorts);
    let shown = relation.sorts.iter().filter(|sort| !sort.is_hint);
    let signature = String::from_iter(shown.map(|sort| format!("{} → ", names::sort(sort))));
    let mut text = format!("/-- {place} -/\ninductive {name} : {signature}Prop where\n");

    let mut taken = Vec::new();
    for (name, ty) in relation.built_in() {
        taken.push(names::quoted(name));
        text += &format!("  | {name} {ty}\n");
    }
    for rule in relation.rules(export) {
        if let Some(cause) = obstacle(export, &rule, group) {
            return Err(format!("the rule {} cannot be exported to Lean: {cause}", rule.name));
        }
        let name = names::unused(rule.name, &mut taken);
        text += &constructor(export, &name, &rule.simplified(), relation.sorts);
    }
    Ok(text)
}

/// Why a rule cannot be a constructor.
fn obstacle(export: &Export, rule: &Rule, group: &[Relation]) -> Option<String> {
    if rule.is_opaque() {
        return Some("part of it is plain Rust".into());
    }
    let is_in_group =
        |premise| Relation::asked_by(export, premise).is_some_and(|it| group.contains(&it));
    let premise = rule.premises.iter().find(|premise| premise.negated && is_in_group(premise))?;
    Some(format!(
        "its premise `{premise}` denies a judgment that depends on this rule, which no inductive relation may"
    ))
}

fn constructor(export: &Export, name: &str, rule: &Rule, sorts: &[Sort]) -> String {
    let comment = Printed::new(rule).on_one_line();
    let mut rule = rule.clone();
    kinds::name_binders(rule.statements_mut());
    let mut writer = Writer::new(export);
    let inputs = rule.conclusion.inputs().filter(|input| !input.sort.is_hint);
    let mut lines = writer.premises(&Vec::from_iter(inputs.cloned()), &rule.premises);
    lines.push(writer.statement(&rule.conclusion, sorts));
    let binders = by_sort(&writer.variables);
    let binders = String::from_iter(binders.iter().map(|list| format!(" {{{list}}}")));
    format!("  -- {comment}\n  | {name}{binders} :\n      {}\n", lines.join(" →\n      "))
}

/// A fresh name also avoids what `_` matches in the goal, so that needs a metavariable.
fn with_goal_named(rule: &Rule) -> Rule {
    let mut named = rule.clone();
    if rule.premises.iter().any(is_fresh) {
        let mut used = rule.clone();
        named.conclusion.rewrite(&mut |term: &mut Term| {
            if term.head == Head::Anything && !term.sort.is_hint {
                *term = used.unused_variable(term.sort);
                used.conclusion.parts.push(term.clone());
            }
        });
    }
    named
}
