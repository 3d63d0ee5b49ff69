//! The values of a record as a tape of 4-byte words, which point into its text.
//!
//! The words are in the order of the text, and the first word of a list has its length, so a list
//! is skipped in one step. The parameters of `#1=A('x',(#2,$));` are
//! `Token(5) List(2) Id(2) Token(13)`.

use super::vector::{Block, run_end};
use super::{number, number_list};
use crate::diagnostic::InstanceId;

/// A two-bit tag, and a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word(u32);

/// What a [`Word`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordKind {
    /// The offset of a token from the start of its record. Its first byte tells its kind.
    /// A [short list of numbers](super::number_list) is one token, which starts with `(`.
    Token(usize),
    /// A reference that is not resolved. A number too large for this is a `Token`.
    Id(u64),
    /// A reference that is resolved.
    Slot(u32),
    /// The length of the list, in tape words.
    List(usize),
    /// The length, in tape words, of the keyword and the parameters that follow.
    Typed(usize),
}

const PAYLOAD: u32 = (1 << 30) - 1;
const ID: u32 = 1 << 30;
const SLOT: u32 = 2 << 30;
const LIST: u32 = 3 << 30;
const TYPED: u32 = 1 << 29;

impl Word {
    pub(crate) const LIST: Self = Self(LIST);
    pub(crate) const TYPED: Self = Self(LIST | TYPED);
    /// Never stored on a tape. It marks a [`TapeSlice`] that iterates over a short list of numbers,
    /// and whose `text` starts at the next number.
    const NUMBERS: Self = Self(PAYLOAD);

    #[inline(always)]
    pub(crate) fn token(offset: usize) -> Self {
        Self(offset as u32)
    }

    #[inline(always)]
    pub(crate) fn id(id: u64) -> Option<Self> {
        (id <= u64::from(PAYLOAD)).then_some(Self(ID | id as u32))
    }

    #[inline(always)]
    pub(crate) fn slot(slot: u32) -> Self {
        Self(SLOT | slot)
    }

    /// Stores the length of the list or typed value that starts at the index `open` and ends with
    /// the last word. `None` if the length does not fit.
    #[inline(always)]
    pub(crate) fn close(words: &mut [Self], open: usize) -> Option<()> {
        let length = words.len() - open - 1;
        (length < TYPED as usize).then(|| words[open].0 |= length as u32)
    }

    #[inline(always)]
    pub(crate) fn word_kind(self) -> WordKind {
        let payload = self.0 & PAYLOAD;
        match self.0 & !PAYLOAD {
            0 => WordKind::Token(payload as usize),
            ID => WordKind::Id(payload.into()),
            SLOT => WordKind::Slot(payload),
            _ if payload < TYPED => WordKind::List(payload as usize),
            _ => WordKind::Typed((payload - TYPED) as usize),
        }
    }

    #[inline(always)]
    pub(crate) fn is_id(self) -> bool {
        self.0 & !PAYLOAD == ID
    }

    /// This word's instance number minus that of `id`. For a lower number or another kind of word,
    /// the result exceeds any real difference, so the caller needs no branch on the kind.
    #[inline(always)]
    pub(crate) fn distance_from(self, id: Self) -> usize {
        self.0.wrapping_sub(id.0) as usize
    }

    /// The number of words in the value that starts with this word.
    #[inline(always)]
    pub(super) fn extent(self) -> usize {
        1 + if self.0 >= LIST {
            (self.0 & (TYPED - 1)) as usize
        } else {
            0
        }
    }
}

/// The kinds of value that a parameter can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// `$`: no value.
    Null,
    /// `*`: a value that a subtype derives.
    Derived,
    /// `12`
    Integer,
    /// `1.2`
    Real,
    /// `'text'`
    String,
    /// `.ITEM.`, which includes booleans and logicals.
    Enumeration,
    /// `"0FF"`
    Binary,
    /// `#12`
    Reference,
    /// `(1,2)`
    List,
    /// `LENGTH_MEASURE(1.2)`
    Typed,
    /// `@12`: a value in another file.
    ValueInstance,
    /// `#NAME` or `@NAME`: a constant of the schema.
    Constant,
    /// `<uri>`, which the standard admits only in anchors.
    Resource,
}

/// Consecutive values on a tape, such as the elements of a list. Iterating gives each value as a
/// slice of its own. Most methods expect such a slice of one value.
#[derive(Clone, Copy)]
pub(crate) struct TapeSlice<'t> {
    /// The text from the start of the record on.
    pub(crate) text: &'t [u8],
    pub(crate) words: &'t [Word],
}

impl<'t> Iterator for TapeSlice<'t> {
    type Item = Self;

    #[inline(always)]
    fn next(&mut self) -> Option<Self> {
        let first = *self.words.first()?;
        if first == Word::NUMBERS {
            return Some(self.next_number());
        }
        let (words, rest) = self.words.split_at(first.extent());
        self.words = rest;
        Some(Self { words, ..*self })
    }
}

impl<'t> TapeSlice<'t> {
    #[inline(always)]
    fn next_number(&mut self) -> Self {
        let text = self.text;
        match number_list::after_first(text) {
            Some(rest) => self.text = rest,
            None => self.words = &[],
        }
        Self {
            text,
            words: &[Word(0)],
        }
    }

    /// An upper bound on the number of values, in constant time.
    pub(crate) fn most_values(self) -> usize {
        match self.words {
            [Word::NUMBERS] => number_list::LONGEST / 2,
            words => words.len(),
        }
    }

    /// An identity for the value: no other value of its model has the same address.
    pub(crate) fn address(self) -> *const u8 {
        self.token()
            .map_or(self.words.as_ptr().cast(), <[u8]>::as_ptr)
    }

    #[inline]
    pub(crate) fn is_list(self) -> bool {
        match self.word_kind() {
            WordKind::Token(offset) => self.text[offset] == b'(',
            kind => matches!(kind, WordKind::List(_)),
        }
    }

    /// The slot of each resolved reference, at any depth.
    #[inline]
    pub(crate) fn target_slots(self) -> impl Iterator<Item = u32> + Clone {
        self.words.iter().filter_map(|word| match word.word_kind() {
            WordKind::Slot(slot) => Some(slot),
            _ => None,
        })
    }

    #[inline]
    pub(crate) fn word_kind(self) -> WordKind {
        self.words[0].word_kind()
    }

    /// The text from the value's token on.
    #[inline]
    pub(crate) fn token(self) -> Option<&'t [u8]> {
        match self.word_kind() {
            WordKind::Token(offset) => Some(&self.text[offset..]),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn kind(self) -> ValueKind {
        match self.word_kind() {
            WordKind::Token(offset) => token_kind(&self.text[offset..]),
            WordKind::Id(_) | WordKind::Slot(_) => ValueKind::Reference,
            WordKind::List(_) => ValueKind::List,
            WordKind::Typed(_) => ValueKind::Typed,
        }
    }

    /// The elements of a list, or the parameters after a keyword.
    #[inline]
    pub(crate) fn children(self) -> Self {
        let (text, words) = match self.word_kind() {
            WordKind::Token(offset) if self.text[offset] == b'(' => {
                (&self.text[offset + 1..], &[Word::NUMBERS][..])
            }
            WordKind::Typed(_) => (self.text, &self.words[2..]),
            _ => (self.text, &self.words[1..]),
        };
        Self { text, words }
    }

    /// The keyword of a typed value, or of a part.
    #[inline]
    pub(crate) fn keyword(self) -> &'t str {
        let keyword = Self {
            words: &self.words[1..],
            ..self
        };
        keyword.token().map_or("", name)
    }

    /// The number in an unresolved reference.
    #[inline]
    pub(crate) fn id(self) -> Option<InstanceId> {
        match self.word_kind() {
            WordKind::Id(id) => Some(InstanceId(id)),
            WordKind::Token(offset) => token_id(&self.text[offset..]),
            _ => None,
        }
    }

    /// The name in an enumeration, without its dots.
    pub(crate) fn enumeration(self) -> Option<&'t str> {
        Some(name(self.token()?.strip_prefix(b".")?))
    }

    /// The text of a constant or keyword, with its sigil.
    pub(crate) fn name(self) -> &'t str {
        self.token().map_or("", name)
    }

    /// The URI of a resource, without its brackets.
    pub(crate) fn resource(self) -> Option<&'t str> {
        let text = self.token()?.strip_prefix(b"<")?;
        str::from_utf8(&text[..memchr::memchr(b'>', text)?]).ok()
    }
}

#[inline]
fn token_kind(text: &[u8]) -> ValueKind {
    match text[0] {
        b'$' => ValueKind::Null,
        b'*' => ValueKind::Derived,
        b'\'' => ValueKind::String,
        b'.' => ValueKind::Enumeration,
        b'"' => ValueKind::Binary,
        b'(' => ValueKind::List,
        b'<' => ValueKind::Resource,
        b'#' | b'@' if !text[1].is_ascii_digit() => ValueKind::Constant,
        b'#' => ValueKind::Reference,
        b'@' => ValueKind::ValueInstance,
        _ if number::is_real(text) => ValueKind::Real,
        _ => ValueKind::Integer,
    }
}

#[inline]
fn token_id(text: &[u8]) -> Option<InstanceId> {
    let is_reference = matches!(text, [b'#', b'0'..=b'9', ..]);
    is_reference.then(|| number::name(text))?.map(InstanceId)
}

/// The name that `text` starts with. Its first byte may be a sigil such as `!`, `#` or `@`.
#[inline]
pub(super) fn name_bytes(text: &[u8]) -> &[u8] {
    &text[..run_end(text, 1, Block::name_bytes)]
}

#[inline]
fn name(text: &[u8]) -> &str {
    str::from_utf8(name_bytes(text)).unwrap_or_default()
}
