//! `ProductView` and `Definition`: the products that occurrences are derived from.

use super::files::{files, source_id};
use crate::arm::faults::{expect, target};
use crate::arm::links::Link;
use crate::arm::nature::{FUNCTIONAL_DEFINITION, Nature, PART_DEFINITION};
use crate::arm::object::{Origin, object, readers};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, write_object};
use crate::arm::{Document, DocumentAssignment};
use crate::{Instance, InstanceId, Result, Sink, mim};

pub(super) const FUNCTIONALITY: &str = "functionality";
pub(super) const PRODUCT_DESIGN: &str = "product design";

// Only later editions of ISO 10303-242 have these, so their views are private.
crate::entities! {
    pub(super) entity DefinitionOccurrence("product_definition_occurrence") {
        id: mim::Identifier;
        name: OPTIONAL mim::Label;
        description: OPTIONAL mim::Text;
        definition: OPTIONAL GENERIC_ENTITY;
        quantity: OPTIONAL GENERIC_ENTITY;
    }
    abstract GenericReference("generic_product_definition_reference") {
        source: mim::ExternalSource;
    }
    entity DefinitionReference("product_definition_reference"): GenericReference {
        product_id: mim::Identifier;
        product_definition_formation_id: mim::Identifier;
        product_definition_id: mim::Identifier;
        id_owning_organization_name: OPTIONAL mim::Label;
    }
}

object! {
    /// One view of one version of a product: a `product_definition` with its version and its
    /// product.
    ///
    /// ```
    /// use part21::arm::{ProductView, find_item};
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let coupling = ProductView::read(find_item(&model, "CO-60")?)?;
    /// assert_eq!((coupling.name(), coupling.version()), ("coupling", "C"));
    /// assert_eq!(coupling.files(), ["coupling.stp"]);
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct ProductView {
        /// The identifier of the product, such as its part number.
        id: Text;
        /// The name of the product.
        name: Text;
        /// The description of the product.
        description, with_description: OptionalText;
        /// The identifier of the version.
        version, with_version: Text;
        /// The identifier of the view.
        view, with_view: Text;
        /// The name of the view's context, such as `part definition`.
        context, with_context: Text;
        /// The first category of the product, such as `part` or `raw material`.
        category, with_category: OptionalText;
        /// The names of the external files that it refers to, such as the one with its shape.
        files, with_files: Many<String>;
        product_origin: Hidden<Origin>;
        version_origin: Hidden<Origin>;
    }
}

readers!(ProductView, mim::ProductDefinition);

impl ProductView {
    /// A part or an assembly.
    pub fn part(id: impl Into<String>, name: impl Into<String>) -> Self {
        let (id, name) = (id.into(), name.into());
        let view = Self {
            id,
            name,
            ..Self::blank()
        };
        view.with_view("design")
            .with_context(PART_DEFINITION)
            .with_category("part")
    }

    /// A function.
    pub fn function(id: impl Into<String>, name: impl Into<String>) -> Self {
        Self::part(id, name)
            .with_context(FUNCTIONAL_DEFINITION)
            .with_category(FUNCTIONALITY)
    }

    /// The `product` that it was read from. Identifiers and groups may be assigned to the product,
    /// the version or the view, so look for them on all three.
    pub fn product_origin(&self) -> Option<InstanceId> {
        self.product_origin.id()
    }

    /// The `product_definition_formation` that it was read from.
    pub fn version_origin(&self) -> Option<InstanceId> {
        self.version_origin.id()
    }

    pub(super) fn blank() -> Self {
        Self {
            id: String::new(),
            name: String::new(),
            description: None,
            version: String::new(),
            view: String::new(),
            context: String::new(),
            category: None,
            files: Vec::new(),
            product_origin: Origin::Nowhere,
            version_origin: Origin::Nowhere,
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        if let Some(reference) = instance.cast::<DefinitionReference>() {
            let source = reading
                .keep(reference.source())
                .and_then(|it| source_id(reading, it));
            return Ok(Self {
                id: reading.text(reference.product_id()),
                version: reading.text(reference.product_definition_formation_id()),
                view: reading.text(reference.product_definition_id()),
                files: source.into_iter().collect(),
                ..Self::blank()
            });
        }
        let definition: mim::ProductDefinition = expect(instance)?;
        let formation = definition.formation()?;
        let product = formation.of_product()?;
        let category: Option<mim::ProductCategory> =
            reading.sources(Link::CATEGORY, product.instance()).next();
        Ok(Self {
            id: reading.text(product.id()),
            name: reading.text(product.name()),
            description: reading.optional(product.description()),
            version: reading.text(formation.id()),
            view: reading.text(definition.id()),
            context: reading.text(definition.frame_of_reference().and_then(|it| it.name())),
            category: category.map(|it| reading.text(it.name())),
            files: files(reading, instance),
            product_origin: Origin::Read(product.instance().id()),
            version_origin: Origin::Read(formation.instance().id()),
        })
    }

    /// Writes the product, its version and the view, within an `application_context`.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn write(
        &self,
        sink: &mut impl Sink,
        application: impl Into<InstanceId>,
    ) -> Result<Definition> {
        let application: InstanceId = application.into();
        write_object(sink, "a product", |sink| {
            let mut context = mim::ProductContext::builder()
                .name("")
                .discipline_type("mechanical");
            let context = sink.add(context.frame_of_reference(application))?;
            let product = sink.add(
                mim::Product::builder()
                    .id(self.id())
                    .name(self.name())
                    .description(self.description())
                    .frame_of_reference([context]),
            )?;
            if let Some(name) = self.category() {
                let mut category = mim::ProductRelatedProductCategory::builder().name(name);
                sink.add(category.products([product]))?;
            }
            let mut formation = mim::ProductDefinitionFormation::builder().id(self.version());
            let formation = sink.add(formation.of_product(product))?;
            let version = Version {
                product,
                formation,
                application,
            };
            let instance = version.write_view(sink, self.view(), None, self.context())?;
            for name in &self.files {
                let file = Document::file(name);
                DocumentAssignment::new(file, "mandatory", [instance]).write(sink)?;
            }
            Ok(Definition {
                instance,
                version,
                is_function: Nature::named(&self.context) == Nature::Function,
                is_specification: false,
            })
        })
    }
}

/// Whether the product of a definition is in a category with one of these names.
pub(in crate::arm) fn has_category<'m>(
    reading: &Reading<'m>,
    definition: mim::ProductDefinition<'m>,
    names: &[&str],
) -> Result<bool> {
    let mut categories = reading.sources(
        Link::CATEGORY,
        definition.formation()?.of_product()?.instance(),
    );
    Ok(categories
        .any(|it: mim::ProductCategory| names.iter().any(|name| reading.is_named(it.name(), name))))
}

/// The instances that are needed to add another `product_definition` to a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::arm) struct Version {
    product: InstanceId,
    formation: InstanceId,
    application: InstanceId,
}

impl Version {
    pub(super) fn of(definition: Instance<'_>) -> Result<Self> {
        let definition: mim::ProductDefinition = expect(definition)?;
        let formation = definition.formation()?;
        Ok(Self {
            product: target(formation, "of_product")?.id(),
            formation: formation.instance().id(),
            application: target(*definition.frame_of_reference()?, "frame_of_reference")?.id(),
        })
    }

    pub(super) fn write_view(
        self,
        sink: &mut impl Sink,
        id: &str,
        description: Option<&str>,
        context: &str,
    ) -> Result<InstanceId> {
        let mut context = mim::ProductDefinitionContext::builder().name(context);
        let context = sink.add(
            context
                .frame_of_reference(self.application)
                .life_cycle_stage("design"),
        )?;
        let mut view = mim::ProductDefinition::builder()
            .id(id)
            .description(description);
        sink.add(view.formation(self.formation).frame_of_reference(context))
    }
}

/// What a new [`ProductOccurrence`](super::ProductOccurrence) is derived from: a written
/// [`ProductView`], or a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    pub(super) instance: InstanceId,
    pub(super) version: Version,
    pub(super) is_function: bool,
    pub(super) is_specification: bool,
}

impl Definition {
    /// A `product_definition` that is already in a model.
    ///
    /// ```
    /// use part21::arm::{AssemblyTree, Definition, ProductOccurrence, find_item};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let trailer = Definition::new(find_item(&model, "TR-750")?)?;
    /// let wheel = Definition::new(find_item(&model, "WH-30")?)?;
    /// ProductOccurrence::in_assembly("spare wheel", trailer, wheel).write(&mut model)?;
    ///
    /// let tree = AssemblyTree::new(&model)?;
    /// let spare = tree.node(trailer).unwrap().components().last().unwrap();
    /// assert_eq!(spare.node().label(), "wheel");
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the instance is of another entity, or lacks its version or context.
    pub fn new(instance: Instance<'_>) -> Result<Self> {
        Ok(Self {
            instance: instance.id(),
            version: Version::of(instance)?,
            is_function: Reading::near(instance).nature(instance) == Nature::Function,
            is_specification: false,
        })
    }

    /// The `product_definition`, or the specification. `Into<InstanceId>` gives the same number.
    pub fn id(self) -> InstanceId {
        self.instance
    }

    /// The `product`.
    pub fn product(self) -> InstanceId {
        self.version.product
    }

    /// The version: a `product_definition_formation`.
    pub fn version(self) -> InstanceId {
        self.version.formation
    }

    /// Records that this version is the design of a configuration. Occurrences that are derived
    /// from the result are specification-based. The configuration of a function must be a
    /// `product_identification` or `product_specification`, and that of a part any other
    /// `configuration_item`.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn specify(
        self,
        sink: &mut impl Sink,
        configuration: impl Into<InstanceId>,
    ) -> Result<Self> {
        let configuration = configuration.into();
        write_object(sink, "a design", |sink| {
            write_design(sink, PRODUCT_DESIGN, configuration, self.version())
        })?;
        Ok(Self {
            instance: configuration,
            is_specification: true,
            ..self
        })
    }
}

impl From<Definition> for InstanceId {
    fn from(definition: Definition) -> Self {
        definition.instance
    }
}

pub(super) fn write_design(
    sink: &mut impl Sink,
    name: &str,
    configuration: InstanceId,
    design: InstanceId,
) -> Result<()> {
    let mut link = mim::ConfigurationDesign::builder().configuration(configuration);
    let link = sink.add(link.design(design))?;
    sink.add_name(link, Some(name))
}
