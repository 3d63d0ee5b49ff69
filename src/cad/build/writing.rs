//! Merges the part files into one model, and adds the assemblies in the form that CAD systems
//! write.

use foldhash::HashSet;

use super::colours::{self, Body};
use super::occurrence::NewOccurrence;
use super::part::Part;
use crate::arm::{Definition, ProductOccurrence, ProductView};
use crate::mim::{self, SiPrefix, SiUnitName};
use crate::transform::{self, IdMap};
use crate::{Code, Error, Header, InstanceId, Model, Param, Record, Result};

const SCHEMA: &str = "ap242_managed_model_based_3d_engineering_mim_lf";
const SCHEMA_YEAR: i64 = 2022;

/// A product as it was added to the builder.
#[derive(Debug)]
pub(super) enum Content<'source> {
    Part(Box<Part<'source>>),
    Assembly {
        name: String,
        occurrences: Vec<NewOccurrence>,
    },
}

/// A product in the new model.
struct Written {
    definition: Definition,
    shape: InstanceId,
    /// The placement at the origin of `shape`. The origin is the same point in every unit.
    origin: InstanceId,
    /// The bodies of a part file. Empty for an assembly.
    bodies: Vec<Body>,
    /// The indexes of the products that an assembly uses, each once.
    components: Vec<usize>,
}

struct Output {
    model: Model<'static>,
    application: InstanceId,
    units: [InstanceId; 3],
    products: Vec<Written>,
    usages: usize,
}

pub(super) fn model(products: &[Content<'_>]) -> Result<Model<'static>> {
    let top = products.iter().rev().find_map(|it| match it {
        Content::Assembly { name, .. } => Some(name),
        Content::Part(_) => None,
    });
    let top = top.ok_or_else(|| Error::invalid_value("no assembly was added"))?;
    let parts = products.iter().filter_map(|it| match it {
        Content::Part(part) => Some(part),
        Content::Assembly { .. } => None,
    });
    let mut output = Output::new(top)?;
    let merged = transform::merge(&mut output.model, parts.clone().map(|it| &it.model))?;
    output.declare_protocol()?;
    output.update_approvals()?;
    let mut ids = merged.ids().iter();
    for product in products {
        let written = match product {
            Content::Part(part) => output.part(part, ids.next().expect("each part was merged"))?,
            Content::Assembly { name, occurrences } => output.assembly(name, occurrences)?,
        };
        output.products.push(written);
    }
    // Each part was checked against AP242 when it was added.
    let of_merge = merged.diagnostics().iter();
    let of_merge = of_merge.filter(|it| it.code() != Code::SCHEMA_MISMATCH);
    let warnings = parts.flat_map(|it| &it.warnings).chain(of_merge);
    output.model.diagnostics.extend(warnings.cloned());
    Ok(output.model)
}

impl Output {
    fn new(name: &str) -> Result<Self> {
        let header = Header::new(SCHEMA.to_ascii_uppercase()).with_name(name);
        let mut model = Model::new(header);
        let application = "managed model based 3d engineering";
        let application = model.add(mim::ApplicationContext::builder().application(application))?;
        model.add(protocol(application))?;
        let si = |name| mim::SiUnit::builder().name(name);
        let millimetre = si(SiUnitName::Metre).prefix(SiPrefix::Milli);
        let units = [
            model.add(millimetre.with(mim::LengthUnit::builder()))?,
            model.add(si(SiUnitName::Radian).with(mim::PlaneAngleUnit::builder()))?,
            model.add(si(SiUnitName::Steradian).with(mim::SolidAngleUnit::builder()))?,
        ];
        Ok(Self {
            model,
            application,
            units,
            products: Vec::new(),
            usages: 0,
        })
    }

    /// Makes each application protocol say AP242. The merged parts still name their own.
    fn declare_protocol(&mut self) -> Result<()> {
        let all = self.model.all::<mim::ApplicationProtocolDefinition>();
        let all = all.filter_map(|it| Some((it.instance().id(), it.application().ok()?)));
        let all: Vec<_> = all.map(|(id, it)| (id, it.instance().id())).collect();
        all.into_iter()
            .try_for_each(|(id, application)| self.model.replace(id, protocol(application)))
    }

    /// Every AP203 file approves its versions and views with `cc_design_approval`, which in AP242
    /// accepts neither. `applied_approval_assignment` does, and has the same attributes.
    fn update_approvals(&mut self) -> Result<()> {
        let is_version_or_view = |id| {
            let entities = ["product_definition_formation", "product_definition"];
            let item = self.model.get(id);
            item.is_some_and(|item| entities.iter().any(|entity| item.is_a(entity)))
        };
        let mut updates = Vec::new();
        for old in self.model.instances_of("cc_design_approval") {
            if !old.is_complex() && old.references().any(is_version_or_view) {
                let params = old.params().map(|it| it.to_param());
                updates.push((old.id(), params.collect::<Result<Vec<_>>>()?));
            }
        }
        for (id, params) in updates {
            let new = Record::new("APPLIED_APPROVAL_ASSIGNMENT", params);
            self.model.replace(id, new)?;
        }
        Ok(())
    }

    fn part(&mut self, part: &Part<'_>, ids: &IdMap) -> Result<Written> {
        let new = |old| ids.get(old).expect("the instance is one of the part's");
        let (shape, origin) = (new(part.shape), self.placement([0.0; 3], None)?);
        let items = self.model.instance(shape)?.attribute("items")?;
        let items = items
            .as_list()
            .into_iter()
            .flatten()
            .map(|it| it.to_param());
        let items: Result<Param> = items.chain([Ok(origin.into())]).collect();
        self.model.set(shape, "items", items?)?;
        let bodies = Body::all(&part.model).into_iter();
        Ok(Written {
            definition: Definition::new(self.model.instance(new(part.definition))?)?,
            shape,
            origin,
            bodies: bodies.map(|it| it.renumbered(new)).collect(),
            components: Vec::new(),
        })
    }

    fn assembly(&mut self, name: &str, occurrences: &[NewOccurrence]) -> Result<Written> {
        let definition = ProductView::part(name, name).write(&mut self.model, self.application)?;
        let origin = self.placement([0.0; 3], None)?;
        let places = occurrences.iter().map(|it| {
            let [x, _, z, location] = it.columns();
            self.placement(location, Some([z, x]))
        });
        let places = places.collect::<Result<Vec<_>>>()?;
        // Shapes that are placed in each other must not share a context.
        let mut context = mim::GeometricRepresentationContext::builder().context_identifier(name);
        let context = context.context_type("3D").coordinate_space_dimension(3);
        let units = mim::GlobalUnitAssignedContext::builder().units(self.units);
        let context = self.model.add(context.with(units))?;
        let property = self.shape_property(definition.id())?;
        let items = [&[origin], &places[..]].concat();
        let mut seen = HashSet::default();
        let components = occurrences.iter().map(|it| it.component.index);
        let assembly = Written {
            definition,
            shape: self.shape(property, name, &items, context)?,
            origin,
            bodies: Vec::new(),
            components: components.filter(|&it| seen.insert(it)).collect(),
        };
        for (occurrence, place) in occurrences.iter().zip(places) {
            let property = self.usage(&assembly, occurrence, place)?;
            if let Some(rgb) = occurrence.colour {
                let shape = self.shape(property, "", &[place], context)?;
                let bodies = self.bodies_below(occurrence.component.index);
                colours::paint_occurrence(&mut self.model, shape, &bodies, rgb)?;
            }
        }
        Ok(assembly)
    }

    /// Puts a component at `place`, and gives the `product_definition_shape` of the usage.
    fn usage(
        &mut self,
        assembly: &Written,
        occurrence: &NewOccurrence,
        place: InstanceId,
    ) -> Result<InstanceId> {
        let component = &self.products[occurrence.component.index];
        // Names may repeat, but the ids of usages must not.
        self.usages += 1;
        let id = self.usages.to_string();
        let usage = ProductOccurrence::in_assembly(id, assembly.definition, component.definition);
        let usage = usage.with_name(&*occurrence.name).write(&mut self.model)?;
        let transformation = self.model.add(
            mim::ItemDefinedTransformation::builder()
                .name("")
                .transform_item_1(component.origin)
                .transform_item_2(place),
        )?;
        let relationship = self.model.add(
            mim::RepresentationRelationshipWithTransformation::builder()
                .name("")
                .rep_1(component.shape)
                .rep_2(assembly.shape)
                .transformation_operator(transformation)
                .with(mim::ShapeRepresentationRelationship::builder()),
        )?;
        let property = self.shape_property(usage.id())?;
        self.model.add(
            mim::ContextDependentShapeRepresentation::builder()
                .representation_relation(relationship)
                .represented_product_relation(property),
        )?;
        Ok(property)
    }

    fn bodies_below(&self, product: usize) -> Vec<Body> {
        let (mut bodies, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![product]);
        while let Some(product) = pending.pop().map(|it| &self.products[it]) {
            bodies.extend(&product.bodies);
            pending.extend(product.components.iter().filter(|&&it| seen.insert(it)));
        }
        bodies
    }

    fn shape_property(&mut self, of: InstanceId) -> Result<InstanceId> {
        let mut property = mim::ProductDefinitionShape::builder().name("");
        self.model.add(property.definition(of))
    }

    fn shape(
        &mut self,
        property: InstanceId,
        name: &str,
        items: &[InstanceId],
        context: InstanceId,
    ) -> Result<InstanceId> {
        let mut shape = mim::ShapeRepresentation::builder().name(name).items(items);
        let shape = self.model.add(shape.context_of_items(context))?;
        let mut link = mim::ShapeDefinitionRepresentation::builder().definition(property);
        self.model.add(link.used_representation(shape))?;
        Ok(shape)
    }

    /// `axes` are the z and x directions. Defaults are written out, since some readers need them.
    fn placement(&mut self, location: [f64; 3], axes: Option<[[f64; 3]; 2]>) -> Result<InstanceId> {
        let [z, x] = axes.unwrap_or([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]);
        let direction = |ratios| mim::Direction::builder().name("").direction_ratios(ratios);
        let mut point = mim::CartesianPoint::builder().name("");
        let point = self.model.add(point.coordinates(location))?;
        let (z, x) = (self.model.add(direction(z))?, self.model.add(direction(x))?);
        let mut placement = mim::Axis2Placement3d::builder().name("").location(point);
        self.model.add(placement.axis(z).ref_direction(x))
    }
}

fn protocol(application: InstanceId) -> impl crate::IntoRecord {
    mim::ApplicationProtocolDefinition::builder()
        .status("international standard")
        .application_interpreted_model_schema_name(SCHEMA)
        .application_protocol_year(SCHEMA_YEAR)
        .application(application)
}
