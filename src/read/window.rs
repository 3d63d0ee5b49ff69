//! The part of a file's text that is in memory: all of it in a load, and a buffer in a stream.

use crate::diagnostic::Log;
use crate::limits::Limits;
use crate::syntax::boundary::LOOKAHEAD;

#[derive(Clone, Copy)]
pub(super) struct Window<'t> {
    pub(super) text: &'t [u8],
    /// The offset of `text` in the file.
    pub(super) base: u64,
    /// Whether the file ends where `text` does.
    pub(super) is_last: bool,
}

/// Why reading cannot go on at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pause {
    /// The statement may continue past the end of the window.
    Incomplete,
    /// The file has ended, or is refused.
    Done,
}

impl Window<'_> {
    fn reach(limits: &Limits) -> usize {
        limits.record_size + 2 * LOOKAHEAD
    }

    /// The window from `at` on, cut just past the `record_size` limit, which bounds every search.
    pub(super) fn record_at(self, at: usize, limits: &Limits) -> Self {
        self.prefix_at(at, Self::reach(limits))
    }

    /// At most `length` bytes from `at` on.
    pub(super) fn prefix_at(self, at: usize, length: usize) -> Self {
        let text = &self.text[at..];
        Self {
            text: &text[..text.len().min(length)],
            base: self.offset(at),
            is_last: self.is_last && text.len() < length,
        }
    }

    /// Handles a record that continues past this window: asks for more text, or refuses the file if
    /// the record already exceeds the `record_size` limit.
    pub(super) fn incomplete(self, limits: &Limits, log: &mut Log) -> Pause {
        if self.text.len() < Self::reach(limits) {
            return Pause::Incomplete;
        }
        log.push(limits.too_long().at(self.base));
        Pause::Done
    }

    /// Succeeds if there are `length` bytes, or the file has no more.
    pub(super) fn require(self, length: usize) -> Result<(), Pause> {
        if self.is_last || self.text.len() >= length {
            Ok(())
        } else {
            Err(Pause::Incomplete)
        }
    }

    #[inline]
    pub(super) fn offset(self, at: usize) -> u64 {
        self.base + at as u64
    }
}
