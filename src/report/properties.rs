//! The answer of `p21 props`: properties, with their values and assignments.
//!
//! The tables call `value` what JSON calls `text`, and `number` what JSON calls `value`. They keep
//! independent properties in a table of their own, and all assignments in another.

use foldhash::HashSet;
use indexmap::IndexSet;
use serde::Serialize;

use super::Labels;
use super::answer::{Answer, Inquiry, each_or_none, limit_repeats, owned};
use super::assignments::{Assignment, ByItem};
use super::sheet::{Sheet, cell};
use super::values::{Content, Context, Place, PropertyValue};
use crate::arm::{
    self, AssignedProperty, AssignedPropertyRelationship, IndependentProperty,
    IndependentPropertyRelationship, MaterialDesignation, PropertyRepresentation,
};
use crate::{Instance, InstanceId, Model, Result};

/// The properties of a model (ISO/TS 10303-1295).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Properties {
    /// The assigned properties, the material designations, and the independent properties.
    pub properties: Vec<Property>,
    /// The relationships between them.
    pub relationships: Vec<PropertyRelationship>,
    /// The contexts of their values, each once.
    pub contexts: Vec<Context>,
}

/// An [`AssignedProperty`], an [`IndependentProperty`], or a [`MaterialDesignation`] of one item.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Property {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// `assigned`, `independent` or `material`.
    pub kind: &'static str,
    /// Its identifier.
    pub id: Option<String>,
    /// Its name.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// The instance that has the property.
    pub item: Option<InstanceId>,
    /// The independent property that it is based on.
    pub independent_property: Option<InstanceId>,
    /// The values in all its representations.
    pub values: Vec<PropertyValue>,
    /// The assignments on it, and on its representations, values, contexts and units.
    pub assignments: Vec<Assignment>,
}

/// A relationship between two properties.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PropertyRelationship {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// The kind of the two properties: `assigned` or `independent`.
    pub kind: &'static str,
    /// The kind of relationship.
    pub relation_type: String,
    /// Its description.
    pub description: Option<String>,
    /// Its first end.
    pub relating: InstanceId,
    /// Its other end.
    pub related: InstanceId,
    /// The assignments on it.
    pub assignments: Vec<Assignment>,
}

/// Both kinds of relationship have the same attributes.
macro_rules! relationship {
    ($kind:literal) => {
        |it| PropertyRelationship {
            instance: it.instance().id(),
            kind: $kind,
            relation_type: it.relation_type().into(),
            description: owned(it.description()),
            relating: it.relating(),
            related: it.related(),
            assignments: Vec::new(),
        }
    };
}

const ENTITIES: [&[&str]; 5] = [
    AssignedProperty::ENTITIES,
    AssignedPropertyRelationship::ENTITIES,
    IndependentProperty::ENTITIES,
    IndependentPropertyRelationship::ENTITIES,
    arm::Assignment::ENTITIES,
];

impl Property {
    fn new(instance: Instance<'_>, kind: &'static str, name: &str) -> Self {
        Self {
            instance: instance.id(),
            kind,
            id: None,
            name: name.into(),
            description: None,
            item: None,
            independent_property: None,
            values: Vec::new(),
            assignments: Vec::new(),
        }
    }

    /// A title for display: its name, or its description if the name is empty.
    pub fn title(&self) -> &str {
        match &self.description {
            Some(description) if self.name.is_empty() => description,
            _ => &self.name,
        }
    }
}

/// A property's instance, and those of its representations, values, contexts and units, each once.
fn instances_of(
    property: InstanceId,
    representations: &[PropertyRepresentation],
) -> Vec<InstanceId> {
    let parts = representations
        .iter()
        .flat_map(PropertyRepresentation::origins);
    let all: IndexSet<_, foldhash::fast::RandomState> =
        [property].into_iter().chain(parts).collect();
    all.into_iter().collect()
}

impl Properties {
    /// Reads all properties of a model, or only those of `item` and of its shape.
    ///
    /// ```
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let answer = part21::report::Properties::of(&model, Some("FR-10"))?;
    /// let mass = &answer.properties[0];
    /// assert_eq!((mass.title(), &*mass.values[0].text), ("mass", "118 kg"));
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `item` names nothing or several products, or if the text that the answer repeats exceeds
    /// the limit.
    pub fn of(model: &Model<'_>, item: Option<&str>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &ENTITIES, |inquiry| {
            let item = inquiry.item(item)?;
            Self::gather(inquiry, item, true)
        })
    }

    #[cfg(feature = "import")]
    pub(super) fn without_assignments(model: &Model<'_>) -> Result<Answer<Self>> {
        Inquiry::answer(model, &ENTITIES[..4], |it| Self::gather(it, None, false))
    }

    fn gather<'m>(
        inquiry: &mut Inquiry<'m>,
        item: Option<Instance<'m>>,
        with_assignments: bool,
    ) -> Result<Self> {
        let model = inquiry.model;
        let mut answer = Self::default();
        let (assigned, materials, independent) = match item {
            Some(item) => (
                inquiry.read(AssignedProperty::of(item)),
                inquiry.read(MaterialDesignation::of(item)),
                Vec::new(),
            ),
            None => {
                let all = inquiry.read(IndependentPropertyRelationship::all(model));
                answer.relationships = all.iter().map(relationship!("independent")).collect();
                let all = inquiry.read(AssignedPropertyRelationship::all(model));
                answer
                    .relationships
                    .extend(all.iter().map(relationship!("assigned")));
                (
                    inquiry.read(AssignedProperty::all(model)),
                    inquiry.read(MaterialDesignation::all(model)),
                    inquiry.read(IndependentProperty::all(model)),
                )
            }
        };
        let repeats = materials
            .iter()
            .map(|it| it.name().len().saturating_mul(it.items().len()));
        limit_repeats(model, repeats)?;

        let assigned = assigned.iter().map(|it| {
            let property = Property {
                id: owned(it.id()),
                description: owned(it.description()),
                item: it.described_element(),
                independent_property: it.independent_property(),
                ..Property::new(it.instance(), "assigned", it.name())
            };
            (property, it.representations())
        });
        let materials = materials.iter().flat_map(|it| {
            let value = arm::RepresentationItem::new("", it.name());
            each_or_none(it.items()).map(move |item| {
                let property = Property {
                    item: item.copied(),
                    values: vec![PropertyValue::new(&value, None)],
                    ..Property::new(it.instance(), "material", "material")
                };
                (property, &[][..])
            })
        });
        let independent = independent.iter().map(|it| {
            let property = Property {
                id: Some(it.id().into()),
                description: owned(it.description()),
                ..Property::new(it.instance(), "independent", it.property_type())
            };
            (property, it.representations())
        });
        let mut drafts: Vec<_> = assigned.chain(materials).chain(independent).collect();
        if with_assignments {
            attach_assignments(inquiry, &mut drafts, &mut answer.relationships)?;
        }
        answer.add_values(model, drafts)?;
        Ok(answer)
    }

    fn add_values(
        &mut self,
        model: &Model<'_>,
        drafts: Vec<(Property, &[PropertyRepresentation])>,
    ) -> Result<()> {
        let usages = drafts.iter().flat_map(|(_, usages)| *usages);
        let others =
            |it: &PropertyRepresentation| it.representation().items().len().saturating_sub(1);
        limit_repeats(
            model,
            usages.map(|it| Place::size(it).saturating_mul(others(it))),
        )?;
        let mut contexts = HashSet::default();
        for (mut property, usages) in drafts {
            for usage in usages {
                let items = usage.representation().items().iter();
                let values = items.map(|it| PropertyValue::new(it, Some(Place::new(usage))));
                property.values.extend(values);
                let context = usage.representation().context();
                if contexts.insert(context.origin()) {
                    self.contexts.push(Context::new(context));
                }
            }
            self.properties.push(property);
        }
        Ok(())
    }

    /// A row for each value of each property.
    ///
    /// # Errors
    /// If the text that the rows repeat exceeds the limit.
    pub fn sheet(&self, model: &Model<'_>) -> Result<Sheet> {
        let others = |it: &Property| it.values.len().saturating_sub(1);
        let repeats = self
            .properties
            .iter()
            .map(|it| it.title().len().saturating_mul(others(it)));
        limit_repeats(model, repeats)?;
        let labels = &Labels::new(model);
        let titles = &[
            "instance",
            "property",
            "item",
            "value_name",
            "value",
            "number",
            "unit",
            "assignments",
        ];
        let rows = self.properties.iter().flat_map(|property| {
            let lines = property
                .assignments
                .iter()
                .map(|it| it.beside(property.instance));
            let mut assignments = lines.collect::<Vec<_>>().join("; ");
            each_or_none(&property.values).map(move |value| {
                let (number, unit) = match value.map(|it| &it.content) {
                    Some(Content::Number(it)) => (it.value.to_string(), cell(it.unit.as_ref())),
                    Some(Content::Integer { value }) => (value.to_string(), String::new()),
                    Some(Content::Real { value }) => (value.to_string(), String::new()),
                    _ => Default::default(),
                };
                [
                    property.instance.to_string(),
                    property.title().into(),
                    cell(property.item.map(|id| labels.of(id))),
                    cell(value.map(|it| &it.name)),
                    cell(value.map(|it| &it.text)),
                    number,
                    unit,
                    std::mem::take(&mut assignments),
                ]
            })
        });
        Ok(Sheet::new(titles, rows))
    }
}

/// Gives each property and relationship the assignments on any of its instances.
fn attach_assignments(
    inquiry: &mut Inquiry<'_>,
    drafts: &mut [(Property, &[PropertyRepresentation])],
    relationships: &mut [PropertyRelationship],
) -> Result<()> {
    let of_properties = drafts.iter_mut();
    let of_properties =
        of_properties.map(|(it, usages)| (instances_of(it.instance, usages), &mut it.assignments));
    let of_relationships = relationships
        .iter_mut()
        .map(|it| (vec![it.instance], &mut it.assignments));
    let all: Vec<_> = of_properties.chain(of_relationships).collect();
    let wanted = all.iter().flat_map(|(items, _)| items).copied().collect();
    let found = ByItem::read(inquiry, &wanted);
    limit_repeats(
        inquiry.model,
        all.iter().map(|(items, _)| found.size(items)),
    )?;
    for (items, assignments) in all {
        *assignments = found.on(&items);
    }
    Ok(())
}

#[cfg(feature = "import")]
macro_rules! property_table {
    ($constant:ident $name:literal, $is_independent:literal) => {
        super::tables::table! {
            $constant $name: answers.properties, for (it, value, amount) in {
                let all = properties.properties.iter();
                let all = all.filter(|it| (it.kind == "independent") == $is_independent);
                let rows = all.flat_map(|it| each_or_none(&it.values).map(move |value| (it, value)));
                rows.map(|(it, value)| (it, value, value.map(super::values::Amount::of).unwrap_or_default()))
            } => {
                instance: Id = it.instance,
                id: Text = it.id.as_ref(),
                name: Text = &it.name,
                description: Text = it.description.as_ref(),
                item: Id = it.item,
                item_type: Text = answers.type_of(it.item),
                value_name: Text = value.map(|it| &it.name),
                kind: Text = amount.kind,
                value: Text = value.map(|it| &it.text),
                number: Real = amount.number,
                min: Real = amount.min,
                max: Real = amount.max,
                unit: Text = amount.unit,
                factor_to_si: Real = amount.factor_to_si,
                property_kind: Text = it.kind,
                independent_property: Id = it.independent_property,
                value_instance: Id = value.and_then(|it| it.instance),
                tolerance_lower: Real = value.and_then(|it| Some(it.tolerance?.lower)),
                tolerance_upper: Real = value.and_then(|it| Some(it.tolerance?.upper)),
                qualifiers: Texts = value.map(|it| &it.qualifiers[..]),
                precision: Integer = value.and_then(|it| it.precision),
                representation: Text = place(value).map(|it| &it.representation),
                representation_id: Text = place(value).and_then(|it| it.representation_id.as_ref()),
                representation_description: Text =
                    place(value).and_then(|it| it.representation_description.as_ref()),
                role: Text = place(value).and_then(|it| it.role.as_ref()),
                role_description: Text = place(value).and_then(|it| it.role_description.as_ref()),
                context: Id = place(value).and_then(|it| it.context),
            }
        }
    };
}

#[cfg(feature = "import")]
fn place(value: Option<&PropertyValue>) -> Option<&Place> {
    value?.place.as_ref()
}

#[cfg(feature = "import")]
property_table!(PROPERTIES "properties", false);
#[cfg(feature = "import")]
property_table!(INDEPENDENT_PROPERTIES "independent_properties", true);

#[cfg(feature = "import")]
super::tables::table! {
    PROPERTY_RELATIONSHIPS "property_relationships": answers.properties,
    for it in &properties.relationships => {
        instance: Id = it.instance,
        property_kind: Text = it.kind,
        relation_type: Text = &it.relation_type,
        description: Text = it.description.as_ref(),
        relating: Id = it.relating,
        related: Id = it.related,
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    CONTEXTS "contexts": answers.properties, for (it, uncertainty) in {
        let all = properties.contexts.iter();
        all.flat_map(|it| each_or_none(&it.uncertainties).map(move |each| (it, each)))
    } => {
        instance: Id = it.instance,
        id: Text = &it.id,
        kind: Text = &it.kind,
        units: Texts = &it.units[..],
        uncertainty_name: Text = uncertainty.map(|it| &it.name),
        uncertainty_description: Text = uncertainty.and_then(|it| it.description.as_ref()),
        uncertainty: Real = uncertainty.map(|it| it.size.value),
        uncertainty_unit: Text = uncertainty.and_then(|it| it.size.unit.as_ref()),
    }
}
