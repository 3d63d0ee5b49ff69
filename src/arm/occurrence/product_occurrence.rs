//! `ProductOccurrence`, and how it is read from each of its encodings.

use std::fmt;

use super::basis::Basis;
use super::definition::{Definition, Version};
use super::kind::{self, OccurrenceKind};
use super::tree::AssemblyTree;
use super::usage::{component_of, joined_usage, occurrence_of, relating, usages};
use crate::arm::Found;
use crate::arm::faults::{expect, is_alike, malformed};
use crate::arm::links::Link;
use crate::arm::object::{Origin, object, readers};
use crate::arm::reading::Reading;
use crate::{Instance, InstanceId, Model, Result, mim};

/// How a [`ProductOccurrence`] is stored in a file. It prints as one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OccurrenceEncoding {
    /// A `product_definition` of its own. A usage may lead from the assembly to it.
    Occurrence,
    /// A usage that leads from the assembly to the definition, as CAD systems write it.
    Usage,
    /// Both, joined by a `product_definition_occurrence_relationship`.
    Both,
    /// A `mapped_item` in the shape of the assembly, without a usage. It cannot be written.
    MappedItem,
}

impl fmt::Display for OccurrenceEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Occurrence => "occurrence",
            Self::Usage => "usage",
            Self::Both => "both",
            Self::MappedItem => "mapped",
        })
    }
}

object! {
    /// The use of a part or a function within a product structure.
    ///
    /// ```
    /// use part21::arm::{ProductOccurrence, ProductView};
    /// # let mut model = part21::Model::new(part21::Header::new(part21::Header::AP242));
    /// let design = model.add(part21::mim::ApplicationContext::builder().application("design"))?;
    /// let trailer = ProductView::part("TR-1", "trailer").write(&mut model, design)?;
    /// let axle = ProductView::part("AX-1", "axle").write(&mut model, design)?;
    /// ProductOccurrence::in_assembly("front axle", trailer, axle).write(&mut model)?;
    ///
    /// let found = ProductOccurrence::all(&model).next().unwrap()?;
    /// assert_eq!((found.id(), found.derived_from()), ("front axle", Some(axle.id())));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub struct ProductOccurrence {
        /// Its identifier.
        id: Text;
        /// Its description.
        description, with_description: OptionalText;
        /// Whether it is an occurrence of a function, and not of a part.
        is_function: Copied<bool>;
        /// Whether it is a single item, a quantity, a selection or a specified item.
        kind, with_kind: Held<OccurrenceKind>;
        /// The definition or the specification. Only a malformed occurrence has none.
        derived_from: OptionalId;
        /// Whether it is derived from a specification, which is a `configuration_item`.
        is_specification_based: Copied<bool>;
        /// The definition of the assembly that uses it.
        assembly, with_assembly: OptionalId;
        /// The name of its usage in the assembly.
        name, with_name: Text;
        /// What the assembly calls it, such as `R12`.
        reference_designator, with_reference_designator: OptionalText;
        /// How it is stored in a file.
        encoding, with_encoding: Copied<OccurrenceEncoding>;
        usage: Hidden<Origin>;
        version: Hidden<Option<Version>>;
    }
}

readers!(ProductOccurrence);

impl ProductOccurrence {
    /// A single occurrence with a `product_definition` of its own, in no assembly.
    pub fn new(id: impl Into<String>, definition: Definition) -> Self {
        Self {
            id: id.into(),
            description: None,
            is_function: definition.is_function,
            kind: OccurrenceKind::Single,
            derived_from: Some(definition.instance),
            is_specification_based: definition.is_specification,
            assembly: None,
            name: String::new(),
            reference_designator: None,
            encoding: OccurrenceEncoding::Occurrence,
            usage: Origin::Nowhere,
            version: Some(definition.version),
        }
    }

    /// A single occurrence in an assembly, which is written as a usage alone.
    pub fn in_assembly(id: impl Into<String>, assembly: Definition, component: Definition) -> Self {
        let occurrence = Self::new(id, component).with_assembly(assembly);
        occurrence.with_encoding(OccurrenceEncoding::Usage)
    }

    /// The usage in the assembly, if it was read from a model and has one.
    pub fn usage(&self) -> Option<InstanceId> {
        self.usage.id()
    }

    /// All occurrences of a model, each once whatever its encoding. They are in file order, except
    /// that mapped items come last. A malformed one is an `Err`, and the iteration continues.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        Self::all_with(model, None)
    }

    /// Like [`all`](Self::all), but reuses the model's tree if the caller has already built it.
    pub(crate) fn all_with<'m>(
        model: &'m Model<'m>,
        tree: Option<&AssemblyTree<'m>>,
    ) -> impl Iterator<Item = Result<Found<'m, Self>>> + use<'m> {
        let reading = Reading::for_all(model);
        let definitions = model
            .all::<mim::ProductDefinition>()
            .map(|it| it.instance());
        let usages = reading.allowance.bound(usages(model));
        let lone = usages.filter(|&it| occurrence_of(&reading, it).is_none());
        let mut all: Vec<_> = lone.map(|it| it.instance()).collect();
        let definitions = reading.allowance.bound(definitions);
        all.extend(definitions.filter(|&it| reading.nature(it).is_occurrence()));
        all.sort_by_key(|it| it.slot());
        reading
            .each(all, Self::gather)
            .chain(Self::all_mapped(model, tree))
    }

    /// Only the assembly tree can tell which mapped items are occurrences.
    fn all_mapped<'m>(
        model: &'m Model<'_>,
        tree: Option<&AssemblyTree<'m>>,
    ) -> Vec<Result<Found<'m, Self>>> {
        if model.all::<mim::MappedItem>().next().is_none() {
            return Vec::new();
        }
        let (tree, mut reading) = (
            AssemblyTree::or_recover(tree, model),
            Reading::for_all(model),
        );
        let mut all = Vec::new();
        for assembly in tree.nodes() {
            for component in reading.allowance.bound(assembly.components()) {
                if let Some(item) = component.usage().cast::<mim::MappedItem>() {
                    all.push(reading.find(item.instance(), |reading, instance| {
                        let definition = component.node().instance();
                        Ok(Self {
                            name: reading.text(item.name()),
                            assembly: Some(assembly.instance().id()),
                            encoding: OccurrenceEncoding::MappedItem,
                            usage: Origin::Read(instance.id()),
                            ..Self::new("", Definition::new(definition)?)
                        })
                    }));
                }
            }
        }
        all.extend(reading.allowance.check().err().map(Err));
        all
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        if instance.cast::<mim::MappedItem>().is_some() {
            let mut all = Self::all_mapped(instance.model(), None)
                .into_iter()
                .flatten();
            let found = all
                .find(|it| it.instance() == instance)
                .map(Found::into_object);
            return found.ok_or_else(|| malformed(instance, "places no product without a usage"));
        }
        let occurrence = match instance.cast::<mim::AssemblyComponentUsage>() {
            _ if reading.nature(instance).is_occurrence() => instance,
            Some(usage) => match occurrence_of(reading, usage) {
                Some(occurrence) => occurrence,
                None => return Self::of_usage(reading, usage),
            },
            None => {
                return Err(malformed(
                    instance,
                    "expected an occurrence or an assembly usage",
                ));
            }
        };
        let view: mim::ProductDefinition = expect(occurrence)?;
        let joined = reading.linked(Link::OCCURRENCE, occurrence).into_iter();
        let joined: Vec<_> = joined.filter_map(joined_usage).collect();
        let mut usages = joined
            .iter()
            .copied()
            .chain(reading.sources(Link::RELATED, occurrence));
        let usage = usages.next();
        if usages.next().is_some() {
            reading.warn(
                occurrence,
                "has more than one usage, and the first is shown",
            );
        }
        let is_function = reading.nature(occurrence).is_function();
        let basis = Basis::of(reading, occurrence);
        if let Some(fault) = Basis::fault(basis, reading, view, is_function) {
            reading.warn(occurrence, fault);
        }
        let found = Self {
            id: reading.text(view.id()),
            description: reading.optional(view.description()),
            is_function,
            kind: OccurrenceKind::gather(reading, Some(occurrence), usage)?,
            derived_from: basis.map(|it| it.instance().id()),
            is_specification_based: matches!(basis, Some(Basis::Specification(_))),
            assembly: None,
            name: String::new(),
            reference_designator: None,
            encoding: match joined.is_empty() {
                true => OccurrenceEncoding::Occurrence,
                false => OccurrenceEncoding::Both,
            },
            usage: Origin::Nowhere,
            version: Version::of(occurrence).ok(),
        };
        Ok(match usage {
            Some(usage) => found.used_by(reading, usage),
            None => found,
        })
    }

    fn of_usage<'m>(
        reading: &mut Reading<'m>,
        usage: mim::AssemblyComponentUsage<'m>,
    ) -> Result<Self> {
        let (definition, kind) = component_of(reading, usage)?;
        let found = Self {
            id: reading.text(usage.id()),
            description: reading.optional(usage.description()),
            is_function: reading.nature(definition).is_function(),
            kind,
            derived_from: Some(definition.id()),
            is_specification_based: false,
            assembly: None,
            name: String::new(),
            reference_designator: None,
            encoding: OccurrenceEncoding::Usage,
            usage: Origin::Nowhere,
            version: Version::of(definition).ok(),
        };
        Ok(found.used_by(reading, usage))
    }

    fn used_by<'m>(
        mut self,
        reading: &mut Reading<'m>,
        usage: mim::AssemblyComponentUsage<'m>,
    ) -> Self {
        self.assembly = reading.keep(relating(**usage)).map(Instance::id);
        self.name = reading.text(usage.name());
        if is_alike(&self.name, kind::SELECTED_USAGE) {
            self.name.clear();
        }
        self.reference_designator = reading.optional(usage.reference_designator());
        self.usage = Origin::Read(usage.instance().id());
        self
    }
}
