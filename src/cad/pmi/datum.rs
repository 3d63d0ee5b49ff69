//! Datums, their targets, and the references of tolerances to them.

use foldhash::HashSet;

use super::amount::{Amount, format_amount};
use super::features::{RELATED, RELATING, definition_of, items_of, neighbours, shapes_of};
use super::keywords::{keyword, keyword_of_part};
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::{number, reference};
use crate::{Instance, InstanceId, Model};

const BASE: &str = "general_datum_reference.base";
const MODIFIERS: &str = "general_datum_reference.modifiers";
/// The label of a datum that cannot be read. It keeps the precedence of the datums after it.
const UNKNOWN: &str = "?";

/// A datum, with the features or targets that establish it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Datum {
    /// The `datum`.
    pub instance: InstanceId,
    /// The product definition that it belongs to.
    pub definition: Option<InstanceId>,
    /// Its letter. Some exporters write one datum for each target, so labels may repeat.
    pub label: String,
    /// Its datum features.
    pub features: Vec<InstanceId>,
    /// The faces and other geometry of the datum and its features.
    pub items: Vec<InstanceId>,
    /// Its targets.
    pub targets: Vec<DatumTarget>,
}

/// A point, line or area on a part that establishes a [`Datum`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct DatumTarget {
    /// The `datum_target`.
    pub instance: InstanceId,
    /// The letter of its datum and its number, such as `A1`.
    pub label: String,
    /// Its shape as written, such as `point`, `line`, `rectangle`, `circle` or `area`.
    pub shape: String,
    /// The `axis2_placement_3d` at which it is.
    pub placement: Option<InstanceId>,
    /// The length of a line or a rectangle.
    pub length: Option<Amount>,
    /// The width of a rectangle.
    pub width: Option<Amount>,
    /// The diameter of a circle.
    pub diameter: Option<Amount>,
    /// Its own geometry, and the faces that it lies on.
    pub items: Vec<InstanceId>,
}

/// One compartment of a feature control frame, or one member of a common datum.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct DatumReference {
    /// Such as `A` or `A-B`. It is `?` if it cannot be read.
    pub label: String,
    /// The `datum`. `None` for a common datum of AP242, which has only its members.
    pub datum: Option<InstanceId>,
    /// Its modifiers, such as `maximum_material_requirement`. A modifier's value follows its name,
    /// as in `distance 12.5 mm`.
    pub modifiers: Vec<String>,
    /// The members of a common datum.
    pub members: Vec<DatumReference>,
}

fn label_of<'m>(reading: &mut Reading<'m>, datum: Instance<'m>) -> String {
    let label = reading.text_at(datum, "datum.identification");
    label.trim().into()
}

impl Datum {
    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Self {
        let label = label_of(reading, instance);
        // The relationship should go from the feature to its datum, but some exporters reverse it.
        let mut around = neighbours(reading, instance, Link::ASPECT_RELATED, RELATING);
        around.extend(neighbours(
            reading,
            instance,
            Link::ASPECT_RELATING,
            RELATED,
        ));
        let mut seen = HashSet::default();
        around.retain(|&it| !it.is_a("datum") && seen.insert(it));
        let (targets, mut aspects): (Vec<_>, Vec<_>) =
            around.into_iter().partition(|it| it.is_a("datum_target"));
        aspects.push(instance);
        let features = aspects.iter().filter(|it| it.is_a("datum_feature"));
        let targets = reading.allowance.bound(targets);
        Self {
            instance: instance.id(),
            definition: definition_of(reading, instance),
            features: features.map(|it| it.id()).collect(),
            items: items_of(reading, &aspects),
            targets: targets
                .map(|it| DatumTarget::gather(reading, it, &label))
                .collect(),
            label,
        }
    }
}

impl DatumTarget {
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>, datum: &str) -> Self {
        let id = reading.text_at(instance, "datum_target.target_id");
        reading.allowance.spend(size_of::<Self>() + datum.len());
        let mut aspects = vec![instance];
        let features = neighbours(reading, instance, Link::ASPECT_RELATED, RELATING);
        aspects.extend(features.into_iter().filter(|it| !it.is_a("datum")));
        let mut target = Self {
            instance: instance.id(),
            label: match id.trim() {
                id if id.starts_with(datum) => id.into(),
                id => format!("{datum}{id}"),
            },
            shape: reading.text_at(instance, "shape_aspect.description"),
            placement: None,
            length: None,
            width: None,
            diameter: None,
            items: items_of(reading, &aspects),
        };
        for shape in shapes_of(reading, instance) {
            if shape.is_a("shape_representation_with_parameters") {
                for item in reading.instances_at(shape, "representation.items") {
                    target.add(reading, item);
                }
            }
        }
        target
    }

    fn add<'m>(&mut self, reading: &mut Reading<'m>, item: Instance<'m>) {
        if item.is_a("placement") {
            self.placement = Some(item.id());
            return;
        }
        let name = reading.text_at(item, "representation_item.name");
        let size = match &*name.trim().to_ascii_lowercase() {
            "target length" => &mut self.length,
            "target width" => &mut self.width,
            "target diameter" => &mut self.diameter,
            _ => return reading.warn(item, "is not read as a parameter of a datum target"),
        };
        *size = Amount::gather(reading, item);
    }
}

/// Warns of features and targets without a datum, which the answer has no place for.
pub(super) fn warn_of_unrelated<'m>(
    reading: &mut Reading<'m>,
    model: &'m Model<'m>,
    all: &[Datum],
) {
    let targets = all.iter().flat_map(|it| &it.targets).map(|it| it.instance);
    let features = all.iter().flat_map(|it| &it.features).copied();
    let listed: HashSet<_> = targets.chain(features).collect();
    for entity in ["datum_feature", "datum_target"] {
        for stray in model.instances_of(entity) {
            if !listed.contains(&stray.id()) {
                reading.warn(stray, "is related to no datum, and so is left out");
            }
        }
    }
}

/// The datums of a tolerance, in order of precedence.
pub(super) fn references_of<'m>(
    reading: &mut Reading<'m>,
    tolerance: Instance<'m>,
) -> Vec<DatumReference> {
    const SYSTEM: &str = "geometric_tolerance_with_datum_reference.datum_system";
    if !tolerance.is_a("geometric_tolerance_with_datum_reference") {
        return Vec::new();
    }
    let mut ranked = Vec::new();
    let entries = reading.instances_at(tolerance, SYSTEM);
    if entries.len() > 1 && entries.iter().any(|it| it.is_a("datum_system")) {
        let fault = "has more than its one datum system, so the order of its datums is not known";
        reading.warn(tolerance, fault);
    }
    for entry in entries {
        if entry.is_a("datum_system") {
            for value in reading.values_at(entry, "datum_system.constituents") {
                let read = match value.as_instance() {
                    Some(compartment) => DatumReference::gather(reading, compartment, true),
                    None => DatumReference::unknown(reading, entry, "lacks a compartment"),
                };
                ranked.push((0.0, read));
            }
        } else if entry.is_a("datum_reference") {
            let precedence = reading.keep(number(entry, "precedence"));
            let read = DatumReference::gather_ap214(reading, entry);
            ranked.push((precedence.unwrap_or(f64::MAX), read));
        } else {
            let fault = "expected a datum system or a datum reference";
            ranked.push((f64::MAX, DatumReference::unknown(reading, entry, fault)));
        }
    }
    if ranked.is_empty() {
        reading.warn(tolerance, "should have datums, and names none");
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|it| it.1).collect()
}

impl DatumReference {
    fn labelled(reading: &Reading<'_>, label: String) -> Self {
        reading.allowance.spend(size_of::<Self>() + label.len());
        Self {
            label,
            ..Self::default()
        }
    }

    fn unknown<'m>(reading: &mut Reading<'m>, instance: Instance<'m>, fault: &str) -> Self {
        reading.warn(instance, fault);
        Self::labelled(reading, UNKNOWN.into())
    }

    fn to_datum<'m>(reading: &mut Reading<'m>, datum: Instance<'m>) -> Self {
        if !datum.is_a("datum") {
            return Self::unknown(reading, datum, "expected a datum");
        }
        let label = label_of(reading, datum);
        Self {
            datum: Some(datum.id()),
            ..Self::labelled(reading, label)
        }
    }

    fn common(reading: &Reading<'_>, members: Vec<Self>) -> Self {
        let labels: Vec<_> = members.iter().map(|it| &*it.label).collect();
        let common = Self::labelled(reading, labels.join("-"));
        Self { members, ..common }
    }

    /// A datum, or a `common_datum` with its members.
    fn to_any_datum<'m>(reading: &mut Reading<'m>, datum: Instance<'m>) -> Self {
        let mut members = match datum.is_a("common_datum") {
            true => neighbours(reading, datum, Link::ASPECT_RELATING, RELATED),
            false => Vec::new(),
        };
        members.retain(|it| it.is_a("datum"));
        if members.is_empty() {
            return Self::to_datum(reading, datum);
        }
        let members = reading.allowance.bound(members);
        let members = members.map(|it| Self::to_datum(reading, it)).collect();
        Self {
            datum: Some(datum.id()),
            ..Self::common(reading, members)
        }
    }

    /// Reads a compartment, or an element of one. Only a compartment may have elements.
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>, is_compartment: bool) -> Self {
        if !instance.is_a("general_datum_reference") {
            return Self::unknown(reading, instance, "expected a reference to a datum");
        }
        let mut read = match reference(instance, BASE) {
            Ok(datum) => Self::to_any_datum(reading, datum),
            Err(_) if is_compartment => {
                let elements = reading.instances_at(instance, BASE).into_iter();
                let members: Vec<_> = elements
                    .map(|it| Self::gather(reading, it, false))
                    .collect();
                match members.is_empty() {
                    true => Self::unknown(reading, instance, "names no datum"),
                    false => Self::common(reading, members),
                }
            }
            Err(_) => Self::unknown(reading, instance, "`base`: expected one datum"),
        };
        for value in reading.values_at(instance, MODIFIERS) {
            read.modifiers.extend(match value.as_instance() {
                Some(modifier) => modifier_with_value(reading, modifier),
                None => keyword(reading, instance, MODIFIERS, value),
            });
        }
        read
    }

    /// Reads a `datum_reference`, as AP214 has it.
    fn gather_ap214<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Self {
        let mut read = match reading.keep(reference(instance, "referenced_datum")) {
            Some(datum) => Self::to_any_datum(reading, datum),
            None => Self::labelled(reading, UNKNOWN.into()),
        };
        let modifier = keyword_of_part(reading, instance, "referenced_modified_datum.modifier");
        read.modifiers.extend(modifier);
        read
    }
}

fn modifier_with_value<'m>(reading: &mut Reading<'m>, modifier: Instance<'m>) -> Option<String> {
    let kind = reading.keep(modifier.attribute("modifier_type"))?;
    let kind = keyword(reading, modifier, "modifier_type", kind)?;
    Some(match Amount::at(reading, modifier, "modifier_value") {
        Some(amount) => format!("{kind} {}", format_amount(&amount, None)),
        None => kind,
    })
}
