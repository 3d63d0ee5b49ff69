//! Options for reading.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::{Reader, Schema};

use crate::arguments::{self, known_flags, required};
use crate::diagnostics::{p21_diagnostics, with_warnings};
use crate::error::{handle, p21_error, p21_status, status};

/// For p21_options_new: loads the readable part of a file that has errors.
pub const P21_READ_RECOVER: u32 = 1;
/// For p21_options_new: makes every deviation from the standard an error.
pub const P21_READ_STRICT: u32 = 2;

/// Options for reading. One set can serve many files.
pub struct p21_options(pub(crate) Reader);

/// New options. `flags` is 0, or P21_READ_ flags joined by `|`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_options_new(
    flags: u32,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_options>> {
    handle(error, || {
        known_flags(flags, P21_READ_RECOVER | P21_READ_STRICT)?;
        let mut reader = Reader::new();
        if flags & P21_READ_RECOVER != 0 {
            reader = reader.recover();
        }
        if flags & P21_READ_STRICT != 0 {
            reader = reader.strict();
        }
        Ok(p21_options(reader))
    })
}

/// Names the encoding of raw bytes in strings, such as "gbk", instead of detecting it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_options_set_encoding(
    options: Option<&mut p21_options>,
    label: *const c_char,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        let reader = &mut required(options, "options")?.0;
        // SAFETY: the header requires a name or path to end with a NUL.
        *reader = reader
            .clone()
            .encoding(unsafe { arguments::name(label, "label") }?)?;
        Ok(())
    })
}

/// Loads an EXPRESS schema, whose subtypes, attribute names and rules then apply to the models read
/// with these options. `warnings` may be NULL. Otherwise it receives a list to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_options_set_schema(
    options: Option<&mut p21_options>,
    path: *const c_char,
    warnings: Option<&mut MaybeUninit<Option<Box<p21_diagnostics>>>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    with_warnings(warnings, error, || {
        let reader = &mut required(options, "options")?.0;
        // SAFETY: the header requires a name or path to end with a NUL.
        let schema = Schema::open(unsafe { arguments::path(path) }?)?;
        *reader = reader.clone().schema(&schema);
        Ok(schema.diagnostics().to_vec())
    })
}

/// Frees options. Models that were read with them stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn p21_options_free(options: Option<Box<p21_options>>) {
    drop(options);
}
