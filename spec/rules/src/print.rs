//! Terms and statements in their grammar's notation, with the parentheses that leave one reading.

use crate::form::{ATOM, Literals, Piece};
use crate::tree::{Head, Statement, Term};
use std::fmt::{Display, Formatter, Result};

pub(crate) const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

fn fill(template: &[Piece], parts: &[Term], text: &mut String) {
    for piece in template {
        match piece {
            Piece::Text(literal) => *text += literal,
            Piece::Hole { part, level } => write(&parts[*part], *level, text),
        }
    }
}

fn write(term: &Term, wanted: u8, text: &mut String) {
    let is_bracketed = term.form().map_or(ATOM, |form| form.level) < wanted;
    text.extend(is_bracketed.then_some('('));
    match &term.head {
        Head::Form(form) => fill(&form.template, &term.parts, text),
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
    text.extend(is_bracketed.then_some(')'));
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let mut text = String::new();
        write(self, 0, &mut text);
        f.write_str(&text)
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let crossed = self.form.negated_template().filter(|_| self.negated);
        let mut text = String::from(if self.negated && crossed.is_none() { "¬ " } else { "" });
        fill(crossed.as_ref().unwrap_or(&self.form.template), &self.parts, &mut text);
        f.write_str(&text)
    }
}
