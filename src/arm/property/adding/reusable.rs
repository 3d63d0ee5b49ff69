//! The units and contexts of a model that new properties can reuse.

use foldhash::HashMap;

use super::symbols;
use crate::arm::faults::{is_alike, target};
use crate::arm::links::Link;
use crate::arm::object::Origin;
use crate::arm::property::properties::{is_shape, shapes_of};
use crate::arm::property::unit::Form;
use crate::arm::reading::Reading;
use crate::arm::writing::standard_of;
use crate::arm::{PropertyValue, RepresentationContext, RepresentationItem, Unit};
use crate::schema::SchemaKind::{Ap203, Ap214, Ap239, Pdm};
use crate::{Instance, InstanceId, Model, Result, mim};

pub(super) struct Reusable {
    /// By symbol. Each is marked as shared, and units with the same symbol differ in size.
    units: HashMap<String, Vec<Unit>>,
    /// A context without geometry or uncertainty, which suits any value.
    pub(super) plain_context: Option<InstanceId>,
    /// Whether the schema has items for integers, reals and booleans.
    pub(super) has_literals: bool,
}

/// The most units that are kept for one symbol. A file can define any number that differ in size.
const UNITS_PER_SYMBOL: usize = 8;

impl Reusable {
    pub(super) fn of(model: &Model<'_>) -> Self {
        let mut reusable = Self {
            units: HashMap::default(),
            plain_context: plain_context(model),
            has_literals: has_literals(model),
        };
        let named = model.all::<mim::NamedUnit>().map(|it| it.instance());
        let derived = model.all::<mim::DerivedUnit>().map(|it| it.instance());
        let all = Reading::for_all(model).each(named.chain(derived), Unit::gather);
        for found in all.flatten().filter(|it| it.warnings().is_empty()) {
            reusable.keep(found.into_shared());
        }
        reusable
    }

    fn keep(&mut self, unit: Unit) {
        let same_symbol = self.units.entry(unit.symbol().into()).or_default();
        if same_symbol.len() < UNITS_PER_SYMBOL && !same_symbol.iter().any(|it| is_same(it, &unit))
        {
            same_symbol.push(unit);
        }
    }

    /// The unit with a symbol: a well-known one, or else one that the model defines.
    pub(super) fn unit(&self, symbol: &str) -> Option<Unit> {
        symbols::parse(symbol).or_else(|| match &self.units.get(symbol)?[..] {
            [only] if !symbol.is_empty() => Some(only.clone()),
            _ => None,
        })
    }

    /// Replaces each unit of an item with a shared one of the model. Missing units are written.
    pub(super) fn share_units(
        &mut self,
        model: &mut Model<'_>,
        item: &mut RepresentationItem,
    ) -> Result<()> {
        let measures = match &mut item.value {
            PropertyValue::Number(it) | PropertyValue::Minimum(it) | PropertyValue::Maximum(it) => {
                vec![it]
            }
            PropertyValue::Range(lower, upper) => vec![lower, upper],
            PropertyValue::List(items) | PropertyValue::Set(items) => {
                return (items.iter_mut()).try_for_each(|it| self.share_units(model, it));
            }
            _ => return Ok(()),
        };
        for unit in measures.into_iter().filter_map(|it| it.unit.as_mut()) {
            *unit = self.share(model, unit)?;
        }
        Ok(())
    }

    fn share(&mut self, model: &mut Model<'_>, unit: &Unit) -> Result<Unit> {
        let mut same_symbol = self.units.get(unit.symbol()).into_iter().flatten();
        if let Some(known) = same_symbol.find(|it| is_same(it, unit)) {
            return Ok(known.clone());
        }
        let unit = match &unit.data.form {
            Form::Converted(name, size, base) => {
                Unit::converted(name, *size, self.share(model, base)?)
            }
            Form::Derived(elements) => {
                let elements =
                    elements
                        .iter()
                        .map(|(unit, power)| match unit.must_be_plain_in_product() {
                            true => Ok((unit.clone(), *power)),
                            false => Ok((self.share(model, unit)?, *power)),
                        });
                Unit::derived(elements.collect::<Result<Vec<_>>>()?)
            }
            _ => unit.clone(),
        };
        let unit = unit.share(model)?;
        self.keep(unit.clone());
        Ok(unit)
    }
}

/// Whether two units with the same symbol are interchangeable. Files round the size of a degree or
/// a pound, so sizes are compared to six digits.
fn is_same(one: &Unit, other: &Unit) -> bool {
    let is_derived = |unit: &Unit| matches!(unit.data.form, Form::Derived(_));
    let has_same_size = match (one.factor_to_si(), other.factor_to_si()) {
        (Some(one), Some(other)) => (one / other - 1.0).abs() < 1e-6,
        (one, other) => one == other,
    };
    has_same_size && one.dimensions() == other.dimensions() && is_derived(one) == is_derived(other)
}

fn plain_context(model: &Model<'_>) -> Option<InstanceId> {
    let is_plain = |view: &mim::RepresentationContext<'_>| {
        // This kind marks the properties of documents.
        let kind = view.context_type();
        kind.is_ok_and(|it| !is_alike(&it, "document parameters"))
            && view.context_identifier().is_ok()
            && view.cast::<mim::GeometricRepresentationContext>().is_none()
            && view
                .cast::<mim::ParametricRepresentationContext>()
                .is_none()
            && view
                .cast::<mim::GlobalUncertaintyAssignedContext>()
                .is_none()
    };
    let mut all = model.all::<mim::RepresentationContext>();
    all.find(is_plain).map(|it| it.instance().id())
}

/// The context of an item's shape, in which CAD systems give the item's properties too.
pub(super) fn shape_context<'m>(reading: &Reading<'m>, item: Instance<'m>) -> Option<InstanceId> {
    let own = Some(item).filter(|&it| is_shape(it));
    let shapes = own.into_iter().chain(shapes_of(reading, item));
    let mut uses = shapes.flat_map(|it| reading.sources(Link::REPRESENTATION, it));
    uses.find_map(|usage: mim::PropertyDefinitionRepresentation| {
        let shape: mim::Representation = target(usage, "used_representation").ok()?.cast()?;
        Some(shape.context_of_items().ok()?.instance().id())
    })
}

/// A context that, when written, only refers to this existing instance.
pub(super) fn shared_context(instance: InstanceId) -> RepresentationContext {
    RepresentationContext {
        origin: Origin::Shared(instance),
        ..RepresentationContext::default()
    }
}

fn has_literals(model: &Model<'_>) -> bool {
    const ENTITY: &str = "integer_representation_item";
    match &model.types.schemas.bound {
        Some(schema) if schema.rules.is_from_express() => {
            schema.dictionary.find_entity(ENTITY).is_some()
        }
        _ => !matches!(standard_of(model), Ap203 | Ap214 | Ap239 | Pdm),
    }
}
