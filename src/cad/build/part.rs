//! Checks that a file can be a component of a new assembly, and finds its top product and shape.

use foldhash::HashSet;

use crate::arm::reading::Reading;
use crate::arm::{AssemblyTree, Node};
use crate::cad::part_files::has_only_placements;
use crate::cad::units::Units;
use crate::schema::{Dictionary, SchemaKind};
use crate::{Code, Diagnostic, Error, ErrorKind, Instance, InstanceId, Model, Result, Severity};

/// Entities of AP203 and AP214 that the latest AP242 no longer has.
const WITHDRAWN: &str = "
    application_context_relationship approximation_tolerance approximation_tolerance_deviation
    approximation_tolerance_parameter composite_assembly_definition configuration_definition
    configuration_interpolation cylindrical_pair_range derived_unit_variable document_with_class
    element_delivery event_occurrence_context_assignment event_occurrence_context_role
    featured_shape founded_kinematic_path gear_pair_range initial_state
    kinematic_frame_background_representation kinematic_frame_background_representation_association
    kinematic_frame_based_transformation kinematic_ground_representation
    kinematic_link_representation_relation kinematic_property_definition
    kinematic_property_representation_relation kinematic_structure language_assignment mechanism
    mechanism_base_placement motion_link_relationship named_unit_variable pair_actuator
    percentage_laminate_definition percentage_ply_definition physically_modelled_product_definition
    planar_pair_range ply_laminate_definition point_on_planar_curve_pair_range
    point_on_surface_pair_range polar_complex_number_literal pre_defined_presentation_style
    prismatic_pair_range rack_and_pinion_pair_range revolute_pair_range rib
    right_to_usage_association scattering_parameter screw_pair_range seam_edge
    shape_aspect_transition simple_pair_range spherical_pair_range surface_pair_range
    thickness_laminate_definition universal_pair_range";

/// A file that passed the checks, with the instances of its top product.
#[derive(Debug)]
pub(super) struct Part<'source> {
    pub(super) model: Model<'source>,
    pub(super) product: InstanceId,
    pub(super) definition: InstanceId,
    pub(super) shape: InstanceId,
    pub(super) warnings: Vec<Diagnostic>,
}

impl<'source> Part<'source> {
    pub(super) fn new(model: Model<'source>) -> Result<Self> {
        let refuse = |reason: String| {
            let path = model.source.path.as_deref();
            let file = path.map_or("the model".into(), |it| it.to_string_lossy());
            let message = format!("{file} cannot be a component: {reason}");
            Error::new(ErrorKind::InvalidFile, message)
        };
        check_file(&model).map_err(refuse)?;
        let mut warnings = check_types(&model).map_err(refuse)?;
        let tree = AssemblyTree::new(&model).map_err(|error| refuse(error.to_string()))?;
        let reading = Reading::for_all(&model);
        let (root, shape) = root_and_shape(&tree, &reading).map_err(refuse)?;
        let product = root.product().product_origin();
        let product = product.ok_or_else(|| refuse("its product cannot be read".into()))?;

        warnings.extend_from_slice(tree.diagnostics());
        let parts = tree.nodes().filter(|it| it.is_part());
        warnings.extend(parts.filter_map(|it| stub_warning(&reading, it)));
        for node in tree.unattached().filter(|it| !it.is_raw_material()) {
            let message = format!("{node:?} is in no assembly, and is copied without a placement");
            warnings.push(warning(&model, Code::LEFT_OUT, message));
        }
        reading.allowance.check()?;
        let (definition, shape) = (root.instance().id(), shape.id());
        drop(reading);
        Ok(Self {
            model,
            product,
            definition,
            shape,
            warnings,
        })
    }
}

fn check_file(model: &Model<'_>) -> Result<(), String> {
    use SchemaKind::{Ap203, Ap203e2, Ap214, Ap242, Ap242e1};
    let mut of_load = model.diagnostics().iter();
    if let Some(error) = of_load.find(|it| it.severity() == Severity::Error) {
        return Err(format!("it has errors, such as: {}", error.message()));
    }
    let schemas = model.header().schemas();
    let kind = SchemaKind::of_all(schemas);
    if !matches!(kind, Ap203 | Ap203e2 | Ap214 | Ap242e1 | Ap242) {
        let name = schemas.first().map_or("not stated", String::as_str);
        return Err(format!(
            "its schema is {name:.80}, and only AP203, AP214 and AP242 are taken"
        ));
    }
    if model.sections().iter().any(|it| it.name().is_some()) {
        return Err("it has named data sections, each with a schema of its own".into());
    }
    Ok(())
}

/// Instances are copied as they are, so each must mean the same in AP242.
fn check_types(model: &Model<'_>) -> Result<Vec<Diagnostic>, String> {
    let (own, ap242) = (
        &model.schema().dictionary,
        &crate::Schema::builtin().dictionary,
    );
    let attributes = |dictionary: &Dictionary, name| {
        let attribute_refs = dictionary.attribute_refs(dictionary.find_entity(name)?);
        Some(attribute_refs.count())
    };
    let (mut seen, mut unknown) = (HashSet::default(), None);
    for instance in model.instances().filter(|it| seen.insert(it.kind())) {
        for name in instance.parts().map(|it| it.type_name()) {
            let mut withdrawn = WITHDRAWN.split_ascii_whitespace();
            let fault = match (attributes(own, name), attributes(ap242, name)) {
                _ if withdrawn.any(|it| it.eq_ignore_ascii_case(name)) => "lacks",
                (Some(own), Some(other)) if own != other => "gives other attributes to",
                (_, Some(_)) => continue,
                (_, None) => {
                    unknown.get_or_insert((name, instance.id()));
                    continue;
                }
            };
            let id = instance.id();
            return Err(format!("AP242 {fault} the entity of {id}, {name}"));
        }
    }
    let warn = |(name, id): (&str, InstanceId)| {
        let message = format!(
            "types that the dictionary lacks, such as {name:.80} of {id}, are copied; validate the \
             result to see whether AP242 has them"
        );
        warning(model, Code::SCHEMA_MISMATCH, message)
    };
    Ok(unknown.map(warn).into_iter().collect())
}

fn root_and_shape<'t, 'm>(
    tree: &'t AssemblyTree<'m>,
    reading: &Reading<'m>,
) -> Result<(Node<'t, 'm>, Instance<'m>), String> {
    let root = match tree.roots().collect::<Vec<_>>()[..] {
        [] => return Err("it has no product".into()),
        [root] => root,
        ref all @ [first, second, ..] => {
            return Err(format!(
                "it has {} products at its top, such as {first:?} and {second:?}; extract one",
                all.len()
            ));
        }
    };
    if let Some(stub) = stub_warning(reading, root).filter(|_| root.is_part()) {
        return Err(stub.message);
    }
    let shapes = reading.stated_shapes(root.instance());
    let shape = shapes.first().copied();
    let shape = shape.ok_or_else(|| format!("{root:?} has no shape to place"))?;
    let units = Units::of(shape).map_err(|error| error.to_string())?;
    if units.length.millimetres.is_none() {
        return Err(format!("its shape {} has no unit of length", shape.id()));
    }
    Ok((root, shape))
}

/// The warning for a part that names other files, and has no geometry of its own.
pub(super) fn stub_warning<'m>(reading: &Reading<'m>, part: Node<'_, 'm>) -> Option<Diagnostic> {
    let files = part.product().files();
    let first = files.first()?;
    if !has_only_placements(reading, part.instance()) {
        return None;
    }
    let more = match files.len() - 1 {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let message = format!(
        "{part:?} has no geometry here, and only refers to the file {first:.200}{more}, which is \
         not copied"
    );
    let instance = part.instance();
    Some(warning(instance.model(), Code::EXTERNAL_SHAPE, message).about(instance.id()))
}

/// A warning that names the model's file.
pub(super) fn warning(model: &Model<'_>, code: Code, message: String) -> Diagnostic {
    Diagnostic {
        file: model.source.path.clone(),
        ..Diagnostic::warning(code, message)
    }
}
