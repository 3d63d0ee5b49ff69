//! The handle of an instance. It holds a number, and looks that up at each use, so it stays safe
//! whatever happens to the model.

use std::sync::atomic::Ordering::Relaxed;

use part21::{AttributeKey, ErrorKind, InstanceId, Value};
use pyo3::exceptions::{PyAttributeError, PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyIterator, PyString, PyTuple};

use crate::document::{Document, Key, Snapshot, knows};
use crate::errors::{Failure, Outcome, guarded};
use crate::values;

/// Characters of a record that `repr` shows.
const REPR_LENGTH: usize = 300;

/// An entity instance of a model.
///
/// Read and set its attributes by position, `instance[0]`, or by name in any case,
/// `instance["name"]` or `instance.Name`.
#[pyclass(frozen, module = "part21")]
pub struct Instance {
    document: Py<Document>,
    key: Key,
}

impl Instance {
    pub fn new(document: Py<Document>, key: Key) -> Self {
        Self { document, key }
    }

    /// The instance number. Fails if it is of another model, or was removed or renumbered.
    pub fn id_in(&self, document: &Bound<'_, Document>) -> Outcome<InstanceId> {
        if !self.document.is(document) {
            return Err(Failure::invalid_value(format!(
                "{} is an instance of another model: merge that first",
                self.key.id
            )));
        }
        self.read(document.py(), |instance, _| Ok(instance.id()))
    }

    #[inline]
    fn read<'py, T>(
        &self,
        py: Python<'py>,
        read: impl FnOnce(part21::Instance<'_>, &Snapshot<'_, 'py>) -> Outcome<T>,
    ) -> Outcome<T> {
        let snapshot = Snapshot::of(self.document.bind(py));
        if self.key.epoch != snapshot.epoch {
            self.document.get().check(self.key)?;
        }
        guarded(|| read(snapshot.model.instance(self.key.id)?, &snapshot))
    }

    fn set(&self, attribute: AttributeKey<'_>, value: &Bound<'_, PyAny>) -> Outcome<()> {
        let document = self.document.bind(value.py());
        let value = values::to_param(value, document)?;
        let id = self.id_in(document)?;
        document
            .get()
            .edit(|model| model.assign(id, attribute, value))
    }

    /// An explicit or inverse attribute.
    fn named<'py>(&self, py: Python<'py>, name: &str) -> Outcome<Bound<'py, PyAny>> {
        self.read(py, |instance, snapshot| match instance.attribute(name) {
            Ok(value) => Ok(values::to_python(py, value, Some(snapshot))?),
            Err(error) => Ok(snapshot
                .handles(instance.inverse(name).ok_or(error)?)?
                .into_any()),
        })
    }

    /// `hasattr` and `getattr` expect an `AttributeError` for an attribute that is not there.
    fn attribute_error(&self, py: Python<'_>, failure: Failure) -> PyErr {
        match failure {
            Failure::Library(error, _)
                if error.kind() == ErrorKind::NotFound
                    && error.instance() == Some(self.key.id)
                    && self.read(py, |_, _| Ok(())).is_ok() =>
            {
                PyAttributeError::new_err(error.to_string())
            }
            other => other.into(),
        }
    }

    fn params<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyTuple>> {
        self.read(py, |instance, snapshot| {
            Ok(values::tuple(py, instance.params(), Some(snapshot))?)
        })
    }
}

/// The parameter at an index, which counts from the end if it is negative, with its position.
pub fn param_at(instance: part21::Instance<'_>, index: isize) -> PyResult<(usize, Value<'_>)> {
    let count = || instance.params().count();
    let position = usize::try_from(index).ok();
    let position = position.or_else(|| count().checked_add_signed(index));
    let found = position.and_then(|at| Some((at, instance.params().nth(at)?)));
    found.ok_or_else(|| {
        let (id, count) = (instance.id(), count());
        PyIndexError::new_err(format!("{id} has {count} attributes, so none at {index}"))
    })
}

/// The name of each parameter, where the dictionary has it.
pub fn names(instance: part21::Instance<'_>) -> Vec<Option<&str>> {
    let attributes = instance.parts().flat_map(|part| part.attributes());
    attributes.map(|(name, _)| name).collect()
}

#[pymethods]
impl Instance {
    /// Its number in the file.
    fn id(&self) -> Outcome<u64> {
        self.document.get().check(self.key)?;
        Ok(self.key.id.get())
    }

    /// The name of its type, in upper case; or whether it is of `entity` or of a known subtype.
    #[pyo3(signature = (entity = None, /))]
    fn is_a<'py>(&self, py: Python<'py>, entity: Option<&str>) -> Outcome<Bound<'py, PyAny>> {
        self.read(py, |instance, snapshot| {
            let Some(entity) = entity else {
                return Ok(PyString::new(py, instance.type_name()).into_any());
            };
            let (is_a, has_warned_of_subtypes) = (
                instance.is_a(entity),
                &self.document.get().has_warned_of_subtypes,
            );
            let is_unknown = |name| !knows(&snapshot.model, name);
            if !is_a
                && !has_warned_of_subtypes.load(Relaxed)
                && is_unknown(entity)
                && instance.parts().any(|part| is_unknown(part.type_name()))
            {
                has_warned_of_subtypes.store(true, Relaxed);
                let module = py.import("part21._errors")?;
                module.call_method1("warn_of_subtypes", (entity,))?;
            }
            Ok(PyBool::new(py, is_a).to_owned().into_any())
        })
    }

    /// The name of each attribute, in lower case, or `None` where the dictionary lacks it.
    fn attribute_names<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyTuple>> {
        self.read(py, |instance, _| Ok(PyTuple::new(py, names(instance))?))
    }

    /// A dict of `id`, `type` and the attributes. An attribute whose name is unknown or is already
    /// a key has its position as the key.
    fn get_info<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyDict>> {
        self.read(py, |instance, snapshot| {
            let info = PyDict::new(py);
            info.set_item("id", instance.id().get())?;
            info.set_item("type", instance.type_name())?;
            let attributes = instance.parts().flat_map(|part| part.attributes());
            for (position, (name, value)) in attributes.enumerate() {
                let value = values::to_python(py, value, Some(snapshot))?;
                match name {
                    Some(name) if !info.contains(name)? => info.set_item(name, value)?,
                    _ => info.set_item(position, value)?,
                }
            }
            Ok(info)
        })
    }

    /// The instances that refer to it, in file order and each once.
    fn referrers<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyTuple>> {
        self.read(py, |it, snapshot| snapshot.handles(it.referrers()))
    }

    /// This instance, and then all that it reaches through at most `max_levels` references, the
    /// nearest first.
    #[pyo3(signature = (max_levels = None))]
    fn traverse<'py>(
        &self,
        py: Python<'py>,
        max_levels: Option<usize>,
    ) -> Outcome<Bound<'py, PyTuple>> {
        let depth = max_levels.unwrap_or(usize::MAX);
        self.read(py, |it, snapshot| snapshot.handles(it.traverse(depth)))
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> Outcome<Bound<'py, PyAny>> {
        let py = key.py();
        if let Ok(name) = key.cast::<PyString>() {
            return self.named(py, name.to_str()?);
        }
        let index = key.extract()?;
        self.read(py, |instance, snapshot| {
            let (_, value) = param_at(instance, index)?;
            Ok(values::to_python(py, value, Some(snapshot))?)
        })
    }

    fn __setitem__(&self, key: &Bound<'_, PyAny>, value: &Bound<'_, PyAny>) -> Outcome<()> {
        if let Ok(name) = key.cast::<PyString>() {
            return self.set(name.to_str()?.into(), value);
        }
        let index = key.extract()?;
        let position = self.read(key.py(), |it, _| Ok(param_at(it, index)?.0))?;
        self.set(position.into(), value)
    }

    fn __delitem__(&self, _key: &Bound<'_, PyAny>) -> PyResult<()> {
        let message = "an attribute cannot be deleted: set it to None";
        Err(PyTypeError::new_err(message))
    }

    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        // Notebooks and libraries probe for such names, also on a removed instance.
        if name.starts_with('_') {
            let message = format!("'Instance' object has no attribute '{name}'");
            return Err(PyAttributeError::new_err(message));
        }
        (self.named(py, name)).map_err(|failure| self.attribute_error(py, failure))
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        (self.set(name.into(), value)).map_err(|failure| self.attribute_error(value.py(), failure))
    }

    fn __dir__(slf: &Bound<'_, Self>) -> Outcome<Vec<String>> {
        let mut all: Vec<String> = slf.get_type().dir()?.extract()?;
        slf.get().read(slf.py(), |instance, _| {
            all.extend(names(instance).into_iter().flatten().map(String::from));
            Ok(all)
        })
    }

    fn __len__(&self, py: Python<'_>) -> Outcome<usize> {
        self.read(py, |instance, _| Ok(instance.params().count()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.params(py)?.try_iter()
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __eq__(&self, other: &Self) -> bool {
        let is_current = |it: &Self| it.document.get().is_current(it.key);
        self.document.is(&other.document)
            && self.key.id == other.key.id
            && (self.key.epoch == other.key.epoch || is_current(self) && is_current(other))
    }

    fn __hash__(&self) -> u64 {
        self.key.id.get()
    }

    fn __str__(&self, py: Python<'_>) -> Outcome<String> {
        self.read(py, |instance, _| Ok(instance.to_string()))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let Ok(text) = self.__str__(py) else {
            return format!("<{}, removed or renumbered>", self.key.id);
        };
        match text.char_indices().nth(REPR_LENGTH) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }
}

/// Iterates over the instances that a model had at the start, less those removed since.
#[pyclass(module = "part21._native")]
pub struct Instances {
    document: Py<Document>,
    epoch: usize,
    ids: std::vec::IntoIter<InstanceId>,
}

impl Instances {
    pub fn of(snapshot: &Snapshot<'_, '_>) -> Self {
        let mut ids = Vec::with_capacity(snapshot.model.len());
        snapshot.model.instances().for_each(|it| ids.push(it.id()));
        Self {
            document: snapshot.document.clone().unbind(),
            epoch: snapshot.epoch,
            ids: ids.into_iter(),
        }
    }
}

#[pymethods]
impl Instances {
    fn __iter__(slf: PyRef<'_, Self>) -> PyRef<'_, Self> {
        slf
    }

    fn __next__(&mut self, py: Python<'_>) -> Outcome<Option<Instance>> {
        let snapshot = Snapshot::of(self.document.bind(py));
        for id in &mut self.ids {
            let epoch = self.epoch;
            if epoch != snapshot.epoch {
                self.document.get().check(Key { id, epoch })?;
            }
            if snapshot.model.get(id).is_some() {
                return Ok(Some(snapshot.handle(id)));
            }
        }
        Ok(None)
    }
}
