//! The form that a declaration such as `let x = M in N` describes.

use super::lex::{self, Token};
use super::problem::{Problem, Result, quoted};
use crate::Grammar;
use crate::form::{ATOM, Form, Origin, Piece, Role, STATEMENT, Sort};
use crate::search::MOST_PARTS;
use crate::tree::Span;

const MOST_TOKENS: usize = 24;

/// A form, and the metavariable that the declaration has for each of its parts.
pub struct Declared {
    pub form: Form,
    pub parts: Vec<String>,
}

/// Lets each run of ASCII punctuation in a declaration be one token, unless it is one already.
pub fn add_symbols(grammar: &mut Grammar, text: &str) {
    let is_symbol = |c: char| c.is_ascii_punctuation() && !"()[]{},._'^\\".contains(c);
    for symbol in text.split(|c| !is_symbol(c)).filter(|run| run.len() > 1).take(MOST_TOKENS) {
        let is_known = lex::tokens(grammar, symbol)
            .first()
            .is_some_and(|token| token.at.len() == symbol.len());
        let is_inside_one = grammar
            .spellings
            .iter()
            .any(|(_, typed)| typed.starts_with(symbol) && text.contains(typed));
        if !is_known && !is_inside_one {
            let symbol = &*String::leak(symbol.into());
            grammar.spellings.push((symbol, symbol));
        }
    }
}

/// In a form of a sort, a metavariable is a part, and all else is a token. `choose` picks among the
/// sorts that a metavariable may have.
pub fn form(
    grammar: &Grammar,
    file: &str,
    span: Span,
    sort: Sort,
    choose: impl Fn(&[Sort]) -> Sort,
) -> Result<Declared> {
    let text = &file[span.0..span.1];
    let tokens = lex::tokens(grammar, text);
    let is_part = |token: &Token| !grammar.sorts_of(&token.text).is_empty();
    let count = tokens.iter().filter(|token| is_part(token)).count();
    if tokens.is_empty() {
        return Err(Problem::new(span, "expected a form"));
    } else if tokens.len() > MOST_TOKENS || count > MOST_PARTS {
        return Err(Problem::new(
            span,
            format!("a form has at most {MOST_TOKENS} symbols, of which {MOST_PARTS} are parts"),
        ));
    }
    let mut template = Vec::new();
    let mut parts = Vec::new();
    let mut sorts = vec![sort];
    let mut end = 0;
    let mut name = String::new();
    let mut literal = String::new();
    for (index, token) in tokens.iter().enumerate() {
        literal.extend((token.at.start > end).then_some(' '));
        if !is_part(token) {
            // A raised label is a mark and a part, which have one place in the text.
            literal += if token.text == "^" {
                "^"
            } else {
                &text[token.at.start.max(end).min(token.at.end)..token.at.end]
            };
            end = token.at.end;
            continue;
        } else if parts.contains(&token.text) && sort == &STATEMENT {
            let at = (span.0 + token.at.start, span.0 + token.at.end);
            return Err(Problem::new(
                at,
                format!("{} names two parts of the judgment", quoted(&token.text)),
            ));
        }
        // A part at the edge needs parentheses, unless the form's precedence says otherwise.
        let beside = [index.checked_sub(1), Some(index + 1)].map(|at| tokens.get(at?));
        let is_open = beside.iter().any(|token| token.map_or(sort != &STATEMENT, is_part));
        name += &format!("{literal}_");
        template.extend((!literal.is_empty()).then(|| Piece::Text(std::mem::take(&mut literal))));
        template.push(Piece::Hole {
            part: parts.len(),
            level: if is_open && tokens.len() > 1 { ATOM } else { 0 },
        });
        sorts.push(choose(&grammar.sorts_of(&token.text)));
        parts.push(token.text.clone());
        end = token.at.end;
    }
    name += &literal;
    template.extend((!literal.is_empty()).then_some(Piece::Text(literal)));
    let is_closed = tokens.len() == 1
        || [tokens.first(), tokens.last()].into_iter().flatten().all(|token| !is_part(token));
    let role = if sort == &STATEMENT { Role::Judgment } else { Role::Constructor };
    let form = Form::new(
        format!("‘{name}’").leak(),
        role,
        if is_closed { ATOM } else { 0 },
        "",
        &[&sorts],
    );
    Ok(Declared { form: Form { template, origin: Origin::Declared(name.leak()), ..form }, parts })
}
