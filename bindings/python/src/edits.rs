//! Edits of instances, and transforms of whole models.

use part21::transform::{self, IdMap};
use part21::{InstanceId, Record};
use pyo3::prelude::*;

use crate::arrays::Attribute;
use crate::document::{Document, Model, Snapshot};
use crate::errors::{self, Outcome};
use crate::instance::Instance;
use crate::values::{to_id, to_ids, to_param};

/// Each old number with the new one, where they differ.
type Changes = Vec<(u64, u64)>;

fn changes(ids: &IdMap) -> Changes {
    let changes = ids.changes();
    changes.map(|(old, new)| (old.get(), new.get())).collect()
}

/// The highest instance number. After a transform, the numbers above it may be given out again, so
/// older handles with such numbers must become invalid.
fn highest(model: &Model) -> Option<InstanceId> {
    model.instances().map(|it| it.id()).max()
}

#[pymethods]
impl Document {
    fn add(
        slf: &Bound<'_, Self>,
        entity: &str,
        attributes: Vec<(Attribute, Bound<'_, PyAny>)>,
    ) -> Outcome<Instance> {
        let params = (attributes.iter()).map(|(it, value)| Ok((it.key(), to_param(value, slf)?)));
        let params = params.collect::<Outcome<Vec<_>>>()?;
        let id = slf.get().edit(|model| model.add_with(entity, params))?;
        Ok(Snapshot::of(slf).handle(id))
    }

    fn add_complex(
        slf: &Bound<'_, Self>,
        parts: Vec<(String, Vec<Bound<'_, PyAny>>)>,
    ) -> Outcome<Instance> {
        let mut record: Option<Record> = None;
        for (entity, values) in parts {
            let params = values.iter().map(|value| to_param(value, slf));
            let params = params.collect::<Outcome<Vec<_>>>()?;
            record = Some(match record {
                Some(record) => record.with_part(entity, params),
                None => Record::new(entity, params),
            });
        }
        let empty = || errors::Failure::invalid_value("a complex instance needs parts");
        let record = record.ok_or_else(empty)?;
        let id = slf.get().edit(|model| model.add(record))?;
        Ok(Snapshot::of(slf).handle(id))
    }

    fn remove(slf: &Bound<'_, Self>, items: Vec<Bound<'_, PyAny>>) -> Outcome<()> {
        let ids = to_ids(&items, slf)?;
        slf.get().edit(|model| model.remove(ids))
    }

    fn redirect(
        slf: &Bound<'_, Self>,
        old: &Bound<'_, PyAny>,
        new: &Bound<'_, PyAny>,
    ) -> Outcome<()> {
        let (old, new) = (to_id(old, slf)?, to_id(new, slf)?);
        slf.get().edit(|model| model.redirect(old, new))
    }

    fn extract(slf: &Bound<'_, Self>, items: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let (document, ids) = (slf.get(), to_ids(&items, slf)?);
        let part = document.long_read(slf.py(), None, |it, _| Ok(transform::extract(it, ids)?))?;
        let mut left_out = part.diagnostics().to_vec();
        left_out.retain(|it| it.code() == part21::Code::LEFT_OUT);
        errors::warn(slf.py(), &left_out)?;
        Ok(Self::new(part, document.reader.clone()))
    }

    fn merge(&self, py: Python<'_>, others: Vec<Py<Self>>) -> PyResult<Vec<Changes>> {
        let others: Vec<_> = others.iter().map(|it| it.get().model()).collect();
        let (numbers, warnings) = self.transform(py, move |model| {
            let ceiling = highest(model);
            let merged = transform::merge(model, others.iter().map(|it| &**it))?;
            let numbers = others.iter().zip(merged.ids()).map(|(other, ids)| {
                let pair = |old: InstanceId| Some((old.get(), ids.get(old)?.get()));
                other.instances().filter_map(|it| pair(it.id())).collect()
            });
            Ok(((numbers.collect(), merged.diagnostics().to_vec()), ceiling))
        })?;
        errors::warn(py, &warnings)?;
        Ok(numbers)
    }

    fn renumber(&self, py: Python<'_>) -> PyResult<Changes> {
        self.transform(py, |it| Ok((changes(&transform::renumber(it)?), None)))
    }

    fn dedupe(&self, py: Python<'_>) -> PyResult<Changes> {
        self.transform(py, |it| Ok((changes(&transform::dedupe(it)?), highest(it))))
    }
}
