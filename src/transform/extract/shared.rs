//! Decides whether an instance is also needed by a product that is not extracted.

use foldhash::HashMap;

use super::foreign::Foreign;
use super::sets::InstanceSet;
use crate::model::Instance;

/// Searches the referrers of an instance, depth first, and caches the answers.
#[derive(Default)]
pub(super) struct Shared<'m> {
    /// Instances that a foreign instance is known to need.
    needed: InstanceSet,
    searched: InstanceSet,
    /// For each visited referrer, the instances from which the search reached it.
    below: HashMap<Instance<'m>, Vec<Instance<'m>>>,
}

impl<'m> Shared<'m> {
    /// Whether the instance is foreign, or a foreign instance refers to it at any depth.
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
