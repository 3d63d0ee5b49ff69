//! Numbers with units.

use std::fmt;

use super::dimensions::is_missing_from_older_schemas;
use super::quantity::{PhysicalQuantity, conflict_by_kind};
use super::unit::{Form, Unit};
use super::unit_mapping::UnitWriter;
use crate::arm::faults::{expect, malformed, target};
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{standard_of, write_object};
use crate::schema::SchemaKind::{Ap214, Ap239, Pdm};
use crate::{Error, Instance, InstanceId, Param, Result, Sink, Value, mim};

const ZERO_CELSIUS: f64 = 273.15;

object! {
    /// A number with its unit. It prints as `41.5 kg`.
    ///
    /// ```
    /// let mass = part21::arm::Measure::new(1.5, "t".parse()?);
    /// assert_eq!((mass.kind(), mass.to_si()), ("mass_measure", Some(1500.0)));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub struct Measure {
        /// The number.
        value: Copied<f64>;
        /// Its type in the file, in lower case, such as `mass_measure`.
        kind: Text;
        /// Its unit. There is none if the file gives none, or one that cannot be read.
        unit: OptionalHeld<Unit>;
        /// Whether the unit comes from the context of the representation. That context must then
        /// have the unit.
        has_global_unit, with_global_unit: Copied<bool>;
        contradicts_name: Hidden<NameConflict>;
        origin: Origin;
    }
}

/// Whether the unit contradicts the name that the measure was read with. Equality ignores it.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::arm) struct NameConflict(bool);

impl PartialEq for NameConflict {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

readers!(Measure);

impl Measure {
    /// A measure of the kind that goes with the unit.
    pub fn new(value: f64, unit: Unit) -> Self {
        Self {
            value,
            kind: format!("{}_measure", unit.data.quantity),
            unit: Some(unit),
            has_global_unit: false,
            contradicts_name: NameConflict::default(),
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

    /// The value in metres, kilograms, seconds, kelvin, radians and so on. It is `None` if the unit
    /// has no [factor](Unit::factor_to_si), or is a multiple of degrees Celsius such as Fahrenheit,
    /// whose zero point a file cannot state. It is also `None`, and reading warns, if the unit
    /// contradicts the [`kind`](Self::kind) or the name of the value: a `density` in g³·cm², for
    /// example.
    pub fn to_si(&self) -> Option<f64> {
        let unit = self.unit()?;
        if self.contradicts_name.0 || conflict_by_kind(&self.kind, unit).is_some() {
            return None;
        }
        let (factor, data) = (unit.factor_to_si()?, &unit.data);
        if data.quantity != "celsius_temperature" {
            return Some(self.value * factor);
        }
        let has_same_zero = factor == 1.0 || matches!(data.form, Form::Si(..));
        has_same_zero.then_some(self.value * factor + ZERO_CELSIUS)
    }

    pub(crate) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::MeasureWithUnit = expect(instance)?;
        let (kind, value) = typed_number(view)?;
        reading.allowance.spend(kind.len());
        let unit = target(view, "unit_component").and_then(|unit| Unit::gather(reading, unit));
        let measure = Self {
            value,
            kind,
            unit: reading.keep(unit),
            has_global_unit: false,
            contradicts_name: NameConflict::default(),
            origin: Origin::Read(instance.id()),
        };
        let conflict = measure
            .unit()
            .and_then(|it| conflict_by_kind(&measure.kind, it));
        if let Some(quantity) = conflict {
            measure.warn_of_conflict(reading, instance, quantity);
        }
        Ok(measure)
    }

    /// Warns, and makes `to_si` return `None`, if the unit contradicts the quantity that the value
    /// is named after.
    pub(super) fn check_name(
        &mut self,
        reading: &mut Reading<'_>,
        item: Instance<'_>,
        quantity: PhysicalQuantity,
    ) {
        let conflict = self.unit().and_then(|it| quantity.conflict_by_name(it));
        // Do not warn twice if the unit also contradicts the kind.
        if let Some(quantity) = conflict.filter(|_| self.to_si().is_some()) {
            self.warn_of_conflict(reading, item, quantity);
            self.contradicts_name = NameConflict(true);
        }
    }

    fn warn_of_conflict(&self, reading: &mut Reading<'_>, instance: Instance<'_>, quantity: &str) {
        let fault = format!("`{self}` is not in a unit of {quantity}, and so has no SI value");
        reading.warn(instance, &fault);
    }

    pub(super) fn collect_origins(&self, all: &mut Vec<Option<InstanceId>>) {
        all.push(self.origin());
        if let Some(unit) = self.unit() {
            unit.collect_origins(all);
        }
    }

    /// Prints the unit as it follows a number.
    pub(super) fn fmt_unit(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.unit().map(Unit::symbol) {
            None | Some("") => Ok(()),
            Some("°") => f.write_str("°"),
            Some(symbol) => write!(f, " {symbol}"),
        }
    }

    /// Writes a `measure_with_unit`, and its unit.
    ///
    /// # Errors
    /// If it has no unit, a number is not finite, or the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        write_object(sink, "a measure", |sink| {
            self.write_with(sink, &mut UnitWriter::default())
        })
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
        let value = match standard_of(sink) {
            Ap214 | Ap239 | Pdm if is_missing_from_older_schemas(&self.kind) => {
                Param::typed("NUMERIC_MEASURE", self.value)
            }
            _ => self.param(),
        };
        let mut measure = mim::MeasureWithUnit::builder().value_component(value);
        Ok(measure.unit_component(units.write(sink, unit)?))
    }

    pub(super) fn param(&self) -> Param {
        Param::typed(self.kind.to_ascii_uppercase(), self.value)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Number(self.value))?;
        self.fmt_unit(f)
    }
}

/// A number that prints with an exponent if it is very large or very small.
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

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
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
