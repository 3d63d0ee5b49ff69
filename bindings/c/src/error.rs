//! Errors, and the guard that keeps a panic from reaching the caller.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use part21::{ErrorKind, printable};

use self::p21_status::*;
use crate::diagnostics::p21_diagnostics;
use crate::string::{lend, p21_string};

pub type Result<T> = std::result::Result<T, p21_error>;

/// Success, or the kind of a failure. Later versions may add kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum p21_status {
    /// Success.
    P21_OK = 0,
    /// A pointer is NULL, a string is not UTF-8, or a flag is unknown.
    P21_ERROR_ARGUMENT = 1,
    /// A value is not of the kind that the function reads.
    P21_ERROR_KIND = 2,
    /// An index is out of range.
    P21_ERROR_RANGE = 3,
    /// There is no such instance, attribute, item, column or answer.
    P21_ERROR_NOT_FOUND = 4,
    /// Reading or writing a file failed.
    P21_ERROR_IO = 5,
    /// The file has errors, which p21_error_diagnostics lists.
    P21_ERROR_INVALID_FILE = 6,
    /// The EXPRESS schema has errors, which p21_error_diagnostics lists.
    P21_ERROR_INVALID_SCHEMA = 7,
    /// An instance does not have the parameters that its entity requires.
    P21_ERROR_INVALID_INSTANCE = 8,
    /// A value cannot be used or written.
    P21_ERROR_INVALID_VALUE = 9,
    /// An instance cannot be removed, because others refer to it.
    P21_ERROR_STILL_REFERENCED = 10,
    /// The input exceeds a limit, which the message names.
    P21_ERROR_LIMIT = 11,
    /// A bug in the library. A model that was being edited should only be freed.
    P21_ERROR_INTERNAL = 12,
}

/// Why a call failed.
pub struct p21_error {
    status: p21_status,
    message: p21_string,
    diagnostics: p21_diagnostics,
}

impl p21_error {
    pub(crate) fn new(status: p21_status, message: impl AsRef<str>) -> Self {
        Self {
            status,
            message: p21_string::new(&*printable(message.as_ref())),
            diagnostics: p21_diagnostics::new(&[]),
        }
    }
}

impl From<part21::Error> for p21_error {
    fn from(error: part21::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Io => P21_ERROR_IO,
            ErrorKind::InvalidFile => P21_ERROR_INVALID_FILE,
            ErrorKind::Limit => P21_ERROR_LIMIT,
            ErrorKind::InvalidInstance => P21_ERROR_INVALID_INSTANCE,
            ErrorKind::InvalidValue => P21_ERROR_INVALID_VALUE,
            ErrorKind::NotFound => P21_ERROR_NOT_FOUND,
            ErrorKind::StillReferenced => P21_ERROR_STILL_REFERENCED,
            ErrorKind::InvalidSchema => P21_ERROR_INVALID_SCHEMA,
            // No function here can cancel.
            _ => P21_ERROR_INTERNAL,
        };
        Self {
            status,
            message: p21_string::new(format!("{error:#}")),
            diagnostics: p21_diagnostics::new(error.diagnostics()),
        }
    }
}

/// Runs the body of an exported function, and stores its error or else NULL.
pub fn guard<T>(
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
    body: impl FnOnce() -> Result<T>,
) -> std::result::Result<T, p21_status> {
    // After a panic a model may be half edited, which `P21_ERROR_INTERNAL` says.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied());
        let message = format!("a bug in part21: {}", cause.unwrap_or("no message"));
        Err(p21_error::new(P21_ERROR_INTERNAL, message))
    });
    let (result, failure) = match outcome {
        Ok(value) => (Ok(value), None),
        Err(failure) => (Err(failure.status), Some(failure)),
    };
    // Unlike `store_optional`, this allocates the handle only if the caller wants it.
    if let Some(error) = error {
        error.write(failure.map(Box::new));
    }
    result
}

/// [`guard`] for a function that returns a status.
pub fn status(
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
    body: impl FnOnce() -> Result<()>,
) -> p21_status {
    guard(error, body).err().unwrap_or(P21_OK)
}

/// [`guard`] for a function that returns a new handle.
pub fn handle<T>(
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
    body: impl FnOnce() -> Result<T>,
) -> Option<Box<T>> {
    guard(error, body).ok().map(Box::new)
}

/// The kind of the failure, or P21_OK for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn p21_error_status(error: Option<&p21_error>) -> p21_status {
    error.map_or(P21_OK, |error| error.status)
}

/// A message for the user, with control characters escaped.
#[unsafe(no_mangle)]
pub extern "C" fn p21_error_message(
    error: Option<&p21_error>,
    len: Option<&mut MaybeUninit<usize>>,
) -> *const c_char {
    lend(error.map(|error| &error.message), len)
}

/// All diagnostics of a file or schema that was refused. The list is empty for other errors.
#[unsafe(no_mangle)]
pub extern "C" fn p21_error_diagnostics(error: Option<&p21_error>) -> Option<&p21_diagnostics> {
    Some(&error?.diagnostics)
}

/// Frees an error.
#[unsafe(no_mangle)]
pub extern "C" fn p21_error_free(error: Option<Box<p21_error>>) {
    drop(error);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let mut error = MaybeUninit::uninit();
        let number = 7;
        let outcome = status(Some(&mut error), || panic!("number {number}"));
        assert_eq!(outcome, P21_ERROR_INTERNAL);
        // SAFETY: `guard` always stores something.
        let error = unsafe { error.assume_init() }.unwrap();
        assert_eq!(error.message.as_str(), "a bug in part21: number 7");
        assert!(handle::<()>(None, || panic!()).is_none());
    }
}
