//! Plans a run by comparing the files below its paths with those that the tables hold.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use blake3::Hash;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::emptied::Emptied;
use super::folder::{Folder, failed};
use super::names::{Names, is_there, locate, locate_missing};
use super::options::Import;
use super::part::Entry;
use super::stamp::digest;
use super::tables::Verdict;
use super::walk::{
    folder_link_warning, in_file, is_imported, is_link_to_folder, unreachable_path, walk,
};
use crate::{Code, Diagnostic, Error, Result};

/// What the tables record about an input file.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) hash: Option<Hash>,
    pub(super) verdict: Verdict,
    pub(super) with_instances: bool,
    /// False if it was read with other options or into an earlier format, or has two rows in
    /// `files`.
    pub(super) is_usable: bool,
}

pub(super) struct Plan {
    pub(super) names: Names,
    options: String,
    pub(super) with_instances: bool,
    /// The files of this shard, sorted so that neighbouring files share a part.
    pub(super) files: BTreeMap<Box<str>, Option<Box<Known>>>,
    /// Files that the tables hold and that no longer exist.
    pub(super) gone: Vec<Box<str>>,
    /// Files outside the paths of this run, which may turn out to have moved into them.
    pub(super) elsewhere: HashMap<Hash, Vec<Box<str>>>,
    pub(super) skipped: u64,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Paths of the run that are missing or have lost all their files. They may be volumes that
    /// are not mounted, so their rows stay.
    missing: HashSet<PathBuf>,
    emptied: Emptied,
    /// Files that the tables hold, but whose existence the system cannot confirm or deny.
    doubtful: HashMap<Box<str>, Box<Known>>,
    shard: (u32, u32),
}

impl Plan {
    pub(super) fn make(import: &Import, paths: &[PathBuf]) -> Result<(Self, Folder)> {
        let names = import.base.as_deref().map(Names::relative_to);
        let mut plan = Self {
            names: names.transpose()?.unwrap_or_default(),
            options: import.reader(false).options(),
            with_instances: import.with_instances,
            files: BTreeMap::new(),
            gone: Vec::new(),
            elsewhere: HashMap::default(),
            skipped: 0,
            diagnostics: Vec::new(),
            missing: HashSet::default(),
            emptied: Emptied::default(),
            doubtful: HashMap::default(),
            shard: import.shard,
        };
        let roots = plan.roots(paths)?;
        let (mut warnings, mut names_differ) = (Vec::new(), false);
        let folder = Folder::open(&import.folder, &mut warnings, |entry| {
            names_differ |= Path::new(entry.name).is_absolute() == import.base.is_some();
            plan.add_stored(&entry, &roots);
        });
        let folder = folder.map_err(|error| failed(&import.folder, error))?;
        if names_differ {
            let (held, advice) = match import.base {
                Some(_) => ("absolute", "leave out `relative-to`"),
                None => ("relative", "say with `relative-to` where they start"),
            };
            return Err(Error::invalid_value(format!(
                "the import in {} holds {held} paths: {advice}",
                import.folder.display()
            )));
        }
        plan.diagnostics.append(&mut warnings);
        if !import.is_removal_confirmed {
            roots.iter().for_each(|root| plan.skip_if_emptied(root));
        }
        plan.set_aside_absent_files();
        let output = fs::canonicalize(&import.folder)?;
        roots
            .iter()
            .for_each(|root| plan.walk(root, &roots, &output));
        Ok((plan, folder))
    }

    fn roots(&mut self, paths: &[PathBuf]) -> Result<IndexSet<PathBuf>> {
        let mut roots = IndexSet::new();
        for path in paths {
            match locate(path) {
                Ok(root) => {
                    self.names.check(&root)?;
                    roots.insert(root);
                }
                Err(error) => {
                    self.diagnostics.push(unreachable_path(path, &error));
                    self.missing.extend(locate_missing(path));
                }
            }
        }
        Ok(roots)
    }

    /// Skips a path whose imported files are all gone. New files below it are skipped too:
    /// otherwise one stray file in an empty mount point would let the next run remove the rows of
    /// all the others.
    fn skip_if_emptied(&mut self, root: &Path) {
        let Some(count) = self.emptied.lost(root) else {
            return;
        };
        let message = format!(
            "every file that was imported from here is gone ({count} in all), as if a volume were \
             not mounted, so this path is skipped and its rows are kept; `confirm-removal` removes them"
        );
        let error = Diagnostic::error(Code::ALL_FILES_GONE, message);
        self.diagnostics.push(in_file(root, error));
        self.missing.insert(root.into());
    }

    fn set_aside_absent_files(&mut self) {
        self.files.retain(|name, known| {
            let path = self.names.path(name);
            if path.ancestors().any(|above| self.missing.contains(above)) {
                return false;
            }
            match is_there(&path) {
                Some(true) => return true,
                Some(false) => self.gone.push(name.clone()),
                // It keeps its rows. The walk reports either the file or its folder.
                None => self
                    .doubtful
                    .extend(known.take().map(|it| (name.clone(), it))),
            }
            false
        });
    }

    /// A file's shard depends only on its name, so workers need not see the same list of files.
    fn is_in_shard(&self, name: &str) -> bool {
        let (index, count) = self.shard;
        count == 1
            || digest(blake3::hash(name.as_bytes())) % u64::from(count) == u64::from(index % count)
    }

    fn add_stored(&mut self, entry: &Entry<'_>, roots: &IndexSet<PathBuf>) {
        // Once set, this stays on. Otherwise `instances` would lose the rows of files that change.
        self.with_instances |= entry.with_instances;
        let hash = Hash::from_hex(entry.hash).ok();
        let path = self.names.path(entry.name);
        if path.ancestors().any(|above| self.missing.contains(above)) {
            return;
        }
        let mut is_below_root = false;
        for root in path.ancestors().filter(|&above| roots.contains(above)) {
            self.emptied.note(root, &path, hash);
            is_below_root = true;
        }
        if !is_below_root {
            if let Some(hash) = hash {
                self.elsewhere
                    .entry(hash)
                    .or_default()
                    .push(entry.name.into());
            }
        } else if self.is_in_shard(entry.name) {
            let known = Known {
                hash,
                verdict: Verdict::named(entry.status),
                with_instances: entry.with_instances,
                is_usable: entry.is_current
                    && entry.options == self.options
                    && !self.files.contains_key(entry.name),
            };
            self.files.insert(entry.name.into(), Some(Box::new(known)));
        }
    }

    fn walk(&mut self, root: &Path, roots: &IndexSet<PathBuf>, output: &Path) {
        if self.missing.contains(root) {
            return;
        }
        for found in walk(root, roots, Some(output)) {
            let entry = match found {
                Ok(entry) => entry,
                Err(failure) => {
                    self.diagnostics.push(failure);
                    continue;
                }
            };
            let name = self.names.name(entry.path());
            if !self.is_in_shard(&name) || self.files.contains_key(&name) {
                continue;
            }
            if is_link_to_folder(&entry) {
                self.diagnostics.extend(folder_link_warning(&entry, roots));
            } else if let Some(known) = self.doubtful.remove(&name) {
                self.files.insert(name, Some(known));
            } else if is_imported(&entry) {
                self.files.insert(name, None);
            } else {
                self.skipped += 1;
            }
        }
    }
}
