//! `Γ ::= … | Γ, FORM`: entries that the paper's judgments on contexts pass over.

use super::syntax::Forms;
use crate::notation::FORMS;
use crate::spec::grammar::{BINDING, ENV, NAME};
use crate::text::diagnostic::{Result, error};
use crate::text::source::Span;
use metagtlc_rules::{Form, Piece, Rule, Statement, Term};

/// The form of an entry. Its parts need no parentheses, as those of the paper's do not.
pub(super) fn entry<'a>(mut form: Form, span: Span<'a>) -> Result<'a, Form> {
    let sorts = &form.signatures[0][1..];
    let extends = matches!(&form.template[..], [Piece::Hole { .. }, Piece::Text(comma), ..] if comma.starts_with(','));
    if !extends || sorts[0] != ENV || sorts[1..].contains(&ENV) || !form.binders.is_empty() {
        return Err(error(span, "expected `Γ, FORM`, with no other context and no `bind`"));
    }
    for piece in &mut form.template {
        if let Piece::Hole { level, .. } = piece {
            *level = 0;
        }
    }
    Ok(form)
}

/// The rules by which `Γ(x)` and `Emptyᵐ Γ` pass over each.
pub(super) fn rules(forms: &Forms) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (form, _) in forms.iter().filter(|(form, _)| form.sort() == ENV) {
        let sorts = form.signatures[0][1..].iter().enumerate();
        let parts = Vec::from_iter(sorts.map(|(n, sort)| Term::named(format!("X{n}"), sort)));
        let asked = [Term::named("x", NAME), Term::named("b", BINDING)];
        for (judgment, others) in [(FORMS.lookup, &asked[..]), (FORMS.no_meta_variables, &[])] {
            let about = |env: Term| Statement::new(judgment, [&[env], others].concat());
            rules.push(Rule {
                name: form.title(),
                premises: vec![about(parts[0].clone())],
                conclusion: about(Term::of(form, parts.clone())),
            });
        }
    }
    rules
}
