//! Tables of the SI: symbols, dimensions, and the kinds of measure that go with them.

use crate::mim::{SiPrefix, SiUnitName};

/// Exponents of length, mass, time, current, temperature, amount of substance and luminous
/// intensity.
pub(super) type Dimensions = [f64; 7];

pub(super) const NONE: Dimensions = [0.0; 7];

pub(super) const PREFIXES: [SiPrefix; 16] = {
    use SiPrefix::*;
    [
        Exa, Peta, Tera, Giga, Mega, Kilo, Hecto, Deca, Deci, Centi, Milli, Micro, Nano, Pico,
        Femto, Atto,
    ]
};

#[rustfmt::skip]
pub(super) const NAMES: [SiUnitName; 28] = {
    use SiUnitName::*;
    [
        Metre, Gram, Second, Ampere, Kelvin, Mole, Candela, Radian, Steradian, Hertz, Newton,
        Pascal, Joule, Watt, Coulomb, Volt, Farad, Ohm, Siemens, Weber, Tesla, Henry,
        DegreeCelsius, Lumen, Lux, Becquerel, Gray, Sievert,
    ]
};

/// The symbol, and the power of ten.
pub(super) fn of_prefix(prefix: SiPrefix) -> (&'static str, i32) {
    use SiPrefix::*;
    match prefix {
        Exa => ("E", 18),
        Peta => ("P", 15),
        Tera => ("T", 12),
        Giga => ("G", 9),
        Mega => ("M", 6),
        Kilo => ("k", 3),
        Hecto => ("h", 2),
        Deca => ("da", 1),
        Deci => ("d", -1),
        Centi => ("c", -2),
        Milli => ("m", -3),
        Micro => ("µ", -6),
        Nano => ("n", -9),
        Pico => ("p", -12),
        Femto => ("f", -15),
        Atto => ("a", -18),
    }
}

/// The symbol, the quantity (`length`, as in `length_measure`), and the dimensions.
pub(super) fn of_name(name: SiUnitName) -> (&'static str, &'static str, Dimensions) {
    use SiUnitName::*;
    let (symbol, quantity, exponents): (_, _, &[i8]) = match name {
        Metre => ("m", "length", &[1]),
        Gram => ("g", "mass", &[0, 1]),
        Second => ("s", "time", &[0, 0, 1]),
        Ampere => ("A", "electric_current", &[0, 0, 0, 1]),
        Kelvin => ("K", "thermodynamic_temperature", &[0, 0, 0, 0, 1]),
        Mole => ("mol", "amount_of_substance", &[0, 0, 0, 0, 0, 1]),
        Candela => ("cd", "luminous_intensity", &[0, 0, 0, 0, 0, 0, 1]),
        Radian => ("rad", "plane_angle", &[]),
        Steradian => ("sr", "solid_angle", &[]),
        Hertz => ("Hz", "frequency", &[0, 0, -1]),
        Newton => ("N", "force", &[1, 1, -2]),
        Pascal => ("Pa", "pressure", &[-1, 1, -2]),
        Joule => ("J", "energy", &[2, 1, -2]),
        Watt => ("W", "power", &[2, 1, -3]),
        Coulomb => ("C", "electric_charge", &[0, 0, 1, 1]),
        Volt => ("V", "electric_potential", &[2, 1, -3, -1]),
        Farad => ("F", "capacitance", &[-2, -1, 4, 2]),
        Ohm => ("Ω", "resistance", &[2, 1, -3, -2]),
        Siemens => ("S", "conductance", &[-2, -1, 3, 2]),
        Weber => ("Wb", "magnetic_flux", &[2, 1, -2, -1]),
        Tesla => ("T", "magnetic_flux_density", &[0, 1, -2, -1]),
        Henry => ("H", "inductance", &[2, 1, -2, -2]),
        DegreeCelsius => ("°C", "celsius_temperature", &[0, 0, 0, 0, 1]),
        Lumen => ("lm", "luminous_flux", &[0, 0, 0, 0, 0, 0, 1]),
        Lux => ("lx", "illuminance", &[-2, 0, 0, 0, 0, 0, 1]),
        Becquerel => ("Bq", "radioactivity", &[0, 0, -1]),
        Gray => ("Gy", "absorbed_dose", &[2, 0, -2]),
        Sievert => ("Sv", "dose_equivalent", &[2, 0, -2]),
    };
    (symbol, quantity, padded(exponents))
}

pub(super) fn padded(exponents: &[i8]) -> Dimensions {
    std::array::from_fn(|at| exponents.get(at).map_or(0.0, |&it| it.into()))
}

/// The quantity of a derived unit. Only area and volume have a kind of measure in every schema, so
/// all others are `numeric`.
pub(super) fn quantity_of(dimensions: Dimensions) -> &'static str {
    match dimensions {
        it if it == padded(&[2]) => "area",
        it if it == padded(&[3]) => "volume",
        _ => "numeric",
    }
}

/// The subtype of `named_unit` for a quantity, if there is one.
pub(super) fn unit_entity(quantity: &str) -> Option<&'static str> {
    Some(match quantity {
        "length" => "length_unit",
        "mass" => "mass_unit",
        "time" => "time_unit",
        "electric_current" => "electric_current_unit",
        "thermodynamic_temperature" | "celsius_temperature" => "thermodynamic_temperature_unit",
        "amount_of_substance" => "amount_of_substance_unit",
        "luminous_intensity" => "luminous_intensity_unit",
        "plane_angle" => "plane_angle_unit",
        "solid_angle" => "solid_angle_unit",
        "ratio" => "ratio_unit",
        _ => return None,
    })
}

/// Whether AP214, AP239 and the PDM schema lack this kind of measure.
pub(super) fn is_missing_from_older_schemas(kind: &str) -> bool {
    let recent = "absorbed_dose acceleration capacitance conductance dose_equivalent \
        electric_charge electric_potential energy force frequency illuminance inductance \
        luminous_flux magnetic_flux magnetic_flux_density power pressure radioactivity \
        resistance velocity";
    recent.split(' ').any(|it| it == quantity_of_kind(kind))
}

/// The quantity of a kind of measure: `length` for `positive_length_measure`.
pub(super) fn quantity_of_kind(kind: &str) -> &str {
    let bare = kind
        .strip_prefix("positive_")
        .or_else(|| kind.strip_prefix("non_negative_"));
    let kind = bare.unwrap_or(kind);
    kind.strip_suffix("_measure").unwrap_or(kind)
}

/// The customary symbol of a conversion-based unit, or else its name. The quantity must match too,
/// so that a minute of arc does not become `min`, nor a pound of force `lb`.
pub(super) fn customary_symbol<'n>(name: &'n str, quantity: &str) -> &'n str {
    match (quantity, name.trim().to_ascii_lowercase().as_str()) {
        ("length", "inch" | "inches") => "in",
        ("length", "foot" | "feet") => "ft",
        ("length", "yard") => "yd",
        ("length", "mile") => "mi",
        ("length", "millimetre" | "millimeter") => "mm",
        ("length", "centimetre" | "centimeter") => "cm",
        ("length", "metre" | "meter") => "m",
        ("mass", "pound" | "pounds") => "lb",
        ("mass", "ounce") => "oz",
        ("mass", "gram") => "g",
        ("mass", "kilogram") => "kg",
        ("plane_angle", "degree" | "degrees" | "deg") => "°",
        ("time", "minute") => "min",
        ("time", "hour") => "h",
        ("volume", "litre" | "liter") => "L",
        _ => name,
    }
}
