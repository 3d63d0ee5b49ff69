//! Numbers with units.

use std::fmt;

use super::unit::{Form, Unit};
use super::unit_mapping::UnitWriter;
use crate::arm::faults::{expect, malformed, target};
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::{Error, Instance, InstanceId, Param, Result, Sink, Value, mim};

const ZERO_CELSIUS: f64 = 273.15;

object! {
    /// A number with its unit. It prints as `41.5 kg`.
    pub struct Measure {
        /// The number.
        value: Copied<f64>;
        /// Its type in the file, in lower case, such as `mass_measure`.
        kind: Text;
        /// Its unit. There is none if the file gives none, or one that cannot be read.
        unit: OptionalHeld<Unit>;
        /// Whether the unit is left to the context of the representation, which must have it.
        has_global_unit, with_global_unit: Copied<bool>;
        origin: Origin;
    }
}

readers!(Measure);

impl Measure {
    /// A measure of the kind that goes with the unit.
    pub fn new(value: f64, unit: Unit) -> Self {
        Self {
            value,
            kind: format!("{}_measure", unit.facts.quantity),
            unit: Some(unit),
            has_global_unit: false,
            origin: Origin::Nowhere,
        }
    }

    /// Sets [`kind`](Self::kind), which may be given in any case.
    #[must_use]
    pub fn with_kind(self, kind: impl Into<String>) -> Self {
        let (kind, origin) = (kind.into().to_ascii_lowercase(), Origin::Nowhere);
        Self {
            kind,
            origin,
            ..self
        }
    }

    /// The value in metres, kilograms, seconds, kelvin, radians and so on. There is none without
    /// a [factor](Unit::factor_to_si), or in a multiple of degrees Celsius such as Fahrenheit,
    /// whose zero a file cannot state.
    pub fn to_si(&self) -> Option<f64> {
        let unit = self.unit()?;
        let (factor, facts) = (unit.factor_to_si()?, &unit.facts);
        if facts.quantity != "celsius_temperature" {
            return Some(self.value * factor);
        }
        let has_same_zero = factor == 1.0 || matches!(facts.form, Form::Si(..));
        has_same_zero.then_some(self.value * factor + ZERO_CELSIUS)
    }

    pub(in crate::arm) fn gather<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
    ) -> Result<Self> {
        let view: mim::MeasureWithUnit = expect(instance)?;
        let (kind, value) = typed_number(view)?;
        reading.allowance.spend(kind.len());
        let unit = target(view, "unit_component").and_then(|unit| Unit::gather(reading, unit));
        Ok(Self {
            value,
            kind,
            unit: reading.keep(unit),
            has_global_unit: false,
            origin: Origin::Read(instance.id()),
        })
    }

    /// Writes a `measure_with_unit`, and its unit.
    ///
    /// # Errors
    /// If it has no unit, a number is not finite, or the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        sink.all_or_none(|sink| self.write_with(sink, &mut UnitWriter::default()))
    }

    pub(super) fn write_with(
        &self,
        sink: &mut impl Sink,
        units: &mut UnitWriter,
    ) -> Result<InstanceId> {
        let measure = self.builder(sink, units)?;
        sink.add(measure)
    }

    pub(super) fn builder(
        &self,
        sink: &mut impl Sink,
        units: &mut UnitWriter,
    ) -> Result<mim::Builder<mim::MeasureWithUnit<'static>>> {
        let unit = self.unit();
        let unit = unit.ok_or_else(|| Error::invalid_value(format!("{self} has no unit")))?;
        let mut measure = mim::MeasureWithUnit::builder().value_component(self.param());
        Ok(measure.unit_component(units.write(sink, unit)?))
    }

    pub(super) fn param(&self) -> Param {
        Param::typed(self.kind.to_ascii_uppercase(), self.value)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Number(self.value))?;
        match self.unit().map(Unit::symbol) {
            None | Some("") => Ok(()),
            Some("°") => f.write_str("°"),
            Some(symbol) => write!(f, " {symbol}"),
        }
    }
}

/// Prints with an exponent where that is easier to read.
pub(in crate::arm) struct Number(pub(in crate::arm) f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 == 0.0 || (1e-4..1e15).contains(&self.0.abs()) {
            true => write!(f, "{}", self.0),
            false => write!(f, "{:e}", self.0),
        }
    }
}

/// The kind and the content of the `value_component` of a measure or item. Some exporters leave
/// the kind out.
pub(super) fn value_component(instance: Instance<'_>) -> Result<(String, Value<'_>)> {
    let value = instance.attribute("value_component")?;
    let (kind, value) = value.as_typed().unwrap_or(("numeric_measure", value));
    Ok((kind.to_ascii_lowercase(), value))
}

pub(super) fn typed_number(measure: mim::MeasureWithUnit<'_>) -> Result<(String, f64)> {
    let (kind, value) = value_component(measure.instance())?;
    let fault = || {
        malformed(
            measure.instance(),
            &format!("expected a number, found {value}"),
        )
    };
    Ok((kind, value.as_real().ok_or_else(fault)?))
}

object! {
    /// How exact the values of a [`RepresentationContext`](super::RepresentationContext) are.
    pub struct Uncertainty {
        /// Its name, such as `distance_accuracy_value`.
        name: Text;
        /// What it means.
        description, with_description: OptionalText;
        /// Its size.
        measure: Held<Measure>;
        origin: Origin;
    }
}

readers!(Uncertainty);
shareable!(Uncertainty);

impl Uncertainty {
    /// A named uncertainty.
    pub fn new(name: impl Into<String>, measure: Measure) -> Self {
        Self {
            name: name.into(),
            description: None,
            measure,
            origin: Origin::Nowhere,
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::UncertaintyMeasureWithUnit = expect(instance)?;
        Ok(Self {
            measure: Measure::gather(reading, instance)?,
            name: reading.text(view.name()),
            description: reading.optional(view.description()),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_anew(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        self.write_with(sink, &mut UnitWriter::default())
    }

    pub(super) fn write_with(
        &self,
        sink: &mut impl Sink,
        units: &mut UnitWriter,
    ) -> Result<InstanceId> {
        if let Some(id) = self.origin.shared() {
            return Ok(id);
        }
        let mut named = mim::UncertaintyMeasureWithUnit::builder().name(self.name());
        let measure = self.measure.builder(sink, units)?;
        sink.add(named.description(self.description()).with(measure))
    }
}
