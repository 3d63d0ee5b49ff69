//! What the writers of all objects share.

mod bound_schema;
mod draft;
mod file_schema;
mod fit;

pub(crate) use fit::write_object;

use crate::schema::SchemaKind;
use crate::{Error, InstanceId, Result, Sink, mim};

/// Writes carriers: instances such as `id_attribute` that hold an attribute on behalf of another
/// instance. Each method does nothing if the value is `None`.
pub(super) trait Carriers: Sink + Sized {
    fn add_id(&mut self, owner: InstanceId, id: Option<&str>) -> Result<()> {
        let carrier = |id| {
            mim::IdAttribute::builder()
                .attribute_value(id)
                .identified_item(owner)
        };
        id.map_or(Ok(()), |id| self.add(carrier(id)).map(drop))
    }

    fn add_name(&mut self, owner: InstanceId, name: Option<&str>) -> Result<()> {
        let carrier = |name| {
            mim::NameAttribute::builder()
                .attribute_value(name)
                .named_item(owner)
        };
        name.map_or(Ok(()), |name| self.add(carrier(name)).map(drop))
    }

    fn add_description(&mut self, owner: InstanceId, text: Option<&str>) -> Result<()> {
        let Some(text) = text else { return Ok(()) };
        let mut carrier = mim::DescriptionAttribute::builder().attribute_value(text);
        self.add(carrier.described_item(owner)).map(drop)
    }

    fn add_role(&mut self, owner: InstanceId, name: Option<&str>) -> Result<()> {
        let Some(name) = name else { return Ok(()) };
        let role = self.add(mim::ObjectRole::builder().name(name))?;
        let association = mim::RoleAssociation::builder()
            .role(role)
            .item_with_role(owner);
        self.add(association).map(drop)
    }
}

impl<S: Sink> Carriers for S {}

/// Checks that the items form a valid `SET [1:?]`: there is at least one, and none is repeated.
pub(super) fn check_items(items: &[InstanceId]) -> Result<()> {
    let mut sorted = items.to_vec();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::invalid_value(format!("{} is listed twice", pair[0]))),
        None if items.is_empty() => Err(Error::invalid_value("an assignment needs an item")),
        None => Ok(()),
    }
}

/// The standard that the sink's FILE_SCHEMA names. Some values are written differently in each.
pub(super) fn standard_of(sink: &impl Sink) -> SchemaKind {
    SchemaKind::of_all(sink.destination().header.schemas())
}
