//! Reads a value.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::Param;

use self::p21_kind::*;
use self::p21_value::*;
use crate::arguments::{element, required, store};
use crate::error::{Result, guard, handle, p21_error, p21_status, status};
use crate::string::{lend, p21_string};

/// The kind of a value. Later versions may add kinds.
#[repr(i32)]
pub enum p21_kind {
    /// The pointer is NULL.
    P21_KIND_NONE = 0,
    /// `$`: no value.
    P21_KIND_NULL = 1,
    /// `*`: a value that a subtype derives.
    P21_KIND_DERIVED = 2,
    /// `12`
    P21_KIND_INTEGER = 3,
    /// `1.2`
    P21_KIND_REAL = 4,
    /// `'text'`
    P21_KIND_STRING = 5,
    /// `.ITEM.`, which includes booleans and logicals.
    P21_KIND_ENUMERATION = 6,
    /// `"0FF"`. Read it with p21_value_json.
    P21_KIND_BINARY = 7,
    /// `#12`
    P21_KIND_REFERENCE = 8,
    /// `(1,2)`
    P21_KIND_LIST = 9,
    /// `LENGTH_MEASURE(1.2)`
    P21_KIND_TYPED = 10,
    /// `@12`, `#NAME` or `<uri>`, of the third edition. Read it with p21_value_json.
    P21_KIND_OTHER = 11,
}

/// A parameter, or an element of one. It is a copy, which edits of the model do not change.
pub enum p21_value {
    String(p21_string),
    Enumeration(p21_string),
    List(Vec<p21_value>),
    Typed(p21_string, Box<p21_value>),
    /// A value with nothing in it that C reads through a pointer.
    Plain(Param),
}

impl From<Param> for p21_value {
    fn from(param: Param) -> Self {
        match param {
            Param::String(text) => String(p21_string::new(text)),
            Param::Enumeration(item) => Enumeration(p21_string::new(item)),
            Param::List(elements) => List(elements.into_iter().map(Self::from).collect()),
            Param::Typed(name, inner) => Typed(p21_string::new(name), Box::new((*inner).into())),
            plain => Plain(plain),
        }
    }
}

impl p21_value {
    pub(crate) fn to_param(&self) -> Param {
        match self {
            String(text) => text.as_str().into(),
            Enumeration(item) => Param::Enumeration(item.as_str().into()),
            List(elements) => elements.iter().map(Self::to_param).collect(),
            Typed(name, inner) => Param::typed(name.as_str(), inner.to_param()),
            Plain(plain) => plain.clone(),
        }
    }

    /// The kind, and its name for messages.
    fn kind(&self) -> (p21_kind, &'static str) {
        match self {
            String(_) => (P21_KIND_STRING, "a string"),
            Enumeration(_) => (P21_KIND_ENUMERATION, "an enumeration"),
            List(_) => (P21_KIND_LIST, "a list"),
            Typed(..) => (P21_KIND_TYPED, "a typed value"),
            Plain(Param::Null) => (P21_KIND_NULL, "`$`"),
            Plain(Param::Derived) => (P21_KIND_DERIVED, "`*`"),
            Plain(Param::Integer(_)) => (P21_KIND_INTEGER, "an integer"),
            Plain(Param::Real(_)) => (P21_KIND_REAL, "a real"),
            Plain(Param::Binary(_)) => (P21_KIND_BINARY, "a binary"),
            Plain(Param::Reference(_)) => (P21_KIND_REFERENCE, "a reference"),
            Plain(_) => (P21_KIND_OTHER, "a constant or an external value"),
        }
    }

    fn is_not(&self, expected: &str) -> p21_error {
        let message = format!("expected {expected}, found {}", self.kind().1);
        p21_error::new(p21_status::P21_ERROR_KIND, message)
    }

    pub(crate) fn elements(&self) -> Result<&[Self]> {
        match self {
            List(elements) => Ok(elements),
            other => Err(other.is_not("a list")),
        }
    }

    fn typed(&self) -> Result<(&p21_string, &Self)> {
        match self {
            Typed(name, inner) => Ok((name, inner)),
            other => Err(other.is_not("a typed value")),
        }
    }
}

/// What kind of value it is.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_kind(value: Option<&p21_value>) -> p21_kind {
    value.map_or(P21_KIND_NONE, |value| value.kind().0)
}

/// Reads an integer.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_integer(
    value: Option<&p21_value>,
    out: Option<&mut MaybeUninit<i64>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || match required(value, "value")? {
        Plain(Param::Integer(number)) => store(out, *number),
        other => Err(other.is_not("an integer")),
    })
}

/// Reads a real, or an integer, since exporters write one for the other.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_real(
    value: Option<&p21_value>,
    out: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || match required(value, "value")? {
        Plain(Param::Real(number)) => store(out, *number),
        Plain(Param::Integer(number)) => store(out, *number as f64),
        other => Err(other.is_not("a real")),
    })
}

/// Reads the instance number in a reference, even a dangling one.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_reference(
    value: Option<&p21_value>,
    out: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || match required(value, "value")? {
        Plain(Param::Reference(id)) => store(out, id.get()),
        other => Err(other.is_not("a reference")),
    })
}

/// Reads a string, with its escapes decoded.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_string(
    value: Option<&p21_value>,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> *const c_char {
    let text = guard(error, || match required(value, "value")? {
        String(text) => Ok(text),
        other => Err(other.is_not("a string")),
    });
    lend(text.ok(), len)
}

/// Reads an enumeration item without its dots, such as "T" or "MILLI".
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_enumeration(
    value: Option<&p21_value>,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> *const c_char {
    let item = guard(error, || match required(value, "value")? {
        Enumeration(item) => Ok(item),
        other => Err(other.is_not("an enumeration")),
    });
    lend(item.ok(), len)
}

/// Reads the number of elements of a list.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_len(
    value: Option<&p21_value>,
    out: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        store(out, required(value, "value")?.elements()?.len())
    })
}

/// An element of a list, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_at<'a>(
    value: Option<&'a p21_value>,
    index: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<&'a p21_value> {
    guard(error, || {
        element(required(value, "value")?.elements()?, index)
    })
    .ok()
}

/// The name of the type of a typed value: "LENGTH_MEASURE" for `LENGTH_MEASURE(1.2)`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_type(
    value: Option<&p21_value>,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> *const c_char {
    let name = guard(error, || Ok(required(value, "value")?.typed()?.0));
    lend(name.ok(), len)
}

/// The value in a typed value: 1.2 for `LENGTH_MEASURE(1.2)`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_inner<'a>(
    value: Option<&'a p21_value>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<&'a p21_value> {
    guard(error, || Ok(required(value, "value")?.typed()?.1)).ok()
}

/// The JSON of a value of any kind.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_json(
    value: Option<&p21_value>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        p21_string::json(&required(value, "value")?.to_param())
    })
}

/// Frees a value, with the values in it.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_free(value: Option<Box<p21_value>>) {
    drop(value);
}
