//! Finds the basis of an occurrence: the definition or specification that it is derived from.

use super::definition::{FUNCTIONALITY, PRODUCT_DESIGN, has_category};
use super::usage::{is_own_end, relating};
use crate::arm::faults::{is_alike, target};
use crate::arm::links::Link;
use crate::arm::nature::Nature;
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

/// The configurations that a `configuration_design` with this name links to `design`.
fn configurations<'m>(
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

/// The three ways in which a file can link an occurrence to its basis.
#[derive(Clone, Copy)]
enum Derivation {
    /// A `definition usage` leads to the occurrence.
    DefinitionUsage,
    /// A `configuration_design` named `occurrence usage definition` refers to the occurrence.
    OwnDesign,
    /// A `configuration_design` named `product design` refers to the occurrence's version.
    VersionDesign,
}

impl Derivation {
    /// In order of precedence.
    const ALL: [Self; 3] = [Self::DefinitionUsage, Self::OwnDesign, Self::VersionDesign];

    fn candidates<'m>(self, reading: &mut Reading<'m>, occurrence: Instance<'m>) -> Vec<Basis<'m>> {
        let specifications = match self {
            Self::DefinitionUsage => {
                let ends: Vec<_> = definition_usages(reading, occurrence)
                    .map(relating)
                    .collect();
                let definitions = ends.into_iter().filter_map(|it| reading.keep(it));
                return definitions.map(Basis::Definition).collect();
            }
            Self::OwnDesign => configurations(reading, occurrence, OCCURRENCE_DESIGN),
            Self::VersionDesign => {
                let view = occurrence.cast::<mim::ProductDefinition>();
                let version = view.and_then(|it| target(it, "formation").ok());
                version.map_or(Vec::new(), |it| configurations(reading, it, PRODUCT_DESIGN))
            }
        };
        specifications
            .into_iter()
            .map(Basis::Specification)
            .collect()
    }

    fn fits<'m>(self, reading: &Reading<'m>, basis: Basis<'m>, is_function: bool) -> bool {
        let is_identification = basis
            .instance()
            .cast::<mim::ProductIdentification>()
            .is_some();
        match (self, is_function) {
            (Self::DefinitionUsage, true) => reading.nature(basis.instance()) == Nature::Function,
            (Self::DefinitionUsage, false) => reading.nature(basis.instance()) == Nature::Part,
            (Self::OwnDesign, true) => false,
            (Self::OwnDesign, false) => !is_identification,
            (Self::VersionDesign, true) => is_identification,
            (Self::VersionDesign, false) => true,
        }
    }

    fn ambiguity(self) -> &'static str {
        match self {
            Self::DefinitionUsage => "is derived from several definitions, and the first counts",
            Self::OwnDesign => "is derived from several specifications, and the first counts",
            Self::VersionDesign => "its version has several specifications, and the first counts",
        }
    }
}

/// What an occurrence is derived from.
#[derive(Clone, Copy)]
pub(super) enum Basis<'m> {
    Definition(Instance<'m>),
    Specification(Instance<'m>),
}

impl<'m> Basis<'m> {
    /// The first candidate that the module's mapping allows. If it allows none, this is the first
    /// candidate found, and [`fault`](Self::fault) says what is wrong with it.
    pub(super) fn of(reading: &mut Reading<'m>, occurrence: Instance<'m>) -> Option<Self> {
        let is_function = reading.nature(occurrence).is_function();
        let mut misfit = None;
        for derivation in Derivation::ALL {
            let candidates = derivation.candidates(reading, occurrence);
            misfit = misfit.or(candidates.first().copied());
            let fits = |it: &Self| derivation.fits(reading, *it, is_function);
            let mut fitting = candidates.into_iter().filter(fits);
            let Some(first) = fitting.next() else {
                // A part with a link of its own, even a faulty one, does not use its version's.
                if misfit.is_some() && !is_function && matches!(derivation, Derivation::OwnDesign) {
                    break;
                }
                continue;
            };
            if fitting.any(|it| it.instance() != first.instance()) {
                reading.warn(occurrence, derivation.ambiguity());
            }
            return Some(first);
        }
        misfit
    }

    /// The definition that an occurrence is derived from, or the occurrence itself if it has none.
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

    /// Why the basis does not suit the occurrence, as the text of a warning.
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
