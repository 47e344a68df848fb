//! A file of SQL, cut into statements without the help of SQLite, which stops at its first error.

use crate::text::source::is_invisible;
use std::ops::Range;

pub(super) struct Statement<'t> {
    pub(super) text: &'t str,
    /// Where it starts in the file.
    pub(super) start: usize,
}

/// The words, names, strings and marks of some SQL, by their places.
fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = text[at..].trim_start();
            let start = text.len() - rest.len();
            let past = |from: usize, closer: &str| {
                rest[from..].find(closer).map_or(rest.len(), |end| from + end + closer.len())
            };
            let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$' || !c.is_ascii();
            let (length, is_comment) = match rest.chars().next()? {
                '-' if rest.starts_with("--") => (past(2, "\n"), true),
                '/' if rest.starts_with("/*") => (past(2, "*/"), true),
                '[' => (past(1, "]"), false),
                '\'' | '"' | '`' => {
                    let mut end = past(1, &rest[..1]);
                    while rest[end..].starts_with(&rest[..1]) {
                        end = past(end + 1, &rest[..1]);
                    }
                    (end, false)
                }
                c if is_word(c) => (rest.find(|c| !is_word(c)).unwrap_or(rest.len()), false),
                _ => (1, false),
            };
            at = start + length;
            if !is_comment {
                return Some(start..at);
            }
        }
    })
}

/// The text of a name or a string, without its quotation marks.
pub(super) fn unquoted(token: &str) -> String {
    match (token.get(..1), token.get(1..token.len().max(2) - 1)) {
        (Some("["), Some(inner)) => inner.into(),
        (Some(mark @ ("'" | "\"" | "`")), Some(inner)) => inner.replace(&mark.repeat(2), mark),
        _ => token.into(),
    }
}

impl<'t> Statement<'t> {
    pub(super) fn words(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let text = self.text;
        tokens(text).map(move |token| &text[token])
    }

    /// Its first words, in capitals.
    pub(super) fn opening(&self) -> Vec<String> {
        self.words()
            .take(4)
            .map(|word| word.chars().take(40).collect::<String>().to_uppercase())
            .collect()
    }
}

pub(super) fn statements(text: &str) -> Vec<Statement<'_>> {
    let (mut statements, mut from) = (Vec::new(), 0);
    while let Some(first) = tokens(&text[from..]).next() {
        let start = from + first.start;
        let rest = Statement { text: &text[start..], start };
        let line = || rest.text.find('\n').unwrap_or(rest.text.len());
        let opening = rest.opening();
        let is_trigger =
            opening[0] == "CREATE" && opening.iter().take(3).any(|word| word == "TRIGGER");
        let mut before = ["", ""];
        let mut ends = tokens(rest.text).filter(|token| {
            // The body of a trigger holds statements, and ends with `; END`.
            let is_outside =
                !is_trigger || before[0] == ";" && before[1].eq_ignore_ascii_case("end");
            before = [before[1], &rest.text[token.clone()]];
            before[1] == ";" && is_outside
        });
        // The shell's own commands and comments take a line.
        let is_the_shell_s = rest.text.starts_with(['.', '#', '\\'])
            || (opening[0] == "GO" && rest.text[..line()].trim().len() == 2);
        let length = if is_the_shell_s {
            line()
        } else {
            ends.next().map_or(rest.text.len(), |end| end.end)
        };
        statements
            .extend((!is_the_shell_s).then(|| Statement { text: &rest.text[..length], start }));
        from = start + length;
    }
    statements
}

/// SQLite takes a non-breaking space or a curly quotation mark for part of a name.
pub(super) fn tidy(text: &str) -> String {
    let (mut tidy, mut closer) = (String::new(), "");
    for (at, c) in text.char_indices() {
        let (rest, outside) = (&text[at..], closer.is_empty());
        let is_delimiter = outside || rest.starts_with(closer);
        closer = match c {
            _ if !outside => {
                if is_delimiter {
                    ""
                } else {
                    closer
                }
            }
            '-' if rest.starts_with("--") => "\n",
            '/' if rest.starts_with("/*") => "*/",
            _ => [('\'', "'"), ('"', "\""), ('`', "`"), ('[', "]"), ('‘', "’"), ('“', "”")]
                .iter()
                .find(|pair| pair.0 == c)
                .map_or("", |pair| pair.1),
        };
        tidy.push(match c {
            '‘' | '’' if is_delimiter => '\'',
            '“' | '”' if is_delimiter => '"',
            _ if outside && !c.is_ascii() && c.is_whitespace() || outside && is_invisible(c) => ' ',
            _ => c,
        });
    }
    tidy
}
