//! Finds the encoding of the raw bytes in strings, from a label or by guessing.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1252};
use foldhash::HashSet;

use super::Locale;
use crate::diagnostic::{Error, Result};

/// The detector is slow, and more text than this does not change its result.
const SAMPLE: usize = 64 << 10;
/// With fewer bytes outside ASCII than this, the detector is often wrong.
const ENOUGH_BYTES: usize = 24;

pub(crate) fn encoding_for_label(label: &str) -> Result<&'static Encoding> {
    // Python and Java spell some labels in ways that the Encoding Standard does not.
    let label_of_standard = match &*label.to_ascii_lowercase().replace('_', "-") {
        "latin-1" => "latin1",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => label,
    };
    match Encoding::for_label(label_of_standard.as_bytes()) {
        Some(encoding) if encoding.is_ascii_compatible() => Ok(encoding),
        // UTF-16 is detected from the bytes, and converted to UTF-8 before strings are read.
        Some(encoding) if encoding.name().starts_with("UTF-16") => Ok(UTF_8),
        _ => Err(Error::invalid_value(format!(
            "`{label}` is not an encoding such as utf-8, windows-1252, gbk or shift_jis"
        ))),
    }
}

/// The encoding that a file's strings seem to have.
#[derive(Clone, Copy)]
pub(crate) struct EncodingGuess {
    pub(crate) encoding: &'static Encoding,
    /// Whether there was too little text to tell code pages apart.
    pub(crate) is_weak: bool,
}

/// Guesses one encoding for all the non-ASCII strings of a file. `hint` is used only if they are
/// few and short.
pub(crate) fn detect_encoding<'t>(
    strings: impl Iterator<Item = &'t [u8]> + Clone,
    hint: impl FnOnce() -> Option<Locale>,
) -> EncodingGuess {
    let (mut characters, mut faults) = (0, 0);
    for run in strings.clone().flat_map(<[u8]>::utf8_chunks) {
        characters += run.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        faults += usize::from(!run.invalid().is_empty());
    }
    // Legacy text is seldom valid UTF-8, so this is UTF-8, at worst with a few damaged characters.
    if faults * 5 <= characters {
        return EncodingGuess {
            encoding: UTF_8,
            is_weak: false,
        };
    }
    let sample = sample(strings);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let is_weak = is_too_small(&sample);
    let hinted = is_weak.then(hint).flatten().map(Locale::encoding);
    let encoding = match hinted {
        _ if has_only_symbols(&sample) => WINDOWS_1252,
        // Japanese also uses Chinese characters, so that hint does not overrule Shift_JIS.
        Some(hinted) if hinted == GBK && detected == SHIFT_JIS => detected,
        Some(hinted) if is_plausible(&sample, hinted) => hinted,
        _ if is_weak && is_western(&sample) => WINDOWS_1252,
        _ => detected,
    };
    EncodingGuess { encoding, is_weak }
}

/// Joins strings with line feeds. Those that are not UTF-8 come first, being the best evidence.
fn sample<'t>(strings: impl Iterator<Item = &'t [u8]> + Clone) -> Vec<u8> {
    let is_utf8 = |string: &&[u8]| str::from_utf8(string).is_ok();
    let invalid = strings.clone().filter(|string| !is_utf8(string));
    let mut sample = Vec::new();
    for string in invalid.chain(strings.filter(is_utf8)) {
        if sample.len() + string.len() > SAMPLE && !sample.is_empty() {
            break;
        }
        sample.extend_from_slice(&string[..string.len().min(SAMPLE)]);
        sample.push(b'\n');
    }
    sample
}

/// The runs of bytes that are not ASCII.
fn runs(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    sample.split(u8::is_ascii).filter(|run| !run.is_empty())
}

/// The words that contain a byte that is not ASCII.
fn words(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.filter(|word| !word.is_ascii())
}

/// Whether the sample is too small for the detector.
/// A name that is repeated, or numbered as in `Körper1` and `Körper2`, counts once.
fn is_too_small(sample: &[u8]) -> bool {
    let words: HashSet<&[u8]> = words(sample).collect();
    words.into_iter().flat_map(runs).flatten().count() < ENOUGH_BYTES
}

/// Whether all that is not ASCII is a lone sign of engineering text, as in `90°` or `Ø12`. The
/// detector knows languages, and takes these for letters of one.
fn has_only_symbols(sample: &[u8]) -> bool {
    runs(sample).all(|run| matches!(run, [byte] if is_symbol(*byte)))
}

fn is_symbol(byte: u8) -> bool {
    matches!(byte, 0xA7 | 0xA9 | 0xAE | 0xB0..=0xB3 | 0xB5 | 0xBC..=0xBE | 0xD7 | 0xD8)
}

/// Whether it reads in windows-1252 as ASCII words with a few common accents and signs. The
/// letters `ì` and `ø` are left to the detector, since their bytes are as often Czech `ě` and `ř`.
fn is_western(sample: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(sample).0;
    let is_common = |it: char| it.is_ascii() || "ÄÅÉÖÜßàáâãäåçèéêíîñóôõöúü°Ø".contains(it);
    text.chars().all(is_common) && has_latin_words(sample)
}

/// Whether each word has at least as many ASCII letters as other bytes, and there is such a word.
/// A single letter or sign tells nothing.
fn has_latin_words(sample: &[u8]) -> bool {
    let mut words = words(sample).filter(|word| word.len() > 1).peekable();
    words.peek().is_some()
        && words.all(|word| {
            let letters = word.iter().filter(|byte| byte.is_ascii()).count();
            runs(word).all(|run| run.len() <= 2) && 2 * letters >= word.len()
        })
}

/// Whether the sample is text in an encoding, with words of the kind that its languages have.
fn is_plausible(sample: &[u8], encoding: &'static Encoding) -> bool {
    let (text, has_faults) = encoding.decode_without_bom_handling(sample);
    let is_odd =
        |it: char| it.is_control() && !it.is_ascii() || ('\u{E000}'..='\u{F8FF}').contains(&it);
    let fits = match encoding.name() {
        "windows-1250" | "windows-1252" => runs(sample).all(|run| run.len() <= 3),
        "windows-1251" => !has_latin_words(sample),
        _ => !is_western(sample),
    };
    fits && !has_faults && !text.contains(is_odd)
}
