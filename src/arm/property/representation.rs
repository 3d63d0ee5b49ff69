//! Representations: values together with their context.

use std::sync::Arc;

use indexmap::IndexSet;

use super::context::RepresentationContext;
use super::item::RepresentationItem;
use super::item_reader::ItemReader;
use super::quantity::PhysicalQuantity;
use super::unit_mapping::UnitWriter;
use crate::arm::faults::{expect, target};
use crate::arm::links::Link;
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, write_object};
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

object! {
    /// Values that belong together.
    pub struct Representation {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What it represents.
        description, with_description: OptionalText;
        /// The values.
        items: Many<RepresentationItem>;
        /// Their context.
        context, with_context: Shared<RepresentationContext>;
        origin: Origin;
    }
}

readers!(Representation);
shareable!(Representation);

impl Representation {
    /// Values in a context without name or units.
    pub fn new(
        name: impl Into<String>,
        items: impl IntoIterator<Item = RepresentationItem>,
    ) -> Self {
        Self {
            id: None,
            name: name.into(),
            description: None,
            items: items.into_iter().collect(),
            context: Arc::default(),
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        Self::gather_of(reading, instance, None)
    }

    /// `quantity` is the physical quantity that the enclosing property is named after.
    fn gather_of<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
        quantity: Option<PhysicalQuantity>,
    ) -> Result<Self> {
        let view: mim::Representation = expect(instance)?;
        let context = target(view, "context_of_items");
        let context = context.and_then(|it| RepresentationContext::gather_cached(reading, it));
        let context = reading.keep(context).unwrap_or_default();
        let items = reading.each_of(instance, "representation.items", |_, item| Ok(item));
        let name = reading.text(view.name());
        let quantity = PhysicalQuantity::named(&name).or(quantity);
        Ok(Self {
            items: ItemReader::new(reading, &context).items(items, 0, quantity),
            id: reading.id_of(instance),
            name,
            description: reading.description_of(instance),
            context,
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let items = self.items.iter().flat_map(RepresentationItem::with_inner);
        let mut measures = items.flat_map(|it| it.value.measures());
        if let Some(measure) =
            measures.find(|it| it.has_global_unit && self.context.unit_for(&it.kind) != it.unit)
        {
            let message = format!("the context lacks the unit of {measure}");
            return Err(Error::invalid_value(message));
        }
        let mut units = UnitWriter::default();
        let items = self
            .items
            .iter()
            .map(|item| item.write_with(sink, &mut units));
        let items = items.collect::<Result<Vec<_>>>()?;
        let context = self.context.write_with(sink, &mut units)?;
        let mut representation = mim::Representation::builder()
            .name(self.name())
            .items(items);
        let representation = sink.add(representation.context_of_items(context))?;
        sink.add_id(representation, self.id())?;
        sink.add_description(representation, self.description())?;
        Ok(representation)
    }
}

object! {
    /// The use of a representation by an assigned or an independent property.
    pub struct PropertyRepresentation {
        /// What it is used for.
        role, with_role: OptionalText;
        /// More about the use.
        description, with_description: OptionalText;
        /// The representation.
        representation: Held<Representation>;
        origin: Origin;
    }
}

readers!(PropertyRepresentation);

impl PropertyRepresentation {
    /// A use without a role.
    pub fn new(representation: Representation) -> Self {
        Self {
            role: None,
            description: None,
            representation,
            origin: Origin::Nowhere,
        }
    }

    /// The distinct instances that this was read from: its own, and those of the representation,
    /// the context, the values and their units. Each may have
    /// [assignments](crate::arm::Assignment::of).
    pub fn origins(&self) -> Vec<InstanceId> {
        let (values, context) = (&self.representation, &self.representation.context);
        let mut all = vec![self.origin(), values.origin(), context.origin()];
        for unit in &context.units {
            unit.collect_origins(&mut all);
        }
        for uncertainty in &context.uncertainties {
            uncertainty.measure.collect_origins(&mut all);
        }
        for item in values.items.iter().flat_map(RepresentationItem::with_inner) {
            all.push(item.origin());
            for measure in item.value.measures() {
                measure.collect_origins(&mut all);
            }
        }
        let distinct: IndexSet<_> = all.into_iter().flatten().collect();
        distinct.into_iter().collect()
    }

    /// Reads the representations of a property. `quantity` is the physical quantity that the
    /// property is named after.
    pub(in crate::arm) fn gather_all<'m>(
        reading: &mut Reading<'m>,
        property: Instance<'m>,
        quantity: Option<PhysicalQuantity>,
    ) -> Vec<Self> {
        let uses = reading.linked(Link::REPRESENTATION, property);
        reading.allowance.spend(uses.len() * size_of::<Self>());
        let mut all = Vec::with_capacity(uses.len());
        for instance in uses {
            let gathered = Self::gather_of(reading, instance, quantity);
            all.extend(reading.keep(gathered));
        }
        all
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        Self::gather_of(reading, instance, None)
    }

    fn gather_of<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
        quantity: Option<PhysicalQuantity>,
    ) -> Result<Self> {
        let view: mim::PropertyDefinitionRepresentation = expect(instance)?;
        let used = target(view, "used_representation")?;
        Ok(Self {
            representation: Representation::gather_of(reading, used, quantity)?,
            role: reading.name_of(instance),
            description: reading.description_of(instance),
            origin: Origin::Read(instance.id()),
        })
    }

    /// Writes it for a property that is already written. Writing a property does this for each
    /// of its representations.
    ///
    /// # Errors
    /// As for [`AssignedProperty::write`](super::AssignedProperty::write).
    pub fn write(
        &self,
        sink: &mut impl Sink,
        property: impl Into<InstanceId>,
    ) -> Result<InstanceId> {
        let property: InstanceId = property.into();
        write_object(sink, "the values of a property", |sink| {
            let representation = self.representation.write(sink)?;
            let mut usage = mim::PropertyDefinitionRepresentation::builder().definition(property);
            let usage = sink.add(usage.used_representation(representation))?;
            sink.add_name(usage, self.role())?;
            sink.add_description(usage, self.description())?;
            Ok(usage)
        })
    }
}
