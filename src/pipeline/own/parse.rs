//! From text to a tree of notations, from left to right.
//!
//! An operand is the longest form that starts at a place, and operators then extend it while their
//! precedence allows. Forms may start alike, so each answer is kept, and no text is read often.

use super::notation::{Item, Notation, Notations};
use super::scan::Scanner;
use crate::pipeline::lex::too_deep;
use crate::spec::grammar::{CODE, LABEL, META};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::wire::MAX_NESTING;
use metagtlc_rules::form::ATOM;
use metagtlc_rules::precedence::{Fit, Side};
use metagtlc_rules::stack::with_room;
use metagtlc_rules::{Head, Sort};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;

const MOST_STEPS: usize = 4_000_000;
pub(super) const FRAME: usize = 64 << 10;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) head: Head,
    pub(super) sort: Sort,
    /// A label that is left out is `None`.
    pub(super) parts: Vec<Option<usize>>,
    pub(super) text: Range<usize>,
    level: u8,
    height: usize,
}

/// What is known of the place of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context<'n> {
    sort: Sort,
    /// The part that it is, if that does not take every form.
    within: Option<Hole>,
    /// The spellings of a token that must follow, and so ends it.
    stop: &'n [String],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Hole {
    form: &'static metagtlc_rules::Form,
    part: usize,
    level: u8,
    /// Whether it is the argument of an application, where `f fst p` is a slip.
    is_argument: bool,
}

impl Hole {
    fn takes(self, inner: &Notation) -> bool {
        self.form.fit(self.part, self.level, inner.form, inner.level) > Fit::Never
    }
}

pub(super) struct Parser<'a, 'n> {
    scanner: Scanner<'a>,
    notations: &'n Notations,
    pub(super) nodes: Vec<Node>,
    known: FxHashMap<(usize, Context<'n>), Option<usize>>,
    depth: usize,
    /// The furthest place at which something was missing, and what.
    furthest: usize,
    expected: BTreeSet<String>,
    /// The last operator that nothing orders against the term before it.
    unordered: Option<(Range<usize>, usize)>,
}

impl<'a, 'n> Parser<'a, 'n> {
    pub(super) fn new(scanner: Scanner<'a>, notations: &'n Notations) -> Self {
        Parser {
            scanner,
            notations,
            nodes: Vec::new(),
            known: FxHashMap::default(),
            depth: 0,
            furthest: 0,
            expected: BTreeSet::new(),
            unordered: None,
        }
    }

    /// The node of the whole text.
    pub(super) fn program(&mut self) -> Result<'a, usize> {
        let start = self.scanner.skip(0)?;
        let Some(node) = self.term(start, Context { sort: META, within: None, stop: &[] })? else {
            self.expect(start, META.description);
            return Err(self.fault());
        };
        let mut end = self.after(node)?;
        if let Some(after) = self.scanner.token(end, &[";".into()]) {
            end = self.scanner.skip(after)?;
        }
        if end == self.scanner.file.text.len() {
            return Ok(node);
        }
        self.expect(end, "the end of the program");
        Err(self.fault())
    }

    fn fault(&self) -> Diagnostic<'a> {
        if let Some((left, at)) = self.unordered.clone() {
            return error(self.scanner.word_at(at), "this has two readings")
                .mark(
                    self.scanner.span(left),
                    "no precedence says whether all of this is the operand",
                )
                .help("add parentheses, or give the forms a precedence in the rule file");
        }
        let found = self.scanner.word_at(self.furthest);
        let shown = if found.text().is_empty() {
            "the end of the file".into()
        } else {
            quoted(found.text())
        };
        let expected = Vec::from_iter(self.expected.iter().cloned()).join(" or ");
        let fault = error(found, format!("syntax error: expected {expected}, found {shown}"));
        if self.notations.keywords.contains(found.text()) {
            return fault
                .note("`metagtlc rules --grammar` shows the forms of the calculus, and no other is read")
                .help("put a form that is an argument in parentheses, and a keyword that is a name between backticks");
        }
        fault
    }

    fn expect(&mut self, at: usize, what: impl ToString) {
        if at > self.furthest {
            self.furthest = at;
            self.expected.clear();
        }
        if at == self.furthest {
            self.expected.insert(what.to_string());
        }
    }

    fn after(&self, node: usize) -> Result<'a, usize> {
        self.scanner.skip(self.nodes[node].text.end)
    }

    fn add(&mut self, node: Node) -> Result<'a, usize> {
        let span = self.scanner.span(node.text.clone());
        if node.height > MAX_NESTING {
            return Err(too_deep(span));
        } else if self.nodes.len() + self.known.len() > MOST_STEPS {
            let message = format!(
                "reading the program as far as this passes the limit of {MOST_STEPS} steps"
            );
            return Err(error(span, message).not_done());
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn leaf(&mut self, head: Head, sort: Sort, text: Range<usize>) -> Result<'a, usize> {
        self.add(Node { head, sort, parts: Vec::new(), text, level: ATOM, height: 0 })
    }

    fn longer(&self, best: Option<usize>, other: Option<usize>) -> Option<usize> {
        let end = |node: Option<usize>| node.map(|node| self.nodes[node].text.end);
        if end(other) > end(best) { other } else { best }
    }

    fn term(&mut self, at: usize, context: Context<'n>) -> Result<'a, Option<usize>> {
        if let Some(known) = self.known.get(&(at, context)) {
            return Ok(*known);
        } else if self.depth > MAX_NESTING {
            return Err(too_deep(self.scanner.word_at(at)));
        }
        // A form that starts with a part may lead back to this very question.
        self.known.insert((at, context), None);
        self.depth += 1;
        let mut term = with_room(FRAME, || self.operand(at, context))?;
        while let Some(left) = term
            && let Some(longer) = with_room(FRAME, || self.operation(left, context))?
        {
            term = Some(longer);
        }
        self.depth -= 1;
        self.known.insert((at, context), term);
        Ok(term)
    }

    fn operand(&mut self, at: usize, context: Context<'n>) -> Result<'a, Option<usize>> {
        let (sort, notations) = (context.sort, self.notations);
        if let Some((head, end)) = self.scanner.literal(at, sort, &notations.keywords)? {
            return self.leaf(head, sort, at..end).map(Some);
        }
        let mut best = None;
        for notation in notations.of_sort[sort].iter().filter(|it| !it.is_operator(sort)) {
            if context.within.is_none_or(|hole| !hole.is_argument || hole.takes(notation)) {
                let node = self.form(notation, at, None, context)?;
                best = self.longer(best, node);
            }
        }
        let bracketed = self.parenthesized(at, sort)?;
        Ok(self.longer(best, bracketed))
    }

    fn parenthesized(&mut self, at: usize, sort: Sort) -> Result<'a, Option<usize>> {
        let Some(inside) = self.scanner.symbol(at, "(") else { return Ok(None) };
        let inside = self.scanner.skip(inside)?;
        let Some(inner) = self.term(inside, Context { sort, within: None, stop: &[] })? else {
            if [META, CODE].contains(&sort) {
                self.expect(inside, sort.description);
            }
            return Ok(None);
        };
        let close = self.after(inner)?;
        let Some(end) = self.scanner.symbol(close, ")") else {
            self.expect(close, "`)`");
            return Ok(None);
        };
        let mut node = Node { text: at..end, level: ATOM, ..self.nodes[inner].clone() };
        if let Some(part) = node.parts.iter().position(Option::is_none)
            && let Some((label, after)) = self.scanner.label(end, true)?
        {
            node.parts[part] = Some(self.leaf(label, LABEL, end..after)?);
            node.text.end = after;
        }
        self.add(node).map(Some)
    }

    /// The longest form that has `left` as its first part.
    fn operation(&mut self, left: usize, context: Context<'n>) -> Result<'a, Option<usize>> {
        let (sort, notations, at) = (context.sort, self.notations, self.after(left)?);
        let stop = self.scanner.token(at, context.stop);
        let mut best = None;
        for notation in notations.of_sort[sort].iter().filter(|it| it.is_operator(sort)) {
            let starts_here = match &notation.items[1] {
                Item::Token(spellings) => self.scanner.token(at, spellings) > stop,
                // `f -1` subtracts.
                _ => stop.is_none() && !self.scanner.file.text[at..].starts_with(['-', '−']),
            };
            if !starts_here || context.within.is_some_and(|hole| !hole.takes(notation)) {
                continue;
            }
            let node = self.form(notation, at, Some(left), context)?;
            if self.is_operand(left, notation) {
                best = self.longer(best, node);
            } else if node.is_some() {
                self.unordered = Some((self.nodes[left].text.clone(), at));
            }
        }
        Ok(best)
    }

    /// Whether an operator applies to all of the term before it, and not perhaps to its last part.
    fn is_operand(&self, left: usize, operator: &Notation) -> bool {
        let Node { head, level, .. } = &self.nodes[left];
        let (Head::Form(form), Item::Part { part, level: wanted }) = (head, &operator.items[0])
        else {
            return true;
        };
        let is_open = |part| form.edge(part) == Some(Side::Right) && form.nests_at(part);
        operator.form.name == "Ann"
            || !(0..form.arity()).any(is_open)
            || operator.form.fit(*part, *wanted, form, *level) > Fit::Never
    }

    /// A notation at a place, or the rest of it if its first part has been read.
    fn form(
        &mut self,
        notation: &'n Notation,
        start: usize,
        first: Option<usize>,
        context: Context<'n>,
    ) -> Result<'a, Option<usize>> {
        if let Item::Token(spellings) = &notation.items[0]
            && self.scanner.token(start, spellings).is_none()
        {
            return Ok(None);
        }
        let mut parts = vec![None; notation.sorts.len()];
        let mut text = first.map_or(start..start, |first| self.nodes[first].text.clone());
        for (index, item) in notation.items.iter().enumerate() {
            let at = self.scanner.skip(text.end)?;
            let end = match *item {
                Item::Token(ref spellings) => self.scanner.token(at, spellings),
                Item::Label { part, is_raised } => {
                    let Some((label, end)) = self.scanner.label(at, is_raised)? else {
                        return Ok(None);
                    };
                    parts[part] = Some(self.leaf(label, LABEL, at..end)?);
                    Some(end)
                }
                Item::Part { part, level } => {
                    parts[part] = match first {
                        Some(_) if index == 0 => first,
                        _ => self.term(at, of_part(notation, index, part, level, context))?,
                    };
                    parts[part].map(|node| self.nodes[node].text.end)
                }
            };
            let Some(end) = end else {
                // Nothing is missing until a token has shown that this form is meant.
                if notation.items[..index].iter().any(|item| matches!(item, Item::Token(_))) {
                    match item {
                        Item::Token(spellings) => self.expect(at, quoted(&spellings[0])),
                        Item::Part { part, .. } | Item::Label { part, .. } => {
                            self.expect(at, notation.sorts[*part].description)
                        }
                    }
                }
                return Ok(None);
            };
            text.end = end;
        }
        let height =
            1 + parts.iter().flatten().map(|part| self.nodes[*part].height).max().unwrap_or(0);
        let head = Head::Form(notation.form);
        self.add(Node { head, sort: context.sort, parts, text, level: notation.level, height })
            .map(Some)
    }
}

/// The context of the part at `index` in a notation.
fn of_part<'n>(
    notation: &'n Notation,
    index: usize,
    part: usize,
    level: u8,
    outer: Context<'n>,
) -> Context<'n> {
    let (form, sort) = (notation.form, notation.sorts[part]);
    let next = notation.items[index + 1..].iter().find(|item| !matches!(item, Item::Label { .. }));
    let stop = match next {
        Some(Item::Token(spellings)) => spellings,
        Some(_) => &[][..],
        None => outer.stop,
    };
    if notation.items.len() == 1 {
        return Context { sort, ..outer };
    }
    // What goes on from a last part of another sort can only belong to that part.
    let are_terms = [sort, outer.sort].iter().all(|sort| [META, CODE].contains(sort));
    let is_free = level == 0 || (next.is_none() && !form.nests_at(part) && !are_terms);
    let is_argument = notation.items.iter().all(|item| matches!(item, Item::Part { .. }));
    Context { sort, within: (!is_free).then_some(Hole { form, part, level, is_argument }), stop }
}
