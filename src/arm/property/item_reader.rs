//! Reads representation items as property values.

use foldhash::HashSet;

use super::context::RepresentationContext;
use super::item::{PropertyValue, RepresentationItem, SET};
use super::measure::{Measure, NameConflict, value_component};
use super::qualifiers::{LOWER_LIMIT, MAXIMUM, MINIMUM, Qualifiers, UPPER_LIMIT};
use super::quantity::PhysicalQuantity;
use crate::arm::faults::{expect, is_alike, malformed, untyped};
use crate::arm::object::{Origin, readers};
use crate::arm::reading::Reading;
use crate::limits::VALUE_NESTING_CEILING;
use crate::{Instance, InstanceId, Result, mim};

readers!(RepresentationItem);

impl RepresentationItem {
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        expect::<mim::RepresentationItem>(instance)?;
        Ok(ItemReader::new(reading, &RepresentationContext::default()).item(instance, 0, None))
    }
}

/// Reads the items of one representation.
pub(super) struct ItemReader<'a, 'm> {
    reading: &'a mut Reading<'m>,
    context: &'a RepresentationContext,
    /// The lists of lists that were read. Each is expanded only once, since shared lists could make
    /// the value grow exponentially.
    expanded: HashSet<InstanceId>,
}

impl<'a, 'm> ItemReader<'a, 'm> {
    pub(super) fn new(reading: &'a mut Reading<'m>, context: &'a RepresentationContext) -> Self {
        Self {
            reading,
            context,
            expanded: HashSet::default(),
        }
    }

    /// `quantity` is the physical quantity that the enclosing property, representation or list is
    /// named after.
    pub(super) fn items(
        &mut self,
        all: Vec<Instance<'m>>,
        depth: usize,
        quantity: Option<PhysicalQuantity>,
    ) -> Vec<RepresentationItem> {
        let allowance = &self.reading.allowance;
        allowance.spend(all.len() * size_of::<RepresentationItem>());
        let is_alone = all.len() == 1;
        let mut items = Vec::with_capacity(all.len());
        for instance in all {
            if self.reading.allowance.is_overdrawn() {
                break;
            }
            let outer = quantity.filter(|_| takes_outer_name(instance, is_alone));
            items.push(self.item(instance, depth, outer));
        }
        items
    }

    pub(super) fn item(
        &mut self,
        instance: Instance<'m>,
        depth: usize,
        outer: Option<PhysicalQuantity>,
    ) -> RepresentationItem {
        let view = instance.cast::<mim::RepresentationItem>();
        let name = view.map(|it| self.reading.text(it.name()));
        let name = name.unwrap_or_default();
        let quantity = || PhysicalQuantity::named(&name).or(outer);
        let value = self.value(instance, depth, quantity);
        let mut value = self.reading.keep(value).flatten().unwrap_or_else(|| {
            PropertyValue::Other(self.reading.text(Ok(instance.type_name().into())))
        });
        let mut qualified = None;
        if let Some(view) = instance.cast() {
            let mut qualifiers = Qualifiers::gather(self.reading, view);
            value = as_limit(value, &mut qualifiers.names);
            qualified = (!qualifiers.is_empty()).then(|| Box::new(qualifiers));
        }
        RepresentationItem {
            name,
            value,
            qualified,
            origin: Origin::Read(instance.id()),
        }
    }

    fn value(
        &mut self,
        item: Instance<'m>,
        depth: usize,
        quantity: impl FnOnce() -> Option<PhysicalQuantity>,
    ) -> Result<Option<PropertyValue>> {
        Ok(Some(
            if let Some(text) = item.cast::<mim::DescriptiveRepresentationItem>() {
                PropertyValue::Text(self.reading.required(text.description())?.into_owned())
            } else if item.cast::<mim::MeasureWithUnit>().is_some()
                || item.cast::<mim::ValueRepresentationItem>().is_some()
            {
                self.number(item, quantity())?
            } else if let Some(compound) = item.cast::<mim::CompoundRepresentationItem>() {
                self.compound(compound, depth, quantity())?
            } else if let Some(point) = item.cast::<mim::CartesianPoint>() {
                let coordinates = point.coordinates()?.to_vec()?;
                let size = coordinates.len() * size_of::<RepresentationItem>();
                self.reading.allowance.spend(size);
                let axes = ["x", "y", "z"].into_iter().chain(std::iter::repeat(""));
                let coordinates = coordinates.into_iter().zip(axes);
                let coordinates =
                    coordinates.take_while(|_| !self.reading.allowance.is_overdrawn());
                let coordinates = coordinates.map(|(value, axis)| {
                    RepresentationItem::new(axis, self.global("length_measure".into(), value))
                });
                PropertyValue::List(coordinates.collect())
            } else {
                return Ok(literal(item));
            },
        ))
    }

    /// A measure that takes its unit from the context.
    fn global(&self, kind: String, value: f64) -> Measure {
        let unit = self.context.unit_for(&kind);
        let symbol = unit.as_ref().map_or(0, |it| it.symbol().len());
        let cost = self.context.size() + symbol + kind.len();
        self.reading.allowance.spend(cost);
        Measure {
            value,
            unit,
            kind,
            has_global_unit: true,
            contradicts_name: NameConflict::default(),
            origin: Origin::Nowhere,
        }
    }

    fn number(
        &mut self,
        item: Instance<'m>,
        quantity: Option<PhysicalQuantity>,
    ) -> Result<PropertyValue> {
        let (kind, value) = value_component(item)?;
        if let Some(text) = value.as_string() {
            return Ok(PropertyValue::Text(self.reading.text(Ok(text))));
        }
        let mut measure = match (item.cast::<mim::MeasureWithUnit>(), value.as_real()) {
            (None, Some(value)) => Measure {
                origin: Origin::Read(item.id()),
                ..self.global(kind, value)
            },
            (None, None) => return Err(malformed(item, &format!("{value} is not a number"))),
            (Some(_), _) => Measure::gather(self.reading, item)?,
        };
        if let Some(quantity) = quantity {
            measure.check_name(self.reading, item, quantity);
        }
        Ok(PropertyValue::Number(measure))
    }

    fn compound(
        &mut self,
        view: mim::CompoundRepresentationItem<'m>,
        depth: usize,
        quantity: Option<PhysicalQuantity>,
    ) -> Result<PropertyValue> {
        let compound = view.instance();
        let elements = elements(view)?;
        self.reading.allowance.spend(size_of_val(&*elements));
        let is_compound =
            |it: &Instance<'_>| it.cast::<mim::CompoundRepresentationItem>().is_some();
        if elements.iter().any(is_compound) && !self.expanded.insert(compound.id()) {
            return Err(malformed(
                compound,
                "holds itself, or is a list of lists that repeats",
            ));
        }
        if depth >= VALUE_NESTING_CEILING {
            let fault = format!("is nested more than {VALUE_NESTING_CEILING} lists deep");
            return Err(malformed(compound, &fault));
        }
        let items = self.items(elements, depth + 1, quantity);
        if compound.cast::<mim::ValueRange>().is_some() {
            let limit = |name: &str| {
                let item = items.iter().find(|it| is_alike(&it.name, name))?;
                match &item.value {
                    PropertyValue::Number(it) => Some(it.clone()),
                    PropertyValue::Minimum(it) | PropertyValue::Maximum(it) => Some(it.clone()),
                    _ => None,
                }
            };
            match (limit(LOWER_LIMIT), limit(UPPER_LIMIT), items.len()) {
                (Some(lower), Some(upper), 2) => {
                    if items.iter().any(|it| it.qualified.is_some()) {
                        let fault = "the qualifiers of its limits are left out";
                        self.reading.warn(compound, fault);
                    }
                    return Ok(PropertyValue::Range(lower, upper));
                }
                _ => self
                    .reading
                    .warn(compound, "needs a `lower limit` and an `upper limit`"),
            }
            return Ok(PropertyValue::List(items));
        }
        let keyword = view.attribute("item_element")?.as_typed();
        Ok(match keyword {
            Some((keyword, _)) if keyword.eq_ignore_ascii_case(SET) => PropertyValue::Set(items),
            _ => PropertyValue::List(items),
        })
    }
}

/// Whether the name of the enclosing property, representation or list tells the item's physical
/// quantity. It does for an unnamed item, and for a lone number of no specific kind. Other items
/// may be something else, such as the temperature at which a density was measured.
fn takes_outer_name(item: Instance<'_>, is_alone: bool) -> bool {
    let name = item.cast::<mim::RepresentationItem>().map(|it| it.name());
    let name = name.and_then(Result::ok).unwrap_or_default();
    let is_unnamed = ["", "value", LOWER_LIMIT, UPPER_LIMIT]
        .iter()
        .any(|it| is_alike(&name, it));
    let has_specific_kind =
        || value_component(item).is_ok_and(|(kind, _)| PhysicalQuantity::of_kind(&kind).is_some());
    is_unnamed || (is_alone && !has_specific_kind())
}

/// Turns a number into a limit if exactly one of `minimum` and `maximum` qualifies it, and removes
/// that name from the qualifiers.
fn as_limit(value: PropertyValue, names: &mut Vec<String>) -> PropertyValue {
    let has = |limit| names.iter().any(|it| is_alike(it, limit));
    let (limit, value) = match (value, has(MINIMUM), has(MAXIMUM)) {
        (PropertyValue::Number(it), true, false) => (MINIMUM, PropertyValue::Minimum(it)),
        (PropertyValue::Number(it), false, true) => (MAXIMUM, PropertyValue::Maximum(it)),
        (value, ..) => return value,
    };
    names.retain(|it| !is_alike(it, limit));
    value
}

/// The elements of a compound item, whatever their types. The keyword, such as
/// `SET_REPRESENTATION_ITEM`, may be missing.
pub(in crate::arm) fn elements(
    view: mim::CompoundRepresentationItem<'_>,
) -> Result<Vec<Instance<'_>>> {
    let value = view.attribute("item_element")?;
    let list = untyped(value).as_list();
    let elements = list.and_then(|list| list.map(|it| it.as_instance()).collect());
    elements.ok_or_else(|| malformed(view.instance(), "expected a list of instances in the file"))
}

fn literal(item: Instance<'_>) -> Option<PropertyValue> {
    let [integer, real, boolean, logical] = const {
        use crate::schema::NameKey;
        [
            NameKey::of("int_literal"),
            NameKey::of("real_literal"),
            NameKey::of("boolean_literal"),
            NameKey::of("logical_literal"),
        ]
    };
    let value = |name| item.attribute(name).ok();
    if item.is(integer) || item.is(real) {
        let value = value("the_value")?;
        // Some exporters write integers as `8.`.
        let whole = value
            .as_real()
            .filter(|it| it.fract() == 0.0 && it.abs() < 1e15);
        let whole = value.as_integer().or(whole.map(|it| it as i64));
        let whole = whole
            .filter(|_| item.is(integer))
            .map(PropertyValue::Integer);
        whole.or(value.as_real().map(PropertyValue::Real))
    } else if item.is(boolean) {
        value("the_value")?.as_bool().map(PropertyValue::Boolean)
    } else if item.is(logical) {
        value("lit_value")?.as_bool().map(PropertyValue::Boolean)
    } else {
        None
    }
}
