//! Resolves the name of a part's file, as an exporter wrote it, to a file inside the allowed
//! folders.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

/// Why a name leads to no file.
pub(super) enum Refusal {
    Missing,
    Outside,
    /// Several files differ from it only in the case of their letters.
    Ambiguous,
}

pub(super) struct Folders {
    /// Canonical paths. Nothing outside them is opened or listed.
    allowed: Vec<PathBuf>,
    /// A cache of the names in each folder that was searched, keyed by their lower case.
    listings: HashMap<PathBuf, HashMap<String, Vec<OsString>>>,
}

impl Folders {
    pub(super) fn new(allowed: Vec<PathBuf>) -> Self {
        Self {
            allowed,
            listings: HashMap::default(),
        }
    }

    /// The canonical path of `name`, as written in a file that is in `folder`.
    pub(super) fn find(&mut self, folder: &Path, name: &str) -> Result<PathBuf, Refusal> {
        let name = name.trim().replace('\\', "/");
        let name = name.strip_prefix("file://").unwrap_or(&name);
        let has_drive = name.split('/').take(2).any(|it| it.ends_with(':'));
        if !name.starts_with('/') && !has_drive {
            return self.find_path(&join(folder, name));
        }
        // An absolute path is seldom valid outside the exporter's machine. The files were usually
        // sent together, so fall back to the same file name in the referring file's folder.
        let beside = join(folder, name.rsplit('/').next().unwrap_or_default());
        self.find_path(&join(Path::new(if has_drive { "" } else { "/" }), name))
            .or_else(|refusal| self.find_path(&beside).map_err(|_| refusal))
    }

    fn find_path(&mut self, wanted: &Path) -> Result<PathBuf, Refusal> {
        let within = |folder: &PathBuf| Some((folder.clone(), wanted.strip_prefix(folder).ok()?));
        let (mut path, rest) = self
            .allowed
            .iter()
            .find_map(within)
            .ok_or(Refusal::Outside)?;
        for part in rest {
            let next = match fs::symlink_metadata(path.join(part)) {
                Ok(_) => path.join(part),
                Err(_) => path.join(self.in_other_case(&path, &part.to_string_lossy())?),
            };
            // Checked at each step, since a symbolic link may lead outside.
            path = fs::canonicalize(next).map_err(|_| Refusal::Missing)?;
            if !self.allowed.iter().any(|it| path.starts_with(it)) {
                return Err(Refusal::Outside);
            }
        }
        // Opening a pipe or a device could wait for ever.
        path.is_file().then_some(path).ok_or(Refusal::Missing)
    }

    fn in_other_case(&mut self, folder: &Path, name: &str) -> Result<OsString, Refusal> {
        let listing = self.listings.entry(folder.into()).or_insert_with(|| {
            let mut names = HashMap::<_, Vec<_>>::default();
            for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
                let key = entry.file_name().to_string_lossy().to_lowercase();
                names.entry(key).or_default().push(entry.file_name());
            }
            names
        });
        match listing.get(&name.to_lowercase()).map(Vec::as_slice) {
            None => Err(Refusal::Missing),
            Some([only]) => Ok(only.clone()),
            Some(_) => Err(Refusal::Ambiguous),
        }
    }
}

/// Joins and resolves `..` lexically, so that a path can be refused without touching the file
/// system.
fn join(folder: &Path, name: &str) -> PathBuf {
    let mut path = folder.to_owned();
    for part in name.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = path.pop(),
            part => path.push(part),
        }
    }
    path
}
