//! Tolerances and dimensions as a drawing shows them, in one line of text.

use super::amount::{Amount, format_amount, format_number, unit_suffix};
use super::datum::DatumReference;
use super::dimension::Dimension;
use super::tolerance::{GeometricTolerance, KINDS};
use crate::arm::faults::is_alike;

/// Modifiers that have a symbol. The others are printed by name.
const MODIFIERS: [(&str, &str); 18] = [
    ("maximum_material_requirement", "Ⓜ"),
    ("least_material_requirement", "Ⓛ"),
    ("regardless_of_feature_size", "Ⓢ"),
    ("reciprocity_requirement", "Ⓡ"),
    ("free_state", "Ⓕ"),
    ("tangent_plane", "Ⓣ"),
    ("circle_a", "Ⓐ"),
    ("statistical_tolerance", "<ST>"),
    ("common_zone", "CZ"),
    ("any_cross_section", "ACS"),
    ("any_longitudinal_section", "ALS"),
    ("line_element", "LE"),
    ("not_convex", "NC"),
    ("major_diameter", "MD"),
    ("minor_diameter", "LD"),
    ("pitch_diameter", "PD"),
    ("separate_requirement", "SEP REQT"),
    ("translation", "▷"),
];

/// What comes before the value, by the form of a zone or the name of a size.
const PREFIXES: [(&str, &str); 10] = [
    ("cylindrical or circular", "⌀"),
    ("cylindrical", "⌀"),
    ("within a cylinder", "⌀"),
    ("within a circle", "⌀"),
    ("spherical", "S⌀"),
    ("within a sphere", "S⌀"),
    ("diameter", "⌀"),
    ("spherical diameter", "S⌀"),
    ("radius", "R"),
    ("spherical radius", "SR"),
];

fn symbol(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|it| is_alike(name, it.0)).map(|it| it.1)
}

fn modifier(name: &str) -> String {
    symbol(&MODIFIERS, name).map_or_else(|| format!("[{}]", name.replace('_', " ")), String::from)
}

fn compartment(reference: &DatumReference) -> String {
    let members: Vec<_> = reference.members.iter().map(compartment).collect();
    let mut words = vec![match &members[..] {
        [] => reference.label.clone(),
        _ if reference.modifiers.is_empty() => members.join("-"),
        _ => format!("({})", members.join("-")),
    }];
    words.extend(reference.modifiers.iter().map(|it| modifier(it)));
    words.join(" ")
}

pub(super) fn frame(tolerance: &GeometricTolerance) -> String {
    let amount = |it: &Amount| format_amount(it, tolerance.unit.as_deref());
    let kind = symbol(&KINDS, &format!("{}_tolerance", tolerance.kind));
    let mut words = vec![kind.unwrap_or("?").to_owned()];
    let zone = tolerance.zone.as_ref();
    if let Some(value) = tolerance.value {
        let prefix = zone.and_then(|it| symbol(&PREFIXES, &it.form));
        words.push(format!(
            "{}{}",
            prefix.unwrap_or_default(),
            format_number(value)
        ));
    }
    let sizes: Vec<_> = tolerance.per_unit.iter().map(amount).collect();
    words.extend(match (tolerance.per_area.as_deref(), &sizes[..]) {
        (_, []) => None,
        (Some("circular"), [size]) => Some(format!("/ ⌀{size}")),
        (Some("square"), [size]) => Some(format!("/ {size}×{size}")),
        _ => Some(format!("/ {}", sizes.join("×"))),
    });
    words.extend(tolerance.modifiers.iter().map(|it| modifier(it)));
    let projected = zone.and_then(|it| it.projected_length.as_ref());
    words.extend(projected.map(|it| format!("Ⓟ {}", amount(it))));
    let displacement = tolerance.displacement.as_ref();
    words.extend(displacement.map(|it| format!("Ⓤ {}", amount(it))));
    let maximum = tolerance.maximum.as_ref();
    words.extend(maximum.map(|it| format!("{} MAX", amount(it))));
    let datums = tolerance.datum_references.iter();
    words.extend(datums.map(|it| format!("| {}", compartment(it))));
    words.join(" ")
}

pub(super) fn dimension(dimension: &Dimension) -> String {
    let unit = dimension.unit.as_deref();
    let nominal = dimension
        .nominal
        .map(|it| format_number(it) + &unit_suffix(unit, unit));
    let limits = [&dimension.lower_limit, &dimension.upper_limit];
    let limits = match limits.map(|it| it.as_ref().map(|it| format_amount(it, unit))) {
        [Some(lower), Some(upper)] => Some(format!("{lower}..{upper}")),
        [Some(lower), None] => Some(format!("{lower} MIN")),
        [None, Some(upper)] => Some(format!("{upper} MAX")),
        [None, None] => None,
    };
    let (value, limits) = match nominal {
        Some(nominal) => (nominal, limits),
        None => (limits.unwrap_or_else(|| "(no value)".into()), None),
    };
    let prefix = symbol(&PREFIXES, &dimension.name).unwrap_or_default();
    let mut words = vec![format!("{prefix}{value}")];
    words.extend(dimension.fit.as_ref().map(|it| it.class.clone()));
    words.extend(offsets(dimension));
    words.extend(limits.map(|it| format!("({it})")));
    for (qualifier, word) in [("minimum", "MIN"), ("maximum", "MAX")] {
        if dimension.nominal.is_some() && dimension.is_qualified(qualifier) {
            words.push(word.into());
        }
    }
    let has = |note| dimension.notes.iter().any(|it| is_alike(it, note));
    let mut text = match words.join(" ") {
        text if has("theoretical") => format!("[{text}]"),
        text if has("auxiliary") => format!("({text})"),
        text => text,
    };
    for note in &dimension.notes {
        if !is_alike(note, "theoretical") && !is_alike(note, "auxiliary") {
            text += &format!(" {note}");
        }
    }
    text
}

fn offsets(dimension: &Dimension) -> Option<String> {
    let suffix = unit_suffix(dimension.offset_unit.as_deref(), dimension.unit.as_deref());
    let signed = |offset: Option<f64>| match offset {
        Some(offset) if offset > 0.0 => format!("+{}", format_number(offset)),
        Some(offset) => format_number(offset),
        None => "?".into(),
    };
    Some(match (dimension.lower, dimension.upper) {
        (None, None) => return None,
        (Some(lower), Some(upper)) if format_number(-lower) == format_number(upper) => {
            format!("±{}{suffix}", format_number(upper.abs()))
        }
        (lower, upper) => format!("{}/{}{suffix}", signed(upper), signed(lower)),
    })
}
