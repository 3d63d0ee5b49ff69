//! The map from old instance numbers to new ones.

use crate::diagnostic::InstanceId;
use crate::model::{Instance, Model};

/// The number that each instance of a model has after a transform.
///
/// ```
/// let mut model = part21::open("test-data/bracket.stp")?;
/// let ids = part21::transform::renumber(&mut model)?;
/// let corner = model.instance(ids.get(24).unwrap())?;
/// assert_eq!(corner.to_string(), "#17=CARTESIAN_POINT('',(40.,12.5,0.));");
/// # Ok::<(), part21::Error>(())
/// ```
#[must_use = "old instance numbers may now mean other instances: look them up in this map"]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdMap {
    /// Old and new numbers, sorted by the old.
    pairs: Vec<(InstanceId, InstanceId)>,
}

impl IdMap {
    pub(super) fn new(model: &Model<'_>, new_number: impl Fn(Instance<'_>) -> u64) -> Self {
        let mut pairs = Vec::with_capacity(model.len());
        let pair = |old: Instance<'_>| (old.id(), InstanceId(new_number(old)));
        pairs.extend(model.instances().map(pair));
        pairs.sort_unstable();
        Self { pairs }
    }

    /// The new number of an instance, or `None` if the model had no instance numbered `old`.
    pub fn get(&self, old: impl Into<InstanceId>) -> Option<InstanceId> {
        let found = self.pairs.binary_search_by_key(&old.into(), |pair| pair.0);
        found.ok().map(|index| self.pairs[index].1)
    }

    /// The `(old, new)` pairs of the instances whose number changed, sorted by the old number.
    pub fn changes(&self) -> impl Iterator<Item = (InstanceId, InstanceId)> + Clone {
        self.pairs.iter().copied().filter(|(old, new)| old != new)
    }
}
