//! The way back from a label, or from a piece of code, to the source.

use super::ast::Ty;
use super::schema::is_opaque;
use crate::builtins::is_past_a_limit;
use crate::machine::Clash;
use crate::spec::{Label, Type};
use crate::text::diagnostic::{Diagnostic, error, quoted};
use crate::text::source::{Place, Span};
use rustc_hash::FxHashMap;

pub(super) const OPAQUE: &str = "a column of a type that the language lacks can only be selected, passed on and tested for null";

/// A term that is cast.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) span: Span<'a>,
    /// What a message calls it, such as `argument`.
    pub(super) role: &'static str,
    /// What in the same file asks for the cast's target type.
    pub(super) because: Option<Span<'a>>,
}

pub(super) struct Cast<'a> {
    pub(super) site: Site<'a>,
    pub(super) from: Ty<'a>,
    pub(super) to: Ty<'a>,
}

#[derive(Default)]
pub(super) struct Sites<'a> {
    /// By the label that would be blamed, sign included.
    pub(super) casts: Vec<(Label, Cast<'a>)>,
    /// The labels whose cast is an identity.
    pub(super) identities: Vec<(Label, Site<'a>)>,
    /// The constants that can fail.
    pub(super) calls: FxHashMap<Label, Span<'a>>,
    /// What makes code, and each literal that SQLite cannot hold, by its address.
    pub(super) origins: FxHashMap<usize, Span<'a>>,
}

impl<'a> Site<'a> {
    pub(super) fn new(span: Span<'a>, role: &'static str) -> Self {
        Site { span, role, because: None }
    }

    pub(super) fn because(self, span: impl Into<Option<Span<'a>>>) -> Self {
        Site { because: span.into(), ..self }
    }
}

impl<'a> Cast<'a> {
    fn marked(&self, message: String, label: String) -> Diagnostic<'a> {
        let marked = Diagnostic::new(message).mark(self.site.span, label);
        match self.site.because {
            Some(span) => marked.mark(span, format_args!("this asks for {}", quoted(self.to))),
            None => marked,
        }
    }

    /// The error if the two types are not consistent.
    pub(super) fn mismatch(&self) -> Diagnostic<'a> {
        let (expected, found) = (quoted(self.to), quoted(self.from));
        let message = format!("type mismatch: expected {expected}, found {found}");
        let mismatch = self.marked(message, format!("this {} has type {found}", self.site.role));
        match (self.from, self.to) {
            (Type::Base(_), Type::Code(t)) if self.from == *t => {
                mismatch.help("`lift` turns a value into code for it")
            }
            _ if is_opaque(self.from) => mismatch.note(OPAQUE),
            _ if (self.from, self.to) == (Type::INT, Type::NAT) => {
                mismatch.help("a `Nat` is written `3n`")
            }
            _ => mismatch,
        }
    }
}

impl<'a> Sites<'a> {
    pub(super) fn blame(
        &self,
        Clash { label, expected, found }: Clash,
        origin: Option<usize>,
    ) -> Diagnostic<'a> {
        let message = format!("expected {}, found {}", quoted(expected), quoted(found));
        let mut casts =
            self.casts.iter().filter(|(known, _)| *known == label).map(|(_, cast)| cast);
        let Some(cast) = casts.next() else { return Diagnostic::new(message).blame() };
        let (role, from, to) = (cast.site.role, quoted(cast.from), quoted(cast.to));
        let side = match label == label.positive() {
            true => format!("the {role} broke its promise, not its context (positive blame)"),
            false => format!(
                "the context that uses the {role} broke its promise, not the {role} (negative blame)"
            ),
        };
        let blame = cast
            .marked(message, format!("this {role} is cast from {from} to {to}"))
            .blame()
            .note(side);
        let blame = casts.take(3).fold(blame, |blame, other| {
            blame.see(other.site.span, "or this cast, which has the same label")
        });
        match origin.and_then(|address| self.origins.get(&address)) {
            Some(span) => blame.see(*span, format_args!("the {} was made here", quoted(found))),
            None => blame,
        }
    }

    pub(super) fn places(&self) -> Vec<Place<'a>> {
        let casts = self.casts.iter().map(|(label, Cast { site, from, to })| {
            (
                label,
                site.span,
                format!("this {} is cast from {} to {}", site.role, quoted(from), quoted(to)),
            )
        });
        let identities = self.identities.iter().map(|(label, site)| {
            (label, site.span, format!("this {} has the type that is asked for", site.role))
        });
        let calls =
            self.calls.iter().map(|(label, span)| (label, *span, "this call can fail".into()));
        casts
            .chain(calls)
            .chain(identities)
            .map(|(label, span, what)| Place { label: *label, span, what })
            .collect()
    }

    pub(super) fn failure(&self, label: Label, cause: &str) -> Diagnostic<'a> {
        let failure = self
            .calls
            .get(&label)
            .map_or_else(|| Diagnostic::new(cause), |span| error(*span, cause));
        if is_past_a_limit(cause) { failure.not_done() } else { failure }
    }
}
