//! The qualifiers of a value: its tolerance, its precision, and words such as `estimated`.

use std::fmt;

use super::measure::Number;
use crate::arm::faults::malformed;
use crate::arm::object::object;
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Error, Instance, InstanceId, Record, Result, Sink, mim};

pub(in crate::arm) const LOWER_LIMIT: &str = "lower limit";
pub(in crate::arm) const UPPER_LIMIT: &str = "upper limit";
pub(super) const MINIMUM: &str = "minimum";
pub(super) const MAXIMUM: &str = "maximum";

object! {
    /// How far a value may deviate, as signed offsets in the value's unit. It prints as `± 0.1` or
    /// `+0.2/-0.1`.
    #[derive(Copy)]
    pub struct Tolerance {
        /// The offset of the lower limit, which is usually negative.
        lower: Copied<f64>;
        /// The offset of the upper limit.
        upper: Copied<f64>;
    }
}

impl Tolerance {
    /// From `lower` to `upper`, which are added to the value. Writing refuses a `lower` that is
    /// greater than `upper`.
    pub fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.upper > 0.0 && self.lower == -self.upper {
            return write!(f, "± {}", Number(self.upper));
        }
        let signed = |offset: f64| match offset.is_sign_negative() {
            true => Number(offset).to_string(),
            false => format!("+{}", Number(offset)),
        };
        write!(f, "{}/{}", signed(self.upper), signed(self.lower))
    }
}

/// The content of a `qualified_representation_item`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::arm) struct Qualifiers {
    pub(super) tolerance: Option<Tolerance>,
    pub(super) names: Vec<String>,
    pub(super) precision: Option<i64>,
}

impl Qualifiers {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Each qualifier that this struct cannot hold is skipped with a warning.
    pub(super) fn gather<'m>(
        reading: &mut Reading<'m>,
        item: mim::QualifiedRepresentationItem<'m>,
    ) -> Self {
        let (mut all, mut offsets) = (Self::default(), [None; 2]);
        let qualifiers = reading.elements(item.qualifiers());
        for qualifier in reading.allowance.bound(qualifiers) {
            let outcome = all.gather_one(reading, qualifier, &mut offsets);
            reading.keep(outcome);
        }
        match offsets {
            [None, None] => {}
            [Some(lower), Some(upper)] => {
                if lower > upper {
                    reading.warn(item.instance(), "its lower limit is above its upper limit");
                }
                all.tolerance = Some(Tolerance { lower, upper });
            }
            _ => reading.warn(
                item.instance(),
                "its tolerance is left out, as it needs a `lower limit` and an `upper limit`",
            ),
        }
        all
    }

    fn gather_one<'m>(
        &mut self,
        reading: &mut Reading<'m>,
        qualifier: Instance<'m>,
        offsets: &mut [Option<f64>; 2],
    ) -> Result<()> {
        let left_out = |why: &str| malformed(qualifier, &format!("is left out, as it {why}"));
        if let Some(view) = qualifier.cast::<mim::TypeQualifier>() {
            let name = reading.required(view.name())?;
            reading.allowance.spend(size_of::<String>());
            self.names.push(name.into_owned());
        } else if let Some(view) = qualifier.cast::<mim::PrecisionQualifier>() {
            if self.precision.is_some() {
                return Err(left_out("is the second precision of a value"));
            }
            self.precision = Some(view.precision_value()?);
        } else if qualifier.is(const { NameKey::of("standard_uncertainty") }) {
            let name = qualifier.attribute("measure_name")?.as_string();
            let name = name.unwrap_or_default();
            let end = [LOWER_LIMIT, UPPER_LIMIT]
                .iter()
                .position(|limit| reading.is_named(Ok(name.as_ref().into()), limit))
                .ok_or_else(|| left_out("is neither a `lower limit` nor an `upper limit`"))?;
            if offsets[end].is_some() {
                return Err(left_out("repeats a limit of a value"));
            }
            let offset = qualifier.attribute("uncertainty_value")?.as_real();
            offsets[end] = Some(offset.ok_or_else(|| left_out("holds no number"))?);
        } else {
            return Err(left_out("is no tolerance, precision or type qualifier"));
        }
        Ok(())
    }

    /// Writes an instance for each qualifier. `limit` is an extra one: `minimum` or `maximum`.
    pub(super) fn write(
        &self,
        sink: &mut impl Sink,
        limit: Option<&str>,
    ) -> Result<Vec<InstanceId>> {
        let mut all = Vec::new();
        let names = self.names.iter().map(String::as_str);
        for name in limit.into_iter().chain(names) {
            all.push(sink.add(mim::TypeQualifier::builder().name(name))?);
        }
        if let Some(digits) = self.precision {
            all.push(sink.add(mim::PrecisionQualifier::builder().precision_value(digits))?);
        }
        if let Some(tolerance @ Tolerance { lower, upper }) = self.tolerance {
            if lower > upper {
                let message =
                    format!("the tolerance {tolerance} has its limits in the wrong order");
                return Err(Error::invalid_value(message));
            }
            for (name, offset) in [(LOWER_LIMIT, lower), (UPPER_LIMIT, upper)] {
                let params = [name.into(), "".into(), offset.into()];
                all.push(sink.add(Record::new("standard_uncertainty", params))?);
            }
        }
        Ok(all)
    }
}
