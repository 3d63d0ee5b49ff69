//! Checks arguments. This is the only file that reads through a raw pointer.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::Path;

use crate::error::p21_status::{P21_ERROR_ARGUMENT, P21_ERROR_RANGE};
use crate::error::{Result, p21_error};

fn bad_argument(name: &str, problem: &str) -> p21_error {
    p21_error::new(P21_ERROR_ARGUMENT, format!("`{name}` {problem}"))
}

pub fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| bad_argument(name, "is NULL"))
}

/// Stores a result in an out parameter that may be NULL.
pub fn store_optional<T>(out: Option<&mut MaybeUninit<T>>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

/// Stores a result in an out parameter that must not be NULL.
pub fn store<T>(out: Option<&mut MaybeUninit<T>>, value: T) -> Result<()> {
    required(out, "out")?.write(value);
    Ok(())
}

pub fn out_of_range(index: usize, len: usize) -> p21_error {
    let message = format!("index {index} is out of range for a length of {len}");
    p21_error::new(P21_ERROR_RANGE, message)
}

pub fn element<T>(all: &[T], index: usize) -> Result<&T> {
    all.get(index).ok_or_else(|| out_of_range(index, all.len()))
}

/// Refuses unknown flags, so that a flag of a later version is never silently ignored.
pub fn known_flags(flags: u32, known: u32) -> Result<()> {
    match flags & !known {
        0 => Ok(()),
        _ => Err(bad_argument("flags", "has a bit that this function lacks")),
    }
}

/// # Safety
/// `start` is NULL, or points to `len` elements that do not change during `'a`.
pub unsafe fn array<'a, T>(start: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    match len {
        0 => Ok(&[]),
        _ if start.is_null() => Err(bad_argument(name, "is NULL")),
        // Such as a length of -1, which other libraries take to mean "up to the NUL".
        _ if len > isize::MAX as usize / size_of::<T>() => Err(bad_argument(name, "is too long")),
        // SAFETY: `start` is not NULL and the size fits an `isize`. The caller promises the rest.
        _ => Ok(unsafe { std::slice::from_raw_parts(start, len) }),
    }
}

fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|_| bad_argument(name, "is not UTF-8"))
}

/// # Safety
/// As for [`array`].
pub unsafe fn text<'a>(start: *const c_char, len: usize, name: &str) -> Result<&'a str> {
    // SAFETY: the condition is the same, and a `c_char` has the layout of a `u8`.
    utf8(unsafe { array(start.cast(), len, name) }?, name)
}

/// # Safety
/// `start` is NULL, or points to bytes that end with a NUL and do not change during `'a`.
unsafe fn terminated<'a>(start: *const c_char, name: &str) -> Result<&'a [u8]> {
    if start.is_null() {
        return Err(bad_argument(name, "is NULL"));
    }
    // SAFETY: `start` is not NULL. The caller promises the rest.
    Ok(unsafe { CStr::from_ptr(start) }.to_bytes())
}

/// # Safety
/// As for [`terminated`].
pub unsafe fn name<'a>(start: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: the condition is the same.
    utf8(unsafe { terminated(start, name) }?, name)
}

/// Any bytes on Unix, and UTF-8 elsewhere.
///
/// # Safety
/// As for [`terminated`].
pub unsafe fn path<'a>(start: *const c_char) -> Result<&'a Path> {
    // SAFETY: the condition is the same.
    let bytes = unsafe { terminated(start, "path") }?;
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
    #[cfg(not(unix))]
    let path = utf8(bytes, "path")?;
    Ok(Path::new(path))
}
