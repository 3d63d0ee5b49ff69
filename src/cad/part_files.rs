//! Loads an assembly whose parts are in separate files.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::file_names::{Folders, Refusal};
use crate::arm::AssemblyTree;
use crate::arm::found::locate;
use crate::arm::occurrence::join::{FileLink, join};
use crate::arm::reading::Reading;
use crate::source::EXTENSIONS;
use crate::{Code, Diagnostic, Error, Instance, InstanceId, Model, Reader, Result, Severity};

crate::diagnostic::codes! {
    /// The file of a part is missing, cannot be read, or holds no product.
    MISSING_FILE = "missing-file";
    /// The file of a part is outside the folders that may be opened.
    OUTSIDE_FOLDER = "outside-folder";
}

/// The most files that the message about a cycle names.
const CYCLE_SHOWN: usize = 16;

/// A root file, and the files that hold its parts and sub-assemblies. Each is loaded once.
///
/// ```
/// use part21::{Reader, cad::PartFiles};
///
/// let root = part21::open("test-data/office.stp")?;
/// let files = PartFiles::load(root, &Reader::new(), &[])?;
/// let tree = files.tree();
/// let legs = &tree.parts_list()?[1];
/// assert_eq!((legs.node().label(), legs.quantity().min()), ("leg", 8.0));
/// assert_eq!(legs.node().file(), Some("table.stp"));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Debug)]
pub struct PartFiles {
    /// Each model with its path from the root file's folder. The root is first.
    files: Vec<(String, Model<'static>)>,
    /// A file's links come after those of all the files below it.
    links: Vec<FileLink>,
    diagnostics: Vec<Diagnostic>,
}

/// A file whose parts are being followed.
struct OpenFile {
    file: usize,
    folder: PathBuf,
    stubs: std::vec::IntoIter<(InstanceId, String)>,
    links: Vec<FileLink>,
    faults: Vec<Diagnostic>,
}

#[derive(Clone, Copy)]
enum State {
    /// On the stack, at this depth.
    Open(usize),
    Done(usize),
    Failed,
}

impl PartFiles {
    /// Loads the file of each part of `root` that names a file and has no shape of its own,
    /// recursively.
    ///
    /// A name is relative to the file that contains it. Backslashes are accepted, and so is another
    /// letter case if exactly one file matches. Only files below the root file's folder, or below
    /// one of the `allowed` folders, are opened.
    ///
    /// # Errors
    /// If `root` was not opened from a path, or a folder does not exist. A part's file that cannot
    /// be loaded is not an error here: it is reported in the diagnostics of the
    /// [`tree`](Self::tree).
    pub fn load(root: Model<'static>, reader: &Reader, allowed: &[PathBuf]) -> Result<Self> {
        let no_path = || {
            Error::invalid_value(
                "the files of parts are found beside the root file, which needs a path",
            )
        };
        let path = Path::new(".").join(root.source.path.as_deref().ok_or_else(no_path)?);
        let canonical = |path: &Path| {
            fs::canonicalize(path)
                .map_err(|it| Error::io(format!("cannot find {}", path.display()), it))
        };
        let base = canonical(path.parent().unwrap_or(&path))?;
        let allowed = allowed
            .iter()
            .map(|it| canonical(it))
            .chain([Ok(base.clone())]);
        let mut folders = Folders::new(allowed.collect::<Result<_>>()?);
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let mut all = Self {
            files: Vec::new(),
            links: Vec::new(),
            diagnostics: Vec::new(),
        };
        let mut states = IndexMap::from([(canonical(&path)?, State::Open(0))]);
        let mut stack = vec![(0, all.open(name, root, base.clone()))];
        while let Some((_, open)) = stack.last_mut() {
            let Some((stub, name)) = open.stubs.next() else {
                if let Some((at, mut open)) = stack.pop() {
                    states[at] = State::Done(open.file);
                    all.links.append(&mut open.links);
                    all.diagnostics
                        .extend(locate(&all.files[open.file].1, open.faults));
                }
                continue;
            };
            let file = open.file;
            let path = match folders.find(&open.folder, &name) {
                Ok(path) => path,
                Err(refusal) => {
                    open.faults.push(refused(&name, refusal).about(stub));
                    continue;
                }
            };
            let mut link = |target| open.links.push(FileLink { file, stub, target });
            match states.get(&path).copied() {
                Some(State::Done(target)) => link(target),
                Some(State::Failed) => {}
                Some(State::Open(depth)) => {
                    let cycle = stack[depth..]
                        .iter()
                        .take(CYCLE_SHOWN)
                        .chain(&stack[depth..=depth]);
                    let names: Vec<_> = cycle.map(|(_, it)| &*all.files[it.file].0).collect();
                    let message = format!("a file contains itself: {}", names.join(" → "));
                    let cycle = Diagnostic::error(Code::ASSEMBLY_CYCLE, message).about(stub);
                    stack
                        .last_mut()
                        .into_iter()
                        .for_each(|(_, it)| it.faults.push(cycle.clone()));
                }
                None => match reader.open(&path) {
                    Ok(model) => {
                        link(all.files.len());
                        let shown = path.strip_prefix(&base).unwrap_or(&path).to_string_lossy();
                        let shown = shown.replace(std::path::MAIN_SEPARATOR, "/");
                        let folder = path.parent().unwrap_or(&base).to_owned();
                        let at = states.insert_full(path, State::Open(stack.len())).0;
                        stack.push((at, all.open(shown, model, folder)));
                    }
                    Err(error) => {
                        let message =
                            format!("cannot read `{name}`, the file of this part: {error:#}");
                        open.faults
                            .push(Diagnostic::error(Code::MISSING_FILE, message).about(stub));
                        states.insert(path, State::Failed);
                    }
                },
            }
        }
        Ok(all)
    }

    fn open(&mut self, name: String, model: Model<'static>, folder: PathBuf) -> OpenFile {
        let stubs = stubs(&model).into_iter();
        self.files.push((name, model));
        OpenFile {
            file: self.files.len() - 1,
            folder,
            stubs,
            links: Vec::new(),
            faults: Vec::new(),
        }
    }

    /// The model of the root file.
    pub fn root(&self) -> &Model<'static> {
        &self.files[0].1
    }

    /// One tree of all the files. A part whose file was loaded is replaced by the top product of
    /// that file, and any other stays a leaf. Errors in the part files are among the tree's
    /// diagnostics.
    pub fn tree(&self) -> AssemblyTree<'_> {
        let trees = self.files.iter();
        let trees: Vec<_> = trees
            .map(|(name, model)| (name.clone(), AssemblyTree::recover(model)))
            .collect();
        let mut diagnostics = self.diagnostics.clone();
        for ((name, model), (_, tree)) in self.files.iter().zip(&trees).skip(1) {
            let errors = model
                .diagnostics()
                .iter()
                .filter(|it| it.severity() == Severity::Error);
            diagnostics.extend(errors.cloned());
            if tree.roots().len() == 0 {
                let message = format!("`{name}`, the file of a part, holds no product");
                diagnostics.push(Diagnostic::error(Code::MISSING_FILE, message));
            }
        }
        join(trees, &self.links, diagnostics)
    }

    /// The number of instances in all the files.
    #[cfg(feature = "serde")]
    pub(crate) fn len(&self) -> usize {
        self.files.iter().map(|(_, model)| model.len()).sum()
    }
}

/// The stubs of a model: parts that name a file and have no geometry. Each comes with that name.
fn stubs(model: &Model<'_>) -> Vec<(InstanceId, String)> {
    let (tree, reading) = (AssemblyTree::recover(model), Reading::for_all(model));
    let leaves = tree
        .nodes()
        .filter(|it| it.components().len() == 0 && !it.is_raw_material());
    let stubs = leaves.filter_map(|node| {
        // A part may also name its drawing, or its model in the format of a CAD system.
        let names = node.product().files();
        let name = names
            .iter()
            .find(|it| is_exchange_file(it))
            .or(names.first())?;
        has_only_placements(&reading, node.instance()).then(|| (node.instance().id(), name.clone()))
    });
    let mut stubs: Vec<_> = stubs.collect();
    stubs.sort();
    stubs
}

/// Whether a product definition has no geometry: its shapes contain only placements.
pub(super) fn has_only_placements<'m>(reading: &Reading<'m>, definition: Instance<'m>) -> bool {
    let shapes = reading.shapes(definition).into_iter();
    let mut items = shapes.flat_map(|it| reading.shape_items(it));
    items.all(|it| it.is_a("placement"))
}

fn is_exchange_file(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let mut extensions = name.trim().split('.').skip(1);
    extensions.any(|it| it == "stpz" || EXTENSIONS.contains(&it))
}

fn refused(name: &str, refusal: Refusal) -> Diagnostic {
    let (code, cause) = match refusal {
        Refusal::Missing => (Code::MISSING_FILE, "is missing"),
        Refusal::Ambiguous => (
            Code::MISSING_FILE,
            "is missing, and several files differ from it only in case",
        ),
        Refusal::Outside => (
            Code::OUTSIDE_FOLDER,
            "is outside the root file's folder; `allow-folder` permits others",
        ),
    };
    Diagnostic::error(code, format!("`{name}`, the file of this part, {cause}"))
}
