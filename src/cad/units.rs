//! The units of shapes. Units belong to the context of a representation, not to the file.

use foldhash::{HashMap, HashSet};

use crate::arm::Unit;
use crate::arm::faults::{expect, malformed, target};
use crate::arm::reading::Reading;
use crate::{Instance, Model, Result, mim};

/// The dimensional exponents of a unit of length.
pub(super) const LENGTH: [f64; 7] = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];

/// Rounds to `digits` significant digits. This removes the error of a unit conversion, so that 0.05
/// mm is never just under 0.05.
pub(super) fn rounded(number: f64, digits: usize) -> f64 {
    let text = format!("{number:.*e}", digits - 1);
    text.parse().unwrap_or(number)
}

/// The unit of the coordinates of a shape.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct LengthUnit {
    /// Its symbol, such as `mm` or `in`, or else the name that the file gives it.
    pub name: String,
    /// Its size in millimetres. `None` if the file does not give one that can be read.
    pub millimetres: Option<f64>,
}

/// The units of the context of a representation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Units {
    /// The unit of lengths. It is named `unknown` if the context has none.
    pub length: LengthUnit,
    /// The size of the unit of plane angles in radians, if the context has one.
    pub radians: Option<f64>,
}

impl Units {
    /// Reads the units of a `representation`.
    ///
    /// ```
    /// let model = part21::open("test-data/bracket.stp")?;
    /// let units = part21::cad::Units::of(model.instance(9)?)?;
    /// assert_eq!((&*units.length.name, units.length.millimetres), ("mm", Some(1.0)));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the instance is not a representation, or one of the two units is malformed.
    pub fn of(representation: Instance<'_>) -> Result<Self> {
        let context = context_of(representation)?;
        Self::of_context(&mut Reading::for_all(representation.model()), context)
    }

    fn of_context<'m>(reading: &mut Reading<'m>, context: Instance<'m>) -> Result<Self> {
        let listed = context.cast::<mim::GlobalUnitAssignedContext>();
        let listed = listed.and_then(|_| context.attribute("units").ok()?.as_list());
        let listed: Vec<_> = listed
            .into_iter()
            .flatten()
            .filter_map(|it| it.as_instance())
            .collect();
        reading.allowance.spend(listed.len());
        // Exporters list them in any order, so each is picked by its type.
        let mut unit_of = |entity, si_name| {
            let has_type = |it: &&Instance<'_>| {
                let si = it.cast::<mim::SiUnit>().and_then(|it| it.name().ok());
                it.is_a(entity) || si == Some(si_name)
            };
            listed
                .iter()
                .find(has_type)
                .map(|&it| Unit::gather(reading, it))
                .transpose()
        };
        let length = unit_of("length_unit", mim::SiUnitName::Metre)?;
        let angle = unit_of("plane_angle_unit", mim::SiUnitName::Radian)?;
        Ok(Self {
            length: length
                .as_ref()
                .map_or_else(LengthUnit::unknown, LengthUnit::new),
            radians: angle.and_then(|it| it.factor_to_si()),
        })
    }
}

impl LengthUnit {
    fn new(unit: &Unit) -> Self {
        let is_length = unit.dimensions() == LENGTH;
        let metres = unit
            .factor_to_si()
            .filter(|&it| is_length && it > 0.0 && it.is_finite());
        Self {
            name: unit.symbol().into(),
            // Fourteen digits, so that an inch of 2.54 cm equals one of 25.4 mm.
            millimetres: metres.map(|it| rounded(it * 1e3, 14)),
        }
    }

    fn unknown() -> Self {
        Self {
            name: "unknown".into(),
            millimetres: None,
        }
    }

    /// The distinct units of the shapes of the products, in file order. Other units of the file,
    /// such as those of properties and drawings, are not among them. In a file without products,
    /// all shapes count.
    ///
    /// ```
    /// let units = part21::cad::LengthUnit::all(&part21::open("test-data/bolt.stp")?);
    /// assert_eq!((&*units[0].name, units[0].millimetres), ("in", Some(25.4)));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn all(model: &Model<'_>) -> Vec<Self> {
        let mut reading = Reading::for_all(model);
        let mut lengths = Lengths::default();
        let all = lengths.distinct(&mut reading, model.instances_of("shape_representation"));
        // Nearly every file has one unit, and then there is no need to find the products' shapes.
        if all.len() == 1 {
            return all;
        }
        let definitions = reading
            .allowance
            .bound(model.instances_of("product_definition"));
        let shapes: Vec<_> = definitions.flat_map(|it| reading.shapes(it)).collect();
        match shapes.is_empty() {
            true => all,
            false => lengths.distinct(&mut reading, shapes),
        }
    }
}

fn context_of(representation: Instance<'_>) -> Result<Instance<'_>> {
    target(
        expect::<mim::Representation>(representation)?,
        "context_of_items",
    )
}

/// A cache of the length unit of each context.
#[derive(Default)]
pub(super) struct Lengths<'m>(HashMap<Instance<'m>, LengthUnit>);

impl<'m> Lengths<'m> {
    fn of(
        &mut self,
        reading: &mut Reading<'m>,
        representation: Instance<'m>,
    ) -> Result<&LengthUnit> {
        use std::collections::hash_map::Entry;
        let context = context_of(representation)?;
        let unit = match self.0.entry(context) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Units::of_context(reading, context)?.length),
        };
        reading.allowance.spend(unit.name.len());
        Ok(unit)
    }

    fn distinct(
        &mut self,
        reading: &mut Reading<'m>,
        shapes: impl IntoIterator<Item = Instance<'m>>,
    ) -> Vec<LengthUnit> {
        let (mut contexts, mut all) = (HashSet::default(), Vec::new());
        for shape in reading.allowance.bound(shapes) {
            if contexts.insert(context_of(shape).ok()) {
                all.push(
                    self.of(reading, shape)
                        .map_or_else(|_| LengthUnit::unknown(), Clone::clone),
                );
            }
        }
        all.extend(reading.allowance.is_overdrawn().then(LengthUnit::unknown));
        let mut seen = HashSet::default();
        all.retain(|it| seen.insert((it.name.clone(), it.millimetres.map(f64::to_bits))));
        all
    }

    /// A point of a representation, in millimetres. The origin needs no unit.
    pub(super) fn in_millimetres(
        &mut self,
        reading: &mut Reading<'m>,
        representation: Instance<'m>,
        point: [f64; 3],
    ) -> Result<[f64; 3]> {
        if point == [0.0; 3] {
            return Ok(point);
        }
        let factor = self.of(reading, representation)?.millimetres;
        let factor =
            factor.ok_or_else(|| malformed(representation, "has no known unit of length"))?;
        Ok(point.map(|it| it * factor))
    }
}
