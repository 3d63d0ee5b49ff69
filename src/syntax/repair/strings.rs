//! Strings that lack their apostrophes, or have some that are not doubled.

use super::Rewriter;
use crate::diagnostic::Code;
use crate::syntax::boundary::{self, Boundaries, LOOKAHEAD};
use crate::syntax::octets::{is_blank, skip_blanks};
use crate::syntax::{Token, string};

impl Rewriter<'_> {
    /// Puts apostrophes around a header field that lacks them. Header fields are all strings, so
    /// the meaning is clear. The outer `None` says that this repair does not apply.
    pub(super) fn bare_text(&mut self) -> Option<Option<()>> {
        let starts_value = matches!(self.last, Some(Token::Open | Token::Comma));
        if !(starts_value && self.depth > 0 && self.is_in_header()) {
            return None;
        }
        let rest = &self.source[self.at..];
        let length = rest.iter().position(|byte| b",()';\\\r\n*".contains(byte));
        self.note_seen(self.at + length.unwrap_or(rest.len()));
        let length = length.filter(|&length| length > 0 && b",)".contains(&rest[length]))?;
        self.warn(Code::HEADER, "this text lacks its apostrophes", self.at);
        let text = [b"'", rest[..length].trim_ascii_end(), b"'"].concat();
        Some(self.take(Token::String, &text, self.at + length))
    }

    pub(super) fn string(&mut self) -> Option<()> {
        const UNCLOSED: &str = "this string is not closed within its record";
        let (source, at) = (self.source, self.at);
        let Some(end) = string::end(source, at + 1) else {
            self.note_seen(source.len());
            return match boundary::find(source, at..source.len()) {
                Some(_) => self.fail(Code::SYNTAX, UNCLOSED, at, at),
                None => self.fail(Code::TRUNCATED, "the file ends inside this string", at, at),
            };
        };
        let next = match self.gap_end(end) {
            Ok(next) => next,
            Err(comment) => return self.unclosed_comment(comment),
        };
        let closes = |byte: &u8| matches!(byte, b',' | b')') || self.depth == 0;
        if source.get(next).is_none_or(closes) || next - end > LOOKAHEAD {
            return self.take(Token::String, &source[at..end], end);
        }
        if boundary::find(source, at..end).is_some() {
            return self.fail(Code::SYNTAX, UNCLOSED, at, at);
        }
        match self.with_inner_apostrophes(end) {
            Ok((text, string_end)) => {
                self.warn(
                    Code::APOSTROPHE,
                    "an apostrophe in a string must be doubled",
                    end - 1,
                );
                self.take(Token::String, &text, string_end)
            }
            Err(stop) => {
                // The grammar will find something other than a comma after the string.
                self.take(Token::String, &source[at..end], next);
                self.emit(Token::Comment, &source[next..source.len().min(next + 20)]);
                self.note_seen(stop);
                self.abandon(end)
            }
        }
    }

    /// Reads on to an apostrophe that a comma or parenthesis follows, doubling those before it.
    /// Fails, with the offset, at anything that could also be another string or record.
    fn with_inner_apostrophes(&mut self, end: usize) -> Result<(Vec<u8>, usize), usize> {
        let source = self.source;
        let mut text = source[self.at..end].to_vec();
        if text.ends_with(br"\S\''") {
            // The exporter has doubled the apostrophe that is the operand of `\S\`.
            text.pop();
        } else {
            text.push(b'\'');
        }
        let (mut boundaries, mut previous, mut at) = (Boundaries::default(), b'\'', end);
        while at < source.len() && !boundaries.is_at(source, at) {
            let byte = source[at];
            text.push(byte);
            at += 1;
            if byte == b'\'' {
                if matches!(previous, b',' | b'(' | b'\'') {
                    break;
                }
                let after = skip_blanks(source, at);
                self.note_seen(after);
                if matches!(source.get(after), Some(b',' | b')')) {
                    let is_whole = string::end(&text, 1) == Some(text.len());
                    return if is_whole { Ok((text, at)) } else { Err(at) };
                }
                text.push(b'\'');
                at += usize::from(source.get(at) == Some(&b'\''));
                previous = b'_';
            } else if !is_blank(byte) {
                previous = byte;
            }
        }
        Err(at)
    }
}
