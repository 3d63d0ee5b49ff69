//! The measures of PMI: reading them with their units, and formatting them.

use crate::Instance;
use crate::arm::Measure;
use crate::arm::reading::Reading;
use crate::cad::attributes::optional_reference;
use crate::cad::units::{LENGTH, rounded};

/// A length or an angle, as the file writes it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Amount {
    /// The number.
    pub value: f64,
    /// The symbol of its unit, such as `mm`, `in` or `°`, unless that cannot be read.
    pub unit: Option<String>,
    /// The value in millimetres, if it is a length.
    pub millimetres: Option<f64>,
}

/// The significant digits of an `f64` that survive arithmetic.
pub(super) const EXACT_DIGITS: usize = 15;

impl Amount {
    /// Reads a `measure_with_unit`.
    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Option<Self> {
        let measure = Measure::gather(reading, instance);
        let measure = reading.keep(measure)?;
        if !measure.value().is_finite() {
            reading.warn(instance, "its value is not a finite number");
            return None;
        }
        let unit = measure.unit();
        reading
            .allowance
            .spend(unit.map_or(0, |it| it.symbol().len()));
        let is_length = unit.is_some_and(|it| it.dimensions() == LENGTH);
        let metres = measure.to_si().filter(|_| is_length);
        Some(Self {
            value: measure.value(),
            unit: unit.map(|it| it.symbol().into()),
            millimetres: metres.map(|it| rounded(it * 1000.0, EXACT_DIGITS)),
        })
    }

    /// Reads the measure that an attribute names, if it is not `$`.
    pub(super) fn at<'m>(
        reading: &mut Reading<'m>,
        owner: Instance<'m>,
        attribute: &str,
    ) -> Option<Self> {
        let measure = reading.keep(optional_reference(owner, attribute))??;
        Self::gather(reading, measure)
    }

    /// As [`at`](Self::at), for a name `entity.attribute`. `None` if `owner` is not of that entity.
    pub(super) fn of_part<'m>(
        reading: &mut Reading<'m>,
        owner: Instance<'m>,
        attribute: &str,
    ) -> Option<Self> {
        let (entity, _) = attribute.split_once('.')?;
        owner
            .is_a(entity)
            .then(|| Self::at(reading, owner, attribute))?
    }
}

/// The significant digits that are shown. Exporters that convert inches write 0.438 as
/// 0.438000000001753.
const SHOWN_DIGITS: usize = 9;

pub(super) fn format_number(value: f64) -> String {
    // Adding zero turns -0 into 0.
    let value = rounded(value, SHOWN_DIGITS) + 0.0;
    match value == 0.0 || (1e-7..1e12).contains(&value.abs()) {
        true => value.to_string(),
        false => format!("{value:e}"),
    }
}

/// The unit after a number. The `usual` unit is left out, as on a drawing, but degrees never are.
pub(super) fn unit_suffix(unit: Option<&str>, usual: Option<&str>) -> String {
    match unit {
        Some("°") => "°".into(),
        Some(other) if unit != usual => format!(" {other}"),
        _ => String::new(),
    }
}

pub(super) fn format_amount(amount: &Amount, usual: Option<&str>) -> String {
    format_number(amount.value) + &unit_suffix(amount.unit.as_deref(), usual)
}
