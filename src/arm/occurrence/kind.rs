//! The four kinds of occurrence, and how their quantities are read and written.

use std::fmt;

use super::Quantity;
use crate::arm::faults::{is_alike, malformed, target};
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::arm::{
    AssignedProperty, Measure, PropertyRepresentation, PropertyValue, Representation,
    RepresentationItem,
};
use crate::{Error, Instance, InstanceId, Result, Sink, mim};

pub(in crate::arm) const SINGLE: &str = "single instance";
pub(in crate::arm) const QUANTIFIED: &str = "quantified instance";
pub(in crate::arm) const SELECTED: &str = "selected instance";
pub(in crate::arm) const SPECIFIED: &str = "specified instance";
pub(in crate::arm) const SELECTED_USAGE: &str = "selected instance usage";
pub(in crate::arm) const SELECTION_CONTROL: &str = "selection control";

/// The prescribed names of the property, representation and item that hold a quantity.
#[derive(Clone, Copy)]
pub(in crate::arm) struct QuantityNames {
    pub(in crate::arm) property: &'static str,
    pub(in crate::arm) representation: &'static str,
    pub(in crate::arm) item: &'static str,
}

pub(in crate::arm) const QUANTITY: QuantityNames = QuantityNames {
    property: "occurrence quantity",
    representation: "quantity",
    item: "quantity measure",
};
pub(in crate::arm) const SELECTION: QuantityNames = QuantityNames {
    property: "occurrence selection",
    representation: "selection criteria",
    item: "selection quantity",
};

/// How many items a [`ProductOccurrence`](super::ProductOccurrence) is. It prints as one word.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum OccurrenceKind {
    /// One item.
    Single,
    /// Several items, or an amount of material.
    Quantified(Measure),
    /// A quantity that is chosen when the product is built, as for shims.
    Selected {
        /// A number, a range or a limit.
        quantity: PropertyValue,
        /// How to choose the quantity. It is required if the quantity is a plain number.
        criterion: Option<String>,
    },
    /// One particular item several levels below an assembly. It adds nothing to a parts list.
    Specified {
        /// The usage that leads from the top assembly to the item's direct parent.
        upper_usage: InstanceId,
        /// The usage of the item in its direct parent.
        next_usage: InstanceId,
    },
}

impl fmt::Display for OccurrenceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name().trim_end_matches(" instance"))
    }
}

impl OccurrenceKind {
    /// The quantity that the occurrence adds to its assembly. `None` for a specified occurrence,
    /// and for a range whose limits differ in unit.
    pub fn quantity(&self) -> Option<Quantity> {
        let of = |min: f64, max: Option<f64>, measure: &Measure| {
            let pieces = pieces_in_unit(measure);
            let factor = pieces.unwrap_or(1.0);
            Some(Quantity {
                min: min * factor,
                max: max.map(|max| max * factor),
                unit: measure.unit().filter(|_| pieces.is_none()).cloned(),
            })
        };
        match self {
            Self::Single => Some(Quantity::ONE),
            Self::Quantified(it) => of(it.value, Some(it.value), it),
            Self::Selected { quantity, .. } => match quantity {
                PropertyValue::Number(it) => of(it.value, Some(it.value), it),
                PropertyValue::Range(lower, upper) if lower.unit == upper.unit => {
                    of(lower.value, Some(upper.value), lower)
                }
                PropertyValue::Minimum(it) => of(it.value, None, it),
                PropertyValue::Maximum(it) => of(0.0, Some(it.value), it),
                _ => None,
            },
            Self::Specified { .. } => None,
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Single => SINGLE,
            Self::Quantified(_) => QUANTIFIED,
            Self::Selected { .. } => SELECTED,
            Self::Specified { .. } => SPECIFIED,
        }
    }

    /// Reads the kind from the occurrence's `name_attribute`, or else from the usage.
    pub(super) fn gather<'m>(
        reading: &mut Reading<'m>,
        occurrence: Option<Instance<'m>>,
        usage: Option<mim::AssemblyComponentUsage<'m>>,
    ) -> Result<Self> {
        let name = occurrence
            .and_then(|it| reading.name_of(it))
            .unwrap_or_default();
        let is = |prescribed| is_alike(&name, prescribed);
        let of_usage =
            |reading: &mut _| usage.map_or(Ok(Self::Single), |it| Self::of_usage(reading, it));
        let Some(occurrence) = occurrence.filter(|_| !name.is_empty() && !is(SINGLE)) else {
            return of_usage(reading);
        };
        let own = match () {
            () if is(QUANTIFIED) => Self::quantified(reading, occurrence),
            () if is(SELECTED) => Self::selected(reading, occurrence),
            () if is(SPECIFIED) => None,
            () => {
                reading.warn(occurrence, &format!("`{name}` is no kind of occurrence"));
                return of_usage(reading);
            }
        };
        let kind = own.map_or_else(|| of_usage(reading), Ok)?;
        match is(kind.name()) {
            true => Ok(kind),
            false => Err(malformed(
                occurrence,
                &format!("lacks the data of a `{name}`"),
            )),
        }
    }

    fn of_usage<'m>(
        reading: &mut Reading<'m>,
        usage: mim::AssemblyComponentUsage<'m>,
    ) -> Result<Self> {
        if let Some(higher) = usage.cast::<mim::SpecifiedHigherUsageOccurrence>() {
            Ok(Self::Specified {
                upper_usage: target(higher, "upper_usage")?.id(),
                next_usage: target(higher, "next_usage")?.id(),
            })
        } else if let Some(quantified) = usage.cast::<mim::QuantifiedAssemblyComponentUsage>() {
            Measure::gather(reading, target(quantified, "quantity")?).map(Self::Quantified)
        } else if reading.is_named(usage.name(), SELECTED_USAGE) {
            let fault = || malformed(usage.instance(), "lacks its `selection quantity`");
            Self::selected(reading, usage.instance()).ok_or_else(fault)
        } else {
            Ok(Self::Single)
        }
    }

    fn quantified<'m>(reading: &mut Reading<'m>, owner: Instance<'m>) -> Option<Self> {
        match take(&mut items(reading, owner, QUANTITY), QUANTITY.item)? {
            PropertyValue::Number(measure) => Some(Self::Quantified(measure)),
            _ => None,
        }
    }

    fn selected<'m>(reading: &mut Reading<'m>, owner: Instance<'m>) -> Option<Self> {
        let mut items = items(reading, owner, SELECTION);
        Some(Self::Selected {
            quantity: take(&mut items, SELECTION.item).filter(|it| it.measures().count() > 0)?,
            criterion: take(&mut items, SELECTION_CONTROL).map(|it| it.to_string()),
        })
    }

    /// Refuses what the rules of the module forbid.
    pub(super) fn check(&self) -> Result<()> {
        Err(Error::invalid_value(match self {
            Self::Quantified(measure) if measure.value <= 0.0 => {
                format!("the quantity {measure} is not positive")
            }
            Self::Selected { quantity, .. }
                if quantity
                    .measures()
                    .next()
                    .is_none_or(|it| it.has_global_unit) =>
            {
                format!("{quantity} is no number, range or limit with a unit of its own")
            }
            Self::Selected {
                quantity: quantity @ PropertyValue::Number(_),
                criterion: None,
            } => {
                format!("the selected quantity {quantity} needs a criterion")
            }
            Self::Selected { quantity, .. }
                if self.quantity().is_none_or(|it| !it.is_possible()) =>
            {
                format!("{quantity} is no quantity")
            }
            _ => return Ok(()),
        }))
    }

    /// Writes the property that holds the quantity, if the kind has one.
    pub(super) fn write_property(&self, sink: &mut impl Sink, owner: InstanceId) -> Result<()> {
        let (names, quantity, criterion) = match self {
            Self::Quantified(measure) => (QUANTITY, measure.clone().into(), None),
            Self::Selected {
                quantity,
                criterion,
            } => (SELECTION, quantity.clone(), criterion.as_deref()),
            Self::Single | Self::Specified { .. } => return Ok(()),
        };
        let criterion = criterion.map(|it| RepresentationItem::new(SELECTION_CONTROL, it));
        let items = [RepresentationItem::new(names.item, quantity)]
            .into_iter()
            .chain(criterion);
        let values = PropertyRepresentation::new(Representation::new(names.representation, items));
        let property = AssignedProperty::new(names.property, owner).with_representations([values]);
        property.write(sink).map(drop)
    }
}

fn items<'m>(
    reading: &mut Reading<'m>,
    owner: Instance<'m>,
    names: QuantityNames,
) -> Vec<RepresentationItem> {
    let properties = reading.sources::<mim::PropertyDefinition>(Link::PROPERTY, owner);
    let properties: Vec<_> = properties
        .filter(|it| reading.is_named(it.name(), names.property))
        .collect();
    let uses = properties
        .into_iter()
        .flat_map(|it| PropertyRepresentation::gather_all(reading, it.instance(), None));
    uses.flat_map(|it| it.representation.items).collect()
}

fn take(items: &mut Vec<RepresentationItem>, name: &str) -> Option<PropertyValue> {
    let at = items.iter().position(|it| is_alike(&it.name, name))?;
    Some(items.remove(at).value)
}

/// The number of pieces in the measure's unit, such as 12 for a dozen. `None` if the unit does not
/// count pieces, as with metres.
fn pieces_in_unit(measure: &Measure) -> Option<f64> {
    const PIECES: [&str; 9] = [
        "", "each", "ea", "piece", "pieces", "pcs", "part", "parts", "count",
    ];
    let (factor, unit) = measure.unit()?.unconverted();
    let is_piece = PIECES.iter().any(|it| is_alike(unit.symbol(), it));
    let is_count = measure.kind == "count_measure" && unit.dimensions() == [0.0; 7];
    (is_piece || is_count).then_some(factor)
}
