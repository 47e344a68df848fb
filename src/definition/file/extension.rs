//! What a file has beyond rules for the paper's judgments, and whether it needs generic terms.

use super::items::Items;
use super::lemmas;
use super::syntax::Forms;
use super::vocabulary::Vocabulary;
use crate::definition::{Extension, STLC_CODE};
use crate::law::Law;
use crate::spec::grammar::*;
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use metagtlc_rules::{Form, Origin, Role, Rule, Statement, Term};

/// Whether a file may give rules for a statement that is no judgment of the paper's.
pub(super) fn is_open(statement: &Statement) -> bool {
    !statement.negated
        && (statement.form.is_declared() || statement.is("is_ground") || statement.is("is_atomic"))
}

/// Whether a rule says something that the compiled engine has no word for.
pub(crate) fn needs_generic_terms(rule: &Rule) -> bool {
    let is_new = |it: &Statement| {
        it.form.is_declared()
            || matches!(it.form.origin, Origin::Operation(_))
            || ["steps", "is_fresh", "as_int"].contains(&it.form.name)
    };
    let has_new_sort = |term: &Term| {
        term.form().is_some_and(Form::is_declared)
            || term.form_name() == "as_int"
            || term.sort.is_declared
            || (term.sort == INTEGER && term.variable().is_some() && !rule.conclusion.is("delta"))
            || term.form().is_some_and(|form| matches!(form.origin, Origin::Operation(_)))
    };
    is_open(&rule.conclusion) || rule.statements().any(is_new) || rule.terms().any(has_new_sort)
}

/// `None` for a file that only changes rules of the paper's judgments.
pub(super) fn extension<'a>(
    items: &Items<'a>,
    vocabulary: &Vocabulary,
    forms: &Forms<'a>,
    rules: &[Rule],
    removed_laws: Vec<Law>,
) -> Result<'a, Option<Extension>> {
    let changes_the_paper =
        |rule: &Rule| needs_generic_terms(rule) && !rule.conclusion.form.is_declared();
    let is_generic = vocabulary.state.is_some()
        || rules.iter().any(changes_the_paper)
        || forms
            .iter()
            .any(|(form, _)| form.role != Role::Judgment && GRAMMAR.sorts.contains(&form.sort()));
    let removes_stlc_code = items.removals.iter().any(|name| name.text() == STLC_CODE);
    let removes_a_check = removes_stlc_code || !removed_laws.is_empty();
    if !is_generic && items.syntax.is_empty() && items.lemmas.is_empty() && !removes_a_check {
        return Ok(None);
    }
    let lines = items.syntax.iter().map(|line| {
        format!("{}{}", if line.text().starts_with('|') { "    " } else { "" }, line.text())
    });
    let bases = items.bases.iter().map(|name| format!("base {}", name.text()));
    let constants = items
        .constants
        .iter()
        .map(|(name, ty)| format!("constant {} : {}", name.text(), ty.text()));
    Ok(Some(Extension {
        grammar: vocabulary.grammar.clone().into_owned(),
        declarations: bases.chain(lines).chain(constants).collect(),
        judgments: forms
            .iter()
            .map(|(form, _)| *form)
            .filter(|form| form.role == Role::Judgment)
            .collect(),
        typings: vocabulary.typings.clone(),
        entry_rules: super::entries::rules(forms),
        state: vocabulary.state.clone(),
        lemmas: items
            .lemmas
            .iter()
            .map(|it| lemmas::lemma(it, vocabulary))
            .collect::<Result<_>>()?,
        removed_laws,
        removes_stlc_code,
        is_generic,
    }))
}

/// A form of a term that no rule types is an error, or a warning if no rule mentions it.
pub(super) fn check_typed<'a>(
    forms: &Forms<'a>,
    rules: &[Rule],
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, ()> {
    let typings = [
        (META, &["meta_type"][..], "Γ ⊢ᵐ FORM : A"),
        (CODE, &["synthesize", "check"], "Γ ⊢ᵒ FORM ⇒ T"),
        (CC_TERM, &["cc_type"], "Γ ⊢ᶜ FORM : A"),
        (CC_CODE, &["cc_code_type"], "Γ ⊢ᵒᶜ FORM : T"),
        (COERCION, &["coercion_type"], "⊢ FORM : A ⇒ B"),
    ];
    for (form, span) in forms {
        let Some((_, judgments, pattern)) = typings.iter().find(|(sort, ..)| *sort == form.sort())
        else {
            continue;
        };
        let is_it = |term: &Term| term.form() == Some(form);
        let types_it = |rule: &Rule| {
            judgments.iter().any(|name| rule.conclusion.is(name)) && rule.terms().any(is_it)
        };
        if !rules.iter().any(types_it) {
            let conclusion = quoted(pattern.replace("FORM", &format!("({})", span.text())));
            let untyped = error(*span, "this form has no typing rule")
                .help(format_args!("add a rule that concludes {conclusion}"));
            match rules.iter().flat_map(Rule::terms).any(is_it) {
                true => return Err(untyped),
                false => warnings.push(untyped.only_warning()),
            }
        }
    }
    Ok(())
}
