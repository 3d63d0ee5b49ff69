//! Reads attributes by name, for the entities that have no typed view.
//!
//! A name is written as `entity.attribute` wherever two parts of a complex instance may share it.

use crate::arm::faults::{malformed, untyped};
use crate::arm::reading::Reading;
use crate::{Error, Instance, Result, Value};

/// The error for an attribute whose value is not of the form that is `expected`.
pub(super) fn unexpected(owner: Instance<'_>, name: &str, expected: &str, found: Value) -> Error {
    let name = name.rsplit('.').next().unwrap_or(name);
    malformed(
        owner,
        &format!("`{name}`: expected {expected}, found {found}"),
    )
}

/// The instance that an attribute refers to.
pub(super) fn reference<'m>(owner: Instance<'m>, name: &str) -> Result<Instance<'m>> {
    let value = owner.attribute(name)?;
    let fault = || unexpected(owner, name, "an instance in the file", value);
    value.as_instance().ok_or_else(fault)
}

/// As [`reference`], but the attribute may be `$`.
pub(super) fn optional_reference<'m>(
    owner: Instance<'m>,
    name: &str,
) -> Result<Option<Instance<'m>>> {
    match owner.attribute(name)?.is_null() {
        true => Ok(None),
        false => reference(owner, name).map(Some),
    }
}

/// A finite number, with or without the keyword of its type.
pub(super) fn number(owner: Instance<'_>, name: &str) -> Result<f64> {
    let value = owner.attribute(name)?;
    let number = untyped(value).as_real().filter(|it| it.is_finite());
    number.ok_or_else(|| unexpected(owner, name, "a number", value))
}

impl<'m> Reading<'m> {
    /// A string attribute. Exporters write `$` for an empty one.
    pub(super) fn text_at(&mut self, owner: Instance<'m>, name: &str) -> String {
        let text = owner
            .attribute(name)
            .and_then(|value| match value.is_null() {
                true => Ok("".into()),
                false => {
                    (value.as_string()).ok_or_else(|| unexpected(owner, name, "a text", value))
                }
            });
        self.text(text)
    }

    /// The elements of a list, which may have the keyword of its type. `$` is an empty list.
    pub(super) fn values_at(&mut self, owner: Instance<'m>, name: &str) -> Vec<Value<'m>> {
        let value = self.keep(owner.attribute(name));
        let Some(value) = value.filter(|it| !it.is_null() && !self.allowance.is_overdrawn()) else {
            return Vec::new();
        };
        let list = untyped(value).as_list();
        let list = self.keep(list.ok_or_else(|| unexpected(owner, name, "a list", value)));
        let values: Vec<_> = list.into_iter().flatten().collect();
        self.allowance.spend(values.len() * size_of::<u64>());
        values
    }

    /// The instances in a list. Any other element gets a warning.
    pub(super) fn instances_at(&mut self, owner: Instance<'m>, name: &str) -> Vec<Instance<'m>> {
        let instance = |value: Value<'m>| {
            let fault = || unexpected(owner, name, "an instance in the file", value);
            value.as_instance().ok_or_else(fault)
        };
        let values = self.values_at(owner, name).into_iter();
        values.filter_map(|it| self.keep(instance(it))).collect()
    }
}
