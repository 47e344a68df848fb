//! The lines of a rule file, sorted into declarations and rules.

use crate::text::diagnostic::{Result, error};
use crate::text::source::{File, Span};
use metagtlc_rules::read::lex::is_blank;

#[derive(Default)]
pub(super) struct Items<'a> {
    pub(super) bases: Vec<Span<'a>>,
    /// Each name with its type.
    pub(super) constants: Vec<(Span<'a>, Span<'a>)>,
    pub(super) removals: Vec<Span<'a>>,
    pub(super) rules: Vec<Written<'a>>,
}

/// A rule as it stands in the file.
pub(super) struct Written<'a> {
    pub(super) premises: Vec<Span<'a>>,
    pub(super) name: Span<'a>,
    pub(super) conclusion: Span<'a>,
}

const MOST_PREMISES: usize = 16;

/// Editors and word processors turn one dash into another.
fn is_dash(c: char) -> bool {
    matches!(c, '-' | '─' | '━' | '—' | '―' | '–' | '−')
}

/// A piece of a file's text, less the space around it, as a span.
fn span<'a>(file: &'a File<'a>, piece: &str) -> Span<'a> {
    let piece = piece.trim_matches(is_blank);
    let start = piece.as_ptr().addr() - file.text.as_ptr().addr();
    Span::new(file, start..start + piece.len())
}

/// What follows the line of a rule.
fn name_after_line(line: &str) -> Option<&str> {
    let name = line.trim_start_matches(is_dash);
    (line[..line.len() - name.len()].chars().count() >= 3).then_some(name)
}

fn is_heading(line: &str) -> bool {
    ["==", "--"].iter().any(|mark| line.starts_with(mark) && line.ends_with(mark))
        && name_after_line(line).is_none()
}

pub(super) fn items<'a>(file: &'a File<'a>) -> Result<'a, Items<'a>> {
    let (mut items, mut lines) = (Items::default(), Vec::new());
    for whole in file.text.split('\n') {
        let line = span(file, whole.split('#').next().unwrap_or(whole));
        let is_comment = line.text().is_empty() && whole.contains('#');
        if line.text().is_empty() || is_heading(line.text()) || items.declare(line)? {
            if !is_comment {
                items.rules.extend(rule(&std::mem::take(&mut lines))?);
            }
        } else {
            lines.push(line);
        }
    }
    items.rules.extend(rule(&lines)?);
    Ok(items)
}

impl<'a> Items<'a> {
    /// Answers whether the line is a declaration.
    fn declare(&mut self, line: Span<'a>) -> Result<'a, bool> {
        let keyword = line.text().split(is_blank).next().unwrap_or_default();
        let rest = span(line.file, &line.text()[keyword.len()..]);
        match (keyword, rest.text().split_once(':')) {
            ("base" | "remove", _) if rest.text().is_empty() => {
                return Err(error(line, format_args!("`{keyword}` needs a name after it")));
            }
            ("base", _) => self.bases.push(rest),
            ("remove", _) => self.removals.push(rest),
            ("constant", Some((name, ty))) => {
                self.constants.push((span(line.file, name), span(line.file, ty)))
            }
            ("constant", None) => {
                return Err(
                    error(line, "a constant needs a type").help("write `constant NAME : TYPE`")
                );
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn rule<'a>(lines: &[Span<'a>]) -> Result<'a, Option<Written<'a>>> {
    let Some(&first) = lines.first() else { return Ok(None) };
    let file = first.file;
    let found =
        lines.iter().enumerate().find_map(|(at, line)| Some((at, name_after_line(line.text())?)));
    let Some((at, name)) = found else {
        let word = first.text().split(is_blank).next().unwrap_or_default();
        return Err(error(first, "this is neither a declaration nor a rule")
            .suggest(word, ["base", "constant", "remove"].into_iter())
            .note("a rule is its premises, a line `--- NAME` and a conclusion, with no blank line between them"));
    };
    let name = span(file, name);
    let conclusion = match lines[at + 1..] {
        _ if name.text().is_empty() => {
            return Err(error(lines[at], "the rule needs a name after its line"));
        }
        _ if name.text().contains(is_blank) => {
            return Err(error(name, "the name of a rule is one word"));
        }
        [conclusion] => conclusion,
        [] => return Err(error(lines[at], "the rule has no conclusion under its line")),
        [_, more, ..] => {
            return Err(error(more, "a rule ends with its conclusion, which is one line")
                .help("put a blank line before the next rule"));
        }
    };
    let pieces = lines[..at]
        .iter()
        .flat_map(|line| line.text().split("   ").flat_map(|piece| piece.split('\t')));
    let premises: Vec<_> =
        pieces.map(|piece| span(file, piece)).filter(|piece| !piece.text().is_empty()).collect();
    match premises.get(MOST_PREMISES) {
        Some(&extra) => {
            Err(error(extra, format_args!("a rule has at most {MOST_PREMISES} premises")))
        }
        None => Ok(Some(Written { premises, name, conclusion })),
    }
}
