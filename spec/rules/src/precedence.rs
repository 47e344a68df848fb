//! Which parts need parentheses. The reader of rules, the reader of programs and the printer all ask here.

use crate::form::{ATOM, Form, Piece};

const APPLICATION: u8 = 2;
const POSTFIX: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Left,
    Right,
}

/// What a file declares of a form, and all that follows from it. Forms go by their names.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    pub groups: Option<Side>,
    pub tighter_forms: Vec<&'static str>,
    pub looser_forms: Vec<&'static str>,
}

/// Whether one form may stand in another with no parentheses.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Fit {
    Never,
    /// By the habits of programming languages, which a rule cannot rely on.
    InPrograms,
    /// As the body of a binder.
    Reaching,
    Always,
}

impl Form {
    /// The end of the form at which a part stands.
    pub fn edge(&self, part: usize) -> Option<Side> {
        let is_it = |piece: &Piece| matches!(piece, Piece::Hole { part: own, .. } if *own == part);
        match &self.template[..] {
            [first, _, ..] if is_it(first) => Some(Side::Left),
            [_, .., last] if is_it(last) => Some(Side::Right),
            _ => None,
        }
    }

    /// Whether a part could be of this very form.
    pub fn nests_at(&self, part: usize) -> bool {
        self.signatures[0][part + 1].widest() == self.sort().widest()
    }

    /// Whether it starts with a token and ends with the part that it binds in, as `λ` does.
    pub fn reaches(&self) -> bool {
        matches!(self.template.first(), Some(Piece::Text(_)))
            && self.binders.iter().any(|(_, scope)| self.edge(*scope) == Some(Side::Right))
            && self.precedence.looser_forms.is_empty()
    }

    pub fn is_infix_or_postfix(&self) -> bool {
        self.edge(0) == Some(Side::Left) && self.nests_at(0)
    }

    /// Whether a keyword announces its last part, as `else` does.
    pub(crate) fn has_last_branch(&self) -> bool {
        let [_, .., Piece::Text(before), Piece::Hole { .. }] = &self.template[..] else {
            return false;
        };
        !self.is_infix_or_postfix()
            && !before.trim().is_empty()
            && !before.trim().ends_with([')', ']', '}', '⟩', '^'])
    }

    /// Whether it is like `M.x` or `M[N]`, with no space after its first part.
    fn is_suffix(&self) -> bool {
        let last = self.arity().saturating_sub(1);
        self.is_infix_or_postfix()
            && matches!(&self.template[1], Piece::Text(text) if !text.starts_with(' '))
            && !(self.edge(last) == Some(Side::Right) && self.nests_at(last))
    }

    /// Whether a part stands between a raised label and a token, as `M` does in `whenˡ M do N`.
    fn is_announced(&self, part: usize) -> bool {
        self.template.windows(5).any(|pieces| match pieces {
            [
                Piece::Text(mark),
                _,
                Piece::Text(gap),
                Piece::Hole { part: own, .. },
                Piece::Text(next),
            ] => *own == part && mark.ends_with('^') && gap == " " && next != " ",
            _ => false,
        })
    }

    /// How tightly a declared form binds in a program, unless others are said to bind more tightly.
    fn level_in_programs(&self) -> u8 {
        let is_call = matches!(self.template[0], Piece::Text(_))
            && !self.reaches()
            && !self.has_last_branch();
        if !self.precedence.tighter_forms.is_empty() {
            0
        } else if self.is_suffix() {
            POSTFIX
        } else if is_call {
            APPLICATION
        } else {
            0
        }
    }

    /// How `inner`, which is written at a `level`, fits a part that wants at least the level `wanted`.
    pub fn fit(&self, part: usize, wanted: u8, inner: &Form, level: u8) -> Fit {
        if level >= wanted {
            return Fit::Always;
        } else if self.is_declared() && self.is_announced(part) {
            return Fit::InPrograms;
        }
        let edge = self.edge(part);
        let is_operand = edge.is_some() && self.nests_at(part);
        let Precedence { groups, tighter_forms, looser_forms } = &self.precedence;
        if is_operand {
            if (self.name == inner.name && *groups == edge)
                || tighter_forms.contains(&inner.name)
                || inner.precedence.looser_forms.contains(&self.name)
            {
                return Fit::Always;
            } else if looser_forms.contains(&inner.name)
                || inner.precedence.tighter_forms.contains(&self.name)
            {
                return Fit::Never;
            }
        }
        let is_last = edge == Some(Side::Right);
        if is_last && self.reaches() {
            return match self.is_declared() {
                true => Fit::Reaching,
                false if inner.has_precedence() && !inner.reaches() => Fit::Always,
                false => Fit::InPrograms,
            };
        }
        let wanted = match self.is_declared() && is_operand {
            true if is_last && self.has_last_branch() && looser_forms.is_empty() => 0,
            true if self.is_suffix() => POSTFIX,
            true if self.is_infix_or_postfix() || !tighter_forms.is_empty() => APPLICATION,
            _ => wanted,
        };
        if self.has_precedence() && level >= wanted.max(APPLICATION) {
            Fit::Always
        } else if level >= wanted || (inner.is_declared() && inner.level_in_programs() >= wanted) {
            Fit::InPrograms
        } else {
            Fit::Never
        }
    }

    fn has_precedence(&self) -> bool {
        let Precedence { groups, tighter_forms, looser_forms } = &self.precedence;
        self.level < ATOM
            && (groups.is_some() || !tighter_forms.is_empty() || !looser_forms.is_empty())
    }
}
