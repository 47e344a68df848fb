//! Tokens, names and numbers at a place in a text. Only a form knows which token it wants there.

use crate::pipeline::lex::{Kind, Lexer};
use crate::spec::grammar::NAME;
use crate::spec::{Arena, Limit, Limits};
use crate::text::diagnostic::{Result, error};
use crate::text::normalized;
use crate::text::source::{File, Span};
use metagtlc_rules::form::Literals;
use metagtlc_rules::read::lex::{is_in_name, is_name};
use metagtlc_rules::{Head, Sort};
use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Each method answers where the thing ends, if it starts at the place.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub(super) arena: &'a Arena,
    pub(super) file: &'a File<'a>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(arena: &'a Arena, name: &str, text: &str) -> Self {
        let file =
            File { name: arena.text(name), text: arena.text(&normalized(text)), folder: None };
        Scanner { arena, file: arena.alloc(file) }
    }

    /// Whether the text starts with an import, a signature or a definition.
    pub(super) fn starts_an_item(self, keywords: &FxHashSet<String>) -> bool {
        let Ok(start) = self.skip(0) else { return false };
        let mut at = start;
        while let Ok(Some((_, end))) = self.literal(at, NAME, keywords) {
            at = self.skip(end).unwrap_or(end);
        }
        let rest = self.file.text[at..].strip_prefix(['=', ':']);
        self.symbol(start, "import").is_some()
            || (at > start && rest.is_some_and(|it| !it.starts_with(['=', ':'])))
    }

    pub(super) fn span(self, bytes: Range<usize>) -> Span<'a> {
        Span::new(self.file, bytes)
    }

    /// Past any spaces and comments.
    pub(super) fn skip(self, at: usize) -> Result<'a, usize> {
        let mut lexer = Lexer::at(self.arena, self.file, at);
        lexer.skip_blanks()?;
        Ok(lexer.span().bytes().end)
    }

    fn run(self, at: usize, test: fn(char) -> bool) -> &'a str {
        let rest = &self.file.text[at..];
        &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())]
    }

    /// The word, or else the character, that a message points at.
    pub(super) fn word_at(self, at: usize) -> Span<'a> {
        let first = self.file.text[at..].chars().next().map_or(0, char::len_utf8);
        self.span(at..at + self.run(at, is_in_name).len().max(first))
    }

    pub(super) fn symbol(self, at: usize, text: &str) -> Option<usize> {
        let rest = self.file.text[at..].strip_prefix(text)?;
        // A word ends where a name would, and a lone letter such as `Λ` is a symbol.
        let is_word = text.ends_with(is_in_name) && (text.is_ascii() || text.chars().count() > 1);
        (!is_word || !rest.starts_with(is_in_name)).then_some(at + text.len())
    }

    pub(super) fn token(self, at: usize, spellings: &[String]) -> Option<usize> {
        spellings.iter().filter_map(|text| self.symbol(at, text)).max()
    }

    pub(super) fn literal(
        self,
        at: usize,
        sort: Sort,
        keywords: &FxHashSet<String>,
    ) -> Result<'a, Option<(Head, usize)>> {
        match sort.literals {
            Literals::None => Ok(None),
            Literals::Names if self.symbol(at, "`").is_some() => {
                let mut lexer = Lexer::at(self.arena, self.file, at);
                let Kind::Name(name) = lexer.token('`')? else { return Ok(None) };
                Ok(Some((Head::Variable(name.into()), lexer.span().bytes().end)))
            }
            Literals::Names => {
                let word = self.run(at, is_in_name);
                let is_free = is_name(word) && !keywords.contains(word);
                Ok(is_free.then(|| (Head::Variable(word.into()), at + word.len())))
            }
            Literals::NonZero => self.label(at, false),
            Literals::Integers => self.number(at, ""),
            Literals::Naturals if self.symbol(at, "-").or(self.symbol(at, "−")).is_some() => {
                Ok(None)
            }
            Literals::Naturals => self.number(at, "n"),
        }
    }

    fn number(self, at: usize, suffix: &str) -> Result<'a, Option<(Head, usize)>> {
        let minus = self.symbol(at, "-").or(self.symbol(at, "−"));
        let start = minus.unwrap_or(at);
        let word = self.run(start, is_in_name);
        let is_number =
            |digits: &&str| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_digit());
        let Some(digits) = word.strip_suffix(suffix).filter(is_number) else { return Ok(None) };
        let (end, bits) = (start + word.len(), Limits::default().bits);
        // Each digit takes more than three bits.
        let number =
            if digits.len() as u64 * 3 <= bits { digits.parse::<BigInt>().ok() } else { None };
        match number.filter(|n| n.bits() <= bits) {
            Some(n) => {
                Ok(Some((Head::Number(if minus.is_some() { -n } else { n }.to_string()), end)))
            }
            None => Err(error(self.span(at..end), Limit::Bits(bits)).not_done()),
        }
    }

    /// `3`, or if it is raised, `³` or `^3`.
    pub(super) fn label(self, at: usize, is_raised: bool) -> Result<'a, Option<(Head, usize)>> {
        const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
        let plain =
            |c| RAISED.chars().zip("0123456789-".chars()).find(|it| it.0 == c).map(|it| it.1);
        let raised = self.run(at, |c| RAISED.contains(c));
        let found = match self.symbol(at, "^") {
            _ if !is_raised => self.number(at, "")?,
            Some(after) => self.number(after, "")?,
            None if raised.is_empty() => None,
            None => {
                Some((Head::Number(raised.chars().filter_map(plain).collect()), at + raised.len()))
            }
        };
        let Some((Head::Number(digits), end)) = found else { return Ok(None) };
        match digits.parse::<i64>() {
            Ok(n) if n != 0 && n != i64::MIN => Ok(Some((Head::Number(n.to_string()), end))),
            _ if is_raised => {
                Err(error(self.span(at..end), "a label is a number from 1 to 2^63 - 1"))
            }
            _ => Ok(None),
        }
    }
}
