//! Materials that are given by name alone.

use super::properties::shapes_of;
use crate::arm::Found;
use crate::arm::faults::malformed;
use crate::arm::object::{list, object, readers};
use crate::arm::reading::Reading;
use crate::arm::writing::{check_items, write_object};
use crate::schema::NameKey;
use crate::{Instance, InstanceId, Model, Param, Record, Result, Sink};

const ENTITY: NameKey = NameKey::of("material_designation");

object! {
    /// The name of the material that items are made of.
    ///
    /// ```
    /// use part21::arm::{MaterialDesignation, find_item};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = find_item(&model, "wheel")?.id();
    /// MaterialDesignation::new("AlMg3", [wheel]).write(&mut model)?;
    ///
    /// let material = MaterialDesignation::of(model.instance(wheel)?).next().unwrap()?;
    /// assert_eq!(material.name(), "AlMg3");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct MaterialDesignation {
        /// The material, such as `AlMg3`.
        name: Text;
        /// What is made of it: definitions, shapes or aspects of shapes.
        items: Many<InstanceId>;
    }
}

readers!(MaterialDesignation);

impl MaterialDesignation {
    /// QuantityNames the material of the items.
    pub fn new(
        name: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            name: name.into(),
            items: list(items),
        }
    }

    /// Reads all in a model, in file order. A malformed one is an `Err`, and
    /// the iteration continues.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        Reading::for_all(model).each(model.instances_of_key(ENTITY), Self::gather)
    }

    /// The materials of an item, and then those of its shape.
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let reading = Reading::near(item);
        let owners = [item].into_iter().chain(shapes_of(&reading, item));
        let all: indexmap::IndexSet<_> = owners
            .flat_map(Instance::referrers)
            .filter(|it| it.is(ENTITY))
            .collect();
        reading.each(all, Self::gather)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        if !instance.is(ENTITY) {
            return Err(malformed(instance, "expected material_designation"));
        }
        let name = instance.attribute("name")?.as_string();
        let name = name.ok_or_else(|| malformed(instance, "`name`: expected a string"));
        Ok(Self {
            name: reading.required(name)?.into_owned(),
            items: reading.each_of(instance, "definitions", |_, item| Ok(item.id())),
        })
    }

    /// Writes the designation.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        let items: Param = self.items.iter().copied().collect();
        let record = Record::new("material_designation", [self.name().into(), items]);
        write_object(sink, "a material designation", |sink| sink.add(record))
    }
}
