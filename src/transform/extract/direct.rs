//! Tells the targets that an instance cannot do without from the members of its lists.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};

use super::roles::Roles;
use super::sets::SMALL;
use crate::model::Instance;

#[derive(Default)]
pub(super) struct Directs {
    of_large: RefCell<HashMap<u32, HashSet<u32>>>,
}

impl Directs {
    pub(super) fn has(&self, roles: &Roles, referrer: Instance<'_>, target: Instance<'_>) -> bool {
        let role = roles.of(referrer);
        // Of IFC's collections only the first list holds members: a layer also lists its styles.
        let (has_one_list, mut lists) = (role.is_ifc && role.is_collection, 0);
        let params = referrer.params().filter(move |value| {
            let is_list = value.as_list().is_some();
            lists += usize::from(is_list);
            value.as_instance().is_some() || has_one_list && !(is_list && lists == 1)
        });
        let mut slots = params.flat_map(|value| value.tape.target_slots());
        if referrer.tape().words.len() <= SMALL {
            return slots.any(|slot| slot == target.slot());
        }
        let mut of_large = self.of_large.borrow_mut();
        let known = of_large.entry(referrer.slot());
        known
            .or_insert_with(|| slots.collect())
            .contains(&target.slot())
    }
}
