//! `Quantity`: a count, amount or range that can be added and multiplied.

use std::fmt;

use crate::arm::Unit;
use crate::arm::property::Number;

/// How much of a product there is: a count or an amount. For a selected occurrence it is a range.
///
/// It prints as `4`, `2.5 m`, `2 .. 6` or `≥ 1`. Counts up to 2^53 are exact.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub(super) min: f64,
    pub(super) max: Option<f64>,
    pub(super) unit: Option<Unit>,
}

impl Quantity {
    pub(super) const NONE: Self = Self {
        min: 0.0,
        max: Some(0.0),
        unit: None,
    };
    pub(crate) const ONE: Self = Self {
        min: 1.0,
        max: Some(1.0),
        unit: None,
    };

    /// The quantity, or the lower limit of a range.
    pub fn min(&self) -> f64 {
        self.min
    }

    /// The quantity, or the upper limit of a range. `None` if there is no upper limit.
    pub fn max(&self) -> Option<f64> {
        self.max
    }

    /// The unit. A count has none.
    pub fn unit(&self) -> Option<&Unit> {
        self.unit.as_ref()
    }

    /// A count, or a range of counts.
    #[cfg(feature = "serde")]
    pub(crate) fn between(min: f64, max: Option<f64>) -> Self {
        Self {
            min,
            max,
            unit: None,
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.min += other.min;
        self.max = self.max.zip(other.max).map(|(a, b)| a + b);
    }

    /// Multiplies the numbers. The unit of `factor` is ignored.
    pub(crate) fn times(&self, factor: &Self) -> Self {
        let max = self.max.zip(factor.max).map(|(a, b)| a * b);
        Self {
            min: self.min * factor.min,
            max,
            unit: self.unit.clone(),
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        self.min.is_finite() && self.max.is_none_or(f64::is_finite)
    }

    pub(super) fn is_possible(&self) -> bool {
        self.is_finite() && self.min >= 0.0 && self.max.is_none_or(|max| max >= self.min)
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let min = Number(self.min);
        let number = match self.max {
            Some(max) if max == self.min => min.to_string(),
            Some(max) => format!("{min} .. {}", Number(max)),
            None => format!("≥ {min}"),
        };
        match &self.unit {
            Some(unit) => f.pad(&format!("{number} {unit}")),
            None => f.pad(&number),
        }
    }
}
