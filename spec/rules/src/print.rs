//! Terms and statements in their grammar's notation, with the parentheses that leave one reading.

use crate::form::{Form, Literals, Piece};
use crate::precedence::Fit;
use crate::read::lex::{in_backticks, is_name};
use crate::tree::{Head, Statement, Term};
use std::fmt::{Display, Formatter, Result};

pub(crate) const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// `least` is the fit that needs no parentheses.
fn fill(form: &Form, template: &[Piece], parts: &[Term], least: Fit, text: &mut String) {
    for (index, piece) in template.iter().enumerate() {
        match *piece {
            Piece::Text(ref literal) => *text += literal,
            Piece::Hole { part, level } => {
                let term = &parts[part];
                let next = template.get(index + 1).and_then(|next| words(next).next());
                let takes_next = least == Fit::InPrograms
                    && form.is_declared()
                    // The entries of a context or of a state are listed with no parentheses.
                    && (index, level) != (0, 0)
                    && next.is_some_and(|next| takes(term, next));
                if takes_next || fit(form, part, level, visible(term)) < least {
                    text.push('(');
                    write(term, least, text);
                    text.push(')');
                } else {
                    write(term, least, text);
                }
            }
        }
    }
}

/// A form with no token looks like its part, unless that gets parentheses.
fn visible(term: &Term) -> &Term {
    let Some(form) = term.form() else { return term };
    let [Piece::Hole { part, level }] = form.template[..] else { return term };
    let inner = visible(&term.parts[part]);
    if fit(form, part, level, inner) == Fit::Always { inner } else { term }
}

fn fit(outer: &Form, part: usize, wanted: u8, term: &Term) -> Fit {
    match &term.head {
        Head::Form(form) => outer.fit(part, wanted, form, form.level),
        Head::Number(digits)
            if digits.starts_with('-')
                && term.sort.literals == Literals::Integers
                && wanted > 1 =>
        {
            Fit::Never
        }
        _ => Fit::Always,
    }
}

/// Whether a term could be taken to end early or late at the token that follows it, as `a ; b`
/// could before `;`, or `if a then b` before `else`.
fn takes(term: &Term, next: &str) -> bool {
    let Some(form) = term.form() else { return false };
    let own = Vec::from_iter(form.template.iter().flat_map(words));
    let may_go_on =
        form.has_last_branch() && !form.reaches() && is_name(next) && !own.contains(&next);
    let is_exposed = |part: &usize| form.template.len() == 1 || form.edge(*part).is_some();
    own.first() == Some(&next)
        || may_go_on
        || (0..term.parts.len()).filter(is_exposed).any(|part| takes(&term.parts[part], next))
}

/// The tokens of a piece, as far as spaces part them.
fn words(piece: &Piece) -> impl Iterator<Item = &str> {
    let text = if let Piece::Text(text) = piece { text } else { "" };
    text.split([' ', '^']).filter(|word| !word.is_empty())
}

fn write(term: &Term, least: Fit, text: &mut String) {
    match &term.head {
        Head::Form(form) => fill(form, &form.template, &term.parts, least, text),
        Head::Variable(name) if term.sort.literals == Literals::Names && !is_name(name) => {
            *text += &in_backticks(name)
        }
        // A label after `^` is raised.
        Head::Variable(name) if text.ends_with('^') && name.starts_with('ℓ') => {
            text.pop();
            *text += &name.replace('ℓ', "ˡ");
        }
        Head::Number(digits) if text.ends_with('^') => {
            text.pop();
            text.extend(digits.chars().map(|c| RAISED[c.to_digit(10).unwrap_or(10) as usize]));
        }
        Head::Number(digits) if term.sort.literals == Literals::Naturals => {
            text.extend([digits, "n"])
        }
        Head::Variable(literal) | Head::Number(literal) | Head::Opaque(literal) => *text += literal,
        Head::Anything => text.push('_'),
        Head::Call(name) if term.parts.is_empty() => *text += name,
        Head::Call(name) => {
            let parts: Vec<_> = term.parts.iter().map(Term::to_string).collect();
            *text += &format!("{name}({})", parts.join(", "));
        }
    }
}

/// As a program has it.
impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let mut text = String::new();
        write(self, Fit::InPrograms, &mut text);
        f.write_str(&text)
    }
}

/// As a rule has it.
impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let crossed = self.form.negated_template().filter(|_| self.negated);
        let mut text = String::from(if self.negated && crossed.is_none() { "¬ " } else { "" });
        let template = crossed.as_ref().unwrap_or(&self.form.template);
        fill(self.form, template, &self.parts, Fit::Reaching, &mut text);
        f.write_str(&text)
    }
}
