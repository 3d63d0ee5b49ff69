//! The answers that the command `p21` also gives, such as the parts list, and `diff`.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::report::{AnyAnswer, Differences, Sheet};

use crate::arguments::{self, known_flags, required};
use crate::diagnostics::p21_diagnostics;
use crate::error::{Result, handle, p21_error};
use crate::model::{loaded, p21_model};
use crate::string::p21_string;
use crate::table::p21_table;

/// For p21_diff_json: compares the headers too.
pub const P21_DIFF_HEADER: u32 = 1;

/// An answer about a model, such as its parts list.
pub struct p21_answer(AnyAnswer);

fn sheet(answer: Option<&p21_answer>, model: Option<&p21_model>) -> Result<Sheet> {
    Ok(required(answer, "answer")?.0.sheet(loaded(model)?)?)
}

/// Computes the same answer as the `p21` subcommand `name`. `item` is NULL with a length of 0, or
/// an instance number such as "#12", or the id or name of a product. The names are:
///
/// - "tree", "bom", "levels" and "placements", where the item is the root;
/// - "props", "groups" and "ids", which then list only what belongs to the item;
/// - "info", "occurrences", "cardinalities", "materials", "styles" and "pmi", which take no item.
///
/// ```c
/// p21_answer *parts_of_axle = p21_model_answer(model, "bom", "AX-20", 5, NULL);
/// p21_string *json = p21_answer_json(parts_of_axle, NULL);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_answer(
    model: Option<&p21_model>,
    name: *const c_char,
    item: *const c_char,
    item_len: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_answer>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let name = unsafe { arguments::name(name, "name") }?;
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let text = unsafe { arguments::text(item, item_len, "item") }?;
        let item = (!item.is_null()).then_some(text);
        Ok(p21_answer(AnyAnswer::of(loaded(model)?, name, item)?))
    })
}

/// 1 if the whole file was read and everything that affects the answer was understood. Otherwise
/// 0, and p21_model_diagnostics and p21_answer_diagnostics say why.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_is_complete(answer: Option<&p21_answer>) -> i32 {
    answer.is_some_and(|answer| answer.0.is_complete()).into()
}

/// What was not understood: unknown types, a schema that is not mapped, and malformed objects.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_diagnostics(
    answer: Option<&p21_answer>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_diagnostics>> {
    handle(error, || {
        Ok(p21_diagnostics::new(
            required(answer, "answer")?.0.diagnostics(),
        ))
    })
}

/// The JSON that the command prints with `--json`. docs/json.md lists its keys.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_json(
    answer: Option<&p21_answer>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || p21_string::json(&required(answer, "answer")?.0))
}

/// The rows of any answer but "info" and "tree". `model` must be the model that the answer came
/// from. It supplies the names of instances.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_table(
    answer: Option<&p21_answer>,
    model: Option<&p21_model>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_table>> {
    handle(error, || sheet(answer, model).map(p21_table::new))
}

/// The same rows as the command prints with `--csv`. No cell can run as a spreadsheet formula.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_csv(
    answer: Option<&p21_answer>,
    model: Option<&p21_model>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        let mut csv = Vec::new();
        sheet(answer, model)?
            .write_csv(&mut csv)
            .map_err(part21::Error::from)?;
        Ok(p21_string::new(csv))
    })
}

/// Frees an answer.
#[unsafe(no_mangle)]
pub extern "C" fn p21_answer_free(answer: Option<Box<p21_answer>>) {
    drop(answer);
}

/// What `p21 diff --json` prints for two models. `flags` is 0 or P21_DIFF_HEADER.
#[unsafe(no_mangle)]
pub extern "C" fn p21_diff_json(
    before: Option<&p21_model>,
    after: Option<&p21_model>,
    flags: u32,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        known_flags(flags, P21_DIFF_HEADER)?;
        let (before, after) = (required(before, "before")?, required(after, "after")?);
        let diff = part21::transform::diff(&before.0, &after.0);
        p21_string::json(&Differences::new(&diff, flags & P21_DIFF_HEADER != 0))
    })
}
