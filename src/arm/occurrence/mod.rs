//! ISO/TS 10303-1063: product occurrences, and the assemblies that they make up.

pub(super) mod context;
pub(super) mod definition;
pub(super) mod kind;
mod parts_list;
mod quantity;
mod structure;
mod tree;
mod writing;

use std::fmt;

use context::Nature;
pub use definition::{Definition, ProductView};
use definition::{FUNCTIONALITY, PRODUCT_DESIGN, Version, has_category};
pub use kind::OccurrenceKind;
pub use parts_list::PartsLine;
pub use quantity::Quantity;
pub use tree::{AssemblyTree, Component, Node};
pub use writing::OccurrenceIds;

use super::Found;
use super::links::Link;
use super::object::{Origin, object, readers};
use super::reading::{Reading, is_named, malformed, target};
use crate::schema::NameKey;
use crate::{Instance, InstanceId, Model, Result, mim};

pub(super) const DEFINITION_USAGE: &str = "definition usage";
pub(super) const OCCURRENCE_DESIGN: &str = "occurrence usage definition";

/// Which instances stand for a [`ProductOccurrence`]. It prints as one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OccurrenceEncoding {
    /// A `product_definition` of its own. A usage may lead from the assembly to that.
    Occurrence,
    /// A usage that leads from the assembly to the definition, as CAD systems write it.
    Usage,
    /// Both, joined by a `product_definition_occurrence_relationship`.
    Both,
}

impl fmt::Display for OccurrenceEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Occurrence => "occurrence",
            Self::Usage => "usage",
            Self::Both => "both",
        })
    }
}

object! {
    /// The use of a part or a function within a product structure.
    ///
    /// ```
    /// use part21::arm::{ProductOccurrence, ProductView};
    /// # let mut model = part21::Model::new(part21::Header::new("AP242"));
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
        /// What it stands for.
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
        /// Which instances stand for it.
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

    /// All in a model, in file order and each once, whatever its encoding. One that is malformed
    /// is an error, and the others follow.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        let reading = Reading::for_all();
        let definitions = model
            .all::<mim::ProductDefinition>()
            .map(|it| it.instance());
        let lone = usages(model).filter(|&it| occurrence_of(&reading, it).is_none());
        let mut all: Vec<_> = lone.map(|it| it.instance()).collect();
        all.extend(definitions.filter(|&it| reading.natures.of(it).is_occurrence()));
        all.sort_by_key(|it| it.slot());
        Reading::each(all.into_iter(), Self::gather)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let occurrence = match instance.cast::<mim::AssemblyComponentUsage>() {
            _ if reading.natures.of(instance).is_occurrence() => instance,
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
        let view: mim::ProductDefinition = super::reading::expect(occurrence)?;
        let joined = reading
            .links
            .sources(Link::OCCURRENCE, occurrence)
            .into_iter();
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
        let is_function = reading.natures.of(occurrence).is_function();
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
        Ok(usage
            .into_iter()
            .fold(found, |found, usage| found.used_by(reading, usage)))
    }

    fn of_usage<'m>(
        reading: &mut Reading<'m>,
        usage: mim::AssemblyComponentUsage<'m>,
    ) -> Result<Self> {
        let (definition, kind) = component_of(reading, usage)?;
        let found = Self {
            id: reading.text(usage.id()),
            description: reading.optional(usage.description()),
            is_function: reading.natures.of(definition).is_function(),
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
        if self.name == kind::SELECTED_USAGE {
            self.name.clear();
        }
        self.reference_designator = reading.optional(usage.reference_designator());
        self.usage = Origin::Read(usage.instance().id());
        self
    }
}

pub(super) fn relating(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    target(relationship, "relating_product_definition")
}

/// A component of a circuit board is both an occurrence and the relationship that leads to it.
pub(super) fn related(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    match is_own_end(relationship.instance()) {
        true => Ok(relationship.instance()),
        false => target(relationship, "related_product_definition"),
    }
}

fn is_own_end(instance: Instance<'_>) -> bool {
    let [owner, end] = const {
        [
            NameKey::of("product_definition_relationship"),
            NameKey::of("related_product_definition"),
        ]
    };
    instance.cast::<mim::ProductDefinition>().is_some()
        && instance
            .slot_value(owner, end)
            .is_some_and(|it| it.as_id().is_none())
}

/// All usages but those that only name a path of others.
fn usages<'m>(model: &'m Model<'_>) -> impl Iterator<Item = mim::AssemblyComponentUsage<'m>> {
    let designator = const { NameKey::of("multi_level_reference_designator") };
    model
        .all()
        .filter(move |it: &mim::AssemblyComponentUsage| !it.is(designator))
}

/// The usage of an occurrence relationship, which on a circuit board is the same instance.
pub(super) fn joined_usage(relationship: Instance<'_>) -> Option<mim::AssemblyComponentUsage<'_>> {
    let view = relationship.cast::<mim::ProductDefinitionOccurrenceRelationship>()?;
    relationship.cast().or_else(|| view.occurrence_usage().ok())
}

/// The `product_definition` that stands for the same occurrence as a usage.
fn occurrence_of<'m>(
    reading: &Reading<'m>,
    usage: mim::AssemblyComponentUsage<'m>,
) -> Option<Instance<'m>> {
    let joint: Option<mim::ProductDefinitionOccurrenceRelationship> = usage.cast().or_else(|| {
        reading
            .sources(Link::OCCURRENCE_USAGE, usage.instance())
            .next()
    });
    let joined = joint.and_then(|it| target(it, "occurrence").ok());
    joined
        .filter(|&it| reading.natures.of(it).is_occurrence())
        .or_else(|| {
            related(**usage)
                .ok()
                .filter(|&it| reading.natures.of(it).is_occurrence())
        })
}

/// The definition that a usage without such an occurrence leads to, and how many of it.
fn component_of<'m>(
    reading: &mut Reading<'m>,
    usage: mim::AssemblyComponentUsage<'m>,
) -> Result<(Instance<'m>, OccurrenceKind)> {
    let component = related(**usage)?;
    let kind = OccurrenceKind::gather(reading, None, Some(usage))?;
    let Some(occurrence) = component.cast::<definition::DefinitionOccurrence>() else {
        return Ok((component, kind));
    };
    let kind = match occurrence.quantity()? {
        Some(quantity) => OccurrenceKind::Quantified(super::Measure::gather(reading, quantity)?),
        None => kind,
    };
    Ok((occurrence.definition()?.unwrap_or(component), kind))
}

/// The relationships named `definition usage` that lead to an occurrence.
pub(super) fn definition_usages<'m>(
    reading: &Reading<'m>,
    occurrence: Instance<'m>,
) -> impl Iterator<Item = mim::ProductDefinitionRelationship<'m>> + use<'m> {
    let itself = occurrence.cast().filter(|_| is_own_end(occurrence));
    let all = itself
        .into_iter()
        .chain(reading.sources(Link::RELATED, occurrence));
    all.filter(|it: &mim::ProductDefinitionRelationship| is_named(it.name(), DEFINITION_USAGE))
}

/// The configurations whose `configuration_design` of that name is on an instance.
pub(super) fn configurations<'m>(
    reading: &mut Reading<'m>,
    design: Instance<'m>,
    name: &str,
) -> Vec<Instance<'m>> {
    let links = reading.sources::<mim::ConfigurationDesign>(Link::DESIGN, design);
    let named = links.filter(|it| {
        reading
            .name_of(it.instance())
            .is_some_and(|it| it.trim().eq_ignore_ascii_case(name))
    });
    named.flat_map(|it| target(it, "configuration")).collect()
}

/// What an occurrence is derived from.
#[derive(Clone, Copy)]
enum Basis<'m> {
    Definition(Instance<'m>),
    Specification(Instance<'m>),
}

impl<'m> Basis<'m> {
    fn of(reading: &mut Reading<'m>, occurrence: Instance<'m>) -> Option<Self> {
        if let Some(usage) = definition_usages(reading, occurrence).next() {
            return reading.keep(relating(usage)).map(Self::Definition);
        }
        let own = configurations(reading, occurrence, OCCURRENCE_DESIGN)
            .first()
            .copied();
        let of_version = || {
            let formation =
                target(occurrence.cast::<mim::ProductDefinition>()?, "formation").ok()?;
            let all = configurations(reading, formation, PRODUCT_DESIGN);
            if all.len() > 1 {
                reading.warn(
                    occurrence,
                    "its version has several specifications, and the first counts",
                );
            }
            all.first().copied()
        };
        own.or_else(of_version).map(Self::Specification)
    }

    fn instance(self) -> Instance<'m> {
        let (Self::Definition(instance) | Self::Specification(instance)) = self;
        instance
    }

    fn fault(
        basis: Option<Self>,
        reading: &Reading<'m>,
        occurrence: mim::ProductDefinition<'m>,
        is_function: bool,
    ) -> Option<&'static str> {
        Some(match basis {
            None => "is derived from no definition or specification",
            Some(_) if !is_function => return None,
            Some(Self::Definition(it))
                if it.is_known() && reading.natures.of(it) != Nature::Function =>
            {
                "is a function, but its definition is no `functional definition`"
            }
            Some(Self::Specification(it))
                if it.is_known() && it.cast::<mim::ProductIdentification>().is_none() =>
            {
                "is a function, but its specification is no product_identification"
            }
            Some(Self::Specification(_))
                if !has_category(reading, occurrence, &[FUNCTIONALITY]).ok()? =>
            {
                "is a function, but its product is not in the category `functionality`"
            }
            Some(_) => return None,
        })
    }
}
