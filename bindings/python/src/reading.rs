//! The options of a read, schemas, and loading a model.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use part21::express::Library;
use part21::{Header, Limits, Schema};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::document::{Document, Model};
use crate::errors::{self, Failure, Outcome};
use crate::job::{self, Callback, FEW_BYTES, lock};

/// The schemas in an EXPRESS file or in a folder. Each is loaded once, when a file first names it.
#[pyclass(frozen, module = "part21._native")]
pub struct Schemas {
    pub library: Arc<Library>,
    loaded: Mutex<HashMap<String, Schema>>,
}

impl Schemas {
    pub fn choose(&self, py: Python<'_>, header: &Header) -> PyResult<Schema> {
        let name = self.library.choose(header).map_err(Failure::from)?;
        if let Some(schema) = lock(&self.loaded).get(name) {
            return Ok(schema.clone());
        }
        let (library, wanted) = (self.library.clone(), name.to_owned());
        let schema = job::run(py, true, None, move |_| Ok(library.load(&wanted)?))?;
        lock(&self.loaded).insert(name.into(), schema.clone());
        errors::warn(py, schema.diagnostics())?;
        Ok(schema)
    }

    /// The schema for all files, if this is one EXPRESS file that declares only one.
    pub fn only(&self, py: Python<'_>) -> PyResult<Option<Schema>> {
        let any = Header::default();
        let is_only = self.library.choose(&any).is_ok();
        is_only.then(|| self.choose(py, &any)).transpose()
    }
}

#[pymethods]
impl Schemas {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, short_names: Option<PathBuf>) -> PyResult<Self> {
        let library = job::run(py, true, None, move |_| {
            let library = Library::open(&path).map_err(Failure::at(&path))?;
            match short_names {
                Some(table) => (library.with_short_names(&table)).map_err(Failure::at(&table)),
                None => Ok(library),
            }
        })?;
        let schemas = Self {
            library: Arc::new(library),
            loaded: Mutex::default(),
        };
        schemas.only(py)?;
        Ok(schemas)
    }

    fn names(&self) -> Vec<&str> {
        self.library.names().collect()
    }
}

#[pyclass(frozen, module = "part21._native")]
pub struct Reader {
    pub reader: part21::Reader,
    /// Set if the schema depends on the header of each file.
    pub choices: Option<Py<Schemas>>,
}

impl Reader {
    fn load(
        &self,
        py: Python<'_>,
        is_long: bool,
        progress: Callback<'_, '_>,
        load: impl FnOnce(part21::Reader) -> Outcome<Model> + Send + 'static,
    ) -> PyResult<Document> {
        let reader = self.reader.clone();
        let mut model = job::run(py, is_long, progress, move |control| {
            let control = control.clone();
            load(reader.progress(move |it| control.advance(it.done(), it.total())))
        })?;
        if let Some(choices) = &self.choices {
            model.set_schema(&choices.get().choose(py, model.header())?);
        }
        Ok(Document::new(model, self.reader.clone()))
    }
}

fn limits(settings: HashMap<String, usize>) -> Outcome<Limits> {
    let set = |limits: Limits, (name, number): (String, usize)| match &*name {
        "nesting" => Ok(limits.nesting(number)),
        "record_size" => Ok(limits.record_size(number)),
        "inflation_ratio" => Ok(limits.inflation_ratio(number as u64)),
        "rule_steps" => Ok(limits.rule_steps(number as u64)),
        "repeats" => Ok(limits.repeats(number)),
        _ => Err(Failure::invalid_value(format!(
            "`{name}` is none of the limits nesting, record_size, inflation_ratio, rule_steps and repeats"
        ))),
    };
    settings.into_iter().try_fold(Limits::new(), set)
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        py: Python<'_>,
        strict: bool,
        recover: bool,
        encoding: Option<&str>,
        schemas: Option<Py<Schemas>>,
        limits: HashMap<String, usize>,
    ) -> Outcome<Self> {
        let mut reader = part21::Reader::new().limits(self::limits(limits)?);
        if strict {
            reader = reader.strict();
        }
        if recover {
            reader = reader.recover();
        }
        if let Some(label) = encoding {
            reader = reader.encoding(label)?;
        }
        let only = schemas.as_ref().map(|it| it.get().only(py)).transpose()?;
        let (reader, choices) = match only.flatten() {
            Some(schema) => (reader.schema(&schema), None),
            None => (reader, schemas),
        };
        Ok(Self { reader, choices })
    }

    fn open(
        &self,
        py: Python<'_>,
        path: PathBuf,
        progress: Callback<'_, '_>,
    ) -> PyResult<Document> {
        let found = py.detach(|| path.metadata());
        let is_long = found.is_ok_and(|it| !it.is_file() || it.len() >= FEW_BYTES);
        self.load(py, is_long, progress, move |reader| {
            reader.open(&path).map_err(Failure::at(&path))
        })
    }

    fn parse(
        &self,
        py: Python<'_>,
        data: PyBackedBytes,
        progress: Callback<'_, '_>,
    ) -> PyResult<Document> {
        let is_long = data.len() as u64 >= FEW_BYTES;
        self.load(py, is_long, progress, move |reader| {
            Ok(reader.parse_vec(data.to_vec())?)
        })
    }
}

#[pymethods]
impl Document {
    #[staticmethod]
    fn blank(schema: &str) -> Self {
        let identifier = match &*schema.to_ascii_uppercase() {
            "AP203" => Header::AP203,
            "AP203E2" => Header::AP203E2,
            "AP214" => Header::AP214,
            "AP242E1" => Header::AP242E1,
            "AP242" => Header::AP242,
            "IFC4X3" => Header::IFC4X3,
            _ => schema,
        };
        Self::new(Model::new(Header::new(identifier)), part21::Reader::new())
    }

    fn bind(&self, py: Python<'_>, schemas: &Schemas) -> Outcome<()> {
        let schema = schemas.choose(py, self.model().header())?;
        self.edit(|model| {
            model.set_schema(&schema);
            Ok(())
        })
    }
}
