//! Reads the enumeration items of PMI, such as modifiers, as lower-case names.

use crate::arm::faults::untyped;
use crate::arm::reading::Reading;
use crate::cad::attributes::unexpected;
use crate::{Instance, Value};

/// The name of an enumeration item, in lower case. The material conditions of AP214 get the names
/// that AP242 has for them.
pub(super) fn keyword<'m>(
    reading: &mut Reading<'m>,
    owner: Instance<'m>,
    attribute: &str,
    value: Value<'m>,
) -> Option<String> {
    let fault = || unexpected(owner, attribute, "an enumeration item", value);
    let name = reading.keep(untyped(value).as_enumeration().ok_or_else(fault))?;
    reading.allowance.spend(size_of::<String>() + name.len());
    let name = name.to_ascii_lowercase();
    Some(name.replace("_material_condition", "_material_requirement"))
}

/// The [`keyword`] at `entity.attribute`, if `owner` is of that entity.
pub(super) fn keyword_of_part<'m>(
    reading: &mut Reading<'m>,
    owner: Instance<'m>,
    attribute: &str,
) -> Option<String> {
    let (entity, _) = attribute.split_once('.')?;
    let value = owner.is_a(entity).then(|| owner.attribute(attribute))?;
    let value = reading.keep(value)?;
    keyword(reading, owner, attribute, value)
}
