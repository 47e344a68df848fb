//! Source files, and places in them.

use crate::spec::Label;
use metagtlc_rules::read::lex::is_blank;
pub(crate) use metagtlc_rules::read::lex::is_invisible;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(crate) struct File<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    /// What its paths are relative to. Text that is from no file can open none.
    pub(crate) folder: Option<&'a str>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span<'a> {
    pub(crate) file: &'a File<'a>,
    start: u32,
    end: u32,
}

/// Where a label comes from, and what happens there.
pub(crate) struct Place<'a> {
    pub(crate) label: Label,
    pub(crate) span: Span<'a>,
    pub(crate) what: String,
}

impl<'a> File<'a> {
    /// A piece of its text, less the space around it.
    pub(crate) fn span(&'a self, piece: &str) -> Span<'a> {
        let piece = piece.trim_matches(is_blank);
        let start = piece.as_ptr().addr() - self.text.as_ptr().addr();
        Span::new(self, start..start + piece.len())
    }
}

impl<'a> Span<'a> {
    pub(crate) fn new(file: &'a File<'a>, bytes: Range<usize>) -> Self {
        Span { file, start: bytes.start as u32, end: bytes.end as u32 }
    }

    pub(crate) fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// As the reader of rules has it.
    pub(crate) fn ends(self) -> metagtlc_rules::Span {
        (self.start as usize, self.end as usize)
    }

    pub(crate) fn text(self) -> &'a str {
        &self.file.text[self.bytes()]
    }

    pub(crate) fn to(self, last: Span) -> Self {
        Span { end: last.end.max(self.end), ..self }
    }

    pub(crate) fn is_in_column_1(self) -> bool {
        let before = &self.file.text[..self.start as usize];
        matches!(before.trim_end_matches(is_invisible).chars().next_back(), None | Some('\n'))
    }
}
