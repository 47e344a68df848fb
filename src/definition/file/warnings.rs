//! Warnings about what runs, and is probably not what was meant.

use crate::law::Laws;
use crate::notation::ascii;
use crate::spec::engine::{JudgmentInfo, paper_rules};
use crate::text::diagnostic::{Diagnostic, quoted, warning};
use crate::text::nearest;
use crate::text::source::{File, Span};
use metagtlc_rules::{Form, Role, Rule, Statement, Term};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// A `V` that no premise makes a value, or an `Mˢ` that none makes free of splices.
pub(super) fn unguarded<'a>(file: &'a File<'a>, rule: &Rule) -> Vec<Diagnostic<'a>> {
    let mut warnings = Vec::new();
    let mut seen = Vec::new();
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

/// A name with no capitals, one kind of dash, and nothing around it.
fn bare(name: &str) -> String {
    let inner = name.trim_matches(|c| "()[]{}<>⟨⟩\"“”`.,:;".contains(c));
    inner.replace(['_', '‐', '‑', '–', '—', '−'], "-").to_ascii_lowercase()
}

fn replaces_none<'a>(name: Span<'a>, whose: &str, near: &str) -> Diagnostic<'a> {
    let message = format!("{} is added beside {whose}, and replaces none", quoted(name.text()));
    warning(name, message).help(format_args!("did you mean {}?", quoted(near)))
}

/// A new rule whose name looks like one of the paper's, or is one slip away.
pub(super) fn misnamed<'a>(name: Span<'a>, rule: &Rule) -> Option<Diagnostic<'a>> {
    let is_slip = |near: &&str| {
        let own = ascii::name(name.text());
        let other = ascii::name(near);
        strsim::osa_distance(&own, &other) == 1 && !own.starts_with(&other)
    };
    // A rule for a new form is often named by analogy.
    let is_for_new_form = rule.conclusion.form.is_declared()
        || rule
            .conclusion
            .inputs()
            .flat_map(Term::all)
            .filter_map(Term::form)
            .any(Form::is_declared);
    static ALIKE: LazyLock<BTreeMap<String, &str>> = LazyLock::new(|| {
        let spellings = |name| [(bare(name), name), (bare(&ascii::name(name)), name)];
        paper_rules().flat_map(|rule| spellings(rule.name)).collect()
    });
    let alike = ALIKE.get(&bare(name.text())).copied();
    let near =
        alike.or_else(|| nearest_rule(name.text()).filter(is_slip).filter(|_| !is_for_new_form))?;
    Some(replaces_none(name, "the paper's rules", near))
}

/// A rule for a judgment of the file's own, with the name of one of the paper's.
pub(super) fn replaces_unlike<'a>(
    name: Span<'a>,
    papers: &Rule,
    of: &JudgmentInfo,
) -> Diagnostic<'a> {
    let message = format!("this drops the paper's rule {} of {}", quoted(papers.name), of.place);
    warning(name, message).help("to keep that, give this rule another name")
}

pub(super) fn beside_imported<'a, 's>(
    name: Span<'a>,
    earlier: impl Iterator<Item = &'s Span<'s>>,
) -> Option<Diagnostic<'a>> {
    let mut imported = earlier.filter(|other| !std::ptr::eq(other.file, name.file));
    let near = imported.find(|other| bare(other.text()) == bare(name.text()))?;
    Some(replaces_none(name, "the imported rules", near.text()))
}

pub(super) fn misnamed_lemma(name: Span) -> Option<Diagnostic> {
    let mut laws = Laws::ALL.iter().filter(|law| !law.is_guard()).map(|law| law.name());
    let near = laws.find(|law| *law != name.text() && bare(name.text()) == *law)?;
    Some(replaces_none(name, "the laws", near))
}

/// Each equation that holds whatever its other side is, since one side occurs nowhere else.
pub(super) fn idle_equations<'a, 's>(
    file: &'a File<'a>,
    statements: impl IntoIterator<Item = &'s Statement>,
    elsewhere: &[Term],
) -> Vec<Diagnostic<'a>> {
    let statements = Vec::from_iter(statements);
    let all = || statements.iter().flat_map(|it| &it.parts).chain(elsewhere).flat_map(Term::all);
    let is_alone =
        |side: &&Term| side.variable().is_some() && all().filter(|it| it == side).count() == 1;
    let mut warnings = Vec::new();
    for equation in statements.iter().filter(|it| it.form.role == Role::Equation && !it.negated) {
        // With a narrower sort, as in `A = T`, the equation tests that sort.
        let mut sides = equation.parts.iter().rev().filter(|side| side.sort.within.is_none());
        let has_call = equation.terms().any(|it| matches!(it.role(), Some(Role::Call(_))));
        if let Some(side) = sides.find(is_alone).filter(|_| !has_call) {
            let span = Span::new(file, side.span.0..side.span.1);
            let message = format!(
                "{} occurs nowhere else, so this equation always holds",
                quoted(span.text())
            );
            warnings.push(warning(span, message).help("correct the name, or drop the equation"));
        }
    }
    warnings
}

/// A binder whose body was ended early, since that reading lacks fewer parentheses.
pub(super) fn cut_short<'a, 's>(
    file: &'a File<'a>,
    statements: impl Iterator<Item = &'s Statement>,
) -> Option<Diagnostic<'a>> {
    statements.flat_map(Statement::terms).find_map(|outer| {
        let is_cut = |part: &&Term| {
            let reaches = |form: &Form| form.reaches() && form.is_declared();
            part.form().is_some_and(reaches)
                && part.span.0 == outer.span.0
                && part.span.1 < outer.span.1
        };
        let binder = outer.parts.iter().find(is_cut)?;
        let message =
            format!("this binder does not reach to the end: it is read as {}", quoted(outer));
        let cut = warning(Span::new(file, binder.span.0..binder.span.1), message);
        Some(cut.help("add parentheses to say what is meant"))
    })
}

/// A file that repeats most of the paper has lost a rule to an editor, which does not remove it.
pub(super) fn left_out<'a>(file: &File, named: &BTreeMap<&str, Span>) -> Option<Diagnostic<'a>> {
    let names = paper_rules().map(|rule| rule.name);
    let absent: Vec<_> = names.filter(|name| !named.contains_key(name)).collect();
    let first = absent.first().filter(|_| absent.len() < paper_rules().count() / 4)?;
    let message =
        format!("{} leaves out {}, which the calculus keeps", file.name, absent.join(", "));
    Some(Diagnostic::new(message).only_warning().help(format_args!(
        "a file lists changes to the paper; to drop a rule, write `remove {first}`"
    )))
}
