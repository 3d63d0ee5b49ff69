//! What the products that are not extracted need too.

use foldhash::HashMap;

use super::foreign::Foreign;
use super::sets::InstanceSet;
use crate::model::Instance;

/// Searches upwards from the instances that are asked about, and remembers the answers.
#[derive(Default)]
pub(super) struct Shared<'m> {
    needed: InstanceSet,
    searched: InstanceSet,
    /// For each referrer that was met, the instances from which it was met.
    below: HashMap<Instance<'m>, Vec<Instance<'m>>>,
}

impl<'m> Shared<'m> {
    /// Whether a foreign instance refers to it, at any depth.
    pub(super) fn has(&mut self, instance: Instance<'m>, foreign: &Foreign<'_>) -> bool {
        if foreign.is_empty() || foreign.has(instance) {
            return !foreign.is_empty();
        }
        let mut path = Vec::new();
        if self.searched.insert(instance) {
            path.push((instance, instance.referrers()));
        }
        while let Some((target, referrers)) = path.last_mut() {
            let Some(referrer) = referrers.next() else {
                path.pop();
                continue;
            };
            if foreign.has(referrer) || self.needed.has(referrer) {
                self.mark(*target);
                break;
            }
            self.below.entry(referrer).or_default().push(*target);
            if self.searched.insert(referrer) {
                path.push((referrer, referrer.referrers()));
            }
        }
        self.needed.has(instance)
    }

    fn mark(&mut self, instance: Instance<'m>) {
        let mut pending = vec![instance];
        while let Some(instance) = pending.pop() {
            self.needed.insert(instance);
            pending.extend(self.below.remove(&instance).into_iter().flatten());
        }
    }
}
