//! Collects new properties, checks them, and then writes all of them or none.

use foldhash::{HashMap, HashSet};

use super::reusable::{Reusable, shape_context, shared_context};
use crate::arm::property::quantity::PhysicalQuantity;
use crate::arm::reading::Reading;
use crate::arm::{AssignedProperty, PropertyRepresentation, Representation};
use crate::arm::{RepresentationContext, RepresentationItem, Unit};
use crate::model::Transaction;
use crate::{Diagnostic, Error, Instance, InstanceId, Model, Result, mim};

crate::diagnostic::codes! {
    /// A value that is to be added, or the table that holds it, is faulty or doubtful.
    PROPERTY_INPUT = "property-input";
}

/// The properties that were added to a model.
#[derive(Clone, Debug)]
pub struct AddedProperties {
    pub(super) instances: Vec<InstanceId>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl AddedProperties {
    /// The `property_definition` of each, in the order given.
    pub fn instances(&self) -> &[InstanceId] {
        &self.instances
    }

    /// Warnings about input that may be a mistake, such as a second property with the same name.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Refuses an instance that cannot have properties in any schema. That is usually a mistyped
/// number.
pub(super) fn check_owner(item: Instance<'_>) -> Result<InstanceId> {
    let owners = "product_definition product_definition_relationship product_definition_shape \
        product_definition_occurrence product_definition_relationship_relationship \
        shape_aspect shape_aspect_relationship characterized_object \
        dimensional_size geometric_tolerance item_identified_representation_usage";
    if !item.is_known() || owners.split(' ').any(|it| item.is_a(it)) {
        return Ok(item.id());
    }
    let (id, entity) = (item.id(), item.type_name());
    Err(Error::invalid_value(format!(
        "{id} {entity} cannot have properties: name a product by its id, or give its definition"
    )))
}

pub(super) fn unknown_unit_warning(word: &str) -> String {
    format!("`{word}` is not a known unit, so the value is a text")
}

/// The warning for a value whose unit contradicts the name of its property.
pub(super) fn name_conflict(name: &str, item: &RepresentationItem) -> Option<String> {
    let unit: &Unit = item.value.measures().next()?.unit()?;
    let quantity = PhysicalQuantity::named(name)?.conflict_by_name(unit)?;
    Some(format!("{unit} is not a unit of {quantity}"))
}

/// Properties that are ready to be written.
pub(super) struct Plan {
    /// Each item with its value. The name of the value is also the name of the property.
    properties: Vec<(InstanceId, RepresentationItem)>,
    /// The names of each item's properties, old and new.
    names: HashSet<(InstanceId, String)>,
}

impl Plan {
    pub(super) fn new(model: &Model<'_>) -> Self {
        let names = model.all::<mim::PropertyDefinition>().filter_map(|it| {
            let name = it.name().ok()?.trim().to_owned();
            Some((it.definition().ok()?.id(), name))
        });
        Self {
            properties: Vec::new(),
            names: names.collect(),
        }
    }

    /// Returns a warning if the item already has a property of that name.
    pub(super) fn push(
        &mut self,
        item: InstanceId,
        name: &str,
        value: RepresentationItem,
    ) -> Option<String> {
        let name = name.trim().to_owned();
        let is_new = self.names.insert((item, name.clone()));
        let warning = (!is_new).then(|| format!("{item} already has `{name}`, and gets another"));
        self.properties
            .push((item, RepresentationItem { name, ..value }));
        warning
    }

    /// Writes all properties or none. An error comes with the index of the property that failed.
    pub(super) fn write(
        self,
        model: &mut Model<'_>,
        mut reusable: Reusable,
    ) -> Result<Vec<InstanceId>, (usize, Error)> {
        let shape_contexts = self.shape_contexts(model, &reusable);
        let mut written = Vec::with_capacity(self.properties.len());
        let outcome = model.all_or_none(|model| {
            for (item, mut value) in self.properties {
                let context = match shape_contexts
                    .get(&item)
                    .or(reusable.plain_context.as_ref())
                {
                    Some(&context) => shared_context(context),
                    None => {
                        let context = RepresentationContext::default().share(model)?;
                        reusable.plain_context = context.origin();
                        context
                    }
                };
                reusable.share_units(model, &mut value)?;
                let property = AssignedProperty::new(value.name(), item);
                let values = Representation::new(property.name(), [value]).with_context(context);
                let values = PropertyRepresentation::new(values);
                written.push(property.with_representations([values]).write(model)?);
            }
            Ok(())
        });
        match outcome {
            Ok(()) => Ok(written),
            Err(error) => Err((written.len(), error)),
        }
    }

    /// The context of each item's shape. Empty if the model has a plain context, which is
    /// preferred.
    fn shape_contexts(
        &self,
        model: &Model<'_>,
        reusable: &Reusable,
    ) -> HashMap<InstanceId, InstanceId> {
        if reusable.plain_context.is_some() {
            return HashMap::default();
        }
        let reading = Reading::for_all(model);
        let items: HashSet<_> = self.properties.iter().map(|it| it.0).collect();
        let context = |item| Some((item, shape_context(&reading, model.get(item)?)?));
        items.into_iter().filter_map(context).collect()
    }
}
