//! Edits and saves a model.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::{Model, Param, Record};

use crate::arguments::{self, known_flags, out_of_range, required, store_optional};
use crate::diagnostics::{p21_diagnostics, with_warnings};
use crate::error::{Result, p21_error, p21_status, status};
use crate::model::{loaded, p21_model};
use crate::string::p21_string;
use crate::value::p21_value;

/// For p21_model_save and p21_model_write: writes conforming ASCII, one record a line.
pub const P21_WRITE_NORMALIZED: u32 = 1;

fn editable(model: Option<&mut p21_model>) -> Result<&mut Model<'static>> {
    Ok(&mut required(model, "model")?.0)
}

fn to_params(list: Option<&p21_value>) -> Result<impl Iterator<Item = Param>> {
    let elements = required(list, "params")?.elements()?;
    Ok(elements.iter().map(p21_value::to_param))
}

/// Sets an attribute by name. The rest of the record keeps its text.
///
/// ```c
/// p21_value *name = p21_value_new_string("Left bracket", 12, NULL);
/// p21_status status = p21_instance_set_attribute(model, 3, "name", name, NULL);
/// p21_value_free(name);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_instance_set_attribute(
    model: Option<&mut p21_model>,
    id: u64,
    name: *const c_char,
    value: Option<&p21_value>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let name = unsafe { arguments::name(name, "name") }?;
        Ok(editable(model)?.set(id, name, required(value, "value")?.to_param())?)
    })
}

/// Sets a parameter by position.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_set_param(
    model: Option<&mut p21_model>,
    id: u64,
    index: usize,
    value: Option<&p21_value>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        let model = editable(model)?;
        let len = model.instance(id)?.params().count();
        if index >= len {
            return Err(out_of_range(index, len));
        }
        Ok(model.set(id, index, required(value, "value")?.to_param())?)
    })
}

/// Adds an instance. `params` is a list. `id` receives the new number, and may be NULL.
///
/// ```c
/// p21_value *params = p21_value_parse("('tip',(0.,1.5,2.))", 19, NULL);
/// uint64_t point = 0;
/// p21_model_add(model, "cartesian_point", params, &point, NULL);
/// p21_value_free(params);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_add(
    model: Option<&mut p21_model>,
    entity: *const c_char,
    params: Option<&p21_value>,
    id: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    // SAFETY: each array has one element, and the header requires `entity` to end with a NUL.
    unsafe { p21_model_add_complex(model, &entity, &params, 1, id, error) }
}

/// Like p21_model_add, for a complex instance of `len` parts: each has an entity and a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_add_complex(
    model: Option<&mut p21_model>,
    entities: *const *const c_char,
    params: *const Option<&p21_value>,
    len: usize,
    id: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let entities = unsafe { arguments::array(entities, len, "entities") }?;
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let lists = unsafe { arguments::array(params, len, "params") }?;
        let mut record: Option<Record> = None;
        for (&entity, &list) in entities.iter().zip(lists) {
            // SAFETY: the header requires a name or path to end with a NUL.
            let entity = unsafe { arguments::name(entity, "entity") }?;
            record = Some(match record {
                None => Record::new(entity, to_params(list)?),
                Some(record) => record.with_part(entity, to_params(list)?),
            });
        }
        let empty = || {
            p21_error::new(
                p21_status::P21_ERROR_INVALID_VALUE,
                "an instance needs a part",
            )
        };
        let added = editable(model)?.add(record.ok_or_else(empty)?)?;
        store_optional(id, added.get());
        Ok(())
    })
}

/// Removes `len` instances, which may refer to each other. It fails if any other refers to one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_remove(
    model: Option<&mut p21_model>,
    ids: *const u64,
    len: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        // SAFETY: the header requires a pointer to have as many elements as its length says.
        let ids = unsafe { arguments::array(ids, len, "ids") }?;
        Ok(editable(model)?.remove(ids.iter().copied())?)
    })
}

/// Saves the model. Everything that was not edited is written byte for byte as it was read.
/// `flags` is 0 or P21_WRITE_NORMALIZED. The file is replaced whole or not at all, and is
/// compressed if its name ends in .gz, .zip, .stpZ or .ifczip. `warnings` may be NULL. Otherwise it
/// receives a list to free, which reports an invalidated signature or what normalizing left out.
///
/// ```c
/// if (p21_model_save(model, "left.stp", 0, NULL, NULL) != P21_OK) puts("not saved");
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_model_save(
    model: Option<&p21_model>,
    path: *const c_char,
    flags: u32,
    warnings: Option<&mut MaybeUninit<Option<Box<p21_diagnostics>>>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    with_warnings(warnings, error, || {
        known_flags(flags, P21_WRITE_NORMALIZED)?;
        // SAFETY: the header requires a name or path to end with a NUL.
        let path = unsafe { arguments::path(path) }?;
        Ok(match flags & P21_WRITE_NORMALIZED {
            0 => loaded(model)?.save(path),
            _ => loaded(model)?.normalized().save(path),
        }?)
    })
}

/// Like p21_model_save, to memory. Unless it is normalized, the text need not be UTF-8.
#[unsafe(no_mangle)]
pub extern "C" fn p21_model_write(
    model: Option<&p21_model>,
    flags: u32,
    warnings: Option<&mut MaybeUninit<Option<Box<p21_diagnostics>>>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    let mut written = None;
    with_warnings(warnings, error, || {
        known_flags(flags, P21_WRITE_NORMALIZED)?;
        let mut text = Vec::new();
        let found = match flags & P21_WRITE_NORMALIZED {
            0 => loaded(model)?.write(&mut text),
            _ => loaded(model)?.normalized().write(&mut text),
        }?;
        written = Some(Box::new(p21_string::new(text)));
        Ok(found)
    });
    written
}
