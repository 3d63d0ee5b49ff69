//! Classifying items, and the values of their attributes.

use super::Class;
use crate::arm::faults::{expect, target};
use crate::arm::object::{list, object};
use crate::arm::reading::Reading;
use crate::arm::writing::{check_items, write_object};
use crate::{Instance, InstanceId, Result, Sink, mim};

object! {
    /// Makes items members of a class.
    ///
    /// ```
    /// use part21::arm::{Assignment, Class, ClassificationAssignment};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = ClassificationAssignment::new(Class::new("bought in"), [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "classification: bought in");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct ClassificationAssignment {
        /// The class.
        class: Held<Class>;
        /// What the classification is for.
        role, with_role: OptionalText;
        /// The members.
        items: Many<InstanceId>;
    }
}

impl ClassificationAssignment {
    /// Classifies the items.
    pub fn new(class: Class, items: impl IntoIterator<Item = impl Into<InstanceId>>) -> Self {
        Self {
            class,
            role: None,
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::ClassificationAssignment = expect(instance)?;
        Ok(Self {
            class: Class::gather_any(reading, target(view, "assigned_class")?)?,
            role: reading.optional(view.role().and_then(|it| it.description())),
            items: reading.items(instance),
        })
    }

    /// Writes the class, the role and the assignment.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "a classification", |sink| {
            let class = self.class.write(sink)?;
            let role = sink.add(
                mim::ClassificationRole::builder()
                    .name("")
                    .description(self.role()),
            )?;
            let mut assignment =
                mim::AppliedClassificationAssignment::builder().items(self.items());
            sink.add(assignment.assigned_class(class).role(role))
        })
    }
}

object! {
    /// Says that the value of an attribute is the name of a class.
    #[derive(Eq, Hash)]
    pub struct AttributeClassification {
        /// The class.
        allowed_value: Held<Class>;
        /// The attribute, by the name that [`prescribed_names`](Self::prescribed_names) gives.
        attribute_name: Text;
        /// What has the attribute.
        items: Many<InstanceId>;
    }
}

impl AttributeClassification {
    /// Classifies one attribute of the items.
    pub fn new(
        allowed_value: Class,
        attribute_name: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        let (attribute_name, items) = (attribute_name.into(), list(items));
        Self {
            allowed_value,
            attribute_name,
            items,
        }
    }

    /// The values that the module prescribes for `attribute_name` on this item. Some are ARM names,
    /// and not attributes of the item's entity.
    pub fn prescribed_names(item: Instance<'_>) -> &'static [&'static str] {
        let is = |entity| item.is_a(entity);
        let on_general = || {
            item.attribute("property_definition_representation.definition")
                .ok()?
                .as_instance()?
                .cast::<mim::GeneralProperty>()
        };
        let named = [
            "property_definition",
            "general_property",
            "property_definition_representation",
            "representation",
            "representation_item",
            "context_dependent_unit",
            "conversion_based_unit",
            "derived_unit",
            "uncertainty_measure_with_unit",
        ];
        match () {
            () if is("general_property_relationship") => &["relation_type"],
            () if on_general().is_some() => &["role"],
            () if is("representation_context") => &["name", "context_type"],
            () if is("measure_representation_item") => &["name", "unit"],
            () if named.into_iter().any(is) => &["name"],
            () if is("measure_with_unit") => &["unit"],
            () => &[],
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::AttributeClassificationAssignment = expect(instance)?;
        Ok(Self {
            allowed_value: Class::gather_any(reading, target(view, "assigned_class")?)?,
            attribute_name: reading.text(view.attribute_name()),
            items: reading.items(instance),
        })
    }

    /// Writes the class, an empty role and the assignment.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "an attribute classification", |sink| {
            let class = self.allowed_value.write(sink)?;
            let role = sink.add(mim::ClassificationRole::builder().name(""))?;
            sink.add(
                mim::AppliedAttributeClassificationAssignment::builder()
                    .assigned_class(class)
                    .attribute_name(self.attribute_name())
                    .role(role)
                    .items(self.items()),
            )
        })
    }
}
