//! One instance at a time, copied into a `part21.Record`.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, TryLockError};

use part21::{Diagnostic, Header, Instance};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyTuple;

use crate::errors::{self, Failure, Outcome, guarded};
use crate::reading::Reader;
use crate::{files, instance, values};

/// After skipping this many instances, the stream lets other threads run and checks for Ctrl-C.
const SKIPS_PER_TURN: usize = 4096;
/// A file can have any number of types, so the cache of layouts is cleared at this size.
const MAX_LAYOUTS: usize = 4096;

/// A binary file object. An exception from it travels as the cause of an `io::Error`.
struct FileObject(Py<PyAny>);

impl Read for FileObject {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = Python::attach(|py| {
            // A Ctrl-C that came while Rust code ran would not interrupt the read, which may block.
            py.check_signals()?;
            let piece = self.0.bind(py).call_method1("read", (buffer.len(),))?;
            Ok::<_, PyErr>(piece.extract::<PyBackedBytes>()?)
        });
        let piece = read.map_err(io::Error::other)?;
        let overrun = || io::Error::other("read() gave more bytes than were asked for");
        let start = buffer.get_mut(..piece.len()).ok_or_else(overrun)?;
        start.copy_from_slice(&piece);
        Ok(piece.len())
    }
}

/// The library opens a path itself, since the file's name decides which member of a ZIP is read.
enum Input {
    Path(part21::Stream<File>),
    Object(part21::Stream<FileObject>),
}

impl Input {
    fn header(&self) -> &Header {
        match self {
            Self::Path(stream) => stream.header(),
            Self::Object(stream) => stream.header(),
        }
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::Path(stream) => stream.diagnostics(),
            Self::Object(stream) => stream.diagnostics(),
        }
    }

    fn next_instance(&mut self) -> part21::Result<Option<Instance<'_>>> {
        match self {
            Self::Path(stream) => stream.next_instance(),
            Self::Object(stream) => stream.next_instance(),
        }
    }
}

/// A cache of `part21._stream.Layout`, by type name and number of parameters.
#[derive(Default)]
struct Layouts(HashMap<(String, usize), Py<PyAny>>);

impl Layouts {
    fn of(&mut self, py: Python<'_>, instance: Instance<'_>) -> PyResult<Py<PyAny>> {
        let parts: Vec<_> = instance.parts().map(|it| it.type_name()).collect();
        let key = (parts.join("+"), instance.params().count());
        if let Some(layout) = self.0.get(&key) {
            return Ok(layout.clone_ref(py));
        }
        if self.0.len() >= MAX_LAYOUTS {
            self.0.clear();
        }
        let names = PyTuple::new(py, instance::names(instance))?;
        let facts = (instance.type_name(), instance.entity_names(), names);
        let layout = py.import("part21._stream")?.call_method1("Layout", facts)?;
        self.0.insert(key, layout.clone().unbind());
        Ok(layout.unbind())
    }
}

#[pyclass(frozen, module = "part21._native")]
pub struct Stream {
    state: Mutex<(Input, Layouts)>,
    /// The entities whose instances are wanted, or `None` for all.
    entities: Option<Vec<String>>,
}

impl Stream {
    fn new(input: Input, entities: Option<Vec<String>>) -> Self {
        let state = Mutex::new((input, Layouts::default()));
        Self { state, entities }
    }

    /// Waiting for the lock could deadlock, since its holder calls Python.
    fn state(&self) -> PyResult<MutexGuard<'_, (Input, Layouts)>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(state)) => Ok(state.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyValueError::new_err("the stream is in use")),
        }
    }

    fn wants(&self, instance: Instance<'_>) -> bool {
        let entities = self.entities.as_ref();
        entities.is_none_or(|all| all.iter().any(|entity| instance.is_a(entity)))
    }
}

type Record<'py> = (u64, Py<PyAny>, Bound<'py, PyTuple>);

#[pymethods]
impl Stream {
    #[staticmethod]
    fn of_path(
        py: Python<'_>,
        options: &Reader,
        path: PathBuf,
        entities: Option<Vec<String>>,
    ) -> Outcome<Self> {
        let start = |reader: &part21::Reader| {
            py.detach(|| guarded(|| reader.stream_file(&path).map_err(Failure::at(&path))))
        };
        let mut stream = start(&options.reader)?;
        if let Some(choices) = &options.choices {
            let schema = choices.get().choose(py, stream.header())?;
            stream = start(&options.reader.clone().schema(&schema))?;
        }
        Ok(Self::new(Input::Path(stream), entities))
    }

    #[staticmethod]
    fn of_file(options: &Reader, file: Py<PyAny>, entities: Option<Vec<String>>) -> Outcome<Self> {
        if options.choices.is_some() {
            return Err(Failure::invalid_value(
                "only a stream of a regular file can choose among schemas: give one EXPRESS file",
            ));
        }
        let stream = guarded(|| Ok(options.reader.stream(FileObject(file))?))?;
        Ok(Self::new(Input::Object(stream), entities))
    }

    fn header<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        files::header(py, self.state()?.0.header())
    }

    fn diagnostics<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        errors::diagnostics(py, self.state()?.0.diagnostics())
    }

    fn next<'py>(&self, py: Python<'py>) -> Outcome<Option<Record<'py>>> {
        let (input, layouts) = &mut *self.state()?;
        guarded(|| {
            loop {
                for _ in 0..SKIPS_PER_TURN {
                    let Some(instance) = input.next_instance()? else {
                        return Ok(None);
                    };
                    if self.wants(instance) {
                        let params = values::tuple(py, instance.params(), None)?;
                        let layout = layouts.of(py, instance)?;
                        return Ok(Some((instance.id().get(), layout, params)));
                    }
                }
                py.detach(|| ());
                py.check_signals()?;
            }
        })
    }
}
