//! Reads the text before `ISO-10303-21;` and after `END-ISO-10303-21;`, including signatures.

use memchr::memmem;

use super::window::{Pause, Window};
use crate::diagnostic::{Code, Diagnostic, Log};
use crate::limits::SEARCH_WINDOW;
use crate::source::{BYTE_ORDER_MARK, describe_foreign};
use crate::syntax::{boundary, comment_end, is_blank};

const FIRST_LINE: &[u8] = b"ISO-10303-21";
pub(super) const SIGNATURE: &[u8] = b"SIGNATURE";

/// The length of the blanks or the comment that `text` starts with.
pub(super) fn separator(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'*', ..] => comment_end(text, 2),
        _ => Some(text.iter().take_while(|&&byte| is_blank(byte)).count()),
    }
}

fn find_first_line(text: &[u8]) -> Option<usize> {
    memmem::find_iter(text, FIRST_LINE).find(|&at| {
        !text[..at].ends_with(b"END-") && boundary::is_keyword(text, at, FIRST_LINE, b';')
    })
}

/// Where the first statement is to be looked for, and whether there is a byte-order mark.
pub(super) fn opening(window: Window<'_>, log: &mut Log) -> Result<(usize, bool), Pause> {
    if window.text.starts_with(FIRST_LINE) {
        return Ok((0, false));
    }
    window.require(SEARCH_WINDOW)?;
    let start = window.prefix_at(0, SEARCH_WINDOW).text;
    let mark = if start.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    };
    let mut at = mark;
    while let Some(length @ 1..) = separator(&start[at..]) {
        at += length;
    }
    let near = start[at..start.len().min(at + boundary::LOOKAHEAD)].to_ascii_uppercase();
    let is_keyword = |keyword, delimiter| boundary::is_keyword(&near, 0, keyword, delimiter);
    if near.starts_with(FIRST_LINE)
        || near.starts_with(b"/*")
        || boundary::starts_statement(&near, 0)
        || is_keyword(b"HEADER", b';')
        || is_keyword(b"FILE_DESCRIPTION", b'(')
    {
        return Ok((mark, mark > 0));
    }
    let foreign = describe_foreign(&start[mark..]);
    // An exchange file inside HTML or tar is refused. One below a plain note is read, even if the
    // note starts like another format, as "Solid model" does like STL.
    let is_wrapped = |at| {
        foreign.is_some()
            && !start[mark..at]
                .trim_ascii()
                .first()
                .is_some_and(u8::is_ascii_alphabetic)
            || start.get(257..262) == Some(b"ustar")
    };
    if let Some(first) = find_first_line(start).filter(|&at| !is_wrapped(at)) {
        let message = "text before `ISO-10303-21;` is ignored";
        log.push(Diagnostic::warning(Code::LEADING_TEXT, message).at(at.min(first) as u64));
        return Ok((first, mark > 0));
    }
    let cause =
        foreign.unwrap_or("this is not ISO 10303-21: it does not start with `ISO-10303-21;`");
    log.push(Diagnostic::error(Code::NOT_PART21, cause).at(0));
    Err(Pause::Done)
}

/// The content and the length of the signature section that `window` starts with, if it is whole.
pub(super) fn signature(window: Window<'_>) -> Result<Option<(String, usize)>, Pause> {
    let text = &window.text[SIGNATURE.len()..];
    // The standard writes the keyword both with and without a semicolon.
    let text = text.trim_ascii_start();
    let text = text.strip_prefix(b";").unwrap_or(text);
    let Some(end) = memchr::memchr(b';', text) else {
        return window.require(usize::MAX).map(|()| None);
    };
    let content = text[..end].trim_ascii_end().strip_suffix(b"ENDSEC");
    let length = window.text.len() - text.len() + end + 1;
    Ok(content.map(|content| {
        (
            String::from_utf8_lossy(content.trim_ascii()).into_owned(),
            length,
        )
    }))
}

/// Says what the text after the last line is.
pub(super) fn trailing_text(window: Window<'_>) -> Result<Diagnostic, Pause> {
    window.require(SEARCH_WINDOW)?;
    let text = window.prefix_at(0, SEARCH_WINDOW).text;
    let mut statements = (0..text.len()).filter(|&at| {
        boundary::is_conflict_marker(text, at) && text[at] != b'='
            || boundary::instance_name(text, at).is_some()
    });
    let (diagnostic, at) = match (find_first_line(text), statements.next()) {
        (Some(at), _) => (second_file(), at),
        (_, Some(at)) if text[at] == b'#' => (
            Diagnostic::error(
                Code::TRAILING_TEXT,
                "instances after `END-ISO-10303-21;` are not read",
            ),
            at,
        ),
        (_, Some(at)) => (conflict_marker(), at),
        _ if text.starts_with(SIGNATURE) => (
            Diagnostic::error(Code::TRUNCATED, "this signature lacks its `ENDSEC;`"),
            0,
        ),
        _ => (
            Diagnostic::warning(
                Code::TRAILING_TEXT,
                "text after `END-ISO-10303-21;` is ignored",
            ),
            0,
        ),
    };
    Ok(diagnostic.at(window.offset(at)))
}

pub(super) fn second_file() -> Diagnostic {
    Diagnostic::error(
        Code::SECOND_FILE,
        "a second file is appended here, and is not read: split the two",
    )
}

pub(super) fn conflict_marker() -> Diagnostic {
    Diagnostic::error(
        Code::MERGE_CONFLICT,
        "this is the marker of a merge conflict that was never resolved",
    )
}
