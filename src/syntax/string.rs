//! The string codec (6.4.3).

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::octets::{is_ignored, match_end, skip_ignored};
use super::vector::{Block, run_end};

/// How a string departs from the standard. Decoding goes on regardless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defect {
    LoneBackslash,
    LowerCaseHex,
    BrokenRun,
    NoCharacter,
    Undecodable,
}

/// The position after the closing apostrophe of a string whose body starts at `at`.
pub(crate) fn end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr2(b'\'', b'\\', text.get(at..)?)? + 1;
        if text[at - 1] == b'\\' {
            at = escape_end(text, at);
        } else if let Some(doubled) = match_end(text, at, b"'") {
            at = doubled;
        } else {
            return Some(at);
        }
    }
}

/// Skips what a backslash starts, since the operand of `\S\` may be a lone apostrophe.
fn escape_end(text: &[u8], after_backslash: usize) -> usize {
    let letter = skip_ignored(text, after_backslash);
    let closed = |at| match_end(text, at, b"\\");
    let end = match text.get(letter) {
        Some(b'\\') => Some(letter + 1),
        Some(b'S') => closed(letter + 1).map(|at| skip_ignored(text, at) + 1),
        Some(b'N' | b'F') => closed(letter + 1),
        Some(b'X' | b'P') => closed(letter + 1).or_else(|| {
            let operand = skip_ignored(text, letter + 1);
            text.get(operand)
                .filter(|byte| byte.is_ascii_alphanumeric())?;
            closed(operand + 1)
        }),
        _ => None,
    };
    end.unwrap_or(after_backslash)
}

/// The bytes between the apostrophes of the string that `text` starts with, and whether they are
/// plain ASCII that needs no decoding.
#[inline]
pub(crate) fn body(text: &[u8]) -> (&[u8], bool) {
    let plain = run_end(text, 1, Block::plain_bytes);
    if text.get(plain) == Some(&b'\'') && match_end(text, plain + 1, b"'").is_none() {
        return (&text[1..plain], true);
    }
    (
        &text[1..end(text, plain).map_or(plain, |end| end - 1)],
        false,
    )
}

/// The value of the string that `text` starts with.
#[inline]
pub(crate) fn value<'t>(text: &'t [u8], encoding: &'static Encoding) -> Cow<'t, str> {
    match body(text) {
        (body, true) => Cow::Borrowed(str::from_utf8(body).unwrap_or_default()),
        (body, false) => Cow::Owned(decode(body, encoding).0),
    }
}

/// Decodes the body of a string, and gives the first defect.
pub(crate) fn decode(body: &[u8], encoding: &'static Encoding) -> (String, Option<Defect>) {
    let joined: Vec<u8> = body
        .iter()
        .copied()
        .filter(|&byte| !is_ignored(byte))
        .collect();
    // Transcoding comes first, since the second byte of a character may look like a backslash.
    let (text, undecodable) = encoding.decode_without_bom_handling(&joined);
    let mut decoder = Decoder::run(&text, true);
    if decoder.has_lone_backslash {
        // The exporter does not double backslashes, so `\\host\F\a` is a path without escapes.
        decoder = Decoder::run(&text, false);
    }
    (
        decoder.value,
        undecodable
            .then_some(Defect::Undecodable)
            .or(decoder.defect),
    )
}

struct Decoder {
    value: String,
    defect: Option<Defect>,
    has_lone_backslash: bool,
    /// The part of ISO 8859 that `\S\` draws from, as its letter.
    page: u8,
}

impl Decoder {
    fn run(mut text: &str, backslashes_are_doubled: bool) -> Self {
        let mut decoder = Self {
            value: String::with_capacity(text.len()),
            defect: None,
            has_lone_backslash: false,
            page: b'A',
        };
        while let Some(at) = memchr::memchr2(b'\'', b'\\', text.as_bytes()) {
            decoder.value.push_str(&text[..at]);
            let length = decoder.escape(&text.as_bytes()[at..], backslashes_are_doubled);
            text = &text[at + length..];
        }
        decoder.value.push_str(text);
        decoder
    }

    /// Decodes the escape that `text` starts with, and gives its length.
    fn escape(&mut self, text: &[u8], backslashes_are_doubled: bool) -> usize {
        let (character, length) = match *text {
            [b'\'', b'\'', ..] => ('\'', 2),
            [b'\'', ..] => ('\'', 1),
            [_, b'\\', ..] if backslashes_are_doubled => ('\\', 2),
            [_, b'N' | b'F', b'\\', ..] if backslashes_are_doubled => return 3,
            [_, b'S', b'\\', operand @ b' '..=b'~', ..] => (self.upper_half(operand + 0x80), 4),
            [_, b'P', page @ b'A'..=b'I', b'\\', ..] => {
                self.page = page;
                return 4;
            }
            [_, b'X', b'\\', ..] => match self.hex(&text[3..], 2) {
                Some(code) => (char::from(code as u8), 5),
                None => self.lone_backslash(),
            },
            [_, b'X', width @ (b'2' | b'4'), b'\\', ..] => {
                match self.hex_run(&text[4..], 2 * usize::from(width - b'0')) {
                    Some(length) => return 4 + length,
                    None => self.lone_backslash(),
                }
            }
            _ => self.lone_backslash(),
        };
        self.value.push(character);
        length
    }

    fn lone_backslash(&mut self) -> (char, usize) {
        self.has_lone_backslash = true;
        self.note(Defect::LoneBackslash);
        ('\\', 1)
    }

    fn note(&mut self, defect: Defect) {
        self.defect.get_or_insert(defect);
    }

    fn replacement(&mut self, defect: Defect) -> char {
        self.note(defect);
        char::REPLACEMENT_CHARACTER
    }

    fn hex(&mut self, text: &[u8], width: usize) -> Option<u32> {
        let digits = text.get(..width)?;
        let digit = |code: u32, &digit| Some(code << 4 | char::from(digit).to_digit(16)?);
        let code = digits.iter().try_fold(0, digit)?;
        if digits.iter().any(u8::is_ascii_lowercase) {
            self.note(Defect::LowerCaseHex);
        }
        Some(code)
    }

    /// Decodes the hex digits after `\X2\` or `\X4\`, and gives the length. `None` if there are
    /// none.
    fn hex_run(&mut self, text: &[u8], width: usize) -> Option<usize> {
        let mut at = 0;
        loop {
            let rest = &text[at..];
            let digits = rest
                .iter()
                .take(width)
                .take_while(|b| b.is_ascii_hexdigit())
                .count();
            let (character, length) = if let Some(code) = self.hex(rest, width) {
                self.code_point(code, &rest[width..], width)
            } else if rest.starts_with(br"\X0\") {
                if at == 0 {
                    self.note(Defect::BrokenRun);
                }
                return Some(at + 4);
            } else if rest[digits..].starts_with(br"\X0\") {
                (self.replacement(Defect::BrokenRun), digits)
            } else if let Some(code) = rest.strip_prefix(br"\X\").and_then(|r| self.hex(r, 2)) {
                self.note(Defect::BrokenRun);
                (char::from(code as u8), 5)
            } else if at == 0 {
                return None;
            } else {
                self.note(Defect::BrokenRun);
                return Some(at);
            };
            self.value.push(character);
            at += length;
        }
    }

    /// Joins a surrogate pair, which some writers split over two runs.
    fn code_point(&mut self, code: u32, rest: &[u8], width: usize) -> (char, usize) {
        if let Some(character) = char::from_u32(code) {
            return (character, width);
        }
        let gap = if rest.starts_with(br"\X0\\X2\") && width == 4 {
            8
        } else {
            0
        };
        let pair = match (code, self.hex(&rest[gap..], width)) {
            (0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
                char::from_u32(0x10000 + ((code & 0x3FF) << 10 | low & 0x3FF))
            }
            _ => None,
        };
        match pair {
            Some(character) => (character, 2 * width + gap),
            None => (self.replacement(Defect::NoCharacter), width),
        }
    }

    fn upper_half(&mut self, byte: u8) -> char {
        let part = match self.page {
            b'A' => return char::from(byte),
            b'B' => encoding_rs::ISO_8859_2,
            b'C' => encoding_rs::ISO_8859_3,
            b'D' => encoding_rs::ISO_8859_4,
            b'E' => encoding_rs::ISO_8859_5,
            b'F' => encoding_rs::ISO_8859_6,
            b'G' => encoding_rs::ISO_8859_7,
            b'H' => encoding_rs::ISO_8859_8,
            // From A0 on, this is ISO 8859-9.
            _ => encoding_rs::WINDOWS_1254,
        };
        let bytes = [byte];
        let decoded = part.decode_without_bom_handling_and_without_replacement(&bytes);
        let character = decoded.and_then(|text| text.chars().next());
        character.unwrap_or_else(|| self.replacement(Defect::NoCharacter))
    }
}

/// Appends `value` as a string in ASCII, which every edition and encoding reads alike.
pub(crate) fn encode(value: &str, out: &mut Vec<u8>) {
    out.push(b'\'');
    let mut open_width = 0;
    for character in value.chars() {
        let width = match character {
            ' '..='~' => 0,
            ..='\u{ffff}' => 4,
            _ => 8,
        };
        if width != open_width {
            if open_width != 0 {
                out.extend(br"\X0\");
            }
            if width != 0 {
                out.extend(if width == 4 { br"\X2\" } else { br"\X4\" });
            }
            open_width = width;
        }
        let code = u32::from(character);
        match character {
            '\'' | '\\' => out.extend([code as u8; 2]),
            ' '..='~' => out.push(code as u8),
            _ => out.extend((0..width).rev().map(|place| hex_digit(code >> (4 * place)))),
        }
    }
    if open_width != 0 {
        out.extend(br"\X0\");
    }
    out.push(b'\'');
}

pub(super) fn hex_digit(value: u32) -> u8 {
    b"0123456789ABCDEF"[value as usize & 15]
}
