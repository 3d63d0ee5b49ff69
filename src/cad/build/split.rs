//! Splits a model into one file for each part.

use std::fmt;
use std::path::Path;

use foldhash::HashSet;

use super::file_names::FileNames;
use super::folder::Folder;
use super::part::{stub_warning, warning};
use crate::arm::reading::Reading;
use crate::arm::unknown::unmapped_schema;
use crate::diagnostic::Log;
use crate::transform::extract::PartExtractor;
use crate::{Code, Diagnostic, Error, ErrorKind, InstanceId, Model, Result, Severity};

/// Takes a model apart into one file for each part of its
/// [parts list](crate::arm::AssemblyTree::parts_list).
///
/// A file holds what [`extract`](crate::transform::extract) gives for the part: its product,
/// shapes, colours and properties. The file of an assembly with a body of its own holds that body,
/// and none of the components. The time is linear in the size of the model and of the files.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let model = part21::open("test-data/trailer.stp")?;
/// let split = part21::cad::Split::new(&model)?;
/// assert_eq!(split.files()[0].name(), "frame.stp");
/// let left_out = split.save(folder.path())?;
/// assert!(folder.path().join("frame.stp").is_file());
/// for warning in split.diagnostics().iter().chain(&left_out) {
///     eprintln!("{warning}");
/// }
/// # Ok::<(), part21::Error>(())
/// ```
pub struct Split<'m> {
    model: &'m Model<'m>,
    extractor: PartExtractor<'m>,
    files: Vec<SplitFile>,
    diagnostics: Vec<Diagnostic>,
    overwrites: bool,
}

/// One file of a [`Split`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SplitFile {
    name: String,
    definition: InstanceId,
}

impl SplitFile {
    /// The part's [label](crate::arm::Node::label), made safe, with `.stp`. No two names of a
    /// split are the same, even where letter case and Unicode normalization are ignored.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part's `product_definition`. It has the same number in the new file.
    pub fn definition(&self) -> InstanceId {
        self.definition
    }
}

impl<'m> Split<'m> {
    /// Finds the parts and names their files.
    ///
    /// # Errors
    /// If the model is IFC or has no parts, or if it is past a limit.
    pub fn new(model: &'m Model<'_>) -> Result<Self> {
        if let Some(mut unmapped) = unmapped_schema(model) {
            unmapped.severity = Severity::Error;
            let kind = ErrorKind::InvalidFile;
            return Err(Error::from_diagnostics(kind, vec![unmapped]));
        }
        let extractor = PartExtractor::new(model)?;
        let tree = extractor.tree();
        let mut parts: Vec<_> = tree.parts_list()?.iter().map(|it| it.node()).collect();
        // A part has a line for each unit of its quantity.
        parts.dedup();
        if parts.is_empty() {
            let cause = tree.diagnostics().first();
            let cause = cause.map_or(String::new(), |it| format!(": {}", it.message()));
            let message = format!("found no parts to split{cause}");
            return Err(Error::new(ErrorKind::InvalidFile, message));
        }

        let mut log = Log::new(model.limits.repeats);
        let mut of_load = model.diagnostics().iter();
        if of_load.any(|it| it.severity() == Severity::Error) {
            let message = "the file has errors, and the parts lack what could not be read";
            log.push(warning(model, Code::LEFT_OUT, message.into()));
        }
        let reading = Reading::for_all(model);
        log.extend(parts.iter().filter_map(|&it| stub_warning(&reading, it)));
        reading.allowance.check()?;
        for node in tree.unattached().filter(|it| !it.is_raw_material()) {
            let message = format!("{node:?} is in no assembly, and gets no file; extract it alone");
            log.push(warning(model, Code::LEFT_OUT, message).about(node.instance().id()));
        }

        // A stub's new file must not get the name of the file that the stub refers to.
        let mut names = FileNames::default();
        let referred = tree.nodes().flat_map(|it| it.product().files());
        referred.for_each(|path| names.reserve(path));
        let files = parts.iter().map(|part| SplitFile {
            name: names.claim(part.label()),
            definition: part.instance().id(),
        });
        Ok(Self {
            model,
            files: files.collect(),
            diagnostics: [tree.diagnostics(), &log.entries].concat(),
            extractor,
            overwrites: false,
        })
    }

    /// Lets [`save`](Self::save) replace files. It never replaces the model's own file, or a link.
    #[must_use]
    pub fn overwrite(mut self) -> Self {
        self.overwrites = true;
        self
    }

    /// The files, in the order of the parts list.
    pub fn files(&self) -> &[SplitFile] {
        &self.files
    }

    /// What the files will lack. Faulty usages are errors. The others are types that are not
    /// understood, shapes that are in other files, and parts that are in no assembly.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The content of one of the [`files`](Self::files). Its diagnostics warn of what is left out.
    ///
    /// ```
    /// let model = part21::open("test-data/table.stp")?;
    /// let split = part21::cad::Split::new(&model)?;
    /// let leg = split.extract(&split.files()[1])?;
    /// assert_eq!(leg.header().name(), "leg.stp");
    /// assert_eq!(leg.instances_of("product").count(), 1);
    /// # Ok::<(), part21::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `file` belongs to another split, and this model lacks its part.
    pub fn extract(&self, file: &SplitFile) -> Result<Model<'static>> {
        let node = self.extractor.tree().node(file.definition).ok_or_else(|| {
            let message = format!("{} is no part of this model", file.definition);
            Error::new(ErrorKind::NotFound, message)
        })?;
        let mut part = self.extractor.extract(node)?;
        part.set_header(part.header().clone().with_name(file.name()))?;
        Ok(part)
    }

    /// Writes all files into a folder, which is created if it is missing. Returns the warnings of
    /// [`extract`](Self::extract), each once.
    ///
    /// # Errors
    /// If a name is already taken in the folder; nothing is written then. If writing fails, the
    /// files that were already written remain, and each is complete.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Vec<Diagnostic>> {
        let folder = Folder {
            path: folder.as_ref(),
            overwrites: self.overwrites,
        };
        let names = self.files.iter().map(SplitFile::name);
        folder.prepare(names, self.model.source.path.as_deref())?;
        let (mut log, mut seen) = (Log::new(self.model.limits.repeats), HashSet::default());
        for file in &self.files {
            let part = self.extract(file)?;
            folder.write(file.name(), &part)?;
            let found = part.diagnostics.into_iter();
            let left_out = found.filter(|it| it.code() == Code::LEFT_OUT);
            log.extend(left_out.filter(|it| seen.insert((it.instance, it.message.clone()))));
        }
        folder.finish().map(|()| log.entries)
    }
}

impl fmt::Debug for Split<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Split").field(&self.files).finish()
    }
}
