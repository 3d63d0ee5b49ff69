//! Writes `test-data/trailer.stp`: an assembly with shapes, that uses all five modules.
//!
//! `cargo run --example trailer > trailer.stp`

use std::f64::consts::TAU;
use std::io::Write;

use part21::arm::{
    self, Cardinality, CardinalityOfRelationship, Definition, End, Measure, OccurrenceEncoding,
    OccurrenceKind, ProductOccurrence, ProductView, PropertyValue, Unit,
};
use part21::mim::{self, SiPrefix, SiUnitName};
use part21::{Header, InstanceId, Record, Result, Sink, Writer};

fn main() -> Result<()> {
    write(std::io::stdout().lock())
}

/// Writes the file, which is the same on every run.
pub fn write(out: impl Write) -> Result<()> {
    let header = Header::new("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF")
        .with_description(["A tandem trailer"])
        .with_name("trailer.stp")
        .with_time_stamp("2024-03-28T09:00:00")
        .with_originating_system("examples/trailer.rs");
    let mut writer = Writer::new(out, header)?;
    let parts = structure(&mut writer)?;
    groups_and_identifiers(&mut writer, &parts)?;
    cardinalities(&mut writer)?;
    properties(&mut writer, &parts)?;
    writer.finish().map(drop)
}

struct Parts {
    trailer: InstanceId,
    frame: InstanceId,
    beam: InstanceId,
    wheel: InstanceId,
    nut: InstanceId,
    cable: InstanceId,
}

/// ISO/TS 10303-1063: products, and their occurrences.
fn structure(out: &mut impl Sink) -> Result<Parts> {
    let design = out.add(mim::ApplicationContext::builder().application("trailer design"))?;
    out.add(
        mim::ApplicationProtocolDefinition::builder()
            .status("international standard")
            .application_interpreted_model_schema_name(
                "ap242_managed_model_based_3d_engineering_mim_lf",
            )
            .application_protocol_year(2022)
            .application(design),
    )?;
    let mut part = |id, name| {
        ProductView::part(id, name)
            .with_version("A")
            .write(out, design)
    };
    let trailer = part("TR-750", "tandem trailer")?;
    let frame = part("FR-10", "frame")?;
    let axle = part("AX-20", "axle")?;
    let beam = part("AX-21", "axle beam")?;
    let wheel = part("WH-30", "wheel")?;
    let nut = part("NU-31", "wheel nut")?;
    let cable = part("CA-40", "lighting cable")?;
    let shim = part("SH-50", "shim")?;
    let coupling = ProductView::part("CO-60", "coupling").with_version("C");
    let coupling = coupling.with_files(["coupling.stp"]).write(out, design)?;

    let mut shapes = Shapes::new(out)?;
    let rectangle = |x: f64, z: f64| vec![[-x, -z], [x, -z], [x, z], [-x, z]];
    let angles = (0..12).map(|it| f64::from(it) * TAU / 12.0);
    let tyre = angles.map(|it| {
        [
            (300.0 * it.cos()).round() + 0.0,
            (300.0 * it.sin()).round() + 0.0,
        ]
    });
    shapes.prism(out, frame, &rectangle(1300.0, 50.0), 1300.0)?;
    shapes.prism(out, beam, &rectangle(40.0, 40.0), 1400.0)?;
    shapes.prism(out, wheel, &tyre.collect::<Vec<_>>(), 160.0)?;
    let left = shapes.assemble(
        out,
        axle,
        &[
            ("beam", beam, [0.0; 3]),
            ("left wheel", wheel, [0.0, 780.0, 0.0]),
            ("right wheel", wheel, [0.0, -780.0, 0.0]),
        ],
    )?[1];
    let front = shapes.assemble(
        out,
        trailer,
        &[
            ("frame", frame, [0.0, 0.0, 390.0]),
            ("front axle", axle, [350.0, 0.0, 300.0]),
            ("rear axle", axle, [-350.0, 0.0, 300.0]),
        ],
    )?[1];

    let each = Unit::count("each").share(out)?;
    let pieces = |count| Measure::new(count, each.clone());
    let length = Measure::new(6.5, Unit::si(None, SiUnitName::Metre));
    let shims = OccurrenceKind::Selected {
        quantity: PropertyValue::Range(pieces(1.0), pieces(3.0)),
        criterion: Some("until the axle is level".into()),
    };
    let driven = OccurrenceKind::Specified {
        upper_usage: front,
        next_usage: left,
    };
    let used = ProductOccurrence::in_assembly;
    for occurrence in [
        used("nuts", axle, nut).with_kind(OccurrenceKind::Quantified(pieces(10.0))),
        used("shims", axle, shim).with_kind(shims),
        used("harness", trailer, cable).with_kind(OccurrenceKind::Quantified(length)),
        used("hitch", trailer, coupling).with_encoding(OccurrenceEncoding::Both),
        used("odometer wheel", trailer, wheel).with_kind(driven),
    ] {
        occurrence.write(out)?;
    }
    let braking = ProductView::function("FN-1", "braking").write(out, design)?;
    ProductOccurrence::new("overrun braking", braking).write(out)?;

    let [trailer, frame, beam, wheel, nut, cable] =
        [trailer, frame, beam, wheel, nut, cable].map(Definition::id);
    Ok(Parts {
        trailer,
        frame,
        beam,
        wheel,
        nut,
        cable,
    })
}

/// ISO/TS 10303-1113 and -1021.
fn groups_and_identifiers(out: &mut impl Sink, parts: &Parts) -> Result<()> {
    let spares = arm::Group::new("spares")
        .with_id("G-1")
        .with_elements([parts.cable])
        .write(out)?;
    let wear = arm::Group::new("wear parts")
        .with_id("G-2")
        .with_elements([parts.wheel, parts.nut]);
    let wear = wear.with_membership_meaning("inspect yearly").write(out)?;
    arm::GroupRelationship::hierarchy(spares, wear).write(out)?;

    arm::IdentificationAssignment::new("INV-0042", "inventory", [parts.trailer]).write(out)?;
    let code = arm::IdentificationAssignment::new("155/80R13", "supplier code", [parts.wheel]);
    let code = code.with_description("issued by purchasing").write(out)?;
    let purchasing = arm::Organization::new("Purchasing");
    arm::OrganizationAssignment::new(purchasing, "id owner", [code])
        .write(out)
        .map(drop)
}

/// ISO/TS 10303-1211.
fn cardinalities(out: &mut impl Sink) -> Result<()> {
    let has_axle = arm::IndependentProperty::new("R-1", "trailer has axle").write(out)?;
    for (end, counts, name) in [
        (
            End::Relating,
            Cardinality::between(2, 3),
            "axles per trailer",
        ),
        (
            End::Related,
            Cardinality::one_of([0, 1]),
            "trailers per axle",
        ),
    ] {
        CardinalityOfRelationship::new(end, counts, has_axle)
            .with_name(name)
            .write(out)?;
    }
    Ok(())
}

/// ISO/TS 10303-1295.
fn properties(out: &mut impl Sink, parts: &Parts) -> Result<()> {
    let kilogram = Unit::si(Some(SiPrefix::Kilo), SiUnitName::Gram).share(out)?;
    let kg = |value| Measure::new(value, kilogram.clone());
    let mass = arm::IndependentProperty::new("P-1", "mass").write(out)?;
    let mass_of = |part| arm::AssignedProperty::new("mass", part).with_independent_property(mass);
    mass_of(parts.frame).with_value("", kg(118.0)).write(out)?;
    let allowed = PropertyValue::Range(kg(41.5), kg(43.0));
    let beam = mass_of(parts.beam)
        .with_value("allowed", allowed)
        .write(out)?;
    arm::ApprovalAssignment::new(arm::Approval::new("approved", "release"), [beam]).write(out)?;
    arm::DateAssignment::new(arm::Date::new(2024, 3, 28), "measured", [beam]).write(out)?;
    arm::AttributeTranslation::new(arm::Language::new("ger"), "name", "Masse", [beam])
        .write(out)?;

    let payload = arm::AssignedProperty::new("payload", parts.trailer);
    payload
        .with_value("", PropertyValue::Maximum(kg(750.0)))
        .write(out)?;
    arm::AssignedProperty::new("material", parts.frame)
        .with_value("", "S355 steel")
        .write(out)?;
    let pressure = Measure::new(250.0, Unit::si(Some(SiPrefix::Kilo), SiUnitName::Pascal));
    let tyre = arm::AssignedProperty::new("tyre pressure", parts.wheel);
    tyre.with_value("cold", pressure).write(out).map(drop)
}

/// Geometry, from the builders of MIM entities.
struct Shapes {
    units: [InstanceId; 3],
    origin: InstanceId,
    of_parts: Vec<(Definition, InstanceId)>,
}

impl Shapes {
    fn new(out: &mut impl Sink) -> Result<Self> {
        let si = |name| mim::SiUnit::builder().name(name);
        let units = [
            out.add(
                si(SiUnitName::Metre)
                    .prefix(SiPrefix::Milli)
                    .with(mim::LengthUnit::builder()),
            )?,
            out.add(si(SiUnitName::Radian).with(mim::PlaneAngleUnit::builder()))?,
            out.add(si(SiUnitName::Steradian).with(mim::SolidAngleUnit::builder()))?,
        ];
        Ok(Self {
            units,
            origin: placement(out, [0.0; 3])?,
            of_parts: Vec::new(),
        })
    }

    fn represent(
        &mut self,
        out: &mut impl Sink,
        part: Definition,
        entity: &str,
        items: Vec<InstanceId>,
    ) -> Result<InstanceId> {
        let mut context =
            mim::GeometricRepresentationContext::builder().coordinate_space_dimension(3);
        let context = context.context_identifier("").context_type("3D");
        let context =
            out.add(context.with(mim::GlobalUnitAssignedContext::builder().units(self.units)))?;
        let items = [self.origin].into_iter().chain(items).collect();
        let representation = out.add(Record::new(entity, ["".into(), items, context.into()]))?;
        let shape = out.add(
            mim::ProductDefinitionShape::builder()
                .name("")
                .definition(part.id()),
        )?;
        out.add(
            mim::ShapeDefinitionRepresentation::builder()
                .definition(shape)
                .used_representation(representation),
        )?;
        self.of_parts.push((part, representation));
        Ok(representation)
    }

    /// A solid whose profile runs anticlockwise in x and z, and whose width lies along y.
    fn prism(
        &mut self,
        out: &mut impl Sink,
        part: Definition,
        profile: &[[f64; 2]],
        width: f64,
    ) -> Result<()> {
        let mut side = |y| {
            profile
                .iter()
                .map(|&[x, z]| point(out, [x, y, z]))
                .collect::<Result<Vec<_>>>()
        };
        let (near, far) = (side(-width / 2.0)?, side(width / 2.0)?);
        let mut faces = vec![face(out, &near, [0.0, -1.0, 0.0])?];
        faces.push(face(
            out,
            &far.iter().rev().copied().collect::<Vec<_>>(),
            [0.0, 1.0, 0.0],
        )?);
        for (a, b) in (0..profile.len()).map(|a| (a, (a + 1) % profile.len())) {
            let normal = [
                profile[b][1] - profile[a][1],
                0.0,
                profile[a][0] - profile[b][0],
            ];
            faces.push(face(out, &[near[a], far[a], far[b], near[b]], normal)?);
        }
        let shell = out.add(mim::ClosedShell::builder().name("").cfs_faces(faces))?;
        let solid = out.add(mim::FacetedBrep::builder().name("").outer(shell))?;
        self.represent(out, part, "FACETED_BREP_SHAPE_REPRESENTATION", vec![solid])
            .map(drop)
    }

    /// Writes the occurrences of an assembly, each at its place, and gives their usages.
    fn assemble(
        &mut self,
        out: &mut impl Sink,
        assembly: Definition,
        components: &[(&str, Definition, [f64; 3])],
    ) -> Result<Vec<InstanceId>> {
        let places = components
            .iter()
            .map(|it| placement(out, it.2))
            .collect::<Result<Vec<_>>>()?;
        let whole = self.represent(out, assembly, "SHAPE_REPRESENTATION", places.clone())?;
        let place = |(&(id, component, _), place): (&(&str, Definition, _), InstanceId)| {
            let usage = ProductOccurrence::in_assembly(id, assembly, component)
                .write(out)?
                .id();
            let mut shift = mim::ItemDefinedTransformation::builder().name("");
            let shift = out.add(shift.transform_item_1(self.origin).transform_item_2(place))?;
            let relationship = out.add(
                mim::RepresentationRelationshipWithTransformation::builder()
                    .name("")
                    .rep_1(
                        self.of_parts
                            .iter()
                            .find(|it| it.0 == component)
                            .map(|it| it.1),
                    )
                    .rep_2(whole)
                    .transformation_operator(shift)
                    .with(mim::ShapeRepresentationRelationship::builder()),
            )?;
            let shape = out.add(
                mim::ProductDefinitionShape::builder()
                    .name("")
                    .definition(usage),
            )?;
            let mut placed = mim::ContextDependentShapeRepresentation::builder();
            out.add(
                placed
                    .representation_relation(relationship)
                    .represented_product_relation(shape),
            )?;
            Ok(usage)
        };
        components.iter().zip(places).map(place).collect()
    }
}

fn point(out: &mut impl Sink, coordinates: [f64; 3]) -> Result<InstanceId> {
    out.add(
        mim::CartesianPoint::builder()
            .name("")
            .coordinates(coordinates),
    )
}

fn placement(out: &mut impl Sink, at: [f64; 3]) -> Result<InstanceId> {
    let location = point(out, at)?;
    out.add(mim::Axis2Placement3d::builder().name("").location(location))
}

fn face(out: &mut impl Sink, corners: &[InstanceId], normal: [f64; 3]) -> Result<InstanceId> {
    let mut direction =
        |ratios| out.add(mim::Direction::builder().name("").direction_ratios(ratios));
    let along = if normal[1] == 0.0 {
        [0.0, 1.0, 0.0]
    } else {
        [1.0, 0.0, 0.0]
    };
    let (axis, along) = (direction(normal)?, direction(along)?);
    let mut position = mim::Axis2Placement3d::builder()
        .name("")
        .location(corners[0]);
    let position = out.add(position.axis(axis).ref_direction(along))?;
    let plane = out.add(mim::Plane::builder().name("").position(position))?;
    let outline = out.add(mim::PolyLoop::builder().name("").polygon(corners))?;
    let bound = out.add(
        mim::FaceOuterBound::builder()
            .name("")
            .bound(outline)
            .orientation(true),
    )?;
    out.add(
        mim::FaceSurface::builder()
            .name("")
            .bounds([bound])
            .face_geometry(plane)
            .same_sense(true),
    )
}
