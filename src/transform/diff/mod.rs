//! Compares two models by content.
//!
//! Instances are paired in up to four ways: by number, by position, and twice by their place in the
//! reference graph. The pairing with the fewest differences wins. Each pair is compared value by
//! value, so a poor pairing can report too many differences but never hide one.

mod graph;
mod header;
mod pairing;
mod partition;
mod sides;

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::content::{Content, Field, fields};
use crate::model::{Instance, Model, Value};
use graph::Graph;
pub use header::HeaderChange;
use pairing::Evidence;
use sides::{NONE, Sides, by_number, partners};

/// Finds what was added, removed and changed, whatever the instance numbers, the order of
/// instances or of the members of a set, the layout, and the spelling of numbers and strings.
///
/// An instance counts as changed if one of its own values differs, or if it refers to a different
/// instance. A change inside an instance that it refers to does not count.
///
/// ```
/// let before = part21::open("test-data/bracket.stp")?;
/// let mut after = part21::open("test-data/bracket.stp")?;
/// after.set(24, "coordinates", [40.0, 15.0, 0.0])?;
/// let _ = part21::transform::renumber(&mut after)?;
///
/// let diff = part21::transform::diff(&before, &after);
/// let [change] = diff.changed() else { panic!("one change") };
/// assert_eq!(change.before().id().get(), 24);
/// assert_eq!(change.attributes()[0].name(), Some("coordinates"));
/// # Ok::<(), part21::Error>(())
/// ```
pub fn diff<'m>(before: &'m Model<'_>, after: &'m Model<'_>) -> Diff<'m> {
    let sides = [Content::new(before), Content::new(after)];
    let mut best = Comparison::new(&sides, by_number(before, after));
    if best.cost() > 0 && before.len() == after.len() {
        let pairs = before.instances().zip(after.instances());
        best = best.or_better(&sides, partners(before, pairs));
    }
    let mut graph = None;
    for first in [Evidence::Values, Evidence::References] {
        if best.is_minimal(&sides) {
            break;
        }
        let graph = graph.get_or_insert_with(|| Graph::new(&sides));
        best = best.or_better(&sides, pairing::pair(graph, first));
    }
    let change = |&(before, after): &_| Change::new(&sides, &best.partners, before, after);
    Diff {
        changed: best.changed.iter().map(change).collect(),
        added: best.added,
        removed: best.removed,
        anchors: best.anchors,
        header: header::fields(before, after),
    }
}

/// How two models differ.
#[derive(Clone, Debug)]
pub struct Diff<'m> {
    added: Vec<Instance<'m>>,
    removed: Vec<Instance<'m>>,
    changed: Vec<Change<'m>>,
    anchors: Vec<HeaderChange>,
    header: Vec<HeaderChange>,
}

impl<'m> Diff<'m> {
    /// The instances that only the second model has, in its order.
    pub fn added(&self) -> &[Instance<'m>] {
        &self.added
    }

    /// The instances that only the first model has, in its order.
    pub fn removed(&self) -> &[Instance<'m>] {
        &self.removed
    }

    /// The instances that both models have, with different values, in the order of the first model.
    pub fn changed(&self) -> &[Change<'m>] {
        &self.changed
    }

    /// The anchors that were added, removed or changed.
    pub fn anchors(&self) -> &[HeaderChange] {
        &self.anchors
    }

    /// The fields of the header that differ.
    pub fn header(&self) -> &[HeaderChange] {
        &self.header
    }

    /// Whether instances and anchors are the same. The header, whose time stamp differs between
    /// any two exports, does not count.
    pub fn is_empty(&self) -> bool {
        self.added.is_empty()
            && self.removed.is_empty()
            && self.changed.is_empty()
            && self.anchors.is_empty()
    }
}

/// An instance that two models have with different values. Its type is the same in both.
#[derive(Clone, Debug)]
pub struct Change<'m> {
    before: Instance<'m>,
    after: Instance<'m>,
    attributes: Vec<AttributeChange<'m>>,
}

impl<'m> Change<'m> {
    fn new(sides: &Sides<'m>, partners: &[u32], before: Instance<'m>, after: Instance<'m>) -> Self {
        let mut pairs = BTreeMap::<_, [Option<Field<'m>>; 2]>::new();
        for (side, instance) in [before, after].into_iter().enumerate() {
            for field in fields(instance) {
                pairs.entry(field.key).or_default()[side] = Some(field);
            }
        }
        let attribute = |[old, new]: [Option<Field<'m>>; 2]| {
            let (mut old_bytes, mut new_bytes) = (Vec::new(), Vec::new());
            old.inspect(|old| sides[0].field(old, &|slot| partners[slot as usize], &mut old_bytes));
            new.inspect(|new| sides[1].field(new, &|slot| slot, &mut new_bytes));
            let either = old.or(new).filter(|_| old_bytes != new_bytes)?;
            Some(AttributeChange {
                position: either.position,
                name: either.place.map(|place| &*place.name),
                before: old.map(|field| field.value),
                after: new.map(|field| field.value),
            })
        };
        let attributes = pairs.into_values().filter_map(attribute).collect();
        Self {
            before,
            after,
            attributes,
        }
    }

    /// The instance in the first model.
    pub fn before(&self) -> Instance<'m> {
        self.before
    }

    /// The instance in the second model.
    pub fn after(&self) -> Instance<'m> {
        self.after
    }

    /// The attributes that differ.
    pub fn attributes(&self) -> &[AttributeChange<'m>] {
        &self.attributes
    }
}

/// An attribute whose value differs.
#[derive(Clone, Copy, Debug)]
pub struct AttributeChange<'m> {
    position: usize,
    name: Option<&'m str>,
    before: Option<Value<'m>>,
    after: Option<Value<'m>>,
}

impl<'m> AttributeChange<'m> {
    /// Its position among [`Instance::params`].
    pub fn position(&self) -> usize {
        self.position
    }

    /// Its name, if the dictionary knows the entity.
    pub fn name(&self) -> Option<&'m str> {
        self.name
    }

    /// The value in the first model, unless the record is too short for it.
    pub fn before(&self) -> Option<Value<'m>> {
        self.before
    }

    /// The value in the second model, unless the record is too short for it.
    pub fn after(&self) -> Option<Value<'m>> {
        self.after
    }
}

/// The differences under one pairing.
struct Comparison<'m> {
    partners: Vec<u32>,
    added: Vec<Instance<'m>>,
    removed: Vec<Instance<'m>>,
    changed: Vec<(Instance<'m>, Instance<'m>)>,
    anchors: Vec<HeaderChange>,
}

impl<'m> Comparison<'m> {
    fn new(sides: &Sides<'m>, partners: Vec<u32>) -> Self {
        let (before, after) = (sides[0].model, sides[1].model);
        let partner = |slot: u32| partners[slot as usize];
        let batches = before.par_fold(
            Default::default,
            |state: &mut (Vec<_>, Vec<u8>, Vec<u8>), old| {
                let (changed, old_bytes, new_bytes) = state;
                if partner(old.slot()) != NONE {
                    let new = after.at(partner(old.slot()));
                    old_bytes.clear();
                    new_bytes.clear();
                    sides[0].instance(old, &partner, old_bytes);
                    sides[1].instance(new, &|slot| slot, new_bytes);
                    changed.extend((old_bytes != new_bytes).then_some((old, new)));
                }
            },
        );
        let mut is_paired = vec![false; after.arena.slot_count() as usize];
        for &slot in partners.iter().filter(|&&slot| slot != NONE) {
            is_paired[slot as usize] = true;
        }
        Self {
            added: after
                .instances()
                .filter(|it| !is_paired[it.slot() as usize])
                .collect(),
            removed: before
                .instances()
                .filter(|it| partner(it.slot()) == NONE)
                .collect(),
            changed: batches
                .into_iter()
                .flat_map(|(changed, ..)| changed)
                .collect(),
            anchors: header::anchors(sides, &partners),
            partners,
        }
    }

    fn cost(&self) -> usize {
        self.added.len() + self.removed.len() + self.changed.len() + self.anchors.len()
    }

    /// Tries another pairing, unless its unpaired instances alone make it no better.
    fn or_better(self, sides: &Sides<'m>, partners: Vec<u32>) -> Self {
        if partners.iter().filter(|&&slot| slot == NONE).count()
            >= self.cost() + sides[0].model.arena.removed
        {
            return self;
        }
        let other = Self::new(sides, partners);
        if other.cost() < self.cost() {
            other
        } else {
            self
        }
    }

    /// Whether no pairing can have fewer differences. The lower bound is the number of instances
    /// that have no equal in the other model when references are ignored.
    fn is_minimal(&self, sides: &Sides<'m>) -> bool {
        // With this many differences, computing the bound takes as long as another pairing.
        if self.cost() > 1000 + self.partners.len() / 4 {
            return false;
        }
        let olds = self
            .removed
            .iter()
            .chain(self.changed.iter().map(|pair| &pair.0));
        let news = self
            .added
            .iter()
            .chain(self.changed.iter().map(|pair| &pair.1));
        let mut surplus = HashMap::<_, isize>::default();
        for (side, &instance) in olds.map(|it| (0, it)).chain(news.map(|it| (1, it))) {
            let mut bytes = Vec::new();
            sides[side].instance(instance, &|_| 0, &mut bytes);
            *surplus.entry((instance.type_name(), bytes)).or_default() += [-1, 1][side];
        }
        let mut unequal = HashMap::<_, [usize; 2]>::default();
        for ((name, _), count) in surplus {
            unequal.entry(name).or_default()[usize::from(count > 0)] += count.unsigned_abs();
        }
        self.cost() == unequal.values().map(|&[old, new]| old.max(new)).sum()
    }
}
