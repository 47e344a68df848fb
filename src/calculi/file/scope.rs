//! The metavariables of one rule: which are bound so far, and the patterns that follow from that.

use super::goal::{Goal, is_call, is_plug};
use super::pattern::{MOST_VARIABLES, Pattern};
use super::term::{Head, Term};
use super::values::{Constructor, Value};
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Result, error, quoted};
use crate::spec::{Coercion, EMPTY, Type};
use crate::typeset::forms::Sort;

pub(super) struct Scope<'v, 'a> {
    vocabulary: &'v Vocabulary,
    /// Every name that the rule uses.
    names: Vec<String>,
    /// The place of a name here is its slot.
    pub(super) bound: Vec<String>,
    /// Whether types are matched by unification, as in Figure 6.
    pub(super) unifies: bool,
    /// The premises that are still to be placed.
    pub(super) waiting: Vec<Goal<'a>>,
}

fn is_type(term: &Term) -> bool {
    matches!(term.sort, Sort::Type | Sort::Object)
}

impl<'v, 'a> Scope<'v, 'a> {
    pub(super) fn new(vocabulary: &'v Vocabulary, lines: &[Term<'a>]) -> Self {
        let names =
            lines.iter().flat_map(Term::all).filter_map(Term::variable).map(String::from).collect();
        let unifies = lines.iter().any(|line| Goal::of(line).guesses());
        Scope { vocabulary, names, bound: Vec::new(), unifies, waiting: Vec::new() }
    }

    /// Puts a new metavariable in the place of a term, and a premise that says that they are equal.
    fn name(&mut self, term: &mut Term<'a>) {
        let letter = if term.sort == Sort::Binding {
            "b"
        } else {
            &term.sort.described().1[..].replace('ᶜ', "")
        };
        let mut names = (1..).map(|number| format!("{letter}{number}"));
        let name = names.find(|name| !self.names.contains(name)).unwrap_or_default();
        self.names.push(name.clone());
        let variable = Term { head: Head::Variable(name), parts: Vec::new(), ..*term };
        let sides = vec![variable.clone(), std::mem::replace(term, variable)];
        self.waiting.push(Goal::of(&Term::statement("==", sides, term.span)));
    }

    /// Makes a premise of each call in the terms, and of each `F[M]` if they might be matched.
    pub(super) fn hoist(&mut self, terms: &mut [Term<'a>], plugs: bool) {
        for term in terms {
            self.hoist(&mut term.parts, plugs);
            if is_call(term) || (plugs && is_plug(term)) {
                self.name(term);
            }
        }
    }

    /// The first metavariable of a term that has no value yet, or else its first `_`.
    pub(super) fn unbound<'t>(&self, term: &'t Term<'a>) -> Option<&'t Term<'a>> {
        let is_open = |term: &&Term| match &term.head {
            Head::Variable(name) => !self.bound.contains(name),
            head => *head == Head::Anything,
        };
        term.all().into_iter().filter(is_open).min_by_key(|term| term.head == Head::Anything)
    }

    pub(super) fn is_closed(&self, term: &Term<'a>) -> bool {
        self.unbound(term).is_none()
    }

    /// Terms that are built. `raw` leaves the unknowns of Figure 6 in their types.
    pub(super) fn built(&self, terms: &[Term<'a>], raw: bool) -> Vec<Pattern> {
        let pattern = |term: &Term<'a>| match self
            .bound
            .iter()
            .position(|name| term.variable() == Some(name))
        {
            Some(slot) if self.unifies && !raw && is_type(term) => Pattern::Resolved(slot),
            Some(slot) => Pattern::Bound(slot),
            None => self.around(term, self.built(&term.parts, raw)),
        };
        terms.iter().map(pattern).collect()
    }

    /// Terms that are matched, which binds their metavariables.
    pub(super) fn matched(
        &mut self,
        terms: &mut [Term<'a>],
        unifies: bool,
    ) -> Result<'a, Vec<Pattern>> {
        terms.iter_mut().map(|term| self.pattern(term, unifies)).collect()
    }

    fn pattern(&mut self, term: &mut Term<'a>, unifies: bool) -> Result<'a, Pattern> {
        let is_term = matches!(term.sort, Sort::Meta | Sort::Code | Sort::CcTerm | Sort::CcCode);
        // The engine reads from a rule's premises that it compares whole subterms.
        if is_term && term.variable().is_some() && self.is_closed(term) {
            self.name(term);
        }
        let pattern = match (&term.head, self.bound.len()) {
            (Head::Anything, _) => return Ok(Pattern::Anything),
            (Head::Variable(_), _) if self.is_closed(term) => {
                self.built(std::slice::from_ref(term), unifies).remove(0)
            }
            (Head::Variable(_), MOST_VARIABLES..) => {
                let name = quoted(term.span.text());
                return Err(error(
                    term.span,
                    format_args!(
                        "with {name}, the rule has more than {MOST_VARIABLES} metavariables"
                    ),
                ));
            }
            (Head::Variable(name), slot) => {
                self.bound.push(name.clone());
                return Ok(match term.sort {
                    _ if name.starts_with('ι') => Pattern::BindBase(slot),
                    Sort::Type if name.starts_with(['S', 'T']) => Pattern::BindObject(slot),
                    _ => Pattern::Bind(slot),
                });
            }
            _ => {
                let parts = self.matched(&mut term.parts, unifies)?;
                self.around(term, parts)
            }
        };
        Ok(if unifies && is_type(term) { Pattern::Unified(Box::new(pattern)) } else { pattern })
    }

    fn around(&self, term: &Term, mut parts: Vec<Pattern>) -> Pattern {
        match &term.head {
            Head::Anything => Pattern::Anything,
            Head::Literal(word) => Pattern::Literal(self.vocabulary.value(word, term.sort)),
            Head::Form("Star") => Pattern::Literal(Value::Type(&Type::Star)),
            Head::Form("CodeStar") => Pattern::Literal(Value::Type(&Type::CodeStar)),
            Head::Form("CodeIdStar") => Pattern::Literal(Value::Coercion(&Coercion::CodeIdStar)),
            Head::Form("EMPTY") => Pattern::Literal(Value::Env(EMPTY)),
            Head::Form("Some") => parts.remove(0),
            Head::Form("complement") => Pattern::Complement(Box::new(parts.remove(0))),
            Head::Form("extend") => Pattern::Extend(parts),
            Head::Form("plug" | "plug_code") => Pattern::Plug(parts),
            _ => match Constructor::named(term.sort, term.form()) {
                Some(constructor) => Pattern::Node(constructor, parts),
                None => Pattern::Literal(Value::Nothing),
            },
        }
    }
}
