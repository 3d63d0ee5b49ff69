//! The context of a representation: its default units and its uncertainties.

use std::sync::Arc;

use super::dimensions::quantity_of_kind;
use super::measure::Uncertainty;
use super::unit::Unit;
use super::unit_mapping::UnitWriter;
use crate::arm::faults::expect;
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::{Instance, InstanceId, Result, Sink, mim};

object! {
    /// The context in which the values of a representation are given.
    #[derive(Default)]
    pub struct RepresentationContext {
        /// Its identifier.
        id: Text;
        /// Its kind.
        kind: Text;
        /// The units of values that have [none of their own](super::Measure::has_global_unit).
        units, with_units: Many<Unit>;
        /// How exact the values are.
        uncertainties, with_uncertainties: Many<Uncertainty>;
        origin: Origin;
    }
}

readers!(RepresentationContext);
shareable!(RepresentationContext);

impl RepresentationContext {
    /// A context without units.
    pub fn new(id: impl Into<String>, kind: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            kind: kind.into(),
            ..Self::default()
        }
    }

    /// The context's unit for a kind of measure. Without a unit of area or volume, it is derived
    /// from the unit of length.
    pub(super) fn unit_for(&self, kind: &str) -> Option<Unit> {
        let unit = |quantity| {
            self.units
                .iter()
                .find(|it| it.data.quantity == quantity)
                .cloned()
        };
        let power = |power| Some(Unit::derived([(unit("length")?, power)]));
        match quantity_of_kind(kind) {
            "area" => unit("area").or_else(|| power(2.0)),
            "volume" => unit("volume").or_else(|| power(3.0)),
            // Every other derived unit is "numeric", so a match would be a coincidence.
            "numeric" => None,
            "thermodynamic_temperature" => {
                unit("thermodynamic_temperature").or_else(|| unit("celsius_temperature"))
            }
            quantity => unit(quantity),
        }
    }

    /// The bytes charged to the budget for searching this context.
    pub(super) fn size(&self) -> usize {
        (self.units.len() + self.uncertainties.len()) * size_of::<InstanceId>()
    }

    pub(super) fn gather_cached<'m>(
        reading: &mut Reading<'m>,
        instance: Instance<'m>,
    ) -> Result<Arc<Self>> {
        if let Some(context) = reading.contexts.get(&instance) {
            reading.allowance.spend(context.size());
            return Ok(context.clone());
        }
        let warnings = reading.warnings.len();
        let context = Arc::new(Self::gather(reading, instance)?);
        if reading.warnings.len() == warnings {
            reading.contexts.insert(instance, context.clone());
        }
        Ok(context)
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::RepresentationContext = expect(instance)?;
        let id = reading.text(view.context_identifier());
        let mut context = Self::new(id, reading.text(view.context_type()));
        context.origin = Origin::Read(instance.id());
        if instance.cast::<mim::GlobalUnitAssignedContext>().is_some() {
            context.units = reading.each_of(instance, "units", Unit::gather);
        }
        if instance
            .cast::<mim::GlobalUncertaintyAssignedContext>()
            .is_some()
        {
            context.uncertainties = reading.each_of(instance, "uncertainty", Uncertainty::gather);
        }
        Ok(context)
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        self.write_with(sink, &mut UnitWriter::default())
    }

    pub(super) fn write_with(
        &self,
        sink: &mut impl Sink,
        writer: &mut UnitWriter,
    ) -> Result<InstanceId> {
        if let Some(id) = self.origin.shared() {
            return Ok(id);
        }
        let mut context = mim::RepresentationContext::builder()
            .context_identifier(self.id())
            .context_type(self.kind());
        if !self.units.is_empty() {
            let units = self.units.iter().map(|unit| writer.write(sink, unit));
            let units = units.collect::<Result<Vec<_>>>()?;
            context = context.with(mim::GlobalUnitAssignedContext::builder().units(units));
        }
        if !self.uncertainties.is_empty() {
            let all = self
                .uncertainties
                .iter()
                .map(|it| it.write_with(sink, writer));
            let all = all.collect::<Result<Vec<_>>>()?;
            context =
                context.with(mim::GlobalUncertaintyAssignedContext::builder().uncertainty(all));
        }
        sink.add(context)
    }
}
