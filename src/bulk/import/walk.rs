//! Finds the exchange files below some paths.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use walkdir::{DirEntry, WalkDir};

use super::names::locate;
use crate::source::{BYTE_ORDER_MARK, EXTENSIONS};
use crate::{Code, Diagnostic};

/// The files that an [`Import`](super::Import) of these files and folders would read. The paths are
/// absolute and sorted. Each comes with its size on disk, or 0 if that is unknown.
///
/// The diagnostics are errors for paths that are missing and folders that cannot be listed, and
/// warnings for links to folders, which are not followed.
///
/// ```
/// let (files, diagnostics) = part21::bulk::find_files(["test-data/import-v1/vault"]);
/// assert!(files[0].0.ends_with("bracket.stp") && diagnostics.is_empty());
/// ```
pub fn find_files(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
) -> (Vec<(PathBuf, u64)>, Vec<Diagnostic>) {
    let (mut roots, mut files, mut diagnostics) = (IndexSet::new(), Vec::new(), Vec::new());
    for path in paths {
        match locate(path.as_ref()) {
            Ok(root) => drop(roots.insert(root)),
            Err(error) => diagnostics.push(unreachable_path(path.as_ref(), &error)),
        }
    }
    for found in roots.iter().flat_map(|root| walk(root, &roots, None)) {
        match found {
            Ok(entry) if is_link_to_folder(&entry) => {
                diagnostics.extend(folder_link_warning(&entry, &roots));
            }
            Ok(entry) if is_imported(&entry) => {
                let size = fs::metadata(entry.path()).map_or(0, |it| it.len());
                files.push((entry.into_path(), size));
            }
            Ok(_) => {}
            Err(failure) => diagnostics.push(failure),
        }
    }
    files.sort_unstable();
    (files, diagnostics)
}

/// Every entry at or below `root` that is not a folder. It skips hidden folders, `output`, and the
/// other `roots`, which are walked separately.
pub(super) fn walk(
    root: &Path,
    roots: &IndexSet<PathBuf>,
    output: Option<&Path>,
) -> impl Iterator<Item = Result<DirEntry, Diagnostic>> {
    let is_visited = move |entry: &DirEntry| {
        let is_passed = || is_hidden(entry) || Some(entry.path()) == output;
        entry.depth() == 0
            || !(roots.contains(entry.path()) || entry.file_type().is_dir() && is_passed())
    };
    let entries = WalkDir::new(root).follow_root_links(false).into_iter();
    entries
        .filter_entry(is_visited)
        .filter_map(|found| match found {
            Ok(entry) => (!entry.file_type().is_dir()).then_some(Ok(entry)),
            Err(error) => {
                let path = error.path().unwrap_or(root);
                Some(Err(unreachable_path(path, error.io_error()?)))
            }
        })
}

pub(super) fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

pub(super) fn is_link_to_folder(entry: &DirEntry) -> bool {
    entry.path_is_symlink() && entry.path().is_dir()
}

/// The warning for a link to a folder, unless it is hidden or its files are reached anyway.
pub(super) fn folder_link_warning(
    link: &DirEntry,
    roots: &IndexSet<PathBuf>,
) -> Option<Diagnostic> {
    let message = "this link to a folder is not followed: name it to import it";
    let is_covered = fs::canonicalize(link.path())
        .is_ok_and(|target| target.ancestors().any(|above| roots.contains(above)));
    (!is_covered && !is_hidden(link))
        .then(|| in_file(link.path(), Diagnostic::warning(Code::FOLDER_LINK, message)))
}

/// A file that the user named is always imported. One in a folder must be a visible exchange file.
pub(super) fn is_imported(file: &DirEntry) -> bool {
    file.depth() == 0 || !is_hidden(file) && is_exchange_file(file.path())
}

pub(super) fn in_file(path: &Path, diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic {
        file: Some(path.into()),
        ..diagnostic
    }
}

pub(super) fn unreachable_path(path: &Path, error: &io::Error) -> Diagnostic {
    in_file(
        path,
        Diagnostic::error(Code::IO, format!("cannot look at this path: {error}")),
    )
}

pub(super) fn is_exchange_file(path: &Path) -> bool {
    has_known_extension(path) || starts_as_exchange_file(path)
}

fn has_known_extension(path: &Path) -> bool {
    let is_among = |extension: Option<&OsStr>, known: &[&str]| {
        extension.is_some_and(|extension| known.iter().any(|it| extension.eq_ignore_ascii_case(it)))
    };
    let inner = path
        .file_stem()
        .and_then(|stem| Path::new(stem).extension());
    is_among(path.extension(), &EXTENSIONS)
        || is_among(path.extension(), &["stpz", "ifczip"])
        || is_among(path.extension(), &["gz", "zip"]) && is_among(inner, &EXTENSIONS)
}

/// Vaults store files under names such as `part.stp.3` or `0000a41f`.
fn starts_as_exchange_file(path: &Path) -> bool {
    let mut start = Vec::with_capacity(256);
    // Opening a pipe would wait for a writer.
    path.is_file()
        && File::open(path)
            .and_then(|file| file.take(256).read_to_end(&mut start))
            .is_ok()
        && start
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(&start)
            .trim_ascii_start()
            .starts_with(b"ISO-10303-21;")
}
