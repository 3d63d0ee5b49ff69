//! The handle of one value, which is decoded when it is asked for.

use std::borrow::Cow;
use std::fmt;

use super::{Instance, Model};
use crate::diagnostic::{InstanceId, Result};
use crate::syntax::{Param, TapeSlice, ValueKind, Word, WordKind, number, string};

/// A parameter of an instance, or an element of one.
///
/// Each `as_` method gives `None` for a value of another kind. It prints as normalized Part 21.
///
/// ```
/// # let model = part21::parse(b"ISO-10303-21;DATA;#1=A('caf\\S\\i',(1.5,2));ENDSEC;END-ISO-10303-21;")?;
/// // #1=A('caf\S\i',(1.5,2));
/// let mut params = model.instance(1)?.params();
/// assert_eq!(params.next().and_then(|name| name.as_string()).unwrap(), "café");
/// let list = params.next().and_then(|list| list.as_list()).unwrap();
/// assert_eq!(list.filter_map(|number| number.as_real()).sum::<f64>(), 3.5);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Value<'m> {
    model: &'m Model<'m>,
    pub(crate) tape: TapeSlice<'m>,
}

impl<'m> Value<'m> {
    #[inline]
    pub(crate) fn new(model: &'m Model<'m>, tape: TapeSlice<'m>) -> Self {
        Self { model, tape }
    }

    /// What kind of value it is.
    #[inline]
    pub fn kind(self) -> ValueKind {
        self.tape.kind()
    }

    /// Whether it is `$`.
    #[inline]
    pub fn is_null(self) -> bool {
        self.token(|first| first == b'$').is_some()
    }

    #[inline]
    fn token(self, starts: impl Fn(u8) -> bool) -> Option<&'m [u8]> {
        self.tape.token().filter(|text| starts(text[0]))
    }

    #[inline]
    fn number(self) -> Option<&'m [u8]> {
        self.token(|first| matches!(first, b'0'..=b'9' | b'-' | b'+'))
    }

    /// An integer, unless it does not fit.
    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        number::integer(self.number().filter(|text| !number::is_real(text))?)
    }

    /// A real, or an integer, since exporters write one for the other. It is NaN or infinite only
    /// if the file spells it so, which reading warns of, or if its exponent is out of range.
    #[inline]
    pub fn as_real(self) -> Option<f64> {
        self.number().map(number::real)
    }

    /// A string, with its escapes decoded. Plain ASCII is borrowed from the file.
    #[inline]
    pub fn as_string(self) -> Option<Cow<'m, str>> {
        Some(string::value(
            self.token(|first| first == b'\'')?,
            self.model.encoding,
        ))
    }

    /// The name of an enumeration item, in upper case and without its dots.
    #[inline]
    pub fn as_enumeration(self) -> Option<&'m str> {
        self.tape.enumeration()
    }

    /// `.T.` or `.F.`
    pub fn as_bool(self) -> Option<bool> {
        match self.as_enumeration()? {
            "T" => Some(true),
            "F" => Some(false),
            _ => None,
        }
    }

    /// The bits of a binary, leftmost first.
    pub fn as_binary(self) -> Option<Vec<bool>> {
        self.token(|first| first == b'"').map(number::bits)
    }

    /// The number in a reference, even a dangling or external one.
    #[inline]
    pub fn as_id(self) -> Option<InstanceId> {
        match self.tape.word_kind() {
            WordKind::Slot(slot) => Some(InstanceId(self.model.arena.id(slot))),
            _ => self.tape.id(),
        }
    }

    /// The instance that a reference names. A reference that dangles, is external or comes from
    /// a [`Stream`](crate::Stream) has only its [number](Self::as_id).
    #[inline]
    pub fn as_instance(self) -> Option<Instance<'m>> {
        match self.tape.word_kind() {
            WordKind::Slot(slot) => Some(self.model.at(slot)),
            _ => None,
        }
    }

    /// The elements of a list.
    #[inline]
    pub fn as_list(self) -> Option<Values<'m>> {
        let is_list = self.tape.is_list();
        is_list.then(|| Values::new(self.model, self.tape.children()))
    }

    /// The name of the type and the value in `LENGTH_MEASURE(1.2)`.
    #[inline]
    pub fn as_typed(self) -> Option<(&'m str, Self)> {
        let is_typed = matches!(self.tape.word_kind(), WordKind::Typed(_));
        is_typed.then(|| {
            (
                self.tape.keyword(),
                Self::new(self.model, self.tape.children()),
            )
        })
    }

    /// A copy that owns its data. This also reads constants, value instances and resources.
    ///
    /// # Errors
    /// If an integer does not fit in 64 bits.
    pub fn to_param(self) -> Result<Param> {
        self.tape.to_param(self.model.encoding, &|slot| {
            InstanceId(self.model.arena.id(slot))
        })
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.model.normalizer(&mut text).value(self.tape);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The parameters of an instance, or the elements of a list. Skipping values decodes nothing.
#[derive(Clone)]
pub struct Values<'m> {
    model: &'m Model<'m>,
    tape: TapeSlice<'m>,
    /// The parts of a complex instance whose parameters are still to come.
    parts: &'m [Word],
}

impl<'m> Values<'m> {
    #[inline]
    pub(super) fn new(model: &'m Model<'m>, tape: TapeSlice<'m>) -> Self {
        Self {
            model,
            tape,
            parts: &[],
        }
    }

    pub(super) fn of_parts(model: &'m Model<'m>, parts: TapeSlice<'m>) -> Self {
        Self {
            model,
            tape: TapeSlice {
                words: &[],
                ..parts
            },
            parts: parts.words,
        }
    }
}

impl<'m> Iterator for Values<'m> {
    type Item = Value<'m>;

    #[inline]
    fn next(&mut self) -> Option<Value<'m>> {
        loop {
            if let Some(tape) = self.tape.next() {
                return Some(Value::new(self.model, tape));
            }
            let mut parts = TapeSlice {
                words: self.parts,
                ..self.tape
            };
            self.tape = parts.next()?.children();
            self.parts = parts.words;
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (
            self.tape.words.len().min(1),
            Some(self.tape.most_values() + self.parts.len()),
        )
    }
}

impl std::iter::FusedIterator for Values<'_> {}

impl fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
