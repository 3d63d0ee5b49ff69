//! Compares the PMI counts that a file states as validation properties with what was found.

use foldhash::{HashMap, HashSet};

use super::datum::Datum;
use super::dimension::Dimension;
use super::features::definition_of;
use super::tolerance::GeometricTolerance;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::{number, reference};
use crate::{Instance, InstanceId, Model, mim};

/// The counts that can be checked. In the file, each name starts with `number of`.
const NAMES: [&str; 7] = [
    "geometric tolerances",
    "composite tolerances",
    "dimensional sizes",
    "dimensional locations",
    "datums",
    "datum features",
    "datum targets",
];

/// A count that the exporter stated for a product, beside what was found for it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct StatedCount {
    /// The product definition.
    pub definition: InstanceId,
    /// What is counted, such as `geometric tolerances`.
    pub name: &'static str,
    /// What the file says.
    pub stated: u64,
    /// What was found. Datums count once for each label, and composites once for each lower frame.
    pub found: u64,
}

/// The counts that were found, by product definition and by one of the [`NAMES`].
type Tally = HashMap<(Option<InstanceId>, &'static str), u64>;

pub(super) fn tally(
    tolerances: &[GeometricTolerance],
    dimensions: &[Dimension],
    datums: &[Datum],
) -> Tally {
    let mut tally = Tally::default();
    let mut count = |definition, name| *tally.entry((definition, name)).or_default() += 1;
    for it in tolerances {
        count(it.definition, "geometric tolerances");
        if it.upper_frame.is_some() {
            count(it.definition, "composite tolerances");
        }
    }
    for it in dimensions {
        match it.kind.ends_with("size") {
            true => count(it.definition, "dimensional sizes"),
            false => count(it.definition, "dimensional locations"),
        }
    }
    let (mut labels, mut seen) = (HashSet::default(), HashSet::default());
    for it in datums {
        if labels.insert((it.definition, &it.label)) {
            count(it.definition, "datums");
        }
        let features = it.features.iter().map(|&id| (id, "datum features"));
        let targets = it.targets.iter().map(|it| (it.instance, "datum targets"));
        for (_, name) in features.chain(targets).filter(|&it| seen.insert(it)) {
            count(it.definition, name);
        }
    }
    tally
}

pub(super) fn gather<'m>(
    reading: &mut Reading<'m>,
    model: &'m Model<'m>,
    tally: &Tally,
) -> Vec<StatedCount> {
    let mut counts = Vec::new();
    for property in model.all::<mim::PropertyDefinition>() {
        let name = property.name().unwrap_or_default().replace('_', " ");
        if !reading.is_named(Ok(name.into()), "pmi validation property") {
            continue;
        }
        // Single annotations have such properties too. Only those of a product are wanted.
        let definition = match property.definition() {
            Ok(it) if it.is_a("product_definition") => Some(it.id()),
            Ok(it) if it.is_a("product_definition_shape") => definition_of(reading, it),
            _ => None,
        };
        let Some(definition) = definition else {
            continue;
        };
        for link in reading.linked(Link::REPRESENTATION, property.instance()) {
            let Some(values) = reading.keep(reference(link, "used_representation")) else {
                continue;
            };
            let items = reading.instances_at(values, "representation.items");
            let stated = items.into_iter().filter_map(|it| stated(reading, it));
            counts.extend(stated.map(|(name, stated)| StatedCount {
                definition,
                name,
                stated,
                found: tally.get(&(Some(definition), name)).map_or(0, |&it| it),
            }));
        }
    }
    counts
}

fn stated<'m>(reading: &mut Reading<'m>, item: Instance<'m>) -> Option<(&'static str, u64)> {
    let name = reading.text_at(item, "representation_item.name");
    let name = name.trim().to_ascii_lowercase();
    let name = name.strip_prefix("number of ")?;
    let name = NAMES.into_iter().find(|&it| it == name)?;
    let count = match item.is_a("integer_representation_item") {
        true => number(item, "the_value"),
        false => number(item, "value_component"),
    };
    let count = reading.keep(count)?;
    if count < 0.0 || count.fract() != 0.0 {
        reading.warn(item, "expected a count");
        return None;
    }
    Some((name, count as u64))
}
