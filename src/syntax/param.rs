//! Values that own their data, for writing and editing.

use std::str::FromStr;

use encoding_rs::Encoding;

use super::grammar::{self, Parsed};
use super::{TapeSlice, ValueKind, WordKind, number, string};
use crate::diagnostic::{Error, InstanceId, Result};

/// A parameter to write. What is read from a file is a [`Value`](crate::Value) instead.
///
/// ```
/// use part21::Param;
/// let point = Param::from([0.0, 1.5]);
/// assert_eq!("(0., 1.5)".parse::<Param>()?, point);
/// assert_eq!(Param::from(None::<&str>), Param::Null);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Param {
    /// `$`: no value.
    Null,
    /// `*`: a value that a subtype derives.
    Derived,
    /// `12`
    Integer(i64),
    /// `1.2`. NaN and infinity cannot be written.
    Real(f64),
    /// Any text; writing escapes it.
    String(String),
    /// `.ITEM.`, without the dots.
    Enumeration(String),
    /// Bits, leftmost first.
    Binary(Vec<bool>),
    /// `#12`
    Reference(InstanceId),
    /// `(1,2)`
    List(Vec<Param>),
    /// `LENGTH_MEASURE(1.2)`
    Typed(String, Box<Param>),
    /// `@12`: a value in another file.
    ValueInstance(u64),
    /// A constant of the schema, with its `#` or `@`.
    Constant(String),
    /// A URI, without the brackets. Only an [`Anchor`](crate::Anchor) can hold one.
    Resource(String),
}

impl Param {
    /// A value with the name of its type, as a select needs it.
    pub fn typed(keyword: impl Into<String>, value: impl Into<Self>) -> Self {
        Self::Typed(keyword.into(), Box::new(value.into()))
    }

    /// Calls `visit` on each value that is not a list or a typed value, at any depth.
    pub(crate) fn for_each_leaf(&self, mut visit: impl FnMut(&Self)) {
        let mut pending = vec![self];
        while let Some(param) = pending.pop() {
            match param {
                Self::List(elements) => pending.extend(elements.iter().rev()),
                Self::Typed(_, value) => pending.push(value),
                leaf => visit(leaf),
            }
        }
    }
}

/// NaN equals NaN, so that whatever was read equals itself.
impl PartialEq for Param {
    fn eq(&self, other: &Self) -> bool {
        use Param::*;
        match (self, other) {
            (Null, Null) | (Derived, Derived) => true,
            (Integer(a), Integer(b)) => a == b,
            (Real(a), Real(b)) => a == b || a.is_nan() && b.is_nan(),
            (String(a), String(b))
            | (Enumeration(a), Enumeration(b))
            | (Constant(a), Constant(b))
            | (Resource(a), Resource(b)) => a == b,
            (Binary(a), Binary(b)) => a == b,
            (Reference(a), Reference(b)) => a == b,
            (List(a), List(b)) => a == b,
            (Typed(a, a_value), Typed(b, b_value)) => a == b && a_value == b_value,
            (ValueInstance(a), ValueInstance(b)) => a == b,
            _ => false,
        }
    }
}

impl FromStr for Param {
    type Err = Error;

    /// Reads one parameter in the text of ISO 10303-21.
    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: String| {
            Error::invalid_value(format!("`{text}` is not a Part 21 parameter: {cause}"))
        };
        let (mut parsed, mut words) = (Parsed::default(), Vec::new());
        grammar::parameter(text.as_bytes(), &mut words, &mut parsed)
            .map_err(|refusal| refuse(refusal.describe(text.as_bytes())))?;
        let strings = parsed
            .notes
            .iter()
            .filter(|note| note.kind == grammar::NoteKind::String);
        for note in strings {
            let (body, _) = string::body(&text.as_bytes()[note.at..]);
            if string::decode(body, encoding_rs::UTF_8).1.is_some() {
                return Err(refuse(
                    "it has a lone backslash or a malformed escape".into(),
                ));
            }
        }
        let value = TapeSlice {
            text: text.as_bytes(),
            words: &words,
        };
        value.to_param(encoding_rs::UTF_8, &|slot| InstanceId(slot.into()))
    }
}

impl TapeSlice<'_> {
    /// Decodes the value. `id_of` maps the slot of a resolved reference to its instance number.
    pub(crate) fn to_param(
        self,
        encoding: &'static Encoding,
        id_of: &impl Fn(u32) -> InstanceId,
    ) -> Result<Param> {
        let text = self.token().unwrap_or_default();
        let too_large = || Error::invalid_value("an integer does not fit in 64 bits");
        let mut children = self.children().map(|child| child.to_param(encoding, id_of));
        Ok(match self.kind() {
            ValueKind::Null => Param::Null,
            ValueKind::Derived => Param::Derived,
            ValueKind::Integer => Param::Integer(number::integer(text).ok_or_else(too_large)?),
            ValueKind::Real => Param::Real(number::real(text)),
            ValueKind::String => Param::String(string::value(text, encoding).into_owned()),
            ValueKind::Enumeration => {
                Param::Enumeration(self.enumeration().unwrap_or_default().into())
            }
            ValueKind::Binary => Param::Binary(number::bits(text)),
            ValueKind::Reference => Param::Reference(match self.word_kind() {
                WordKind::Slot(slot) => id_of(slot),
                _ => self.id().ok_or_else(too_large)?,
            }),
            ValueKind::List => Param::List(children.collect::<Result<_>>()?),
            ValueKind::Typed => Param::typed(self.keyword(), children.next().transpose()?),
            ValueKind::ValueInstance => {
                Param::ValueInstance(number::name(text).ok_or_else(too_large)?)
            }
            ValueKind::Constant => Param::Constant(self.name().into()),
            ValueKind::Resource => Param::Resource(self.resource().unwrap_or_default().into()),
        })
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident,)*) => {$(
        impl From<$from> for Param {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    i64 => Integer,
    i32 => Integer,
    u32 => Integer,
    f64 => Real,
    String => String,
    &String => String,
    &str => String,
    std::borrow::Cow<'_, str> => String,
    InstanceId => Reference,
}

impl From<bool> for Param {
    fn from(value: bool) -> Self {
        Self::Enumeration(if value { "T" } else { "F" }.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Param {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Param {
    fn from(elements: Vec<T>) -> Self {
        elements.into_iter().collect()
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Param {
    fn from(elements: [T; N]) -> Self {
        elements.into_iter().collect()
    }
}

impl<T: Into<Self>> FromIterator<T> for Param {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::List(elements.into_iter().map(Into::into).collect())
    }
}
