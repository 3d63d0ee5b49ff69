//! Octets that the standard ignores wherever they are, even inside a token (5.2).

pub(crate) const fn is_ignored(byte: u8) -> bool {
    byte < 0x20 || byte == 0x7F
}

/// A space or an ignored octet.
pub(crate) const fn is_blank(byte: u8) -> bool {
    byte <= 0x20 || byte == 0x7F
}

/// The first position from `at` on that holds no ignored octet.
pub(crate) fn skip_ignored(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_ignored(byte)) {
        at += 1;
    }
    at
}

pub(crate) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while text.get(at).is_some_and(|&byte| is_blank(byte)) {
        at += 1;
    }
    at
}

/// If the text at `at` is `pattern`, apart from ignored octets, gives the position after it.
pub(crate) fn match_end(text: &[u8], at: usize, pattern: &[u8]) -> Option<usize> {
    pattern.iter().try_fold(at, |at, byte| {
        let at = skip_ignored(text, at);
        (text.get(at) == Some(byte)).then_some(at + 1)
    })
}

/// The end of a comment whose body starts at `body`.
pub(crate) fn comment_end(text: &[u8], body: usize) -> Option<usize> {
    memchr::memchr_iter(b'*', &text[body..]).find_map(|star| match_end(text, body + star + 1, b"/"))
}
