//! The tables of the import, for the Arrow PyCapsule interface.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::SchemaRef;
use arrow_schema::ffi::FFI_ArrowSchema;
use part21::bulk::{self, Rows};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PyTuple};

use crate::columns::{self, Ids};
use crate::document::Document;
use crate::errors::{self, Failure, Outcome, guarded};
use crate::job::lock;
use crate::reading::Reader;

/// Rows in Arrow's memory.
#[pyclass(frozen, module = "part21._native")]
pub struct Table {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Table {
    fn new(table: bulk::Table, ids: Ids, rows: impl IntoIterator<Item = Rows>) -> Outcome<Self> {
        let schema = Arc::new(columns::schema(table, ids)?);
        let batches = rows.into_iter().map(|it| columns::batch(&schema, it, ids));
        let batches = batches.collect::<Outcome<_>>()?;
        Ok(Self { schema, batches })
    }
}

#[pymethods]
impl Table {
    /// The columns of a table as Spark gets them, without rows.
    #[staticmethod]
    fn empty(name: &str) -> Outcome<Self> {
        Self::new(name.parse()?, Ids::Signed, [])
    }

    fn count(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    fn names(&self) -> Vec<&str> {
        let fields = self.schema.fields().iter();
        fields.map(|field| &**field.name()).collect()
    }

    fn batch_count(&self) -> usize {
        self.batches.len()
    }

    /// The columns of one batch, as lists of plain values.
    fn plain<'py>(&self, py: Python<'py>, batch: usize) -> Outcome<Vec<Bound<'py, PyList>>> {
        let arrays = self.batches.get(batch).map_or(&[][..], |it| it.columns());
        guarded(|| {
            Ok(arrays
                .iter()
                .map(|it| columns::plain(py, it))
                .collect::<PyResult<_>>()?)
        })
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*self.schema).map_err(Failure::internal)?;
        Ok(PyCapsule::new_with_value(py, schema, c"arrow_schema")?)
    }

    /// The interface lets a producer ignore the schema that is asked for.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let batches = self.batches.clone().into_iter().map(Ok);
        let reader = RecordBatchIterator::new(batches, self.schema.clone());
        let stream = FFI_ArrowArrayStream::new(Box::new(reader));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }
}

#[pymethods]
impl Document {
    /// The table, and why it may be incomplete.
    fn table<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        path: String,
    ) -> Outcome<(Table, Bound<'py, PyTuple>)> {
        let table: bulk::Table = name.parse()?;
        let (rows, gaps) = self.long_read(py, None, move |model, control| {
            let reader = bulk::TableReader::new([table]);
            let (rows, gaps) = reader.read_model(model, &path);
            let rows = rows.take_while(|_| control.advance(0, None).is_continue());
            Ok((Table::new(table, Ids::Unsigned, rows)?, gaps))
        })?;
        Ok((rows, errors::diagnostics(py, &gaps)?))
    }
}

/// The batches of some tables of some files, with signed instance numbers.
#[pyclass(frozen, module = "part21._native")]
pub struct TableReader {
    batches: Mutex<Box<dyn Iterator<Item = part21::Result<Rows>> + Send>>,
}

#[pymethods]
impl TableReader {
    #[new]
    fn new(
        tables: Vec<String>,
        paths: Vec<PathBuf>,
        options: &Reader,
        relative_to: Option<PathBuf>,
    ) -> Outcome<Self> {
        let tables = tables.iter().map(|name| name.parse());
        let tables = tables.collect::<part21::Result<Vec<bulk::Table>>>()?;
        let reader = bulk::TableReader::new(tables).signed_ids();
        let mut reader = reader.reader(options.reader.clone());
        if let Some(choices) = &options.choices {
            reader = reader.schemas((*choices.get().library).clone());
        }
        if let Some(folder) = relative_to {
            reader = reader.relative_to(&folder).map_err(Failure::at(&folder))?;
        }
        let batches = Mutex::new(Box::new(reader.read_files(paths)) as _);
        Ok(Self { batches })
    }

    fn __iter__(slf: PyRef<'_, Self>) -> PyRef<'_, Self> {
        slf
    }

    fn __next__(&self, py: Python<'_>) -> Outcome<Option<(&'static str, Table)>> {
        let next = || {
            let Some(rows) = lock(&self.batches).next().transpose()? else {
                return Ok(None);
            };
            let table = rows.table();
            Ok(Some((
                table.name(),
                Table::new(table, Ids::Signed, [rows])?,
            )))
        };
        py.detach(|| guarded(next))
    }
}

/// The names of the tables of the import.
#[pyfunction]
pub fn table_names() -> Vec<&'static str> {
    bulk::Table::all().map(bulk::Table::name).collect()
}

type FoundFiles<'py> = (Vec<(std::ffi::OsString, u64)>, Bound<'py, PyTuple>);

/// The files that an import of these paths reads, with their sizes, and a diagnostic for each
/// folder that could not be listed.
#[pyfunction]
pub fn find_files(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<FoundFiles<'_>> {
    let (files, faults) = crate::job::run(py, true, None, |_| Ok(bulk::find_files(paths)))?;
    let files = files.into_iter().map(|(path, size)| (path.into(), size));
    Ok((files.collect(), errors::diagnostics(py, &faults)?))
}
