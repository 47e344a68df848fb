//! The columns of a line: its statements, or a form and its clauses.

use super::vocabulary::Vocabulary;
use crate::text::diagnostic::{Result, error};
use crate::text::source::Span;
use metagtlc_rules::read::lex::is_blank;

const GAP: usize = 3;
const MOST_STATEMENTS: usize = 16;
/// More than the symbols of any statement.
const MOST_TABS: usize = 120;

/// The pieces of a line between those runs of spaces that `is_gap` accepts.
fn split<'a>(line: Span<'a>, is_gap: impl Fn(&str) -> bool) -> Vec<Span<'a>> {
    let mut pieces: Vec<Span> = Vec::new();
    for word in line.text().split(is_blank).filter(|word| !word.is_empty()) {
        let word = line.file.span(word);
        match pieces.last_mut() {
            Some(last) if !is_gap(&line.file.text[last.bytes().end..word.bytes().start]) => {
                *last = last.to(word);
            }
            _ => pieces.push(word),
        }
    }
    pieces
}

fn is_wide(spaces: &str) -> bool {
    spaces.chars().filter(|c| c.is_whitespace()).count() >= GAP
}

/// The pieces that have three spaces of any kind between them.
pub(super) fn columns(line: Span) -> Vec<Span> {
    split(line, is_wide)
}

/// Likewise, where a tab is enough.
pub(super) fn columns_and_tabs(line: Span) -> Vec<Span> {
    split(line, |spaces| is_wide(spaces) || spaces.contains('\t'))
}

/// The statements in some columns. A tab parts two statements, and is a space inside one.
pub(super) fn statements<'a>(
    columns: &[Span<'a>],
    vocabulary: &Vocabulary,
) -> Result<'a, Vec<Span<'a>>> {
    let mut all = Vec::new();
    for &column in columns {
        all.extend(parted_at_tabs(column, vocabulary).unwrap_or(vec![column]));
        if let Some(&extra) = all.get(MOST_STATEMENTS) {
            let message = format!("a rule or a lemma has at most {MOST_STATEMENTS} premises");
            return Err(error(extra, message));
        }
    }
    Ok(all)
}

fn parted_at_tabs<'a>(column: Span<'a>, vocabulary: &Vocabulary) -> Option<Vec<Span<'a>>> {
    let pieces = columns_and_tabs(column);
    if !(2..=MOST_TABS).contains(&pieces.len()) {
        return None;
    }
    let is_statement = |span: Span| vocabulary.source(span.file).is_statement(span.ends());
    let mut statements = Vec::new();
    let mut start = 0;
    for (index, &piece) in pieces.iter().enumerate() {
        if is_statement(pieces[start].to(piece)) {
            statements.push(pieces[start].to(piece));
            start = index + 1;
        }
    }
    if start < pieces.len() {
        if statements.is_empty() || is_statement(column) {
            return None;
        }
        // The error is about what is left.
        statements.push(pieces[start].to(column));
    }
    Some(statements)
}

/// A form, and the clauses after it, each of which starts a column with one of the keywords.
pub(super) fn clauses<'a>(
    line: Span<'a>,
    is_clause: fn(&str) -> bool,
) -> (Span<'a>, Vec<Span<'a>>) {
    let mut form = line.file.span(&line.text()[..0]);
    let mut clauses: Vec<Span> = Vec::new();
    for column in columns_and_tabs(line) {
        let has_form = !form.text().is_empty() && !form.text().ends_with('|');
        if has_form && is_clause(column.to(line).text()) {
            clauses.push(column);
        } else {
            let last = clauses.last_mut().unwrap_or(&mut form);
            *last = last.to(column);
        }
    }
    (form, clauses)
}
