//! `Draft`: a sink that collects the records of one object, so that they can be checked together.

use crate::model::{Destination, Transaction};
use crate::{Error, ErrorKind, InstanceId, IntoRecord, Record, Result, Sink};

/// The instances of one object. They already have the numbers that the sink will give them.
pub(crate) struct Draft<'a> {
    pub(super) destination: Destination<'a>,
    pub(super) records: Vec<Record>,
    pub(super) tolerates_missing_entities: bool,
}

/// Why a record does not fit a schema. The text completes the sentence "the schema X ...".
pub(super) struct Misfit(pub(super) String);

impl Misfit {
    pub(super) fn lacks(entity: &str) -> Self {
        Self(format!("has no entity {}", entity.to_ascii_lowercase()))
    }
}

impl Draft<'_> {
    /// Accepts entities that the standard in FILE_SCHEMA lacks. A bound schema still refuses them.
    pub(in crate::arm) fn tolerate_missing_entities(&mut self) {
        self.tolerates_missing_entities = true;
    }

    /// The record of an instance of this draft.
    pub(super) fn record(&self, id: InstanceId) -> Option<&Record> {
        let position = id
            .get()
            .checked_sub(self.destination.highest)?
            .checked_sub(1)?;
        self.records.get(usize::try_from(position).ok()?)
    }

    /// Says that the schema does not admit an instance where `entity` refers to it.
    pub(super) fn not_admitted(&self, id: InstanceId, entity: &str) -> Misfit {
        let existing = self.destination.model.and_then(|model| model.get(id));
        let item = match (existing, self.record(id)) {
            (Some(it), _) => format!("{id} {}", it.type_name()),
            (None, Some(record)) => format!("its {}", record.first_part().0),
            (None, None) => id.to_string(),
        };
        Misfit(format!(
            "does not admit {item} in {}",
            entity.to_ascii_lowercase()
        ))
    }
}

impl Sink for Draft<'_> {
    fn add(&mut self, record: impl IntoRecord) -> Result<InstanceId> {
        let id = self.destination().highest.checked_add(1);
        let id = id.ok_or_else(|| Error::new(ErrorKind::Limit, "no instance number is left"))?;
        self.records.push(record.into_record()?);
        Ok(id.into())
    }
}

impl Transaction for Draft<'_> {
    fn destination(&self) -> Destination<'_> {
        Destination {
            highest: self.destination.highest + self.records.len() as u64,
            is_draft: true,
            ..self.destination
        }
    }

    fn all_or_none<T>(&mut self, add: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = self.records.len();
        add(self).inspect_err(|_| self.records.truncate(before))
    }
}
