//! [`TableReader`], which turns files into table rows, for the import and for callers that want
//! rows in memory.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fmt, fs, io};

use blake3::Hash;
use foldhash::HashMap;

use super::extract::{Extract, FileContext, Wanted};
use super::names::{Names, locate, locate_missing};
use super::row_stream::RowStream;
use super::rows::Rows;
use super::stamp::{digest, file_metadata, hash_file};
use super::tables::{Table, Verdict};
use super::walk::in_file;
use crate::express::Library;
use crate::report::answer::first_error;
use crate::threads::lock;
use crate::{Code, Diagnostic, Error, ErrorKind, Model, Reader, Result, Schema};

/// Gives the rows that an [`Import`](super::Import) would write, in memory and as typed columns.
///
/// Rows come in batches of about 2 MiB, and the rows of small files share a batch. Batches of
/// different tables are interleaved, and a table without rows has no batch.
///
/// ```
/// use part21::bulk::{ColumnValues, TableReader};
///
/// let reader = TableReader::new(["parts".parse()?]).relative_to("test-data")?;
/// for rows in reader.read_files(vec!["test-data/trailer.stp".into()]) {
///     let rows = rows?;
///     let quantity = rows.table().columns().position(|(name, _)| name == "quantity");
///     let column = rows.into_columns().remove(quantity.unwrap());
///     assert!(matches!(column.values, ColumnValues::Real(all) if all.contains(&20.0)));
/// }
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone)]
pub struct TableReader {
    wanted: Wanted,
    reader: Reader,
    library: Option<Library>,
    /// A cache of the schemas that were loaded from the library, or of why loading one failed.
    schemas: Arc<Mutex<HashMap<String, Result<Schema, String>>>>,
    /// A digest of the names and sizes of the schemas of the library.
    library_digest: Option<u64>,
    names: Names,
    has_signed_ids: bool,
}

/// The result of reading one file.
pub(super) struct Reading {
    /// The hash and size of the file, if the table `files` is wanted.
    pub(super) content: Option<(Hash, u64)>,
    pub(super) model: Option<Model<'static>>,
    pub(super) extract: Extract,
}

impl TableReader {
    /// A reader that computes only these tables. `files` and `diagnostics` report on every answer,
    /// so either costs as much as all tables but `instances` and `references` together.
    pub fn new(tables: impl IntoIterator<Item = Table>) -> Self {
        Self {
            wanted: Wanted::of(tables),
            reader: Reader::new().recover(),
            library: None,
            schemas: Arc::default(),
            library_digest: None,
            names: Names::default(),
            has_signed_ids: false,
        }
    }

    /// Sets how files are read. The default [recovers](Reader::recover) what it can of a damaged
    /// file, as an import does.
    #[must_use]
    pub fn reader(mut self, reader: Reader) -> Self {
        self.reader = reader;
        self
    }

    /// Binds each file to the schema that it names, if the library has it.
    #[must_use]
    pub fn schemas(mut self, library: Library) -> Self {
        let sizes = library
            .sizes()
            .map(|(name, size)| format!("{name}/{size} "));
        self.library_digest = Some(digest(blake3::hash(sizes.collect::<String>().as_bytes())));
        self.library = Some(library);
        self.schemas = Arc::default();
        self
    }

    /// Fills the column `path` relative to this folder, and not with absolute paths.
    ///
    /// # Errors
    /// If there is no such folder.
    pub fn relative_to(mut self, folder: impl AsRef<Path>) -> Result<Self> {
        self.names = Names::relative_to(folder.as_ref())?;
        Ok(self)
    }

    /// For a caller that stores instance numbers as `i64` and drops those that do not fit. A file
    /// with such a number then gets the error [`Code::ID_TOO_LARGE`], and is not `complete`.
    #[must_use]
    pub fn signed_ids(mut self) -> Self {
        self.has_signed_ids = true;
        self
    }

    /// The rows of these files, which are read one by one as the iterator advances.
    /// [`find_files`](super::find_files) lists those of a folder.
    ///
    /// A file that is bad or missing has rows in `files` and `diagnostics`. An item is an error
    /// only if the reader's progress function cancels, or a file is outside the folder of
    /// [`relative_to`](Self::relative_to). That file then has no rows, and the others still follow.
    pub fn read_files(
        &self,
        paths: Vec<PathBuf>,
    ) -> impl Iterator<Item = Result<Rows>> + Send + use<> {
        let reader = self.clone();
        let files = paths.into_iter().map(move |path| {
            let located = locate(&path).ok().or_else(|| locate_missing(&path));
            let path = located.unwrap_or(path);
            reader.names.check(&path)?;
            let name = reader.names.name(&path);
            let reading = reader.read(&name, &path, None)?;
            Ok((name, reading.extract.rows, reading.model.map(Box::new)))
        });
        RowStream::new(files, self.wanted)
    }

    /// The rows of a model, with `path` as the value of the column `path`. In `files`, the columns
    /// `hash`, `size` and `options` are null.
    ///
    /// The diagnostics say why the tables may lack rows or values. If there are none, the tables
    /// are complete.
    ///
    /// ```
    /// let model = part21::open("test-data/table.stp")?;
    /// let reader = part21::bulk::TableReader::new(["placements".parse()?]);
    /// let (batches, diagnostics) = reader.read_model(&model, "table.stp");
    /// assert_eq!(batches.map(|rows| rows.len()).sum::<usize>(), 5);
    /// assert!(diagnostics.is_empty());
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn read_model<'m>(
        &self,
        model: &'m Model<'m>,
        path: &str,
    ) -> (impl Iterator<Item = Rows> + Send + use<'m>, Vec<Diagnostic>) {
        let context = FileContext {
            name: path,
            content: None,
            options: None,
            wanted: self.wanted,
            has_signed_ids: self.has_signed_ids,
        };
        let mut extract = Extract::of_model(&context, model);
        let of_tables = extract.diagnostics.drain(model.diagnostics().len()..);
        let reasons = first_error(model.diagnostics())
            .cloned()
            .into_iter()
            .chain(of_tables)
            .collect();
        let file = std::iter::once(Ok((path.into(), extract.rows, Some(model))));
        (RowStream::new(file, self.wanted).flatten(), reasons)
    }

    /// The options that affect a file's rows. They are stored in `files`, so that a run can tell
    /// when they have changed.
    pub(super) fn options(&self) -> String {
        let mut options = self.reader.changed_options();
        options.extend(self.library_digest.map(|it| format!("schemas={it:016x}")));
        options.join(" ")
    }

    /// Fails only if the caller cancels. If `refusal` is given, the file is recorded as refused
    /// without being loaded.
    pub(super) fn read(&self, name: &str, path: &Path, refusal: Option<Error>) -> Result<Reading> {
        let options = self.options();
        let context = |content| FileContext {
            name,
            content,
            options: Some(&options),
            wanted: self.wanted,
            has_signed_ids: self.has_signed_ids,
        };
        let read = || {
            let (content, loaded) = self.load(path, refusal).map_err(unread)?;
            let (extract, model) = match loaded {
                Ok(mut model) => {
                    self.bind(&mut model)?;
                    (Extract::of_model(&context(content), &model), Some(model))
                }
                Err(error) if error.diagnostics().is_empty() => return Err(error),
                Err(error) => {
                    let cause = error.diagnostics().into();
                    (
                        Extract::of_failure(&context(content), Verdict::Refused, cause),
                        None,
                    )
                }
            };
            Ok(Reading {
                content,
                model,
                extract,
            })
        };
        // A bug that panics on one file must not stop the import of the others on every run.
        let cause = match catch_unwind(AssertUnwindSafe(read)) {
            Ok(Err(error)) if error.kind() != ErrorKind::Cancelled => {
                Diagnostic::error(Code::IO, format!("{error:#}"))
            }
            Ok(outcome) => return outcome,
            Err(_) => Diagnostic::error(Code::INTERNAL, "reading this file panicked"),
        };
        let cause = vec![in_file(path, cause)];
        Ok(Reading {
            content: None,
            model: None,
            extract: Extract::of_failure(&context(None), Verdict::Unreadable, cause),
        })
    }

    /// Reads the file once, so that the hash is of exactly the bytes that are parsed.
    fn load(&self, path: &Path, refusal: Option<Error>) -> io::Result<Loaded> {
        file_metadata(path)?;
        if let Some(refusal) = refusal {
            return Ok((Some(hash_file(path)?), Err(refusal)));
        }
        let bytes = fs::read(path)?;
        let needs_hash = self.wanted.has(Table::FILES);
        let content = needs_hash.then(|| (blake3::hash(&bytes), bytes.len() as u64));
        Ok((content, self.reader.parse_owned(bytes, Some(path.into()))))
    }

    fn bind(&self, model: &mut Model<'_>) -> Result<()> {
        let Some(library) = &self.library else {
            return Ok(());
        };
        // Inputs may have many schemas. One that the library lacks keeps the built-in dictionary.
        let Ok(name) = library.choose(model.header()) else {
            return Ok(());
        };
        let schema = lock(&self.schemas)
            .entry(name.into())
            .or_insert_with(|| library.load(name).map_err(|error| format!("{error:#}")))
            .clone();
        let unusable = |cause| {
            Error::new(
                ErrorKind::InvalidSchema,
                format!("its schema cannot be used: {cause}"),
            )
        };
        model.set_schema(&schema.map_err(unusable)?);
        Ok(())
    }
}

type Loaded = (Option<(Hash, u64)>, Result<Model<'static>>);

impl fmt::Debug for TableReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tables: Vec<_> = Table::all().filter(|&it| self.wanted.has(it)).collect();
        f.debug_struct("TableReader")
            .field("tables", &tables)
            .finish_non_exhaustive()
    }
}

fn unread(error: io::Error) -> Error {
    Error::io("cannot read this file", error)
}
