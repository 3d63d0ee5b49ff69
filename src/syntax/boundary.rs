//! Places where a statement seems to start, for splitting a file and for resuming after damage.

use std::ops::Range;

use super::octets::{is_blank, is_ignored, match_end, skip_blanks};

/// The most bytes that a function here reads to decide whether a statement starts at a position.
pub(crate) const LOOKAHEAD: usize = 64;

fn near(text: &[u8], at: usize) -> &[u8] {
    &text[at.min(text.len())..text.len().min(at + LOOKAHEAD)]
}

/// The number and the length of the `#12=` at `at`.
pub(crate) fn instance_name(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let text = near(text, at);
    let rest = text.strip_prefix(b"#")?;
    let length = rest
        .iter()
        .position(|&byte| !byte.is_ascii_digit() && !is_ignored(byte))?;
    let equals = skip_blanks(text, 1 + length);
    let mut digits = rest[..length]
        .iter()
        .filter(|byte| byte.is_ascii_digit())
        .peekable();
    digits.peek().filter(|_| text.get(equals) == Some(&b'='))?;
    let id = digits.try_fold(0_u64, |id, digit| {
        id.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
    })?;
    Some((id, equals + 1))
}

pub(crate) fn is_conflict_marker(text: &[u8], at: usize) -> bool {
    let marks = text.get(at..at + 7).unwrap_or_default();
    matches!(marks, b"<<<<<<<" | b"=======" | b">>>>>>>" | b"|||||||")
}

/// Whether the text at `at` is `keyword`, followed by `delimiter`.
pub(crate) fn is_keyword(text: &[u8], at: usize, keyword: &[u8], delimiter: u8) -> bool {
    let text = near(text, at);
    text.first() == keyword.first()
        && match_end(text, 0, keyword)
            .is_some_and(|end| text.get(skip_blanks(text, end)) == Some(&delimiter))
}

pub(crate) fn starts_statement(text: &[u8], at: usize) -> bool {
    let is = |keyword, delimiter| is_keyword(text, at, keyword, delimiter);
    match text.get(at) {
        Some(b'#') => instance_name(text, at).is_some(),
        Some(b'E') => is(b"ENDSEC", b';') || is(b"END-ISO-10303-21", b';'),
        Some(b'F') => is(b"FILE_NAME", b'(') || is(b"FILE_SCHEMA", b'('),
        Some(b'D') => is(b"DATA", b';'),
        Some(b'I') => is(b"ISO-10303-21", b';'),
        _ => is_conflict_marker(text, at),
    }
}

/// Tracks whether only blanks have come since a semicolon or line break.
#[derive(Default)]
pub(crate) struct Boundaries {
    after_break: bool,
}

impl Boundaries {
    /// Whether a statement seems to start at `at`. Call it for each position in turn.
    pub(crate) fn is_at(&mut self, text: &[u8], at: usize) -> bool {
        let found = self.after_break && starts_statement(text, at);
        let byte = text[at];
        self.after_break =
            matches!(byte, b';' | b'\n' | b'\r') || self.after_break && is_blank(byte);
        found
    }
}

/// The first statement in `range` that follows a semicolon or starts a line.
pub(crate) fn find(text: &[u8], mut range: Range<usize>) -> Option<usize> {
    let mut boundaries = Boundaries::default();
    range.find(|&at| boundaries.is_at(text, at))
}

/// Each `#12=` in `range`. These are only guesses, as one may be in a string or a comment.
pub(crate) fn guess_instances(
    text: &[u8],
    range: Range<usize>,
) -> impl DoubleEndedIterator<Item = usize> {
    let piece = &text[range.clone()];
    memchr::memchr_iter(b'=', piece).filter_map(move |equals| {
        let from = equals.saturating_sub(LOOKAHEAD / 2);
        let at = range.start + from + memchr::memrchr(b'#', &piece[from..equals])?;
        instance_name(text, at).map(|_| at)
    })
}
