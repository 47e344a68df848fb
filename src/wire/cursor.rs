//! A place in JSON text. Terms are read from it directly, with no tree in between.
//!
//! `serde_json` could keep a large integer only with a feature that changes every other crate in a
//! user's build. So it only skips what is not wanted, and says what is wrong with broken text.

use crate::text::excerpt;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use std::borrow::Cow;

/// The deepest nesting of a line, or of a source file.
pub(crate) const MAX_NESTING: usize = 10_000;

/// The text that is left. A method that answers `None` has read nothing.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t>(pub(super) &'t str);

impl<'t> Cursor<'t> {
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        while let [b' ' | b'\t' | b'\n' | b'\r', ..] = self.0.as_bytes() {
            self.0 = &self.0[1..];
        }
        self.0.bytes().next()
    }

    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> bool {
        self.peek() == Some(mark) && !self.take(1).is_empty()
    }

    pub(super) fn word(&mut self, word: &str) -> bool {
        self.peek();
        self.0.strip_prefix(word).map(|rest| self.0 = rest).is_some()
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'t str {
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    #[inline]
    pub(super) fn string(&mut self) -> Option<Cow<'t, str>> {
        self.peek().filter(|mark| *mark == b'"')?;
        let body = &self.0.as_bytes()[1..];
        let length = body.iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
        if body[length] == b'"' {
            return Some(self.take(length + 2)[1..=length].into());
        }
        let mut ahead = *self;
        let text = serde_json::from_str(ahead.raw()?).ok()?;
        *self = ahead;
        Some(Cow::Owned(text))
    }

    /// The digits of a whole number, with its sign.
    #[inline]
    pub(super) fn digits(&mut self) -> Option<&'t str> {
        let sign = usize::from(self.peek()? == b'-');
        let rest = &self.0.as_bytes()[sign..];
        let length = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_whole = !matches!(rest.get(length), Some(b'.' | b'e' | b'E'));
        (is_whole && (length == 1 || (length > 1 && rest[0] != b'0')))
            .then(|| self.take(sign + length))
    }

    /// The text of any one value.
    pub(super) fn raw(&mut self) -> Option<&'t str> {
        self.peek();
        let mut values = serde_json::Deserializer::from_str(self.0).into_iter::<&RawValue>();
        let length = values.next()?.ok()?.get().len();
        Some(self.take(length))
    }

    /// Calls `item` before each item between two brackets. It answers whether it read one.
    pub(super) fn sequence(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        if !self.eat(open) {
            return false;
        }
        let mut first = true;
        while !self.eat(close) {
            if !((std::mem::take(&mut first) || self.eat(b',')) && item(self)) {
                return false;
            }
        }
        true
    }

    /// Likewise for the value of each key of an object.
    pub(super) fn object(&mut self, mut value: impl FnMut(&mut Self, &str) -> bool) -> bool {
        self.sequence(*b"{}", |json| {
            json.string().is_some_and(|key| json.eat(b':') && value(json, &key))
        })
    }

    /// The start of the value here, for a message.
    pub(super) fn shown(mut self, length: usize) -> String {
        excerpt(self.raw().unwrap_or(self.0), length)
    }
}

/// The text of one key's value in an object, if that is not null.
pub(crate) fn field<'t>(text: &'t str, wanted: &str) -> Option<&'t str> {
    let mut found = None;
    Cursor(text).object(|json, key| {
        let value = json.raw();
        found = if key == wanted { value } else { found };
        value.is_some()
    });
    found.filter(|value| *value != "null")
}

/// Why a text is not one JSON value, if it is not.
pub(crate) fn broken(text: &str) -> Option<String> {
    let error = serde_json::from_str::<IgnoredAny>(text).err()?;
    let mut cause = format!("broken JSON: {error}");
    if !text.contains('\n') {
        let column = text.char_indices().take_while(|(at, _)| *at < error.column()).count();
        let what = cause.split(" at line ").next().unwrap_or_default();
        cause = format!("{what} at column {column}");
    }
    if text.contains(['“', '”', '\u{a0}']) {
        cause += " (JSON takes no curly quotation marks or non-breaking spaces)";
    }
    Some(cause)
}

/// Refuses a text that could not be read by recursion.
pub(super) fn shallow(text: &str) -> Result<(), String> {
    match text.len() > MAX_NESTING && nesting(text) > MAX_NESTING {
        true => Err(format!("the JSON is nested deeper than the limit of {MAX_NESTING} levels")),
        false => Ok(()),
    }
}

/// How deep the brackets of some JSON go.
pub(crate) fn nesting(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut in_string = false;
    let mut escaped = false;
    let depths = text.bytes().map(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth
    });
    depths.max().unwrap_or(0)
}
