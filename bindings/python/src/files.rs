//! The header, and writing a model.

use std::io::{self, Write};
use std::path::PathBuf;

use part21::{Diagnostic, Header};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::document::{Document, Model};
use crate::errors::{self, Failure, Outcome};
use crate::job::{Callback, Control};

/// The most bytes that are written between two checks for cancellation.
const PIECE_SIZE: usize = 256 << 10;

/// A `part21.Header`.
pub fn header<'py>(py: Python<'py>, header: &Header) -> PyResult<Bound<'py, PyAny>> {
    let fields = (
        header.name(),
        header.time_stamp(),
        PyTuple::new(py, header.description())?,
        PyTuple::new(py, header.authors())?,
        PyTuple::new(py, header.organizations())?,
        header.preprocessor_version(),
        header.originating_system(),
        header.authorization(),
        PyTuple::new(py, header.schemas())?,
        header.implementation_level(),
    );
    py.import("part21._values")?.call_method1("Header", fields)
}

/// The fields of a `part21.Header`.
#[derive(FromPyObject)]
struct Fields {
    name: String,
    time_stamp: String,
    description: Vec<String>,
    authors: Vec<String>,
    organizations: Vec<String>,
    preprocessor_version: String,
    originating_system: String,
    authorization: String,
    schemas: Vec<String>,
    implementation_level: String,
}

fn cancelled() -> io::Error {
    io::Error::other("writing was cancelled")
}

/// Counts what is written, and fails once the call is cancelled.
struct ProgressWriter<'a> {
    out: &'a mut dyn Write,
    control: &'a Control,
    done: u64,
}

impl Write for ProgressWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(&bytes[..bytes.len().min(PIECE_SIZE)])?;
        self.done += written as u64;
        match self.control.advance(self.done, None).is_break() {
            true => Err(cancelled()),
            false => Ok(written),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn write(
    model: &Model,
    normalize: bool,
    out: &mut dyn Write,
    control: &Control,
) -> part21::Result<Vec<Diagnostic>> {
    let done = 0;
    let out = ProgressWriter { out, control, done };
    match normalize {
        true => model.normalized().write(out),
        false => model.write(out),
    }
}

#[pymethods]
impl Document {
    fn header<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        header(py, self.model().header())
    }

    fn set_header(&self, header: Fields) -> Outcome<()> {
        self.edit(|model| {
            let new = (model.header().clone())
                .with_name(header.name)
                .with_time_stamp(header.time_stamp)
                .with_description(header.description)
                .with_authors(header.authors)
                .with_organizations(header.organizations)
                .with_preprocessor_version(header.preprocessor_version)
                .with_originating_system(header.originating_system)
                .with_authorization(header.authorization)
                .with_schemas(header.schemas)
                .with_implementation_level(header.implementation_level);
            model.set_header(new)
        })
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        normalize: bool,
        progress: Callback<'_, '_>,
    ) -> PyResult<()> {
        let warnings = self.long_read(py, progress, move |model, control| {
            let saved = model.save_with(&path, |file| {
                let warnings = write(model, normalize, file, control)?;
                match control.confirm().is_break() {
                    true => Err(cancelled().into()),
                    false => Ok(warnings),
                }
            });
            saved.map_err(Failure::at(&path))
        })?;
        errors::warn(py, &warnings)
    }

    fn to_bytes<'py>(
        &self,
        py: Python<'py>,
        normalize: bool,
        progress: Callback<'_, '_>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (text, warnings) = self.long_read(py, progress, move |model, control| {
            let mut text = Vec::new();
            let warnings = write(model, normalize, &mut text, control)?;
            Ok((text, warnings))
        })?;
        errors::warn(py, &warnings)?;
        Ok(PyBytes::new(py, &text))
    }
}
