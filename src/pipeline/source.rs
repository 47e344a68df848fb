//! Source files, and places in them.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(super) struct File<'a> {
    pub(super) name: &'a str,
    pub(super) text: &'a str,
    /// What its paths are relative to. Text that is from no file can open none.
    pub(super) folder: Option<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Span<'a> {
    pub(super) file: &'a File<'a>,
    start: u32,
    end: u32,
}

impl<'a> Span<'a> {
    pub(super) fn new(file: &'a File<'a>, bytes: Range<usize>) -> Self {
        Span { file, start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub(super) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn text(self) -> &'a str {
        &self.file.text[self.bytes()]
    }

    pub(super) fn to(self, last: Span) -> Self {
        Span { end: last.end.max(self.end), ..self }
    }

    pub(super) fn is_in_column_1(self) -> bool {
        let before = &self.file.text[..self.start as usize];
        matches!(before.trim_end_matches(is_invisible).chars().next_back(), None | Some('\n'))
    }
}

/// What editors and PDF readers leave behind, and nobody sees.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' | '\u{1a}' | '\u{c}')
}
