//! Warnings about what runs, and is probably not what was meant.

use crate::notation::ascii;
use crate::spec::engine::paper_rules;
use crate::text::diagnostic::{Diagnostic, quoted, warning};
use crate::text::nearest;
use crate::text::source::{File, Span};
use metagtlc_rules::{Rule, Statement};
use std::collections::BTreeMap;

/// A `V` that no premise makes a value, or an `Mˢ` that none makes free of splices.
pub(super) fn unguarded<'a>(file: &'a File<'a>, rule: &Rule) -> Vec<Diagnostic<'a>> {
    let (mut warnings, mut seen) = (Vec::new(), Vec::new());
    for term in rule.terms() {
        let (test, word, what) = match term.variable() {
            Some(name) if name.starts_with(['V', 'W']) => ("is_value", "value", "a value"),
            Some(name) if name.contains('ˢ') => ("splice_free", "splice-free", "free of splices"),
            _ => continue,
        };
        let guards =
            |premise: &Statement| premise.is(test) && premise.terms().any(|part| part == term);
        if !seen.contains(&&term.head) && !rule.premises.iter().any(guards) {
            let span = Span::new(file, term.span.0..term.span.1);
            let name = span.text();
            let message =
                format!("{} is only a name, and no premise says that it is {what}", quoted(name));
            warnings.push(
                warning(span, message)
                    .help(format_args!("add the premise `{word} {name}`, or call it `M`")),
            );
        }
        seen.push(&term.head);
    }
    warnings
}

pub(super) fn nearest_rule(name: &str) -> Option<&'static str> {
    let spelled: Vec<_> = paper_rules().map(|rule| ascii::name(rule.name)).collect();
    let near = nearest(&ascii::name(name), spelled.iter().map(String::as_str))?;
    paper_rules().zip(&spelled).find(|(_, spelled)| *spelled == near).map(|(rule, _)| rule.name)
}

/// A new rule whose name is one slip away from one of the paper's.
pub(super) fn misnamed(name: Span) -> Option<Diagnostic> {
    let near = nearest_rule(name.text())?;
    let (own, other) = (ascii::name(name.text()), ascii::name(near));
    let is_slip = strsim::osa_distance(&own, &other) == 1 && !own.starts_with(&other);
    let message =
        format!("{} is added beside the paper's rules, and replaces none", quoted(name.text()));
    is_slip.then(|| warning(name, message).help(format_args!("did you mean {}?", quoted(near))))
}

/// A file that repeats most of the paper has lost a rule to an editor, which does not remove it.
pub(super) fn left_out<'a>(file: &File, named: &BTreeMap<String, Span>) -> Option<Diagnostic<'a>> {
    let names = paper_rules().map(|rule| rule.name);
    let absent: Vec<_> = names.filter(|name| !named.contains_key(&ascii::name(name))).collect();
    let first = absent.first().filter(|_| absent.len() < paper_rules().count() / 4)?;
    let message =
        format!("{} leaves out {}, which the calculus keeps", file.name, absent.join(", "));
    Some(Diagnostic::new(message).only_warning().help(format_args!(
        "a file lists changes to the paper; to drop a rule, write `remove {first}`"
    )))
}
