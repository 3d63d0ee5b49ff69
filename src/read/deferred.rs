//! Checks that have to wait for the header, or for the encoding of the whole file.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};
use foldhash::HashSet;

use crate::diagnostic::{Code, Diagnostic, InstanceId, Log};
use crate::model::Outline;
use crate::source::{EncodingGuess, Locale, detect_encoding};
use crate::syntax::string::{self, Defect};
use crate::syntax::{Level, number};

/// The tokens that a scanner found and cannot check yet.
#[derive(Clone, Default)]
pub(super) struct DeferredTokens {
    /// The bodies of the strings that are not ASCII, one after the other.
    bodies: Vec<u8>,
    strings: Vec<(Place, Range<usize>)>,
    /// Value instances with their numbers, and constants.
    values: Vec<(Place, Option<u64>)>,
    /// The language that escaped characters suggest.
    locale: Option<Locale>,
}

type Place = (u64, Option<InstanceId>);

impl DeferredTokens {
    pub(super) fn string(
        &mut self,
        text: &[u8],
        offset: u64,
        id: Option<InstanceId>,
        log: &mut Log,
    ) {
        let (body, _) = string::body(text);
        if body.is_ascii() {
            let text = check_string(body, UTF_8, (offset, id), log);
            self.locale = self.locale.max(Locale::of_text(&text));
            return;
        }
        let start = self.bodies.len();
        self.bodies.extend_from_slice(body);
        self.strings.push(((offset, id), start..self.bodies.len()));
    }

    pub(super) fn value(&mut self, text: &[u8], offset: u64, id: Option<InstanceId>) {
        let number = text[1]
            .is_ascii_digit()
            .then(|| number::name(text))
            .flatten();
        self.values.push(((offset, id), number));
    }

    /// Takes the tokens. The language hint stays, for later strings.
    pub(super) fn take(&mut self) -> Self {
        let rest = Self {
            locale: self.locale,
            ..Self::default()
        };
        std::mem::replace(self, rest)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.strings.is_empty() && self.values.is_empty()
    }

    pub(super) fn has_strings(&self) -> bool {
        !self.strings.is_empty()
    }

    fn bodies(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.strings
            .iter()
            .map(|(_, range)| &self.bodies[range.clone()])
    }

    /// Whether a guess of the encoding could use more strings. Drops `values`, which it never
    /// needs.
    pub(super) fn wants_samples(&mut self) -> bool {
        self.values.clear();
        self.strings.len() < 1 << 18
    }
}

/// Reports the first defect of a string, and gives its text.
fn check_string(
    body: &[u8],
    encoding: &'static Encoding,
    (offset, id): Place,
    log: &mut Log,
) -> String {
    let (text, defect) = string::decode(body, encoding);
    let Some(defect) = defect else {
        return text;
    };
    let (code, message) = match defect {
        Defect::LoneBackslash => (
            Code::STRING_ESCAPE,
            "a backslash that starts no escape must be doubled; it is kept as text",
        ),
        Defect::LowerCaseHex => (
            Code::STRING_ESCAPE,
            "the hex digits of an escape must be in upper case",
        ),
        Defect::BrokenRun => (
            Code::STRING_ESCAPE,
            r"`\X2\` and `\X4\` take whole groups of hex digits, and then `\X0\`",
        ),
        Defect::NoCharacter => (
            Code::STRING_ESCAPE,
            "an escape names no character, and is read as U+FFFD",
        ),
        Defect::Undecodable => (
            Code::UNDECODABLE_TEXT,
            "some bytes are no text in the file's encoding, and are read as U+FFFD",
        ),
    };
    log.warn_at(code, message, offset, id);
    text
}

/// Checks deferred tokens, and keeps the encoding of the file.
#[derive(Clone, Default)]
pub(super) struct DeferredChecks {
    /// `None` until a string needs it.
    encoding: Option<&'static Encoding>,
    guess: Option<EncodingGuess>,
    /// The raw text of the first FILE_NAME, which names the exporter.
    pub(super) header_text: Vec<u8>,
    has_met_text: bool,
    /// The numbers that the REFERENCE section binds to values, once a value has been met.
    value_numbers: Option<HashSet<u64>>,
}

impl DeferredChecks {
    /// `encoding` is `None` if it has to be guessed.
    pub(super) fn new(encoding: Option<&'static Encoding>) -> Self {
        Self {
            encoding,
            ..Self::default()
        }
    }

    pub(super) fn knows_encoding(&self) -> bool {
        self.encoding.is_some()
    }

    pub(super) fn encoding(&self) -> &'static Encoding {
        self.encoding.unwrap_or(UTF_8)
    }

    pub(super) fn guess_encoding<'r>(
        &mut self,
        tokens: impl Iterator<Item = &'r DeferredTokens> + Clone,
    ) {
        if self.encoding.is_none() {
            let escaped = tokens.clone().filter_map(|it| it.locale).max();
            let hint = || escaped.max(Locale::of_header(&self.header_text));
            let guess = detect_encoding(tokens.flat_map(DeferredTokens::bodies), hint);
            (self.encoding, self.guess) = (Some(guess.encoding), Some(guess));
        }
    }

    /// Tokens must come in file order.
    pub(super) fn check(&mut self, tokens: &DeferredTokens, outline: &mut Outline, log: &mut Log) {
        let level = Level::parse(outline.header.implementation_level());
        for (&(place, _), body) in tokens.strings.iter().zip(tokens.bodies()) {
            if !std::mem::replace(&mut self.has_met_text, true)
                && let Some(message) = self.describe_encoding(level)
            {
                log.push(
                    Diagnostic::warning(Code::ENCODING, message)
                        .at(place.0)
                        .about(place.1),
                );
            }
            check_string(body, self.encoding(), place, log);
        }
        for &((offset, id), number) in &tokens.values {
            let numbers = self.value_numbers.get_or_insert_with(|| {
                outline.needed_level = Some(Level::Values);
                let fault = Level::Values.fault(level, "a value instance or constant");
                log.extend(fault.map(|fault| fault.at(offset).about(id)));
                let values = outline
                    .header
                    .references()
                    .iter()
                    .filter(|reference| reference.id().is_none());
                values.map(|reference| reference.number()).collect()
            });
            if let Some(number) = number.filter(|number| !numbers.contains(number)) {
                log.warn(Code::DANGLING_REFERENCE, |code| {
                    let message = format!("@{number} is not defined in the REFERENCE section");
                    Diagnostic::warning(code, message).at(offset).about(id)
                });
            }
        }
    }

    fn describe_encoding(&self, level: Option<Level>) -> Option<String> {
        let name = self.encoding().name();
        if self.encoding() == UTF_8 {
            let message = "strings hold raw UTF-8, which needs implementation level 4;1 or later";
            return level
                .is_none_or(|level| level < Level::Edition3)
                .then(|| message.into());
        }
        Some(match self.guess {
            Some(guess) => format!(
                "strings hold raw bytes that are not UTF-8; they are read as {name}, which is a \
                 guess{} that the `encoding` option overrides",
                if guess.is_weak {
                    " from very little text"
                } else {
                    ""
                }
            ),
            None => format!("strings hold raw bytes, which are read as {name}"),
        })
    }
}
