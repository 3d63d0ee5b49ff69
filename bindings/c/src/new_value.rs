//! Makes a value.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::Param;

use crate::arguments::{self, required};
use crate::error::{Result, handle, p21_error, p21_status};
use crate::string::p21_string;
use crate::value::p21_value;

/// Bounds the recursion of code that walks a value. Reading refuses deeper values too.
const MAX_NESTING: usize = 128;

fn nesting(value: &p21_value) -> usize {
    match value {
        p21_value::List(elements) => 1 + elements.iter().map(nesting).max().unwrap_or(0),
        p21_value::Typed(_, inner) => 1 + nesting(inner),
        _ => 0,
    }
}

/// Copies a value that is to be nested in another, unless the result would be too deep.
fn nested(value: &p21_value) -> Result<p21_value> {
    if nesting(value) >= MAX_NESTING {
        let message = format!("a value may have at most {MAX_NESTING} levels of parentheses");
        return Err(p21_error::new(p21_status::P21_ERROR_LIMIT, message));
    }
    Ok(value.to_param().into())
}

/// Parses any value as a file would write it, such as `$`, `.T.`, `#12` or `('tip',(0.,1.5))`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_value_parse(
    text: *const c_char,
    len: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let text = unsafe { arguments::text(text, len, "text") }?;
        Ok(text.parse::<Param>()?.into())
    })
}

/// A new integer. This cannot fail.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_new_integer(number: i64) -> Box<p21_value> {
    Box::new(Param::Integer(number).into())
}

/// A new real. This cannot fail, but an edit refuses NaN and infinity.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_new_real(number: f64) -> Box<p21_value> {
    Box::new(Param::Real(number).into())
}

/// A new reference. This cannot fail, but an edit refuses a number that the model lacks.
#[unsafe(no_mangle)]
pub extern "C" fn p21_value_new_reference(id: u64) -> Box<p21_value> {
    Box::new(Param::Reference(id.into()).into())
}

/// A new string of any text. Writing escapes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_value_new_string(
    text: *const c_char,
    len: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let text = unsafe { arguments::text(text, len, "text") }?;
        Ok(p21_value::String(p21_string::new(text)))
    })
}

/// A new list, with copies of `len` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_value_new_list(
    elements: *const Option<&p21_value>,
    len: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let elements = unsafe { arguments::array(elements, len, "elements") }?;
        let copies = elements
            .iter()
            .map(|&it| nested(required(it, "elements[i]")?));
        copies.collect::<Result<_>>().map(p21_value::List)
    })
}

/// A new typed value such as `LENGTH_MEASURE(1.2)`, with a copy of `inner`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_value_new_typed(
    name: *const c_char,
    inner: Option<&p21_value>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let name = unsafe { arguments::name(name, "name") }?;
        let inner = nested(required(inner, "inner")?)?;
        Ok(p21_value::Typed(p21_string::new(name), Box::new(inner)))
    })
}
