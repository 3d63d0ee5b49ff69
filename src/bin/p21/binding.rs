//! The options that bind a schema to the files that a command reads.

use std::collections::HashMap;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use part21::express::Library;
use part21::{Error, ErrorKind, Header, Schema};

use crate::failure::{Failure, Outcome};
use crate::stderr;

/// Names a folder of schemas, for when `--schema` is not given.
const VARIABLE: &str = "P21_SCHEMAS";

#[derive(clap::Args)]
pub struct Binding {
    /// Use this EXPRESS schema file; from a folder, each file gets the schema that its header names [default: $P21_SCHEMAS]
    #[arg(
        long = "schema",
        id = "bound_schema",
        global = true,
        value_name = "PATH"
    )]
    path: Option<PathBuf>,
    /// Read a table of short entity names for the schema from this file
    #[arg(long, global = true, value_name = "FILE", requires = "bound_schema")]
    short_names: Option<PathBuf>,
    #[arg(skip)]
    library: OnceLock<Option<Library>>,
    /// A cache by schema name, so that each schema is loaded once however many files use it.
    #[arg(skip)]
    loaded: Mutex<HashMap<String, Schema>>,
}

impl Binding {
    fn library(&self) -> Outcome<Option<&Library>> {
        if self.library.get().is_none() {
            _ = self.library.set(self.open()?);
        }
        Ok(self.library.get().and_then(Option::as_ref))
    }

    fn open(&self) -> Outcome<Option<Library>> {
        let Some(path) = &self.path else {
            return default_folder().map_or(Ok(None), |folder| open_default(&folder));
        };
        let library = Library::open(path).and_then(|library| match &self.short_names {
            Some(table) => library.with_short_names(table),
            None => Ok(library),
        });
        library.map(Some).map_err(unusable)
    }

    /// The schema for all files, if `--schema` is a file that declares only one.
    pub fn fixed(&self) -> Outcome<Option<Schema>> {
        let is_file = self.path.as_ref().is_some_and(|path| !path.is_dir());
        match self.library()? {
            Some(library) if is_file && library.names().count() == 1 => {
                self.schema_for(&Header::default())
            }
            _ => Ok(None),
        }
    }

    /// Whether `--schema` offers several schemas. A file that names none of them is then an error.
    pub fn must_choose(&self) -> Outcome<bool> {
        Ok(self.path.is_some() && self.choices()?.is_some())
    }

    /// The schemas to choose from, if the choice depends on each file's header.
    pub fn choices(&self) -> Outcome<Option<&Library>> {
        match self.library()? {
            Some(_) if self.fixed()?.is_some() => Ok(None),
            library => Ok(library),
        }
    }

    pub fn schema_for(&self, header: &Header) -> Outcome<Option<Schema>> {
        let Some(library) = self.library()? else {
            return Ok(None);
        };
        let name = match library.choose(header) {
            // P21_SCHEMAS need not have every schema: the built-in dictionary is used instead.
            Err(_) if self.path.is_none() => return Ok(None),
            name => name?,
        };
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if !loaded.contains_key(name) {
            let schema = library.load(name).map_err(unusable)?;
            stderr::diagnostics(schema.diagnostics());
            loaded.insert(name.into(), schema);
        }
        Ok(loaded.get(name).cloned())
    }

    /// Prints a note if P21_SCHEMAS has no schema for a file, which then gets fewer checks.
    pub fn note_missing_schema(&self, file: &Path, header: &Header) -> Outcome<()> {
        if let (Some(folder), None) = (default_folder(), self.schema_for(header)?) {
            let wanted = match header.schemas() {
                [] => "a file whose FILE_SCHEMA is empty".into(),
                names => format!("`{}`", names.join("` or `")),
            };
            stderr::note(&format!(
                "{}: {VARIABLE} ({}) has no schema for {wanted}; only built-in entities are checked",
                file.display(),
                folder.display()
            ));
        }
        Ok(())
    }
}

fn default_folder() -> Option<PathBuf> {
    let value = env::var_os(VARIABLE).filter(|value| !value.is_empty());
    value.map(PathBuf::from)
}

/// Opens the folder in P21_SCHEMAS. Returns `None` if it contains no schemas.
fn open_default(folder: &Path) -> Outcome<Option<Library>> {
    if !folder.is_dir() {
        let message = format!("{VARIABLE} is {}, which is not a folder", folder.display());
        return Err(Failure::usage(message));
    }
    match Library::open(folder) {
        Ok(library) => Ok(Some(library)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Failure::usage(format!("{VARIABLE}: {error:#}"))),
    }
}

/// An error in the schema gives exit status 2, since status 1 would blame the file being read.
fn unusable(error: Error) -> Failure {
    if error.diagnostics().is_empty() {
        return Failure::usage(format!("{error:#}"));
    }
    stderr::diagnostics(error.diagnostics());
    Failure::usage("the schema cannot be used")
}
