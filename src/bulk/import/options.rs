//! [`Import`] and its options. `run.rs` runs it.

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use super::instances;
use super::reader::TableReader;
use super::summary::ImportProgress;
use super::tables::Table;
use crate::bulk::loader::Loader;
use crate::express::Library;
use crate::{Error, Reader, Result};

type ProgressCallback = Arc<dyn Fn(ImportProgress<'_>) -> ControlFlow<()> + Send + Sync>;

/// Imports many files into Parquet tables, as `folder/<table>/*.parquet`.
///
/// A run does only what is missing: after a kill, or after files were changed, added, renamed or
/// deleted. Several processes may fill one folder at once. `docs/tables.md` lists the columns.
///
/// ```
/// # let temporary = tempfile::tempdir()?;
/// # let tables = temporary.path();
/// let import = part21::bulk::Import::new(tables);
/// let files = ["test-data/bracket.stp", "test-data/trailer.stp"];
/// assert_eq!(import.run(files)?.read(), 2);
/// assert_eq!(import.run(files)?.unchanged(), 2);
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct Import {
    pub(super) folder: PathBuf,
    pub(super) loader: Loader,
    library: Option<Library>,
    pub(super) with_instances: bool,
    pub(super) is_removal_confirmed: bool,
    pub(super) shard: (u32, u32),
    pub(super) base: Option<PathBuf>,
    pub(super) batch: usize,
    pub(super) report: Option<ProgressCallback>,
}

impl Import {
    /// An import into this folder. A run creates the folder if it is missing.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            loader: Loader::new(Reader::new().recover()),
            library: None,
            with_instances: false,
            is_removal_confirmed: false,
            shard: (0, 1),
            base: None,
            batch: 1000,
            report: None,
        }
    }

    /// Sets how files are read. The default [recovers](Reader::recover) what it can of a damaged
    /// file. Files that were imported with other options of the reader are read again.
    #[must_use]
    pub fn loader(mut self, loader: Loader) -> Self {
        self.loader = loader;
        self
    }

    /// Binds each file to the schema that it names, if the library has it, so that objects of
    /// subtypes that the built-in dictionary lacks are found too.
    #[must_use]
    pub fn schemas(mut self, library: Library) -> Self {
        self.library = Some(library);
        self
    }

    /// Also fills the tables `instances` and `references`. Once a folder has such rows, later runs
    /// fill them even without this option.
    #[must_use]
    pub fn with_instances(mut self) -> Self {
        self.with_instances = true;
        self
    }

    /// Removes the rows of a path even if all of its files are gone. By default such a path is
    /// left alone and reported as [`Code::ALL_FILES_GONE`](crate::Code::ALL_FILES_GONE), since it
    /// may be a volume that is not mounted.
    #[must_use]
    pub fn confirm_removal(mut self) -> Self {
        self.is_removal_confirmed = true;
        self
    }

    /// Imports only one of `count` shards of the files. Shards may be numbered from 0 or from 1,
    /// since shard `count` is shard 0.
    ///
    /// # Errors
    /// If `count` is 0, or less than `index`.
    pub fn shard(mut self, index: u32, count: u32) -> Result<Self> {
        if count == 0 || index > count {
            return Err(Error::invalid_value(format!(
                "there is no shard {index} of {count}"
            )));
        }
        self.shard = (index, count);
        Ok(self)
    }

    /// Stores paths relative to this folder instead of absolute paths. It must contain all input
    /// files, and can then be moved, or be mounted in a different place on each worker.
    #[must_use]
    pub fn relative_to(mut self, folder: impl Into<PathBuf>) -> Self {
        self.base = Some(folder.into());
        self
    }

    /// Sets the most files that share a Parquet file and are committed together. The default is
    /// 1,000. A batch also ends after 30 seconds or 128 MiB of output.
    #[must_use]
    pub fn batch(mut self, files: usize) -> Self {
        self.batch = files;
        self
    }

    /// Calls `report` after each file, from any thread but never concurrently. If it returns
    /// `Break`, the run commits what it has read and ends with
    /// [`Cancelled`](crate::ErrorKind::Cancelled).
    #[must_use]
    pub fn progress(
        mut self,
        report: impl Fn(ImportProgress<'_>) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.report = Some(Arc::new(report));
        self
    }

    pub(super) fn reader(&self, with_instances: bool) -> TableReader {
        let tables = Table::all().filter(|it| with_instances || !instances::TABLES.contains(it));
        let reader = TableReader::new(tables).reader(self.loader.reader.clone());
        self.library
            .clone()
            .into_iter()
            .fold(reader, TableReader::schemas)
    }
}

impl fmt::Debug for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Import")
            .field("folder", &self.folder)
            .field("shard", &self.shard)
            .finish_non_exhaustive()
    }
}
