//! Checks a short list of numbers, such as the coordinates of a point, in one step.
//!
//! Such lists are most of the values in a CAD file. Each takes one word on the tape, and its
//! numbers are found in the text again when they are read.
//!
//! A mask has one bit for each byte. Adding the first bit of a run to its mask carries past the
//! run, and so finds the ends of all runs at once.

use super::vector::{Block, Portable, Vectors, run_end};

/// The most bytes after the `(` of a short list, including the `)`.
pub(super) const LONGEST: usize = 64;

/// Like [`length`], for a text of any size.
pub(super) fn length_in(text: &[u8]) -> Option<usize> {
    let mut padded = [0; LONGEST];
    let size = text.len().min(LONGEST);
    padded[..size].copy_from_slice(&text[..size]);
    length(Portable, &padded)
}

/// `text` is what follows a `(`. If it is a short list of numbers, gives its length including `)`.
#[inline(always)]
pub(super) fn length(vectors: impl Vectors, text: &[u8; LONGEST]) -> Option<usize> {
    if !matches!(text[0], b'-'..=b'9') {
        return None;
    }
    let text = Bytes(vectors, text);
    let (digits, points) = (text.within(b'0', b'9'), text.equal(b'.'));
    let (commas, minuses) = (text.equal(b','), text.equal(b'-'));
    let usual = digits | points | commas | minuses;
    let (mut starts, mut exponents, mut faults) = (commas << 1 | 1, 0, 0);
    let mut end = usual.trailing_ones() as usize;
    if *text.1.get(end)? != b')' {
        exponents = text.equal(b'E');
        let blanks = text.equal(b' ') | text.equal(b'\n') | text.equal(b'\r');
        let pluses = text.equal(b'+') & exponents << 1;
        end = (usual | exponents | blanks | pluses).trailing_ones() as usize;
        text.1.get(end).filter(|&&byte| byte == b')')?;
        // Blanks may only follow a comma. The carry clears those.
        faults |= blanks.wrapping_add(starts) & blanks;
        starts = after_runs(starts, blanks);
        faults |= exponents & !after_runs(points << 1, digits);
        let powers = after_signs(exponents << 1, minuses | pluses);
        // With a third digit, the number might overflow, which the grammar has to report.
        faults |= powers & !digits | (powers << 1 & digits) << 1 & digits;
    }
    let wholes = after_signs(starts, minuses);
    faults |= wholes & !digits;
    faults |= points & !after_runs(wholes, digits);
    faults |= minuses & !(starts | exponents << 1);
    (faults.trailing_zeros() as usize > end).then_some(end + 1)
}

/// Skips the first number and its comma. `None` if that number is the last of its list.
#[inline(never)]
pub(super) fn after_first(numbers: &[u8]) -> Option<&[u8]> {
    let end = run_end(numbers, 1, Block::number_bytes);
    Some(numbers[end..].strip_prefix(b",")?.trim_ascii_start())
}

/// Moves each of `starts` past the bytes of `class` that begin there.
#[inline(always)]
fn after_runs(starts: u64, class: u64) -> u64 {
    class.wrapping_add(starts) & !class
}

/// Moves each of `starts` past one sign, if it is at one.
#[inline(always)]
fn after_signs(starts: u64, signs: u64) -> u64 {
    starts & !signs | (starts & signs) << 1
}

#[derive(Clone, Copy)]
struct Bytes<'t, V>(V, &'t [u8; LONGEST]);

impl<V: Vectors> Bytes<'_, V> {
    #[inline(always)]
    fn within(self, low: u8, high: u8) -> u64 {
        let halves = self.1.as_chunks().0;
        u64::from(self.0.within(&halves[0], low, high))
            | u64::from(self.0.within(&halves[1], low, high)) << 32
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u64 {
        let halves = self.1.as_chunks().0;
        u64::from(self.0.equal(&halves[0], byte)) | u64::from(self.0.equal(&halves[1], byte)) << 32
    }
}

#[cfg(test)]
mod tests {
    use logos::Logos;

    use super::*;
    use crate::syntax::Token;
    use crate::syntax::vector::{Job, run_with_widest};

    struct Length([u8; LONGEST]);

    impl Job for Length {
        type Output = Option<usize>;

        #[inline(always)]
        fn run(self, vectors: impl Vectors) -> Option<usize> {
            length(vectors, &self.0)
        }
    }

    fn lexer_finds_a_list(text: &[u8]) -> bool {
        let tokens: Vec<_> = Token::lexer(text).collect();
        let (pairs, rest) = tokens.as_chunks();
        let is_pair = |(index, pair): (usize, &[_; 2])| match pair {
            [Ok(Token::Integer | Token::Real), Ok(Token::Comma)] => index + 1 < pairs.len(),
            [Ok(Token::Integer | Token::Real), Ok(Token::Close)] => index + 1 == pairs.len(),
            _ => false,
        };
        rest.is_empty() && pairs.iter().enumerate().all(is_pair)
    }

    /// The grammar calls this module too, so only the lexer is an independent reference.
    #[test]
    fn every_accepted_text_is_a_list_for_the_lexer_too() {
        const ALPHABET: &[u8] = b"1.,-+E ";
        let mut taken = 0;
        for (size, start) in [
            (5, "1"),
            (5, "2."),
            (4, "-"),
            (4, &"7".repeat(30)),
            (4, &"7".repeat(59)),
        ] {
            for code in 0..ALPHABET.len().pow(size) {
                let letter = |place| ALPHABET[code / ALPHABET.len().pow(place) % ALPHABET.len()];
                let text: Vec<u8> = start
                    .bytes()
                    .chain((0..size).map(letter))
                    .chain(*b")")
                    .collect();
                let mut followed = [b'.'; LONGEST];
                followed[..text.len()].copy_from_slice(&text);
                let found = length_in(&text);
                assert_eq!(
                    found,
                    run_with_widest(Length(followed)),
                    "{}",
                    text.escape_ascii()
                );
                if let Some(length) = found {
                    assert!(
                        length == text.len() && lexer_finds_a_list(&text),
                        "{}",
                        text.escape_ascii()
                    );
                    taken += 1;
                }
            }
        }
        assert!(taken > 100, "{taken}");
    }

    #[test]
    fn lists_that_exporters_write_are_accepted() {
        for text in [
            "0.,0.,-1.)",
            "1,22,333)",
            "0.E0,-1.5E-16,2.E+01)",
            "1., 2.,\r\n  -3.)",
        ] {
            assert_eq!(length_in(text.as_bytes()), Some(text.len()), "{text}");
        }
        for text in [
            ")",
            "1.E308)",
            "1,#2)",
            "1,2",
            &format!("{})", "1".repeat(LONGEST)),
        ] {
            assert_eq!(length_in(text.as_bytes()), None, "{text}");
        }
    }
}
