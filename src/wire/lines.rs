//! The lines of a stream, however it was saved, in bounded memory.

use crate::text::files::MAX_LINE;
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use std::io::{self, BufRead, BufReader, Read};

/// A line that is not blank.
pub(crate) struct Line {
    /// Counted from 1, blank lines included.
    pub(crate) number: u64,
    /// Its text, or why that was refused.
    pub(crate) text: Result<String, String>,
}

pub(crate) struct Lines<R> {
    input: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    number: u64,
    after_return: bool,
    /// The line was refused for its length, and the rest of it is still to come.
    skipping: bool,
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(input: R) -> Self {
        let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(input);
        let input = BufReader::with_capacity(64 << 10, decoded);
        Lines { input, number: 1, after_return: false, skipping: false }
    }

    fn read(&mut self) -> io::Result<Option<Line>> {
        let mut bytes = Vec::new();
        loop {
            let number = self.number;
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffer.is_empty() {
                return Ok(decode(bytes).map(|text| Line { number, text }));
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            let ending = end.map(|end| buffer[end]);
            if !self.skipping {
                bytes.extend_from_slice(&buffer[..length]);
            }
            self.input.consume(length + usize::from(end.is_some()));
            let second_half = self.after_return && length == 0 && ending == Some(b'\n');
            self.after_return = ending == Some(b'\r');
            self.number += u64::from(end.is_some() && !second_half);
            self.skipping = end.is_none() && (self.skipping || bytes.len() > MAX_LINE);
            if bytes.len() > MAX_LINE {
                let cause = format!("the line is longer than the limit of {} MiB", MAX_LINE >> 20);
                return Ok(Some(Line { number, text: Err(cause) }));
            }
            if end.is_some()
                && let Some(text) = decode(std::mem::take(&mut bytes))
            {
                return Ok(Some(Line { number, text }));
            }
        }
    }
}

/// `None` for a blank line.
fn decode(bytes: Vec<u8>) -> Option<Result<String, String>> {
    if bytes.contains(&0) {
        let cause =
            "the line holds NUL bytes: is it UTF-16 with no byte-order mark? Save it as UTF-8";
        return bytes.iter().any(|&byte| byte != 0).then(|| Err(cause.into()));
    }
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| crate::text::encoding::guess(error.as_bytes()).0);
    // Files that were joined have a byte-order mark each, and DOS ends one with Ctrl-Z.
    match text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{1a}') {
        "" => None,
        trimmed if trimmed.len() == text.len() => Some(Ok(text)),
        trimmed => Some(Ok(trimmed.to_owned())),
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}
