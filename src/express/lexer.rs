//! The tokens of EXPRESS (ISO 10303-11, clause 7).

use logos::{FilterResult, Lexer, Logos};

/// Keywords are lexed as `Word`. The parser tells them apart, so that the few which the second
/// edition added can still be names in older schemas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[ \t\r\n\x0b\x0c\x1a\u{a0}\u{feff}]+")]
pub(super) enum Token {
    #[regex("[A-Za-z][A-Za-z0-9_]*")]
    Word,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+\.[0-9]*([Ee][+-]?[0-9]+)?")]
    Real,
    #[token("'", string)]
    String,
    #[regex(r#""[0-9A-Fa-f]*""#)]
    EncodedString,
    #[regex("%[01]+")]
    Binary,
    #[regex(r"[.,;:*+\-=\\/<>\[\]{}|()?]|<=|>=|<>|<\*|:=|\|\||\*\*|:=:|:<>:")]
    Symbol,
    /// Only ever an error, since a whole remark is skipped.
    #[token("(*", embedded_remark)]
    #[token("--", tail_remark)]
    Remark,
    End,
}

fn string(lexer: &mut Lexer<'_, Token>) -> bool {
    while let Some(end) = memchr::memchr(b'\'', lexer.remainder().as_bytes()) {
        lexer.bump(end + 1);
        if !lexer.remainder().starts_with('\'') {
            return true;
        }
        lexer.bump(1);
    }
    false
}

fn embedded_remark(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut done) = (1, 0);
    for star in memchr::memchr_iter(b'*', rest) {
        if star > done && rest[star - 1] == b'(' {
            (depth, done) = (depth + 1, star + 1);
        } else if rest.get(star + 1) == Some(&b')') {
            (depth, done) = (depth - 1, star + 2);
            if depth == 0 {
                lexer.bump(done);
                return FilterResult::Skip;
            }
        }
    }
    FilterResult::Error(())
}

fn tail_remark(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    lexer.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
    FilterResult::Skip
}

/// The names of the schemas that a text declares.
pub(super) fn schema_names(text: &str) -> Vec<String> {
    let mut lexer = Token::lexer(text);
    let mut names = Vec::new();
    while let Some(token) = lexer.next() {
        match token {
            Ok(_) if lexer.slice().eq_ignore_ascii_case("SCHEMA") => {
                let is_named = lexer.next() == Some(Ok(Token::Word));
                names.extend(is_named.then(|| lexer.slice().to_ascii_lowercase()));
            }
            // An unclosed remark. Going on would scan to the end again for each later `(*`.
            Err(()) if lexer.slice() == "(*" => break,
            _ => {}
        }
    }
    names
}

/// The text on one line, without its remarks.
pub(super) fn one_line(text: &str) -> Box<str> {
    let mut line = String::with_capacity(text.len());
    let mut end = 0;
    for (_, span) in Token::lexer(text).spanned() {
        if span.start > end {
            line.push(' ');
        }
        end = span.end;
        line.push_str(&text[span]);
    }
    line.into()
}
