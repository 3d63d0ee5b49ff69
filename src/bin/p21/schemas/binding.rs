//! The options that bind a schema to the files that a command reads.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};

use part21::express::Library;
use part21::{Error, Header, Schema};

use crate::failure::{Failure, Outcome};
use crate::report;

#[derive(clap::Args)]
pub struct Binding {
    /// Use this EXPRESS file, or the one in this folder that FILE_SCHEMA names
    #[arg(
        long = "schema",
        id = "bound_schema",
        global = true,
        value_name = "PATH"
    )]
    path: Option<PathBuf>,
    /// Add the short names in this table to the schema
    #[arg(long, global = true, value_name = "FILE", requires = "bound_schema")]
    short_names: Option<PathBuf>,
    #[arg(skip)]
    library: OnceLock<Library>,
    /// By name, so that many files cost one load.
    #[arg(skip)]
    loaded: Mutex<HashMap<String, Schema>>,
}

impl Binding {
    fn library(&self) -> Outcome<Option<&Library>> {
        if let (Some(path), None) = (&self.path, self.library.get()) {
            _ = self.library.set(Library::open(path).map_err(unusable)?);
        }
        Ok(self.library.get())
    }

    /// The schema of every file, if the choice does not depend on their headers.
    pub fn fixed(&self) -> Outcome<Option<Schema>> {
        let is_file = self.path.as_ref().is_some_and(|path| !path.is_dir());
        match self.library()? {
            Some(library) if is_file && library.names().count() == 1 => {
                self.schema_for(&Header::default())
            }
            _ => Ok(None),
        }
    }

    /// The schemas to choose from, if the choice depends on each file's header.
    pub fn choices(&self) -> Outcome<Option<&Library>> {
        match self.library()? {
            Some(_) if self.fixed()?.is_some() => Ok(None),
            Some(_) if self.short_names.is_some() => {
                Err(Failure::usage("here --short-names needs a single schema"))
            }
            library => Ok(library),
        }
    }

    pub fn schema_for(&self, header: &Header) -> Outcome<Option<Schema>> {
        let Some(library) = self.library()? else {
            return Ok(None);
        };
        let name = library.choose(header)?;
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if !loaded.contains_key(name) {
            let mut schema = library.load(name).map_err(unusable)?;
            report::diagnostics(schema.diagnostics());
            if let Some(table) = &self.short_names {
                schema = schema.with_short_names(table).map_err(unusable)?;
            }
            loaded.insert(name.into(), schema);
        }
        Ok(loaded.get(name).cloned())
    }
}

/// A fault of the schema is no verdict on the file.
fn unusable(error: Error) -> Failure {
    if error.diagnostics().is_empty() {
        return Failure::usage(error.to_string());
    }
    report::diagnostics(error.diagnostics());
    Failure::usage("the schema cannot be used")
}
