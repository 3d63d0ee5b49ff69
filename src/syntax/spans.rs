//! Finds the byte ranges of tokens and parameters in a conforming statement. The tape stores only
//! where tokens start, so this runs the lexer again. Only edits and messages need it.

use std::ops::Range;

use logos::Logos;

use super::{Token, number};

/// The tokens of the statement that `text` starts with, including its semicolon.
pub(crate) fn tokens(text: &[u8]) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut has_ended = false;
    Token::lexer(text)
        .spanned()
        .map_while(move |(token, span)| {
            let token = token.ok().filter(|_| !has_ended)?;
            has_ended = token == Token::Semicolon;
            Some((token, span))
        })
}

pub(crate) fn statement_length(text: &[u8]) -> usize {
    tokens(text).last().map_or(0, |(_, span)| span.end)
}

/// Where the record starts, after `#1=`.
pub(crate) fn record_start(text: &[u8]) -> usize {
    tokens(text).nth(2).map_or(0, |(_, span)| span.start)
}

/// Each `#n` of an instance: its own name, and then its references.
pub(crate) fn entity_names(text: &[u8]) -> impl Iterator<Item = (u64, Range<usize>)> {
    let names = tokens(text).filter(|(token, _)| *token == Token::EntityName);
    names.filter_map(|(_, span)| Some((number::name(&text[span.clone()])?, span)))
}

/// Appends the statement that `text` starts with, with each `#n` and `@n` renumbered, and gives
/// the length that it had.
pub(crate) fn renumber(text: &[u8], new_number: impl Fn(u64) -> u64, out: &mut Vec<u8>) -> usize {
    let (mut done, mut end) = (0, 0);
    for (token, span) in tokens(text) {
        end = span.end;
        if matches!(token, Token::EntityName | Token::ValueName)
            && let Some(old) = number::name(&text[span.start..])
            && let new = new_number(old)
            && new != old
        {
            out.extend_from_slice(&text[done..span.start]);
            number::print_name(text[span.start], new, out);
            done = end;
        }
    }
    out.extend_from_slice(&text[done..end]);
    end
}

/// The parameters of an instance or header entity. A complex instance gives those of all its parts.
pub(crate) fn parameters(text: &[u8], is_complex: bool) -> Vec<Range<usize>> {
    let level = 1 + usize::from(is_complex);
    let (mut spans, mut current, mut depth) = (Vec::new(), None::<Range<usize>>, 0);
    for (token, span) in tokens(text) {
        if depth == level && matches!(token, Token::Comma | Token::Close) {
            spans.extend(current.take());
        } else if depth >= level {
            current.get_or_insert(span.clone()).end = span.end;
        }
        depth = depth + usize::from(token == Token::Open) - usize::from(token == Token::Close);
    }
    spans
}
