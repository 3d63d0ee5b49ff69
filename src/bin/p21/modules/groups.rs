use std::collections::{HashMap, HashSet};
use std::io;
use std::path::PathBuf;

use part21::arm::{Found, Group, GroupRelationship};
use part21::{InstanceId, Model};
use serde_json::{Value as Json, json};

use super::graph::{Line, Outline, print_dot};
use super::labels::{Labels, brief};
use super::table::{Format, Table, cell};
use super::{each_or_none, limit_repeats, numbers, print_json, readable};
use crate::failure::Outcome;
use crate::input::Options;
use crate::report;
use crate::terminal::Out;

/// Show the groups, with their elements and their hierarchy (ISO/TS 10303-1113)
#[derive(clap::Args)]
#[command(after_help = "Example:\n  p21 groups trailer.stp")]
pub struct Groups {
    /// The file to read
    file: PathBuf,
    /// Only the groups that this instance is an element of
    #[arg(long, value_name = "ID")]
    item: Option<InstanceId>,
    #[command(flatten)]
    format: Format,
    /// Print the groups and their relationships as a graph in the DOT language
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    dot: bool,
}

type Related<'a, 'm> = HashMap<InstanceId, Vec<&'a Found<'m, GroupRelationship>>>;

impl Groups {
    pub fn run(self, options: &Options, out: &mut Out) -> Outcome {
        let (model, mut status) = options.load(&self.file)?;
        let groups = match self.item {
            Some(item) => readable(&model, &mut status, Group::of(model.instance(item)?)),
            None => readable(&model, &mut status, Group::all(&model)),
        };
        let mut relationships = readable(&model, &mut status, GroupRelationship::all(&model));
        if self.item.is_some() {
            let shown: HashSet<_> = groups.iter().map(id).collect();
            relationships.retain(|it| shown.contains(&it.relating_group()));
        }
        let mut related = Related::new();
        for relationship in &relationships {
            related
                .entry(relationship.relating_group())
                .or_default()
                .push(relationship);
        }
        if self.format.json {
            let groups = &mut groups.iter().map(|it| group_json(it, &related));
            let relationships = &mut relationships.iter().map(relationship_json);
            print_json(out, [("groups", groups), ("relationships", relationships)])?;
        } else if self.dot {
            let edges = relationships.iter().map(|it| {
                (
                    it.relating_group(),
                    it.related_group(),
                    it.relation_type().into(),
                )
            });
            print_dot(out, groups.iter().map(|it| (id(it), title(it))), edges)?;
        } else if self.format.csv || groups.is_empty() {
            table(&model, &groups)?.print(out, self.format.csv, "groups")?;
        } else {
            print_outline(out, &model, &groups, &related)?;
        }
        Ok(status)
    }
}

fn id(group: &Found<'_, Group>) -> InstanceId {
    group.instance().id()
}

fn table(model: &Model<'_>, groups: &[Found<'_, Group>]) -> Outcome<Table<6>> {
    let head = |it: &Found<'_, Group>| {
        [
            it.id(),
            Some(it.name()),
            it.description(),
            it.membership_meaning(),
        ]
        .map(cell)
    };
    let repeats = groups.iter().map(|it| {
        let repeats = it.elements().len().saturating_sub(1);
        head(it).concat().len().saturating_mul(repeats)
    });
    limit_repeats(model, repeats)?;
    let labels = Labels::new(model);
    let rows = groups.iter().flat_map(|it| {
        each_or_none(it.elements()).map(|element| {
            let [own_id, name, description, meaning] = head(it);
            let element = cell(element.map(|&id| labels.of(id)));
            [
                id(it).to_string(),
                own_id,
                name,
                description,
                meaning,
                element,
            ]
        })
    });
    let titles = [
        "instance",
        "id",
        "name",
        "description",
        "membership_meaning",
        "element",
    ];
    Ok(Table::new(titles, rows))
}

fn title(group: &Found<'_, Group>) -> String {
    let kind = Some(group.instance().type_name()).filter(|&it| it != "GROUP");
    let kind = kind.map(|it| format!("<{}>", brief(it).to_ascii_lowercase()));
    let mut words = vec![
        brief(group.id().unwrap_or_default()),
        brief(group.name()),
        cell(kind),
    ];
    words.retain(|it| !it.is_empty());
    words.dedup();
    words.join(" ")
}

fn subgroups<'a>(
    group: InstanceId,
    related: &'a Related<'_, '_>,
) -> impl Iterator<Item = InstanceId> + 'a {
    let relationships = related.get(&group).into_iter().flatten();
    relationships
        .filter(|it| it.is_hierarchy())
        .map(|it| it.related_group())
}

fn print_outline(
    out: &mut Out,
    model: &Model<'_>,
    groups: &[Found<'_, Group>],
    related: &Related<'_, '_>,
) -> io::Result<()> {
    let by_id: HashMap<_, _> = groups.iter().map(|it| (id(it), it)).collect();
    let labels = Labels::new(model);
    let leaf = |text| Line { text, parent: None };
    let line = |number| {
        let Some(group) = by_id.get(&number) else {
            return leaf(labels.of(number));
        };
        let meaning = group
            .membership_meaning()
            .map(|it| format!("  ({})", brief(it)));
        let has_more = !group.elements().is_empty() || related.contains_key(&number);
        let text = format!("{}  {number}{}", title(group), cell(meaning));
        Line {
            text: text.trim_start().into(),
            parent: has_more.then_some(number),
        }
    };
    let below = |group| {
        let elements = by_id[&group]
            .elements()
            .iter()
            .map(|&it| leaf(labels.of(it)));
        let others = related
            .get(&group)
            .into_iter()
            .flatten()
            .filter(|it| !it.is_hierarchy());
        let others = others.map(|it| {
            leaf(format!(
                "{} → {}",
                it.relation_type(),
                labels.of(it.related_group())
            ))
        });
        elements
            .chain(subgroups(group, related).map(line))
            .chain(others)
            .collect()
    };
    let lower: HashSet<_> = groups
        .iter()
        .flat_map(|it| subgroups(id(it), related))
        .collect();
    let mut outline = Outline::default();
    for top in groups.iter().map(id).filter(|it| !lower.contains(it)) {
        outline.print(out, line(top), below)?;
    }
    for group in groups.iter().map(id).filter(|it| related.contains_key(it)) {
        if !outline.has_shown(group) {
            report::note(&format!("{group} is in or below a cycle of groups"));
            outline.print(out, line(group), below)?;
        }
    }
    Ok(())
}

fn group_json(group: &Found<'_, Group>, related: &Related<'_, '_>) -> Json {
    json!({
        "instance": id(group).get(),
        "type": group.instance().type_name(),
        "id": group.id(),
        "name": group.name(),
        "description": group.description(),
        "membership_meaning": group.membership_meaning(),
        "elements": numbers(group.elements()),
        "subgroups": subgroups(id(group), related).map(InstanceId::get).collect::<Json>(),
    })
}

fn relationship_json(relationship: &Found<'_, GroupRelationship>) -> Json {
    json!({
        "instance": relationship.instance().id().get(),
        "relation_type": relationship.relation_type(),
        "description": relationship.description(),
        "relating": relationship.relating_group().get(),
        "related": relationship.related_group().get(),
    })
}
