//! The output folder, which any number of workers may share.
//!
//! A part never changes, and holds all rows of the paths that its `files` table lists. A commit
//! takes the folder's lock, adds a part, and replaces each part that has any of the same paths by a
//! copy without them. So each path is in exactly one part, whoever imports it and however often.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use foldhash::HashSet;
use foldhash::quality::RandomState;
use indexmap::IndexSet;

use super::change::{self, CONTROL, Change, PREFIX, fresh_name, list, part_path};
use super::part::{self, Entry, Stored, check_version};
use super::tables::{FORMAT_VERSION, Table};
use crate::threads::lock;
use crate::{Code, Diagnostic, Error, Result};

/// A part without rows, so that the glob of each table finds a file.
const EMPTY: &str = "empty";
/// A file in each workspace, locked while its worker is alive.
const ALIVE: &str = "alive";

pub(super) struct Folder {
    root: PathBuf,
    /// Where this worker prepares its changes.
    workspace: PathBuf,
    alive: Option<File>,
    index: Mutex<Index>,
}

/// Which parts may hold a path. To save memory, it keeps a hash of each path instead of the path.
#[derive(Default)]
struct Index {
    hasher: RandomState,
    parts: IndexSet<String>,
    paths: BTreeSet<(u64, usize)>,
}

impl Index {
    fn add(
        &mut self,
        part: &str,
        stored: &Stored<'_>,
        mut visit: impl FnMut(Entry<'_>),
    ) -> Result<()> {
        let number = self.parts.insert_full(part.into()).0;
        stored.entries(|entry| {
            self.paths
                .insert((self.hasher.hash_one(entry.name), number));
            visit(entry);
        })
    }

    fn parts_with(&self, name: &str) -> impl Iterator<Item = &String> + use<'_> {
        let digest = self.hasher.hash_one(name);
        self.paths
            .range((digest, 0)..=(digest, usize::MAX))
            .map(|&(_, number)| &self.parts[number])
    }
}

/// Adds the name of the output folder to an I/O error.
pub(super) fn failed(root: &Path, error: io::Error) -> Error {
    Error::io(
        format_args!("cannot update the import in {}", root.display()),
        error,
    )
}

/// Blocks until no other worker holds the lock. The system releases it if this process is killed.
fn take_lock(root: &Path) -> io::Result<File> {
    let file = open_to_lock(&root.join(CONTROL).join("lock"))?;
    file.lock()
        .map_err(|error| io::Error::new(error.kind(), format!("it cannot be locked: {error}")))?;
    Ok(file)
}

fn open_to_lock(path: &Path) -> io::Result<File> {
    File::options()
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
}

impl Folder {
    /// Creates or repairs the folder, and visits each row of its table `files`.
    pub(super) fn open(
        root: &Path,
        warnings: &mut Vec<Diagnostic>,
        visit: impl FnMut(Entry<'_>),
    ) -> io::Result<Self> {
        let control = root.join(CONTROL);
        fs::create_dir_all(&control)?;
        let _lock = take_lock(root)?;
        let marker = control.join("format");
        let mut is_marked = false;
        if marker.try_exists()? {
            let version = fs::read_to_string(&marker)?;
            check_version(Some(&version), &marker).map_err(io::Error::other)?;
            is_marked = version.trim() == FORMAT_VERSION.to_string();
        }
        change::finish(root)?;
        remove_dead_workspaces(&control)?;

        let workspace = control.join(fresh_name());
        fs::create_dir(&workspace)?;
        let alive = open_to_lock(&workspace.join(ALIVE))?;
        alive.lock()?;
        let folder = Self {
            root: root.into(),
            workspace,
            alive: Some(alive),
            index: Mutex::default(),
        };
        let mut outdated = Vec::new();
        let broken = folder.survey(warnings, &mut outdated, visit)?;
        // Written before any part changes, so that older releases refuse the folder from then on.
        if !is_marked {
            let draft = folder.workspace.join("format");
            let mut file = File::create(&draft)?;
            writeln!(file, "{FORMAT_VERSION}")?;
            file.sync_all()?;
            fs::rename(draft, marker)?;
        }
        folder.repair(&broken, &outdated)?;
        Ok(folder)
    }

    fn parts(&self, table: Table) -> io::Result<HashSet<String>> {
        let names = list(&self.root.join(table.name()))?;
        let visible = names.iter().filter(|name| !name.starts_with('.'));
        Ok(visible
            .filter_map(|name| name.strip_suffix(".parquet").map(String::from))
            .collect())
    }

    /// Indexes the complete parts, and returns the broken ones, of which someone has deleted a
    /// Parquet file. Complete parts of an earlier format version are added to `outdated`.
    fn survey(
        &self,
        warnings: &mut Vec<Diagnostic>,
        outdated: &mut Vec<String>,
        mut visit: impl FnMut(Entry<'_>),
    ) -> io::Result<HashSet<String>> {
        let present = Table::all()
            .map(|table| self.parts(table))
            .collect::<io::Result<Vec<_>>>()?;
        let mut broken: HashSet<&String> = present
            .iter()
            .flatten()
            .filter(|part| part.starts_with(PREFIX))
            .collect();
        for part in &present[Table::FILES.0] {
            let path = part_path(&self.root, Table::FILES, part);
            let stored = Stored::open(&path).map_err(io::Error::other)?;
            if stored
                .tables()
                .iter()
                .all(|&table| present[table.0].contains(part))
            {
                lock(&self.index)
                    .add(part, &stored, &mut visit)
                    .map_err(io::Error::other)?;
                broken.remove(part);
                outdated.extend((!stored.is_current()).then(|| part.clone()));
            } else {
                broken.insert(part);
            }
        }
        warnings.extend(broken.iter().filter(|part| **part != EMPTY).map(|part| {
            let message = format!("a table lacks {part}.parquet, so that part was removed from all: its files count as new");
            Diagnostic { file: Some(self.root.as_path().into()), ..Diagnostic::warning(Code::INCOMPLETE_PART, message) }
        }));
        Ok(broken.into_iter().cloned().collect())
    }

    /// Removes the broken parts, and gives the outdated ones the columns of this format version.
    /// All outdated parts change in one commit, so that the files of a table always have the same
    /// columns.
    fn repair(&self, broken: &HashSet<String>, outdated: &[String]) -> io::Result<()> {
        if !broken.is_empty() {
            let change = self.change()?;
            broken.iter().try_for_each(|part| change.drop_part(part))?;
            change.commit(&self.root)?;
        }
        if outdated.is_empty() && lock(&self.index).parts.contains(EMPTY) {
            return Ok(());
        }
        let change = self.change()?;
        for part in outdated.iter().filter(|part| *part != EMPTY) {
            self.replace(part, |_| true, &change)?;
        }
        let create = |table| Ok((table, part::create(table, &change.addition(table, EMPTY))?));
        part::close(Table::all().map(create).collect::<io::Result<_>>()?)?;
        change.commit(&self.root)
    }

    pub(super) fn change(&self) -> io::Result<Change> {
        Change::new(&self.workspace)
    }

    /// Makes the change, and with it removes all earlier rows of the paths in `names`.
    pub(super) fn commit(&self, change: Change, names: &HashSet<Box<str>>) -> io::Result<()> {
        let mut index = lock(&self.index);
        let _lock = take_lock(&self.root)?;
        change::finish(&self.root)?;
        let present = self.parts(Table::FILES)?;
        for part in &present {
            if !index.parts.contains(part) {
                let path = part_path(&self.root, Table::FILES, part);
                Stored::open(&path)
                    .and_then(|stored| index.add(part, &stored, |_| {}))
                    .map_err(io::Error::other)?;
            }
        }
        let touched: HashSet<&String> = names
            .iter()
            .flat_map(|name| index.parts_with(name))
            .collect();
        for part in touched.into_iter().filter(|part| present.contains(*part)) {
            self.replace(part, |name| !names.contains(name), &change)?;
        }
        change.commit(&self.root)
    }

    /// Replaces a part by a copy with the paths that are kept.
    fn replace(&self, part: &str, keeps: impl Fn(&str) -> bool, change: &Change) -> io::Result<()> {
        change.drop_part(part)?;
        let path = part_path(&self.root, Table::FILES, part);
        let files = Stored::open(&path).map_err(io::Error::other)?;
        let mut keeps_any = false;
        files
            .entries(|entry| keeps_any |= keeps(entry.name))
            .map_err(io::Error::other)?;
        let (mut writers, copy) = (Vec::new(), fresh_name());
        for table in files.tables().into_iter().filter(|_| keeps_any) {
            let path = part_path(&self.root, table, part);
            let mut writer = part::create(table, &change.addition(table, &copy))?;
            Stored::open(&path)
                .map_err(io::Error::other)?
                .copy(table, &keeps, &mut writer)?;
            writers.push((table, writer));
        }
        part::close(writers)
    }

    fn stamps_path(&self) -> PathBuf {
        self.root.join(CONTROL).join("stamps")
    }

    /// The stamps of all runs so far, sorted. They are only a cache, so an unreadable file counts
    /// as empty.
    pub(super) fn stamps(&self) -> Vec<u64> {
        let bytes = fs::read(self.stamps_path()).unwrap_or_default();
        let mut stamps: Vec<u64> = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&stamp| u64::from_le_bytes(stamp))
            .collect();
        stamps.sort_unstable();
        stamps
    }

    pub(super) fn add_stamps(&self, stamps: &[u64]) -> io::Result<()> {
        if stamps.is_empty() {
            return Ok(());
        }
        let _lock = take_lock(&self.root)?;
        let mut file = File::options()
            .append(true)
            .create(true)
            .open(self.stamps_path())?;
        // Pad after an interrupted write, so that the new stamps are aligned.
        let mut bytes = vec![0; file.metadata()?.len().wrapping_neg() as usize % size_of::<u64>()];
        bytes.extend(stamps.iter().flat_map(|stamp| stamp.to_le_bytes()));
        file.write_all(&bytes)
    }
}

fn remove_dead_workspaces(control: &Path) -> io::Result<()> {
    for name in list(control)?
        .iter()
        .filter(|name| name.starts_with(PREFIX))
    {
        let workspace = control.join(name);
        if open_to_lock(&workspace.join(ALIVE)).is_ok_and(|alive| alive.try_lock().is_ok()) {
            // A leftover workspace is in no table, so a failure here does no harm.
            let _ = fs::remove_dir_all(workspace);
        }
    }
    Ok(())
}

impl Drop for Folder {
    fn drop(&mut self) {
        // On Windows, a folder that holds an open file may not be removable.
        self.alive = None;
        // If this fails, the next run does it.
        let _ = fs::remove_dir_all(&self.workspace);
    }
}
