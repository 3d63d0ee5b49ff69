//! Opens a model, and finds its instances.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use part21::{Model, Reader};

use crate::arguments::{self, required};
use crate::diagnostics::p21_diagnostics;
use crate::error::{Result, handle, p21_error};
use crate::ids::p21_ids;
use crate::options::p21_options;

/// A loaded file. Its instances are named by their numbers: `id` is 12 for #12.
pub struct p21_model(pub(crate) Model<'static>);

// The header promises that handles can be shared and moved between threads.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(p21_model, p21_options, p21_error, crate::value::p21_value)>();
    is_shareable::<(crate::answer::p21_answer, crate::validation::p21_validation)>();
};

pub fn loaded(model: Option<&p21_model>) -> Result<&Model<'static>> {
    Ok(&required(model, "model")?.0)
}

fn reader(options: Option<&p21_options>) -> Reader {
    options.map_or_else(Reader::new, |options| options.0.clone())
}

/// Loads a file, which may be compressed with gzip or ZIP. It fails if reading would lose data.
///
/// ```c
/// p21_error *error = NULL;
/// p21_model *model = p21_open("bracket.stp", &error);
/// if (!model) puts(p21_error_message(error, NULL));
/// p21_error_free(error);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_open(
    path: *const c_char,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_model>> {
    // SAFETY: the condition is the same.
    unsafe { p21_open_with(path, None, error) }
}

/// Like p21_open, with `options`, which may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_open_with(
    path: *const c_char,
    options: Option<&p21_options>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_model>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let path = unsafe { arguments::path(path) }?;
        Ok(p21_model(reader(options).open(path)?))
    })
}

/// Like p21_open_with, from `len` bytes of memory. The model has its own copy of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_parse(
    data: *const c_void,
    len: usize,
    options: Option<&p21_options>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_model>> {
    handle(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let bytes = unsafe { arguments::array(data.cast(), len, "data") }?;
        Ok(p21_model(reader(options).parse(bytes)?.into_owned()))
    })
}

/// Frees a model. Handles that came from it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_free(model: Option<Box<p21_model>>) {
    drop(model);
}

/// The number of instances.
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_len(model: Option<&p21_model>) -> usize {
    model.map_or(0, |model| model.0.len())
}

/// The diagnostics from reading the file. They include errors only with P21_READ_RECOVER.
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_diagnostics(
    model: Option<&p21_model>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_diagnostics>> {
    handle(error, || {
        Ok(p21_diagnostics::new(loaded(model)?.diagnostics()))
    })
}

/// All instances, in file order.
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_instances(
    model: Option<&p21_model>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_ids>> {
    handle(error, || Ok(p21_ids::new(loaded(model)?.instances())))
}

/// The instances of an entity and of its known subtypes, in file order. Case is ignored.
///
/// ```c
/// p21_ids *products = p21_model_instances_of(model, "product", NULL);
/// size_t count = 0;
/// const uint64_t *ids = p21_ids_data(products, &count);
/// for (size_t i = 0; i < count; i++) printf("#%llu\n", (unsigned long long)ids[i]);
/// p21_ids_free(products);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_instances_of(
    model: Option<&p21_model>,
    entity: *const c_char,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_ids>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let entity = unsafe { arguments::name(entity, "entity") }?;
        Ok(p21_ids::new(loaded(model)?.instances_of(entity)))
    })
}

/// Says which unknown types p21_model_instances_of may have missed. It is empty if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_not_understood(
    model: Option<&p21_model>,
    entity: *const c_char,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_diagnostics>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let entity = unsafe { arguments::name(entity, "entity") }?;
        Ok(p21_diagnostics::new(
            loaded(model)?.not_understood(entity).as_slice(),
        ))
    })
}
