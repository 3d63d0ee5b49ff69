//! Units, with their symbols and factors.

use std::fmt;
use std::sync::Arc;

use super::dimensions::{self, Dimensions};
use crate::InstanceId;
use crate::arm::object::Origin;
use crate::mim::{SiPrefix, SiUnitName};

/// A unit of measure. It prints as its symbol, and cloning it is cheap.
///
/// ```
/// use part21::arm::Unit;
/// use part21::mim::{SiPrefix, SiUnitName};
/// let inch = Unit::converted("inch", 25.4, Unit::si(Some(SiPrefix::Milli), SiUnitName::Metre));
/// let flow = Unit::derived([(inch, 3.0), (Unit::si(None, SiUnitName::Second), -1.0)]);
/// assert_eq!(flow.symbol(), "in³/s");
/// assert!((flow.factor_to_si().unwrap() - 1.6387064e-5).abs() < 1e-18);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    pub(super) data: Arc<UnitData>,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) struct UnitData {
    pub(super) form: Form,
    /// Such as `length`, as in `length_measure`.
    pub(super) quantity: &'static str,
    symbol: String,
    dimensions: Dimensions,
    factor: Option<f64>,
    /// The number of units in its definition, counting itself and repeats.
    pub(super) size: usize,
    /// The name of a derived unit.
    pub(super) label: Option<String>,
}

/// The other fields follow from these two, except the label, which does not change the unit.
impl PartialEq for UnitData {
    fn eq(&self, other: &Self) -> bool {
        (&self.form, self.dimensions) == (&other.form, other.dimensions)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Si(Option<SiPrefix>, SiUnitName),
    Converted(String, f64, Unit),
    ContextDependent(String),
    Derived(Vec<(Unit, f64)>),
    /// A `named_unit` that has only dimensions, such as a ratio.
    Bare,
}

impl Unit {
    /// A unit of the SI.
    pub fn si(prefix: Option<SiPrefix>, name: SiUnitName) -> Self {
        let (prefix_symbol, mut power) = prefix.map_or(("", 0), dimensions::of_prefix);
        let (symbol, quantity, dimensions) = dimensions::of_name(name);
        if name == SiUnitName::Gram {
            power -= 3;
        }
        // Dividing gives the nearest double to 0.001, where a negative power may not.
        let magnitude = 10f64.powi(power.abs());
        Self::of(UnitData {
            label: None,
            form: Form::Si(prefix, name),
            quantity,
            symbol: format!("{prefix_symbol}{symbol}"),
            dimensions,
            factor: Some(if power < 0 {
                1.0 / magnitude
            } else {
                magnitude
            }),
            size: 1,
        })
    }

    /// A named unit that is `factor` times another.
    pub fn converted(name: impl Into<String>, factor: f64, base: Unit) -> Self {
        let name = name.into();
        Self::of(UnitData {
            label: None,
            quantity: base.data.quantity,
            symbol: dimensions::customary_symbol(&name, base.data.quantity).into(),
            dimensions: base.dimensions(),
            factor: base.factor_to_si().map(|base| base * factor),
            size: base.data.size + 1,
            form: Form::Converted(name, factor, base),
        })
    }

    /// A product of powers of units.
    pub fn derived(elements: impl IntoIterator<Item = (Unit, f64)>) -> Self {
        let mut named = Vec::new();
        for (unit, power) in elements {
            match &unit.data.form {
                Form::Derived(inner) => {
                    named.extend(inner.iter().map(|(unit, it)| (unit.clone(), it * power)));
                }
                _ => named.push((unit, power)),
            }
        }
        let exponent = |at: usize| {
            named
                .iter()
                .map(move |(it, power)| it.dimensions()[at] * power)
        };
        let dimensions = std::array::from_fn(|at| exponent(at).fold(0.0, |sum, it| sum + it));
        let factors = named
            .iter()
            .map(|(it, power)| Some(it.factor_to_si()?.powf(*power)));
        Self::of(UnitData {
            label: None,
            quantity: dimensions::quantity_of(dimensions),
            symbol: product_symbol(&named),
            dimensions,
            factor: factors.product(),
            size: named.iter().map(|(it, _)| it.data.size).sum::<usize>() + 1,
            form: Form::Derived(named),
        })
    }

    /// A product of powers of units that has a [name](Self::name), such as `cubic millimetre`.
    pub fn derived_named(
        name: impl Into<String>,
        elements: impl IntoIterator<Item = (Unit, f64)>,
    ) -> Self {
        let mut unit = Self::derived(elements);
        Arc::make_mut(&mut unit.data).label = Some(name.into());
        unit
    }

    /// A unit outside the SI in which things are counted, such as `each`.
    pub fn count(name: impl Into<String>) -> Self {
        Self::context_dependent(name, dimensions::NONE)
    }

    /// A unit outside the SI, with its [`dimensions`](Self::dimensions).
    pub fn context_dependent(name: impl Into<String>, dimensions: [f64; 7]) -> Self {
        let (name, counts) = (name.into(), dimensions == dimensions::NONE);
        Self::of(UnitData {
            label: None,
            quantity: if counts { "count" } else { "context_dependent" },
            symbol: name.clone(),
            form: Form::ContextDependent(name),
            dimensions,
            factor: None,
            size: 1,
        })
    }

    /// The unit of a pure number, whose symbol is empty.
    pub fn ratio() -> Self {
        Self::bare(dimensions::NONE)
    }

    pub(super) fn bare(dimensions: Dimensions) -> Self {
        let is_ratio = dimensions == dimensions::NONE;
        Self::of(UnitData {
            label: None,
            form: Form::Bare,
            quantity: if is_ratio { "ratio" } else { "numeric" },
            symbol: if is_ratio { "" } else { "(unnamed unit)" }.into(),
            dimensions,
            factor: is_ratio.then_some(1.0),
            size: 1,
        })
    }

    fn of(data: UnitData) -> Self {
        Self {
            data: Arc::new(data),
            origin: Origin::Nowhere,
        }
    }

    /// Follows all conversions to the base unit. Returns the total factor and that unit.
    pub(in crate::arm) fn unconverted(&self) -> (f64, &Self) {
        let (mut factor, mut unit) = (1.0, self);
        while let Form::Converted(_, step, base) = &unit.data.form {
            (factor, unit) = (factor * step, base);
        }
        (factor, unit)
    }

    /// Such as `mm`, `in` or `kg/m³`. A unit without a customary symbol has its name.
    pub fn symbol(&self) -> &str {
        &self.data.symbol
    }

    /// The name that the file gives it, such as `INCH`. A unit of the SI has only its symbol.
    pub fn name(&self) -> Option<&str> {
        match &self.data.form {
            Form::Converted(name, ..) | Form::ContextDependent(name) => Some(name),
            _ => self.data.label.as_deref(),
        }
    }

    /// Adds its origin, and those of the units that define it.
    pub(super) fn collect_origins(&self, all: &mut Vec<Option<InstanceId>>) {
        all.push(self.origin());
        match &self.data.form {
            Form::Converted(_, _, base) => base.collect_origins(all),
            Form::Derived(elements) => elements.iter().for_each(|it| it.0.collect_origins(all)),
            _ => {}
        }
    }

    /// The exponents of length, mass, time, electric current, temperature, amount of substance and
    /// luminous intensity.
    pub fn dimensions(&self) -> [f64; 7] {
        self.data.dimensions
    }

    /// The size of the unit in metres, kilograms, seconds, radians and so on, if the SI defines it.
    /// For degrees Celsius it is 1: [`Measure::to_si`](super::Measure::to_si) adds the offset.
    pub fn factor_to_si(&self) -> Option<f64> {
        self.data.factor
    }

    /// The instance that it was read from or shared as.
    pub fn origin(&self) -> Option<InstanceId> {
        self.origin.id()
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

fn product_symbol(elements: &[(Unit, f64)]) -> String {
    let side = |sign: f64| -> Vec<String> {
        let elements = elements.iter().filter(|(_, power)| power * sign > 0.0);
        elements
            .map(|(unit, power)| power_symbol(unit, power * sign))
            .collect()
    };
    match (side(1.0).join("·"), side(-1.0)) {
        (above, below) if below.is_empty() => above,
        (above, below) => {
            let above = if above.is_empty() { "1" } else { &above };
            match &below[..] {
                [one] => format!("{above}/{one}"),
                _ => format!("{above}/({})", below.join("·")),
            }
        }
    }
}

fn power_symbol(unit: &Unit, power: f64) -> String {
    match power {
        1.0 => unit.to_string(),
        2.0 => format!("{unit}²"),
        3.0 => format!("{unit}³"),
        4.0 => format!("{unit}⁴"),
        _ => format!("{unit}^{power}"),
    }
}
