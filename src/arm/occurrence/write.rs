//! Writes a `ProductOccurrence` in each of its encodings.

use super::basis::{DEFINITION_USAGE, OCCURRENCE_DESIGN};
use super::definition::write_design;
use super::kind::SELECTED_USAGE;
use super::{OccurrenceEncoding, OccurrenceKind, ProductOccurrence};
use crate::arm::faults::is_alike;
use crate::arm::nature::{FUNCTIONAL_OCCURRENCE, PART_OCCURRENCE};
use crate::arm::writing::{Carriers, write_object};
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

/// The instances of a [`ProductOccurrence`] that was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OccurrenceIds {
    instance: InstanceId,
    usage: Option<InstanceId>,
}

impl OccurrenceIds {
    /// The main instance: the occurrence's own `product_definition`, or else the usage.
    pub fn id(self) -> InstanceId {
        self.instance
    }

    /// Its usage, if it is in an assembly.
    pub fn usage(self) -> Option<InstanceId> {
        self.usage
    }
}

impl From<OccurrenceIds> for InstanceId {
    fn from(ids: OccurrenceIds) -> Self {
        ids.instance
    }
}

impl ProductOccurrence {
    /// Writes it in its [encoding](Self::encoding).
    ///
    /// # Errors
    /// If the encoding cannot hold it, if it would break a rule of the module,
    /// if the file's schema [does not allow it](crate::arm#schemas), or if the sink fails.
    pub fn write(&self, sink: &mut impl Sink) -> Result<OccurrenceIds> {
        self.kind.check()?;
        let refuse = |fault| Error::invalid_value(format!("the occurrence `{}` {fault}", self.id));
        if let Some(fault) = self.fault() {
            return Err(refuse(fault));
        }
        let basis = self.derived_from.zip(self.version);
        let (basis, version) = basis.ok_or_else(|| refuse("is derived from nothing"))?;
        let specification = sink.destination().model.and_then(|model| model.get(basis));
        if let Some(fault) = specification.and_then(|it| self.specification_fault(it)) {
            return Err(refuse(fault));
        }
        write_object(sink, "an occurrence", |sink| {
            if self.encoding == OccurrenceEncoding::Usage {
                let usage = self.write_usage(sink, basis)?;
                if matches!(self.kind, OccurrenceKind::Selected { .. }) {
                    self.kind.write_property(sink, usage)?;
                }
                return Ok(OccurrenceIds {
                    instance: usage,
                    usage: Some(usage),
                });
            }
            let context = if self.is_function {
                FUNCTIONAL_OCCURRENCE
            } else {
                PART_OCCURRENCE
            };
            let instance = version.write_view(sink, self.id(), self.description(), context)?;
            sink.add_name(instance, Some(self.kind.name()))?;
            self.write_derivation(sink, basis, instance)?;
            self.kind.write_property(sink, instance)?;
            let usage = if self.encoding == OccurrenceEncoding::Both {
                let usage = self.write_usage(sink, basis)?;
                let mut joint = mim::ProductDefinitionOccurrenceRelationship::builder().name("");
                sink.add(joint.occurrence(instance).occurrence_usage(usage))?;
                Some(usage)
            } else {
                self.assembly
                    .map(|_| self.write_usage(sink, instance))
                    .transpose()?
            };
            Ok(OccurrenceIds { instance, usage })
        })
    }

    fn fault(&self) -> Option<&'static str> {
        let is_occurrence_only = self.encoding == OccurrenceEncoding::Occurrence;
        let has_usage_data = !self.name.is_empty() || self.reference_designator.is_some();
        let is_specified_part = self.is_specification_based && !self.is_function;
        Some(match &self.kind {
            _ if self.encoding == OccurrenceEncoding::MappedItem => {
                "is a mapped item, which needs shapes: write it as a usage"
            }
            _ if self.assembly.is_none()
                && (!is_occurrence_only || has_usage_data || is_specified_part) =>
            {
                "needs an assembly"
            }
            _ if self.assembly.is_some() && self.assembly == self.derived_from => {
                "is its own assembly"
            }
            _ if self.is_specification_based && !is_occurrence_only => {
                "has no definition for a usage to lead to: encode it as an occurrence"
            }
            kind if self.is_specification_based
                && self.is_function
                && *kind != OccurrenceKind::Single =>
            {
                "is a specification-based function, and so must be single"
            }
            OccurrenceKind::Specified { .. } if is_occurrence_only => {
                "is specified, and so must be encoded as a usage or as both"
            }
            OccurrenceKind::Selected { .. }
                if self.encoding == OccurrenceEncoding::Usage && !self.name.is_empty() =>
            {
                "is a selected usage, whose name is prescribed"
            }
            _ if is_alike(&self.name, SELECTED_USAGE) => "has a reserved name",
            _ => return None,
        })
    }

    /// A function and a part need different kinds of specification.
    fn specification_fault(&self, basis: Instance<'_>) -> Option<&'static str> {
        if !self.is_specification_based || !basis.is_known() {
            return None;
        }
        let is_identification = basis.cast::<mim::ProductIdentification>().is_some();
        match (self.is_function, is_identification) {
            (true, false) => {
                Some("is a function, so its specification must be a product_identification")
            }
            (false, true) => {
                Some("is a part, so its specification must not be a product_identification")
            }
            _ => None,
        }
    }

    fn write_derivation(
        &self,
        sink: &mut impl Sink,
        basis: InstanceId,
        occurrence: InstanceId,
    ) -> Result<()> {
        if self.is_specification_based {
            // A function is linked to its specification through its version, so nothing is added.
            return match self.is_function {
                true => Ok(()),
                false => write_design(sink, OCCURRENCE_DESIGN, basis, occurrence),
            };
        }
        let mut relationship = mim::ProductDefinitionRelationship::builder()
            .id(self.id())
            .name(DEFINITION_USAGE)
            .relating_product_definition(basis)
            .related_product_definition(occurrence);
        // The rules require every occurrence to be in some `product_definition_usage`.
        if self.is_function || self.assembly.is_none() {
            relationship = relationship.with(mim::ProductDefinitionUsage::builder());
        }
        sink.add(relationship).map(drop)
    }

    fn write_usage(&self, sink: &mut impl Sink, component: InstanceId) -> Result<InstanceId> {
        let is_alone = self.encoding == OccurrenceEncoding::Usage;
        let mut usage = mim::AssemblyComponentUsage::builder()
            .id(self.id())
            .name(self.name())
            .description(self.description().filter(|_| is_alone))
            .relating_product_definition(self.assembly)
            .related_product_definition(component)
            .reference_designator(self.reference_designator());
        let next = mim::NextAssemblyUsageOccurrence::builder();
        let usage = match &self.kind {
            &OccurrenceKind::Specified {
                upper_usage,
                next_usage,
            } => {
                let mut higher = mim::SpecifiedHigherUsageOccurrence::builder();
                usage.with(higher.upper_usage(upper_usage).next_usage(next_usage))
            }
            // Repeat the quantity on the usage, for programs that read only usages.
            OccurrenceKind::Quantified(measure)
                if self.encoding != OccurrenceEncoding::Occurrence =>
            {
                let mut quantified = mim::QuantifiedAssemblyComponentUsage::builder();
                usage
                    .with(next)
                    .with(quantified.quantity(measure.write(sink)?))
            }
            OccurrenceKind::Selected { .. } if is_alone => usage.name(SELECTED_USAGE).with(next),
            _ => usage.with(next),
        };
        sink.add(usage)
    }
}
