//! The C interface of part21. cbindgen writes `include/part21.h` from these files, so doc comments
//! are written for C programmers.
//!
//! # Safety
//!
//! A handle arrives as `Option<&T>`, `Option<&mut T>` or `Option<Box<T>>`, which have the layout of
//! a pointer that may be NULL. The rules at the top of the header restate what these types require.
//! Only strings and arrays arrive as raw pointers. The functions that take one are `unsafe`, with
//! the header's rule for pointers as their condition, and pass it to `arguments`.
//!
//! `no_mangle` is sound because each exported name starts with `p21_`, which is ours alone.

// Types have their C names. The header states the one safety condition of all functions.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must unwind, so that it becomes an error and does not end the program");

// The header lists functions in this order. Blank lines keep rustfmt from sorting it.
mod model;
mod options;

mod instance;
mod value;

mod new_value;

mod edit;

mod answer;
mod table;
mod validation;

mod arguments;
mod diagnostics;
mod error;
mod ids;
mod string;

use std::ffi::c_char;

/// The major version of this header.
pub const P21_VERSION_MAJOR: u32 = 0;
/// The minor version of this header.
pub const P21_VERSION_MINOR: u32 = 1;
/// The patch version of this header.
pub const P21_VERSION_PATCH: u32 = 0;

/// The version of the library, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn p21_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
