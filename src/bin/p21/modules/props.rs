use std::collections::HashSet;
use std::path::PathBuf;

use part21::InstanceId;
use part21::arm::{
    AssignedProperty, Found, IndependentProperty, IndependentPropertyRelationship, Measure,
    PropertyRepresentation, PropertyValue, RepresentationItem,
};
use serde_json::{Value as Json, json};

use super::assignments::Assignments;
use super::labels::Labels;
use super::table::{Format, Table, cell};
use super::{each_or_none, limit_repeats, print_json, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::terminal::Out;

/// List properties, with their values, units and assignments (ISO/TS 10303-1295)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 props trailer.stp")]
pub struct Props {
    /// The file to read
    file: PathBuf,
    /// Only the properties of this instance, and of its shape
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
    /// Itself and its parts, each once.
    instances: Vec<InstanceId>,
}

impl Props {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let (mut independent, mut relationships) = (Vec::new(), Vec::new());
        let assigned = match self.item {
            Some(item) => readable(
                &model,
                &mut status,
                AssignedProperty::of(model.instance(item)?),
            ),
            None => readable(&model, &mut status, AssignedProperty::all(&model)),
        };
        if self.item.is_none() {
            independent = readable(&model, &mut status, IndependentProperty::all(&model));
            let all = IndependentPropertyRelationship::all(&model);
            relationships = readable(&model, &mut status, all);
        }
        let properties = assigned.iter().map(Property::assigned);
        let properties: Vec<_> = properties
            .chain(independent.iter().map(Property::independent))
            .collect();
        let related: Vec<_> = relationships.iter().map(|it| it.instance().id()).collect();
        let items = properties
            .iter()
            .flat_map(|it| &it.instances)
            .chain(&related);
        let assignments = Assignments::on(&model, &mut status, &items.copied().collect());
        let repeats = properties
            .iter()
            .map(|it| it.repeats() + assignments.size(&it.instances));
        limit_repeats(&model, repeats.chain([assignments.size(&related)]))?;

        let labels = Labels::new(&model);
        if self.format.json {
            let properties = &mut properties.iter().map(|it| it.as_json(&assignments));
            let relationships = &mut relationships
                .iter()
                .map(|it| relationship_json(it, &assignments));
            print_json(
                out,
                [("properties", properties), ("relationships", relationships)],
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
                .flat_map(|it| it.csv_rows(&labels, &assignments));
            Table::new(titles, rows).print(out, true, "properties")?;
        } else {
            let relationships = relationships.iter().flat_map(|it| {
                let instance = it.instance().id();
                let head = [
                    instance.to_string(),
                    it.relation_type().into(),
                    labels.of(it.relating()),
                ];
                let related = [format!("→ {}", labels.of(it.related()))].into_iter();
                rows(head, related.chain(assignments.lines(&[instance])))
            });
            let rows = properties
                .iter()
                .flat_map(|it| it.rows(&labels, &assignments));
            let titles = ["instance", "property", "item", "value"];
            Table::new(titles, rows.chain(relationships)).print(out, false, "properties")?;
        }
        Ok(status)
    }
}

fn instances(property: InstanceId, representations: &[PropertyRepresentation]) -> Vec<InstanceId> {
    let parts = representations
        .iter()
        .flat_map(PropertyRepresentation::origins);
    let (all, mut seen) = ([property].into_iter().chain(parts), HashSet::new());
    all.filter(|&it| seen.insert(it)).collect()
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
            instances: instances(found.instance().id(), found.representations()),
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
            instances: instances(found.instance().id(), found.representations()),
        }
    }

    /// The bytes of the names that stand beside each value but the first.
    fn repeats(&self) -> usize {
        let own = self.name.len() + self.description.map_or(0, str::len);
        let of_usage = |usage: &PropertyRepresentation| {
            let names = usage.representation().name().len() + usage.role().map_or(0, str::len);
            names * usage.representation().items().len().saturating_sub(1)
        };
        own * self.values().skip(1).count()
            + self.representations.iter().map(of_usage).sum::<usize>()
    }

    fn values(&self) -> impl Iterator<Item = &'a RepresentationItem> + use<'a> {
        self.representations
            .iter()
            .flat_map(|it| it.representation().items())
    }

    fn head(&self, labels: &Labels<'_>) -> [String; 3] {
        let of = self
            .assigned
            .and_then(AssignedProperty::described_element)
            .map(|id| labels.of(id));
        let name = Some(self.name)
            .filter(|it| !it.is_empty())
            .or(self.description);
        [self.instance.to_string(), cell(name), cell(of)]
    }

    fn rows(&self, labels: &Labels<'_>, assignments: &Assignments<'_>) -> Vec<[String; 4]> {
        let values = self.values().map(|item| match item.name().trim() {
            name if name.is_empty() || name == self.name.trim() => item.value().to_string(),
            name => format!("{name}: {}", item.value()),
        });
        rows(
            self.head(labels),
            values.chain(assignments.lines(&self.instances)),
        )
    }

    fn csv_rows(&self, labels: &Labels<'_>, assignments: &Assignments<'_>) -> Vec<[String; 8]> {
        let mut assigned = assignments.lines(&self.instances).join("; ");
        let row = |item: Option<&RepresentationItem>| {
            let [instance, name, of] = self.head(labels);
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
        each_or_none(self.values()).map(row).collect()
    }

    fn as_json(&self, assignments: &Assignments<'_>) -> Json {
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
            "assignments": assignments.as_json(&self.instances),
        })
    }
}

fn relationship_json(
    found: &Found<'_, IndependentPropertyRelationship>,
    assignments: &Assignments<'_>,
) -> Json {
    json!({
        "instance": found.instance().id().get(),
        "relation_type": found.relation_type(),
        "description": found.description(),
        "relating": found.relating().get(),
        "related": found.related().get(),
        "assignments": assignments.as_json(&[found.instance().id()]),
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
