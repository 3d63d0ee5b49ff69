//! The assignments that `props` shows beside properties.

use std::collections::{HashMap, HashSet};

use part21::arm::{Assignment, Found};
use part21::{InstanceId, Model};
use serde_json::{Value as Json, json};

use super::readable;
use crate::failure::Status;

/// About what an assignment takes in the output, besides its text.
const FRAME: usize = 100;

pub struct Assignments<'m> {
    all: Vec<Found<'m, Assignment>>,
    items: HashMap<InstanceId, Item>,
}

#[derive(Default)]
struct Item {
    assignments: Vec<usize>,
    size: usize,
}

impl<'m> Assignments<'m> {
    /// Those on the items. What is amiss with any other is not reported.
    pub fn on(model: &'m Model<'_>, status: &mut Status, wanted: &HashSet<InstanceId>) -> Self {
        let is_wanted = |assignment: &part21::Result<Found<'_, Assignment>>| match assignment {
            Ok(found) => found.items().iter().any(|it| wanted.contains(it)),
            Err(error) => {
                let instance = error.instance().and_then(|id| model.get(id));
                instance.is_none_or(|it| it.references().any(|id| wanted.contains(&id)))
            }
        };
        let all = readable(model, status, Assignment::all(model).filter(is_wanted));
        let mut items = HashMap::<_, Item>::new();
        for (index, assignment) in all.iter().enumerate() {
            let size = FRAME + assignment.to_string().len();
            for &id in assignment.items() {
                let item = items.entry(id).or_default();
                item.assignments.push(index);
                item.size += size;
            }
        }
        Self { all, items }
    }

    /// About how much output those on the items make.
    pub fn size(&self, items: &[InstanceId]) -> usize {
        let items = items.iter().filter_map(|id| self.items.get(id));
        items.map(|it| it.size).sum()
    }

    fn each(
        &self,
        items: &[InstanceId],
    ) -> impl Iterator<Item = (InstanceId, &Found<'m, Assignment>)> {
        items.iter().flat_map(move |&id| {
            let indexes = self
                .items
                .get(&id)
                .into_iter()
                .flat_map(|it| &it.assignments);
            indexes.map(move |&index| (id, &self.all[index]))
        })
    }

    /// The first of the items is the one that the lines stand beside.
    pub fn lines(&self, items: &[InstanceId]) -> Vec<String> {
        let line = |(item, assignment): (_, &Found<'_, Assignment>)| match item == items[0] {
            true => format!("[{}]", **assignment),
            false => format!("[{}, on {item}]", **assignment),
        };
        self.each(items).map(line).collect()
    }

    pub fn as_json(&self, items: &[InstanceId]) -> Json {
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
        self.each(items).map(one).collect()
    }
}
