//! The answer for approvals, dates, classes and the other assignments.

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use super::answer::{Inquiry, owned};
use crate::arm::{self, Found};
use crate::{InstanceId, Result};

/// An [`arm::Assignment`] on one item.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Assignment {
    /// The instance that it was read from.
    pub instance: InstanceId,
    /// The instance that it is assigned to.
    pub item: InstanceId,
    /// Such as `approval` or `date`: see [`arm::Assignment::kind`].
    pub kind: &'static str,
    /// Its role.
    pub role: Option<String>,
    /// The attribute of the item that it is about.
    pub attribute_name: Option<String>,
    /// The assigned value, as text for display.
    pub value: String,
    #[serde(skip)]
    text: String,
}

impl Assignment {
    fn new(found: &Found<'_, arm::Assignment>, item: InstanceId) -> Self {
        Self {
            instance: found.instance().id(),
            item,
            kind: found.kind(),
            role: owned(found.role()),
            attribute_name: owned(found.attribute_name()),
            value: found.summary(),
            text: found.to_string(),
        }
    }

    /// Its kind, role and value as text to show next to `owner`: `[date: 2024-03-28, on #15]`. The
    /// item is named unless it is the owner.
    pub fn beside(&self, owner: InstanceId) -> String {
        match self.item == owner {
            true => format!("[{}]", self.text),
            false => format!("[{}, on {}]", self.text, self.item),
        }
    }
}

/// The approximate bytes of an assignment in the output, apart from its text.
const OVERHEAD: usize = 100;

/// Assignments, indexed by the items that they are assigned to.
#[derive(Default)]
pub(super) struct ByItem<'m> {
    all: Vec<Found<'m, arm::Assignment>>,
    items: HashMap<InstanceId, OfItem>,
}

#[derive(Default)]
struct OfItem {
    assignments: Vec<usize>,
    size: usize,
}

impl<'m> ByItem<'m> {
    /// Reads the assignments on the `wanted` items. Faults in other assignments are not reported.
    pub(super) fn read(inquiry: &mut Inquiry<'m>, wanted: &HashSet<InstanceId>) -> Self {
        let model = inquiry.model;
        let is_wanted = |assignment: &Result<Found<'_, arm::Assignment>>| match assignment {
            Ok(found) => found.items().iter().any(|it| wanted.contains(it)),
            Err(error) => {
                let instance = error.instance().and_then(|id| model.get(id));
                instance.is_none_or(|it| it.references().any(|id| wanted.contains(&id)))
            }
        };
        let all = inquiry.read(arm::Assignment::all(model).filter(is_wanted));
        let mut items = HashMap::<_, OfItem>::default();
        for (index, assignment) in all.iter().enumerate() {
            let size = OVERHEAD + assignment.to_string().len();
            for &id in assignment.items() {
                let item = items.entry(id).or_default();
                item.assignments.push(index);
                item.size += size;
            }
        }
        Self { all, items }
    }

    /// The approximate bytes of output for the assignments on these items.
    pub(super) fn size(&self, items: &[InstanceId]) -> usize {
        let items = items.iter().filter_map(|id| self.items.get(id));
        items.map(|it| it.size).sum()
    }

    pub(super) fn on(&self, items: &[InstanceId]) -> Vec<Assignment> {
        let items = items.iter().filter_map(|id| self.items.get_key_value(id));
        let each = items.flat_map(|(&id, it)| it.assignments.iter().map(move |&at| (id, at)));
        each.map(|(id, at)| Assignment::new(&self.all[at], id))
            .collect()
    }
}

/// All assignments of a model, each with its items.
#[cfg(feature = "import")]
#[derive(Default)]
pub(super) struct Assignments(Vec<(Assignment, Vec<InstanceId>)>);

#[cfg(feature = "import")]
impl Assignments {
    pub(super) fn of(model: &crate::Model<'_>) -> Result<super::Answer<Self>> {
        Inquiry::answer(model, &[arm::Assignment::ENTITIES], |inquiry| {
            let all = inquiry.read(arm::Assignment::all(model));
            let with_items = |it: &Found<'_, arm::Assignment>| {
                Some((Assignment::new(it, *it.items().first()?), it.items().into()))
            };
            Ok(Self(all.iter().filter_map(with_items).collect()))
        })
    }
}

#[cfg(feature = "import")]
super::tables::table! {
    ASSIGNMENTS "assignments": answers.assignments, for (it, &item) in {
        assignments.0.iter().flat_map(|(it, items)| items.iter().map(move |item| (it, item)))
    } => {
        instance: Id = it.instance,
        item: Id = item,
        item_type: Text = answers.type_of(item),
        kind: Text = it.kind,
        role: Text = it.role.as_ref(),
        attribute_name: Text = it.attribute_name.as_ref(),
        value: Text = &it.value,
    }
}
