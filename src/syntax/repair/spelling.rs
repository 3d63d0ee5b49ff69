//! Respells words that are not valid tokens but have a clear meaning, such as `1e3` and `nan`.

use crate::diagnostic::Code;
use crate::syntax::Token;

/// What runtimes print in numbers for some locales, with the same in ASCII.
const SYMBOLS: [(&str, &str); 2] = [("\u{2212}", "-"), ("\u{221E}", "INF")];

/// The minus or infinity sign that `text` starts with.
pub(super) fn symbol(text: &[u8]) -> Option<&'static [u8]> {
    let mut symbols = SYMBOLS.iter().map(|(symbol, _)| symbol.as_bytes());
    symbols.find(|symbol| text.starts_with(symbol))
}

fn number_with_symbols(word: &[u8], is_value: bool) -> Option<(Vec<u8>, Option<Code>)> {
    let word = String::from_utf8_lossy(word).into_owned();
    let word = SYMBOLS
        .iter()
        .fold(word, |word, (symbol, ascii)| word.replace(symbol, ascii));
    let (number, _) = respell(word.is_ascii().then_some(word.as_bytes())?, is_value)?;
    match Token::of(&number)? {
        Token::Integer | Token::Real => Some((number, Some(Code::REAL_SPELLING))),
        Token::NotFinite => Some((number, None)),
        _ => None,
    }
}

/// The valid spelling of `word`, and the code to warn with. There is no code for NaN and infinity,
/// which the grammar reports.
pub(super) fn respell(word: &[u8], is_value: bool) -> Option<(Vec<u8>, Option<Code>)> {
    if !word.is_ascii() {
        return number_with_symbols(word, is_value);
    }
    let upper = word.to_ascii_uppercase();
    if let Some(spelling) = not_finite(&upper).filter(|_| is_value) {
        return Some((spelling.into(), None));
    }
    match Token::of(&upper) {
        Some(Token::Real) => Some((upper, Some(Code::REAL_SPELLING))),
        Some(_) => Some((upper, Some(Code::LOWER_CASE))),
        None => Some((real(&upper)?, Some(Code::REAL_SPELLING))),
    }
}

fn split_sign(word: &[u8]) -> (&[u8], &[u8]) {
    word.split_at(usize::from(matches!(word.first(), Some(b'+' | b'-'))))
}

/// What C, C++, Java and .NET runtimes print, with any point or zeros that an exporter adds.
fn not_finite(upper: &[u8]) -> Option<&'static str> {
    let (sign, rest) = split_sign(upper);
    let name = rest.strip_prefix(b"1.#").unwrap_or(rest);
    let (name, tail) = name.split_at(name.iter().take_while(|b| b.is_ascii_alphabetic()).count());
    let tail = [&b"(IND)"[..], b"(SNAN)"]
        .iter()
        .find_map(|kind| tail.strip_prefix(*kind))
        .unwrap_or(tail);
    if !tail.iter().all(|byte| b".0E+-".contains(byte)) {
        return None;
    }
    match name {
        b"INF" | b"INFINITY" if sign == b"-" => Some("-1.#INF"),
        b"INF" | b"INFINITY" => Some("1.#INF"),
        b"NAN" | b"QNAN" | b"SNAN" | b"IND" => Some("1.#QNAN"),
        _ => None,
    }
}

/// `1E5`, `.5`, Fortran's `1.D5`, and `1E-05.` or `1E-05.0` from a program that adds a point to
/// whatever lacks one.
fn real(upper: &[u8]) -> Option<Vec<u8>> {
    let (sign, rest) = split_sign(upper);
    let exponent = rest.iter().position(|byte| matches!(byte, b'E' | b'D'));
    let (mantissa, exponent) = rest.split_at(exponent.unwrap_or(rest.len()));
    if !mantissa.iter().any(u8::is_ascii_digit) {
        return None;
    }
    let mut real = sign.to_vec();
    real.extend(mantissa.starts_with(b".").then_some(b'0'));
    real.extend(mantissa);
    real.extend((!mantissa.contains(&b'.')).then_some(b'.'));
    if let [_, digits @ ..] = exponent {
        // With a second point, or other digits after it, this could be two numbers.
        let added = [&b".0"[..], b"."]
            .into_iter()
            .filter(|_| !mantissa.contains(&b'.'));
        let without_point = added.filter_map(|added| digits.strip_suffix(added)).next();
        real.push(b'E');
        real.extend(without_point.unwrap_or(digits));
    }
    (Token::of(&real) == Some(Token::Real)).then_some(real)
}
