//! Tells the targets that an instance cannot do without from the members of its lists.

use foldhash::{HashMap, HashSet};

use super::roles::Roles;
use crate::model::Instance;

/// A record with more values than this is searched once, and not for each of its targets.
const SMALL: usize = 64;

pub(super) struct Directs<'r> {
    roles: &'r Roles,
    of_large: HashMap<u32, HashSet<u32>>,
}

impl<'r> Directs<'r> {
    pub(super) fn new(roles: &'r Roles) -> Self {
        let of_large = HashMap::default();
        Self { roles, of_large }
    }

    pub(super) fn has(&mut self, referrer: Instance<'_>, target: Instance<'_>) -> bool {
        let role = self.roles.of(referrer);
        // Of IFC's collections only the first list holds members: a layer also lists its styles.
        let (has_one_list, mut lists) = (role.is_ifc && role.is_collection, 0);
        let params = referrer.params().filter(move |value| {
            let is_list = value.as_list().is_some();
            lists += usize::from(is_list);
            value.as_instance().is_some() || has_one_list && !(is_list && lists == 1)
        });
        let mut slots = params.flat_map(|value| value.nodes.target_slots());
        if referrer.nodes().words.len() <= SMALL {
            return slots.any(|slot| slot == target.slot());
        }
        let known = self.of_large.entry(referrer.slot());
        known
            .or_insert_with(|| slots.collect())
            .contains(&target.slot())
    }
}
