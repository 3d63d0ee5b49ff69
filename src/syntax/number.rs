//! The codecs of integers, reals, instance numbers and binaries (6.4).
//!
//! Decoders take text that starts with a token which the lexer has accepted.

use super::string::hex_digit;
use super::vector::{Block, run_end};

/// The end of the digits after the first byte, which is a sign, `#`, `@` or a digit.
#[inline]
pub(crate) fn whole_end(text: &[u8]) -> usize {
    run_end(text, 1, Block::digits)
}

#[inline]
pub(crate) fn is_real(text: &[u8]) -> bool {
    text.get(whole_end(text)) == Some(&b'.')
}

/// `None` if it does not fit.
pub(crate) fn integer(text: &[u8]) -> Option<i64> {
    let signed = usize::from(!text[0].is_ascii_digit());
    let magnitude = unsigned(&text[signed..whole_end(text)])?;
    match text[0] {
        b'-' => 0_i64.checked_sub_unsigned(magnitude),
        _ => i64::try_from(magnitude).ok(),
    }
}

/// The number of `#12` or `@12`.
pub(crate) fn name(text: &[u8]) -> Option<u64> {
    unsigned(&text[1..whole_end(text)])
}

fn unsigned(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0_u64, |number, digit| {
        number.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
    })
}

/// The value of a real or an integer.
#[inline]
pub(crate) fn real(text: &[u8]) -> f64 {
    match fast_float2::parse_partial::<f64, _>(text) {
        Ok((sign, end)) if text[end..].starts_with(b"#I") => sign * f64::INFINITY,
        Ok((value, end)) if text.get(end) != Some(&b'#') => value,
        _ => f64::NAN,
    }
}

/// Whether a real, given as exactly its token, is too large for an `f64`.
#[inline]
pub(crate) fn overflows(token: &[u8]) -> bool {
    // Most reals are too short, or have too short an exponent, to be worth converting.
    let ends_in_digits = matches!(token, [.., b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']);
    (token.len() > 200 || ends_in_digits && token.contains(&b'E')) && real(token).is_infinite()
}

/// The bits of a binary, leftmost first.
pub(crate) fn bits(text: &[u8]) -> Vec<bool> {
    let digits = text[2..]
        .iter()
        .map_while(|&digit| char::from(digit).to_digit(16));
    let bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
    bits.skip(usize::from(text[1] - b'0')).collect()
}

pub(crate) fn print_bits(bits: &[bool], out: &mut Vec<u8>) {
    out.extend([b'"', b'0' + (bits.len().wrapping_neg() % 4) as u8]);
    let digit = |bits: &[bool]| hex_digit(bits.iter().fold(0, |d, &bit| d << 1 | u32::from(bit)));
    out.extend(bits.rchunks(4).rev().map(digit));
    out.push(b'"');
}

#[inline]
pub(crate) fn print_name(sigil: u8, number: u64, out: &mut Vec<u8>) {
    out.push(sigil);
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// Appends the shortest real that reads back to the same bits. `value` must be finite.
pub(crate) fn print_real(value: f64, out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(value).as_bytes();
    // An exponent has at most three digits and a sign.
    let Some(from_end) = text.iter().rev().take(5).position(|&byte| byte == b'e') else {
        let trailing_zero = usize::from(text.ends_with(b".0"));
        return out.extend_from_slice(&text[..text.len() - trailing_zero]);
    };
    let (mantissa, exponent) = text.split_at(text.len() - from_end - 1);
    out.extend_from_slice(mantissa);
    if !mantissa.contains(&b'.') {
        out.push(b'.');
    }
    out.push(b'E');
    out.extend_from_slice(exponent.strip_prefix(b"e+").unwrap_or(&exponent[1..]));
}

/// Appends a number in its normal spelling. Appends nothing and returns false if it is not finite.
#[inline]
pub(crate) fn normalize(text: &[u8], out: &mut Vec<u8>) -> bool {
    let point = whole_end(text);
    let whole = &text[usize::from(!text[0].is_ascii_digit())..point];
    if text.get(point) != Some(&b'.') {
        let zeros = whole.iter().take_while(|&&digit| digit == b'0').count();
        if text[0] == b'-' && zeros < whole.len() {
            out.push(b'-');
        }
        out.extend_from_slice(&whole[zeros.min(whole.len() - 1)..]);
        return true;
    }
    let fraction_end = run_end(text, point + 1, Block::digits);
    let fraction = &text[point + 1..fraction_end];
    let decimals = fraction
        .iter()
        .rposition(|&digit| digit != b'0')
        .map_or(0, |at| at + 1);
    let is_small = whole == b"0";
    // A double keeps any 15 digits, so no shorter spelling can have the same bits.
    let is_shortest = usize::from(!is_small) * whole.len() + decimals <= 15
        && !matches!(text.get(fraction_end), Some(b'E' | b'#'))
        && text[0] != b'+'
        && if is_small {
            decimals == 0 || !fraction.starts_with(b"0000")
        } else {
            whole[0] != b'0'
        };
    if is_shortest {
        out.extend_from_slice(&text[..point + 1 + decimals]);
        return true;
    }
    let value = real(text);
    if value.is_finite() {
        print_real(value, out);
    }
    value.is_finite()
}
