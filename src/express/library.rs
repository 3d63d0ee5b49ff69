//! Finds schemas by name among files, and loads the schemas that they import.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::sources::{self, Sources};
use super::{ast, lexer, link, parser};
use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind, Result};
use crate::model::Header;
use crate::schema::{NameKey, Schema, bare_name};

/// The EXPRESS schemas in a file or folder, from which to load those that are needed.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let shop = "SCHEMA shop; ENTITY bolt; length : REAL; END_ENTITY; END_SCHEMA;";
/// std::fs::write(folder.path().join("shop.exp"), shop)?;
/// let library = part21::express::Library::open(folder.path())?;
///
/// let mut model = part21::parse(
///     b"ISO-10303-21; HEADER; FILE_SCHEMA(('SHOP')); ENDSEC;
///       DATA; #1=BOLT(40.); ENDSEC; END-ISO-10303-21;",
/// )?;
/// let name = library.choose(model.header())?;
/// model.set_schema(&library.load(name)?);
/// assert_eq!(model.instance(1)?.attribute("length")?.as_real(), Some(40.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Library {
    path: PathBuf,
    /// The text of a library that is one file. That may be a pipe, which can be read only once.
    text: Option<Arc<str>>,
    /// The text and path of a table of short names, which may also come from a pipe.
    short_names: Option<(Arc<str>, PathBuf)>,
    /// The files that declare each schema, the largest first.
    files: BTreeMap<String, Vec<(usize, PathBuf)>>,
}

impl Library {
    /// Indexes the schemas in one file, or in all `.exp` files in and below a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if !path.is_dir() {
            let text = sources::read(path)?;
            let mut library = Self::index(path, Vec::new())?;
            library.add(&text, path);
            if library.files.is_empty() {
                // No schema was found. The parser's error says why.
                Loader::default().add(&text, Some(path))?;
            }
            library.text = Some(text.into());
            return Ok(library);
        }
        let library = Self::index(path, exp_files(path, true)?)?;
        if library.files.is_empty() {
            let message = format!("{} holds no .exp file with a schema", path.display());
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        Ok(library)
    }

    fn index(path: &Path, exp_files: Vec<PathBuf>) -> Result<Self> {
        let mut library = Self {
            path: path.into(),
            text: None,
            short_names: None,
            files: BTreeMap::new(),
        };
        for file in exp_files {
            library.add(&sources::read(&file)?, &file);
        }
        for candidates in library.files.values_mut() {
            candidates.sort_by(|a, b| b.cmp(a));
        }
        Ok(library)
    }

    fn add(&mut self, text: &str, file: &Path) {
        for name in lexer::schema_names(text) {
            let candidates = self.files.entry(name).or_default();
            candidates.push((text.len(), file.into()));
            candidates.dedup();
        }
    }

    /// Reads a table of [short names](Schema::with_short_names), for every schema that is loaded.
    pub fn with_short_names(mut self, table: impl AsRef<Path>) -> Result<Self> {
        let path = table.as_ref();
        self.short_names = Some((sources::read(path)?.into(), path.into()));
        Ok(self)
    }

    /// The names of the schemas, in lower case and sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// Each name with the size of its file plus that of the short names. The size tells the
    /// editions of a schema apart.
    #[cfg(feature = "import")]
    pub(crate) fn sizes(&self) -> impl Iterator<Item = (&str, usize)> {
        let table = self.short_names.as_ref().map_or(0, |(it, _)| it.len());
        self.files
            .iter()
            .map(move |(name, files)| (&**name, files[0].0 + table))
    }

    /// Loads a schema with all that it imports.
    ///
    /// The name may be an entry of FILE_SCHEMA: case and object identifier are ignored. If several
    /// files declare the schema, the largest is taken, with a [warning](Schema::diagnostics).
    pub fn load(&self, name: &str) -> Result<Schema> {
        let name = bare_name(name);
        let mut loader = Loader::default();
        match &self.text {
            Some(text) => _ = loader.add(text, Some(&self.path))?,
            None => loader.library = Some(self.clone()),
        }
        let root = loader.take(name)?.ok_or_else(|| {
            let message = format!("{} has no schema named `{name}`", self.path.display());
            Error::new(ErrorKind::NotFound, message)
        })?;
        let schema = loader.link(root)?;
        match &self.short_names {
            Some((table, path)) => schema.add_short_names(table, path),
            None => Ok(schema),
        }
    }

    /// The name of the first schema in a file's FILE_SCHEMA that the library has.
    ///
    /// Exporters name schemas loosely, so a library that is one file with one schema always chooses
    /// that schema.
    pub fn choose(&self, header: &Header) -> Result<&str> {
        let named = || header.schemas().iter().map(|entry| bare_name(entry));
        let found = named().find_map(|name| self.files.get_key_value(&name.to_ascii_lowercase()));
        let is_only = self.files.len() == 1 && self.text.is_some();
        let chosen = found.or(self.files.first_key_value().filter(|_| is_only));
        chosen.map(|(name, _)| name.as_str()).ok_or_else(|| {
            let fault = match named().collect::<Vec<_>>().join("` or `") {
                none if none.is_empty() => "offers a choice, but FILE_SCHEMA is empty".into(),
                names => format!("has no schema named `{names}`"),
            };
            let message = format!(
                "{} {fault}; give a file with the one to use",
                self.path.display()
            );
            Error::new(ErrorKind::NotFound, message)
        })
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut debug = f.debug_struct("Library");
        debug.field("path", &self.path).field("files", &self.files);
        debug.finish_non_exhaustive()
    }
}

fn exp_files(folder: &Path, recursive: bool) -> Result<Vec<PathBuf>> {
    let (mut folders, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let failed = |error| Error::io(format_args!("cannot list {}", folder.display()), error);
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let path = entry.path();
            // Symbolic links to folders are not followed, since they could form a cycle.
            if recursive && entry.file_type().map_err(failed)?.is_dir() {
                folders.push(path);
            } else if path
                .extension()
                .is_some_and(|e| e.eq_ignore_ascii_case("exp"))
                && path.is_file()
            {
                files.push(path);
            }
        }
    }
    Ok(files)
}

#[derive(Default)]
pub(super) struct Loader {
    sources: Sources,
    /// Schemas that are parsed, and not yet known to be needed.
    parsed: HashMap<NameKey, ast::Schema>,
    library: Option<Library>,
    /// The folder that is indexed as `library` if an import needs it.
    folder: Option<PathBuf>,
    warnings: Vec<Diagnostic>,
}

impl Loader {
    /// Loads the schema of a text. Of several, it takes the last one that no other imports.
    pub(super) fn load(text: &str, path: Option<&Path>) -> Result<Schema> {
        let mut loader = Self::default();
        let names = loader.add(text, path)?;
        let interfaces = loader.parsed.values().flat_map(|schema| &schema.interfaces);
        let imported: HashSet<_> = interfaces.map(|interface| interface.schema.key).collect();
        let root = names.iter().rfind(|name| !imported.contains(name));
        let root = loader.parsed.remove(root.unwrap_or(&names[0]));
        loader.link(root.expect("a text has a schema, or does not parse"))
    }

    fn add(&mut self, text: &str, path: Option<&Path>) -> Result<IndexSet<NameKey>> {
        let span = self.sources.add(text, path);
        if self.folder.is_none() {
            let folder = path.and_then(Path::parent);
            let is_bare = folder == Some(Path::new(""));
            self.folder = if is_bare {
                Some(".".into())
            } else {
                folder.map(Path::to_owned)
            };
        }
        let (mut names, mut repeated) = (IndexSet::new(), None);
        for schema in parser::parse(&self.sources, span)? {
            if !names.insert(schema.name.key) {
                repeated.get_or_insert(schema.name.span);
            }
            self.parsed.entry(schema.name.key).or_insert(schema);
        }
        if let Some(span) = repeated {
            let name = self.sources.text(span);
            let message = format!("schema `{name}` is declared twice; the first is used");
            let warning = Diagnostic::warning(Code::EXPRESS_IMPORT, message).at(span.start as u64);
            self.warnings.extend(self.sources.locate(vec![warning]));
        }
        Ok(names)
    }

    fn take(&mut self, name: &str) -> Result<Option<ast::Schema>> {
        let key = NameKey::of(name);
        if let Some(schema) = self.parsed.remove(&key) {
            return Ok(Some(schema));
        }
        if let (None, Some(folder)) = (&self.library, &self.folder) {
            self.library = Some(Library::index(folder, exp_files(folder, false)?)?);
        }
        let library = self.library.as_ref();
        let Some(files) = library.and_then(|library| library.files.get(&name.to_ascii_lowercase()))
        else {
            return Ok(None);
        };
        let path = files[0].1.clone();
        if let Some((_, other)) = files.get(1) {
            let message = format!(
                "this schema is also declared in {}; the larger file is used",
                other.display()
            );
            let mut warning = Diagnostic::warning(Code::EXPRESS_IMPORT, message);
            warning.file = Some(path.as_path().into());
            self.warnings.push(warning);
        }
        self.add(&sources::read(&path)?, Some(&path))?;
        Ok(self.parsed.remove(&key))
    }

    fn link(mut self, root: ast::Schema) -> Result<Schema> {
        let mut seen = HashSet::from_iter([root.name.key]);
        let mut wanted: Vec<_> = root.interfaces.iter().map(|i| i.schema).collect();
        let (mut schemas, mut errors) = (vec![root], Vec::new());
        while let Some(name) = wanted.pop() {
            if !seen.insert(name.key) {
                continue;
            }
            let spelling = self.sources.text(name.span).to_owned();
            if let Some(schema) = self.take(&spelling)? {
                wanted.extend(schema.interfaces.iter().map(|interface| interface.schema));
                schemas.push(schema);
            } else {
                let message =
                    format!("schema `{spelling}` is not in this text or an .exp file beside it");
                errors.push(
                    Diagnostic::error(Code::EXPRESS_IMPORT, message).at(name.span.start as u64),
                );
            }
        }
        if !errors.is_empty() {
            return Err(self.sources.error(errors));
        }
        link::link(&self.sources, &schemas, self.warnings)
    }
}
