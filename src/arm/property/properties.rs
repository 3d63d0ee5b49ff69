//! `AssignedProperty` and `IndependentProperty`.

use super::item::{PropertyValue, RepresentationItem};
use super::quantity::PhysicalQuantity;
use super::representation::{PropertyRepresentation, Representation};
use crate::arm::Found;
use crate::arm::faults::{expect, target};
use crate::arm::links::Link;
use crate::arm::object::{Origin, object, readers};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, write_object};
use crate::{Instance, InstanceId, Model, Result, Sink, mim};

object! {
    /// A property of one item, with its values.
    ///
    /// ```
    /// use part21::arm::{AssignedProperty, Measure, Unit};
    /// use part21::mim::{SiPrefix, SiUnitName};
    ///
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let axle = part21::arm::find_item(&model, "AX-20")?.id();
    /// let kilogram = Unit::si(Some(SiPrefix::Kilo), SiUnitName::Gram);
    /// let mass = AssignedProperty::new("mass", axle).with_value("dry", Measure::new(42.5, kilogram));
    /// mass.write(&mut model)?;
    ///
    /// let found = AssignedProperty::of(model.instance(axle)?).next().unwrap()?;
    /// assert_eq!(found.values().next().unwrap().value().to_string(), "42.5 kg");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub struct AssignedProperty {
        /// Its identifier.
        id, with_id: OptionalText;
        /// Its name.
        name: Text;
        /// What it means.
        description, with_description: OptionalText;
        /// The item that has the property. Only a malformed one has none.
        described_element: OptionalId;
        /// The [`IndependentProperty`] that it applies, which must have the same name.
        independent_property, with_independent_property: OptionalId;
        /// The representations that hold its values.
        representations, with_representations: Many<PropertyRepresentation>;
    }
}

readers!(AssignedProperty);

impl AssignedProperty {
    /// A property without values.
    pub fn new(name: impl Into<String>, described_element: impl Into<InstanceId>) -> Self {
        Self {
            id: None,
            name: name.into(),
            description: None,
            described_element: Some(described_element.into()),
            independent_property: None,
            representations: Vec::new(),
        }
    }

    /// Adds a value to the last representation, or to a new one that is named like the property.
    #[must_use]
    pub fn with_value(self, name: impl Into<String>, value: impl Into<PropertyValue>) -> Self {
        self.with_item(RepresentationItem::new(name, value))
    }

    /// Like [`with_value`](Self::with_value), for a value with a tolerance or other qualifiers.
    #[must_use]
    pub fn with_item(mut self, item: RepresentationItem) -> Self {
        add_value(&mut self.representations, &self.name, item);
        self
    }

    /// The items of all its representations.
    pub fn values(&self) -> impl Iterator<Item = &RepresentationItem> {
        values(&self.representations)
    }

    /// Reads all in a model, in file order. Shapes (`product_definition_shape`) are left out.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let instances = model
            .all::<mim::PropertyDefinition>()
            .map(|it| it.instance());
        Reading::for_all(model).each(instances.filter(|&it| !is_shape(it)), Self::gather)
    }

    /// The properties of an item, and then those of its shape, where CAD systems put the volume
    /// and the centre of a part.
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let reading = Reading::near(item);
        let own = reading.linked(Link::PROPERTY, item);
        let shapes = shapes_of(&reading, item);
        let of_shapes = shapes.flat_map(|it| reading.linked(Link::PROPERTY, it));
        let all = own.iter().copied().chain(of_shapes);
        let properties: Vec<_> = all.filter(|&it| !is_shape(it)).collect();
        reading.each(properties, Self::gather)
    }

    pub(crate) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::PropertyDefinition = expect(instance)?;
        let association: Option<mim::GeneralPropertyAssociation> =
            reading.carrier(Link::ASSOCIATION, instance);
        let base = association.and_then(|it| reading.keep(target(it, "base_definition")));
        let id = reading.id_of(instance);
        let name = reading.text(view.name());
        let description = reading.optional(view.description());
        // CAD systems name a property `material property`, and describe it as `density`.
        let quantity = PhysicalQuantity::named(&name)
            .or_else(|| PhysicalQuantity::named(description.as_ref()?));
        Ok(Self {
            id,
            name,
            description,
            described_element: reading.keep(view.definition()).map(Instance::id),
            independent_property: base.map(Instance::id),
            representations: PropertyRepresentation::gather_all(reading, instance, quantity),
        })
    }

    /// Writes the property, with its representations and all that they hold.
    ///
    /// # Errors
    /// If a representation or list is empty, a measure has no unit or is not finite, the limits of
    /// a range differ in unit, a value is [`Other`](PropertyValue::Other), or the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "a property", |sink| {
            let property = sink.add(
                mim::PropertyDefinition::builder()
                    .name(self.name())
                    .description(self.description())
                    .definition(self.described_element),
            )?;
            sink.add_id(property, self.id())?;
            if let Some(base) = self.independent_property {
                let mut association = mim::GeneralPropertyAssociation::builder().name("");
                sink.add(
                    association
                        .base_definition(base)
                        .derived_definition(property),
                )?;
            }
            for representation in &self.representations {
                representation.write(sink, property)?;
            }
            Ok(property)
        })
    }
}

/// The `product_definition_shape` instances of an item.
pub(super) fn shapes_of<'m>(
    reading: &Reading<'m>,
    item: Instance<'m>,
) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    let properties = reading.linked(Link::PROPERTY, item).into_iter();
    properties.filter(|&it| is_shape(it))
}

pub(super) fn is_shape(instance: Instance<'_>) -> bool {
    instance.cast::<mim::ProductDefinitionShape>().is_some()
}

fn add_value(all: &mut Vec<PropertyRepresentation>, name: &str, item: RepresentationItem) {
    // A shared representation is already written, and cannot take more.
    let last = all.last_mut().map(|it| &mut it.representation);
    match last.filter(|it| it.origin.shared().is_none()) {
        Some(representation) => {
            representation.items.push(item);
            representation.origin = Origin::Nowhere;
        }
        None => all.push(PropertyRepresentation::new(Representation::new(
            name,
            [item],
        ))),
    }
}

fn values(all: &[PropertyRepresentation]) -> impl Iterator<Item = &RepresentationItem> {
    all.iter().flat_map(|it| it.representation.items())
}

object! {
    /// A kind of property that is not tied to an item, such as mass in general.
    ///
    /// ```
    /// use part21::arm::{AssignedProperty, IndependentProperty, find_item};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let finish = IndependentProperty::new("P-2", "finish").write(&mut model)?;
    /// let of_frame = AssignedProperty::new("finish", find_item(&model, "frame")?.id());
    /// let of_frame = of_frame.with_independent_property(finish).with_value("", "galvanized");
    /// let id = of_frame.write(&mut model)?;
    ///
    /// let found = AssignedProperty::read(model.instance(id)?)?;
    /// assert_eq!(found.independent_property(), Some(finish));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub struct IndependentProperty {
        /// Its identifier.
        id: Text;
        /// Its kind, such as `mass`.
        property_type: Text;
        /// What it means.
        description, with_description: OptionalText;
        /// The representations that hold its values.
        representations, with_representations: Many<PropertyRepresentation>;
    }
}

readers!(IndependentProperty, mim::GeneralProperty);

impl IndependentProperty {
    /// A property without values.
    pub fn new(id: impl Into<String>, property_type: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            property_type: property_type.into(),
            description: None,
            representations: Vec::new(),
        }
    }

    /// Adds a value to the last representation, or to a new one that is named like the property.
    #[must_use]
    pub fn with_value(self, name: impl Into<String>, value: impl Into<PropertyValue>) -> Self {
        self.with_item(RepresentationItem::new(name, value))
    }

    /// Like [`with_value`](Self::with_value), for a value with a tolerance or other qualifiers.
    #[must_use]
    pub fn with_item(mut self, item: RepresentationItem) -> Self {
        add_value(&mut self.representations, &self.property_type, item);
        self
    }

    /// The items of all its representations.
    pub fn values(&self) -> impl Iterator<Item = &RepresentationItem> {
        values(&self.representations)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::GeneralProperty = expect(instance)?;
        let (id, property_type) = (reading.text(view.id()), reading.text(view.name()));
        let quantity = PhysicalQuantity::named(&property_type);
        Ok(Self {
            id,
            property_type,
            description: reading.optional(view.description()),
            representations: PropertyRepresentation::gather_all(reading, instance, quantity),
        })
    }

    /// Writes the property, with its representations and all that they hold.
    ///
    /// # Errors
    /// As for [`AssignedProperty::write`].
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "an independent property", |sink| {
            let mut property = mim::GeneralProperty::builder()
                .id(self.id())
                .name(self.property_type());
            let property = sink.add(property.description(self.description()))?;
            for representation in &self.representations {
                representation.write(sink, property)?;
            }
            Ok(property)
        })
    }
}
