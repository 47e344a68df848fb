//! Programs in the syntax of a calculus, with the comments, literals and operators of `.mg`.

mod notation;
mod parse;
mod scan;
mod sugar;
#[cfg(test)]
mod tests;

pub(crate) use scan::Scanner;

use super::Program;
use crate::definition::{Extension, lacks_a_constant};
use crate::spec::grammar::LABEL;
use crate::spec::{self, Label, Name, Variant};
use crate::text::diagnostic::{Diagnostic, Result, warning};
use crate::text::source::Place;
use metagtlc_rules::stack::with_room;
use metagtlc_rules::{Form, Head, Role, Term};
use notation::Notations;
use parse::{FRAME, Node, Parser};
use rustc_hash::FxHashSet;

/// A metaterm, and where each of its labels comes from.
pub(crate) struct Tree<'a> {
    pub(crate) term: Term,
    pub(crate) places: Vec<Place<'a>>,
}

/// The program in a file, unless that is for the language of section 2 to read. `as_language` is
/// what that language makes of it, with no checks.
pub(crate) fn program<'a>(
    scanner: Scanner<'a>,
    calculus: &Variant,
    as_language: Option<&Program<'a>>,
    warnings: &mut Vec<Diagnostic<'a>>,
) -> Result<'a, Option<Tree<'a>>> {
    let Some(extension) = Extension::of(calculus) else { return Ok(None) };
    let notations = Notations::new(&extension.grammar);
    if scanner.starts_an_item(&notations.keywords) {
        if as_language.is_none() {
            let message = "a file with definitions has none of the calculus's own forms";
            warnings
                .push(Diagnostic::new(message).only_warning().help("for those, write one term"));
        }
        return Ok(None);
    }
    let Some(language) = as_language else { return read(scanner, &notations).map(Some) };
    let Ok(term) = language.term() else { return Ok(None) };
    let is_free = |word: &String| spec::Node::from(term).has_free(Name::new(scanner.arena, word));
    if notations.keywords.iter().any(is_free) {
        return read(scanner, &notations).map(Some);
    }
    let Ok(tree) = read(scanner, &notations) else { return Ok(None) };
    let Some(own) = tree.term.all().find(|term| term.form().is_some_and(Form::is_declared)) else {
        return Ok(None);
    };
    // The calculus's own `if` comes before one that needs constants that it lacks.
    if lacks_a_constant(calculus, term) {
        return Ok(Some(tree));
    }
    let message =
        "this is read as in any `.mg` file, and not as the form that the calculus declares";
    let span = scanner.span(own.span.0..own.span.1);
    warnings.push(warning(span, message).help("for the calculus's form, end the program with `;`"));
    Ok(None)
}

fn read<'a>(scanner: Scanner<'a>, notations: &Notations) -> Result<'a, Tree<'a>> {
    let mut parser = Parser::new(scanner, notations);
    let root = parser.program()?;
    let labels = parser.nodes.iter().filter(|node| node.sort == LABEL);
    let written = labels.filter_map(|node| label(&node.head)).map(Label::positive).collect();
    let mut builder =
        Builder { scanner, nodes: &parser.nodes, written, last: 0, places: Vec::new() };
    let term = builder.term(root);
    Ok(Tree { term, places: builder.places })
}

fn label(head: &Head) -> Option<Label> {
    if let Head::Number(digits) = head { digits.parse().ok().map(Label) } else { None }
}

/// Makes a term that has no abbreviation, and lacks no label.
struct Builder<'a, 'n> {
    scanner: Scanner<'a>,
    nodes: &'n [Node],
    written: FxHashSet<Label>,
    /// The last label that was made up.
    last: i64,
    places: Vec<Place<'a>>,
}

impl Builder<'_, '_> {
    fn term(&mut self, index: usize) -> Term {
        let node = &self.nodes[index];
        let mut parts = Vec::new();
        for part in &node.parts {
            parts.push(match part {
                Some(part) => with_room(FRAME, || self.term(*part)),
                None => Term::new(Head::Anything, LABEL, Vec::new()),
            });
        }
        let span = (node.text.start, node.text.end);
        self.finished(Term { head: node.head.clone(), sort: node.sort, parts, span }, node)
    }

    /// Its parts are finished already.
    fn finished(&mut self, mut term: Term, node: &Node) -> Term {
        if let Some(Role::Abbreviation(meaning)) = term.role() {
            let mut parts = Vec::from_iter(term.parts.into_iter().map(Some));
            return self.expanded(meaning, &mut parts, node);
        }
        for part in term.parts.iter_mut().filter(|part| part.sort == LABEL) {
            while part.head == Head::Anything {
                self.last += 1;
                if !self.written.contains(&Label(self.last)) {
                    part.head = Head::Number(self.last.to_string());
                }
            }
            if let Some(label) = label(&part.head) {
                let what = format!("this has the label {label}");
                self.places.push(Place {
                    label: label.positive(),
                    span: self.scanner.span(node.text.clone()),
                    what,
                });
            }
        }
        term
    }

    fn expanded(&mut self, meaning: &Term, parts: &mut [Option<Term>], node: &Node) -> Term {
        let number = meaning.variable().and_then(|name| name.parse::<usize>().ok());
        if let Some(part) = number.and_then(|number| parts[number].take()) {
            return part;
        }
        let inner = meaning.parts.iter().map(|part| self.expanded(part, parts, node)).collect();
        self.finished(Term::new(meaning.head.clone(), meaning.sort, inner), node)
    }
}
