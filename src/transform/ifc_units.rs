//! Reads the units of an IFC file, so that merging can warn if they differ.
//!
//! IFC units apply to the whole file, while STEP units apply to one representation. So only IFC
//! values can change their meaning in a merge.
//!
//! Attributes are read by position, which is the same from IFC2X3 on, so no schema is needed.

use indexmap::IndexMap;

use crate::model::{Instance, Model, Value};

/// How many units the definition of one unit may use. This also stops a cycle of definitions.
const MAX_DEFINITIONS: usize = 32;

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

pub(super) struct Unit {
    pub(super) name: String,
    /// Its size in SI units without prefixes, if that can be worked out.
    size: Option<f64>,
    /// The unit's zero point in kelvin for a temperature, and otherwise 0.
    zero: f64,
}

impl Unit {
    pub(super) fn equals(&self, other: &Self) -> bool {
        // Exporters round the factor of a degree to six or seven digits.
        let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a.abs();
        match (self.size, other.size) {
            (Some(a), Some(b)) => is_close(a, b) && is_close(self.zero, other.zero),
            _ => self.name == other.name,
        }
    }
}

/// The units that the first project assigns, by their quantity, such as `length`.
pub(super) fn units(model: &Model<'_>) -> IndexMap<String, Unit> {
    let mut units = IndexMap::new();
    let mut projects = ["IFCPROJECT", "IFCPROJECTLIBRARY"]
        .into_iter()
        .flat_map(|entity| model.instances_of(entity));
    let Some(assignment) = projects.find_map(|project| field(project, 8)?.as_instance()) else {
        return units;
    };
    for unit in members(assignment) {
        let described = Unit {
            name: name(unit).unwrap_or_else(|| "a unit without a name".into()),
            size: size(unit, &mut { MAX_DEFINITIONS }),
            zero: zero(unit),
        };
        units.extend(quantity(unit).map(|quantity| (quantity, described)));
    }
    // Angles are in radians unless the project says otherwise.
    units.entry("planeangle".into()).or_insert(Unit {
        name: "radian".into(),
        size: Some(1.0),
        zero: 0.0,
    });
    units
}

fn field(instance: Instance<'_>, position: usize) -> Option<Value<'_>> {
    instance.params().nth(position)
}

/// An enumeration or a string, in lower case.
fn word(instance: Instance<'_>, position: usize) -> Option<String> {
    let value = field(instance, position)?;
    let item = value.as_enumeration().map(str::to_lowercase);
    item.or_else(|| Some(value.as_string()?.to_lowercase()))
}

/// The units of an assignment, or the elements of a derived unit.
fn members(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let list = field(instance, 0).and_then(Value::as_list);
    list.into_iter().flatten().filter_map(Value::as_instance)
}

fn quantity(unit: Instance<'_>) -> Option<String> {
    let (kind, own_name) = match unit.type_name() {
        "IFCMONETARYUNIT" => return Some("currency".into()),
        "IFCDERIVEDUNIT" => (word(unit, 1)?, word(unit, 2)),
        _ => (word(unit, 1)?, None),
    };
    match &*kind {
        "userdefined" => own_name,
        _ => Some(kind.trim_end_matches("unit").into()),
    }
}

fn name(unit: Instance<'_>) -> Option<String> {
    let named = |unit: Instance<'_>| match unit.type_name() {
        "IFCSIUNIT" => Some(word(unit, 2).unwrap_or_default() + &word(unit, 3)?),
        "IFCMONETARYUNIT" => word(unit, 0),
        _ => word(unit, 2),
    };
    if unit.type_name() != "IFCDERIVEDUNIT" {
        return named(unit);
    }
    let powers = members(unit).take(MAX_DEFINITIONS).map(|element| {
        let base = named(field(element, 0)?.as_instance()?)?;
        Some(format!("{base}^{}", field(element, 1)?))
    });
    Some(powers.collect::<Option<Vec<_>>>()?.join(" "))
}

fn size(unit: Instance<'_>, allowed: &mut usize) -> Option<f64> {
    *allowed = allowed.checked_sub(1)?;
    match unit.type_name() {
        "IFCSIUNIT" => {
            let prefix = field(unit, 2)?.as_enumeration();
            let exponent = match prefix {
                Some(prefix) => PREFIXES.iter().find(|(known, _)| *known == prefix)?.1,
                None => 0,
            };
            let power = match field(unit, 3)?.as_enumeration()? {
                "SQUARE_METRE" => 2,
                "CUBIC_METRE" => 3,
                _ => 1,
            };
            Some(10_f64.powi(exponent * power))
        }
        "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" => {
            let measure = field(unit, 3)?.as_instance()?;
            let factor = field(measure, 0)?;
            let factor = factor.as_typed().map_or(factor, |(_, inner)| inner);
            Some(factor.as_real()? * size(field(measure, 1)?.as_instance()?, allowed)?)
        }
        "IFCDERIVEDUNIT" => members(unit)
            .map(|element| {
                let base = size(field(element, 0)?.as_instance()?, allowed)?;
                Some(base.powf(field(element, 1)?.as_real()?))
            })
            .product(),
        _ => None,
    }
}

fn zero(unit: Instance<'_>) -> f64 {
    let offset = field(unit, 4).and_then(Value::as_real);
    match field(unit, 3).and_then(Value::as_enumeration) {
        Some("DEGREE_CELSIUS") => 273.15,
        _ => -offset.unwrap_or(0.0) * size(unit, &mut { MAX_DEFINITIONS }).unwrap_or(1.0),
    }
}
