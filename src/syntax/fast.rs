//! The common shape of an instance, read without the lexer.
//!
//! It accepts a subset of the grammar and gives the same tape, which `read/agreement.rs` tests. It
//! checks every byte, and declines (returns `None`) wherever the grammar would add a `Note`.
//!
//! Each step takes the remaining text and returns what follows its token. A step reads a fixed
//! number of bytes, so that it needs one bounds check; near the end of the text it declines.

use std::ops::Range;

use super::grammar::PART;
use super::vector::{Block, Portable, Vectors};
use super::{Word, number_list};

/// Deeper records are left to the grammar.
pub(crate) const NESTING: usize = 8;

/// What one step looks at: a short list of numbers, and the bytes around it.
type Ahead = [u8; number_list::LONGEST + 2];

#[derive(Debug, PartialEq)]
pub(crate) struct Instance {
    pub(crate) id: u64,
    /// Empty for a complex instance, whose key is built in the buffer that was given.
    pub(crate) keyword: Range<usize>,
    pub(crate) length: usize,
}

/// Reads the instance that `text` starts with. After `None`, the caller must truncate `words`.
#[inline(always)]
pub(crate) fn instance(
    vectors: impl Vectors,
    text: &[u8],
    words: &mut Vec<Word>,
    key: &mut Vec<u8>,
) -> Option<Instance> {
    let size = text.len();
    let ahead: &Ahead = text.first_chunk().filter(|ahead| ahead[0] == b'#')?;
    let (id, length) = id(ahead)?;
    let rest = match ahead[length..] {
        [b'=', b'('..=b'_', ..] => &text[length + 1..],
        [b'=', b' ', b'('..=b'_', ..] => &text[length + 2..],
        _ => skip_blanks(expect(&text[length..], b'=')?),
    };
    let start = size - rest.len();
    let (keyword, rest) = if let Some(length) = name_length(vectors, rest) {
        let inner = expect(&rest[length..], b'(')?;
        (
            start..start + length,
            parameters(vectors, size, inner, words, 1)?,
        )
    } else {
        (0..0, parts(size, rest.strip_prefix(b"(")?, words, key)?)
    };
    let length = size - expect(rest, b';')?.len();
    Some(Instance {
        id,
        keyword,
        length,
    })
}

#[inline(never)]
fn parts<'t>(
    size: usize,
    mut rest: &'t [u8],
    words: &mut Vec<Word>,
    key: &mut Vec<u8>,
) -> Option<&'t [u8]> {
    key.clear();
    loop {
        rest = skip_blanks(rest);
        if rest.starts_with(b")") && !key.is_empty() {
            return Some(&rest[1..]);
        }
        let length = name_length(Portable, rest)?;
        key.push(PART);
        key.extend_from_slice(&rest[..length]);
        rest = keyword_and_parameters(size, rest, length, words, 2)?;
    }
}

/// A value such as `MEASURE(1.)`, whose parenthesis is the `depth`th that is open.
#[inline(never)]
fn typed<'t>(size: usize, rest: &'t [u8], words: &mut Vec<Word>, depth: usize) -> Option<&'t [u8]> {
    let inner = words.len() + 2;
    let length = name_length(Portable, rest).filter(|_| depth <= NESTING)?;
    let rest = keyword_and_parameters(size, rest, length, words, depth)?;
    let is_one_value = words.get(inner)?.extent() == words.len() - inner;
    is_one_value.then_some(rest)
}

#[inline(never)]
fn keyword_and_parameters<'t>(
    size: usize,
    rest: &'t [u8],
    keyword_length: usize,
    words: &mut Vec<Word>,
    depth: usize,
) -> Option<&'t [u8]> {
    let open = words.len();
    words.extend([Word::TYPED, Word::token(size - rest.len())]);
    let inner = expect(&rest[keyword_length..], b'(')?;
    let rest = parameters(Portable, size, inner, words, depth)?;
    Word::close(words, open).map(|()| rest)
}

/// Reads from after a `(` to after its `)`. `size` is the length of the text from the record on,
/// and `outermost` counts the parentheses that are open, with this one.
#[inline(always)]
fn parameters<'t>(
    vectors: impl Vectors,
    size: usize,
    mut rest: &'t [u8],
    words: &mut Vec<Word>,
    outermost: usize,
) -> Option<&'t [u8]> {
    // Where the words inside each open parenthesis start.
    let mut starts = [0; NESTING];
    let mut depth = outermost - 1;
    starts[depth % NESTING] = words.len();
    loop {
        let ahead: &Ahead = rest.first_chunk()?;
        let token = Word::token(size - rest.len());
        // Nearly every value is short, and has a comma straight after it.
        macro_rules! push {
            ($word:expr, $length:expr) => {{
                let length = $length;
                words.push($word);
                if ahead[length] == b',' {
                    rest = &rest[length + 1..];
                    continue;
                }
                &rest[length..]
            }};
        }
        rest = if ahead[0] == b'#' {
            let (id, length) = id(ahead)?;
            push!(Word::id(id)?, length)
        } else {
            match ahead[0] {
                b'\'' => match plain_length(ahead) {
                    Some(length) => push!(token, length),
                    None => {
                        words.push(token);
                        string(&rest[1..])?
                    }
                },
                b'$' | b'*' => push!(token, 1),
                b'0'..=b'9' | b'-' | b'+' => match short_number_length(vectors, ahead) {
                    Some(length) => push!(token, length),
                    None => {
                        words.push(token);
                        number(rest)?
                    }
                },
                b'.' if ahead[2] == b'.' && ahead[1].is_ascii_uppercase() => push!(token, 3),
                b'.' => {
                    words.push(token);
                    rest[1 + name_length(vectors, &rest[1..])?..].strip_prefix(b".")?
                }
                b'(' => {
                    let start = starts.get_mut(depth + 1)?;
                    match number_list::length(vectors, ahead[1..].first_chunk()?) {
                        Some(length) => push!(token, 1 + length),
                        None => {
                            words.push(Word::LIST);
                            *start = words.len();
                            (depth, rest) = (depth + 1, &rest[1..]);
                            continue;
                        }
                    }
                }
                b')' if starts[depth % NESTING] == words.len() => rest,
                b' ' | b'\n' | b'\r' | b'\t' => {
                    rest = skip_blanks(&rest[1..]);
                    continue;
                }
                _ => typed(size, rest, words, depth + 2)?,
            }
        };
        loop {
            let byte;
            (byte, rest) = rest.split_first()?;
            if *byte == b')' {
                if depth < outermost {
                    return Some(rest);
                }
                Word::close(words, starts[depth % NESTING] - 1)?;
                depth -= 1;
            } else if *byte == b',' {
                break;
            } else if !is_space(*byte) {
                return None;
            }
        }
    }
}

/// A space or a control character, but not NUL, which may be damage.
#[inline(always)]
pub(crate) fn is_space(byte: u8) -> bool {
    byte <= b' ' && byte != 0
}

#[inline(always)]
fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let [first, rest @ ..] = text
        && is_space(*first)
    {
        text = rest;
    }
    text
}

#[inline(always)]
fn expect(text: &[u8], byte: u8) -> Option<&[u8]> {
    match text {
        [first, rest @ ..] if *first == byte => Some(rest),
        [b' ', second, rest @ ..] if *second == byte => Some(rest),
        _ => skip_blanks(text).strip_prefix(&[byte]),
    }
}

/// The text after the run of bytes in `class`.
#[inline(always)]
fn after_run(mut text: &[u8], class: impl Fn(Block) -> u32) -> Option<&[u8]> {
    loop {
        let length = (class(Block::at(text, 0)?) as u16).trailing_ones() as usize;
        text = &text[length..];
        if length < Block::LEN {
            return Some(text);
        }
    }
}

/// The length of the keyword or the name of an enumeration item that `text` starts with.
#[inline(always)]
fn name_length(vectors: impl Vectors, text: &[u8]) -> Option<usize> {
    let bytes: &[u8; 32] = text.first_chunk()?;
    match vectors.name_bytes(bytes).trailing_ones() as usize {
        0 => None,
        _ if bytes[0].is_ascii_digit() => None,
        length @ 1..32 => Some(length),
        _ => Some(text.len() - after_run(&text[32..], Block::name_bytes)?.len()),
    }
}

/// The number after the `#` that `ahead` starts with, and the length of both.
#[inline(always)]
fn id(ahead: &Ahead) -> Option<(u64, usize)> {
    const EACH: u64 = u64::MAX / 0xFF;
    let digits = u64::from_le_bytes(*ahead[1..].first_chunk()?) ^ (EACH * 0x30);
    // A carry can only mark bytes after the first that is no digit.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    match others.trailing_zeros() / 8 {
        0 => None,
        length @ ..8 => {
            // Seven digits fit in 24 bits. The mask tells the compiler, which drops later checks.
            let id = value(digits << (64 - 8 * length)) & 0xFF_FFFF;
            Some((id, 1 + length as usize))
        }
        _ => Some(long_id(value(digits), ahead)),
    }
}

/// Converts eight decimal digits, one in each byte and the first in the lowest, to their number.
#[inline(always)]
fn value(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let quads = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    quads.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Goes on after eight digits. It takes at most 18, which cannot overflow; after those, the caller
/// finds no delimiter and declines.
#[inline(always)]
fn long_id(mut id: u64, ahead: &Ahead) -> (u64, usize) {
    let mut length = 9;
    while length < 19 && ahead[length].is_ascii_digit() {
        id = id * 10 + u64::from(ahead[length] - b'0');
        length += 1;
    }
    (id, length.min(19))
}

/// The length of a number that has no exponent and at most 32 bytes, as nearly all have.
#[inline(always)]
fn short_number_length(vectors: impl Vectors, ahead: &Ahead) -> Option<usize> {
    // The first byte is a digit or a sign, and a sign needs a digit after it.
    let others = !vectors.within(ahead[1..].first_chunk()?, b'0', b'9');
    let first = 1 + others.trailing_zeros() as usize;
    let second = 1 + (others & others.wrapping_sub(1)).trailing_zeros() as usize;
    let length = std::hint::select_unpredictable(ahead[first] == b'.', second, first);
    let has_digit = (ahead[0] >= b'0') | (first > 1);
    (length <= 32 && ahead[length] != b'E' && has_digit).then_some(length)
}

/// The length of a string that has no escape, and ends within one block of 16 bytes.
#[inline(always)]
fn plain_length(ahead: &Ahead) -> Option<usize> {
    let end = 1 + (Block::at(ahead, 1)?.plain_bytes() as u16).trailing_ones() as usize;
    (ahead[end] == b'\'' && ahead[end + 1] != b'\'').then_some(end + 1)
}

/// Declines a real that might overflow: one with over 100 digits before its point, or with an
/// exponent of 200 or more.
#[inline(never)]
fn number(text: &[u8]) -> Option<&[u8]> {
    let whole = without_sign(text);
    let rest = after_run(whole, Block::digits)?;
    if !(1..=100).contains(&(whole.len() - rest.len())) {
        return None;
    }
    let Some(fraction) = rest.strip_prefix(b".") else {
        return Some(rest);
    };
    let rest = after_run(fraction, Block::digits)?;
    let Some(exponent) = rest.strip_prefix(b"E") else {
        return Some(rest);
    };
    // After a digit too many, the caller finds no comma or parenthesis and declines.
    let digits = without_sign(exponent);
    let length = match digits.first_chunk()? {
        [b'0' | b'1', b'0'..=b'9', b'0'..=b'9'] => 3,
        [b'0'..=b'9', b'0'..=b'9', _] => 2,
        [b'0'..=b'9', ..] => 1,
        _ => return None,
    };
    Some(&digits[length..])
}

#[inline(always)]
fn without_sign(text: &[u8]) -> &[u8] {
    match text {
        [b'+' | b'-', rest @ ..] => rest,
        _ => text,
    }
}

#[inline(never)]
fn string(mut text: &[u8]) -> Option<&[u8]> {
    loop {
        text = match after_run(text, Block::plain_bytes)? {
            [b'\'', b'\'', rest @ ..] | [b'\n' | b'\r', rest @ ..] => rest,
            // If a line break splits a doubled apostrophe, the caller declines the second half.
            [b'\'', rest @ ..] => return Some(rest),
            _ => return None,
        };
    }
}
