//! Warnings about a form that is read otherwise than its author probably meant.

use crate::spec::grammar::{CC_CODE, CC_TERM, CODE, GRAMMAR, META, NAME};
use crate::text::diagnostic::{Diagnostic, quoted, warning};
use crate::text::source::Span;
use metagtlc_rules::form::STATEMENT;
use metagtlc_rules::read::lex::{self, Token};
use metagtlc_rules::{Form, Grammar, Sort};

const NO_TOKEN: &str =
    "a metavariable is never a token; write a longer word, such as `Succ` or `High`";

pub(super) fn of_form<'a>(grammar: &Grammar, form: &Form, span: Span<'a>) -> Vec<Diagnostic<'a>> {
    let tokens = lex::tokens(grammar, span.text());
    let at = |token: &Token| span.file.span(&span.text()[token.at.clone()]);
    let is_word = |token: &Token| {
        token.text.starts_with(char::is_alphabetic) && grammar.sorts_of(&token.text).is_empty()
    };
    let part_not_token = |token: &Token, sort: Sort| {
        let message =
            format!("{} is read as {}, and not as a token", quoted(&token.text), sort.description);
        warning(at(token), message).help(NO_TOKEN)
    };
    let mut warnings = Vec::new();
    if is_constructor_letter(grammar, form, &tokens) {
        let silence = format!("if a part is meant, write `{}₁`", tokens[0].text);
        warnings.push(part_not_token(&tokens[0], form.signatures[0][1]).help(silence));
    }
    for (index, token) in tokens.iter().enumerate() {
        let before = &span.text()[..token.at.start];
        let starts_dots =
            span.text()[token.at.start..].starts_with("...") && !before.ends_with('.');
        if starts_dots || ["…", "⋯"].contains(&&*token.text) {
            let dots = warning(at(token), "a form has no sequences, so this is read as a token");
            warnings.push(dots.help("declare a sort for the list, as in `fs ::= end | x : A, fs`"));
        } else if let Some(apart) = with_space(grammar, &token.text) {
            let joined =
                warning(at(token), format_args!("{} is read as one token", quoted(&token.text)));
            warnings
                .push(joined.help(format_args!("for a token and a part, add a space: `{apart}`")));
        } else if token.text == "a"
            && index > 0
            && tokens[index - 1].text == "is"
            && tokens.get(index + 1).is_some_and(is_word)
        {
            warnings.push(part_not_token(token, grammar.sorts_of("a")[0]));
        } else if index > 0
            && ["bind", "tighter", "looser"].contains(&&*token.text)
            && tokens[index..].iter().take(3).any(|next| ["∈", "than"].contains(&&*next.text))
        {
            let clause = warning(at(token), "this is read as a token of the form");
            warnings.push(clause.help("a clause comes after three spaces"));
        }
    }
    for &(binder, scope) in &form.binders {
        let inside = form.signatures[0][scope + 1];
        let holds = |sort: &Sort| grammar.holders(sort).contains(&inside);
        if form.kind_of(binder) == NAME && ![META, CODE, CC_TERM, CC_CODE].iter().any(holds) {
            let idle = warning(span, "the `bind` of this form gives no substitution");
            warnings.push(idle
                .note("`M[x := N]` and `FV` are for terms, and this binds in none, so `=` also tells its names apart")
                .help("declare a kind of variable for it, as in `variable X : A`"));
            break;
        }
    }
    warnings
}

/// Whether a form starts with a capital of the paper's as a constructor would: `S n`, `S(n)`, `H`.
fn is_constructor_letter(grammar: &Grammar, form: &Form, tokens: &[Token]) -> bool {
    let letter = &tokens[0].text;
    let is_capital = letter.len() == 1 && letter.starts_with(char::is_uppercase);
    if !is_capital || GRAMMAR.sorts_of(letter).is_empty() || form.sort() == &STATEMENT {
        return false;
    }
    let is_applied = tokens.get(1).is_none_or(|next| next.text == "(")
        || tokens.iter().all(|token| !grammar.sorts_of(&token.text).is_empty());
    is_applied && form.signatures[0][1].widest() != form.sort().widest()
}

/// `μ x` for `μx`: a Greek letter that runs into a metavariable.
pub(super) fn with_space(grammar: &Grammar, word: &str) -> Option<String> {
    let rest = word.strip_prefix(|c| matches!(c, 'Α'..='ω' | 'µ'))?;
    let [part] = &lex::tokens(grammar, rest)[..] else { return None };
    let is_joined = grammar.sorts_of(word).is_empty() && !grammar.sorts_of(&part.text).is_empty();
    is_joined.then(|| format!("{} {rest}", &word[..word.len() - rest.len()]))
}
