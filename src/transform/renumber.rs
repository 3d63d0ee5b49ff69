//! Gives instances consecutive numbers.

use foldhash::HashMap;

use super::copy::{replace_text, unresolved_numbers};
use super::id_map::IdMap;
use crate::diagnostic::{Error, ErrorKind, InstanceId, Result};
use crate::model::{Anchor, Header, Instance, Model};
use crate::syntax::Param;
use crate::write::{Renumbering, Revision};

/// Numbers the instances from 1 in file order. Only numbers change: comments and layout stay.
///
/// External references get the next numbers. Dangling references get the numbers after those, and
/// so still dangle.
///
/// ```
/// let mut model = part21::parse(b"ISO-10303-21;DATA;#70=A(#9);#9=B();ENDSEC;END-ISO-10303-21;")?;
/// let ids = part21::transform::renumber(&mut model)?;
/// assert_eq!(ids.get(70), Some(1.into()));
/// assert_eq!(model.instance(1)?.to_string(), "#1=A(#2);");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If the new text exceeds a limit. The model is then unchanged.
pub fn renumber(model: &mut Model<'_>) -> Result<IdMap> {
    let numbering = Numbering::after(0, model)?;
    let header = numbering.header();
    let mut revision = Revision::new(&header);
    let new_number = |old| numbering.get(old);
    revision.renumbering = Some(Renumbering {
        new_number: &new_number,
        drops_slot: &|_| false,
    });
    let (text, ids) = (revision.text_of(model)?, numbering.ids());
    replace_text(model, text)?;
    Ok(ids)
}

/// A new number for every instance number that a model defines or refers to.
pub(super) struct Numbering<'m> {
    model: &'m Model<'m>,
    base: u64,
    /// The new number of each instance, less `base`.
    by_slot: Vec<u32>,
    /// The same for external and dangling references, by their old number.
    unresolved: HashMap<u64, u64>,
    pub(super) highest: u64,
}

impl<'m> Numbering<'m> {
    pub(super) fn after(base: u64, model: &'m Model<'m>) -> Result<Self> {
        let mut by_slot = vec![0; model.arena.slot_count() as usize];
        for (instance, number) in model.instances().zip(1..) {
            by_slot[instance.slot() as usize] = number;
        }
        let header = model.header();
        let external = header
            .references()
            .iter()
            .map(|reference| reference.number());
        let anchored = header.anchors().iter().flat_map(Anchor::numbers);
        let used = model.par_fold(Vec::new, |used, instance| {
            used.extend(unresolved_numbers(instance))
        });
        let (mut unresolved, mut count) = (HashMap::default(), model.len() as u64);
        for number in external.chain(used.into_iter().flatten()).chain(anchored) {
            if model.get(number).is_none() {
                unresolved.entry(number).or_insert_with(|| {
                    count += 1;
                    count
                });
            }
        }
        let highest = base.checked_add(count).ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                "no instance number is left: renumber the model first",
            )
        })?;
        Ok(Self {
            model,
            base,
            by_slot,
            unresolved,
            highest,
        })
    }

    fn of(&self, instance: Instance<'_>) -> u64 {
        self.base + u64::from(self.by_slot[instance.slot() as usize])
    }

    pub(super) fn ids(&self) -> IdMap {
        IdMap::new(self.model, |instance| self.of(instance))
    }

    pub(super) fn get(&self, old: u64) -> u64 {
        match self.model.get(old) {
            Some(instance) => self.of(instance),
            None => self.unresolved.get(&old).map_or(old, |new| self.base + new),
        }
    }

    /// The model's header, with the new numbers in its anchors and external references.
    pub(super) fn header(&self) -> Header {
        let mut header = self.model.header().clone();
        for anchor in &mut header.anchors {
            anchor.for_each_leaf_mut(|leaf| {
                if let Param::Reference(InstanceId(number)) | Param::ValueInstance(number) = leaf {
                    *number = self.get(*number);
                }
            });
        }
        for reference in &mut header.references {
            reference.number = self.get(reference.number);
        }
        header
    }
}
