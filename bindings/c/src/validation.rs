//! Checks a model against its schema.

use std::mem::MaybeUninit;

use part21::validate::{Report, Validator};

use crate::arguments::{known_flags, required};
use crate::diagnostics::p21_diagnostics;
use crate::error::{handle, p21_error};
use crate::model::{loaded, p21_model};
use crate::string::p21_string;

/// For p21_model_validate: leaves out WHERE rules and global rules.
pub const P21_VALIDATE_STRUCTURE_ONLY: u32 = 1;
/// For p21_model_validate: treats harmless deviations, such as `1` for a REAL, as errors.
pub const P21_VALIDATE_STRICT: u32 = 2;

/// The result of a validation.
pub struct p21_validation(Report);

/// Checks a model against the schema of its options, or else against the built-in entities.
/// `flags` is 0, or P21_VALIDATE_ flags joined by `|`. Errors in the file are in the result, and do
/// not make the call fail.
///
/// ```c
/// p21_validation *validation = p21_model_validate(model, 0, NULL);
/// puts(p21_validation_is_valid(validation) ? "valid" : "not valid");
/// p21_validation_free(validation);
/// ```
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_validate(
    model: Option<&p21_model>,
    flags: u32,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_validation>> {
    handle(error, || {
        known_flags(flags, P21_VALIDATE_STRUCTURE_ONLY | P21_VALIDATE_STRICT)?;
        let mut validator = Validator::new();
        if flags & P21_VALIDATE_STRUCTURE_ONLY != 0 {
            validator = validator.structure_only();
        }
        if flags & P21_VALIDATE_STRICT != 0 {
            validator = validator.strict();
        }
        Ok(p21_validation(validator.validate(loaded(model)?)?))
    })
}

/// 1 if no diagnostic is an error, and else 0. See also p21_validation_is_complete.
#[unsafe(no_mangle)]
pub extern "C" fn p21_validation_is_valid(validation: Option<&p21_validation>) -> i32 {
    validation.is_some_and(|it| it.0.is_valid()).into()
}

/// 1 if the whole file was checked against all of a schema, and else 0.
#[unsafe(no_mangle)]
pub extern "C" fn p21_validation_is_complete(validation: Option<&p21_validation>) -> i32 {
    validation.is_some_and(|it| it.0.is_complete()).into()
}

/// The diagnostics from reading the file, followed by those from validating it.
#[unsafe(no_mangle)]
pub extern "C" fn p21_validation_diagnostics(
    validation: Option<&p21_validation>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_diagnostics>> {
    handle(error, || {
        Ok(p21_diagnostics::new(
            required(validation, "validation")?.0.diagnostics(),
        ))
    })
}

/// What `p21 validate --json` prints, without the key "file".
#[unsafe(no_mangle)]
pub extern "C" fn p21_validation_json(
    validation: Option<&p21_validation>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        p21_string::json(&required(validation, "validation")?.0)
    })
}

/// Frees the result of a validation.
#[unsafe(no_mangle)]
pub extern "C" fn p21_validation_free(validation: Option<Box<p21_validation>>) {
    drop(validation);
}
