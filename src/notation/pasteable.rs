//! A program as text that reads back as itself.

use super::Written;
use crate::spec::grammar::{META, NAME};
use crate::spec::syntax::RESERVED;
use metagtlc_rules::read::lex::{in_backticks, tokens};
use metagtlc_rules::{Form, Grammar, Head, Term};

const WIDTH: usize = 84;

/// A name that is a keyword gets backticks. A program that `.mg` would read otherwise ends in `;`.
pub(crate) fn pasteable(term: &Written, grammar: Option<&Grammar>) -> String {
    let (Written::Tree(tree), Some(grammar)) = (term, grammar) else {
        return format!("{term:WIDTH$}");
    };
    let is_keyword = |name: &&str| {
        RESERVED.contains(name)
            || tokens(grammar, name).iter().all(|it| grammar.is_reserved(&it.text))
    };
    let mut tree = Term::clone(tree);
    let mut has_keyword = false;
    tree.rewrite(&mut |term| {
        if let Some(name) = term.variable().filter(|_| term.sort == NAME).filter(is_keyword) {
            term.head = Head::Opaque(in_backticks(name));
            has_keyword = true;
        }
    });
    let declared =
        Vec::from_iter(tree.all().filter_map(Term::form).filter(|form| form.is_declared()));
    let is_mistakable =
        has_keyword || (!declared.is_empty() && declared.into_iter().all(looks_like_mg));
    format!("{tree}{}", if is_mistakable && tree.sort == META { ";" } else { "" })
}

fn looks_like_mg(form: &Form) -> bool {
    let is_known = |word: &str| ["", "let", "in", "not"].contains(&word);
    form.title().split(|c| "_ ^=+-−*∗<():.λ\\~→>⋆?".contains(c)).all(is_known)
}
