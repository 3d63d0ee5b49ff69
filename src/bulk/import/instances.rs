//! The rows of `instances` and `references`. They are nearly all the rows of an import, so for
//! speed they are written directly into their columns.

use std::ops::Range;

use super::cells::Cells;
use super::rows::Rows;
use super::tables::Table;
use crate::syntax::TapeSlice;
use crate::{Instance, InstanceId, Model, Part, Value};

/// The two tables.
pub(super) const TABLES: [Table; 2] = [Table::INSTANCES, Table::REFERENCES];

/// Adds the rows of the instances in `slots` to `rows`, which belong to one of the [`TABLES`].
/// Whenever `rows` reach `limit` bytes, `spill` is called and must empty them.
pub(super) fn fill<E>(
    rows: &mut Rows,
    (model, name): (&Model<'_>, &str),
    slots: Range<u32>,
    limit: usize,
    spill: impl FnMut(&mut Rows) -> Result<(), E>,
) -> Result<(), E> {
    let mut filler = Filler {
        rows,
        name,
        limit,
        spill,
        recent: [None; _],
    };
    let instances = slots.map(|slot| model.at(slot));
    for instance in instances.filter(|it| !it.is_removed()) {
        match filler.rows.table {
            Table::INSTANCES => filler.push_instance(instance)?,
            _ => filler.push_references(instance)?,
        }
    }
    filler.push_paths();
    Ok(())
}

struct Filler<'r, 'm, S> {
    rows: &'r mut Rows,
    name: &'r str,
    limit: usize,
    spill: S,
    recent: Recent<'m>,
}

/// A cache from a name's address to its dictionary index, which saves hashing a name for each row.
type Recent<'m> = [Option<(&'m str, u64)>; 509];

#[inline]
fn push_name<'m>(column: &mut Cells, name: &'m str, recent: &mut Recent<'m>) {
    let place = &mut recent[name.as_ptr().addr() % recent.len()];
    let word = match *place {
        Some((known, word)) if std::ptr::eq(known, name) => word,
        _ => place.insert((name, column.intern(name))).1,
    };
    column.words.push(word);
}

impl<'m, E, S: FnMut(&mut Rows) -> Result<(), E>> Filler<'_, 'm, S> {
    fn push_instance(&mut self, instance: Instance<'m>) -> Result<(), E> {
        let [_, id, type_name, record] = &mut self.rows.columns[..] else {
            unreachable!("these are the columns of `instances`")
        };
        let name = instance.type_name();
        id.words.push(instance.id().get());
        push_name(type_name, name, &mut self.recent);
        let length = record.push_record(self.rows.len, |text| {
            instance.print_record(&mut instance.model().normalizer(text));
        });
        self.end_row(name.len() + length)
    }

    fn push_references(&mut self, instance: Instance<'m>) -> Result<(), E> {
        if instance.is_complex() {
            self.push_targets(instance, instance.parts().flat_map(Part::attributes))
        } else {
            // A faster equivalent, for a simple instance.
            let mut names = instance.layout().places.iter().map(|it| &*it.name);
            let values = instance.tape().map(|it| Value::new(instance.model(), it));
            self.push_targets(instance, values.map(|value| (names.next(), value)))
        }
    }

    fn push_targets(
        &mut self,
        instance: Instance<'m>,
        attributes: impl Iterator<Item = (Option<&'m str>, Value<'m>)>,
    ) -> Result<(), E> {
        for ((name, value), parameter) in attributes.zip(0..) {
            // A value's tape words include those of all nested values, so no recursion is needed.
            for words in value.tape.words.chunks(1) {
                let inner = Value::new(
                    instance.model(),
                    TapeSlice {
                        words,
                        ..value.tape
                    },
                );
                if let Some(target) = inner.as_id() {
                    self.push_reference([instance.id(), target], parameter, name)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn push_reference(
        &mut self,
        [from, to]: [InstanceId; 2],
        position: u64,
        name: Option<&'m str>,
    ) -> Result<(), E> {
        let [_, instance, parameter, attribute, target] = &mut self.rows.columns[..] else {
            unreachable!("these are the columns of `references`")
        };
        instance.words.push(from.get());
        parameter.words.push(position);
        match name {
            Some(name) => push_name(attribute, name, &mut self.recent),
            None => attribute.nulls.push(self.rows.len),
        }
        target.words.push(to.get());
        self.end_row(name.map_or(0, str::len))
    }

    /// `text` is the bytes of the row's strings, apart from its path.
    #[inline]
    fn end_row(&mut self, text: usize) -> Result<(), E> {
        self.rows.len += 1;
        self.rows.size += self.rows.columns.len() * size_of::<u64>() + self.name.len() + text;
        if self.rows.size < self.limit {
            return Ok(());
        }
        self.push_paths();
        self.recent.fill(None);
        (self.spill)(self.rows)
    }

    /// Fills the column `path` of all new rows at once.
    fn push_paths(&mut self) {
        let paths = &mut self.rows.columns[0];
        if paths.words.len() < self.rows.len {
            let word = paths.intern(self.name);
            paths.words.resize(self.rows.len, word);
        }
    }
}
