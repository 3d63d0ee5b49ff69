//! Strings that C can read.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use serde::Serialize;

use crate::arguments::store_optional;
use crate::error::p21_status::P21_ERROR_INTERNAL;
use crate::error::{Result, p21_error};

/// A string that the caller owns.
pub struct p21_string {
    /// The content, and then a NUL.
    bytes: Box<[u8]>,
}

impl p21_string {
    pub(crate) fn new(content: impl Into<Vec<u8>>) -> Self {
        let mut bytes = content.into();
        bytes.reserve_exact(1);
        bytes.push(0);
        Self {
            bytes: bytes.into(),
        }
    }

    pub(crate) fn json(value: &impl Serialize) -> Result<Self> {
        let failed =
            |cause: serde_json::Error| p21_error::new(P21_ERROR_INTERNAL, cause.to_string());
        serde_json::to_vec(value).map(Self::new).map_err(failed)
    }

    fn content(&self) -> &[u8] {
        &self.bytes[..self.bytes.len() - 1]
    }

    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(self.content()).expect("only a written file may be in another encoding")
    }
}

/// Gives a string as a pointer and a length, or else NULL and 0.
pub fn lend(string: Option<&p21_string>, len: Option<&mut MaybeUninit<usize>>) -> *const c_char {
    store_optional(len, string.map_or(0, |string| string.content().len()));
    string.map_or(std::ptr::null(), |string| string.bytes.as_ptr().cast())
}

/// The content of a string, with its length in `len`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_string_data(
    string: Option<&p21_string>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    lend(string, len)
}

/// Frees a string.
#[unsafe(no_mangle)]
pub extern "C" fn p21_string_free(string: Option<Box<p21_string>>) {
    drop(string);
}
