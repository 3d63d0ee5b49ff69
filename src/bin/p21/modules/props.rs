use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use part21::arm::{
    AssignedProperty, Assignment, Found, IndependentProperty, IndependentPropertyRelationship,
    Measure, PropertyRepresentation, PropertyValue, RepresentationItem,
};
use part21::{InstanceId, Model};
use serde_json::{Value as Json, json};

use super::table::{Format, Table, cell};
use super::{label, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::json;
use crate::terminal::Out;

/// List properties, with their values, units and assignments (ISO/TS 10303-1295)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 props trailer.stp")]
pub struct Props {
    /// The file to read
    file: PathBuf,
    /// Only the properties of this instance
    #[arg(long, value_name = "ID")]
    item: Option<InstanceId>,
    #[command(flatten)]
    format: Format,
}

/// What assigned and independent properties have in common.
struct Property<'a> {
    instance: InstanceId,
    id: Option<&'a str>,
    name: &'a str,
    description: Option<&'a str>,
    representations: &'a [PropertyRepresentation],
    assigned: Option<&'a AssignedProperty>,
}

/// The assignments on each item.
#[derive(Default)]
struct Assignments<'a, 'm>(HashMap<InstanceId, Vec<&'a Found<'m, Assignment>>>);

impl Props {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let (assigned, independent, relationships) = match self.item {
            Some(item) => (
                readable(
                    &model,
                    &mut status,
                    AssignedProperty::of(model.instance(item)?),
                ),
                vec![],
                vec![],
            ),
            None => (
                readable(&model, &mut status, AssignedProperty::all(&model)),
                readable(&model, &mut status, IndependentProperty::all(&model)),
                readable(
                    &model,
                    &mut status,
                    IndependentPropertyRelationship::all(&model),
                ),
            ),
        };
        let properties = assigned
            .iter()
            .map(Property::assigned)
            .chain(independent.iter().map(Property::independent));
        let properties: Vec<_> = properties.collect();

        // What is amiss with an assignment on something else is no concern of this command.
        let parts = properties.iter().flat_map(Property::instances);
        let parts: HashSet<_> = parts
            .chain(relationships.iter().map(|it| it.instance().id()))
            .collect();
        let concerns = |assignment: &part21::Result<Found<'_, Assignment>>| match assignment {
            Ok(found) => found.items().iter().any(|it| parts.contains(it)),
            Err(error) => {
                let instance = error.instance().and_then(|id| model.get(id));
                instance.is_none_or(|it| it.references().any(|id| parts.contains(&id)))
            }
        };
        let all = readable(
            &model,
            &mut status,
            Assignment::all(&model).filter(concerns),
        );
        let mut assignments = Assignments::default();
        for assignment in &all {
            assignment
                .items()
                .iter()
                .for_each(|&item| assignments.0.entry(item).or_default().push(assignment));
        }

        if self.format.json {
            let properties: Json = properties
                .iter()
                .map(|it| it.as_json(&assignments))
                .collect();
            let relationships: Json = relationships
                .iter()
                .map(|it| relationship_json(it, &assignments))
                .collect();
            json::print(
                out,
                &json!({"properties": properties, "relationships": relationships}),
            )?;
        } else if self.format.csv {
            let titles = [
                "instance",
                "property",
                "item",
                "value_name",
                "value",
                "number",
                "unit",
                "assignments",
            ];
            let rows = properties
                .iter()
                .flat_map(|it| it.csv_rows(&model, &assignments));
            Table::new(titles, rows).print(out, true, "properties")?;
        } else {
            let relationships = relationships.iter().flat_map(|it| {
                let (instance, related) = (
                    it.instance().id(),
                    format!("→ {}", label(&model, it.related())),
                );
                let lines = [related]
                    .into_iter()
                    .chain(assignments.lines(vec![instance]));
                rows(
                    [
                        instance.to_string(),
                        it.relation_type().into(),
                        label(&model, it.relating()),
                    ],
                    lines,
                )
            });
            let all = properties
                .iter()
                .flat_map(|it| it.rows(&model, &assignments))
                .chain(relationships);
            Table::new(["instance", "property", "item", "value"], all).print(
                out,
                false,
                "properties",
            )?;
        }
        Ok(status)
    }
}

/// One row for each line, of which only the first says what they belong to.
fn rows(head: [String; 3], mut lines: impl Iterator<Item = String>) -> Vec<[String; 4]> {
    let [instance, name, of] = head;
    let first = [instance, name, of, lines.next().unwrap_or_default()];
    [first]
        .into_iter()
        .chain(lines.map(|line| [String::new(), String::new(), String::new(), line]))
        .collect()
}

impl<'a> Property<'a> {
    fn assigned(found: &'a Found<'_, AssignedProperty>) -> Self {
        Self {
            instance: found.instance().id(),
            id: found.id(),
            name: found.name(),
            description: found.description(),
            representations: found.representations(),
            assigned: Some(found),
        }
    }

    fn independent(found: &'a Found<'_, IndependentProperty>) -> Self {
        Self {
            instance: found.instance().id(),
            id: Some(found.id()),
            name: found.property_type(),
            description: found.description(),
            representations: found.representations(),
            assigned: None,
        }
    }

    /// Itself and its parts, each once.
    fn instances(&self) -> Vec<InstanceId> {
        let parts = self
            .representations
            .iter()
            .flat_map(PropertyRepresentation::origins);
        let mut seen = HashSet::new();
        [self.instance]
            .into_iter()
            .chain(parts)
            .filter(|&it| seen.insert(it))
            .collect()
    }

    fn values(&self) -> impl Iterator<Item = &'a RepresentationItem> + use<'a> {
        self.representations
            .iter()
            .flat_map(|it| it.representation().items())
    }

    fn head(&self, model: &Model<'_>) -> [String; 3] {
        let of = self
            .assigned
            .and_then(AssignedProperty::described_element)
            .map(|id| label(model, id));
        let name = Some(self.name)
            .filter(|it| !it.is_empty())
            .or(self.description);
        [self.instance.to_string(), cell(name), cell(of)]
    }

    fn rows(&self, model: &Model<'_>, assignments: &Assignments<'_, '_>) -> Vec<[String; 4]> {
        let values = self.values().map(|item| match item.name() {
            name if name.is_empty() || name == self.name => item.value().to_string(),
            name => format!("{name}: {}", item.value()),
        });
        rows(
            self.head(model),
            values.chain(assignments.lines(self.instances())),
        )
    }

    fn csv_rows(&self, model: &Model<'_>, assignments: &Assignments<'_, '_>) -> Vec<[String; 8]> {
        let mut assigned = assignments
            .lines(self.instances())
            .collect::<Vec<_>>()
            .join("; ");
        let items = self
            .values()
            .map(Some)
            .chain(self.values().next().is_none().then_some(None));
        let row = |item: Option<&RepresentationItem>| {
            let [instance, name, of] = self.head(model);
            let value = item.map(RepresentationItem::value);
            let (number, unit) = match value {
                Some(PropertyValue::Number(it)) => (it.value().to_string(), cell(it.unit())),
                Some(it @ (PropertyValue::Integer(_) | PropertyValue::Real(_))) => {
                    (it.to_string(), String::new())
                }
                _ => Default::default(),
            };
            [
                instance,
                name,
                of,
                cell(item.map(|it| it.name())),
                cell(value),
                number,
                unit,
                std::mem::take(&mut assigned),
            ]
        };
        items.map(row).collect()
    }

    fn as_json(&self, assignments: &Assignments<'_, '_>) -> Json {
        let values = self.representations.iter().flat_map(|usage| {
            usage.representation().items().iter().map(|item| {
                let mut json = item_json(item);
                json["representation"] = usage.representation().name().into();
                json["role"] = usage.role().into();
                json
            })
        });
        json!({
            "instance": self.instance.get(),
            "kind": if self.assigned.is_some() { "assigned" } else { "independent" },
            "id": self.id,
            "name": self.name,
            "description": self.description,
            "item": self.assigned.and_then(AssignedProperty::described_element).map(InstanceId::get),
            "independent_property": self.assigned.and_then(AssignedProperty::independent_property).map(InstanceId::get),
            "values": values.collect::<Json>(),
            "assignments": assignments.as_json(self.instances()),
        })
    }
}

impl<'a, 'm> Assignments<'a, 'm> {
    fn on(
        &self,
        items: Vec<InstanceId>,
    ) -> impl Iterator<Item = (InstanceId, &'a Found<'m, Assignment>)> {
        items.into_iter().flat_map(|item| {
            self.0
                .get(&item)
                .into_iter()
                .flatten()
                .map(move |&it| (item, it))
        })
    }

    /// The first of the items is the one that the lines stand beside.
    fn lines(&self, items: Vec<InstanceId>) -> impl Iterator<Item = String> {
        let first = items.first().copied();
        self.on(items)
            .map(move |(item, assignment)| match Some(item) == first {
                true => format!("[{}]", **assignment),
                false => format!("[{}, on {item}]", **assignment),
            })
    }

    fn as_json(&self, items: Vec<InstanceId>) -> Json {
        let one = |(item, assignment): (InstanceId, &Found<'_, Assignment>)| {
            json!({
                "instance": assignment.instance().id().get(),
                "item": item.get(),
                "kind": assignment.kind(),
                "role": assignment.role(),
                "attribute_name": assignment.attribute_name(),
                "value": assignment.summary(),
            })
        };
        self.on(items).map(one).collect()
    }
}

fn relationship_json(
    found: &Found<'_, IndependentPropertyRelationship>,
    assignments: &Assignments<'_, '_>,
) -> Json {
    json!({
        "instance": found.instance().id().get(),
        "relation_type": found.relation_type(),
        "description": found.description(),
        "relating": found.relating().get(),
        "related": found.related().get(),
        "assignments": assignments.as_json(vec![found.instance().id()]),
    })
}

fn item_json(item: &RepresentationItem) -> Json {
    let number = |it: &Measure| json!({"value": it.value(), "unit": it.unit().map(|it| it.symbol()), "si": it.to_si()});
    let (kind, mut json) = match item.value() {
        PropertyValue::Text(text) => ("text", json!({"value": text})),
        PropertyValue::Number(it) => ("number", number(it)),
        PropertyValue::Minimum(it) => ("minimum", number(it)),
        PropertyValue::Maximum(it) => ("maximum", number(it)),
        PropertyValue::Range(lower, upper) => (
            "range",
            json!({"lower": number(lower), "upper": number(upper)}),
        ),
        PropertyValue::List(items) => (
            "list",
            json!({"items": items.iter().map(item_json).collect::<Json>()}),
        ),
        PropertyValue::Integer(it) => ("integer", json!({"value": it})),
        PropertyValue::Real(it) => ("real", json!({"value": it})),
        PropertyValue::Boolean(it) => ("boolean", json!({"value": it})),
        _ => ("other", json!({})),
    };
    json["kind"] = kind.into();
    json["name"] = item.name().into();
    json["text"] = item.value().to_string().into();
    json["instance"] = item.origin().map(InstanceId::get).into();
    json
}
