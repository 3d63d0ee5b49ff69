//! Reads semantic product and manufacturing information (PMI): tolerances, dimensions and datums.

mod amount;
mod counts;
mod datum;
mod dimension;
mod features;
mod keywords;
mod notation;
mod tolerance;

use foldhash::HashSet;

pub use amount::Amount;
pub use counts::StatedCount;
pub use datum::{Datum, DatumReference, DatumTarget};
pub use dimension::{Dimension, Fit};
pub use tolerance::{GeometricTolerance, ToleranceZone};

use crate::arm::found::locate;
use crate::arm::reading::Reading;
use crate::arm::unknown::not_understood;
use crate::{Code, Diagnostic, Instance, Model, Result};

/// The entities that are read. An unknown type that may be a subtype of one gets a warning.
const ENTITIES: &[&str] = &[
    "geometric_tolerance",
    "dimensional_size",
    "shape_aspect_relationship",
    "datum",
    "tolerance_zone",
    "item_identified_representation_usage",
];

/// The tolerances, dimensions and datums of a model, each list in the order of the file.
///
/// ```
/// let model = part21::open("test-data/cover.stp")?;
/// let pmi = part21::cad::Pmi::read(&model)?;
/// assert!(pmi.diagnostics.is_empty());
/// assert_eq!(pmi.tolerances[2].frame, "⌖ ⌀0.04 Ⓜ | A | B | C");
/// assert_eq!(pmi.dimensions[0].text, "⌀8 H7");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Pmi {
    /// The geometric tolerances. Each frame of a composite tolerance is a separate entry.
    pub tolerances: Vec<GeometricTolerance>,
    /// The sizes and locations.
    pub dimensions: Vec<Dimension>,
    /// The datums.
    pub datums: Vec<Datum>,
    /// How many annotations are drawn as lines, triangles or text. Their content is not read.
    pub drawn_annotations: usize,
    /// Whether annotations are drawn, but no tolerance, dimension or datum was found. Such a file
    /// has only graphical PMI.
    pub only_drawn: bool,
    /// What the file says that it contains, beside what was found.
    pub stated_counts: Vec<StatedCount>,
    /// What was not understood. If there is any, the lists may lack something.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub diagnostics: Vec<Diagnostic>,
}

impl Pmi {
    /// Reads all PMI of a model.
    ///
    /// # Errors
    /// If so many tolerances, dimensions or datums share the same data that its copies exceed the
    /// limit.
    pub fn read(model: &Model<'_>) -> Result<Self> {
        let mut pmi = Self::default();
        pmi.diagnostics.extend(not_understood(model, ENTITIES));
        let is_unmapped = |it: &Diagnostic| it.code() == Code::UNMAPPED_SCHEMA;
        if pmi.diagnostics.iter().any(is_unmapped) {
            return Ok(pmi);
        }
        let reading = &mut Reading::for_all(model);
        let tolerances = model.instances_of("geometric_tolerance");
        pmi.tolerances = gather_all(reading, tolerances, |reading, instance| {
            let mut tolerance = GeometricTolerance::gather(reading, instance);
            tolerance.frame = notation::frame(&tolerance);
            tolerance
        })?;
        let sizes = model.instances_of("dimensional_size");
        let mut dimensions: Vec<_> = sizes
            .chain(model.instances_of("dimensional_location"))
            .collect();
        dimensions.sort_by_key(|it| it.slot());
        dimensions.dedup();
        pmi.dimensions = gather_all(reading, dimensions, |reading, instance| {
            let mut dimension = Dimension::gather(reading, instance);
            dimension.text = notation::dimension(&dimension);
            dimension
        })?;
        pmi.datums = gather_all(reading, model.instances_of("datum"), Datum::gather)?;
        datum::warn_of_unrelated(reading, model, &pmi.datums);
        pmi.drawn_annotations = drawn_annotations(model);
        let has_none =
            pmi.tolerances.is_empty() && pmi.dimensions.is_empty() && pmi.datums.is_empty();
        pmi.only_drawn = has_none && pmi.drawn_annotations > 0;
        let found = counts::tally(&pmi.tolerances, &pmi.dimensions, &pmi.datums);
        pmi.stated_counts = counts::gather(reading, model, &found);
        reading.allowance.check()?;
        let warnings = std::mem::take(&mut reading.warnings);
        pmi.diagnostics.extend(locate(model, warnings));
        Ok(pmi)
    }
}

/// Reads an object from each instance in parallel. Objects and warnings keep the order of the instances.
fn gather_all<'m, T: Send>(
    reading: &mut Reading<'m>,
    instances: impl IntoIterator<Item = Instance<'m>>,
    gather: fn(&mut Reading<'m>, Instance<'m>) -> T,
) -> Result<Vec<T>> {
    let instances: Vec<_> = instances.into_iter().collect();
    let runs = reading.in_runs(&instances, |reading, it| {
        (gather(reading, it), std::mem::take(&mut reading.warnings))
    })?;
    let all = runs.into_iter().flatten().map(|(object, warnings)| {
        reading.warnings.extend(warnings);
        object
    });
    Ok(all.collect())
}

/// Counts the callouts, and the annotations outside any callout. Planes and placeholders draw
/// nothing.
fn drawn_annotations(model: &Model<'_>) -> usize {
    let draws = |it: Instance<'_>| {
        !it.is_a("annotation_plane") && !it.is_a("annotation_placeholder_occurrence")
    };
    let callouts = model.instances_of("draughting_callout");
    let contents: HashSet<_> = callouts.clone().flat_map(|it| it.target_slots()).collect();
    let callouts = callouts.filter(|it| it.target_slots().any(|slot| draws(model.at(slot))));
    let loose = model.instances_of("annotation_occurrence");
    let loose = loose.filter(|&it| !contents.contains(&it.slot()) && draws(it));
    callouts.count() + loose.count()
}
