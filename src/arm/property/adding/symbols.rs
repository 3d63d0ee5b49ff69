//! Parses the symbol of a unit, such as `kg/m³`.

use std::f64::consts::PI;
use std::str::FromStr;

use crate::arm::Unit;
use crate::arm::property::dimensions;
use crate::limits::UNIT_CEILING;
use crate::mim::{SiPrefix, SiUnitName};
use crate::{Error, Result};

/// Units outside the SI: their spellings, their name in a file, and their size in another unit.
const CUSTOMARY: &[(&[&str], &str, f64, &str)] = &[
    (&["in", "inch", "inches"], "INCH", 25.4, "mm"),
    (&["ft", "foot", "feet"], "FOOT", 304.8, "mm"),
    (&["yd"], "YARD", 0.9144, "m"),
    (&["mi"], "MILE", 1609.344, "m"),
    (&["lb", "lbs"], "POUND", 0.453_592_37, "kg"),
    (&["oz"], "OUNCE", 0.028_349_523_125, "kg"),
    (&["t"], "t", 1000.0, "kg"),
    (&["°", "deg"], "DEGREE", PI / 180.0, "rad"),
    (&["min"], "MINUTE", 60.0, "s"),
    (&["h"], "HOUR", 3600.0, "s"),
    (&["L", "l"], "LITRE", 1e-3, "m³"),
    (&["mL", "ml"], "mL", 1e-6, "m³"),
    (&["bar"], "bar", 1e5, "Pa"),
    (&["mbar"], "mbar", 100.0, "Pa"),
    (&["psi"], "psi", 6_894.757_293_168_362, "Pa"),
    (&["lbf"], "lbf", 4.448_221_615_260_5, "N"),
    (&["Wh"], "Wh", 3600.0, "J"),
    (&["kWh"], "kWh", 3.6e6, "J"),
    (&["Ah"], "Ah", 3600.0, "C"),
    (&["mAh"], "mAh", 3.6, "C"),
    (&["rpm"], "rpm", 1.0 / 60.0, "Hz"),
];

/// Symbols that are accepted in any case. Headers often use capitals, and these stay unambiguous.
const CASELESS: [&str; 14] = [
    "kg", "mm", "cm", "km", "in", "inch", "ft", "lb", "lbs", "oz", "deg", "bar", "psi", "pcs",
];

const COUNTS: [&str; 4] = ["each", "pcs", "piece", "pieces"];

/// Reads a [symbol](Unit::symbol): a unit of the SI with any prefix, a common other one such as
/// `in`, `lb`, `bar` or `%`, or a product such as `N·m`, `kg/m³` or `W/(m*K)`. Powers may be typed
/// as `m^3` or `m3`. Case matters where it could: `KG` is `kg`, but `MPA` is unknown.
///
/// ```
/// let density: part21::arm::Unit = "g/cm3".parse()?;
/// assert_eq!(density.symbol(), "g/cm³");
/// # Ok::<(), part21::Error>(())
/// ```
impl FromStr for Unit {
    type Err = Error;

    fn from_str(symbol: &str) -> Result<Self> {
        let unknown = || Error::invalid_value(format!("`{symbol}` is not a known unit"));
        parse(symbol.trim()).ok_or_else(unknown)
    }
}

pub(super) fn parse(symbol: &str) -> Option<Unit> {
    if let Some(unit) = named(symbol) {
        return Some(unit);
    }
    let (above, below) = match symbol.split_once('/') {
        Some((above, below)) => (above.trim(), Some(below.trim())),
        None => (symbol, None),
    };
    let mut elements = match (above, below) {
        ("1", Some(_)) => Vec::new(),
        _ => factors(above)?,
    };
    if let Some(below) = below {
        let enclosed = below.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        // `W/m·K` is commonly written for `W/(m·K)`.
        let divisors = factors(enclosed.unwrap_or(below))?;
        elements.extend(divisors.into_iter().map(|(unit, power)| (unit, -power)));
    }
    Some(Unit::derived(elements)).filter(|it| it.data.size <= UNIT_CEILING)
}

fn factors(product: &str) -> Option<Vec<(Unit, f64)>> {
    // `Nm` is the usual spelling of a torque, and is unambiguous since `N` is not an SI prefix.
    let product = if product == "Nm" { "N·m" } else { product };
    let all = product.split(['·', '⋅', '*']).take(UNIT_CEILING + 1);
    all.map(|it| power(it.trim())).collect()
}

fn power(factor: &str) -> Option<(Unit, f64)> {
    let (symbol, exponent) = match factor.split_once('^') {
        Some((symbol, exponent)) => (symbol, exponent.parse().ok()?),
        None => {
            let mut powers = [(['²', '2'], 2.0), (['³', '3'], 3.0), (['⁴', '4'], 4.0)].into_iter();
            let raised = powers.find_map(|(marks, it)| Some((factor.strip_suffix(marks)?, it)));
            raised.unwrap_or((factor, 1.0))
        }
    };
    let unit = named(symbol)?;
    f64::is_normal(exponent).then_some((unit, exponent))
}

fn named(symbol: &str) -> Option<Unit> {
    if let Some(&(_, name, size, base)) = CUSTOMARY.iter().find(|it| it.0.contains(&symbol)) {
        return Some(Unit::converted(name, size, parse(base)?));
    }
    match symbol {
        "%" => Some(Unit::converted("%", 0.01, Unit::ratio())),
        _ if COUNTS.contains(&symbol) => Some(Unit::count(symbol)),
        _ => si(symbol)
            .or_else(|| named(CASELESS.iter().find(|it| it.eq_ignore_ascii_case(symbol))?)),
    }
}

fn si(symbol: &str) -> Option<Unit> {
    let name = |symbol: &str| {
        let symbol = match symbol {
            "ohm" | "Ohm" | "\u{2126}" => "Ω",
            "degC" | "℃" => "°C",
            _ => symbol,
        };
        let mut names = dimensions::NAMES.into_iter();
        names.find(|&it: &SiUnitName| dimensions::of_name(it).0 == symbol)
    };
    if let Some(name) = name(symbol) {
        return Some(Unit::si(None, name));
    }
    // A keyboard has `u` or the Greek letter in place of the micro sign.
    if let Some(name) = symbol.strip_prefix(['u', 'μ']).and_then(name) {
        return Some(Unit::si(Some(SiPrefix::Micro), name));
    }
    dimensions::PREFIXES.into_iter().find_map(|prefix| {
        let name = name(symbol.strip_prefix(dimensions::of_prefix(prefix).0)?)?;
        Some(Unit::si(Some(prefix), name))
    })
}
