//! From byte offsets to lines and columns.

use std::ops::Range;

use super::{Diagnostic, printable};

/// Bytes of the line that are shown on each side of a location.
const CONTEXT: usize = 60;

/// A place in a text, with the part of its line that surrounds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    line: u64,
    column: u64,
    excerpt: Box<str>,
    mark: Range<usize>,
}

impl Location {
    /// The line, counted from 1. CR, LF and CRLF each end a line.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The source line, cut to fit a terminal, with control characters escaped.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }

    /// The bytes of the [`excerpt`](Self::excerpt) to point at.
    pub fn mark(&self) -> Range<usize> {
        self.mark.clone()
    }
}

/// Counts lines while moving forwards through a text, so that all locations cost one pass.
#[derive(Clone, Debug, Default)]
pub(crate) struct Locator {
    offset: u64,
    lines: u64,
    characters: u64,
    after_return: bool,
    /// The continuation bytes that are still to come in the current UTF-8 character.
    missing_bytes: u32,
}

impl Locator {
    /// Locates all diagnostics in a whole text, and sorts them by offset.
    pub(crate) fn locate_all(text: &[u8], diagnostics: &mut [Diagnostic]) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.offset.unwrap_or(u64::MAX));
        let mut locator = Self::default();
        for diagnostic in diagnostics {
            diagnostic.location = diagnostic.offset.map(|at| locator.locate(text, 0, at));
        }
    }

    /// Moves forward to `offset`. `window` is the text from the offset `base` on, and must
    /// include everything between the current position and `offset`.
    pub(crate) fn advance(&mut self, window: &[u8], base: u64, offset: u64) {
        let index = |offset: u64| (offset.saturating_sub(base) as usize).min(window.len());
        let passed = &window[index(self.offset)..index(offset.max(self.offset))];
        self.offset = self.offset.max(offset);
        let Some(&last) = passed.last() else { return };
        let feeds = memchr::memchr_iter(b'\n', passed).count();
        let lone_returns = memchr::memchr_iter(b'\r', passed)
            .filter(|&at| passed.get(at + 1) != Some(&b'\n'))
            .count();
        let split_pair = self.after_return && passed[0] == b'\n';
        self.lines += (feeds + lone_returns - usize::from(split_pair)) as u64;
        self.after_return = last == b'\r';
        let line_start = memchr::memrchr2(b'\n', b'\r', passed).map(|at| at + 1);
        if line_start.is_some() {
            (self.characters, self.missing_bytes) = (0, 0);
        }
        self.count_characters(&passed[line_start.unwrap_or(0)..]);
    }

    /// A byte that does not continue a UTF-8 character counts as one character, which is right
    /// for single-byte code pages too.
    fn count_characters(&mut self, text: &[u8]) {
        if text.is_ascii() && !text.is_empty() {
            (self.characters, self.missing_bytes) = (self.characters + text.len() as u64, 0);
            return;
        }
        for &byte in text {
            if self.missing_bytes > 0 && is_continuation(byte) {
                self.missing_bytes -= 1;
            } else {
                self.characters += 1;
                self.missing_bytes = byte.leading_ones().saturating_sub(1);
            }
        }
    }

    pub(crate) fn locate(&mut self, window: &[u8], base: u64, offset: u64) -> Location {
        self.advance(window, base, offset);
        let at = (offset.saturating_sub(base) as usize).min(window.len());
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let before = &window[at.saturating_sub(CONTEXT)..at];
        let before = before.rsplit(is_break).next().unwrap_or_default();
        let after = &window[at..window.len().min(at + CONTEXT)];
        let after = after.split(is_break).next().unwrap_or_default();

        let show =
            |bytes| printable(&String::from_utf8_lossy(bytes).replace('\t', " ")).into_owned();
        let mut excerpt = String::from(if before.len() == CONTEXT { "..." } else { "" });
        excerpt += &show(before);
        let start = excerpt.len();
        excerpt += &show(after);
        let marked = &excerpt[start..];
        let first = marked.chars().next().map_or(0, char::len_utf8);
        let in_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '#' | '.' | '-');
        let word = marked.find(|c| !in_word(c)).unwrap_or(marked.len());
        if after.len() == CONTEXT {
            excerpt += "...";
        }
        Location {
            line: self.lines + 1,
            column: self.characters + 1,
            excerpt: excerpt.into(),
            mark: start..start + word.max(first),
        }
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}
