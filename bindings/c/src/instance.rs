//! Reads one instance.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use part21::{Instance, Value};

use crate::arguments::{self, out_of_range, store};
use crate::error::{Result, handle, p21_error, p21_status, status};
use crate::ids::p21_ids;
use crate::model::{loaded, p21_model};
use crate::string::p21_string;
use crate::value::p21_value;

fn instance(model: Option<&p21_model>, id: u64) -> Result<Instance<'_>> {
    Ok(loaded(model)?.instance(id)?)
}

fn copy(value: Value<'_>) -> Result<p21_value> {
    Ok(value.to_param()?.into())
}

/// The entity name of an instance, in upper case. For a complex instance, the names of its parts
/// are sorted and joined by `+`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_type(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        Ok(p21_string::new(instance(model, id)?.type_name()))
    })
}

/// Stores 1 if the instance is of that entity or of a known subtype, and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_instance_is_a(
    model: Option<&p21_model>,
    id: u64,
    entity: *const c_char,
    out: Option<&mut MaybeUninit<i32>>,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> p21_status {
    status(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let entity = unsafe { arguments::name(entity, "entity") }?;
        store(out, instance(model, id)?.is_a(entity).into())
    })
}

/// The parameters of an instance as one list. For a complex instance, those of all its parts.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_params(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        let params = instance(model, id)?.params().map(copy);
        params.collect::<Result<_>>().map(p21_value::List)
    })
}

/// One parameter of an instance, by position from 0.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_param(
    model: Option<&p21_model>,
    id: u64,
    index: usize,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        let params = instance(model, id)?.params();
        let found = params.clone().nth(index);
        copy(found.ok_or_else(|| out_of_range(index, params.count()))?)
    })
}

/// One attribute of an instance, by name. The entity must be built in, or be in the schema that was
/// given to p21_options_set_schema.
///
/// ```c
/// p21_value *value = p21_instance_attribute(model, 3, "name", NULL);
/// if (p21_value_kind(value) == P21_KIND_STRING) puts(p21_value_string(value, NULL, NULL));
/// p21_value_free(value);
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn p21_instance_attribute(
    model: Option<&p21_model>,
    id: u64,
    name: *const c_char,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_value>> {
    handle(error, || {
        // SAFETY: the header requires a name or path to end with a NUL.
        let name = unsafe { arguments::name(name, "name") }?;
        copy(instance(model, id)?.attribute(name)?)
    })
}

/// The numbers that an instance refers to, in order and with repeats. Dangling ones are included.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_references(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_ids>> {
    handle(error, || {
        Ok(p21_ids::new(instance(model, id)?.references()))
    })
}

/// The instances that refer to this one, in file order. The first call builds an index.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_referrers(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_ids>> {
    handle(error, || Ok(p21_ids::new(instance(model, id)?.referrers())))
}

/// The normalized record of an instance, such as `#2=VERTEX_POINT('',#1);`.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_text(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || {
        Ok(p21_string::new(instance(model, id)?.to_string()))
    })
}

/// An instance as `p21 show --json` prints it, with attribute names and the parts of a complex one.
#[unsafe(no_mangle)]
pub extern "C" fn p21_instance_json(
    model: Option<&p21_model>,
    id: u64,
    error: Option<&mut MaybeUninit<Option<Box<p21_error>>>>,
) -> Option<Box<p21_string>> {
    handle(error, || p21_string::json(&instance(model, id)?))
}
