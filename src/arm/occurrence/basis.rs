//! The definition or the specification that an occurrence is derived from.

use super::context::Nature;
use super::definition::{FUNCTIONALITY, PRODUCT_DESIGN, has_category};
use super::usage::{is_own_end, relating};
use crate::arm::faults::{is_alike, target};
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::{Instance, mim};

pub(in crate::arm) const DEFINITION_USAGE: &str = "definition usage";
pub(in crate::arm) const OCCURRENCE_DESIGN: &str = "occurrence usage definition";

/// The relationships named `definition usage` that lead to an occurrence.
pub(in crate::arm) fn definition_usages<'m>(
    reading: &Reading<'m>,
    occurrence: Instance<'m>,
) -> impl Iterator<Item = mim::ProductDefinitionRelationship<'m>> {
    let itself = occurrence.cast().filter(|_| is_own_end(occurrence));
    let all = itself
        .into_iter()
        .chain(reading.sources(Link::RELATED, occurrence));
    all.filter(|it: &mim::ProductDefinitionRelationship| {
        reading.is_named(it.name(), DEFINITION_USAGE)
    })
}

/// The configurations whose `configuration_design` of that name is on an instance.
pub(in crate::arm) fn configurations<'m>(
    reading: &mut Reading<'m>,
    design: Instance<'m>,
    name: &str,
) -> Vec<Instance<'m>> {
    let links = reading.sources::<mim::ConfigurationDesign>(Link::DESIGN, design);
    let named = links.filter(|it| {
        reading
            .name_of(it.instance())
            .is_some_and(|it| is_alike(&it, name))
    });
    named.flat_map(|it| target(it, "configuration")).collect()
}

/// What an occurrence is derived from.
#[derive(Clone, Copy)]
pub(super) enum Basis<'m> {
    Definition(Instance<'m>),
    Specification(Instance<'m>),
}

impl<'m> Basis<'m> {
    pub(super) fn of(reading: &mut Reading<'m>, occurrence: Instance<'m>) -> Option<Self> {
        let usage = definition_usages(reading, occurrence).next();
        if let Some(usage) = usage {
            return reading.keep(relating(usage)).map(Self::Definition);
        }
        let own = configurations(reading, occurrence, OCCURRENCE_DESIGN)
            .first()
            .copied();
        let of_version = || {
            let formation =
                target(occurrence.cast::<mim::ProductDefinition>()?, "formation").ok()?;
            let all = configurations(reading, formation, PRODUCT_DESIGN);
            if all.len() > 1 {
                reading.warn(
                    occurrence,
                    "its version has several specifications, and the first counts",
                );
            }
            all.first().copied()
        };
        own.or_else(of_version).map(Self::Specification)
    }

    /// An occurrence that has no definition stands for itself.
    pub(super) fn definition_of(
        reading: &mut Reading<'m>,
        occurrence: Instance<'m>,
    ) -> Instance<'m> {
        if let Some(&known) = reading.bases.get(&occurrence) {
            return known;
        }
        let definition = match Self::of(reading, occurrence) {
            Some(Self::Definition(definition)) => definition,
            _ => occurrence,
        };
        reading.bases.insert(occurrence, definition);
        definition
    }

    pub(super) fn instance(self) -> Instance<'m> {
        let (Self::Definition(instance) | Self::Specification(instance)) = self;
        instance
    }

    pub(super) fn fault(
        basis: Option<Self>,
        reading: &Reading<'m>,
        occurrence: mim::ProductDefinition<'m>,
        is_function: bool,
    ) -> Option<&'static str> {
        Some(match basis {
            None => "is derived from no definition or specification",
            Some(_) if !is_function => return None,
            Some(Self::Definition(it))
                if it.is_known() && reading.nature(it) != Nature::Function =>
            {
                "is a function, but its definition is no `functional definition`"
            }
            Some(Self::Specification(it))
                if it.is_known() && it.cast::<mim::ProductIdentification>().is_none() =>
            {
                "is a function, but its specification is no product_identification"
            }
            Some(Self::Specification(_))
                if !has_category(reading, occurrence, &[FUNCTIONALITY]).ok()? =>
            {
                "is a function, but its product is not in the category `functionality`"
            }
            Some(_) => return None,
        })
    }
}
