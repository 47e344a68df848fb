//! Errors and warnings that point into the source.

use crate::text::excerpt;
use crate::text::source::{File, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use metagtlc_rules::read::Problem;
use std::fmt::{self, Display};

/// What is wrong with a program, and where. `{}` displays it plain, and `{:#}` in colour.
#[derive(Debug)]
pub struct Diagnostic<'a>(Box<Parts<'a>>);

#[derive(Debug, Default)]
struct Parts<'a> {
    message: String,
    is_blame: bool,
    is_warning: bool,
    not_done: bool,
    /// All in one file. The first is the place of the error.
    marks: Vec<(Span<'a>, String)>,
    footers: Vec<(Level<'static>, String)>,
    elsewhere: Vec<(Span<'a>, String)>,
}

pub(crate) type Result<'a, T> = std::result::Result<T, Diagnostic<'a>>;

/// A name, a type or a term inside a message.
pub(crate) fn quoted(shown: impl Display) -> String {
    format!("`{}`", excerpt(shown, 200).trim_matches('`'))
}

pub(crate) fn error<'a>(span: Span<'a>, message: impl Display) -> Diagnostic<'a> {
    Diagnostic::new(message).mark(span, "")
}

pub(crate) fn warning<'a>(span: Span<'a>, message: impl Display) -> Diagnostic<'a> {
    error(span, message).only_warning()
}

impl<'a> Diagnostic<'a> {
    /// Whether the program is at fault, rather than a limit or a file that cannot be read.
    pub fn is_finding(&self) -> bool {
        !self.0.not_done
    }

    /// The place of the error.
    pub(crate) fn span(&self) -> Option<Span<'a>> {
        self.0.marks.first().map(|(span, _)| *span)
    }

    pub(crate) fn new(message: impl Display) -> Self {
        Diagnostic(Box::new(Parts { message: message.to_string(), ..Parts::default() }))
    }

    /// What the reader of rules found wrong with a file.
    pub(crate) fn of(file: &'a File<'a>, problem: Problem) -> Self {
        let mark = |it: Self, ((start, end), label)| it.mark(Span::new(file, start..end), label);
        let note = |it: Self, (is_help, text)| if is_help { it.help(text) } else { it.note(text) };
        let marked = problem.marks.into_iter().fold(Diagnostic::new(problem.message), mark);
        problem.notes.into_iter().fold(marked, note)
    }

    pub(crate) fn not_done(mut self) -> Self {
        self.0.not_done = true;
        self
    }

    pub(crate) fn only_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    pub(crate) fn blame(mut self) -> Self {
        self.0.is_blame = true;
        self
    }

    pub(crate) fn mark(mut self, span: Span<'a>, label: impl Display) -> Self {
        self.0.marks.push((span, label.to_string()));
        self
    }

    pub(crate) fn note(mut self, text: impl Display) -> Self {
        self.0.footers.push((Level::NOTE, text.to_string()));
        self
    }

    pub(crate) fn help(mut self, text: impl Display) -> Self {
        self.0.footers.push((Level::HELP, text.to_string()));
        self
    }

    /// Asks "did you mean …?" if one of the candidates is near the word.
    pub(crate) fn suggest<'c>(self, word: &str, known: impl Iterator<Item = &'c str>) -> Self {
        match crate::text::nearest(word, known) {
            Some(near) => self.help(format_args!("did you mean {}?", quoted(near))),
            None => self,
        }
    }

    /// A note at another place, which may be in another file.
    pub(crate) fn see(mut self, span: Span<'a>, text: impl Display) -> Self {
        self.0.elsewhere.push((span, text.to_string()));
        self
    }
}

impl From<crate::spec::Limit> for Diagnostic<'_> {
    fn from(limit: crate::spec::Limit) -> Self {
        Diagnostic::new(limit).not_done()
    }
}

impl Display for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Parts { message, is_blame, marks, footers, elsewhere, .. } = &*self.0;
        let source = |span: &Span| {
            Snippet::source(span.file.text.to_owned()).path(span.file.name.to_owned())
        };
        let level = if self.0.is_warning { Level::WARNING } else { Level::ERROR };
        let title = level.primary_title(message);
        let mut main = Group::with_title(if *is_blame { title.id("blame") } else { title });
        if let Some((first, _)) = marks.first() {
            let annotations = marks.iter().enumerate().map(|(index, (span, label))| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(span.bytes()).label(Some(label).filter(|label| !label.is_empty()))
            });
            main = main.element(source(first).annotations(annotations));
        }
        let main = main.elements(footers.iter().map(|(level, text)| level.clone().message(text)));
        let notes = elsewhere.iter().map(|(span, text)| {
            let snippet = source(span).annotation(AnnotationKind::Primary.span(span.bytes()));
            Level::NOTE.primary_title(text).element(snippet)
        });
        let renderer = if f.alternate() { Renderer::styled() } else { Renderer::plain() };
        f.write_str(&renderer.render(&[main].into_iter().chain(notes).collect::<Vec<_>>()))
    }
}

impl std::error::Error for Diagnostic<'_> {}
