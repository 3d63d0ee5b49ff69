//! Checks that the unit of a measure fits the quantity that the measure is said to be.

use std::sync::LazyLock;

use super::dimensions::{self, Dimensions};
use super::unit::{Form, Unit};

/// A physical quantity, such as a density.
#[derive(Clone, Copy, Debug)]
pub(in crate::arm) struct PhysicalQuantity {
    name: &'static str,
    exponents: &'static [i8],
}

/// Each quantity, with the other words that people and exporters use for it.
const QUANTITIES: &[(&str, &[i8], &[&str])] = &[
    (
        "length",
        &[1],
        &[
            "width",
            "height",
            "depth",
            "thickness",
            "diameter",
            "radius",
        ],
    ),
    ("area", &[2], &["surface area", "wetted area"]),
    ("volume", &[3], &[]),
    ("mass", &[0, 1], &[]),
    ("density", &[-3, 1], &["mass density", "material density"]),
    ("time", &[0, 0, 1], &["duration"]),
    ("velocity", &[1, 0, -1], &[]),
    ("acceleration", &[1, 0, -2], &[]),
    ("frequency", &[0, 0, -1], &[]),
    ("force", &[1, 1, -2], &[]),
    ("pressure", &[-1, 1, -2], &["stress"]),
    ("energy", &[2, 1, -2], &[]),
    ("torque", &[2, 1, -2], &[]),
    ("power", &[2, 1, -3], &[]),
    ("electric current", &[0, 0, 0, 1], &[]),
    ("electric charge", &[0, 0, 1, 1], &[]),
    ("electric potential", &[2, 1, -3, -1], &["voltage"]),
    ("capacitance", &[-2, -1, 4, 2], &[]),
    ("resistance", &[2, 1, -3, -2], &[]),
    ("conductance", &[-2, -1, 3, 2], &[]),
    ("inductance", &[2, 1, -2, -2], &[]),
    ("magnetic flux", &[2, 1, -2, -1], &[]),
    ("magnetic flux density", &[0, 1, -2, -1], &[]),
    (
        "temperature",
        &[0, 0, 0, 0, 1],
        &["thermodynamic temperature", "celsius temperature"],
    ),
    ("amount of substance", &[0, 0, 0, 0, 0, 1], &[]),
    ("luminous intensity", &[0, 0, 0, 0, 0, 0, 1], &[]),
    ("luminous flux", &[0, 0, 0, 0, 0, 0, 1], &[]),
    ("illuminance", &[-2, 0, 0, 0, 0, 0, 1], &[]),
    ("radioactivity", &[0, 0, -1], &[]),
    ("absorbed dose", &[2, 0, -2], &[]),
    ("dose equivalent", &[2, 0, -2], &[]),
    ("plane angle", &[], &["angle"]),
    ("solid angle", &[], &[]),
];

/// The words, indexed by length for speed: the name of every property and value is looked up here.
static WORDS_BY_LENGTH: LazyLock<Vec<Vec<(&str, PhysicalQuantity)>>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for &(name, exponents, others) in QUANTITIES {
        for &word in others.iter().chain([&name]) {
            all.resize(all.len().max(word.len() + 1), Vec::new());
            all[word.len()].push((word, PhysicalQuantity { name, exponents }));
        }
    }
    all
});

impl PhysicalQuantity {
    /// The quantity that a whole name denotes, such as `Density` or `surface_area_measure`. A name
    /// that only contains such a word, as `power density` does, denotes none.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim().as_bytes();
        let name = match name.len().checked_sub(" measure".len()) {
            Some(end) if is_same(&name[end..], " measure") => &name[..end],
            _ => name,
        };
        let mut words = WORDS_BY_LENGTH.get(name.len())?.iter();
        words.find(|it| is_same(name, it.0)).map(|it| it.1)
    }

    /// The quantity that a kind of measure demands. A count or a plain number demands none.
    pub(super) fn of_kind(kind: &str) -> Option<Self> {
        Self::named(dimensions::quantity_of_kind(kind))
    }

    fn dimensions(self) -> Dimensions {
        dimensions::padded(self.exponents)
    }

    fn admits(self, unit: &Unit) -> bool {
        let mut pairs = self.dimensions().into_iter().zip(unit.dimensions());
        // Sums of fractional exponents are not exact.
        pairs.all(|(wanted, given)| (wanted - given).abs() < 1e-9)
    }

    /// The name of this quantity, if the unit contradicts it. A name is weaker evidence than a
    /// type, so units without dimensions or outside the SI pass: a `density` may be a percentage,
    /// and a `height` a count of rack units.
    pub(super) fn conflict_by_name(self, unit: &Unit) -> Option<&'static str> {
        let is_physical = unit.factor_to_si().is_some() && unit.dimensions() != dimensions::NONE;
        (is_physical && !self.admits(unit)).then_some(self.name)
    }
}

/// The name of the quantity that a kind of measure demands, if the unit contradicts it.
pub(super) fn conflict_by_kind(kind: &str, unit: &Unit) -> Option<&'static str> {
    let quantity = dimensions::quantity_of_kind(kind);
    if quantity == unit.data.quantity {
        return None;
    }
    if kind == "ratio_measure" {
        // Exporters use this kind for quantities that have no kind of their own, such as density.
        let is_derived = matches!(unit.unconverted().1.data.form, Form::Derived(_));
        return (!is_derived && unit.dimensions() != dimensions::NONE).then_some("ratio");
    }
    let quantity = PhysicalQuantity::of_kind(kind)?;
    (!quantity.admits(unit)).then_some(quantity.name)
}

/// Compares without regard to case, and takes `_` for a space.
fn is_same(name: &[u8], word: &str) -> bool {
    let plain = |&byte: &u8| match byte {
        b'_' => b' ',
        _ => byte.to_ascii_lowercase(),
    };
    name.len() == word.len() && name.iter().map(plain).eq(word.bytes())
}
