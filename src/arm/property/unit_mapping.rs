//! Reads and writes units.

use super::dimensions::{self, Dimensions};
use super::measure::typed_number;
use super::unit::{Form, Unit};
use crate::arm::faults::{expect, malformed, target};
use crate::arm::object::{Origin, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, standard_of};
use crate::limits::UNIT_CEILING;
use crate::schema::SchemaKind;
use crate::{Instance, InstanceId, IntoRecord, Param, Record, Result, Sink, mim};

readers!(Unit);
shareable!(Unit);

impl Unit {
    /// Whether this unit must be written as a plain `si_unit`, and not as a `mass_unit`, inside a
    /// derived unit. The rule `si_unit.wr1` requires that for a gram with any prefix but kilo, such
    /// as the milligram of mg/m³.
    pub(super) fn must_be_plain_in_product(&self) -> bool {
        use mim::{SiPrefix::Kilo, SiUnitName::Gram};
        matches!(self.data.form, Form::Si(Some(prefix), Gram) if prefix != Kilo)
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        UnitWriter::default().write(sink, self)
    }

    pub(crate) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        Self::gather_within(reading, instance, &mut UNIT_CEILING.clone())
    }

    /// `room` is the number of further units that may be visited, which also ends cycles.
    fn gather_within<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
        room: &mut usize,
    ) -> Result<Self> {
        let known = reading.units.get(&instance).cloned();
        let size = known.as_ref().map_or(1, |unit| unit.data.size);
        *room = room.checked_sub(size).ok_or_else(|| {
            let fault = format!("is defined by itself, or by more than {UNIT_CEILING} units");
            malformed(instance, &fault)
        })?;
        if let Some(unit) = known {
            reading.allowance.spend(unit.symbol().len());
            return Ok(unit);
        }
        let warnings = reading.warnings.len();
        let mut unit = if let Some(si) = instance.cast::<mim::SiUnit>() {
            Self::si(si.prefix()?, si.name()?)
        } else if let Some(converted) = instance.cast::<mim::ConversionBasedUnit>() {
            let factor: mim::MeasureWithUnit = expect(target(converted, "conversion_factor")?)?;
            let base = Self::gather_within(reading, target(factor, "unit_component")?, room)?;
            Self::converted(
                reading.text(converted.name()),
                typed_number(factor)?.1,
                base,
            )
        } else if let Some(named) = instance.cast::<mim::ContextDependentUnit>() {
            let dimensions = reading.keep(dimensions_of(named.dimensions()));
            Self::context_dependent(
                reading.required(named.name())?,
                dimensions.unwrap_or(dimensions::NONE),
            )
        } else if let Some(exponents) = area_or_volume(instance).and_then(|it| it.as_instance()) {
            Self::bare(dimensions_of(expect(exponents))?)
        } else if let (Some(named), None) =
            (instance.cast::<mim::NamedUnit>(), area_or_volume(instance))
        {
            Self::bare(dimensions_of(named.dimensions())?)
        } else {
            let elements: Vec<Result<mim::DerivedUnitElement>> =
                match area_or_volume(instance).and_then(|it| it.as_list()) {
                    Some(list) => list
                        .map(|it| expect(it.as_instance().unwrap_or(instance)))
                        .collect(),
                    None => expect::<mim::DerivedUnit>(instance)?
                        .elements()?
                        .iter()
                        .collect(),
                };
            reading.allowance.spend(size_of_val(&*elements));
            let elements = elements.into_iter().map(|element| {
                let element = element?;
                let unit = Self::gather_within(reading, target(element, "unit")?, room)?;
                Ok((unit, element.exponent()?))
            });
            let elements = elements.collect::<Result<Vec<_>>>()?;
            match reading.name_of(instance) {
                Some(name) => Self::derived_named(name, elements),
                None => Self::derived(elements),
            }
        };
        unit.origin = Origin::Read(instance.id());
        if reading.warnings.len() == warnings {
            reading.units.insert(instance, unit.clone());
        }
        Ok(unit)
    }
}

/// The parameter of an `area_unit` or `volume_unit`. These are named units in some schemas and
/// derived ones in others, and files do not always follow their schema, so the parameter decides.
fn area_or_volume(unit: Instance<'_>) -> Option<crate::Value<'_>> {
    let is_either = ["AREA_UNIT", "ARUNT", "VOLUME_UNIT", "VLMUNT"].contains(&unit.type_name());
    unit.params().next().filter(|_| is_either)
}

fn dimensions_of(exponents: Result<mim::DimensionalExponents<'_>>) -> Result<Dimensions> {
    let exponents = exponents?;
    Ok([
        exponents.length_exponent()?,
        exponents.mass_exponent()?,
        exponents.time_exponent()?,
        exponents.electric_current_exponent()?,
        exponents.thermodynamic_temperature_exponent()?,
        exponents.amount_of_substance_exponent()?,
        exponents.luminous_intensity_exponent()?,
    ])
}

/// Writes each distinct unit of an object once. The limits of a range must share one instance.
#[derive(Default)]
pub(super) struct UnitWriter {
    written: Vec<(Unit, InstanceId)>,
}

impl UnitWriter {
    pub(super) fn write(&mut self, sink: &mut impl Sink, unit: &Unit) -> Result<InstanceId> {
        let earlier = || {
            self.written
                .iter()
                .find(|(it, _)| it == unit && it.name() == unit.name())
                .map(|&(_, id)| id)
        };
        if let Some(id) = unit.origin.shared().or_else(earlier) {
            return Ok(id);
        }
        let record = self.record(sink, unit)?;
        let id = sink.add(record)?;
        sink.add_name(id, unit.data.label.as_deref())?;
        self.written.push((unit.clone(), id));
        Ok(id)
    }

    /// Writes a unit that is a factor of a derived one.
    fn write_element(&mut self, sink: &mut impl Sink, unit: &Unit) -> Result<InstanceId> {
        match unit.data.form {
            Form::Si(prefix, name)
                if unit.must_be_plain_in_product() && unit.origin.shared().is_none() =>
            {
                sink.add(mim::SiUnit::builder().prefix(prefix).name(name))
            }
            _ => self.write(sink, unit),
        }
    }

    fn record(&mut self, sink: &mut impl Sink, unit: &Unit) -> Result<Record> {
        let form = match &unit.data.form {
            Form::Si(prefix, name) => {
                let item = |item: &str| Param::Enumeration(item.into());
                let prefix = prefix.map_or(Param::Null, |it| item(it.as_str()));
                Some(("si_unit", vec![prefix, item(name.as_str())]))
            }
            Form::Converted(name, factor, base) => {
                let factor = super::Measure::new(*factor, base.clone()).write_with(sink, self)?;
                Some(("conversion_based_unit", vec![name.into(), factor.into()]))
            }
            Form::ContextDependent(name) => Some(("context_dependent_unit", vec![name.into()])),
            Form::Bare => None,
            Form::Derived(elements) => {
                let elements = elements.iter().map(|(unit, exponent)| {
                    let mut element = mim::DerivedUnitElement::builder().exponent(*exponent);
                    let unit = self.write_element(sink, unit)?;
                    sink.add(element.unit(unit))
                });
                let elements = elements.collect::<Result<Vec<_>>>()?;
                return mim::DerivedUnit::builder().elements(elements).into_record();
            }
        };
        let dimensions = match unit.data.form {
            Form::Si(..) => Param::Derived,
            Form::Converted(..) if standard_of(sink) == SchemaKind::Ap214 => Param::Derived,
            _ => {
                let exponents = unit.dimensions().map(Param::Real);
                sink.add(Record::new("dimensional_exponents", exponents))?
                    .into()
            }
        };
        Ok(match (dimensions::unit_entity(unit.data.quantity), form) {
            (Some(kind), Some((form, params))) => Record::new("named_unit", [dimensions])
                .with_part(kind, [])
                .with_part(form, params),
            (None, Some((form, params))) => {
                Record::new(form, [dimensions].into_iter().chain(params))
            }
            (kind, None) => Record::new(kind.unwrap_or("named_unit"), [dimensions]),
        })
    }
}
