//! Text: reading files, pointing into them, and small helpers for messages.

pub(crate) mod diagnostic;
pub(crate) mod encoding;
pub(crate) mod files;
pub(crate) mod source;

use crate::spec::{Arena, Name, Node, Shape};
pub(crate) use metagtlc_rules::read::nearest;
use std::borrow::Cow;
use std::fmt::{self, Display, Write};
use unicode_normalization::UnicodeNormalization;

/// At most `length` characters of something, with `…` if there was more.
pub(crate) fn excerpt(whole: impl Display, length: usize) -> String {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for c in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.push(c);
            }
            Ok(())
        }
    }
    let mut text = Bounded(String::new(), length);
    if write!(text, "{whole}").is_err() {
        text.0.push('…');
    }
    text.0
}

/// Text with `\n` for each line end, and with each accent or stroke joined to its character.
pub(crate) fn normalized(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n").nfc().collect()
}

/// Whether a terminal would obey it, or reorder the text around it, and not show it.
pub(crate) fn is_control(c: char) -> bool {
    (c.is_control() && !matches!(c, '\n' | '\t'))
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text with each control character as JSON would escape it, so that JSON stays JSON.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    let shown = |c| if is_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    if text.contains(is_control) { text.chars().map(shown).collect() } else { text.into() }
}

/// `1,000,000`
pub(crate) fn thousands(n: u64) -> String {
    match n {
        ..1000 => n.to_string(),
        _ => format!("{},{:03}", thousands(n / 1000), n % 1000),
    }
}

/// Text as one word of a shell command.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-./=,:+@%".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false if text.contains(is_control) => format!("$'{}'", text.as_bytes().escape_ascii()),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// `1 step`, `2,000 steps`
pub(crate) fn count(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(n), if n == 1 { "" } else { "s" })
}

/// Text with each line after the first indented.
pub(crate) fn hanging(text: impl Display, indent: usize) -> String {
    text.to_string().replace('\n', &format!("\n{:indent$}", ""))
}

/// The first `nodes` nodes of a term, with `…` for the rest.
pub(crate) fn abridged(node: Node, mut nodes: usize) -> String {
    pruned(&Arena::new(), node, &mut nodes).to_string().replace("`…`", "…")
}

fn pruned<'a>(arena: &'a Arena, node: Node<'a>, budget: &mut usize) -> Node<'a> {
    let Some(rest) = budget.checked_sub(1) else {
        return node.with_shape(arena, Shape::Var(Name::new(arena, "…")));
    };
    *budget = rest;
    node.with_shape(arena, node.shape().map(|child| pruned(arena, child, budget)))
}
