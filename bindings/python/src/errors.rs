//! Errors, panics and diagnostics, as the classes of `part21._errors`.

use std::error::Error as _;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use part21::{Diagnostic, Error, ErrorKind, InstanceId};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Why a call failed. It can be made on any thread, and becomes an exception at the end of the call.
pub enum Failure {
    /// With the path that was being read or written.
    Library(Error, Option<PathBuf>),
    /// The name of an exception class, and a message.
    Binding(&'static str, String),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn invalid_value(message: impl Into<String>) -> Self {
        Self::Binding("InvalidValueError", message.into())
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::Binding("NotFoundError", message.into())
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self::Binding("InternalError", format!("a bug in part21: {cause}"))
    }

    pub fn at(path: &Path) -> impl Fn(Error) -> Self {
        move |error| Self::Library(error, Some(path.into()))
    }

    fn exception(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        let module = py.import("part21._errors")?;
        let (error, path) = match self {
            Self::Library(error, path) => (error, path),
            Self::Binding(class, message) => return module.call_method1(class, (message,)),
            Self::Python(error) => return Err(error),
        };
        let message = format!("{error:#}");
        if let Some(cause) = error.source().and_then(|it| it.downcast_ref::<io::Error>()) {
            // An exception from a file object has come through the library as its cause.
            if let Some(raised) = cause.get_ref().and_then(|it| it.downcast_ref::<PyErr>()) {
                return Err(raised.clone_ref(py));
            }
            let class = PyErr::from(io::Error::from(cause.kind())).get_type(py);
            let path = path.map(PathBuf::into_os_string);
            return module.call_method1("os_error", (class, cause.raw_os_error(), message, path));
        }
        let (class, code) = match error.kind() {
            ErrorKind::InvalidFile => ("InvalidFileError", None),
            ErrorKind::InvalidInstance => ("InvalidFileError", Some("invalid-instance")),
            ErrorKind::Limit => ("LimitError", None),
            ErrorKind::InvalidValue => ("InvalidValueError", None),
            ErrorKind::NotFound => ("NotFoundError", None),
            ErrorKind::StillReferenced => ("StillReferencedError", None),
            ErrorKind::InvalidSchema => ("InvalidSchemaError", None),
            _ => ("Error", None),
        };
        let instance = error.instance().map(InstanceId::get);
        let found = diagnostics(py, error.diagnostics())?;
        module.call_method1(class, (message, code, instance, found))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error, None)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| failure.exception(py).map_or_else(|it| it, Self::from_value))
    }
}

/// Turns a panic into an `InternalError`. `except Exception` would not catch PyO3's own exception.
#[inline]
pub fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(Failure::internal(message.unwrap_or("a panic")))
    })
}

/// A tuple of `part21.Diagnostic`.
pub fn diagnostics<'py>(py: Python<'py>, all: &[Diagnostic]) -> PyResult<Bound<'py, PyTuple>> {
    if all.is_empty() {
        return Ok(PyTuple::empty(py));
    }
    let class = py.import("part21._errors")?.getattr("Diagnostic")?;
    let convert = |found: &Diagnostic| {
        class.call1((
            found.severity().to_string(),
            found.code().as_str(),
            found.message(),
            found.file().map(Path::as_os_str),
            found.location().map(|it| it.line()),
            found.location().map(|it| it.column()),
            found.instance().map(InstanceId::get),
            found.rule(),
            found.omitted(),
            found.to_string(),
        ))
    };
    PyTuple::new(py, all.iter().map(convert).collect::<PyResult<Vec<_>>>()?)
}

/// Issues each diagnostic as a `part21.DiagnosticWarning`.
pub fn warn(py: Python<'_>, all: &[Diagnostic]) -> PyResult<()> {
    if !all.is_empty() {
        let module = py.import("part21._errors")?;
        module.call_method1("warn", (diagnostics(py, all)?,))?;
    }
    Ok(())
}
