//! Geometric tolerances and their zones.

use super::amount::Amount;
use super::datum::{self, DatumReference};
use super::features::{aspects_of, definition_of, items_of};
use super::keywords::{keyword, keyword_of_part};
use crate::arm::faults::is_alike;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::reference;
use crate::{Instance, InstanceId};

/// The kinds of tolerance, with their symbols.
pub(super) const KINDS: [(&str, &str); 15] = [
    ("straightness_tolerance", "⏤"),
    ("flatness_tolerance", "⏥"),
    ("roundness_tolerance", "○"),
    ("cylindricity_tolerance", "⌭"),
    ("line_profile_tolerance", "⌒"),
    ("surface_profile_tolerance", "⌓"),
    ("parallelism_tolerance", "∥"),
    ("perpendicularity_tolerance", "⟂"),
    ("angularity_tolerance", "∠"),
    ("position_tolerance", "⌖"),
    ("concentricity_tolerance", "◎"),
    ("coaxiality_tolerance", "◎"),
    ("symmetry_tolerance", "⌯"),
    ("circular_runout_tolerance", "↗"),
    ("total_runout_tolerance", "⌰"),
];

/// One feature control frame.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct GeometricTolerance {
    /// The `geometric_tolerance`.
    pub instance: InstanceId,
    /// The product definition that it belongs to.
    pub definition: Option<InstanceId>,
    /// Its name, such as `Position.1`.
    pub name: String,
    /// Its entity without `_tolerance`, such as `position`. It is `geometric` if the instance is
    /// of none of the fifteen kinds.
    pub kind: &'static str,
    /// The width of its zone, as written.
    pub value: Option<f64>,
    /// The symbol of the unit of `value`.
    pub unit: Option<String>,
    /// `value` in millimetres.
    pub millimetres: Option<f64>,
    /// Its modifiers, such as `maximum_material_requirement`.
    pub modifiers: Vec<String>,
    /// The form and the projection of its zone, if the file gives them.
    pub zone: Option<ToleranceZone>,
    /// How much of an unequally disposed zone is outside the material.
    pub displacement: Option<Amount>,
    /// The largest value that a material requirement may increase the tolerance to.
    pub maximum: Option<Amount>,
    /// For a tolerance per unit: the length, or the one or two sizes of the area.
    pub per_unit: Vec<Amount>,
    /// The form of that area, such as `circular` or `rectangular`.
    pub per_area: Option<String>,
    /// The labels of its datums in order of precedence, with `A-B` for a common datum.
    pub datums: Vec<String>,
    /// The same datums, with their modifiers.
    pub datum_references: Vec<DatumReference>,
    /// In a composite tolerance, the frame above this one.
    pub upper_frame: Option<InstanceId>,
    /// The shape aspect, dimension or shape that it applies to.
    pub applies_to: Option<InstanceId>,
    /// `feature`, `all_around`, `between` or `whole_part`.
    pub scope: &'static str,
    /// The faces, edges and other geometry that it applies to. A whole part has none.
    pub items: Vec<InstanceId>,
    /// The frame as a drawing shows it, such as `⌖ ⌀0.25 Ⓜ | A | B | C`.
    pub frame: String,
}

/// The zone of a [`GeometricTolerance`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ToleranceZone {
    /// Its form as written, such as `cylindrical or circular`.
    pub form: String,
    /// How far it is projected out of the feature.
    pub projected_length: Option<Amount>,
    /// How far from the feature the projection starts.
    pub projected_offset: Option<Amount>,
    /// The angle at which runout is measured.
    pub runout_angle: Option<Amount>,
}

impl GeometricTolerance {
    /// Reads all but `frame`, which the caller formats from the rest.
    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Self {
        let magnitude = Amount::at(reading, instance, "geometric_tolerance.magnitude");
        let target = reference(instance, "geometric_tolerance.toleranced_shape_aspect");
        let target = reading.keep(target);
        let aspects = target.map_or(Vec::new(), |it| aspects_of(reading, it));
        let whole_part = target.filter(|it| it.is_a("product_definition_shape"));
        let datum_references = datum::references_of(reading, instance);
        let mut part = |attribute| Amount::of_part(reading, instance, attribute);
        let displacement = part("unequally_disposed_geometric_tolerance.displacement");
        let maximum = part("geometric_tolerance_with_maximum_tolerance.maximum_upper_tolerance");
        let per_unit = [
            part("geometric_tolerance_with_defined_unit.unit_size"),
            part("geometric_tolerance_with_defined_area_unit.second_unit_size"),
        ];
        let per_area = "geometric_tolerance_with_defined_area_unit.area_type";
        Self {
            instance: instance.id(),
            definition: (aspects.first().copied().or(whole_part))
                .and_then(|it| definition_of(reading, it)),
            name: reading.text_at(instance, "geometric_tolerance.name"),
            kind: kind(reading, instance),
            value: magnitude.as_ref().map(|it| it.value),
            millimetres: magnitude.as_ref().and_then(|it| it.millimetres),
            unit: magnitude.and_then(|it| it.unit),
            modifiers: modifiers(reading, instance),
            zone: zone(reading, instance),
            displacement,
            maximum,
            per_unit: per_unit.into_iter().flatten().collect(),
            per_area: keyword_of_part(reading, instance, per_area),
            datums: datum_references.iter().map(|it| it.label.clone()).collect(),
            datum_references,
            upper_frame: upper_frame(reading, instance),
            applies_to: target.map(Instance::id),
            scope: match target {
                _ if whole_part.is_some() => "whole_part",
                Some(it) if it.is_a("all_around_shape_aspect") => "all_around",
                Some(it) if it.is_a("between_shape_aspect") => "between",
                _ => "feature",
            },
            items: items_of(reading, &aspects),
            frame: String::new(),
        }
    }
}

fn kind<'m>(reading: &mut Reading<'m>, tolerance: Instance<'m>) -> &'static str {
    if !tolerance.is_known() {
        let fault = "has a part that the dictionary lacks, and that may change its meaning";
        reading.warn(tolerance, fault);
    }
    if tolerance.is_a("group_geometric_tolerance_with_datum_system_reference") {
        reading.warn(tolerance, "the datum systems of its elements are not read");
    }
    let mut entities = KINDS.iter().map(|it| it.0).filter(|it| tolerance.is_a(it));
    let (first, second) = (entities.next(), entities.next());
    if first.is_none() || second.is_some() {
        reading.warn(tolerance, "is not of exactly one kind of tolerance");
    }
    first.map_or("geometric", |it| it.trim_end_matches("_tolerance"))
}

fn modifiers<'m>(reading: &mut Reading<'m>, tolerance: Instance<'m>) -> Vec<String> {
    const MODIFIERS: &str = "geometric_tolerance_with_modifiers.modifiers";
    let older = keyword_of_part(reading, tolerance, "modified_geometric_tolerance.modifier");
    let mut all = Vec::from_iter(older);
    if tolerance.is_a("geometric_tolerance_with_modifiers") {
        for value in reading.values_at(tolerance, MODIFIERS) {
            all.extend(keyword(reading, tolerance, MODIFIERS, value));
        }
    }
    all
}

fn zone<'m>(reading: &mut Reading<'m>, tolerance: Instance<'m>) -> Option<ToleranceZone> {
    let zones = reading.linked(Link::ZONE, tolerance);
    let mut read = None::<ToleranceZone>;
    for zone in zones {
        if zone.is_a("tolerance_zone_with_datum") {
            reading.warn(zone, "the datum that orients this zone is not read");
        }
        let form = reading.keep(reference(zone, "tolerance_zone.form"));
        let form = form.map_or(String::new(), |it| reading.text_at(it, "name"));
        let read = read.get_or_insert_default();
        if read.form.is_empty() {
            read.form = form;
        } else if !form.is_empty() && form != read.form {
            reading.warn(tolerance, "has zones of two forms, and the first counts");
        }
        for definition in reading.linked(Link::ZONE_DEFINITION, zone) {
            read.add(reading, definition);
        }
    }
    read
}

impl ToleranceZone {
    fn add<'m>(&mut self, reading: &mut Reading<'m>, definition: Instance<'m>) {
        if definition.is_a("projected_zone_definition") {
            let offset = "projected_zone_definition_with_offset.offset";
            self.projected_length = Amount::at(reading, definition, "projected_length");
            self.projected_offset = Amount::of_part(reading, definition, offset);
        }
        if definition.is_a("runout_zone_definition") {
            let orientation = reading.keep(reference(definition, "orientation"));
            self.runout_angle = orientation.and_then(|it| Amount::at(reading, it, "angle"));
        }
    }
}

fn upper_frame<'m>(reading: &mut Reading<'m>, tolerance: Instance<'m>) -> Option<InstanceId> {
    let mut relationships = reading.linked(Link::LOWER_FRAME, tolerance).into_iter();
    let composite = relationships.find(|&it| {
        let name = reading.text_at(it, "name");
        is_alike(&name, "composite") || is_alike(&name, "composite tolerance")
    })?;
    let upper = reference(composite, "relating_geometric_tolerance");
    reading.keep(upper).map(Instance::id)
}
