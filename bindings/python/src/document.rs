//! The owner of a model, which every handle keeps alive.
//!
//! A reading call takes a snapshot, and an edit copies the model if a snapshot is still in use. So
//! no call waits for another, and no Python code runs while the lock is held.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use part21::{InstanceId, Reader};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::{self, Failure, Outcome, guarded};
use crate::instance::{Instance, Instances};
use crate::job::{self, Callback, Control, lock};
use crate::values;

pub type Model = part21::Model<'static>;

/// A model with fewer instances is handled in milliseconds, which is not worth a thread.
const FEW_INSTANCES: usize = 4000;

#[pyclass(frozen, module = "part21._native")]
pub struct Document {
    state: Mutex<State>,
    /// The options that the model was read with. `follow` reads the files of parts with them too.
    pub reader: Reader,
    /// Whether `is_a` has warned of an unknown entity. It warns only once, to keep loops fast.
    pub has_warned_of_subtypes: AtomicBool,
}

struct State {
    model: Arc<Model>,
    /// Each transform starts a new epoch, in which a number may name another instance than before.
    /// For each past epoch, this is the highest number whose handles are still valid, if any are.
    ceilings: Vec<Option<InstanceId>>,
}

/// An instance number, and the epoch in which it was found.
#[derive(Clone, Copy)]
pub struct Key {
    pub id: InstanceId,
    pub epoch: usize,
}

impl State {
    fn is_current(&self, key: Key) -> bool {
        let ceiling = self.ceilings.get(key.epoch);
        ceiling.is_none_or(|&ceiling| Some(key.id) <= ceiling)
    }

    fn check(&self, key: Key) -> Outcome<()> {
        let stale = || format!("{} was removed or renumbered: look it up again", key.id);
        match self.is_current(key) {
            true => Ok(()),
            false => Err(Failure::not_found(stale())),
        }
    }
}

/// A model as it was at one moment. It makes the Python handles of its instances.
pub struct Snapshot<'a, 'py> {
    pub model: Arc<Model>,
    pub document: &'a Bound<'py, Document>,
    pub epoch: usize,
}

impl<'a, 'py> Snapshot<'a, 'py> {
    pub fn of(document: &'a Bound<'py, Document>) -> Self {
        let state = lock(&document.get().state);
        Self {
            model: state.model.clone(),
            document,
            epoch: state.ceilings.len(),
        }
    }

    pub fn handle(&self, id: InstanceId) -> Instance {
        let epoch = self.epoch;
        Instance::new(self.document.clone().unbind(), Key { id, epoch })
    }

    pub fn handles<'m>(
        &self,
        instances: impl IntoIterator<Item = part21::Instance<'m>>,
    ) -> Outcome<Bound<'py, PyTuple>> {
        let handles: Vec<_> = (instances.into_iter().map(|it| self.handle(it.id()))).collect();
        Ok(PyTuple::new(self.document.py(), handles)?)
    }
}

/// Whether a dictionary has the entity, and so knows its subtypes and supertypes.
pub fn knows(model: &Model, entity: &str) -> bool {
    let schemas = [model.schema(), part21::Schema::builtin()];
    schemas.iter().any(|it| it.entity(entity).is_some())
}

impl Document {
    pub fn new(model: impl Into<Arc<Model>>, reader: Reader) -> Self {
        let (model, ceilings) = (model.into(), Vec::new());
        Self {
            state: Mutex::new(State { model, ceilings }),
            reader,
            has_warned_of_subtypes: AtomicBool::new(false),
        }
    }

    pub fn model(&self) -> Arc<Model> {
        lock(&self.state).model.clone()
    }

    pub fn is_current(&self, key: Key) -> bool {
        lock(&self.state).is_current(key)
    }

    /// Fails if the number of `key` may by now name another instance.
    pub fn check(&self, key: Key) -> Outcome<()> {
        lock(&self.state).check(key)
    }

    /// Makes a short edit. `edit` must not call Python.
    pub fn edit<T>(&self, edit: impl FnOnce(&mut Model) -> part21::Result<T>) -> Outcome<T> {
        guarded(|| Ok(edit(Arc::make_mut(&mut lock(&self.state).model))?))
    }

    /// Runs a long call that reads the model.
    pub fn long_read<T: Send + 'static>(
        &self,
        py: Python<'_>,
        progress: Callback<'_, '_>,
        work: impl FnOnce(&Model, &Arc<Control>) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = self.model();
        let is_long = model.len() >= FEW_INSTANCES;
        job::run(py, is_long, progress, move |control| work(&model, control))
    }

    /// Runs a long edit on a copy, so that Ctrl-C leaves the model as it was. Besides its result,
    /// `work` returns the highest number whose handles stay valid.
    pub fn transform<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Model) -> part21::Result<(T, Option<InstanceId>)> + Send + 'static,
    ) -> PyResult<T> {
        let old = self.model();
        let original = old.clone();
        let (new, (result, ceiling)) = job::run(py, true, None, move |_| {
            let mut copy = Model::clone(&original);
            let done = work(&mut copy)?;
            Ok((copy, done))
        })?;
        let mut state = lock(&self.state);
        if !Arc::ptr_eq(&state.model, &old) {
            let message = "another thread changed the model meanwhile, so this call did nothing";
            return Err(PyRuntimeError::new_err(message));
        }
        state.model = Arc::new(new);
        (state.ceilings.iter_mut()).for_each(|it| *it = ceiling.min(*it));
        state.ceilings.push(ceiling);
        Ok(result)
    }
}

#[pymethods]
impl Document {
    fn count(&self) -> usize {
        self.model().len()
    }

    fn copy(&self) -> Self {
        Self::new(self.model(), self.reader.clone())
    }

    fn get(slf: &Bound<'_, Self>, id: u64) -> Outcome<Instance> {
        let snapshot = Snapshot::of(slf);
        guarded(|| Ok(snapshot.handle(snapshot.model.instance(id)?.id())))
    }

    fn number_of(slf: &Bound<'_, Self>, item: &Bound<'_, PyAny>) -> Outcome<u64> {
        Ok(values::to_id(item, slf)?.get())
    }

    fn contains(slf: &Bound<'_, Self>, item: &Bound<'_, PyAny>) -> bool {
        match item.cast::<Instance>() {
            Ok(instance) => instance.get().id_in(slf).is_ok(),
            Err(_) => (item.extract::<u64>()).is_ok_and(|id| slf.get().model().get(id).is_some()),
        }
    }

    fn instances(slf: &Bound<'_, Self>) -> Outcome<Instances> {
        guarded(|| Ok(Instances::of(&Snapshot::of(slf))))
    }

    fn by_type<'py>(
        slf: &Bound<'py, Self>,
        entity: &str,
        include_subtypes: bool,
    ) -> Outcome<Bound<'py, PyTuple>> {
        let snapshot = Snapshot::of(slf);
        guarded(|| {
            let declared = snapshot.model.schema().entity(entity);
            let name = declared.map_or(entity, |it| it.name());
            let is_exact = |it: &part21::Instance<'_>| it.type_name().eq_ignore_ascii_case(name);
            let all = snapshot.model.instances_of(entity);
            snapshot.handles(all.filter(|it| include_subtypes || is_exact(it)))
        })
    }

    fn knows(&self, entity: &str) -> bool {
        knows(&self.model(), entity)
    }

    fn bound_schema(&self) -> Option<String> {
        let model = self.model();
        let is_bound = model.schema().declaration_counts().entities() > 0;
        is_bound.then(|| model.schema().name().into())
    }

    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        errors::diagnostics(py, self.model().diagnostics())
    }
}
